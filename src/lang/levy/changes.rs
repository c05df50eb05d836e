//! Compares two versions of the modules, and puts the edits and what they made obsolete into the user's names.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::lists::Export;
use super::modules::{Module, Modules};
use super::program::LevyProgram;
use super::step::{Rule, Trace};
use crate::base::difference::middles;
use crate::base::step::{Causes, Edit, Name, Obsolete, Outcome, Retyped, Step, Stop};
use crate::base::symbol::Symbol;
use crate::base::tokens::Place;
use crate::base::wording::listed;

#[derive(Default)]
pub struct Changes {
    pub step: Step,
    pub trace: Trace,
    /// The edits of each module, and those behind each export that changed.
    module_edits: FxHashMap<Symbol, Vec<usize>>,
    export_edits: FxHashMap<(Symbol, Symbol), Vec<usize>>,
}

/// A module as it was and as it is. It is missing from one side if it came or went.
type Versions<'a> = [Option<&'a Module>; 2];

impl Changes {
    pub fn between(old: &Modules, new: &Modules) -> Changes {
        let mut changes = Changes::default();
        for after in new.named() {
            let before = old.get(after.name());
            if before.is_none_or(|before| !Arc::ptr_eq(&before.lists, &after.lists)) {
                changes.trace.analysed.push(after.name());
                let templates = after.lists.exports.iter().map(|export| export.template.needs.len());
                changes.step.work.phase_one +=
                    after.lists.requirements.needs.len() + templates.sum::<usize>();
                changes.compare_module(after, [before, Some(after)]);
            }
        }
        for before in old.named().filter(|before| new.get(before.name()).is_none()) {
            changes.compare_module(before, [Some(before), None]);
        }
        changes
    }

    /// `module` is either of the `versions`.
    fn compare_module(&mut self, module: &Module, versions: Versions<'_>) {
        let first_edit = self.step.edits.len();
        let mut declared = Vec::new();
        for (name, items) in items_by_name(versions) {
            let start = self.step.edits.len();
            let is_same = |(old, before): &Item<'_>, (new, after): &Item<'_>| {
                old.tokens[before.range()] == new.tokens[after.range()]
            };
            for pair in differences(&items, is_same) {
                let [before, after] = pair.map(|item| item.map(|(module, place)| module.at(*place)));
                self.step.edits.push(Edit::new(module.qualify(name), before, after));
            }
            declared.extend(name.map(|name| (name, start..self.step.edits.len())));
        }
        if self.step.edits.len() == first_edit {
            // Only the order of items changed, or what stands between them.
            let whole = |module: &Module| module.at(Place::new(0, module.tokens.len() - 1));
            let [before, after] = versions.map(|module| module.map(whole));
            self.step.edits.push(Edit::new(module.qualify(None), before, after));
        }
        self.module_edits.insert(module.name(), (first_edit..self.step.edits.len()).collect());
        for (name, edits) in declared {
            self.compare_exports(module, name, versions, edits.collect());
        }
        let [before, after] = versions.map(|module| module.map(|module| &module.lists.abstractions));
        if before != after {
            self.trace.replaced.push(module.name());
        }
    }

    /// `edits` are those of the declarations of `name`.
    fn compare_exports(&mut self, module: &Module, name: Symbol, versions: Versions<'_>, edits: Vec<usize>) {
        let overloads: [Vec<&Export>; 2] =
            versions.map(|module| module.iter().flat_map(|module| module.lists.overloads(name)).collect());
        let differing = differences(&overloads, |old, new| old.ty == new.ty && old.sort == new.sort);
        if differing.is_empty() {
            if !edits.is_empty() && !overloads[1].is_empty() {
                let type_text = listed(overloads[1].iter().map(|export| export.type_text()), 4);
                self.step.stops.push(Stop {
                    definition: module.qualify(Some(name)),
                    type_text,
                    annotated: true,
                });
            }
            return;
        }
        let edits = if edits.is_empty() { self.module_edits[&module.name()].clone() } else { edits };
        // In a module that came or went, each overload is an edit of its own.
        let is_one_to_one = versions.iter().any(Option::is_none) && edits.len() == differing.len();
        for (index, pair) in differing.into_iter().enumerate() {
            let [before, after] = pair.map(|export| export.map(|export| export.type_text()));
            let causes = Causes::of_edits(if is_one_to_one { &edits[index..=index] } else { &edits });
            self.step.retyped.push(Retyped { definition: module.qualify(Some(name)), before, after, causes });
        }
        self.trace.reexported.push((module.name(), name));
        self.export_edits.insert((module.name(), name), edits);
    }

