//! The lattice of basic types, read from its description.
//!
//! The description orders finitely many names. A name may stand for a *family*, whose members are ordered by a rule
//! on their parameters. Putting such a lattice in the place of an element of another leaves a lattice.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::ast::Literal;
use super::lexer::{is_name, without_comment};
use super::types::{Basic, Type};
use crate::base::graph;
use crate::base::symbol::Symbol;

pub const CPL: &str = include_str!("lattices/cpl.lattice");
pub const PL1: &str = include_str!("lattices/pl1.lattice");

/// How many names one description may order. Checking that they form a lattice takes cubic time.
const NAMES: usize = 256;
/// How many parameters a family may have, and how large each may be. Together they keep sums within 32 bits.
const PARAMETERS: usize = 8;
const PARAMETER: u32 = 100_000_000;

const UNKNOWN: usize = 0;
const GENERAL: usize = 1;

#[derive(Debug, Default)]
pub struct Order {
    elements: Vec<Element>,
    by_name: FxHashMap<Symbol, usize>,
    /// The join of each two elements.
    joins: Vec<Vec<usize>>,
    /// The element to which each kind of [`Literal`] belongs.
    literals: [usize; 4],
}

#[derive(Debug)]
struct Element {
    name: Symbol,
    /// The elements said to be above it.
    above: Vec<usize>,
    /// For each parameter of a family, the later parameter to subtract from it before members are compared.
    rule: Vec<Option<usize>>,
}

impl Order {
    /// Reads a description, or says why it gives no lattice.
    pub fn parse(description: &str) -> Result<Order, String> {
        let mut order = Order::default();
        order.add("unknown")?;
        order.add("general")?;
        let mut literals = ["integer", "real", "Boolean", "string"];
        for (index, line) in description.trim_start_matches('\u{feff}').lines().enumerate() {
            let line = without_comment(line).trim();
            order.read(line, &mut literals).map_err(|problem| format!("line {}: {problem}", index + 1))?;
        }
        for (index, name) in literals.into_iter().enumerate() {
            order.literals[index] = order.add(name)?;
        }
        order.joins = order.least_upper_bounds()?;
        Ok(order)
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
            chain.windows(2).for_each(|pair| self.elements[pair[0]].above.push(pair[1]));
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
        if index == NAMES {
            return Err(format!("a lattice may name {NAMES} types at most"));
        } else if index == self.elements.len() {
            self.elements.push(Element { name, above: Vec::new(), rule: Vec::new() });
        }
        Ok(index)
    }

    /// A finite order with a bottom is a lattice exactly when each two elements have a least upper bound.
    fn least_upper_bounds(&self) -> Result<Vec<Vec<usize>>, String> {
        let count = self.elements.len();
        let name = |element: usize| self.elements[element].name;
        let above = |element: usize| match element {
            UNKNOWN => (0..count).collect(),
            _ => [&self.elements[element].above[..], &[GENERAL]].concat(),
        };
        let mut downwards = Vec::new();
        let mut at_most = vec![vec![false; count]; count];
        for component in graph::components(count, above) {
            if let [first, second, ..] = component[..] {
                let (first, second) = (name(first), name(second));
                return Err(format!("the order has a cycle: {first} and {second} are each above the other"));
            }
            let element = component[0];
            let above = above(element);
            at_most[element] = (0..count)
                .map(|other| other == element || above.iter().any(|&next| at_most[next][other]))
                .collect();
            downwards.push(element);
        }
        let join = |left: usize, right: usize| {
            let mut bounds =
                downwards.iter().rev().filter(|&&bound| at_most[left][bound] && at_most[right][bound]);
            let least = bounds.next().map_or(GENERAL, |&least| least);
            match bounds.find(|&&bound| !at_most[least][bound]) {
                None => Ok(least),
                Some(&rival) => Err(format!(
                    "the order is not a lattice: {} and {} have no least upper bound, since {} and {} are above both and \
                     neither is below the other",
                    name(left),
                    name(right),
                    name(least.min(rival)),
                    name(least.max(rival))
                )),
            }
        };
        (0..count).map(|left| (0..count).map(|right| join(left, right)).collect()).collect()
    }

