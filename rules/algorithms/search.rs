//! Algorithm C (the paper's Figure 6), which asks every unified constraint in turn, by the corrected test or by the
//! paper's own. Algorithm D and its successors ask an inverted map instead: see `closure.rs`.

use ascent::Dual;

use crate::rules::schema::*;

rules! {
    Search: kept(binds, read, tried) given(deemed);

    /// As in `closure.rs`.
    lattice obsolete(ConstraintId, Dual<u32>);
    relation because(ConstraintId, Rule, ConstraintId, TypeId);

    // [deemed]
    obsolete(constraint, Dual(0)) <-- deemed(constraint);

    // [c] For each variable in S(n), and each unified constraint: did it follow that binding?
    because(other, Rule::Read, owner, variable) <--
        obsolete(owner, _), binds(owner, variable), tried(other, _), read(other, variable);

    // [obsolete] Deem it obsolete.
    obsolete(constraint, Dual(steps.0 + 1)) <-- because(constraint, _, premise, _), obsolete(premise, steps);
}

rules! {
    PapersTest: kept(binds, expects, tried, shared) given(deemed);

    /// As in `closure.rs`.
    lattice obsolete(ConstraintId, Dual<u32>);
    relation because(ConstraintId, Rule, ConstraintId, TypeId);

    // [papers-deemed]
    obsolete(constraint, Dual(0)) <-- deemed(constraint);

    // [papers-test] For each unified constraint p: does S(n) meet V(p)? This misses the variables that phase two made.
    because(other, Rule::SharedVariable, owner, variable) <--
        obsolete(owner, _), binds(owner, variable), tried(other, _), expects(other, variable);

    // [papers-genericity] Figure 14 checks for changes of genericity apart from that test.
    because(sharer, Rule::Released, owner, variable) <-- obsolete(owner, _), shared(sharer, variable, owner);

    // [papers-obsolete]
    obsolete(constraint, Dual(steps.0 + 1)) <-- because(constraint, _, premise, _), obsolete(premise, steps);
}
