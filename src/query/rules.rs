//! A query that has been checked. Names are indexes, and every argument is a variable or a constant.

use regex_lite::Regex;

pub use super::syntax::{Comparison, Function, Operator, TextTest};
use crate::analysis::relation::{Schema, Value, Values};
use crate::base::source::Location;

/// An index into [`Query::relations`].
pub type RelationId = usize;

/// An index into [`Rule::variables`].
pub type VariableId = usize;

pub struct Query {
    pub(super) relations: Vec<Relation>,
    /// The question is the last. Its head has the variables that are asked for.
    pub(super) rules: Vec<Rule>,
    /// The relations that the question needs, in groups that depend on each other, each after those that it reads.
    pub(super) strata: Vec<Vec<RelationId>>,
    /// Those of the constants.
    pub(super) values: Values,
    /// Each use of a parameter as the value of a column: its name and value, and the rows that have it.
    pub(super) sought: Vec<(String, Value, RelationId)>,
}

pub enum Relation {
    /// One that the query's own rules define.
    Derived {
        name: String,
        arity: usize,
    },
    Selected(Selection),
}

/// Some columns of some rows of one of retyck's relations. `depends(definition: A, on: "price")` is a relation of one
/// column, which holds what depends on `price`.
#[derive(Clone)]
pub struct Selection {
    pub schema: &'static Schema,
    pub needs_journal: bool,
    /// The columns that are named, each with the value that it must have, or else as one of the selection's own.
    pub columns: Vec<(usize, Option<Value>)>,
}

#[derive(Clone)]
pub struct Rule {
    pub head: Atom,
    pub body: Vec<Goal>,
    /// Each as it is first written: a name, a `_`, or an expression that was given a variable to stand for it.
    pub variables: Vec<Variable>,
    pub place: Location,
}

#[derive(Clone)]
pub struct Variable {
    pub place: Location,
    pub origin: Origin,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Named,
    Wildcard,
    Expression,
}

#[derive(Clone)]
pub struct Goal {
    pub kind: GoalKind,
    pub place: Location,
}

#[derive(Clone)]
pub enum GoalKind {
    Holds(Atom),
    Not(Atom),
    Compare(Expression, Comparison, Expression),
    Match(Match),
    Aggregate(Aggregate),
}

#[derive(Clone)]
pub struct Atom {
    pub relation: RelationId,
    pub terms: Vec<Term>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Term {
    Variable(VariableId),
    Constant(Value),
}

#[derive(Clone)]
pub enum Expression {
    Term(Term),
    Operation(Box<Expression>, Operator, Box<Expression>),
}

#[derive(Clone)]
pub struct Match {
    pub is_negated: bool,
    pub test: TextTest,
    pub text: Term,
    pub pattern: Term,
    /// The pattern, if the test is `matches`.
    pub regex: Option<Regex>,
}

/// `result = function { terms : body }`
#[derive(Clone)]
pub struct Aggregate {
    pub result: VariableId,
    pub function: Function,
    pub terms: Vec<Term>,
    pub body: Vec<Goal>,
    /// Its variables that also occur outside every aggregate. They get their values there; the others are its own.
    pub shared: Vec<VariableId>,
}

impl Query {
    pub(super) fn question(&self) -> &Rule {
        self.rules.last().expect("a checked query has a question")
    }

    /// The names of the variables that are asked for.
    pub fn columns(&self) -> Vec<String> {
        let question = self.question();
        let name = |variable: VariableId| question.variables[variable].place.text().to_owned();
        variables_in(&question.head.terms).map(name).collect()
    }

    /// The selections that the question needs.
    pub(super) fn selections(&self) -> impl Iterator<Item = (RelationId, &Selection)> {
        self.strata.iter().flatten().filter_map(|&id| match &self.relations[id] {
            Relation::Selected(selection) => Some((id, selection)),
            Relation::Derived { .. } => None,
        })
    }

    /// Whether the program must be checked with a record of how checking went, which takes longer.
    pub fn needs_journal(&self) -> bool {
        self.selections().any(|(_, selection)| selection.needs_journal)
    }
}

impl Relation {
    pub fn name(&self) -> &str {
        match self {
            Relation::Derived { name, .. } => name,
            Relation::Selected(selection) => selection.schema.name,
        }
    }

