//! Matches the declarations of a new version with the old ones, and finds the edits and the names that changed.

use std::collections::{BTreeSet, VecDeque};

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::front_end::{Declaration, Names};
use super::units::{Owner, Unit, Units};
use crate::base::diagnostic::Diagnostic;
use crate::base::id::{Id, Table};
use crate::base::source::Location;
use crate::base::step::{Edit, Name};
use crate::base::symbol::Symbol;
use crate::rules::schema::{DefId, EditIndex, Lookup, ScopeId, UnitId};

/// One version of the declarations of a scope.
pub trait Listing: Sync {
    type Declaration: Declaration;

    fn count(&self) -> usize;
    fn declaration(&self, index: usize) -> &Self::Declaration;
    fn extent(&self, index: usize) -> Location;
    /// How the declaration at `index` differs from that at `old_index` in `old`, which has the same key.
    fn likeness(&self, index: usize, old: &Self, old_index: usize) -> Likeness;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Likeness {
    /// They are one value.
    Identical,
    /// They have the same text.
    Same,
    /// Only blanks and comments differ.
    Respaced,
    /// The tokens differ, but whoever looks the declaration up finds what they did.
    Edited,
    /// The tokens differ, and so may what its names mean to others.
    Redeclared,
}

/// A scope in two versions. It has no `old` one if it has just appeared, and no `new` one if it has gone.
pub struct Relisting<'a, L: ?Sized> {
    pub scope: ScopeId,
    pub name: Option<Symbol>,
    pub is_own: bool,
    /// Whether its new values wait for [`Revision::want`] before they are lowered.
    pub is_lazy: bool,
    pub old: Option<&'a L>,
    pub new: Option<&'a L>,
}

impl<L: Listing + ?Sized> Relisting<'_, L> {
    fn unit(&self, listing: &L, index: usize) -> Unit<L::Declaration> {
        let declaration = listing.declaration(index).clone();
        let is_wanted = self.is_own && (!self.is_lazy || declaration.is_type());
        Unit::new(self.scope, index, declaration, self.is_own, is_wanted)
    }
}

/// How one version differs from the last.
#[derive(Default)]
pub(super) struct Difference {
    pub edits: Vec<Edit>,
    /// The units that are new or have other tokens, each with its edit if it is the program's own.
    pub edited: Vec<(UnitId, Option<EditIndex>)>,
    pub respaced: Vec<UnitId>,
    pub reranked: Vec<UnitId>,
    pub removed_units: Vec<(UnitId, Option<EditIndex>)>,
    pub removed_defs: Vec<(DefId, Option<EditIndex>)>,
    /// The rows of the schema's `changed`.
    pub changed: Vec<(Lookup, Option<EditIndex>)>,
    /// The scopes that have another text.
    pub relisted: BTreeSet<ScopeId>,
    /// The errors that belong to no unit, if they have been looked for again.
    pub project_errors: Option<Vec<Diagnostic>>,
}

/// A new version on its way in. A front end lists its scopes here, and adds what else has changed.
pub struct Revision<'a, D: Declaration> {
    pub(super) units: &'a mut Units<D>,
    pub(super) difference: Difference,
    pub(super) is_first: bool,
    /// Whether anyone can ask what the edits were.
    pub(super) lists_edits: bool,
    /// The scopes in which names have come, gone, moved or changed their meanings.
    pub(super) redeclared: BTreeSet<ScopeId>,
}

