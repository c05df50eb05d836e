//! A constraint: the type that an atom's context expects must equal the type that the atom has.

use super::term::{TermId, UseId};
use super::types::{Depth, Scheme, TypeId};
use crate::base::id::id;
use crate::base::symbol::Symbol;

id! {
    /// A top-level definition. It keeps its id through edits.
    pub DefId
}

/// One of the names that a definition defines. Only a pattern defines more than one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Target {
    pub def: DefId,
    pub part: u32,
}

impl From<DefId> for Target {
    fn from(def: DefId) -> Target {
        Target { def, part: 0 }
    }
}

/// A term of a definition. That of a constraint is its identity from one version to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Site {
    pub def: DefId,
    pub term: TermId,
}

/// One occurrence of a free identifier.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Use {
    pub def: DefId,
    pub id: UseId,
}

/// Where the inferred side of a constraint comes from.
#[derive(Clone, Copy, Debug)]
pub enum Inferred {
    Primitive(&'static Scheme),
    /// This very type: a parameter's, an annotation, or the shape of a lambda, list, tuple or record.
    Type(TypeId),
    /// Any record that has this field.
    Field(Symbol, TypeId),
    /// The type of a top-level definition.
    Free(UseId),
    /// An instance of the type of a local definition that is declared at `depth`.
    Local {
        ty: TypeId,
        depth: Depth,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    One,
    Two,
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
