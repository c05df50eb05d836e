//! The constraints of one recursive group that must go with an obsolete one.
//!
//! This is the paper's Figure 9 with its test corrected. The paper asks whether `S(n)` meets `V(p)`, but `V` holds
//! only variables of phase one, so it misses a constraint that relied on a binding of a fresh variable.

use ascent::Dual;

use super::schema::*;

rules! {
    Closure: kept(binds, read, shared) given(deemed);

    /// `obsolete(constraint, steps)`: it must be taken back, and is that few steps from one that was deemed so.
    lattice obsolete(ConstraintId, Dual<u32>);
    /// `because(constraint, rule, premise, variable)`: by `rule`, `constraint` goes with `premise`.
    relation because(ConstraintId, Rule, ConstraintId, TypeId);

    // [deemed] The run starts from what is obsolete already.
    obsolete(constraint, Dual(0)) <-- deemed(constraint);

    // [read] What a constraint concluded from a binding cannot outlast that binding.
    because(reader, Rule::Read, owner, variable) <--
        obsolete(owner, _), binds(owner, variable), read(reader, variable);

    // [released] The variable may be generic again. Asking whether it is could be fooled by the use's own bindings,
    // so the use answers to the bindings that made the variable non-generic at the time.
    because(sharer, Rule::Released, owner, variable) <-- obsolete(owner, _), shared(sharer, variable, owner);

    // [obsolete] Whatever has a reason to go, goes.
    obsolete(constraint, Dual(steps.0 + 1)) <-- because(constraint, _, premise, _), obsolete(premise, steps);
}
