//! Unifies one constraint, all or nothing, and records what it did.

use super::Solver;
use super::facts::{Attempt, Fact};
use crate::base::id::Run;
use crate::engine::constraint::{Constraint, Inferred, State, Use};
use crate::engine::phase_one::solve_alone;
use crate::engine::program::Program;
use crate::engine::rules::genericity::{self, Derived};
use crate::engine::types::{Clash, ConstraintId, Depth, Mark, Memo, TypeId, Unifier, Visited};

impl Solver {
    /// Tries `id` against the store as it is. The caller commits.
    #[inline]
    pub fn attempt(&mut self, id: ConstraintId, program: &Program) -> Result<(), Clash> {
        let Constraint { site, expected, mut inferred, wants_one_field, .. } = self.constraints[id];
        let mark = self.store.mark();
        self.store.owner = Some(id);
        let (mut facts, mut monomorphic, mut scheme, mut outcome) = (Vec::new(), false, None, Ok(()));
        match inferred {
            Inferred::Free(used) => {
                let Some(target) = program.target(Use { def: site.def, id: used }) else {
                    self.constraints[id].state = State::Unresolved;
                    return Ok(());
                };
                let shown = program.shown(target);
                match self.member(target.def) {
                    Some(member) if !shown.declared => {
                        (inferred, monomorphic) = (Inferred::Type(member.types[target.part as usize]), true);
                    }
                    _ => scheme = shown.scheme.as_ref(),
                }
            }
            Inferred::Local { ty, depth } => {
                outcome =
                    self.instance(ty, depth, program, &mut facts).map(|ty| inferred = Inferred::Type(ty));
            }
            Inferred::Primitive(_) | Inferred::Type(_) | Inferred::Field(..) => {}
        }
        let mut unifier = Unifier::new(&mut self.store, &program.aliases);
        let outcome = outcome.and_then(|()| match (scheme, inferred) {
            (Some(scheme), _) if wants_one_field => unifier.unify_field_of_instance(expected, scheme),
            (Some(scheme), _) => unifier.unify_instance(expected, scheme),
            (None, Inferred::Type(ty)) if wants_one_field => unifier.unify_field_of(expected, ty),
            (None, _) => solve_alone(&mut unifier, expected, inferred),
        });
        let contested = outcome.is_err() || unifier.depends_on_order;
        if outcome.is_err() {
            self.store.undo(mark);
            facts.retain(|fact| !matches!(fact, Fact::Copied(_)));
        }
        self.constraints[id].state = if outcome.is_ok() { State::Holds } else { State::Failed };
        if self.facts.is_some() {
            let attempt = Attempt { monomorphic, contested, ..self.record(id, mark, facts) };
            self.facts_mut().insert(id, attempt);
        }
        outcome
    }

    /// An instance of the type of a local definition. Anchors alone decide what is generic where they are kept up to
    /// date, and the rules where they are not.
    fn instance(
        &mut self,
        ty: TypeId,
        depth: Depth,
        program: &Program,
        facts: &mut Vec<Fact>,
    ) -> Result<TypeId, Clash> {
        let instantiate = |solver: &mut Solver, is_generic: &mut dyn FnMut(TypeId) -> bool| {
            let mut unifier = Unifier::new(&mut solver.store, &program.aliases);
            unifier.instantiate(ty, depth, is_generic, &mut Memo::default())
        };
        if self.facts.is_none() {
            return instantiate(self, &mut |_| true);
        }
        let mut asked = Vec::new();
        let unchanged = instantiate(self, &mut |variable| {
            asked.push((variable, depth));
            false
        })?;
        if asked.is_empty() {
            return Ok(unchanged);
        }
        let Derived { mut non_generic, shared, .. } = genericity::derive(self, asked, None);
        facts.extend(shared.into_iter().map(|(variable, owner)| Fact::Shared { owner, variable }));
        non_generic.sort_unstable();
        instantiate(self, &mut |variable| {
            let is_generic = non_generic.binary_search(&variable).is_err();
            facts.extend(is_generic.then_some(Fact::Copied(variable)));
            is_generic
        })
    }

    /// Adds to `facts` what the store saw `id` do since `mark`.
    fn record(&self, id: ConstraintId, mark: Mark, mut facts: Vec<Fact>) -> Attempt {
        let others = self.store.reads().filter(|&(_, owner)| owner != id);
        facts.extend(others.map(|(variable, owner)| Fact::Read { variable, owner }));
        for (holder, binding) in self.store.bound_since(mark) {
            facts.push(Fact::Binds(holder));
            let mut mentions = |variable| facts.push(Fact::Mentions { variable, holder });
            self.store.mentioned(binding, &mut Visited::default(), &mut mentions);
        }
        facts.sort_unstable();
        facts.dedup();
        let nodes = Run { start: mark.nodes as u32, len: (self.store.nodes.len() - mark.nodes) as u32 };
        Attempt { facts: facts.into(), nodes, time: Some(self.facts().clock + 1), ..Attempt::default() }
    }
}
