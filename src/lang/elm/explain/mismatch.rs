//! The usual message: a term has one type, something needs another, and this is how they differ.

use super::call::Notation;
use super::claim::{Claim, Sentence};
use super::comparison::{Pair, Step};
use super::demand::{self, Demand, Source};
use super::inquiry::{Cut, Draft, Inquiry};
use super::outline::{Outline, Subject};
use super::sketch::Printed;
use super::{advice, fields, notes, steps};
use crate::base::wording::{SHORT_HEADLINE, counted, ordinal};
use crate::engine::Gap;
use crate::engine::term::{Term, TermId};
use crate::pipeline::Place;
use crate::rules::schema::Reason;

/// The characters that the two types of a caption get, of which only one is shown.
const CAPTION_WIDTH: usize = 120;

/// `None` if the conflict does not show between `term` and its context.
pub fn at<'a>(inquiry: &mut Inquiry<'a>, term: TermId) -> Option<(Cut<'a>, Draft)> {
    let mut cut = inquiry.cut(Gap::Around(term))?;
    let outline = inquiry.outline;
    if outline.is_pattern(term) {
        let mut draft = of_pattern(&outline, &mut cut, term);
        notes::add(&outline, &mut cut, &mut draft);
        return Some((cut, draft));
    }
    let demand = demand::on(inquiry, term);
    let mut draft = match &demand.source {
        Source::Arguments(call, index, _) if call.notation == Notation::Infix => {
            if let Some(found) = steps::of_composition(inquiry, call) {
                return Some(found);
            }
            // Each of `[ "a" ] == [ True ]` is sound by itself, so neither item is to blame.
            if takes_two_alike(inquiry, call.callee)
                && let Some(found) = of_operand(inquiry, call.callee, demand.on, *index)
            {
                return Some(found);
            }
            plain(inquiry, &mut cut, term, &demand)
        }
        Source::Callee(call, index)
            if outline.is_plumbing(call.callee) && demand.is_direct && cut.difference.path.is_empty() =>
        {
            let draft = steps::of_non_function(&outline, &mut cut, call, *index);
            return Some((cut, draft));
        }
        _ => plain(inquiry, &mut cut, term, &demand),
    };
    advice::add(inquiry, &mut cut, term, &demand.source, &mut draft);
    if let Some(pair) = draft.opposed.filter(|_| differing_field(&cut).is_none()) {
        cut.narrow(pair);
    }
    notes::add(&outline, &mut cut, &mut draft);
    Some((cut, draft))
}

fn plain(inquiry: &mut Inquiry<'_>, cut: &mut Cut<'_>, term: TermId, demand: &Demand) -> Draft {
    let outline = inquiry.outline;
    let whole = cut.types.whole;
    let (subject, place, caption) = subject(&outline, term);
    let field = field_of(inquiry, cut.gap, term);
    let need = |needed: &str| match &field {
        Some(field) => format!("{field} must be {needed}"),
        None => demand.clause(needed, &outline),
    };
    let mut draft = if let Some(draft) = fields::of_labels(inquiry, cut, term, &subject, place, need) {
        draft
    } else if let Some((names, pair, is_own)) = differing_field(cut) {
        let value = subject.value();
        let who = demand.who(&outline);
        let within = if is_own { "of" } else { "in" };
        let headline = cut.opposing(pair, &outline, |printed| {
            format!(
                "the field `{names}` {within} {value} is {}, but {who} needs {} there",
                printed.found, printed.needed
            )
        });
        Draft { opposed: Some(pair), ..Draft::new(place, headline) }
    } else if let Some((headline, pair)) = of_function(&outline, cut, &subject, demand) {
        Draft { opposed: Some(pair), ..Draft::new(place, headline) }
    } else {
        let mut opposing = |need: &dyn Fn(&str) -> String| {
            cut.opposing(whole, &outline, |printed| {
                format!("{}, but {}", need(&printed.needed), subject.is(&printed.found))
            })
        };
        let mut headline = opposing(&need);
        if headline.text.chars().count() > SHORT_HEADLINE && field.is_none() {
            headline = opposing(&|needed| demand.short_clause(needed, &outline));
        }
        Draft { opposed: Some(whole), ..Draft::new(place, headline) }
    };
    if draft.place == place {
        draft.caption =
            Some(format!("{caption} {}", cut.types.contrast(whole, CAPTION_WIDTH, &outline).found));
    }
    draft
}

/// A function that is handed to another. Only the parameter or the result that does not fit is named.
fn of_function(
    outline: &Outline<'_>,
    cut: &mut Cut<'_>,
    subject: &Subject,
    demand: &Demand,
) -> Option<(Sentence, Pair)> {
    let is_handed = !demand.is_direct || matches!(demand.source, Source::Callee(..) | Source::Arguments(..));
    let results = demand.path.iter().take_while(|&&step| step == Step::Result).count();
    let is_parameter = demand.path.get(results) == Some(&Step::Parameter);
    let path = Some(&demand.path[..results + usize::from(is_parameter)])
        .filter(|path| is_handed && !path.is_empty())?;
    let whole = cut.types.whole;
    let mut part = |ty| path.iter().try_fold(ty, |ty, &step| cut.types.part(ty, step));
    let pair = Some(Pair { needed: part(whole.needed)?, found: part(whole.found)? })
        .filter(|&pair| !cut.types.fits(pair))?;
    let function = subject.function();
    if is_parameter {
        let given = Pair { needed: pair.found, found: pair.needed };
        let which = if cut.types.arity(whole.found) > 1 {
            format!(" as its {} argument", ordinal(results))
        } else {
            String::new()
        };
        let word = |printed: &Printed| {
            format!("{function} takes {}{which}, but is given {} here", printed.needed, printed.found)
        };
        return Some((cut.opposing(given, outline, word), given));
    }
    let is_partial = cut.types.arity(pair.found) + cut.types.arity(pair.needed) > 0;
    let when = if is_partial { format!("given {}, ", counted(results, "argument")) } else { String::new() };
    let word = |printed: &Printed| {
        format!(
            "{when}{function} gives {}, but {}",
            printed.found,
            demand.short_clause(&printed.needed, outline)
        )
    };
    Some((cut.opposing(pair, outline, word), pair))
}

