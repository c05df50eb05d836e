//! Top-level declarations: values, custom types, aliases and operators.

use std::sync::Arc;

use super::types::Types;
use super::{Definitions, Lowerer};
use crate::base::id::Id;
use crate::base::symbol::Symbol;
use crate::engine::Lowered;
use crate::engine::term::{Body, LocalId, TermId};
use crate::engine::types::{Head, Kind, Node, Scheme, TypeId};
use crate::lang::elm::coverage::Union;
use crate::lang::elm::problem::{Detail, Problem};
use crate::lang::elm::syntax::ast::{self, Declaration, DeclarationKind, List, Name, NameId, TypeKind};
use crate::lang::elm::world::{Lowering, Namespace, TypeMeaning};
use crate::lang::elm::{codes, known};

/// What an alias stands for.
pub struct AliasBody {
    pub scheme: Scheme,
    pub parameters: usize,
    /// Whether the engine may treat it as a constructor: see [`crate::engine::types::Alias`].
    pub is_injective: bool,
}

pub(super) fn declared(scheme: Scheme) -> Lowered {
    Lowered { declared: [Some(scheme)].into(), ..Lowered::default() }
}

impl TypeMeaning {
    /// The meaning of a custom type, which needs no other declaration. Of anything else it is `Unknown`.
    pub fn of_custom(declaration: &Declaration, home: Symbol) -> TypeMeaning {
        let (DeclarationKind::Custom { parameters, constructors }, Some(name), None) =
            (declaration.kind, declaration.name, &declaration.error)
        else {
            return TypeMeaning::Unknown;
        };
        let constructors =
            declaration[constructors].iter().filter_map(|constructor| match constructor.kind {
                TypeKind::Named { name, arguments, .. } => Some((name.name, arguments.len())),
                _ => None,
            });
        let union = Arc::new(Union { home, name: name.symbol, constructors: constructors.collect() });
        let head = known::head(known::type_name(home, name.symbol).as_str());
        TypeMeaning::Custom { head, parameters: parameters.len(), union }
    }
}

