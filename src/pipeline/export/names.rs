//! What each name means, and what lowering looked up to find out.

use std::fmt::{self, Display};

use rayon::prelude::*;

use super::Export;
use crate::analysis::relation::{Rows, Topic, or_empty, relations, row};
use crate::analysis::{Meaning, Occurrence, Role};
use crate::base::id::Id;
use crate::base::threads::PARALLEL_FROM;
use crate::pipeline::Place;
use crate::pipeline::front_end::{Declaration, Wording};
use crate::rules::schema::{Lookup, Namespace, Reader, ScopeId, UnitId};

pub const NAMES: Topic = Topic {
    title: "Names",
    needs_journal: false,
    relations: relations! {
        /// The name is written here. Two occurrences are of one thing just if their `sort` and `meaning` are equal.
        occurrence(unit, name, file, line, column, sort, meaning, role, place);
    },
};

pub fn fill<F: Wording>(export: &Export<'_, F>, rows: &mut Rows<'_>) {
    if rows.relation() != "occurrence" {
        return;
    }
    let Export { checked, driver, .. } = *export;
    let units: Vec<UnitId> = checked.own_units().collect();
    // Finding them takes lowering each unit again, which can be done on all cores. They are kept.
    let find = |&unit: &UnitId| driver.ask(|checked| _ = checked.context.occurrences(unit));
    units.par_iter().with_min_len(PARALLEL_FROM).for_each(find);
    for unit in units {
        let name = export.unit_name(unit).to_string();
        for &Occurrence { place: span, meaning, role } in checked.context.occurrences(unit) {
            let location = checked.context.locate(Place { unit, span });
            let written = location.text();
            row!(
                rows,
                [name, written, sort(export, meaning), Meant { export, meaning, written }, role_name(role)],
                location
            );
        }
    }
}

/// The rows of `looked_up`.
pub fn lookups<F: Wording>(export: &Export<'_, F>, rows: &mut Rows<'_>) {
    for unit in export.checked.own_units() {
        for &lookup in export.driver.lookups.made_by(Reader::Lowering(unit)) {
            let (scope, sought, sort) = match lookup {
                Lookup::Name(scope, Namespace::Value, name) => (scope, Some(name), "value"),
                Lookup::Name(scope, Namespace::Type, name) => (scope, Some(name), "type"),
                Lookup::Imports(scope, prefix) => (scope, prefix, "imports"),
                _ => continue,
            };
            row!(rows, [export.unit_name(unit), or_empty(sought), scope_name(export, scope), sort]);
        }
    }
}

fn scope_name<F: Wording>(export: &Export<'_, F>, scope: ScopeId) -> String {
    or_empty(F::scope_name(export.checked.context, scope))
}

fn sort<F: Wording>(export: &Export<'_, F>, meaning: Meaning) -> &'static str {
    let context = export.checked.context;
    match meaning {
        Meaning::Value(target) if context.unit(context.owner(target.def)).declaration.is_type() => {
            "constructor"
        }
        Meaning::Value(_) | Meaning::Listed(_) => "value",
        Meaning::Operator(_) => "operator",
        Meaning::Type(_) => "type",
        Meaning::Local(..) => "local",
        Meaning::TypeVariable(..) => "type-variable",
        Meaning::Field(_) => "field",
        Meaning::Module(_) => "module",
        Meaning::ModuleAlias(..) => "module-alias",
    }
}

/// The cell `meaning`, which among those of one sort is the same for just the occurrences of one thing.
struct Meant<'a, F: Wording> {
    export: &'a Export<'a, F>,
    meaning: Meaning,
    written: &'a str,
}

impl<F: Wording> Display for Meant<'_, F> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Meant { export, meaning, written } = *self;
        match meaning {
            Meaning::Value(target) => export.name(target).fmt(formatter),
            Meaning::Operator(unit) | Meaning::Type(unit) => export.unit_name(unit).fmt(formatter),
            Meaning::Local(unit, local) => {
                write!(formatter, "{}/{written}/{}", export.unit_name(unit), local.index())
            }
            Meaning::TypeVariable(unit, first) => {
                write!(formatter, "{}/{written}/{first}", export.unit_name(unit))
            }
            Meaning::Field(label) => label.fmt(formatter),
            Meaning::Module(scope) => scope_name(export, scope).fmt(formatter),
            Meaning::ModuleAlias(scope, alias) => write!(formatter, "{}/{alias}", scope_name(export, scope)),
            Meaning::Listed(_) => written.fmt(formatter),
        }
    }
}

fn role_name(role: Role) -> &'static str {
    match role {
        Role::Declared => "declared",
        Role::Annotated => "annotated",
        Role::Read => "read",
        Role::Written => "written",
        Role::Imported => "imported",
        Role::Exposed => "exposed",
    }
}
