//! A constraint: the type that an atom's context expects must equal the type that the atom has.

use crate::rules::schema::{DefId, Inferred, Phase, Reason, Site, UseId};
use crate::types::TypeId;

/// One occurrence of a free identifier.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Use {
    pub def: DefId,
    pub id: UseId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    Pending,
    Holds,
    Failed,
    /// Its identifier means nothing, so it constrains nothing.
    Unresolved,
}

#[derive(Clone, Copy, Debug)]
pub struct Constraint {
    pub site: Site,
    pub expected: TypeId,
    pub inferred: Inferred,
    pub phase: Phase,
    pub state: State,
    /// Whether `expected` is `{ others | label : field }` and nothing else mentions it, as for `name` in `name.label`.
    /// Then the others need not be worked out, however many they are.
    pub wants_one_field: bool,
}

/// What the term around a term expects of it. Every term has one, whether or not it gives a constraint.
#[derive(Clone, Copy, Debug)]
pub struct Context {
    pub expected: TypeId,
    /// The type that the term's own constraints are about. It is `expected`, unless the two were kept apart for a probe.
    pub own: TypeId,
    pub reason: Reason,
    pub is_pattern: bool,
}
