//! A syntax error, and how it becomes a diagnostic.

use std::sync::Arc;

use super::ast::{Item, Module};
use crate::base::diagnostic::{Code, Diagnostic, Fix, codes};
use crate::base::encoding::{Encoding, require_utf8};
use crate::base::source::{Source, Span};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    /// `syntax` or `limit`.
    pub code: Code,
    pub span: Span,
    pub message: String,
    /// The heading that the Elm compiler gives this mistake.
    pub title: &'static str,
    /// Another place that matters, such as the start of what could not be finished, and what to write under it.
    pub label: Option<(Span, &'static str)>,
    pub notes: Vec<String>,
    /// An edit after which the declaration parses.
    pub fix: Option<Edit>,
    /// Whether the text was meant as an import.
    pub is_import: bool,
}

/// `text` in place of what is at `span`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub span: Span,
    pub text: String,
    /// The line that results, if it is just one.
    line: Option<String>,
}

impl Edit {
    /// The one edit that turns `old` into `new`. It cuts no word in two.
    pub fn between(old: &str, new: &str) -> Edit {
        fn common(left: impl Iterator<Item = char>, right: impl Iterator<Item = char>) -> usize {
            left.zip(right).take_while(|(left, right)| left == right).map(|(same, _)| same.len_utf8()).sum()
        }
        let prefix = old[..common(old.chars(), new.chars())].trim_end_matches(char::is_alphanumeric).len();
        let suffix = common(old[prefix..].chars().rev(), new[prefix..].chars().rev());
        let suffix = old[old.len() - suffix..].trim_start_matches(char::is_alphanumeric).len();
        let text = &new[prefix..new.len() - suffix];
        let line_start = new[..prefix].rfind('\n').map_or(0, |at| at + 1);
        let line = new[line_start..].lines().next().unwrap_or_default().trim();
        let is_reindented = text.trim() == old[prefix..old.len() - suffix].trim();
        let is_telling = !text.contains('\n') && !is_reindented && (1..=80).contains(&line.chars().count());
        let line = is_telling.then(|| line.to_owned());
        Edit { span: Span::new(prefix, old.len() - suffix), text: text.to_owned(), line }
    }

    pub fn after(self, origin: u32) -> Edit {
        Edit { span: self.span.after(origin), ..self }
    }

    /// Adds itself to the fixes of `diagnostic`, and shows its result in a note.
    pub fn offer<P>(&self, diagnostic: &mut Diagnostic<P>, location: P) {
        let title = match &self.line {
            Some(line) => {
                diagnostic.notes.push(format!("write `{line}`"));
                format!("Write `{line}`")
            }
            None => "Mend the syntax".to_owned(),
        };
        diagnostic.fixes.push(Fix { title, location, text: self.text.clone() });
    }
}

impl SyntaxError {
    pub(super) fn new(span: Span, title: &'static str, message: impl Into<String>) -> SyntaxError {
        SyntaxError {
            code: codes::SYNTAX,
            span,
            message: message.into(),
            title,
            label: None,
            notes: Vec::new(),
            fix: None,
            is_import: false,
        }
    }

    /// Counts its places from the start of the file instead of from `origin`.
    pub(super) fn after(self, origin: u32) -> SyntaxError {
        let label = self.label.map(|(span, words)| (span.after(origin), words));
        let fix = self.fix.map(|edit| edit.after(origin));
        SyntaxError { span: self.span.after(origin), label, fix, ..self }
    }

    fn diagnostic(&self, source: &Arc<Source>, origin: u32) -> Diagnostic {
        let at = |span: Span| source.at(span.after(origin));
        let mut diagnostic = Diagnostic::error(self.code, at(self.span), &self.message).titled(self.title);
        diagnostic.notes.clone_from(&self.notes);
        if let Some(edit) = &self.fix {
            edit.offer(&mut diagnostic, at(edit.span));
        }
        match self.label {
            Some((span, message)) => diagnostic.with_label(at(span), message),
            None => diagnostic,
        }
    }
}

impl Item {
    /// The syntax error of this declaration, if it has one. `Diagnostic::module` is left to the caller.
    pub fn diagnostic(&self, source: &Arc<Source>) -> Option<Diagnostic> {
        let mut diagnostic = self.declaration.error.as_ref()?.diagnostic(source, self.origin);
        diagnostic.definition = self.declaration.name.map(|name| name.symbol.to_string());
        Some(diagnostic)
    }
}

impl Module {
    /// The syntax errors that belong to no declaration, the way in which the file was saved among them.
    pub fn header_diagnostics(&self, source: &Arc<Source>) -> impl Iterator<Item = Diagnostic> {
        let errors = self.header.errors.iter().chain(&self.error);
        misencoded(source).into_iter().chain(errors.map(move |error| error.diagnostic(source, 0)))
    }

    /// Every syntax error.
    #[cfg(test)]
    pub fn diagnostics(&self, source: &Arc<Source>) -> impl Iterator<Item = Diagnostic> {
        self.header_diagnostics(source)
            .chain(self.items.iter().filter_map(move |item| item.diagnostic(source)))
    }
}

fn misencoded(source: &Arc<Source>) -> Option<Diagnostic> {
    let title = match source.encoding() {
        Encoding::Latin1 { .. } => "UNEXPECTED ENCODING",
        Encoding::CarriageReturns => "SYNTAX PROBLEM",
        _ => "WEIRD DECLARATION",
    };
    Some(Diagnostic { title: Some(title), ..require_utf8(source, "Elm")? })
}