    /// The basic type written as `word`, such as `real` or `fixed(5,2)`.
    pub fn named(&self, word: &str) -> Result<Type, String> {
        let (name, written) = word.split_once('(').unwrap_or((word, ""));
        let element = match self.by_name.get(&Symbol::new(name)) {
            None => return Err(format!("there is no type `{name}`")),
            Some(&UNKNOWN) => return Err("`unknown` is not a type that a program can write".into()),
            Some(&element) => element,
        };
        let parameters: Option<SmallVec<[u32; 2]>> = (written.split_terminator([',', ')']))
            .map(|number| number.parse().ok().filter(|&number| number <= PARAMETER))
            .collect();
        let parameters =
            parameters.ok_or_else(|| format!("a type's parameter may be {PARAMETER} at most"))?;
        let rule = &self.elements[element].rule;
        if parameters.len() != rule.len() {
            return Err(format!("`{name}` takes {} parameters, not {}", rule.len(), parameters.len()));
        }
        let measures = measures(rule, &parameters);
        let member = self.member(element, measures);
        match &member {
            Type::Basic(basic) if basic.parameters != parameters => {
                Err(format!("there is no type `{word}`: its rule would make a measure negative"))
            }
            _ => Ok(member),
        }
    }

    /// The type of a constant. In a family, its first parameters are its length and its digits after the point.
    pub fn of_literal(&self, literal: Literal, text: &str) -> Type {
        let length = match literal {
            Literal::Whole | Literal::Decimal => text.bytes().filter(u8::is_ascii_digit).count(),
            Literal::Truth => 1,
            Literal::Text => text.chars().count().saturating_sub(2),
        };
        let fraction = text.split_once('.').filter(|_| literal == Literal::Decimal);
        let element = self.literals[literal as usize];
        let rule = &self.elements[element].rule;
        let mut parameters = vec![length as u32, fraction.map_or(0, |(_, digits)| digits.len() as u32)];
        parameters.resize(rule.len(), 0);
        self.member(element, measures(rule, &parameters))
    }

    /// The lowest type that a constant of this kind could have.
    pub fn least(&self, literal: Literal) -> Type {
        self.of_literal(literal, "")
    }

    pub fn join(&self, left: &Basic, right: &Basic) -> Type {
        let element = self.joins[self.by_name[&left.name]][self.by_name[&right.name]];
        let Element { name, rule, .. } = &self.elements[element];
        let mut highest: SmallVec<[u32; 2]> = smallvec![0; rule.len()];
        for member in [left, right].into_iter().filter(|member| member.name == *name) {
            for (highest, measure) in highest.iter_mut().zip(measures(rule, &member.parameters)) {
                *highest = measure.max(*highest);
            }
        }
        self.member(element, highest)
    }

    /// The member of a family that has these measures.
    fn member(&self, element: usize, mut measures: SmallVec<[u32; 2]>) -> Type {
        let Element { name, rule, .. } = &self.elements[element];
        for (index, less) in rule.iter().enumerate().rev() {
            measures[index] += less.map_or(0, |later| measures[later]);
        }
        match element {
            GENERAL => Type::General,
            _ => Type::Basic(Basic { name: *name, parameters: measures }),
        }
    }
}

/// The numbers by which the members of a family are compared, one by one.
fn measures(rule: &[Option<usize>], parameters: &[u32]) -> SmallVec<[u32; 2]> {
    let less = rule.iter().map(|less| less.map_or(0, |later| parameters[later]));
    parameters.iter().zip(less).map(|(parameter, less)| parameter.saturating_sub(less)).collect()
}
