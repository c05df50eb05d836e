//! A relation as tab-separated values, under a row of column names.

use super::text::printable;
use crate::analysis::Relation;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cells {
    /// A backslash goes before a first character that would make a spreadsheet see a formula or a quoted field.
    Guarded,
    Raw,
}

/// The rows are sorted, numbers by value, so that equal relations give equal files.
pub fn table(relation: &Relation, cells: Cells) -> String {
    let mut rows: Vec<&Vec<String>> = relation.rows.iter().collect();
    rows.sort_by_cached_key(|row| {
        row.iter().map(|text| (text.parse::<u64>().ok(), text)).collect::<Vec<_>>()
    });
    let lines = rows.iter().map(|row| line(row.iter().map(String::as_str), cells));
    relation.columns.join("\t") + "\n" + &lines.collect::<String>()
}

pub fn line<'a>(row: impl IntoIterator<Item = &'a str>, cells: Cells) -> String {
    let cell = |text: &str| {
        let is_guarded = cells == Cells::Guarded && text.starts_with(['=', '+', '-', '@', '"']);
        format!("{}{}", if is_guarded { "\\" } else { "" }, printable(&text.replace('\\', "\\\\")))
    };
    row.into_iter().map(cell).collect::<Vec<_>>().join("\t") + "\n"
}
