//! The answer to a query: as a table, over the source, as JSON, as a picture of its proofs, or as errors.

pub mod figure;
pub mod findings;
pub mod human;
pub mod json;
mod proof;

use super::text::Paths;
use crate::analysis::relation::Value;
use crate::query::Answer;

/// `value` as it is, except that the file of a place is named so that it opens from the current folder.
fn shown(answer: &Answer, paths: Paths, value: Value) -> String {
    match answer.values.location(value) {
        Some(location) => paths.place(&location),
        None => answer.values.text(value).into_owned(),
    }
}

/// `Name = value, ...` for the columns of `row`, without those that are `told` in another way.
fn equations(answer: &Answer, paths: Paths, row: &[Value], told: &[usize]) -> String {
    let rest = answer.columns.iter().zip(row).enumerate().filter(|(column, _)| !told.contains(column));
    let equation = |(_, (name, &value))| match shown(answer, paths, value) {
        empty if empty.is_empty() => format!("{name} = \"\""),
        text => format!("{name} = {text}"),
    };
    rest.map(equation).collect::<Vec<_>>().join(", ")
}
