//! The reason why a program could not be checked at all. A mistake *in* a program is a diagnostic instead.

use std::fmt;
use std::path::{Path, PathBuf};

/// Something that keeps retyck from checking a program: an unreadable file, a bad `elm.json`, a missing package.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    path: PathBuf,
    message: String,
}

impl Error {
    /// `message` says what is wrong with `path` and what to do about it.
    pub(crate) fn new(path: impl Into<PathBuf>, message: impl Into<String>) -> Error {
        Error { path: path.into(), message: message.into() }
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
