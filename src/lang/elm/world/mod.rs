//! The modules of a program, and what a name means in each.
//!
//! A module's table of names is private to this folder. Everyone else asks a [`World`], which writes the question down.

mod declare;
mod listing;
mod modules;
mod scope;
mod table;

use std::sync::Arc;

pub use declare::declare;
pub use listing::{Parsed, Text};
pub use modules::{Elm, Module};
pub use scope::{Destination, Found, imports_of};
pub use table::{Clash, Declared, Entry};

use super::syntax::ast::{DeclarationKind, Item};
use crate::base::source::Source;
use crate::base::spelling::Dictionary;
use crate::base::symbol::Symbol;
use crate::pipeline::{self, Context, Place};
use crate::rules::schema::Lookup;
pub use crate::rules::schema::{Namespace, ScopeId as ModuleId, UnitId};

pub type World<'a> = Context<'a, Elm>;
pub type Unit = pipeline::Unit<Parsed>;
pub type TypeMeaning = pipeline::TypeMeaning<Parsed>;

impl<'a> World<'a> {
    #[inline]
    pub fn module(self, id: ModuleId) -> &'a Module {
        self.note_quoted(Lookup::Header(id));
        &self.front.modules[id]
    }

    #[inline]
    pub fn module_of(self, unit: UnitId) -> &'a Module {
        self.module(self.scope_of(unit))
    }

    /// What the names of a module's types start with. It never changes.
    pub fn home(self, id: ModuleId) -> Symbol {
        self.front.modules[id].home
    }

    pub fn home_of(self, unit: UnitId) -> Symbol {
        self.home(self.scope_of(unit))
    }

    /// The text that `unit` is in.
    pub fn source(self, unit: UnitId) -> &'a Arc<Source> {
        &self.front.modules[self.unit(unit).scope].text.source
    }

    /// `None` for a header, whose spans count from the start of the file.
    pub fn item(self, unit: UnitId) -> Option<&'a Item> {
        let unit = self.unit(unit);
        self.front.modules[unit.scope].text.syntax.items.get(unit.rank as usize)
    }

    /// The defining occurrence of the name of `unit`.
    pub fn name_place(self, unit: UnitId) -> Place {
        let name = self.unit(unit).declaration.name;
        Place { unit, span: name.map_or_else(|| self.module_of(unit).header().keywords, |name| name.span) }
    }

    /// The defining occurrence of a name, which for a constructor is not that of its unit.
    pub fn declared_place(self, namespace: Namespace, Declared { unit, index, .. }: Declared) -> Place {
        let declaration = &self.unit(unit).declaration;
        match declaration.values().get(index as usize) {
            Some(name) if namespace == Namespace::Value && !declaration.is_header() => {
                Place { unit, span: name.span }
            }
            _ => self.name_place(unit),
        }
    }

    pub fn is_alias(self, declared: Declared) -> bool {
        matches!(self.unit(declared.unit).declaration.kind, DeclarationKind::Alias { .. })
    }

    /// What `module` itself has under `name`.
    #[inline]
    pub fn entry(self, module: &Module, namespace: Namespace, name: Symbol) -> Option<Entry> {
        self.note(Lookup::Name(module.id, namespace, name));
        let has_codecs = || self.front.project.as_ref().is_some_and(|project| project.has_codecs);
        match module.names.entry(namespace, name) {
            None if has_codecs() => self.codec(module, name),
            entry => entry,
        }
    }

    /// Lamdera gives each type `T` the values `w3_encode_T` and `w3_decode_T`, and exposes them with it. Their types are
    /// not worked out here, so they fit anywhere.
    #[cold]
    fn codec(self, module: &Module, name: Symbol) -> Option<Entry> {
        let subject =
            ["w3_encode_", "w3_decode_"].iter().find_map(|start| name.as_str().strip_prefix(start))?;
        Some(Entry { declared: None, ..self.entry(module, Namespace::Type, Symbol::new(subject))? })
    }

    pub fn declared(self, module: &Module, namespace: Namespace, name: Symbol) -> Option<Declared> {
        self.entry(module, namespace, name)?.declared
    }

    #[inline]
    pub fn exposed(self, module: &Module, namespace: Namespace, name: Symbol) -> Option<Entry> {
        self.entry(module, namespace, name).filter(|entry| entry.is_exposed)
    }

    /// Every name that `module` itself has, in no order.
    pub fn all_names(
        self,
        module: &'a Module,
        namespace: Namespace,
    ) -> impl ExactSizeIterator<Item = Symbol> {
        self.note(Lookup::AllNames(module.id));
        module.names.names(namespace)
    }

    /// The same, arranged for finding what a misspelling meant.
    pub fn dictionary(self, module: &'a Module, namespace: Namespace) -> &'a Dictionary<Symbol> {
        self.note(Lookup::AllNames(module.id));
        module.names.dictionary(namespace)
    }

    pub fn clashes(self, module: &'a Module) -> &'a [Clash] {
        self.note(Lookup::Contents(module.id));
        &module.names.clashes
    }

    /// Whether `module` could import a module called `name`.
    pub fn can_import(self, module: &Module, name: Symbol) -> bool {
        self.note(Lookup::Scopes);
        let elm = self.front;
        let package = module.file.package;
        (name != module.file.name && elm.by_name.contains_key(&(package, name)))
            || elm.project.as_ref().is_some_and(|project| project.is_exposed_to(package, name))
    }

    /// The module that `import name` would mean in `module`, if it has been read.
    pub fn importable(self, module: &Module, name: Symbol) -> Option<&'a Module> {
        self.note(Lookup::Scopes);
        let mut packages = self.front.project.as_ref()?.homes_of(module.file.package, name);
        let id = *packages.find_map(|package| self.front.by_name.get(&(package, name)))?;
        (id != module.id).then(|| self.module(id))
    }

    /// Every module that has been read, in no order.
    pub fn modules(self) -> impl Iterator<Item = &'a Module> {
        self.note(Lookup::Scopes);
        self.front.all_modules()
    }

    /// Whether `module` is a file that was asked for outside any project.
    pub fn is_loose(self, module: &Module) -> bool {
        self.note(Lookup::Scopes);
        self.front.lone_root == Some(module.id)
            && self.front.project.as_ref().is_some_and(|project| project.manifest.is_none())
    }
}
