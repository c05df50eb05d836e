//! Why a constraint that was not made obsolete still stands.
//!
//! In `g (f 2) + h`, say that the type of `f` changes. Every algorithm from B on lets `g` stand, but not for one
//! reason: B sees that it was unified before `f`, and C that it followed no binding of `f`. Each rule here is the
//! other side of one that finds what is obsolete, so `questioned` holds only constraints that that one passed over.

use super::schema::*;

/// Why a constraint was passed over when another went.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Grace {
    UnifiedEarlier,
    ReadNothing,
    SharedNothing,
    /// The other had never been unified, so it had no bindings to take back.
    NothingBound,
}

rules! {
    Sparing: kept(constraint) given(questioned, goes_by, grouped, listed, grounded, taken_back);

    /// `in_phase_one(constraint)`: it stands for as long as its definition's text does.
    relation in_phase_one(Site);
    /// `beside(constraint, definition)`: it is of phase two, and shares a store with `definition`, or did.
    relation beside(Site, DefId);
    /// `spared(constraint, grace, other)`: it did not go with `other`.
    relation spared(Site, Grace, Site);

    // [phase-one] Theorem 2 of the paper: no change elsewhere can alter phase one. Nikhil has no phases.
    in_phase_one(site) <--
        questioned(site), constraint(site, _, _, _, Phase::One, _), !goes_by(Rule::WholeGroup);

    // [beside] Bindings never leave their group.
    beside(site, definition) <--
        questioned(site), constraint(site, _, _, _, Phase::Two, _), grouped(site.def, group), grouped(definition, group);

    // [unified-earlier] The other side of `[b]`.
    spared(site, Grace::UnifiedEarlier, other) <--
        goes_by(Rule::UnifiedLater), grounded(entry, _), listed(entry, other), taken_back(other), beside(site, other.def);

    // [read-nothing] The other side of `[read]`.
    spared(site, Grace::ReadNothing, other) <-- goes_by(Rule::Read), taken_back(other), beside(site, other.def);

    // [shared-nothing] The other side of `[papers-test]`.
    spared(site, Grace::SharedNothing, other) <--
        goes_by(Rule::SharedVariable), taken_back(other), beside(site, other.def);

    // [nothing-bound] A name that meant nothing until now.
    spared(site, Grace::NothingBound, other) <-- listed(_, other), !taken_back(other), beside(site, other.def);
}