    /// Gives each obsolete need its reason.
    pub fn explain(&mut self, program: &LevyProgram) {
        let edited: FxHashSet<&Name> = self.step.edits.iter().map(|edit| &edit.definition).collect();
        let failed = failed(program);
        // For each group: what has shaken it, and the name of the first need that did.
        let mut shaken: BTreeMap<(usize, usize), (Causes, Symbol)> = BTreeMap::new();
        for rows in self.trace.obsolete.chunk_by(|left, right| (left.0, left.1) == (right.0, right.1)) {
            let (index, need, rule) = rows[0];
            let unit = &program.units[index];
            let (module, requirements) = program.text_of(unit);
            let name = unit.needs[need].name;
            let site = requirements.sites[need];
            let (root_causes, root) =
                shaken.entry((index, unit.group_of[need])).or_insert((Causes::default(), name));
            let causes = match rule {
                Rule::Read => root_causes.clone(),
                _ => self.edits_behind(module.name(), name, rows.iter().map(|&(.., rule)| rule)),
            };
            let definition = module.qualify(site.within);
            let is_listed = !edited.contains(&definition);
            let mut subject = None;
            if let Rule::Redefined(supplier) = rule {
                let own = Causes { edits: Vec::new(), obsolete: vec![self.step.obsolete.len()] };
                root_causes.extend(if is_listed { own } else { causes.clone() });
                subject = Some(Name { module: Some(supplier.to_string()), name: name.to_string() });
            }
            if is_listed {
                self.step.obsolete.push(Obsolete {
                    definition,
                    atom: name.to_string(),
                    location: module.at(site.place),
                    rule: rule.name(),
                    causes,
                    subject,
                    reason: self.reason(rule, module.name(), name, *root),
                    outcome: if failed.contains(&(index, need)) { Outcome::Failed } else { Outcome::Unified },
                });
            }
        }
    }

    /// The edits for which `rules` found a need for `name` in `module` obsolete.
    fn edits_behind(&self, module: Symbol, name: Symbol, rules: impl Iterator<Item = Rule>) -> Causes {
        let edits = rules.filter_map(|rule| {
            let changed = if let Rule::Redefined(supplier) = rule { supplier } else { module };
            self.export_edits.get(&(changed, name)).or(self.module_edits.get(&changed))
        });
        Causes::of_edits(&edits.flatten().copied().collect::<Vec<_>>())
    }

    /// `root` is the name of the need that first shook the group.
    fn reason(&self, rule: Rule, module: Symbol, name: Symbol, root: Symbol) -> String {
        match rule {
            Rule::Redefined(supplier) if self.export_edits.contains_key(&(supplier, name)) => {
                format!("what `{supplier}` exports as `{name}` changed")
            }
            Rule::Redefined(supplier) => format!("`{supplier}` came, went or has other abstractions"),
            Rule::Read => format!("its unknowns depend on the export chosen for `{root}`"),
            Rule::Reanalysed => format!("`{module}` changed what it requires here, or which modules it uses"),
        }
    }
}

type Item<'a> = (&'a Module, Place);

/// The old and the new items that declare each name, or none. The names of the new version come first, in its order.
fn items_by_name(versions: Versions<'_>) -> Vec<(Option<Symbol>, [Vec<Item<'_>>; 2])> {
    let mut named = Vec::new();
    let mut indexes = FxHashMap::default();
    for (side, module) in versions.into_iter().enumerate().rev() {
        let Some(module) = module else { continue };
        for &(name, place) in &module.lists.items {
            let index = *indexes.entry(name).or_insert(named.len());
            if index == named.len() {
                named.push((name, [Vec::new(), Vec::new()]));
            }
            named[index].1[side].push((module, place));
        }
    }
    named
}

/// The needs that are blamed for a fault, and those that asked for an instance with one.
fn failed(program: &LevyProgram) -> FxHashSet<(usize, usize)> {
    let mut failed = FxHashSet::default();
    for (index, unit) in program.units.iter().enumerate().filter(|(_, unit)| unit.faults().next().is_some()) {
        failed.extend(unit.faults().map(|fault| (index, fault.blamed())));
        failed.extend(program.chain(unit.request).iter().map(|request| (request.unit, request.need)));
    }
    failed
}

/// What is left of two lists between the start and the end that they share, paired up in order.
fn differences<T>([old, new]: &[Vec<T>; 2], is_same: impl Fn(&T, &T) -> bool) -> Vec<[Option<&T>; 2]> {
    let [old_middle, new_middle] = middles(old, new, &is_same);
    let old = &old[old_middle];
    let new = &new[new_middle];
    let pairs = (0..old.len().max(new.len())).map(|index| [old.get(index), new.get(index)]);
    pairs.filter(|pair| !matches!(pair, [Some(old), Some(new)] if is_same(old, new))).collect()
}
