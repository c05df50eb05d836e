//! Which exports an import can still mean, before any is tried. Both lattices only shrink, to a fixed point.

use ascent::lattice::set::Set;
use ascent::{Dual, ascent};

use crate::base::lookup::Lookup;
use crate::lang::levy::prune::Choices;

ascent! {
    pub struct Pruning<'a>;

    /// Input. The candidates that fit each import taken alone, and the type that each gives each unknown: one row.
    relation choices(Lookup<'a, Choices>);
    /// `alive(import, candidates)`: in any solution, the import means one of these candidates.
    lattice alive(usize, Dual<Set<usize>>);
    /// `possible(unknown, types)`: in any solution, the unknown is one of these types.
    lattice possible(usize, Dual<Set<usize>>);

    // [fits] An import can only mean an export that it unifies with.
    alive(import, Dual(Set(choices.fitting(import)))) <--
        choices(choices), for import in choices.imports();

    // [limits] An unknown is what some living candidate makes it. A candidate that leaves it open sets no limit.
    possible(unknown, Dual(Set(types))) <--
        choices(choices), alive(import, candidates),
        for unknown in choices.unknowns_of(*import),
        if let Some(types) = choices.types_given(*import, candidates, unknown);

    // [prunes] A candidate dies if it makes an unknown a type that another import rules out.
    alive(import, Dual(Set(choices.agreeing(import, *unknown, types)))) <--
        choices(choices), possible(unknown, types), for import in choices.users_of(*unknown);
}
