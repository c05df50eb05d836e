//! One line for each type and each diagnostic, as editors and `grep` expect.

use super::Report;
use super::page::{Page, Style};
use super::text::Paths;
use super::why::marks;
use crate::base::diagnostic::Diagnostic;
use crate::base::step::Edit;

pub fn report(page: &mut Page, report: &Report) {
    for definition in report.definitions.iter().flatten() {
        page.plain(definition.name.to_string()).plain(" : ").plain(&definition.type_text).end();
    }
    for (one, causes) in report.marked() {
        diagnostic(page, report.paths(), one, causes);
    }
}

/// `causes` are the edits behind it, if it is new.
pub fn diagnostic(page: &mut Page, paths: Paths, diagnostic: &Diagnostic, causes: Option<&[Edit]>) {
    page.plain(paths.place(&diagnostic.location)).plain(": ");
    page.styled(Style::Bad, format!("{}[{}]", diagnostic.severity.name(), diagnostic.code.name));
    page.plain(" ").plain(&diagnostic.message);
    if let Some(edits) = causes {
        page.plain(format!(" ({})", marks::summary(edits)));
    }
    page.end();
}
