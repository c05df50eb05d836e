//! Takes in new texts: matches their declarations with the old ones, and finds the edits and the names that changed.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::update::Pending;
use super::{Elm, HEADER};
use crate::base::id::Id;
use crate::base::source::{Location, Source};
use crate::base::step::{Edit, Name};
use crate::base::symbol::Symbol;
use crate::engine::{Action, Change, DefId};
use crate::lang::elm::lower;
use crate::lang::elm::syntax::ast::{Declaration, DeclarationKind, Header, Item, ModuleKind};
use crate::lang::elm::syntax::same_tokens;
use crate::lang::elm::world::{ModuleId, Text, TypeMeaning, Unit, UnitId};

/// What identifies a declaration from one version to the next. Repeated keys are matched in order.
fn key(declaration: &Declaration) -> (bool, bool, Option<Symbol>) {
    (declaration.is_type(), declaration.is_value(), declaration.name.map(|name| name.symbol))
}

impl Elm {
    /// Gives `id` its declarations. `old` is the text that it had, unless it is new.
    pub(super) fn compare(&mut self, id: ModuleId, old: Option<&Text>, pending: &mut Pending) {
        let module = &mut self.world.modules[id];
        let (items, source) =
            (std::mem::take(&mut module.text.syntax.items), Arc::clone(&module.text.source));
        let old_items = old.map_or(&[][..], |old| &old.syntax.items);
        let old_units = std::mem::take(&mut module.units);
        let before = |index: usize| old.map(|old| old.source.at(old_items[index].extent));

        // Nearly always the same declarations stand in the same order.
        let is_same_key = |(old, new): (&Item, &Item)| key(&old.declaration) == key(&new.declaration);
        let is_aligned = old_items.len() == items.len() && old_items.iter().zip(&items).all(is_same_key);
        let mut unmatched: FxHashMap<_, VecDeque<usize>> = FxHashMap::default();
        for (index, item) in old_items.iter().enumerate().filter(|_| !is_aligned) {
            unmatched.entry(key(&item.declaration)).or_default().push_back(index);
        }
        let mut units = Vec::with_capacity(items.len());
        for (index, item) in items.iter().enumerate() {
            let found = if is_aligned {
                Some(index)
            } else {
                unmatched.get_mut(&key(&item.declaration)).and_then(VecDeque::pop_front)
            };
            let unit = found.map_or_else(|| self.world.units.insert(Unit::new(id)), |found| old_units[found]);
            units.push(unit);
            if found.is_none_or(|found| !Arc::ptr_eq(&old_items[found].declaration, &item.declaration)) {
                self.revise(unit, found.and_then(before), item, &source, pending);
            }
            if !is_aligned {
                self.world.units[unit].index = Some(index as u32);
                self.world.units[unit]
                    .defs
                    .iter()
                    .for_each(|&(_, def)| self.engine.set_rank(def, index as u32));
            }
        }
        let mut gone: Vec<usize> = unmatched.into_values().flatten().collect();
        gone.sort_unstable();
        gone.into_iter().for_each(|index| self.remove_unit(old_units[index], before(index), pending));

        let module = &mut self.world.modules[id];
        (module.units, module.text.syntax.items) = (units, items);
        if !is_aligned {
            pending.renamed.insert(id);
        }
        self.compare_headers(id, old, pending);
        pending.touched.insert(id);
    }

