//! Top-level declarations: values, custom types, aliases and operators.

use std::sync::Arc;

use super::misreading::{deriving, type_arguments};
use super::types::Types;
use super::{Definitions, Lowerer, Scratch};
use crate::analysis::Role;
use crate::base::id::Id;
use crate::base::symbol::Symbol;
use crate::base::wording::listed;
use crate::engine::Lowered;
use crate::engine::term::{Body, LocalId, TermId};
use crate::lang::elm::coverage::Union;
use crate::lang::elm::problem::Problem;
use crate::lang::elm::syntax::ast::{self, Declaration, DeclarationKind, List, Name, NameId, TypeKind};
use crate::lang::elm::world::{Found, Namespace, Parsed, TypeMeaning, UnitId, World};
use crate::lang::elm::{codes, known};
use crate::pipeline::{AliasBody, LoweredUnit};
use crate::types::{Head, Kind, Node, Scheme, TypeId};

/// The meaning of a custom type, which needs no other declaration.
pub fn custom_type(declaration: &Declaration, home: Symbol) -> TypeMeaning {
    let (DeclarationKind::Custom { parameters, constructors }, Some(name), None) =
        (declaration.kind, declaration.name, &declaration.error)
    else {
        return TypeMeaning::Unknown;
    };
    if deriving(declaration).is_some() {
        return TypeMeaning::Unknown;
    }
    let constructors = declaration[constructors].iter().filter_map(|constructor| match constructor.kind {
        TypeKind::Named { name, arguments, .. } => Some((name.name, arguments.len())),
        _ => None,
    });
    let constructors = Arc::new(Union { home, name: name.symbol, constructors: constructors.collect() });
    let head = known::head(known::type_name(home, name.symbol).as_str());
    TypeMeaning::Custom { head, parameters: parameters.len(), constructors }
}

/// The types that a whole alias names.
pub fn types_named(world: World<'_>, alias: UnitId) -> Vec<UnitId> {
    let declaration = &world.unit(alias).declaration;
    let module = world.module_of(alias);
    let named = |ty: &ast::Type| match ty.kind {
        TypeKind::Named { name, .. } if declaration.error.is_none() => {
            match world.find(module, Namespace::Type, name) {
                Found::Declared(declared) => Some(declared.unit),
                _ => None,
            }
        }
        _ => None,
    };
    declaration.tree.types.rows().iter().filter_map(named).collect()
}

/// The type that the text of `unit` declares for its value number `index`.
pub fn declared_scheme(world: World<'_>, unit: UnitId, index: usize) -> Option<Scheme> {
    if matches!(world.unit(unit).declaration.kind, DeclarationKind::Value { annotation: None, .. }) {
        return None;
    }
    let definitions = Lowerer::new(world, unit, false, &mut Scratch::default()).definitions(false);
    definitions.into_iter().nth(index)?.declared.into_iter().next()?
}

