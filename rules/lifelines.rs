//! The shortest chain from a root to each item that `unused.rs` has found to be alive.

use ascent::Dual;
use ascent::lattice::ord_lattice::OrdLattice;

use super::schema::*;

/// How long a chain is, and the item before its last, unless that is a root.
type Chain = (usize, Option<ItemId>);

rules! {
    Lifelines: kept(needs, needs_if) given(root, living, contents);

    /// `kept_by(item, (length, user))`: a shortest chain from a root to `item` ends with `user`.
    lattice kept_by(ItemId, Dual<OrdLattice<Chain>>);
    /// `leads(user, used)`: a step that a chain can take.
    relation leads(ItemId, ItemId);

    // [needed]
    leads(user, used) <-- living(user), needs(user, used);

    // [branch] A chain is one line, so of two items that are both needed it follows the one that a reader can find: the
    // code around a branch...
    leads(user, used) <-- living(user), !contents(user), needs_if(user, guard, used), living(guard);

    // [compared] ...and the definition that hands a value to `==`.
    leads(guard, used) <-- contents(user), needs_if(user, guard, used), living(guard);

    // [start]
    kept_by(item, Dual(OrdLattice((0, None)))) <-- root(item, _);

    // [step]
    kept_by(used, Dual(OrdLattice((chain.0.0.0 + 1, Some(*user))))) <-- kept_by(user, chain), leads(user, used);
}
