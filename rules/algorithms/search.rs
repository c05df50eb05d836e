//! Algorithm C (the paper's Figure 6), which asks every unified constraint in turn, by the corrected test or by the
//! paper's own. Algorithm D and its successors ask an inverted map instead: see `closure.rs`.

use crate::base::lookup::Lookup;
use crate::engine::group::Solver;
use crate::engine::program::Program;
use crate::engine::rules::closure::Derivation;
use crate::engine::trace::Rule;
use crate::engine::types::{ConstraintId, TypeId};

ascent::ascent! {
    struct Search<'a>;

    /// Input. The group's constraints and facts.
    relation group(Lookup<'a, Solver>);
    /// Input. The program, and with it the choice of test.
    relation program(Lookup<'a, Program>);
    /// Input and derived. `constraint` must be taken back and unified again.
    relation obsolete(ConstraintId);
    /// Derived. `unbound(variable, owner)`: `variable` is in the paper's `S` of the obsolete `owner`.
    relation unbound(TypeId, ConstraintId);
    /// Derived. `because(constraint, rule, premise, variable)`: by `rule`, `constraint` goes with `premise`.
    relation because(ConstraintId, Rule, ConstraintId, TypeId);

    // [unbound] Remove the substitutions for the variables in S(n).
    unbound(variable, owner) <-- obsolete(owner), group(group), for variable in group.facts().binds(*owner);

    // [c] For each unified constraint: did it follow one of them?
    because(other, Rule::Read, owner, variable) <--
        unbound(variable, owner), program(program), if !program.method.is_unsound, group(group),
        for other in group.constraints.ids(), if group.facts().has_read(other, *variable, *owner);

    // [papers-test] For each unified constraint p: does S(n) meet V(p)? This misses the variables that phase two made.
    because(other, Rule::SharedVariable, owner, variable) <--
        unbound(variable, owner), program(program), if program.method.is_unsound, group(group),
        for other in group.constraints.ids(), if group.unified_at(other).is_some(),
        if group.expects(other, *variable, program);

    // [papers-genericity] Figure 14 checks for changes of genericity apart from that test.
    because(sharer, Rule::Released, owner, variable) <--
        obsolete(owner), program(program), if program.method.is_unsound, group(group),
        for (sharer, variable) in group.facts().sharers(*owner);

    // [deemed] Deem it obsolete.
    obsolete(constraint) <-- because(constraint, _, _, _);
}

/// All that goes with `seeds`, and every reason, nearest first.
pub fn close(group: &Solver, seeds: &[ConstraintId], program: &Program) -> Vec<Derivation> {
    let obsolete = seeds.iter().map(|&seed| (seed,)).collect();
    let mut rules = Search {
        group: vec![(Lookup(group),)],
        program: vec![(Lookup(program),)],
        obsolete,
        ..Search::default()
    };
    rules.run();
    rules.because
}
