//! Gives types their meanings, each alias after those that it names. Nothing else can be lowered before that.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::context::{Context, Log};
use super::front_end::{Declaration, FrontEnd};
use super::units::Units;
use crate::base::graph;
use crate::base::id::Id;
use crate::base::symbol::Symbol;
use crate::base::threads::PARALLEL_FROM;
use crate::rules::schema::{MeaningId, UnitId};
use crate::types::{Alias, AliasId, Aliases, Head, Scheme};

pub enum TypeMeaning<D: Declaration> {
    /// It is no type, or one with an error that may stand for anything.
    Unknown,
    /// It is an alias on a cycle with these, itself among them, and so may stand for anything.
    Cyclic(Arc<[UnitId]>),
    Custom {
        head: Head,
        parameters: usize,
        constructors: D::Constructors,
    },
    Alias {
        id: AliasId,
        parameters: usize,
    },
    /// An alias that is expanded where it is written, so that the engine never sees it.
    Transparent {
        body: Box<Scheme>,
        parameters: usize,
    },
}

/// What an alias stands for.
pub struct AliasBody {
    pub scheme: Scheme,
    pub parameters: usize,
    /// The name under which the engine is to keep it, if it can: see [`Alias`]. Otherwise it is transparent.
    pub kept_as: Option<Symbol>,
}

pub(super) struct Meanings<'a, F: FrontEnd> {
    pub front: &'a F,
    pub units: &'a mut Units<F::Declaration>,
    pub aliases: &'a mut Aliases,
}

impl<F: FrontEnd> Meanings<'_, F> {
    /// Whatever changes one alias of a cycle makes all of them stale, so a cycle is among `types` whole or not at all.
    pub fn define(&mut self, types: Vec<UnitId>) {
        let (aliases, customs): (Vec<UnitId>, Vec<UnitId>) =
            types.into_iter().partition(|&unit| self.units[unit].declaration.is_alias());
        let meanings = self.each(&customs, |context, unit, _| F::custom_type(context, unit));
        for (unit, meaning) in customs.into_iter().zip(meanings) {
            self.set(unit, meaning);
        }
        for level in self.levels(&aliases) {
            let bodies = self.each(&level, F::alias_body);
            for (unit, body) in level.into_iter().zip(bodies) {
                let meaning = body.map_or(TypeMeaning::Unknown, |body| self.alias(unit, body));
                self.set(unit, meaning);
            }
        }
    }

    /// Lookups are not written down here, since lowering the same units will make them again.
    fn each<T: Send>(
        &self,
        units: &[UnitId],
        work: impl Fn(Context<'_, F>, UnitId, &mut F::Scratch) -> T + Sync,
    ) -> Vec<T> {
        let front = self.front;
        let aliases = &*self.aliases;
        let all = &*self.units;
        let run = |scratch: &mut F::Scratch, &unit: &UnitId| {
            work(Context { front, aliases, units: all, log: &Log::default() }, unit, scratch)
        };
        units.par_iter().with_min_len(PARALLEL_FROM).map_init(F::Scratch::default, run).collect()
    }

    /// Sets aside those of `aliases` that are on cycles. Of the others, each level names only earlier ones.
    fn levels(&mut self, aliases: &[UnitId]) -> Vec<Vec<UnitId>> {
        let places: FxHashMap<UnitId, usize> = aliases.iter().copied().zip(0..).collect();
        let arcs: Vec<Vec<usize>> = self.each(aliases, |context, unit, _| {
            F::types_named(context, unit).iter().filter_map(|other| places.get(other).copied()).collect()
        });
        let mut levels: Vec<Vec<UnitId>> = Vec::new();
        let mut heights = vec![0; aliases.len()];
        for component in graph::components(aliases.len(), |place| arcs[place].iter().copied()) {
            match component[..] {
                [place] if !arcs[place].contains(&place) => {
                    heights[place] = arcs[place].iter().map(|&named| heights[named] + 1).max().unwrap_or(0);
                    levels.resize_with(levels.len().max(heights[place] + 1), Vec::new);
                    levels[heights[place]].push(aliases[place]);
                }
                _ => {
                    let mut cycle: Vec<UnitId> = component.iter().map(|&place| aliases[place]).collect();
                    cycle.sort_by_key(|&unit| self.units[unit].declaration.name());
                    let cycle: Arc<[UnitId]> = cycle.into();
                    for &unit in cycle.iter() {
                        self.set(unit, TypeMeaning::Cyclic(Arc::clone(&cycle)));
                    }
                }
            }
        }
        levels
    }

    /// This is the early cut-off for types: an alias that comes out the same stays the same alias.
    fn alias(
        &mut self,
        unit: UnitId,
        AliasBody { scheme, parameters, kept_as }: AliasBody,
    ) -> TypeMeaning<F::Declaration> {
        let Some(name) = kept_as else {
            return TypeMeaning::Transparent { body: Box::new(scheme), parameters };
        };
        let id = match self.units[unit].meaning {
            TypeMeaning::Alias { id, parameters: had }
                if had == parameters && self.aliases[id].body == scheme =>
            {
                id
            }
            _ => {
                let extended = scheme
                    .extensions(self.aliases)
                    .map(Id::index)
                    .filter(|&node| node < parameters)
                    .collect();
                self.aliases.add(Alias { name, body: scheme, extended })
            }
        };
        TypeMeaning::Alias { id, parameters }
    }

    pub fn set(&mut self, unit: UnitId, meaning: TypeMeaning<F::Declaration>) {
        use TypeMeaning::{Alias, Custom, Cyclic, Transparent, Unknown};
        let unit = &mut self.units.units[unit];
        let old = std::mem::replace(&mut unit.meaning, meaning);
        let is_same = match (&old, &unit.meaning) {
            (Custom { head, parameters, .. }, Custom { head: now, parameters: has, .. }) => {
                (head, parameters) == (now, has)
            }
            (Alias { id, .. }, Alias { id: now, .. }) => id == now,
            (Transparent { body, parameters }, Transparent { body: now, parameters: has }) => {
                (body, parameters) == (now, has)
            }
            _ => false,
        };
        if is_same {
            return;
        }
        if let Alias { id, .. } = old {
            self.aliases.release(id);
        }
        unit.meaning_id = match unit.meaning {
            Unknown | Cyclic(_) => None,
            _ => Some(MeaningId::new(self.units.meanings)),
        };
        self.units.meanings += 1;
    }
}
