//! Unification, with the error type of section 3.3 and the partial types of section 6.
//!
//! Every meet has a store to itself and throws it away, so nothing is ever taken back. Circles are allowed while
//! unifying and looked for afterwards, which makes it easy to see whether a circle is the lawful one of texts.

use rustc_hash::FxHashMap;

use super::polytype::{Atom, Node, Polytype};

/// A type in a [`Store`].
pub type Cell = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    Clash,
    /// A type would have to contain itself.
    Circular,
}

/// A union-find over the nodes of types.
#[derive(Default)]
pub struct Store {
    nodes: Vec<Node>,
    leaders: Vec<Cell>,
    /// The cells that have absorbed another since circles were last looked for. Any new circle goes through one.
    unchecked: Vec<Cell>,
    /// The first reason why an error type was made.
    failure: Option<Failure>,
}

#[derive(Clone, Copy)]
enum Visit {
    /// It is at this place on the path from the root.
    Open(usize),
    Done,
}

impl Store {
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    pub fn add(&mut self, atom: Atom, parts: impl IntoIterator<Item = Cell>) -> Cell {
        let cell = self.nodes.len() as Cell;
        self.nodes.push(Node { atom, parts: parts.into_iter().collect() });
        self.leaders.push(cell);
        cell
    }

    pub fn fresh(&mut self) -> Cell {
        self.add(Atom::Free, [])
    }

    /// A copy of `polytype`, renamed apart from everything here. Its nodes become the next cells, in their order.
    pub fn load(&mut self, polytype: &Polytype) -> Vec<Cell> {
        self.copy(polytype, Atom::Error)
    }

    /// The same, but each error type becomes a variable, which absorbs as well and keeps the meet associative.
    pub fn instantiate(&mut self, polytype: &Polytype) -> Vec<Cell> {
        self.copy(polytype, Atom::Free)
    }

    fn copy(&mut self, polytype: &Polytype, error: Atom) -> Vec<Cell> {
        let start = self.nodes.len() as Cell;
        for node in &polytype.nodes {
            self.add(node.atom, []);
        }
        // Each mention of a basic type gets a cell of its own, so that a clash there spoils no other.
        let mention = |store: &mut Store, index: u32| match polytype.nodes[index as usize].atom {
            Atom::Error => store.add(error, []),
            basic @ (Atom::Number | Atom::Text) => store.add(basic, []),
            _ => start + index,
        };
        for (cell, node) in (start as usize..).zip(&polytype.nodes) {
            self.nodes[cell].parts = node.parts.iter().map(|&part| mention(self, part)).collect();
        }
        polytype.roots.iter().map(|&root| mention(self, root)).collect()
    }

    pub fn find(&mut self, mut cell: Cell) -> Cell {
        while self.leaders[cell as usize] != cell {
            self.leaders[cell as usize] = self.leaders[self.leaders[cell as usize] as usize];
            cell = self.leaders[cell as usize];
        }
        cell
    }

    /// What `cell` has become.
    pub fn node(&mut self, cell: Cell) -> Node {
        let cell = self.find(cell);
        self.nodes[cell as usize].clone()
    }

    /// Makes two types the same. Forms that clash both become the error type. Of two variables the older survives.
    pub fn unify(&mut self, left: Cell, right: Cell) {
        use Atom::*;
        let mut pairs = smallvec::SmallVec::<[_; 8]>::from_slice(&[(left, right)]);
        while let Some((left, right)) = pairs.pop() {
            let mut pair = [self.find(left), self.find(right)];
            if pair[0] == pair[1] {
                continue;
            }
            pair.sort_by_key(|&cell| (generality(self.nodes[cell as usize].atom), cell));
            let [kept, merged] = pair;
            self.leaders[merged as usize] = kept;
            self.unchecked.push(kept);
            let specific = &self.nodes[kept as usize];
            let general = &self.nodes[merged as usize];
            match (specific.atom, general.atom) {
                (_, Free) | (Error, _) | (Number | Text, TextOrNumber) => {}
                (List | Table | ListOrTable, ListOrTable | TextListOrTable) => {
                    pairs.push((specific.parts[specific.parts.len() - 1], general.parts[0]));
                }
                (Text | TextOrNumber, TextListOrTable) => {
                    pairs.push((kept, general.parts[0]));
                    self.replace(kept, Text);
                }
                (one, other) if one == other && specific.parts.len() == general.parts.len() => {
                    pairs.extend(specific.parts.iter().copied().zip(general.parts.iter().copied()).rev());
                }
                _ => self.fail(kept, Failure::Clash),
            }
        }
    }

