//! What more can be said of an undefined name: the type that its use requires, and the likely slip.

use super::Elm;
use super::editor::import_edit;
use crate::base::diagnostic::{Diagnostic, Fix};
use crate::base::spelling;
use crate::base::symbol::Symbol;
use crate::engine::Site;
use crate::engine::term::TermId;
use crate::engine::types::Node;
use crate::lang::elm::syntax::ast::Qualified;
use crate::lang::elm::world::{Found, Module, Namespace, UnitId};

/// How many constraints may be tried, and names compared, to say more about the undefined names of one module. Each
/// name costs its recursive group and its scope, which would make thousands of them quadratic.
pub const PATIENCE: usize = 2_000_000;

impl Elm {
    pub(super) fn undefined(
        &self,
        mut diagnostic: Diagnostic,
        unit: UnitId,
        (namespace, name): (Namespace, Qualified),
        term: Option<TermId>,
        locals: &[Symbol],
        patience: &mut usize,
    ) -> Diagnostic {
        let module = self.world.module_of(unit);
        diagnostic.atom = Some(name.to_string());
        let site = term.zip(self.world.units[unit].defs.first()).map(|(term, &(_, def))| Site { def, term });
        if let Some(found) = site.filter(|_| *patience > 0).and_then(|site| self.engine.type_at(site)) {
            *patience = patience.saturating_sub(found.work);
            if !matches!(found.types.node(found.here), Node::Variable(_)) {
                let required = self.printer(unit, &found.types).print(found.here);
                diagnostic.message = format!("{}; its use here requires {required}", diagnostic.message);
                diagnostic.expected = Some(required);
            }
        }
        if let Some(prefix) = name
            .qualifier
            .filter(|&prefix| !module.scope.has_prefix(prefix) && self.can_import(module, prefix))
        {
            let fix = |(location, text)| Fix { title: format!("Add `import {prefix}`"), location, text };
            diagnostic.fixes.extend(import_edit(module, [prefix]).map(fix));
            return diagnostic.with_note(format!("`{prefix}` is not imported; add `import {prefix}`"));
        }
        if *patience == 0 {
            return diagnostic;
        }
        if let Some(owner) = self.hidden_in(module, namespace, name) {
            return diagnostic.with_note(format!("`{owner}` defines `{}` but does not expose it", name.name));
        }
        if let Some(meant) = self.likely_meant(module, namespace, name, locals, patience) {
            diagnostic.suggest(&meant);
        }
        diagnostic
    }

    pub(super) fn can_import(&self, module: &Module, name: Symbol) -> bool {
        let package = module.file.package;
        (name != module.file.name && self.modules.contains_key(&(package, name)))
            || self.project.as_ref().is_some_and(|project| project.is_exposed_to(package, name))
    }

    fn hidden_in(&self, module: &Module, namespace: Namespace, name: Qualified) -> Option<Symbol> {
        let imported =
            module.scope.prefixes().into_iter().filter(|&(prefix, _)| Some(prefix) == name.qualifier);
        let mut imported = imported.map(|(_, id)| &self.world.modules[id]);
        imported.find(|other| other.names.declared(namespace, name.name).is_some()).map(Module::name)
    }

    /// The one name in scope that is nearest to `name`: another spelling, or the same with the right qualifier.
    fn likely_meant(
        &self,
        module: &Module,
        namespace: Namespace,
        name: Qualified,
        locals: &[Symbol],
        patience: &mut usize,
    ) -> Option<String> {
        let prefixes = module.scope.prefixes();
        let exists = |candidate: &Qualified| {
            matches!(self.world.find(module, namespace, *candidate), Found::Declared(_))
        };
        let declared = prefixes.iter().map(|&(_, id)| &self.world.modules[id]).chain([module]);
        let in_scope: usize = declared.clone().map(|other| other.names.names(namespace).len()).sum();
        *patience = patience.saturating_sub(in_scope + locals.len());
        let respelt = declared
            .flat_map(|other| other.names.names(namespace).keys())
            .map(|&other| Qualified { name: other, ..name });
        let locals = locals
            .iter()
            .filter(|_| name.qualifier.is_none())
            .map(|&name| Qualified { qualifier: None, name });
        let is_word = |name: Symbol| name.as_str().starts_with(char::is_alphabetic);
        let is_alike = |other: &Qualified| {
            is_word(other.name)
                && is_word(name.name)
                && other.name.as_str().starts_with(char::is_uppercase)
                    == name.name.as_str().starts_with(char::is_uppercase)
        };
        let requalified: Vec<Qualified> = prefixes
            .iter()
            .map(|&(prefix, _)| Qualified { qualifier: Some(prefix), ..name })
            .filter(exists)
            .collect();
        let near = respelt.filter(is_alike).filter(exists).chain(locals.filter(is_alike));
        let nearest = spelling::nearest(name.name.as_str(), near.map(|other| other.name.as_str()));
        match (name.qualifier, &requalified[..], nearest) {
            (None, [only, others @ ..], _)
                if is_word(name.name) && others.iter().all(|other| other == only) =>
            {
                Some(only.to_string())
            }
            (_, _, Some(nearest)) => Some(Qualified { name: Symbol::new(nearest), ..name }.to_string()),
            (Some(prefix), ..) => {
                let others = requalified.iter().filter_map(|other| Some(other.qualifier?.as_str()));
                spelling::nearest(prefix.as_str(), others).map(|prefix| format!("{prefix}.{}", name.name))
            }
            _ => None,
        }
    }
}
