//! Between the protocol's positions and offsets in a text. Its lines end in LF, CRLF or CR alone.

use std::sync::Arc;

use lsp_types::Position;

use crate::base::source::{Location, Source, Span};

/// What a column counts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    Utf8,
    Utf16,
    Utf32,
}

impl Unit {
    /// The cheapest first.
    pub const ALL: [Unit; 3] = [Unit::Utf8, Unit::Utf16, Unit::Utf32];

    pub fn name(self) -> &'static str {
        match self {
            Unit::Utf8 => "utf-8",
            Unit::Utf16 => "utf-16",
            Unit::Utf32 => "utf-32",
        }
    }

    pub fn width(self, character: char) -> u32 {
        match self {
            Unit::Utf8 => character.len_utf8() as u32,
            Unit::Utf16 => character.len_utf16() as u32,
            Unit::Utf32 => 1,
        }
    }

    /// A position past the end of its line, or of the text, stands for that end.
    pub fn offset(self, text: &str, position: Position) -> usize {
        let Some(start) = line_starts(text).nth(position.line as usize) else { return text.len() };
        let mut column = 0;
        let is_past = |character| {
            column += self.width(character);
            column > position.character || matches!(character, '\r' | '\n')
        };
        text[start..].find(is_past).map_or(text.len(), |length| start + length)
    }

    pub fn position(self, source: &Source, offset: u32) -> Position {
        let text = source.text();
        let offset = (offset as usize).min(source.text().len());
        // A source keeps a table of its lines, but to it a lone CR ends none.
        let (line, start) = if source.has_carriage_return() {
            line_starts(text).take_while(|&start| start <= offset).enumerate().last().unwrap_or_default()
        } else {
            let line = source.line_starts().partition_point(|&start| start as usize <= offset) - 1;
            (line, source.line_starts()[line] as usize)
        };
        let before = text[start..].char_indices().take_while(|(length, _)| start + length < offset);
        Position::new(line as u32, before.map(|(_, character)| self.width(character)).sum())
    }
}

fn line_starts(text: &str) -> impl Iterator<Item = usize> {
    let breaks = memchr::memchr2_iter(b'\n', b'\r', text.as_bytes());
    std::iter::once(0)
        .chain(breaks.filter(|&at| !text.as_bytes()[at..].starts_with(b"\r\n")).map(|at| at + 1))
}

/// How places move from one version of a file to another, going by the text before and after all that differs.
pub struct Shift {
    pub from: Arc<Source>,
    to: Arc<Source>,
    prefix: usize,
    suffix: usize,
}

impl Shift {
    pub fn new(from: Arc<Source>, to: Arc<Source>) -> Shift {
        let old = from.text().as_bytes();
        let new = to.text().as_bytes();
        let prefix = old.iter().zip(new).take_while(|(old, new)| old == new).count();
        let rests = old[prefix..].iter().rev().zip(new[prefix..].iter().rev());
        let suffix = rests.take_while(|(old, new)| old == new).count();
        Shift { from, to, prefix, suffix }
    }

    pub fn follow(&self, span: Span) -> Location {
        let old = self.from.text().len();
        let new = self.to.text().len();
        let moved = |offset: usize| {
            if offset + self.suffix >= old { offset + new - old } else { offset.min(self.prefix) }
        };
        self.to.at(Span::new(moved(span.start as usize), moved(span.end as usize)))
    }
}
