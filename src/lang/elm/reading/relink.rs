//! Follows an edit to one module's imports without a survey of the project, if the same modules stay reached.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::files::Files;
use crate::lang::elm::project::{Imported, Project};
use crate::lang::elm::syntax::ast::Import;
use crate::lang::elm::world::{Destination, Elm, ModuleId, Text, imports_of};

pub fn modules_among(destinations: &[Destination]) -> impl Iterator<Item = ModuleId> {
    destinations.iter().filter_map(|found| if let Destination::Module(id) = *found { Some(id) } else { None })
}

/// Where the imports of `text`, the new text of `id`, lead. `None` if a module may come or go with them, or a
/// cycle form or break.
pub fn relinked(
    elm: &Elm,
    project: &Project,
    files: &dyn Files,
    id: ModuleId,
    text: &Text,
) -> Option<Vec<Destination>> {
    let module = &elm.modules[id];
    let package = module.file.package;
    let old = &module.scope.destinations;
    let is_plain = |found: &Destination| matches!(found, Destination::Module(_) | Destination::Unresolved(_));
    let is_refused = module.text.refusal.is_some() || text.refusal.is_some();
    if is_refused || elm.has_test_imports || !old.iter().all(is_plain) {
        return None;
    }
    let name = |import: &Import| import.module.symbol;
    let in_core = project.packages[package].is_core();
    let before: FxHashMap<_, _> = imports_of(module.header(), in_core).map(name).zip(old).collect();
    let mut added = Vec::new();
    let destination = |name| match before.get(&name) {
        Some(&known) => Some(known.clone()),
        None => match project.resolve(files, package, name) {
            Imported::Module(file) => {
                let found = *elm.by_name.get(&(file.package, file.name))?;
                let known = &elm.modules[found];
                added.push(found);
                (known.file == file && known.text.refusal.is_none()).then_some(Destination::Module(found))
            }
            Imported::Kernel | Imported::Unknown => None,
            Imported::Unresolved(_) if project.resolve_for_tests(files, package, name).is_some() => None,
            Imported::Unresolved(unresolved) => Some(Destination::Unresolved(unresolved)),
        },
    };
    let new: Vec<Destination> =
        imports_of(&text.syntax.header, in_core).map(name).map(destination).collect::<Option<_>>()?;

    let kept: FxHashSet<ModuleId> = modules_among(&new).collect();
    let stays_reached = |imported: ModuleId| {
        kept.contains(&imported) || elm.modules[imported].importers.iter().any(|&other| other != id)
    };
    (modules_among(old).all(stays_reached) && !may_reach(elm, added, id)).then_some(new)
}

/// Whether imports lead from any of `open` to `goal`, or to a cycle, beyond which they are not known.
fn may_reach(elm: &Elm, mut open: Vec<ModuleId>, goal: ModuleId) -> bool {
    let mut seen = FxHashSet::default();
    while let Some(next) = open.pop() {
        let destinations = &elm.modules[next].scope.destinations;
        if next == goal || destinations.iter().any(|found| matches!(found, Destination::Cyclic(_))) {
            return true;
        }
        open.extend(modules_among(destinations).filter(|&id| elm.modules[id].is_own && seen.insert(id)));
    }
    false
}
