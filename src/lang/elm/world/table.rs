//! The names that a module declares, and which of them it exposes.

use std::collections::hash_map::Entry as Slot;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::{Module, Namespace, Parsed, Unit, UnitId};
use crate::base::spelling::Dictionary;
use crate::base::symbol::Symbol;
use crate::engine::DefId;
use crate::lang::elm::syntax::ast::{DeclarationKind, Exposed, Exposing, Name};
use crate::pipeline::Units;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Declared {
    pub unit: UnitId,
    /// Which of the unit's values it is.
    pub index: u32,
    /// `None` for a type. An operator has that of its function.
    pub def: Option<DefId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry {
    /// `None` if it is declared twice, or exposed but not declared. That is reported once, and its uses mean nothing.
    pub declared: Option<Declared>,
    pub is_exposed: bool,
    /// Whether the module has a declaration of it at all.
    pub is_declared: bool,
}

/// Two declarations of one name.
#[derive(Clone, Copy, Debug)]
pub struct Clash {
    pub namespace: Namespace,
    pub first: Declared,
    pub second: Declared,
}

#[derive(Default)]
pub struct NameTable {
    values: FxHashMap<Symbol, Entry>,
    types: FxHashMap<Symbol, Entry>,
    pub clashes: Vec<Clash>,
    /// Of the values and of the types. Each is made when a name is first misspelt.
    dictionaries: [OnceLock<Dictionary<Symbol>>; 2],
}

impl NameTable {
    pub fn new(module: &Module, units: &Units<Parsed>) -> NameTable {
        let exposing = &module.header().exposing;
        let is_exposed = !matches!(exposing, Exposing::Listed(_));
        let mut table = NameTable::default();
        let ids = units.of_scope(module.id);
        table.values.reserve(ids.len());
        for &id in ids {
            let Unit { declaration, defs, .. } = &units[id];
            let declared = |index: usize, def| Declared { unit: id, index: index as u32, def };
            // Two types of one name are one mistake, whatever their constructors.
            let mut is_repeated = false;
            match declaration.name {
                Some(name) if declaration.is_type() => {
                    is_repeated =
                        !table.declare(Namespace::Type, name.symbol, declared(0, None), is_exposed, true);
                }
                Some(name) if defs.is_empty() => {
                    table.declare(Namespace::Value, name.symbol, declared(0, None), is_exposed, true);
                }
                _ => {}
            }
            for (place, &(name, def)) in
                defs.iter().enumerate().filter(|(_, (name, _))| *name != Symbol::EMPTY)
            {
                let is_sure = !is_repeated && (declaration.error.is_none() || !declaration.is_type());
                table.declare(
                    Namespace::Value,
                    name,
                    declared(place, Some(def)),
                    is_exposed && !declaration.is_header(),
                    is_sure,
                );
            }
        }
        for &id in ids {
            if let (Some(name), DeclarationKind::Infix { function, .. }) =
                (units[id].declaration.name, units[id].declaration.kind)
            {
                let def = table.values.get(&function.symbol).and_then(|function| function.declared?.def);
                if let Some(Entry { declared: Some(operator), .. }) = table.values.get_mut(&name.symbol) {
                    operator.def = def;
                }
            }
        }
        if let Exposing::Listed(listed) = exposing {
            listed.iter().for_each(|&exposed| table.expose(exposed, units));
        }
        table
    }

    /// Returns whether the name was free. A clash is reported only if the declaration `is_sure` to have meant it.
    fn declare(
        &mut self,
        namespace: Namespace,
        name: Symbol,
        second: Declared,
        is_exposed: bool,
        is_sure: bool,
    ) -> bool {
        match self.entries_mut(namespace).entry(name) {
            Slot::Vacant(slot) => {
                slot.insert(Entry { declared: Some(second), is_exposed, is_declared: true });
                true
            }
            Slot::Occupied(mut slot) => {
                let first = slot.get_mut().declared.take().filter(|_| is_sure);
                self.clashes.extend(first.map(|first| Clash { namespace, first, second }));
                false
            }
        }
    }

    fn expose(&mut self, exposed: Exposed, units: &Units<Parsed>) {
        let (namespace, name) = exposed.name();
        let entry = self.entries_mut(namespace).entry(name.symbol).or_insert(Entry {
            declared: None,
            is_exposed: true,
            is_declared: false,
        });
        entry.is_exposed = true;
        let Exposed::Type { constructors, .. } = exposed else { return };
        let declared = entry.declared;
        let second = self
            .clashes
            .iter()
            .filter(|clash| clash.namespace == namespace)
            .flat_map(|clash| [clash.first, clash.second]);
        let named = |found: &Declared| {
            units[found.unit].declaration.name.is_some_and(|own| own.symbol == name.symbol)
        };
        for Declared { unit, .. } in declared.into_iter().chain(second.filter(named)) {
            if constructors.is_some() || matches!(units[unit].declaration.kind, DeclarationKind::Alias { .. })
            {
                for (constructor, _) in &units[unit].defs {
                    self.values.entry(*constructor).and_modify(|entry| entry.is_exposed = true);
                }
            }
        }
    }

    #[inline]
    fn entries(&self, namespace: Namespace) -> &FxHashMap<Symbol, Entry> {
        match namespace {
            Namespace::Value => &self.values,
            Namespace::Type => &self.types,
        }
    }

    fn entries_mut(&mut self, namespace: Namespace) -> &mut FxHashMap<Symbol, Entry> {
        match namespace {
            Namespace::Value => &mut self.values,
            Namespace::Type => &mut self.types,
        }
    }

    #[inline]
    pub fn entry(&self, namespace: Namespace, name: Symbol) -> Option<Entry> {
        self.entries(namespace).get(&name).copied()
    }

    pub fn names(&self, namespace: Namespace) -> impl ExactSizeIterator<Item = Symbol> {
        self.entries(namespace).keys().copied()
    }

    pub fn dictionary(&self, namespace: Namespace) -> &Dictionary<Symbol> {
        let make = || Dictionary::new(self.names(namespace).map(|name| (name.as_str(), name)));
        self.dictionaries[namespace as usize].get_or_init(make)
    }

    /// The names that mean something else in `other`, in no order.
    pub fn differences(&self, other: &NameTable) -> Vec<(Namespace, Symbol)> {
        let mut names = Vec::new();
        for namespace in [Namespace::Value, Namespace::Type] {
            let own = self.entries(namespace);
            let others = other.entries(namespace);
            let changed =
                own.iter().filter(|&(name, entry)| others.get(name) != Some(entry)).map(|(name, _)| name);
            let added = others.keys().filter(|name| !own.contains_key(name));
            names.extend(changed.chain(added).map(|&name| (namespace, name)));
        }
        names
    }
}

impl Exposed {
    pub fn name(self) -> (Namespace, Name) {
        match self {
            Exposed::Value(name) | Exposed::Operator(name) => (Namespace::Value, name),
            Exposed::Type { name, .. } => (Namespace::Type, name),
        }
    }
}
