//! Gives aliases their meanings, each after those that it names. Nothing else can be lowered before that.

use rustc_hash::FxHashMap;

use super::Elm;
use crate::base::graph;
use crate::base::id::Id;
use crate::engine::types::Alias;
use crate::lang::elm::lower::{AliasBody, Lowerer, Scratch};
use crate::lang::elm::syntax::ast::{self, DeclarationKind, TypeKind};
use crate::lang::elm::world::{Found, Namespace, TypeMeaning, UnitId};
use crate::lang::elm::{known, shapes};

impl Elm {
    /// Whatever changes one alias of a cycle makes all of them stale, so a cycle is among `units` whole or not at all.
    pub(super) fn define_aliases(&mut self, units: impl Iterator<Item = UnitId>) {
        let is_alias =
            |unit: &UnitId| matches!(self.world.units[*unit].declaration.kind, DeclarationKind::Alias { .. });
        let aliases: Vec<UnitId> = units.filter(is_alias).collect();
        let places: FxHashMap<UnitId, usize> =
            aliases.iter().enumerate().map(|(place, &unit)| (unit, place)).collect();
        let named = |&unit: &UnitId| {
            let (declaration, module) = (&self.world.units[unit].declaration, self.world.module_of(unit));
            let place = |ty: &ast::Type| match ty.kind {
                TypeKind::Named { name, .. } if declaration.error.is_none() => {
                    match self.world.find(module, Namespace::Type, name) {
                        Found::Declared(declared) => places.get(&declared.unit).copied(),
                        _ => None,
                    }
                }
                _ => None,
            };
            declaration.tree.types.rows().iter().filter_map(place).collect()
        };
        let arcs: Vec<Vec<usize>> = aliases.iter().map(named).collect();
        for unit in &aliases {
            self.alias_cycles.remove(unit);
        }
        let mut scratch = Scratch::default();
        for component in graph::components(aliases.len(), |place| arcs[place].iter().copied()) {
            match component[..] {
                [place] if !arcs[place].contains(&place) => {
                    let lowerer =
                        Lowerer::new(&self.world, &self.engine.program.aliases, aliases[place], &mut scratch);
                    self.define_alias(aliases[place], lowerer.alias_body());
                }
                _ => {
                    let mut cycle: Vec<UnitId> = component.iter().map(|&place| aliases[place]).collect();
                    cycle
                        .sort_by_key(|&unit| self.world.units[unit].declaration.name.map(|name| name.symbol));
                    cycle.iter().for_each(|&unit| self.set_meaning(unit, TypeMeaning::Unknown));
                    self.alias_cycles.insert(cycle[0], cycle);
                }
            }
        }
    }

    fn define_alias(&mut self, unit: UnitId, body: Option<AliasBody>) {
        let aliases = &mut self.engine.program.aliases;
        let meaning = match body.zip(self.world.units[unit].declaration.name) {
            None => TypeMeaning::Unknown,
            Some((AliasBody { scheme, parameters, is_injective: false }, _)) => {
                TypeMeaning::Transparent { body: Box::new(scheme), parameters }
            }
            Some((AliasBody { scheme, parameters, .. }, name)) => {
                // The early cut-off for types: an alias that comes out the same stays the same alias.
                if matches!(self.world.units[unit].meaning, TypeMeaning::Alias { id, .. } if aliases[id].body == scheme)
                {
                    return;
                }
                let extended: Vec<usize> = shapes::extensions(&scheme, &self.extended)
                    .map(Id::index)
                    .filter(|&node| node < parameters)
                    .collect();
                let id = aliases.add(Alias {
                    name: known::type_name(self.world.module_of(unit).home, name.symbol),
                    body: scheme,
                });
                self.extended.extend((!extended.is_empty()).then_some((id, extended)));
                TypeMeaning::Alias { id, parameters }
            }
        };
        self.set_meaning(unit, meaning);
    }

    pub(super) fn set_meaning(&mut self, unit: UnitId, meaning: TypeMeaning) {
        if let TypeMeaning::Alias { id, .. } = std::mem::replace(&mut self.world.units[unit].meaning, meaning)
        {
            self.engine.program.aliases.release(id);
            self.extended.remove(&id);
        }
    }
}
