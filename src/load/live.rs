//! A program that is kept current while its files change, and outlives any version that cannot be checked.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use super::blame::{self, Origin};
use super::watch::{Change, Reach};
use super::{Program, language_of_file};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::base::files::{Files, Overlay, absolute};
use crate::lang::{Checker, Language, Options, Version};

pub struct Live {
    pub program: Program,
    /// Why the last version could not be checked.
    pub failure: Option<Error>,
    /// Those of the last version that could be.
    pub diagnostics: Vec<Diagnostic>,
    options: Options,
    /// The files that have changed since the last version; `None` if any may have.
    changed: Option<BTreeSet<PathBuf>>,
    is_finished: bool,
}

impl Live {
    /// It is checked at the first [`Live::refresh`].
    pub fn new(language: &'static Language, path: &Path, options: &Options) -> Live {
        let program = Program { path: path.to_owned(), ..Program::unchecked(language, options) };
        let options = options.clone();
        Live { program, failure: None, diagnostics: Vec::new(), options, changed: None, is_finished: false }
    }

    /// Forgets all that the checker knows, because a panic may have left it half changed.
    pub fn restart(&mut self) {
        self.program.checker = (self.program.language.checker)(&self.options);
        self.changed = None;
    }

    /// Whether the file at the absolute `path` is part of the program, or of a package that it uses.
    pub fn reads(&self, path: &Path) -> bool {
        let is_within = || path.starts_with(absolute(&self.program.path));
        self.speaks(path) && self.program.checker.reads(path).unwrap_or_else(is_within)
    }

    fn speaks(&self, file: &Path) -> bool {
        language_of_file(file).is_some_and(|language| language.name == self.program.language.name)
    }

    /// The folders in which a change could concern it.
    pub fn folders(&self) -> Vec<(PathBuf, Reach)> {
        let path = absolute(&self.program.path);
        let own = match path.parent() {
            Some(parent) if !path.is_dir() => (parent.to_owned(), Reach::Shallow),
            _ => (path, Reach::Deep),
        };
        let sources = self.program.checker.folders().into_iter();
        sources.map(|folder| (absolute(&folder), Reach::Deep)).chain([own]).collect()
    }

    /// Notes that the text of a file has changed, though the file was there before and still is.
    pub fn note_edit(&mut self, path: &Path) {
        if self.failure.is_some() && self.speaks(path) || self.reads(path) {
            self.mark(path);
        }
    }

    fn mark(&mut self, path: &Path) {
        if let Some(changed) = &mut self.changed {
            changed.insert(path.to_owned());
        }
    }

    /// Notes a change on disk.
    pub fn note(&mut self, change: &Change) {
        let folders = self.folders();
        let is_within =
            |path: &Path| folders.iter().any(|(own, reach)| *reach == Reach::Deep && path.starts_with(own));
        match change {
            Change::Source(path) if self.speaks(path) && is_within(path) => self.mark(path),
            Change::Source(path) => self.note_edit(path),
            Change::Folder(path)
                if !is_within(path) && !folders.iter().any(|(own, _)| own.starts_with(path)) => {}
            Change::Folder(_) | Change::Unknown => self.changed = None,
        }
    }

    /// Notes that the user has finished an edit: see [`Checker::end_editing`].
    pub fn note_save(&mut self) {
        self.is_finished = true;
    }

    pub fn is_stale(&self) -> bool {
        self.is_finished || self.changed.as_ref().is_none_or(|changed| !changed.is_empty())
    }

    /// Moves to the version in `files`. If that can be checked, says where each of its diagnostics comes from.
    pub fn refresh(&mut self, files: &dyn Files) -> Option<Vec<Origin>> {
        // What a panic cost is the checker's memory, so one more try starts from nothing.
        let mut attempt = || {
            let outcome = catch_unwind(AssertUnwindSafe(|| self.advance(files)));
            outcome.inspect_err(|_| self.restart())
        };
        let outcome =
            attempt().or_else(|_| attempt()).unwrap_or_else(|_| Err(Error::bug(&self.program.path)));
        (self.changed, self.is_finished) = (Some(BTreeSet::new()), false);
        self.failure = outcome.as_ref().err().cloned();
        outcome.ok()
    }

    fn advance(&mut self, files: &dyn Files) -> Result<Vec<Origin>, Error> {
        let changed = self.changed.take().filter(|_| self.failure.is_none()).map(Vec::from_iter);
        if self.is_finished {
            self.program.checker.end_editing();
        }
        let path = self.program.path.clone();
        self.program.update(Version { files, path: &path, changed: changed.as_deref() })?;
        let before = std::mem::replace(&mut self.diagnostics, self.program.diagnostics());
        Ok(blame::origins(&before, &self.diagnostics, &self.program))
    }

    /// Answers `question` about the program as it would be with other `texts` than those in `files`.
    ///
    /// Only a program on the engine is asked: in any other, what is reported can depend on the order of edits.
    pub fn suppose<Answer>(
        &mut self,
        files: &Overlay,
        texts: Vec<(PathBuf, String)>,
        question: impl FnOnce(&dyn Checker) -> Answer,
    ) -> Option<Answer> {
        let Program { checker, path, .. } = &mut self.program;
        checker.host()?;
        let (mut supposed, mut changed) = (files.clone(), Vec::new());
        for (file, text) in texts {
            supposed.set(&file, Some(text));
            changed.push(file);
        }
        let there = checker.update(Version { files: &supposed, path, changed: Some(&changed) });
        let answer = there.is_ok().then(|| question(&**checker));
        if checker.update(Version { files, path, changed: Some(&changed) }).is_err() {
            self.changed = None;
        }
        answer
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::base::files::Disk;
    use crate::base::step::{Name, Step};
    use crate::lang::{Definition, Relation, Size, Use, glide};

    /// glide, with a bug that the word `boom` sets off.
    struct Brittle(Box<dyn Checker>);

    impl Checker for Brittle {
        fn update(&mut self, version: Version<'_>) -> Result<Step, Error> {
            assert!(!version.files.source(version.path)?.text().contains("boom"));
            self.0.update(version)
        }

        fn diagnostics(&self) -> Vec<Diagnostic> {
            self.0.diagnostics()
        }

        fn definitions(&self) -> Vec<Definition> {
            self.0.definitions()
        }

        fn uses(&self, definition: &Name) -> Vec<Use> {
            self.0.uses(definition)
        }

        fn facts(&self) -> Vec<Relation> {
            self.0.facts()
        }

        fn size(&self) -> Size {
            self.0.size()
        }
    }

    const BRITTLE: Language = Language {
        checker: |options| Box::new(Brittle((glide::LANGUAGE.checker)(options))),
        ..glide::LANGUAGE
    };

    #[test]
    fn a_panic_costs_one_version() {
        let path = absolute(Path::new("a.glide"));
        let mut files = Overlay::new(Arc::new(Disk));
        let mut live = Live::new(&BRITTLE, &path, &Options { incremental: true, ..Options::default() });
        let outcomes = ["Define a -> 1", "Define boom -> 1", "Define a -> 1 + True"].map(|text| {
            files.set(&path, Some(text.to_owned()));
            live.note_edit(&path);
            live.refresh(&files).map(|origins| origins.len())
        });
        assert_eq!(outcomes, [Some(0), None, Some(1)]);
    }
}
