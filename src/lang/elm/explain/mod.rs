//! Turns a conflict into an error that a person can act on, and that says only what is true.
//!
//! The constraint that fails is only the last of its conflict to be met, and in Elm that is nearly always a function's
//! name. So the rules choose a culprit, the conflict is cut there, and the message is about the two types that meet at
//! the cut. Each sentence carries its claims, which [`deliver`] checks. Every other part becomes a label.

mod advice;
mod arguments;
mod call;
mod change;
mod claim;
mod comparison;
mod demand;
mod fields;
mod inquiry;
mod labels;
mod library;
mod mismatch;
mod notes;
mod outline;
mod sketch;
mod steps;
mod suspects;
mod written;

pub use suspects::suspects;

use self::comparison::{Comparison, Direction, Step};
use self::inquiry::{Cut, Draft, Inquiry};
use self::outline::Outline;
use super::Checked;
use crate::base::diagnostic::Diagnostic;
use crate::base::wording::counted;
use crate::engine::term::{Term, TermId};
use crate::engine::{Contribution, Failure, Site};
use crate::pipeline::{Place, Verdict, conflict};
use crate::rules::schema::Reason;
use crate::types::Clash;

/// The characters that the two types of the paper's block get together, and those in a message that follows it.
const BLOCK_WIDTH: usize = 140;
const HEADLINE_WIDTH: usize = 76;

pub fn conflict(checked: Checked<'_>, failure: &Failure, verdict: Option<Verdict>) -> Diagnostic<Place> {
    let Some(outline) = Outline::new(checked, failure.site.def) else {
        return unmet_demand(checked, failure);
    };
    let mut inquiry =
        verdict.filter(|_| failure.is_affordable()).map(|verdict| (Inquiry::new(outline, failure), verdict));
    let reading = inquiry.as_mut().and_then(|(inquiry, verdict)| {
        // The failed constraint always shows the conflict, even if no other part does.
        read(inquiry, verdict.culprit.term).or_else(|| read(inquiry, failure.site.term))
    });
    let error = if reading.is_some() {
        conflict::head(checked, failure)
    } else {
        conflict::diagnostic(checked, failure)
    };
    let mut error = shortened(error, &outline, failure).titled(title(&outline, failure, verdict));
    if let Some(((mut inquiry, verdict), (mut cut, mut draft))) = inquiry.zip(reading) {
        let fields = std::mem::take(&mut draft.fields);
        if draft.opposed.is_some() && cut.is_circular() {
            draft.headline.text.insert_str(0, "a type would contain itself: ");
        }
        deliver(draft, &mut cut, &outline, &mut error);
        labels::add(&mut inquiry, cut.gap, verdict, &fields, &mut error);
        if verdict.excused > 0
            && verdict.cause != verdict.culprit
            && matches!(outline.body.terms[verdict.culprit.term], Term::Local(_))
        {
            let more = counted(verdict.excused, "more error");
            error.notes.push(format!("the same cause leads to {more} in this definition"));
        }
    }
    error
}

/// The message that has `culprit` for its starting point.
fn read<'a>(inquiry: &mut Inquiry<'a>, culprit: TermId) -> Option<(Cut<'a>, Draft)> {
    let outline = inquiry.outline;
    if let Some(found) = steps::of_filling(inquiry, culprit) {
        return Some(found);
    }
    let label = match outline.reason(culprit)? {
        Reason::Label { .. } => Some(culprit),
        Reason::Accessed { label } => Some(label),
        Reason::Updated { update } => {
            return fields::of_update(inquiry, update).or_else(|| mismatch::at(inquiry, culprit));
        }
        _ => None,
    };
    let term = match label.map(|label| fields::at_label(inquiry, label)) {
        Some(Ok(found)) => return Some(found),
        Some(Err(instead)) => instead?,
        None => culprit,
    };
    let is_pipe =
        |call: &call::Call| call.callee != term && !call.arguments.contains(&term) && call.step != term;
    match outline.call_around(term).filter(|call| call.callee == term || is_pipe(call)) {
        Some(call) => arguments::of_call(inquiry, &call),
        None => mismatch::of_parameters(inquiry, term).or_else(|| mismatch::at(inquiry, term)),
    }
}

