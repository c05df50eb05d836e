//! Which kept results have gone stale. Each was made from the answers to some lookups, and stands until one of those
//! may have changed. Lowering a unit again is cheap, and the engine redoes only what then differs.

use super::schema::*;

rules! {
    Names: kept(looked_up, alias, within) given(changed, rewritten);

    /// `stale(reader, edit)`: through `edit`, if it was one, `reader` must be made again.
    relation stale(Reader, Option<EditIndex>);
    /// `relowered(unit)`: it must be lowered again.
    relation relowered(UnitId);

    // [looked-up] The name may now be undefined, ambiguous or hidden, or mean another value or type.
    stale(reader, edit) <-- changed(lookup, edit), looked_up(reader, lookup);

    // [through-alias] An alias changes with whatever it names.
    changed(lookup, edit) <-- stale(?Reader::Lowering(unit), edit), alias(unit, lookup);

    // [stale]
    relowered(unit) <-- stale(?Reader::Lowering(unit), _);

    // [rewritten] Even a blank moves the places of its terms.
    relowered(unit) <-- rewritten(unit);

    // [text] A message that points into a unit, or quotes it, goes with that unit's lowering...
    changed(Lookup::Text(*unit), None) <-- relowered(unit);

    // [contents] ...and one about a whole scope, such as a cycle among its values, with that of any of them.
    changed(Lookup::Contents(*scope), None) <-- relowered(unit), within(unit, scope);
}
