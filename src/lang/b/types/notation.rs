//! Polytypes as text, in both directions.

use std::fmt;

use rustc_hash::FxHashMap;

use super::{Atom, Cell, Polytype, Store};
use crate::base::wording::variable_name;

/// A type is a graph, and written out it can be exponentially longer. Beyond this many bytes the rest is `…`.
const LONGEST: usize = 2_000;

const NAMES: [(Atom, &str); 9] = [
    (Atom::TextOrNumber, "text-or-num"),
    (Atom::ListOrTable, "lt"),
    (Atom::TextListOrTable, "tlt"),
    (Atom::Number, "num"),
    (Atom::Text, "text"),
    (Atom::Compound, ""),
    (Atom::List, "list"),
    (Atom::Table, "table"),
    (Atom::Error, "*"),
];

impl Polytype {
    /// Each type of the tuple, with the variables named `a`, `b`, … in order of appearance.
    pub fn texts(&self) -> Vec<String> {
        let mut variables = FxHashMap::default();
        let text = |&root: &u32| {
            let mut text = String::new();
            self.write(root, &mut variables, &mut text);
            text
        };
        self.roots.iter().map(text).collect()
    }

    fn write(&self, index: u32, variables: &mut FxHashMap<u32, usize>, text: &mut String) {
        let node = &self.nodes[index as usize];
        if let Some((_, name)) = NAMES.iter().find(|(atom, _)| *atom == node.atom) {
            text.push_str(name);
        } else {
            let next = variables.len();
            let number = *variables.entry(index).or_insert(next);
            text.push_str(&variable_name(number));
        }
        for (position, &part) in node.parts.iter().enumerate() {
            text.push_str(if position == 0 { "(" } else { ", " });
            if text.len() > LONGEST {
                text.push('…');
                break;
            }
            self.write(part, variables, text);
        }
        if !node.parts.is_empty() {
            text.push(')');
        }
    }

    /// Reads the notation of the table of predefined operations. `a:T` gives `T` a name, for a second mention.
    pub fn read(text: &str) -> Polytype {
        let spaced = text.replace(',', " ").replace('(', "( ").replace(')', " )");
        let mut reader = Reader { words: spaced.split_whitespace(), named: FxHashMap::default() };
        let mut store = Store::default();
        let roots = reader.types(&mut store);
        store.extract(&roots)
    }
}

impl fmt::Display for Polytype {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.texts().join(", "))
    }
}

struct Reader<'a> {
    words: std::str::SplitWhitespace<'a>,
    named: FxHashMap<&'a str, Cell>,
}

impl Reader<'_> {
    /// The types up to a closing parenthesis or the end.
    fn types(&mut self, store: &mut Store) -> Vec<Cell> {
        let mut types = Vec::new();
        while let Some(word) = self.words.next().filter(|word| *word != ")") {
            let parts = if word.ends_with('(') { self.types(store) } else { Vec::new() };
            let word = word.trim_end_matches('(');
            let (name, word) = word.split_once(':').map_or((None, word), |(name, word)| (Some(name), word));
            let cell = match NAMES.iter().find(|(_, known)| *known == word) {
                Some(&(atom, _)) => store.add(atom, parts),
                None => *self.named.entry(word).or_insert_with(|| store.fresh()),
            };
            self.named.extend(name.map(|name| (name, cell)));
            types.push(cell);
        }
        types
    }
}
