//! From a script to a query for one language, or to its first mistake.

mod lowering;
mod relations;
mod safety;
mod strata;

use super::rules::Query;
use super::syntax::Script;
use super::{Mistake, mistake};
use crate::lang::Language;
use lowering::Lowering;
use relations::Relations;
pub(super) use relations::find as find_relation;

pub fn check(script: &Script, language: &'static Language) -> Result<Query, Mistake> {
    let query = checked(script, language)?;
    if script.question.is_some() { Ok(query) } else { Err(no_question(script)) }
}

/// For a script that may have no question yet.
pub fn check_rules(script: &Script, language: &'static Language) -> Result<(), Mistake> {
    checked(script, language).map(drop)
}

fn checked(script: &Script, language: &'static Language) -> Result<Query, Mistake> {
    let mut relations = Relations::new(script, language)?;
    let mut rules = Vec::new();
    for rule in &script.rules {
        rules.push(Lowering::new(script, &mut relations).rule(rule)?);
    }
    if let Some(question) = &script.question {
        rules.push(Lowering::new(script, &mut relations).question(question)?);
    }
    rules.iter().try_for_each(safety::check)?;
    let Relations { all: relations, values, sought, .. } = relations;
    let strata = strata::strata(&relations, &rules)?;
    Ok(Query { relations, rules, strata, values, sought })
}

fn no_question(script: &Script) -> Mistake {
    let example =
        script.rules.last().map_or("definition(definition: D, type: T)", |rule| rule.head.place.text());
    mistake(&script.end, "the query asks nothing")
        .with_note(format!("add a question, such as `?- {example}.`"))
        .into()
}
