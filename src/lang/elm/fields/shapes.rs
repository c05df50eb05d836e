//! What tells record types apart.
//!
//! A closed record is known by its *shape*: its labels, each with the top of its type. An open one is known by the
//! variable that stands for its other fields.

use std::sync::{Mutex, PoisonError};

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::view::{Identity, Record};
use crate::base::symbol::Symbol;
use crate::types::{Aliases, Head};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Row {
    /// The number of a shape. It depends on which thread met the shape first, so it must not reach the output.
    Closed(u32),
    Open(Identity),
}

/// A field of one row.
pub type Key = (Row, Symbol);

/// The head is `None` for a variable.
type Shape = Vec<(Symbol, Option<Head>)>;

#[derive(Default)]
pub struct Shapes(Mutex<IndexSet<Shape, FxBuildHasher>>);

impl Shapes {
    pub fn row_of(&self, record: &Record<'_>, aliases: &Aliases) -> Row {
        if let Some(rest) = record.rest {
            return Row::Open(rest);
        }
        let shape = record.fields.iter().map(|(label, ty)| (*label, ty.expanded(aliases).head())).collect();
        Row::Closed(self.0.lock().unwrap_or_else(PoisonError::into_inner).insert_full(shape).0 as u32)
    }

    /// The fields of any two shapes that could be one type, as `{ value : a }` and `{ value : Int }` could.
    pub fn into_ties(self) -> Vec<(Key, Key)> {
        let shapes = self.0.into_inner().unwrap_or_else(PoisonError::into_inner);
        let mut by_labels: FxHashMap<Vec<Symbol>, Vec<usize>> = FxHashMap::default();
        for (index, shape) in shapes.iter().enumerate() {
            by_labels.entry(shape.iter().map(|&(label, _)| label).collect()).or_default().push(index);
        }
        let could_be_one = |left: usize, right: usize| {
            shapes[left]
                .iter()
                .zip(&shapes[right])
                .all(|(own, other)| own.1.zip(other.1).is_none_or(|(own, other)| own == other))
        };
        let mut ties = Vec::new();
        for (labels, alike) in &by_labels {
            for &general in
                alike.iter().filter(|&&index| shapes[index].iter().any(|(_, head)| head.is_none()))
            {
                for &other in alike.iter().filter(|&&other| other != general && could_be_one(general, other))
                {
                    let [left, right] = [general, other].map(|index| Row::Closed(index as u32));
                    ties.extend(labels.iter().map(|&label| ((left, label), (right, label))));
                }
            }
        }
        ties
    }
}
