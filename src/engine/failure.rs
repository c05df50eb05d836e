//! Explains each failed constraint of a group: its two types, and a minimal set of constraints that it conflicts with.
//!
//! The group is unified once more with its facts on record. `rules/support.rs` derives what each failure rests on, and
//! supports are then dropped for as long as the rest still conflict.

use rustc_hash::FxHashSet;

use super::program::CoreProgram;
use super::trial::Trial;
use super::witness::Witness;
use crate::rules::schema::{Site, rows};
use crate::rules::support::Support;
use crate::types::{Aliases, Arena, Clash, ConstraintId, Scheme, Store, TypeId};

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
    /// The earlier constraints that it rests on, as the rules derive them.
    pub supports: Vec<Site>,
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
    /// What fails in a check of the whole group that leaves it out. `None` if the budget did not allow finding out.
    pub still_failing: Option<Vec<Site>>,
}

impl Failure {
    /// Whether the group is small enough, and has few enough failures, to be checked a few more times for this one.
    pub fn is_affordable(&self) -> bool {
        self.conflict.last().is_some_and(|last| last.still_failing.is_some())
    }
}

/// The failures of the group on `trial`, in the order in which a check meets them.
pub fn diagnose(trial: &mut Trial, known_to_fail: &[Site], program: &CoreProgram) -> Vec<Failure> {
    let (witness, failed) = Witness::of(trial, program);
    debug_assert!(
        !program.policy.blames_as_it_solves()
            || failed.len() == known_to_fail.len()
                && failed.iter().all(|&(id, _)| known_to_fail.binary_search(&trial.site(id)).is_ok()),
        "the constraints that fail after edits are those that fail afresh"
    );
    let mut search = Search { budget: trial.work + BUDGET, trial, program };
    let mut overflowing = FxHashSet::default();
    let stated = |&(id, clash): &(ConstraintId, Clash)| {
        let site = search.trial.site(id);
        // Only the first overflow of a definition is told, and copying out a huge type is slow.
        let is_told = clash != Clash::TooLarge || overflowing.insert(site.def);
        let sides = if is_told { search.sides(id) } else { Sides::unknown() };
        Failure { site, clash, sides, supports: Vec::new(), conflict: Vec::new(), is_minimal: false }
    };
    let mut failures: Vec<Failure> = failed.iter().map(stated).collect();

    for (failure, &(id, _)) in failures.iter_mut().zip(&failed) {
        if failure.clash == Clash::TooLarge || !search.is_affordable() {
            continue;
        }
        let mut suspects = supports(&witness, id, false);
        if !search.conflicts(&suspects, id) {
            suspects = supports(&witness, id, true);
        }
        failure.supports = suspects.iter().map(|&support| search.trial.site(support)).collect();
        search.shrink(&mut suspects, id);
        failure.is_minimal = search.is_affordable();
        suspects.push(id);
        failure.conflict = suspects.iter().map(|&part| search.contribution(part, &suspects)).collect();
    }
    failures
}

impl Sides {
    /// The inferred side alone. Two of these are equal if they are one type, however its variables are named.
    pub fn into_inferred(self, aliases: &Aliases) -> Option<Scheme> {
        Store::from(self.types).scheme(&[], self.inferred, aliases).ok()
    }

    fn unknown() -> Sides {
        let mut types = Arena::default();
        let any = types.variable(crate::types::Kind::ANY);
        Sides { types, expected: any, inferred: any }
    }
}

/// The other constraints that `failed` rests on, in order.
fn supports(witness: &Witness, failed: ConstraintId, is_unexplained: bool) -> Vec<ConstraintId> {
    let mut rules = Support::over(witness);
    rules.contested = rows([failed]);
    if is_unexplained {
        rules.unexplained = rows([failed]);
    }
    rules.run();
    let mut supports: Vec<ConstraintId> = rules.supports.into_iter().map(|(support, _)| support).collect();
    supports.retain(|&support| support != failed);
    supports.sort_unstable();
    supports
}

/// Sets of constraints are sorted.
struct Search<'a> {
    trial: &'a mut Trial,
    program: &'a CoreProgram,
    budget: usize,
}

impl Search<'_> {
    fn is_affordable(&self) -> bool {
        self.trial.work <= self.budget
    }

    fn sides(&mut self, id: ConstraintId) -> Sides {
        self.trial.sides(id, self.program)
    }

    fn conflicts(&mut self, suspects: &[ConstraintId], failed: ConstraintId) -> bool {
        !self.trial.run(suspects.iter().copied().chain([failed]), self.program).is_empty()
    }

    /// Drops suspects while the rest still conflict: long runs of them first, and in the end each one alone.
    fn shrink(&mut self, suspects: &mut Vec<ConstraintId>, failed: ConstraintId) {
        let mut width = suspects.len();
        while width > 0 {
            width = width.div_ceil(2);
            let mut start = 0;
            while start < suspects.len() && self.is_affordable() {
                let end = (start + width).min(suspects.len());
                let rest = [&suspects[..start], &suspects[end..]].concat();
                if self.conflicts(&rest, failed) { *suspects = rest } else { start = end }
            }
            if width == 1 {
                break;
            }
        }
    }

    fn contribution(&mut self, part: ConstraintId, conflict: &[ConstraintId]) -> Contribution {
        let site = self.trial.site(part);
        if !self.is_affordable() {
            // A long conflict is a long chain of bindings, which each of its parts would have to follow.
            self.trial.restart();
            return Contribution { site, sides: self.sides(part), still_failing: None };
        }
        self.trial.run(conflict.iter().copied().filter(|&other| other != part), self.program);
        let sides = self.sides(part);
        let others = self.trial.solver.constraints.ids().filter(|&other| other != part);
        let failing = self.trial.run(others, self.program);
        let still_failing = failing.into_iter().map(|failing| self.trial.site(failing)).collect();
        Contribution { site, sides, still_failing: Some(still_failing) }
    }
}
