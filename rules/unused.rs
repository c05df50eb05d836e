//! What is alive, what is dead, and why. Life spreads from the roots, so code that only dead code uses is dead too,
//! cycles included.

use ascent::lattice::ord_lattice::OrdLattice;

use super::schema::*;

rules! {
    Liveness: kept(needs, needs_if) given(root, declared, nameless);

    /// `alive(item, audience)`: a root of that audience leads to `item`, and none of a greater one does.
    lattice alive(ItemId, OrdLattice<Audience>);
    /// `awaits(guard, used, audience)`: only `guard` is still wanted for `used` to be alive.
    relation awaits(ItemId, ItemId, Audience);
    /// `dead(item, outer)`: it is to be reported where it stands within `outer`. A field can stand in several types.
    relation dead(ItemId, ItemId);
    /// `only_tested(item, outer)`: only tests keep it alive, although more than tests use `outer`.
    relation only_tested(ItemId, ItemId);
    /// `goes_with(finding, item)`: removing the dead `finding` removes `item`.
    relation goes_with(ItemId, ItemId);
    /// `mentioned(used, user)`: both are dead, and `used` cannot be removed while `user` stays.
    relation mentioned(ItemId, ItemId);

    // [root]
    alive(item, OrdLattice(*audience)) <-- root(item, audience);

    // [needed]
    alive(used, *audience) <-- alive(user, audience), needs(user, used);

    // [awaited] A branch runs only if its constructor is made, and `==` reads only what live code hands to it...
    awaits(guard, used, audience.0) <-- alive(user, audience), needs_if(user, guard, used);

    // [guarded] ...so it takes both, and the lesser audience counts.
    alive(used, OrdLattice(other.0.min(*audience))) <-- awaits(guard, used, audience), alive(guard, other);

    // [dead] Of dead things within one another, only the outermost is reported.
    dead(item, outer) <-- declared(item, outer), !alive(item, _), alive(outer, _);

    // [only-tested]
    only_tested(item, outer) <--
        alive(item, audience), if audience.0 == Audience::Tests,
        declared(item, outer), alive(outer, around), if around.0 == Audience::Program;

    // [itself]
    goes_with(finding, finding) <-- dead(finding, _);

    // [inside]
    goes_with(finding, item) <-- goes_with(finding, outer), declared(item, outer), !alive(item, _);

    // [nameless]
    goes_with(finding, code) <-- goes_with(finding, outer), nameless(code, outer), !alive(code, _);

    // [mentioned] A dead branch goes with its constructor too, but is no user of the definition that it is in.
    mentioned(used, user) <-- goes_with(user, part), needs(part, item), goes_with(used, item), !goes_with(used, part);
}
