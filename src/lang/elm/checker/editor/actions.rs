//! The code actions that take more than a diagnostic knows: an annotation, a missing function, a missing import.

use super::writing::Writer;
use crate::base::source::{Location, Span};
use crate::base::symbol::Symbol;
use crate::engine::Site;
use crate::engine::types::{Arena, Head, Kind, Node, TypeId};
use crate::lang::editing::Action;
use crate::lang::elm::checker::Elm;
use crate::lang::elm::problem::Detail;
use crate::lang::elm::syntax::ast::{DeclarationKind, Exposing, Qualified, TypeKind};
use crate::lang::elm::world::{Module, Namespace, UnitId};

fn insertion(module: &Module, offset: u32, text: String) -> (Location, String) {
    (module.text.source.at(Span { start: offset, end: offset }), text)
}

/// Adds a line to the header of `module` for each of `imports`, which is what follows the word `import`.
pub fn import_edit(
    module: &Module,
    imports: impl IntoIterator<Item = impl std::fmt::Display>,
) -> Option<(Location, String)> {
    let lines: Vec<String> = imports.into_iter().map(|import| format!("import {import}")).collect();
    let header = module.header();
    let lines = Some(lines.join("\n")).filter(|lines| !lines.is_empty())?;
    let gap = if header.imports.is_empty() { "\n\n" } else { "\n" };
    let text = if header.extent.end == 0 { format!("{lines}\n\n") } else { format!("{gap}{lines}") };
    Some(insertion(module, header.extent.end, text))
}

impl Elm {
    pub(in super::super) fn actions_at(&self, range: &Location) -> Vec<Action> {
        let own = self.module_in(range.path()).filter(|&id| self.world.modules[id].is_own);
        let Some(unit) = own.and_then(|id| self.unit_at(id, range)) else { return Vec::new() };
        let mut actions = Vec::new();
        for problem in &self.world.units[unit].lowering().problems {
            let place = self.world.locate(unit, problem.span);
            let is_near = place.span.start <= range.span.end && range.span.start <= place.span.end;
            if let (Detail::Undefined { namespace, name, .. }, true) = (&problem.detail, is_near) {
                let found = self.imports_for(self.world.module_of(unit), *namespace, *name);
                let found = found.into_iter().chain(self.creation(unit, *name));
                actions.extend(found.map(|action| Action { mends: Some(place.clone()), ..action }));
            }
        }
        actions
            .extend(self.annotation(unit).filter(|_| range.span.start <= self.world.extent(unit).span.end));
        actions
    }

    fn annotation(&self, unit: UnitId) -> Option<Action> {
        let module = self.world.module_of(unit);
        let scheme = self.engine.program.scheme(self.unannotated(unit)?.into())?;
        let mut writer = Writer::new(self, module, true, vec![Arena::clone(scheme)]);
        let ty = writer.build(vec![scheme.root()]);
        // A variable of the new annotation would capture one of the same name in an annotation within the body.
        for written in self.world.units[unit].declaration.tree.types.rows() {
            match written.kind {
                TypeKind::Variable(name) => _ = writer.types.rigid(name, Kind::ANY),
                TypeKind::Record { extension: Some(name), .. } => {
                    _ = writer.types.rigid(self.world.units[unit].declaration[name].symbol, Kind::ANY)
                }
                _ => {}
            }
        }
        let name = self.name_place(unit);
        let text = writer.text(ty).filter(|_| !writer.is_looser)?;
        let annotation = insertion(module, name.span.start, format!("{} : {text}\n", name.text()));
        let edits = import_edit(module, &writer.imports).into_iter().chain([annotation]).collect();
        Some(Action { title: format!("Add the annotation of `{}`", name.text()), edits, mends: None })
    }

