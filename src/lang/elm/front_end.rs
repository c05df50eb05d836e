//! Elm as the pipeline sees it. Each method hands over to the module that does the work.

use std::path::Path;
use std::sync::Arc;

use super::lower::{self, Lowerer, Scratch};
use super::print::{self, Printer};
use super::problem::Problem;
use super::reading::{self, Survey};
use super::world::{Declared, Elm, Parsed, World};
use super::{Checked, editor, errors, explain, facts, inventory, known, unused};
use crate::analysis::{
    Action, Completion, Description, Heading, Inventory, Meaning, Occurrence, Rows, Starts, Supposition,
    usage,
};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::base::source::{Location, Source, Span};
use crate::base::step::Name;
use crate::base::symbol::Symbol;
use crate::engine::Failure;
use crate::pipeline::{
    AliasBody, Editing, Flaw, FrontEnd, LoweredUnit, Place, Revision, Suspect, TypeMeaning, Verdict, Version,
    Wording, conflict,
};
use crate::rules::schema::{DefId, Namespace, ScopeId, Site, Target, UnitId};
use crate::types::{Arena, TypeId};

impl FrontEnd for Elm {
    type Declaration = Parsed;
    type Parsed = Survey;
    type Scratch = Scratch;

    const STOPS_IN_FIRST_STEP: bool = false;

    fn parse(&self, version: Version<'_>) -> Result<Survey, Error> {
        reading::survey(self, version)
    }

    fn afresh(&self, survey: &Survey) -> Option<(Elm, &'static str)> {
        matches!(survey, Survey::Whole(whole) if whole.starts_afresh)
            .then(|| (Elm::new(&self.options), "The dependencies changed, so everything was checked anew."))
    }

    fn declare(&mut self, survey: Survey, revision: &mut Revision<'_, Parsed>) {
        super::world::declare(self, survey, revision);
    }

    fn custom_type(world: World<'_>, unit: UnitId) -> TypeMeaning<Parsed> {
        lower::custom_type(&world.unit(unit).declaration, world.home_of(unit))
    }

    fn types_named(world: World<'_>, alias: UnitId) -> Vec<UnitId> {
        lower::types_named(world, alias)
    }

    fn alias_body(world: World<'_>, alias: UnitId, scratch: &mut Scratch) -> Option<AliasBody> {
        Lowerer::new(world, alias, false, scratch).alias_body()
    }

    #[inline]
    fn lower(
        world: World<'_>,
        unit: UnitId,
        wants_occurrences: bool,
        scratch: &mut Scratch,
    ) -> LoweredUnit<Parsed> {
        Lowerer::new(world, unit, wants_occurrences, scratch).lower()
    }

    fn own_scopes(&self) -> Vec<ScopeId> {
        self.own_modules().into_iter().map(|module| module.id).collect()
    }

    fn own_sources(&self) -> Vec<Arc<Source>> {
        self.own_modules().into_iter().map(|module| Arc::clone(&module.text.source)).collect()
    }

    fn scope_name(world: World<'_>, scope: ScopeId) -> Option<Symbol> {
        Some(world.module(scope).name())
    }

    fn value_named(world: World<'_>, name: &Name) -> Option<DefId> {
        let wanted = Symbol::new(name.module.as_deref()?);
        let module = world.front.all_modules().find(|module| module.is_own && module.name() == wanted)?;
        world.declared(module, Namespace::Value, Symbol::new(&name.name))?.def
    }

    fn locate(world: World<'_>, Place { unit, span }: Place) -> Location {
        world.source(unit).at(span.after(world.item(unit).map_or(0, |item| item.origin)))
    }

    fn extent(world: World<'_>, unit: UnitId) -> Location {
        world
            .source(unit)
            .at(world.item(unit).map_or(world.module_of(unit).header().extent, |item| item.extent))
    }

    fn name_place(world: World<'_>, target: Target) -> Option<Place> {
        let unit = world.owner(target.def);
        let index = world.unit(unit).defs.iter().position(|&(_, def)| def == target.def).unwrap_or(0) as u32;
        Some(world.declared_place(Namespace::Value, Declared { unit, index, def: Some(target.def) }))
    }

    fn print(world: World<'_>, unit: UnitId, types: &Arena, roots: &[TypeId]) -> Vec<String> {
        let mut printer = Printer::new(world, world.module_of(unit), types);
        roots.iter().map(|&root| printer.print(root)).collect()
    }

    fn full_type_name(name: Symbol) -> &'static str {
        known::without_package(name)
    }
}

impl Wording for Elm {
    #[inline]
    fn flaws(checked: Checked<'_>, unit: UnitId) -> Vec<Flaw> {
        errors::flaws(checked, unit)
    }

