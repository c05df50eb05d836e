//! Runs rounds of `rules/cpl/types.rs` on one statement until its approximations end, or are seen never to.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::ast::NodeId;
use super::link::{ClauseId, Form, Links, RecursionId};
use super::rules::types::Round;
use super::scene::Scene;
use super::system::System;
use super::types::{Summary, Type};
use crate::base::id::Table;
use crate::base::symbol::Symbol;

/// The types of the free names that are declared.
pub type Assumed = FxHashMap<Symbol, Type>;

#[derive(Debug, Default)]
pub struct Inferred {
    pub types: Table<NodeId, Type>,
    /// For a choice, a structure or an operation, the join of its inputs, if they have one.
    pub joins: Table<NodeId, Option<Type>>,
    pub approximations: Table<RecursionId, Type>,
    /// Every rise of an approximation, by round and then in source order.
    pub rises: Vec<Rise>,
    /// The recursion at which the rounds were given up.
    pub unbounded: Option<RecursionId>,
    /// How many times a node was typed.
    pub work: usize,
}

#[derive(Debug)]
pub struct Rise {
    pub round: usize,
    pub recursion: RecursionId,
    pub to: Type,
    /// The innermost arms and results that were not below the approximation before.
    pub by: Vec<NodeId>,
}

pub fn infer(links: &Links, assumed: &Assumed, system: &Arc<System>) -> Inferred {
    let mut inferred = Inferred {
        types: vec![Type::Unknown; links.forms.len()].into(),
        joins: vec![None; links.forms.len()].into(),
        approximations: vec![Type::Unknown; links.recursions.len()].into(),
        ..Inferred::default()
    };
    let deepest = deepest_finite(links, assumed);
    let mut counts: Table<RecursionId, usize> = vec![0; links.recursions.len()].into();
    let mut due: Vec<(ClauseId,)> = links.leaves.ids().map(|clause| (clause,)).collect();
    let mut round = 0;
    while !due.is_empty() && inferred.unbounded.is_none() {
        round += 1;
        let scene = Scene { links, assumed, system, approximations: &inferred.approximations };
        let mut rules = Round::over(&scene);
        rules.due = due;
        rules.run();
        inferred.work += rules.typed.len();
        for (node, found) in &rules.typed {
            inferred.types[*node] = found.get().clone();
        }
        for (node, join) in &rules.joined {
            inferred.joins[*node] = join.exists().then(|| join.get().clone());
        }
        let rises = rises(round, &rules, links);
        due = std::mem::take(&mut rules.stale);
        drop(rules);
        for rise in rises {
            counts[rise.recursion] += 1;
            // Under the "similar" rule a type can also grow in width alone, around an `unknown` that it never fills.
            let Summary { depth, has_unknown, .. } = rise.to.summary();
            if depth > deepest || (has_unknown && counts[rise.recursion] > 2 * links.forms.len()) {
                inferred.unbounded.get_or_insert(rise.recursion);
            }
            inferred.approximations[rise.recursion] = rise.to.clone();
            inferred.rises.push(rise);
        }
    }
    inferred
}

/// A bound on the depth of any finite solution. A deeper type has passed twice through one structure or function of
/// the text, and so has a part that it was built from.
fn deepest_finite(links: &Links, assumed: &Assumed) -> usize {
    let depth = |known: &Type| known.summary().depth;
    let mut builders = links.recursions.len();
    let mut deepest = assumed.values().map(depth).max().unwrap_or(0);
    for form in links.forms.rows() {
        match form {
            Form::Known(known) | Form::Function(known) | Form::Spread(known) => {
                deepest = deepest.max(depth(known));
                builders += usize::from(!matches!(form, Form::Known(_)));
            }
            Form::Structure(_) => builders += 1,
            _ => {}
        }
    }
    let domains = links.recursions.rows().iter().filter_map(|recursion| recursion.domain.as_ref());
    builders + domains.map(depth).fold(deepest, usize::max)
}

fn rises(round: usize, rules: &Round<'_>, links: &Links) -> Vec<Rise> {
    let mut blamed = rules.raised_by.clone();
    blamed.sort_unstable();
    let next: FxHashMap<_, _> =
        rules.approximation.iter().map(|(recursion, next)| (*recursion, next)).collect();
    let rise = |group: &[(RecursionId, NodeId)]| {
        let recursion = group[0].0;
        let is_innermost = |node: &NodeId| match &links.forms[*node] {
            Form::Choice(arms) => arms.iter().all(|&arm| group.binary_search(&(recursion, arm)).is_err()),
            _ => true,
        };
        let by = group.iter().map(|&(_, node)| node).filter(is_innermost).collect();
        Rise { round, recursion, to: next[&recursion].get().clone(), by }
    };
    blamed.chunk_by(|left, right| left.0 == right.0).map(rise).collect()
}
