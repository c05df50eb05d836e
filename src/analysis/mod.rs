//! What can be asked of a checked program, in any language. Nothing here changes one.

mod answers;
mod explanation;
pub mod inventory;
mod listed;
mod navigation;
pub mod relation;
pub mod type_tree;
pub mod usage;
mod why;

use std::path::Path;
use std::sync::Arc;

pub use answers::*;
pub use explanation::{Explanation, Reasoning, Statement, TypeVariable};
pub use inventory::Inventory;
pub use listed::{DEFINITIONS, Link, fill as fill_from_definitions, headings as headings_of};
pub use navigation::{Call, Navigation};
pub use relation::{Relation, Rows};
pub use why::{Atom, Named, Supposition, TopLevel, Why};

use crate::base::diagnostic::{self, Diagnostic};
use crate::base::source::{Location, Source};
use crate::base::step::Name;
use crate::engine::{DefId, Engine};

/// The diagnostics of one file, sorted. As long as they are as they were, it is the same allocation.
pub type Batch = Arc<[Diagnostic]>;

/// A language must give its diagnostics, its definitions with their uses, and its relations. The rest is answered from
/// those, unless it knows better.
pub trait Analysis {
    /// Every mistake, in the order of [`diagnostic::sort`].
    fn diagnostics(&self) -> Vec<Diagnostic>;

    /// The same, in batches, so that whoever follows edits can pass over the files of which there is no news.
    fn batches(&self) -> Vec<Batch> {
        batches(self.diagnostics())
    }

    /// The program's own top-level definitions, by module and then in source order.
    fn definitions(&self) -> Vec<Definition>;

    /// Each use of a top-level definition within `definition`: the arcs of the dependency graph.
    fn uses(&self, definition: &Name) -> Vec<Use>;

    /// Gives the rows of one of the language's relations as they stand, the last step's derivations among them.
    fn fill(&self, rows: &mut Rows<'_>);

    /// How much of the program's own text was checked.
    fn size(&self) -> Size;

    /// The texts of the program's own files, without those of libraries.
    fn sources(&self) -> Vec<Arc<Source>>;

    /// What this version declares, for comparing it with another. It costs what the program weighs.
    fn inventory(&self) -> Inventory {
        Inventory::of_definitions(self)
    }

    /// The declaration at `extent` with its documentation, if that could not stand alone.
    fn with_documentation(&self, extent: &Location) -> Location {
        extent.clone()
    }

    /// The engine with the program's own definitions in it, if the language runs on the engine.
    fn engine(&self) -> Option<(&Engine, Vec<DefId>)> {
        None
    }

    /// What an editor can ask about terms and not only about names, if the language runs on the engine.
    fn navigation(&self) -> Option<&dyn Navigation> {
        None
    }

    /// What `why` can ask beyond the last step, if the language runs on the engine.
    fn why(&self) -> Option<&dyn Why> {
        None
    }

    /// Whether what is reported depends on the text alone, so that an edit can be tried and taken back unnoticed.
    fn forgets_history(&self) -> bool {
        false
    }

    /// Whether the file at `path` was read. `None` if just what is at or below the program's own path is.
    fn reads(&self, _path: &Path) -> Option<bool> {
        None
    }

    /// Where its language's compiler would start, if that is not everywhere.
    fn starts(&self) -> Starts {
        Starts::default()
    }

    /// The program with its implicit conversions written out, if the language has any.
    fn with_transfers(&self) -> Option<String> {
        None
    }

    /// Every use of a top-level definition, for a language that keeps no occurrences of its own.
    fn links(&self) -> Vec<Link> {
        listed::links(self)
    }

    /// The names that are written near `cursor`, among them any that it touches.
    fn occurrences_near(&self, cursor: &Location) -> Vec<Occurrence> {
        listed::occurrences_near(self, cursor)
    }

    /// Every place at which the program names `meaning`, and that at which it is declared.
    fn occurrences_of(&self, meaning: Meaning) -> Vec<Occurrence> {
        listed::occurrences_of(self, meaning)
    }

    fn declaration(&self, meaning: Meaning) -> Option<Location> {
        Some(listed::definition(self, meaning)?.location)
    }

    fn describe(&self, meaning: Meaning) -> Option<Description> {
        Some(Description {
            signature: Signature::Type(listed::definition(self, meaning)?.type_text),
            doc: None,
        })
    }

    /// The atom or binder at `cursor`, with its type.
    fn term_at(&self, _cursor: &Location) -> Option<TypedTerm> {
        None
    }

    /// What has been inferred of the file at `path` and is not written in it.
    fn hints(&self, path: &Path) -> Vec<Hint> {
        listed::hints(self, path)
    }

    /// The top-level names of the file at `path`, or of the whole program, in source order.
    fn headings(&self, path: Option<&Path>) -> Vec<Heading> {
        listed::headings(self.definitions(), path)
    }

    /// What could be written at `cursor`, in any order and perhaps with repeats.
    fn candidates(&self, _cursor: &Location) -> Vec<Completion> {
        listed::candidates(self)
    }

    /// What the language could write for the user at `range`, besides the fixes that diagnostics carry.
    fn actions(&self, _range: &Location) -> Vec<Action> {
        Vec::new()
    }

    /// What uses what, if the language can tell.
    fn usage(&self, _request: usage::Request<'_>) -> Option<usage::Usage> {
        None
    }

    /// The edits that remove the `dead` of that `usage`, if the language can make any.
    fn removal(&self, _usage: &usage::Usage, _dead: &[&usage::Declared]) -> Option<usage::Removal> {
        None
    }
}

/// `diagnostics`, sorted, in one batch for each file.
pub fn batches(mut diagnostics: Vec<Diagnostic>) -> Vec<Batch> {
    diagnostic::sort(&mut diagnostics);
    let is_same_file = |left: &Diagnostic, right: &Diagnostic| left.location.path() == right.location.path();
    let sizes: Vec<usize> = diagnostics.chunk_by(is_same_file).map(<[_]>::len).collect();
    let mut rest = diagnostics.into_iter();
    sizes.into_iter().map(|size| rest.by_ref().take(size).collect()).collect()
}
