//! Drops constraints for as long as the rest still give the type.

use super::goal::Goal;
use super::stage::{Partial, Stage};
use super::telling::Teller;
use super::{Aspect, Derivation};
use crate::base::id::Id;
use crate::engine::program::CoreProgram;
use crate::engine::term::LocalId;
use crate::rules::schema::{Site, Target};
use crate::types::{ConstraintId, TooLarge, TypeId};

/// How many constraints may be tried for one derivation. Past it, what is left is kept.
const BUDGET: usize = 2_000_000;

pub struct Search<'a> {
    program: &'a CoreProgram,
    /// The group of the term in question, and then each group after all that use it.
    pub stages: Vec<Stage>,
    partial: Partial,
    site: Site,
    /// The type in question, in the store of the first stage.
    ty: TypeId,
    goal: Goal,
    is_minimal: bool,
}

impl<'a> Search<'a> {
    /// Finds what the term at `site` needs of its own group, which is that of `stage`.
    pub fn new(
        mut stage: Stage,
        site: Site,
        aspect: Aspect,
        program: &'a CoreProgram,
    ) -> Result<Self, TooLarge> {
        let context = stage.context(site);
        let (ty, origin) = match aspect {
            Aspect::Whole | Aspect::Own => (context.own, Some(site)),
            Aspect::Needed => (context.expected, None),
        };
        let goal = Goal::new(&mut stage.trial.solver.store, ty, &program.aliases)?;
        let (reasons, bearing) = stage.reasons(origin.as_slice(), &[ty], program);
        let mut search = Search {
            program,
            stages: vec![stage],
            partial: Partial::default(),
            site,
            ty,
            goal,
            is_minimal: true,
        };
        search.shrink(reasons, bearing);
        Ok(search)
    }

    /// The names whose inferred types the derivation so far takes for granted.
    pub fn unexplained(&self) -> Vec<Target> {
        let mut targets = indexmap::IndexSet::new();
        for stage in &self.stages {
            targets.extend(stage.kept.iter().filter_map(|&id| stage.callee(id, self.program)));
        }
        targets.into_iter().filter(|target| !self.partial.contains_key(target)).collect()
    }

    /// Finds what is needed of the group of `stage`, which infers the types of `targets`.
    pub fn follow(&mut self, mut stage: Stage, targets: Vec<Target>) {
        let binder = |&Target { def, part }: &Target| {
            Some(Site { def, term: self.program.body(def)?.binder(LocalId::new(part as usize))? })
        };
        let binders: Vec<Site> = targets.iter().filter_map(binder).collect();
        let types: Vec<TypeId> =
            targets.iter().filter_map(|&target| stage.type_of(target, self.program)).collect();
        let (reasons, bearing) = stage.reasons(&binders, &types, self.program);
        stage.targets = targets;
        self.stages.push(stage);
        self.shrink(reasons, bearing);
    }

    /// Keeps a minimal set of `reasons` in the last stage. No reason is kept if better ones can stand in for it.
    fn shrink(&mut self, mut reasons: Vec<ConstraintId>, bearing: usize) {
        // A trial keeps levels, which do not tell whose bindings made a variable non-generic. So now and then one
        // of the others is needed too.
        if self.suffices(&[], &reasons[..bearing]) {
            reasons.truncate(bearing);
        }
        let mut needed = Vec::new();
        while !reasons.is_empty() && !self.suffices(&needed, &[]) {
            if self.stages.iter().map(|stage| stage.trial.work).sum::<usize>() > BUDGET {
                self.is_minimal = false;
                needed.append(&mut reasons);
                break;
            }
            // The last of the shortest run that suffices is needed. Often that is the last of all.
            let mut too_few = 0;
            let mut enough = reasons.len();
            let mut count = enough - 1;
            while count > too_few {
                if self.suffices(&needed, &reasons[..count]) {
                    enough = count
                } else {
                    too_few = count
                }
                count = too_few.midpoint(enough);
            }
            needed.push(reasons[enough - 1]);
            reasons.truncate(enough - 1);
        }
        self.suffices(&needed, &[]);
    }

    /// Keeps just these in the last stage, and says whether the derivation then gives the type.
    fn suffices(&mut self, needed: &[ConstraintId], others: &[ConstraintId]) -> bool {
        let last = self.stages.len() - 1;
        self.stages[last].kept = [needed, others].concat();
        self.stages[last].kept.sort_unstable();
        for stage in self.stages.iter_mut().rev() {
            stage.conclude(&mut self.partial, self.program);
        }
        self.goal.is_met(&mut self.stages[0].trial.solver.store, self.ty, &self.program.aliases)
    }

    pub fn finish(mut self, unfollowed: Vec<Target>) -> Derivation {
        let mut teller = Teller::new(self.program, &self.partial);
        for stage in self.stages[1..].iter_mut().rev() {
            teller.tell_targets(stage);
        }
        let first = &mut self.stages[0];
        teller.tell_term(first, self.site, self.ty);
        Derivation {
            types: self.goal.types,
            ty: self.goal.ty,
            inferences: teller.inferences,
            failed: first.failed.iter().map(|&id| first.trial.site(id)).collect(),
            unfollowed,
            is_minimal: self.is_minimal,
        }
    }
}
