//! A front end's one way to the rest of the program. It writes down each question that is asked through it, so that
//! what was made from the answers can be dropped when they change.

use std::cell::RefCell;

use rustc_hash::FxHashSet;

use super::Place;
use super::front_end::FrontEnd;
use super::units::{Unit, Units};
use crate::base::source::Location;
use crate::rules::schema::{DefId, Lookup, ScopeId, UnitId};
use crate::types::Aliases;

/// The lookups behind one result.
#[derive(Default)]
pub struct Log {
    /// `None` if the result will never have to be made again.
    lookups: Option<RefCell<FxHashSet<Lookup>>>,
    /// Whether the result quotes other units or points into them, as a message does. Lowering takes from another unit
    /// only what its names mean, and must not go stale when that unit's body is edited.
    quotes: bool,
}

impl Log {
    pub(super) fn of_lowering(is_kept: bool) -> Log {
        Log { lookups: is_kept.then(RefCell::default), quotes: false }
    }

    pub(super) fn of_wording(is_kept: bool) -> Log {
        Log { lookups: is_kept.then(RefCell::default), quotes: is_kept }
    }

    /// What has been looked up since this was last called.
    #[inline]
    pub(super) fn take(&self) -> Box<[Lookup]> {
        match &self.lookups {
            Some(lookups) => lookups.borrow_mut().drain().collect(),
            None => Box::default(),
        }
    }

    #[inline(never)]
    fn add(lookups: &RefCell<FxHashSet<Lookup>>, lookup: Lookup) {
        lookups.borrow_mut().insert(lookup);
    }
}

pub struct Context<'a, F: FrontEnd> {
    pub front: &'a F,
    pub aliases: &'a Aliases,
    pub(super) units: &'a Units<F::Declaration>,
    pub(super) log: &'a Log,
}

impl<F: FrontEnd> Clone for Context<'_, F> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<F: FrontEnd> Copy for Context<'_, F> {}

impl<'a, F: FrontEnd> Context<'a, F> {
    /// Whether lookups are being written down.
    #[inline]
    pub fn is_logged(self) -> bool {
        self.log.lookups.is_some()
    }

    /// Says that the result at hand depends on the answer to `lookup`.
    #[inline]
    pub fn note(self, lookup: Lookup) {
        if let Some(lookups) = &self.log.lookups {
            Log::add(lookups, lookup);
        }
    }

    /// The same, for a lookup that matters to a message but not to lowering.
    #[inline]
    pub fn note_quoted(self, lookup: Lookup) {
        if self.log.quotes {
            self.note(lookup);
        }
    }

    #[inline]
    pub fn unit(self, unit: UnitId) -> &'a Unit<F::Declaration> {
        self.note_quoted(Lookup::Text(unit));
        &self.units[unit]
    }

    /// The units of `scope`, in source order, for a result that depends on all of them.
    pub fn contents(
        self,
        scope: ScopeId,
    ) -> impl DoubleEndedIterator<Item = (UnitId, &'a Unit<F::Declaration>)> + Clone {
        self.note_quoted(Lookup::Contents(scope));
        self.units.of_scope(scope).iter().map(move |&unit| (unit, &self.units[unit]))
    }

    /// The unit at place `rank` in `scope`.
    pub fn unit_ranked(self, scope: ScopeId, rank: usize) -> Option<UnitId> {
        self.units.of_scope(scope).get(rank).copied()
    }

    /// A unit stays in its scope for as long as it lasts.
    #[inline]
    pub fn scope_of(self, unit: UnitId) -> ScopeId {
        self.units[unit].scope
    }

    #[inline]
    pub fn owner(self, def: DefId) -> UnitId {
        self.units.owner(def)
    }

    /// The names that `def` defines.
    pub fn names(self, def: DefId) -> &'a [crate::base::symbol::Symbol] {
        self.units.names(def)
    }

    pub fn locate(self, place: Place) -> Location {
        F::locate(self, place)
    }

    pub fn extent(self, unit: UnitId) -> Location {
        F::extent(self, unit)
    }
}
