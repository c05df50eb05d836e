//! Asks "what if" of a group that fails, so that a message says only what has been seen to hold.
//!
//! In `String.length (f 2)`, no type is "the type of `f 2`": the program has no typing. But part `f 2` from its
//! context, and everything can be unified. Then it has one type, its context needs another, and both are facts.

use std::sync::atomic::Ordering;

use rustc_hash::{FxHashMap, FxHashSet};

use super::failure::{Failure, Sides};
use super::phase_one::Parted;
use super::term::Body;
use super::trial::{Contexts, Trial};
use super::{Engine, phase_one};
use crate::rules::schema::{DefId, Site, TermId};
use crate::types::{ConstraintId, Unifier};

/// One link that a probe leaves open.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Gap {
    /// Between a term of the definition that failed and its context.
    Around(TermId),
    /// Between the two sides of a constraint.
    Within(Site),
}

/// The group of one failure, checked on the side. It costs a few checks of that group: see [`Failure::is_affordable`].
pub struct Probe<'a> {
    engine: &'a Engine,
    failure: &'a Failure,
    trial: Trial,
    contexts: Contexts,
    constraints: FxHashMap<Site, ConstraintId>,
    /// The constraints of the group that fail as it is written, but for this failure.
    failing: FxHashSet<Site>,
}

impl<'a> Probe<'a> {
    pub fn new(engine: &'a Engine, failure: &'a Failure) -> Probe<'a> {
        let aliases = &engine.program.aliases;
        let members = engine.members(failure.site.def);
        let walk = |def: DefId, body: &Body| match def == failure.site.def {
            true => phase_one::disjointed(def, body, aliases, Parted::All),
            false => phase_one::unsolved(def, body, aliases),
        };
        let (trial, contexts) = Trial::of(&members, &engine.program, walk);
        let own = members.iter().zip(contexts).find(|&(&def, _)| def == failure.site.def);
        let failures = members.iter().flat_map(|&def| engine.failures(def));
        Probe {
            engine,
            failure,
            contexts: own.map(|(_, contexts)| contexts).unwrap_or_default(),
            constraints: trial
                .solver
                .constraints
                .iter()
                .map(|(id, constraint)| (constraint.site, id))
                .collect(),
            failing: failures.map(|other| other.site).filter(|&site| site != failure.site).collect(),
            trial,
        }
    }

    /// Starts afresh and unifies the conflict alone, but for `gaps`. Returns whether it then holds.
    pub fn open(&mut self, gaps: &[Gap]) -> bool {
        let program = &self.engine.program;
        self.trial.restart();
        for (term, context) in self.contexts.iter().rev() {
            if let Some(context) = context.filter(|_| !gaps.contains(&Gap::Around(term))) {
                // One of the two is a variable that nothing has bound, so this cannot fail.
                _ = Unifier::new(&mut self.trial.solver.store, &program.aliases)
                    .unify(context.expected, context.own);
            }
        }
        let mut parts = self.failure.conflict.iter().filter(|part| !gaps.contains(&Gap::Within(part.site)));
        parts.all(|part| self.trial.attempt(self.constraints[&part.site], program).is_ok())
    }

    /// Opens `gap` and goes on to unify all else that can hold, so that types are as full as the program makes them.
    /// `None` if the conflict stands. Otherwise whether all that held before still does.
    pub fn complete(&mut self, gap: Gap) -> Option<bool> {
        if !self.open(&[gap]) {
            return None;
        }
        let program = &self.engine.program;
        let all = self.trial.solver.constraints.ids().filter(|&id| gap != Gap::Within(self.trial.site(id)));
        let (failing, holding): (Vec<_>, Vec<_>) =
            all.partition(|&id| self.failing.contains(&self.trial.site(id)));
        let mut is_whole = true;
        // The conflict's own go again, since a use of a local definition has seen only part of that definition.
        for id in holding {
            is_whole &= self.trial.attempt(id, program).is_ok();
        }
        for id in failing {
            _ = self.trial.attempt(id, program);
        }
        Some(is_whole)
    }

    /// The types on the two sides of `link`, whether or not it is open. A term's own type is the inferred one.
    pub fn sides(&mut self, link: Gap) -> Option<Sides> {
        let program = &self.engine.program;
        Some(match link {
            Gap::Around(term) => {
                let context = self.contexts[term]?;
                self.trial.pair(context.expected, context.own, program)
            }
            Gap::Within(site) => self.trial.sides(*self.constraints.get(&site)?, program),
        })
    }

    /// Whether the failure would go, and no other come, if its definition were `edited`. Terms keep their ids there.
    pub fn is_mended_by(&mut self, edited: &Body) -> bool {
        let program = &self.engine.program;
        let own = self.failure.site.def;
        let walk = |def, body: &Body| {
            phase_one::unsolved(def, if def == own { edited } else { body }, &program.aliases)
        };
        let (mut trial, _) = Trial::of(&self.engine.members(own), program, walk);
        let failing = trial.run(trial.solver.constraints.ids(), program);
        self.trial.work += trial.work;
        failing.into_iter().all(|id| self.failing.contains(&trial.site(id)))
    }
}

impl Drop for Probe<'_> {
    fn drop(&mut self) {
        self.engine.tried.fetch_add(self.trial.work, Ordering::Relaxed);
    }
}
