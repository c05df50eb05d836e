//! Keeps a glide file checked, and answers questions about it.

mod editor;
pub mod link;
mod loading;
mod update;

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::{Kind, Place, Problem, Word};
use super::declarations::{Declaration, Key, Parsed, declarations, pieces};
use super::print;
use super::scope::Scope;
use crate::base::diagnostic::{self, Diagnostic, codes};
use crate::base::error::Error;
use crate::base::id::{Slots, Table, id};
use crate::base::source::Location;
use crate::base::step::{Name, Step};
use crate::base::symbol::Symbol;
use crate::engine::term::TermId;
use crate::engine::trace::Trace;
use crate::engine::types::{Arena, TypeId};
use crate::engine::{DefId, Engine, Site, Target};
use crate::lang::editing::{Action, Completion, Hover};
use crate::lang::host::{self, Host};
use crate::lang::{Checker, Definition, Hint, Options, Relation, Size, Use, Version};

id! {
    /// A declaration of the program or of the prelude.
    pub UnitId
}

/// A declaration, with what lowering it gave.
struct Unit {
    declaration: Declaration,
    in_prelude: bool,
    /// One for a `Define`, however many names it has, and one for each constructor.
    defs: Vec<DefId>,
    /// A unit of the prelude is lowered when something first uses it.
    is_lowered: bool,
    /// Where loading is lazy: whether it has been asked for, and the units that it uses, loaded or not.
    is_wanted: bool,
    callees: Vec<UnitId>,
    places: Table<TermId, Place>,
    problems: Vec<Problem>,
}

pub struct Glide {
    engine: Engine,
    is_lazy: bool,
    parsed: Parsed,
    units: Slots<UnitId, Unit>,
    /// The program's units, in source order and by key.
    order: Vec<UnitId>,
    keys: FxHashMap<Key, UnitId>,
    scope: Scope,
    prelude: Scope,
    /// The program's units that have each name in their text.
    mentions: FxHashMap<Symbol, FxHashSet<UnitId>>,
    /// The unit of each definition, and its names.
    owners: FxHashMap<DefId, (UnitId, Vec<Symbol>)>,
    trace: Trace,
}

impl Glide {
    pub fn new(options: &Options) -> Glide {
        let mut glide = Glide {
            engine: options.engine(),
            is_lazy: false,
            parsed: Parsed::default(),
            units: Slots::default(),
            order: Vec::new(),
            keys: FxHashMap::default(),
            scope: Scope::default(),
            prelude: Scope::default(),
            mentions: FxHashMap::default(),
            owners: FxHashMap::default(),
            trace: Trace::default(),
        };
        glide.declare_prelude();
        glide
    }

    fn unit_of(&self, def: DefId) -> &Unit {
        &self.units[self.owners[&def].0]
    }

    /// The mistakes of `unit` that are not type errors.
    pub fn problems_of(&self, unit: UnitId) -> impl Iterator<Item = Diagnostic> {
        let Unit { declaration, problems, .. } = &self.units[unit];
        problems.iter().map(|problem| {
            let diagnostic = declaration.diagnostic(problem);
            match self.repeated_by(declaration, problem) {
                Some(first) => diagnostic.with_label(first, "the first is here"),
                None => diagnostic,
            }
        })
    }

    /// The earlier definition or `Declare` of the name, if `problem` is that `declaration` repeats one.
    fn repeated_by(&self, declaration: &Declaration, problem: &Problem) -> Option<Location> {
        if problem.code != codes::DUPLICATE {
            return None;
        }
        let is_at_fault = |word: &Word| word.place == problem.place;
        if let Some(Word { name, .. }) = declaration.type_name().filter(is_at_fault) {
            let first = self.keys.get(&Key { is_type: true, names: vec![name], repeat: 0 })?;
            let first = &self.units[*first].declaration;
            // A base type has no declaration, so even the first of its name is one too many.
            return first
                .type_name()
                .filter(|&word| first.provides(word))
                .map(|word| first.locate(word.place));
        }
        if let Some(Word { name, .. }) = declaration.values().into_iter().find(is_at_fault) {
            return self.place_of(self.scope.values.get(&name)?.target);
        }
        let name = declaration.declared_names().find(is_at_fault)?.name;
        declaration.declared_names().find(|word| word.name == name).map(|word| declaration.locate(word.place))
    }

