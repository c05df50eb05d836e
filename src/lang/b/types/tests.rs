//! The meet, on the paper's examples and on random polytypes.

use std::sync::Arc;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Label, Polytype, Scratch};
use crate::base::symbol::Symbol;
use crate::lang::b::syntax::Variable;

fn variable(index: usize) -> Variable {
    Variable::Local(Symbol::new("v"), index as u32)
}

/// Unifies each of `tuples` with the variables 0, 1, … in turn, leaving error types.
fn absorb(tuples: &[&str]) -> (Label, bool) {
    let mut scratch = Scratch::over(Label::Free);
    for tuple in tuples {
        for (index, cell) in scratch.store.load(&Polytype::read(tuple)).into_iter().enumerate() {
            let own = scratch.variable(variable(index));
            scratch.store.unify(own, cell);
        }
    }
    let (label, outcome) = scratch.finish();
    (label, outcome.is_ok())
}

fn label(tuple: &str) -> Label {
    absorb(&[tuple]).0
}

fn meet(left: &str, right: &str) -> String {
    let both = label(left).meet(&label(right));
    let width = Polytype::read(left).width();
    if both.is_clash() { "clash".into() } else { both.project((0..width).map(variable)).to_string() }
}

#[test]
fn a_meet_renames_apart_and_then_unifies() {
    assert_eq!(meet("num, a, b", "a, b, num"), "num, a, num");
    assert_eq!(meet("a, a", "(b, b), (b, c)"), "(a, a), (a, a)");
    assert_eq!(meet("a, table(b, c)", "table(c, b), a"), "table(a, b), table(c, d)");
    assert_eq!(meet("num", "list(a)"), "clash");
    assert_eq!(meet("list(a), a", "a, list(a)"), "clash");
    assert_eq!(meet("(a, b)", "(a, b, c)"), "clash");
}

#[test]
fn partial_types_meet_by_their_own_rules() {
    assert_eq!(meet("table(k, a), a, b", "tlt(b), a, b"), "table(a, b), b, b");
    assert_eq!(meet("text, a", "tlt(a), a"), "text, text");
    assert_eq!(meet("text", "lt(a)"), "clash");
    assert_eq!(meet("text", "tlt(num)"), "clash");
    assert_eq!(meet("lt(num)", "tlt(a)"), "lt(num)");
    assert_eq!(meet("text-or-num", "tlt(a)"), "text");
    assert_eq!(meet("text-or-num", "lt(a)"), "clash");
}

#[test]
fn only_text_is_its_own_element() {
    assert_eq!(meet("tlt(a), a", "a, a"), "text, text");
    assert_eq!(meet("tlt(a), a", "a, tlt(a)"), "text, text");
    assert_eq!(meet("lt(a), a", "a, a"), "clash");
    assert_eq!(meet("tlt(a), a", "a, list(a)"), "clash");
}

#[test]
fn the_error_type_absorbs_without_a_new_failure() {
    let (clashed, is_consistent) = absorb(&["(num, text)", "(num, num)"]);
    assert_eq!((clashed.project([variable(0)]).to_string().as_str(), is_consistent), ("(num, *)", false));
    assert!(absorb(&["(num, *)", "(a, list(b))"]).1);
    // A circle is broken even if a later clash has hidden the type in which it arose.
    let (hidden, _) = absorb(&["(a, a), a", "(b, list(b)), c", "num, c"]);
    assert_eq!(hidden.project([0, 1].map(variable)).to_string(), "*, *");
}

#[test]
fn a_meet_points_to_the_parts_that_it_does_not_change() {
    let (left, right) = (label("list(a), a, b, c"), label("a, b, lt(c), num"));
    let both = left.meet(&right).meet(&label("a, b, list(c), d"));
    let is_shared = |son: &Label, index| {
        Arc::ptr_eq(son.part(variable(index)).unwrap(), both.part(variable(index)).unwrap())
    };
    assert_eq!([is_shared(&left, 0), is_shared(&right, 2), is_shared(&right, 3)], [true, false, true]);
}

fn tuple() -> impl Strategy<Value = String> {
    let leaves = ["a", "a", "b", "b", "c", "d", "e", "f", "g", "h", "num", "text", "text-or-num"];
    let one = prop::sample::select(leaves.to_vec()).prop_map(String::from).prop_recursive(2, 4, 2, |inner| {
        let forms =
            prop::sample::select(vec!["tlt(1)", "tlt(1)", "lt(1)", "list(1)", "table(2, 1)", "(1, 2)"]);
        (forms, inner.clone(), inner).prop_map(|(form, one, two)| form.replace('1', &one).replace('2', &two))
    });
    prop::collection::vec(one, 2).prop_map(|types| types.join(", "))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3_000, rng_seed: RngSeed::Fixed(1983), failure_persistence: None, ..Default::default() })]

    /// The tree relies on this.
    #[test]
    fn the_order_of_meets_makes_no_difference(tuples in [tuple(), tuple(), tuple()]) {
        let [one, two, three] = tuples.each_ref().map(|tuple| label(tuple));
        let met = one.meet(&two).meet(&three);
        prop_assert_eq!(&met, &three.meet(&two).meet(&one));
        prop_assert_eq!(&met, &met.meet(&two));
        let (at_once, is_consistent) = absorb(&tuples.each_ref().map(String::as_str));
        prop_assert_eq!(met, if is_consistent { at_once } else { Label::Clash });
    }
}
