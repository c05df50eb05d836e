//! From a path to a checked program: finding programs, choosing their language, and moving from version to version.

pub mod blame;
pub mod find;
pub mod git;
pub mod live;
pub mod watch;

use std::path::{Path, PathBuf};

use crate::base::diagnostic::Diagnostic;
use crate::base::encoding;
use crate::base::error::Error;
use crate::base::files::{Entry, Files};
use crate::base::step::Step;
use crate::lang::{Checker, LANGUAGES, Language, Options, Version};

/// A program of any language, kept checked.
pub struct Program {
    pub language: &'static Language,
    pub checker: Box<dyn Checker>,
    /// The file or folder of the last version.
    pub path: PathBuf,
    /// How the last version came from the one before it.
    pub step: Step,
}

impl Program {
    /// Checks the program at `path`.
    pub fn open(files: &dyn Files, path: &Path, options: &Options) -> Result<Program, Error> {
        let mut program = Program::unchecked(language_of(files, path)?, options);
        program.update(Version { files, path, changed: None })?;
        Ok(program)
    }

    /// A program that has no version yet.
    pub fn unchecked(language: &'static Language, options: &Options) -> Program {
        let checker = (language.checker)(options);
        Program { language, checker, path: PathBuf::new(), step: Step::default() }
    }

    /// Moves to another version, which must be in the same language.
    pub fn update(&mut self, version: Version<'_>) -> Result<(), Error> {
        let language = language_of(version.files, version.path)?;
        if language.name != self.language.name {
            let (is, was) = (language.name, self.language.name);
            return Err(Error::new(
                version.path,
                format!("is in {is}, but the version before it is in {was}"),
            ));
        }
        self.step = self.checker.update(version)?;
        self.path = version.path.to_owned();
        Ok(())
    }

    /// The checker's diagnostics as users are told them.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let mut diagnostics = self.checker.diagnostics();
        diagnostics.iter_mut().for_each(encoding::note_guess);
        diagnostics
    }
}

/// The language of the program at `path`, or why there is no program there.
pub fn language_of(files: &dyn Files, path: &Path) -> Result<&'static Language, Error> {
    match files.entry(path) {
        Some(Entry::File) => language_of_file(path).ok_or_else(|| {
            Error::new(path, format!("is not a source file; retyck reads {}", known_extensions()))
        }),
        Some(Entry::Folder) => language_of_project(files, path)
            .ok_or_else(|| Error::new(path, "is a folder but not a project; name one program in it")),
        // Reading gives the system's reason: no such file, a loop of links, a folder closed to this user.
        None => Err(files.source(path).err().unwrap_or_else(|| Error::new(path, "does not exist"))),
    }
}

/// The language that the extension of `path` names, in either case.
pub fn language_of_file(path: &Path) -> Option<&'static Language> {
    let extension = path.extension()?;
    LANGUAGES
        .iter()
        .find(|language| language.extensions.iter().any(|own| extension.eq_ignore_ascii_case(own)))
}

pub fn language_of_project(files: &dyn Files, folder: &Path) -> Option<&'static Language> {
    LANGUAGES.iter().find(|language| (language.is_project)(files, folder))
}

fn known_extensions() -> String {
    let extensions = LANGUAGES.iter().flat_map(|language| language.extensions);
    extensions.map(|extension| format!(".{extension}")).collect::<Vec<_>>().join(", ")
}
