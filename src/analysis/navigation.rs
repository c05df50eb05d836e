//! What an editor can ask of a program whose terms and their types are kept.

use std::path::Path;

use super::{Meaning, Occurrence};
use crate::base::source::Location;

pub trait Navigation {
    /// Every name that is written in the file at `path`, by declaration and then in order.
    fn occurrences_in(&self, path: &Path) -> Vec<Occurrence>;

    /// Every place at which the thing that `found` names is named. The alias of a record is one thing with its
    /// constructor. Fields go by the types of their records, so for one of those it is `None` while there are errors.
    fn namesakes(&self, found: &Occurrence) -> Option<Vec<Occurrence>>;

    /// Where doc comments list `meaning` by name.
    fn documented(&self, meaning: Meaning) -> Vec<Location>;

    /// A sentence, if code outside the program may know `meaning` by its name.
    fn known_outside(&self, meaning: Meaning) -> Option<String>;

    /// The whole text of each declaration that overlaps `range`, and of each term in those.
    fn extents(&self, range: &Location) -> Vec<Location>;

    /// Where the types are declared that the type of the atom or binder at `cursor` is made of, outermost first.
    fn types_at(&self, cursor: &Location) -> Vec<Location>;

    /// The innermost call of a named function that is being written at `cursor`.
    fn call_at(&self, cursor: &Location) -> Option<Call>;

    /// What to write at `cursor` so that a half-typed declaration may parse, if it needs anything.
    fn filler(&self, cursor: &Location) -> &'static str;
}

pub struct Call {
    /// The name of the function.
    pub function: Location,
    /// The types of its parameters in general, with brackets where they need them, and last that of its result.
    pub types: Vec<String>,
    /// How many arguments stand before the cursor.
    pub given: usize,
}
