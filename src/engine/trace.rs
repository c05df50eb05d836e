//! What one step changed and derived, kept for `why` and `facts`.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::journal::{Tried, VariableName};
use super::update::NamedType;
use crate::base::step::{Causes, Work};
use crate::rules::provenance::{Cause, Provenance};
use crate::rules::schema::{
    DefId, EditIndex, EntryIndex, Feature, Ground, GroupId, Rule, Site, Target, rows,
};
use crate::types::Scheme;

/// The variable through which one constraint disturbed another.
#[derive(Clone, Debug)]
pub struct Via {
    pub variable: VariableName,
    /// Where a name of exactly this type is bound, if one is.
    pub binder: Option<Site>,
    /// What the variable stood for at the time.
    pub binding: Option<Scheme>,
}

/// A constraint that went because of `premise`, another of its group.
#[derive(Clone, Debug)]
pub struct Consequence {
    pub site: Site,
    pub rule: Rule,
    pub premise: Site,
    pub via: Option<Via>,
}

/// The first reason that was found for a constraint to go.
#[derive(Clone, Debug)]
pub enum Basis {
    Ground(Ground),
    Consequence(Consequence),
}

#[derive(Clone, Debug)]
pub struct Obsolete {
    pub site: Site,
    pub basis: Basis,
    pub causes: Causes,
}

impl Obsolete {
    pub fn rule(&self) -> Rule {
        match &self.basis {
            Basis::Ground(ground) => ground.rule(),
            Basis::Consequence(consequence) => consequence.rule,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Retyped {
    pub before: Option<Scheme>,
    pub causes: Causes,
}

/// The rows of the schema's given relations of the same names.
#[derive(Default)]
pub struct Events {
    pub reached: Vec<(DefId, EditIndex)>,
    /// Each with its rows of `named_type`.
    pub reshaped: Vec<(DefId, Vec<NamedType>)>,
    pub retargeted: Vec<(Site, Option<Target>, Option<Target>)>,
    pub was_member: Vec<(DefId, GroupId)>,
    /// The members of the groups that were formed or rebuilt. With `was_member` they make up `grouped`.
    pub joined: Vec<(DefId, GroupId)>,
    pub preceded: Vec<(GroupId, DefId, DefId)>,
    pub was_monomorphic: Vec<Site>,
    pub was_contested: Vec<(GroupId, Site)>,
    pub moved: Vec<(GroupId, EditIndex)>,
    pub rested_on: Vec<(Target, Site)>,
    pub taken_back: Vec<Site>,
    grounded: Vec<(EntryIndex, Ground)>,
    followed: Vec<(EntryIndex, Site)>,
}

#[derive(Default)]
pub struct Trace {
    /// Each after those it follows from. A constraint that went twice is here once.
    pub obsolete: Vec<Obsolete>,
    entries: FxHashMap<Site, EntryIndex>,
    /// In the order in which they were found: callees first.
    pub retyped: Vec<Target>,
    pub retypings: FxHashMap<Target, Retyped>,
    /// The definitions that were checked anew or removed.
    pub anew: FxHashSet<DefId>,
    /// The members of the groups that were settled again.
    pub settled: Vec<DefId>,
    /// Definitions whose new places in their group mattered. They count as further edits, after those handed in.
    pub moved: Vec<DefId>,
    pub events: Events,
    /// Empty unless a journal is kept.
    pub retracted: Vec<Tried>,
    pub algorithm: &'static str,
    /// The groups, each by its first member, that were redone because they have a feature that the algorithm predates.
    pub fallbacks: BTreeSet<(Feature, DefId)>,
    pub work: Work,
}

impl Trace {
    /// Lists constraints that the rules have derived, and returns those that are left to take back. The constraints
    /// of an edited definition are all new, so none of them is obsolete.
    pub(super) fn list(&mut self, mut obsolete: Vec<(Site, Ground)>) -> Vec<Site> {
        obsolete.retain(|(site, ground)| ground.is_whole() || !self.anew.contains(&site.def));
        obsolete.sort_unstable();
        for &(site, ground) in &obsolete {
            let entry = self.entry(site, Basis::Ground(ground));
            self.events.grounded.push((entry, ground));
        }
        obsolete.into_iter().filter(|(_, ground)| !ground.is_whole()).map(|(site, _)| site).collect()
    }

    pub(super) fn list_consequence(&mut self, consequence: Consequence) {
        let Consequence { site, premise, .. } = consequence;
        if !self.anew.contains(&site.def) && !self.entries.contains_key(&site) {
            let entry = self.entry(site, Basis::Consequence(consequence));
            self.events.followed.push((entry, premise));
        }
    }

    fn entry(&mut self, site: Site, basis: Basis) -> EntryIndex {
        *self.entries.entry(site).or_insert_with(|| {
            self.obsolete.push(Obsolete { site, basis, causes: Causes::default() });
            self.obsolete.len() - 1
        })
    }

    pub(super) fn retype(&mut self, target: Target, before: Option<Scheme>) {
        self.retyped.push(target);
        self.retypings.entry(target).or_insert(Retyped { before, causes: Causes::default() });
    }

    /// Gives every obsolete constraint and every new type its causes, once the step is over.
    pub(super) fn derive_causes(&mut self) {
        if self.obsolete.is_empty() && self.retypings.is_empty() {
            return;
        }
        let events = &mut self.events;
        let mut rules = Provenance::default();
        rules.listed = self.obsolete.iter().map(|obsolete| obsolete.site).enumerate().collect();
        rules.grounded = std::mem::take(&mut events.grounded);
        rules.followed = std::mem::take(&mut events.followed);
        rules.rested_on = std::mem::take(&mut events.rested_on);
        rules.retyped = rows(self.retypings.keys().copied());
        rules.anew = rows(self.anew.iter().copied());
        rules.retargeted = events.retargeted.clone();
        rules.reached = events.reached.clone();
        rules.grouped = [&events.was_member[..], &events.joined].concat();
        rules.moved = events.moved.clone();
        rules.run();

        let add = |causes: &mut Causes, cause| match cause {
            Cause::Edit(edit) => causes.edits.push(edit),
            Cause::Entry(entry) => causes.obsolete.push(entry),
        };
        rules.because.sort_unstable();
        for (entry, cause) in rules.because {
            add(&mut self.obsolete[entry].causes, cause);
        }
        rules.type_because.sort_unstable();
        for (target, cause) in rules.type_because {
            if let Some(retyped) = self.retypings.get_mut(&target) {
                add(&mut retyped.causes, cause);
            }
        }
    }
}
