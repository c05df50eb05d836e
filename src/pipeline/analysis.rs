//! Answers questions about a program from what the driver has kept.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use super::context::{Context, Log};
use super::driver::Driver;
use super::front_end::{Declaration, Editing, FrontEnd};
use super::{Place, export, terms};
use crate::analysis::usage::{Declared, Removal, Request, Usage};
use crate::analysis::{
    Action, Analysis, Batch, Completion, Definition, Description, Heading, Hint, Inventory, Meaning,
    Navigation, Occurrence, Role, Rows, Size, Starts, TypedTerm, Use, Why,
};
use crate::base::diagnostic::{self, Diagnostic};
use crate::base::source::{Location, Source, Span};
use crate::base::step::Name;
use crate::engine::{DefId, Engine};
use crate::rules::schema::{Fault, Lookup, Namespace, UnitId};

impl<'a, F: FrontEnd> Context<'a, F> {
    /// What each name in `unit` means, in source order. Lowering tells, when it is first asked.
    pub fn occurrences(self, id: UnitId) -> &'a [Occurrence<Span>] {
        self.unit(id).occurrences.get_or_init(|| {
            let mut found = F::lower(self, id, true, &mut F::Scratch::default()).occurrences;
            found.sort_by_key(|occurrence| occurrence.place);
            found.dedup();
            found
        })
    }

    pub(super) fn located(self, unit: UnitId) -> impl Iterator<Item = Occurrence> {
        self.occurrences(unit).iter().map(move |&Occurrence { place: span, meaning, role }| Occurrence {
            place: self.locate(Place { unit, span }),
            meaning,
            role,
        })
    }
}

impl<F: Editing> Driver<F> {
    /// The errors of `unit` whose faults are `wanted`.
    pub fn errors_of(&self, unit: UnitId, wanted: impl Fn(Fault) -> bool) -> Vec<Diagnostic> {
        let errors =
            self.results.of_unit(self.units[unit].scope, unit).iter().filter(|error| wanted(error.fault()));
        self.ask(|checked| {
            errors
                .map(|error| error.diagnostic().clone().map_places(|place| checked.context.locate(place)))
                .collect()
        })
    }

    pub(super) fn unit_at(&self, cursor: &Location) -> Option<UnitId> {
        let scope = self.front.scope_in(cursor.path())?;
        self.ask(|checked| F::unit_at(checked.context, scope, cursor))
    }

    /// The units that can declare `meaning`, in order.
    fn homes(&self, meaning: Meaning) -> Vec<UnitId> {
        match meaning {
            Meaning::Value(target) => vec![self.units.owner(target.def)],
            Meaning::Operator(unit)
            | Meaning::Type(unit)
            | Meaning::Local(unit, _)
            | Meaning::TypeVariable(unit, _) => {
                vec![unit]
            }
            // A header comes last among the units of its module.
            Meaning::Module(scope) | Meaning::ModuleAlias(scope, _) => {
                Vec::from_iter(self.units.of_scope(scope).last().copied())
            }
            Meaning::Field(_) => self.ask(|checked| {
                checked.own_units().filter(|&unit| self.units[unit].declaration.is_type()).collect()
            }),
            Meaning::Listed(_) => Vec::new(),
        }
    }

    /// The other units that can name `meaning`: for a top-level name, those that looked it up.
    fn users(&self, meaning: Meaning) -> Vec<UnitId> {
        let (unit, namespace, name) = match meaning {
            Meaning::Value(target) => {
                (self.units.owner(target.def), Namespace::Value, self.units.name(target))
            }
            Meaning::Operator(unit) => (unit, Namespace::Value, self.units[unit].declaration.name()),
            Meaning::Type(unit) => (unit, Namespace::Type, self.units[unit].declaration.name()),
            Meaning::ModuleAlias(scope, _) => return self.units.of_scope(scope).to_vec(),
            Meaning::Module(_) | Meaning::Field(_) => {
                return self.ask(|checked| checked.own_units().collect());
            }
            Meaning::Local(..) | Meaning::TypeVariable(..) | Meaning::Listed(_) => return Vec::new(),
        };
        let lookup = name.map(|name| Lookup::Name(self.units[unit].scope, namespace, name));
        lookup.into_iter().flat_map(|lookup| self.lookups.lowerings_with(lookup)).collect()
    }
}

impl<F: Editing> Analysis for Driver<F> {
    fn diagnostics(&self) -> Vec<Diagnostic> {
        let mut diagnostics: Vec<Diagnostic> =
            self.batches().iter().flat_map(|batch| batch.iter().cloned()).collect();
        diagnostic::sort(&mut diagnostics);
        diagnostics
    }

    fn batches(&self) -> Vec<Batch> {
        self.results.batches()
    }

