//! One line of source, cut to fit, with the stretch to underline in it.

use super::page::{Page, Style};
use super::text::{Paths, printable};
use crate::base::source::Location;
use crate::base::wording::clipped;

pub struct Quotation {
    /// Without its indentation.
    pub text: String,
    /// How many characters are shown before the stretch, and in it.
    pub lead: usize,
    pub width: usize,
}

impl Quotation {
    /// At most `room` characters of the line on which `location` starts.
    pub fn of(location: &Location, room: usize) -> Quotation {
        let start = location.start();
        let source = &location.source;
        let line_start = source.line_starts()[start.line - 1] as usize;
        let line = source.text()[line_start..].lines().next().unwrap_or_default().replace('\t', " ");
        let margin = line.chars().take(start.column - 1).take_while(|&character| character == ' ').count();
        let (text, column) = window(&line[margin..], start.column - 1 - margin, room);
        let lead = printable(&text.chars().take(column).collect::<String>()).chars().count();
        let width =
            location.text().lines().next().unwrap_or_default().chars().count().clamp(1, room - column);
        Quotation { text, lead, width }
    }
}

/// The line of `location` under an indented heading, with `location` underlined and its place given.
pub fn excerpt(page: &mut Page, paths: Paths, location: &Location) {
    const ROOM: usize = 100;
    let Quotation { text, lead, width } = Quotation::of(location, ROOM);
    page.styled(Style::Faint, format!("   {:4} │ ", location.start().line)).plain(text).end();
    page.styled(Style::Faint, "        │ ").plain(" ".repeat(lead)).styled(Style::Good, "^".repeat(width));
    page.plain("  ").styled(Style::Faint, paths.place(location)).end();
}

/// At most `width` characters of `text` around the one at `column`, and where that one now is.
pub fn window(text: &str, column: usize, width: usize) -> (String, usize) {
    if column < width / 4 * 3 || text.chars().count() <= width {
        return (clipped(text, width).into_owned(), column.min(width - 1));
    }
    let rest: String = std::iter::once('…').chain(text.chars().skip(column - width / 4)).collect();
    (clipped(&rest, width).into_owned(), width / 4 + 1)
}