    /// The defining occurrence of the name of `target`.
    fn place_of(&self, target: Target) -> Option<Location> {
        let (unit, names) = &self.owners[&target.def];
        let declaration = &self.units[*unit].declaration;
        let name = *names.get(target.part as usize)?;
        let word = declaration.values().into_iter().find(|word| word.name == name)?;
        Some(declaration.locate(word.place))
    }

    /// The type errors of the chosen definitions, at the places that `host` gives.
    fn failures(&self, host: &impl Host, is_chosen: impl Fn(DefId) -> bool) -> Vec<Diagnostic> {
        let failures = self.engine.failures().filter(|failure| is_chosen(failure.site.def));
        let too_large = self.engine.too_large().filter(|name| is_chosen(name.def));
        let too_large =
            too_large.filter_map(|name| Some(host::too_large(host, name.def, self.place_of(name)?)));
        failures.map(|failure| host::diagnostic(host, failure)).chain(too_large).collect()
    }
}

impl Checker for Glide {
    fn update(&mut self, version: Version<'_>) -> Result<Step, Error> {
        let pieces = pieces(&version.files.source(version.path)?, &mut self.parsed);
        Ok(self.move_to(declarations(pieces), &[]))
    }

    fn diagnostics(&self) -> Vec<Diagnostic> {
        let mut diagnostics = self.failures(self, |_| true);
        diagnostics.extend(self.order.iter().flat_map(|&unit| self.problems_of(unit)));
        diagnostic::sort(&mut diagnostics);
        diagnostics
    }

    fn definitions(&self) -> Vec<Definition> {
        let definitions = self.own_definitions().into_iter().flat_map(|def| {
            let unit = self.unit_of(def);
            self.engine.program.parts(def).zip(unit.declaration.values()).map(move |(target, word)| {
                Definition {
                    name: self.name(target),
                    type_text: self.type_text(target).unwrap_or_default(),
                    annotated: self.engine.program.shown(target).declared,
                    location: unit.declaration.locate(word.place),
                    extent: self.extent(def),
                }
            })
        });
        definitions.collect()
    }

    fn uses(&self, definition: &Name) -> Vec<Use> {
        let value =
            self.scope.values.get(&Symbol::new(&definition.name)).filter(|_| definition.module.is_none());
        value.map_or_else(Vec::new, |value| host::uses(self, value.target.def))
    }

    fn facts(&self) -> Vec<Relation> {
        host::relations(self, &self.trace)
    }

    fn host(&self) -> Option<&dyn Host> {
        Some(self)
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
        Size {
            files: 1,
            definitions: self.own_definitions().iter().map(|def| self.owners[def].1.len()).sum(),
        }
    }
}

impl Host for Glide {
    fn engine(&self) -> &Engine {
        &self.engine
    }

    fn name(&self, target: Target) -> Name {
        let (unit, names) = &self.owners[&target.def];
        let name = names.get(target.part as usize).map_or("_", |name| name.as_str()).to_owned();
        Name { module: self.units[*unit].in_prelude.then(|| "prelude".to_owned()), name }
    }

    fn is_own(&self, def: DefId) -> bool {
        let unit = self.unit_of(def);
        !unit.in_prelude && !unit.declaration.key.is_type
    }

    fn own_definitions(&self) -> Vec<DefId> {
        let units = self.order.iter().map(|&unit| &self.units[unit]);
        let values = units.filter(|unit| matches!(unit.declaration.item().kind, Kind::Define { .. }));
        values.flat_map(|unit| unit.defs.iter().copied()).collect()
    }

    fn locate(&self, site: Site) -> Location {
        let unit = self.unit_of(site.def);
        unit.declaration.locate(unit.places[site.term])
    }

    fn extent(&self, def: DefId) -> Location {
        self.unit_of(def).declaration.extent()
    }

    fn print(&self, _: DefId, types: &Arena, roots: &[TypeId]) -> Vec<String> {
        print::print(types, roots)
    }
}
