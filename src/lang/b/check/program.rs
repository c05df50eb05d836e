//! A set of units, and the rounds of investigation that take it from one version to the next (sections 4.3 and 5.2).

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::body::Changes;
use super::calls::Calls;
use super::iteration::{self, Iteration, Member};
use super::journal::Journal;
use super::local::{Callee, Interface, Leaf};
use super::rules::investigation::Investigation;
use super::rules::schema::rows;
use super::strategy::{Editing, Filter};
use super::unit::Unit;
use crate::base::difference::middles;
use crate::base::source::Source;
use crate::base::step::Step;
use crate::lang::b::syntax::{self, Key, Line, Names, Outline, Piece};
use crate::lang::{Options, Strategy};

#[derive(Default)]
pub struct BProgram {
    pub(super) strategy: Strategy,
    pub(super) follows_syntax: bool,
    pub sources: Vec<Arc<Source>>,
    names: Names,
    /// The units in source order.
    pub order: Vec<Key>,
    pub units: FxHashMap<Key, Unit>,
    pub calls: Calls,
    /// The rows of `investigate` in the last step.
    pub investigated: BTreeSet<(Key, &'static str, Key)>,
    pub(super) editing: Option<Editing>,
    /// Whether the next version ends the editing.
    pub ends_editing: bool,
    /// Whether the normal requirements have not yet seen the latest edits of the unit being edited.
    pub(super) is_postponed: bool,
    pub(super) filter: Filter,
    has_version: bool,
}

impl BProgram {
    pub fn new(options: &Options) -> BProgram {
        BProgram { strategy: options.strategy, follows_syntax: options.follow_syntax, ..BProgram::default() }
    }

    /// Moves to the version that `outline` was made from.
    pub fn advance(&mut self, outline: Outline) -> Step {
        let mut journal = Journal::new(std::mem::replace(&mut self.has_version, true));
        let before = self.editing.clone();
        let mut reworded = self.read(outline, &mut journal);
        let has_stand_in = self.update_parallel(&reworded, &mut journal.step.work);
        let edited_unit = |editing: &Option<Editing>| editing.as_ref().map(|editing| editing.unit);
        let goes_on = edited_unit(&before) == edited_unit(&self.editing);
        let was_postponed = self.is_postponed;
        self.is_postponed = has_stand_in && self.editing.is_some() && (goes_on || !was_postponed);
        self.investigated.clear();
        if self.is_postponed {
            journal.postponed(self.strategy);
            return journal.step;
        }
        // What was put off follows from the last edit of that unit.
        let was_put_off = was_postponed || (!goes_on && self.strategy == Strategy::HeldBack);
        if was_put_off && let Some(before) = before {
            journal.edited(before.unit, before.edit);
            reworded.push(before.unit);
        }
        self.investigate_from(reworded, &mut journal);
        journal.step
    }

    /// Takes in the new text. Returns the units that appeared, went, or have other lines than before.
    fn read(&mut self, Outline { pieces, names }: Outline, journal: &mut Journal) -> Vec<Key> {
        let has_same_names = names == self.names;
        let mut old_units = std::mem::take(&mut self.units);
        let old_order = std::mem::replace(&mut self.order, pieces.iter().map(|piece| piece.key).collect());
        let mut reworded = Vec::new();
        let mut editing = None;
        for Piece { key, text, duplicate_of } in pieces {
            let Some(mut unit) = old_units.remove(&key) else {
                journal.edit(key, None, Some(&text));
                reworded.push(key);
                let syntax = syntax::parse(key, &text, &names);
                self.units.insert(key, Unit::new(text, syntax, duplicate_of));
                continue;
            };
            if !has_same_names || text.extent.text() != unit.text.extent.text() {
                let syntax = syntax::parse(key, &text, &names);
                if let Some(line) = last_edited_line(&unit.syntax.lines, &syntax.lines) {
                    let edit = journal.edit(key, Some(&unit.text), Some(&text));
                    editing = Some(Editing { unit: key, line, edit });
                    reworded.push(key);
                } else if !mean_the_same(&unit.syntax.lines, &syntax.lines) {
                    reworded.push(key);
                }
                unit.syntax = syntax;
            }
            self.units.insert(key, Unit { text, duplicate_of, ..unit });
        }
        for (key, unit) in old_order.into_iter().filter_map(|key| Some((key, old_units.remove(&key)?))) {
            journal.edit(key, Some(&unit.text), None);
            journal.retyped(key, unit.requirement.as_deref(), None);
            reworded.push(key);
        }
        self.names = names;
        let ends = std::mem::take(&mut self.ends_editing) || self.strategy == Strategy::Immediate;
        self.editing = match reworded.len() {
            0 if has_same_names && !ends => self.editing.take(),
            1 if has_same_names && !ends => editing,
            _ => None,
        };
        reworded
    }

