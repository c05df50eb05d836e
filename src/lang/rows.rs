//! Shorthands for writing a language's state out as relations.

use super::Relation;

/// A row with the text of each cell.
macro_rules! row {
    ($($cell:expr),+ $(,)?) => { vec![$($cell.to_string()),+] };
}
pub(crate) use row;

pub fn relation(
    name: &'static str,
    columns: &'static [&'static str],
    rows: impl IntoIterator<Item = Vec<String>>,
) -> Relation {
    Relation { name, columns, rows: rows.into_iter().collect() }
}
