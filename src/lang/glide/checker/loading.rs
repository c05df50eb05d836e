//! Lazy loading. A definition that is not loaded has its name in scope, but its uses mean nothing to the engine, and
//! so constrain nothing. Loading it is a step like any other, in which those uses come to mean it.

use std::collections::BTreeSet;

use super::update::Pending;
use super::{Glide, UnitId};
use crate::base::diagnostic::Diagnostic;
use crate::base::step::Step;
use crate::base::symbol::Symbol;
use crate::engine::{DefId, Lowered};
use crate::lang::glide::environment::Entry;
use crate::lang::glide::run::Needed;
use crate::lang::host::Host;

impl Glide {
    /// From now on a value is loaded only when it is asked for. Types are loaded at once.
    pub fn lazy(self) -> Glide {
        Glide { is_lazy: true, ..self }
    }

    /// The step that loads `units`, unless all of them are loaded.
    pub fn load(&mut self, units: &[UnitId]) -> Option<Step> {
        let mut pending = Pending::default();
        units.iter().for_each(|&unit| self.want(unit, &mut pending));
        (!pending.edits.is_empty()).then(|| {
            self.forget_step();
            self.apply(pending)
        })
    }

    pub(super) fn want(&mut self, unit: UnitId, pending: &mut Pending) {
        if !self.is_loaded(unit) {
            self.units[unit].is_wanted = true;
            let declaration = &self.units[unit].declaration;
            let edit = match pending.edited.get(&unit) {
                Some(&edit) => edit,
                None => pending.edit(unit, None, declaration),
            };
            pending.change_names([declaration], edit);
        }
    }

    pub(super) fn is_loaded(&self, unit: UnitId) -> bool {
        let unit = &self.units[unit];
        !self.is_lazy || unit.is_wanted || unit.in_prelude || unit.declaration.key.is_type
    }

    /// Hides from the engine whatever `lowered`, a definition of `unit`, uses and is not loaded.
    pub(super) fn unlink(&mut self, unit: UnitId, lowered: &mut Lowered) {
        self.units[unit].callees.clear();
        for target in lowered.targets.rows_mut() {
            let Some(callee) = target.map(|target| self.owners[&target.def].0) else { continue };
            self.units[unit].callees.push(callee);
            *target = target.filter(|_| self.is_loaded(callee));
        }
    }

    pub fn own_units(&self) -> &[UnitId] {
        &self.order
    }

    pub fn callees(&self, unit: UnitId) -> &[UnitId] {
        &self.units[unit].callees
    }

    /// What `name` means in the prelude, or outside it.
    pub fn unit_named(&self, name: Symbol, in_prelude: bool) -> Option<UnitId> {
        let own = self.scope.values.get(&name).filter(|_| !in_prelude);
        Some(self.owners[&own.or(self.prelude.values.get(&name))?.target.def].0)
    }

    pub fn needed(&self, unit: UnitId) -> Needed {
        let unit = &self.units[unit];
        Needed { piece: unit.declaration.pieces[0].clone(), in_prelude: unit.in_prelude }
    }

    /// The names that the program's `Define`s provide.
    pub fn own_names(&self) -> impl Iterator<Item = Symbol> {
        let declarations = self.order.iter().map(|&unit| &self.units[unit].declaration);
        declarations.filter(|declaration| !declaration.key.is_type).flat_map(|declaration| {
            declaration.values().into_iter().filter(|&word| declaration.provides(word)).map(|word| word.name)
        })
    }

    pub fn visible_names(&self) -> impl Iterator<Item = Symbol> {
        self.scope.values.keys().chain(self.scope.types.keys()).chain(self.prelude.values.keys()).copied()
    }

    pub fn loaded_type(&self, name: Symbol) -> Option<String> {
        self.type_text(self.scope.values.get(&name)?.target)
    }

    pub fn entry(&self, name: Symbol) -> Option<Entry> {
        let target = self.scope.values.get(&name)?.target;
        let mut open = vec![self.owners[&target.def].0];
        let mut seen = BTreeSet::new();
        let mut awaits = Vec::new();
        while let Some(unit) = open.pop() {
            let callees = self.callees(unit).iter().filter(|&&callee| seen.insert(callee));
            let (loaded, others): (Vec<UnitId>, Vec<UnitId>) =
                callees.partition(|&&callee| self.is_loaded(callee));
            open.extend(loaded);
            awaits.extend(others.iter().filter_map(|&unit| self.units[unit].declaration.key.names.first()));
        }
        let type_text = self.type_text(target)?;
        awaits.retain(|_| !self.engine.program.shown(target).declared);
        Some(Entry { name, type_text, awaits })
    }

    /// The type errors of the recursive groups of `units`.
    pub fn failures_in(&self, units: &BTreeSet<UnitId>) -> Vec<Diagnostic> {
        let is_among = |member: &DefId| units.contains(&self.owners[member].0);
        self.failures(self, |def| self.engine.group_of(def).iter().any(is_among))
    }
}
