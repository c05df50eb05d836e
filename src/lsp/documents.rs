//! The editor's buffers, and places in them as the editor counts.
//!
//! A buffer is kept just as the editor has it. Checkers see it decoded, without CRs or a byte-order mark.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use lsp_types::{Position, Range, TextDocumentContentChangeEvent, TextDocumentItem, TextEdit, Uri};

use super::text::Unit;
use super::twins::Twins;
use super::uri;
use crate::base::files::{Disk, Files, Overlay, absolute};
use crate::base::source::{Location, Span};

const MARK: char = '\u{FEFF}';

pub struct Document {
    pub path: PathBuf,
    pub version: i32,
    /// Whether the editor has yet to hear about this version.
    pub is_unreported: bool,
    /// The editor's own spelling.
    uri: Uri,
    text: String,
}

pub struct Documents {
    /// In the order in which they were opened.
    pub open: Vec<Document>,
    pub files: Overlay,
    pub unit: Unit,
    pub twins: Twins,
}

impl Documents {
    pub fn new(unit: Unit) -> Documents {
        Documents { open: Vec::new(), files: Overlay::on_disk(), unit, twins: Twins::default() }
    }

    pub fn get(&self, path: &Path) -> Option<&Document> {
        let path = absolute(path);
        self.open.iter().find(|document| document.path == path)
    }

    pub fn insert(&mut self, path: &Path, TextDocumentItem { uri, version, text, .. }: TextDocumentItem) {
        self.remove(path);
        self.open.push(Document { path: path.to_owned(), version, is_unreported: true, uri, text });
        self.overlay(path);
    }

    pub fn remove(&mut self, path: &Path) {
        self.open.retain(|document| document.path != path);
        self.overlay(path);
    }

    /// Returns the names that have or had a twin, unless nothing has changed.
    pub fn set_twins(&mut self, twins: Twins) -> Vec<PathBuf> {
        if twins == self.twins {
            return Vec::new();
        }
        let names: Vec<PathBuf> = self.twins.all().chain(twins.all()).cloned().collect();
        self.twins = twins;
        for name in &names {
            self.overlay(name);
        }
        names
    }

    /// Has checkers see the buffer of the file at `path` under each of its names, or the disk if there is none.
    fn overlay(&mut self, path: &Path) {
        let names = self.twins.of(path);
        for name in &names {
            let document = self.get(name).or_else(|| names.iter().find_map(|twin| self.get(twin)));
            match document.map(|document| document.text.clone()) {
                Some(text) => self.files.set(name, Some(text)),
                None => self.files.forget(name),
            }
        }
    }

    /// The names whose errors are shown under `path`. A file's errors go to its open names, or else to its plainest.
    pub fn shown_under(&self, path: &Path) -> Vec<PathBuf> {
        let names = self.twins.of(path);
        let is_open = |name: &Path| self.get(name).is_some();
        let is_shown = is_open(path) || (names[0] == path && !names.iter().any(|name| is_open(name)));
        if is_shown { names } else { Vec::new() }
    }

    /// Returns whether the document is open.
    pub fn change(
        &mut self,
        path: &Path,
        version: i32,
        changes: Vec<TextDocumentContentChangeEvent>,
    ) -> bool {
        let Some(document) = self.open.iter_mut().find(|document| document.path == path) else {
            return false;
        };
        for TextDocumentContentChangeEvent { range, text, .. } in changes {
            let offsets =
                range.map(|range| [range.start, range.end].map(|end| self.unit.offset(&document.text, end)));
            match offsets {
                Some([start, end]) => document.text.replace_range(start.min(end)..start.max(end), &text),
                None => document.text = text,
            }
        }
        document.version = version;
        document.is_unreported = true;
        self.overlay(path);
        true
    }

    /// How many columns of the first line of a buffer checkers do not see.
    fn hidden(&self, path: &Path, line: u32) -> u32 {
        let is_marked = line == 0 && self.get(path).is_some_and(|document| document.text.starts_with(MARK));
        if is_marked { self.unit.width(MARK) } else { 0 }
    }

    pub fn locate(&self, uri: &Uri, range: Range) -> Option<Location> {
        let path = uri::path(uri)?;
        let source = self.files.source(&path).ok()?;
        let [start, end] = [range.start, range.end].map(|Position { line, character }| {
            self.unit.offset(
                source.text(),
                Position::new(line, character.saturating_sub(self.hidden(&path, line))),
            )
        });
        Some(source.at(Span::new(start.min(end), start.max(end))))
    }

    pub fn whole(&self, uri: &Uri) -> Option<Location> {
        self.locate(uri, Range::new(Position::default(), Position::new(u32::MAX, 0)))
    }

    /// Each text replaces what is at its place. They are grouped by file, and in the order given within each.
    pub fn edits<'a>(
        &self,
        edits: impl Iterator<Item = (&'a Location, &'a str)>,
    ) -> Vec<(Uri, Vec<TextEdit>)> {
        let mut by_file: BTreeMap<PathBuf, Vec<TextEdit>> = BTreeMap::new();
        for (place, text) in edits {
            by_file.entry(absolute(place.path())).or_default().push(self.edit(place, text));
        }
        by_file.into_iter().filter_map(|(path, edits)| Some((self.uri(&path)?, edits))).collect()
    }

    pub fn range(&self, location: &Location) -> Range {
        let [start, end] = [location.span.start, location.span.end].map(|offset| {
            let Position { line, character } = self.unit.position(&location.source, offset);
            Position::new(line, character + self.hidden(location.path(), line))
        });
        Range { start, end }
    }

    pub fn uri(&self, path: &Path) -> Option<Uri> {
        self.get(path).map(|document| document.uri.clone()).or_else(|| uri::of(path))
    }

    pub fn place(&self, location: &Location) -> Option<lsp_types::Location> {
        Some(lsp_types::Location { uri: self.uri(location.path())?, range: self.range(location) })
    }

    /// Its lines end as those of the file do.
    pub fn edit(&self, location: &Location, text: &str) -> TextEdit {
        let is_crlf = match self.get(location.path()) {
            _ if !text.contains('\n') => false,
            Some(document) => document.text.contains("\r\n"),
            None => Disk.read(location.path()).is_ok_and(|bytes| bytes.contains(&b'\r')),
        };
        TextEdit::new(self.range(location), text.replace('\n', if is_crlf { "\r\n" } else { "\n" }))
    }
}
