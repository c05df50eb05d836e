//! The names that a module declares, and which of them it exposes.

use std::collections::hash_map::Entry as Slot;

use rustc_hash::FxHashMap;

use super::{Module, Namespace, Unit, UnitId};
use crate::base::id::Table;
use crate::base::symbol::Symbol;
use crate::engine::DefId;
use crate::lang::elm::syntax::ast::{DeclarationKind, Exposed, Exposing, Name};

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
}

impl NameTable {
    pub fn new(module: &Module, units: &Table<UnitId, Unit>) -> NameTable {
        let exposing = &module.header().exposing;
        let is_exposed = !matches!(exposing, Exposing::Listed(_));
        let mut table = NameTable::default();
        table.values.reserve(module.units.len());
        for id in module.all_units() {
            let Unit { declaration, defs, index, .. } = &units[id];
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
                    is_exposed && index.is_some(),
                    is_sure,
                );
            }
        }
        for &id in &module.units {
            if let (Some(name), DeclarationKind::Infix { function, .. }) =
                (units[id].declaration.name, units[id].declaration.kind)
            {
                let def = table.declared(Namespace::Value, function.symbol).and_then(|function| function.def);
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
        match self.names_mut(namespace).entry(name) {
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

    fn expose(&mut self, exposed: Exposed, units: &Table<UnitId, Unit>) {
        let (namespace, name) = exposed.name();
        let entry = self.names_mut(namespace).entry(name.symbol).or_insert(Entry {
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
    pub fn names(&self, namespace: Namespace) -> &FxHashMap<Symbol, Entry> {
        match namespace {
            Namespace::Value => &self.values,
            Namespace::Type => &self.types,
        }
    }

    fn names_mut(&mut self, namespace: Namespace) -> &mut FxHashMap<Symbol, Entry> {
        match namespace {
            Namespace::Value => &mut self.values,
            Namespace::Type => &mut self.types,
        }
    }

    pub fn declared(&self, namespace: Namespace, name: Symbol) -> Option<Declared> {
        self.names(namespace).get(&name)?.declared
    }

    #[inline]
    pub fn exposed(&self, namespace: Namespace, name: Symbol) -> Option<Entry> {
        self.names(namespace).get(&name).copied().filter(|entry| entry.is_exposed)
    }

    /// The names that mean something else in `other`, in order.
    pub fn differences(&self, other: &NameTable) -> Vec<Symbol> {
        let mut names = Vec::new();
        for namespace in [Namespace::Value, Namespace::Type] {
            let (own, others) = (self.names(namespace), other.names(namespace));
            names.extend(
                own.iter().filter(|&(name, entry)| others.get(name) != Some(entry)).map(|(&name, _)| name),
            );
            names.extend(others.keys().filter(|name| !own.contains_key(name)));
        }
        names.sort_unstable();
        names.dedup();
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
