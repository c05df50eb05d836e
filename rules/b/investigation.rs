//! B: which units are put up for investigation (Meertens, sections 4.3 and 5.2).
//!
//! These rules take one step up the graph of calls. The next is taken only if the investigation changes an external
//! requirement, so they run again after each recursive group is settled.

use super::schema::*;

rules! {
    Investigation: kept(mentions, calls, member) given(changed, regrouped, toggled, reworded);

    /// `investigate(unit, rule, subject)`: by `rule`, `unit` must look again at its calls of `subject`.
    relation investigate(Key, &'static str, Key);

    // [reworded] A unit whose lines changed is investigated.
    investigate(unit, "reworded", unit) <-- reworded(unit);

    // [redefined] So are the callers of a unit whose requirement changed. Its own group has seen that already.
    investigate(caller, "redefined", callee) <--
        changed(callee), calls(caller, callee), member(callee, group), !member(caller, group);

    // [regrouped] A call that enters or leaves a cycle moves between the tree and the iteration.
    investigate(unit, "regrouped", callee) <-- regrouped(unit), calls(unit, callee);

    // [withdrawn] The calls of a unit are taken out while it is edited, and put back afterwards.
    investigate(caller, "withdrawn", callee) <-- toggled(callee), mentions(caller, callee);

    // [restarted] A cycle of calls can keep a requirement alive after its cause has gone, so the whole group
    // starts again from the most general one. The paper cuts only the cycles through the edited unit.
    investigate(caller, "restarted", callee) <--
        investigate(callee, _, _), calls(caller, callee), member(callee, group), member(caller, group);
}
