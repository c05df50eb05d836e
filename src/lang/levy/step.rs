//! Moves a program to its next version, and records what that redid and why.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::link::Fault;
use super::lists::{Export, Place, Supplier};
use super::modules::{Module, Modules};
use super::obsolete_rules::Obsolescence;
use super::program::{Key, Program, Unit};
use crate::base::lookup::Lookup;
use crate::base::source::Source;
use crate::base::step::{Causes, Edit, Name, Obsolete, Outcome, Retyped, Step, Stop};
use crate::base::symbol::Symbol;
use crate::base::wording::{counted, listed};

/// What the last step did, for `facts`.
#[derive(Default)]
pub struct Trace {
    pub analysed: Vec<Symbol>,
    pub reexported: Vec<(Symbol, Symbol)>,
    pub replaced: Vec<Symbol>,
    /// Each obsolete need of a unit that is still there.
    pub obsolete: Vec<(usize, usize, Rule)>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rule {
    /// By a change to this module.
    Redefined(Symbol),
    Read,
    Reanalysed,
}

pub fn advance(program: &mut Program, source: &Arc<Source>) -> (Step, Trace) {
    let Program { modules: old, units, .. } = std::mem::take(program);
    let new = Modules::read(source, &old);
    let mut changes = Changes::default();
    changes.compare(&old, &new);

    let mut units: Vec<Unit> = units.into_iter().filter_map(|unit| unit.carried_over(&old, &new)).collect();
    let mut obsolete = Vec::new();
    for (unit, need, rule) in derive(&Linked::new(&units, &new), &changes.trace) {
        let Unit { key, groups, group_of, .. } = &mut units[unit];
        groups[group_of[need]].outcome = None;
        obsolete.push((key.clone(), need, rule));
    }

    *program = Program::link(new, units);
    let places: FxHashMap<&Key, usize> =
        program.units.iter().enumerate().map(|(index, unit)| (&unit.key, index)).collect();
    let surviving = obsolete.iter().filter_map(|(key, need, rule)| Some((*places.get(key)?, *need, *rule)));
    changes.trace.obsolete.extend(surviving);
    changes.trace.obsolete.sort_by_key(|&(unit, need, rule)| (unit, rule >= Rule::Read, need, rule));
    changes.explain(program);
    changes.step.work.phase_two = program.units.iter().filter_map(|unit| unit.tries).sum();
    if !old.all.is_empty() {
        changes.step.notes.extend(new_instances(program));
    }
    (changes.step, changes.trace)
}

fn derive(linked: &Linked<'_>, trace: &Trace) -> Vec<(usize, usize, Rule)> {
    let mut rules = Obsolescence::default();
    rules.linked.push((Lookup(linked),));
    rules.reexported.extend(&trace.reexported);
    rules.replaced.extend(trace.replaced.iter().map(|&module| (module,)));
    rules.edited.extend(trace.analysed.iter().map(|&module| (module,)));
    rules.run();
    let redefined = rules.redefined.iter().map(|&(unit, need, module)| (unit, need, Rule::Redefined(module)));
    let read = rules.read.iter().map(|&(unit, need)| (unit, need, Rule::Read));
    redefined
        .chain(read)
        .chain(rules.reanalysed.iter().map(|&(unit, need)| (unit, need, Rule::Reanalysed)))
        .collect()
}

fn new_instances(program: &Program) -> Option<String> {
    let (new, kept): (Vec<&Unit>, Vec<&Unit>) =
        program.units.iter().filter(|unit| unit.request.is_some()).partition(|unit| unit.is_new);
    let names = listed(new.iter().map(|unit| format!("`{}`", unit.key)), 4);
    (!new.is_empty()).then(|| {
        format!(
            "Checked {} ({names}) and kept {}.",
            counted(new.len(), "new instance"),
            counted(kept.len(), "other")
        )
    })
}

/// The index that `rules/levy/obsolete.rs` looks into.
pub struct Linked<'a> {
    units: &'a [Unit],
    /// The units that see each module, and whether it is their own.
    seeing: FxHashMap<Symbol, Vec<(usize, bool)>>,
}

