//! What an editor can learn from core terms, in any language that runs on the engine.

use super::Host;
use crate::base::id::Id;
use crate::base::source::Location;
use crate::engine::term::{Body, LocalId, Term, TermId};
use crate::engine::{DefId, Site, Target};
use crate::lang::Hint;
use crate::lang::editing::{Completion, Hover, Role, touches};

/// Each local's type takes a trial of its whole definition, so only this many are worked out for one request.
const TYPED_LOCALS: usize = 48;

/// The atom or binder of `def` at `cursor`. Between two, it is the one that starts there, if that is a word.
pub fn site_at(host: &impl Host, def: DefId, cursor: &Location) -> Option<Site> {
    let terms = host.engine().program.body(def)?.terms.iter();
    let named = terms.filter(|(_, term)| term.is_atom() || matches!(term, Term::Bind(_)));
    let placed = named.map(|(term, kind)| (Site { def, term }, kind, host.locate(Site { def, term })));
    let nearest = placed.filter(|(_, _, place)| touches(cursor, place)).min_by_key(|(_, kind, place)| {
        (place.span.end == cursor.span.start, place.text().len(), !matches!(kind, Term::Bind(_)))
    });
    Some(nearest?.0)
}

fn local_at(host: &impl Host, site: Site) -> Option<(&Body, LocalId)> {
    let body = host.engine().program.body(site.def)?;
    match body.terms[site.term] {
        Term::Local(local) | Term::Bind(local) => Some((body, local)),
        _ => None,
    }
}

/// The top-level name that is used or defined at `site`.
pub fn target_at(host: &impl Host, site: Site) -> Option<Target> {
    match local_at(host, site) {
        Some((_, local)) => host.engine().program.parts(site.def).nth(local.index()),
        None => host.used_at(site),
    }
}

/// Where the local name at `site` is bound, and then where it is used. `None` if no local name is there.
pub fn local_places(host: &impl Host, site: Site) -> Option<(Location, Vec<Location>)> {
    let (body, local) = local_at(host, site).filter(|(body, local)| local.index() >= body.names)?;
    let places = |wanted: Term| {
        let terms = body.terms.iter().filter(move |(_, term)| **term == wanted);
        terms.map(|(term, _)| host.locate(Site { term, ..site }))
    };
    Some((places(Term::Bind(local)).next()?, places(Term::Local(local)).collect()))
}

/// The types of what is at `site`. `general` is its type as its own declaration words it, if it has one.
pub fn hover(host: &impl Host, site: Site, general: Option<String>) -> Option<Hover> {
    let found = host.engine().type_at(site)?;
    let [here, own] =
        [found.here, found.general].map(|ty| host.print(site.def, &found.types, &[ty]).concat());
    let is_particular = here != own && Some(&here) != general.as_ref();
    Some(Hover {
        location: host.locate(site),
        signature: format!("{} : {}", host.atom(site), general.unwrap_or(own)),
        here: is_particular.then_some(here),
        doc: None,
    })
}

fn type_text_at(host: &impl Host, site: Site) -> Option<String> {
    let found = host.engine().type_at(site)?;
    Some(host.print(site.def, &found.types, &[found.here]).concat())
}

/// The types of the local definitions of `def` that have no annotation.
pub fn local_hints(host: &impl Host, def: DefId) -> Vec<Hint> {
    let Some(body) = host.engine().program.body(def) else { return Vec::new() };
    let locals = body.bindings.split_last().map_or(&[][..], |(_, locals)| locals);
    let plain = locals.iter().filter(|binding| matches!(body.terms[binding.pattern], Term::Bind(_)));
    let hint = |site| Some(Hint::typing(&host.locate(site), &type_text_at(host, site)?));
    plain.take(TYPED_LOCALS).filter_map(|binding| hint(Site { def, term: binding.pattern })).collect()
}

/// The local names that are in scope at `site`.
pub fn locals_in_scope(host: &impl Host, site: Site) -> Vec<Completion> {
    let Some(body) = host.engine().program.body(site.def) else { return Vec::new() };
    let mut binders = Vec::new();
    if let Some(own) = body.bindings.last() {
        leads_to(body, own.value, site.term, &mut binders);
    }
    let completion = |(nearness, term)| {
        let binder = Site { term, ..site };
        let type_text = (nearness < TYPED_LOCALS).then(|| type_text_at(host, binder)).flatten();
        Completion { role: Role::Local, text: host.locate(binder).text().to_owned(), type_text }
    };
    binders.into_iter().enumerate().map(completion).collect()
}

/// Whether `goal` is within `term`. If so, adds the binders that are in scope there, innermost first.
fn leads_to(body: &Body, term: TermId, goal: TermId, binders: &mut Vec<TermId>) -> bool {
    let parts = parts(body, term);
    let Some(way) = parts.iter().position(|&part| leads_to(body, part, goal, binders)) else {
        return term == goal;
    };
    let patterns: Vec<TermId> = match body.terms[term] {
        Term::Lambda { .. } if way == parts.len() - 1 => parts[..way].to_vec(),
        Term::Case { .. } if way > 0 && way % 2 == 0 => vec![parts[way - 1]],
        Term::Let { bindings, .. } => bindings.of(&body.bindings).iter().map(|one| one.pattern).collect(),
        _ => Vec::new(),
    };
    patterns.into_iter().for_each(|pattern| bound_by(body, pattern, binders));
    true
}

fn bound_by(body: &Body, pattern: TermId, binders: &mut Vec<TermId>) {
    match body.terms[pattern] {
        Term::Bind(_) => binders.push(pattern),
        _ => parts(body, pattern).into_iter().for_each(|part| bound_by(body, part, binders)),
    }
}

/// The terms directly within `term`.
fn parts(body: &Body, term: TermId) -> Vec<TermId> {
    let all = |run| body.children(run).iter().copied();
    match body.terms[term] {
        Term::Apply { function: first, arguments: rest } | Term::Case { subject: first, arms: rest } => {
            std::iter::once(first).chain(all(rest)).collect()
        }
        Term::Infix { left, operator, right } => vec![left, operator, right],
        Term::Lambda { parameters, body } => all(parameters).chain([body]).collect(),
        Term::If(run) | Term::Tuple(run) | Term::List(run) | Term::Record(run) => all(run).collect(),
        Term::Let { bindings, body: result } => {
            let bindings = bindings.of(&body.bindings).iter();
            bindings.flat_map(|binding| [binding.pattern, binding.value]).chain([result]).collect()
        }
        Term::Fields { record, fields } => record.into_iter().chain(all(fields)).collect(),
        Term::Access { record: left, label: right } | Term::Both(left, right) => vec![left, right],
        Term::Annotated { name, .. } => vec![name],
        _ => Vec::new(),
    }
}
