//! What every notation for types needs: brackets, names for variables, and a bound on length.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::types::{Arena, Kind, Node, TypeId};

/// Where a type stands. The later the position, the more kinds of type need brackets there.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Position {
    Alone,
    BeforeArrow,
    Argument,
}

/// Names variables in the order in which they are printed, keeping clear of those that an annotation has named.
pub struct VariableNames {
    given: FxHashMap<TypeId, String>,
    taken: FxHashSet<String>,
    /// How many names of each kind have been considered.
    counts: FxHashMap<Kind, usize>,
}

impl VariableNames {
    pub fn new(types: &Arena) -> VariableNames {
        let rigid_name = |node: &Node| match node {
            Node::Rigid { name, .. } => Some(name.to_string()),
            _ => None,
        };
        let taken = types.nodes().iter().filter_map(rigid_name).collect();
        VariableNames { given: FxHashMap::default(), taken, counts: FxHashMap::default() }
    }

    /// A plain variable gets a letter. One of another kind gets `stem`, which is what marks the kind.
    pub fn of(&mut self, variable: TypeId, kind: Kind, stem: Option<&str>) -> &str {
        self.given.entry(variable).or_insert_with(|| {
            let count = self.counts.entry(kind).or_default();
            loop {
                let (start, round) = match stem {
                    Some(stem) => (stem.to_owned(), *count),
                    None => (char::from(b'a' + (*count % 26) as u8).to_string(), *count / 26),
                };
                *count += 1;
                let name = if round == 0 { start } else { format!("{start}{round}") };
                if !self.taken.contains(&name) {
                    return name;
                }
            }
        })
    }
}

/// A type is a shared graph, and as a tree it can be exponentially larger. Past this many nodes the rest is `…`.
pub struct Budget(usize);

impl Default for Budget {
    fn default() -> Budget {
        Budget(5_000)
    }
}

impl Budget {
    /// Whether one more node may be printed.
    pub fn spend(&mut self) -> bool {
        self.0 = self.0.saturating_sub(1);
        self.0 > 0
    }
}
