//! The derivations of one step, kept for `why`.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::constraint::{DefId, Site, Target, Use};
use super::method::Feature;
use super::program::Program;
use super::types::{Scheme, TypeId};
use crate::base::step::{Causes, Work};

/// The rules by which a constraint becomes obsolete.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Rule {
    Redefined,
    Read,
    Refined,
    Captured,
    Released,
    Displaced,
    Regrouped,
    TypeRedefined,
    /// The rest are what the earlier algorithms have in place of `Read`, and go by its name.
    FellBack(Feature),
    WholeGroup,
    WholePhase,
    UnifiedLater,
    SharedVariable,
}

impl Rule {
    pub fn name(self) -> &'static str {
        match self {
            Rule::Redefined => "redefined",
            Rule::Read
            | Rule::FellBack(_)
            | Rule::WholeGroup
            | Rule::WholePhase
            | Rule::UnifiedLater
            | Rule::SharedVariable => "read",
            Rule::Refined => "refined",
            Rule::Captured => "captured",
            Rule::Released => "released",
            Rule::Displaced => "displaced",
            Rule::Regrouped => "regrouped",
            Rule::TypeRedefined => "type-redefined",
        }
    }
}

/// What, outside its group's store, made a constraint obsolete. Of several grounds, the first listed here is told.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Ground {
    /// A type that its definition names has changed.
    Respelled,
    /// An operator or a primitive that its definition names has changed, and with it the shape of the body.
    Reparsed,
    Retargeted(Use),
    CycleFormed(Use),
    CycleBroke(Use),
    Retyped(Target),
    Replaced(Target),
    /// An algorithm without a cut-off does not wait to see whether this type changes.
    Withdrawn(Target),
    /// The members of its group changed places.
    Reordered,
}

impl Ground {
    /// Whether the whole definition is checked anew, phase one and all.
    pub fn is_whole(self) -> bool {
        matches!(self, Ground::Respelled | Ground::Reparsed)
    }

    pub fn rule(self) -> Rule {
        match self {
            Ground::Respelled => Rule::TypeRedefined,
            Ground::Reparsed
            | Ground::Retargeted(_)
            | Ground::Retyped(_)
            | Ground::Replaced(_)
            | Ground::Withdrawn(_) => Rule::Redefined,
            Ground::CycleFormed(_) | Ground::CycleBroke(_) => Rule::Regrouped,
            Ground::Reordered => Rule::Displaced,
        }
    }
}

/// A variable, with the serial number of its store.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct VariableName(pub u32, pub TypeId);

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

/// A row of `binds`, `read`, `copied` or `shared`.
#[derive(Clone, Debug)]
pub struct Stated {
    pub relation: &'static str,
    pub site: Site,
    pub variable: VariableName,
    pub owner: Option<Site>,
}

#[derive(Clone, Debug)]
pub enum Reason {
    Ground(Ground),
    Consequence(Consequence),
}

#[derive(Clone, Debug)]
pub struct Obsolete {
    pub site: Site,
    pub reason: Reason,
    pub causes: Causes,
}

impl Obsolete {
    pub fn rule(&self) -> Rule {
        match &self.reason {
            Reason::Ground(ground) => ground.rule(),
            Reason::Consequence(consequence) => consequence.rule,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Retyped {
    pub before: Option<Scheme>,
    pub causes: Causes,
}

#[derive(Default)]
pub struct Trace {
    /// Each after those it follows from. A constraint that went twice is here once, for its first reason.
    pub obsolete: Vec<Obsolete>,
    places: FxHashMap<Site, usize>,
    /// In the order in which they were found: callees first.
    pub retyped: Vec<Target>,
    pub retypings: FxHashMap<Target, Retyped>,
    /// The definitions that were checked anew or removed, each with the edits that account for it.
    pub anew: FxHashMap<DefId, Vec<usize>>,
    /// Definitions whose new places in their group mattered. They count as further edits, after those handed in.
    pub moved: Vec<DefId>,
    pub retracted: Vec<Stated>,
    /// The groups, each by its first member, that were redone because they have a feature that the algorithm predates.
    pub fallbacks: BTreeSet<(Feature, DefId)>,
    pub work: Work,
}

impl Trace {
    pub(super) fn add(&mut self, site: Site, reason: Reason, causes: Causes) {
        match self.places.get(&site) {
            Some(&place) => {
                let earlier = causes.obsolete.into_iter().filter(|&cause| cause < place).collect();
                self.obsolete[place].causes.extend(Causes { edits: causes.edits, obsolete: earlier });
            }
            None => {
                self.places.insert(site, self.obsolete.len());
                self.obsolete.push(Obsolete { site, reason, causes });
            }
        }
    }

    /// The constraints of a definition that is checked anew are not listed, so they stand for its edits.
    pub(super) fn add_consequence(&mut self, consequence: Consequence) {
        if !self.anew.contains_key(&consequence.site.def) && !self.places.contains_key(&consequence.site) {
            let causes = self.causes([consequence.premise]);
            self.add(consequence.site, Reason::Consequence(consequence), causes);
        }
    }

    /// Those of `sites` that this step has redone, as causes of something further.
    pub(super) fn causes(&self, sites: impl IntoIterator<Item = Site>) -> Causes {
        let mut causes = Causes::default();
        for site in sites {
            match self.places.get(&site) {
                Some(&place) => causes.obsolete.push(place),
                None => causes.edits.extend(self.anew.get(&site.def).into_iter().flatten()),
            }
        }
        causes.tidy();
        causes
    }

    pub(super) fn retype(&mut self, target: Target, before: Option<Scheme>, causes: Causes) {
        self.retyped.push(target);
        let retyping = self.retypings.entry(target).or_insert(Retyped { before, causes: Causes::default() });
        retyping.causes.extend(causes);
    }

    /// Where a group can be settled twice, lists each name once, and only if its type has not come back.
    pub(super) fn forget_passing_types(&mut self, program: &Program) {
        let mut seen = FxHashSet::default();
        let differs = |target: &Target| self.retypings[target].before.as_ref() != program.scheme(*target);
        self.retyped.retain(|target| seen.insert(*target) && differs(target));
    }
}
