//! Diagnostics drawn over their source by codespan, a type error in the form of Toyn, Dix and Runciman (1987).

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use codespan_reporting::diagnostic as drawn;
use codespan_reporting::files::{self, SimpleFiles};
use codespan_reporting::term;

use super::Report;
use super::page::{Page, Style};
use super::text::{Paths, printable, printable_lines};
use super::why::marks;
use crate::analysis::Definition;
use crate::base::diagnostic::{Diagnostic, Label, Severity};
use crate::base::source::{Location, Source};
use crate::base::step::Edit;
use crate::base::wording::{clipped, counted, is_command};

/// How many of a diagnostic's other places are drawn without `--verbose`.
const LABELS: usize = 4;

/// A line longer than this, in bytes, was not written by hand and would flood the screen.
const LONGEST_LINE: usize = 1_000;

/// The types, if they were asked for, and then the diagnostics.
pub fn report(page: &mut Page, report: &Report) {
    if let Some(definitions) = report.definitions.as_ref().filter(|definitions| !definitions.is_empty()) {
        types(page, definitions);
    }
    super::grouped::diagnostics(page, report.paths(), report.marked());
}

/// A CPL program and then `results` as its comments, so that the whole can be checked again.
pub fn program_with_comments(program: &str, results: &str) -> String {
    let code =
        program.trim_end().lines().map(|line| line.split('\t').map(printable).collect::<Vec<_>>().join("\t"));
    let comments = results.trim_end().lines().map(|line| format!("|| {line}").trim_end().to_owned());
    code.chain([String::new()]).chain(comments).map(|line| line + "\n").collect()
}

fn types(page: &mut Page, definitions: &[Definition]) {
    for module in definitions.chunk_by(|left, right| left.name.module == right.name.module) {
        let heading = module[0].name.module.as_ref();
        if let Some(heading) = heading {
            page.styled(Style::Strong, heading).end();
        }
        for Definition { name, type_text, .. } in module {
            page.plain(if heading.is_some() { "  " } else { "" }).plain(&name.name);
            page.styled(Style::Faint, " : ").plain(type_text).end();
        }
        page.end();
    }
}

/// Draws each diagnostic. One that is new comes with the edits behind it.
pub fn diagnostics<'a>(
    page: &mut Page,
    paths: Paths,
    diagnostics: impl IntoIterator<Item = (&'a Diagnostic, Option<&'a [Edit]>)>,
) {
    let mut excerpts = Excerpts { paths, sources: Vec::new(), files: SimpleFiles::new() };
    for (diagnostic, causes) in diagnostics {
        let mut drawing = excerpts.drawing(diagnostic, page.look.verbose);
        drawing.notes.extend(causes.map(|edits| printable(&marks::summary(edits)).into_owned()));
        let drawn =
            term::emit_to_write_style(&mut page.buffer, &Default::default(), &excerpts.files, &drawing);
        if drawn.is_err() {
            page.plain(paths.place(&diagnostic.location)).end().end();
        }
    }
}

/// The sources that drawings quote.
struct Excerpts<'a> {
    paths: Paths,
    /// In the order of their ids in `files`.
    sources: Vec<&'a Arc<Source>>,
    files: SimpleFiles<String, Cow<'a, str>>,
}

