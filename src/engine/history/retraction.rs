//! What the earlier algorithms take back within a group.

use rustc_hash::FxHashSet;

use super::Algorithm;
use crate::base::id::Id;
use crate::engine::constraint::Constraint;
use crate::engine::group::{Because, Ledger, Log, Solver, nearest_first};
use crate::engine::program::CoreProgram;
use crate::engine::trace::Consequence;
use crate::rules::algorithms::search::{PapersTest, Search};
use crate::rules::algorithms::wholesale::Wholesale;
use crate::rules::schema::{
    self, ConstraintId, Extent, Facts, Feature, Found, Inferred, Pattern, Site, rows,
};

/// A group together with its program, for the rules that need facts of both.
struct Within<'a> {
    solver: &'a Solver<Ledger>,
    program: &'a CoreProgram,
}

pub fn search(solver: &Solver<Ledger>, seeds: &[ConstraintId]) -> Vec<Because> {
    let mut rules = Search::over(solver);
    rules.deemed = rows(seeds.iter().copied());
    rules.run();
    nearest_first(rules.because, &rules.obsolete)
}

pub fn papers_test(solver: &Solver<Ledger>, seeds: &[ConstraintId], program: &CoreProgram) -> Vec<Because> {
    let facts = Within { solver, program };
    let mut rules = PapersTest::over(&facts);
    rules.deemed = rows(seeds.iter().copied());
    rules.run();
    nearest_first(rules.because, &rules.obsolete)
}

/// Adds to `seeds` what `algorithm` takes back with them without looking.
pub fn widen(
    algorithm: Algorithm,
    solver: &Solver<Ledger>,
    seeds: &mut Vec<ConstraintId>,
    program: &CoreProgram,
    log: &mut Log,
) {
    let time = |seed: &&ConstraintId| solver.recorder.attempt(**seed).time;
    let first = seeds.iter().min_by_key(|seed| (time(seed).is_none(), time(seed)));
    let Some(&changed) = first else { return };
    let mut features = features(solver, program);
    features.retain(|&feature| algorithm.predates(feature));
    if let Some(&feature) = features.first() {
        log.fallbacks.push((feature, solver.members()[0].def));
    }

    let facts = Within { solver, program };
    let mut rules = Wholesale::over(&facts);
    rules.deemed = rows([changed]);
    rules.disturbed = rows(solver.members().iter().map(|member| member.def));
    rules.predates = rows(features);
    rules.takes_back = rows(match algorithm {
        Algorithm::Nikhil => Some(Extent::Definitions),
        Algorithm::A => Some(Extent::PhaseTwo),
        Algorithm::B => Some(Extent::UnifiedLater),
        _ => None,
    });
    rules.run();
    rules.obsolete.sort_unstable();

    let sites: FxHashSet<Site> = rules.obsolete.iter().map(|&(site, _)| site).collect();
    seeds.extend(solver.constraints.ids().filter(|&id| sites.contains(&solver.constraints[id].site)));
    let premise = solver.constraints[changed].site;
    let consequence = |(site, rule)| Consequence { site, rule, premise, via: None };
    log.consequences.extend(rules.obsolete.into_iter().map(consequence));
}

/// A cycle counts from the step in which it forms to that in which it breaks.
fn features(solver: &Solver<Ledger>, program: &CoreProgram) -> Vec<Feature> {
    let defs = || solver.members().iter().map(|member| member.def);
    let group = |def| program.definitions[def].group;
    let is_recursive = solver.monomorphic_uses().next().is_some()
        || defs().any(|def| program.callees(def).any(|callee| group(callee) == group(def)));
    let has_locals = defs().filter_map(|def| program.body(def)).any(|body| body.bindings.len() > 1);
    let features = [(Feature::Recursion, is_recursive), (Feature::Locals, has_locals)];
    features.into_iter().filter(|&(_, is_there)| is_there).map(|(feature, _)| feature).collect()
}

/// The paper's `V`, with the type of the definition that is used if that is in the same store.
impl Facts<schema::expects> for Within<'_> {
    fn find(&self, (constraint, _): Pattern<schema::expects>, found: Found<'_, schema::expects>) {
        let Within { solver, program } = *self;
        for id in solver.among(constraint) {
            let Constraint { site, expected, inferred, .. } = solver.constraints[id];
            let used = match inferred {
                Inferred::Type(ty) | Inferred::Local { ty, .. } => Some(ty),
                Inferred::Free(used) if solver.recorder.attempt(id).is_monomorphic => {
                    // A member that is leaving has its new body already, which may lack this use.
                    let user = program.uses_in(site.def).nth(used.index());
                    let target = user.and_then(|user| program.target(user));
                    target.and_then(|target| {
                        solver.member(target.def)?.types.get(target.part as usize).copied()
                    })
                }
                _ => None,
            };
            for ty in used.into_iter().chain([expected]) {
                solver.store.mentioned(ty, |variable| found((id, variable)));
            }
        }
    }
}

macro_rules! kept_by {
    ($keeper:ident: $($relation:ident),*) => {$(
        impl Facts<schema::$relation> for Within<'_> {
            fn find(&self, pattern: Pattern<schema::$relation>, found: Found<'_, schema::$relation>) {
                Facts::<schema::$relation>::find(self.$keeper, pattern, found);
            }
        }
    )*};
}
kept_by!(solver: binds, shared, tried, placed);
kept_by!(program: atom);
