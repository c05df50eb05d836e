//! The modules from which the compiler starts, and those that it never gets to from there.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

use crate::analysis::Starts;
use crate::base::symbol::Symbol;
use crate::lang::elm::project::{ModuleFile, Project, Role};
use crate::lang::elm::syntax::Dialect;
use crate::lang::elm::world::{Elm, Module, Text};

pub fn defines_main(text: &Text) -> bool {
    static MAIN: LazyLock<Symbol> = LazyLock::new(|| Symbol::new("main"));
    text.syntax.items.iter().any(|item| item.declaration.name.is_some_and(|name| name.symbol == *MAIN))
}

/// Whether the compiler is meant to start from this module: an application's `main`, the configuration from which
/// elm-review makes one, or what a package exposes.
pub fn is_start(project: &Project, file: &ModuleFile, text: &Text) -> bool {
    let package = &project.packages[file.package];
    match package.dialect {
        _ if package.role != Role::Own => false,
        Dialect::Application => defines_main(text) || file.name.as_str() == "ReviewConfig",
        Dialect::Package | Dialect::Kernel => package.exposes(file.name),
    }
}

pub fn starts(elm: &Elm) -> Starts {
    let Some(project) = &elm.project else { return Starts::default() };
    let own = elm.own_modules();
    let is_test = |module: &Module| Some(module.file.package) == project.tests();
    let mut open: Vec<&Module> = own.clone();
    open.retain(|module| is_start(project, &module.file, &module.text));
    let mains = own.iter().filter(|module| defines_main(&module.text) && !is_test(module));
    let mains = mains.map(|module| module.file.path.clone()).collect();
    if open.is_empty() || project.packages.rows()[0].dialect != Dialect::Application {
        return Starts { mains, unreached: Vec::new() };
    }
    open.extend(own.iter().filter(|module| is_test(module)));
    let mut reached: FxHashSet<_> = open.iter().map(|module| module.id).collect();
    // It goes by the names in the headers, since an import that is on a cycle has been cut.
    let homes: Vec<_> =
        project.packages.iter().filter(|(_, package)| package.is_own()).map(|(id, _)| id).collect();
    while let Some(module) = open.pop() {
        for import in &module.header().imports {
            let imported = homes.iter().filter_map(|&home| elm.by_name.get(&(home, import.module.symbol)));
            open.extend(imported.filter(|&&id| reached.insert(id)).map(|&id| &elm.modules[id]));
        }
    }
    let unreached = own.iter().filter(|module| !reached.contains(&module.id));
    Starts { mains, unreached: unreached.map(|module| module.file.path.clone()).collect() }
}
