//! Lowers written types. Synonyms are expanded on the spot, so the engine never sees one.

use rustc_hash::FxHashMap;

use super::ast::{Constructor, Item, Place, Problem, TypeExpr, TypeExprId, Word};
use super::primitives::{self, VOCABULARY};
use super::scope::{Scope, TypeMeaning};
use crate::base::diagnostic::{Code, codes};
use crate::base::limits;
use crate::base::symbol::Symbol;
use crate::base::wording::counted;
use crate::engine::types::{Aliases, Head, Kind, Scheme, Store, TypeId};

/// Lowers the types of one item.
pub struct Types<'a> {
    item: &'a Item,
    /// The number of tokens before the item in its declaration.
    offset: u32,
    scope: &'a Scope,
    pub store: &'a mut Store,
    problems: &'a mut Vec<Problem>,
    variables: FxHashMap<Symbol, TypeId>,
    /// Set in the definition of a type, where no other variable may appear.
    parameters: Option<Vec<TypeId>>,
}

impl<'a> Types<'a> {
    pub fn new(
        item: &'a Item,
        offset: u32,
        scope: &'a Scope,
        store: &'a mut Store,
        problems: &'a mut Vec<Problem>,
    ) -> Self {
        Types { item, offset, scope, store, problems, variables: FxHashMap::default(), parameters: None }
    }

    pub fn with_parameters(mut self, parameters: &[Word]) -> Self {
        let mut variables = Vec::new();
        for &Word { name, place } in parameters {
            let variable = self.store.variable(Kind::ANY);
            variables.push(variable);
            if self.variables.insert(name, variable).is_some() {
                self.report(codes::DUPLICATE, place, format!("`@{name}` is a parameter twice"));
            }
        }
        Types { parameters: Some(variables), ..self }
    }

    /// The scheme of `ty`, which is written at `place`.
    pub fn scheme(&mut self, ty: TypeId, place: Place) -> Scheme {
        let parameters = self.parameters.as_deref().unwrap_or_default();
        self.store.scheme(parameters, ty, &Aliases::default()).unwrap_or_else(|_| {
            self.report(
                codes::LIMIT,
                place,
                format!("this type has more than {} distinct parts", limits::TYPE_NODES),
            );
            Scheme::anything()
        })
    }

    pub fn constructor(&mut self, data: Symbol, constructor: &Constructor) -> Scheme {
        let fields: Vec<TypeId> = constructor.fields.iter().map(|&field| self.lower(field)).collect();
        let result =
            self.store.apply(Head::Named(data, Kind::ANY), self.parameters.clone().unwrap_or_default());
        let ty = self.store.function(fields.into_iter(), result);
        self.scheme(ty, constructor.name.place)
    }

    pub fn lower(&mut self, ty: TypeExprId) -> TypeId {
        let (ty, place) = &self.item.types[ty];
        let (head, parts) = match ty {
            TypeExpr::Variable(name) => return self.variable(*name, *place),
            TypeExpr::Named(word, arguments) => return self.named(*word, arguments),
            TypeExpr::List(item) => (VOCABULARY.list, &[*item][..]),
            TypeExpr::Tuple(items) => (VOCABULARY.tuple, &items[..]),
            TypeExpr::Arrow(parameter, result) => (Head::Arrow, &[*parameter, *result][..]),
        };
        let parts: Vec<TypeId> = parts.iter().map(|&part| self.lower(part)).collect();
        self.store.apply(head, parts)
    }

    fn variable(&mut self, name: Symbol, place: Place) -> TypeId {
        if let Some(&variable) = self.variables.get(&name) {
            return variable;
        }
        let variable = match self.parameters {
            None => self.store.rigid(name, Kind::ANY),
            Some(_) => self.report(
                codes::UNBOUND_TYPE_VARIABLE,
                place,
                format!("`@{name}` is not a parameter of this type"),
            ),
        };
        self.variables.insert(name, variable);
        variable
    }

    fn named(&mut self, Word { name, place }: Word, arguments: &[TypeExprId]) -> TypeId {
        let arguments: Vec<TypeId> = arguments.iter().map(|&argument| self.lower(argument)).collect();
        let base =
            primitives::BASE_TYPES.contains(&name.as_str()).then_some(&TypeMeaning::Data { parameters: 0 });
        match base.or(self.scope.types.get(&name)) {
            None => self.report(codes::UNDEFINED, place, format!("there is no type `{name}`")),
            Some(TypeMeaning::Broken) => self.store.variable(Kind::ANY),
            Some(&(TypeMeaning::Data { parameters } | TypeMeaning::Synonym { parameters, .. }))
                if parameters != arguments.len() =>
            {
                let (wanted, given) = (counted(parameters, "argument"), arguments.len());
                self.report(codes::ARITY, place, format!("`{name}` takes {wanted}, but has {given} here"))
            }
            Some(TypeMeaning::Data { .. }) => self.store.apply(Head::Named(name, Kind::ANY), arguments),
            Some(TypeMeaning::Synonym { .. }) if self.store.nodes().len() > limits::TYPE_NODES => self
                .report(codes::LIMIT, place, format!("this type has more than {} parts", limits::TYPE_NODES)),
            Some(TypeMeaning::Synonym { body, .. }) => body.instantiate(arguments, self.store),
        }
    }

    /// Returns a type that fits everywhere, so that the mistake has no consequences.
    fn report(&mut self, code: Code, place: Place, message: String) -> TypeId {
        self.problems.push(Problem { code, place: place.after(self.offset), message });
        self.store.variable(Kind::ANY)
    }
}