/// Puts into `error` the sentences of `draft` that are true. Without its headline, the paper's stands.
fn deliver(draft: Draft, cut: &mut Cut<'_>, outline: &Outline<'_>, error: &mut Diagnostic<Place>) {
    if draft.headline.is_true(&mut cut.types) {
        let printed = draft.opposed.map(|pair| cut.types.print(pair, outline));
        (error.found, error.needed) = printed.map(|printed| (printed.found, printed.needed)).unzip();
        error.message = draft.headline.text;
        error.location = draft.place;
        error.caption = draft.caption;
        error.labels = draft.labels;
        error.fixes = draft.fixes;
        for note in draft.notes {
            if note.is_true(&mut cut.types) {
                error.notes.push(note.text)
            } else {
                error.withheld.push(note.text)
            }
        }
    } else {
        error.withheld.push(draft.headline.text);
    }
    debug_assert!(error.withheld.is_empty(), "a message made a false claim: {:?}", error.withheld);
}

/// The paper's form of the error, with what its two types agree on left out.
fn shortened(mut error: Diagnostic<Place>, outline: &Outline<'_>, failure: &Failure) -> Diagnostic<Place> {
    let mut types = Comparison::new(&failure.sides, outline.checked.context.aliases);
    let Some(head) = error.head.as_mut().filter(|_| failure.clash == Clash::Mismatch) else { return error };
    let full = types.print(types.whole, outline);
    let block = types.shorten(full.clone(), types.whole, BLOCK_WIDTH, outline);
    head.expected = block.needed;
    head.inferred = block.found;
    let short = types.shorten(full.clone(), types.whole, HEADLINE_WIDTH, outline);
    error.message = conflict::mismatch(outline.checked, failure.site, &short.found, &short.needed);
    Diagnostic { expected: Some(full.needed), inferred: Some(full.found), ..error }.opposing_sides()
}

/// The heading under which the compiler files this failure.
fn title(outline: &Outline<'_>, failure: &Failure, verdict: Option<Verdict>) -> &'static str {
    let term = |site: Site| (site.def == outline.def).then(|| outline.body.terms[site.term]);
    match &failure.conflict[..] {
        _ if failure.clash == Clash::Infinite => "INFINITE TYPE",
        _ if verdict.is_none() => "TYPE MISMATCH",
        [first, second]
            if matches!(
                (term(first.site), term(second.site)),
                (Some(Term::Annotated { .. }), Some(Term::Lambda { .. }))
            ) =>
        {
            "BAD TYPE ANNOTATION"
        }
        parts
            if parts
                .iter()
                .any(|part| part.site.def == outline.def && has_too_many_arguments(outline, part)) =>
        {
            "TOO MANY ARGS"
        }
        _ => "TYPE MISMATCH",
    }
}

/// Whether `part` is a function that is given more arguments than its type has parameters.
fn has_too_many_arguments(outline: &Outline<'_>, part: &Contribution) -> bool {
    let access = outline
        .around_label(part.site.term)
        .filter(|&of| matches!(outline.body.terms[of], Term::Access { .. }));
    let Some(Reason::Function { call }) = outline.reason(access.unwrap_or(part.site.term)) else {
        return false;
    };
    let Term::Apply { arguments, .. } = outline.body.terms[call] else { return false };
    suspects::path(outline, part, Direction::Forwards).is_some_and(|path| {
        let Some(path) = path.get(usize::from(access.is_some())..) else { return false };
        path.len() < arguments.len as usize && path.iter().all(|&step| step == Step::Result)
    })
}

/// The header of an effect module demands types of some functions. It is the function that has to change.
fn unmet_demand(checked: Checked<'_>, failure: &Failure) -> Diagnostic<Place> {
    let error = conflict::head(checked, failure).titled("TYPE MISMATCH");
    let Some(function) = checked.program().used_at(failure.site) else {
        return error;
    };
    let name = checked.name(function).name;
    let [needed, has] = [&error.expected, &error.inferred].map(|side| side.as_deref().unwrap_or_default());
    let message = format!("an effect module needs `{name}` to be {needed}, but it is {has}");
    let location = checked.context.name_place(checked.context.owner(function.def));
    let atom = Some(name.clone());
    Diagnostic { message, location, atom, head: None, ..error.within(name) }
}
