//! What a query costs, in counts of work.

use std::cell::RefCell;

use super::checked;
use crate::analysis::relation::{Rows, row};
use crate::query::evaluate::Database;
use crate::query::{DEFAULT_LIMIT, Demand, answer};

/// The steps that `text` takes on a chain of `length` definitions.
fn work(text: &str, length: usize) -> usize {
    let chain = |rows: &mut Rows<'_>| (0..length).for_each(|link| row!(rows, [link, link + 1]));
    Database::new(&checked(text).unwrap(), &chain, DEFAULT_LIMIT, false).unwrap().budget.work
}

#[test]
fn a_closure_costs_a_few_steps_for_each_row_in_whatever_order_its_goals_are() {
    for goals in ["r(A, B), depends(definition: B, on: C)", "depends(definition: A, on: B), r(B, C)"] {
        let text = format!("r(A, B) :- depends(definition: A, on: B). r(A, C) :- {goals}. ?- r(\"0\", X).");
        assert!(work(&text, 200) < 5 * (200 * 201 / 2), "{goals}");
    }
}

#[test]
fn goals_are_joined_along_their_variables_and_an_aggregate_is_worked_out_once_for_each_choice() {
    let apart =
        "?- depends(definition: A, on: B), depends(definition: C, on: D), depends(definition: B, on: C).";
    let counted = "?- depends(on: B), N = count { X : depends(definition: X) }.";
    let unused = "some(A) :- depends(definition: A), depends(on: B). ?- some(A).";
    for text in [apart, counted, unused] {
        assert!(work(text, 1_000) < 10 * 1_000, "{text}");
    }
}

#[test]
fn only_the_relations_and_the_columns_that_the_question_needs_are_built() {
    let text = r#"unused(C) :- constraint(constraint: C).
        ?- occurrence(unit: U, role: "written"), occurrence(name: U, role: "read"), not depends(on: U)."#;
    let built = RefCell::new(Vec::new());
    let facts = |rows: &mut Rows<'_>| {
        let columns = ["unit", "name", "meaning", "role", "on", "place"]
            .into_iter()
            .filter(|column| rows.wants(column));
        built.borrow_mut().push(format!("{}: {}", rows.relation(), columns.collect::<Vec<_>>().join(" ")));
    };
    let query = checked(text).unwrap();
    answer(&query, &facts, Demand::Rows, DEFAULT_LIMIT).unwrap();
    assert_eq!(built.into_inner(), ["depends: on", "occurrence: unit name role"]);
    assert!(!query.needs_journal() && checked("?- binds(type: T).").unwrap().needs_journal());
}
