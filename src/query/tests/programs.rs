//! Random stratified programs, in a form of their own that shares nothing with the evaluator, and what their goals mean.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Display};

use fastrand::Rng;

use super::{checked, literals};
use crate::analysis::relation::{Rows, row};
use crate::query::{Answer, DEFAULT_LIMIT, Demand, answer};

/// The first relations are retyck's, with these columns. The first holds texts and the second numbers.
pub const GIVEN: [(&str, [&str; 2]); 2] = [("depends", ["definition", "on"]), ("because", ["id", "cause"])];

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Datum {
    Number(i64),
    Text(String),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    Variable(usize),
    Constant(Datum),
    Any,
}

#[derive(Clone)]
pub struct Atom {
    pub relation: usize,
    pub terms: Vec<Term>,
}

#[derive(Clone)]
pub enum Goal {
    Holds(Atom),
    Not(Atom),
    Compare(Term, &'static str, Term),
    Compute(usize, Term, &'static str, Term),
    Aggregate(usize, &'static str, Vec<Term>, Vec<Goal>),
}

pub struct Rule {
    pub head: Atom,
    /// In an order in which they can be tried.
    pub body: Vec<Goal>,
    /// The order in which they are written.
    pub order: Vec<usize>,
}

pub struct Program {
    pub arities: Vec<usize>,
    pub given: Model,
    /// One to a line.
    pub rules: Vec<Rule>,
}

/// The rows of each relation.
pub type Model = Vec<BTreeSet<Vec<Datum>>>;
pub type Bindings = BTreeMap<usize, Datum>;

impl Program {
    pub fn random(seed: u64) -> Program {
        let mut random = Rng::with_seed(seed);
        let mut maker =
            Maker { arities: vec![2, 2], levels: vec![0, 0], random: random.fork(), variables: 0 };
        let mut level = 1;
        for _ in 0..random.usize(3..7) {
            maker.arities.push(random.choice([0, 1, 1, 2, 2, 2, 3]).unwrap());
            maker.levels.push(level);
            level += usize::from(random.bool());
        }
        let mut pairs = |relation| {
            (0..random.usize(2..9)).map(|_| vec![maker.datum(relation), maker.datum(relation)]).collect()
        };
        let given = vec![pairs(0), pairs(1)];
        let mut rules = Vec::new();
        for relation in GIVEN.len()..maker.arities.len() {
            for goals in [0, 1, 2, 2, 3, 4].into_iter().filter(|&goals| goals == 1 || random.bool()) {
                rules.push(maker.rule(relation, goals));
            }
        }
        Program { arities: maker.arities, given, rules }
    }

    pub fn derived(&self) -> std::ops::Range<usize> {
        GIVEN.len()..self.arities.len()
    }

    pub fn text(&self) -> String {
        let rule = |Rule { head, body, order }: &Rule| match &order[..] {
            [] => format!("{head}.\n"),
            _ => format!("{head} :- {}.\n", listed(order.iter().map(|&index| &body[index]))),
        };
        self.rules.iter().map(rule).collect()
    }

    pub fn fill(&self, rows: &mut Rows<'_>) {
        let plain = |datum: &Datum| datum.to_string().replace('"', "");
        for values in &self.given[GIVEN.iter().position(|(name, _)| *name == rows.relation()).unwrap()] {
            row!(rows, [plain(&values[0]), plain(&values[1])]);
        }
    }

    /// What the evaluator says of all rows of `relation`.
    pub fn ask(&self, relation: usize, demand: Demand) -> Answer {
        let all = Atom { relation, terms: (0..self.arities[relation]).map(Term::Variable).collect() };
        let text = format!("{}?- {all}.", self.text());
        let query = checked(&text).unwrap_or_else(|mistake| panic!("{mistake:?}\n{text}"));
        answer(&query, &|rows| self.fill(rows), demand, DEFAULT_LIMIT).unwrap()
    }

    /// Every row, as the evaluator has it.
    pub fn model(&self) -> Model {
        let row = |row: Vec<String>| row.iter().map(|text| Datum::read(text)).collect();
        let derived = self
            .derived()
            .map(|relation| literals(&self.ask(relation, Demand::Rows)).into_iter().map(row).collect());
        self.given.iter().cloned().chain(derived).collect()
    }
}

struct Maker {
    random: Rng,
    arities: Vec<usize>,
    /// A rule may use relations of its own level, and negate or aggregate those of lower ones.
    levels: Vec<usize>,
    /// How many the rule at hand has.
    variables: usize,
}

impl Maker {
    /// One that `relation` can hold.
    fn datum(&mut self, relation: usize) -> Datum {
        match relation == 0 || (relation > 1 && self.random.u8(..4) == 0) {
            true => Datum::Text(self.random.choice(["a", "b", "c", "ab"]).unwrap().to_owned()),
            false => Datum::Number(self.random.i64(-1..4)),
        }
    }

    fn fresh(&mut self, bound: &mut Vec<usize>) -> usize {
        self.variables += 1;
        bound.push(self.variables);
        self.variables
    }

    /// A term that has a value.
    fn known(&mut self, relation: usize, bound: &[usize]) -> Term {
        match self.random.choice(bound).filter(|_| self.random.u8(..8) > 0) {
            Some(&variable) => Term::Variable(variable),
            None => Term::Constant(self.datum(relation)),
        }
    }

    fn rule(&mut self, relation: usize, goals: usize) -> Rule {
        self.variables = 0;
        let mut bound = Vec::new();
        let body = self.goals(goals, self.levels[relation], true, &mut bound);
        let terms = (0..self.arities[relation]).map(|_| self.known(relation, &bound)).collect();
        let mut order: Vec<usize> = (0..body.len()).collect();
        self.random.shuffle(&mut order);
        Rule { head: Atom { relation, terms }, body, order }
    }

    fn goals(&mut self, count: usize, level: usize, is_outer: bool, bound: &mut Vec<usize>) -> Vec<Goal> {
        let mut goals = Vec::new();
        for index in 0..count {
            match if index == 0 { 0 } else { self.random.u8(..10) } {
                0..5 => goals.push(Goal::Holds(self.atom(level + usize::from(is_outer), true, bound))),
                5 | 6 => goals.push(Goal::Not(self.atom(level, false, bound))),
                7 => {
                    let comparison = self.random.choice(["=", "!=", "<", "<=", ">", ">="]).unwrap();
                    goals.push(Goal::Compare(self.known(2, bound), comparison, self.known(2, bound)));
                }
                8 if is_outer => goals.push(self.aggregate(level, bound)),
                _ => {
                    let [left, right] = [(); 2].map(|()| self.known(1, bound));
                    let result = self.fresh(bound);
                    goals.push(Goal::Compute(
                        result,
                        left,
                        self.random.choice(["+", "-", "*", "/"]).unwrap(),
                        right,
                    ));
                    // Or a recursive rule could count for ever.
                    for (comparison, bound) in [("<", 7), (">", -4)] {
                        goals.push(Goal::Compare(
                            Term::Variable(result),
                            comparison,
                            Term::Constant(Datum::Number(bound)),
                        ));
                    }
                }
            }
        }
        goals
    }

    /// One of a relation below `level`.
    fn atom(&mut self, level: usize, can_bind: bool, bound: &mut Vec<usize>) -> Atom {
        let below = self.levels.partition_point(|&own| own < level);
        let relation = self.random.usize(..below);
        let arity = self.arities[relation];
        let term = |_| match self.random.u8(..10) {
            0 => Term::Any,
            1..7 if can_bind => Term::Variable(self.fresh(bound)),
            _ => self.known(relation, bound),
        };
        Atom { relation, terms: (0..arity).map(term).collect() }
    }

    fn aggregate(&mut self, level: usize, bound: &mut Vec<usize>) -> Goal {
        let mut inner = bound.clone();
        let count = self.random.usize(1..3);
        let body = self.goals(count, level, false, &mut inner);
        let terms = (0..self.random.usize(1..3)).map(|_| self.known(1, &inner[bound.len()..])).collect();
        Goal::Aggregate(
            self.fresh(bound),
            self.random.choice(["count", "sum", "min", "max"]).unwrap(),
            terms,
            body,
        )
    }
}

impl Datum {
    pub fn read(literal: &str) -> Datum {
        literal.parse().map_or_else(|_| Datum::Text(literal.trim_matches('"').to_owned()), Datum::Number)
    }

    fn number(&self) -> Option<i64> {
        if let Datum::Number(number) = *self { Some(number) } else { None }
    }
}

impl Term {
    pub fn value(&self, bindings: &Bindings) -> Datum {
        match self {
            Term::Variable(variable) => bindings[variable].clone(),
            Term::Constant(datum) => datum.clone(),
            Term::Any => panic!("`_` has no value"),
        }
    }

    /// Whether it can have `value`, which it is given if it has none yet.
    pub fn takes(&self, value: &Datum, bindings: &mut Bindings) -> bool {
        match self {
            Term::Variable(variable) => bindings.entry(*variable).or_insert_with(|| value.clone()) == value,
            Term::Constant(datum) => datum == value,
            Term::Any => true,
        }
    }
}

/// Every extension of `bindings` for which `goals` hold, by trying all rows. Positive goals read `seen`, and negations
/// and aggregates the whole `model`.
pub fn solutions(goals: &[Goal], bindings: Bindings, seen: &Model, model: &Model) -> Vec<Bindings> {
    let fitting = |atom: &Atom, rows: &Model, bindings: &Bindings| -> Vec<Bindings> {
        let fit = |row: &Vec<Datum>| {
            let mut bindings = bindings.clone();
            atom.terms
                .iter()
                .zip(row)
                .all(|(term, value)| term.takes(value, &mut bindings))
                .then_some(bindings)
        };
        rows[atom.relation].iter().filter_map(fit).collect()
    };
    let step = |goal: &Goal, mut bindings: Bindings| {
        let holds = match goal {
            Goal::Holds(atom) => return fitting(atom, seen, &bindings),
            Goal::Not(atom) => fitting(atom, model, &bindings).is_empty(),
            Goal::Compare(left, comparison, right) => {
                compare(left.value(&bindings), comparison, right.value(&bindings))
            }
            Goal::Compute(result, left, operator, right) => {
                compute(left.value(&bindings), operator, right.value(&bindings))
                    .is_some_and(|value| Term::Variable(*result).takes(&value, &mut bindings))
            }
            Goal::Aggregate(result, function, terms, body) => {
                let tuple = |inner: &Bindings| terms.iter().map(|term| term.value(inner)).collect();
                let tuples = solutions(body, bindings.clone(), model, model).iter().map(tuple).collect();
                gather(function, tuples)
                    .is_some_and(|value| Term::Variable(*result).takes(&value, &mut bindings))
            }
        };
        Vec::from_iter(holds.then_some(bindings))
    };
    goals.iter().fold(vec![bindings], |all, goal| all.into_iter().flat_map(|one| step(goal, one)).collect())
}

fn compare(left: Datum, comparison: &str, right: Datum) -> bool {
    match comparison {
        "=" => left == right,
        "!=" => left != right,
        _ if left.number().is_some() != right.number().is_some() => false,
        "<" => left < right,
        "<=" => left <= right,
        ">" => left > right,
        _ => left >= right,
    }
}

fn compute(left: Datum, operator: &str, right: Datum) -> Option<Datum> {
    let (left, right) = left.number().zip(right.number())?;
    Some(Datum::Number(match operator {
        "+" => left + right,
        "-" => left - right,
        "*" => left * right,
        _ => left.checked_div(right)?,
    }))
}

fn gather(function: &str, tuples: BTreeSet<Vec<Datum>>) -> Option<Datum> {
    let firsts = tuples.iter().map(|tuple| &tuple[0]);
    match function {
        "count" => Some(Datum::Number(tuples.len() as i64)),
        "sum" => Some(Datum::Number(firsts.filter_map(Datum::number).sum())),
        "min" => firsts.min().cloned(),
        _ => firsts.max().cloned(),
    }
}

pub fn listed(items: impl IntoIterator<Item: Display>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

impl Display for Datum {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Datum::Number(number) => write!(formatter, "{number}"),
            Datum::Text(text) => write!(formatter, "\"{text}\""),
        }
    }
}

impl Display for Term {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Term::Variable(variable) => write!(formatter, "V{variable}"),
            Term::Constant(datum) => datum.fmt(formatter),
            Term::Any => "_".fmt(formatter),
        }
    }
}

impl Display for Atom {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, arguments) = match GIVEN.get(self.relation) {
            Some((name, columns)) => {
                let named = columns.iter().zip(&self.terms).filter(|(_, term)| **term != Term::Any);
                (name.to_string(), listed(named.map(|(column, term)| format!("{column}: {term}"))))
            }
            None => (format!("r{}", self.relation), listed(&self.terms)),
        };
        if arguments.is_empty() { name.fmt(formatter) } else { write!(formatter, "{name}({arguments})") }
    }
}

impl Display for Goal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Goal::Holds(atom) => atom.fmt(formatter),
            Goal::Not(atom) => write!(formatter, "not {atom}"),
            Goal::Compare(left, comparison, right) => write!(formatter, "{left} {comparison} {right}"),
            Goal::Compute(result, left, operator, right) => {
                write!(formatter, "V{result} = {left} {operator} {right}")
            }
            Goal::Aggregate(result, function, terms, body) => {
                write!(formatter, "V{result} = {function} {{ {} : {} }}", listed(terms), listed(body))
            }
        }
    }
}
