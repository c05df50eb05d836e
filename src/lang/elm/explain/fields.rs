//! Records that have the wrong fields: one that is asked for and is not there, and sets of them that do not match.

use super::advice;
use super::change::Change;
use super::claim::{Claim, Sentence};
use super::comparison::{Difference, Pair, Record, Step};
use super::inquiry::{Cut, Draft, Inquiry};
use super::mismatch;
use super::notes::WIDTH;
use super::outline::{Outline, Subject};
use crate::base::spelling;
use crate::base::symbol::Symbol;
use crate::base::wording::{clipped, listed};
use crate::engine::Gap;
use crate::engine::term::{Term, TermId};
use crate::pipeline::Place;
use crate::types::{Kind, TypeId};

/// What is wrong with `label`, in an access, an update or a pattern. `Err` is the term to blame instead, if the record
/// has the field and it is the field's type that does not fit.
pub fn at_label<'a>(inquiry: &mut Inquiry<'a>, label: TermId) -> Result<(Cut<'a>, Draft), Option<TermId>> {
    let outline = inquiry.outline;
    let around = outline.around_label(label).ok_or(None)?;
    let Term::Label(name) = outline.body.terms[label] else { return Err(None) };
    let value = outline.fields(around).find(|&(own, _)| own == label).map_or(around, |(_, value)| value);
    let mut cut = inquiry.cut(Gap::Within(outline.site(label))).ok_or(Some(value))?;
    // A type that is still open can have any field. Then the field is one that would contain its own record.
    if !cut.difference.path.is_empty() || cut.types.variable(cut.types.whole.needed) == Some(Kind::ANY) {
        return Err(Some(value));
    }
    if matches!(outline.body.terms[around], Term::Fields { record: Some(_), .. })
        && let Some(found) = of_update(inquiry, around)
    {
        return Ok(found);
    }
    let owner = match outline.body.terms[around] {
        Term::Fields { record, .. } => record,
        Term::Access { record, .. } => Some(record),
        _ => None,
    };
    let ty = cut.types.whole.needed;
    let subject = owner.map(|owner| outline.subject(owner).value());
    let subject = subject.as_deref().unwrap_or("the value");
    let printed = cut.types.brief(ty, WIDTH, &outline);
    let quoted = outline.quoted(label);
    let place = outline.place(label);
    let Some(record) = cut.types.record(ty) else {
        let text = match cut.types.rigid(ty) {
            Some(_) => {
                format!("{subject} is {printed}, which may be any type, so it need not have a field {quoted}")
            }
            None => format!("{subject} is {printed}, which is not a record, so it has no field {quoted}"),
        };
        let mut draft = Draft::new(place, Sentence::new(text, [Claim::IsNoRecord(ty)]));
        advice::for_field(inquiry, &mut cut, around, name, &mut draft);
        return Ok((cut, draft));
    };
    let text = match record.rest {
        Some(_) => format!("{subject} is {printed}, which does not promise a field {quoted}"),
        None if printed.contains('…') => format!("{subject} has no field {quoted}"),
        None => format!("{printed} has no field {quoted}"),
    };
    let mut draft = Draft::new(place, Sentence::new(text, [Claim::LacksField(ty, name)]));
    let is_listed = printed.starts_with('{') && !printed.contains('…');
    suggest_field(inquiry, &mut cut, label, &record, is_listed, &mut draft);
    Ok((cut, draft))
}

/// An update that is sound by itself, in a place that wants something else. None of its fields is to blame.
pub fn of_update<'a>(inquiry: &mut Inquiry<'a>, update: TermId) -> Option<(Cut<'a>, Draft)> {
    inquiry.cut(Gap::Around(update)).filter(|cut| cut.is_clean && cut.difference.path.is_empty())?;
    mismatch::at(inquiry, update)
}

