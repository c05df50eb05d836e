//! B: which permanent variables a unit inherits (Meertens, section 1.2).
//!
//! A shared variable is an extra parameter of the unit that shares it, and so of every unit that calls that one,
//! directly or not. A run starts from the units whose calls or `SHARE` lines changed and looks the rest up.

use super::schema::*;

rules! {
    Sharing: kept(calls, shares, inherited) given(rewired);

    /// `upstream(unit)`: what it inherits, and its recursive group, may have changed.
    relation upstream(Key);
    /// `inherits(unit, variable)`: `variable` is an extra parameter of the upstream `unit`.
    relation inherits(Key, Symbol);

    // [upstream-rewired] A change of calls concerns the unit itself...
    upstream(unit) <-- rewired(unit);

    // [upstream-caller] ...and whatever reaches it.
    upstream(caller) <-- upstream(unit), calls(caller, unit);

    // [inherits-shared] A unit takes what it shares.
    inherits(unit, variable) <-- upstream(unit), shares(unit, variable);

    // [inherits-settled] It takes what its callees take, which stands if the change is not below them.
    inherits(unit, variable) <-- upstream(unit), calls(unit, callee), !upstream(callee), inherited(callee, variable);

    // [inherits-callee] Otherwise it is derived afresh, so that no cycle of calls keeps a variable alive.
    inherits(caller, variable) <-- inherits(unit, variable), calls(caller, unit);
}
