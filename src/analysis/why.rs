//! The questions of `why` that a [`Step`](crate::base::step::Step) alone does not answer.

use super::Explanation;
use crate::base::source::Location;
use crate::base::step::Name;

pub trait Why {
    /// Why the code at `range` has its type. An empty range is a cursor, and stands for the character after it.
    fn explanation(&self, range: &Location) -> Option<Explanation>;

    /// The atoms that overlap `range`, each with why the last step let its constraint stand, if it did.
    fn atoms(&self, range: &Location) -> Vec<Atom>;

    /// The top-level declaration that `range` overlaps.
    fn holder(&self, range: &Location) -> Option<TopLevel>;

    /// All that the program itself declares and that a user could mean by `written`. A local definition counts only
    /// if nothing at the top level does.
    fn named(&self, written: &str) -> Vec<Named>;

    /// The program's own types that the declaration of the type `name` mentions.
    fn types_named(&self, name: &Name) -> Vec<Name>;

    /// The changes of text that would make `supposition`, one of `all`, true, or why there are none.
    fn edits_for(
        &self,
        supposition: &Supposition,
        all: &[Supposition],
    ) -> Result<Vec<(Location, String)>, String>;
}

pub struct Atom {
    pub text: String,
    /// Clauses that go on from its text, as "followed no binding of `f`" does. There are none if it was redone, or if
    /// nothing that could have touched it was.
    pub reasons: Vec<String>,
    /// The places of the constraints that those speak of.
    pub others: Vec<Location>,
    /// The paper's `S` of those constraints, and its own `V`, if a journal is kept.
    pub sets: Option<String>,
}

/// A top-level declaration, under the name by which a step lists it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct TopLevel {
    pub name: Name,
    pub is_type: bool,
}

/// A name, and the declaration that it is in. A constructor, a local definition and the later names of a pattern have
/// no declarations of their own.
pub struct Named {
    pub holder: TopLevel,
    /// The whole of a local definition.
    pub local: Option<Location>,
}

/// An edit that nobody has made.
#[derive(Clone, Debug)]
pub enum Supposition {
    /// `NAME : TYPE`, or a whole declaration, in place of the present one.
    Declared(String),
    /// There is no declaration of this name.
    Without(String),
}
