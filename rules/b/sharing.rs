//! B: which permanent variables a unit inherits (Meertens, section 1.2).
//!
//! A shared variable is an extra parameter of the unit that shares it, and so of every unit that calls that one,
//! directly or not. A run starts from the units whose calls or `SHARE` lines changed and looks the rest up.

use crate::base::symbol::Symbol;
use crate::lang::b::check::Calls;
use crate::lang::b::syntax::Key;

/// The rows of `upstream` and of `inherits`.
pub fn derive(calls: &Calls, rewired: &[Key]) -> (Vec<Key>, Vec<(Key, Symbol)>) {
    let derived = ascent::ascent_run! {
        /// Input. What `unit` calls or shares is not what it was: `rewired(unit)`.
        relation rewired(Key) = rewired.iter().map(|&unit| (unit,)).collect();
        /// Derived. What `unit` inherits, and its recursive group, may have changed: `upstream(unit)`.
        relation upstream(Key);
        /// Derived. `variable` is an extra parameter of the upstream `unit`: `inherits(unit, variable)`.
        relation inherits(Key, Symbol);

        // [upstream-rewired] A change of calls concerns the unit itself,
        upstream(unit) <-- rewired(unit);
        // [upstream-caller] and whatever reaches it.
        upstream(caller) <-- upstream(unit), for caller in calls.callers(*unit);

        // [inherits-shared] A unit takes what it shares.
        inherits(unit, variable) <-- upstream(unit), for variable in calls.shares(*unit);
        // [inherits-settled] It takes what its callees take, which stands if the change is not below them.
        inherits(unit, variable) <--
            upstream(unit),
            for callee in calls.callees(*unit),
            !upstream(callee),
            for variable in calls.inherited(callee);
        // [inherits-callee] Otherwise it is derived afresh, so that no cycle of calls keeps a variable alive.
        inherits(caller, variable) <-- inherits(unit, variable), for caller in calls.callers(*unit);
    };
    (derived.upstream.into_iter().map(|(unit,)| unit).collect(), derived.inherits)
}
