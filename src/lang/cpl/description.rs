//! Reads the description of a lattice: its names, which is said to be below which, and the rules of its families.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::lexer::{is_name, without_comment};
use crate::base::symbol::Symbol;

pub const CPL: &str = include_str!("lattices/cpl.lattice");
pub const PL1: &str = include_str!("lattices/pl1.lattice");

/// How many names one description may have. Checking that they form a lattice takes cubic time.
const NAMES: usize = 256;
/// How many parameters a family may have.
const PARAMETERS: usize = 8;

/// The two elements that every lattice has.
pub const UNKNOWN: usize = 0;
pub const GENERAL: usize = 1;

#[derive(Debug, Default)]
pub struct Description {
    pub elements: Vec<Element>,
    pub by_name: FxHashMap<Symbol, usize>,
    /// The element to which each kind of [`super::ast::Literal`] belongs.
    pub literals: [usize; 4],
}

#[derive(Debug)]
pub struct Element {
    pub name: Symbol,
    /// The elements said to be above it.
    pub above: BTreeSet<usize>,
    /// For each parameter of a family, the later parameter to subtract from it before members are compared.
    pub rule: Vec<Option<usize>>,
}

impl Description {
    pub fn parse(text: &str) -> Result<Description, String> {
        let mut description = Description::default();
        description.add("unknown")?;
        description.add("general")?;
        let mut literals = ["integer", "real", "Boolean", "string"];
        for (index, line) in text.lines().enumerate() {
            let line = without_comment(line).trim();
            description
                .read(line, &mut literals)
                .map_err(|problem| format!("line {}: {problem}", index + 1))?;
        }
        for (index, name) in literals.into_iter().enumerate() {
            description.literals[index] = description.add(name)?;
        }
        Ok(description)
    }

    fn read<'a>(&mut self, line: &'a str, literals: &mut [&'a str; 4]) -> Result<(), String> {
        if let Some(family) = line.strip_prefix("family ") {
            self.read_family(family)?;
        } else if let Some((kind, name)) = line.split_once('=') {
            let kinds = ["whole", "decimal", "truth", "text"];
            let Some(index) = kinds.iter().position(|&known| known == kind.trim()) else {
                return Err(
                    "only `whole`, `decimal`, `truth` and `text` constants can be given a type".into()
                );
            };
            if self.add(name)? <= GENERAL {
                return Err(format!("constants cannot have type {}", name.trim()));
            }
            literals[index] = name;
        } else if !line.is_empty() {
            let chain = line.split('<').map(|name| self.add(name)).collect::<Result<Vec<_>, _>>()?;
            for pair in chain.windows(2) {
                self.elements[pair[0]].above.insert(pair[1]);
            }
        }
        if self.elements[GENERAL + 1..].len() > NAMES {
            return Err(format!("a lattice may name {NAMES} types at most"));
        }
        Ok(())
    }

    /// Reads `fixed(p, q) by p - q, q`. Without `by`, members are compared by their parameters.
    fn read_family(&mut self, text: &str) -> Result<(), String> {
        let malformed = || {
            "write a family as `family fixed(p, q) by p - q, q`: after `by` comes each parameter in turn, \
             alone or less a later one"
                .to_owned()
        };
        let (name, rest) = text.split_once('(').ok_or_else(malformed)?;
        let (written, rest) = rest.split_once(')').ok_or_else(malformed)?;
        let measures = match rest.trim() {
            "" => written,
            rest => rest.strip_prefix("by ").ok_or_else(malformed)?,
        };
        let parameters: Vec<&str> = written.split(',').map(str::trim).collect();
        if parameters.len() > PARAMETERS {
            return Err(format!("a family may have {PARAMETERS} parameters at most"));
        }
        let measure = |(index, measure): (usize, &str)| {
            let mut terms = measure.splitn(2, '-').map(str::trim);
            terms.next().filter(|first| is_name(first) && parameters.get(index) == Some(first))?;
            match terms.next() {
                None => Some(None),
                Some(less) => {
                    (index + 1..parameters.len()).find(|&later| parameters[later] == less).map(Some)
                }
            }
        };
        let rule: Option<Vec<_>> = measures.split(',').enumerate().map(measure).collect();
        let rule = rule.filter(|rule| rule.len() == parameters.len()).ok_or_else(malformed)?;
        let element = self.add(name)?;
        if element <= GENERAL || !self.elements[element].rule.is_empty() {
            return Err(format!("{} is already defined", name.trim()));
        }
        self.elements[element].rule = rule;
        Ok(())
    }

    fn add(&mut self, name: &str) -> Result<usize, String> {
        let name = name.trim();
        if !is_name(name) || ["nil", "array", "matrix"].contains(&name) {
            return Err(format!("`{name}` cannot name a basic type; write an order as `integer < real`"));
        }
        let name = Symbol::new(name);
        let index = *self.by_name.entry(name).or_insert(self.elements.len());
        if index == self.elements.len() {
            self.elements.push(Element { name, above: BTreeSet::new(), rule: Vec::new() });
        }
        Ok(index)
    }
}
