//! One line for each type and each diagnostic, as editors and `grep` expect.

use super::page::{Page, Style};
use super::text::qualified;
use super::{Report, severity_name};

pub fn report(page: &mut Page, report: &Report) {
    for definition in report.definitions.iter().flatten() {
        page.plain(qualified(&definition.name)).plain(" : ").plain(&definition.type_text).end();
    }
    for diagnostic in &report.diagnostics {
        page.plain(report.paths().place(&diagnostic.location)).plain(": ");
        page.styled(Style::Bad, format!("{}[{}]", severity_name(diagnostic.severity), diagnostic.code.name));
        page.plain(" ").plain(&diagnostic.message).end();
    }
}
