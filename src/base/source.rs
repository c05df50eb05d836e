//! One version of a file's text, and places in it.

use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::encoding::{self, Encoding};

/// A range of bytes. The end is exclusive.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    #[inline]
    pub fn new(start: usize, end: usize) -> Span {
        Span { start: start as u32, end: end as u32 }
    }

    /// The smallest span that covers both.
    #[inline]
    pub fn to(self, other: Span) -> Span {
        Span { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    /// Turns a span counted from `origin` into one counted from the start of the file.
    #[inline]
    pub fn after(self, origin: u32) -> Span {
        Span { start: self.start + origin, end: self.end + origin }
    }

    pub fn covers(self, other: Span) -> bool {
        self.start <= other.start && other.end <= self.end
    }

    #[inline]
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A line and a column, both counted from 1. Columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

/// The text of a file at one moment.
pub struct Source {
    path: PathBuf,
    text: String,
    encoding: Encoding,
    /// Most files never have a place reported in them, so lines are found on first need.
    line_starts: OnceLock<Vec<u32>>,
    /// If so, a column is found without counting, however long its line is.
    is_ascii: OnceLock<bool>,
    has_carriage_return: OnceLock<bool>,
}

impl Source {
    pub fn new(path: impl Into<PathBuf>, text: impl Into<String>) -> Arc<Source> {
        Source::saved_as(path.into(), text.into(), Encoding::Utf8)
    }

    /// The text that a file's `bytes` stand for, however it was saved.
    pub fn decode(path: impl Into<PathBuf>, bytes: Vec<u8>) -> Arc<Source> {
        let (text, encoding) = encoding::decode(bytes);
        Source::saved_as(path.into(), text, encoding)
    }

    pub fn renamed(&self, path: &Path) -> Arc<Source> {
        Source::saved_as(path.to_owned(), self.text.clone(), self.encoding)
    }

    fn saved_as(path: PathBuf, text: String, encoding: Encoding) -> Arc<Source> {
        Arc::new(Source {
            path,
            text,
            encoding,
            line_starts: OnceLock::new(),
            is_ascii: OnceLock::new(),
            has_carriage_return: OnceLock::new(),
        })
    }

    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn at(self: &Arc<Self>, span: Span) -> Location {
        Location { source: Arc::clone(self), span }
    }

    /// The offset at which each line starts.
    pub fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let breaks = memchr::memchr_iter(b'\n', self.text.as_bytes());
            std::iter::once(0).chain(breaks.map(|offset| offset as u32 + 1)).collect()
        })
    }

    pub fn position(&self, offset: u32) -> Position {
        let starts = self.line_starts();
        let line = starts.partition_point(|&start| start <= offset);
        let before = &self.text.as_bytes()[starts[line - 1] as usize..(offset as usize).min(self.text.len())];
        let starts_character = |byte: &&u8| **byte & 0xC0 != 0x80;
        let characters =
            if self.is_ascii() { before.len() } else { before.iter().filter(starts_character).count() };
        Position { line, column: 1 + characters }
    }

    /// The offset of the character at `position`, which may be a line break, if there is one.
    pub fn offset(&self, Position { line, column }: Position) -> Option<usize> {
        let starts = self.line_starts().get(line.checked_sub(1)?..)?;
        let column = column.checked_sub(1)?;
        let start = *starts.first()? as usize;
        let text = &self.text[start..starts.get(1).map_or(self.text.len(), |&end| end as usize)];
        let within = if self.is_ascii() {
            (column < text.len()).then_some(column)?
        } else {
            text.char_indices().nth(column)?.0
        };
        Some(start + within)
    }

    pub fn has_carriage_return(&self) -> bool {
        *self.has_carriage_return.get_or_init(|| self.text.contains('\r'))
    }

    fn is_ascii(&self) -> bool {
        *self.is_ascii.get_or_init(|| self.text.is_ascii())
    }
}

/// A span in one version of a file. It keeps that version alive, so it can be shown whatever happens next.
#[derive(Clone)]
pub struct Location {
    pub source: Arc<Source>,
    pub span: Span,
}

impl Location {
    pub fn path(&self) -> &Path {
        self.source.path()
    }

    pub fn text(&self) -> &str {
        self.source.text().get(self.span.range()).unwrap_or_default()
    }

    /// Whether the two share a character, or one is an empty place within the other.
    pub fn overlaps(&self, other: &Location) -> bool {
        let own = self.span;
        let others = other.span;
        let is_shared = own.start < others.end && others.start < own.end;
        (is_shared || own.covers(others) || others.covers(own)) && self.path() == other.path()
    }

    /// Whether `cursor`, which is in the same file, starts within this or just after it.
    pub fn touches(&self, cursor: &Location) -> bool {
        (self.span.start..=self.span.end).contains(&cursor.span.start)
    }

    /// The part of a name that stands before the start of this.
    pub fn word_before(&self) -> Location {
        let before = &self.source.text()[..self.span.start as usize];
        let start = before.trim_end_matches(|letter: char| letter.is_alphanumeric() || letter == '_').len();
        self.source.at(Span::new(start, before.len()))
    }

    pub fn start(&self) -> Position {
        self.source.position(self.span.start)
    }

    pub fn end(&self) -> Position {
        self.source.position(self.span.end)
    }
}

impl PartialEq for Location {
    fn eq(&self, other: &Self) -> bool {
        self.span == other.span && self.path() == other.path()
    }
}

impl Eq for Location {}

impl fmt::Debug for Location {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let start = self.start();
        let end = self.end();
        let path = self.path().display();
        write!(formatter, "{path}:{}:{}-{}:{}", start.line, start.column, end.line, end.column)
    }
}
