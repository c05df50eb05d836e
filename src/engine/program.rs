//! The definitions of a program, what each free identifier means, and the types that users see.

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use smallvec::SmallVec;

use super::constraint::Use;
use super::findings::Findings;
use super::policy::Policy;
use super::term::{Body, Term, UseId};
use super::update::NamedType;
use crate::base::id::Table;
use crate::rules::schema::{self, DefId, Facts, Found, GroupId, Pattern, Site, Target};
use crate::types::{Aliases, Scheme};

/// What a check keeps once it has its verdict.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Keep {
    /// There will be no second version, so levels decide genericity and no fact is recorded.
    #[default]
    Nothing,
    /// The facts that it takes to follow an edit.
    Facts,
    /// Those, and also the facts that the last step took back, so that they can be exported.
    Journal,
}

pub struct CoreProgram {
    pub(super) definitions: Table<DefId, Definition>,
    pub aliases: Aliases,
    pub(super) keep: Keep,
    pub(super) policy: Arc<dyn Policy>,
    /// The number of the present or last step, counted from 1.
    pub(super) step: u32,
}

#[derive(Default)]
pub(super) struct Definition {
    /// `None` for a name that has only a declared type, such as a constructor.
    pub body: Option<Box<Body>>,
    pub targets: Table<UseId, Option<Target>>,
    pub named_types: Vec<NamedType>,
    pub signatures: SmallVec<[Signature; 1]>,
    /// Its place in its file, which orders the members of a recursive group.
    pub rank: u32,
    pub group: Option<GroupId>,
    /// Empty if nothing is kept.
    pub users: BTreeSet<Use>,
    /// Those of its group, if it is the first member.
    pub findings: OnceLock<Box<Findings>>,
}

/// What the users of a name see.
#[derive(Default)]
pub struct Signature {
    pub is_declared: bool,
    /// `None` until it has first been inferred.
    pub scheme: Option<Scheme>,
    /// The constraints whose bindings the inferred type is made of.
    pub(super) rests_on: Vec<Site>,
}

impl Signature {
    pub fn declared(&self) -> Option<&Scheme> {
        self.scheme.as_ref().filter(|_| self.is_declared)
    }
}

impl CoreProgram {
    pub(super) fn new(keep: Keep, policy: Arc<dyn Policy>) -> CoreProgram {
        CoreProgram { definitions: Table::default(), aliases: Aliases::default(), keep, policy, step: 0 }
    }

    pub(super) fn is_first_step(&self) -> bool {
        self.step == 1
    }

    #[inline]
    pub fn target(&self, user: Use) -> Option<Target> {
        self.definitions[user.def].targets[user.id]
    }

    /// The top-level name that the atom at `site` means, if it is a use of one.
    pub fn used_at(&self, site: Site) -> Option<Target> {
        self.target(self.use_at(site)?)
    }

    #[inline]
    pub fn signature(&self, target: Target) -> &Signature {
        &self.definitions[target.def].signatures[target.part as usize]
    }

    pub fn scheme(&self, target: Target) -> Option<&Scheme> {
        self.definitions[target.def].signatures.get(target.part as usize)?.scheme.as_ref()
    }

    /// The names that `def` defines.
    pub fn parts(&self, def: DefId) -> impl Iterator<Item = Target> + use<> {
        (0..self.definitions[def].signatures.len() as u32).map(move |part| Target { def, part })
    }

    pub fn body(&self, def: DefId) -> Option<&Body> {
        self.definitions[def].body.as_deref()
    }

    pub fn rank(&self, def: DefId) -> u32 {
        self.definitions[def].rank
    }

    /// The names of types in `def`, in the order in which they were lowered. Empty if nothing is kept.
    pub fn named_types(&self, def: DefId) -> &[NamedType] {
        &self.definitions[def].named_types
    }

    pub fn site(&self, user: Use) -> Site {
        let body = self.body(user.def).expect("a use is in a body");
        Site { def: user.def, term: body.uses[user.id] }
    }

