//! What Elm knows about each part of a conflict that bears on blame. `rules/blame.rs` does the choosing.

use rustc_hash::FxHashSet;

use super::call::Notation;
use super::comparison::{Comparison, Direction, Step};
use super::outline::Outline;
use super::steps;
use crate::base::id::{Id, Run, Table};
use crate::engine::term::{Term, TermId};
use crate::engine::{Contribution, Failure};
use crate::lang::elm::Checked;
use crate::pipeline::Suspect;
use crate::rules::schema::Reason;
use crate::types::Clash;

/// Roles in the order in which they are suspected. A mistake is most often the smallest and most particular thing.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    Literal,
    Label,
    Value,
    Callee,
    Shape,
    /// A function that only hands on a type that comes from elsewhere, or the constructor of a record.
    Link,
    Pattern,
    Plumbing,
    Lambda,
    Annotation,
}

/// The parts of a mismatch, or of an infinite type, that are in the definition that failed.
pub fn suspects(checked: Checked<'_>, failure: &Failure) -> Vec<Suspect> {
    let outline = Outline::new(checked, failure.site.def)
        .filter(|_| matches!(failure.clash, Clash::Mismatch | Clash::Infinite));
    let Some(outline) = outline else { return Vec::new() };
    let parts = || failure.conflict.iter().filter(|part| part.site.def == failure.site.def);
    let upstream = if failure.is_affordable() { upstream(&outline, parts()) } else { FxHashSet::default() };
    let suspect = |part: &Contribution| Suspect {
        site: part.site,
        suspicion: role(&outline, part) as u8,
        passes_on: only_passes_on(&outline, part),
        is_upstream: !upstream.is_empty()
            && outline.outwards(part.site.term).any(|term| upstream.contains(&term)),
    };
    parts().map(suspect).collect()
}

fn role(outline: &Outline<'_>, part: &Contribution) -> Role {
    let term = part.site.term;
    let is_callee = matches!(outline.reason(term), Some(Reason::Function { .. }));
    let is_applied = || {
        outline.call_around(term).is_some_and(|call| call.callee == term && call.notation != Notation::Infix)
    };
    let is_in_parameter =
        || path(outline, part, Direction::Forwards).is_some_and(|path| path.contains(&Step::Parameter));
    match outline.body.terms[term] {
        Term::Annotated { .. } => Role::Annotation,
        Term::Lambda { .. } => Role::Lambda,
        Term::Primitive(_) if !is_callee => Role::Literal,
        Term::Tuple(Run { len: 0, .. }) | Term::List(Run { len: 0, .. }) => Role::Literal,
        Term::Label(_) | Term::Accessor(_) => Role::Label,
        _ if outline.is_pattern(term) => Role::Pattern,
        _ if is_callee && outline.is_plumbing(term) => Role::Plumbing,
        _ if is_applied() && only_links(outline, part) => Role::Link,
        _ if !is_callee && !steps::labels(outline, term).is_empty() && is_in_parameter() => Role::Link,
        found if found.is_atom() && is_callee => Role::Callee,
        found if found.is_atom() => Role::Value,
        _ => Role::Shape,
    }
}

/// The way to where the two sides of `part` differ.
pub fn path(outline: &Outline<'_>, part: &Contribution, direction: Direction) -> Option<Vec<Step>> {
    Some(Comparison::new(&part.sides, outline.checked.context.aliases).difference(direction)?.path)
}

/// Whether the type of `part` only ties two places together. Then it is at odds with whichever is looked at second.
pub fn only_links(outline: &Outline<'_>, part: &Contribution) -> bool {
    path(outline, part, Direction::Forwards) != path(outline, part, Direction::Backwards)
}

/// Whether `part` is a lambda, list, tuple, record or updated field of the right shape, so the conflict lies inside it.
pub fn only_passes_on(outline: &Outline<'_>, part: &Contribution) -> bool {
    let term = part.site.term;
    // Within a local definition, leaving the part out can leave nothing to differ.
    let is_inside = |is_own: &dyn Fn(&[Step]) -> bool| {
        path(outline, part, Direction::Forwards).is_none_or(|path| !is_own(&path))
    };
    match outline.body.terms[term] {
        Term::Lambda { parameters, .. } => {
            is_inside(&|path| !path.contains(&Step::Parameter) && path.len() < parameters.len as usize)
        }
        Term::List(Run { len: 1.., .. }) | Term::Tuple(Run { len: 1.., .. }) => {
            is_inside(&<[Step]>::is_empty)
        }
        Term::Record(_) => path(outline, part, Direction::Forwards).is_some_and(|path| !path.is_empty()),
        Term::Label(_) => {
            let is_set = |of: TermId| matches!(outline.body.terms[of], Term::Fields { record: Some(_), .. });
            outline.around_label(term).is_some_and(is_set) && is_inside(&<[Step]>::is_empty)
        }
        _ => false,
    }
}

/// The terms that make a value for the rest of the conflict: what binds each name that it uses, and what comes before
/// a step of a pipeline that cannot take it.
fn upstream<'a>(outline: &Outline<'_>, parts: impl Iterator<Item = &'a Contribution>) -> FxHashSet<TermId> {
    let body = outline.body;
    let mut binders: Table<_, Option<TermId>> = vec![None; body.locals].into();
    for (local, term) in body.binders() {
        binders[local] = Some(term);
    }
    let mut upstream = FxHashSet::default();
    for part in parts {
        let term = part.site.term;
        if let Term::Local(local) = body.terms[term]
            && let Some(binder) = binders[local].filter(|_| local.index() >= body.names)
        {
            let sources = sources(outline, binder);
            // A function that calls itself is not upstream of its own body.
            if !outline.outwards(term).any(|around| sources.contains(&around)) {
                upstream.extend(sources);
            }
        } else if outline.is_operator(term, "|>") && cannot_take(outline, part) {
            upstream.extend(outline.call_around(term).and_then(|call| call.carried()));
        }
    }
    upstream
}

/// The whole pattern in which `binder` stands, and the subject of a `case`. A definition's value hangs on its pattern.
fn sources(outline: &Outline<'_>, binder: TermId) -> Vec<TermId> {
    let sources = outline.outwards(binder).find_map(|pattern| match outline.reason(pattern)? {
        Reason::Defined { .. } | Reason::Parameter { .. } => Some(vec![pattern]),
        Reason::Pattern { of } => match outline.body.terms[of] {
            Term::Case { subject, .. } => Some(vec![pattern, subject]),
            _ => None,
        },
        _ => None,
    });
    sources.unwrap_or_default()
}

/// Whether the step after `pipe`, whose type is `a -> (a -> b) -> b`, cannot take the `a`.
fn cannot_take(outline: &Outline<'_>, pipe: &Contribution) -> bool {
    let path = path(outline, pipe, Direction::Forwards).unwrap_or_default();
    matches!(path[..], [Step::Result, Step::Parameter] | [Step::Result, Step::Parameter, Step::Parameter, ..])
}
