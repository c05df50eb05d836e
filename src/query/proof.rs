//! A shortest proof of each row: one with as few levels of rules as any has.
//!
//! Once all rows are known, the query is derived again into copies of its tables, with every rule in one stratum. That
//! is sound because `not` and aggregates go on reading the finished tables. A row then comes in the round that is the
//! height of its shortest proof, and the rule that first gives it is that proof's last step.

use super::evaluate::{Age, Database, Flow, Planner, Table};
use super::notation::Notation;
use super::rules::*;
use super::{Mistake, past_limit};
use crate::analysis::relation::Value;
use crate::base::source::Location;

/// The steps of all the proofs of one answer together, and how deep one may be.
const MOST_STEPS: usize = 1_000_000;
const DEEPEST: usize = 10_000;

pub struct Proof {
    /// What is proved, as a query would have it.
    pub claim: String,
    pub ground: Ground,
    /// One for each goal of the rule, in order.
    pub premises: Vec<Proof>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ground {
    /// It follows by the rule, or the question, that is written here.
    Rule(Location),
    /// It is a row of one of retyck's relations, about this place if it has one.
    Fact(Option<Location>),
    /// There is no such row.
    Absence,
    /// It is a comparison or a test of text.
    Test,
    /// The premises of `min` and `max` show where the value is from. `count` and `sum` have none.
    Aggregate,
}

pub struct Prover<'a> {
    query: &'a Query,
    database: &'a mut Database,
    /// One for each row of each copy.
    derivations: Vec<Vec<Derivation<'a>>>,
    steps: usize,
}

/// The rule that first gave a row, and the values of that rule's variables.
#[derive(Clone)]
struct Derivation<'a> {
    rule: &'a Rule,
    bindings: Box<[Value]>,
}

impl<'a> Prover<'a> {
    pub fn new(query: &'a Query, database: &'a mut Database) -> Result<Prover<'a>, Mistake> {
        let count = query.relations.len();
        let is_derived = |relation: RelationId| matches!(query.relations[relation], Relation::Derived { .. });
        let mut stratum: Vec<RelationId> = query.strata.concat();
        stratum.retain(|&relation| is_derived(relation));
        stratum.sort_unstable();
        let needed = query.rules.iter().filter(|rule| stratum.binary_search(&rule.head.relation).is_ok());
        let needed: Vec<&Rule> = needed.collect();
        let copied = |rule: &&Rule| {
            let mut copy = Rule::clone(rule);
            copy.head.relation += count;
            for goal in &mut copy.body {
                if let GoalKind::Holds(atom) = &mut goal.kind
                    && is_derived(atom.relation)
                {
                    atom.relation += count;
                }
            }
            copy
        };
        let copies: Vec<Rule> = needed.iter().map(copied).collect();
        stratum.iter_mut().for_each(|relation| *relation += count);

