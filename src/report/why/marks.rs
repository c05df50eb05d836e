//! Marks on the errors that a change brought: that each is new, and at which edits to look.

use super::{difference, verb};
use crate::base::diagnostic::Label;
use crate::base::step::{Edit, Step};
use crate::base::wording::listed;
use crate::report::Report;
use crate::session::blame::NewError;

/// For each diagnostic of `report`, the edits behind it if it is new.
pub fn causes(report: &Report, step: &Step, new_errors: &[NewError]) -> Vec<Option<Vec<Edit>>> {
    let mut causes = vec![None; report.diagnostics.len()];
    for NewError { diagnostic, edits } in new_errors {
        causes[*diagnostic] = Some(edits.iter().map(|&edit| step.edits[edit].clone()).collect());
    }
    causes
}

/// Records in `report` which diagnostics are new, and labels each with its edits.
pub fn mark(report: &mut Report, step: &Step, new_errors: &[NewError]) {
    let causes = causes(report, step, new_errors);
    for (diagnostic, edits) in report.diagnostics.iter_mut().zip(&causes) {
        diagnostic.labels.splice(..0, edits.iter().flatten().filter_map(pointer));
    }
    report.causes = Some(causes);
}

/// A label on the words that `edit` changed, unless it removed them all.
pub fn pointer(edit: &Edit) -> Option<Label> {
    let what = if edit.before.is_some() { "this edit to" } else { "adding" };
    let message = format!("caused by {what} `{}`", edit.definition);
    Some(Label { location: difference::first_words(edit)?, message })
}

/// "new since `f` was edited and `g` was removed".
pub fn summary(edits: &[Edit]) -> String {
    let mut clauses: Vec<String> =
        edits.iter().map(|edit| format!("`{}` was {}", edit.definition, verb(edit))).collect();
    clauses.dedup();
    if clauses.is_empty() { "new".to_owned() } else { format!("new since {}", listed(clauses, 4)) }
}
