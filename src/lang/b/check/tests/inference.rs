//! Sections 1 to 4 and 6.

use super::{SHOW, checked, obsolete};
use crate::analysis::Analysis;

#[test]
fn a_result_is_a_parameter_and_a_command_refinement_is_inline() {
    let program = checked("YIELD f x: / SET / RETURN y, z // SET: PUT x^x IN y // z: RETURN #x");
    let internal = ["f f#1 text", "f f#2 (text, num)", "f x text", "f y text", "f z num"];
    assert_eq!(program.rows("internal"), internal);
}

#[test]
fn shared_variables_reach_indirect_callers_and_go_again() {
    let callers = "HOW'TO A: / B // HOW'TO B: / A / C // HOW'TO D: / PASS // HOW'TO C:";
    let mut program = checked(&format!("{callers} / SHARE n / PUT 1 IN n"));
    assert_eq!(program.rows("inherits"), ["A n", "B n", "C n"]);
    assert_eq!(program.type_of("A"), "shared n: num");
    program.edit(&format!("{callers} / PUT 1 IN n"));
    assert_eq!(program.rows("inherits"), [""; 0]);
}

#[test]
fn a_line_has_one_requirement_without_temporaries() {
    let program = checked("HOW'TO W: / WRITE a^^(b+c)");
    assert_eq!(program.rows("node").last().unwrap(), "W 2 2 a: text; b: num; c: num");
}

#[test]
fn the_external_requirement_is_the_internal_one_without_locals() {
    let program = checked(&format!("HOW'TO PRODUCE n FROM s: / FOR i IN {{1..n}}: SHOW s AT i // {SHOW}"));
    assert_eq!(program.rows("internal")[2..5], ["PRODUCE i num", "PRODUCE n num", "PRODUCE s table(num, a)"]);
    assert_eq!(program.rows("external")[0], "PRODUCE num, table(num, a)");
}

#[test]
fn callers_wait_for_a_change_beyond_renaming() {
    let text = |body| {
        format!("HOW'TO P x AND y: / {body} // HOW'TO Q x AND y: / P x AND y // HOW'TO R x: / Q x AND z")
    };
    let mut program = checked(&text("PUT y IN x"));
    program.edit(&text("PUT x IN z / PUT z IN y"));
    assert_eq!(program.rows("investigate"), ["P reworded P"]);
    let step = program.edit(&text("PUT 1 IN y"));
    assert_eq!(obsolete(&step), ["redefined Q:P", "redefined R:Q"]);
    assert_eq!(
        (step.obsolete[0].causes.edits.as_slice(), step.obsolete[1].causes.obsolete.as_slice()),
        (&[0][..], &[0][..])
    );
    assert_eq!(step.stops[0].definition.name, "R");
}

#[test]
fn callees_come_first_so_each_changed_call_is_redone_once() {
    // Every unit calls all later ones. In the worst order that is 2^12 - 1 turns.
    let text = |last| {
        let calls = |unit: usize| (unit + 1..=12).map(|callee| format!(" / U{callee} x")).collect::<String>();
        let units: String =
            (1..12).map(|unit| format!("HOW'TO U{unit} x: / WRITE x{} // ", calls(unit))).collect();
        format!("{units}HOW'TO U12 x: / {last}")
    };
    let step = checked(&text("WRITE x")).edit(&text("PUT 1 IN x"));
    assert_eq!((step.work.phase_one, step.obsolete.len(), step.retyped.len()), (1 + 66, 66, 12));
}

#[test]
fn the_queue_is_fair_and_a_turn_meets_only_the_changed_calls() {
    let text = |last| format!("HOW'TO A x: / B x / C x // HOW'TO B x: / A x // HOW'TO C x: / A y / {last}");
    let mut program = checked(&text("PASS"));
    let step = program.edit(&text("PUT 1 IN x"));
    let turns = ["A a", "B a", "C num", "A num", "B num", "C num", "A num"];
    assert_eq!(
        program.rows("turn"),
        (1..).zip(turns).map(|(number, turn)| format!("A {number} {turn}")).collect::<Vec<_>>()
    );
    // Two meets are in the tree of `C`. Each of the four calls is met once, although `A` has three turns.
    assert_eq!(step.work.phase_two, 2 + 4);
}

#[test]
fn iteration_takes_the_turns_that_the_paper_shows() {
    let turns = |text| checked(text).rows("turn");
    assert_eq!(turns("HOW'TO T x: / PUT x, x IN y / T y"), ["T 1 T a"]);
    assert_eq!(
        turns("HOW'TO R a AND b AND c: / PUT 1 IN a / R b AND c AND a"),
        ["R 1 R num, a, b", "R 2 R num, num, a", "R 3 R num, num, num", "R 4 R num, num, num"]
    );
    assert_eq!(turns("HOW'TO R x: / PUT x IN y, y / R y"), ["R 1 R (a, a)", "R 2 R ((a, a), (a, a))"]);
}

#[test]
fn a_cycle_of_variants_is_an_error_and_a_chain_is_not() {
    let program = checked("HOW'TO R x: / PUT x IN y, y / R y");
    assert_eq!(program.rows("contains_variant"), ["R R/0 R/0"]);
    assert_eq!(program.errors(), [("infinite-type", 3)]);
    let program = checked("HOW'TO R x AND y: / PUT x IN z, z / R y AND w");
    assert_eq!((program.rows("contains_variant").len(), program.errors()), (2, vec![]));
    assert_eq!(program.type_of("R"), "(a, a), (b, b)");
}

#[test]
fn a_long_rotation_stays_within_the_budget() {
    let names = |start: usize| {
        (0..150).map(|index| format!("v{}", (start + index) % 150)).collect::<Vec<_>>().join(" AND ")
    };
    let program = checked(&format!("HOW'TO R {}: / PUT 1 IN v0 / R {}", names(0), names(1)));
    assert_eq!((program.errors(), program.type_of("R")), (vec![], ["num"; 150].join(", ")));
}

#[test]
fn a_conflict_names_every_link_and_nothing_else() {
    let program = checked(
        "HOW'TO M t: / PUT 1 IN a / PUT 2 IN d / PUT a IN b / WRITE #t / PUT b IN c / PUT d IN t[d] / WRITE c^c",
    );
    let error = program.diagnostics().remove(0);
    assert_eq!(error.labels.iter().map(|label| label.location.start().line).collect::<Vec<_>>(), [6, 4, 2]);
    assert_eq!((error.expected.as_deref(), error.inferred.as_deref()), (Some("text"), Some("num")));
}

#[test]
fn a_label_speaks_only_of_the_variables_at_fault() {
    let error = checked("HOW'TO M: / PUT 1, 2, {} IN a, b, c / WRITE a + #c, b^b").diagnostics().remove(0);
    assert_eq!(error.labels[0].message, "here `b` is `num`");
}

#[test]
fn types_that_double_stay_small_or_meet_the_limit() {
    let doubling = |body: fn(usize) -> String| {
        let units: String = (1..=40).map(|unit| format!(" // YIELD f{unit} x: {}", body(unit - 1))).collect();
        checked(&format!("YIELD f0 x: RETURN x, {{}}{units}"))
    };
    let shared = doubling(|below| format!("/ PUT f{below} x IN y / RETURN y, y"));
    assert_eq!(shared.errors(), []);
    assert!(shared.type_of("f40").len() < 3_000);
    // The error at the limit makes its unit's type general again, and the doubling starts anew.
    let separate = doubling(|below| format!("RETURN f{below} x, f{below} x")).errors();
    assert_eq!(separate.iter().map(|error| error.0).collect::<Vec<_>>(), ["limit"; 2]);
}
