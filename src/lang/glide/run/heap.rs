//! The graph that a computation reduces, and a mark-and-sweep collector for it.

use super::code::{CodeId, Tag};
use crate::base::id::{Id, Table, id};

id! {
    pub CellId
}

/// A list of cells made of `Link`s: an environment, newest first, or the fields of a value.
pub type Chain = Option<CellId>;

/// The first four are values. They never change, so a finished thunk can hold a copy.
#[derive(Clone, Copy)]
pub enum Cell {
    Number(f64),
    Character(char),
    Data(Tag, Chain),
    Closure(CodeId, Chain),
    Thunk(CodeId, Chain),
    /// A thunk that is being evaluated.
    Busy,
    Link(CellId, Chain),
}

impl Cell {
    pub fn references(self) -> [Chain; 2] {
        match self {
            Cell::Number(_) | Cell::Character(_) | Cell::Busy => [None, None],
            Cell::Data(_, chain) | Cell::Closure(_, chain) | Cell::Thunk(_, chain) => [chain, None],
            Cell::Link(first, rest) => [Some(first), rest],
        }
    }
}

/// A collection is not worth starting before this many cells have been made.
const LEAST_ALLOWANCE: usize = 1 << 16;

#[derive(Default)]
pub struct Heap {
    pub cells: Table<CellId, Cell>,
    free: Vec<CellId>,
    /// The cells made since the last collection, and the cells and roots that it had to visit.
    made: usize,
    visited: usize,
}

impl Heap {
    #[inline]
    pub fn add(&mut self, cell: Cell) -> CellId {
        self.made += 1;
        let Some(id) = self.free.pop() else { return self.cells.push(cell) };
        self.cells[id] = cell;
        id
    }

    #[inline]
    pub fn link(&mut self, first: CellId, rest: Chain) -> Chain {
        Some(self.add(Cell::Link(first, rest)))
    }

    #[inline]
    pub fn split(&self, chain: Chain) -> Option<(CellId, Chain)> {
        match self.cells[chain?] {
            Cell::Link(first, rest) => Some((first, rest)),
            _ => None,
        }
    }

    pub fn items(&self, chain: Chain) -> impl Iterator<Item = CellId> {
        std::iter::successors(self.split(chain), |&(_, rest)| self.split(rest)).map(|(first, _)| first)
    }

    #[inline]
    pub fn skip(&self, chain: Chain, count: u32) -> Chain {
        (0..count).fold(chain, |chain, _| self.split(chain)?.1)
    }

    /// Whether enough has been made to pay for a collection.
    #[inline]
    pub fn is_due(&self) -> bool {
        self.made > LEAST_ALLOWANCE + self.visited.max(self.free.len()) / 2
    }

    /// Frees all that `roots` do not lead to, and returns the number of roots and of cells that are left.
    pub fn collect(&mut self, roots: impl Iterator<Item = CellId>) -> usize {
        let mut is_live = vec![false; self.cells.len()];
        let mut open = Vec::new();
        self.made = 0;
        self.visited = 0;
        for root in roots {
            self.visited += 1;
            open.push(root);
            while let Some(id) = open.pop() {
                if !std::mem::replace(&mut is_live[id.index()], true) {
                    self.visited += 1;
                    open.extend(self.cells[id].references().into_iter().flatten());
                }
            }
        }
        self.free.clear();
        self.free.extend(self.cells.ids().rev().filter(|id| !is_live[id.index()]));
        self.visited
    }
}