    /// `unit` has another text. It is an edit unless only blanks and comments differ.
    fn revise(
        &mut self,
        unit: UnitId,
        before: Option<Location>,
        item: &Item,
        source: &Arc<Source>,
        pending: &mut Pending,
    ) {
        let (id, declaration) = (self.world.units[unit].module, &item.declaration);
        let is_same = before.as_ref().is_some_and(|before| {
            same_tokens(before.text(), &source.text()[item.extent.range()])
                && self.world.units[unit].declaration.same_tree(declaration)
        });
        let old = std::mem::replace(&mut self.world.units[unit].declaration, Arc::clone(declaration));
        if is_same {
            pending.stale.entry(unit).or_default();
            return;
        }
        self.index_mentions(unit, old.mentions(), declaration.mentions());
        let edit = self.note_edit(
            id,
            declaration.name.map(|name| name.symbol),
            || (before, Some(source.at(item.extent))),
            pending,
        );
        pending.edited.push((unit, edit));
        if !declaration.is_value() || old.name.is_none() {
            self.note_names(unit, edit, pending);
            self.assign_defs(unit, declaration.values().iter().map(|name| name.symbol), edit, pending);
            self.note_names(unit, edit, pending);
            pending.renamed.insert(id);
        }
        if matches!(declaration.kind, DeclarationKind::Custom { .. }) {
            self.set_meaning(unit, TypeMeaning::of_custom(declaration, self.world.modules[id].home));
            // It may have been a recursive alias.
            self.alias_cycles.remove(&unit);
        }
    }

    fn compare_headers(&mut self, id: ModuleId, old: Option<&Text>, pending: &mut Pending) {
        let module = &self.world.modules[id];
        let (header, source) = (Arc::clone(&module.text.syntax.header), Arc::clone(&module.text.source));
        if old.is_some_and(|old| Arc::ptr_eq(&old.syntax.header, &header)) {
            return;
        }
        let before = old.map(|old| old.source.at(old.syntax.header.extent));
        let after = source.at(header.extent);
        let is_same = before.as_ref().is_some_and(|before| same_tokens(before.text(), after.text()))
            && old.is_some_and(|old| {
                old.syntax.header.errors.len() == header.errors.len()
                    && old.syntax.header.imports.len() == header.imports.len()
            });
        let edit = if is_same { None } else { self.note_edit(id, None, || (before, Some(after)), pending) };
        pending.headers.extend(edit.map(|edit| (id, edit)));
        pending.renamed.insert(id);
        pending.rescoped.insert(id);

        let old_mentions = old.map(|old| lower::manager_mentions(&old.syntax.header));
        let manager = self.world.modules[id].manager;
        if !matches!(header.kind, ModuleKind::Effect { .. }) {
            if let Some(unit) = self.world.modules[id].manager.take() {
                self.index_mentions(unit, old_mentions.into_iter().flatten(), None);
                self.discard(unit, edit, pending);
            }
            return;
        }
        let unit = manager.unwrap_or_else(|| self.world.units.insert(Unit::new(id)));
        self.world.modules[id].manager = Some(unit);
        if is_same && manager.is_some() {
            pending.stale.entry(unit).or_default();
        } else {
            self.index_mentions(unit, old_mentions.into_iter().flatten(), lower::manager_mentions(&header));
            self.assign_defs(unit, lower::manager_values(&header), edit, pending);
            pending.edited.push((unit, edit));
        }
    }

    pub(super) fn remove_module(&mut self, id: ModuleId, pending: &mut Pending) {
        let module = &self.world.modules[id];
        let (header, source): (Arc<Header>, _) =
            (Arc::clone(&module.text.syntax.header), Arc::clone(&module.text.source));
        for unit in module.units.clone() {
            self.remove_unit(unit, Some(self.world.extent(unit)), pending);
        }
        let edit = self.note_edit(id, None, || (Some(source.at(header.extent)), None), pending);
        pending.headers.extend(edit.map(|edit| (id, edit)));
        if let Some(unit) = self.world.modules[id].manager {
            self.index_mentions(unit, lower::manager_mentions(&header), None);
            self.discard(unit, edit, pending);
        }
        self.faulty.remove(&id);
        self.world.modules.release(id);
    }

