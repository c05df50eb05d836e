//! Answers an editor's questions about terms from what the driver has kept.

use std::path::Path;

use super::explanation::extent;
use super::{Checked, Declaration, Driver, Editing, Wording, terms};
use crate::analysis::{Analysis, Call, Meaning, Navigation, Occurrence};
use crate::base::source::{Location, Span};
use crate::engine::Site;
use crate::engine::term::{Term, TermId};
use crate::rules::schema::{Reason, UnitId};
use crate::types::{Head, Node, TypeId};

impl<F: Editing> Driver<F> {
    fn units_in(&self, path: &Path) -> &[UnitId] {
        self.front.scope_in(path).map_or(&[], |scope| self.units.of_scope(scope))
    }

    /// The other meaning that the name of a record's alias has: its constructor, or its type.
    fn twin(&self, meaning: Meaning) -> Option<Meaning> {
        let (unit, twin) = match meaning {
            Meaning::Type(unit) => (unit, Meaning::Value(self.units[unit].defs.first()?.1.into())),
            Meaning::Value(target) => {
                (self.units.owner(target.def), Meaning::Type(self.units.owner(target.def)))
            }
            _ => return None,
        };
        self.units[unit].declaration.is_alias().then_some(twin)
    }
}

impl<F: Editing> Navigation for Driver<F> {
    fn occurrences_in(&self, path: &Path) -> Vec<Occurrence> {
        self.ask(|checked| {
            self.units_in(path).iter().flat_map(|&unit| checked.context.located(unit)).collect()
        })
    }

    fn namesakes(&self, found: &Occurrence) -> Option<Vec<Occurrence>> {
        if let Meaning::Field(_) = found.meaning {
            let unit = self.unit_at(&found.place).filter(|_| self.batches().is_empty())?;
            return self.ask(|checked| F::same_field(checked, unit, &found.place));
        }
        let meanings = std::iter::once(found.meaning).chain(self.twin(found.meaning));
        Some(meanings.flat_map(|meaning| self.occurrences_of(meaning)).collect())
    }

    fn documented(&self, meaning: Meaning) -> Vec<Location> {
        let meanings = std::iter::once(meaning).chain(self.twin(meaning));
        self.ask(|checked| meanings.flat_map(|meaning| F::documented(checked, meaning)).collect())
    }

    fn known_outside(&self, meaning: Meaning) -> Option<String> {
        self.ask(|checked| F::known_outside(checked, meaning))
    }

    fn extents(&self, range: &Location) -> Vec<Location> {
        let mut found = Vec::new();
        self.ask(|checked| {
            for &unit in self.units_in(range.path()) {
                let pieces = F::pieces(checked.context, unit);
                if pieces
                    .iter()
                    .any(|piece| piece.span.start <= range.span.end && range.span.start <= piece.span.end)
                {
                    found.extend(pieces);
                    found.extend(sites(checked, unit).map(|site| extent(checked, site)));
                }
            }
        });
        found
    }

    fn types_at(&self, cursor: &Location) -> Vec<Location> {
        let units = self.ask(|checked| {
            let found = checked.engine.type_of(terms::site_at(checked, self.unit_at(cursor)?, cursor)?)?;
            let mut types = indexmap::IndexSet::from([found.here]);
            let mut units = indexmap::IndexSet::new();
            let mut next = 0;
            while let Some(&ty) = types.get_index(next) {
                next += 1;
                let Node::Applied { head, parts, .. } = found.types.node(ty) else { continue };
                types.extend(found.types.parts(parts).iter().map(|part| part.ty));
                units.extend(match head {
                    Head::Named(name, _) => F::type_declaration(checked.context, name),
                    Head::Alias(alias) => {
                        F::type_declaration(checked.context, checked.context.aliases[alias].name)
                    }
                    Head::Arrow | Head::Record => None,
                });
            }
            Some(units)
        });
        units.into_iter().flatten().filter_map(|unit| self.declaration(Meaning::Type(unit))).collect()
    }

    fn call_at(&self, cursor: &Location) -> Option<Call> {
        let written = cursor.source.text().get(..cursor.span.start as usize)?.trim_end().len();
        let last = cursor.source.at(Span::new(written.checked_sub(1)?, written));
        let unit = self.unit_at(&last)?;
        self.ask(|checked| call(checked, unit, last.span, cursor.span.start))
    }

    fn filler(&self, cursor: &Location) -> &'static str {
        self.unit_at(cursor).map_or("", |unit| self.ask(|checked| F::filler(checked.context, unit, cursor)))
    }
}

fn sites<F: Wording>(checked: Checked<'_, F>, unit: UnitId) -> impl Iterator<Item = Site> {
    let def = checked.context.unit(unit).value();
    def.into_iter().flat_map(move |def| {
        checked.body(def).into_iter().flat_map(|body| body.terms.ids()).map(move |term| Site { def, term })
    })
}

/// `last` is the last character before the `cursor` that is no blank.
fn call<F: Wording>(checked: Checked<'_, F>, unit: UnitId, last: Span, cursor: u32) -> Option<Call> {
    let def = checked.context.unit(unit).value()?;
    let body = checked.body(def)?;
    let findings = checked.engine.findings(def)?;
    let span = |term: TermId| extent(checked, Site { def, term }).span;
    // A name that is nobody's argument is a call that has none yet.
    let as_call = |site: Site| match (body.terms[site.term], findings.context(site)?.reason) {
        (Term::Apply { function, arguments }, _) => Some((function, body.children(arguments))),
        (_, Reason::Argument { call, .. } | Reason::Function { call })
            if matches!(body.terms[call], Term::Apply { .. }) =>
        {
            None
        }
        (_, Reason::Function { .. }) => None,
        (Term::Free(_) | Term::Local(_) | Term::Primitive(_), _) if last.end < cursor => {
            Some((site.term, &[][..]))
        }
        _ => None,
    };
    let mut around: Vec<Site> = sites(checked, unit).filter(|site| span(site.term).covers(last)).collect();
    around.sort_by_key(|site| span(site.term).range().len());
    around.into_iter().filter_map(as_call).find_map(|(function, arguments)| {
        let function = Site { def, term: function };
        let found = checked.engine.type_of(function).filter(|_| body.terms[function.term].is_atom())?;
        let halves = |ty: TypeId| match found.types.node(ty) {
            Node::Applied { head: Head::Arrow, parts, .. } => {
                Some((found.types.parts(parts)[0].ty, found.types.parts(parts)[1].ty))
            }
            _ => None,
        };
        let mut roots = Vec::new();
        let mut result = found.general;
        while let Some((parameter, rest)) = halves(result) {
            roots.push(parameter);
            result = rest;
        }
        roots.push(result);
        let printed = checked.print(def, &found.types, &roots).into_iter().zip(&roots);
        let types = printed
            .map(|(text, &ty)| if halves(ty).is_some() { format!("({text})") } else { text })
            .collect();
        let given = arguments.iter().filter(|&&argument| span(argument).end < cursor).count();
        (roots.len() > 1).then(|| Call { function: checked.locate(function), types, given })
    })
}