impl Lowerer<'_> {
    /// There is one definition for each of the unit's values. Aliases must have their meanings by now.
    pub fn lower(mut self) -> (Definitions, Lowering) {
        let (unit, declaration) = (&self.world.units[self.unit], self.declaration);
        let is_whole = declaration.error.is_none();
        let mut definitions = match (declaration.kind, declaration.name) {
            _ if unit.index.is_none() => self.manager(),
            (DeclarationKind::Value { annotation, parameters, body }, Some(name)) => {
                [self.value(name, annotation, parameters, body.filter(|_| is_whole))].into()
            }
            (DeclarationKind::Port { annotation: Some(annotation) }, Some(name)) if is_whole => {
                [declared(self.port(name, annotation))].into()
            }
            (DeclarationKind::Custom { parameters, constructors }, _) => {
                self.custom(parameters, constructors)
            }
            (DeclarationKind::Alias { parameters, body: Some(body) }, _) if is_whole => {
                self.alias(parameters, body)
            }
            (DeclarationKind::Infix { function, .. }, _) if is_whole => {
                if !self.module.names.names(Namespace::Value).contains_key(&function.symbol) {
                    let message = format!("`{}` is not defined in this module", function.symbol);
                    self.report(Problem::new(codes::UNDEFINED, "NAMING ERROR", function.span, message));
                }
                Definitions::new()
            }
            _ => Definitions::new(),
        };
        definitions.resize_with(unit.defs.len(), || declared(Scheme::anything()));
        (definitions, self.lowering)
    }

    /// Without a body, its users see its annotation, or else any type.
    fn value(
        &mut self,
        name: Name,
        annotation: Option<ast::Annotation>,
        parameters: List<ast::PatternId>,
        body: Option<ast::ExprId>,
    ) -> Lowered {
        let annotation =
            annotation.map(|annotation| (self.ty(annotation.body), self.declaration[annotation.body].span));
        let scheme = annotation.map(|(ty, span)| self.scheme(&[], ty, span));
        let Some(body) = body else { return declared(scheme.unwrap_or_else(Scheme::anything)) };
        let pattern = self.defined_name(LocalId::new(0), name, annotation);
        let value = self.function(name.span, parameters, body);
        self.finish(pattern, value, scheme)
    }

    pub(super) fn finish(&mut self, pattern: TermId, value: TermId, scheme: Option<Scheme>) -> Lowered {
        let mut body =
            Box::new(std::mem::replace(&mut self.body, Body::new(&self.literals.vocabulary, 1, 0)));
        body.types = std::mem::take(&mut self.types).into_arena();
        body.define(pattern, value);
        Lowered { body: Some(body), targets: std::mem::take(&mut self.targets), declared: [scheme].into() }
    }

    fn custom(&mut self, parameters: List<NameId>, constructors: List<ast::TypeId>) -> Definitions {
        let TypeMeaning::Custom { head, .. } = self.world.units[self.unit].meaning else {
            return Definitions::new();
        };
        let parameters = self.parameters(parameters, known::kind_of);
        let result = self.types.apply(head, parameters);
        let constructors = &self.declaration[constructors];
        let constructor = |constructor: &ast::Type| {
            let TypeKind::Named { arguments, .. } = constructor.kind else { return None };
            let arguments = self.types(arguments);
            let ty = self.types.function(arguments.into_iter(), result);
            Some(declared(self.scheme(&[], ty, constructor.span)))
        };
        constructors.iter().filter_map(constructor).collect()
    }

    /// Checks an alias, and gives its constructor if it is a record's.
    fn alias(&mut self, names: List<NameId>, body: ast::TypeId) -> Definitions {
        let (declaration, unit) = (self.declaration, &self.world.units[self.unit]);
        let parameters = self.parameters(names, known::kind_of);
        let is_variable = |name: Symbol| {
            let in_type = |ty: &ast::Type| match ty.kind {
                TypeKind::Variable(variable) => variable == name,
                TypeKind::Record { extension: Some(extension), .. } => declaration[extension].symbol == name,
                _ => false,
            };
            declaration.tree.types.rows().iter().any(in_type)
        };
        let ty = self.ty(body);
        for unused in declaration[names].iter().filter(|name| !is_variable(name.symbol)) {
            // One variable unused and another unbound is one slip.
            let is_unbound = |problem: &&mut Problem| problem.code == codes::UNBOUND_TYPE_VARIABLE;
            if let Some(unbound) = self.lowering.problems.iter_mut().find(is_unbound) {
                unbound.title = "TYPE VARIABLE PROBLEMS";
                unbound.detail = Detail::Label(unused.span, "and this parameter is not used");
                continue;
            }
            let message = format!(
                "the parameter `{}` is not used, and an alias must use all of its own",
                unused.symbol
            );
            self.report(Problem::new(
                codes::UNUSED_TYPE_VARIABLE,
                "UNUSED TYPE VARIABLE",
                unused.span,
                message,
            ));
        }
        let (TypeKind::Record { extension: None, fields, .. }, Node::Applied { parts, .. }) =
            (declaration[body].kind, self.types.node(ty))
        else {
            return Definitions::new();
        };
        // The constructor takes the fields in the order in which they are written.
        let sorted = self.types.parts(parts);
        let field =
            |name: &Name| Some(sorted[sorted.binary_search_by_key(&name.symbol, |part| part.label).ok()?].ty);
        let fields: Types = declaration[fields].iter().filter_map(field).collect();
        let result = match unit.meaning {
            TypeMeaning::Alias { id, .. } => self.types.apply(Head::Alias(id), parameters),
            _ => ty,
        };
        let constructor = self.types.function(fields.into_iter(), result);
        [declared(self.scheme(&[], constructor, declaration[body].span))].into()
    }

    /// What a whole alias stands for. Its problems are found when it is lowered.
    pub fn alias_body(mut self) -> Option<AliasBody> {
        let DeclarationKind::Alias { parameters, body: Some(body) } = self.declaration.kind else {
            return None;
        };
        // A kind binds a custom type's parameter but not an alias's.
        let (parameters, ty) = (self.parameters(parameters, |_| Kind::ANY), self.ty(body));
        let scheme = self
            .types
            .scheme(&parameters, ty, self.aliases)
            .ok()
            .filter(|_| self.declaration.error.is_none())?;
        let mut is_used = vec![false; scheme.nodes().len()];
        for node in scheme.nodes() {
            if let Node::Applied { parts, .. } = *node {
                scheme.parts(parts).iter().for_each(|part| is_used[part.ty.index()] = true);
            }
        }
        let is_right = |(index, node): (usize, &Node)| {
            matches!(node, Node::Applied { .. }) || (index < parameters.len() && is_used[index])
        };
        let is_injective = scheme.nodes().iter().enumerate().all(is_right);
        Some(AliasBody { scheme, parameters: parameters.len(), is_injective })
    }

    fn parameters(&mut self, names: List<NameId>, kind_of: fn(Symbol) -> Kind) -> Types {
        let names = &self.declaration[names];
        self.defines_type = true;
        self.are_distinct(names, "type parameter");
        let parameter = |name: &Name| {
            let variable: TypeId = self.types.variable(kind_of(name.symbol));
            self.scratch.variables.push((name.symbol, variable));
            variable
        };
        names.iter().map(parameter).collect()
    }
}
