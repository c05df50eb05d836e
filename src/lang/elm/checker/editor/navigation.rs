//! What each name in a module means: hover, definitions and references.

use rustc_hash::FxHashSet;

use crate::base::id::Id;
use crate::base::source::{Location, Span};
use crate::base::symbol::Symbol;
use crate::engine::term::Term;
use crate::lang::editing::{Hover, touches};
use crate::lang::elm::checker::Elm;
use crate::lang::elm::syntax::ast::{
    DeclarationKind, Exposing, ExprKind, Name, PatternKind, Qualified, TypeKind,
};
use crate::lang::elm::world::{Declared, Found, ModuleId, Namespace, UnitId};
use crate::lang::host::editor;

/// Something that can be named from another declaration.
#[derive(Clone, Copy, PartialEq)]
enum Meaning {
    Declared(Namespace, Declared),
    Module(ModuleId),
}

impl Elm {
    /// Each name in `unit` that means something at the top level, its own name among them.
    fn occurrences(&self, id: UnitId) -> Vec<(Location, Meaning)> {
        let (unit, module) = (&self.world.units[id], self.world.module_of(id));
        let (declaration, mut written) = (&*unit.declaration, Vec::new());
        let bare =
            |namespace, name: Name| (namespace, Qualified { qualifier: None, name: name.symbol }, name.span);
        let own = if declaration.is_type() { Namespace::Type } else { Namespace::Value };
        written.extend(declaration.name.map(|name| bare(own, name)));
        let mut constructors = 0..0;
        match declaration.kind {
            DeclarationKind::Value { annotation: Some(annotation), .. } => {
                written.push(bare(own, declaration[annotation.name]))
            }
            DeclarationKind::Infix { function, .. } => written.push(bare(own, function)),
            DeclarationKind::Custom { constructors: list, .. } => {
                constructors =
                    list.iter().next().map_or(0..0, |first| first.index()..first.index() + list.len())
            }
            _ => {}
        }
        let terms =
            self.value_of(id).and_then(|def| self.engine.program.body(def)).map(|body| body.terms.iter());
        let locals = terms
            .into_iter()
            .flatten()
            .filter(|(_, term)| matches!(term, Term::Local(local) if local.index() > 0));
        let locals: FxHashSet<Span> = locals.map(|(term, _)| unit.lowering().spans[term]).collect();
        for expression in declaration.tree.exprs.rows().iter().filter(|found| !locals.contains(&found.span)) {
            match expression.kind {
                ExprKind::Variable(name) | ExprKind::Constructor(name) => {
                    written.push((Namespace::Value, name, expression.span))
                }
                ExprKind::Operator(symbol) => {
                    written.push(bare(Namespace::Value, Name { symbol, span: expression.span }))
                }
                _ => {}
            }
        }
        for pattern in declaration.tree.patterns.rows() {
            if let PatternKind::Constructor { name, name_span, .. } = pattern.kind {
                written.push((Namespace::Value, name, name_span));
            }
        }
        for (index, ty) in declaration.tree.types.rows().iter().enumerate() {
            if let TypeKind::Named { name, name_span, .. } = ty.kind {
                let namespace =
                    if constructors.contains(&index) { Namespace::Value } else { Namespace::Type };
                written.push((namespace, name, name_span));
            }
        }
        let resolve = |(namespace, name, span)| match self.world.find(module, namespace, name) {
            Found::Declared(declared) => {
                Some((self.world.locate(id, span), Meaning::Declared(namespace, declared)))
            }
            _ => None,
        };
        written.into_iter().filter_map(resolve).collect()
    }

    /// The modules that a header names, and the names in its `exposing` lists.
    fn header_occurrences(&self, id: ModuleId) -> Vec<(Location, Meaning)> {
        let (module, mut found) = (&self.world.modules[id], Vec::new());
        let header = module.header();
        let defaults = module.scope.destinations.len() - header.imports.len();
        let imports = header.imports.iter().zip(defaults as u32..).filter_map(|(import, place)| {
            Some((module.scope.module(place)?, Some(import.module), &import.exposing))
        });
        for (named, name, exposing) in imports.chain([(id, header.name, &header.exposing)]) {
            found.extend(name.map(|name| (module.text.source.at(name.span), Meaning::Module(named))));
            let Exposing::Listed(listed) = exposing else { continue };
            found.extend(listed.iter().filter_map(|exposed| {
                let (namespace, name) = exposed.name();
                let declared = self.world.modules[named].names.declared(namespace, name.symbol)?;
                Some((module.text.source.at(name.span), Meaning::Declared(namespace, declared)))
            }));
        }
        found
    }

    fn meaning_at(&self, cursor: &Location) -> Option<(Location, Meaning)> {
        let id = self.module_in(cursor.path())?;
        let all = self
            .unit_at(id, cursor)
            .map_or_else(|| self.header_occurrences(id), |unit| self.occurrences(unit));
        let touched = all.into_iter().filter(|(place, _)| touches(cursor, place));
        touched.min_by_key(|(place, _)| place.span.end == cursor.span.start)
    }

    fn local_at(&self, cursor: &Location) -> Option<(Location, Vec<Location>)> {
        let unit = self.unit_at(self.module_in(cursor.path())?, cursor)?;
        editor::local_places(self, self.site_at(unit, cursor)?)
    }

