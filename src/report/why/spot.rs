//! A place as a user writes it: a line of a file, one character of it, or a stretch.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;

use crate::base::files::absolute;
use crate::base::source::{Location, Position, Source, Span};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Spot {
    pub file: PathBuf,
    pub line: usize,
    pub column: Option<usize>,
    /// Just after its last character, if it is a stretch.
    pub end: Option<Position>,
}

impl Spot {
    /// Its text in one of `sources`: a line without its blanks, or at least one character. The file may be written
    /// without the folders at the start of its path.
    pub fn locate(&self, sources: &[Arc<Source>]) -> Option<Location> {
        let file = absolute(&self.file);
        let exact = sources.iter().find(|source| absolute(source.path()) == file);
        let source = exact.or_else(|| sources.iter().find(|source| source.path().ends_with(&self.file)))?;
        let start = source.offset(Position { line: self.line, column: self.column.unwrap_or(1) })?;
        let rest = &source.text()[start..];
        let span = match (self.column, self.end) {
            // A file may end with the stretch, and then there is no character after it.
            (_, Some(end)) if end == source.position(source.text().len() as u32) => {
                Span::new(start, source.text().len())
            }
            (_, Some(end)) => Span::new(start, source.offset(end)?),
            (Some(_), None) => Span::new(start, start + rest.chars().next()?.len_utf8()),
            (None, None) => {
                let line = rest.lines().next()?.trim_end();
                Span::new(start + line.len() - line.trim_start().len(), start + line.len())
            }
        };
        Some(source.at(span))
    }

    /// ":LINE:COLUMN", as far as it has those.
    pub fn numbers(&self) -> String {
        let column = self.column.map(|column| format!(":{column}")).unwrap_or_default();
        let end = self.end.map(|end| format!("-{}:{}", end.line, end.column)).unwrap_or_default();
        format!(":{}{column}{end}", self.line)
    }
}

impl fmt::Display for Spot {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}{}", self.file.display(), self.numbers())
    }
}

impl FromStr for Spot {
    type Err = &'static str;

    fn from_str(written: &str) -> Result<Spot, &'static str> {
        fn numbered(text: &str, sign: char) -> Option<(&str, usize)> {
            let (before, number) = text.rsplit_once(sign)?;
            Some((before, number.parse().ok().filter(|&number| number > 0)?))
        }
        let (before, last) =
            numbered(written, ':').ok_or("expected FILE:LINE or FILE:LINE:COLUMN, counting from 1")?;
        if let Some((start, end_line)) = numbered(before, '-')
            && let Some((start, column)) = numbered(start, ':')
            && let Some((file, line)) = numbered(start, ':')
        {
            let end = Position { line: end_line, column: last };
            if end <= (Position { line, column }) {
                return Err("the end of a stretch must come after its start");
            }
            return Ok(Spot { file: file.into(), line, column: Some(column), end: Some(end) });
        }
        Ok(match numbered(before, ':') {
            Some((file, line)) => Spot { file: file.into(), line, column: Some(last), end: None },
            None => Spot { file: before.into(), line: last, column: None, end: None },
        })
    }
}
