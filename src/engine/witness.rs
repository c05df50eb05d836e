//! The facts of one whole run of a trial: which constraint made each binding, and which bindings each one followed.

use rustc_hash::FxHashMap;

use super::program::CoreProgram;
use super::trial::Trial;
use crate::base::id::{Run, Table};
use crate::rules::schema::{self, Facts, Found, Pattern};
use crate::types::{Clash, ConstraintId, Tracking, TypeId};

#[derive(Default)]
pub struct Witness {
    /// For each constraint, its part of `variables`.
    reads: Table<ConstraintId, Run>,
    variables: Vec<TypeId>,
    owners: FxHashMap<TypeId, ConstraintId>,
}

impl Witness {
    /// Unifies all that can hold, and returns what could not too.
    pub fn of(trial: &mut Trial, program: &CoreProgram) -> (Witness, Vec<(ConstraintId, Clash)>) {
        let mut witness = Witness::default();
        let mut failed = Vec::new();
        trial.solver.store.tracking = Tracking::LevelsAndReads;
        for id in trial.solver.constraints.ids() {
            let mark = trial.solver.store.mark();
            if let Err(clash) = trial.attempt(id, program) {
                failed.push((id, clash));
            }
            let store = &mut trial.solver.store;
            witness.owners.extend(store.bound_since(mark).map(|(variable, _)| (variable, id)));
            witness
                .reads
                .push(Run::append(&mut witness.variables, store.reads().map(|(variable, _)| variable)));
            store.forget_reads();
        }
        trial.solver.store.tracking = Tracking::Levels;
        (witness, failed)
    }
}

impl Facts<schema::binds> for Witness {
    fn find(&self, (_, variable): Pattern<schema::binds>, found: Found<'_, schema::binds>) {
        match variable {
            Some(variable) => {
                self.owners.get(&variable).into_iter().for_each(|&owner| found((owner, variable)))
            }
            None => self.owners.iter().for_each(|(&variable, &owner)| found((owner, variable))),
        }
    }
}

impl Facts<schema::read> for Witness {
    fn find(&self, (constraint, _): Pattern<schema::read>, found: Found<'_, schema::read>) {
        let mut offer =
            |id| self.reads[id].of(&self.variables).iter().for_each(|&variable| found((id, variable)));
        match constraint {
            Some(id) => offer(id),
            None => self.reads.ids().for_each(offer),
        }
    }
}

/// A trial keeps levels, which do not tell whose bindings made a variable non-generic: see `[unexplained]`.
impl Facts<schema::shared> for Witness {
    fn find(&self, _: Pattern<schema::shared>, _: Found<'_, schema::shared>) {}
}
