//! From a line that fails to the fewest lines that it conflicts with, and to the equation in it that fails.
//!
//! The paper expects that one other line always suffices. It does not: `PUT 1 IN a`, `PUT a IN b` and `PUT 'x' IN b`
//! clash only together. So the walk down the tree is repeated, once for each line that is needed.

use std::sync::Arc;

use super::body::{Body, Survey};
use super::local::{Leaf, Requirement, Subject};
use super::meet;
use crate::base::step::Work;
use crate::lang::b::types::{Failure, Label, Scratch};

/// How many other lines one conflict names.
const LONGEST_CHAIN: usize = 50;

/// Finding out which variables of a line matter takes a meet for each.
const MOST_VARIABLES_NARROWED: usize = 100;

/// A type error in a unit. It holds no position, so it stays true while the unit moves.
#[derive(Clone)]
pub struct Fault {
    pub line: usize,
    pub kind: FaultKind,
}

#[derive(Clone)]
pub enum FaultKind {
    Conflict(Conflict),
    /// The recursive call at `operation` makes a type grow for ever. `approximations` are the unit's so far.
    Unbounded {
        operation: usize,
        approximations: Vec<String>,
    },
    /// The iteration ran out of its budget while it looked at the call at `operation`.
    GaveUp {
        operation: usize,
        turns: usize,
    },
    TooLarge,
    /// There are more faults from here on than are worth listing.
    TooMany,
}

#[derive(Clone)]
pub struct Conflict {
    pub failure: Failure,
    pub operation: usize,
    pub subject: Subject,
    pub expected: String,
    pub inferred: String,
    /// If the operation is a call, what its unit was taken to require.
    pub callee: Option<Arc<Requirement>>,
    /// The other lines with what matters of their requirements. Without any one, the failing line would fit.
    pub others: Vec<(usize, Label)>,
    /// Whether the chain goes on above the last of `others`.
    pub is_cut_short: bool,
}

/// Why `leaf` does not fit the accepted lines of `body` together with the `recursive` ones, which are those of an
/// iteration, with the approximations that it has used. `None` if it does fit.
pub fn explain(
    leaf: &Leaf,
    body: &Body,
    survey: &Survey,
    recursive: &[(usize, Label)],
    work: &mut Work,
) -> Option<Conflict> {
    // Each round takes the first line at which the lines so far clash with those taken, so none is superfluous.
    let mut taken = leaf.label();
    let mut others = Vec::new();
    while !recursive.is_empty() {
        let mut all = meet(&taken, &survey.accepted, work);
        if all.is_clash() {
            break;
        }
        let (line, label) = recursive.iter().find(|(_, label)| {
            all = meet(&all, label, work);
            all.is_clash()
        })?;
        taken = meet(&taken, label, work);
        others.push((*line, label.clone()));
    }
    let mut end = body.leaves.len();
    while !taken.is_clash() && others.len() < LONGEST_CHAIN {
        end = body.tree.first_clash(&mut taken.clone(), 0..end, &survey.failed, work)?;
        taken = meet(&taken, body.tree.leaf(end), work);
        others.push((end, body.tree.leaf(end).clone()));
    }
    let mut context = others.iter().fold(Label::Free, |context, (_, label)| meet(&context, label, work));
    let is_cut_short = !taken.is_clash();
    if is_cut_short {
        body.tree.first_clash(&mut context, 0..end, &survey.failed, work);
    } else {
        narrow(&mut others, &leaf.label(), work);
    }
    Some(Conflict { others, is_cut_short, ..first_failure(leaf, &context)? })
}

/// Drops from each of `others` the variables that the clash with `failing` does not depend on.
fn narrow(others: &mut [(usize, Label)], failing: &Label, work: &mut Work) {
    for index in 0..others.len() {
        let variables: Vec<_> = others[index].1.variables().collect();
        if !(2..=MOST_VARIABLES_NARROWED).contains(&variables.len()) {
            continue;
        }
        let own = std::mem::take(&mut others[index].1);
        let rest = others.iter().fold(failing.clone(), |rest, (_, label)| meet(&rest, label, work));
        others[index].1 = variables.into_iter().fold(own, |own, dropped| {
            let narrower = own.restrict(|variable| variable != dropped);
            if meet(&rest, &narrower, work).is_clash() { narrower } else { own }
        });
    }
}

/// The first equation of `leaf` that cannot hold in `context`, with its two sides as they were before it.
fn first_failure(leaf: &Leaf, context: &Label) -> Option<Conflict> {
    // A store cannot take a unification back, so each question gets a new one.
    let after = |count: usize| {
        let mut scratch = Scratch::over(context.clone());
        let (equations, _) = leaf.equations(&mut scratch);
        for equation in equations.iter().take(count) {
            scratch.store.unify(equation.expected, equation.inferred);
        }
        let outcome = scratch.store.close();
        (scratch.store, equations, outcome)
    };
    let indexes = Vec::from_iter(0..after(0).1.len());
    let index = indexes.partition_point(|index| after(index + 1).2.is_ok());
    let (mut store, equations, _) = after(index);
    let equation = equations.get(index)?;
    let [expected, inferred] =
        store.extract(&[equation.expected, equation.inferred]).texts().try_into().ok()?;
    Some(Conflict {
        failure: after(index + 1).2.err()?,
        operation: equation.operation,
        subject: equation.subject,
        expected,
        inferred,
        callee: leaf.requirement_at(equation.operation),
        others: Vec::new(),
        is_cut_short: false,
    })
}
