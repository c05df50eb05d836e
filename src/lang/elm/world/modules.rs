//! What the front end keeps between versions: the project, and each module that it reaches.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::scope::Scope;
use super::table::NameTable;
use super::{ModuleId, Text};
use crate::base::files::absolute;
use crate::base::id::{Id, Slots};
use crate::base::source::Source;
use crate::base::symbol::Symbol;
use crate::lang::Options;
use crate::lang::elm::project::{ModuleFile, Package, PackageId, Project};
use crate::lang::elm::syntax::ast::Header;

#[derive(Default)]
pub struct Elm {
    pub options: Options,
    /// `None` before the first version.
    pub project: Option<Project>,
    /// The text of its `elm.json`.
    pub manifest: Option<Arc<Source>>,
    pub modules: Slots<ModuleId, Module>,
    /// Only the modules that are reached now.
    pub by_name: FxHashMap<(PackageId, Symbol), ModuleId>,
    /// The module that was asked for by path, if one was. It is the same module whatever the path becomes.
    pub lone_root: Option<ModuleId>,
    /// Whether a source folder imports what only tests have. Where that leads depends on what the whole program reaches.
    pub has_test_imports: bool,
}

pub struct Module {
    pub id: ModuleId,
    pub file: ModuleFile,
    /// What its types' names start with.
    pub home: Symbol,
    /// Whether it is checked in full and reported on, unlike a dependency's.
    pub is_own: bool,
    pub text: Text,
    pub(super) names: NameTable,
    pub scope: Scope,
    pub importers: Vec<ModuleId>,
}

impl Module {
    /// A module with no names or imports yet.
    pub(super) fn new(id: ModuleId, file: ModuleFile, package: &Package, text: Text) -> Module {
        // An application and its tests have no names, so their numbers keep their types apart.
        let home = match package.name {
            Symbol::EMPTY => format!("{}:{}", file.package.index(), file.name),
            name => format!("{name}:{}", file.name),
        };
        Module {
            id,
            home: Symbol::new(&home),
            file,
            is_own: package.is_own(),
            text,
            names: NameTable::default(),
            scope: Scope::default(),
            importers: Vec::new(),
        }
    }

    /// The name that imports use, or else the one that it gives itself.
    pub fn name(&self) -> Symbol {
        match self.header().name {
            _ if self.file.is_named_by_path => self.file.name,
            Some(name) => name.symbol,
            None => Symbol::new("Main"),
        }
    }

    pub fn header(&self) -> &Header {
        &self.text.syntax.header
    }
}

impl Elm {
    pub fn new(options: &Options) -> Elm {
        Elm { options: options.clone(), ..Elm::default() }
    }

    /// In no order.
    pub fn all_modules(&self) -> impl Iterator<Item = &Module> {
        self.by_name.values().map(|&id| &self.modules[id])
    }

    pub fn own_modules(&self) -> Vec<&Module> {
        let mut own: Vec<&Module> = self.all_modules().filter(|module| module.is_own).collect();
        own.sort_by_key(|module| (module.name(), module.file.package));
        own
    }

    /// The program's own module whose file is at `path`, unless that could be several.
    pub fn own_module_at(&self, path: &Path) -> Option<ModuleId> {
        let is_there = |&id: &ModuleId| absolute(&self.modules[id].file.path) == absolute(path);
        self.lone_root.filter(is_there).or_else(|| {
            let [file] = <[_; 1]>::try_from(self.project.as_ref()?.modules_at(path)).ok()?;
            self.by_name.get(&(file.package, file.name)).copied().filter(is_there)
        })
    }

    /// The module, of the program or of a package, whose file is at the absolute `path`.
    pub fn module_in(&self, path: &Path) -> Option<ModuleId> {
        let is_there = |module: &&Module| {
            module.file.path.file_name() == path.file_name() && absolute(&module.file.path) == path
        };
        self.own_module_at(path).or_else(|| Some(self.all_modules().find(is_there)?.id))
    }
}
