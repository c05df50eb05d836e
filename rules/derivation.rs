//! Why a term has its type: which constraints bear on it, and which of those follows from which.
//!
//! ```text
//! f y = let z = y in ( String.length z, 1 )
//! ```
//!
//! The type of `y` is bound by `z`, which read a binding of `String.length`. So those bear on it, and `1` does not.
//! The engine drops as many of them as it can, farthest first. What is left is told in an order that ends at the
//! question: `String.length` takes a `String`, so `z` is one, so `y` is.

use ascent::Dual;
use ascent::lattice::ord_lattice::OrdLattice;

use super::schema::*;

/// The distance of a constraint that says what a value must be, and not where it comes from.
pub const ELSEWHERE: u32 = u32::MAX;

rules! {
    Bearing: kept(binds, read, placed) given(questioned, shows, encloses, draws_on);

    /// `origin(term, distance)`: `term` helps to make the value in question, which is `distance` names away.
    lattice origin(Site, Dual<u32>);
    /// `bears(constraint, distance)`: the type may rest on `constraint`. Of two reasons, the nearer is the better.
    lattice bears(ConstraintId, Dual<u32>);

    // [questioned] What a term is made of is the first thing that a person would look at...
    origin(term, Dual(0)) <-- questioned(term);

    // [part]
    origin(inner, *distance) <-- origin(outer, distance), encloses(outer, inner);

    // [source] ...and then what its names stand for.
    origin(source, Dual(distance.0 + 1)) <-- origin(term, distance), draws_on(term, source);

    // [origin] Those constraints count even if the context was met first, so that they found nothing left to bind.
    bears(constraint, *distance) <-- origin(term, distance), placed(constraint, term);

    // [shown] The type is made of bindings...
    bears(owner, Dual(ELSEWHERE)) <-- shows(variable), binds(owner, variable);

    // [bears-through-read] ...whose owners followed others.
    bears(owner, Dual(ELSEWHERE)) <-- bears(constraint, _), read(constraint, variable), binds(owner, variable);
}

/// How many constraints lie between the question and a variable, and the last of them.
type Way = (u32, Option<ConstraintId>);

rules! {
    Telling: given(wanted, touches, closed);

    /// `reached(variable, way)`: the shortest way from the question to `variable`.
    lattice reached(TypeId, Least<Way>);
    /// `outlet(constraint, (steps, variable))`: what `constraint` says goes towards the question through `variable`.
    lattice outlet(ConstraintId, Least<(u32, TypeId)>);
    /// `carries(constraint, earlier)`: `constraint` is the next on the shortest way from `earlier` to the question.
    relation carries(ConstraintId, ConstraintId);
    /// `axiom(constraint)`: it brings a type from outside, and carries nothing.
    relation axiom(ConstraintId);
    /// `premise(constraint, earlier)`: `constraint` goes on from what `earlier` says.
    relation premise(ConstraintId, ConstraintId);

    // [wanted]
    reached(variable, Dual(OrdLattice((0, None)))) <-- wanted(variable);

    // [outlet] Of the variables of a constraint, the one that is nearest to the question is what it is told for...
    outlet(constraint, Dual(OrdLattice((*steps, *variable)))) <--
        reached(variable, ?Dual(OrdLattice((steps, _)))), touches(constraint, variable);

    // [inlet] ...and through the others it learns from constraints that are farther away.
    reached(variable, Dual(OrdLattice((steps + 1, Some(*constraint))))) <--
        outlet(constraint, ?Dual(OrdLattice((steps, _)))), touches(constraint, variable);

    // [carries]
    carries(*constraint, earlier) <--
        outlet(earlier, ?Dual(OrdLattice((_, variable)))), reached(variable, ?Dual(OrdLattice((_, by)))),
        if let Some(constraint) = by;

    // [premise]
    premise(constraint, earlier) <-- carries(constraint, earlier);

    // [axiom]
    axiom(constraint) <-- closed(constraint), !carries(constraint, _);

    // [premise-axiom] One function gives the types of its argument and of its result, and each may go its own way.
    premise(constraint, earlier) <--
        axiom(earlier), touches(earlier, variable), touches(constraint, variable), !axiom(constraint),
        outlet(constraint, ?Dual(OrdLattice((_, own)))), if own != variable;
}
