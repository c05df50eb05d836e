//! B: the second circularity clause, which sees that an iteration will not end (Meertens, section 4.4).
//!
//! If what the ancestor `a` has become contains a variant of the ancestor `b`, then the solution for `a` is larger
//! than the one for `b`. No finite type is larger than itself. A run starts from the arcs that the last turn added.

use crate::lang::b::check::{Ancestor, Variants};

/// The rows of `circular`. `known` includes the `added` arcs.
pub fn derive(known: &Variants, added: Vec<(Ancestor, Ancestor)>) -> Vec<(Ancestor, Ancestor)> {
    let derived = ascent::ascent_run! {
        /// Input. The descendant of `outer` now contains a variant of `inner`: `added(outer, inner)`.
        relation added(Ancestor, Ancestor) = added;
        /// Derived. From `start`, the end of a new arc, arcs lead to `reached`: `leads(start, reached)`.
        relation leads(Ancestor, Ancestor);
        /// Derived. The new arc from `outer` to `inner` lies on a cycle: `circular(outer, inner)`.
        relation circular(Ancestor, Ancestor);

        // [leads-start] A new cycle goes through a new arc,
        leads(inner, inner) <-- added(_outer, inner);
        // [leads-on] on along arcs of any age,
        leads(start, next) <-- leads(start, reached), for next in known.inside(*reached);
        // [circular] and back to where that arc began.
        circular(outer, inner) <-- added(outer, inner), leads(inner, outer);
    };
    derived.circular
}
