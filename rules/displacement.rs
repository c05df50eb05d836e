//! Which constraint fails must not depend on history.
//!
//! A fresh check meets constraints in canonical order, so each is judged against earlier ones only. An edit can upset
//! that in two ways: a constraint is unified while later ones still stand, or the order itself changes. Neither does
//! any harm unless some constraint is *contested*: it failed, or two spellings of one type met in it.

use super::schema::*;

rules! {
    Displacement: given(supports);

    /// `displaced(later, constraint)`: `later` must be taken back before `constraint` is tried again.
    relation displaced(ConstraintId, ConstraintId);

    // [displaced] A fresh check would not have met these yet.
    displaced(support, constraint) <-- supports(support, constraint), if support > constraint;
}

rules! {
    Reordering: kept(ranked) given(preceded, was_contested);

    /// `overtook(group, definition)`: `definition` now stands before the member that it used to follow.
    relation overtook(GroupId, DefId);
    /// `obsolete(constraint, ground)`.
    relation obsolete(Site, Ground);

    // [overtook] The canonical order of a group goes by the places of its members in their file.
    overtook(group, later) <--
        preceded(group, earlier, later), ranked(earlier, first), ranked(later, second), if second < first,
        was_contested(group, _);

    // [reordered] In the new order, what failed may hold and what held may fail.
    obsolete(constraint, Ground::Reordered(*group)) <-- overtook(group, _), was_contested(group, constraint);
}
