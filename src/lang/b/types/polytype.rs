//! A tuple of types whose variables are bound within it.

use smallvec::SmallVec;

/// What stands at a node of a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Atom {
    /// A type variable.
    Free,
    /// The bounds of a range. The paper omits this partial type.
    TextOrNumber,
    /// `lt(a)`: a list of `a`, or a table with values `a`.
    ListOrTable,
    /// `tlt(a)`: the same, or a text if `a` is text.
    TextListOrTable,
    Number,
    Text,
    Compound,
    List,
    Table,
    /// `*`: what is left where two types clashed.
    Error,
}

impl Atom {
    /// Whether it leaves a choice open. Two such nodes are the same type only if they are the same node.
    pub fn is_open(self) -> bool {
        matches!(self, Atom::Free | Atom::TextOrNumber | Atom::ListOrTable | Atom::TextListOrTable)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Node {
    pub atom: Atom,
    /// Indexes of other nodes of the same polytype or store.
    pub parts: SmallVec<[u32; 2]>,
}

/// The form is canonical: equal subterms are one node, and nodes come in the order in which a walk from the left
/// finishes them. So `==` is equality up to renaming, and a type that doubles at each step stays small.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Polytype {
    pub(super) nodes: Vec<Node>,
    pub(super) roots: Vec<u32>,
}

impl Polytype {
    /// The number of types in the tuple.
    pub fn width(&self) -> usize {
        self.roots.len()
    }

    /// The number of distinct nodes.
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// Whether it only says that all its types are the same.
    pub fn is_one_variable(&self) -> bool {
        matches!(self.nodes.as_slice(), [only] if only.atom == Atom::Free)
    }

    /// For each root, a number that it has in common with exactly the roots that depend on the same choices.
    pub(super) fn components(&self) -> Vec<usize> {
        let mut leader: Vec<usize> = (0..self.nodes.len()).collect();
        let mut is_open = Vec::with_capacity(self.nodes.len());
        for (index, node) in self.nodes.iter().enumerate() {
            let mut any = node.atom.is_open();
            for part in node.parts.iter().map(|&part| part as usize).filter(|&part| is_open[part]) {
                let joined = follow(&mut leader, part);
                leader[joined] = index;
                any = true;
            }
            is_open.push(any);
        }
        let roots = self.roots.iter().map(|&root| root as usize).enumerate();
        let alone = |position| self.nodes.len() + position;
        roots.map(|(at, root)| if is_open[root] { follow(&mut leader, root) } else { alone(at) }).collect()
    }
}

fn follow(leader: &mut [usize], mut index: usize) -> usize {
    while leader[index] != index {
        leader[index] = leader[leader[index]];
        index = leader[index];
    }
    index
}
