//! What can be wrong with an `exposing` list, of the module itself or of an import.

use rustc_hash::FxHashSet;

use super::candidates::{is_capital, is_word};
use super::headers::error;
use super::{OFFERED, imports, offer_names, quoted_choice};
use crate::base::diagnostic::{Diagnostic, Fix, Ground};
use crate::base::source::Span;
use crate::base::spelling;
use crate::base::symbol::Symbol;
use crate::lang::elm::syntax::ast::{DeclarationKind, Exposed, Exposing, Import, Qualified};
use crate::lang::elm::world::{Declared, Found, Module, Namespace, World};
use crate::lang::elm::{codes, lower};

pub fn bad_exports(world: World<'_>, module: &Module, found: &mut Vec<Diagnostic>) {
    let Exposing::Listed(listed) = &module.header().exposing else { return };
    let mut seen = FxHashSet::with_capacity_and_hasher(listed.len(), Default::default());
    for &exposed in listed {
        let (namespace, name) = exposed.name();
        let entry = world.entry(module, namespace, name.symbol).filter(|entry| entry.is_declared);
        let is_provided = |declared: Declared| world.unit(declared.unit).declaration.is_header();
        let bad = |title, span, message| error(module, codes::BAD_EXPORT, title, span, message);
        found.push(match (exposed, entry.and_then(|entry| entry.declared)) {
            _ if !seen.insert(name.symbol) => {
                bad("REDUNDANT EXPORT", name.span, format!("`{}` is exposed twice", name.symbol))
            }
            (_, declared) if entry.is_none() || declared.is_some_and(is_provided) => {
                let message = format!("`{}` is exposed, but this module does not define it", name.symbol);
                unknown_export(world, module, exposed, bad("UNKNOWN EXPORT", name.span, message))
            }
            (Exposed::Type { constructors: Some(dots), .. }, Some(declared)) if world.is_alias(declared) => {
                let message = format!(
                    "`{}` is an alias, so it has no constructors to expose; drop the `(..)`",
                    name.symbol
                );
                without_dots(name.span, bad("BAD EXPORT", dots, message))
            }
            _ => continue,
        });
    }
}

fn unknown_export(
    world: World<'_>,
    module: &Module,
    exposed: Exposed,
    mut diagnostic: Diagnostic,
) -> Diagnostic {
    let (namespace, name) = exposed.name();
    let name = name.symbol;
    diagnostic.turns_on.push(Ground { name: format!("{}.{name}", module.name()), location: None });
    let names = near(world, module, exposed, |is_exposed| !is_exposed);
    if let Some(owner) =
        constructed_type(world, module, name).filter(|owner| !names.contains(&owner.as_str()))
    {
        return diagnostic
            .with_note(format!("`{name}` is a constructor, which is exposed with its type: `{owner}(..)`"));
    }
    if let Some(unit) = lower::meant_to_declare(world, module, name) {
        let keyword = world.locate(world.name_place(unit));
        let note =
            format!("`{0} {name}` defines a function called `{0}`; Elm has no such keyword", keyword.text());
        return diagnostic.with_note(note);
    }
    if let Found::Declared(declared) = world.find(module, namespace, Qualified { qualifier: None, name }) {
        let home = world.module_of(declared.unit).name();
        return diagnostic
            .with_note(format!("it comes from `{home}`, and a module can expose only what it defines"));
    }
    offer_names(&mut diagnostic, &names);
    diagnostic
}

pub fn bad_imports(
    world: World<'_>,
    module: &Module,
    import: &Import,
    imported: &Module,
    found: &mut Vec<Diagnostic>,
) {
    let Exposing::Listed(listed) = &import.exposing else { return };
    for &exposed in listed {
        let (namespace, name) = exposed.name();
        let bad = |span, message| error(module, codes::BAD_IMPORT, "BAD IMPORT", span, message);
        found.push(match (exposed, world.exposed(imported, namespace, name.symbol)) {
            (_, None) => {
                let message = format!("`{}` does not expose `{}`", import.module.symbol, name.symbol);
                unknown_import(world, module, imported, exposed, bad(name.span, message))
            }
            (Exposed::Type { constructors: Some(dots), .. }, Some(entry))
                if entry.declared.is_some_and(|found| world.is_alias(found)) =>
            {
                let message = format!(
                    "`{}` is an alias, so it has no constructors to import; drop the `(..)`",
                    name.symbol
                );
                without_dots(name.span, bad(dots, message))
            }
            _ => continue,
        });
    }
}