    /// Investigates the `reworded` units and whatever that affects, callees first, so each group once.
    fn investigate_from(&mut self, mut reworded: Vec<Key>, journal: &mut Journal) {
        let withdrawn = self.editing.as_ref().filter(|_| self.strategy == Strategy::HeldBack);
        let syntax = reworded.iter().map(|key| (*key, self.units.get(key).map(|unit| &unit.syntax)));
        let (regrouped, toggled) = self.calls.update(syntax, withdrawn.map(|editing| editing.unit));
        reworded.retain(|key| self.units.contains_key(key));
        let mut queue = BTreeSet::new();
        self.put_up(&mut queue, |rules| {
            rules.reworded = rows(reworded);
            rules.regrouped = rows(regrouped);
            rules.toggled = rows(toggled);
        });
        while let Some((_, first)) = queue.pop_first() {
            let changed = self.investigate(&Arc::clone(self.calls.group(first)), journal);
            // In the first round every unit is in the queue already.
            if !changed.is_empty() && journal.is_explaining() {
                self.put_up(&mut queue, |rules| rules.changed = rows(changed));
            }
        }
    }

    /// Adds to `queue` the groups that the rules want investigated, once `give` has told them what has happened.
    fn put_up(&mut self, queue: &mut BTreeSet<(usize, Key)>, give: impl FnOnce(&mut Investigation<'_>)) {
        let mut rules = Investigation::over(&self.calls);
        give(&mut rules);
        rules.run();
        for row in rules.investigate {
            queue.insert(self.calls.rank(row.0));
            self.investigated.insert(row);
        }
    }

    /// Returns the members whose external requirement changed.
    fn investigate(&mut self, group: &[Key], journal: &mut Journal) -> Vec<Key> {
        let is_recursive = self.calls.is_recursive(group[0]);
        let changes: Vec<Changes> =
            group.iter().map(|&key| self.update_tree(key, is_recursive, journal)).collect();
        let (iteration, has_restarted) = self.iterate(group, is_recursive, journal);
        let work = &mut journal.step.work;
        let mut requirements = Vec::new();
        for (member, &key) in group.iter().enumerate() {
            let interface = self.interface(key);
            let unit = self.unit_mut(key);
            let consistent = iteration.internal.get(member).unwrap_or(&unit.survey.accepted).clone();
            requirements.push(unit.conclude(interface, consistent, work));
            for setback in iteration.setbacks.iter().filter(|setback| setback.member == member) {
                let fault = unit.fault_of(key, setback, &iteration, work);
                unit.faults.push(fault);
            }
        }
        journal.investigated(self, group, &changes, has_restarted.then_some(&iteration));
        let mut changed = Vec::new();
        for (&key, requirement) in group.iter().zip(requirements) {
            let before = &mut self.unit_mut(key).requirement;
            journal.retyped(key, before.as_deref(), Some(&requirement));
            if before.as_ref() != Some(&requirement) {
                *before = Some(requirement);
                changed.push(key);
            }
        }
        changed
    }

    /// Brings the tree of a unit up to date with its lines and with the requirements of its callees.
    fn update_tree(&mut self, key: Key, is_recursive: bool, journal: &mut Journal) -> Changes {
        let mut body = std::mem::take(&mut self.unit_mut(key).body);
        let callee = |callee: Key| match &self.units[&callee].requirement {
            Some(requirement) if !self.calls.is_withdrawn(callee) && !self.calls.are_grouped(key, callee) => {
                Callee::Polymorphic(Arc::clone(requirement))
            }
            _ => Callee::Withdrawn,
        };
        let unit = &self.units[&key];
        let calls = (self.strategy == Strategy::Weak && !is_recursive).then(|| {
            let leaves = unit.syntax.lines.iter().map(|line| Leaf::new(&line.operations, callee));
            leaves.filter(|leaf| !leaf.callees.is_empty()).collect::<Vec<_>>()
        });
        if calls.as_ref().is_some_and(|calls| unit.parallel.vouches_for(calls)) {
            journal.skipped(key);
            self.unit_mut(key).body = body;
            return Changes::default();
        }
        let changes = body.update(&unit.syntax.lines, self.follows_syntax, callee, &mut journal.step.work);
        let unit = self.unit_mut(key);
        unit.survey = body.survey(&mut journal.step.work);
        unit.body = body;
        let is_faultless = unit.survey.failed.is_empty() && !unit.body.leaves.iter().any(Leaf::is_oversized);
        unit.parallel.vouch(calls.filter(|_| is_faultless));
        changes
    }

    /// The iteration over a group, which is empty unless it is recursive, and whether it had to be run.
    fn iterate(
        &mut self,
        group: &[Key],
        is_recursive: bool,
        journal: &mut Journal,
    ) -> (Arc<Iteration>, bool) {
        let earlier: Vec<_> = group.iter().map(|&key| self.unit_mut(key).recursion.take()).collect();
        if !is_recursive {
            return (Arc::default(), false);
        }
        let members: Vec<Member> = group.iter().map(|&key| self.member(key)).collect();
        let mut earlier = earlier.into_iter().flatten();
        let reusable =
            earlier.find(|(before, iteration)| iteration.setbacks.is_empty() && *before == members);
        let has_restarted = reusable.is_none();
        let iteration = match reusable {
            Some((_, iteration)) => iteration,
            None => Arc::new(iteration::iterate(members.clone(), &mut journal.step.work)),
        };
        self.unit_mut(group[0]).recursion = Some((members, Arc::clone(&iteration)));
        (iteration, has_restarted)
    }

    fn member(&self, key: Key) -> Member {
        let Unit { body, survey, .. } = &self.units[&key];
        let is_recursive = |(line, leaf): &(usize, &Leaf)| {
            syntax::calls(&leaf.operations).any(|(_, callee)| self.calls.are_grouped(key, callee))
                && survey.failed.binary_search(line).is_err()
        };
        let lines = body.leaves.iter().enumerate().filter(is_recursive);
        let lines = lines.map(|(line, leaf)| (line, leaf.clone())).collect();
        Member { interface: self.interface(key), accepted: survey.accepted.clone(), lines }
    }

    fn interface(&self, key: Key) -> Interface {
        // Nobody calls the immediate commands, so they have nothing to hand on.
        let shared = self.calls.inherited(key).filter(|_| !key.is_immediate()).collect();
        Interface { unit: key, parameters: self.units[&key].syntax.parameters, shared }
    }

    fn unit_mut(&mut self, key: Key) -> &mut Unit {
        self.units.get_mut(&key).expect("only units that exist are investigated")
    }
}

/// The last of the `new` lines that differs from the `old` ones, or the line above those that went.
fn last_edited_line(old: &[Line], new: &[Line]) -> Option<usize> {
    let [old, new] = middles(old, new, |old, new| old.fingerprint == new.fingerprint);
    (!old.is_empty() || !new.is_empty()).then(|| new.end.saturating_sub(1))
}

/// Whether lines that are written the same still mean the same. They may not after a change to a heading.
fn mean_the_same(old: &[Line], new: &[Line]) -> bool {
    old.iter().zip(new).all(|(old, new)| old.operations == new.operations)
}
