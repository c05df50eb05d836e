//! Keeps a glide file checked, and answers questions about it.

mod update;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::{Kind, Place, Problem};
use super::declarations::{Declaration, Key, Parsed};
use super::print;
use super::scope::Scope;
use crate::base::diagnostic::{self, Diagnostic};
use crate::base::error::Error;
use crate::base::id::{Slots, Table, id};
use crate::base::source::{Location, Source};
use crate::base::step::{Name, Step};
use crate::base::symbol::Symbol;
use crate::engine::term::TermId;
use crate::engine::trace::Trace;
use crate::engine::types::{Arena, TypeId};
use crate::engine::{DefId, Engine, Site, Target};
use crate::lang::host::{self, Host};
use crate::lang::{Checker, Definition, Options, Relation, Size, Use, Version};

id! {
    /// A declaration of the program or of the prelude.
    UnitId
}

/// A declaration, with what lowering it gave.
struct Unit {
    declaration: Declaration,
    in_prelude: bool,
    /// One for a `Define`, however many names it has, and one for each constructor.
    defs: Vec<DefId>,
    /// A unit of the prelude is lowered when something first uses it.
    is_lowered: bool,
    places: Table<TermId, Place>,
    problems: Vec<Problem>,
}

pub struct Glide {
    engine: Engine,
    source: Arc<Source>,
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
            source: Source::new("", ""),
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

    fn at(&self, unit: &Unit, place: Place) -> Location {
        let source = if unit.in_prelude { &update::PRELUDE.0 } else { &self.source };
        source.at(unit.declaration.span(place))
    }

    fn problem(&self, unit: &Unit, Problem { code, place, message }: &Problem) -> Diagnostic {
        let location = self.at(unit, *place);
        let atom = (code.class == diagnostic::Class::Name).then(|| location.text().to_owned());
        let definition = unit.declaration.key.names.first().map(Symbol::to_string);
        Diagnostic { atom, definition, ..Diagnostic::error(*code, location, message) }
    }
}

impl Checker for Glide {
    fn update(&mut self, version: Version<'_>) -> Result<Step, Error> {
        Ok(self.move_to(version.files.source(version.path)?))
    }

    fn diagnostics(&self) -> Vec<Diagnostic> {
        let units = self.order.iter().map(|&unit| &self.units[unit]);
        let mut diagnostics: Vec<Diagnostic> = units
            .flat_map(|unit| unit.problems.iter().map(move |problem| self.problem(unit, problem)))
            .collect();
        diagnostics.extend(self.engine.failures().map(|failure| host::diagnostic(self, failure)));
        diagnostics.extend(self.engine.too_large().map(|def| {
            let unit = self.unit_of(def);
            host::too_large(self, def, self.at(unit, unit.declaration.values()[0].place))
        }));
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
                    location: self.at(unit, word.place),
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
        self.at(unit, unit.places[site.term])
    }

    fn extent(&self, def: DefId) -> Location {
        self.source.at(self.unit_of(def).declaration.extent(self.source.text()))
    }

    fn print(&self, _: DefId, types: &Arena, roots: &[TypeId]) -> Vec<String> {
        print::print(types, roots)
    }
}
