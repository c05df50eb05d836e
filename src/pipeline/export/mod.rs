//! The relations of glide and Elm, with names restored. Each file here declares a topic and gives its rows.

mod bindings;
mod change;
mod constraints;
mod definitions;
mod errors;
mod names;
mod patterns;
mod types;

use std::cell::OnceCell;
use std::fmt::{self, Display};

use rustc_hash::FxHashMap;

pub use bindings::UNIFYING;
pub use change::CHANGE;
pub use constraints::CONSTRAINTS;
pub use errors::ERRORS;
pub use names::NAMES;
pub use patterns::PATTERNS;
pub use types::TYPES;

use super::Declaration;
use super::checked::Checked;
use super::driver::Driver;
use super::front_end::Wording;
use crate::analysis::Rows;
use crate::base::id::Id;
use crate::base::source::Location;
use crate::base::symbol::Symbol;
use crate::engine::{DefId, Site, Target};
use crate::rules::schema::UnitId;

/// Each file answers for the relations of its own topic, and leaves the others alone.
pub(super) fn fill<F: Wording>(driver: &Driver<F>, rows: &mut Rows<'_>) {
    driver.ask(|checked| {
        let export = Export { checked, driver, own: own_definitions(checked), repeats: OnceCell::new() };
        definitions::fill(&export, rows);
        types::fill(&export, rows);
        patterns::fill(&export, rows);
        names::fill(&export, rows);
        constraints::fill(&export, rows);
        errors::fill(&export, rows);
        bindings::fill(&export, rows);
        change::fill(&export, rows);
    });
}

/// The header of an effect module has constraints too, though it defines nothing that is listed.
fn own_definitions<F: Wording>(checked: Checked<'_, F>) -> Vec<DefId> {
    let units = checked.own_units().map(|unit| checked.context.unit(unit));
    let unlisted = units.filter(|unit| !unit.declaration.is_listed()).flat_map(|unit| &unit.defs);
    let mut own = checked.own_definitions();
    own.extend(unlisted.map(|&(_, def)| def).filter(|&def| checked.body(def).is_some()));
    own
}

struct Export<'a, F: Wording> {
    checked: Checked<'a, F>,
    driver: &'a Driver<F>,
    own: Vec<DefId>,
    repeats: OnceCell<FxHashMap<Target, usize>>,
}

/// `Module.name`, or `Module.name~2` for the second bearer of that name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct FullName {
    module: Option<Symbol>,
    name: &'static str,
    bearer: Option<usize>,
}

impl Display for FullName {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(module) = self.module {
            formatter.write_str(module.as_str())?;
            formatter.write_str(".")?;
        }
        formatter.write_str(self.name)?;
        self.bearer.map_or(Ok(()), |number| write!(formatter, "~{number}"))
    }
}

impl<F: Wording> Export<'_, F> {
    fn name(&self, target: impl Into<Target>) -> FullName {
        let target = target.into();
        let bearer = self.repeats.get_or_init(|| self.repeats()).get(&target).copied();
        FullName { bearer, ..self.shared_name(target) }
    }

    fn unit_name(&self, unit: UnitId) -> FullName {
        self.name_within(unit, self.checked.context.unit(unit).declaration.name())
    }

    fn shared_name(&self, target: Target) -> FullName {
        let context = self.checked.context;
        self.name_within(context.owner(target.def), context.units.name(target))
    }

    fn name_within(&self, unit: UnitId, name: Option<Symbol>) -> FullName {
        let context = self.checked.context;
        let module = F::scope_name(context, context.scope_of(unit));
        FullName { module, name: name.map_or(F::Declaration::NAMELESS, Symbol::as_str), bearer: None }
    }

    /// Numbers the second and later bearers of a name, from 2, so that a name in a cell stands for one thing. A name
    /// can be defined twice by mistake, and an edit can remove one definition of it and add another.
    fn repeats(&self) -> FxHashMap<Target, usize> {
        let Export { checked, driver, .. } = *self;
        let present = checked.own_units().flat_map(|unit| &checked.context.units[unit].defs);
        let present = present.flat_map(|&(_, def)| checked.program().parts(def));
        let anew = driver.trace.anew.iter().map(|&def| def.into());
        let mut past: Vec<Target> = anew.chain(driver.trace.retyped.iter().copied()).collect();
        past.sort_unstable();
        let mut bearers: FxHashMap<FullName, Vec<Target>> = FxHashMap::default();
        for target in present.chain(past) {
            let bearers = bearers.entry(self.shared_name(target)).or_default();
            if !bearers.contains(&target) {
                bearers.push(target);
            }
        }
        bearers.into_values().flat_map(|bearers| bearers.into_iter().zip(1..).skip(1)).collect()
    }

    /// The id of a term, and so of its constraint.
    fn id(&self, site: Site) -> String {
        format!("{}#{}", self.name(site.def), site.term.index())
    }

    /// Every name that the program's own definitions define.
    fn targets(&self) -> impl Iterator<Item = Target> {
        self.own.iter().flat_map(|&def| self.checked.program().parts(def))
    }

    /// The first member of each recursive group.
    fn groups(&self) -> impl Iterator<Item = DefId> {
        self.own.iter().copied().filter(|&def| self.checked.engine.members(def).first() == Some(&def))
    }

    /// The first member of the recursive group of `def`, unless that has no body.
    fn group(&self, def: DefId) -> Option<FullName> {
        Some(self.name(*self.checked.engine.members(def).first()?))
    }

    /// Where the name of `target` is defined.
    fn declaration(&self, target: Target) -> Option<Location> {
        Some(self.checked.context.locate(F::name_place(self.checked.context, target)?))
    }
}