impl<D: Declaration> Revision<'_, D> {
    pub fn units(&self) -> &Units<D> {
        self.units
    }

    pub fn is_first(&self) -> bool {
        self.is_first
    }

    /// The scopes whose tables of names have to be made again.
    pub fn redeclared(&self) -> &BTreeSet<ScopeId> {
        &self.redeclared
    }

    pub fn edit_count(&self) -> usize {
        self.difference.edits.len()
    }

    /// Each unit that an edit has added, rewritten or removed.
    pub fn edited(&self) -> impl Iterator<Item = (UnitId, EditIndex)> {
        self.difference
            .edited
            .iter()
            .chain(&self.difference.removed_units)
            .filter_map(|&(unit, edit)| Some((unit, edit?)))
    }

    /// The lookups that may have another answer, so far.
    pub fn changed(&self) -> &[(Lookup, Option<EditIndex>)] {
        &self.difference.changed
    }

    /// Notes that through `edit`, if it was one, `lookup` may have another answer.
    pub fn change(&mut self, lookup: Lookup, edit: Option<EditIndex>) {
        if !self.is_first {
            self.difference.changed.push((lookup, edit));
        }
    }

    pub fn set_project_errors(&mut self, errors: Vec<Diagnostic>) {
        self.difference.project_errors = Some(errors);
    }

    /// Has a unit of a lazy scope lowered, which to its users is as if it had just been written at `extent`.
    pub fn want(&mut self, unit: UnitId, extent: Location) {
        if std::mem::replace(self.units.units[unit].is_wanted.get_mut(), true) {
            return;
        }
        let known = self.edited().find(|&(edited, _)| edited == unit).map(|(_, edit)| edit);
        let edit = known.or_else(|| {
            let edit = self.note_edit(unit, None, || (None, Some(extent)));
            self.difference.edited.push((unit, edit));
            edit
        });
        self.note_names(unit, edit);
    }

    pub fn list<L: Listing<Declaration = D> + ?Sized>(&mut self, scopes: &[Relisting<'_, L>]) {
        let count = scopes.iter().map(|listed| listed.scope.index() + 1).max().unwrap_or(0);
        self.units.scopes.grow_to(count);
        self.difference.relisted.extend(scopes.iter().map(|listed| listed.scope));
        if self.units.units.len() == 0 {
            return self.list_first(scopes);
        }
        for listed in scopes {
            self.relist(listed);
        }
    }

    /// With nothing to compare, ids can be counted out beforehand, and the units made on all cores.
    fn list_first<L: Listing<Declaration = D> + ?Sized>(&mut self, scopes: &[Relisting<'_, L>]) {
        let scopes: Vec<(&Relisting<'_, L>, &L)> =
            scopes.iter().filter_map(|listed| Some((listed, listed.new?))).collect();
        let defined = |&(_, new): &(_, &L)| {
            (0..new.count()).map(|index| new.declaration(index).definitions()).collect()
        };
        let defined: Vec<Vec<SmallVec<[Names; 1]>>> = scopes.par_iter().map(defined).collect();

        let mut numbered = Vec::with_capacity(defined.iter().map(Vec::len).sum());
        for (&(listed, new), defined) in scopes.iter().zip(defined) {
            let first_unit = numbered.len();
            for (index, definitions) in defined.into_iter().enumerate() {
                let unit = UnitId::new(numbered.len());
                let first_def = self.units.owners.len();
                for names in definitions {
                    self.units.owners.push(Owner { unit, names });
                }
                numbered.push((listed, new, index, first_def..self.units.owners.len()));
            }
            self.units.scopes[listed.scope] = (first_unit..numbered.len()).map(UnitId::new).collect();
            self.redeclared.insert(listed.scope);
        }
        let owners = &self.units.owners;
        let units = numbered.into_par_iter().map(|(listed, new, index, defs)| {
            let defs = defs.map(DefId::new).map(|def| (first_name(&owners[def].names), def));
            Unit { defs: defs.collect(), ..listed.unit(new, index) }
        });
        *self.units.units = Table::from(units.collect::<Vec<_>>());

        self.difference.edited.reserve(self.units.units.len());
        for (listed, new) in scopes {
            for index in 0..new.count() {
                let unit = self.units.scopes[listed.scope][index];
                let edit = self.note_edit(unit, listed.name, || (None, Some(new.extent(index))));
                self.difference.edited.push((unit, edit));
            }
        }
    }

    fn relist<L: Listing<Declaration = D> + ?Sized>(&mut self, listed: &Relisting<'_, L>) {
        let old_units = std::mem::take(&mut self.units.scopes[listed.scope]);
        let count = listed.new.map_or(0, L::count);
        let (matches, gone) = self.matches(&old_units, listed.new);
        let is_aligned =
            gone.is_empty() && matches.iter().enumerate().all(|(index, &found)| found == Some(index));

        let mut units = Vec::with_capacity(count);
        for ((index, found), new) in matches.into_iter().enumerate().zip(listed.new.iter().cycle()) {
            let before = found.zip(listed.old);
            let unit = match found {
                Some(found) => old_units[found],
                None => self.units.units.insert(listed.unit(new, index)),
            };
            units.push(unit);
            if std::mem::replace(&mut self.units.units[unit].rank, index as u32) != index as u32 {
                self.difference.reranked.push(unit);
            }
            let likeness =
                before.map_or(Likeness::Redeclared, |(found, old)| new.likeness(index, old, found));
            match likeness {
                Likeness::Identical => continue,
                Likeness::Same => {}
                Likeness::Respaced => self.difference.respaced.push(unit),
                Likeness::Edited | Likeness::Redeclared => {}
            }
            let old =
                std::mem::replace(&mut self.units.units[unit].declaration, new.declaration(index).clone());
            if matches!(likeness, Likeness::Edited | Likeness::Redeclared) {
                let places = || (before.map(|(found, old)| old.extent(found)), Some(new.extent(index)));
                let edit = self.note_edit(unit, listed.name, places);
                self.difference.edited.push((unit, edit));
                if likeness == Likeness::Redeclared {
                    self.redeclare(unit, &old, edit);
                }
            }
        }
        for index in gone {
            let unit = old_units[index];
            let edit = self.note_edit(unit, listed.name, || (listed.old.map(|old| old.extent(index)), None));
            self.note_names(unit, edit);
            self.assign_defs(unit, SmallVec::new(), edit);
            self.change(Lookup::Text(unit), edit);
            self.difference.removed_units.push((unit, edit));
            self.units.units.release(unit);
        }
        if !is_aligned && listed.new.is_some() {
            self.redeclared.insert(listed.scope);
        }
        self.change(Lookup::Contents(listed.scope), None);
        self.units.scopes[listed.scope] = units;
    }

    /// For each declaration of `new`, the place among `old_units` of the one with its key. Then the places left over.
    fn matches<L: Listing<Declaration = D> + ?Sized>(
        &self,
        old_units: &[UnitId],
        new: Option<&L>,
    ) -> (Vec<Option<usize>>, Vec<usize>) {
        let old_keys = || old_units.iter().map(|&unit| self.units[unit].declaration.key());
        let new_keys =
            || new.into_iter().flat_map(|new| (0..new.count()).map(|index| new.declaration(index).key()));
        // Nearly always the same declarations stand in the same order.
        if old_keys().eq(new_keys()) {
            return ((0..old_units.len()).map(Some).collect(), Vec::new());
        }
        let mut unmatched: FxHashMap<D::Key, VecDeque<usize>> = FxHashMap::default();
        for (index, key) in old_keys().enumerate() {
            unmatched.entry(key).or_default().push_back(index);
        }
        let matches = new_keys().map(|key| unmatched.get_mut(&key).and_then(VecDeque::pop_front)).collect();
        let mut gone: Vec<usize> = unmatched.into_values().flatten().collect();
        gone.sort_unstable();
        (matches, gone)
    }

    /// `unit` was declared by `old`, and others may now find something else under its names.
    fn redeclare(&mut self, unit: UnitId, old: &D, edit: Option<EditIndex>) {
        let scope = self.units[unit].scope;
        for (namespace, name) in old.offers() {
            self.change(Lookup::Name(scope, namespace, name), edit);
        }
        self.note_names(unit, edit);
        self.assign_defs(unit, self.units[unit].declaration.definitions(), edit);
        self.redeclared.insert(scope);
    }

    fn note_names(&mut self, unit: UnitId, edit: Option<EditIndex>) {
        let Unit { scope, declaration, .. } = &self.units[unit];
        if !self.is_first {
            let lookups = declaration.offers().map(|(namespace, name)| Lookup::Name(*scope, namespace, name));
            self.difference.changed.extend(lookups.map(|lookup| (lookup, edit)));
        }
    }

    /// Gives `unit` these definitions. One that it had under the same names keeps its id, and so its users.
    fn assign_defs(&mut self, unit: UnitId, definitions: SmallVec<[Names; 1]>, edit: Option<EditIndex>) {
        let Units { units, owners, .. } = &mut *self.units;
        let mut old: FxHashMap<Names, VecDeque<DefId>> = FxHashMap::default();
        for &(_, def) in &units[unit].defs {
            old.entry(owners[def].names.clone()).or_default().push_back(def);
        }
        let assign = |names: Names| {
            let kept = old.get_mut(&names).and_then(VecDeque::pop_front);
            (first_name(&names), kept.unwrap_or_else(|| owners.insert(Owner { unit, names })))
        };
        units[unit].defs = definitions.into_iter().map(assign).collect();
        let mut gone: Vec<DefId> = old.into_values().flatten().collect();
        gone.sort_unstable();
        for def in gone {
            owners.release(def);
            self.difference.removed_defs.push((def, edit));
        }
    }

    /// Only the user's own units are edited.
    #[inline]
    fn note_edit(
        &mut self,
        unit: UnitId,
        module: Option<Symbol>,
        places: impl FnOnce() -> (Option<Location>, Option<Location>),
    ) -> Option<EditIndex> {
        let Unit { is_own, declaration, .. } = &self.units[unit];
        if !(self.lists_edits && *is_own) {
            return None;
        }
        let name = declaration.name().map_or(D::NAMELESS, Symbol::as_str).to_owned();
        let (before, after) = places();
        let definition = Name { module: module.map(|module| module.to_string()), name };
        self.difference.edits.push(Edit::new(definition, before, after));
        Some(self.difference.edits.len() - 1)
    }
}

fn first_name(names: &Names) -> Symbol {
    names.first().copied().unwrap_or_default()
}
