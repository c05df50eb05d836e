//! What an edit costs, in constraints unified.

use super::{checked, edit, incremental, redone};
use crate::analysis::Analysis;
use crate::base::step::{Step, Work};

fn step(before: &str, after: &str) -> Step {
    super::step(before, after, &incremental())
}

/// Definitions of which each uses the one before it.
fn chain(length: usize, first: &str, link: &str) -> String {
    let links = (1..length)
        .map(|index| format!("Define f{index} v -> {}\n", link.replace('%', &format!("f{}", index - 1))));
    format!("Define f0 v -> {first}\n{}", links.collect::<String>())
}

#[test]
fn moving_a_definition_infers_nothing() {
    let step = step(
        "Define even n -> n = 0 || odd (n - 1) Define odd n -> even (n - 1) Define user -> even 4",
        "Define user ->\n  even 4 -- Moved.\nDefine odd n -> even (n-1)\nDefine even n -> n = 0 || odd (n - 1)",
    );
    assert_eq!((step.edits.len(), redone(&step), step.work), (0, vec![], Work::default()));
}

#[test]
fn an_edit_that_keeps_the_type_costs_the_edited_definition_however_long_the_chain() {
    for length in [10, 5_000] {
        let step = step(&chain(length, "negate v + 1", "% v"), &chain(length, "negate v * 2", "% v"));
        assert_eq!((redone(&step), step.work), (vec![], Work { phase_one: 3, phase_two: 1 }));
    }
}

#[test]
fn a_change_that_runs_up_a_long_chain_unifies_each_link_once() {
    let step = step(&chain(5_000, "v + 1", "% v"), &chain(5_000, "v", "% v"));
    assert_eq!((step.obsolete.len(), step.work), (4_999, Work { phase_one: 1, phase_two: 4_999 }));
}

#[test]
fn a_change_stops_at_the_first_type_that_stays() {
    let step = step(&chain(100, "v + 1", "% (v + 1)"), &chain(100, "v", "% (v + 1)"));
    assert_eq!((redone(&step), step.work.phase_two), (vec!["f1:f0".to_owned()], 1));
}

#[test]
fn a_definition_that_uses_every_link_of_a_chain_is_settled_once() {
    let all: Vec<String> = (0..50).map(|index| format!("f{index}")).collect();
    let text = |first| format!("Define top -> ({})\n{}", all.join(", "), chain(50, first, "% v"));
    assert_eq!(step(&text("v + 1"), &text("v")).work.phase_two, 49 + 50);
}

#[test]
fn an_edit_to_one_member_of_a_large_cycle_leaves_the_phase_one_of_the_others() {
    let step = step(&chain(500, "f499 v + 1", "% v"), &chain(500, "f499 v + 2", "% v"));
    assert_eq!(step.work.phase_one, 3);
}

#[test]
fn redefining_a_type_redoes_what_depends_on_it_and_nothing_else() {
    let rest = "Type box = [size] Declare fill :: size -> box Define fill s -> [s] Define user s -> fill s
                Declare apart :: num Define apart -> length []";
    let mut glide = checked(&format!("Data size = Small | Large {rest}"), &incremental());
    let step = edit(&mut glide, &format!("Type size = num {rest}"));
    assert_eq!(
        (redone(&step), step.work),
        (vec!["fill:s".into(), "user:fill".into()], Work { phase_one: 1, phase_two: 1 })
    );
    assert_eq!(glide.definitions()[1].type_text, "num -> [num]");
}
