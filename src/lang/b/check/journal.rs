//! The record of one step, for `why`: the calls that were redone, the paths through the trees, and the turns.

use rustc_hash::FxHashMap;

use super::body::Changes;
use super::iteration::{Cause, Iteration};
use super::local::{Callee, Leaf, Requirement};
use super::{BProgram, Unit};
use crate::base::step::{Causes, Edit, Name, Obsolete, Outcome, Retyped, Step, Stop};
use crate::lang::Strategy;
use crate::lang::b::syntax::{self, Key, Text};

/// How many nodes of one climb, or turns of one iteration, are spelled out.
const LONGEST_ACCOUNT: usize = 24;

pub struct Journal {
    pub step: Step,
    /// Whether there was a version before this one. The first step needs no reasons.
    is_explaining: bool,
    /// What the investigation of each unit follows from.
    causes: FxHashMap<Key, Causes>,
}

impl From<Key> for Name {
    fn from(key: Key) -> Name {
        Name { module: None, name: key.name.to_string() }
    }
}

impl Journal {
    pub fn new(is_explaining: bool) -> Journal {
        Journal { step: Step::default(), is_explaining, causes: FxHashMap::default() }
    }

    pub fn is_explaining(&self) -> bool {
        self.is_explaining
    }

    pub fn edit(&mut self, key: Key, before: Option<&Text>, after: Option<&Text>) -> Edit {
        let [before, after] = [before, after].map(|text| text.map(|text| text.extent.clone()));
        let edit = Edit::new(key.into(), before, after);
        self.edited(key, edit.clone());
        edit
    }

    pub fn edited(&mut self, key: Key, edit: Edit) {
        if !self.is_edited(key) {
            self.causes.entry(key).or_default().edits.push(self.step.edits.len());
            self.step.edits.push(edit);
        }
    }

    fn is_edited(&self, key: Key) -> bool {
        self.causes.get(&key).is_some_and(|causes| !causes.edits.is_empty())
    }

    /// What happened to these units follows from. If nothing did, a cycle or a name changed, and any edit may be why.
    fn causes_of(&self, keys: impl IntoIterator<Item = Key>) -> Causes {
        let mut all = Causes::default();
        for causes in keys.into_iter().filter_map(|key| self.causes.get(&key)) {
            all.edits.extend(&causes.edits);
            all.obsolete.extend(&causes.obsolete);
        }
        if all == Causes::default() {
            all.edits.extend(0..self.step.edits.len());
        }
        all
    }

    pub fn retyped(&mut self, key: Key, before: Option<&Requirement>, after: Option<&Requirement>) {
        if key.is_immediate() {
            return;
        }
        let definition = key.into();
        let is_same = before == after;
        let [before, after] = [before, after].map(|requirement| requirement.map(Requirement::to_string));
        if !is_same {
            self.step.retyped.push(Retyped { definition, before, after, causes: self.causes_of([key]) });
        } else if let Some(type_text) = after.filter(|_| self.causes.contains_key(&key)) {
            self.step.stops.push(Stop { definition, type_text, annotated: false });
        }
    }

    pub fn postponed(&mut self, strategy: Strategy) {
        self.step.notes.push(String::from(match strategy {
            Strategy::Weak => {
                "Only the weak requirements are up to date; calls are checked when the editing ends."
            }
            _ => "The overstringent requirements hold, so the normal ones wait until the editing ends.",
        }));
    }

    pub fn skipped(&mut self, key: Key) {
        self.step
            .notes
            .push(format!("`{key}` has the same weak requirement and calls, so its tree was left alone."));
    }

    /// A group has been investigated. `restart` is its iteration, if that had to be run.
    pub fn investigated(
        &mut self,
        program: &BProgram,
        group: &[Key],
        changes: &[Changes],
        restart: Option<&Iteration>,
    ) {
        if !self.is_explaining {
            return;
        }
        for (&key, changes) in group.iter().zip(changes) {
            let unit = &program.units[&key];
            let is_new = unit.requirement.is_none();
            if !is_new {
                self.step.notes.extend(climb(key, unit, changes));
            }
            if !self.is_edited(key) {
                for (line, before) in &changes.redone {
                    self.redone(program, key, *line, before.as_ref());
                }
            }
        }
        let Some(iteration) = restart else { return };
        let causes = self.causes_of(group.iter().copied());
        for &key in group {
            let leaves = program.units[&key].body.leaves.iter().enumerate();
            let calls =
                leaves.flat_map(|(line, leaf)| syntax::calls(&leaf.operations).map(move |call| (line, call)));
            for (line, (operation, callee)) in calls {
                if !self.is_edited(key) && program.investigated.contains(&(key, "restarted", callee)) {
                    let reason = format!(
                        "it is recursive, and `{callee}` started again from the most general requirement"
                    );
                    let call = Call { key, line, operation: Some(operation), callee: Some(callee) };
                    self.obsolete(program, call, "restarted", reason, causes.clone());
                }
            }
        }
        self.step.notes.extend(turns(iteration));
    }

