//! What the algorithms before `g` ask of a group, and the constraints that they take back beyond those that must go.

use rustc_hash::FxHashSet;

use super::{Log, Solver};
use crate::base::id::Id;
use crate::engine::constraint::{Constraint, Inferred, Site};
use crate::engine::method::Feature;
use crate::engine::program::Program;
use crate::engine::rules::wholesale;
use crate::engine::trace::Consequence;
use crate::engine::types::{ConstraintId, TypeId, Visited};

impl Solver {
    /// Adds to `seeds` what the algorithm takes back with them without looking.
    pub(super) fn widen(&self, seeds: &mut Vec<ConstraintId>, program: &Program, log: &mut Log) {
        let first = seeds.iter().min_by_key(|&&seed| self.unified_at(seed).unwrap_or(u64::MAX));
        let Some(&changed) = first else { return };
        let mut features = self.features(program);
        features.retain(|&feature| program.method.algorithm.predates(feature));
        log.fallbacks.extend(features.first().map(|&feature| (feature, self.members[0].def)));

        let obsolete = wholesale::obsolete(program, self, changed, &features);
        let sites: FxHashSet<Site> = obsolete.iter().map(|&(site, _)| site).collect();
        seeds.extend(self.constraints.ids().filter(|&id| sites.contains(&self.constraints[id].site)));
        let premise = self.constraints[changed].site;
        let consequence = |(site, rule)| Consequence { site, rule, premise, via: None };
        log.consequences.extend(obsolete.into_iter().map(consequence));
    }

    /// A cycle counts from the step in which it forms to that in which it breaks.
    fn features(&self, program: &Program) -> Vec<Feature> {
        let defs = self.members.iter().map(|member| member.def);
        let is_recursive = self.monomorphic_uses().next().is_some()
            || defs.clone().flat_map(|def| program.uses_in(def)).any(|user| program.is_monomorphic(user));
        let has_locals = defs.filter_map(|def| program.body(def)).any(|body| body.bindings.len() > 1);
        let features = [is_recursive.then_some(Feature::Recursion), has_locals.then_some(Feature::Locals)];
        features.into_iter().flatten().collect()
    }

    /// When `constraint` was unified or tried, unless it is pending or means nothing.
    pub fn unified_at(&self, constraint: ConstraintId) -> Option<u64> {
        self.facts().attempt(constraint).time
    }

    pub fn unified(&self) -> impl Iterator<Item = (Site, u64)> {
        self.constraints.iter().filter_map(|(id, constraint)| Some((constraint.site, self.unified_at(id)?)))
    }

    /// The paper's `V`: whether phase one left `variable` in the expected type of `constraint`, or in the type of the
    /// definition that it uses, if that is in this store.
    pub fn expects(&self, constraint: ConstraintId, variable: TypeId, program: &Program) -> bool {
        let Constraint { site, expected, inferred, .. } = self.constraints[constraint];
        let used = match inferred {
            Inferred::Type(ty) | Inferred::Local { ty, .. } => Some(ty),
            Inferred::Free(id) if self.facts().attempt(constraint).monomorphic => {
                // A member that is leaving has its new body already, which may lack this use.
                let user = program.uses_in(site.def).nth(id.index());
                let target = user.and_then(|user| program.target(user));
                target.and_then(|target| self.member(target.def)?.types.get(target.part as usize).copied())
            }
            _ => None,
        };
        let (mut visited, mut is_there) = (Visited::default(), false);
        for ty in used.into_iter().chain([expected]) {
            self.store.mentioned(ty, &mut visited, &mut |found| is_there |= found == variable);
        }
        is_there
    }
}
