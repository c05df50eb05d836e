//! What an edit redoes, and how work grows with the program.

use super::{checked, rows, unchecked};
use crate::base::step::Step;
use crate::lang::testing::{edit, errors};

fn redone(step: &Step) -> Vec<String> {
    let edited = step.edits.iter().map(|edit| format!("edited {}", edit.definition.name));
    let obsolete = step.obsolete.iter().map(|entry| format!("{} in {}", entry.atom, entry.definition.name));
    edited.chain(obsolete).collect()
}

/// Declarations of which each uses the one before it.
fn chain(count: usize, first: &str) -> String {
    let link = |n| format!("rec f{n}[integer n] = n = 0 -> f{}[n], n * f{n}[n - 1]\n", n - 1);
    format!("let f0[integer n] = {first}\n{}", (1..count).map(link).collect::<String>())
}

#[test]
fn an_edit_redoes_only_the_declarations_that_it_affects() {
    let text = "let a = 1\nlet b = a + 1\nlet c = b < 2\nlet d = c\nlet e = 5\nx := b";
    let mut checker = checked(text);
    assert_eq!(redone(&edit(&mut checker, &text.replace("a = 1", "a = 2"))), ["edited a"]);
    let step = edit(&mut checker, &text.replace("a = 1", "a = 2.5"));
    assert_eq!(redone(&step), ["edited a", "a in b", "b in c", "b in x := b"]);
    assert_eq!(step.obsolete[1].causes.obsolete, [0]);
    assert_eq!(step.stops.iter().map(|stop| &stop.definition.name).collect::<Vec<_>>(), ["c"]);
}

#[test]
fn layout_and_comments_redo_nothing() {
    let mut checker = checked("let a = 1; let b = a + 1");
    let step = edit(&mut checker, "|| One.\nlet a =\n  1\n\nlet b = a+1 // Two.");
    assert_eq!((redone(&step), step.work), (vec![], Default::default()));
}

#[test]
fn moving_a_declaration_redoes_it_alone() {
    let mut checker = checked("let a = 1\nlet b = 2\nlet c = 3\nlet d = 4");
    assert_eq!(redone(&edit(&mut checker, "let d = 4\nlet a = 1\nlet b = 2\nlet c = 3")), ["edited d"]);
}

#[test]
fn ten_times_the_declarations_are_ten_times_the_work_and_an_edit_is_no_more() {
    let [small, large] = [1_000, 10_000].map(|count| {
        let mut checker = unchecked();
        let cold = edit(&mut checker, &chain(count, "1")).work;
        assert!(errors(&checker).is_empty());
        (cold.phase_one, edit(&mut checker, &chain(count, "2")).work)
    });
    assert_eq!((large.0 as f64 / small.0 as f64).round(), 10.0);
    assert_eq!(small.1, large.1);
}

#[test]
fn a_long_ring_of_functions_evaluates_each_a_few_times() {
    let link = |n| format!(" and f{n}[] = f{}[]", n - 1);
    let ring = format!("rec f0[] = B -> 1.5, f499[]{}", (1..500).map(link).collect::<String>());
    let mut checker = unchecked();
    assert!(edit(&mut checker, &ring).work.phase_one < 500 * 12);
    assert_eq!(rows(&checker, "declares")[499][2], "[nil -> real]");
}

#[test]
fn a_type_that_grows_without_bound_is_reported_within_three_rounds() {
    for text in ["rec f[index n] = (f[n], 1)", "rec f[index n] = (f[n], f[n])"] {
        let checker = checked(text);
        assert_eq!(errors(&checker), ["unbounded-type"]);
        assert_eq!(rows(&checker, "approximation").len(), 3);
    }
}
