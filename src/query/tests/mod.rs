//! Tests of queries on facts that the tests make up. `tests/suite/query` runs the command on programs.

mod clingo;
mod language;
mod programs;
mod proofs;
mod work;

use super::{Answer, Demand, Mistake, Query, answer, check, notation, parse};
use crate::analysis::relation::{Rows, row};
use crate::base::source::Source;
use crate::lang::{Language, language_of_file};

fn elm() -> &'static Language {
    language_of_file("a.elm".as_ref()).unwrap()
}

fn checked(text: &str) -> Result<Query, Mistake> {
    check(&parse(&Source::new("query", text))?, elm())
}

/// `a` uses `b` and `c`, `b` uses `c`, and `c` uses `d`.
fn diamond(rows: &mut Rows<'_>) {
    if rows.relation() == "depends" {
        for (user, used) in [("a", "b"), ("a", "c"), ("b", "c"), ("c", "d")] {
            row!(rows, [user, used]);
        }
    }
}

/// Each row as a query would write its values.
fn literals(answer: &Answer) -> Vec<Vec<String>> {
    let row = |row: &[_]| row.iter().map(|&value| notation::literal(&answer.values, value)).collect();
    answer.rows.iter().map(|values| row(values)).collect()
}

/// The rows for the [`diamond`], with `; ` between them, or else what is wrong.
fn ask(text: &str) -> String {
    match checked(text).and_then(|query| answer(&query, &diamond, Demand::Rows, 10_000)) {
        Ok(answer) => literals(&answer).iter().map(|row| row.join(" ")).collect::<Vec<_>>().join("; "),
        Err(mistake) => mistake.message,
    }
}
