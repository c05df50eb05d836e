//! The other places of a conflict, each with what it brings to it.
//!
//! All their types come from one typing, that of the definition with the conflict cut, so no two contradict each other.

use rustc_hash::FxHashSet;

use super::comparison::Comparison;
use super::inquiry::Inquiry;
use super::outline::Outline;
use super::suspects::{only_links, only_passes_on};
use super::written;
use crate::base::diagnostic::{Diagnostic, Ground, Label};
use crate::base::symbol::Symbol;
use crate::engine::term::{Term, TermId};
use crate::engine::{Contribution, Gap, Site};
use crate::pipeline::{Place, Verdict, conflict};

/// The characters that a type gets in a label.
const WIDTH: usize = 64;

/// How much a label tells, from the most to the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Worth {
    /// Where the value that does not fit was made.
    Origin,
    /// Where one of the two types is written down.
    Written,
    /// An atom that has one of the two types wherever it stands.
    Source,
    /// A name or a function that only hands a type on.
    Link,
    /// A pipe, or the place where a name is bound.
    Plumbing,
}

/// Gives `error` its labels, and the declarations that it turns on. `fields` are those that its message speaks of.
pub fn add(
    inquiry: &mut Inquiry<'_>,
    gap: Gap,
    verdict: Verdict,
    fields: &[Symbol],
    error: &mut Diagnostic<Place>,
) {
    let checked = inquiry.outline.checked;
    let conflict = &inquiry.failure.conflict;
    let is_name = |site: Site| {
        checked.body(site.def).is_some_and(|body| matches!(body.terms[site.term], Term::Local(_)))
    };
    let names = conflict.iter().map(|part| part.site).filter(|&site| is_name(site));
    let typing: FxHashSet<Site> = names
        .filter(|&site| conflict::gives_type(&mut inquiry.probe, gap, site, checked.context.aliases))
        .collect();
    inquiry.probe.complete(gap);

    let mut labels: Vec<(Worth, Label<Place>)> =
        error.labels.drain(..).map(|label| (Worth::Origin, label)).collect();
    for part in conflict.iter().rev() {
        let Some(outline) = Outline::new(checked, part.site.def) else { continue };
        let declared = written::places(checked, part, fields);
        let is_annotation = matches!(outline.body.terms[part.site.term], Term::Annotated { .. });
        let worth = worth(&outline, part, verdict, typing.contains(&part.site));
        let is_told = only_passes_on(&outline, part) || (is_annotation && !declared.is_empty());
        for (label, name) in declared {
            error.turns_on.extend(name.map(|name| Ground { name, location: Some(label.location) }));
            labels.push((Worth::Written, label));
        }
        error.turns_on.extend(inferred_ground(&outline, part.site).filter(|_| worth <= Worth::Source));
        let mut location = checked.place(part.site);
        if part.site == verdict.culprit && location.span.covers(error.location.span) {
            continue;
        }
        if !outline.is_on_one_line(location) {
            // Its opening bracket stands for a record or a list that would fill the screen.
            location.span.end = location.span.start + 1;
        }
        let is_under_caret =
            location.unit == error.location.unit && error.location.span.covers(location.span);
        if !is_told && !(is_under_caret && (part.site == verdict.culprit || worth > Worth::Source)) {
            let message = describe(inquiry, &outline, part, typing.contains(&part.site));
            labels.push((worth, Label { location, message }));
        }
    }
    labels.extend(
        inquiry
            .parts()
            .filter_map(|term| binder(&inquiry.outline, term))
            .map(|label| (Worth::Plumbing, label)),
    );
    labels.sort_by_key(|&(worth, _)| worth);
    let mut seen = FxHashSet::from_iter([error.location]);
    labels.retain(|(_, label)| seen.insert(label.location));
    error.minor_labels = labels.iter().filter(|&&(worth, _)| worth == Worth::Plumbing).count();
    error.labels = labels.into_iter().map(|(_, label)| label).collect();
    let mut seen = FxHashSet::default();
    error.turns_on.retain(|ground| seen.insert(ground.name.clone()));
}

/// Where the name at `term` is bound, if it is a local one.
fn binder(outline: &Outline<'_>, term: TermId) -> Option<Label<Place>> {
    let Term::Local(local) = outline.body.terms[term] else { return None };
    let binder = outline.body.binder(local)?;
    Some(Label {
        location: outline.place(binder),
        message: format!("{} is bound here", outline.quoted(term)),
    })
}

fn worth(outline: &Outline<'_>, part: &Contribution, verdict: Verdict, gives_type: bool) -> Worth {
    match outline.body.terms[part.site.term] {
        _ if outline.is_plumbing(part.site.term) => Worth::Plumbing,
        _ if part.site == verdict.cause => Worth::Origin,
        Term::Local(_) if gives_type => Worth::Source,
        Term::Local(_) | Term::Label(_) => Worth::Link,
        _ if only_links(outline, part) => Worth::Link,
        _ => Worth::Source,
    }
}

/// The definition that is used at `site`, if it is the program's own and has no annotation to point at.
fn inferred_ground(outline: &Outline<'_>, site: Site) -> Option<Ground<Place>> {
    let checked = outline.checked;
    let target = checked.program().used_at(site).filter(|target| checked.is_own(target.def))?;
    let unit = checked.context.owner(target.def);
    let ground = || Ground {
        name: written::full_name(checked, unit),
        location: Some(checked.context.name_place(unit)),
    };
    (!checked.program().signature(target).is_declared).then(ground)
}

fn describe(
    inquiry: &mut Inquiry<'_>,
    outline: &Outline<'_>,
    part: &Contribution,
    gives_type: bool,
) -> String {
    let checked = outline.checked;
    let site = part.site;
    let mut stated = Comparison::new(&part.sides, checked.context.aliases);
    let term = outline.body.terms[site.term];
    let Some(mut types) = inquiry.types_at(Gap::Within(site)).filter(|_| !matches!(term, Term::Free(_)))
    else {
        return conflict::statement(checked, site, &stated.contrast(stated.whole, 2 * WIDTH, outline).found);
    };
    let own = types.whole.found;
    match term {
        Term::Local(_) if gives_type => {
            conflict::demand(checked, site, &types.brief(types.whole.needed, WIDTH, outline))
        }
        Term::Label(label) => match types.record(own).and_then(|record| record.field(label)) {
            Some(field) if types.variable(field).is_none() => {
                format!("the field `{label}` is {}", types.brief(field, WIDTH, outline))
            }
            _ => format!("this needs a record with the field `{label}`"),
        },
        _ => conflict::statement(checked, site, &types.brief(own, WIDTH, outline)),
    }
}
