//! Lazy loading. A definition that is not loaded has its name in scope, but its uses mean nothing to the engine, and
//! so constrain nothing. Loading it is a step like any other, in which those uses come to mean it.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::declarations::Declaration;
use super::environment::Entry;
use super::front_end::{Glide, OWN, PRELUDE, PRELUDE_DECLARATIONS};
use super::run::Needed;
use super::scope::Unit;
use crate::analysis::Analysis;
use crate::base::diagnostic::Diagnostic;
use crate::base::step::Step;
use crate::base::symbol::Symbol;
use crate::engine::Keep;
use crate::lang::Options;
use crate::pipeline::{Driver, Revision};
use crate::rules::schema::{Fault, UnitId};

/// A program whose values are loaded only when they are asked for.
pub struct Loader(Driver<Glide>);

/// A unit of the prelude counts as loaded, since it is as soon as anything uses it.
pub fn is_loaded(unit: &Unit) -> bool {
    unit.is_wanted() || !unit.is_own
}

fn want(unit: UnitId, revision: &mut Revision<'_, Arc<Declaration>>) {
    if !is_loaded(&revision.units()[unit]) {
        revision.want(unit, revision.units()[unit].declaration.extent());
    }
}

fn is_of_types(fault: Fault) -> bool {
    matches!(fault, Fault::Conflict(_) | Fault::TooLarge(_))
}

impl Loader {
    pub fn new(options: &Options) -> Loader {
        Loader(Driver::new(Glide::lazy(), Keep::Facts, options.method))
    }

    pub fn analysis(&self) -> &dyn Analysis {
        &self.0
    }

    /// Moves to the program that `declarations` make, and loads the values in `wanted`.
    pub fn move_to(&mut self, declarations: Vec<Arc<Declaration>>, wanted: &[Symbol]) -> Step {
        self.0.revise(|glide, revision| {
            glide.list(declarations, revision);
            for value in wanted.iter().filter_map(|name| glide.scope(OWN).values.get(name)) {
                want(revision.units().owner(value.target.def), revision);
            }
        })
    }

    /// The step that loads `units`, unless all of them are loaded.
    pub fn load(&mut self, units: &[UnitId]) -> Option<Step> {
        let is_needed = units.iter().any(|&unit| !is_loaded(&self.0.units()[unit]));
        is_needed.then(|| self.0.revise(|_, revision| units.iter().for_each(|&unit| want(unit, revision))))
    }

    pub fn own_units(&self) -> &[UnitId] {
        self.0.units().of_scope(OWN)
    }

    /// The units that `unit` uses, loaded or not.
    pub fn callees(&self, unit: UnitId) -> &[UnitId] {
        self.0.units()[unit].lowering().map_or(&[], |lowering| &lowering.notes.callees)
    }

    /// What `name` means in the prelude, or outside it.
    pub fn unit_named(&self, name: Symbol, in_prelude: bool) -> Option<UnitId> {
        let [own, prelude] = [OWN, PRELUDE].map(|scope| self.0.front().scope(scope).values.get(&name));
        Some(self.0.units().owner(own.filter(|_| !in_prelude).or(prelude)?.target.def))
    }

    pub fn needed(&self, unit: UnitId) -> Needed {
        let unit = &self.0.units()[unit];
        Needed { piece: unit.declaration.pieces[0].clone(), in_prelude: !unit.is_own }
    }

    /// The names that the program's `Define`s provide.
    pub fn own_names(&self) -> impl Iterator<Item = Symbol> {
        let declarations = self.own_units().iter().map(|&unit| &self.0.units()[unit].declaration);
        declarations.filter(|declaration| !declaration.key.is_type).flat_map(|declaration| {
            declaration.values().into_iter().filter(|&word| declaration.provides(word)).map(|word| word.name)
        })
    }

    pub fn visible_names(&self) -> impl Iterator<Item = Symbol> {
        let own = self.0.front().scope(OWN);
        let prelude = PRELUDE_DECLARATIONS.iter().flat_map(|declaration| &declaration.key.names);
        own.values.keys().chain(own.types.keys()).chain(prelude).copied()
    }

    pub fn loaded_type(&self, name: Symbol) -> Option<String> {
        let target = self.0.front().scope(OWN).values.get(&name)?.target;
        self.0.ask(|checked| checked.type_text(target))
    }

    pub fn entry(&self, name: Symbol) -> Option<Entry> {
        let target = self.0.front().scope(OWN).values.get(&name)?.target;
        let units = self.0.units();
        let mut open = vec![units.owner(target.def)];
        let mut seen = BTreeSet::new();
        let mut awaits = Vec::new();
        while let Some(unit) = open.pop() {
            let callees = self.callees(unit).iter().filter(|&&callee| seen.insert(callee));
            let (loaded, others): (Vec<UnitId>, Vec<UnitId>) =
                callees.partition(|&&callee| is_loaded(&units[callee]));
            open.extend(loaded);
            awaits.extend(others.iter().filter_map(|&unit| units[unit].declaration.key.names.first()));
        }
        let type_text = self.loaded_type(name)?;
        if self.0.ask(|checked| checked.program().signature(target).is_declared) {
            awaits.clear();
        }
        Some(Entry { name, type_text, awaits })
    }

    /// The mistakes of `unit` that are not type errors.
    pub fn problems_of(&self, unit: UnitId) -> Vec<Diagnostic> {
        self.0.errors_of(unit, |fault| !is_of_types(fault))
    }

    /// The type errors of the recursive groups of `units`.
    pub fn failures_in(&self, units: &BTreeSet<UnitId>) -> Vec<Diagnostic> {
        let members: BTreeSet<UnitId> = self.0.ask(|checked| {
            let defs = units.iter().filter_map(|&unit| self.0.units()[unit].value());
            let faulty = defs.filter(|&def| checked.engine.is_faulty(def));
            let members = faulty.flat_map(|def| checked.engine.members(def).into_owned());
            members.map(|def| checked.context.owner(def)).collect()
        });
        members.into_iter().flat_map(|unit| self.0.errors_of(unit, is_of_types)).collect()
    }
}
