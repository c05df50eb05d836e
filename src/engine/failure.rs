//! Explains each failed constraint of a group: its two types, and a minimal set of constraints that it conflicts with.

use rustc_hash::{FxHashMap, FxHashSet};

use super::constraint::Site;
use super::order::Group;
use super::program::Program;
use super::trial::Trial;
use super::types::{Arena, Clash, ConstraintId, TypeId};

/// How many constraints may be tried in search of the conflicts of one group. Past it, sets are left larger.
const BUDGET: usize = 400_000;

pub struct Failure {
    pub site: Site,
    pub clash: Clash,
    /// Holds `expected` and `inferred`, as they are once every constraint that holds is unified.
    pub types: Arena,
    pub expected: TypeId,
    pub inferred: TypeId,
    /// Constraints that cannot all hold, in the order in which a check meets them. The failed one is the last.
    pub conflict: Vec<Contribution>,
    /// Whether it is known that without any one of them the others can hold.
    pub is_minimal: bool,
}

/// One constraint of a conflict.
pub struct Contribution {
    pub site: Site,
    /// Holds `expected` and `inferred`, as the rest of the conflict makes them.
    pub types: Arena,
    pub expected: TypeId,
    pub inferred: TypeId,
    /// The group's constraints that would still fail without this one, if the budget allowed finding out.
    pub still_failing: Option<Vec<Site>>,
}

pub fn diagnose(group: &Group, program: &Program) -> Vec<Failure> {
    let Some(mut trial) = Trial::new(&group.members, program) else { return Vec::new() };
    let order = trial.order.clone();

    trial.solver.store.notes_reads = true;
    let mut relied_on: FxHashMap<ConstraintId, Vec<ConstraintId>> = FxHashMap::default();
    let mut failed = Vec::new();
    for (place, &id) in order.iter().enumerate() {
        failed.extend(trial.attempt(id).err().map(|clash| (place, clash)));
        relied_on.insert(id, trial.solver.store.reads().map(|(_, owner)| owner).collect());
        trial.solver.store.forget_reads();
    }
    trial.solver.store.notes_reads = false;

    let settled = |&(place, clash): &(usize, Clash)| {
        let Contribution { site, types, expected, inferred, .. } = contribution(&mut trial, order[place]);
        Failure { site, clash, types, expected, inferred, conflict: Vec::new(), is_minimal: false }
    };
    let mut failures: Vec<Failure> = failed.iter().map(settled).collect();
    debug_assert!(
        !program.method.blames_as_it_solves()
            || failures.len() == group.failed.len()
                && failures.iter().all(|found| group.failed.contains(&found.site)),
        "the constraints that fail after edits are those that fail afresh"
    );

    let budget = trial.work + BUDGET;
    let failing: FxHashSet<ConstraintId> = failed.iter().map(|&(place, _)| order[place]).collect();
    for (failure, &(place, _)) in failures.iter_mut().zip(&failed) {
        if failure.clash == Clash::TooLarge || trial.work > budget {
            continue;
        }
        let (id, support) = (order[place], support(order[place], &relied_on));
        let mut search = Search { trial: &mut trial, order: &order, budget };
        let earlier = (0..place).filter(|&place| !failing.contains(&order[place]));
        let mut suspects: Vec<usize> =
            earlier.clone().filter(|&place| support.contains(&order[place])).collect();
        // Reads do not show what made a variable non-generic, so they can fall short.
        if !search.conflicts(&suspects, id) {
            suspects = earlier.collect();
        }
        search.shrink(&mut suspects, id);
        failure.is_minimal = search.trial.work <= budget;
        suspects.push(place);
        failure.conflict = search.contributions(&suspects);
    }
    failures
}

/// The owners of what `id` read, of what those read, and so on.
fn support(
    id: ConstraintId,
    relied_on: &FxHashMap<ConstraintId, Vec<ConstraintId>>,
) -> FxHashSet<ConstraintId> {
    let (mut support, mut open) = (FxHashSet::default(), vec![id]);
    while let Some(next) = open.pop() {
        open.extend(relied_on[&next].iter().filter(|&&owner| support.insert(owner)));
    }
    support
}

fn contribution(trial: &mut Trial<'_>, id: ConstraintId) -> Contribution {
    let constraint = trial.solver.constraints[id];
    let mut roots = [trial.inferred(id), constraint.expected];
    let types = trial.export(&mut roots);
    Contribution { site: constraint.site, types, inferred: roots[0], expected: roots[1], still_failing: None }
}

/// Sets of constraints are given as ascending places in `order`.
struct Search<'a, 'b> {
    trial: &'a mut Trial<'b>,
    order: &'a [ConstraintId],
    budget: usize,
}

impl Search<'_, '_> {
    fn conflicts(&mut self, suspects: &[usize], failed: ConstraintId) -> bool {
        !self.trial.run(suspects.iter().map(|&place| self.order[place]).chain([failed])).is_empty()
    }

    /// Drops suspects while the rest still conflict: long runs of them first, and in the end each one alone.
    fn shrink(&mut self, suspects: &mut Vec<usize>, failed: ConstraintId) {
        let mut width = suspects.len();
        while width > 0 {
            width = width.div_ceil(2);
            let mut start = 0;
            while start < suspects.len() && self.trial.work <= self.budget {
                let end = (start + width).min(suspects.len());
                let rest = [&suspects[..start], &suspects[end..]].concat();
                if self.conflicts(&rest, failed) { *suspects = rest } else { start = end }
            }
            if width == 1 {
                break;
            }
        }
    }

    fn contributions(&mut self, conflict: &[usize]) -> Vec<Contribution> {
        let order = self.order;
        let explain = |&place: &usize| {
            let id = order[place];
            if self.trial.work > self.budget {
                return contribution(self.trial, id);
            }
            self.trial.run(conflict.iter().map(|&other| order[other]).filter(|&other| other != id));
            let contribution = contribution(self.trial, id);
            let failing = self.trial.run(order.iter().copied().filter(|&other| other != id));
            let sites = failing.into_iter().map(|failing| self.trial.solver.constraints[failing].site);
            Contribution { still_failing: Some(sites.collect()), ..contribution }
        };
        conflict.iter().map(explain).collect()
    }
}
