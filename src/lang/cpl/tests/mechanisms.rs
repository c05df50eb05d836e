//! Hints, blame and limits.

use std::path::Path;

use super::{checked, rows, types};
use crate::analysis::Analysis;
use crate::base::limits;
use crate::lang::cpl::explain::named;
use crate::lang::testing::{PATH, edit, errors};

#[test]
fn hints_put_the_transfers_in_their_places() {
    let checker = checked("x := i + 1\nx := 2");
    let hints = checker.hints(Path::new(PATH));
    let placed: Vec<_> = hints.iter().map(|hint| (hint.location.span.start, hint.text.as_str())).collect();
    assert_eq!(placed, [(5, "integer-to-real["), (10, "]"), (17, " as 2.0")]);
    assert_eq!(checker.hints(Path::new("other.cpl")), []);
}

#[test]
fn each_approximation_names_the_expression_that_raised_it() {
    let text = "rec f[] = B -> 1, g[]\nand g[] = value of { result is f[]; result is 0.5 }";
    assert_eq!(
        edit(&mut checked(""), text).notes,
        [
            "approximation 1 of `f` is [nil -> integer], raised by `1` at 1:16",
            "approximation 1 of `g` is [nil -> real], raised by `0.5` at 2:47",
            "approximation 2 of `f` is [nil -> real], raised by `g[]` at 1:19",
        ]
    );
}

#[test]
fn transfers_are_inserted_once_however_many_rounds_there_were() {
    let checker = checked("rec f[] = B -> i, g[] + i and g[] = B -> f[], x");
    let transfers: Vec<String> = rows(&checker, "transfer").iter().map(|row| row[..4].join(" ")).collect();
    assert_eq!(transfers, ["i 1:25 integer real", "i 1:16 integer real"]);
    assert_eq!(rows(&checker, "resolved"), [["+", "1:23", "real"]]);
}

#[test]
fn uses_are_of_top_level_names_alone() {
    let checker = checked("let a = 1\nrec f[real y] = B -> f[y], a");
    let used: Vec<String> = checker.uses(&named("f")).into_iter().map(|found| found.used.name).collect();
    assert_eq!(used, ["f", "a"]);
}

#[test]
fn a_type_that_doubles_meets_the_limit() {
    let checker = checked(&format!("let a = 1\n{}", "let a = a, a\n".repeat(20)));
    assert_eq!(errors(&checker), ["limit"]);
}

#[test]
fn a_function_that_returns_the_one_before_meets_the_limit() {
    for form in ["let", "rec"] {
        let links: String = (0..=limits::NESTING).map(|n| format!("{form} f{}[] = f{n}\n", n + 1)).collect();
        assert_eq!(errors(&checked(&format!("let f0 = 1\n{links}"))), ["limit"], "{form}");
    }
}

#[test]
fn a_constant_that_spans_lines_is_folded_after_a_further_transfer() {
    let given = "|| options: further-transfers\ngiven f : [real -> real]; given g : [integer -> real]\n";
    let printed = checked(&format!("{given}g := f; x := (index\n1)")).with_transfers().unwrap();
    assert_eq!(&printed[given.len()..], "g := [real -> real]-to-[integer -> real][f]; x := (1.0)");
}

#[test]
fn a_structure_that_only_widens_is_unbounded_too() {
    let checker = checked("|| options: similar\nrec f[] = B -> (f[], 1), (1, f[], 1)");
    assert_eq!(errors(&checker), ["unbounded-type"]);
}

#[test]
fn deep_and_long_expressions_are_checked_up_to_the_limits() {
    let nested = |depth: usize| format!("let a = {}1{}", "(".repeat(depth), ")".repeat(depth));
    assert_eq!(types(&checked(&nested(limits::NESTING - 1))), ["a : integer"]);
    assert_eq!(errors(&checked(&nested(100_000))), ["limit"]);
    let sum = |terms: usize| format!("let a = x{}", " + i".repeat(terms));
    assert_eq!(types(&checked(&sum(5_000))), ["a : real"]);
    assert_eq!(errors(&checked(&sum(limits::CHAIN + 1))), ["limit"]);
}
