//! Every variable must get its values from somewhere, or a rule would have rows without end.

use crate::base::spelling;
use crate::query::rules::{Bound, Goal, GoalKind, Origin, Rule, Term, VariableId, variables_in};
use crate::query::{Mistake, mistake};

pub fn check(rule: &Rule) -> Result<(), Mistake> {
    check_goals(rule, &rule.body, &rule.head.terms, Bound::none_of(rule))
}

/// There must be an order in which all `goals` can be tried, and after them `results` must have values.
fn check_goals(rule: &Rule, goals: &[Goal], results: &[Term], mut bound: Bound<'_>) -> Result<(), Mistake> {
    let mut waiting: Vec<&Goal> = goals.iter().collect();
    while let Some(index) = waiting.iter().position(|goal| bound.allows(goal)) {
        let goal = waiting.remove(index);
        if let GoalKind::Aggregate(aggregate) = &goal.kind {
            check_goals(rule, &aggregate.body, &aggregate.terms, bound.clone())?;
        }
        bound.pass(goal);
    }
    let in_goals =
        waiting.iter().flat_map(|&goal| bound.awaited_by(goal).into_iter().map(move |one| (one, Some(goal))));
    let in_results =
        variables_in(results).filter(|&variable| !bound.has(variable)).map(|variable| (variable, None));
    // A variable that an equation would bind, if only its other side had a value, is not the cause.
    let is_consequence = |variable: VariableId| {
        let mut with_others = bound.clone();
        (0..rule.variables.len()).filter(|&other| other != variable).for_each(|other| with_others.add(other));
        waiting.iter().any(|goal| match &goal.kind {
            GoalKind::Aggregate(aggregate) => aggregate.result == variable,
            _ => with_others.assignment(goal).is_some(),
        })
    };
    let written =
        in_goals.chain(in_results).filter(|&(variable, _)| rule.variables[variable].origin == Origin::Named);
    let written: Vec<_> = written.collect();
    match written.iter().find(|&&(variable, _)| !is_consequence(variable)).or(written.first()) {
        Some(&(variable, goal)) => Err(unbound(rule, variable, goal, &bound)),
        None => Ok(()),
    }
}

/// `goal` is one that waits for `variable`, unless only the head does.
fn unbound(rule: &Rule, variable: VariableId, goal: Option<&Goal>, bound: &Bound<'_>) -> Mistake {
    let place = &rule.variables[variable].place;
    let name = place.text();
    let mut mistake = mistake(place, format!("no goal gives `{name}` a value"));
    let others = rule.variables.iter().enumerate().filter(|&(other, _)| bound.has(other));
    if let Some(meant) = spelling::nearest(name, others.map(|(_, other)| other.place.text())) {
        mistake.suggest(meant);
        return mistake.into();
    }
    let note = match goal.map(|goal| &goal.kind) {
        Some(GoalKind::Not(_)) => {
            "`not` only tests values; bind it in another goal, or write `_` for any value".to_owned()
        }
        Some(GoalKind::Aggregate(_)) => {
            format!(
                "`{name}` is also used outside the aggregate, so a goal outside it must say which values to take"
            )
        }
        Some(_) => {
            format!("a test needs values to test; add a relation that has `{name}` among its arguments")
        }
        None if rule.body.is_empty() => "to ask for these rows, write `?-` before them".to_owned(),
        None => format!("add a relation that has `{name}` among its arguments"),
    };
    mistake.with_note(note).into()
}
