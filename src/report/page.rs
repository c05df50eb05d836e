//! Text bound for a terminal. All of it passes through here, so a user's text can never become an escape sequence.

use std::io::Write;

use codespan_reporting::term::termcolor::{Buffer, Color, ColorSpec, WriteColor};

use super::text::printable;
use crate::base::wording::counted;

/// What the user asked of human-readable output.
#[derive(Clone, Copy, Default)]
pub struct Look {
    pub colour: bool,
    /// Fold nothing away.
    pub verbose: bool,
}

#[derive(Clone, Copy)]
pub enum Style {
    Strong,
    Faint,
    Good,
    Bad,
}

/// Output under construction. It is written out whole, so that results never interleave.
pub struct Page {
    pub look: Look,
    pub(super) buffer: Buffer,
}

impl Page {
    pub fn new(look: Look) -> Page {
        Page { look, buffer: if look.colour { Buffer::ansi() } else { Buffer::no_color() } }
    }

    /// What `draw` puts on a new page.
    pub fn drawn(look: Look, draw: impl FnOnce(&mut Page)) -> String {
        let mut page = Page::new(look);
        draw(&mut page);
        page.into_string()
    }

    pub fn plain(&mut self, text: impl AsRef<str>) -> &mut Page {
        // Writing to memory cannot fail.
        let _ = self.buffer.write_all(printable(text.as_ref()).as_bytes());
        self
    }

    pub fn styled(&mut self, style: Style, text: impl AsRef<str>) -> &mut Page {
        let mut colour = ColorSpec::new();
        match style {
            Style::Strong => colour.set_bold(true),
            Style::Faint => colour.set_dimmed(true),
            Style::Good => colour.set_fg(Some(Color::Green)),
            Style::Bad => colour.set_fg(Some(Color::Red)),
        };
        let _ = self.buffer.set_color(&colour);
        self.plain(text);
        let _ = self.buffer.reset();
        self
    }

    /// "no errors" as good news, or "2 errors" as bad.
    pub fn errors(&mut self, count: usize) -> &mut Page {
        self.styled(if count == 0 { Style::Good } else { Style::Bad }, counted(count, "error"))
    }

    /// A whole line for an error that has no place in a source.
    pub fn complaint(&mut self, message: impl AsRef<str>) -> &mut Page {
        self.styled(Style::Bad, "error").plain(": ").plain(message).end()
    }

    /// `lines` in columns, under the first as a heading. The first `words` columns are set left and the others right.
    pub fn table(&mut self, lines: &[Vec<String>], words: usize) -> &mut Page {
        let width = |column: usize| lines.iter().map(|line| printable(&line[column]).chars().count()).max();
        let widths: Vec<usize> = (0..lines[0].len()).filter_map(width).collect();
        for (index, line) in lines.iter().enumerate() {
            let cells = line.iter().zip(&widths).enumerate().map(|(column, (cell, &width))| {
                let cell = printable(cell);
                let padding = " ".repeat(width - cell.chars().count());
                if column < words { format!("{cell}{padding}") } else { format!("{padding}{cell}") }
            });
            let text = cells.collect::<Vec<_>>().join("  ");
            if index == 0 {
                self.styled(Style::Strong, text).end()
            } else {
                self.plain(text).end()
            };
        }
        self
    }

    /// Ends the line.
    pub fn end(&mut self) -> &mut Page {
        let _ = self.buffer.write_all(b"\n");
        self
    }

    /// The text, without the blanks that codespan leaves at the ends of lines.
    pub fn into_string(self) -> String {
        let text = String::from_utf8_lossy(self.buffer.as_slice());
        text.split('\n').map(|line| line.trim_end_matches(' ')).collect::<Vec<_>>().join("\n")
    }
}