/// Names the fields of `record` that `label` may have been meant for: first by their types, then by their spelling.
fn suggest_field(
    inquiry: &mut Inquiry<'_>,
    cut: &mut Cut<'_>,
    label: TermId,
    record: &Record,
    is_listed: bool,
    draft: &mut Draft,
) {
    let outline = inquiry.outline;
    let Term::Label(written) = outline.body.terms[label] else { return };
    let Pair { needed: ty, found: asked } = cut.types.whole;
    let wanted = cut.types.record(asked).and_then(|asked| asked.field(written));
    let siblings = outline.around_label(label).into_iter().flat_map(|around| outline.fields(around));
    let taken: Vec<Term> = siblings.map(|(other, _)| outline.body.terms[other]).collect();
    let others = || record.fields.iter().filter(|field| !taken.contains(&Term::Label(field.label)));
    let mut fits = |field: TypeId| wanted.is_some_and(|wanted| cut.types.could_fit([(wanted, field)]));
    let mut fitting: Vec<Symbol> = others().filter(|field| fits(field.ty)).map(|field| field.label).collect();
    let mut all: Vec<Symbol> = others().map(|field| field.label).collect();
    if let Some(meant) = nearest(written, &fitting).or_else(|| nearest(written, &all)) {
        draft.notes.push(Sentence::new(format!("did you mean `{meant}`?"), [Claim::HasField(ty, meant)]));
        draft.fields.push(meant);
        let change = Change::Relabel { label, to: meant };
        // In a pattern the label is also a name, whose uses would have to change with it.
        if !outline.is_pattern(label) && inquiry.is_mended_by(&change) {
            draft.fixes.extend(change.fix(&outline));
        }
        return;
    }
    for labels in [&mut fitting, &mut all] {
        labels.sort_by_cached_key(|label| strsim::osa_distance(written.as_str(), label.as_str()));
    }
    let claims = |labels: &[Symbol]| {
        labels.iter().take(8).map(|&label| Claim::HasField(ty, label)).collect::<Vec<_>>()
    };
    if !fitting.is_empty() && fitting.len() < all.len() {
        let verb = if fitting.len() == 1 { "has" } else { "have" };
        let text = format!("of its fields, {} {verb} a type that would fit here", names(&fitting, 5));
        draft.notes.push(Sentence::new(text, claims(&fitting)));
        draft.fields.extend(fitting.iter().filter(|_| fitting.len() <= 3));
    } else if !is_listed && !all.is_empty() {
        draft.notes.push(Sentence::new(format!("it has {}", the_fields(&all, 8)), claims(&all)));
    }
}

/// The message for `term`, if its type holds a record with fields missing or to spare. `need` words what is needed.
pub fn of_labels(
    inquiry: &mut Inquiry<'_>,
    cut: &mut Cut<'_>,
    term: TermId,
    subject: &Subject,
    place: Place,
    need: impl Fn(&str) -> String,
) -> Option<Draft> {
    let outline = inquiry.outline;
    let records = cut.difference.parts();
    let missing = cut.difference.missing.clone();
    let extra = cut.difference.extra.clone();
    // Two records that have little in common, or a name each, are different things and not one that is misspelt.
    let are_named = cut.types.is_alias(records.needed) && cut.types.is_alias(records.found);
    let are_unrelated =
        !missing.is_empty() && !extra.is_empty() && (are_named || missing.len() + extra.len() > 4);
    if !cut.difference.is_in_labels() || are_unrelated {
        return None;
    }
    let mut opposed = Some(cut.types.whole);
    let headline = match cut.difference.path.iter().filter(|&&step| step == Step::Parameter).count() {
        0 => {
            let lacks = format!("lacks {}", the_fields(&missing, 3));
            let faults = match (missing.len(), extra.len()) {
                (_, 0) => lacks,
                (0, _) => format!("has {}", the_fields(&extra, 3).replacen("the", "the extra", 1)),
                _ => format!("{lacks} and has {} instead", names(&extra, 3)),
            };
            let record = match mismatch::differing_field(cut) {
                Some((names, _, true)) if matches!(cut.difference.path.last(), Some(Step::Field(_))) => {
                    format!("the field `{names}` of {}", subject.value())
                }
                _ if cut.difference.path.is_empty() => subject.value(),
                Some((names, ..)) => format!("a record in the field `{names}` of {}", subject.value()),
                None => format!("a record in {}", subject.value()),
            };
            cut.opposing(cut.types.whole, &outline, |printed| {
                format!("{record} {faults}: {}", need(&printed.needed))
            })
        }
        // What a function is found to take is what it needs of its argument.
        1 if missing.is_empty() => {
            opposed = None;
            let given = cut.types.brief(records.needed, WIDTH, &outline);
            let wanted = the_fields(&extra, 3);
            Sentence::rule(format!(
                "{} needs a record with {wanted}, but is given {given}, which lacks that",
                subject.value()
            ))
        }
        _ => return None,
    };
    let mut draft =
        Draft { opposed, ..Draft::new(place, headline.claiming(claims(records, &missing, &extra))) };
    if missing.len() > 3 || extra.len() > 3 {
        draft.notes.extend(notes(&outline, cut));
    }
    draft.fields = [&missing[..], &extra].concat();
    if !suggest_label(inquiry, cut, term, &mut draft) {
        draft.notes.extend(about_absence(&outline, cut, &mut draft.fields));
    }
    Some(draft)
}

