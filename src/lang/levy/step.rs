//! Moves a program to its next version: keeps what it can, and asks the rules what is obsolete.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::changes::Changes;
use super::lists::Supplier;
use super::modules::Modules;
use super::obsolete_rules::Obsolescence;
use super::program::{INSTANCE_COST, Program};
use super::unit::{Key, Unit};
use crate::base::lookup::Lookup;
use crate::base::source::Source;
use crate::base::step::Step;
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

impl Rule {
    pub fn name(self) -> &'static str {
        match self {
            Rule::Redefined(_) => "redefined",
            Rule::Read => "read",
            Rule::Reanalysed => "reanalysed",
        }
    }
}

pub fn advance(program: &mut Program, source: &Arc<Source>) -> (Step, Trace) {
    let Program { modules: old, units, .. } = std::mem::take(program);
    let new = Modules::read(source, &old);
    let mut changes = Changes::between(&old, &new);

    // An edit to a generic body changes every instance of it, which can take them past the limit.
    let mut cost = 0;
    let affordable = units.into_iter().take_while(|unit| {
        cost += unit.key.cost(&new);
        cost <= INSTANCE_COST
    });
    let mut units: Vec<Unit> = affordable.filter_map(|unit| unit.carried_over(&old, &new)).collect();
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
