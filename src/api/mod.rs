//! The library's public face: open a program, edit it, and ask for its diagnostics, its types and why.

#[cfg(feature = "fuzzing")]
#[doc(hidden)]
pub mod fuzzing;
mod views;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

pub use crate::base::diagnostic::{Class, Severity};
pub use crate::base::error::Error;
pub use crate::engine::Algorithm;
pub use views::{Change, Definition, Diagnostic, Obsolete, Place, Retyped};

use crate::base::files::Overlay;
use crate::base::step::Step;
use crate::base::threads;
use crate::engine::Keep;
use crate::lang;
use crate::report::why::marks;
use crate::report::{Report, json};
use crate::review::Review;
use crate::session::Session;
use crate::session::blame::{self, Before};

/// A program that is kept checked while it is edited.
///
/// After any edits its diagnostics and types are those of a fresh check of the same text. Nothing is ever written
/// to disk. After an [`Error`] the program stays usable, and a later edit can mend it.
pub struct Program {
    /// A checker need not be `Sync`, but questions about it are answered on another thread.
    session: Mutex<Session>,
    /// The session's last step, which [`Program::why`] lends out.
    step: Arc<Step>,
    /// The errors before that step.
    before: Before,
}

impl Program {
    /// Checks the source file or Elm project at `path`.
    pub fn open(path: impl AsRef<Path>) -> Result<Program, Error> {
        Options::new().open(path)
    }

    /// Checks `text` as if it were saved at `path`, whose extension names the language.
    pub fn from_text(path: impl AsRef<Path>, text: impl Into<String>) -> Result<Program, Error> {
        Options::new().text(&path, text).open(path)
    }

    /// Replaces the text of `file`, or adds the file, and checks what that affects. `file` is a path from the
    /// current folder, like the one that the program was opened with.
    pub fn edit(&mut self, file: impl AsRef<Path>, text: impl Into<String>) -> Result<(), Error> {
        self.edit_all([(file, Some(text.into()))])
    }

    /// Changes several files in one step. `None` removes a file.
    pub fn edit_all<File: AsRef<Path>>(
        &mut self,
        edits: impl IntoIterator<Item = (File, Option<String>)>,
    ) -> Result<(), Error> {
        self.update(|session| {
            for (file, text) in edits {
                session.edit(file.as_ref(), text);
            }
        })
    }

    /// Moves to the version on disk at `path`, which may be where the program already is. Edited texts are dropped.
    pub fn move_to(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.update(|session| session.move_to(Overlay::on_disk(), path.as_ref()))
    }

    fn update(&mut self, change: impl FnOnce(&mut Session)) -> Result<(), Error> {
        let session = self.session.get_mut().unwrap_or_else(PoisonError::into_inner);
        let before = Before::of(session);
        change(session);
        threads::run(|| session.apply())?;
        self.step = Arc::clone(&session.step);
        self.before = before;
        Ok(())
    }

    /// The name of the program's language, such as `"elm"` or `"glide"`.
    pub fn language(&self) -> &'static str {
        self.ask(|session| session.language.name)
    }

    /// Every mistake, in the order of their places.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        self.ask(|session| Diagnostic::all(&session.batches()))
    }

    /// The program's own top-level definitions with their types, by module and then in source order.
    pub fn definitions(&self) -> Vec<Definition> {
        self.ask(|session| session.analysis().definitions().into_iter().map(Definition).collect())
    }

    /// The type of the first top-level definition called `name` or `Module.name`.
    pub fn type_of(&self, name: &str) -> Option<String> {
        let mut definitions = self.definitions().into_iter();
        definitions
            .find(|definition| definition.0.name.answers_to(name))
            .map(|definition| definition.0.type_text)
    }

    /// What the last edit made obsolete, and why.
    pub fn why(&self) -> Change<'_> {
        Change(&self.step)
    }

    /// The line that `retyck types --format json` prints. It does not depend on past edits.
    pub fn types_json(&self) -> String {
        self.ask(|session| json::line(&Report::with_types(session), None))
    }

    /// The line that `retyck why --format json` prints for the last edit.
    pub fn why_json(&self) -> String {
        self.ask(|session| {
            let new_errors = blame::new_errors(session, &self.before);
            let report = Report::with_types(session);
            let old = self.before.inventory(session);
            let review =
                old.map(|old| Review::new(&old, &session.analysis().inventory(), session, &new_errors));
            json::why(&report, &self.step, &marks::causes(&report, &self.step, &new_errors), review.as_ref())
        })
    }

    /// Printing a deep type takes a deep stack, which the caller's thread may not have.
    fn ask<Answer: Send>(&self, question: impl FnOnce(&mut Session) -> Answer + Send) -> Answer {
        let session = &mut *self.session.lock().unwrap_or_else(PoisonError::into_inner);
        threads::run(move || question(session))
    }
}

/// How to open a [`Program`].
#[derive(Clone)]
#[must_use]
pub struct Options {
    options: lang::Options,
    files: Overlay,
}

impl Default for Options {
    fn default() -> Options {
        Options { options: lang::Options::incremental(), files: Overlay::on_disk() }
    }
}

impl Options {
    /// The defaults of the command line.
    pub fn new() -> Options {
        Options::default()
    }

    /// Reads `text` instead of whatever is on disk at `file`. A whole project can be given this way.
    pub fn text(mut self, file: impl AsRef<Path>, text: impl Into<String>) -> Options {
        self.files.set(file.as_ref(), Some(text.into()));
        self
    }

    /// In an Elm package, also checks the modules that no exposed module reaches.
    pub fn all(mut self, all: bool) -> Options {
        self.options.all = all;
        self
    }

    /// Also checks an Elm project's `tests/`.
    pub fn tests(mut self, tests: bool) -> Options {
        self.options.tests = tests;
        self
    }

    /// Looks for Elm packages in `folder`, whatever `ELM_HOME` says.
    pub fn elm_home(mut self, folder: impl Into<PathBuf>) -> Options {
        self.options.elm_home = Some(folder.into());
        self
    }

    /// Follows edits to glide or Elm by `algorithm`. Every algorithm finds the same types.
    pub fn algorithm(mut self, algorithm: Algorithm) -> Options {
        self.options.method = algorithm.into();
        self
    }

    /// Checks the source file or Elm project at `path`, and keeps it ready for edits.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Program, Error> {
        let path = path.as_ref();
        let session = threads::run(|| Session::open(self.files.clone(), path, &self.options))?;
        Ok(Program {
            step: Arc::clone(&session.step),
            session: Mutex::new(session),
            before: Before::default(),
        })
    }

    /// Checks the program at `path` once, as `retyck check` does. This is faster than [`open`](Self::open), since
    /// it records nothing for later edits.
    pub fn check(&self, path: impl AsRef<Path>) -> Result<Vec<Diagnostic>, Error> {
        let path = path.as_ref();
        let options = lang::Options { keep: Keep::Nothing, ..self.options.clone() };
        let check = || Session::open(self.files.clone(), path, &options).map(|session| session.batches());
        Ok(Diagnostic::all(&threads::run(check)?))
    }
}
