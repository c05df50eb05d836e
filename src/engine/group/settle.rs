//! Brings a group to the state that a fresh check would reach: takes back what is obsolete, then unifies the earliest
//! pending constraint until none is left.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Solver;
use super::facts::{Attempt, Fact};
use crate::base::id::Id;
use crate::engine::constraint::{DefId, Site, State};
use crate::engine::method::{Algorithm, Feature, Method};
use crate::engine::program::Program;
use crate::engine::rules::{closure, displacement, genericity, search};
use crate::engine::trace::{Consequence, Rule, Stated, VariableName, Via};
use crate::engine::types::{ConstraintId, Mark, Node, TypeId, Variable};

/// What settling a group did.
#[derive(Default)]
pub struct Log {
    /// The constraints that went because of another, each after that other.
    pub consequences: Vec<Consequence>,
    /// The facts of all that went, so that each derivation can still be checked.
    pub retracted: Vec<Stated>,
    /// The constraints that had been unified and were taken back.
    pub taken_back: Vec<Site>,
    pub fallbacks: Vec<(Feature, DefId)>,
    pub work: usize,
    /// The name bound to each variable that has one, found on first need.
    binders: Option<FxHashMap<TypeId, Site>>,
}

impl Solver {
    pub fn settle(&mut self, program: &Program, log: &mut Log) {
        if self.facts.is_none() {
            for id in self.constraints.ids() {
                let _ = self.attempt(id, program);
                self.store.commit();
            }
            log.work += self.constraints.len();
        }
        while let Some(id) = self.pending.pop_first() {
            self.unify_in_place(id, program, log);
            // Nikhil gives an unknown name a type that fits everywhere. The others leave its constraint for later.
            let is_left = self.constraints[id].state == State::Unresolved;
            log.work += usize::from(!is_left || program.method.algorithm == Algorithm::Nikhil);
        }
    }

    /// Unifies `id` although later constraints may stand already, and takes back those that this disturbs.
    fn unify_in_place(&mut self, id: ConstraintId, program: &Program, log: &mut Log) {
        let later_ones_stand = id.index() + 1 + self.pending.len() < self.constraints.len();
        let mark = self.store.mark();
        let _ = self.attempt(id, program);
        let mut disturbed = Vec::new();
        if (later_ones_stand || self.has_local_rigids) && self.facts().binds(id).next().is_some() {
            disturbed = self.change_genericity(id, mark);
        }
        self.store.commit();
        if later_ones_stand && self.facts().attempt(id).contested {
            let displaced = displacement::displaced(self.facts(), id);
            disturbed.extend(displaced.into_iter().map(|later| (later, Rule::Displaced, None)));
        }
        // What the paper's test leaves standing could otherwise disturb an earlier constraint, and so go round for ever.
        disturbed.retain(|&(constraint, ..)| constraint > id || !program.method.is_unsound);
        disturbed.sort_unstable();
        disturbed.dedup_by_key(|&mut (constraint, ..)| constraint);
        for &(constraint, rule, variable) in &disturbed {
            self.note(constraint, rule, id, variable, program, log);
        }
        self.retract(disturbed.into_iter().map(|(constraint, ..)| constraint), program, log);
    }

    /// The uses of local definitions that the bindings of `id` have made stale. If those bindings let a variable of
    /// an annotation escape, `id` fails instead, as it does where anchors are kept up to date.
    fn change_genericity(
        &mut self,
        id: ConstraintId,
        mark: Mark,
    ) -> Vec<(ConstraintId, Rule, Option<TypeId>)> {
        let derived = genericity::derive(self, Vec::new(), Some(id));
        let Some(&rigid) = derived.escaped.iter().min() else {
            return derived
                .stale
                .iter()
                .map(|&(copier, rule, variable)| (copier, rule, Some(variable)))
                .collect();
        };
        let way = derived.shared.iter().filter(|&&(variable, owner)| variable == rigid && owner != id);
        let mut facts: Vec<Fact> = way.map(|&(variable, owner)| Fact::Shared { owner, variable }).collect();
        let attempt = self.facts_mut().remove(id);
        facts.extend(
            attempt.facts.iter().filter(|fact| matches!(fact, Fact::Read { .. } | Fact::Shared { .. })),
        );
        let failed = Attempt { facts: facts.into(), nodes: Default::default(), contested: true, ..attempt };
        self.facts_mut().insert(id, failed);
        self.store.undo(mark);
        self.constraints[id].state = State::Failed;
        Vec::new()
    }

