//! Where the algorithms differ. `corpus/glide/edits.json` has the paper's own example.

use super::{by, checked, edit, redone, step};
use crate::analysis::Analysis;
use crate::engine::Algorithm::{self, A, B, C, D, E, F, G, Nikhil};
use crate::engine::Method;

/// What `method` redoes, in alphabetical order, when `old` is replaced by `new` in `text`.
fn redone_by(method: impl Into<Method>, text: &str, old: &str, new: &str) -> String {
    let mut redone = redone(&step(text, &text.replace(old, new), &by(method)));
    redone.sort();
    redone.join(" ")
}

#[test]
fn nikhil_blames_the_argument_and_the_others_the_function() {
    let blame = |algorithm: Algorithm| {
        let [error] = checked("Define it -> transpose 42", &by(algorithm)).diagnostics().try_into().unwrap();
        [error.atom, error.expected, error.inferred].map(Option::unwrap)
    };
    assert_eq!(blame(Nikhil), ["42", "[[@a]]", "num"]);
    for algorithm in [A, B, C, D, E, F, G] {
        assert_eq!(blame(algorithm), ["transpose", "num -> @b", "[[@a]] -> [[@a]]"]);
    }
}

#[test]
fn nikhil_repeats_phase_one_and_no_other_does() {
    let text = "Define def -> g (f 2) + h Define f v -> v Define g v -> v * 2 Define h -> 3";
    let work = |algorithm: Algorithm| {
        let work = step(text, &text.replace("f v -> v", "f v -> 1"), &by(algorithm)).work;
        (work.phase_one, work.phase_two)
    };
    assert_eq!([Nikhil, A, B, C].map(work), [(1 + 2, 3), (1, 3), (1, 2), (1, 1)]);
}

#[test]
fn b_goes_by_the_order_of_unification_and_not_of_the_text() {
    let text = "Define def -> (early, late) Define late -> 1";
    let mut glide = checked(text, &by(B));
    assert_eq!(redone(&edit(&mut glide, &format!("{text} Define early -> 2"))), ["def:early"]);
    assert_eq!(redone(&edit(&mut glide, &format!("{text} Define early -> 'c'"))), ["def:early"]);
    let step = edit(&mut glide, "Define def -> (early, late) Define late -> () Define early -> 'c'");
    assert_eq!(redone(&step), ["def:late", "def:early"]);
}

#[test]
fn before_e_a_recursive_group_is_redone_and_the_step_says_so() {
    let text = "Define ping n -> pong (n + size) Define pong n -> ping (negate n) + 1 Define size -> 1";
    for algorithm in [A, B, C, D] {
        assert_eq!(redone_by(algorithm, text, "-> 1", "-> 2"), "ping:pong ping:size pong:negate pong:ping");
    }
    assert_eq!([E, F].map(|algorithm| redone_by(algorithm, text, "-> 1", "-> 2")), ["ping:size"; 2]);
    let notes = |algorithm: Algorithm| step(text, &text.replace("-> 1", "-> 2"), &by(algorithm)).notes;
    assert_eq!(
        notes(D),
        ["Algorithm d predates recursion, so it falls back on redoing the group of `ping`."]
    );
    assert!(notes(E).is_empty());
}

#[test]
fn before_f_a_definition_with_locals_is_redone_and_the_step_says_so() {
    let text = "Define user -> let two -> negate 2 in two + size Define size -> 1";
    assert_eq!(redone_by(E, text, "-> 1", "-> 3"), "user:negate user:size user:two");
    assert_eq!(redone_by(F, text, "-> 1", "-> 3"), "user:size");
    assert!(
        step(text, &text.replace("-> 1", "-> 3"), &by(E)).notes[0].contains("predates local definitions")
    );
}

#[test]
fn without_a_cut_off_a_type_is_withdrawn_as_far_as_it_reaches() {
    let text = "Define base -> 1 Define list -> [base] Define count -> length list + 1 Define top -> count";
    assert_eq!(redone_by(F, text, "-> 1", "-> 2"), "count:list list:base");
    assert_eq!(redone_by(Method { cuts_off: true, ..F.into() }, text, "-> 1", "-> 2"), "");
}

#[test]
fn the_order_of_figure_2_can_redo_an_arc_twice_and_the_linear_order_cannot() {
    let text = "Define top -> (base, far) Define far -> near Define near -> base Define base -> error \"\"";
    let work = |method: Method| step(text, &text.replace("error \"\"", "1"), &by(method)).work.phase_two;
    let above = format!("Define over -> top {text}");
    let work_above =
        |method: Method| step(&above, &above.replace("error \"\"", "1"), &by(method)).work.phase_two;
    let linear = Method { is_linear: true, ..F.into() };
    assert_eq!([work(F.into()), work(linear)], [4, 4]);
    assert_eq!([work_above(F.into()), work_above(linear)], [6, 5]);
}

#[test]
fn the_papers_own_test_misses_an_error_that_the_corrected_one_finds() {
    let text =
        "Define user x -> (null x, first x, second x) Define first v -> v = [1] Define second v -> v = [2]";
    for algorithm in [C, D, E, F, G] {
        let errors = |is_papers: bool| {
            let mut glide = checked(text, &by(Method::from(algorithm).with_papers_test(is_papers)));
            edit(&mut glide, &text.replace("[1]", "[True]"));
            glide.diagnostics().len()
        };
        assert_eq!((errors(true), errors(false)), (0, 1));
    }
}

#[test]
fn the_papers_own_test_finds_what_shares_a_variable_of_phase_one() {
    let text = "Define def -> g (f 2) + h Define f v -> v + 1 Define g v -> v * 2 Define h -> 3";
    let papers = Method::from(C).with_papers_test(true);
    assert_eq!(redone_by(papers, text, "v + 1", "v > 0"), "def:f");
    assert_eq!(redone_by(papers, text, "v * 2", "ord v"), "def:f def:g");
}

#[test]
fn the_papers_own_test_follows_the_types_of_local_definitions_and_their_genericity() {
    let text = "Define user x -> let item -> pick x in (item, item) Define pick v -> %";
    for (before, rule) in [("head v", "released"), ("True", "shared-variable")] {
        let mut glide = checked(&text.replace('%', before), &by(Method::from(F).with_papers_test(true)));
        assert_eq!(edit(&mut glide, &text.replace('%', "error \"\"")).obsolete[1].rule, rule);
        assert_eq!(glide.definitions()[0].type_text, "@a -> (@b, @c)");
    }
}
