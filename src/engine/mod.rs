//! The incremental checker that glide and Elm share: Toyn, Dix and Runciman's Algorithm F, corrected and finished.
//!
//! It knows no language's name, no position in a text and no file.

mod constraint;
mod failure;
mod group;
mod method;
mod once;
mod order;
mod phase_one;
mod program;
pub mod residue;
mod rules;
mod schedule;
pub mod term;
pub mod trace;
mod trial;
pub mod types;
mod update;
mod withdraw;

use std::borrow::Cow;
use std::collections::BTreeSet;

pub use constraint::{DefId, Site, State, Target, Use};
pub use failure::{Contribution, Failure, Sides};
pub use method::{Algorithm, Feature, Method};
pub use program::Program;
pub use rules::names::{Mentions, stale};
pub use trial::{Required, TypeAt};
pub use update::{Action, Change, Lowered};

use order::{Group, GroupId, Groups};
use trace::{Stated, Trace};
use update::Update;

#[derive(Default)]
pub struct Engine {
    pub program: Program,
    groups: Groups,
    /// Whether there may be a second step. If not, no facts are kept, and anchors decide genericity.
    incremental: bool,
    has_stepped: bool,
    /// The groups with an error, so that no edit has to look at the others.
    faulty: BTreeSet<GroupId>,
    /// The groups of which a member has moved since the last step.
    moved: BTreeSet<GroupId>,
    /// The serial number of the newest store.
    serial: u32,
}

impl Engine {
    pub fn new(incremental: bool) -> Engine {
        Engine { incremental, ..Engine::default() }
    }

    /// An engine that follows edits by `method`.
    pub fn with_method(mut self, method: Method) -> Engine {
        self.program.method = method;
        self
    }

    /// Frees what the last step removed. Its trace cannot be read after this.
    pub fn forget_step(&mut self) {
        self.program.definitions.recycle();
        self.program.aliases.0.recycle();
        self.groups.recycle();
    }

    /// Makes room for about `more` definitions.
    pub fn expect(&mut self, more: usize) {
        self.program.definitions.reserve(more);
        self.groups.reserve(more);
    }

    /// An id for a definition. It must be defined by the end of the first step in which something uses it.
    pub fn reserve(&mut self) -> DefId {
        self.program.definitions.insert(Default::default())
    }

    /// Says where `def` stands in its file. No two definitions that use each other may have one rank.
    pub fn set_rank(&mut self, def: DefId, rank: u32) {
        let definition = &mut self.program.definitions[def];
        if std::mem::replace(&mut definition.rank, rank) != rank {
            self.moved.extend(definition.group);
        }
    }

    /// Applies `changes`, at most one for each definition, and settles all that they affect. The front end has
    /// numbered its edits from 0 up to `edit_count`.
    pub fn step(&mut self, changes: Vec<Change>, edit_count: usize) -> Trace {
        debug_assert!(self.incremental || !self.has_stepped);
        let mut update = Update::new(self, edit_count);
        changes.into_iter().for_each(|change| update.take(change));
        update.restructure();
        update.settle();
        let trace = update.trace;
        self.has_stepped = true;
        trace
    }

    /// Every constraint that fails, with the conflict behind it.
    pub fn failures(&self) -> impl Iterator<Item = &Failure> {
        self.faulty.iter().flat_map(|&group| self.failures_in(&self.groups[group]))
    }

    fn failures_in<'a>(&self, group: &'a Group) -> &'a [Failure] {
        if group.failed.is_empty() {
            return &[];
        }
        group.failures.get_or_init(|| failure::diagnose(group, &self.program))
    }

    /// The names whose inferred types exceed the limit. Their users see a type that fits everywhere.
    pub fn too_large(&self) -> impl Iterator<Item = Target> {
        self.faulty.iter().flat_map(|&group| self.groups[group].too_large.iter().copied())
    }

    /// How the constraint at `site` stands.
    pub fn state(&self, site: Site) -> State {
        let group = self.program.definitions[site.def].group.map(|group| &self.groups[group]);
        let is_blamed = |group: &Group| match self.program.method.blames_as_it_solves() {
            true => group.failed.binary_search(&site).is_ok(),
            false => self.failures_in(group).iter().any(|failure| failure.site == site),
        };
        if self.program.use_at(site).is_some_and(|user| self.program.target(user).is_none()) {
            State::Unresolved
        } else if group.is_some_and(is_blamed) {
            State::Failed
        } else {
            State::Holds
        }
    }

    /// The members of the recursive group of `def`, in source order.
    pub fn group_of(&self, def: DefId) -> Cow<'_, [DefId]> {
        let definition = &self.program.definitions[def];
        match definition.group {
            Some(group) => Cow::Borrowed(&self.groups[group].members),
            // `check_once` keeps no group for a definition that has a declared type and no error.
            None => definition.body.iter().map(|_| def).collect(),
        }
    }

    /// The type of the atom or binder at `site`, as it is there and in general.
    pub fn type_at(&self, site: Site) -> Option<TypeAt> {
        trial::Trial::new(&self.group_of(site.def), &self.program)?.type_at(site)
    }

    /// What each member of the recursive group of `def` requires of its free identifiers.
    pub fn required_in_group(&self, def: DefId) -> Vec<Required> {
        trial::Trial::new(&self.group_of(def), &self.program).map_or_else(Vec::new, trial::Trial::required)
    }

    /// The facts of the constraints of `def` as they stand.
    pub fn stated(&self, def: DefId) -> impl Iterator<Item = Stated> {
        let solver =
            self.program.definitions[def].group.and_then(|group| self.groups[group].solver.as_deref());
        solver.into_iter().flat_map(move |solver| solver.constraints_of(def).flat_map(|id| solver.stated(id)))
    }
}
