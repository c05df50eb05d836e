//! The order in which the goals of a rule are tried, and how each finds its rows.

use std::cell::RefCell;
use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::table::Table;
use crate::analysis::relation::Value;
use crate::query::rules::*;

/// One goal, with what is known about its variables when its turn comes.
pub enum Step<'a> {
    Each(Lookup),
    None(Lookup),
    Assign(VariableId, &'a Expression),
    Compare(&'a Expression, Comparison, &'a Expression),
    Match(&'a Match),
    Aggregate(Gathering<'a>),
}

pub struct Lookup {
    pub relation: RelationId,
    pub age: Age,
    pub access: Access,
    /// The values to look for, in the order of their columns.
    pub key: Vec<Term>,
    /// The columns that give variables their values, and then those that must equal something.
    pub binds: Vec<(usize, VariableId)>,
    pub checks: Vec<(usize, Term)>,
    /// Whether one row is as good as all, because nothing uses what it binds.
    pub is_once: bool,
}

/// Which rows of a relation, by the round in which they came.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Age {
    Any,
    /// Before the last.
    Old,
    New,
}

#[derive(Clone, Copy)]
pub enum Access {
    Scan,
    Index(usize),
    /// The key is a whole row.
    Exact,
}

pub struct Gathering<'a> {
    pub aggregate: &'a Aggregate,
    pub steps: Vec<Step<'a>>,
    /// Whether the result has a value already, and so is only compared.
    pub is_check: bool,
    /// The result for each choice of the shared variables that has come up.
    pub known: RefCell<FxHashMap<Vec<Value>, Option<Value>>>,
}

pub struct Planner<'a, 't> {
    /// It makes the indexes that its steps need.
    tables: &'t mut [Table],
    /// How often each variable is written.
    uses: Vec<usize>,
    pub bound: Bound<'a>,
}

impl<'a, 't> Planner<'a, 't> {
    pub fn new(rule: &'a Rule, tables: &'t mut [Table]) -> Self {
        let mut uses = vec![0; rule.variables.len()];
        for goal in &rule.body {
            goal.variables().into_iter().for_each(|variable| uses[variable] += 1);
            if let GoalKind::Aggregate(aggregate) = &goal.kind {
                aggregate.variables().for_each(|variable| uses[variable] += 1);
            }
        }
        variables_in(&rule.head.terms).for_each(|variable| uses[variable] += 1);
        Planner { tables, uses, bound: Bound::none_of(rule) }
    }

    /// Steps for `goals`, the most promising first. `age` says which rows the goal at each index is to see.
    pub fn steps(&mut self, goals: &'a [Goal], age: impl Fn(usize) -> Age) -> Vec<Step<'a>> {
        let mut waiting: Vec<(&Goal, Age)> =
            goals.iter().enumerate().map(|(index, goal)| (goal, age(index))).collect();
        let mut steps = Vec::new();
        while !waiting.is_empty() {
            let ready = (0..waiting.len()).filter(|&index| self.bound.allows(waiting[index].0));
            let best = ready.min_by_key(|&index| self.rank(waiting[index].0, waiting[index].1));
            let (goal, age) = waiting.remove(best.expect("the rule has been found safe"));
            steps.push(self.step(goal, age));
        }
        steps
    }

    /// The lower, the sooner. The few new rows come first, then what can only narrow the search, and a relation that
    /// shares no variable with what came before comes last. Otherwise the smaller relation wins.
    fn rank(&self, goal: &Goal, age: Age) -> impl Ord + use<> {
        let GoalKind::Holds(atom) = &goal.kind else {
            let class = if matches!(goal.kind, GoalKind::Aggregate(_)) { 2 } else { 1 };
            return (class, Reverse(0), 0);
        };
        let known = atom.terms.iter().filter(|term| self.is_known(**term)).count();
        let class = match age {
            Age::New => 0,
            _ if known == atom.terms.len() => 1,
            _ if known > 0 => 3,
            _ => 4,
        };
        (class, Reverse(known), self.tables[atom.relation].len())
    }

    /// The step for `goal`, if that comes next.
    pub fn step(&mut self, goal: &'a Goal, age: Age) -> Step<'a> {
        let step = match &goal.kind {
            GoalKind::Holds(atom) => Step::Each(self.lookup(atom, age)),
            GoalKind::Not(atom) => Step::None(self.lookup(atom, Age::Any)),
            GoalKind::Compare(left, comparison, right) => match self.bound.assignment(goal) {
                Some((variable, value)) => Step::Assign(variable, value),
                None => Step::Compare(left, *comparison, right),
            },
            GoalKind::Match(test) => Step::Match(test),
            GoalKind::Aggregate(aggregate) => {
                let outer = self.bound.clone();
                let steps = self.steps(&aggregate.body, |_| Age::Any);
                self.bound = outer;
                let is_check = self.bound.has(aggregate.result);
                Step::Aggregate(Gathering { aggregate, steps, is_check, known: RefCell::default() })
            }
        };
        self.bound.pass(goal);
        step
    }

    fn lookup(&mut self, atom: &Atom, age: Age) -> Lookup {
        let mut key = Vec::new();
        let mut binds: Vec<(usize, VariableId)> = Vec::new();
        let mut checks = Vec::new();
        for (column, &term) in atom.terms.iter().enumerate() {
            match term {
                // An index would lead through all the old rows first.
                _ if self.is_known(term) && age != Age::New => key.push((column, term)),
                Term::Variable(variable)
                    if !self.is_known(term) && binds.iter().all(|bind| bind.1 != variable) =>
                {
                    binds.push((column, variable));
                }
                _ => checks.push((column, term)),
            }
        }
        let (columns, key): (Vec<usize>, Vec<Term>) = key.into_iter().unzip();
        let table = &mut self.tables[atom.relation];
        let access = match columns.len() {
            0 => Access::Scan,
            all if all == table.arity() => Access::Exact,
            _ => Access::Index(table.index(columns)),
        };
        let is_once = binds.iter().all(|&(_, variable)| self.uses[variable] == 1);
        Lookup { relation: atom.relation, age, access, key, binds, checks, is_once }
    }

    fn is_known(&self, term: Term) -> bool {
        term.variable().is_none_or(|variable| self.bound.has(variable))
    }
}
