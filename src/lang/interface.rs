//! How a language is registered, and the options with which any of them checks.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::elm::Parses;
use crate::analysis::relation::Topic;
use crate::base::diagnostic::Code;
use crate::base::files::Files;
use crate::engine::{Keep, Method};
use crate::pipeline::{Checker, Driver, Wording};

/// A language, and how to recognise its programs.
pub struct Language {
    pub name: &'static str,
    /// The extensions of its source files, in lower case.
    pub extensions: &'static [&'static str],
    /// The signs that start a comment that runs to the end of its line.
    pub comments: &'static [&'static str],
    /// Whether a folder is one program of this language.
    pub is_project: fn(&dyn Files, &Path) -> bool,
    /// The codes that only this language reports.
    pub codes: &'static [Code],
    /// The relations that its checker can fill.
    pub topics: &'static [Topic],
    /// A checker that has seen nothing yet.
    pub checker: fn(&Options) -> Box<dyn Checker>,
}

/// How to check. Each language reads the fields that concern it.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// What to keep for later versions. With nothing, there may be only one.
    pub keep: Keep,
    /// In glide and Elm, how to find what an edit makes obsolete.
    pub method: Method,
    /// In a package, also check the modules that no exposed module reaches.
    pub all: bool,
    /// Also check the tests.
    pub tests: bool,
    /// In an Elm project, check only these files, or the modules in these folders, and what they import.
    pub only: Vec<PathBuf>,
    pub strictness: Strictness,
    /// Where Elm programs that may have files in common keep what they have parsed.
    pub parses: Option<Arc<Parses>>,
    /// Also check the polymorphic definitions of Elm packages, which tells whether they compare what they are given.
    pub library_bodies: bool,
    /// Where Elm packages are, if not where `ELM_HOME` says.
    pub elm_home: Option<PathBuf>,
    /// Which of Hext's alternatives apply to CPL.
    pub cpl: super::cpl::Settings,
    /// In B, what is checked and reported while a unit is being edited.
    pub strategy: Strategy,
    /// In B, let each unit's tree follow its syntax, and balance only the lists of siblings.
    pub follow_syntax: bool,
}

/// What becomes of an Elm project that is not as it should be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strictness {
    /// A missing folder or package is one error among the others, and an import that it might have answered is none.
    /// A `tests` folder with an `elm.json` is left to be a project of its own.
    Tolerant,
    /// A missing folder or package keeps the project from being checked.
    #[default]
    Usual,
    /// Besides, the files that are asked for must be such as `elm make` takes, to which `tests` is just a folder.
    Compiler,
}

impl Options {
    /// The defaults, for a program that will be edited.
    pub fn incremental() -> Options {
        Options { keep: Keep::Facts, ..Options::default() }
    }

    /// The same for a project that was found and not named, of which all that can be checked is wanted.
    pub fn in_workspace(&self) -> Options {
        Options { tests: true, strictness: Strictness::Tolerant, ..self.clone() }
    }

    /// A checker for the language of `front` that has seen nothing yet.
    pub(super) fn driver<F: Wording>(&self, front: F) -> Driver<F> {
        Driver::new(front, self.keep, self.method)
    }
}

/// The strategies of sections 5.1 to 5.3 of Meertens's paper. All but the first hold some errors back until
/// [`Checker::end_editing`], or until an edit touches another unit or a heading.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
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
