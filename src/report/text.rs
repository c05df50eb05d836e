//! Small pieces of wording that every format shares: paths, places, names, counts, and text made safe to print.

use std::borrow::Cow;
use std::path::{Component, Path, PathBuf};
use std::sync::LazyLock;

use crate::base::source::Location;
use crate::base::step::Name;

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

    /// `file:line:column`.
    pub fn place(self, location: &Location) -> String {
        let start = location.start();
        format!("{}:{}:{}", self.show(location.path()), start.line, start.column)
    }
}

/// `Module.name`, or the bare name in a language without modules.
pub fn qualified(name: &Name) -> String {
    match &name.module {
        Some(module) => format!("{module}.{}", name.name),
        None => name.name.clone(),
    }
}

/// "no errors", "1 error", "2 errors".
pub fn counted(count: usize, noun: &str) -> String {
    match count {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{count} {noun}s"),
    }
}

/// "a, b and c", or past `limit` items "a, b and 7 more".
pub fn listed(items: impl IntoIterator<Item = String>, limit: usize) -> String {
    let mut items: Vec<String> = items.into_iter().collect();
    if items.len() > limit {
        let more = items.drain(limit - 1..).len();
        items.push(format!("{more} more"));
    }
    match items.pop() {
        Some(last) if !items.is_empty() => format!("{} and {last}", items.join(", ")),
        only => only.unwrap_or_default(),
    }
}

/// Whether a terminal would obey `character` instead of showing it.
pub fn is_command(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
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

/// At most `width` characters of `text`.
pub fn clipped(text: &str, width: usize) -> Cow<'_, str> {
    match text.char_indices().nth(width - 1) {
        Some((end, last)) if end + last.len_utf8() < text.len() => Cow::Owned(format!("{}…", &text[..end])),
        _ => Cow::Borrowed(text),
    }
}
