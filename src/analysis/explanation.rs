//! Why an expression, a pattern or a definition has its type, in the user's own words and places.

use crate::base::source::Location;
use crate::base::step::Name;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Explanation {
    pub location: Location,
    /// Its text, cut short if need be.
    pub atom: String,
    /// The top-level definition that it is in.
    pub definition: Name,
    /// The answer in a sentence.
    pub headline: String,
    pub own: Reasoning,
    /// If it does not fit where it stands, why its place needs another type.
    pub needed: Option<Reasoning>,
    /// For a local definition, the variables of its type.
    pub variables: Vec<TypeVariable>,
    pub notes: Vec<String>,
}

/// A type, and constraints that give it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Reasoning {
    pub type_text: String,
    /// Each after those that it follows from.
    pub steps: Vec<Statement>,
    /// How the steps come to be about the term in question, unless the last one says so itself.
    pub conclusion: Option<String>,
}

/// What one constraint says.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Statement {
    pub location: Location,
    pub atom: String,
    pub definition: Name,
    /// A sentence without its full stop.
    pub says: String,
    /// Indexes of earlier statements of the same list.
    pub because: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TypeVariable {
    pub name: String,
    pub is_generic: bool,
    pub says: String,
    /// If it is not generic, the way to it from a name that is bound outside the definition.
    pub chain: Vec<Statement>,
}

impl Reasoning {
    /// The steps that no other goes on from.
    pub fn endings(&self) -> Vec<usize> {
        let mut is_ending = vec![true; self.steps.len()];
        for &premise in self.steps.iter().flat_map(|step| &step.because) {
            is_ending[premise] = false;
        }
        (0..self.steps.len()).filter(|&step| is_ending[step]).collect()
    }
}
