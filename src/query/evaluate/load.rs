//! Fills the tables of retyck's relations. Each is asked for once, with only the columns and the rows that a goal wants.

use std::collections::BTreeMap;

use super::Database;
use crate::analysis::relation::{Kind, Rows, Value, Want};
use crate::base::source::Location;
use crate::query::rules::{Query, RelationId, Selection};

/// Gives the rows of any of the program's relations.
pub type Facts<'a> = &'a dyn Fn(&mut Rows<'_>);

impl Database {
    /// If `with_places`, the place of each row is kept too, whether or not a goal names it.
    pub(super) fn load(&mut self, query: &Query, facts: Facts<'_>, with_places: bool) {
        let mut by_name: BTreeMap<&str, Vec<(RelationId, &Selection)>> = BTreeMap::new();
        for (id, selection) in query.selections() {
            by_name.entry(selection.schema.name).or_default().push((id, selection));
        }
        for selections in by_name.into_values() {
            let schema = selections[0].1.schema;
            let place = schema.columns.iter().position(|column| with_places && column.kind == Kind::Place);
            let want = |column| if Some(column) == place { Want::Any } else { want(&selections, column) };
            let cells =
                Rows::gather(schema, (0..schema.columns.len()).map(want).collect(), &mut self.values, facts);
            for (id, selection) in selections {
                self.select(id, selection, &cells, place);
            }
        }
    }

    /// What the first fact that gave `row` is about, if places were kept and it has one.
    pub fn place_of(&self, relation: RelationId, row: &[Value]) -> Option<Location> {
        let row = self.tables[relation].find(row.iter().copied())?;
        self.values.location(*self.places[relation].get(row as usize)?)
    }

    fn select(&mut self, id: RelationId, selection: &Selection, cells: &[Value], place: Option<usize>) {
        let mut own = Vec::new();
        for row in cells.chunks(selection.schema.columns.len()) {
            if selection.columns.iter().all(|&(column, fixed)| fixed.is_none_or(|value| row[column] == value))
            {
                own.clear();
                own.extend(selection.own_columns().map(|column| row[column]));
                if self.tables[id].insert(&own) {
                    self.places[id].extend(place.map(|column| row[column]));
                }
            }
        }
        self.tables[id].advance();
    }
}

/// What `selections` together want of `column`.
fn want(selections: &[(RelationId, &Selection)], column: usize) -> Want {
    let named = |selection: &Selection| selection.columns.iter().find(|named| named.0 == column).copied();
    if selections.iter().all(|(_, selection)| named(selection).is_none()) {
        return Want::Nothing;
    }
    let fixed: Option<Vec<Value>> = selections.iter().map(|(_, selection)| named(selection)?.1).collect();
    fixed.map_or(Want::Any, Want::OneOf)
}
