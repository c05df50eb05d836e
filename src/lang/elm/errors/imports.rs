//! Which import would bring a name.

use rustc_hash::FxHashSet;

use crate::base::symbol::Symbol;
use crate::lang::elm::syntax::ast::{DeclarationKind, Import, Qualified};
use crate::lang::elm::world::{Declared, Destination, Module, Namespace, World};

/// The modules that expose `name` and that `module` could import, among those that have been read, by name.
pub fn exposers<'a>(
    world: World<'a>,
    module: &Module,
    namespace: Namespace,
    name: Symbol,
) -> Vec<(&'a Module, Declared)> {
    let exposer = |other: &'a Module| {
        let declared = world.exposed(other, namespace, name)?.declared?;
        let is_reachable = world.importable(module, other.name()).is_some_and(|found| found.id == other.id);
        is_reachable.then(|| (world.module(other.id), declared))
    };
    let mut found: Vec<(&Module, Declared)> = world.modules().filter_map(exposer).collect();
    found.sort_by_key(|(other, _)| other.name().as_str());
    found
}

/// What follows the word `import` to make `name`, as it is written, mean what `other` has `declared`.
pub fn bringing(
    world: World<'_>,
    other: &Module,
    declared: Declared,
    namespace: Namespace,
    name: Qualified,
) -> Option<String> {
    let from = other.name();
    let owner = &world.unit(declared.unit).declaration;
    match (name.qualifier, owner.kind) {
        (Some(prefix), _) if prefix == from => Some(from.to_string()),
        (Some(prefix), _) => {
            let is_likely =
                from.as_str().ends_with(&format!(".{prefix}")) || is_alias_for(world, prefix, from);
            is_likely.then(|| format!("{from} as {prefix}"))
        }
        (None, DeclarationKind::Custom { .. }) if namespace == Namespace::Value => {
            Some(format!("{from} exposing ({}(..))", owner.name?.symbol))
        }
        (None, DeclarationKind::Infix { .. }) => Some(format!("{from} exposing (({name}))")),
        (None, _) => Some(format!("{from} exposing ({name})")),
    }
}

/// Whether some module of the program says `import module as alias`.
fn is_alias_for(world: World<'_>, alias: Symbol, module: Symbol) -> bool {
    let is_it = |import: &Import| {
        import.module.symbol == module && import.alias.is_some_and(|own| own.symbol == alias)
    };
    let mut own = world.front.own_modules().into_iter();
    own.any(|other| world.module(other.id).header().imports.iter().any(is_it))
}

/// Whether imports may lead from `start` to `goal`, so that `goal` cannot import `start`.
pub fn leads_to(world: World<'_>, start: &Module, goal: &Module) -> bool {
    let mut seen = FxHashSet::default();
    let mut open = vec![start.id];
    while let Some(next) = open.pop() {
        let module = world.module(next);
        for destination in module.scope.destinations.iter().filter(|_| module.is_own) {
            match *destination {
                Destination::Module(id) if id == goal.id => return true,
                Destination::Module(id) if seen.insert(id) => open.push(id),
                Destination::Cyclic(_) => return true,
                _ => {}
            }
        }
    }
    false
}
