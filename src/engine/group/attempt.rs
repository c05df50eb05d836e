//! Unifies one constraint, all or nothing, and tells the recorder what it did.

use super::Solver;
use super::ledger::Attempt;
use crate::engine::constraint::{Constraint, State, Use};
use crate::engine::phase_one::solve_alone;
use crate::engine::program::CoreProgram;
use crate::rules::schema::Inferred;
use crate::types::{Clash, ConstraintId, Depth, Mark, Memo, Tracking, TypeId, Unifier};

/// What a solver keeps as it unifies, and so how it knows which variables are generic.
pub trait Recorder: Sized {
    const TRACKING: Tracking;

    /// A recorder for `constraints` that are all still to be unified.
    fn new(constraints: usize, has_local_rigids: bool) -> Self;

    /// An instance of `ty`, the type of a local definition that is declared at `depth`.
    fn instance(
        solver: &mut Solver<Self>,
        ty: TypeId,
        depth: Depth,
        program: &CoreProgram,
    ) -> Result<TypeId, Clash>;

    /// Notes what the store has seen `id` do since `mark`.
    fn record(
        solver: &mut Solver<Self>,
        id: ConstraintId,
        mark: Mark,
        outcome: Outcome,
        program: &CoreProgram,
    );

    /// What is on record of `constraint`, unless it is still to be unified.
    fn attempt_of(&self, constraint: ConstraintId) -> Option<&Attempt>;

    /// Takes over an attempt that was made in another store.
    fn adopt(&mut self, constraint: ConstraintId, attempt: Attempt);
}

#[derive(Clone, Copy)]
pub struct Outcome {
    pub has_failed: bool,
    pub depends_on_order: bool,
    /// Whether it is a use of a member of the group, and shared that member's type.
    pub is_monomorphic: bool,
}

/// The recorder of a check that takes nothing back. The anchors in the store say all that it needs.
pub struct Levels;

impl Recorder for Levels {
    const TRACKING: Tracking = Tracking::Levels;

    fn new(_: usize, _: bool) -> Levels {
        Levels
    }

    fn instance(
        solver: &mut Solver<Self>,
        ty: TypeId,
        depth: Depth,
        program: &CoreProgram,
    ) -> Result<TypeId, Clash> {
        Unifier::new(&mut solver.store, &program.aliases).instantiate(
            ty,
            depth,
            &mut |_| true,
            &mut Memo::default(),
        )
    }

    #[inline]
    fn record(_: &mut Solver<Self>, _: ConstraintId, _: Mark, _: Outcome, _: &CoreProgram) {}

    fn attempt_of(&self, _: ConstraintId) -> Option<&Attempt> {
        None
    }

    fn adopt(&mut self, _: ConstraintId, _: Attempt) {}
}

impl<R: Recorder> Solver<R> {
    /// Tries `id` against the store as it is. The caller commits.
    #[inline]
    pub fn attempt(&mut self, id: ConstraintId, program: &CoreProgram) -> Result<(), Clash> {
        let Constraint { site, expected, mut inferred, wants_one_field, .. } = self.constraints[id];
        let mark = self.store.mark();
        self.store.owner = Some(id);
        let mut is_monomorphic = false;
        let mut scheme = None;
        let mut result = Ok(());
        match inferred {
            Inferred::Free(used) => {
                let Some(target) = program.target(Use { def: site.def, id: used }) else {
                    self.constraints[id].state = State::Unresolved;
                    return Ok(());
                };
                let signature = program.signature(target);
                match self.member(target.def) {
                    Some(member) if !signature.is_declared => {
                        inferred = Inferred::Type(member.types[target.part as usize]);
                        is_monomorphic = true;
                    }
                    _ => scheme = signature.scheme.as_ref(),
                }
            }
            Inferred::Local { ty, depth } => match R::instance(self, ty, depth, program) {
                Ok(instance) => inferred = Inferred::Type(instance),
                Err(clash) => result = Err(clash),
            },
            Inferred::Primitive(_) | Inferred::Type(_) | Inferred::Field(..) => {}
        }
        let mut unifier = Unifier::new(&mut self.store, &program.aliases);
        let result = result.and_then(|()| match (scheme, inferred) {
            (Some(scheme), _) if wants_one_field => unifier.unify_field_of_instance(expected, scheme),
            (Some(scheme), _) => unifier.unify_instance(expected, scheme),
            (None, Inferred::Type(ty)) if wants_one_field => unifier.unify_field_of(expected, ty),
            (None, _) => solve_alone(&mut unifier, expected, inferred),
        });
        let outcome = Outcome {
            has_failed: result.is_err(),
            depends_on_order: unifier.depends_on_order,
            is_monomorphic,
        };
        if outcome.has_failed {
            self.store.undo(mark);
        }
        self.constraints[id].state = if outcome.has_failed { State::Failed } else { State::Holds };
        R::record(self, id, mark, outcome, program);
        result
    }
}
