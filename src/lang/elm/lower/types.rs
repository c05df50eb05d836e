//! Written types.

use smallvec::SmallVec;

use super::Lowerer;
use super::misreading::type_arguments;
use crate::analysis::Role;
use crate::base::limits;
use crate::base::source::Span;
use crate::base::symbol::Symbol;
use crate::base::wording::counted;
use crate::engine::NamedType;
use crate::lang::elm::problem::{Advice, Detail, Problem};
use crate::lang::elm::syntax::ast::{self, List, Name, Qualified, TypeKind};
use crate::lang::elm::world::{Found, Namespace, TypeMeaning};
use crate::lang::elm::{codes, known};
use crate::types::{Head, Kind, Part, Scheme, TypeId};

pub(super) type Types = SmallVec<[TypeId; 8]>;

impl Lowerer<'_> {
    /// A part with an error becomes a type that fits everywhere, so that the mistake has no consequences.
    pub(super) fn ty(&mut self, ty: ast::TypeId) -> TypeId {
        let declaration = self.declaration;
        let vocabulary = &self.literals.vocabulary;
        let ast::Type { kind, span } = declaration[ty];
        let lowered = match kind {
            TypeKind::Variable(symbol) => Some(self.variable(Name { symbol, span })),
            TypeKind::Unit => Some(self.types.constant(vocabulary.unit)),
            TypeKind::Named { name, name_span, arguments } => self.named(name, name_span, arguments, span),
            TypeKind::Function { parameters, result } => {
                let parameters = self.types(parameters);
                let result = self.ty(result);
                Some(self.types.function(parameters.into_iter(), result))
            }
            TypeKind::Tuple(parts) => {
                let parts = self.types(parts);
                self.is_small_tuple(parts.len(), span).then(|| self.types.apply(vocabulary.tuple, parts))
            }
            TypeKind::Record { extension, fields, types } => {
                let rest = extension.map(|name| self.variable(declaration[name]));
                let types = self.types(types);
                self.are_distinct(&declaration[fields], "field");
                self.occur_fields(&declaration[fields]);
                let fields =
                    declaration[fields].iter().zip(types).map(|(name, ty)| Part { label: name.symbol, ty });
                Some(self.types.record(fields, rest))
            }
        };
        lowered.unwrap_or_else(|| self.types.variable(Kind::ANY))
    }

    /// The type in an annotation. If a `->` may be missing from it, it says nothing about the definition.
    pub(super) fn annotated_type(&mut self, ty: ast::TypeId) -> TypeId {
        let known = self.lowering.problems.len();
        let lowered = self.ty(ty);
        let is_in_doubt =
            self.lowering.problems[known..].iter().any(|problem| problem.title == "TOO MANY ARGS");
        if is_in_doubt { self.types.variable(Kind::ANY) } else { lowered }
    }

    pub(super) fn types(&mut self, types: List<ast::TypeId>) -> Types {
        types.iter().map(|ty| self.ty(ty)).collect()
    }

    /// The scheme of `ty`, which is written at `span`.
    pub(super) fn scheme(&mut self, parameters: &[TypeId], ty: TypeId, span: Span) -> Scheme {
        self.types.scheme(parameters, ty, self.world.aliases).unwrap_or_else(|_| {
            self.report_large_type(span);
            Scheme::anything()
        })
    }

    /// A variable that is not in scope yet enters it, and stays until the annotated body ends.
    fn variable(&mut self, Name { symbol, span }: Name) -> TypeId {
        if let Some(&(first, variable)) =
            self.scratch.variables.iter().rev().find(|(name, _)| name.symbol == symbol)
        {
            self.occur_variable(first, span, Role::Read);
            return variable;
        }
        let variable = if self.defines_type {
            let owner = self.declaration.name.map_or(Symbol::EMPTY, |name| name.symbol);
            let message = format!("the type variable `{symbol}` is not a parameter of `{owner}`");
            let problem = Problem::new(codes::UNBOUND_TYPE_VARIABLE, "UNBOUND TYPE VARIABLE", span, message);
            self.report(problem.with(Detail::Unbound(symbol)));
            self.types.variable(Kind::ANY)
        } else {
            self.types.rigid(symbol, known::kind_of(symbol))
        };
        self.scratch.variables.push((Name { symbol, span }, variable));
        self.occur_variable(Name { symbol, span }, span, Role::Declared);
        variable
    }

    fn named(
        &mut self,
        name: Qualified,
        name_span: Span,
        written: List<ast::TypeId>,
        span: Span,
    ) -> Option<TypeId> {
        let known = self.lowering.problems.len();
        let given = self.types(written);
        let is_list = |found: &Found| {
            matches!(found, Found::Missing | Found::Unknown)
                && name.qualifier.is_none()
                && name.name.as_str() == "List"
        };
        let found = self.world.find(self.module, Namespace::Type, name);
        self.note_type(name.name, &found);
        let (head, parameters) = if is_list(&found) {
            (Ok(self.literals.vocabulary.list), 1)
        } else {
            let Some(declared) = self.resolve(found, Namespace::Type, name, name_span) else {
                self.undefined_at(name_span)?.arguments = Some(given.len());
                return None;
            };
            match &self.world.unit(declared.unit).meaning {
                TypeMeaning::Unknown | TypeMeaning::Cyclic(_) => return None,
                TypeMeaning::Custom { head, parameters, .. } => (Ok(*head), *parameters),
                TypeMeaning::Alias { id, parameters } => (Ok(Head::Alias(*id)), *parameters),
                TypeMeaning::Transparent { body, parameters } => (Err(body), *parameters),
            }
        };
        match head {
            _ if given.len() != parameters => {
                let title = if given.len() < parameters { "TOO FEW ARGS" } else { "TOO MANY ARGS" };
                let message = format!(
                    "the type `{name}` takes {}, but has {} here",
                    counted(parameters, "argument"),
                    given.len()
                );
                let mut problem = Problem::new(codes::ARITY, title, span, message);
                problem.advice =
                    self.regrouped(&type_arguments(self.world, self.unit, written), Some(parameters));
                if given.len() > parameters {
                    // The arguments that lack their own are part of the same slip.
                    let inner = self.lowering.problems.split_off(known);
                    self.lowering
                        .problems
                        .extend(inner.into_iter().filter(|inner| inner.title != "TOO FEW ARGS"));
                    let rule = "is a `->`, a comma or a pair of parentheses missing?".to_owned();
                    if problem.advice.is_none() && !self.defines_type {
                        problem.advice = Some(Box::new(Advice { rule, habit: None, edit: None }));
                    }
                }
                self.report(problem.with(Detail::Arity(Namespace::Type, name)));
                None
            }
            Ok(head) => Some(self.types.apply(head, given)),
            // It has an error already, or it would not have grown so.
            Err(_) if self.types.nodes().len() > limits::TYPE_NODES / 4 => None,
            Err(body) => Some(body.instantiate(given, &mut self.types)),
        }
    }

    /// Adds a row to `names_type`.
    #[inline]
    pub(super) fn note_type(&mut self, name: Symbol, found: &Found) {
        if self.world.is_logged() {
            let meaning = match found {
                Found::Declared(declared) => self.world.unit(declared.unit).meaning_id,
                _ => None,
            };
            self.named_types.push(NamedType { name, meaning });
        }
    }

    fn report_large_type(&mut self, span: Span) {
        let message = format!("this type has more than {} distinct parts", limits::TYPE_NODES);
        self.report(Problem::new(codes::LIMIT, "TYPE MISMATCH", span, message));
    }
}
