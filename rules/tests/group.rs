//! The rules that work within one recursive group.

use ascent::Dual;

use super::*;
use crate::rules::closure::Closure;
use crate::rules::displacement::{Displacement, Reordering};
use crate::rules::genericity::Genericity;
use crate::rules::support::Support;

#[test]
fn a_constraint_takes_its_readers_and_sharers_with_it_and_nothing_else() {
    let ([first, reader, sharer, bystander], [a, b, c]) = (constraints(), variables());
    let facts = Written {
        binds: vec![(first, a), (reader, b), (bystander, c)],
        read: vec![(reader, a), (first, c)],
        shared: vec![(sharer, c, reader)],
        ..Written::default()
    };
    let mut rules = Closure::over(&facts);
    rules.deemed = rows([first]);
    rules.run();
    assert_eq!(rules.obsolete, [(first, Dual(0)), (reader, Dual(1)), (sharer, Dual(2))]);
    assert_eq!(rules.because, [(reader, Rule::Read, first, a), (sharer, Rule::Released, reader, c)]);
}

#[test]
fn a_failure_rests_on_the_bindings_that_it_read_or_shared_by() {
    let ([bystander, capturer, owner, failure, later], [a, b, c]) = (constraints(), variables());
    let facts = Written {
        binds: vec![(owner, a), (bystander, b), (later, c)],
        read: vec![(failure, a)],
        shared: vec![(owner, b, capturer)],
        ..Written::default()
    };
    let mut rules = Support::over(&facts);
    rules.contested = rows([failure]);
    rules.run();
    assert_eq!(sorted(rules.supports), [(capturer, failure), (owner, failure), (failure, failure)]);

    let mut rules = Support::over(&facts);
    rules.unexplained = rows([failure]);
    rules.run();
    assert_eq!(sorted(rules.supports), [(bystander, failure), (capturer, failure), (owner, failure)]);
}

#[test]
fn only_a_support_that_comes_later_is_displaced() {
    let [earlier, failure, later] = constraints();
    let mut rules = Displacement::default();
    rules.supports = vec![(earlier, failure), (failure, failure), (later, failure)];
    rules.run();
    assert_eq!(rules.displaced, [(later, failure)]);
}

#[test]
fn a_contested_constraint_goes_when_the_members_of_its_group_change_places() {
    let ([f, g, h, k], [swapped, steady]) = (definitions(), groups());
    let ([in_f], [in_h]) = (sites(f), sites(h));
    let facts = Written { ranked: vec![(g, 0), (f, 1), (h, 2), (k, 3)], ..Written::default() };
    let mut rules = Reordering::over(&facts);
    rules.preceded = vec![(swapped, f, g), (steady, h, k)];
    rules.was_contested = vec![(swapped, in_f), (steady, in_h)];
    rules.run();
    assert_eq!(rules.obsolete, [(in_f, Ground::Reordered(swapped))]);
}

/// The example of `genericity.rs` just after `head` has bound `a`, the type of `x`, to a list of `d`, through `b`.
/// The parameter is bound at depth 1, and `hx` is declared at depth 2.
fn after_head() -> (Written, [ConstraintId; 3], [TypeId; 4]) {
    let ([earlier, head, use_of_hx], [a, b, d, apart]) = (constraints(), variables());
    let facts = Written {
        anchor: vec![(a, 1), (b, Depth::MAX), (d, Depth::MAX), (apart, Depth::MAX)],
        binds: vec![(head, a), (earlier, b)],
        mentions: vec![(a, b), (b, d)],
        uses_local: vec![(use_of_hx, 2)],
        ..Written::default()
    };
    (facts, [earlier, head, use_of_hx], [a, b, d, apart])
}

#[test]
fn a_variable_is_non_generic_where_bindings_lead_to_it_from_a_parameter_in_scope() {
    let (facts, [earlier, head, _], [_, _, d, apart]) = after_head();
    let mut rules = Genericity::over(&facts);
    rules.instantiating = vec![(d, 2), (apart, 2), (d, 0)];
    rules.run();
    let is_non_generic = |&(variable, depth): &(TypeId, Depth)| {
        rules.non_generic.iter().any(|row| (row.0, row.1) == (variable, depth))
    };
    assert_eq!(rules.instantiating.iter().map(is_non_generic).collect::<Vec<_>>(), [true, false, false]);
    assert_eq!(sorted(rules.shares), [(d, earlier), (d, head)]);
}

#[test]
fn a_use_goes_when_a_variable_that_it_copied_is_bound_or_captured() {
    let (mut facts, [_, head, use_of_hx], [_, _, d, apart]) = after_head();
    let [.., refined] = variables::<5>();
    facts.binds.push((head, refined));
    facts.copied = vec![(use_of_hx, d), (use_of_hx, apart), (use_of_hx, refined)];
    let mut rules = Genericity::over(&facts);
    rules.unified = rows([head]);
    rules.run();
    assert_eq!(sorted(rules.obsolete), [(use_of_hx, Rule::Refined, refined), (use_of_hx, Rule::Captured, d)]);
}

#[test]
fn a_variable_that_an_annotation_promises_escapes_when_it_is_captured() {
    let (mut facts, [_, head, _], [_, b, d, _]) = after_head();
    facts.promised = vec![(d, 2), (b, 0)];
    let mut rules = Genericity::over(&facts);
    rules.unified = rows([head]);
    rules.run();
    assert_eq!(rules.escaped, [(d,)]);
}
