//! The kept relations of `rules/levy/schema.rs`, over the units that the version before had too.

use rustc_hash::FxHashMap;

use super::lists::Supplier;
use super::modules::Modules;
use super::rules::schema::{Facts, Found, Pattern, among, asks, looks_into, member, unlinked};
use super::unit::Unit;
use crate::base::symbol::Symbol;

pub struct Linked<'a> {
    units: &'a [Unit],
    /// The units that see each module, and whether it is their own.
    seeing: FxHashMap<Symbol, Vec<(usize, bool)>>,
}

impl<'a> Linked<'a> {
    pub fn new(units: &'a [Unit], modules: &Modules) -> Linked<'a> {
        let mut seeing: FxHashMap<Symbol, Vec<(usize, bool)>> = FxHashMap::default();
        for (index, unit) in units.iter().enumerate() {
            seeing.entry(unit.key.module()).or_default().push((index, true));
            for used in modules.get(unit.key.module()).iter().flat_map(|module| &module.lists.uses) {
                seeing.entry(used.name).or_default().push((index, false));
            }
        }
        Linked { units, seeing }
    }

    /// Each unit that sees `module`, or any module: the module, the unit, and whether the module is its own.
    fn viewers(&self, module: Option<Symbol>) -> impl Iterator<Item = (Symbol, usize, bool)> {
        among(module, self.seeing.keys().copied()).flat_map(|module| {
            self.seeing.get(&module).into_iter().flatten().map(move |&(unit, is_own)| (module, unit, is_own))
        })
    }
}

impl Facts<looks_into> for Linked<'_> {
    fn find(&self, (_, _, module): Pattern<looks_into>, found: Found<'_, looks_into>) {
        for (module, unit, is_own) in self.viewers(module) {
            for (index, need) in self.units[unit].needs.iter().enumerate() {
                if is_own != matches!(need.supplier, Supplier::Used) {
                    found((unit, index, module));
                }
            }
        }
    }
}

impl Facts<asks> for Linked<'_> {
    fn find(&self, (_, _, module, _): Pattern<asks>, found: Found<'_, asks>) {
        Facts::<looks_into>::find(self, (None, None, module), &mut |(unit, index, module)| {
            let need = &self.units[unit].needs[index];
            if !matches!(need.supplier, Supplier::Given(_)) {
                found((unit, index, module, need.name));
            }
        });
    }
}

impl Facts<member> for Linked<'_> {
    fn find(&self, (unit, need, group): Pattern<member>, found: Found<'_, member>) {
        for unit in among(unit, 0..self.units.len()) {
            let Unit { groups, group_of, .. } = &self.units[unit];
            if let Some(need) = need {
                found((unit, need, group_of[need]));
                continue;
            }
            for group in among(group, 0..groups.len()) {
                groups[group].needs.iter().for_each(|&need| found((unit, need, group)));
            }
        }
    }
}

impl Facts<unlinked> for Linked<'_> {
    fn find(&self, (_, _, module): Pattern<unlinked>, found: Found<'_, unlinked>) {
        for (module, unit, _) in self.viewers(module).filter(|&(_, _, is_own)| is_own) {
            let groups = self.units[unit].groups.iter().filter(|group| group.outcome.is_none());
            groups.flat_map(|group| &group.needs).for_each(|&need| found((unit, need, module)));
        }
    }
}
