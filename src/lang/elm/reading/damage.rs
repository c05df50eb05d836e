//! Notices an installed package that is not as it was published, so that its users are not blamed for what it lacks.
//!
//! The compiler unpacks a package in place, so a download that was cut short leaves files empty, partial or absent.

use rustc_hash::FxHashSet;

use super::survey::Reached;
use crate::base::diagnostic::codes;
use crate::base::error::Error;
use crate::base::symbol::Symbol;
use crate::lang::elm::project::{Project, Role, damaged};
use crate::lang::elm::syntax::ast::{self, Exposing};
use crate::lang::elm::world::{Destination, imports_of};

/// Fails if `module` has just been read from a package, and cannot be whole.
pub fn vet(project: &Project, module: &Reached) -> Result<(), Error> {
    let package = &project.packages[module.file.package];
    let Some(text) =
        module.text.as_ref().filter(|text| package.role == Role::Dependency && text.refusal.is_none())
    else {
        return Ok(());
    };
    let header = &text.syntax.header;
    let is_missing = |found: &Destination<usize>| matches!(found, Destination::Unresolved(unresolved) if unresolved.code == codes::MISSING_MODULE);
    let lost =
        imports_of(header, package.is_core()).zip(&module.destinations).find(|(_, found)| is_missing(found));
    let fault = if header.name.is_none_or(|name| name.symbol != module.file.name) {
        format!("does not hold the module `{}`", module.file.name)
    } else if let Some(name) = exposed_in_vain(&text.syntax) {
        format!("exposes `{name}`, but does not define it")
    } else if let Some((import, _)) = lost {
        format!("imports `{}`, which is not there", import.module.symbol)
    } else {
        return Ok(());
    };
    Err(damaged(&module.file.path, package.name, &fault))
}

fn exposed_in_vain(module: &ast::Module) -> Option<Symbol> {
    let Exposing::Listed(listed) = &module.header.exposing else { return None };
    let declared: FxHashSet<Symbol> =
        module.items.iter().filter_map(|item| Some(item.declaration.name?.symbol)).collect();
    // The type `List` is built in, and so its module can expose it without a declaration.
    let mut exposed = listed.iter().map(|exposed| exposed.name().1.symbol);
    exposed.find(|name| !declared.contains(name) && name.as_str() != "List")
}
