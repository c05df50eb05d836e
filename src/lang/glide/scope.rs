//! What the top-level names of a program and of the prelude mean.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::ast::Kind;
use super::declarations::Declaration;
use super::front_end::{Glide, OWN, PRELUDE};
use crate::base::symbol::Symbol;
use crate::engine::Target;
use crate::pipeline::{self, Context, Units};
use crate::rules::schema::{Lookup, Namespace, ScopeId, UnitId};

pub type Unit = pipeline::Unit<Arc<Declaration>>;

#[derive(Default)]
pub struct Scope {
    pub values: FxHashMap<Symbol, Value>,
    pub types: FxHashMap<Symbol, UnitId>,
}

#[derive(Clone, Copy)]
pub struct Value {
    pub target: Target,
    /// How many fields it has, if it is a constructor whose declaration parsed.
    pub fields: Option<usize>,
}

impl Scope {
    pub fn new(units: &Units<Arc<Declaration>>, id: ScopeId) -> Scope {
        let mut scope = Scope::default();
        for &unit in units.of_scope(id) {
            let Unit { declaration, defs, .. } = &units[unit];
            let item = declaration.item();
            let words = declaration.values().into_iter().enumerate();
            for (index, word) in words.filter(|&(_, word)| declaration.provides(word)) {
                let value = match &item.kind {
                    Kind::Data { constructors, .. } => Value {
                        target: defs[index].1.into(),
                        fields: item.error.is_none().then(|| constructors[index].fields.len()),
                    },
                    _ => Value { target: Target { def: defs[0].1, part: index as u32 }, fields: None },
                };
                scope.values.insert(word.name, value);
            }
            if let Some(word) = declaration.type_name().filter(|&word| declaration.provides(word)) {
                scope.types.insert(word.name, unit);
            }
        }
        scope
    }
}

/// Where lowering looks up the names that are not local.
pub trait Names {
    fn value(&self, name: Symbol) -> Option<Value>;

    fn declared_type(&self, name: Symbol) -> Option<(UnitId, &Unit)>;
}

/// The names that the units of one scope can see: its own, and behind those the prelude's.
pub struct Visible<'a> {
    pub context: Context<'a, Glide>,
    pub scope: ScopeId,
}

impl<'a> Visible<'a> {
    pub fn to(context: Context<'a, Glide>, unit: UnitId) -> Visible<'a> {
        Visible { context, scope: context.scope_of(unit) }
    }

    /// What `scope` itself has under `name`.
    pub fn value_in(&self, scope: ScopeId, name: Symbol) -> Option<Value> {
        self.context.note(Lookup::Name(scope, Namespace::Value, name));
        self.context.front.scope(scope).values.get(&name).copied()
    }
}

impl Names for Visible<'_> {
    fn value(&self, name: Symbol) -> Option<Value> {
        let own = if self.scope == OWN { self.value_in(OWN, name) } else { None };
        own.or_else(|| self.value_in(PRELUDE, name))
    }

    fn declared_type(&self, name: Symbol) -> Option<(UnitId, &Unit)> {
        self.context.note(Lookup::Name(self.scope, Namespace::Type, name));
        let unit = *self.context.front.scope(self.scope).types.get(&name)?;
        Some((unit, self.context.unit(unit)))
    }
}
