//! The settings that turn the one engine into Nikhil's algorithm or any of Toyn, Dix and Runciman's.
//!
//! They differ in what they redo after an edit, never in the types that they find.

use crate::rules::schema::Feature;

/// An algorithm for checking again after an edit. Each from `A` on improves on the one before.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Algorithm {
    /// Redo whole definitions, stop at a type that is unchanged, and blame arguments
    Nikhil,
    /// Redo all of a definition's phase two
    A,
    /// Redo the changed constraint and all that were unified after it
    B,
    /// Redo the constraints that relied on a binding that has gone, found by a search
    C,
    /// The same constraints, found through an inverted map
    D,
    /// The same within recursive groups too
    E,
    /// The same with local definitions too
    F,
    /// As f, but stop at a type that is unchanged, and redo each use once
    #[default]
    G,
}

impl Algorithm {
    /// All of them, oldest first.
    pub(crate) const ALL: [Algorithm; 8] = {
        use Algorithm::*;
        [Nikhil, A, B, C, D, E, F, G]
    };

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        ["nikhil", "a", "b", "c", "d", "e", "f", "g"][self as usize]
    }

    /// Whether `feature` makes it fall back on redoing the group.
    pub(crate) fn predates(self, feature: Feature) -> bool {
        let first = match feature {
            Feature::Recursion => Algorithm::E,
            Feature::Locals => Algorithm::F,
        };
        (Algorithm::A..first).contains(&self)
    }
}

/// An algorithm, with the choices that can be made apart from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Method {
    pub algorithm: Algorithm,
    /// Whether the uses of a definition stand until its new type is known, and go only if that differs.
    pub cuts_off: bool,
    /// Whether groups are settled in an order of the whole program, and so once each.
    pub is_linear: bool,
    /// Whether obsolete constraints are found by the paper's test of `S` against `V`, which misses some.
    pub is_unsound: bool,
}

impl Method {
    /// Puts the paper's test in place of the corrected one, if the algorithm has either.
    pub fn with_papers_test(self, wanted: bool) -> Method {
        Method { is_unsound: wanted && self.algorithm >= Algorithm::C, ..self }
    }
}

impl From<Algorithm> for Method {
    fn from(algorithm: Algorithm) -> Method {
        let has_both = matches!(algorithm, Algorithm::Nikhil | Algorithm::G);
        Method { algorithm, cuts_off: has_both, is_linear: has_both, is_unsound: false }
    }
}

impl Default for Method {
    fn default() -> Method {
        Algorithm::default().into()
    }
}
