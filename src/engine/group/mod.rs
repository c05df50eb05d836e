//! Phase two of one recursive group, the smallest unit that can be generalised. Its members share one store.

mod assemble;
mod attempt;
mod facts;
mod ledger;
mod settle;

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub use attempt::{Levels, Recorder};
pub use ledger::{Fact, Ledger};
pub use settle::{Because, Log, nearest_first};

use super::constraint::{Constraint, State};
use super::phase_one::Residue;
use crate::base::id::{Id, Run, Table};
use crate::rules::schema::{DefId, Site, TermId};
use crate::types::{ConstraintId, Store, TypeId};

/// `R` is what it keeps as it unifies: [`Levels`] if nothing will be taken back, and otherwise a [`Ledger`] of facts.
pub struct Solver<R> {
    pub store: Store,
    /// In source order.
    members: SmallVec<[Member; 1]>,
    /// Where each member is in `members`, if there are several.
    places: FxHashMap<DefId, usize>,
    pub constraints: Table<ConstraintId, Constraint>,
    pub recorder: R,
}

#[derive(Clone)]
pub struct Member {
    pub def: DefId,
    pub types: SmallVec<[TypeId; 1]>,
    binders: Vec<(TermId, TypeId)>,
    /// The nodes of its phase one.
    pub nodes: Run,
    /// The constraints of its phase one that failed.
    failed: Vec<TermId>,
    constraints: Range<usize>,
    has_local_rigids: bool,
}

impl<R: Recorder> Solver<R> {
    /// A group of one, with nothing of phase two done.
    pub fn new(def: DefId, residue: Residue) -> Self {
        let Residue { mut store, types, constraints, binders, failed, has_local_rigids, .. } = residue;
        let nodes = Run { start: 0, len: store.nodes.len() as u32 };
        let member = Member {
            def,
            types,
            binders,
            nodes,
            failed,
            constraints: 0..constraints.len(),
            has_local_rigids,
        };
        store.tracking = R::TRACKING;
        Solver {
            store,
            recorder: R::new(constraints.len(), has_local_rigids),
            members: [member].into(),
            places: FxHashMap::default(),
            constraints: constraints.into(),
        }
    }

    /// One solver for `parts`, each of which is a group of one.
    pub fn joined(mut parts: Vec<Self>) -> Self {
        if parts.len() == 1 {
            return parts.swap_remove(0);
        }
        Solver::assemble(&parts.iter().map(|part| (part, &part.members[0])).collect::<Vec<_>>())
    }
}

impl<R> Solver<R> {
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

    pub fn constraints_of(&self, def: DefId) -> impl Iterator<Item = ConstraintId> + use<R> {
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
}
