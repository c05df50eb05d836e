//! Derives the rows of a query, bottom up and stratum by stratum.
//!
//! Evaluation is semi-naive. A stratum goes in rounds, and a rule is tried only with at least one row that the round
//! before brought, so no combination of rows is tried twice.

mod budget;
mod join;
mod load;
mod operations;
mod plan;
mod table;

pub use budget::{DEFAULT_LIMIT, Stop};
pub use join::Flow;
pub use load::Facts;
pub use plan::{Age, Planner};
pub use table::{RowId, Table};

use super::Mistake;
use super::rules::{GoalKind, Query, RelationId, Rule};
use crate::analysis::relation::{Value, Values};
use budget::Budget;
use plan::Step;

pub struct Database {
    /// One for each relation of the query.
    pub tables: Vec<Table>,
    /// For the tables of retyck's relations, the place of each row, if those were asked for.
    places: Vec<Vec<Value>>,
    pub values: Values,
    pub budget: Budget,
}

/// One way in which a rule is tried.
struct Plan<'a> {
    rule: &'a Rule,
    /// Which of the stratum's rules that is.
    index: usize,
    steps: Vec<Step<'a>>,
    /// The relation whose new rows it starts from. Without one, it is tried once, before the first round.
    trigger: Option<RelationId>,
}

impl Database {
    /// With every row of the relations that the question needs.
    pub fn new(query: &Query, facts: Facts<'_>, limit: u32, with_places: bool) -> Result<Database, Mistake> {
        let mut database = Database {
            tables: query.relations.iter().map(|relation| Table::new(relation.arity())).collect(),
            places: vec![Vec::new(); query.relations.len()],
            values: query.values.clone(),
            budget: Budget::new(limit),
        };
        database.load(query, facts, with_places);
        let mut rules_of = vec![Vec::new(); query.relations.len()];
        for rule in &query.rules {
            rules_of[rule.head.relation].push(rule);
        }
        for stratum in &query.strata {
            let rules: Vec<&Rule> =
                stratum.iter().flat_map(|&relation| &rules_of[relation]).copied().collect();
            database.derive(stratum, &rules, |_, _| {})?;
        }
        Ok(database)
    }

    /// Applies `rules`, whose heads are in the sorted `stratum`, until they give nothing new. For each new row, `on_new` is
    /// told the index of its rule and the values of that rule's variables.
    pub fn derive(
        &mut self,
        stratum: &[RelationId],
        rules: &[&Rule],
        mut on_new: impl FnMut(usize, &[Value]),
    ) -> Result<(), Mistake> {
        let plans =
            rules.iter().enumerate().flat_map(|(index, rule)| plans(rule, index, stratum, &mut self.tables));
        let (first, recursive): (Vec<Plan>, Vec<Plan>) = plans.partition(|plan| plan.trigger.is_none());
        let mut due = &first;
        loop {
            for plan in due {
                self.apply(plan, &mut on_new).map_err(|stop| self.budget.mistake(stop, &plan.rule.place))?;
            }
            let grown = stratum.iter().filter(|&&relation| self.tables[relation].advance()).count();
            if grown == 0 {
                return Ok(());
            }
            due = &recursive;
        }
    }

    fn apply(&mut self, plan: &Plan<'_>, on_new: &mut impl FnMut(usize, &[Value])) -> Result<(), Stop> {
        let Plan { rule, index, ref steps, trigger } = *plan;
        self.budget.work(1)?;
        if trigger.is_some_and(|relation| self.tables[relation].new.is_empty()) {
            return Ok(());
        }
        let mut row = vec![Value::EMPTY; rule.head.terms.len()];
        self.solve(steps, &mut vec![Value::EMPTY; rule.variables.len()], &mut |database, bindings| {
            for (value, term) in row.iter_mut().zip(&rule.head.terms) {
                *value = term.value(bindings);
            }
            if database.tables[rule.head.relation].insert(&row) {
                database.budget.keep(1)?;
                on_new(index, bindings);
            }
            Ok(Flow::More)
        })?;
        Ok(())
    }
}

/// A rule gets a plan for each goal that is about its own stratum. In it that goal sees the new rows, such goals
/// before it see the old ones, and those after it see both.
fn plans<'a>(rule: &'a Rule, index: usize, stratum: &[RelationId], tables: &mut [Table]) -> Vec<Plan<'a>> {
    let recurs = |goal: usize| match &rule.body[goal].kind {
        GoalKind::Holds(atom) if stratum.binary_search(&atom.relation).is_ok() => Some(atom.relation),
        _ => None,
    };
    let mut plans = Vec::new();
    for new in (0..rule.body.len()).filter(|&goal| recurs(goal).is_some()) {
        let age = |goal| match goal {
            _ if goal == new => Age::New,
            _ if goal < new && recurs(goal).is_some() => Age::Old,
            _ => Age::Any,
        };
        let steps = Planner::new(rule, tables).steps(&rule.body, age);
        plans.push(Plan { rule, index, steps, trigger: recurs(new) });
    }
    if plans.is_empty() {
        let steps = Planner::new(rule, tables).steps(&rule.body, |_| Age::Any);
        plans.push(Plan { rule, index, steps, trigger: None });
    }
    plans
}