    fn replace(&mut self, cell: Cell, atom: Atom) {
        self.nodes[cell as usize] = Node { atom, parts: Default::default() };
    }

    fn fail(&mut self, cell: Cell, failure: Failure) {
        self.replace(cell, Atom::Error);
        self.failure.get_or_insert(failure);
    }

    /// The circularity clause, as section 6.2 amends it. Returns the first failure since the store was made.
    /// No type may be extracted between a unification and this.
    pub fn close(&mut self) -> Result<(), Failure> {
        let mut visits = FxHashMap::default();
        let mut path = Vec::new();
        for cell in std::mem::take(&mut self.unchecked) {
            self.break_circles(cell, &mut visits, &mut path);
        }
        self.failure.map_or(Ok(()), Err)
    }

    fn break_circles(&mut self, cell: Cell, visits: &mut FxHashMap<Cell, Visit>, path: &mut Vec<Cell>) {
        let cell = self.find(cell);
        match visits.get(&cell) {
            Some(Visit::Done) => {}
            Some(&Visit::Open(place)) => {
                // Only a text is its own element.
                let circle = &path[place..];
                if circle.iter().all(|&member| self.nodes[member as usize].atom == Atom::TextListOrTable) {
                    for &member in circle {
                        self.replace(member, Atom::Text);
                    }
                } else {
                    self.fail(cell, Failure::Circular);
                }
            }
            None if self.nodes[cell as usize].parts.is_empty() => {}
            None => {
                visits.insert(cell, Visit::Open(path.len()));
                path.push(cell);
                for part in self.nodes[cell as usize].parts.clone() {
                    self.break_circles(part, visits, path);
                }
                path.pop();
                visits.insert(cell, Visit::Done);
            }
        }
    }

    /// The projection on `roots`.
    pub fn extract(&mut self, roots: &[Cell]) -> Polytype {
        self.extract_with_origins(roots).0
    }

    /// The same, with a cell that each node of the polytype came from.
    pub fn extract_with_origins(&mut self, roots: &[Cell]) -> (Polytype, Vec<Cell>) {
        let mut extraction = Extraction::default();
        let roots = roots.iter().map(|&root| extraction.node(self, root)).collect();
        (Polytype { nodes: extraction.nodes, roots }, extraction.origins)
    }
}

/// Of two nodes that meet, the less general stays.
fn generality(atom: Atom) -> u8 {
    match atom {
        Atom::Error => 0,
        Atom::Number | Atom::Text | Atom::Compound | Atom::List | Atom::Table => 1,
        Atom::TextOrNumber | Atom::ListOrTable => 2,
        Atom::TextListOrTable => 3,
        Atom::Free => 4,
    }
}

#[derive(Default)]
struct Extraction {
    nodes: Vec<Node>,
    origins: Vec<Cell>,
    by_cell: FxHashMap<Cell, u32>,
    by_form: FxHashMap<Node, u32>,
}

impl Extraction {
    fn node(&mut self, store: &mut Store, cell: Cell) -> u32 {
        let cell = store.find(cell);
        if let Some(&index) = self.by_cell.get(&cell) {
            return index;
        }
        let mut node = store.node(cell);
        for part in &mut node.parts {
            *part = self.node(store, *part);
        }
        let next = self.nodes.len() as u32;
        let index =
            if node.atom.is_open() { next } else { *self.by_form.entry(node.clone()).or_insert(next) };
        if index == next {
            self.nodes.push(node);
            self.origins.push(cell);
        }
        self.by_cell.insert(cell, index);
        index
    }
}
