//! Written types.

use smallvec::SmallVec;

use super::Lowerer;
use crate::base::limits;
use crate::base::source::Span;
use crate::base::symbol::Symbol;
use crate::base::wording::counted;
use crate::engine::types::{Head, Kind, Part, Scheme, TypeId};
use crate::lang::elm::problem::Problem;
use crate::lang::elm::syntax::ast::{self, List, Name, Qualified, TypeKind};
use crate::lang::elm::world::{Found, Namespace, TypeMeaning};
use crate::lang::elm::{codes, known};

pub(super) type Types = SmallVec<[TypeId; 8]>;

impl Lowerer<'_> {
    /// A part with an error becomes a type that fits everywhere, so that the mistake has no consequences.
    pub(super) fn ty(&mut self, ty: ast::TypeId) -> TypeId {
        let (declaration, vocabulary) = (self.declaration, &self.literals.vocabulary);
        let ast::Type { kind, span } = declaration[ty];
        let lowered = match kind {
            TypeKind::Variable(symbol) => Some(self.variable(Name { symbol, span })),
            TypeKind::Unit => Some(self.types.constant(vocabulary.unit)),
            TypeKind::Named { name, name_span, arguments } => self.named(name, name_span, arguments, span),
            TypeKind::Function { parameters, result } => {
                let (parameters, result) = (self.types(parameters), self.ty(result));
                Some(self.types.function(parameters.into_iter(), result))
            }
            TypeKind::Tuple(parts) => {
                let parts = self.types(parts);
                self.is_small_tuple(parts.len(), span).then(|| self.types.apply(vocabulary.tuple, parts))
            }
            TypeKind::Record { extension, fields, types } => {
                let (rest, types) =
                    (extension.map(|name| self.variable(declaration[name])), self.types(types));
                self.are_distinct(&declaration[fields], "field");
                let fields =
                    declaration[fields].iter().zip(types).map(|(name, ty)| Part { label: name.symbol, ty });
                Some(self.types.record(fields, rest))
            }
        };
        lowered.unwrap_or_else(|| self.types.variable(Kind::ANY))
    }

    pub(super) fn types(&mut self, types: List<ast::TypeId>) -> Types {
        types.iter().map(|ty| self.ty(ty)).collect()
    }

    /// The scheme of `ty`, which is written at `span`.
    pub(super) fn scheme(&mut self, parameters: &[TypeId], ty: TypeId, span: Span) -> Scheme {
        self.types.scheme(parameters, ty, self.aliases).unwrap_or_else(|_| {
            self.report_large_type(span);
            Scheme::anything()
        })
    }

    /// A variable that is not in scope yet enters it, and stays until the annotated body ends.
    fn variable(&mut self, Name { symbol, span }: Name) -> TypeId {
        if let Some(&(_, variable)) = self.scratch.variables.iter().rev().find(|(name, _)| *name == symbol) {
            return variable;
        }
        let variable = if self.defines_type {
            let owner = self.declaration.name.map_or(Symbol::EMPTY, |name| name.symbol);
            let message = format!("the type variable `{symbol}` is not a parameter of `{owner}`");
            self.report(Problem::new(codes::UNBOUND_TYPE_VARIABLE, "UNBOUND TYPE VARIABLE", span, message));
            self.types.variable(Kind::ANY)
        } else {
            self.types.rigid(symbol, known::kind_of(symbol))
        };
        self.scratch.variables.push((symbol, variable));
        variable
    }

    fn named(
        &mut self,
        name: Qualified,
        name_span: Span,
        given: List<ast::TypeId>,
        span: Span,
    ) -> Option<TypeId> {
        let given = self.types(given);
        let is_list = |found: &Found| {
            matches!(found, Found::Missing | Found::Unknown)
                && name.qualifier.is_none()
                && name.name.as_str() == "List"
        };
        let found = self.world.find(self.module, Namespace::Type, name);
        let (head, parameters) = if is_list(&found) {
            (Ok(self.literals.vocabulary.list), 1)
        } else {
            let declared = self.settle(found, Namespace::Type, name, name_span)?;
            match &self.world.units[declared.unit].meaning {
                TypeMeaning::Unknown => return None,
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
                self.report(Problem::new(codes::ARITY, title, span, message));
                None
            }
            Ok(head) => Some(self.types.apply(head, given)),
            // It has an error already, or it would not have grown so.
            Err(_) if self.types.nodes().len() > limits::TYPE_NODES / 4 => None,
            Err(body) => Some(body.instantiate(given, &mut self.types)),
        }
    }

    fn report_large_type(&mut self, span: Span) {
        let message = format!("this type has more than {} distinct parts", limits::TYPE_NODES);
        self.report(Problem::new(codes::LIMIT, "TYPE MISMATCH", span, message));
    }
}
