//! Keeps an Elm program checked, and answers questions about it.

mod aliases;
mod compare;
mod editor;
mod explain;
mod headers;
pub mod interface;
mod once;
mod reach;
mod relink;
mod report;
mod survey;
mod undefined;
mod update;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use self::survey::Survey;
use super::print::Printer;
use super::project::{PackageId, Project};
use super::shapes::ExtendedParameters;
use super::world::{Module, ModuleId, Namespace, UnitId, World};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::base::id::Table;
use crate::base::source::Location;
use crate::base::step::{Name, Step};
use crate::base::symbol::Symbol;
use crate::engine::term::Term;
use crate::engine::trace::Trace;
use crate::engine::types::{Arena, TypeId};
use crate::engine::{DefId, Engine, Site, Target};
use crate::lang::editing::{Action, Completion, Heading, Hover};
use crate::lang::host::{self, Host};
use crate::lang::{Checker, Definition, Hint, Options, Relation, Size, Use, Version};

/// What stands for a module's header and imports where a declaration's name is wanted.
const HEADER: &str = "(header)";

#[derive(Default)]
pub struct Elm {
    options: Options,
    engine: Engine,
    /// `None` before the first version.
    project: Option<Project>,
    /// Set when a version could not be read, so that the changes made with it are not lost.
    missed_a_version: bool,
    world: World,
    modules: FxHashMap<(PackageId, Symbol), ModuleId>,
    /// The module that was asked for by path, if one was. It is the same module whatever the path becomes.
    lone_root: Option<ModuleId>,
    /// The unit and the name of each definition.
    owners: Table<DefId, (UnitId, Symbol)>,
    /// The program's own units that have each name in their text. A check that no edit will follow leaves it empty.
    mentions: FxHashMap<Symbol, FxHashSet<UnitId>>,
    extended: ExtendedParameters,
    /// Where the errors are, so that no report has to look anywhere else.
    project_diagnostics: Vec<Diagnostic>,
    faulty: BTreeSet<ModuleId>,
    alias_cycles: FxHashMap<UnitId, Vec<UnitId>>,
    /// The definitions whose types need a look once they are known: each `main`, and each that extends a non-record.
    suspects: BTreeSet<DefId>,
    trace: Trace,
}

impl Elm {
    pub fn new(options: &Options) -> Elm {
        Elm { options: options.clone(), engine: options.engine(), ..Elm::default() }
    }

    fn unit_of(&self, def: DefId) -> UnitId {
        self.owners[def].0
    }

    /// The defining occurrence of the name of `unit`.
    fn name_place(&self, unit: UnitId) -> Location {
        let name = self.world.units[unit].declaration.name;
        self.world.locate(unit, name.map_or(self.world.module_of(unit).header().keywords, |name| name.span))
    }

    fn printer<'a>(&'a self, context: UnitId, types: &'a Arena) -> Printer<'a> {
        Printer::new(&self.world, self.world.module_of(context), &self.engine.program.aliases, types)
    }

    /// An annotated definition shows its annotation, with the variables named as they are there.
    fn written_type(&self, def: DefId) -> Option<String> {
        let annotated =
            self.engine.program.body(def).and_then(|body| match body.terms[body.bindings.last()?.pattern] {
                Term::Annotated { ty, .. } => Some(self.printer(self.unit_of(def), &body.types).print(ty)),
                _ => None,
            });
        annotated.or_else(|| self.type_text(def.into()))
    }

    fn own_modules(&self) -> Vec<ModuleId> {
        let mut own: Vec<ModuleId> =
            self.modules.values().copied().filter(|&id| self.world.modules[id].is_own).collect();
        own.sort_by_key(|&id| (self.world.modules[id].name(), self.world.modules[id].file.package));
        own
    }
}

impl Checker for Elm {
    fn update(&mut self, version: Version<'_>) -> Result<Step, Error> {
        let version = Version { changed: version.changed.filter(|_| !self.missed_a_version), ..version };
        let survey = self.survey(version);
        self.missed_a_version = survey.is_err();
        Ok(match survey? {
            Survey::Whole(whole) if !self.options.incremental => self.check_once(*whole),
            survey => self.move_to(survey),
        })
    }

