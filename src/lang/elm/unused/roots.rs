//! Where life starts: each `main`, the ports, what a package exposes, the tests, and the entry points that were named.

use rustc_hash::FxHashSet;

use crate::analysis::usage::{EntryPoint, Rows};
use crate::base::symbol::Symbol;
use crate::lang::elm::project::{PackageId, Project};
use crate::lang::elm::syntax::ast::DeclarationKind;
use crate::lang::elm::world::{Module, Namespace, TypeMeaning, Unit};
use crate::lang::elm::{Checked, known};
use crate::rules::schema::{Audience, DefId, Holder, Item, UnitId};
use crate::types::{Head, Node};

#[derive(Default)]
pub struct Roots {
    pub rows: Rows,
    /// The values whose types are seen from outside.
    pub outward: FxHashSet<DefId>,
    /// Whether the program has kernel code, which can name any declaration and any field.
    pub has_kernel: bool,
    pub note: Option<String>,
}

impl Roots {
    pub fn find(
        checked: Checked<'_>,
        project: &Project,
        modules: &[&Module],
        entries: &[EntryPoint],
    ) -> Roots {
        let world = checked.context;
        let is_test = |module: &Module| is_test(project, module);
        let has_main =
            |module: &&Module| world.entry(module, Namespace::Value, Symbol::new("main")).is_some();
        let is_package = project.packages[PackageId::at(0)].name != Symbol::EMPTY;
        let loose = modules.iter().find(|module| world.is_loose(module));
        let has_start = is_package
            || !entries.is_empty()
            || loose
                .map_or_else(|| modules.iter().any(|module| !is_test(module) && has_main(module)), has_main);

        let mut roots =
            Roots { has_kernel: modules.iter().any(|module| imports_kernel(module)), ..Roots::default() };
        if !has_start {
            let note = "there is no `main`, so all that is exposed counts as used; --entry names what is";
            roots.note = Some(note.to_owned());
        }
        for &module in modules {
            let audience = if is_test(module) { Audience::Tests } else { Audience::Program };
            let is_public = match audience {
                // A module that others import is a helper, and only its tests are run.
                Audience::Tests => module.importers.is_empty(),
                Audience::Program if has_start => {
                    project.packages[module.file.package].exposes(module.name())
                }
                Audience::Program => loose.is_none_or(|loose| loose.id == module.id),
            } || entries.iter().any(|entry| entry.names_module(module.name()));
            if is_public {
                roots.rows.roots.push((Item::Module(module.id), audience));
            }
            for (id, unit) in world.contents(module.id) {
                let Some(name) = unit.declaration.name.map(|name| name.symbol) else { continue };
                let namespace = if unit.declaration.is_type() { Namespace::Type } else { Namespace::Value };
                let is_exposed = |namespace, name| world.exposed(module, namespace, name).is_some();
                let is_named = entries.iter().any(|entry| {
                    // A pattern that fits the module stands for what that exposes, and for no more.
                    !entry.names_module(module.name()) && entry.names(Some(module.name()), name.as_str())
                });
                if roots.has_kernel || is_named || name.as_str() == "main" {
                    roots.enter(id, unit, audience, |_| true);
                } else if is_public && is_exposed(namespace, name) {
                    roots.enter(id, unit, audience, |name| is_exposed(Namespace::Value, name));
                } else if is_a_test(checked, unit) && is_exposed(namespace, name) {
                    roots.enter(id, unit, Audience::Tests, |_| true);
                } else if matches!(unit.declaration.kind, DeclarationKind::Port { .. }) {
                    roots.show_value(unit.defs[0].1, audience);
                }
            }
        }
        roots
    }

    /// Makes a declaration one that is used from outside, with those of its values that are `visible`.
    fn enter(&mut self, id: UnitId, unit: &Unit, audience: Audience, visible: impl Fn(Symbol) -> bool) {
        self.rows.roots.push((Item::Export(id), audience));
        match unit.meaning {
            TypeMeaning::Custom { .. } => {
                self.rows.roots.push((Item::Contents(Holder::Custom(id)), audience))
            }
            TypeMeaning::Alias { id, .. } => {
                self.rows.roots.push((Item::Contents(Holder::Alias(id)), audience))
            }
            _ => {}
        }
        for &(_, def) in unit.defs.iter().filter(|&&(name, _)| visible(name)) {
            self.show_value(def, audience);
        }
    }

    fn show_value(&mut self, def: DefId, audience: Audience) {
        self.outward.insert(def);
        self.rows.roots.push((Item::Value(def.into()), audience));
        self.rows.roots.push((Item::Contents(Holder::Signature(def)), audience));
    }
}

/// The folder `tests` may also be among the program's own source folders.
pub fn is_test(project: &Project, module: &Module) -> bool {
    project
        .manifest
        .as_ref()
        .is_some_and(|manifest| module.file.path.starts_with(manifest.with_file_name("tests")))
}

fn imports_kernel(module: &Module) -> bool {
    let mut imported = module.header().imports.iter().map(|import| import.module.symbol.as_str());
    module.scope.allows_kernel && imported.any(|name| name.starts_with("Elm.Kernel."))
}

/// Whether `unit` is a value of the type that a test runner looks for, wherever it stands.
fn is_a_test(checked: Checked<'_>, unit: &Unit) -> bool {
    let Some(scheme) = unit.value().and_then(|def| checked.program().scheme(def.into())) else {
        return false;
    };
    let name = match scheme.node(scheme.root()) {
        Node::Applied { head: Head::Named(name, _), .. } => name,
        Node::Applied { head: Head::Alias(alias), .. } => checked.context.aliases[alias].name,
        _ => return false,
    };
    name.as_str().starts_with("elm-explorations/test:") && known::split(name).1 == "Test"
}
