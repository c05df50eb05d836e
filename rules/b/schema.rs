//! B's input relations. `rules/schema.rs` says what kept and given ones are.

pub use crate::base::symbol::Symbol;
pub use crate::lang::b::check::Ancestor;
pub use crate::lang::b::syntax::Key;
use crate::rules::provider::schema;
pub use crate::rules::provider::{Facts, Found, Pattern, among, rows};

schema! { $
    kept {
        /// `caller` has a call of `callee`.
        mentions(caller: Key, callee: Key);
        /// That call counts, because `callee` is not being edited (section 5.2).
        calls(caller: Key, callee: Key);
        /// `unit` is in the recursive group whose first member is `group`.
        member(unit: Key, group: Key);
        /// `unit` names `variable` in a `SHARE` line.
        shares(unit: Key, variable: Symbol);
        /// Before this edit, `variable` was an extra parameter of `unit`.
        inherited(unit: Key, variable: Symbol);
        /// The descendant of `outer` contains, or has contained, a variant of `inner`.
        contains(outer: Ancestor, inner: Ancestor);
    }

    given {
        /// The external requirement of `unit` differs by more than a renaming.
        changed(unit: Key);
        /// `unit` is in another recursive group than before.
        regrouped(unit: Key);
        /// The editing of `unit` has begun or ended.
        toggled(unit: Key);
        /// `unit` was edited, or a name in it now means something else.
        reworded(unit: Key);
        /// What `unit` calls or shares is not what it was.
        rewired(unit: Key);
        /// This row of `contains` came with the last turn.
        added(outer: Ancestor, inner: Ancestor);
    }
}
