//! The points at which the paper's algorithms differ. What is written here is the default algorithm, so the rest of
//! the engine can be read as if there were no other. `history` overrides it.

use super::constraint::{Constraint, State};
use super::group::{Because, Ledger, Log, Solver, nearest_first};
use super::program::CoreProgram;
use super::update::Update;
use crate::rules::closure::Closure;
use crate::rules::schema::{ConstraintId, Ground, Phase, Rule, Site, rows};

/// The default algorithm.
pub struct Standard;

impl Policy for Standard {}

pub(super) trait Policy: Send + Sync {
    /// Adds to `seeds` what is taken back with them unseen.
    fn widen(&self, _: &Solver<Ledger>, _seeds: &mut Vec<ConstraintId>, _: &CoreProgram, _: &mut Log) {}

    /// All that goes with `seeds`, with every reason.
    fn close(&self, solver: &Solver<Ledger>, seeds: &[ConstraintId], _: &CoreProgram) -> Vec<Because> {
        let mut rules = Closure::over(solver);
        rules.deemed = rows(seeds.iter().copied());
        rules.run();
        nearest_first(rules.because, &rules.obsolete)
    }

    /// The rule by which it finds what goes with a constraint that has changed.
    fn rule(&self) -> Rule {
        Rule::Read
    }

    /// Called once the groups are in order again. `losses` tell what was taken back to get there.
    fn after_restructuring(&self, _: &mut Update<'_>, _losses: Vec<Log>) {}

    /// Settles every group that is waiting, and those that this makes wait.
    fn settle_all(&self, update: &mut Update<'_>) {
        update.settle_by_height();
    }

    /// Takes up the uses of types that have just changed.
    fn pass_on(&self, update: &mut Update<'_>, obsolete: Vec<(Site, Ground)>) {
        update.take_up(obsolete);
    }

    /// Whether unifying `unified` may have `other` taken back.
    fn may_disturb(&self, _unified: ConstraintId, _other: ConstraintId) -> bool {
        true
    }

    /// Whether what stands in a store rests only on what else stands, so that it can be moved to another.
    fn can_move_bindings(&self) -> bool {
        true
    }

    /// Whether a definition that has an obsolete constraint keeps its phase one.
    fn keeps_phase_one(&self) -> bool {
        true
    }

    /// Whether a constraint that has come out in `state` counts as work. One that means nothing waits for later.
    fn counts(&self, state: State) -> bool {
        state != State::Unresolved
    }

    /// Whether a fresh check leaves `constraint` until the others have been met.
    fn defers(&self, constraint: &Constraint) -> bool {
        constraint.phase == Phase::Two
    }

    /// Whether the constraints that fail in a group's solver are the ones to report.
    fn blames_as_it_solves(&self) -> bool {
        true
    }

    /// The algorithm's name on the command line.
    fn name(&self) -> &'static str {
        "g"
    }
}