impl<'a> Linked<'a> {
    fn new(units: &'a [Unit], modules: &Modules) -> Linked<'a> {
        let mut seeing: FxHashMap<Symbol, Vec<(usize, bool)>> = FxHashMap::default();
        for (index, unit) in units.iter().enumerate() {
            seeing.entry(unit.key.module()).or_default().push((index, true));
            for used in modules.get(unit.key.module()).iter().flat_map(|module| &module.lists.uses) {
                seeing.entry(used.name).or_default().push((index, false));
            }
        }
        Linked { units, seeing }
    }

    /// The needs that look into `module`, for `name` or for anything.
    pub fn needs_seeing(&self, module: Symbol, name: Option<Symbol>) -> impl Iterator<Item = (usize, usize)> {
        self.seeing.get(&module).into_iter().flatten().flat_map(move |&(unit, is_own)| {
            self.units[unit].needs.iter().enumerate().filter_map(move |(index, need)| {
                let looks = match need.supplier {
                    Supplier::Used => !is_own,
                    Supplier::Own => is_own,
                    Supplier::Given(_) => is_own && name.is_none(),
                };
                (looks && name.is_none_or(|name| name == need.name)).then_some((unit, index))
            })
        })
    }

    /// The needs of the units of `module` whose groups have no outcome to keep.
    pub fn unlinked_in(&self, module: Symbol) -> impl Iterator<Item = (usize, usize)> {
        self.seeing.get(&module).into_iter().flatten().filter(|(_, is_own)| *is_own).flat_map(|&(unit, _)| {
            let groups = self.units[unit].groups.iter().filter(|group| group.outcome.is_none());
            groups.flat_map(|group| &group.needs).map(move |&need| (unit, need))
        })
    }

    pub fn group_of(&self, unit: usize, need: usize) -> usize {
        self.units[unit].group_of[need]
    }

    pub fn members(&self, unit: usize, group: usize) -> impl Iterator<Item = usize> {
        self.units[unit].groups[group].needs.iter().copied()
    }
}

#[derive(Default)]
struct Changes {
    step: Step,
    trace: Trace,
    /// The edits of each module, and those behind each export that changed.
    module_edits: FxHashMap<Symbol, Vec<usize>>,
    export_edits: FxHashMap<(Symbol, Symbol), Vec<usize>>,
}

impl Changes {
    fn compare(&mut self, old: &Modules, new: &Modules) {
        for after in new.named() {
            let before = old.get(after.name());
            if before.is_none_or(|before| !Arc::ptr_eq(&before.lists, &after.lists)) {
                self.trace.analysed.push(after.name());
                let templates = after.lists.exports.iter().map(|export| export.template.needs.len());
                self.step.work.phase_one += after.lists.requirements.needs.len() + templates.sum::<usize>();
                self.compare_module(after, [before, Some(after)]);
            }
        }
        for before in old.named().filter(|before| new.get(before.name()).is_none()) {
            self.compare_module(before, [Some(before), None]);
        }
    }

    /// `versions` are the old and the new one, and `module` is either.
    fn compare_module(&mut self, module: &Module, versions: [Option<&Module>; 2]) {
        let (first_edit, mut reexported) = (self.step.edits.len(), Vec::new());
        let (mut items, mut names) = (FxHashMap::<Option<Symbol>, [Vec<Place>; 2]>::default(), Vec::new());
        for side in [1, 0] {
            for &(name, place) in versions[side].iter().flat_map(|module| &module.lists.items) {
                names.extend((!items.contains_key(&name)).then_some(name));
                items.entry(name).or_default()[side].push(place);
            }
        }
        for name in names {
            let (definition, start) = (module.qualify(name), self.step.edits.len());
            let tokens =
                |side: usize, place: &Place| versions[side].map(|module| &module.tokens[place.range()]);
            for pair in differences(&items[&name], |old, new| tokens(0, old) == tokens(1, new)) {
                let [before, after] = [0, 1].map(|side| Some(versions[side]?.at(*pair[side]?)));
                self.step.edits.push(Edit { definition: definition.clone(), before, after });
            }
            reexported.extend(name.map(|name| (name, definition, start..self.step.edits.len())));
        }
        if self.step.edits.len() == first_edit {
            // Only the order of items changed, or what stands between them.
            let [before, after] = versions.map(|module| {
                module.map(|module| module.at(Place { first: 0, last: module.tokens.len() as u32 - 1 }))
            });
            self.step.edits.push(Edit { definition: module.qualify(None), before, after });
        }
        let all: Vec<usize> = (first_edit..self.step.edits.len()).collect();
        for (name, definition, edits) in reexported {
            let is_edited = !edits.is_empty();
            let edits = if is_edited { edits.collect() } else { all.clone() };
            self.compare_exports((module.name(), name), definition, versions, edits, is_edited);
        }
        let [before, after] = versions.map(|module| module.map(|module| &module.lists.abstractions));
        self.trace.replaced.extend((before != after).then_some(module.name()));
        self.module_edits.insert(module.name(), all);
    }

    fn compare_exports(
        &mut self,
        key: (Symbol, Symbol),
        definition: Name,
        versions: [Option<&Module>; 2],
        edits: Vec<usize>,
        is_edited: bool,
    ) {
        let overloads = versions.map(|module| {
            module.iter().flat_map(|module| module.lists.overloads(key.1)).collect::<Vec<&Export>>()
        });
        let differing = differences(&overloads, |old, new| old.ty == new.ty && old.sort == new.sort);
        for pair in &differing {
            let [before, after] = pair.map(|export| export.map(|export| export.type_text()));
            self.step.retyped.push(Retyped {
                definition: definition.clone(),
                before,
                after,
                causes: Causes::of_edits(&edits),
            });
        }
        if !differing.is_empty() {
            self.trace.reexported.push(key);
            self.export_edits.insert(key, edits);
        } else if is_edited && !overloads[1].is_empty() {
            let type_text = listed(overloads[1].iter().map(|export| export.type_text()), 4);
            self.step.stops.push(Stop { definition, type_text, annotated: true });
        }
    }

