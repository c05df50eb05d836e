//! What each constraint of a group did when it was last unified, indexed both ways for the rules to look up.

use std::collections::BTreeSet;

use super::Solver;
use super::attempt::{Outcome, Recorder};
use crate::base::id::{Id, Run, Table};
use crate::engine::program::CoreProgram;
use crate::rules::genericity::Genericity;
use crate::rules::schema::Time;
use crate::types::{Clash, ConstraintId, Depth, Mark, Memo, Tracking, TypeId, Unifier};

/// A row of the schema's relation of the same name, without the constraint that it is about. The order of the fields
/// is that of the inverted index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fact {
    Binds(TypeId),
    Mentions { variable: TypeId, holder: TypeId },
    Read(TypeId),
    Copied(TypeId),
    Shared { owner: ConstraintId, variable: TypeId },
}

/// One unification of one constraint.
#[derive(Clone, Debug, Default)]
pub struct Attempt {
    /// Sorted.
    pub facts: Box<[Fact]>,
    /// The nodes that it added to the store. They are garbage once it is taken back.
    pub nodes: Run,
    pub is_monomorphic: bool,
    pub is_contested: bool,
    /// `None` if there has been none: the constraint is pending, or means nothing.
    pub time: Option<Time>,
}

#[derive(Debug, Default)]
pub struct Ledger {
    attempts: Table<ConstraintId, Attempt>,
    /// Sorted by fact, so the constraints with facts about one variable or owner stand together.
    inverted: BTreeSet<(Fact, ConstraintId)>,
    pub(super) pending: BTreeSet<ConstraintId>,
    /// The facts so far of the attempt in progress.
    draft: Vec<Fact>,
    /// The time of the latest attempt.
    clock: Time,
    /// Whether a local annotation has a variable of its own, which could escape.
    pub(super) has_local_rigids: bool,
    /// The number of nodes that only retracted constraints used.
    pub(super) garbage: usize,
    /// Tells this store's variables from those of every other store there has been. 0 until it is first settled.
    pub serial: u32,
}

impl Ledger {
    pub fn attempt(&self, constraint: ConstraintId) -> &Attempt {
        &self.attempts[constraint]
    }

    pub(super) fn insert(&mut self, constraint: ConstraintId, attempt: Attempt) {
        self.inverted.extend(attempt.facts.iter().filter(is_inverted).map(|&fact| (fact, constraint)));
        self.clock = self.clock.max(attempt.time.unwrap_or_default());
        self.attempts[constraint] = attempt;
    }

    pub(super) fn remove(&mut self, constraint: ConstraintId) -> Attempt {
        let attempt = std::mem::take(&mut self.attempts[constraint]);
        for &fact in attempt.facts.iter().filter(is_inverted) {
            self.inverted.remove(&(fact, constraint));
        }
        attempt
    }

    /// How many attempts the group has made in `step`.
    pub fn attempts_in(&self, step: u32) -> u32 {
        if self.clock.step == step { self.clock.attempt } else { 0 }
    }

    /// The facts from `first` on, each with its constraint.
    pub(super) fn starting_at(&self, first: Fact) -> impl Iterator<Item = (Fact, ConstraintId)> {
        self.inverted.range((first, Id::new(0))..).copied()
    }

    pub fn has_pending(&self) -> bool {
        !self.pending.is_empty()
    }
}

/// The store already knows who bound a variable.
fn is_inverted(fact: &&Fact) -> bool {
    !matches!(fact, Fact::Binds(_))
}

impl Recorder for Ledger {
    const TRACKING: Tracking = Tracking::Reads;

    fn new(constraints: usize, has_local_rigids: bool) -> Ledger {
        Ledger {
            attempts: vec![Attempt::default(); constraints].into(),
            pending: (0..constraints).map(ConstraintId::new).collect(),
            has_local_rigids,
            ..Ledger::default()
        }
    }

    /// A first walk copies nothing and only gathers the variables, so that the rules are asked about all at once.
    fn instance(
        solver: &mut Solver<Self>,
        ty: TypeId,
        depth: Depth,
        program: &CoreProgram,
    ) -> Result<TypeId, Clash> {
        let mut instantiating = Vec::new();
        let mut gather = |variable| {
            instantiating.push((variable, depth));
            false
        };
        let mut unifier = Unifier::new(&mut solver.store, &program.aliases);
        let unchanged = unifier.instantiate(ty, depth, &mut gather, &mut Memo::default())?;
        if instantiating.is_empty() {
            return Ok(unchanged);
        }

        let mut rules = Genericity::over(solver);
        rules.instantiating = instantiating;
        rules.run();
        let mut non_generic: Vec<TypeId> = rules.non_generic.iter().map(|&(variable, ..)| variable).collect();
        non_generic.sort_unstable();
        let shares = rules.shares;

        let draft = &mut solver.recorder.draft;
        draft.extend(shares.into_iter().map(|(variable, owner)| Fact::Shared { owner, variable }));
        let mut is_generic = |variable| {
            let is_generic = non_generic.binary_search(&variable).is_err();
            if is_generic {
                draft.push(Fact::Copied(variable));
            }
            is_generic
        };
        Unifier::new(&mut solver.store, &program.aliases).instantiate(
            ty,
            depth,
            &mut is_generic,
            &mut Memo::default(),
        )
    }

    fn record(
        solver: &mut Solver<Self>,
        id: ConstraintId,
        mark: Mark,
        outcome: Outcome,
        program: &CoreProgram,
    ) {
        let Solver { store, recorder: ledger, .. } = solver;
        let mut facts = std::mem::take(&mut ledger.draft);
        if outcome.has_failed {
            facts.retain(|fact| !matches!(fact, Fact::Copied(_)));
        }
        let others = store.reads().filter(|&(_, owner)| owner != id);
        facts.extend(others.map(|(variable, _)| Fact::Read(variable)));
        for (holder, binding) in store.bound_since(mark) {
            facts.push(Fact::Binds(holder));
            store.mentioned(binding, |variable| facts.push(Fact::Mentions { variable, holder }));
        }
        facts.sort_unstable();
        facts.dedup();
        let attempt = Attempt {
            facts: facts.into(),
            nodes: Run { start: mark.nodes as u32, len: (store.nodes.len() - mark.nodes) as u32 },
            is_monomorphic: outcome.is_monomorphic,
            is_contested: outcome.has_failed || outcome.depends_on_order,
            time: Some(Time { step: program.step, attempt: ledger.attempts_in(program.step) + 1 }),
        };
        ledger.insert(id, attempt);
    }

    fn attempt_of(&self, constraint: ConstraintId) -> Option<&Attempt> {
        (!self.pending.contains(&constraint)).then(|| self.attempt(constraint))
    }

    fn adopt(&mut self, constraint: ConstraintId, attempt: Attempt) {
        self.pending.remove(&constraint);
        self.insert(constraint, attempt);
    }
}