        database.tables.extend(query.relations.iter().map(|relation| Table::new(relation.arity())));
        database.budget.renew();
        let mut derivations = vec![Vec::new(); count];
        database.derive(&stratum, &copies.iter().collect::<Vec<_>>(), |index, bindings| {
            let rule = needed[index];
            derivations[rule.head.relation].push(Derivation { rule, bindings: bindings.into() });
        })?;
        Ok(Prover { query, database, derivations, steps: 0 })
    }

    /// The proof of a row of the answer. If the question is one goal, it is the proof of that.
    pub fn prove(&mut self, row: &[Value]) -> Result<Proof, Mistake> {
        let mut proof = self.derived(self.query.question().head.relation, row, 0)?;
        Ok(if proof.premises.len() == 1 { proof.premises.remove(0) } else { proof })
    }

    fn derived(&mut self, relation: RelationId, row: &[Value], depth: usize) -> Result<Proof, Mistake> {
        let copy = &self.database.tables[self.query.relations.len() + relation];
        let row = copy.find(row.iter().copied()).expect("a copy has all the rows of its table");
        let Derivation { rule, bindings } = self.derivations[relation][row as usize].clone();
        let mut bound = Bound::none_of(rule);
        rule.body.iter().for_each(|goal| bound.pass(goal));
        let notation = self.notation(rule, &bindings, &bound);
        let is_question = std::ptr::eq(rule, self.query.question());
        let claim = if is_question { notation.goals(&rule.body) } else { notation.atom(&rule.head) };
        let premises = self.premises(rule, &rule.body, &bindings, &bound, depth + 1)?;
        Ok(Proof { claim, ground: Ground::Rule(rule.place.clone()), premises })
    }

    fn premises(
        &mut self,
        rule: &'a Rule,
        goals: &'a [Goal],
        bindings: &[Value],
        bound: &Bound<'a>,
        depth: usize,
    ) -> Result<Vec<Proof>, Mistake> {
        self.steps += goals.len();
        if self.steps > MOST_STEPS || depth > DEEPEST {
            let message = match depth > DEEPEST {
                true => format!("a proof is more than {DEEPEST} rules deep"),
                false => format!("the proofs have more than {MOST_STEPS} steps in all"),
            };
            let mistake = past_limit(&self.query.question().place, message);
            return Err(mistake
                .with_note("ask about fewer rows, by putting values in place of variables")
                .into());
        }
        goals.iter().map(|goal| self.premise(rule, goal, bindings, bound, depth)).collect()
    }

    fn premise(
        &mut self,
        rule: &'a Rule,
        goal: &'a Goal,
        bindings: &[Value],
        bound: &Bound<'a>,
        depth: usize,
    ) -> Result<Proof, Mistake> {
        let mut premises = Vec::new();
        let ground = match &goal.kind {
            GoalKind::Holds(Atom { relation, terms }) => {
                let row: Vec<Value> = terms.iter().map(|term| term.value(bindings)).collect();
                match self.query.relations[*relation] {
                    Relation::Derived { .. } => return self.derived(*relation, &row, depth),
                    Relation::Selected(_) => Ground::Fact(self.database.place_of(*relation, &row)),
                }
            }
            GoalKind::Not(_) => Ground::Absence,
            GoalKind::Compare(..) | GoalKind::Match(_) => Ground::Test,
            GoalKind::Aggregate(aggregate) => {
                if matches!(aggregate.function, Function::Min | Function::Max) {
                    premises = self.witness(rule, aggregate, bindings, bound, depth)?;
                }
                Ground::Aggregate
            }
        };
        Ok(Proof { claim: self.notation(rule, bindings, bound).goal(goal), ground, premises })
    }

    /// The goals of `aggregate`, as they hold for its least or greatest value.
    fn witness(
        &mut self,
        rule: &'a Rule,
        aggregate: &'a Aggregate,
        bindings: &[Value],
        bound: &Bound<'a>,
        depth: usize,
    ) -> Result<Vec<Proof>, Mistake> {
        let mut planner = Planner::new(rule, &mut self.database.tables);
        planner.bound = bound.clone();
        let steps = planner.steps(&aggregate.body, |_| Age::Any);
        let bound = planner.bound;
        let mut bindings = bindings.to_vec();
        let search = self.database.solve(&steps, &mut bindings, &mut |_, bindings| {
            Ok(if aggregate.terms[0].value(bindings) == bindings[aggregate.result] {
                Flow::Enough
            } else {
                Flow::More
            })
        });
        search.map_err(|stop| self.database.budget.mistake(stop, &rule.place))?;
        self.premises(rule, &aggregate.body, &bindings, &bound, depth + 1)
    }

    fn notation<'n>(&'n self, rule: &'n Rule, bindings: &'n [Value], bound: &'n Bound<'n>) -> Notation<'n> {
        Notation { query: self.query, values: &self.database.values, rule, bindings, bound }
    }
}
