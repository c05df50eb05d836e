//! A program of any language that is kept current while its files change. Every way of following edits, from the
//! library to the language server, is a [`Session`].

pub mod blame;
pub mod facts;
mod reversal;
pub mod supposed;
mod suspects;
mod trials;

use std::collections::{BTreeMap, BTreeSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::analysis::{Analysis, Batch};
use crate::base::diagnostic::{self, Diagnostic};
use crate::base::encoding;
use crate::base::error::Error;
use crate::base::files::{Overlay, absolute};
use crate::base::source::Source;
use crate::base::step::Step;
use crate::lang::{Language, Options, language_of, language_of_file};
use crate::pipeline::{Checker, Version};

pub struct Session {
    pub language: &'static Language,
    /// How the last version that could be checked came from the one before it.
    pub step: Arc<Step>,
    checker: Box<dyn Checker>,
    options: Options,
    /// The program's file or folder.
    path: PathBuf,
    files: Overlay,
    /// The files that have changed since the last version; `None` if any may have.
    changed: Option<BTreeSet<PathBuf>>,
    /// Whether the user has finished an edit since then: see [`Checker::end_editing`].
    is_finished: bool,
    failure: Option<Error>,
    /// How many versions it has been given.
    versions: usize,
}

impl Session {
    /// Checks the program at `path`.
    pub fn open(files: Overlay, path: &Path, options: &Options) -> Result<Session, Error> {
        let mut session = Session::new(language_of(&files, path)?, files, path, options);
        session.apply()?;
        Ok(session)
    }

    /// A session that is checked at the first [`Session::apply`].
    pub fn new(language: &'static Language, files: Overlay, path: &Path, options: &Options) -> Session {
        Session {
            language,
            step: Arc::default(),
            checker: (language.checker)(options),
            options: options.clone(),
            path: path.to_owned(),
            files,
            changed: None,
            is_finished: false,
            failure: None,
            versions: 0,
        }
    }

    pub fn analysis(&self) -> &dyn Analysis {
        &*self.checker
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn files(&self) -> &Overlay {
        &self.files
    }

    /// Why the last version could not be checked. The analysis is then still that of the one before.
    pub fn failure(&self) -> Option<&Error> {
        self.failure.as_ref()
    }

    /// The diagnostics as users are told them, in order.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        self.batches().iter().flat_map(|batch| batch.iter().cloned()).collect()
    }

    /// The same in one batch for each file. Those that an edit has left alone are shared, not copied.
    pub fn batches(&self) -> Vec<Batch> {
        let mut batches = self.checker.batches();
        batches.sort_by(|left, right| left[0].location.path().cmp(right[0].location.path()));
        let told = |parts: &[Batch]| match parts {
            [whole] if !encoding::is_guessed(&whole[0].location.source) => Arc::clone(whole),
            _ => {
                let mut all: Vec<Diagnostic> = parts.concat();
                diagnostic::sort(&mut all);
                all.iter_mut().for_each(encoding::note_guess);
                all.into()
            }
        };
        batches
            .chunk_by(|left, right| left[0].location.path() == right[0].location.path())
            .map(told)
            .collect()
    }

    /// Whether the file at `path` is in the program's language.
    pub fn speaks(&self, path: &Path) -> bool {
        language_of_file(path).is_some_and(|language| language.name == self.language.name)
    }

    /// Whether the file at the absolute `path` is part of the program, or of a package that it uses.
    pub fn reads(&self, path: &Path) -> bool {
        self.speaks(path)
            && self.checker.reads(path).unwrap_or_else(|| path.starts_with(absolute(&self.path)))
    }

    /// Gives `file` another text, or with `None` removes it.
    pub fn edit(&mut self, file: &Path, text: Option<String>) {
        self.files.set(file, text);
        self.note_change(file);
    }

    /// Reads from `files` from now on. The caller notes what differs in them.
    pub fn set_files(&mut self, files: Overlay) {
        self.files = files;
    }

    /// Makes the next version the program at `path` in `files`, in which anything may differ.
    pub fn move_to(&mut self, files: Overlay, path: &Path) {
        self.files = files;
        self.path = path.to_owned();
        self.note_any_change();
    }

    /// Notes that `file` has changed, appeared or gone.
    pub fn note_change(&mut self, file: &Path) {
        if let Some(changed) = &mut self.changed {
            changed.insert(file.to_owned());
        }
    }

    /// Notes that `file`, which was there and still is, has another text, if that can matter to the program.
    pub fn note_edit(&mut self, file: &Path) {
        if self.failure.is_some() && self.speaks(file) || self.reads(file) {
            self.note_change(file);
        }
    }

    pub fn note_any_change(&mut self) {
        self.changed = None;
    }

    /// Notes that the user has finished an edit.
    pub fn note_save(&mut self) {
        self.is_finished = true;
    }

    /// The files that have changed since the last version, unless any may have.
    pub fn changed(&self) -> Option<&BTreeSet<PathBuf>> {
        self.changed.as_ref().filter(|_| self.failure.is_none())
    }

    pub fn is_stale(&self) -> bool {
        self.is_finished || self.changed.as_ref().is_none_or(|changed| !changed.is_empty())
    }

    /// Checks what the changes noted so far affect. After an error the session stays usable.
    pub fn apply(&mut self) -> Result<(), Error> {
        let outcome = self.advance();
        self.conclude(outcome)
    }

    /// The same, for a program that must outlive a bug: a panic costs the checker's memory, and at worst one version.
    pub fn apply_guarded(&mut self) -> Result<(), Error> {
        let mut attempt =
            || catch_unwind(AssertUnwindSafe(|| self.advance())).inspect_err(|_| self.restart());
        let outcome = attempt().or_else(|_| attempt());
        self.conclude(outcome.unwrap_or_else(|_| Err(Error::bug(&self.path))))
    }

    /// Forgets all that the checker knows, because a panic may have left it half changed.
    pub fn restart(&mut self) {
        self.checker = (self.language.checker)(&self.options);
        self.note_any_change();
    }

    fn advance(&mut self) -> Result<Step, Error> {
        let is = language_of(&self.files, &self.path)?.name;
        let was = self.language.name;
        if is != was {
            return Err(Error::new(&self.path, format!("is in {is}, but the version before it is in {was}")));
        }
        if self.is_finished {
            self.checker.end_editing();
        }
        let changed: Option<Vec<PathBuf>> = self.changed().map(|changed| changed.iter().cloned().collect());
        self.checker.update(Version { files: &self.files, path: &self.path, changed: changed.as_deref() })
    }

    fn conclude(&mut self, outcome: Result<Step, Error>) -> Result<(), Error> {
        self.changed = Some(BTreeSet::new());
        self.is_finished = false;
        self.versions += 1;
        self.failure = outcome.as_ref().err().cloned();
        self.step = Arc::new(outcome?);
        Ok(())
    }

    /// Answers `question` about the program as it would be with other `texts`, unless that could not be checked. It
    /// costs what those texts affect, twice, and the session is then as it was.
    pub fn suppose<Answer>(
        &mut self,
        texts: Vec<(PathBuf, impl Into<Option<String>>)>,
        question: impl FnOnce(&dyn Analysis) -> Answer,
    ) -> Option<Answer> {
        let texts = texts.into_iter().map(|(file, text)| (file, text.into())).collect();
        Some(self.excursion(texts, question)?.0)
    }

    /// Makes the engine's last step the one from `past`, its own files at some earlier time, and returns that.
    pub fn retrace(&mut self, past: &[Arc<Source>]) -> Option<Step> {
        let present = self.checker.sources();
        let mut texts: BTreeMap<&Path, Option<&str>> =
            present.iter().map(|source| (source.path(), None)).collect();
        texts.extend(past.iter().map(|source| (source.path(), Some(source.text()))));
        for source in &present {
            if texts[source.path()] == Some(source.text()) {
                texts.remove(source.path());
            }
        }
        let texts =
            texts.into_iter().map(|(file, text)| (file.to_owned(), text.map(str::to_owned))).collect();
        self.excursion(texts, |_| ())?.1
    }

    /// Goes to the version that has other `texts`, asks `question` there, and comes back by the step that is returned.
    fn excursion<Answer>(
        &mut self,
        texts: Vec<(PathBuf, Option<String>)>,
        question: impl FnOnce(&dyn Analysis) -> Answer,
    ) -> Option<(Answer, Option<Step>)> {
        // Only from a version that is checked is there a way back.
        self.changed().filter(|changed| changed.is_empty())?;
        let mut other = self.files.clone();
        let mut changed = Vec::new();
        for (file, text) in texts {
            other.set(&file, text);
            changed.push(file);
        }
        let version = Version { files: &other, path: &self.path, changed: Some(&changed) };
        self.checker.update(version).ok()?;
        let answer = question(&*self.checker);
        let back = self.checker.update(Version { files: &self.files, ..version }).ok();
        if back.is_none() {
            self.changed = None;
        }
        Some((answer, back))
    }
}

#[cfg(test)]
pub mod tests;
