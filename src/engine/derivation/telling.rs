//! Puts the constraints of a derivation in order, and works out what each adds to its premises.

use std::collections::BTreeSet;

use ascent::Dual;
use ascent::lattice::ord_lattice::OrdLattice;
use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::stage::{Partial, Stage};
use super::{Inference, Outlet};
use crate::engine::program::CoreProgram;
use crate::engine::term::Term;
use crate::rules::derivation::Telling;
use crate::rules::schema::{Inferred, Reason, Site, Target, TermId, rows};
use crate::types::{ConstraintId, Node, TypeId};

/// Each inference unifies its premises again, which is quadratic. Past this many in a group, each takes the types that
/// all of them give.
const TOLD_APART: usize = 200;

pub struct Teller<'a> {
    program: &'a CoreProgram,
    partial: &'a Partial,
    pub inferences: Vec<Inference>,
    /// The inferences that end with the type of each name that was followed.
    endings: FxHashMap<Target, Vec<usize>>,
}

/// The constraints that are kept of one stage, as the rules arrange them.
struct Arrangement {
    outlets: FxHashMap<ConstraintId, TypeId>,
    /// Those with a premise that speaks of their expected side.
    from_context: FxHashSet<ConstraintId>,
    /// Under `None` are those that speak of the type in question itself. Each list is in source order.
    premises: FxHashMap<Option<ConstraintId>, Vec<ConstraintId>>,
}

impl Arrangement {
    /// `id` with its premises, and theirs, sorted.
    fn behind(&self, id: ConstraintId) -> Vec<ConstraintId> {
        let mut found = BTreeSet::new();
        let mut open = vec![id];
        while let Some(id) = open.pop() {
            if found.insert(id) {
                open.extend(self.premises.get(&Some(id)).into_iter().flatten());
            }
        }
        found.into_iter().collect()
    }
}

impl<'a> Teller<'a> {
    pub fn new(program: &'a CoreProgram, partial: &'a Partial) -> Self {
        Teller { program, partial, inferences: Vec::new(), endings: FxHashMap::default() }
    }

    /// Tells how the names that `stage` is there for come by their types.
    pub fn tell_targets(&mut self, stage: &mut Stage) {
        let types = stage.targets.iter().filter_map(|&target| stage.type_of(target, self.program)).collect();
        let endings = self.tell(stage, types, None);
        self.endings.extend(stage.targets.iter().map(|&target| (target, endings.clone())));
    }

    /// Tells how the term at `site` comes by `ty`.
    pub fn tell_term(&mut self, stage: &mut Stage, site: Site, ty: TypeId) {
        let is_about_it = |id: &ConstraintId| stage.trial.solver.constraints[*id].expected == ty;
        let own = stage.constraint_at(site).filter(|id| stage.kept.contains(id)).filter(is_about_it);
        stage.trial.restart();
        // If the term's own constraint is needed, it comes last: it alone touches a variable that no type has.
        let question = stage.trial.solver.store.nodes.next_id();
        match own {
            Some(own) => self.tell(stage, vec![question], Some((own, question))),
            None => self.tell(stage, variables(stage, [ty]), None),
        };
    }

    /// Adds the inferences of `stage`, and returns those that no other of them goes on from.
    fn tell(
        &mut self,
        stage: &mut Stage,
        wanted: Vec<TypeId>,
        also: Option<(ConstraintId, TypeId)>,
    ) -> Vec<usize> {
        let arranged = self.arrange(stage, wanted, also);
        let premises = |of| arranged.premises.get(&of).map_or(&[][..], Vec::as_slice);
        let is_told_apart = stage.kept.len() <= TOLD_APART;
        if !is_told_apart {
            stage.run(&stage.kept.clone(), self.partial, self.program);
        }

        // Each comes as soon as its premises have.
        let mut places: IndexSet<ConstraintId> = IndexSet::new();
        let mut open: Vec<(ConstraintId, bool)> =
            premises(None).iter().rev().map(|&id| (id, false)).collect();
        while let Some((id, is_ready)) = open.pop() {
            if is_ready {
                places.insert(id);
            } else if !places.contains(&id) {
                open.push((id, true));
                open.extend(premises(Some(id)).iter().rev().map(|&premise| (premise, false)));
            }
        }

        let start = self.inferences.len();
        let indexes = |ids: &[ConstraintId]| -> Vec<usize> {
            let mut indexes: Vec<usize> =
                ids.iter().filter_map(|id| Some(start + places.get_index_of(id)?)).collect();
            indexes.sort_unstable();
            indexes
        };
        for &id in &places {
            if is_told_apart {
                stage.run(&arranged.behind(id), self.partial, self.program);
            }
            let followed = stage.callee(id, self.program).and_then(|target| self.endings.get(&target));
            let all = [followed.cloned().unwrap_or_default(), indexes(premises(Some(id)))].concat();
            self.inferences.push(self.inference(stage, id, &arranged, all));
        }
        indexes(premises(None))
    }

