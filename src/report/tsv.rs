//! A relation as tab-separated values, under a row of column names.

use super::text::printable;
use crate::lang::Relation;

/// The rows are sorted, numbers by value, so that equal relations give equal files.
pub fn table(relation: &Relation) -> String {
    let mut rows: Vec<&Vec<String>> = relation.rows.iter().collect();
    rows.sort_by_cached_key(|row| {
        row.iter().map(|text| (text.parse::<u64>().ok(), text)).collect::<Vec<_>>()
    });
    let lines =
        rows.iter().map(|row| row.iter().map(|text| cell(text)).collect::<Vec<_>>().join("\t") + "\n");
    relation.columns.join("\t") + "\n" + &lines.collect::<String>()
}

/// A backslash goes before a first character that would make a spreadsheet see a formula or a quoted field.
fn cell(text: &str) -> String {
    let guard = if text.starts_with(['=', '+', '-', '@', '"']) { "\\" } else { "" };
    format!("{guard}{}", printable(&text.replace('\\', "\\\\")))
}
