//! Brings a group to the state that a fresh check would reach: takes back what is obsolete, then unifies the earliest
//! pending constraint until none is left.

use ascent::Dual;
use rustc_hash::{FxHashMap, FxHashSet};

use super::ledger::{Attempt, Fact};
use super::{Ledger, Solver};
use crate::base::id::Id;
use crate::engine::constraint::State;
use crate::engine::journal::{Tried, VariableName};
use crate::engine::program::{CoreProgram, Keep};
use crate::engine::trace::{Consequence, Via};
use crate::rules::displacement::Displacement;
use crate::rules::genericity::Genericity;
use crate::rules::schema::{DefId, Feature, Rule, Site, rows};
use crate::rules::support::Support;
use crate::types::{ConstraintId, Mark, Node, TypeId, Variable};

/// What settling a group did.
#[derive(Default)]
pub struct Log {
    /// The constraints that went because of another, each after that other.
    pub consequences: Vec<Consequence>,
    /// The attempts that were taken back, if a journal is kept.
    pub retracted: Vec<Tried>,
    /// The constraints that had been unified and were taken back, and the members of their group.
    pub taken_back: Vec<Site>,
    pub members: Vec<DefId>,
    pub fallbacks: Vec<(Feature, DefId)>,
    pub work: usize,
    /// The name bound to each variable that has one, found on first need.
    binders: Option<FxHashMap<TypeId, Site>>,
}

/// A row of `because`: by the rule, the first constraint goes with the second, through the variable.
pub type Because = (ConstraintId, Rule, ConstraintId, TypeId);

/// Orders `because` so that the first reason for each constraint is on a shortest chain.
pub fn nearest_first(mut because: Vec<Because>, obsolete: &[(ConstraintId, Dual<u32>)]) -> Vec<Because> {
    let steps: FxHashMap<ConstraintId, u32> = obsolete.iter().map(|&(id, steps)| (id, steps.0)).collect();
    because
        .sort_by_cached_key(|&(id, rule, premise, variable)| (steps[&premise], rule, premise, variable, id));
    because
}

/// A constraint that must go because another has been unified, with the rule and any variable through which it must.
type Disturbed = (ConstraintId, Rule, Option<TypeId>);

impl Solver<Ledger> {
    pub fn unify_pending(&mut self, program: &CoreProgram, log: &mut Log) {
        while let Some(id) = self.recorder.pending.pop_first() {
            self.unify_in_place(id, program, log);
            log.work += usize::from(program.policy.counts(self.constraints[id].state));
        }
    }

    /// Unifies `id` although later constraints may stand already, and takes back those that this disturbs.
    ///
    /// In `(f x, not x)`, say that only the constraint of `f` is redone, and that `f` now takes a number. It fails,
    /// since `not` has made `x` a truth value. But a fresh check would have met `f` first, and blamed `not`. So `not`
    /// is displaced, `f` goes with it for having read its binding, and the two are unified again in order.
    fn unify_in_place(&mut self, id: ConstraintId, program: &CoreProgram, log: &mut Log) {
        let later_ones_stand = id.index() + 1 + self.recorder.pending.len() < self.constraints.len();
        let mark = self.store.mark();
        let _ = self.attempt(id, program);
        let has_bound = matches!(self.recorder.attempt(id).facts.first(), Some(Fact::Binds(_)));
        let mut disturbed = Vec::new();
        if has_bound && (later_ones_stand || self.recorder.has_local_rigids) {
            disturbed = self.check_genericity(id, mark);
        }
        self.store.commit();
        if later_ones_stand && self.recorder.attempt(id).is_contested {
            disturbed.extend(self.displaced_by(id));
        }
        disturbed.retain(|&(other, ..)| program.policy.may_disturb(id, other));
        disturbed.sort_unstable();
        disturbed.dedup_by_key(|&mut (other, ..)| other);
        for &(other, rule, variable) in &disturbed {
            self.note(other, rule, id, variable, program, log);
        }
        self.retract(disturbed.into_iter().map(|(other, ..)| other), program, log);
    }

    /// See `rules/displacement.rs`.
    fn displaced_by(&self, id: ConstraintId) -> Vec<Disturbed> {
        let mut support = Support::over(self);
        support.contested = rows([id]);
        support.run();
        let mut rules = Displacement::default();
        rules.supports = support.supports;
        rules.run();
        rules.displaced.into_iter().map(|(later, _)| (later, Rule::Displaced, None)).collect()
    }

