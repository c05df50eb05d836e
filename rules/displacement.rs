//! Which constraint fails must not depend on history.
//!
//! A fresh check meets constraints in canonical order, so each is judged against earlier ones only. After an edit a
//! constraint is unified with later ones still in place. That is harmless when it succeeds, unless two spellings of
//! one type met. Otherwise the later ones that it rests on must give way.

use crate::base::lookup::Lookup;
use crate::engine::group::Facts;
use crate::engine::types::ConstraintId;

ascent::ascent! {
    struct Displacement<'a>;

    /// Input. The group's facts.
    relation facts(Lookup<'a, Facts>);
    /// Input. `constraint` has just failed, or has come out in a way that depends on order.
    relation contested(ConstraintId);
    /// Derived. `supports(support, constraint)`: how the contested `constraint` came out rests on `support`.
    relation supports(ConstraintId, ConstraintId);
    /// Derived. `displaced(later, constraint)`: `later` must be taken back before `constraint` is tried again.
    relation displaced(ConstraintId, ConstraintId);

    // [supports] It rests on the owners of what it read, on the owners of what those read, and so on.
    supports(constraint, constraint) <-- contested(constraint);
    supports(owner, constraint) <-- supports(support, constraint), facts(facts), for owner in facts.relied_on(*support);

    // [displaced] A fresh check would not have met these yet.
    displaced(support, constraint) <-- supports(support, constraint), if support > constraint;
}

pub fn displaced(facts: &Facts, contested: ConstraintId) -> Vec<ConstraintId> {
    let (facts, contested) = (vec![(Lookup(facts),)], vec![(contested,)]);
    let mut rules = Displacement { facts, contested, ..Displacement::default() };
    rules.run();
    rules.displaced.into_iter().map(|(later, _)| later).collect()
}
