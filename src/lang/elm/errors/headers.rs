//! What can be wrong with a module's header: its name and its imports.

use super::{HEADLINE, OFFERED, exposing, imports, offer_names, quoted_choice};
use crate::base::diagnostic::{Code, Diagnostic, Ground};
use crate::base::source::Span;
use crate::base::symbol::Symbol;
use crate::lang::elm::codes;
use crate::lang::elm::project::Unresolved;
use crate::lang::elm::syntax::ast::{DeclarationKind, Exposing, Import, Item, ModuleKind};
use crate::lang::elm::syntax::habits::{self, Symptom};
use crate::lang::elm::world::{Destination, Module, World, imports_of};

pub fn error(module: &Module, code: Code, title: &'static str, span: Span, message: String) -> Diagnostic {
    Diagnostic { title: Some(title), ..Diagnostic::error(code, module.text.source.at(span), message) }
}

pub fn diagnostics(world: World<'_>, module: &Module, found: &mut Vec<Diagnostic>) {
    found.extend(module.text.syntax.header_diagnostics(&module.text.source));
    found.extend(misnamed(world, module));
    exposing::bad_exports(world, module, found);
    let defaults = module.scope.destinations.len() - module.header().imports.len();
    for (place, (import, destination)) in
        imports_of(module.header(), defaults == 0).zip(&module.scope.destinations).enumerate()
    {
        let span = if place < defaults { module.header().keywords } else { import.module.span };
        match destination {
            Destination::Module(id) if place >= defaults => {
                exposing::bad_imports(world, module, import, world.module(*id), found)
            }
            Destination::Unresolved(unresolved) if place >= defaults => {
                found.push(missing_module(world, module, import, unresolved))
            }
            Destination::Unresolved(unresolved) => {
                found.push(unresolved.diagnostic(module.text.source.at(span)))
            }
            Destination::Cyclic(way) if !way.is_empty() => {
                let names: Vec<&str> = way.iter().chain(&way[..1]).map(|name| name.as_str()).collect();
                let rule = "modules cannot import each other in a cycle";
                let mut cycle = error(module, codes::IMPORT_CYCLE, "IMPORT CYCLE", span, rule.to_owned());
                let way = names.join(" → ");
                if rule.len() + way.chars().count() + 2 <= HEADLINE {
                    cycle.message = format!("{rule}: {way}");
                } else {
                    cycle.notes.push(way);
                }
                found.push(cycle);
            }
            _ => {}
        }
    }
}

fn misnamed(world: World<'_>, module: &Module) -> Option<Diagnostic> {
    let header = module.header();
    let wanted = module.file.name;
    // Outside a project, versions of a program can lie side by side under any names.
    let is_loose = world.is_loose(module);
    let first = module.text.syntax.items.first().map(|item| &item.declaration);
    match header.name {
        _ if !module.file.is_named_by_path => None,
        Some(name) if name.symbol == wanted || (is_loose && name.symbol.as_str() == "Main") => None,
        Some(name) => {
            let message =
                format!("the path of this file makes it the module `{wanted}`, not `{}`", name.symbol);
            let mut mismatch = error(module, codes::MODULE_NAME, "MODULE NAME MISMATCH", name.span, message);
            offer_names(&mut mismatch, &[wanted.as_str()]);
            Some(mismatch)
        }
        None if header.kind == ModuleKind::Headless
            && header.errors.is_empty()
            && !header.lacks_import
            // Something broken may have hidden the `module` line.
            && first.is_some_and(|first| first.kind != DeclarationKind::Unknown) =>
        {
            let message = format!("this file must start with a line such as `module {wanted} exposing (..)`");
            Some(error(module, codes::MODULE_NAME, "MODULE NAME MISSING", Span::default(), message))
        }
        None => None,
    }
}

/// Adds what the other modules show: a habit, or the module that was meant.
fn missing_module(world: World<'_>, module: &Module, import: &Import, unresolved: &Unresolved) -> Diagnostic {
    let name = import.module.symbol;
    let mut diagnostic = unresolved.diagnostic(module.text.source.at(import.module.span));
    diagnostic.turns_on.push(Ground { name: name.to_string(), location: None });
    if diagnostic.code != codes::MISSING_MODULE || unresolved.is_in_package {
        return diagnostic;
    }
    diagnostic
        .notes
        .extend(habits::of_name(Symptom::Module, name.as_str()).map(|habit| habit.rule.to_owned()));
    let last_word = |name: Symbol| name.as_str().rsplit('.').next();
    let mut near = unresolved.near.clone();
    if near.is_empty() {
        near.extend(world.modules().map(Module::name).filter(|&other| last_word(other) == last_word(name)));
        near.retain(|&other| world.can_import(module, other));
    }
    near.retain(|&other| other != module.name());
    near.sort_by_key(|other| other.as_str());
    near.dedup();
    // Its names would be lost to those uses that are qualified with the old one.
    let prefix = format!("{name}.");
    let uses_it = |item: &Item| module.text.source.text()[item.extent.range()].contains(&prefix);
    let is_used = import.alias.is_none() && module.text.syntax.items.iter().any(uses_it);
    let lists_nothing = matches!(&import.exposing, Exposing::Listed(listed) if listed.is_empty());
    let would_do = |other: Symbol| match world.importable(module, other) {
        Some(found) => {
            let mut errors = Vec::new();
            exposing::bad_imports(world, module, import, found, &mut errors);
            errors.is_empty() && !imports::leads_to(world, found, module)
        }
        None => lists_nothing && world.can_import(module, other),
    };
    if !is_used && near.len() <= OFFERED && near.iter().all(|&other| would_do(other)) {
        offer_names(&mut diagnostic, &near.iter().map(|other| other.as_str()).collect::<Vec<_>>());
    } else if !near.is_empty() {
        diagnostic.notes.push(format!("did you mean {}?", quoted_choice(&near)));
    }
    diagnostic
}
