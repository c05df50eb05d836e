//! A set of rows that only grows, with an index for each way in which it is looked into.

use std::hash::{Hash, Hasher};
use std::ops::Range;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::FxHasher;

use crate::analysis::relation::Value;

/// Rows are numbered in the order in which they came.
pub type RowId = u32;

/// In place of a row, where there is none.
pub const NO_ROW: RowId = RowId::MAX;

pub struct Table {
    cells: Cells,
    /// Every row, by all of its values.
    set: HashTable<RowId>,
    indexes: Vec<Index>,
    /// The rows that came in the last round of its stratum. Later ones are not to be seen before the next.
    pub new: Range<RowId>,
}

struct Cells {
    arity: usize,
    values: Vec<Value>,
}

/// The rows that agree in `columns` form a chain, oldest first. Adding to it disturbs nobody who is walking it.
struct Index {
    columns: Vec<usize>,
    /// The first and the last row of each chain.
    chains: HashTable<(RowId, RowId)>,
    next: Vec<RowId>,
}

impl Table {
    pub fn new(arity: usize) -> Table {
        Table {
            cells: Cells { arity, values: Vec::new() },
            set: HashTable::new(),
            indexes: Vec::new(),
            new: 0..0,
        }
    }

    pub fn arity(&self) -> usize {
        self.cells.arity
    }

    pub fn len(&self) -> RowId {
        self.set.len() as RowId
    }

    #[inline]
    pub fn row(&self, row: RowId) -> &[Value] {
        self.cells.row(row)
    }

    pub fn rows(&self) -> impl Iterator<Item = &[Value]> {
        (0..self.len()).map(|row| self.row(row))
    }

    /// Returns whether the row is new.
    pub fn insert(&mut self, values: &[Value]) -> bool {
        let row = self.len();
        let cells = &self.cells;
        let is_same = |&other: &RowId| cells.row(other) == values;
        let rehash = |&other: &RowId| hash(cells.row(other).iter().copied());
        let Entry::Vacant(entry) = self.set.entry(hash(values.iter().copied()), is_same, rehash) else {
            return false;
        };
        entry.insert(row);
        self.cells.values.extend_from_slice(values);
        for index in &mut self.indexes {
            index.add(&self.cells, row);
        }
        true
    }

    /// The row that has just these values.
    pub fn find(&self, values: impl Iterator<Item = Value> + Clone) -> Option<RowId> {
        self.set.find(hash(values.clone()), |&row| self.row(row).iter().copied().eq(values.clone())).copied()
    }

    /// Starts the next round, and says whether the last one brought anything.
    pub fn advance(&mut self) -> bool {
        self.new = self.new.end..self.len();
        !self.new.is_empty()
    }

    /// The number of the index by `columns`, which is made if need be.
    pub fn index(&mut self, columns: Vec<usize>) -> usize {
        self.indexes.iter().position(|index| index.columns == columns).unwrap_or_else(|| {
            let mut index = Index { columns, chains: HashTable::new(), next: Vec::new() };
            (0..self.len()).for_each(|row| index.add(&self.cells, row));
            self.indexes.push(index);
            self.indexes.len() - 1
        })
    }

    /// The first row that has `key` in the columns of `index`.
    pub fn first(&self, index: usize, key: impl Iterator<Item = Value> + Clone) -> RowId {
        let Index { columns, chains, .. } = &self.indexes[index];
        let chain =
            chains.find(hash(key.clone()), |&(first, _)| self.cells.key(first, columns).eq(key.clone()));
        chain.map_or(NO_ROW, |&(first, _)| first)
    }

    /// The row after `row` that has the same values in the columns of `index`.
    #[inline]
    pub fn next(&self, index: usize, row: RowId) -> RowId {
        self.indexes[index].next[row as usize]
    }
}

impl Cells {
    #[inline]
    fn row(&self, row: RowId) -> &[Value] {
        &self.values[row as usize * self.arity..][..self.arity]
    }

    fn key(&self, row: RowId, columns: &[usize]) -> impl Iterator<Item = Value> {
        let values = self.row(row);
        columns.iter().map(|&column| values[column])
    }
}

impl Index {
    fn add(&mut self, cells: &Cells, row: RowId) {
        let key = |row| cells.key(row, &self.columns);
        self.next.push(NO_ROW);
        match self.chains.entry(
            hash(key(row)),
            |&(first, _)| key(first).eq(key(row)),
            |&(first, _)| hash(key(first)),
        ) {
            Entry::Vacant(entry) => _ = entry.insert((row, row)),
            Entry::Occupied(entry) => {
                let (_, last) = entry.into_mut();
                self.next[*last as usize] = row;
                *last = row;
            }
        }
    }
}

#[inline]
fn hash(values: impl Iterator<Item = Value>) -> u64 {
    let mut hasher = FxHasher::default();
    values.for_each(|value| value.hash(&mut hasher));
    hasher.finish()
}
