//! Phase two of one recursive group, the smallest unit that can be generalised. Its members share one store.

mod assemble;
mod attempt;
mod facts;
mod settle;
mod wholesale;

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub use facts::Facts;
pub use settle::Log;

use super::constraint::{Constraint, DefId, Inferred, Site, State, Use};
use super::phase_one::Residue;
use super::term::TermId;
use super::types::{ConstraintId, Depth, Node, Store, TypeId, Variable, Visited};
use crate::base::id::{Id, Run, Table};

pub struct Solver {
    pub store: Store,
    /// In source order.
    members: SmallVec<[Member; 1]>,
    /// Where each member is in `members`, if there are several.
    places: FxHashMap<DefId, usize>,
    pub constraints: Table<ConstraintId, Constraint>,
    /// `None` in a check that retracts nothing.
    facts: Option<Facts>,
    pending: BTreeSet<ConstraintId>,
    has_local_rigids: bool,
    /// The number of nodes that only retracted constraints used.
    garbage: usize,
    /// Tells this store's variables from those of every other store there has been.
    pub serial: u32,
}

#[derive(Clone)]
pub struct Member {
    pub def: DefId,
    pub types: SmallVec<[TypeId; 1]>,
    pub binders: Vec<(TermId, TypeId)>,
    /// The nodes of its phase one, and the constraints of its phase one that failed.
    nodes: Run,
    failed: Vec<TermId>,
    constraints: Range<usize>,
}

impl Solver {
    /// A group of one, with nothing of phase two done.
    pub fn new(def: DefId, residue: Residue) -> Solver {
        let Residue { store, types, constraints, binders, failed, has_local_rigids, .. } = residue;
        let nodes = Run { start: 0, len: store.nodes.len() as u32 };
        let member = Member { def, types, binders, nodes, failed, constraints: 0..constraints.len() };
        Solver {
            store,
            members: [member].into(),
            places: FxHashMap::default(),
            constraints: constraints.into(),
            facts: None,
            pending: BTreeSet::new(),
            has_local_rigids,
            garbage: 0,
            serial: 0,
        }
    }

    /// From now on, keeps what it takes to retract a constraint.
    pub fn start_recording(&mut self) {
        (self.store.notes_reads, self.store.keeps_anchors) = (true, true);
        self.facts = Some(Facts::new(self.constraints.len()));
        self.pending = self.constraints.ids().collect();
    }

    pub fn members(&self) -> &[Member] {
        &self.members
    }

    #[inline]
    pub fn member(&self, def: DefId) -> Option<&Member> {
        match &self.members[..] {
            [only] => (only.def == def).then_some(only),
            members => self.places.get(&def).map(|&place| &members[place]),
        }
    }

    pub fn facts(&self) -> &Facts {
        self.facts.as_ref().expect("only a recording solver runs rules")
    }

    fn facts_mut(&mut self) -> &mut Facts {
        self.facts.as_mut().expect("only a recording solver retracts")
    }

    pub fn constraints_of(&self, def: DefId) -> impl Iterator<Item = ConstraintId> + use<> {
        self.member(def).map_or(0..0, |member| member.constraints.clone()).map(ConstraintId::new)
    }

    /// The sites of the constraints that failed, in either phase, sorted.
    pub fn failed(&self) -> Vec<Site> {
        let early = self
            .members
            .iter()
            .flat_map(|member| member.failed.iter().map(|&term| Site { def: member.def, term }));
        let late = self.constraints.rows().iter().filter(|constraint| constraint.state == State::Failed);
        let mut failed: Vec<Site> = early.chain(late.map(|constraint| constraint.site)).collect();
        failed.sort_unstable();
        failed
    }

    /// The uses of free identifiers that share the type of a member.
    pub fn monomorphic_uses(&self) -> impl Iterator<Item = Use> {
        self.constraints.iter().filter_map(|(id, constraint)| match constraint.inferred {
            Inferred::Free(used) if self.facts().attempt(id).monomorphic => {
                Some(Use { def: constraint.site.def, id: used })
            }
            _ => None,
        })
    }

    /// The sites whose outcome could change if the members changed places.
    pub fn contested(&self) -> impl Iterator<Item = Site> {
        self.constraints
            .iter()
            .filter(|&(id, _)| self.facts().attempt(id).contested)
            .map(|(_, found)| found.site)
    }

    pub fn has_pending(&self) -> bool {
        !self.pending.is_empty()
    }

    pub fn is_mostly_garbage(&self) -> bool {
        2 * self.garbage > self.store.nodes.len()
    }

    pub fn is_anchored(&self, variable: TypeId, depth: Depth) -> bool {
        self.store.anchor_of(variable).is_some_and(|anchor| anchor <= depth)
    }

    /// The variables that the binding of `holder` mentions.
    pub fn held_by(&self, holder: TypeId) -> SmallVec<[TypeId; 4]> {
        let mut held = SmallVec::new();
        if let Node::Variable(Variable { binding: Some(binding), .. }) = self.store.node(holder) {
            self.store.mentioned(binding, &mut Visited::default(), &mut |variable| held.push(variable));
        }
        held
    }

    /// The depth at which the local definition that `copier` uses is declared.
    pub fn depth_of_use(&self, copier: ConstraintId) -> Depth {
        match self.constraints[copier].inferred {
            Inferred::Local { depth, .. } => depth,
            _ => unreachable!("only the use of a local definition copies variables"),
        }
    }

    /// For a variable of a local annotation, the depth at which the annotated definition is declared.
    pub fn depth_outside(&self, ty: TypeId) -> Option<Depth> {
        match self.store.node(ty) {
            Node::Rigid { anchor, .. } => anchor.checked_sub(1),
            _ => None,
        }
    }
}
