//! B: the second circularity clause, which sees that an iteration will not end (Meertens, section 4.4).
//!
//! If what the ancestor `a` has become contains a variant of the ancestor `b`, then the solution for `a` is larger
//! than the one for `b`. No finite type is larger than itself. A run starts from the arcs that the last turn added.

use super::schema::*;

rules! {
    Circularity: kept(contains) given(added);

    /// `leads(start, reached)`: from `start`, the end of a new arc, arcs lead to `reached`.
    relation leads(Ancestor, Ancestor);
    /// `circular(outer, inner)`: the new arc from `outer` to `inner` lies on a cycle.
    relation circular(Ancestor, Ancestor);

    // [leads-start] A new cycle goes through a new arc...
    leads(inner, inner) <-- added(_, inner);

    // [leads-on] ...on along arcs of any age...
    leads(start, next) <-- leads(start, reached), contains(reached, next);

    // [circular] ...and back to where that arc began.
    circular(outer, inner) <-- added(outer, inner), leads(inner, outer);
}
