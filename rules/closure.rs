//! The constraints of one recursive group that must go with an obsolete one.
//!
//! This is the paper's Figure 9 with its test corrected. The paper asks whether `S(n)` meets `V(p)`, but `V` holds
//! only variables of phase one, so it misses a constraint that relied on a binding of a fresh variable.

use crate::base::lookup::Lookup;
use crate::engine::group::Facts;
use crate::engine::trace::Rule;
use crate::engine::types::{ConstraintId, TypeId};

ascent::ascent! {
    struct Closure<'a>;

    /// Input. The group's facts, which are looked up on demand and never loaded.
    relation facts(Lookup<'a, Facts>);
    /// Input and derived. `constraint` must be taken back and unified again.
    relation obsolete(ConstraintId);
    /// Derived. `because(constraint, rule, premise, variable)`: by `rule`, `constraint` goes with `premise`.
    relation because(ConstraintId, Rule, ConstraintId, TypeId);

    // [read] What it concluded from a binding cannot outlast that binding.
    because(reader, Rule::Read, owner, variable) <--
        obsolete(owner), facts(facts), for variable in facts.binds(*owner), for reader in facts.readers(variable);

    // [released] The variable may be generic again. Asking whether it is could be fooled by the use's own bindings,
    // so the use answers to the bindings that made the variable non-generic at the time.
    because(sharer, Rule::Released, owner, variable) <--
        obsolete(owner), facts(facts), for (sharer, variable) in facts.sharers(*owner);

    // [obsolete] Whatever has a reason to go, goes.
    obsolete(constraint) <-- because(constraint, _, _, _);
}

/// A row of `because`.
pub type Derivation = (ConstraintId, Rule, ConstraintId, TypeId);

/// All that goes with `seeds`, and every reason. Ascent derives breadth first, so the first reason for each
/// constraint is on a shortest chain.
pub fn close(facts: &Facts, seeds: &[ConstraintId]) -> Vec<Derivation> {
    let obsolete = seeds.iter().map(|&seed| (seed,)).collect();
    let mut rules = Closure { facts: vec![(Lookup(facts),)], obsolete, ..Closure::default() };
    rules.run();
    rules.because
}
