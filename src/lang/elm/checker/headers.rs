//! What can be wrong with a module's header: its name, its imports and what it exposes.

use rustc_hash::FxHashMap;

use super::Elm;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::Span;
use crate::base::symbol::Symbol;
use crate::lang::elm::codes;
use crate::lang::elm::syntax::ast::{DeclarationKind, Exposed, Exposing, Import, ModuleKind};
use crate::lang::elm::world::{Declared, Destination, Module, Namespace, imports_of};

fn error(module: &Module, code: Code, title: &'static str, span: Span, message: String) -> Diagnostic {
    Diagnostic { title: Some(title), ..Diagnostic::error(code, module.text.source.at(span), message) }
}

impl Elm {
    pub(super) fn header_diagnostics(&self, module: &Module, found: &mut Vec<Diagnostic>) {
        found.extend(module.text.syntax.header_diagnostics(&module.text.source));
        found.extend(self.misnamed(module));
        self.bad_exports(module, found);
        let defaults = module.scope.destinations.len() - module.header().imports.len();
        for (place, (import, destination)) in
            imports_of(module.header(), defaults == 0).zip(&module.scope.destinations).enumerate()
        {
            let span = if place < defaults { module.header().keywords } else { import.module.span };
            match destination {
                Destination::Module(id) if place >= defaults => {
                    self.bad_imports(module, import, &self.world.modules[*id], found)
                }
                Destination::Unresolved(unresolved) => {
                    found.push(unresolved.diagnostic(module.text.source.at(span)))
                }
                Destination::Cyclic(way) if !way.is_empty() => {
                    let names: Vec<&str> = way.iter().chain(&way[..1]).map(|name| name.as_str()).collect();
                    let message =
                        format!("modules cannot import each other in a cycle: {}", names.join(" → "));
                    found.push(error(module, codes::IMPORT_CYCLE, "IMPORT CYCLE", span, message));
                }
                _ => {}
            }
        }
    }

    fn misnamed(&self, module: &Module) -> Option<Diagnostic> {
        let (header, wanted) = (module.header(), module.file.name);
        // Outside a project, versions of a program can lie side by side under any names.
        let is_loose = self.project.as_ref().is_some_and(|project| project.manifest.is_none())
            && self.lone_root.is_some_and(|root| std::ptr::eq(&self.world.modules[root], module));
        match header.name {
            _ if !module.file.is_named_by_path => None,
            Some(name) if name.symbol == wanted || (is_loose && name.symbol.as_str() == "Main") => None,
            Some(name) => {
                let message =
                    format!("the path of this file makes it the module `{wanted}`, not `{}`", name.symbol);
                Some(error(module, codes::MODULE_NAME, "MODULE NAME MISMATCH", name.span, message))
            }
            None if header.kind == ModuleKind::Headless
                && header.errors.is_empty()
                && !module.units.is_empty() =>
            {
                let message =
                    format!("this file must start with a line such as `module {wanted} exposing (..)`");
                Some(error(module, codes::MODULE_NAME, "MODULE NAME MISSING", Span::default(), message))
            }
            None => None,
        }
    }

    fn bad_exports(&self, module: &Module, found: &mut Vec<Diagnostic>) {
        let Exposing::Listed(listed) = &module.header().exposing else { return };
        let mut seen: FxHashMap<Symbol, Span> =
            FxHashMap::with_capacity_and_hasher(listed.len(), Default::default());
        for &exposed in listed {
            let (namespace, name) = exposed.name();
            let entry = module.names.names(namespace).get(&name.symbol);
            let is_provided = |declared: Declared| self.world.units[declared.unit].index.is_none();
            let (title, span, message) = match (exposed, entry.and_then(|entry| entry.declared)) {
                _ if seen.insert(name.symbol, name.span).is_some() => {
                    ("REDUNDANT EXPORT", name.span, format!("`{}` is exposed twice", name.symbol))
                }
                (_, declared)
                    if entry.is_none_or(|entry| !entry.is_declared) || declared.is_some_and(is_provided) =>
                {
                    (
                        "UNKNOWN EXPORT",
                        name.span,
                        format!("`{}` is exposed, but this module does not define it", name.symbol),
                    )
                }
                (Exposed::Type { constructors: Some(dots), .. }, Some(declared))
                    if self.is_alias(declared) =>
                {
                    (
                        "BAD EXPORT",
                        dots,
                        format!(
                            "`{}` is an alias, so it has no constructors to expose; drop the `(..)`",
                            name.symbol
                        ),
                    )
                }
                _ => continue,
            };
            found.push(error(module, codes::BAD_EXPORT, title, span, message));
        }
    }

    fn bad_imports(&self, module: &Module, import: &Import, imported: &Module, found: &mut Vec<Diagnostic>) {
        let Exposing::Listed(listed) = &import.exposing else { return };
        for &exposed in listed {
            let ((namespace, name), from) = (exposed.name(), import.module.symbol);
            let (span, message) = match (exposed, imported.names.exposed(namespace, name.symbol)) {
                (_, None) => {
                    let owner = imported
                        .names
                        .exposed(Namespace::Value, name.symbol)
                        .and_then(|entry| entry.declared);
                    let message = match owner.and_then(|owner| self.world.units[owner.unit].declaration.name)
                    {
                        Some(owner) => format!(
                            "`{}` is a constructor, which is imported with its type: `{}(..)`",
                            name.symbol, owner.symbol
                        ),
                        None => format!("`{from}` does not expose `{}`", name.symbol),
                    };
                    (name.span, message)
                }
                (Exposed::Type { constructors: Some(dots), .. }, Some(entry))
                    if entry.declared.is_some_and(|found| self.is_alias(found)) =>
                {
                    (
                        dots,
                        format!(
                            "`{}` is an alias, so it has no constructors to import; drop the `(..)`",
                            name.symbol
                        ),
                    )
                }
                _ => continue,
            };
            found.push(error(module, codes::BAD_IMPORT, "BAD IMPORT", span, message));
        }
    }

    pub(super) fn is_alias(&self, declared: Declared) -> bool {
        matches!(self.world.units[declared.unit].declaration.kind, DeclarationKind::Alias { .. })
    }
}