impl<'a> Excerpts<'a> {
    fn drawing(&mut self, diagnostic: &'a Diagnostic, verbose: bool) -> drawn::Diagnostic<usize> {
        let mut drawing = match diagnostic.severity {
            Severity::Error => drawn::Diagnostic::error(),
            Severity::Warning => drawn::Diagnostic::warning(),
        };
        drawing.code = Some(diagnostic.code.name.to_owned());
        drawing.message = printable(&diagnostic.message).into_owned();
        // A file that could not be read has no text to quote, and the message names it.
        let Location { source, .. } = &diagnostic.location;
        if !(source.text().is_empty() && diagnostic.message.starts_with(&self.paths.show(source.path()))) {
            let caption = diagnostic.caption.as_deref().unwrap_or_default();
            self.label(&mut drawing, drawn::LabelStyle::Primary, &diagnostic.location, caption);
        }
        let atom = super::atom_elsewhere(diagnostic);
        let is_atom = |label: &Label| atom.is_some_and(|atom| label.location == *atom);
        let telling = diagnostic.labels.len() - diagnostic.minor_labels;
        let mut hidden = 0;
        for (index, label) in diagnostic.labels.iter().enumerate() {
            if verbose || index < LABELS.min(telling) || is_atom(label) {
                self.label(&mut drawing, drawn::LabelStyle::Secondary, &label.location, &label.message);
            } else {
                hidden += usize::from(index < telling);
            }
        }
        let is_marked =
            |atom: &Location| diagnostic.location.overlaps(atom) || diagnostic.labels.iter().any(is_atom);
        if let Some(atom) = atom.filter(|&atom| !is_marked(atom) && !atom.text().contains('\n')) {
            self.label(&mut drawing, drawn::LabelStyle::Secondary, atom, "the atom below");
        }
        drawing.notes.extend(block(diagnostic));
        drawing.notes.extend(diagnostic.notes.iter().map(|note| printable_lines(note)));
        if hidden > 0 {
            drawing.notes.push(format!("--verbose shows {} of this conflict", counted(hidden, "more place")));
        }
        drawing
    }

    fn label(
        &mut self,
        drawing: &mut drawn::Diagnostic<usize>,
        style: drawn::LabelStyle,
        location: &'a Location,
        message: &str,
    ) {
        let file = self.file(&location.source);
        let message = printable(message);
        if self.has_long_line(file, location.span.range()).unwrap_or(true) {
            let place = self.paths.place(location);
            let text = clipped(location.text(), 60);
            let note = printable(&format!("at {place}, `{text}`")).into_owned();
            drawing.notes.push(if message.is_empty() { note } else { format!("{note}: {message}") });
        } else {
            drawing.labels.push(drawn::Label::new(style, file, location.span.range()).with_message(message));
        }
    }

    fn has_long_line(&self, file: usize, span: Range<usize>) -> Result<bool, files::Error> {
        use files::Files;
        for line in self.files.line_index(file, span.start)?..=self.files.line_index(file, span.end)? {
            if self.files.line_range(file, line)?.len() > LONGEST_LINE {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn file(&mut self, source: &'a Arc<Source>) -> usize {
        let is_same = |known: &&Arc<Source>| {
            Arc::ptr_eq(known, source) || (known.path() == source.path() && known.text() == source.text())
        };
        self.sources.iter().rposition(is_same).unwrap_or_else(|| {
            self.sources.push(source);
            self.files.add(printable(&self.paths.show(source.path())).into_owned(), defused(source.text()))
        })
    }
}

/// The paper's three lines, as one note.
fn block(diagnostic: &Diagnostic) -> Option<String> {
    let rows = super::constraint(diagnostic)
        .into_iter()
        .map(|(heading, text)| format!("{heading:9} {}", printable(&text)));
    Some(rows.collect::<Vec<_>>().join("\n")).filter(|block| !block.is_empty())
}

/// `text` with a mark of the same length for each character that a terminal would obey, so that spans still fit.
fn defused(text: &str) -> Cow<'_, str> {
    let is_unsafe = |&(offset, character): &(usize, char)| {
        is_command(character) && !matches!(character, '\n' | '\t') && !text[offset..].starts_with("\r\n")
    };
    let mut defused = Cow::Borrowed(text);
    for (offset, character) in text.char_indices().filter(is_unsafe) {
        let length = character.len_utf8();
        defused.to_mut().replace_range(offset..offset + length, ["?", "¿", "\u{FFFD}"][length - 1]);
    }
    defused
}