    fn definitions(&self) -> Vec<Definition> {
        self.ask(|checked| {
            checked.own_definitions().into_iter().flat_map(|def| checked.definitions(def)).collect()
        })
    }

    fn uses(&self, definition: &Name) -> Vec<Use> {
        self.ask(|checked| {
            F::value_named(checked.context, definition).map_or_else(Vec::new, |def| checked.uses(def))
        })
    }

    fn fill(&self, rows: &mut Rows<'_>) {
        export::fill(self, rows);
        self.ask(|checked| F::fill(checked, rows));
    }

    fn size(&self) -> Size {
        let defs = self.ask(|checked| checked.own_definitions());
        let definitions = defs.into_iter().map(|def| self.units.names(def).len()).sum();
        Size { files: self.front.own_scopes().len(), definitions }
    }

    fn sources(&self) -> Vec<Arc<Source>> {
        self.front.own_sources()
    }

    fn inventory(&self) -> Inventory {
        self.ask(F::inventory).unwrap_or_else(|| Inventory::of_definitions(self))
    }

    fn with_documentation(&self, extent: &Location) -> Location {
        let whole =
            self.unit_at(extent).map(|unit| self.ask(|checked| F::with_documentation(checked.context, unit)));
        whole.filter(|whole| whole.span.end == extent.span.end).unwrap_or_else(|| extent.clone())
    }

    fn engine(&self) -> Option<(&Engine, Vec<DefId>)> {
        Some((&self.engine, self.ask(|checked| checked.own_definitions())))
    }

    fn navigation(&self) -> Option<&dyn Navigation> {
        Some(self)
    }

    fn why(&self) -> Option<&dyn Why> {
        Some(self)
    }

    fn forgets_history(&self) -> bool {
        true
    }

    fn reads(&self, path: &Path) -> Option<bool> {
        self.front.reads(path)
    }

    fn starts(&self) -> Starts {
        self.front.starts()
    }

    fn occurrences_near(&self, cursor: &Location) -> Vec<Occurrence> {
        let Some(unit) = self.unit_at(cursor) else { return Vec::new() };
        self.ask(|checked| checked.context.located(unit).collect())
    }

    fn occurrences_of(&self, meaning: Meaning) -> Vec<Occurrence> {
        let units: BTreeSet<UnitId> = self.homes(meaning).into_iter().chain(self.users(meaning)).collect();
        let log = Log::default();
        let context = self.checked(&log).context;
        let has_it = |&unit: &UnitId| context.occurrences(unit).iter().any(|found| found.meaning == meaning);
        let found = units.into_iter().filter(has_it).flat_map(|unit| context.located(unit));
        found.filter(|found| found.meaning == meaning).collect()
    }

    /// Several records can declare one field, and then none of them is its declaration.
    fn declaration(&self, meaning: Meaning) -> Option<Location> {
        self.ask(|checked| {
            let found = self.homes(meaning).into_iter().flat_map(|unit| checked.context.located(unit));
            let mut declared = found.filter(|found| found.meaning == meaning && found.role == Role::Declared);
            let first = declared.next()?.place;
            (!matches!(meaning, Meaning::Field(_)) || declared.next().is_none()).then_some(first)
        })
    }

    fn describe(&self, meaning: Meaning) -> Option<Description> {
        self.ask(|checked| F::describe(checked, meaning))
    }

    fn term_at(&self, cursor: &Location) -> Option<TypedTerm> {
        let unit = self.unit_at(cursor)?;
        self.ask(|checked| terms::typed(checked, terms::site_at(checked, unit, cursor)?))
    }

    fn hints(&self, path: &Path) -> Vec<Hint> {
        let units = self.front.scope_in(path).map_or(&[][..], |scope| self.units.of_scope(scope));
        let defs = units.iter().filter_map(|&unit| self.units[unit].value());
        self.ask(|checked| defs.flat_map(|def| terms::hints(checked, def)).collect())
    }

    fn headings(&self, path: Option<&Path>) -> Vec<Heading> {
        self.ask(|checked| F::headings(checked, path))
    }

    fn candidates(&self, cursor: &Location) -> Vec<Completion> {
        self.ask(|checked| F::candidates(checked, self.unit_at(cursor), cursor))
    }

    fn actions(&self, range: &Location) -> Vec<Action> {
        let unit = self.unit_at(range).filter(|&unit| self.units[unit].is_own);
        unit.map_or_else(Vec::new, |unit| self.ask(|checked| F::actions(checked, unit, range)))
    }

    fn usage(&self, request: Request<'_>) -> Option<Usage> {
        Some(self.ask(|checked| F::usage(checked, request)))
    }

    fn removal(&self, usage: &Usage, dead: &[&Declared]) -> Option<Removal> {
        self.ask(|checked| F::removal(checked, usage, dead))
    }
}
