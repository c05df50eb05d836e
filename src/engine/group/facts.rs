//! What each constraint of a group did when it was last unified, indexed both ways for the rules to look up.

use std::collections::BTreeSet;

use crate::base::id::{Id, Run, Table};
use crate::engine::types::{ConstraintId, TypeId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fact {
    /// It bound this variable: the paper's `S`.
    Binds(TypeId),
    /// Its binding of `holder` mentions `variable`.
    Mentions { variable: TypeId, holder: TypeId },
    /// It followed the binding that `owner` gave to `variable`.
    Read { variable: TypeId, owner: ConstraintId },
    /// It instantiated this generic variable of a local definition.
    Copied(TypeId),
    /// It did not copy `variable`, because of a binding of `owner`.
    Shared { owner: ConstraintId, variable: TypeId },
}

/// One unification of one constraint.
#[derive(Clone, Debug, Default)]
pub struct Attempt {
    pub facts: Box<[Fact]>,
    /// The nodes that it added to the store. They are garbage once it is taken back.
    pub nodes: Run,
    pub monomorphic: bool,
    /// It failed, or two spellings of one type met in it.
    pub contested: bool,
    /// Greater for a later attempt in the group. `None` if there has been none.
    pub time: Option<u64>,
}

#[derive(Debug, Default)]
pub struct Facts {
    attempts: Table<ConstraintId, Attempt>,
    /// Sorted by fact, so the constraints with facts about one variable or owner stand together.
    inverted: BTreeSet<(Fact, ConstraintId)>,
    /// The time of the latest attempt.
    pub clock: u64,
}

impl Facts {
    pub fn new(constraints: usize) -> Facts {
        Facts { attempts: vec![Attempt::default(); constraints].into(), ..Facts::default() }
    }

    pub fn attempt(&self, constraint: ConstraintId) -> &Attempt {
        &self.attempts[constraint]
    }

    pub fn insert(&mut self, constraint: ConstraintId, attempt: Attempt) {
        self.inverted.extend(attempt.facts.iter().filter(is_inverted).map(|&fact| (fact, constraint)));
        self.clock = self.clock.max(attempt.time.unwrap_or(0));
        self.attempts[constraint] = attempt;
    }

    pub fn remove(&mut self, constraint: ConstraintId) -> Attempt {
        let attempt = std::mem::take(&mut self.attempts[constraint]);
        for &fact in attempt.facts.iter().filter(is_inverted) {
            self.inverted.remove(&(fact, constraint));
        }
        attempt
    }

    pub fn binds(&self, constraint: ConstraintId) -> impl Iterator<Item = TypeId> {
        self.attempts[constraint].facts.iter().filter_map(|fact| match *fact {
            Fact::Binds(variable) => Some(variable),
            _ => None,
        })
    }

    /// The owners of the bindings that `constraint` read, or shared a variable because of.
    pub fn relied_on(&self, constraint: ConstraintId) -> impl Iterator<Item = ConstraintId> {
        self.attempts[constraint].facts.iter().filter_map(|fact| match *fact {
            Fact::Read { owner, .. } | Fact::Shared { owner, .. } => Some(owner),
            _ => None,
        })
    }

    pub fn has_read(&self, constraint: ConstraintId, variable: TypeId, owner: ConstraintId) -> bool {
        self.attempts[constraint].facts.contains(&Fact::Read { variable, owner })
    }

    pub fn readers(&self, read: TypeId) -> impl Iterator<Item = ConstraintId> {
        self.from(Fact::Read { variable: read, owner: Id::new(0) }).map_while(move |(fact, reader)| {
            matches!(fact, Fact::Read { variable, .. } if variable == read).then_some(reader)
        })
    }

    pub fn copiers(&self, variable: TypeId) -> impl Iterator<Item = ConstraintId> {
        let copied = Fact::Copied(variable);
        self.from(copied).map_while(move |(fact, copier)| (fact == copied).then_some(copier))
    }

    /// The uses that shared a variable because of a binding of `constraint`, each with that variable.
    pub fn sharers(&self, constraint: ConstraintId) -> impl Iterator<Item = (ConstraintId, TypeId)> {
        self.from(Fact::Shared { owner: constraint, variable: Id::new(0) }).map_while(
            move |found| match found {
                (Fact::Shared { owner, variable }, sharer) if owner == constraint => Some((sharer, variable)),
                _ => None,
            },
        )
    }

    /// The variables whose bindings mention `held`.
    pub fn holders(&self, held: TypeId) -> impl Iterator<Item = TypeId> {
        self.from(Fact::Mentions { variable: held, holder: Id::new(0) }).map_while(
            move |(fact, _)| match fact {
                Fact::Mentions { variable, holder } if variable == held => Some(holder),
                _ => None,
            },
        )
    }

    fn from(&self, first: Fact) -> impl Iterator<Item = (Fact, ConstraintId)> {
        self.inverted.range((first, Id::new(0))..).copied()
    }
}

/// The store already knows who bound a variable.
fn is_inverted(fact: &&Fact) -> bool {
    !matches!(fact, Fact::Binds(_))
}
