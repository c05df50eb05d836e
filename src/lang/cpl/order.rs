//! The lattice of basic types that a description gives.
//!
//! The description orders finitely many names. A name may stand for a *family*, whose members are ordered by a rule
//! on their parameters. Putting such a lattice in the place of an element of another leaves a lattice.

use smallvec::{SmallVec, smallvec};

use super::ast::Literal;
use super::description::{Description, Element, GENERAL, UNKNOWN};
use super::types::{Basic, Type};
use crate::base::graph;
use crate::base::symbol::Symbol;

/// How large a parameter may be, so that the sum of those of one type stays within 32 bits.
const PARAMETER: u32 = 100_000_000;

#[derive(Debug)]
pub struct Order {
    described: Description,
    /// The join of each two elements.
    joins: Vec<Vec<usize>>,
}

impl Order {
    /// Reads a description, or says why it gives no lattice.
    pub fn parse(description: &str) -> Result<Order, String> {
        let described = Description::parse(description)?;
        Ok(Order { joins: least_upper_bounds(&described.elements)?, described })
    }

    /// The basic type written as `word`, such as `real` or `fixed(5,2)`.
    pub fn named(&self, word: &str) -> Result<Type, String> {
        let (name, written) = word.split_once('(').unwrap_or((word, ""));
        let element = match self.described.by_name.get(&Symbol::new(name)) {
            None => return Err(format!("there is no type `{name}`")),
            Some(&UNKNOWN) => return Err("`unknown` is not a type that a program can write".into()),
            Some(&element) => element,
        };
        let parameters: Option<SmallVec<[u32; 2]>> = (written.split_terminator([',', ')']))
            .map(|number| number.parse().ok().filter(|&number| number <= PARAMETER))
            .collect();
        let parameters =
            parameters.ok_or_else(|| format!("a type's parameter may be {PARAMETER} at most"))?;
        let rule = &self.described.elements[element].rule;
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
        let element = self.described.literals[literal as usize];
        let rule = &self.described.elements[element].rule;
        let mut parameters = vec![length as u32, fraction.map_or(0, |(_, digits)| digits.len() as u32)];
        parameters.resize(rule.len(), 0);
        self.member(element, measures(rule, &parameters))
    }

    /// The lowest type that a constant of this kind could have.
    pub fn least(&self, literal: Literal) -> Type {
        self.of_literal(literal, "")
    }

    pub fn join(&self, left: &Basic, right: &Basic) -> Type {
        let by_name = &self.described.by_name;
        let element = self.joins[by_name[&left.name]][by_name[&right.name]];
        let Element { name, rule, .. } = &self.described.elements[element];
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
        let Element { name, rule, .. } = &self.described.elements[element];
        for (index, less) in rule.iter().enumerate().rev() {
            measures[index] += less.map_or(0, |later| measures[later]);
        }
        match element {
            GENERAL => Type::General,
            _ => Type::Basic(Basic { name: *name, parameters: measures }),
        }
    }
}

/// A finite order with a bottom is a lattice exactly when each two elements have a least upper bound.
fn least_upper_bounds(elements: &[Element]) -> Result<Vec<Vec<usize>>, String> {
    let count = elements.len();
    let name = |element: usize| elements[element].name;
    let above = |element: usize| -> Vec<usize> {
        match element {
            UNKNOWN => (0..count).collect(),
            _ => elements[element].above.iter().copied().chain([GENERAL]).collect(),
        }
    };
    let mut downwards = Vec::new();
    let mut at_most = vec![vec![false; count]; count];
    for component in graph::components(count, above) {
        if let [first, second, ..] = component[..] {
            let first = name(first);
            let second = name(second);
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

/// The numbers by which the members of a family are compared, one by one.
fn measures(rule: &[Option<usize>], parameters: &[u32]) -> SmallVec<[u32; 2]> {
    let less = rule.iter().map(|less| less.map_or(0, |later| parameters[later]));
    parameters.iter().zip(less).map(|(parameter, less)| parameter.saturating_sub(less)).collect()
}
