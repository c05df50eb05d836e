//! Moves a program to its next version: keeps what it can, and asks the rules what is obsolete.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::changes::Changes;
use super::linked::Linked;
use super::modules::Modules;
use super::program::{INSTANCE_COST, LevyProgram};
use super::rules::obsolete::Obsolescence;
use super::rules::schema::rows;
use super::unit::{Key, Unit};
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

pub fn advance(program: &mut LevyProgram, source: &Arc<Source>) -> (Step, Trace) {
    let LevyProgram { modules: old, units, .. } = std::mem::take(program);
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

    *program = LevyProgram::link(new, units);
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
    let mut rules = Obsolescence::over(linked);
    rules.reexported.extend(&trace.reexported);
    rules.replaced = rows(trace.replaced.iter().copied());
    rules.edited = rows(trace.analysed.iter().copied());
    rules.run();
    let redefined = rules.redefined.iter().map(|&(unit, need, module)| (unit, need, Rule::Redefined(module)));
    let read = rules.read.iter().map(|&(unit, need)| (unit, need, Rule::Read));
    redefined
        .chain(read)
        .chain(rules.reanalysed.iter().map(|&(unit, need)| (unit, need, Rule::Reanalysed)))
        .collect()
}

fn new_instances(program: &LevyProgram) -> Option<String> {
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
