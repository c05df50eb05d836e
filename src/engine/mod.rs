//! The incremental checker that glide and Elm share: Toyn, Dix and Runciman's Algorithm F, corrected and finished.
//!
//! It knows no language's name, no position in a text and no file.

mod constraint;
pub mod derivation;
mod failure;
mod findings;
pub mod generality;
mod group;
mod history;
mod job;
pub mod journal;
mod order;
mod phase_one;
mod policy;
mod probe;
mod program;
mod regroup;
pub mod residue;
mod schedule;
pub mod sparing;
pub mod term;
pub mod trace;
mod trial;
pub mod typing;
mod update;
mod witness;

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering};

pub use constraint::{State, Use};
pub use failure::{Contribution, Failure, Sides};
pub use findings::{Findings, TermType};
pub use history::{Algorithm, Method};
pub use probe::{Gap, Probe};
pub use program::{CoreProgram, Keep};
pub use update::{Action, Change, Lowered, NamedType};

use self::order::{Group, Groups};
use self::trace::Trace;
use self::update::Update;
use crate::rules::schema::GroupId;
pub use crate::rules::schema::{DefId, Site, Target};

pub struct Engine {
    pub program: CoreProgram,
    groups: Groups,
    /// The groups of which a member has moved since the last step.
    moved: BTreeSet<GroupId>,
    /// The definitions that the last step removed.
    removed: Vec<DefId>,
    /// The serial number of the newest store.
    serial: u32,
    /// How many constraints have been tried for findings.
    tried: AtomicUsize,
}

impl Engine {
    /// An engine that has no definitions yet, and follows edits by `method`.
    pub fn new(keep: Keep, method: Method) -> Engine {
        Engine {
            program: CoreProgram::new(keep, method.policy()),
            groups: Groups::default(),
            moved: BTreeSet::new(),
            removed: Vec::new(),
            serial: 0,
            tried: AtomicUsize::new(0),
        }
    }

    /// Frees what the last step removed. Its trace cannot be read after this.
    pub fn forget_step(&mut self) {
        for def in self.removed.drain(..) {
            self.program.definitions[def] = Default::default();
        }
        self.program.aliases.0.recycle();
        self.groups.recycle();
    }

    /// Makes the first `count` ids usable. A definition must be given by the end of the first step that uses it.
    pub fn make_room(&mut self, count: usize) {
        self.program.definitions.grow_to(count);
    }

    /// Says where `def` stands in its file. No two definitions that use each other may have one rank.
    pub fn set_rank(&mut self, def: DefId, rank: u32) {
        let definition = &mut self.program.definitions[def];
        if std::mem::replace(&mut definition.rank, rank) != rank {
            self.moved.extend(definition.group);
        }
    }

    /// Applies the changes that `give` hands over, at most one for each definition, and settles all that they affect.
    /// The caller has numbered its edits from 0 up to `edit_count`.
    pub fn step(&mut self, edit_count: usize, give: impl FnOnce(&mut dyn FnMut(Change<'_>))) -> Trace {
        self.program.step += 1;
        debug_assert!(self.program.keep != Keep::Nothing || self.program.is_first_step());
        let policy = self.program.policy.clone();
        let mut update = Update::new(self, edit_count);
        give(&mut |change| update.take(change));
        let losses = update.restructure();
        policy.after_restructuring(&mut update, losses);
        policy.settle_all(&mut update);
        update.settle_unordered();
        update.finish()
    }

    fn group(&self, def: DefId) -> Option<&Group> {
        self.program.definitions[def].group.map(|group| &self.groups[group])
    }

    /// The members of the recursive group of `def`, in source order.
    pub fn members(&self, def: DefId) -> Cow<'_, [DefId]> {
        match self.group(def) {
            Some(group) => Cow::Borrowed(&group.members),
            // A check that keeps nothing makes no group for a definition that has a declared type and no error.
            None => self.program.body(def).map(|_| def).into_iter().collect(),
        }
    }

    /// What there is to know about the recursive group of `def`, unless that has no body. It is worked out on first
    /// need, and kept until the group is settled again.
    pub fn findings(&self, def: DefId) -> Option<&Findings> {
        let members = self.members(def);
        let find = || {
            let failed = self.group(def).map_or(&[][..], |group| &group.failed);
            let findings = Findings::new(&members, failed, &self.program);
            self.tried.fetch_add(findings.work(), Ordering::Relaxed);
            Box::new(findings)
        };
        Some(self.program.definitions[*members.first()?].findings.get_or_init(find))
    }

    /// How many constraints have been tried for findings, in all steps together.
    pub fn tried(&self) -> usize {
        self.tried.load(Ordering::Relaxed)
    }

    /// Whether something is wrong in the recursive group of `def`.
    pub fn is_faulty(&self, def: DefId) -> bool {
        self.group(def).is_some_and(|group| !group.failed.is_empty() || !group.too_large.is_empty())
    }

    /// Each constraint of `def` that fails, with the conflict behind it.
    pub fn failures(&self, def: DefId) -> &[Failure] {
        let failing = self.group(def).filter(|group| !group.failed.is_empty());
        failing.and_then(|_| self.findings(def)).map_or(&[], |findings| findings.failures(def))
    }

    /// The names of `def` whose inferred types exceed the limit. Their users see a type that fits everywhere.
    pub fn too_large(&self, def: DefId) -> impl Iterator<Item = Target> {
        let targets = self.group(def).into_iter().flat_map(|group| &group.too_large);
        targets.copied().filter(move |target| target.def == def)
    }

    /// How the constraint at `site` stands.
    pub fn state(&self, site: Site) -> State {
        let has_failed = |group: &Group| match self.program.policy.blames_as_it_solves() {
            true => group.failed.binary_search(&site).is_ok(),
            false => self.failures(site.def).iter().any(|failure| failure.site == site),
        };
        if self.program.use_at(site).is_some_and(|user| self.program.target(user).is_none()) {
            State::Unresolved
        } else if self.group(site.def).is_some_and(has_failed) {
            State::Failed
        } else {
            State::Holds
        }
    }

    /// What the term around the one at `site` expects of it, and why.
    pub fn context(&self, site: Site) -> Option<constraint::Context> {
        self.findings(site.def)?.context(site)
    }

    /// The type of the term at `site`, as it is there and in general.
    pub fn type_of(&self, site: Site) -> Option<TermType> {
        self.findings(site.def)?.type_of(site, &self.program)
    }

    /// The facts of the group of `def` as they stand, if facts are kept.
    pub fn standing(&self, def: DefId) -> Option<journal::Standing> {
        Some(journal::Standing::of(self.group(def)?.solver.as_deref()?, &self.program))
    }
}
