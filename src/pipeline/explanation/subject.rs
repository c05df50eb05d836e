//! What a question about a place is about.

use std::cmp::Reverse;

use crate::analysis::{Meaning, Role};
use crate::base::id::Id;
use crate::base::source::{Location, Span};
use crate::engine::term::{LocalId, Term};
use crate::engine::{DefId, Site, Target};
use crate::pipeline::{Checked, Editing, Wording, terms};
use crate::rules::schema::{Reason, UnitId};

pub enum Subject {
    /// The term that is pointed at, and the one whose type is meant. They differ for a label, which stands for its
    /// field, and for a name with an annotation, which has its type through that.
    Term { shown: Site, typed: Site },
    /// A name that has no body in the program's own text.
    Declared(Target, Location),
}

pub fn subject_at<F: Editing>(checked: Checked<'_, F>, unit: UnitId, range: &Location) -> Option<Subject> {
    let def = checked.context.unit(unit).value();
    let term = def.and_then(|def| term_at(checked, def, range));
    let shown = match term.filter(|_| !is_on_annotated_name(checked, unit, range)) {
        Some(site) => site,
        None => {
            let named =
                checked.context.located(unit).filter(|found| found.place.span.covers(character(range)));
            let found =
                named.filter(|found| matches!(found.meaning, Meaning::Value(_) | Meaning::Local(..))).last();
            let (def, local) = match found.map(|found| (found.meaning, found.place)) {
                Some((Meaning::Local(_, local), _)) => (def?, local),
                Some((Meaning::Value(target), _))
                    if checked.is_own(target.def) && checked.body(target.def).is_some() =>
                {
                    (target.def, LocalId::new(target.part as usize))
                }
                Some((Meaning::Value(target), place)) => return Some(Subject::Declared(target, place)),
                // A keyword or a sign that is in no expression stands for the definition.
                _ if F::pieces(checked.context, unit)
                    .iter()
                    .any(|piece| piece.span.covers(character(range))) =>
                {
                    (def?, LocalId::new(0))
                }
                _ => return None,
            };
            Site { def, term: checked.body(def)?.binder(local)? }
        }
    };
    Some(Subject::Term { shown, typed: typed(checked, shown)? })
}

/// The whole text of a term. The place of a function, at which errors point, is only its head.
pub fn extent<F: Wording>(checked: Checked<'_, F>, site: Site) -> Location {
    let mut location = checked.locate(site);
    let mut term = site.term;
    while let Some(Term::Lambda { body, .. }) = checked.body(site.def).map(|body| body.terms[term]) {
        location.span = location.span.to(checked.locate(Site { term: body, ..site }).span);
        term = body;
    }
    location
}

/// The name before the colon of a local annotation is no term, but lies within the `let`, which is one.
fn is_on_annotated_name<F: Wording>(checked: Checked<'_, F>, unit: UnitId, range: &Location) -> bool {
    let may_be = range.text().chars().all(|letter| letter.is_alphanumeric() || letter == '_');
    let is_atom = terms::site_at(checked, unit, range).is_some();
    may_be
        && !is_atom
        && checked
            .context
            .located(unit)
            .any(|found| found.role == Role::Annotated && found.place.span.covers(character(range)))
}

/// `range`, or for a cursor the byte after it.
fn character(range: &Location) -> Span {
    Span { end: range.span.end.max(range.span.start + 1), ..range.span }
}

/// The smallest term that covers `range`. An opening parenthesis stands for what it encloses.
fn term_at<F: Wording>(checked: Checked<'_, F>, def: DefId, range: &Location) -> Option<Site> {
    let body = checked.body(def)?;
    let findings = checked.engine.findings(def)?;
    let sites =
        body.terms.ids().map(|term| Site { def, term }).filter(|&site| findings.context(site).is_some());
    let placed: Vec<(Site, Span)> = sites.map(|site| (site, extent(checked, site).span)).collect();
    let is_binder = |site: Site| matches!(body.terms[site.term], Term::Bind(_));
    // Of terms with one text the outermost is meant, but in the pattern `{ name }` the name rather than the label.
    let smallest = |wanted: Span| {
        let covering = placed.iter().filter(|(_, span)| span.covers(wanted));
        covering
            .min_by_key(|&&(site, span)| (span.end - span.start, !is_binder(site), Reverse(site.term)))
            .copied()
    };

    let text = range.source.text();
    let selected = range.text();
    let start = range.span.start as usize + selected.len() - selected.trim_start().len();
    let wanted = character(&range.source.at(Span::new(start, start + selected.trim().len())));
    let found = smallest(wanted);
    let rest = text.get(start..)?;
    let owns_bracket = |&(site, span): &(Site, Span)| {
        let term = body.terms[site.term];
        span == wanted || span.start == wanted.start && (term.is_atom() || matches!(term, Term::Tuple(_)))
    };
    if !rest.starts_with('(') || found.as_ref().is_some_and(owns_bracket) {
        return found.map(|(site, _)| site);
    }
    let opening =
        rest.len() - rest.trim_start_matches(|next: char| next == '(' || next.is_whitespace()).len();
    let inside = |&&(_, span): &&(Site, Span)| {
        (start + 1..=start + opening).contains(&(span.start as usize))
            && (selected.is_empty() || span.end < wanted.end)
    };
    let enclosed =
        placed.iter().filter(inside).max_by_key(|&&(site, span)| (span.end - span.start, site.term));
    let fills = |&&(_, span): &&(Site, Span)| {
        selected.is_empty()
            || text[span.end as usize..wanted.end as usize]
                .chars()
                .all(|next| next == ')' || next.is_whitespace())
    };
    enclosed.filter(fills).or(found.as_ref()).map(|&(site, _)| site)
}

fn typed<F: Wording>(checked: Checked<'_, F>, site: Site) -> Option<Site> {
    let body = checked.body(site.def)?;
    let term = match checked.engine.context(site)?.reason {
        Reason::Annotated { annotation } => annotation,
        Reason::Label { of } => match body.terms[of] {
            Term::Record(fields) | Term::Fields { fields, .. } => {
                body.children(fields).chunks_exact(2).find(|field| field[0] == site.term)?[1]
            }
            _ => of,
        },
        _ => site.term,
    };
    Some(Site { term, ..site })
}
