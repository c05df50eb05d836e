//! The order in which relations are derived. One that is negated or aggregated must be complete before it is read.

use crate::base::graph;
use crate::query::rules::{Goal, GoalKind, Relation, RelationId, Rule};
use crate::query::{Mistake, mistake};

/// The relations that the last of `rules` needs, in groups that depend on each other, each after those that it reads.
pub fn strata(relations: &[Relation], rules: &[Rule]) -> Result<Vec<Vec<RelationId>>, Mistake> {
    let mut reads = vec![Vec::new(); relations.len()];
    for rule in rules {
        reads[rule.head.relation].extend(rule.body.iter().flat_map(read_by));
    }
    let mut strata = graph::components(relations.len(), |relation| reads[relation].iter().copied());
    let mut stratum_of = vec![0; relations.len()];
    for (index, stratum) in strata.iter().enumerate() {
        stratum.iter().for_each(|&relation| stratum_of[relation] = index);
    }
    for rule in rules {
        let head = rule.head.relation;
        for goal in rule.body.iter().filter(|goal| !matches!(goal.kind, GoalKind::Holds(_))) {
            if let Some(read) = read_by(goal).into_iter().find(|&read| stratum_of[read] == stratum_of[head]) {
                return Err(cycle(relations, &reads, head, goal, read));
            }
        }
    }

    let mut is_needed = vec![false; relations.len()];
    let mut open = Vec::from_iter(rules.last().map(|question| question.head.relation));
    while let Some(relation) = open.pop() {
        if !std::mem::replace(&mut is_needed[relation], true) {
            open.extend(&reads[relation]);
        }
    }
    strata.retain(|stratum| is_needed[stratum[0]]);
    Ok(strata)
}

fn read_by(goal: &Goal) -> Vec<RelationId> {
    match &goal.kind {
        GoalKind::Holds(atom) | GoalKind::Not(atom) => vec![atom.relation],
        GoalKind::Aggregate(aggregate) => aggregate.body.iter().flat_map(read_by).collect(),
        GoalKind::Compare(..) | GoalKind::Match(_) => Vec::new(),
    }
}

/// `goal`, in a rule for `head`, needs all rows of `read`, which needs `head` in turn.
fn cycle(
    relations: &[Relation],
    reads: &[Vec<RelationId>],
    head: RelationId,
    goal: &Goal,
    read: RelationId,
) -> Mistake {
    let arcs = |relation: RelationId| if relation == head { vec![read] } else { reads[relation].clone() };
    let way = graph::shortest_cycle(head, arcs).unwrap_or_default().into_iter().chain([head]);
    let way: Vec<String> = way.map(|relation| format!("`{}`", relations[relation].name())).collect();
    let through = match &goal.kind {
        GoalKind::Aggregate(aggregate) => aggregate.function.spelling(),
        _ => "not",
    };
    let read = relations[read].name();
    mistake(&goal.place, format!("{} depends on itself through `{through}`", way[0]))
        .with_note(format!("the cycle is {}", way.join(" -> ")))
        .with_note(format!("`{through}` needs all rows of `{read}` first; apply it in a rule for another relation, which `{read}` does not use"))
        .into()
}
