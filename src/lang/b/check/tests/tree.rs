//! Section 5.1: what an edit inside a unit costs.

use super::{BProgram, checked, checked_with};
use crate::base::step::Work;
use crate::lang::Strategy;

/// A unit of 256 leaves, with `changes` in place of some of its lines.
fn unit(changes: &[(usize, &str)]) -> String {
    let line = |index: usize| match changes.iter().find(|change| change.0 == index) {
        Some((_, "")) => String::new(),
        Some((_, line)) => format!(" / {line}"),
        None => format!(" / PUT n + {index} IN v{}", index % 4),
    };
    format!("HOW'TO LONG n:{}", (1..256).map(line).collect::<String>())
}

fn height(program: &BProgram) -> usize {
    let nodes: Vec<_> =
        program.units[&program.order[0]].body.tree.nodes().map(|(leaves, _)| leaves).collect();
    let depth = |leaf: usize| nodes.iter().filter(|leaves| leaves.contains(&leaf)).count() - 1;
    nodes[0].clone().map(depth).max().unwrap()
}

#[test]
fn an_edit_that_reaches_the_root_costs_one_meet_for_each_level() {
    let step = checked(&unit(&[])).edit(&unit(&[(100, "PUT 'a' IN other")]));
    // One more tells that the new leaf does not refine the old.
    assert_eq!(step.work, Work { phase_one: 1, phase_two: 8 + 1 });
    let path = "101-102, 101-104, 97-104, 97-112, 97-128, 65-128, 1-128, 1-256";
    assert_eq!(step.notes, [format!("The tree of `LONG` was met again at lines {path}; the root changed.")]);
}

#[test]
fn the_climb_stops_at_an_unchanged_label() {
    let step = checked(&unit(&[])).edit(&unit(&[(100, "PUT n + 1 IN v1")]));
    let note = "The tree of `LONG` was met again at lines 101-102, 101-104, 97-104; the last came out the same, so \
                the climb stopped.";
    assert_eq!((step.work.phase_two, step.notes), (3 + 1, vec![note.to_owned()]));
}

#[test]
fn a_change_of_a_constant_or_of_layout_costs_nothing() {
    let mut program = checked(&unit(&[]));
    assert_eq!(program.edit(&unit(&[(100, "PUT n + 7 IN v0")])).work, Work::default());
    assert!(program.edit(&unit(&[(100, "PUT  n+7  IN v0  \\ seven")])).edits.is_empty());
}

#[test]
fn a_refinement_meets_each_label_with_the_leaf_alone() {
    let step = checked(&unit(&[(100, "WRITE #other")])).edit(&unit(&[(100, "WRITE other^other")]));
    assert!(
        step.notes[0].starts_with("The tree of `LONG` was refined at lines 101-102,"),
        "{:?}",
        step.notes
    );
    assert_eq!(step.work.phase_two, 8 + 1);
}

#[test]
fn a_deletion_and_an_insertion_share_one_climb() {
    let start = unit(&[(1, "PASS / PASS"), (100, "PUT 1 IN p")]);
    let deleted = unit(&[(1, "PASS / PASS"), (100, "")]);
    let moved = unit(&[(1, "PASS / PASS"), (100, ""), (110, "PUT n + 1 IN v2 / PUT 1 IN p")]);
    let mut apart = checked(&start);
    let meets_apart: usize = [&deleted, &moved].map(|text| apart.edit(text).work.phase_two).iter().sum();
    let merged = checked(&start).edit(&moved);
    assert!(merged.notes[0].ends_with("the climb stopped."), "{:?}", merged.notes);
    assert!(merged.work.phase_two < meets_apart - 8, "{:?}, {meets_apart}", merged.work);
}

#[test]
fn the_tree_stays_balanced_wherever_lines_are_typed() {
    let places: [fn(usize) -> usize; 3] =
        [|_| 0, |length| length / 2, |length| length * 7 % 11 * length / 11];
    for place in places {
        let (mut program, mut body) = (checked("HOW'TO M: / PASS"), Vec::new());
        for length in 0..200 {
            body.insert(place(length), format!(" / WRITE v{length}"));
            program.edit(&format!("HOW'TO M: / PASS{}", body.concat()));
        }
        assert!(height(&program) <= 2 * 8, "{}", height(&program));
    }
}

#[test]
fn a_tree_that_follows_the_syntax_has_a_node_for_each_block() {
    let text =
        |last| format!("HOW'TO M x: / PASS / IF x = x: /   PASS /   PASS /   PASS /   PASS / {last} / PASS");
    let has_node =
        |program: &BProgram, lines: &str| program.rows("node").iter().any(|row| row.starts_with(lines));
    assert!(!has_node(&checked(&text("PASS")), "M 3 7 "));
    let mut program = checked_with(Strategy::Immediate, true, &text("PASS"));
    assert!(has_node(&program, "M 3 7 "));
    program.edit(&text("  PASS"));
    assert!(has_node(&program, "M 3 8 "));
}

#[test]
fn a_conflict_is_found_by_walking_down() {
    let step =
        checked(&unit(&[(10, "PUT 1 IN far")])).edit(&unit(&[(10, "PUT 1 IN far"), (200, "WRITE far^far")]));
    // The climb, a walk to the failing line, a walk past it, and a walk to the line that it conflicts with.
    assert!(step.work.phase_two <= 5 * 8, "{:?}", step.work);
}
