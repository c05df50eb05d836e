//! The units of a program and their definitions. Ids of either are given out here and nowhere else.

use std::ops::Index;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use smallvec::SmallVec;

use super::front_end::{Declaration, Names};
use super::meanings::TypeMeaning;
use crate::analysis::Occurrence;
use crate::base::id::{Id, Slots, Table};
use crate::base::source::Span;
use crate::base::symbol::Symbol;
use crate::rules::schema::{DefId, MeaningId, ScopeId, Target, TermId, UnitId};

pub struct Units<D: Declaration> {
    pub(super) units: Slots<UnitId, Unit<D>>,
    pub(super) owners: Slots<DefId, Owner>,
    /// The units of each scope, in source order.
    pub(super) scopes: Table<ScopeId, Vec<UnitId>>,
    /// How many meanings types have been given.
    pub(super) meanings: usize,
}

pub(super) struct Owner {
    pub unit: UnitId,
    pub names: Names,
}

pub struct Unit<D: Declaration> {
    pub scope: ScopeId,
    /// Its place among the units of its scope.
    pub rank: u32,
    /// Whether it is checked in full and reported on, unlike a library's.
    pub is_own: bool,
    pub declaration: D,
    /// The values that it defines, itself or its constructors, each with its first name.
    pub defs: SmallVec<[(Symbol, DefId); 1]>,
    pub meaning: TypeMeaning<D>,
    /// `None` unless it is a type with a meaning.
    pub meaning_id: Option<MeaningId>,
    /// Whether it is to be lowered. A library's unit is wanted once something uses it.
    pub(super) is_wanted: AtomicBool,
    pub(super) lowering: OnceLock<Lowering<D>>,
    /// Found on first need, and dropped with the lowering.
    pub(super) occurrences: OnceLock<Vec<Occurrence<Span>>>,
}

/// What lowering a unit leaves behind, besides what goes to the engine.
pub struct Lowering<D: Declaration> {
    pub spans: Table<TermId, Span>,
    pub problems: Vec<D::Problem>,
    pub notes: D::Notes,
}

impl<D: Declaration> Default for Lowering<D> {
    fn default() -> Self {
        Lowering { spans: Table::default(), problems: Vec::new(), notes: D::Notes::default() }
    }
}

impl<D: Declaration> Unit<D> {
    pub(super) fn new(scope: ScopeId, rank: usize, declaration: D, is_own: bool, is_wanted: bool) -> Self {
        Unit {
            scope,
            rank: rank as u32,
            is_own,
            declaration,
            defs: SmallVec::new(),
            meaning: TypeMeaning::Unknown,
            meaning_id: None,
            is_wanted: is_wanted.into(),
            lowering: OnceLock::new(),
            occurrences: OnceLock::new(),
        }
    }

    pub fn is_wanted(&self) -> bool {
        self.is_wanted.load(Ordering::Relaxed)
    }

    /// `None` until it has been lowered.
    pub fn lowering(&self) -> Option<&Lowering<D>> {
        self.lowering.get()
    }

    pub fn problems(&self) -> &[D::Problem] {
        self.lowering().map_or(&[], |lowering| &lowering.problems)
    }

    /// The definition that it is, if it is a value that has been lowered.
    pub fn value(&self) -> Option<DefId> {
        let &(_, def) = self.defs.first()?;
        (self.lowering().is_some() && self.declaration.is_value()).then_some(def)
    }
}

impl<D: Declaration> Default for Units<D> {
    fn default() -> Self {
        Units { units: Slots::default(), owners: Slots::default(), scopes: Table::default(), meanings: 0 }
    }
}

impl<D: Declaration> Units<D> {
    pub fn of_scope(&self, scope: ScopeId) -> &[UnitId] {
        self.scopes.rows().get(scope.index()).map_or(&[], Vec::as_slice)
    }

    /// It also answers for a definition that the last step removed.
    #[inline]
    pub fn owner(&self, def: DefId) -> UnitId {
        self.owners[def].unit
    }

    /// The names that `def` defines.
    pub fn names(&self, def: DefId) -> &[Symbol] {
        &self.owners[def].names
    }

    pub fn name(&self, target: Target) -> Option<Symbol> {
        self.names(target.def).get(target.part as usize).copied().filter(|&name| name != Symbol::EMPTY)
    }

    /// Lets new units and definitions take the ids of those that the last step removed.
    pub(super) fn recycle(&mut self) {
        self.units.recycle();
        self.owners.recycle();
    }
}

impl<D: Declaration> Index<UnitId> for Units<D> {
    type Output = Unit<D>;

    #[inline]
    fn index(&self, unit: UnitId) -> &Unit<D> {
        &self.units[unit]
    }
}