    /// Takes back the constraints at `sites` and all those of the members in `leaving`, with whatever rests on them.
    pub fn retract_sites(&mut self, sites: &[Site], leaving: &[DefId], program: &Program, log: &mut Log) {
        let wanted: FxHashSet<Site> = sites.iter().copied().collect();
        let mut defs: Vec<DefId> = sites.iter().map(|site| site.def).collect();
        defs.sort_unstable();
        defs.dedup();
        let named = defs.iter().flat_map(|&def| self.constraints_of(def));
        let mut seeds: Vec<ConstraintId> =
            named.filter(|&id| wanted.contains(&self.constraints[id].site)).collect();
        seeds.extend(leaving.iter().flat_map(|&def| self.constraints_of(def)));
        if program.method.algorithm < Algorithm::F {
            self.widen(&mut seeds, program, log);
        }
        self.retract(seeds.into_iter(), program, log);
    }

    fn retract(&mut self, seeds: impl Iterator<Item = ConstraintId>, program: &Program, log: &mut Log) {
        let mut gone: FxHashSet<ConstraintId> = FxHashSet::default();
        let mut obsolete: Vec<ConstraintId> = seeds.filter(|&seed| gone.insert(seed)).collect();
        if obsolete.is_empty() {
            return;
        }
        let derivations = match program.method {
            Method { is_unsound: true, .. } | Method { algorithm: Algorithm::C, .. } => {
                search::close(self, &obsolete, program)
            }
            _ => closure::close(self.facts(), &obsolete),
        };
        for (constraint, rule, premise, variable) in derivations {
            if gone.insert(constraint) {
                obsolete.push(constraint);
                self.note(constraint, rule, premise, Some(variable), program, log);
            }
        }
        for id in obsolete {
            log.retracted.extend(self.stated(id));
            let attempt = self.facts_mut().remove(id);
            log.taken_back.extend(attempt.time.map(|_| self.constraints[id].site));
            for fact in attempt.facts {
                if let Fact::Binds(variable) = fact {
                    self.store.unbind(variable);
                }
            }
            self.garbage += attempt.nodes.len as usize;
            self.constraints[id].state = State::Pending;
            self.pending.insert(id);
        }
    }

    /// The facts of `id`, in terms that mean something outside this solver.
    pub fn stated(&self, id: ConstraintId) -> impl Iterator<Item = Stated> {
        let site = self.constraints[id].site;
        self.facts().attempt(id).facts.iter().filter_map(move |fact| {
            let (relation, variable, owner) = match *fact {
                Fact::Binds(variable) => ("binds", variable, None),
                Fact::Read { variable, .. } => ("read", variable, None),
                Fact::Copied(variable) => ("copied", variable, None),
                Fact::Shared { owner, variable } => ("shared", variable, Some(self.constraints[owner].site)),
                Fact::Mentions { .. } => return None,
            };
            Some(Stated { relation, site, variable: VariableName(self.serial, variable), owner })
        })
    }

    /// Logs a derivation while the bindings that it speaks of are still there.
    fn note(
        &mut self,
        constraint: ConstraintId,
        rule: Rule,
        premise: ConstraintId,
        variable: Option<TypeId>,
        program: &Program,
        log: &mut Log,
    ) {
        let via = variable.map(|variable| {
            let binder = log.binders.get_or_insert_with(|| self.binders()).get(&variable).copied();
            let binding = self.store.scheme(&[], variable, &program.aliases).ok();
            self.store.commit();
            Via { variable: VariableName(self.serial, variable), binder, binding }
        });
        let (site, premise) = (self.constraints[constraint].site, self.constraints[premise].site);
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