    fn arrange(
        &self,
        stage: &mut Stage,
        wanted: Vec<TypeId>,
        also: Option<(ConstraintId, TypeId)>,
    ) -> Arrangement {
        stage.trial.restart();
        let mut rules = Telling::default();
        rules.wanted = rows(wanted);
        rules.touches.extend(also);
        for &id in &stage.kept {
            let sides =
                self.named_type(stage, id).into_iter().chain([stage.trial.solver.constraints[id].expected]);
            rules.touches.extend(variables(stage, sides).into_iter().map(|variable| (id, variable)));
            if self.named_type(stage, id).is_none() {
                rules.closed.push((id,));
            }
        }
        rules.run();

        let carried: FxHashSet<ConstraintId> = rules.carries.iter().map(|&(_, earlier)| earlier).collect();
        let mut premises: FxHashMap<_, Vec<ConstraintId>> = FxHashMap::default();
        premises.insert(None, stage.kept.iter().copied().filter(|id| !carried.contains(id)).collect());
        for &(id, earlier) in &rules.premise {
            premises.entry(Some(id)).or_default().push(earlier);
        }
        for list in premises.values_mut() {
            list.sort_by_key(|&id| (self.program.rank(stage.trial.site(id).def), stage.trial.site(id).term));
        }
        let outlets: FxHashMap<ConstraintId, TypeId> =
            rules.outlet.iter().map(|&(id, Dual(OrdLattice((_, variable))))| (id, variable)).collect();
        let touches: FxHashSet<&(ConstraintId, TypeId)> = rules.touches.iter().collect();
        let is_from_context = |&&(id, earlier): &&(ConstraintId, ConstraintId)| {
            let expected = variables(stage, [stage.trial.solver.constraints[id].expected]);
            expected
                .iter()
                .any(|&variable| outlets[&id] != variable && touches.contains(&(earlier, variable)))
        };
        let from_context = rules.premise.iter().filter(is_from_context).map(|&(id, _)| id).collect();
        Arrangement { outlets, from_context, premises }
    }

    /// The inferred side of `id`, if that is a type in the store and so can share variables with other constraints.
    fn named_type(&self, stage: &Stage, id: ConstraintId) -> Option<TypeId> {
        let constraint = stage.trial.solver.constraints[id];
        match constraint.inferred {
            Inferred::Type(ty) | Inferred::Field(_, ty) | Inferred::Local { ty, .. } => Some(ty),
            Inferred::Free(_) => stage.type_of(self.program.used_at(constraint.site)?, self.program),
            Inferred::Primitive(_) => None,
        }
    }

    /// What `id` says, with the store as it now is.
    fn inference(
        &self,
        stage: &mut Stage,
        id: ConstraintId,
        arranged: &Arrangement,
        premises: Vec<usize>,
    ) -> Inference {
        let site = stage.trial.site(id);
        let here = stage.trial.solver.constraints[id].expected;
        let variable = arranged.outlets.get(&id).copied();
        let is_from_context = arranged.from_context.contains(&id);
        let outlet = variable.map_or(Outlet::Itself, |variable| self.outlet(stage, id, variable));
        let concluded = variable.filter(|_| matches!(outlet, Outlet::Neighbour(_))).unwrap_or(here);
        let general = match stage.callee(id, self.program).and_then(|target| self.partial.get(&target)) {
            Some(scheme) => scheme.instantiate(None, &mut stage.trial.solver.store),
            None => stage.trial.inferred_or_any(id, self.program),
        };
        let mut roots = [general, here, concluded];
        let types = stage.trial.export(&mut roots, self.program);
        let [general, here, concluded] = roots;
        Inference { site, premises, is_from_context, outlet, types, general, here, concluded }
    }

    /// What has the type `variable`, of the things that `id` speaks of.
    fn outlet(&self, stage: &Stage, id: ConstraintId, variable: TypeId) -> Outlet {
        let site = stage.trial.site(id);
        let body = self.program.body(site.def).expect("it has been walked");
        let kind = body.terms[site.term];
        let own = stage.context(site);
        // What is expected of a label is the type of its record.
        if own.own == variable && !matches!(kind, Term::Label(_)) {
            return Outlet::Itself;
        }
        if matches!(kind, Term::Local(_) | Term::Free(_)) && self.named_type(stage, id) == Some(variable) {
            return Outlet::Name;
        }
        let around = own
            .reason
            .parent()
            .filter(|_| matches!(own.reason, Reason::Function { .. } | Reason::Label { .. }));
        let is_beside = |term: TermId, reason: Reason| match reason {
            _ if Some(term) == around => true,
            Reason::Argument { call, .. } if Some(call) == around => true,
            _ => reason.parent() == Some(site.term),
        };
        let neighbour = stage.contexts[&site.def].iter().find(|&(term, context)| {
            context.is_some_and(|context| {
                [context.expected, context.own].contains(&variable) && is_beside(term, context.reason)
            })
        });
        neighbour.map_or(Outlet::Itself, |(term, _)| Outlet::Neighbour(term))
    }
}

/// The variables of `types`, with nothing unified. Those of annotations are left out, since nothing can bind them.
fn variables(stage: &Stage, types: impl IntoIterator<Item = TypeId>) -> Vec<TypeId> {
    let store = &stage.trial.solver.store;
    let mut found = Vec::new();
    for ty in types {
        store.mentioned(ty, |variable| found.push(variable));
    }
    found.retain(|&variable| matches!(store.node(variable), Node::Variable(_)));
    found
}
