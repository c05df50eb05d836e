//! Why a fact does not hold: for each rule that could give it, the first goal that fails.

use super::Mistake;
use super::evaluate::{Age, Database, Planner, Stop};
use super::notation::Notation;
use super::rules::*;
use crate::analysis::relation::Value;
use crate::base::source::Location;

pub struct Refutation {
    pub fact: String,
    /// Whether it is about one of retyck's relations, which no rule of the query adds to.
    pub is_given: bool,
    /// One for each rule whose head fits.
    pub attempts: Vec<Attempt>,
}

pub struct Attempt {
    pub rule: Location,
    /// The goals that can all hold, with one choice of values for which they do.
    pub held: Vec<String>,
    /// The next goal, with the same values. It fails with every other such choice too.
    pub failed: String,
}

/// The question of `query` is one goal, with constants and wildcards in it, and has no rows.
pub fn refute(query: &Query, database: &mut Database) -> Result<Refutation, Mistake> {
    let question = query.question();
    let bound = Bound::none_of(question);
    let notation = Notation { query, values: &database.values, rule: question, bindings: &[], bound: &bound };
    let mut refutation =
        Refutation { fact: notation.goals(&question.body), is_given: true, attempts: Vec::new() };
    if let GoalKind::Holds(fact) = &question.body[0].kind {
        for rule in query.rules.iter().filter(|rule| rule.head.relation == fact.relation) {
            refutation.is_given = false;
            let attempt = attempt(query, database, rule, fact);
            refutation.attempts.extend(attempt.map_err(|stop| database.budget.mistake(stop, &rule.place))?);
        }
    }
    Ok(refutation)
}

/// Goals are taken as they are written, except that one waits until it has the values that it needs.
fn attempt(
    query: &Query,
    database: &mut Database,
    rule: &Rule,
    fact: &Atom,
) -> Result<Option<Attempt>, Stop> {
    let Some((given, mut bound)) = fit(rule, fact) else { return Ok(None) };
    let mut waiting: Vec<&Goal> = rule.body.iter().collect();
    let mut held = Vec::new();
    let mut steps = Vec::new();
    let mut solution = given.clone();
    while let Some(index) = waiting.iter().position(|goal| bound.allows(goal)) {
        let goal = waiting.remove(index);
        let mut planner = Planner::new(rule, &mut database.tables);
        planner.bound = bound.clone();
        steps.push(planner.step(goal, Age::Any));
        let mut further = given.clone();
        if !database.solve_once(&steps, &mut further)? {
            let notation =
                Notation { query, values: &database.values, rule, bindings: &solution, bound: &bound };
            let held = held.into_iter().map(|goal| notation.goal(goal)).collect();
            return Ok(Some(Attempt { rule: rule.place.clone(), held, failed: notation.goal(goal) }));
        }
        held.push(goal);
        bound.pass(goal);
        solution = further;
    }
    unreachable!("if all goals held, the fact would")
}

/// The values that `fact` gives to the variables in the head of `rule`, unless it cannot be that head.
fn fit<'a>(rule: &'a Rule, fact: &Atom) -> Option<(Vec<Value>, Bound<'a>)> {
    let mut bindings = vec![Value::EMPTY; rule.variables.len()];
    let mut bound = Bound::none_of(rule);
    for (&own, &wanted) in rule.head.terms.iter().zip(&fact.terms) {
        match (own, wanted) {
            (_, Term::Variable(_)) => {}
            (Term::Variable(variable), Term::Constant(value)) if !bound.has(variable) => {
                bindings[variable] = value;
                bound.add(variable);
            }
            (_, Term::Constant(value)) if own.value(&bindings) == value => {}
            _ => return None,
        }
    }
    Some((bindings, bound))
}
