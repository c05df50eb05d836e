//! The answer to `why`: the way from an edit to its effects, as a story, as a list and as a picture.

pub(super) mod difference;
pub mod dot;
pub mod figure;
pub mod focus;
mod inquiry;
pub mod marks;
pub(super) mod plot;
pub mod spot;
pub mod story;
pub mod svg;
#[cfg(test)]
pub mod tests;

use super::Report;
use super::page::Page;
use crate::base::step::{Edit, Step};

/// One line for each edit, each change of type, each obsolete constraint and each stop.
pub fn short(page: &mut Page, report: &Report, step: &Step) {
    let paths = report.paths();
    for edit in &step.edits {
        if let Some(location) = edit.after.as_ref().or(edit.before.as_ref()) {
            page.plain(format!("{}: {} {}", paths.place(location), verb(edit), edit.definition)).end();
        }
    }
    for retyped in &step.retyped {
        if let (Some(before), Some(after)) = (&retyped.before, &retyped.after) {
            page.plain(format!("retyped {}: was {before}, is {after}", retyped.definition)).end();
        }
    }
    for obsolete in &step.obsolete {
        page.plain(format!("{}: obsolete[{}] ", paths.place(&obsolete.location), obsolete.rule));
        page.plain(format!("`{}` in {}: ", obsolete.atom, obsolete.definition));
        page.plain(format!("{}; {}", obsolete.reason, obsolete.outcome.name())).end();
    }
    for stop in &step.stops {
        page.plain(format!("stopped at {}: still {}", stop.definition, stop.type_text)).end();
    }
    for note in &step.notes {
        page.plain("note: ").plain(note).end();
    }
}

fn verb(edit: &Edit) -> &'static str {
    match (&edit.before, &edit.after) {
        (None, _) => "added",
        (_, None) => "removed",
        _ if edit.is_package => "changed",
        _ => "edited",
    }
}