    /// Gives each obsolete need its reason.
    fn explain(&mut self, program: &Program) {
        let edited: FxHashSet<&Name> = self.step.edits.iter().map(|edit| &edit.definition).collect();
        let failed = failed(program);
        // For each group: what has shaken it, and the name of the first need that did.
        let mut shaken: BTreeMap<(usize, usize), (Causes, Symbol)> = BTreeMap::new();
        for rows in self.trace.obsolete.chunk_by(|left, right| (left.0, left.1) == (right.0, right.1)) {
            let (index, need, rule) = rows[0];
            let unit = &program.units[index];
            let (name, (module, requirements)) = (unit.needs[need].name, program.text_of(unit));
            let (root_causes, root) =
                shaken.entry((index, unit.group_of[need])).or_insert((Causes::default(), name));
            let edits = rows.iter().filter_map(|&(.., rule)| {
                let changed = if let Rule::Redefined(supplier) = rule { supplier } else { module.name() };
                self.export_edits.get(&(changed, name)).or(self.module_edits.get(&changed))
            });
            let causes = match rule {
                Rule::Read => root_causes.clone(),
                _ => Causes::of_edits(&edits.flatten().copied().collect::<Vec<_>>()),
            };
            let definition = module.qualify(requirements.sites[need].within);
            let is_listed = !edited.contains(&definition);
            let (rule, subject, reason) = match rule {
                Rule::Redefined(supplier) => {
                    let own = Causes { edits: Vec::new(), obsolete: vec![self.step.obsolete.len()] };
                    root_causes.extend(if is_listed { own } else { causes.clone() });
                    let reason = match self.export_edits.contains_key(&(supplier, name)) {
                        true => format!("what `{supplier}` exports as `{name}` changed"),
                        false => format!("`{supplier}` came, went or has other abstractions"),
                    };
                    (
                        "redefined",
                        Some(Name { module: Some(supplier.to_string()), name: name.to_string() }),
                        reason,
                    )
                }
                Rule::Read => {
                    ("read", None, format!("its unknowns depend on the export chosen for `{root}`"))
                }
                Rule::Reanalysed => (
                    "reanalysed",
                    None,
                    format!("`{}` changed what it requires here, or which modules it uses", module.name()),
                ),
            };
            if is_listed {
                let (atom, location) = (name.to_string(), module.at(requirements.sites[need].place));
                let outcome =
                    if failed.contains(&(index, need)) { Outcome::Failed } else { Outcome::Unified };
                self.step.obsolete.push(Obsolete {
                    definition,
                    atom,
                    location,
                    rule,
                    causes,
                    subject,
                    reason,
                    outcome,
                });
            }
        }
    }
}

/// The needs that are blamed for a fault, and those that asked for an instance with one.
fn failed(program: &Program) -> FxHashSet<(usize, usize)> {
    let mut failed = FxHashSet::default();
    for (index, unit) in program.units.iter().enumerate().filter(|(_, unit)| unit.faults().next().is_some()) {
        failed.extend(unit.faults().map(|fault| (index, blamed(fault))));
        failed.extend(program.chain(unit.request).iter().map(|request| (request.unit, request.need)));
    }
    failed
}

fn blamed(fault: &Fault) -> usize {
    match fault {
        Fault::NoSolution { needs, .. } => needs[needs.len() - 1],
        Fault::GaveUp { needs } => needs[0],
        Fault::Undefined { need, .. }
        | Fault::Ambiguous { need, .. }
        | Fault::OpenInstance { need, .. }
        | Fault::TooLarge { need } => *need,
    }
}

/// What is left of two lists between the start and the end that they share, paired up in order.
fn differences<T>([old, new]: &[Vec<T>; 2], is_same: impl Fn(&T, &T) -> bool) -> Vec<[Option<&T>; 2]> {
    let start = old.iter().zip(new).take_while(|(old, new)| is_same(old, new)).count();
    let (old, new) = (&old[start..], &new[start..]);
    let end = old.iter().rev().zip(new.iter().rev()).take_while(|(old, new)| is_same(old, new)).count();
    let (old, new) = (&old[..old.len() - end], &new[..new.len() - end]);
    let pairs = (0..old.len().max(new.len())).map(|index| [old.get(index), new.get(index)]);
    pairs.filter(|pair| !matches!(pair, [Some(old), Some(new)] if is_same(old, new))).collect()
}
