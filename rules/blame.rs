//! Whom to blame for a conflict, and which other failures the same mistake accounts for.
//!
//! The constraint that fails is only the last of its conflict to be met. In `String.length 42` that is the name of
//! the function, since literals are unified first, although a person would point at the `42`.

use ascent::Dual;
use ascent::lattice::ord_lattice::OrdLattice;

use super::schema::*;

/// How good a culprit a part would make. The least is the best, and the fields decide in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Rank {
    is_bystander: bool,
    failures_left: usize,
    suspicion: Suspicion,
    /// Of two that are alike, the later is blamed: the earlier has set the expectation.
    order: std::cmp::Reverse<usize>,
    part: Site,
}

rules! {
    Blame: kept(constraint) given(failed, conflict, leaves, mends, suspected, passes_on, upstream);

    /// `bystander(constraint, part)`: `part` is in most conflicts, so it proves nothing that giving it up mends many.
    relation bystander(Site, Site);
    /// `ranked(constraint, rank)`: the rank of one part of its conflict.
    relation ranked(Site, Rank);
    /// `best(constraint, rank)`: the best of those.
    lattice best(Site, Least<Rank>);
    /// `best_use(constraint, (is_upstream, rank))`: the best of those that are not upstream, if there are any.
    lattice best_use(Site, Least<(bool, Rank)>);
    /// `cause(constraint, part)`: `part` is the likeliest mistake.
    relation cause(Site, Site);
    /// `culprit(constraint, part)`: the error is worded from `part`.
    relation culprit(Site, Site);
    /// `accounts_for(constraint, later)`: changing the cause of `constraint` would mend the `later` failure too.
    relation accounts_for(Site, Site);
    /// `excused(constraint)`: it gets no message of its own.
    relation excused(Site);

    // [annotation] Everything in a definition is checked against its annotation...
    bystander(failure, part) <-- conflict(failure, part, _), constraint(part, Form::Annotation, _, _, _, _);

    // [passes-on] ...and everything in a list against the list.
    bystander(failure, part) <-- passes_on(failure, part);

    // [ranked]
    ranked(failure, rank) <--
        suspected(failure, part, suspicion), conflict(failure, part, order), leaves(failure, part, failures),
        agg marks = ascent::aggregators::count() in bystander(failure, part),
        let rank = Rank {
            is_bystander: marks > 0,
            failures_left: *failures,
            suspicion: *suspicion,
            order: std::cmp::Reverse(*order),
            part: *part,
        };

    // [best] The likeliest mistake is the part without which the fewest constraints fail.
    best(failure, Dual(OrdLattice(*rank))) <-- ranked(failure, rank);

    // [cause]
    cause(failure, rank.part) <-- best(failure, ?Dual(OrdLattice(rank)));

    // [best-use] But in `let word = "abc" in word + 1`, a person finds nothing wrong until `word` is used.
    best_use(failure, Dual(OrdLattice((marks > 0, *rank)))) <--
        ranked(failure, rank), agg marks = ascent::aggregators::count() in upstream(failure, &rank.part);

    // [culprit]
    culprit(failure, rank.part) <-- best_use(failure, ?Dual(OrdLattice((_, rank))));

    // [accounts-for] Only an atom counts, since giving up a whole annotation or record mends any number of separate
    // mistakes...
    accounts_for(failure, other) <--
        cause(failure, part), constraint(part, Form::Atom, _, _, _, _), mends(failure, part, other),
        failed(failure, first), failed(other, second), if first < second;

    // [accounts-for-uses] ...unless it has been given a name: then each use of the name shows the one mistake again.
    accounts_for(failure, other) <--
        cause(failure, part), upstream(failure, part), mends(failure, part, other),
        failed(failure, first), failed(other, second), if first < second;

    // [excused] One mistake gives one message. A failure that may itself go unreported excuses no other.
    excused(other) <-- accounts_for(failure, other), !accounts_for(_, failure);
}
