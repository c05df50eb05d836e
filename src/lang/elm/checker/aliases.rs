//! Gives aliases their meanings, each after those that it names. Nothing else can be lowered before that.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Elm;
use super::update::PARALLEL_FROM;
use crate::base::graph;
use crate::base::id::Id;
use crate::engine::types::Alias;
use crate::lang::elm::lower::{AliasBody, Lowerer, Scratch};
use crate::lang::elm::syntax::ast::{DeclarationKind, TypeKind};
use crate::lang::elm::world::{Found, Namespace, TypeMeaning, UnitId};
use crate::lang::elm::{known, shapes};

impl Elm {
    /// Whatever changes one alias of a cycle makes all of them stale, so a cycle is among `units` whole or not at all.
    pub(super) fn define_aliases(&mut self, units: impl ParallelIterator<Item = UnitId>) {
        let is_alias =
            |unit: &UnitId| matches!(self.world.units[*unit].declaration.kind, DeclarationKind::Alias { .. });
        let aliases: Vec<UnitId> = units.filter(is_alias).collect();
        for unit in &aliases {
            self.alias_cycles.remove(unit);
        }
        for level in self.levels(&aliases) {
            let body = |scratch: &mut Scratch, &unit: &UnitId| {
                Lowerer::new(&self.world, &self.engine.program.aliases, unit, scratch).alias_body()
            };
            let bodies: Vec<_> =
                level.par_iter().with_min_len(PARALLEL_FROM).map_init(Scratch::default, body).collect();
            level.into_iter().zip(bodies).for_each(|(unit, body)| self.define_alias(unit, body));
        }
    }

    /// Sets aside those of `aliases` that are on cycles. Of the others, each level names only earlier ones.
    fn levels(&mut self, aliases: &[UnitId]) -> Vec<Vec<UnitId>> {
        let places: FxHashMap<UnitId, usize> = aliases.iter().copied().zip(0..).collect();
        let named =
            |&unit: &UnitId| self.types_named(unit).filter_map(|other| places.get(&other).copied()).collect();
        let arcs: Vec<Vec<usize>> = aliases.par_iter().with_min_len(PARALLEL_FROM).map(named).collect();
        let (mut levels, mut heights) = (Vec::<Vec<UnitId>>::new(), vec![0; aliases.len()]);
        for component in graph::components(aliases.len(), |place| arcs[place].iter().copied()) {
            match component[..] {
                [place] if !arcs[place].contains(&place) => {
                    heights[place] = arcs[place].iter().map(|&named| heights[named] + 1).max().unwrap_or(0);
                    levels.resize_with(levels.len().max(heights[place] + 1), Vec::new);
                    levels[heights[place]].push(aliases[place]);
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
        levels
    }

    fn types_named(&self, unit: UnitId) -> impl Iterator<Item = UnitId> {
        let (declaration, module) = (&self.world.units[unit].declaration, self.world.module_of(unit));
        declaration.tree.types.rows().iter().filter_map(move |ty| match ty.kind {
            TypeKind::Named { name, .. } if declaration.error.is_none() => {
                match self.world.find(module, Namespace::Type, name) {
                    Found::Declared(declared) => Some(declared.unit),
                    _ => None,
                }
            }
            _ => None,
        })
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
