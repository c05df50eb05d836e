//! The definitions of a program, what each free identifier means, and the types that users see.

use std::collections::BTreeSet;

use smallvec::SmallVec;

use super::constraint::{DefId, Site, Target, Use};
use super::method::Method;
use super::order::GroupId;
use super::term::{Body, UseId};
use super::types::{Aliases, Scheme};
use crate::base::id::{Slots, Table};

#[derive(Default)]
pub struct Program {
    pub(super) definitions: Slots<DefId, Definition>,
    pub aliases: Aliases,
    pub method: Method,
}

#[derive(Default)]
pub(super) struct Definition {
    /// `None` for a name that has only a declared type, such as a constructor.
    pub body: Option<Box<Body>>,
    pub targets: Table<UseId, Option<Target>>,
    pub shown: SmallVec<[Shown; 1]>,
    /// Its place in its file, which orders the members of a recursive group.
    pub rank: u32,
    pub group: Option<GroupId>,
    /// Kept only if there will be edits.
    pub users: BTreeSet<Use>,
}

/// What the users of a name see.
#[derive(Default)]
pub struct Shown {
    pub declared: bool,
    /// `None` until it has first been inferred.
    pub scheme: Option<Scheme>,
    /// The constraints whose bindings the inferred type is made of.
    pub(super) rests_on: Vec<Site>,
}

impl Program {
    #[inline]
    pub fn target(&self, user: Use) -> Option<Target> {
        self.definitions[user.def].targets[user.id]
    }

    #[inline]
    pub fn shown(&self, target: Target) -> &Shown {
        &self.definitions[target.def].shown[target.part as usize]
    }

    pub fn scheme(&self, target: Target) -> Option<&Scheme> {
        self.definitions[target.def].shown.get(target.part as usize)?.scheme.as_ref()
    }

    /// The names that `def` defines.
    pub fn parts(&self, def: DefId) -> impl Iterator<Item = Target> + use<> {
        (0..self.definitions[def].shown.len() as u32).map(move |part| Target { def, part })
    }

    /// Those of them that have an inferred type.
    pub fn inferred_parts(&self, def: DefId) -> impl Iterator<Item = Target> {
        self.parts(def).filter(|&target| !self.shown(target).declared && self.scheme(target).is_some())
    }

    /// The constraints whose bindings the inferred type of `target` is made of.
    pub fn rests_on(&self, target: Target) -> impl Iterator<Item = Site> {
        self.shown(target).rests_on.iter().copied()
    }

    pub fn body(&self, def: DefId) -> Option<&Body> {
        self.definitions[def].body.as_deref()
    }

    pub fn site(&self, user: Use) -> Site {
        let body = self.body(user.def).expect("a use is in a body");
        Site { def: user.def, term: body.uses[user.id] }
    }

    /// The free identifier at `site`, if that is what is there.
    pub fn use_at(&self, site: Site) -> Option<Use> {
        match self.body(site.def)?.terms[site.term] {
            super::term::Term::Free(id) => Some(Use { def: site.def, id }),
            _ => None,
        }
    }

    pub fn uses_in(&self, def: DefId) -> impl Iterator<Item = Use> + use<> {
        self.definitions[def].targets.ids().map(move |id| Use { def, id })
    }

    pub fn users(&self, target: Target) -> impl Iterator<Item = Use> {
        self.definitions[target.def]
            .users
            .iter()
            .copied()
            .filter(move |&user| self.target(user) == Some(target))
    }

    pub fn atoms(&self, def: DefId) -> impl Iterator<Item = Site> {
        let terms = self.body(def).into_iter().flat_map(|body| body.terms.iter());
        terms.filter(|(_, term)| term.is_atom()).map(move |(term, _)| Site { def, term })
    }

    /// The definitions that must be inferred before `def` or with it. A declared type needs no waiting for.
    pub(super) fn callees(&self, def: DefId) -> impl Iterator<Item = DefId> {
        let targets = self.definitions[def].targets.rows().iter().flatten();
        targets.filter(|&&target| !self.shown(target).declared).map(|target| target.def)
    }

    /// Whether `user` is within the recursive group of what it uses, and so shares its type.
    pub fn is_monomorphic(&self, user: Use) -> bool {
        self.target(user).is_some_and(|target| {
            !self.shown(target).declared
                && self.definitions[target.def].group == self.definitions[user.def].group
        })
    }
}
