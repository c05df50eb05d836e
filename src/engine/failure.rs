//! Explains each failed constraint of a group: its two types, and a minimal set of constraints that it conflicts with.

use rustc_hash::{FxHashMap, FxHashSet};

use super::constraint::Site;
use super::order::Group;
use super::program::Program;
use super::trial::Trial;
use super::types::{Arena, Clash, ConstraintId, TypeId};

/// How many constraints may be tried in search of the conflicts of one group. Past it, sets are left larger.
const BUDGET: usize = 400_000;

/// The two sides of a constraint, copied out of the store.
pub struct Sides {
    pub types: Arena,
    pub expected: TypeId,
    pub inferred: TypeId,
}

pub struct Failure {
    pub site: Site,
    pub clash: Clash,
    /// As they are once every constraint that holds is unified.
    pub sides: Sides,
    /// Constraints that cannot all hold, in the order in which a check meets them. The failed one is the last.
    pub conflict: Vec<Contribution>,
    /// Whether it is known that without any one of them the others can hold.
    pub is_minimal: bool,
}

/// One constraint of a conflict.
pub struct Contribution {
    pub site: Site,
    /// As the rest of the conflict, and nothing else, makes them.
    pub sides: Sides,
    /// `None` if the budget did not allow finding out.
    pub without: Option<Without>,
}

/// A check of the whole group that leaves one constraint out.
pub struct Without {
    /// The sides of that constraint, as all the others make them.
    pub sides: Sides,
    pub still_failing: Vec<Site>,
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

    let site = |place: usize| trial.solver.constraints[order[place]].site;
    debug_assert!(
        !program.method.blames_as_it_solves()
            || failed.len() == group.failed.len()
                && failed.iter().all(|&(place, _)| group.failed.contains(&site(place))),
        "the constraints that fail after edits are those that fail afresh"
    );
    let failing: FxHashSet<ConstraintId> = failed.iter().map(|&(place, _)| order[place]).collect();
    // Once a limit is passed, all that follows passes it too. A definition is told once.
    let mut told = FxHashSet::default();
    failed.retain(|&(place, clash)| clash != Clash::TooLarge || told.insert(site(place).def));

    let settled = |&(place, clash): &(usize, Clash)| {
        let (site, sides) = (trial.solver.constraints[order[place]].site, sides(&mut trial, order[place]));
        Failure { site, clash, sides, conflict: Vec::new(), is_minimal: false }
    };
    let mut failures: Vec<Failure> = failed.iter().map(settled).collect();

    let budget = trial.work + BUDGET;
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

fn sides(trial: &mut Trial<'_>, id: ConstraintId) -> Sides {
    let mut roots = [trial.inferred(id), trial.solver.constraints[id].expected];
    Sides { types: trial.export(&mut roots), inferred: roots[0], expected: roots[1] }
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
            let (id, is_affordable) = (order[place], self.trial.work <= self.budget);
            if is_affordable {
                self.trial.run(conflict.iter().map(|&other| order[other]).filter(|&other| other != id));
            } else {
                // A long conflict is a long chain of bindings, which each of its parts would have to follow.
                self.trial.restart();
            }
            let own = sides(self.trial, id);
            let without = is_affordable.then(|| {
                let failing = self.trial.run(order.iter().copied().filter(|&other| other != id));
                let still_failing =
                    failing.iter().map(|&failing| self.trial.solver.constraints[failing].site).collect();
                Without { sides: sides(self.trial, id), still_failing }
            });
            Contribution { site: self.trial.solver.constraints[id].site, sides: own, without }
        };
        conflict.iter().map(explain).collect()
    }
}
