//! The rows of one relation, as they are being given. A cell that nobody wants is never worked out.

use std::fmt::{Display, Write};

use super::{Kind, Schema, Value, Values};
use crate::base::source::Location;

/// Adds a row: `row!(rows, [name, count], location)`. The columns `file`, `line`, `column` and `place` are not among
/// the cells, since they come from the location. Each expression is evaluated only if it is needed.
macro_rules! row {
    ($rows:expr, [$($cell:expr),+ $(,)?] $(, $location:expr)?) => {{
        $rows.start();
        $(if $rows.next_cell() { $rows.put(&$cell); })+
        $(if $rows.wants_place() { $rows.put_place($location); })?
        $rows.finish();
    }};
}
pub(crate) use row;

/// An empty cell for what does not apply.
pub fn or_empty(value: Option<impl ToString>) -> String {
    value.map_or_else(String::new, |value| value.to_string())
}

/// What is wanted of a column.
#[derive(Clone, PartialEq, Eq)]
pub enum Want {
    /// Its cells may be left empty.
    Nothing,
    Any,
    /// Rows with other values in it may be left out.
    OneOf(Vec<Value>),
}

pub struct Rows<'a> {
    schema: &'static Schema,
    wants: Vec<Want>,
    values: &'a mut Values,
    /// The columns that are given as cells, and those wanted that come from a location.
    of_cells: Vec<usize>,
    of_place: Vec<usize>,
    /// All columns of each row, the one at hand last.
    cells: Vec<Value>,
    /// How many cells of the row at hand have been begun.
    begun: usize,
    is_left_out: bool,
    buffer: String,
}

impl Rows<'_> {
    /// The rows that `fill` gives, one after another. There is one of `wants` for each column.
    pub fn gather(
        schema: &'static Schema,
        wants: Vec<Want>,
        values: &mut Values,
        fill: impl FnOnce(&mut Rows<'_>),
    ) -> Vec<Value> {
        let (mut of_place, of_cells): (Vec<usize>, Vec<usize>) =
            (0..wants.len()).partition(|&column| schema.columns[column].kind.is_of_place());
        of_place.retain(|&column| wants[column] != Want::Nothing);
        let mut rows = Rows {
            schema,
            wants,
            values,
            of_cells,
            of_place,
            cells: Vec::new(),
            begun: 0,
            is_left_out: false,
            buffer: String::new(),
        };
        fill(&mut rows);
        rows.cells
    }

    /// The name of the relation that is asked for.
    pub fn relation(&self) -> &'static str {
        self.schema.name
    }

    pub fn wants(&self, column: &str) -> bool {
        self.schema
            .column_names()
            .zip(&self.wants)
            .any(|(name, want)| name == column && *want != Want::Nothing)
    }

    // The rest is for `row!`.

    pub fn start(&mut self) {
        self.cells.resize(self.cells.len() + self.wants.len(), Value::EMPTY);
        self.begun = 0;
        self.is_left_out = false;
    }

    /// Moves on, and says whether that cell is needed.
    pub fn next_cell(&mut self) -> bool {
        self.begun += 1;
        !self.is_left_out && !matches!(self.wants[self.of_cells[self.begun - 1]], Want::Nothing)
    }

    pub fn put(&mut self, cell: &dyn Display) {
        let column = self.of_cells[self.begun - 1];
        self.buffer.clear();
        // Writing to memory cannot fail.
        _ = write!(self.buffer, "{cell}");
        let number = self.schema.columns[column].kind.is_number().then(|| Value::parse(&self.buffer));
        let value = number.flatten().unwrap_or_else(|| self.values.of_text(&self.buffer));
        self.set(column, value);
    }

    pub fn wants_place(&self) -> bool {
        !self.is_left_out && !self.of_place.is_empty()
    }

    pub fn put_place(&mut self, location: impl Into<Option<Location>>) {
        let Some(location) = location.into() else { return };
        let number = |number: usize| Value::number(number as i64).unwrap_or(Value::EMPTY);
        for index in 0..self.of_place.len() {
            let column = self.of_place[index];
            let value = match self.schema.columns[column].kind {
                Kind::File => self.values.of_file(&location.source),
                Kind::Line => number(location.start().line),
                Kind::Column => number(location.start().column),
                _ => self.values.of_place(&location),
            };
            self.set(column, value);
        }
    }

    pub fn finish(&mut self) {
        debug_assert_eq!(self.begun, self.of_cells.len(), "the cells of `{}`", self.schema.name);
        if self.is_left_out {
            self.cells.truncate(self.cells.len() - self.wants.len());
        }
    }

    fn set(&mut self, column: usize, value: Value) {
        let start = self.cells.len() - self.wants.len();
        self.cells[start + column] = value;
        self.is_left_out |= matches!(&self.wants[column], Want::OneOf(wanted) if !wanted.contains(&value));
    }
}
