//! Answers the questions of `why` from what the driver has kept.

use super::{Checked, Declaration, Driver, Editing, Wording, explanation, sparing};
use crate::analysis::{Atom, Explanation, Meaning, Named, Supposition, TopLevel, Why};
use crate::base::source::Location;
use crate::base::step::Name;
use crate::base::symbol::Symbol;
use crate::base::wording::listed;
use crate::engine::term::Term;
use crate::engine::{DefId, Site};
use crate::rules::schema::{Namespace, UnitId};

/// How many declarations of one name a refusal lists.
const NAMESAKES: usize = 5;

impl<F: Editing> Why for Driver<F> {
    fn explanation(&self, range: &Location) -> Option<Explanation> {
        let unit = self.unit_at(range)?;
        self.ask(|checked| explanation::at(checked, unit, range))
    }

    fn atoms(&self, range: &Location) -> Vec<Atom> {
        let def = self.unit_at(range).and_then(|unit| self.units[unit].value());
        def.map_or_else(Vec::new, |def| self.ask(|checked| sparing::atoms(checked, &self.trace, def, range)))
    }

    fn holder(&self, range: &Location) -> Option<TopLevel> {
        let unit = self.unit_at(range)?;
        self.ask(|checked| {
            F::pieces(checked.context, unit)
                .iter()
                .any(|piece| piece.overlaps(range))
                .then(|| holder(checked, unit))
        })
    }

    fn named(&self, written: &str) -> Vec<Named> {
        self.ask(|checked| {
            let mut units: Vec<UnitId> = declarations_of(checked, written).map(|(unit, ..)| unit).collect();
            units.dedup();
            if units.is_empty() {
                return checked
                    .own_definitions()
                    .into_iter()
                    .flat_map(|def| locals(checked, def, written))
                    .collect();
            }
            units.into_iter().map(|unit| Named { holder: holder(checked, unit), local: None }).collect()
        })
    }

    fn types_named(&self, name: &Name) -> Vec<Name> {
        self.ask(|checked| {
            let written = name.to_string();
            let is_it = |&(unit, namespace, _): &(UnitId, Namespace, Symbol)| {
                namespace == Namespace::Type && checked.unit_name(unit) == *name
            };
            let mut named = Vec::new();
            for (unit, ..) in declarations_of(checked, &written).filter(is_it) {
                for occurrence in checked.context.occurrences(unit) {
                    if let Meaning::Type(other) = occurrence.meaning
                        && other != unit
                        && self.units[other].is_own
                    {
                        named.push(checked.unit_name(other));
                    }
                }
            }
            named
        })
    }

    fn edits_for(
        &self,
        supposition: &Supposition,
        all: &[Supposition],
    ) -> Result<Vec<(Location, String)>, String> {
        self.ask(|checked| F::edits_for(checked, supposition, all))
    }
}

fn holder<F: Wording>(checked: Checked<'_, F>, unit: UnitId) -> TopLevel {
    TopLevel { name: checked.unit_name(unit), is_type: checked.context.unit(unit).declaration.is_type() }
}

/// Each name that `written` can mean, with the program's own unit that declares it. A type comes before its constructors.
fn declarations_of<'a, F: Wording>(
    checked: Checked<'a, F>,
    written: &'a str,
) -> impl Iterator<Item = (UnitId, Namespace, Symbol)> {
    checked.own_units().flat_map(move |unit| {
        let is_meant = move |&(_, name): &(Namespace, Symbol)| {
            written.ends_with(name.as_str())
                && Name { name: name.to_string(), ..checked.unit_name(unit) }.answers_to(written)
        };
        let offers = checked.context.unit(unit).declaration.offers();
        offers.filter(is_meant).map(move |(namespace, name)| (unit, namespace, name))
    })
}

/// The one declaration that a supposition about `written` is about, with the name that it has there. If there is a type
/// of that name, no constructor is meant.
pub fn declaration_of<F: Wording>(
    checked: Checked<'_, F>,
    written: &str,
    wanted: Option<Namespace>,
) -> Result<(UnitId, Namespace, Symbol), String> {
    let mut found: Vec<_> = declarations_of(checked, written).collect();
    let has_type = found.iter().any(|&(_, namespace, _)| namespace == Namespace::Type);
    let namespace = wanted.unwrap_or(if has_type { Namespace::Type } else { Namespace::Value });
    found.retain(|found| found.1 == namespace);
    found.dedup();
    let full_name = |&(unit, _, name): &(UnitId, Namespace, Symbol)| {
        format!("`{}`", Name { name: name.to_string(), ..checked.unit_name(unit) })
    };
    match found[..] {
        [only] => Ok(only),
        [] if wanted == Some(Namespace::Type) => {
            Err(format!("the program itself declares no type `{written}`"))
        }
        [] => Err(format!("the program itself declares no `{written}` at the top level")),
        [first, .., last] if full_name(&first) == full_name(&last) => {
            Err(format!("`{written}` is declared twice"))
        }
        _ => Err(format!(
            "there are several of `{written}`: {}; say which",
            listed(found.iter().map(full_name), NAMESAKES)
        )),
    }
}

/// The local definitions of `def` that answer to `written`, which may start with the name of `def` and a dot.
fn locals<F: Wording>(checked: Checked<'_, F>, def: DefId, written: &str) -> Vec<Named> {
    let (outer, local) =
        written.rsplit_once('.').map_or((None, written), |(outer, local)| (Some(outer), local));
    let holder = holder(checked, checked.context.owner(def));
    let is_within = outer
        .is_none_or(|outer| holder.name.answers_to(outer) || holder.name.module.as_deref() == Some(outer));
    let Some(body) = checked.body(def).filter(|_| is_within) else { return Vec::new() };
    let binders = body.binders().map(|(_, term)| checked.locate(Site { def, term }));
    let binders: Vec<Location> = binders.filter(|binder| binder.text() == local).collect();
    let mut found = Vec::new();
    for binding in body.bindings.split_last().map_or(&[][..], |(_, locals)| locals) {
        let term = match body.terms[binding.pattern] {
            Term::Annotated { name, .. } => name,
            _ => binding.pattern,
        };
        let mut whole = checked.locate(Site { def, term });
        if binders.iter().any(|binder| whole.span.covers(binder.span)) {
            whole.span = whole.span.to(explanation::extent(checked, Site { def, term: binding.value }).span);
            found.push(Named { holder: holder.clone(), local: Some(whole) });
        }
    }
    found
}
