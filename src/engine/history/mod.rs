//! Nikhil's algorithm and the paper's A to F, as one [`Policy`]. Nothing outside this folder knows how they work.

mod method;
mod retraction;
mod withdrawal;

use std::sync::Arc;

pub use method::{Algorithm, Method};

use super::constraint::{Constraint, State};
use super::group::{Because, Ledger, Log, Solver};
use super::policy::{Policy, Standard};
use super::program::CoreProgram;
use super::update::Update;
use crate::rules::schema::{ConstraintId, Ground, Rule, Site};

impl Method {
    pub(super) fn policy(self) -> Arc<dyn Policy> {
        if self == Method::default() { Arc::new(Standard) } else { Arc::new(self) }
    }

    fn is_nikhils(self) -> bool {
        self.algorithm == Algorithm::Nikhil
    }
}

impl Policy for Method {
    fn widen(
        &self,
        solver: &Solver<Ledger>,
        seeds: &mut Vec<ConstraintId>,
        program: &CoreProgram,
        log: &mut Log,
    ) {
        if self.algorithm < Algorithm::F {
            retraction::widen(self.algorithm, solver, seeds, program, log);
        }
    }

    fn close(&self, solver: &Solver<Ledger>, seeds: &[ConstraintId], program: &CoreProgram) -> Vec<Because> {
        match self.algorithm {
            _ if self.is_unsound => retraction::papers_test(solver, seeds, program),
            Algorithm::C => retraction::search(solver, seeds),
            _ => Standard.close(solver, seeds, program),
        }
    }

    fn rule(&self) -> Rule {
        match self.algorithm {
            Algorithm::Nikhil => Rule::WholeGroup,
            Algorithm::A => Rule::WholePhase,
            Algorithm::B => Rule::UnifiedLater,
            _ if self.is_unsound => Rule::SharedVariable,
            _ => Rule::Read,
        }
    }

    fn after_restructuring(&self, update: &mut Update<'_>, losses: Vec<Log>) {
        if !self.cuts_off {
            let anew = update.trace.anew.iter().copied().collect();
            let queued = update.queue.values().flatten().copied().collect();
            withdrawal::withdraw(*self, update, queued, anew, losses);
        }
    }

    fn settle_all(&self, update: &mut Update<'_>) {
        if self.is_linear { update.settle_by_height() } else { withdrawal::settle_by_connectivity(update) }
    }

    fn pass_on(&self, update: &mut Update<'_>, obsolete: Vec<(Site, Ground)>) {
        let queued = withdrawal::take_up(*self, update, obsolete);
        if !self.cuts_off {
            withdrawal::withdraw(*self, update, queued, Vec::new(), Vec::new());
        }
    }

    /// What the paper's test leaves standing could disturb an earlier constraint, and so go round for ever.
    fn may_disturb(&self, unified: ConstraintId, other: ConstraintId) -> bool {
        other > unified || !self.is_unsound
    }

    /// What the paper's test leaves standing may point into what it took back.
    fn can_move_bindings(&self) -> bool {
        !self.is_unsound
    }

    fn keeps_phase_one(&self) -> bool {
        !self.is_nikhils()
    }

    /// Nikhil gives an unknown name a type that fits everywhere, and unifies that.
    fn counts(&self, state: State) -> bool {
        self.is_nikhils() || Standard.counts(state)
    }

    /// Nikhil has no phases, so a function is met before its argument, and the argument is blamed.
    fn defers(&self, constraint: &Constraint) -> bool {
        !self.is_nikhils() && Standard.defers(constraint)
    }

    fn blames_as_it_solves(&self) -> bool {
        !self.is_nikhils() && !self.is_unsound
    }

    fn name(&self) -> &'static str {
        self.algorithm.name()
    }
}
