//! What every format shares: paths, places, and a user's text made safe for a terminal or XML.

use std::borrow::Cow;
use std::path::{Component, Path, PathBuf};
use std::sync::LazyLock;

use crate::base::files::absolute;
use crate::base::source::Location;
use crate::base::wording::is_command;

static CURRENT_FOLDER: LazyLock<Option<PathBuf>> = LazyLock::new(|| std::env::current_dir().ok());

/// How to print paths so that the user can open them from the current folder.
#[derive(Clone, Copy)]
pub struct Paths {
    relative: bool,
}

impl Paths {
    pub const RELATIVE: Paths = Paths { relative: true };

    /// Relative paths if the user gave a relative one.
    pub fn like(given: &Path) -> Paths {
        Paths { relative: given.is_relative() }
    }

    pub fn show(self, path: &Path) -> String {
        let base = CURRENT_FOLDER.as_ref().filter(|_| self.relative);
        let path = base.and_then(|base| path.strip_prefix(base).ok()).unwrap_or(path);
        let path: PathBuf = path.components().filter(|part| *part != Component::CurDir).collect();
        match path.display().to_string() {
            empty if empty.is_empty() => ".".to_owned(),
            // At the start of a line, a CI service would take this for a command.
            command if command.trim_start().starts_with("::") => format!("./{command}"),
            plain => plain,
        }
    }

    /// For a service that looks `path` up in a repository: without `..`, with `/` between its parts, and absolute if it
    /// is not below the current folder.
    pub fn for_service(self, path: &Path) -> String {
        self.show(&absolute(path)).replace(std::path::MAIN_SEPARATOR, "/")
    }

    /// `file:line:column`.
    pub fn place(self, location: &Location) -> String {
        let start = location.start();
        format!("{}:{}:{}", self.show(location.path()), start.line, start.column)
    }
}

/// `text` on one line, with whatever a terminal would obey written as an escape.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(is_command) {
        return Cow::Borrowed(text);
    }
    let mut shown = String::new();
    for character in text.chars() {
        if is_command(character) { shown.extend(character.escape_default()) } else { shown.push(character) }
    }
    Cow::Owned(shown)
}

/// Like [`printable`], for text that may have several lines.
pub fn printable_lines(text: &str) -> String {
    text.lines().map(printable).collect::<Vec<_>>().join("\n")
}

/// `text` as the contents of an XML element.
pub fn xml(text: &str) -> String {
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    // XML has no way to write these two.
    text.replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}")
}
