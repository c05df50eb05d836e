//! Settles which edits a new error is due to, by taking them back and looking whether it goes.
//!
//! The derivations name the edits that *reached* an error, but an edit can reach one without mattering to it. So each
//! suspect is taken back alone, and matters if the error goes. Those that are left are then taken back together. If the
//! error stays, as when either of two edits would have been enough, a set that does remove it is found and cut down.
//! The checker is incremental, so a trial costs what its edits affect.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use rustc_hash::FxHashMap;

use super::Session;
use super::blame::{Identity, NewError};
use super::reversal::Reversal;
use crate::base::diagnostic::Diagnostic;

/// How many edits are tried alone, and how many sets of them afterwards. Past that, the derivations decide.
const TRIALS: usize = 32;

type Edits = BTreeSet<usize>;

/// What becomes of an error when some edits are taken back.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    Stays,
    Goes,
    /// It goes, but another comes that may be hiding it, such as a name that is no longer defined.
    IsHidden,
}

/// Narrows the edits of each of `errors`, which are its suspects, to those that it is due to.
pub fn settle(
    session: &mut Session,
    reversal: Reversal,
    diagnostics: &[Diagnostic],
    errors: &mut [NewError],
) {
    let path = session.path().to_owned();
    let suspected: Edits = errors.iter().flat_map(|error| &error.edits).copied().collect();
    let others = (0..session.step.edits.len()).filter(|edit| !suspected.contains(edit));
    let alone: Vec<usize> = suspected.iter().copied().chain(others).take(TRIALS).collect();
    let mut court = Court {
        session,
        reversal,
        now: census(diagnostics, &path),
        errors: errors.iter().map(|error| Identity::of(&diagnostics[error.diagnostic], &path)).collect(),
        fates: BTreeMap::new(),
        limit: alone.len() + TRIALS,
    };
    let mut blamed: Vec<Edits> = errors.iter().map(|error| error.edits.iter().copied().collect()).collect();
    for edit in alone {
        for (error, blamed) in blamed.iter_mut().enumerate() {
            match court.fate(error, &[edit].into()) {
                Some(Fate::Stays) => _ = blamed.remove(&edit),
                Some(Fate::Goes) => _ = blamed.insert(edit),
                Some(Fate::IsHidden) | None => {}
            }
        }
    }
    for (index, (error, blamed)) in errors.iter_mut().zip(blamed).enumerate() {
        let suspects = error.edits.iter().copied().collect();
        error.edits = court.confirmed(index, blamed, suspects).into_iter().collect();
    }
}

fn census<'a>(diagnostics: &'a [Diagnostic], program: &Path) -> FxHashMap<Identity<'a>, usize> {
    let mut counts = FxHashMap::default();
    for diagnostic in diagnostics {
        *counts.entry(Identity::of(diagnostic, program)).or_default() += 1;
    }
    counts
}

struct Court<'a> {
    session: &'a mut Session,
    reversal: Reversal,
    now: FxHashMap<Identity<'a>, usize>,
    /// The new errors, which are known by their places here.
    errors: Vec<Identity<'a>>,
    /// The fate of each error in each trial so far, if that could be held.
    fates: BTreeMap<Edits, Option<Vec<Fate>>>,
    limit: usize,
}

impl Court<'_> {
    /// `None` if these edits cannot be taken back, or no more trials may be held.
    fn fate(&mut self, error: usize, edits: &Edits) -> Option<Fate> {
        if !self.fates.contains_key(edits) && self.fates.len() < self.limit {
            let fates = self.hold(edits);
            self.fates.insert(edits.clone(), fates);
        }
        Some(self.fates.get(edits)?.as_ref()?[error])
    }

    fn hold(&mut self, edits: &Edits) -> Option<Vec<Fate>> {
        let texts = self.reversal.texts(self.session, edits)?;
        let left = self.session.suppose(texts, |analysis| analysis.diagnostics())?;
        let then = census(&left, self.session.path());
        let brought = then.keys().filter(|other| !self.now.contains_key(other));
        let hiding: BTreeSet<_> = brought.map(|other| (other.module, other.definition)).collect();
        let fate = |error: &Identity<'_>| {
            if then.get(error) >= self.now.get(error) {
                Fate::Stays
            } else if [None, error.definition].iter().any(|&near| hiding.contains(&(error.module, near))) {
                Fate::IsHidden
            } else {
                Fate::Goes
            }
        };
        Some(self.errors.iter().map(fate).collect())
    }

    /// `blamed`, unless the error is seen to survive the taking back of them all.
    fn confirmed(&mut self, error: usize, blamed: Edits, suspects: Edits) -> Edits {
        if !blamed.is_empty() && self.fate(error, &blamed) != Some(Fate::Stays) {
            return blamed;
        }
        let wider = &blamed | &suspects;
        let all: Edits = (0..self.session.step.edits.len()).collect();
        for edits in [&wider, &all].into_iter().filter(|edits| !edits.is_empty()) {
            if self.fate(error, edits).is_some_and(|fate| fate != Fate::Stays) {
                return self.cut_down(error, edits.clone());
            }
        }
        if self.fate(error, &all).is_none() {
            return wider;
        }
        // No edit brought it, so it comes of the order of the declarations, or of something else that is no edit.
        wider.into_iter().filter(|&edit| self.session.step.edits[edit].is_reordering()).collect()
    }

    /// Leaves out of `edits`, in ever smaller runs, whatever the error goes without.
    fn cut_down(&mut self, error: usize, mut edits: Edits) -> Edits {
        let mut size = edits.len();
        while size > 1 {
            size = size.div_ceil(2);
            for run in Vec::from_iter(edits.iter().copied()).chunks(size) {
                let rest = &edits - &run.iter().copied().collect();
                if !rest.is_empty() && self.fate(error, &rest) == Some(Fate::Goes) {
                    edits = rest;
                }
            }
        }
        edits
    }
}
