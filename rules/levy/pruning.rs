//! Which exports an import can still mean, before any is tried. Both lattices only shrink, to a fixed point.

use std::collections::{BTreeMap, BTreeSet};

use ascent::Dual;
use ascent::lattice::set::Set;

use super::schema::*;

/// An aggregator that gathers a column into a set.
fn set<'a>(rows: impl Iterator<Item = (&'a usize,)>) -> impl Iterator<Item = BTreeSet<usize>> {
    std::iter::once(rows.map(|(value,)| *value).collect())
}

/// An aggregator that gathers what each candidate makes of an unknown.
fn table<'a>(
    rows: impl Iterator<Item = (&'a usize, &'a Option<usize>)>,
) -> impl Iterator<Item = BTreeMap<usize, Option<usize>>> {
    std::iter::once(rows.map(|(candidate, ty)| (*candidate, *ty)).collect())
}

rules! {
    Pruning: given(import, fits, mentions, gives);

    /// `alive(import, candidates)`: in any solution, the import means one of these candidates.
    lattice alive(usize, Dual<Set<usize>>);
    /// `possible(unknown, types)`: in any solution, the unknown is one of these types.
    lattice possible(usize, Dual<Set<usize>>);

    // [fits] An import can only mean an export that it unifies with.
    alive(import, Dual(Set(candidates))) <-- import(import), agg candidates = set(candidate) in fits(import, candidate);

    // [limits] An unknown is what some living candidate makes it. A candidate that leaves it open sets no limit.
    possible(unknown, Dual(Set(types))) <--
        alive(import, candidates), mentions(import, unknown),
        agg given = table(candidate, ty) in gives(import, unknown, candidate, ty),
        if let Some(types) = candidates.iter().map(|candidate| given[candidate]).collect();

    // [prunes] A candidate dies if it makes an unknown a type that another import rules out.
    alive(import, Dual(Set(agreeing.map(|(candidate, _)| candidate).collect()))) <--
        possible(unknown, types), mentions(import, unknown),
        agg given = table(candidate, ty) in gives(import, unknown, candidate, ty),
        let agreeing = given.into_iter().filter(|(_, ty)| ty.is_none_or(|ty| types.contains(&ty)));
}
