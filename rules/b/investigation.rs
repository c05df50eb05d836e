//! B: which units are put up for investigation (Meertens, sections 4.3 and 5.2).
//!
//! These rules take one step up the graph of calls. The next is taken only if the investigation changes an external
//! requirement, so they run again after each recursive group is settled.

use crate::lang::b::check::Calls;
use crate::lang::b::syntax::Key;

/// What has happened to some units.
#[derive(Default)]
pub struct Events {
    pub changed: Vec<(Key,)>,
    pub regrouped: Vec<(Key,)>,
    pub toggled: Vec<(Key,)>,
    pub reworded: Vec<(Key,)>,
}

/// The rows of `investigate`.
pub fn derive(calls: &Calls, events: Events) -> Vec<(Key, &'static str, Key)> {
    let derived = ascent::ascent_run! {
        /// Input. The external requirement of `unit` differs by more than a renaming: `changed(unit)`.
        relation changed(Key) = events.changed;
        /// Input. `unit` is in another recursive group than before: `regrouped(unit)`.
        relation regrouped(Key) = events.regrouped;
        /// Input. The editing of `unit` has begun or ended: `toggled(unit)`.
        relation toggled(Key) = events.toggled;
        /// Input. `unit` was edited, or a name in it now means something else: `reworded(unit)`.
        relation reworded(Key) = events.reworded;
        /// Derived. By `rule`, `unit` must look again at its calls of `subject`: `investigate(unit, rule, subject)`.
        relation investigate(Key, &'static str, Key);

        // [reworded] A unit whose lines changed is investigated.
        investigate(unit, "reworded", unit) <-- reworded(unit);
        // [redefined] So are the callers of a unit whose requirement changed. Its own group has seen that already.
        investigate(caller, "redefined", callee) <--
            changed(callee),
            for caller in calls.callers(*callee),
            if !calls.are_grouped(caller, *callee);
        // [regrouped] A call that enters or leaves a cycle moves between the tree and the iteration.
        investigate(unit, "regrouped", callee) <-- regrouped(unit), for callee in calls.callees(*unit);
        // [withdrawn] The calls of a unit are taken out while it is edited, and put back afterwards.
        investigate(caller, "withdrawn", callee) <-- toggled(callee), for caller in calls.mentions(*callee);
        // [restarted] A cycle of calls can keep a requirement alive after its cause has gone, so the whole group
        // starts again from the most general one. The paper cuts only the cycles through the edited unit.
        investigate(caller, "restarted", callee) <--
            investigate(callee, _rule, _subject),
            for caller in calls.callers(*callee),
            if calls.are_grouped(caller, *callee);
    };
    derived.investigate
}