    fn diagnostics(&self) -> Vec<Diagnostic> {
        self.report()
    }

    fn definitions(&self) -> Vec<Definition> {
        let definition = |def: DefId| Definition {
            name: self.name(def.into()),
            type_text: self.written_type(def).unwrap_or_default(),
            annotated: self.engine.program.shown(def.into()).declared,
            location: self.name_place(self.unit_of(def)),
            extent: self.extent(def),
        };
        self.own_definitions().into_iter().map(definition).collect()
    }

    fn uses(&self, definition: &Name) -> Vec<Use> {
        let mut modules = self.modules.values().map(|&id| &self.world.modules[id]);
        let module = modules
            .find(|module| module.is_own && definition.module.as_deref() == Some(module.name().as_str()));
        let def = module
            .and_then(|module| module.names.declared(Namespace::Value, Symbol::new(&definition.name))?.def);
        def.map_or_else(Vec::new, |def| host::uses(self, def))
    }

    fn facts(&self) -> Vec<Relation> {
        host::relations(self, &self.trace)
    }

    fn host(&self) -> Option<&dyn Host> {
        Some(self)
    }

    fn reads(&self, path: &Path) -> Option<bool> {
        Some(self.module_in(path).is_some())
    }

    fn folders(&self) -> Vec<PathBuf> {
        self.source_folders()
    }

    fn outline(&self, path: Option<&Path>) -> Vec<Heading> {
        self.outline_of(path)
    }

    fn hints(&self, path: &Path) -> Vec<Hint> {
        self.hints_in(path)
    }

    fn hover(&self, cursor: &Location) -> Option<Hover> {
        self.hover_at(cursor)
    }

    fn declaration(&self, cursor: &Location) -> Option<Location> {
        self.declaration_at(cursor)
    }

    fn references(&self, cursor: &Location) -> Vec<Location> {
        self.references_at(cursor)
    }

    fn completions(&self, cursor: &Location) -> Vec<Completion> {
        self.completions_at(cursor)
    }

    fn actions(&self, range: &Location) -> Vec<Action> {
        self.actions_at(range)
    }

    fn size(&self) -> Size {
        let own: Vec<&Module> =
            self.modules.values().map(|&id| &self.world.modules[id]).filter(|module| module.is_own).collect();
        let values = |module: &&Module| {
            module.text.syntax.items.iter().filter(|item| item.declaration.is_value()).count()
        };
        Size { files: own.len(), definitions: own.par_iter().map(values).sum() }
    }
}

impl Host for Elm {
    fn engine(&self) -> &Engine {
        &self.engine
    }

    fn name(&self, target: Target) -> Name {
        let (unit, name) = self.owners[target.def];
        let name = if name == Symbol::EMPTY { HEADER } else { name.as_str() };
        Name { module: Some(self.world.module_of(unit).name().to_string()), name: name.to_owned() }
    }

    fn is_own(&self, def: DefId) -> bool {
        let unit = self.unit_of(def);
        self.world.module_of(unit).is_own && self.world.units[unit].declaration.is_value()
    }

    fn own_definitions(&self) -> Vec<DefId> {
        let units = self.own_modules().into_iter().flat_map(|id| &self.world.modules[id].units);
        let values = units.map(|&unit| &self.world.units[unit]).filter(|unit| unit.declaration.is_value());
        values.map(|unit| unit.defs[0].1).collect()
    }

    fn locate(&self, site: Site) -> Location {
        let unit = self.unit_of(site.def);
        // What an effect manager demands of a function is that function's to meet.
        if self.world.units[unit].index.is_none()
            && let Some(target) = self.used_at(site)
        {
            return self.name_place(self.unit_of(target.def));
        }
        self.world.locate(unit, self.world.units[unit].lowering().spans[site.term])
    }

    fn extent(&self, def: DefId) -> Location {
        self.world.extent(self.unit_of(def))
    }

    fn print(&self, context: DefId, types: &Arena, roots: &[TypeId]) -> Vec<String> {
        let mut printer = self.printer(self.unit_of(context), types);
        roots.iter().map(|&root| printer.print(root)).collect()
    }
}
