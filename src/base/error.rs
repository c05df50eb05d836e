//! The reason why a program could not be checked at all. A mistake *in* a program is a diagnostic instead.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use super::diagnostic::{Code, Diagnostic, codes};
use super::limits;
use super::source::{Source, Span};

/// Something that keeps retyck from checking a program: an unreadable file, a bad `elm.json`, a missing package.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    path: PathBuf,
    message: String,
    code: Code,
    title: Option<&'static str>,
}

impl Error {
    /// `message` says what is wrong with `path` and what to do about it.
    pub(crate) fn new(path: impl Into<PathBuf>, message: impl Into<String>) -> Error {
        Error { path: path.into(), message: message.into(), code: codes::CANNOT_CHECK, title: None }
    }

    pub(crate) fn too_large(path: &Path) -> Error {
        let message =
            format!("is larger than {} MiB, the limit for one file; split it", limits::FILE_BYTES >> 20);
        Error { code: codes::LIMIT, ..Error::new(path, message) }
    }

    pub(crate) fn unwritable(path: &Path, error: &io::Error) -> Error {
        Error::new(path, format!("cannot be written: {error}"))
    }

    /// Checking the program at `path` ended in a panic.
    pub(crate) fn bug(path: &Path) -> Error {
        Error::new(path, "retyck failed on this program; that is a bug in retyck")
    }

    /// Gives it the heading under which the language's own compiler files it.
    pub(crate) fn titled(self, title: &'static str) -> Error {
        Error { title: Some(title), ..self }
    }

    /// This and another fault of the same file, as one.
    pub(crate) fn and(self, other: &Error) -> Error {
        Error { message: format!("{}. And it {}", self.message, other.message), ..self }
    }

    pub(crate) fn title(&self) -> Option<&'static str> {
        self.title
    }

    /// Whether this is a refusal at a stated limit, which counts as an error in the program.
    pub(crate) fn is_limit(&self) -> bool {
        self.code == codes::LIMIT
    }

    /// This as one result among others, with the file at fault called `name`.
    pub(crate) fn diagnostic(&self, name: &str) -> Diagnostic {
        let location = Source::new(&self.path, "").at(Span::default());
        Diagnostic::error(self.code, location, format!("{name}: {}", self.message))
    }

    /// The file or folder at fault.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// What is wrong with it.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}: {}", self.path.display(), self.message)
    }
}

impl std::error::Error for Error {}
