//! The relation `looked_up`, indexed both ways, and the run of `rules/names.rs` over it.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::front_end::Declaration;
use super::units::Units;
use crate::rules::names::Names;
use crate::rules::schema::{self, EditIndex, Facts, Found, Lookup, Namespace, Pattern, Reader, UnitId, rows};

#[derive(Default)]
pub struct Lookups {
    made: FxHashMap<Reader, Box<[Lookup]>>,
    readers: FxHashMap<Lookup, FxHashSet<Reader>>,
}

/// What has to be made again.
#[derive(Default)]
pub struct Stale {
    /// The units of which a lookup may have another answer, each with the edits that account for that, in order.
    pub lowerings: BTreeMap<UnitId, Vec<EditIndex>>,
    pub errors: BTreeSet<UnitId>,
}

impl Lookups {
    /// Says that `reader` has been made from just these `lookups`.
    #[inline]
    pub fn replace(&mut self, reader: Reader, lookups: Box<[Lookup]>) {
        if lookups.is_empty() && self.made.is_empty() {
            return;
        }
        for old in self.made.remove(&reader).unwrap_or_default() {
            if self.readers.get_mut(&old).is_some_and(|readers| readers.remove(&reader) && readers.is_empty())
            {
                self.readers.remove(&old);
            }
        }
        for &lookup in &lookups {
            self.readers.entry(lookup).or_default().insert(reader);
        }
        if !lookups.is_empty() {
            self.made.insert(reader, lookups);
        }
    }

    /// The units whose lowering made `lookup`.
    pub fn lowerings_with(&self, lookup: Lookup) -> impl Iterator<Item = UnitId> {
        self.readers.get(&lookup).into_iter().flatten().filter_map(|reader| match *reader {
            Reader::Lowering(unit) => Some(unit),
            Reader::Errors(_) => None,
        })
    }

    pub fn made_by(&self, reader: Reader) -> &[Lookup] {
        self.made.get(&reader).map_or(&[], |lookups| lookups)
    }

    pub fn stale<D: Declaration>(
        &self,
        units: &Units<D>,
        changed: Vec<(Lookup, Option<EditIndex>)>,
        rewritten: impl Iterator<Item = UnitId>,
    ) -> Stale {
        let facts = AmongUnits { lookups: self, units };
        let mut rules = Names::over(&facts);
        rules.changed = changed;
        rules.rewritten = rows(rewritten);
        rules.run();
        rules.stale.sort_unstable();
        let mut stale = Stale::default();
        for (reader, edit) in rules.stale {
            match reader {
                Reader::Lowering(unit) => stale.lowerings.entry(unit).or_default().extend(edit),
                Reader::Errors(unit) => _ = stale.errors.insert(unit),
            }
        }
        stale
    }
}

struct AmongUnits<'a, D: Declaration> {
    lookups: &'a Lookups,
    units: &'a Units<D>,
}

impl<D: Declaration> AmongUnits<'_, D> {
    /// The unit that a pattern names, or else all of them.
    fn among(&self, unit: Option<UnitId>) -> impl Iterator<Item = UnitId> {
        let all = unit.is_none().then(|| self.units.scopes.rows().iter().flatten().copied());
        unit.into_iter().chain(all.into_iter().flatten())
    }
}

impl<D: Declaration> Facts<schema::looked_up> for AmongUnits<'_, D> {
    fn find(&self, (_, lookup): Pattern<schema::looked_up>, found: Found<'_, schema::looked_up>) {
        let mut offer = |(&lookup, readers): (&Lookup, &FxHashSet<Reader>)| {
            readers.iter().for_each(|&reader| found((reader, lookup)));
        };
        match lookup {
            Some(lookup) => self.lookups.readers.get_key_value(&lookup).into_iter().for_each(offer),
            None => self.lookups.readers.iter().for_each(&mut offer),
        }
    }
}

impl<D: Declaration> Facts<schema::alias> for AmongUnits<'_, D> {
    fn find(&self, (unit, _): Pattern<schema::alias>, found: Found<'_, schema::alias>) {
        for id in self.among(unit) {
            let unit = &self.units[id];
            if let Some(name) = unit.declaration.name().filter(|_| unit.declaration.is_alias()) {
                found((id, Lookup::Name(unit.scope, Namespace::Type, name)));
            }
        }
    }
}

impl<D: Declaration> Facts<schema::within> for AmongUnits<'_, D> {
    fn find(&self, (unit, _): Pattern<schema::within>, found: Found<'_, schema::within>) {
        self.among(unit).for_each(|unit| found((unit, self.units[unit].scope)));
    }
}
