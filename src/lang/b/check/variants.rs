//! Ancestors, their variants, and the graph "contains a variant of" (section 4.4).

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::rules::schema::{Facts, Found, Pattern, among, contains};
use crate::lang::b::types::{Atom, Cell, Store};

/// A type variable that a unit had before any recursive call was looked at. Each `lt` and `tlt` hides one too, the
/// key that it would have as a table, which the four-argument form of section 6.1 shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Ancestor {
    /// The unit's place in its group.
    pub member: usize,
    pub cell: Cell,
    pub is_key: bool,
}

impl Ancestor {
    /// What it has become. A hidden key is nothing until its type is known to be a table.
    pub fn descendant(self, store: &mut Store) -> Option<Cell> {
        let node = store.node(self.cell);
        if self.is_key { (node.atom == Atom::Table).then(|| node.parts[0]) } else { Some(self.cell) }
    }
}

/// The arcs found so far.
#[derive(Default)]
pub struct Variants(BTreeMap<Ancestor, BTreeSet<Ancestor>>);

impl Variants {
    /// The ancestors of which the descendant of `outer` contains, or has contained, a variant.
    pub fn inside(&self, outer: Ancestor) -> impl Iterator<Item = Ancestor> {
        self.0.get(&outer).into_iter().flatten().copied()
    }

    pub fn arcs(&self) -> impl Iterator<Item = (Ancestor, Ancestor)> {
        self.0.keys().flat_map(|&outer| self.inside(outer).map(move |inner| (outer, inner)))
    }

    /// Returns whether the arc is new.
    pub fn add(&mut self, outer: Ancestor, inner: Ancestor) -> bool {
        self.0.entry(outer).or_default().insert(inner)
    }

    /// `outer` has turned out to be text, which contains nothing.
    pub fn forget(&mut self, outer: Ancestor) {
        self.0.remove(&outer);
    }
}

impl Facts<contains> for Variants {
    fn find(&self, (outer, _): Pattern<contains>, found: Found<'_, contains>) {
        for outer in among(outer, self.0.keys().copied()) {
            self.inside(outer).for_each(|inner| found((outer, inner)));
        }
    }
}

/// The ancestor of each variable in the store of one unit.
pub struct Tags {
    ancestors: Vec<Ancestor>,
    by_cell: Vec<Option<Ancestor>>,
}

impl Tags {
    /// Makes an ancestor of each variable in `store`.
    pub fn new(member: usize, store: &mut Store) -> Tags {
        let size = store.size() as Cell;
        let tag = |cell| {
            let is_key = match store.node(cell).atom {
                Atom::Free => false,
                Atom::ListOrTable | Atom::TextListOrTable => true,
                _ => return None,
            };
            (store.find(cell) == cell).then_some(Ancestor { member, cell, is_key })
        };
        let by_cell: Vec<_> = (0..size).map(tag).collect();
        Tags { ancestors: by_cell.iter().flatten().copied().collect(), by_cell }
    }

    pub fn count(&self) -> usize {
        self.ancestors.len()
    }

    pub fn of(&self, cell: Cell) -> Option<Ancestor> {
        self.by_cell.get(cell as usize).copied().flatten()
    }

    /// The cells from `start` on are copies of nodes with these tags.
    pub fn copied(&mut self, start: usize, tags: &[Option<Ancestor>]) {
        self.by_cell.resize(start, None);
        self.by_cell.extend(tags);
    }

    /// Each ancestor with each variable that its descendant properly contains. Only the ancestors themselves are
    /// followed: what becomes of a fresh variant says nothing about its ancestor.
    pub fn containments(&self, store: &mut Store) -> Vec<(Ancestor, Ancestor, Cell)> {
        let mut found = Vec::new();
        for &outer in &self.ancestors {
            let descendant = outer.descendant(store).filter(|&cell| store.node(cell).atom != Atom::Free);
            let mut ahead = Vec::from_iter(descendant);
            let mut seen = FxHashSet::default();
            while let Some(cell) = ahead.pop().map(|cell| store.find(cell)) {
                if seen.insert(cell) {
                    let node = store.node(cell);
                    found.extend(
                        self.of(cell).filter(|_| node.atom.is_open()).map(|inner| (outer, inner, cell)),
                    );
                    ahead.extend(node.parts);
                }
            }
        }
        found
    }
}