    /// A line of a unit that was not edited has a new local requirement.
    fn redone(&mut self, program: &BProgram, key: Key, line: usize, before: Option<&Leaf>) {
        let unit = &program.units[&key];
        let leaf = &unit.body.leaves[line];
        let Some(before) = before.filter(|before| before.operations == leaf.operations) else {
            // Under the weak strategy, this may be a tree that catches up with an edit of an earlier step.
            if !program.investigated.contains(&(key, "reworded", key)) {
                return;
            }
            let text = unit.text.at(unit.syntax.lines[line].span);
            let is_named =
                |edited: &&Key| self.is_edited(**edited) && text.text().contains(edited.name.as_str());
            let mut named: Vec<Key> = self.causes.keys().filter(is_named).copied().collect();
            named.sort();
            let call = Call { key, line, operation: None, callee: named.first().copied() };
            let reason = "a heading changed, and with it the meaning of a name on this line".into();
            return self.obsolete(program, call, "reworded", reason, self.causes_of(named));
        };
        let calls = syntax::calls(&leaf.operations).zip(before.callees.iter().zip(&leaf.callees));
        for ((operation, callee), (before, after)) in calls.filter(|(_, (before, after))| before != after) {
            let derived = |rule| program.investigated.contains(&(key, rule, callee));
            let (rule, reason) = match (before, after) {
                (Callee::Polymorphic(before), Callee::Polymorphic(after)) => {
                    ("redefined", format!("`{callee}` required `{before}` and now requires `{after}`"))
                }
                (_, Callee::Withdrawn) if derived("withdrawn") => {
                    ("withdrawn", format!("`{callee}` is being edited"))
                }
                _ if derived("withdrawn") => ("withdrawn", format!("the editing of `{callee}` has ended")),
                (_, Callee::Withdrawn) => {
                    ("regrouped", format!("this call of `{callee}` has become recursive"))
                }
                _ => ("regrouped", format!("this call of `{callee}` is no longer recursive")),
            };
            let call = Call { key, line, operation: Some(operation), callee: Some(callee) };
            self.obsolete(program, call, rule, reason, self.causes_of([callee]));
        }
    }

    fn obsolete(
        &mut self,
        program: &BProgram,
        call: Call,
        rule: &'static str,
        reason: String,
        causes: Causes,
    ) {
        let unit = &program.units[&call.key];
        let line = &unit.syntax.lines[call.line];
        let location = unit.text.at(call.operation.map_or(line.span, |operation| line.spans[operation]));
        let has_failed = unit.survey.failed.contains(&call.line)
            || unit.faults.iter().any(|fault| fault.line == call.line);
        self.causes.entry(call.key).or_default().obsolete.push(self.step.obsolete.len());
        self.step.obsolete.push(Obsolete {
            definition: call.key.into(),
            atom: call.callee.map_or_else(|| location.text().to_owned(), |callee| callee.to_string()),
            location,
            rule,
            causes,
            subject: call.callee.map(Name::from),
            reason,
            outcome: if has_failed { Outcome::Failed } else { Outcome::Unified },
        });
    }
}

/// A call that was redone, or a whole line.
struct Call {
    key: Key,
    line: usize,
    operation: Option<usize>,
    callee: Option<Key>,
}

/// The path through the tree of a unit, each node named by the lines below it.
fn climb(key: Key, unit: &Unit, changes: &Changes) -> Option<String> {
    let Some(last) = changes.climb.last() else {
        return (!changes.redone.is_empty()).then(|| format!("In the tree of `{key}` no leaf changed."));
    };
    let lines = |leaves: &std::ops::Range<usize>| {
        format!("{}-{}", unit.line_number(leaves.start), unit.line_number(leaves.end - 1))
    };
    let path = if changes.climb.len() > LONGEST_ACCOUNT {
        format!("{} nodes", changes.climb.len())
    } else {
        let nodes: Vec<String> = changes.climb.iter().map(|visit| lines(&visit.leaves)).collect();
        format!("lines {}", nodes.join(", "))
    };
    let how = if changes.climb.iter().all(|visit| visit.by_refinement) { "refined" } else { "met again" };
    let end = match (changes.root_changed, last.leaves.len() == unit.body.leaves.len()) {
        (true, _) => "the root changed",
        (false, true) => "the root came out the same",
        (false, false) => "the last came out the same, so the climb stopped",
    };
    Some(format!("The tree of `{key}` was {how} at {path}; {end}."))
}

fn turns(iteration: &Iteration) -> Vec<String> {
    let mut notes = Vec::new();
    for count in 0..=iteration.turns.len() {
        for setback in iteration.setbacks.iter().filter(|setback| setback.turns == count) {
            notes.push(String::from(match setback.cause {
                Cause::Clash(_) => "A recursive call clashed; the iteration starts again without it.",
                Cause::Circle => "A type now contains a variant of itself, so the iteration would never end.",
                Cause::Budget => "The iteration is out of budget.",
            }));
        }
        let Some(turn) = iteration.turns.get(count) else { break };
        let unit = turn.requirement.interface.unit;
        let requirement = &turn.requirement;
        let remark = match (turn.assumed_text, turn.changed) {
            (true, _) => ", since only a text is its own element",
            (false, true) => "",
            (false, false) => ", as before",
        };
        if count < LONGEST_ACCOUNT {
            notes.push(format!("Turn {}: `{unit}` requires `{requirement}`{remark}.", count + 1));
        } else if count == LONGEST_ACCOUNT {
            notes.push(format!("{} more turns followed.", iteration.turns.len() - count));
        }
    }
    notes
}