    pub fn arity(&self) -> usize {
        match self {
            Relation::Derived { arity, .. } => *arity,
            Relation::Selected(selection) => selection.own_columns().count(),
        }
    }
}

impl Selection {
    /// For each of its own columns, which of the schema's that is.
    pub fn own_columns(&self) -> impl Iterator<Item = usize> {
        self.columns.iter().filter(|(_, fixed)| fixed.is_none()).map(|&(column, _)| column)
    }
}

impl Term {
    pub fn variable(self) -> Option<VariableId> {
        match self {
            Term::Variable(variable) => Some(variable),
            Term::Constant(_) => None,
        }
    }

    /// `bindings` has the value of each variable.
    #[inline]
    pub fn value(self, bindings: &[Value]) -> Value {
        match self {
            Term::Variable(variable) => bindings[variable],
            Term::Constant(value) => value,
        }
    }
}

pub fn variables_in(terms: &[Term]) -> impl Iterator<Item = VariableId> {
    terms.iter().filter_map(|term| term.variable())
}

impl Expression {
    fn variables(&self) -> Vec<VariableId> {
        match self {
            Expression::Term(term) => Vec::from_iter(term.variable()),
            Expression::Operation(left, _, right) => [left.variables(), right.variables()].concat(),
        }
    }
}

impl Aggregate {
    /// Each occurrence of a variable between its braces.
    pub fn variables(&self) -> impl Iterator<Item = VariableId> {
        variables_in(&self.terms).chain(self.body.iter().flat_map(Goal::variables))
    }
}

impl Goal {
    /// Each occurrence of a variable that the goals around it can see.
    pub fn variables(&self) -> Vec<VariableId> {
        match &self.kind {
            GoalKind::Holds(atom) | GoalKind::Not(atom) => variables_in(&atom.terms).collect(),
            GoalKind::Compare(left, _, right) => [left.variables(), right.variables()].concat(),
            GoalKind::Match(Match { text, pattern, .. }) => variables_in(&[*text, *pattern]).collect(),
            GoalKind::Aggregate(aggregate) => [&aggregate.shared[..], &[aggregate.result]].concat(),
        }
    }
}

/// Which variables of a rule have values, at some point in the order in which its goals are tried.
#[derive(Clone)]
pub struct Bound<'a> {
    variables: &'a [Variable],
    is_bound: Vec<bool>,
}

impl<'a> Bound<'a> {
    pub fn none_of(rule: &'a Rule) -> Bound<'a> {
        Bound { variables: &rule.variables, is_bound: vec![false; rule.variables.len()] }
    }

    pub fn has(&self, variable: VariableId) -> bool {
        self.is_bound[variable]
    }

    pub fn add(&mut self, variable: VariableId) {
        self.is_bound[variable] = true;
    }

    /// Notes that `goal` has been tried, and held.
    pub fn pass(&mut self, goal: &Goal) {
        if !matches!(goal.kind, GoalKind::Not(_)) {
            goal.variables().into_iter().for_each(|variable| self.add(variable));
        }
    }

    /// The variables that must get values before `goal` can be tried.
    pub fn awaited_by(&self, goal: &Goal) -> Vec<VariableId> {
        let mut needed = match &goal.kind {
            GoalKind::Holds(_) => Vec::new(),
            GoalKind::Compare(..) if self.assignment(goal).is_some() => Vec::new(),
            GoalKind::Aggregate(aggregate) => aggregate.shared.clone(),
            GoalKind::Not(_) | GoalKind::Compare(..) | GoalKind::Match(_) => goal.variables(),
        };
        needed.retain(|&variable| !self.has(variable) && self.variables[variable].origin != Origin::Wildcard);
        needed
    }

    pub fn allows(&self, goal: &Goal) -> bool {
        self.awaited_by(goal).is_empty()
    }

    /// If `goal` is an equation that can give a variable its value, that variable and the other side.
    pub fn assignment<'g>(&self, goal: &'g Goal) -> Option<(VariableId, &'g Expression)> {
        let GoalKind::Compare(left, Comparison::Equal, right) = &goal.kind else { return None };
        [(left, right), (right, left)].into_iter().find_map(|(one, other)| match *one {
            Expression::Term(Term::Variable(variable)) if !self.has(variable) => {
                other.variables().into_iter().all(|used| self.has(used)).then_some((variable, other))
            }
            _ => None,
        })
    }
}