impl Lowerer<'_> {
    /// There is one definition for each of the unit's values. Aliases must have their meanings by now.
    pub fn lower(mut self) -> LoweredUnit<Parsed> {
        let mut definitions = self.definitions(true);
        if !self.lowering.problems.is_empty() {
            self.recognise_habits();
            if let Some(problem) = self.take_misreading() {
                self = Lowerer::new(self.world, self.unit, self.occurrences.is_some(), self.scratch);
                definitions = self.definitions(false);
                self.lowering.problems.retain(|other| other.span != problem.span);
                self.report(problem);
            }
        }
        if self.occurrences.is_some() || self.world.is_logged() {
            self.occur_elsewhere(&definitions);
        }
        LoweredUnit {
            definitions,
            lowering: self.lowering,
            occurrences: self.occurrences.unwrap_or_default(),
        }
    }

    #[inline]
    fn definitions(&mut self, with_body: bool) -> Definitions {
        let unit = self.world.unit(self.unit);
        let declaration = self.declaration;
        let is_whole = declaration.error.is_none();
        let mut definitions = match (declaration.kind, declaration.name) {
            (DeclarationKind::Header { values }, _) if !values.is_empty() => self.manager(),
            (DeclarationKind::Value { annotation, parameters, body }, Some(name)) => {
                [self.value(name, annotation, parameters, body.filter(|_| is_whole && with_body))].into()
            }
            (DeclarationKind::Port { annotation: Some(annotation) }, Some(name)) if is_whole => {
                [Lowered::declared(self.port(name, annotation))].into()
            }
            (DeclarationKind::Custom { parameters, constructors }, _) => {
                self.custom(parameters, constructors)
            }
            (DeclarationKind::Alias { parameters, body: Some(body) }, _) if is_whole => {
                self.alias(parameters, body)
            }
            (DeclarationKind::Infix { function, .. }, _) if is_whole => {
                if self.world.entry(self.module, Namespace::Value, function.symbol).is_none() {
                    let message = format!("`{}` is not defined in this module", function.symbol);
                    self.report(Problem::new(codes::UNDEFINED, "NAMING ERROR", function.span, message));
                }
                Definitions::new()
            }
            _ => Definitions::new(),
        };
        definitions.resize_with(unit.defs.len(), || Lowered::declared(Scheme::anything()));
        definitions
    }

    /// Without a body, its users see its annotation, or else any type.
    fn value(
        &mut self,
        name: Name,
        annotation: Option<ast::Annotation>,
        parameters: List<ast::PatternId>,
        body: Option<ast::ExprId>,
    ) -> Lowered {
        let annotation = annotation
            .map(|annotation| (self.annotated_type(annotation.body), self.declaration[annotation.body].span));
        let scheme = annotation.map(|(ty, span)| self.scheme(&[], ty, span));
        let Some(body) = body else { return Lowered::declared(scheme.unwrap_or_else(Scheme::anything)) };
        let pattern = self.defined_name(LocalId::new(0), name, annotation);
        let value = self.function(name.span, parameters, body);
        self.finish(pattern, value, scheme)
    }

    pub(super) fn finish(&mut self, pattern: TermId, value: TermId, scheme: Option<Scheme>) -> Lowered {
        let mut body =
            Box::new(std::mem::replace(&mut self.body, Body::new(&self.literals.vocabulary, 1, 0)));
        body.types = std::mem::take(&mut self.types).into_arena();
        body.define(pattern, value);
        Lowered {
            body: Some(body),
            targets: std::mem::take(&mut self.targets),
            named_types: std::mem::take(&mut self.named_types),
            declared: [scheme].into(),
        }
    }

    fn custom(&mut self, parameters: List<NameId>, constructors: List<ast::TypeId>) -> Definitions {
        let TypeMeaning::Custom { head, .. } = self.world.unit(self.unit).meaning else {
            if let Some(span) = deriving(self.declaration).filter(|_| self.declaration.error.is_none()) {
                let message = "`deriving` is read as a type variable";
                self.report(Problem::new(
                    codes::UNBOUND_TYPE_VARIABLE,
                    "UNBOUND TYPE VARIABLE",
                    span,
                    message,
                ));
            }
            return Definitions::new();
        };
        let parameters = self.parameters(parameters, known::kind_of);
        let result = self.types.apply(head, parameters);
        let constructors = &self.declaration[constructors];
        let constructor = |constructor: &ast::Type| {
            let TypeKind::Named { arguments, .. } = constructor.kind else { return None };
            let known = self.lowering.problems.len();
            let written = arguments;
            let arguments = self.types(written);
            // `Items List Int` has two arguments, of which the first lacks its own.
            if self.lowering.problems.get(known).is_some_and(|first| first.code == codes::ARITY)
                && let Some(advice) = self.regrouped(&type_arguments(self.world, self.unit, written), None)
            {
                self.lowering.problems.truncate(known + 1);
                self.lowering.problems[known].advice = Some(advice);
                return Some(Lowered::declared(Scheme::anything()));
            }
            let ty = self.types.function(arguments.into_iter(), result);
            Some(Lowered::declared(self.scheme(&[], ty, constructor.span)))
        };
        let definitions = constructors.iter().filter_map(constructor).collect();
        self.title_unbound();
        definitions
    }

    /// The compiler has one error for all the unbound variables of a type, under another title if they are several.
    fn title_unbound(&mut self) {
        let is_unbound = |problem: &&mut Problem| problem.title == "UNBOUND TYPE VARIABLE";
        let unbound: Vec<&mut Problem> = self.lowering.problems.iter_mut().filter(is_unbound).collect();
        if unbound.len() > 1 {
            unbound.into_iter().for_each(|problem| problem.title = "UNBOUND TYPE VARIABLES");
        }
    }

    /// An alias must use all its parameters.
    #[cold]
    fn report_unused(&mut self, unused: &[&Name]) {
        let first = unused[0];
        // One variable unused and another unbound is one slip.
        let is_unbound = |problem: &&mut Problem| problem.code == codes::UNBOUND_TYPE_VARIABLE;
        let mut unbound = self.lowering.problems.iter_mut().filter(is_unbound).peekable();
        if let Some(problem) = unbound.peek_mut() {
            problem.message += &format!(", and the parameter `{}` is not used", first.symbol);
            unbound.for_each(|problem| problem.title = "TYPE VARIABLE PROBLEMS");
            return;
        }
        let names = listed(unused.iter().map(|name| format!("`{}`", name.symbol)), 5);
        let (title, subject) = match unused {
            [_] => ("UNUSED TYPE VARIABLE", format!("parameter {names} is")),
            _ => ("UNUSED TYPE VARIABLES", format!("parameters {names} are")),
        };
        let span = first.span.to(unused[unused.len() - 1].span);
        let message = format!("the {subject} not used, and an alias must use all of its own");
        self.report(Problem::new(codes::UNUSED_TYPE_VARIABLE, title, span, message));
    }

    /// Checks an alias, and gives its constructor if it is a record's.
    fn alias(&mut self, names: List<NameId>, body: ast::TypeId) -> Definitions {
        let declaration = self.declaration;
        let unit = self.world.unit(self.unit);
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
        let unused: Vec<&Name> = declaration[names].iter().filter(|name| !is_variable(name.symbol)).collect();
        if !unused.is_empty() {
            self.report_unused(&unused);
        }
        self.title_unbound();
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
        [Lowered::declared(self.scheme(&[], constructor, declaration[body].span))].into()
    }

    /// What a whole alias stands for. Its problems are found when it is lowered.
    pub fn alias_body(mut self) -> Option<AliasBody> {
        let DeclarationKind::Alias { parameters, body: Some(body) } = self.declaration.kind else {
            return None;
        };
        // A kind binds a custom type's parameter but not an alias's.
        let parameters = self.parameters(parameters, |_| Kind::ANY);
        let ty = self.ty(body);
        let scheme = self
            .types
            .scheme(&parameters, ty, self.world.aliases)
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
        // The engine can treat it as a constructor only if it uses every parameter, and is not just one of them.
        let is_injective = scheme.nodes().iter().enumerate().all(is_right);
        let name = self.declaration.name?.symbol;
        let kept_as = is_injective.then(|| known::type_name(self.module.home, name));
        Some(AliasBody { scheme, parameters: parameters.len(), kept_as })
    }

    fn parameters(&mut self, names: List<NameId>, kind_of: fn(Symbol) -> Kind) -> Types {
        let names = &self.declaration[names];
        self.defines_type = true;
        self.are_distinct(names, "type parameter");
        let parameter = |name: &Name| {
            let variable: TypeId = self.types.variable(kind_of(name.symbol));
            self.scratch.variables.push((*name, variable));
            self.occur_variable(*name, name.span, Role::Declared);
            variable
        };
        names.iter().map(parameter).collect()
    }
}