    fn remove_unit(&mut self, unit: UnitId, before: Option<Location>, pending: &mut Pending) {
        let Unit { module, declaration, .. } = &self.world.units[unit];
        let (id, declaration) = (*module, Arc::clone(declaration));
        let edit = self.note_edit(id, declaration.name.map(|name| name.symbol), || (before, None), pending);
        self.index_mentions(unit, declaration.mentions(), None);
        self.discard(unit, edit, pending);
    }

    fn discard(&mut self, unit: UnitId, edit: Option<usize>, pending: &mut Pending) {
        self.note_names(unit, edit, pending);
        self.assign_defs(unit, None, edit, pending);
        self.set_meaning(unit, TypeMeaning::Unknown);
        self.alias_cycles.remove(&unit);
        self.world.units.release(unit);
    }

    /// Gives `unit` a definition for each of `names`. A name that it had keeps its definition.
    fn assign_defs(
        &mut self,
        unit: UnitId,
        names: impl IntoIterator<Item = Symbol>,
        edit: Option<usize>,
        pending: &mut Pending,
    ) {
        let mut old: FxHashMap<Symbol, DefId> = FxHashMap::default();
        let mut gone: Vec<DefId> =
            self.world.units[unit].defs.iter().filter_map(|&(name, def)| old.insert(name, def)).collect();
        let defs: SmallVec<[(Symbol, DefId); 1]> = names
            .into_iter()
            .map(|name| (name, old.remove(&name).unwrap_or_else(|| self.engine.reserve())))
            .collect();
        for &(name, def) in &defs {
            if def == self.owners.next_id() {
                _ = self.owners.push((unit, name))
            } else {
                self.owners[def] = (unit, name)
            }
        }
        self.world.units[unit].defs = defs;
        gone.extend(old.into_values());
        gone.sort_unstable();
        for def in gone {
            self.suspects.remove(&def);
            pending.changes.push(Change { def, action: Action::Remove, edits: edit.into_iter().collect() });
        }
    }

    /// Notes that through `edit` the names that `unit` declares may mean something else.
    fn note_names(&self, unit: UnitId, edit: Option<usize>, pending: &mut Pending) {
        let Unit { module, declaration, defs, .. } = &self.world.units[unit];
        if let Some(edit) = edit.filter(|_| !pending.is_first) {
            let names = declaration
                .name
                .map(|name| name.symbol)
                .into_iter()
                .chain(defs.iter().map(|&(name, _)| name));
            pending.changed.extend(names.map(|name| (module.index(), name, edit)));
        }
    }

    /// Only the user's own modules are edited.
    fn note_edit(
        &self,
        id: ModuleId,
        name: Option<Symbol>,
        places: impl FnOnce() -> (Option<Location>, Option<Location>),
        pending: &mut Pending,
    ) -> Option<usize> {
        let module = &self.world.modules[id];
        module.is_own.then(|| {
            let name = name.map_or(HEADER, Symbol::as_str).to_owned();
            let (before, after) = places();
            pending.edits.push(Edit {
                definition: Name { module: Some(module.name().to_string()), name },
                before,
                after,
            });
            pending.edits.len() - 1
        })
    }

    fn index_mentions(
        &mut self,
        unit: UnitId,
        old: impl IntoIterator<Item = Symbol>,
        new: impl IntoIterator<Item = Symbol>,
    ) {
        if !self.world.module_of(unit).is_own {
            return;
        }
        for name in old {
            if self.mentions.get_mut(&name).is_some_and(|units| units.remove(&unit) && units.is_empty()) {
                self.mentions.remove(&name);
            }
        }
        for name in new {
            self.mentions.entry(name).or_default().insert(unit);
        }
    }
}

impl Unit {
    fn new(module: ModuleId) -> Unit {
        static NOTHING: std::sync::LazyLock<Arc<Declaration>> = std::sync::LazyLock::new(Arc::default);
        let (defs, meaning, lowering) = Default::default();
        Unit { module, index: None, declaration: Arc::clone(&NOTHING), defs, meaning, lowering }
    }
}
