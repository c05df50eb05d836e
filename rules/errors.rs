//! The errors of one unit or scope. Every diagnostic of glide and Elm is a row of `error`, put into words.

use super::schema::*;

rules! {
    Errors: given(failed, overflowed, excused, problem, unresolved, too_large);

    /// `error(fault)`.
    relation error(Fault);
    /// `first_overflow(order)`: the place of the first constraint that fails for the size of its types.
    lattice first_overflow(ascent::Dual<usize>);

    // [conflict] A constraint that fails is an error, unless the mistake behind it has one already.
    error(Fault::Conflict(*constraint)) <-- failed(constraint, _), !excused(constraint), !overflowed(constraint);

    // [first-overflow] Once a limit is passed, all that follows passes it too...
    first_overflow(ascent::Dual(*order)) <-- overflowed(constraint), failed(constraint, order);

    // [overflow] ...so that is told once.
    error(Fault::Conflict(*constraint)) <-- first_overflow(first), failed(constraint, first.0);

    // [too-large]
    error(Fault::TooLarge(*target)) <-- too_large(target);

    // [undefined] A name that an error elsewhere leaves without a meaning is not `unresolved`, and so gets no message.
    error(Fault::Undefined(*index)) <-- unresolved(index, Answer::None);

    // [ambiguous]
    error(Fault::Ambiguous(*index)) <-- unresolved(index, Answer::Several);

    // [flaw] What the parser or the check of patterns has found needs no more deriving.
    error(Fault::Flaw(*index)) <-- problem(index), !unresolved(index, _);
}
