//! Finds the values of a rule's variables for which its goals hold, by nested loops over the steps of a plan.

use super::plan::{Access, Age, Gathering, Lookup, Step};
use super::table::{NO_ROW, RowId, Table};
use super::{Database, Stop};
use crate::analysis::relation::Value;
use crate::query::rules::{Aggregate, Function};

/// Whether to look for further solutions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flow {
    More,
    Enough,
}

/// What is done with each solution, which is given as the values of all variables.
pub type Found<'a> = dyn FnMut(&mut Database, &[Value]) -> Result<Flow, Stop> + 'a;

impl Database {
    /// Calls `found` for each way in which `steps` hold. `bindings` has the values of the variables bound so far.
    pub fn solve(
        &mut self,
        steps: &[Step<'_>],
        bindings: &mut [Value],
        found: &mut Found<'_>,
    ) -> Result<Flow, Stop> {
        let Some((step, rest)) = steps.split_first() else { return found(self, bindings) };
        self.budget.work(1)?;
        let holds = match step {
            Step::Each(lookup) => return self.each(lookup, rest, bindings, found),
            Step::None(lookup) => {
                self.each(lookup, &[], bindings, &mut |_, _| Ok(Flow::Enough))? == Flow::More
            }
            Step::Assign(variable, expression) => {
                let Some(value) = self.value(expression, bindings)? else { return Ok(Flow::More) };
                bindings[*variable] = value;
                true
            }
            Step::Compare(left, comparison, right) => self.compares(left, *comparison, right, bindings)?,
            Step::Match(test) => self.matches(test, bindings)?,
            Step::Aggregate(gathering) => {
                let Some(value) = self.gathered(gathering, bindings)? else { return Ok(Flow::More) };
                let result = &mut bindings[gathering.aggregate.result];
                if !gathering.is_check {
                    *result = value;
                }
                *result == value
            }
        };
        if holds { self.solve(rest, bindings, found) } else { Ok(Flow::More) }
    }

    /// Whether `steps` hold at all. If so, `bindings` is left as the first solution.
    pub fn solve_once(&mut self, steps: &[Step<'_>], bindings: &mut [Value]) -> Result<bool, Stop> {
        Ok(self.solve(steps, bindings, &mut |_, _| Ok(Flow::Enough))? == Flow::Enough)
    }

    /// Goes on to `rest` with each row that fits. Rows are walked by number, since `found` may add to their table.
    fn each(
        &mut self,
        lookup: &Lookup,
        rest: &[Step<'_>],
        bindings: &mut [Value],
        found: &mut Found<'_>,
    ) -> Result<Flow, Stop> {
        let (mut row, end) = start(lookup, &self.tables[lookup.relation], bindings);
        while row < end {
            self.budget.work(1)?;
            let table = &self.tables[lookup.relation];
            let values = table.row(row);
            row = match lookup.access {
                Access::Scan => row + 1,
                Access::Index(index) => table.next(index, row),
                Access::Exact => NO_ROW,
            };
            for &(column, variable) in &lookup.binds {
                bindings[variable] = values[column];
            }
            if lookup.checks.iter().all(|&(column, term)| values[column] == term.value(bindings)) {
                let flow = self.solve(rest, bindings, found)?;
                if flow == Flow::Enough || lookup.is_once {
                    return Ok(flow);
                }
            }
        }
        Ok(Flow::More)
    }

    /// `None` for the least or the greatest of nothing.
    fn gathered(&mut self, gathering: &Gathering<'_>, bindings: &mut [Value]) -> Result<Option<Value>, Stop> {
        let Aggregate { function, terms, shared, .. } = gathering.aggregate;
        let key: Vec<Value> = shared.iter().map(|&variable| bindings[variable]).collect();
        if let Some(&known) = gathering.known.borrow().get(&key) {
            return Ok(known);
        }
        let mut tuples = Table::new(terms.len());
        let mut tuple = Vec::new();
        self.solve(&gathering.steps, bindings, &mut |database, bindings| {
            tuple.clear();
            tuple.extend(terms.iter().map(|term| term.value(bindings)));
            tuples.insert(&tuple);
            database.budget.allows(tuples.len() as usize).map(|()| Flow::More)
        })?;
        let firsts = tuples.rows().map(|tuple| tuple[0]);
        let order = |&left: &Value, &right: &Value| self.values.compare(left, right);
        let result = match function {
            Function::Count => Value::number(tuples.len().into()),
            Function::Sum => {
                let sum: i128 = firsts.filter_map(Value::as_number).map(i128::from).sum();
                Some(sum.try_into().ok().and_then(Value::number).ok_or(Stop::Overflow)?)
            }
            Function::Min => firsts.min_by(order),
            Function::Max => firsts.max_by(order),
        };
        self.budget.keep(1)?;
        gathering.known.borrow_mut().insert(key, result);
        Ok(result)
    }
}

/// The first row to try, and the first that is too young.
fn start(lookup: &Lookup, table: &Table, bindings: &[Value]) -> (RowId, RowId) {
    let key = lookup.key.iter().map(|term| term.value(bindings));
    let first = match lookup.access {
        Access::Scan if lookup.age == Age::New => table.new.start,
        Access::Scan => 0,
        Access::Index(index) => table.first(index, key),
        Access::Exact => table.find(key).unwrap_or(NO_ROW),
    };
    (first, if lookup.age == Age::Old { table.new.start } else { table.new.end })
}
