//! Follows an edit to one module's imports without a survey of the project, if the same modules stay reached.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Elm;
use super::update::Pending;
use crate::base::files::Files;
use crate::lang::elm::project::{Imported, Project};
use crate::lang::elm::syntax::ast::Import;
use crate::lang::elm::world::{Destination, ModuleId, Text, imports_of};

fn modules(destinations: &[Destination]) -> impl Iterator<Item = ModuleId> {
    destinations.iter().filter_map(|found| if let Destination::Module(id) = *found { Some(id) } else { None })
}

impl Elm {
    /// Where the imports of `text`, the new text of `id`, lead. `None` if a module may come or go with them, or a
    /// cycle form or break.
    pub(super) fn relinked(
        &self,
        project: &Project,
        files: &dyn Files,
        id: ModuleId,
        text: &Text,
    ) -> Option<Vec<Destination>> {
        let module = &self.world.modules[id];
        let (package, old) = (module.file.package, &module.scope.destinations);
        let is_plain =
            |found: &Destination| matches!(found, Destination::Module(_) | Destination::Unresolved(_));
        if module.text.refusal.is_some() || text.refusal.is_some() || !old.iter().all(is_plain) {
            return None;
        }
        let (name, in_core) = (|import: &Import| import.module.symbol, project.packages[package].is_core());
        let before: FxHashMap<_, _> = imports_of(module.header(), in_core).map(name).zip(old).collect();
        let mut added = Vec::new();
        let destination = |name| match before.get(&name) {
            Some(&known) => Some(known.clone()),
            None => match project.resolve(files, package, name) {
                Imported::Module(file) => {
                    let found = *self.modules.get(&(file.package, file.name))?;
                    let known = &self.world.modules[found];
                    added.push(found);
                    (known.file == file && known.text.refusal.is_none()).then_some(Destination::Module(found))
                }
                Imported::Kernel => None,
                Imported::Unresolved(unresolved) => Some(Destination::Unresolved(unresolved)),
            },
        };
        let new: Vec<Destination> =
            imports_of(&text.syntax.header, in_core).map(name).map(destination).collect::<Option<_>>()?;

        let kept: FxHashSet<ModuleId> = modules(&new).collect();
        let stays_reached = |imported: ModuleId| {
            kept.contains(&imported)
                || self.world.modules[imported].importers.iter().any(|&other| other != id)
        };
        (modules(old).all(stays_reached) && !self.may_reach(added, id)).then_some(new)
    }

    /// Whether imports lead from any of `open` to `goal`, or to a cycle, beyond which they are not known.
    fn may_reach(&self, mut open: Vec<ModuleId>, goal: ModuleId) -> bool {
        let mut seen = FxHashSet::default();
        while let Some(next) = open.pop() {
            let destinations = &self.world.modules[next].scope.destinations;
            if next == goal || destinations.iter().any(|found| matches!(found, Destination::Cyclic(_))) {
                return true;
            }
            open.extend(modules(destinations).filter(|&id| self.world.modules[id].is_own && seen.insert(id)));
        }
        false
    }

    pub(super) fn relink(&mut self, id: ModuleId, destinations: Vec<Destination>, pending: &mut Pending) {
        let old: FxHashSet<ModuleId> = modules(&self.world.modules[id].scope.destinations).collect();
        let new: FxHashSet<ModuleId> = modules(&destinations).collect();
        old.difference(&new)
            .for_each(|&gone| self.world.modules[gone].importers.retain(|&other| other != id));
        new.difference(&old).for_each(|&added| self.world.modules[added].importers.push(id));
        pending.rescoped.insert(id);
        pending.relinked.insert(id, destinations);
    }
}
