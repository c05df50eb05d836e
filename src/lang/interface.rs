//! What a language offers to the command line, the REPL and the language server.

use std::path::{Path, PathBuf};

use super::editing::{self, Action, Completion, Heading, Hover, Link};
use super::host::Host;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::error::Error;
use crate::base::files::Files;
use crate::base::source::Location;
use crate::base::step::{Name, Step};
use crate::engine::{Engine, Method};

/// A language, and how to recognise its programs.
pub struct Language {
    pub name: &'static str,
    /// The extensions of its source files, in lower case.
    pub extensions: &'static [&'static str],
    /// Whether a folder is one program of this language.
    pub is_project: fn(&dyn Files, &Path) -> bool,
    /// The codes that only this language reports.
    pub codes: &'static [Code],
    /// A checker that has seen nothing yet.
    pub checker: fn(&Options) -> Box<dyn Checker>,
}

/// How to check. Each language reads the fields that concern it.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Keep the facts that later versions, `why` and `facts` need. Without it, `update` is called once.
    pub incremental: bool,
    /// In glide and Elm, how to find what an edit makes obsolete.
    pub method: Method,
    /// In a package, also check the modules that no exposed module reaches.
    pub all: bool,
    /// Also check the tests.
    pub tests: bool,
    /// In an Elm project, check only these files and what they import, unless there are none.
    pub only: Vec<PathBuf>,
    /// Where Elm packages are, if not where `ELM_HOME` says.
    pub elm_home: Option<PathBuf>,
    /// Which of Hext's alternatives apply to CPL.
    pub cpl: super::cpl::Settings,
    /// In B, what is checked and reported while a unit is being edited.
    pub strategy: Strategy,
    /// In B, let each unit's tree follow its syntax, and balance only the lists of siblings.
    pub follow_syntax: bool,
}

impl Options {
    /// An engine that has seen nothing yet, for a language that runs on it.
    pub fn engine(&self) -> Engine {
        Engine::new(self.incremental).with_method(self.method)
    }
}

/// The strategies of sections 5.1 to 5.3 of Meertens's paper. All but the first hold some errors back until
/// [`Checker::end_editing`], or until an edit touches another unit or a heading.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Strategy {
    /// Report every error in every version
    #[default]
    Immediate,
    /// Report only what is wrong up to the edit, and withdraw the calls of the edited unit
    HeldBack,
    /// The same errors, but found without looking at any call
    Weak,
    /// Do nothing more while the program is well typed even without polymorphism
    Overstringent,
}

/// One version of a program.
#[derive(Clone, Copy)]
pub struct Version<'a> {
    pub files: &'a dyn Files,
    /// The program's file or folder. It may differ from version to version and still be the same program.
    pub path: &'a Path,
    /// The only files that may have changed, appeared or gone since the last version, if the caller knows.
    pub changed: Option<&'a [PathBuf]>,
}

/// A program that is kept checked. After any updates it answers as a new checker would for the last version.
pub trait Checker: Send {
    /// Moves to `version`. On an error the checker stays usable, and a later version can mend it.
    fn update(&mut self, version: Version<'_>) -> Result<Step, Error>;

    /// Says that the next version, which may be the present one again, is finished: a file was saved, or a replay
    /// is at its end. It is then checked in full, whatever the [`Strategy`].
    fn end_editing(&mut self) {}

    /// Every mistake, in the order of [`crate::base::diagnostic::sort`].
    fn diagnostics(&self) -> Vec<Diagnostic>;

    /// The program's own top-level definitions, by module and then in source order.
    fn definitions(&self) -> Vec<Definition>;

    /// Each use of a top-level definition within `definition`: the arcs of the dependency graph.
    fn uses(&self, definition: &Name) -> Vec<Use>;

    /// The input and derived relations as they stand, the last step's derivations among them.
    fn facts(&self) -> Vec<Relation>;

    /// Its engine and its names, if the language runs on the engine.
    fn host(&self) -> Option<&dyn Host> {
        None
    }

    /// How much of the program's own text was checked.
    fn size(&self) -> Size;

    /// What an editor should show inline in the file at `path`, in order.
    fn hints(&self, path: &Path) -> Vec<Hint> {
        editing::hints(self, path)
    }

    /// Whether the last version read the file at `path`. `None` if it reads just what is at or below its own path.
    fn reads(&self, _path: &Path) -> Option<bool> {
        None
    }

    /// The folders in which its source files are looked for, if its own path does not say.
    fn folders(&self) -> Vec<PathBuf> {
        Vec::new()
    }

    /// The top-level names of the file at `path`, or of the whole program, in source order.
    fn outline(&self, path: Option<&Path>) -> Vec<Heading> {
        editing::outline(self, path)
    }

    /// Every use of a top-level definition. It is all that the next three need, unless a language has better.
    fn links(&self) -> Vec<Link> {
        editing::links(self)
    }

    fn hover(&self, cursor: &Location) -> Option<Hover> {
        editing::hover(self, cursor)
    }

    /// The defining occurrence of the name at `cursor`.
    fn declaration(&self, cursor: &Location) -> Option<Location> {
        editing::declaration(self, cursor)
    }

    /// The other occurrences of the name at `cursor`, in any order and perhaps with repeats.
    fn references(&self, cursor: &Location) -> Vec<Location> {
        editing::references(self, cursor)
    }

    /// What could be written at `cursor`, in any order and perhaps with repeats. The editor picks by spelling.
    fn completions(&self, _cursor: &Location) -> Vec<Completion> {
        editing::completions(self)
    }

    /// What could be done at `range`, besides the fixes that diagnostics carry.
    fn actions(&self, _range: &Location) -> Vec<Action> {
        Vec::new()
    }

    /// The program with its implicit conversions written out, if the language has any.
    fn with_transfers(&self) -> Option<String> {
        None
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    pub name: Name,
    pub type_text: String,
    pub annotated: bool,
    /// The defining occurrence of the name.
    pub location: Location,
    /// The whole declaration.
    pub extent: Location,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Use {
    pub used: Name,
    pub location: Location,
}

/// Text that is not in the source but belongs at a place in it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hint {
    /// An empty span.
    pub location: Location,
    pub text: String,
}

/// A relation with names restored.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Relation {
    pub name: &'static str,
    pub columns: &'static [&'static str],
    pub rows: Vec<Vec<String>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Size {
    pub files: usize,
    pub definitions: usize,
}
