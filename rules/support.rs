//! What the outcome of a constraint rests on.
//!
//! In `(not x, x + 1)`, say that `not` has bound the type of `x`, and that the constraint of the second `x` has read
//! that binding and failed. Then `not` supports it. Explaining the error starts from its supports, and so does
//! `displacement.rs`.

use super::schema::*;

rules! {
    Support: kept(binds, read, shared) given(contested, unexplained);

    /// `supports(support, constraint)`: how the contested `constraint` came out rests on `support`.
    relation supports(ConstraintId, ConstraintId);

    // [itself]
    supports(constraint, constraint) <-- contested(constraint);

    // [through-read] It rests on the owners of the bindings that a support followed...
    supports(owner, constraint) <-- supports(support, constraint), read(support, variable), binds(owner, variable);

    // [through-shared] ...and on the owners of those that kept a support from copying a variable.
    supports(owner, constraint) <-- supports(support, constraint), shared(support, _, owner);

    // [unexplained] A check that keeps levels records no `shared`, so there any earlier binding may have mattered.
    supports(owner, constraint) <-- unexplained(constraint), binds(owner, _), if owner < constraint;
}
