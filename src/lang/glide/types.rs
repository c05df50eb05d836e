//! Lowers written types. Synonyms are expanded on the spot, so the engine never sees one.

use rustc_hash::FxHashMap;

use super::ast::{Constructor, Item, Stretch, TypeExpr, TypeExprId, Word};
use super::lower::Yield;
use super::primitives::{self, VOCABULARY};
use super::scope::Names;
use crate::analysis::{Meaning, Role};
use crate::base::diagnostic::{Code, codes};
use crate::base::limits;
use crate::base::symbol::Symbol;
use crate::base::wording::counted;
use crate::engine::NamedType;
use crate::pipeline::TypeMeaning;
use crate::types::{Aliases, Head, Kind, Scheme, Store, TypeId};

/// Lowers the types of one item.
pub struct Types<'a> {
    item: &'a Item,
    /// The number of tokens before the item in its declaration.
    offset: u32,
    names: &'a dyn Names,
    pub store: &'a mut Store,
    found: &'a mut Yield,
    /// Each with the token at which it is first written.
    variables: FxHashMap<Symbol, (TypeId, u32)>,
    /// Set in the definition of a type, where no other variable may appear.
    parameters: Option<Vec<TypeId>>,
}

impl<'a> Types<'a> {
    pub fn new(
        item: &'a Item,
        offset: u32,
        names: &'a dyn Names,
        store: &'a mut Store,
        found: &'a mut Yield,
    ) -> Self {
        Types { item, offset, names, store, found, variables: FxHashMap::default(), parameters: None }
    }

    pub fn with_parameters(mut self, parameters: &[Word]) -> Self {
        let mut variables = Vec::new();
        for &Word { name, place } in parameters {
            let variable = self.store.variable(Kind::ANY);
            variables.push(variable);
            self.occur_variable(place.first, place, Role::Declared);
            if self.variables.insert(name, (variable, place.first)).is_some() {
                self.report(codes::DUPLICATE, place, format!("`@{name}` is a parameter twice"));
            }
        }
        Types { parameters: Some(variables), ..self }
    }

    /// The scheme of `ty`, which is written at `place`.
    pub fn scheme(&mut self, ty: TypeId, place: Stretch) -> Scheme {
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

    fn variable(&mut self, name: Symbol, place: Stretch) -> TypeId {
        if let Some(&(variable, first)) = self.variables.get(&name) {
            self.occur_variable(first, place, Role::Read);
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
        self.variables.insert(name, (variable, place.first));
        self.occur_variable(place.first, place, Role::Declared);
        variable
    }

    fn occur_variable(&mut self, first: u32, place: Stretch, role: Role) {
        if let Some(unit) = self.found.unit {
            self.found.occur(
                place.after(self.offset),
                Meaning::TypeVariable(unit, first + self.offset),
                role,
            );
        }
    }

    fn named(&mut self, Word { name, place }: Word, arguments: &[TypeExprId]) -> TypeId {
        let arguments: Vec<TypeId> = arguments.iter().map(|&argument| self.lower(argument)).collect();
        let base =
            TypeMeaning::Custom { head: Head::Named(name, Kind::ANY), parameters: 0, constructors: () };
        let meaning = if primitives::BASE_TYPES.contains(&name.as_str()) {
            Some(&base)
        } else {
            let declared = self.names.declared_type(name);
            self.found
                .named_types
                .push(NamedType { name, meaning: declared.and_then(|(_, unit)| unit.meaning_id) });
            if let Some((unit, _)) = declared {
                self.found.occur(place.after(self.offset), Meaning::Type(unit), Role::Read);
            }
            declared.map(|(_, unit)| &unit.meaning)
        };
        match meaning {
            None => self.report(codes::UNDEFINED, place, format!("there is no type `{name}`")),
            Some(&(TypeMeaning::Custom { parameters, .. } | TypeMeaning::Transparent { parameters, .. }))
                if parameters != arguments.len() =>
            {
                let wanted = counted(parameters, "argument");
                let given = arguments.len();
                self.report(codes::ARITY, place, format!("`{name}` takes {wanted}, but has {given} here"))
            }
            Some(&TypeMeaning::Custom { head, .. }) => self.store.apply(head, arguments),
            Some(TypeMeaning::Transparent { .. }) if self.store.nodes().len() > limits::TYPE_NODES => self
                .report(codes::LIMIT, place, format!("this type has more than {} parts", limits::TYPE_NODES)),
            Some(TypeMeaning::Transparent { body, .. }) => body.instantiate(arguments, self.store),
            // Its declaration has an error, so it may stand for anything.
            Some(_) => self.store.variable(Kind::ANY),
        }
    }

    /// Returns a type that fits everywhere, so that the mistake has no consequences.
    fn report(&mut self, code: Code, place: Stretch, message: String) -> TypeId {
        self.found.report(code, place.after(self.offset), message);
        self.store.variable(Kind::ANY)
    }
}
