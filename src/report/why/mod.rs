//! The answer to `why`: the way from an edit to its effects.

use super::Report;
use super::json::outcome_name;
use super::page::Page;
use super::text::qualified;
use crate::base::step::Step;

/// One line for each edit, each change of type and each obsolete constraint.
pub fn short(page: &mut Page, report: &Report, step: &Step) {
    let paths = report.paths();
    for edit in &step.edits {
        if let Some(location) = edit.after.as_ref().or(edit.before.as_ref()) {
            page.plain(format!("{}: edited {}", paths.place(location), qualified(&edit.definition))).end();
        }
    }
    for retyped in &step.retyped {
        let [before, after] =
            [&retyped.before, &retyped.after].map(|text| text.as_deref().unwrap_or("undefined"));
        page.plain(format!("retyped {}: was {before}, is {after}", qualified(&retyped.definition))).end();
    }
    for obsolete in &step.obsolete {
        page.plain(format!("{}: obsolete[{}] ", paths.place(&obsolete.location), obsolete.rule));
        page.plain(format!("`{}` in {}: ", obsolete.atom, qualified(&obsolete.definition)));
        page.plain(format!("{}; {}", obsolete.reason, outcome_name(obsolete.outcome))).end();
    }
}