    fn problem(checked: Checked<'_>, unit: UnitId, problem: &Problem) -> Diagnostic<Place> {
        errors::problem(checked, unit, problem)
    }

    fn suspects(checked: Checked<'_>, failure: &Failure) -> Vec<Suspect> {
        explain::suspects(checked, failure)
    }

    fn conflict(checked: Checked<'_>, failure: &Failure, verdict: Option<Verdict>) -> Diagnostic<Place> {
        explain::conflict(checked, failure, verdict)
    }

    fn too_large(checked: Checked<'_>, target: Target) -> Option<Diagnostic<Place>> {
        Some(conflict::too_large(checked, target)?.titled("TYPE MISMATCH"))
    }

    /// What the header of an effect module demands of a function is that function's to meet.
    fn stand_in(checked: Checked<'_>, site: Site) -> Option<Place> {
        let world = checked.context;
        let is_demand = world.unit(world.owner(site.def)).declaration.is_header();
        let function = is_demand.then(|| checked.program().used_at(site))??;
        Some(world.name_place(world.owner(function.def)))
    }

    fn written_type(checked: Checked<'_>, target: Target) -> Option<String> {
        print::written_type(checked, target.def)
    }
}

impl Editing for Elm {
    fn reads(&self, path: &Path) -> Option<bool> {
        Some(self.module_in(path).is_some())
    }

    fn starts(&self) -> Starts {
        reading::starts(self)
    }

    fn fill(checked: Checked<'_>, rows: &mut Rows<'_>) {
        facts::fill(checked, rows);
    }

    fn inventory(checked: Checked<'_>) -> Option<Inventory> {
        inventory::take(checked)
    }

    fn with_documentation(world: World<'_>, unit: UnitId) -> Location {
        let Location { source, span } = world.extent(unit);
        source.at(Span { start: world.item(unit).map_or(span.start, |item| item.origin), ..span })
    }

    fn scope_in(&self, path: &Path) -> Option<ScopeId> {
        self.module_in(path)
    }

    /// Before the first declaration it is the header, which comes after them all.
    fn unit_at(world: World<'_>, scope: ScopeId, cursor: &Location) -> Option<UnitId> {
        let items = &world.module(scope).text.syntax.items;
        let started = items.partition_point(|item| item.origin <= cursor.span.start);
        world.unit_ranked(scope, started.checked_sub(1).unwrap_or(items.len()))
    }

    fn describe(checked: Checked<'_>, meaning: Meaning) -> Option<Description> {
        editor::describe(checked, meaning)
    }

    fn headings(checked: Checked<'_>, path: Option<&Path>) -> Vec<Heading> {
        editor::headings(checked, path)
    }

    fn candidates(checked: Checked<'_>, unit: Option<UnitId>, cursor: &Location) -> Vec<Completion> {
        unit.map_or_else(Vec::new, |unit| editor::candidates(checked, unit, cursor))
    }

    fn actions(checked: Checked<'_>, unit: UnitId, range: &Location) -> Vec<Action> {
        editor::actions(checked, unit, range)
    }

    fn same_field(checked: Checked<'_>, unit: UnitId, place: &Location) -> Option<Vec<Occurrence>> {
        editor::same_field(checked, unit, place)
    }

    fn type_declaration(world: World<'_>, name: Symbol) -> Option<UnitId> {
        let (home, bare) = known::split(name);
        let module = world.modules().find(|module| module.home.as_str() == home)?;
        Some(world.declared(module, Namespace::Type, Symbol::new(bare))?.unit)
    }

    fn documented(checked: Checked<'_>, meaning: Meaning) -> Vec<Location> {
        editor::documented(checked.context, meaning)
    }

    fn known_outside(checked: Checked<'_>, meaning: Meaning) -> Option<String> {
        editor::known_outside(checked, meaning)
    }

    fn filler(world: World<'_>, unit: UnitId, cursor: &Location) -> &'static str {
        editor::filler(world, unit, cursor)
    }

    fn edits_for(
        checked: Checked<'_>,
        supposition: &Supposition,
        all: &[Supposition],
    ) -> Result<Vec<(Location, String)>, String> {
        editor::edits_for(checked, supposition, all)
    }

    fn usage(checked: Checked<'_>, request: usage::Request<'_>) -> usage::Usage {
        unused::usage(checked, request)
    }

    fn removal(
        checked: Checked<'_>,
        usage: &usage::Usage,
        dead: &[&usage::Declared],
    ) -> Option<usage::Removal> {
        Some(unused::removal(checked, usage, dead))
    }
}
