//! Writes down what each name means, for whoever has asked. A check alone never does.

use super::Lowerer;
use crate::analysis::{Meaning, Occurrence, Role};
use crate::base::source::Span;
use crate::engine::Lowered;
use crate::lang::elm::syntax::ast::{
    DeclarationKind, Exposing, ExprKind, Name, PatternKind, Qualified, TypeKind,
};
use crate::lang::elm::world::{Declared, Found, Module, Namespace};
use crate::pipeline::terms;
use crate::rules::schema::Lookup;

impl Lowerer<'_> {
    #[inline]
    pub(super) fn occur(&mut self, place: Span, meaning: Meaning, role: Role) {
        if let Some(occurrences) = &mut self.occurrences {
            occurrences.push(Occurrence { place, meaning, role });
        }
    }

    /// A type variable that is `first` written where it says.
    #[inline]
    pub(super) fn occur_variable(&mut self, first: Name, place: Span, role: Role) {
        self.occur(place, Meaning::TypeVariable(self.unit, first.span.start), role);
    }

    /// The fields of a written record type. Only the definition of a type counts as declaring them.
    #[inline]
    pub(super) fn occur_fields(&mut self, fields: &[Name]) {
        let role = if self.defines_type { Role::Declared } else { Role::Read };
        for field in fields {
            self.occur(field.span, Meaning::Field(field.symbol), role);
        }
    }

    /// A use of a top-level name, and of the module or alias before it.
    #[inline]
    pub(super) fn occur_resolved(
        &mut self,
        namespace: Namespace,
        name: Qualified,
        place: Span,
        declared: Declared,
    ) {
        if self.occurrences.is_none() {
            return;
        }
        self.occur_declared(namespace, declared, place, Role::Read);
        if let Some(prefix) = name.qualifier {
            let meaning = match self.module.scope.is_alias(prefix) {
                true => Meaning::ModuleAlias(self.module.id, prefix),
                false => Meaning::Module(self.world.scope_of(declared.unit)),
            };
            self.occur(
                Span { end: place.start + prefix.as_str().len() as u32, ..place },
                meaning,
                Role::Read,
            );
        }
    }

    fn occur_declared(&mut self, namespace: Namespace, declared: Declared, place: Span, role: Role) {
        let meaning = match (namespace, self.world.unit(declared.unit).declaration.kind) {
            (Namespace::Type, _) => Some(Meaning::Type(declared.unit)),
            (Namespace::Value, DeclarationKind::Infix { .. }) => Some(Meaning::Operator(declared.unit)),
            (Namespace::Value, _) => declared.def.map(|def| Meaning::Value(def.into())),
        };
        if let Some(meaning) = meaning {
            self.occur(place, meaning, role);
        }
    }

    /// The names that lowering had no need of. This runs whenever lookups are written down, even if no occurrence is
    /// wanted yet, so that the occurrences go stale with the lowering.
    pub(super) fn occur_elsewhere(&mut self, definitions: &[Lowered]) {
        if self.declaration.is_header() {
            return self.occur_in_header();
        }
        self.occur_own_names();
        if self.declaration.error.is_some() {
            self.occur_in_wreck();
        }
        if let Some(occurrences) = &mut self.occurrences {
            for body in definitions.iter().filter_map(|lowered| lowered.body.as_deref()) {
                occurrences.extend(terms::locals(self.unit, body, &self.lowering.spans));
            }
        }
    }

    fn occur_own_names(&mut self) {
        let declaration = self.declaration;
        let defs = &self.world.unit(self.unit).defs;
        match (declaration.kind, declaration.name) {
            (DeclarationKind::Alias { .. } | DeclarationKind::Custom { .. }, Some(name)) => {
                self.occur(name.span, Meaning::Type(self.unit), Role::Declared);
            }
            (DeclarationKind::Infix { function, .. }, Some(name)) => {
                self.occur(name.span, Meaning::Operator(self.unit), Role::Declared);
                if let Some(declared) = self.world.declared(self.module, Namespace::Value, function.symbol) {
                    self.occur_declared(Namespace::Value, declared, function.span, Role::Read);
                }
            }
            (DeclarationKind::Value { annotation: Some(annotation), .. }, Some(name)) => {
                let annotated = declaration[annotation.name].span;
                if annotated != name.span {
                    self.occur(annotated, Meaning::Value(defs[0].1.into()), Role::Annotated);
                }
            }
            _ => {}
        }
        for (name, &(_, def)) in declaration.values().into_iter().zip(defs) {
            self.occur(name.span, Meaning::Value(def.into()), Role::Declared);
        }
    }

    /// A broken declaration has no scopes, but the top-level names in what was parsed of it still mean something.
    fn occur_in_wreck(&mut self) {
        let tree = &self.declaration.tree;
        let in_expressions = tree.exprs.rows().iter().filter_map(|expression| match expression.kind {
            ExprKind::Variable(name) | ExprKind::Constructor(name) => Some((name, expression.span)),
            ExprKind::Operator(name) => Some((Qualified { qualifier: None, name }, expression.span)),
            _ => None,
        });
        let in_patterns = tree.patterns.rows().iter().filter_map(|pattern| match pattern.kind {
            PatternKind::Constructor { name, name_span, .. } => Some((name, name_span)),
            _ => None,
        });
        let constructors = self.declaration.values();
        let in_types = tree.types.rows().iter().filter_map(|ty| match ty.kind {
            TypeKind::Named { name, name_span, .. }
                if constructors.iter().all(|own| own.span != name_span) =>
            {
                Some((Namespace::Type, name, name_span))
            }
            _ => None,
        });
        let values = in_expressions.chain(in_patterns).map(|(name, span)| (Namespace::Value, name, span));
        for (namespace, name, span) in values.chain(in_types) {
            if let Found::Declared(declared) = self.world.find(self.module, namespace, name) {
                self.occur_resolved(namespace, name, span, declared);
            }
        }
    }

    /// The modules that the header names, and the names in its `exposing` lists.
    fn occur_in_header(&mut self) {
        let module = self.module;
        let header = self.module.header();
        let own_name = header.name.map(|name| name.span).unwrap_or_default();
        self.occur(own_name, Meaning::Module(module.id), Role::Declared);
        self.occur_listed(module, &header.exposing, Role::Exposed);
        let defaults = module.scope.destinations.len() - header.imports.len();
        for (import, place) in header.imports.iter().zip(defaults as u32..) {
            self.world.note(Lookup::Imports(module.id, Some(import.alias.unwrap_or(import.module).symbol)));
            if let Some(alias) = import.alias {
                self.occur(alias.span, Meaning::ModuleAlias(module.id, alias.symbol), Role::Declared);
            }
            if let Some(imported) = module.scope.module(place) {
                self.occur(import.module.span, Meaning::Module(imported), Role::Imported);
                self.occur_listed(self.world.module(imported), &import.exposing, Role::Imported);
            }
        }
    }

    fn occur_listed(&mut self, owner: &Module, exposing: &Exposing, role: Role) {
        let Exposing::Listed(listed) = exposing else { return };
        for (namespace, name) in listed.iter().map(|exposed| exposed.name()) {
            if let Some(declared) = self.world.declared(owner, namespace, name.symbol) {
                self.occur_declared(namespace, declared, name.span, role);
            }
        }
    }
}
