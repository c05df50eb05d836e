//! What an editor asks about a place in an Elm module. All of it is worked out on request, from the settled state.

mod actions;
mod completion;
mod navigation;
mod writing;

use std::path::{Path, PathBuf};

pub use actions::import_edit;

use super::Elm;
use crate::base::files::absolute;
use crate::base::source::Location;
use crate::base::step::Name;
use crate::engine::{DefId, Site};
use crate::lang::Hint;
use crate::lang::editing::{Heading, Role};
use crate::lang::elm::project;
use crate::lang::elm::syntax::ast::DeclarationKind;
use crate::lang::elm::world::{ModuleId, UnitId};
use crate::lang::host::{Host, editor};

impl Elm {
    /// The module, of the program or of a package, whose file is at the absolute `path`.
    pub(super) fn module_in(&self, path: &Path) -> Option<ModuleId> {
        let is_there = |id: &ModuleId| {
            let own = &self.world.modules[*id].file.path;
            own.file_name() == path.file_name() && absolute(own) == path
        };
        self.module_at(self.project.as_ref()?, path).or_else(|| self.modules.values().copied().find(is_there))
    }

    pub(super) fn source_folders(&self) -> Vec<PathBuf> {
        let packages = self.project.iter().flat_map(|project| project.packages.rows());
        let own =
            packages.filter(|package| matches!(package.role, project::Role::Own | project::Role::Tests));
        own.flat_map(|package| package.folders.iter().cloned()).collect()
    }

    /// The last declaration that starts before `cursor`, which may be in the blanks after it.
    fn unit_at(&self, id: ModuleId, cursor: &Location) -> Option<UnitId> {
        let module = &self.world.modules[id];
        let after = module.text.syntax.items.partition_point(|item| item.origin <= cursor.span.start);
        module.units.get(after.checked_sub(1)?).copied()
    }

    /// The definition that `unit` is, if it is a value that has been checked.
    fn value_of(&self, unit: UnitId) -> Option<DefId> {
        let unit = &self.world.units[unit];
        unit.defs.first().filter(|_| unit.is_lowered() && unit.declaration.is_value()).map(|&(_, def)| def)
    }

    fn site_at(&self, unit: UnitId, cursor: &Location) -> Option<Site> {
        editor::site_at(self, self.value_of(unit)?, cursor)
    }

    /// The definition that `unit` is, if it is whole and has no annotation.
    fn unannotated(&self, unit: UnitId) -> Option<DefId> {
        let declaration = &self.world.units[unit].declaration;
        let is_bare = matches!(declaration.kind, DeclarationKind::Value { annotation: None, .. });
        self.value_of(unit).filter(|_| is_bare && declaration.error.is_none())
    }

    pub(super) fn hints_in(&self, path: &Path) -> Vec<Hint> {
        let mut hints = Vec::new();
        for &unit in self.module_in(path).iter().flat_map(|&id| &self.world.modules[id].units) {
            let inferred = self.unannotated(unit).and_then(|def| self.type_text(def.into()));
            hints.extend(inferred.map(|inferred| Hint::typing(&self.name_place(unit), &inferred)));
            hints.extend(self.value_of(unit).into_iter().flat_map(|def| editor::local_hints(self, def)));
        }
        hints.sort_by_key(|hint| hint.location.span);
        hints
    }

    /// Types are printed only for one file, since a search of the whole program does not show them.
    pub(super) fn outline_of(&self, path: Option<&Path>) -> Vec<Heading> {
        let modules = path.map_or_else(|| self.own_modules(), |path| Vec::from_iter(self.module_in(path)));
        let mut headings = Vec::new();
        for module in modules.into_iter().map(|id| &self.world.modules[id]) {
            for &unit in &module.units {
                let declaration = &self.world.units[unit].declaration;
                let heading = |role, location: Location, extent| Heading {
                    name: Name { module: Some(module.name().to_string()), name: location.text().to_owned() },
                    role,
                    type_text: self
                        .value_of(unit)
                        .filter(|_| path.is_some())
                        .and_then(|def| self.written_type(def)),
                    location,
                    extent,
                };
                let role = if declaration.is_type() { Role::Type } else { Role::Value };
                headings.extend(
                    declaration.name.map(|_| heading(role, self.name_place(unit), self.world.extent(unit))),
                );
                if matches!(declaration.kind, DeclarationKind::Custom { .. }) {
                    let places =
                        declaration.values().into_iter().map(|name| self.world.locate(unit, name.span));
                    headings.extend(places.map(|place| heading(Role::Constructor, place.clone(), place)));
                }
            }
        }
        headings
    }
}
