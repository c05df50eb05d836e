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

/// Draws places under a numbered sentence.
pub struct Underlines {
    paths: Paths,
    /// The line that was quoted last.
    above: String,
}

impl Underlines {
    pub fn new(paths: Paths) -> Underlines {
        Underlines { paths, above: String::new() }
    }

    /// Underlines `location`. Its line is quoted unless it is the one above.
    pub fn draw(&mut self, page: &mut Page, location: &Location, style: Style, caption: &str) {
        const ROOM: usize = 100;
        let Quotation { text, lead, width } = Quotation::of(location, ROOM);
        let gutter = format!("   {:4} │ ", location.start().line);
        let quotation = format!("{}{gutter}{text}", location.path().display());
        if self.above != quotation {
            page.styled(Style::Faint, gutter).plain(text).end();
            self.above = quotation;
        }
        page.styled(Style::Faint, "        │ ").plain(" ".repeat(lead));
        page.styled(style, format!("{} {caption}", "^".repeat(width)).trim_end());
        page.plain("  ").styled(Style::Faint, self.paths.place(location)).end();
    }
}

/// At most `width` characters of `text` around the one at `column`, and where that one now is.
pub fn window(text: &str, column: usize, width: usize) -> (String, usize) {
    if column < width / 4 * 3 || text.chars().count() <= width {
        return (clipped(text, width).into_owned(), column.min(width - 1));
    }
    let rest: String = std::iter::once('…').chain(text.chars().skip(column - width / 4)).collect();
    (clipped(&rest, width).into_owned(), width / 4 + 1)
}
