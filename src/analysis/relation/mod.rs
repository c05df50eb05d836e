//! Relations with names restored, for `retyck facts` and for queries.
//!
//! Each is declared once, in a [`Topic`] beside the code that gives its [`Rows`]. They are made when they are asked
//! for, and of their columns only those that are wanted.

mod rows;
mod schema;
mod value;

pub(crate) use rows::row;
pub use rows::{Rows, Want, or_empty};
pub use schema::{Column, Kind, Schema, Topic};
pub(crate) use schema::{kind, relations};
pub use value::{Value, Values};

/// A whole relation as text. It has no column `place`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Relation {
    pub name: &'static str,
    pub columns: Vec<&'static str>,
    pub rows: Vec<Vec<String>>,
}

impl Relation {
    /// The rows that `fill` gives for `schema`.
    pub fn new(schema: &'static Schema, fill: impl FnOnce(&mut Rows<'_>)) -> Relation {
        let is_written = |column: &Column| column.kind != Kind::Place;
        let want = |column| if is_written(column) { Want::Any } else { Want::Nothing };
        let mut values = Values::default();
        let cells = Rows::gather(schema, schema.columns.iter().map(want).collect(), &mut values, fill);
        let texts = |row: &[Value]| {
            let written = row.iter().zip(schema.columns).filter(|(_, column)| is_written(column));
            written.map(|(&value, _)| values.text(value).into_owned()).collect()
        };
        Relation {
            name: schema.name,
            columns: schema
                .columns
                .iter()
                .filter(|column| is_written(column))
                .map(|column| column.name)
                .collect(),
            rows: cells.chunks(schema.columns.len()).map(texts).collect(),
        }
    }
}