    /// An import that would bring `name`, from each module of the program or of its packages that has been read.
    fn imports_for(&self, module: &Module, namespace: Namespace, name: Qualified) -> Vec<Action> {
        let import = |other: &Module| {
            let declared = other.names.exposed(namespace, name.name)?.declared?;
            let from = other.name();
            let owner = &self.world.units[declared.unit].declaration;
            match (name.qualifier, owner.kind) {
                _ if !self.can_import(module, from) => None,
                (Some(prefix), _) => {
                    let is_likely =
                        from.as_str().ends_with(&format!(".{prefix}")) || self.is_alias_for(prefix, from);
                    (is_likely && prefix != from).then(|| format!("{from} as {prefix}"))
                }
                (None, DeclarationKind::Custom { .. }) if namespace == Namespace::Value => {
                    Some(format!("{from} exposing ({}(..))", owner.name?.symbol))
                }
                (None, DeclarationKind::Infix { .. }) => Some(format!("{from} exposing (({name}))")),
                (None, _) => Some(format!("{from} exposing ({name})")),
            }
        };
        let mut imports: Vec<String> =
            self.modules.values().filter_map(|&id| import(&self.world.modules[id])).collect();
        imports.sort();
        let action = |import: String| Action {
            title: format!("Add `import {import}`"),
            edits: Vec::from_iter(import_edit(module, [import])),
            mends: None,
        };
        imports.into_iter().map(action).collect()
    }

    /// Whether some module of the program says `import module as alias`.
    fn is_alias_for(&self, alias: Symbol, module: Symbol) -> bool {
        let mut imports =
            self.own_modules().into_iter().flat_map(|id| &self.world.modules[id].header().imports);
        imports.any(|import| {
            import.module.symbol == module && import.alias.is_some_and(|own| own.symbol == alias)
        })
    }

    /// Defines `name`, which `unit` misses, with a type that suits every use of it in that module.
    fn creation(&self, unit: UnitId, name: Qualified) -> Option<Action> {
        let user = self.world.module_of(unit);
        let module = match name.qualifier {
            None => user,
            Some(qualifier) => {
                let mut imported =
                    user.scope.prefixes().into_iter().filter(|&(prefix, _)| prefix == qualifier);
                imported.find_map(|(_, id)| Some(&self.world.modules[id]).filter(|module| module.is_own))?
            }
        };
        let is_taken = |name: Symbol| module.names.names(Namespace::Value).contains_key(&name);
        if !name.name.as_str().starts_with(char::is_lowercase) || is_taken(name.name) {
            return None;
        }
        let (samples, roots) = self.required_types(user, name).into_iter().unzip();
        let mut writer = Writer::new(self, module, name.qualifier.is_none(), samples);
        let ty = writer.build(roots);
        let (own, mut parameters, mut result) = (name.name, String::new(), ty);
        let mut names =
            (1..).map(|number| format!("arg{number}")).filter(|name| !is_taken(Symbol::new(name)));
        while let Node::Applied { head: Head::Arrow, parts, .. } = writer.types.node(result) {
            parameters += &format!(" {}", names.next()?);
            result = writer.types.parts(parts)[1].ty;
        }
        let text =
            format!("\n\n\n{own} : {}\n{own}{parameters} =\n    Debug.todo \"{own}\"", writer.text(ty)?);
        let after = self.world.extent(if name.qualifier.is_none() { unit } else { *module.units.last()? });
        let mut edits = Vec::from_iter(import_edit(module, &writer.imports));
        if let (Exposing::Listed(listed), Some(_)) = (&module.header().exposing, name.qualifier) {
            edits.push(insertion(module, listed.first()?.name().1.span.start, format!("{own}, ")));
        }
        edits.push(insertion(module, after.span.end, text));
        Some(Action { title: format!("Create `{name}`"), edits, mends: None })
    }

    fn required_types(&self, module: &Module, missing: Qualified) -> Vec<(Arena, TypeId)> {
        let mut required = Vec::new();
        for &unit in &module.units {
            for problem in &self.world.units[unit].lowering().problems {
                if let Detail::Undefined { name, term: Some(term), .. } = problem.detail
                    && name == missing
                    && let Some(found) =
                        self.value_of(unit).and_then(|def| self.engine.type_at(Site { def, term }))
                {
                    required.push((found.types, found.here));
                }
            }
        }
        required
    }
}