/// If `term` is a record's literal with a field to spare, points at that, and names the one that was probably meant.
fn suggest_label(inquiry: &mut Inquiry<'_>, cut: &Cut<'_>, term: TermId, draft: &mut Draft) -> bool {
    let outline = inquiry.outline;
    let Difference { path, missing, extra, .. } = &cut.difference;
    let is_extra =
        |&label: &TermId| matches!(outline.body.terms[label], Term::Label(name) if extra.contains(&name));
    let is_literal = matches!(outline.body.terms[term], Term::Record(_)) && path.is_empty();
    let Some(label) = outline.fields(term).map(|(label, _)| label).find(is_extra).filter(|_| is_literal)
    else {
        return false;
    };
    draft.place = outline.place(label);
    let near = nearest(Symbol::new(&outline.source(draft.place)), missing);
    if let Some(meant) = near.or(missing.first().copied().filter(|_| missing.len() == 1)) {
        let note = format!("did you mean `{meant}`?");
        if !inquiry.offer(Change::Relabel { label, to: meant }, &note, draft) && near.is_some() {
            draft.notes.push(Sentence::new(note, [Claim::HasField(cut.types.whole.needed, meant)]));
        }
    }
    true
}

/// If just one field is wanted in vain: one that is spelt nearly like it, which is added to `fields`, or else its type.
fn about_absence(outline: &Outline<'_>, cut: &mut Cut<'_>, fields: &mut Vec<Symbol>) -> Option<Sentence> {
    let records = cut.difference.parts();
    let (label, has, lacks) = match (&cut.difference.missing[..], &cut.difference.extra[..]) {
        (&[label], []) => (label, records.needed, records.found),
        ([], &[label]) if cut.difference.path.contains(&Step::Parameter) => {
            (label, records.found, records.needed)
        }
        _ => return None,
    };
    let others: Vec<Symbol> = cut.types.record(lacks)?.fields.iter().map(|field| field.label).collect();
    if let Some(near) = nearest(label, &others) {
        fields.push(near);
        return Some(Sentence::new(format!("it does have `{near}`"), [Claim::HasField(lacks, near)]));
    }
    let ty = cut.types.record(has)?.field(label).filter(|&ty| cut.types.variable(ty).is_none())?;
    let text = format!("the field `{label}` is to be {}", cut.types.brief(ty, WIDTH, outline));
    Some(Sentence::new(text, [Claim::HasField(has, label)]))
}

fn nearest(written: Symbol, labels: &[Symbol]) -> Option<Symbol> {
    spelling::nearest(written.as_str(), labels.iter().map(|label| label.as_str())).map(Symbol::new)
}

/// Which of the two innermost records lacks which fields of the other.
pub fn notes(outline: &Outline<'_>, cut: &mut Cut<'_>) -> Vec<Sentence> {
    let parts = cut.difference.parts();
    let printed = cut.types.contrast(parts, 2 * WIDTH, outline);
    let sides = [
        (parts.found, &printed.found, &cut.difference.missing),
        (parts.needed, &printed.needed, &cut.difference.extra),
    ];
    let note = |(ty, name, labels): (TypeId, &String, &Vec<Symbol>)| {
        let claims = labels.iter().map(|&label| Claim::LacksField(ty, label));
        Sentence::new(format!("{name} lacks {}", the_fields(labels, 12)), claims)
    };
    sides.into_iter().filter(|(.., labels)| !labels.is_empty()).map(note).collect()
}

fn claims(records: Pair, missing: &[Symbol], extra: &[Symbol]) -> Vec<Claim> {
    let one_way = |has, lacks, labels: &[Symbol]| {
        let both = move |&label: &Symbol| [Claim::HasField(has, label), Claim::LacksField(lacks, label)];
        labels.iter().take(3).flat_map(both).collect::<Vec<_>>()
    };
    one_way(records.needed, records.found, missing)
        .into_iter()
        .chain(one_way(records.found, records.needed, extra))
        .collect()
}

fn the_fields(labels: &[Symbol], limit: usize) -> String {
    format!("the field{} {}", if labels.len() == 1 { "" } else { "s" }, names(labels, limit))
}

fn names(labels: &[Symbol], limit: usize) -> String {
    listed(labels.iter().map(|label| format!("`{}`", clipped(label.as_str(), 32))), limit)
}