    /// The uses of local definitions that the bindings of `id` have made obsolete. If those bindings let a variable
    /// of an annotation escape, `id` fails instead, as it does in a check that keeps levels.
    fn check_genericity(&mut self, id: ConstraintId, mark: Mark) -> Vec<Disturbed> {
        let mut rules = Genericity::over(self);
        rules.unified = rows([id]);
        rules.run();
        let Some(&(rigid,)) = rules.escaped.iter().min() else {
            return rules
                .obsolete
                .iter()
                .map(|&(copier, rule, variable)| (copier, rule, Some(variable)))
                .collect();
        };
        // The failure lasts only as long as the other bindings on the way to the variable do.
        let chain = rules.shares.iter().filter(|&&(variable, owner)| variable == rigid && owner != id);
        let mut facts: Vec<Fact> = chain.map(|&(variable, owner)| Fact::Shared { owner, variable }).collect();
        let attempt = self.recorder.remove(id);
        facts.extend(attempt.facts.iter().filter(|fact| matches!(fact, Fact::Read(_) | Fact::Shared { .. })));
        facts.sort_unstable();
        let failed =
            Attempt { facts: facts.into(), nodes: Default::default(), is_contested: true, ..attempt };
        self.recorder.insert(id, failed);
        self.store.undo(mark);
        self.constraints[id].state = State::Failed;
        Vec::new()
    }

    /// Takes back the constraints at `sites` and all those of the members in `leaving`, with whatever rests on them.
    pub fn retract_sites(&mut self, sites: &[Site], leaving: &[DefId], program: &CoreProgram, log: &mut Log) {
        let wanted: FxHashSet<Site> = sites.iter().copied().collect();
        let mut defs: Vec<DefId> = sites.iter().map(|site| site.def).collect();
        defs.sort_unstable();
        defs.dedup();
        let named = defs.iter().flat_map(|&def| self.constraints_of(def));
        let mut seeds: Vec<ConstraintId> =
            named.filter(|&id| wanted.contains(&self.constraints[id].site)).collect();
        seeds.extend(leaving.iter().flat_map(|&def| self.constraints_of(def)));
        program.policy.widen(self, &mut seeds, program, log);
        log.members.extend(self.members.iter().map(|member| member.def));
        self.retract(seeds.into_iter(), program, log);
    }

    fn retract(&mut self, seeds: impl Iterator<Item = ConstraintId>, program: &CoreProgram, log: &mut Log) {
        let mut gone: FxHashSet<ConstraintId> = FxHashSet::default();
        let mut obsolete: Vec<ConstraintId> = seeds.filter(|&seed| gone.insert(seed)).collect();
        if obsolete.is_empty() {
            return;
        }
        for (constraint, rule, premise, variable) in program.policy.close(self, &obsolete, program) {
            if gone.insert(constraint) {
                obsolete.push(constraint);
                self.note(constraint, rule, premise, Some(variable), program, log);
            }
        }
        if program.keep == Keep::Journal {
            let until = Some(self.recorder.attempts_in(program.step));
            log.retracted.extend(obsolete.iter().filter_map(|&id| Tried::of(self, id, until, program)));
        }
        for id in obsolete {
            let attempt = self.recorder.remove(id);
            if attempt.time.is_some() {
                log.taken_back.push(self.constraints[id].site);
            }
            for fact in attempt.facts {
                if let Fact::Binds(variable) = fact {
                    self.store.unbind(variable);
                }
            }
            self.recorder.garbage += attempt.nodes.len as usize;
            self.constraints[id].state = State::Pending;
            self.recorder.pending.insert(id);
        }
    }

    /// The uses of free identifiers that share the type of a member.
    pub fn monomorphic_uses(&self) -> impl Iterator<Item = Site> {
        let uses = self.constraints.iter().filter(|&(id, _)| self.recorder.attempt(id).is_monomorphic);
        uses.map(|(_, constraint)| constraint.site)
    }

    /// The constraints whose outcome could change if the members changed places.
    pub fn contested(&self) -> impl Iterator<Item = Site> {
        let contested = self.constraints.iter().filter(|&(id, _)| self.recorder.attempt(id).is_contested);
        contested.map(|(_, constraint)| constraint.site)
    }

    pub fn is_mostly_garbage(&self) -> bool {
        2 * self.recorder.garbage > self.store.nodes.len()
    }

    /// Logs a derivation while the bindings that it speaks of are still there.
    fn note(
        &mut self,
        constraint: ConstraintId,
        rule: Rule,
        premise: ConstraintId,
        variable: Option<TypeId>,
        program: &CoreProgram,
        log: &mut Log,
    ) {
        let via = variable.map(|variable| {
            let binder = log.binders.get_or_insert_with(|| self.binders()).get(&variable).copied();
            let binding = self.store.scheme(&[], variable, &program.aliases).ok();
            self.store.commit();
            Via { variable: VariableName(self.recorder.serial, variable), binder, binding }
        });
        let site = self.constraints[constraint].site;
        let premise = self.constraints[premise].site;
        log.consequences.push(Consequence { site, rule, premise, via });
    }

    fn binders(&self) -> FxHashMap<TypeId, Site> {
        let mut binders = FxHashMap::default();
        for member in &self.members {
            for &(term, mut ty) in &member.binders {
                while let Node::Variable(Variable { binding: Some(next), owner: None, .. }) =
                    self.store.node(ty)
                {
                    ty = next;
                }
                binders.entry(ty).or_insert(Site { def: member.def, term });
            }
        }
        binders
    }
}
