//! The editor's buffers, and places in them as the editor counts.
//!
//! A buffer is kept just as the editor has it. Checkers see it decoded, without CRs or a byte-order mark.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_types::{Position, Range, TextDocumentContentChangeEvent, TextDocumentItem, TextEdit, Uri};

use super::text::Unit;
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
}

impl Documents {
    pub fn new(unit: Unit) -> Documents {
        Documents { open: Vec::new(), files: Overlay::new(Arc::new(Disk)), unit }
    }

    pub fn get(&self, path: &Path) -> Option<&Document> {
        let path = absolute(path);
        self.open.iter().find(|document| document.path == path)
    }

    pub fn insert(&mut self, path: &Path, TextDocumentItem { uri, version, text, .. }: TextDocumentItem) {
        self.remove(path);
        self.files.set(path, Some(text.clone()));
        self.open.push(Document { path: path.to_owned(), version, is_unreported: true, uri, text });
    }

    pub fn remove(&mut self, path: &Path) {
        self.open.retain(|document| document.path != path);
        self.files.forget(path);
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
        self.files.set(path, Some(document.text.clone()));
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
            Some(document) => document.text.contains("\r\n"),
            None => Disk.read(location.path()).is_ok_and(|bytes| bytes.contains(&b'\r')),
        };
        TextEdit::new(self.range(location), text.replace('\n', if is_crlf { "\r\n" } else { "\n" }))
    }
}
