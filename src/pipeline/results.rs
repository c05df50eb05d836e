//! The errors that stand, kept from step to step in two forms.
//!
//! *Worded*, an error has its places relative to their units, and lasts until something that it was made from changes.
//! *Placed*, it points into the present text of each file, and lasts until one of those files is edited.

use std::collections::{BTreeMap, BTreeSet};

use super::Place;
use super::context::Context;
use super::errors::{self, Derived};
use super::front_end::FrontEnd;
use crate::analysis::{self, Batch};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Location;
use crate::rules::schema::{ScopeId, UnitId};

#[derive(Default)]
pub struct Results {
    /// Only the scopes that have errors.
    scopes: BTreeMap<ScopeId, ScopeErrors>,
    project: Vec<Derived<Location>>,
    project_batches: Vec<Batch>,
}

#[derive(Default)]
struct ScopeErrors {
    worded: BTreeMap<UnitId, Vec<Derived>>,
    /// `None` once the worded ones have changed.
    placed: Option<Placed>,
}

struct Placed {
    sure: Vec<Batch>,
    doubtful: Vec<Batch>,
    /// The scopes into whose texts they point.
    texts: BTreeSet<ScopeId>,
}

impl Results {
    pub fn set_errors(&mut self, scope: ScopeId, unit: UnitId, errors: Vec<Derived>) {
        if !errors.is_empty() {
            let kept = self.scopes.entry(scope).or_default();
            kept.worded.insert(unit, errors);
            kept.placed = None;
        } else if let Some(kept) = self.scopes.get_mut(&scope)
            && kept.worded.remove(&unit).is_some()
        {
            kept.placed = None;
            if kept.worded.is_empty() {
                self.scopes.remove(&scope);
            }
        }
    }

    pub fn set_project_errors(&mut self, found: Vec<Diagnostic>) {
        self.project = errors::of_project(found);
        self.project_batches =
            analysis::batches(self.project.iter().map(|error| error.diagnostic().clone()).collect());
    }

    /// Places the errors that have changed, or that point into one of the scopes with a new text. Returns how many.
    pub fn place<F: FrontEnd>(&mut self, context: Context<'_, F>, retexted: &BTreeSet<ScopeId>) -> usize {
        let mut count = 0;
        for kept in self.scopes.values_mut() {
            if kept.placed.as_ref().is_some_and(|placed| placed.texts.is_disjoint(retexted)) {
                continue;
            }
            let mut texts = BTreeSet::new();
            let mut sure = Vec::new();
            let mut doubtful = Vec::new();
            for error in kept.worded.values().flatten() {
                let diagnostic = error.diagnostic().clone().map_places(|place: Place| {
                    texts.insert(context.unit(place.unit).scope);
                    context.locate(place)
                });
                if error.is_doubtful() {
                    doubtful.push(diagnostic)
                } else {
                    sure.push(diagnostic)
                }
                count += 1;
            }
            kept.placed =
                Some(Placed { sure: analysis::batches(sure), doubtful: analysis::batches(doubtful), texts });
        }
        count
    }

    fn placed(&self) -> impl Iterator<Item = &Placed> {
        self.scopes.values().filter_map(|kept| kept.placed.as_ref())
    }

    /// A doubtful error is told only if no other could account for it.
    fn tells_doubtful(&self) -> bool {
        self.project.is_empty() && self.placed().all(|placed| placed.sure.is_empty())
    }

    pub fn batches(&self) -> Vec<Batch> {
        let tells_doubtful = self.tells_doubtful();
        let placed =
            self.placed().flat_map(|placed| if tells_doubtful { &placed.doubtful } else { &placed.sure });
        placed.chain(&self.project_batches).cloned().collect()
    }

    /// The errors of `unit`, doubtful or not.
    pub fn of_unit(&self, scope: ScopeId, unit: UnitId) -> &[Derived] {
        self.scopes.get(&scope).and_then(|kept| kept.worded.get(&unit)).map_or(&[], Vec::as_slice)
    }

    /// The errors that are told: those of units, and those of the project.
    pub fn told(&self) -> (impl Iterator<Item = &Derived>, &[Derived<Location>]) {
        let tells_doubtful = self.tells_doubtful();
        let worded = self.scopes.values().flat_map(|kept| kept.worded.values().flatten());
        (worded.filter(move |error| tells_doubtful || !error.is_doubtful()), &self.project)
    }
}
