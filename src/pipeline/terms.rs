//! What an editor can learn from the terms of one definition and their types.

use super::checked::Checked;
use super::front_end::Wording;
use crate::analysis::{Completion, Hint, Meaning, Occurrence, Role, Sort, TypedTerm};
use crate::base::id::{Id, Table};
use crate::base::source::{Location, Span};
use crate::engine::term::{Body, Term, TermId};
use crate::engine::{DefId, Findings, Site};
use crate::rules::schema::{Reason, UnitId};

/// The occurrences of the local names of `body`, which is that of `unit`.
pub fn locals(
    unit: UnitId,
    body: &Body,
    spans: &Table<TermId, Span>,
) -> impl Iterator<Item = Occurrence<Span>> {
    body.terms.iter().filter_map(move |(id, term)| {
        let (local, role) = match *term {
            Term::Bind(local) => (local, Role::Declared),
            Term::Local(local) => (local, Role::Read),
            _ => return None,
        };
        (local.index() >= body.names).then(|| Occurrence {
            place: spans[id],
            meaning: Meaning::Local(unit, local),
            role,
        })
    })
}

/// The atom or binder of `unit` at `cursor`. Between two, it is the one that starts there, if that is a word.
pub fn site_at<F: Wording>(checked: Checked<'_, F>, unit: UnitId, cursor: &Location) -> Option<Site> {
    let def = checked.context.unit(unit).value()?;
    let named =
        checked.body(def)?.terms.iter().filter(|(_, term)| term.is_atom() || matches!(term, Term::Bind(_)));
    let placed = named.map(|(term, kind)| (Site { def, term }, kind, checked.locate(Site { def, term })));
    let nearest = placed.filter(|(_, _, place)| place.touches(cursor)).min_by_key(|(_, kind, place)| {
        (place.span.end == cursor.span.start, place.text().len(), !matches!(kind, Term::Bind(_)))
    });
    Some(nearest?.0)
}

pub fn typed<F: Wording>(checked: Checked<'_, F>, site: Site) -> Option<TypedTerm> {
    let found = checked.engine.type_of(site)?;
    Some(TypedTerm {
        location: checked.locate(site),
        atom: checked.atom(site),
        here: checked.print_one(site.def, &found.types, found.here),
        general: checked.print_one(site.def, &found.types, found.general),
    })
}

fn type_text<F: Wording>(checked: Checked<'_, F>, site: Site) -> Option<String> {
    let found = checked.engine.type_of(site)?;
    Some(checked.print_one(site.def, &found.types, found.here))
}

/// The types of the names that `def` and its `let`s define without an annotation.
pub fn hints<F: Wording>(checked: Checked<'_, F>, def: DefId) -> Vec<Hint> {
    let Some(body) = checked.body(def) else { return Vec::new() };
    let inferred = checked.definitions(def).filter(|found| !found.annotated);
    let mut hints: Vec<Hint> =
        inferred.map(|found| Hint::typing(&found.location, &found.type_text)).collect();
    for binding in body.bindings.split_last().map_or(&[][..], |(_, locals)| locals) {
        let site = Site { def, term: binding.pattern };
        if matches!(body.terms[site.term], Term::Bind(_))
            && let Some(text) = type_text(checked, site)
        {
            hints.push(Hint::typing(&checked.locate(site), &text));
        }
    }
    hints
}

/// The binders of the local names that are in scope at `site`.
///
/// Each binder has a *region*, the term in which it is visible: the body of its lambda, the branch after its pattern,
/// or its whole `let`. So the names in scope are those whose regions are among the terms around `site`.
pub fn binders_in_scope<F: Wording>(checked: Checked<'_, F>, site: Site) -> Vec<Site> {
    let Some((body, findings)) = checked.body(site.def).zip(checked.engine.findings(site.def)) else {
        return Vec::new();
    };
    let mut is_around: Table<TermId, bool> = vec![false; body.terms.len()].into();
    for (term, _) in outwards(findings, site) {
        is_around[term] = true;
    }
    let region = |binder: TermId| {
        outwards(findings, Site { term: binder, ..site }).find_map(|(term, reason)| match reason {
            Reason::Defined { within } => Some(within),
            Reason::Parameter { function: of, .. } | Reason::Pattern { of } => match body.terms[of] {
                Term::Lambda { body, .. } => Some(Some(body)),
                Term::Case { arms, .. } => {
                    Some(body.children(arms).iter().copied().skip_while(|&arm| arm != term).nth(1))
                }
                _ => None,
            },
            _ => None,
        })?
    };
    let visible =
        body.binders().filter(|&(_, binder)| region(binder).is_some_and(|region| is_around[region]));
    visible.map(|(_, term)| Site { term, ..site }).collect()
}

/// The name that is bound at `binder`, as a completion.
pub fn local<F: Wording>(checked: Checked<'_, F>, binder: Site) -> Completion {
    Completion::new(Sort::Local, checked.locate(binder).text(), type_text(checked, binder))
}

/// The term at `site` and those that lead from it to the top of its definition, each with its reason.
fn outwards(findings: &Findings, site: Site) -> impl Iterator<Item = (TermId, Reason)> {
    let with_reason = move |term| Some((term, findings.context(Site { term, ..site })?.reason));
    std::iter::successors(with_reason(site.term), move |&(_, reason)| with_reason(reason.parent()?))
}