    fn place_of(&self, meaning: Meaning) -> Location {
        match meaning {
            Meaning::Module(id) => {
                let module = &self.world.modules[id];
                module.text.source.at(module.header().name.map(|name| name.span).unwrap_or_default())
            }
            Meaning::Declared(namespace, declared) => self.declared_place(namespace, declared),
        }
    }

    /// The defining occurrence of a name, which for a constructor is not that of its unit.
    pub(in super::super) fn declared_place(&self, namespace: Namespace, declared: Declared) -> Location {
        match self.world.units[declared.unit].declaration.values().get(declared.index as usize) {
            Some(name) if namespace == Namespace::Value => self.world.locate(declared.unit, name.span),
            _ => self.name_place(declared.unit),
        }
    }

    pub(in super::super) fn declaration_at(&self, cursor: &Location) -> Option<Location> {
        let local = self.local_at(cursor).map(|(binder, _)| binder);
        local.or_else(|| Some(self.place_of(self.meaning_at(cursor)?.1)))
    }

    pub(in super::super) fn references_at(&self, cursor: &Location) -> Vec<Location> {
        if let Some((_, uses)) = self.local_at(cursor) {
            return uses;
        }
        let Some((_, wanted)) = self.meaning_at(cursor) else { return Vec::new() };
        let declaration = self.place_of(wanted);
        let (home, mut units) = match wanted {
            Meaning::Module(id) => (id, Vec::new()),
            Meaning::Declared(_, Declared { unit, .. }) => (self.world.units[unit].module, vec![unit]),
        };
        let name = Symbol::new(declaration.text().trim_matches(['(', ')']));
        units.extend(self.mentions.get(&name).into_iter().flatten());
        let importers =
            self.world.modules[home].importers.iter().filter(|&&id| self.world.modules[id].is_own);
        let in_headers = importers.chain([&home]).flat_map(|&id| self.header_occurrences(id));
        let all = units.into_iter().flat_map(|unit| self.occurrences(unit)).chain(in_headers);
        all.filter(|(place, meaning)| *meaning == wanted && *place != declaration)
            .map(|(place, _)| place)
            .collect()
    }

    /// The type of a top-level value as its module words it. An annotation serves whether or not it has been lowered.
    pub(super) fn general_type(&self, declared: Declared) -> Option<String> {
        let (def, id) = declared.def.map(|def| (def, self.unit_of(def)))?;
        self.annotation_text(id)
            .or_else(|| self.world.units[id].is_lowered().then(|| self.written_type(def))?)
    }

    /// The annotation of a whole declaration on one line, unless it has a comment in it.
    fn annotation_text(&self, unit: UnitId) -> Option<String> {
        let declaration = &self.world.units[unit].declaration;
        let DeclarationKind::Value { annotation: Some(_), .. } = declaration.kind else { return None };
        let extent = self.world.extent(unit);
        let mut lines = extent.text().split_once(':').filter(|_| declaration.error.is_none())?.1.lines();
        let lines =
            lines.next().into_iter().chain(lines.take_while(|line| !line.starts_with(char::is_alphabetic)));
        let text = lines.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ");
        (!text.contains("--") && !text.contains("{-")).then_some(text)
    }

    fn doc_of(&self, meaning: Meaning) -> Option<String> {
        let comment = match meaning {
            Meaning::Module(id) => {
                self.world.modules[id].text.source.at(self.world.modules[id].header().doc?)
            }
            Meaning::Declared(_, Declared { unit, def, .. }) => {
                // An operator is documented at its function.
                let unit = def.map_or(unit, |def| self.unit_of(def));
                self.world.locate(unit, self.world.units[unit].declaration.doc?)
            }
        };
        Some(comment.text().trim_start_matches("{-|").trim_end_matches("-}").trim().to_owned())
    }

    pub(in super::super) fn hover_at(&self, cursor: &Location) -> Option<Hover> {
        let unit = self.unit_at(self.module_in(cursor.path())?, cursor);
        let site = unit.and_then(|unit| self.site_at(unit, cursor));
        let atom = site.and_then(|site| editor::hover(self, site, None));
        let is_atom = |place: &Location| atom.as_ref().is_none_or(|atom| atom.location == *place);
        let Some((location, meaning)) = self.meaning_at(cursor).filter(|(place, _)| is_atom(place)) else {
            return atom;
        };
        let (signature, here) = match meaning {
            Meaning::Module(id) => (format!("module {}", self.world.modules[id].name()), None),
            Meaning::Declared(Namespace::Type, declared) => {
                (self.world.extent(declared.unit).text().to_owned(), None)
            }
            Meaning::Declared(Namespace::Value, declared) => {
                let general = self.general_type(declared)?;
                let signature = match location.text() {
                    name if name.starts_with(|first: char| first.is_alphabetic() || first == '(') => {
                        format!("{name} : {general}")
                    }
                    operator => format!("({operator}) : {general}"),
                };
                (signature, site.and_then(|site| editor::hover(self, site, Some(general))?.here))
            }
        };
        Some(Hover { location, signature, here, doc: self.doc_of(meaning).filter(|doc| !doc.is_empty()) })
    }
}
