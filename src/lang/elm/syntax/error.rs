//! A syntax error, and how it becomes a diagnostic.

use std::sync::Arc;

use super::ast::{Item, Module};
use crate::base::diagnostic::{Code, Diagnostic, codes};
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
    /// The start of the construct that could not be finished, and what to write under it.
    pub opening: Option<(Span, &'static str)>,
}

impl SyntaxError {
    pub(super) fn new(span: Span, title: &'static str, message: impl Into<String>) -> SyntaxError {
        SyntaxError { code: codes::SYNTAX, span, message: message.into(), title, opening: None }
    }

    /// Counts its places from the start of the file instead of from `origin`.
    pub(super) fn after(self, origin: u32) -> SyntaxError {
        let opening = self.opening.map(|(span, words)| (span.after(origin), words));
        SyntaxError { span: self.span.after(origin), opening, ..self }
    }

    fn diagnostic(&self, source: &Arc<Source>, origin: u32) -> Diagnostic {
        let mut diagnostic = Diagnostic::error(self.code, source.at(self.span.after(origin)), &self.message);
        diagnostic.title = Some(self.title);
        match self.opening {
            Some((span, message)) => diagnostic.with_label(source.at(span.after(origin)), message),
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
