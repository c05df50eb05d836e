//! Removes dead code, round after round, in memory. A round counts only if the program then checks without an error.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Key, Settings, Unused};
use crate::analysis::usage::{Declared, Removal, Sort};
use crate::base::error::Error;
use crate::base::source::{Location, Source, Span};
use crate::lang::Options;
use crate::rules::schema::Item;
use crate::session::Session;

/// A program without its dead code.
pub struct Fixed {
    pub session: Session,
    /// Each file that differs: what it was, and its text now unless it is gone.
    pub changes: BTreeMap<PathBuf, (Arc<Source>, Option<String>)>,
    pub removed: Vec<Sort>,
}

/// Removes the findings that are `wanted`, and then those that this leaves, until none can go.
pub fn all(
    session: Session,
    options: &Options,
    settings: &Settings,
    wanted: &dyn Fn(&Declared) -> bool,
) -> Result<Fixed, Error> {
    let mut fixed = Fixed { session, changes: BTreeMap::new(), removed: Vec::new() };
    // Finding out that something cannot go takes several checks, so it is not tried again until all else has gone.
    let mut refused: FxHashSet<Key> = FxHashSet::default();
    loop {
        let unused = Unused::of(&fixed.session, settings)?;
        let (again, fresh): (Vec<&Declared>, Vec<&Declared>) =
            unused.dead().filter(|found| wanted(found)).partition(|found| refused.contains(&Key::of(found)));
        let mut round =
            Round { unused: &unused, options, accepted: Vec::new(), refused: &mut refused, best: None };
        round.add(&fresh);
        if round.best.is_none() {
            round.add(&again);
        }
        let Some(Outcome { session, texts, removed }) = round.best else { return Ok(fixed) };
        for (before, after) in texts {
            fixed.changes.entry(before.path().to_owned()).or_insert((before, None)).1 = after;
        }
        fixed.removed.extend(removed);
        fixed.session = session;
    }
}

struct Round<'a> {
    unused: &'a Unused<'a>,
    options: &'a Options,
    /// The findings that can be removed together, and what comes of that if it changes anything.
    accepted: Vec<&'a Declared>,
    best: Option<Outcome>,
    refused: &'a mut FxHashSet<Key>,
}

struct Outcome {
    session: Session,
    texts: Vec<(Arc<Source>, Option<String>)>,
    removed: Vec<Sort>,
}

impl<'a> Round<'a> {
    /// Accepts as many of `more` as it can. If they fail together, each half is tried.
    fn add(&mut self, more: &[&'a Declared]) {
        if more.is_empty() {
            return;
        }
        let chosen = [&self.accepted[..], more].concat();
        match self.attempt(chosen.clone()) {
            Ok(outcome) => {
                self.accepted = chosen;
                self.best = outcome.or(self.best.take());
            }
            Err(Refused) if more.len() == 1 => _ = self.refused.insert(Key::of(more[0])),
            Err(Refused) => {
                let (first, second) = more.split_at(more.len() / 2);
                self.add(first);
                self.add(second);
            }
        }
    }

    /// The program without as many of `chosen` as can go, unless none can.
    fn attempt(&self, mut chosen: Vec<&'a Declared>) -> Result<Option<Outcome>, Refused> {
        let unused = self.unused;
        let removal = loop {
            self.drop_mentioned(&mut chosen);
            let Some(removal) = unused.removal(&chosen) else { return Ok(None) };
            if removal.stuck.is_empty() {
                break removal;
            }
            let (stuck, count): (FxHashSet<Item>, usize) =
                (removal.stuck.into_iter().collect(), chosen.len());
            chosen.retain(|found| !stuck.contains(&found.item));
            if chosen.len() == count {
                return Err(Refused);
            }
        };
        if !unused.allows(&removal) {
            return Err(Refused);
        }
        let texts = texts(removal);
        if texts.is_empty() {
            return Ok(None);
        }
        let mut files = unused.session.files().clone();
        for (before, after) in &texts {
            files.set(before.path(), after.clone());
        }
        let session = Session::open(files, unused.session.path(), self.options).map_err(|_| Refused)?;
        if !session.diagnostics().is_empty() {
            return Err(Refused);
        }
        Ok(Some(Outcome { session, texts, removed: chosen.iter().map(|found| found.sort).collect() }))
    }

    /// Takes out of `chosen` whatever is mentioned by dead code that is not chosen too.
    fn drop_mentioned(&self, chosen: &mut Vec<&Declared>) {
        loop {
            let items: FxHashSet<Item> = chosen.iter().map(|found| found.item).collect();
            let count = chosen.len();
            chosen.retain(|found| self.unused.users_of(found.item).all(|user| items.contains(&user.item)));
            if chosen.len() == count {
                return;
            }
        }
    }
}

/// A removal would break the program.
struct Refused;

/// Each file that `removal` changes, with its new text.
fn texts(Removal { edits, deleted, .. }: Removal) -> Vec<(Arc<Source>, Option<String>)> {
    let edit = |edits: &[(Location, String)]| {
        let source = &edits[0].0.source;
        (Arc::clone(source), Some(edited(&source.at(Span::new(0, source.text().len())), edits)))
    };
    let by_file = edits.chunk_by(|left, right| left.0.path() == right.0.path());
    by_file.map(edit).chain(deleted.into_iter().map(|source| (source, None))).collect()
}

/// The text of `whole` after `edits`, which are within it and in order.
pub(super) fn edited(whole: &Location, edits: &[(Location, String)]) -> String {
    let old = whole.source.text();
    let mut new = String::with_capacity(whole.text().len());
    let mut at = whole.span.start as usize;
    for (place, text) in edits {
        new += &old[at..place.span.start as usize];
        new += text;
        at = place.span.end as usize;
    }
    new + &old[at..whole.span.end as usize]
}