/// What to call `term`, where to point, and the words before its type there. What is piped is blamed at the step.
fn subject(outline: &Outline<'_>, term: TermId) -> (Subject, Place, &'static str) {
    if let Some(call) = outline.call_around(term).filter(|call| call.notation == Notation::Forwards)
        && call.carried() == Some(term)
    {
        let subject = Subject::new("what is piped in");
        return (subject, outline.caret(call.step), "this step is given");
    }
    let place = outline.caret(term);
    (outline.subject(term), place, if place == outline.place(term) { "this is" } else { "this gives" })
}

/// "the field `page` of Model", if `term` is the value of a field.
fn field_of(inquiry: &mut Inquiry<'_>, gap: Gap, term: TermId) -> Option<String> {
    let outline = inquiry.outline;
    let Reason::Field { label } = outline.reason(term)? else { return None };
    inquiry.probe.complete(gap);
    let mut record = inquiry.types_at(Gap::Around(outline.around_label(label)?))?;
    let ty = record.whole.needed;
    let name = Some(record.brief(ty, 24, &outline)).filter(|name| record.is_alias(ty) && !name.contains('…'));
    Some(format!(
        "the field {}{}",
        outline.quoted(label),
        name.map_or(String::new(), |name| format!(" of {name}"))
    ))
}

/// The innermost field on the way to the difference, as `corner.row`, with its two types, and whether the type that
/// was compared is itself the record.
pub fn differing_field(cut: &Cut<'_>) -> Option<(String, Pair, bool)> {
    let path = &cut.difference.path;
    let label = |step: &Step| if let Step::Field(label) = step { Some(label.as_str()) } else { None };
    let end = path.iter().rposition(|step| label(step).is_some())? + 1;
    let mut names: Vec<&str> = path[..end].iter().rev().map_while(label).take(3).collect();
    names.reverse();
    Some((names.join("."), cut.difference.trail[end], names.len() == end))
}

fn of_pattern(outline: &Outline<'_>, cut: &mut Cut<'_>, term: TermId) -> Draft {
    let subject = match outline.reason(term) {
        Some(Reason::Pattern { of }) => match outline.body.terms[of] {
            Term::Case { subject, .. } => {
                Some(outline.subject(subject)).filter(|subject| subject.noun.starts_with('`'))
            }
            _ => None,
        },
        _ => None,
    };
    let subject = subject.unwrap_or_else(|| Subject::new("the value"));
    let whole = cut.types.whole;
    let headline = cut.opposing(whole, outline, |printed| {
        format!("this pattern matches {}, but {}", printed.found, subject.is(&printed.needed))
    });
    Draft { opposed: Some(whole), ..Draft::new(outline.place(term), headline) }
}

/// Whether the type of `operator` starts `a -> a`.
fn takes_two_alike(inquiry: &mut Inquiry<'_>, operator: TermId) -> bool {
    let Some(mut types) = inquiry.types_at(Gap::Within(inquiry.outline.site(operator))) else { return false };
    matches!(types.signature(types.whole.found, 2).0[..], [left, right] if left == right)
}

/// The two sides of an operator that takes two alike. `operand` is the one at `index`.
fn of_operand<'a>(
    inquiry: &mut Inquiry<'a>,
    operator: TermId,
    operand: TermId,
    index: usize,
) -> Option<(Cut<'a>, Draft)> {
    let outline = inquiry.outline;
    let mut cut = inquiry.cut(Gap::Around(operand))?;
    let whole = cut.types.whole;
    let headline = cut.opposing(whole, &outline, |printed| {
        let mut sides = [&printed.needed, &printed.needed];
        sides[index] = &printed.found;
        let [left, right] = sides;
        format!(
            "the two sides of {} must agree, but the left is {left} and the right is {right}",
            outline.quoted(operator)
        )
    });
    let mut draft = Draft { opposed: Some(whole), ..Draft::new(outline.caret(operand), headline) };
    advice::add(inquiry, &mut cut, operand, &Source::Unknown, &mut draft);
    notes::add(&outline, &mut cut, &mut draft);
    Some((cut, draft))
}

/// A definition with more parameters than its annotation allows. `function` is its parameters with its body.
pub fn of_parameters<'a>(inquiry: &mut Inquiry<'a>, function: TermId) -> Option<(Cut<'a>, Draft)> {
    let outline = inquiry.outline;
    let Term::Lambda { parameters, .. } = outline.body.terms[function] else { return None };
    let Reason::Value { pattern } = outline.reason(function)? else { return None };
    let Term::Annotated { name, .. } = outline.body.terms[pattern] else { return None };
    let mut cut = inquiry.cut(Gap::Around(function))?;
    let declared = cut.types.whole.needed;
    let allowed = cut.types.arity(declared);
    let extra = *outline.body.children(parameters).get(allowed)?;
    let text = format!(
        "{} has {}, but its annotation allows {}",
        outline.quoted(name),
        counted(parameters.len as usize, "parameter"),
        if allowed == 0 { "none".to_owned() } else { format!("only {allowed}") },
    );
    let mut draft = Draft::new(outline.place(extra), Sentence::new(text, [Claim::Takes(declared, allowed)]));
    draft.notes.push(Sentence::rule("an annotation has one `->` for each parameter"));
    Some((cut, draft))
}
