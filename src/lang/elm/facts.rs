//! The relations that only Elm has: packages, modules, imports, what is exposed, and the fields of records.

use super::Checked;
use super::project::Role;
use super::syntax::ast::{DeclarationKind, Exposing, Name, TypeKind};
use super::world::{Module, Namespace, World};
use crate::analysis::relation::{Rows, Topic, or_empty, relations, row};
use crate::base::source::Span;
use crate::pipeline::Place;

pub const MODULES: Topic = Topic {
    title: "Modules",
    needs_journal: false,
    relations: relations! {
        /// The program is this package (`own`), or has it as a `direct` or an `indirect` dependency.
        package(package, version, role);
        /// The module is the program's `own`, a `test`, or one of a `dependency` that is reached. It is `public` if its
        /// package exposes it.
        module(module, package, origin, public, lines: Number, file, line, column, place);
        /// One of the program's modules has this import, which is `exposing` `all`, `some` or `none`.
        import(module, imported, alias, exposing, file, line, column, place);
        /// One of the program's modules exposes this `value`, `constructor`, `operator` or `type`, whose full name is
        /// `meaning`. The place is that of its declaration.
        exposes(module, name, sort, meaning, file, line, column, place);
        /// A record in the declaration of the type has this field, which `holds` a type that is written so.
        field(type, field, holds, file, line, column, place);
    },
};

pub fn fill(checked: Checked<'_>, rows: &mut Rows<'_>) {
    let world = checked.context;
    match rows.relation() {
        "package" => packages(world, rows),
        "module" => modules(world, rows),
        "import" => world.front.own_modules().into_iter().for_each(|module| imports(module, rows)),
        "exposes" => world.front.own_modules().into_iter().for_each(|module| exposed(world, module, rows)),
        "field" => fields(checked, rows),
        _ => {}
    }
}

fn packages(world: World<'_>, rows: &mut Rows<'_>) {
    let Some(project) = &world.front.project else { return };
    let own = || project.packages.rows().iter().filter(|package| package.is_own());
    // An application and its tests have no names, and are no packages.
    for (id, package) in project.packages.iter().filter(|(_, package)| !package.name.as_str().is_empty()) {
        let role = if package.is_own() {
            "own"
        } else if own().any(|own| own.dependencies().contains(&id)) {
            "direct"
        } else {
            "indirect"
        };
        row!(rows, [package.name, or_empty(package.version()), role]);
    }
}

fn modules(world: World<'_>, rows: &mut Rows<'_>) {
    let Some(project) = &world.front.project else { return };
    let mut modules: Vec<&Module> = world.front.all_modules().collect();
    modules.sort_by_key(|module| (module.file.package, module.name()));
    for module in modules {
        let package = &project.packages[module.file.package];
        let origin = match package.role {
            Role::Own => "own",
            Role::Tests => "test",
            Role::Dependency | Role::Builtin => "dependency",
        };
        let name = module.name();
        let source = &module.text.source;
        let span = module.header().name.map_or(Span::default(), |name| name.span);
        row!(
            rows,
            [name, package.name, origin, package.exposes(name), source.text().lines().count()],
            source.at(span)
        );
    }
}

fn imports(module: &Module, rows: &mut Rows<'_>) {
    for import in &module.header().imports {
        let alias = or_empty(import.alias.map(|alias| alias.symbol));
        let exposing = match &import.exposing {
            Exposing::All => "all",
            Exposing::Listed(listed) if listed.is_empty() => "none",
            Exposing::Listed(_) | Exposing::Unknown => "some",
        };
        row!(
            rows,
            [module.name(), import.module.symbol, alias, exposing],
            module.text.source.at(import.module.span)
        );
    }
}

fn exposed(world: World<'_>, module: &Module, rows: &mut Rows<'_>) {
    for namespace in [Namespace::Value, Namespace::Type] {
        let mut names: Vec<_> = world.all_names(module, namespace).collect();
        names.sort_unstable();
        for name in names {
            let Some(declared) = world.exposed(module, namespace, name).and_then(|entry| entry.declared)
            else {
                continue;
            };
            let sort = match (namespace, world.unit(declared.unit).declaration.kind) {
                (Namespace::Type, _) => "type",
                (_, DeclarationKind::Alias { .. } | DeclarationKind::Custom { .. }) => "constructor",
                (_, DeclarationKind::Infix { .. }) => "operator",
                _ => "value",
            };
            let place = world.declared_place(namespace, declared);
            row!(rows, [module.name(), name, sort, format!("{}.{name}", module.name())], world.locate(place));
        }
    }
}

fn fields(checked: Checked<'_>, rows: &mut Rows<'_>) {
    let world = checked.context;
    for unit in checked.own_units() {
        let declaration = &world.unit(unit).declaration;
        if !matches!(declaration.kind, DeclarationKind::Alias { .. } | DeclarationKind::Custom { .. }) {
            continue;
        }
        let locate = |span| world.locate(Place { unit, span });
        let on_one_line = |span| locate(span).text().split_whitespace().collect::<Vec<_>>().join(" ");
        for written in declaration.tree.types.rows() {
            let TypeKind::Record { fields, types, .. } = written.kind else { continue };
            for (&Name { symbol, span }, holds) in declaration[fields].iter().zip(&declaration[types]) {
                row!(rows, [checked.unit_name(unit), symbol, on_one_line(holds.span)], locate(span));
            }
        }
    }
}