    /// The free identifier at `site`, if that is what is there.
    pub fn use_at(&self, site: Site) -> Option<Use> {
        match self.body(site.def)?.terms[site.term] {
            Term::Free(id) => Some(Use { def: site.def, id }),
            _ => None,
        }
    }

    pub fn uses_in(&self, def: DefId) -> impl Iterator<Item = Use> + use<> {
        self.definitions[def].targets.ids().map(move |id| Use { def, id })
    }

    pub fn atoms(&self, def: DefId) -> impl Iterator<Item = Site> {
        let terms = self.body(def).into_iter().flat_map(|body| body.terms.iter());
        terms.filter(|(_, term)| term.is_atom()).map(move |(term, _)| Site { def, term })
    }

    /// The definitions that must be inferred before `def` or with it. A declared type needs no waiting for.
    pub(super) fn callees(&self, def: DefId) -> impl Iterator<Item = DefId> {
        let targets = self.definitions[def].targets.rows().iter().flatten();
        targets.filter(|&&target| !self.signature(target).is_declared).map(|target| target.def)
    }

    /// The definition that a pattern names, or else all of them.
    fn among(&self, def: Option<DefId>) -> impl Iterator<Item = DefId> {
        let all = def.is_none().then(|| self.definitions.ids());
        def.into_iter().chain(all.into_iter().flatten())
    }
}

impl Facts<schema::atom> for CoreProgram {
    fn find(&self, (_, def): Pattern<schema::atom>, found: Found<'_, schema::atom>) {
        self.among(def).flat_map(|def| self.atoms(def)).for_each(|site| found((site, site.def)));
    }
}

impl Facts<schema::uses> for CoreProgram {
    fn find(&self, pattern: Pattern<schema::uses>, found: Found<'_, schema::uses>) {
        let mut offer = |user: Use| {
            if let Some(target) = self.target(user) {
                found((self.site(user), target));
            }
        };
        match pattern {
            (Some(site), _) => self.use_at(site).into_iter().for_each(offer),
            (_, Some(target)) => self.definitions[target.def].users.iter().copied().for_each(offer),
            _ => self.among(None).flat_map(|def| self.uses_in(def)).for_each(&mut offer),
        }
    }
}

impl Facts<schema::infers> for CoreProgram {
    fn find(&self, (def, _): Pattern<schema::infers>, found: Found<'_, schema::infers>) {
        let targets = self.among(def).flat_map(|def| self.parts(def));
        targets
            .filter(|&target| !self.signature(target).is_declared)
            .for_each(|target| found((target.def, target)));
    }
}

impl Facts<schema::rests_on> for CoreProgram {
    fn find(&self, (target, _): Pattern<schema::rests_on>, found: Found<'_, schema::rests_on>) {
        for target in self.among(target.map(|target| target.def)).flat_map(|def| self.parts(def)) {
            self.signature(target).rests_on.iter().for_each(|&site| found((target, site)));
        }
    }
}

impl Facts<schema::member> for CoreProgram {
    fn find(&self, (def, _): Pattern<schema::member>, found: Found<'_, schema::member>) {
        self.among(def).filter_map(|def| Some((def, self.definitions[def].group?))).for_each(found);
    }
}

impl Facts<schema::ranked> for CoreProgram {
    fn find(&self, (def, _): Pattern<schema::ranked>, found: Found<'_, schema::ranked>) {
        self.among(def).for_each(|def| found((def, self.rank(def))));
    }
}

impl Facts<schema::names_type> for CoreProgram {
    fn find(&self, (def, position, _): Pattern<schema::names_type>, found: Found<'_, schema::names_type>) {
        for def in self.among(def) {
            let named = self.named_types(def).iter().enumerate().skip(position.unwrap_or(0));
            for (place, named) in named.take(position.map_or(usize::MAX, |_| 1)) {
                found((def, place, named.meaning));
            }
        }
    }
}