fn unknown_import(
    world: World<'_>,
    module: &Module,
    imported: &Module,
    exposed: Exposed,
    mut diagnostic: Diagnostic,
) -> Diagnostic {
    let (namespace, name) = exposed.name();
    let name = name.symbol;
    let from = imported.name();
    diagnostic.turns_on.push(Ground { name: format!("{from}.{name}"), location: None });
    if let Some(owner) = constructed_type(world, imported, name)
        && world.exposed(imported, Namespace::Value, name).is_some()
    {
        diagnostic.message =
            format!("`{name}` is a constructor, which is imported with its type: `{owner}(..)`");
        if matches!(exposed, Exposed::Type { constructors: None, .. }) {
            let text = format!("{owner}(..)");
            let title = format!("Change to `{text}`");
            diagnostic.fixes.push(Fix { title, location: diagnostic.location.clone(), text });
        }
        return diagnostic;
    }
    if world.declared(imported, namespace, name).is_some()
        || constructed_type(world, imported, name).is_some()
    {
        return diagnostic
            .with_note(format!("`{from}` defines `{name}`, but leaves it out of its `exposing` list"));
    }
    offer_names(&mut diagnostic, &near(world, imported, exposed, |is_exposed| is_exposed));
    let others = imports::exposers(world, module, namespace, name);
    let others: Vec<Symbol> = others.iter().map(|(other, _)| other.name()).collect();
    if (1..=OFFERED).contains(&others.len()) {
        diagnostic.notes.push(format!("`{name}` can be imported from {}", quoted_choice(&others)));
    }
    diagnostic
}

/// The custom type of `module` that has the constructor `name`.
fn constructed_type(world: World<'_>, module: &Module, name: Symbol) -> Option<Symbol> {
    let owner = &world.unit(world.declared(module, Namespace::Value, name)?.unit).declaration;
    matches!(owner.kind, DeclarationKind::Custom { .. }).then_some(owner.name?.symbol)
}

/// The names of `source` that are nearest to `exposed` and could be listed in its place.
fn near(
    world: World<'_>,
    source: &Module,
    exposed: Exposed,
    is_wanted: fn(bool) -> bool,
) -> Vec<&'static str> {
    let (namespace, name) = exposed.name();
    let written = name.symbol.as_str();
    let has_dots = matches!(exposed, Exposed::Type { constructors: Some(_), .. });
    let can_list = |namespace: Namespace, other: Symbol| {
        let entry = world.entry(source, namespace, other).filter(|entry| is_wanted(entry.is_exposed));
        let Some(declared) = entry.and_then(|entry| entry.declared) else { return false };
        match namespace {
            Namespace::Value => is_word(other) && !is_capital(other) && !has_dots,
            Namespace::Type => !has_dots || !world.is_alias(declared),
        }
    };
    let chosen = |namespace: Namespace, names: Vec<Symbol>| {
        let listable = names.into_iter().filter(|&other| other != name.symbol && can_list(namespace, other));
        let mut names: Vec<&str> = listable.map(Symbol::as_str).collect();
        names.sort_unstable();
        names.dedup();
        names.truncate(OFFERED);
        Some(names).filter(|names| !names.is_empty())
    };
    let within =
        |namespace, slips| chosen(namespace, world.dictionary(source, namespace).within(written, slips).0);
    let other = if namespace == Namespace::Type { Namespace::Value } else { Namespace::Type };
    let is_akin = |other: &Symbol| spelling::is_akin(written, other.as_str());
    let found = spelling::distances(written).find_map(|slips| within(namespace, slips));
    found
        .or_else(|| within(other, 0))
        .or_else(|| chosen(namespace, world.all_names(source, namespace).filter(is_akin).collect()))
        .unwrap_or_default()
}

/// Offers to drop the `(..)` that `diagnostic` points at, after the name at `name`.
fn without_dots(name: Span, mut diagnostic: Diagnostic) -> Diagnostic {
    let source = &diagnostic.location.source;
    if source.text()[name.end as usize..].starts_with("(..)") {
        let location = source.at(Span { start: name.end, end: name.end + 4 });
        diagnostic.fixes.push(Fix { title: "Drop the `(..)`".to_owned(), location, text: String::new() });
    }
    diagnostic
}
