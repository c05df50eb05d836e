//! The algorithms that never look inside a constraint: Nikhil's, A (the paper's Figure 1) and B (Figure 4). Each
//! supposes that more constraints may have read a changed one than really did.
//!
//! `deemed` has one row: of the group's obsolete constraints, the one that was unified first.

use crate::rules::schema::*;

rules! {
    Wholesale: kept(atom, placed, tried) given(deemed, disturbed, takes_back, predates);

    /// `obsolete(constraint, rule)`: by `rule`, it goes with the deemed one.
    relation obsolete(Site, Rule);

    // [nikhil] Check the definition again, and all that are recursive with it.
    obsolete(site, Rule::WholeGroup) <--
        takes_back(Extent::Definitions), disturbed(definition), atom(site, definition);

    // [a] Start phase two afresh. The first unification of a constraint is no change, and disturbs nothing.
    obsolete(site, Rule::WholePhase) <--
        takes_back(Extent::PhaseTwo), deemed(changed), tried(changed, _), tried(other, _), placed(other, site);

    // [b] Go back to the substitutions that were in effect before the changed constraint was unified.
    obsolete(site, Rule::UnifiedLater) <--
        takes_back(Extent::UnifiedLater), deemed(changed), tried(changed, then), tried(other, time), if time > then,
        placed(other, site);

    // [fall-back] An algorithm has nothing finer to offer for a feature that came after it.
    obsolete(site, Rule::FellBack(*feature)) <-- predates(feature), tried(other, _), placed(other, site);
}
