//! Which errors a change brought, and which of its edits each one is due to.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::Session;
use super::reversal::Reversal;
use super::suspects::Suspects;
use super::trials;
use crate::analysis::{Batch, Inventory};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::base::files::Overlay;

/// A diagnostic that the version before did not have.
#[derive(Clone)]
pub struct NewError {
    /// An index into the program's diagnostics.
    pub diagnostic: usize,
    /// Indexes into the step's edits.
    pub edits: Vec<usize>,
}

/// The errors of a version, kept so that those of the next can be compared with them.
#[derive(Default)]
pub struct Before {
    batches: Vec<Batch>,
    path: PathBuf,
}

impl Before {
    pub fn of(session: &Session) -> Before {
        Before { batches: session.analysis().batches(), path: session.path().to_owned() }
    }

    /// What that version declared, found by taking back the last step of `session`, for one who did not ask in time.
    pub fn inventory(&self, session: &mut Session) -> Option<Inventory> {
        let texts = self.texts(session, (0..session.step.edits.len()).collect())?;
        session.suppose(texts, |analysis| analysis.inventory())
    }

    /// The files that would differ if these `edits` of the last step of `session` were taken back.
    pub fn texts(&self, session: &Session, edits: BTreeSet<usize>) -> Option<Vec<(PathBuf, Option<String>)>> {
        Reversal::new(session, &self.path).texts(session, &edits)
    }
}

/// Moves `session` to the program at `path` in `files`, and returns the errors that it had.
pub fn step_to(session: &mut Session, files: Overlay, path: &Path) -> Result<Before, Error> {
    let before = Before::of(session);
    session.move_to(files, path);
    session.apply()?;
    Ok(before)
}

/// Takes `session` to the program as it is in `past` and back, so that its last step is all that has changed since.
pub fn revisit(session: &mut Session, past: Overlay) -> Result<Before, Error> {
    let path = session.path().to_owned();
    let present = session.files().clone();
    session.move_to(past, &path);
    // Of a version that cannot be checked no error is known, so all of today's are new.
    let before = session.apply_guarded().map(|()| Before::of(session)).unwrap_or_default();
    session.move_to(present, &path);
    session.apply_guarded()?;
    Ok(before)
}

/// The errors that the last step of `session` brought.
pub fn new_errors(session: &mut Session, before: &Before) -> Vec<NewError> {
    let diagnostics = session.analysis().diagnostics();
    let mut old: Vec<&Diagnostic> = before.batches.iter().flat_map(|batch| batch.iter()).collect();
    old.sort_by_key(|diagnostic| diagnostic.location.span);
    let mut tracer = Tracer::new(old, &before.path);
    let mut errors = Vec::new();
    for (index, diagnostic) in diagnostics.iter().enumerate() {
        if let Origin::New(edits) = tracer.origin(diagnostic, session) {
            errors.push(NewError { diagnostic: index, edits });
        }
    }
    if session.step.edits.len() > 1 && !errors.is_empty() {
        let reversal = Reversal::new(session, &before.path);
        trials::settle(session, reversal, &diagnostics, &mut errors);
    }
    errors
}

/// Where a diagnostic comes from.
pub enum Origin {
    /// An index into the diagnostics of the version before.
    Kept(usize),
    /// The edits that reached it, as indexes into the step's.
    New(Vec<usize>),
}

/// Finds where diagnostics come from by the derivations alone, which is all that there is time for between keystrokes.
pub struct Tracer<'a> {
    /// The diagnostics of the version before that have not been met again, each list last first.
    old: FxHashMap<Identity<'a>, Vec<usize>>,
    /// Made for the first diagnostic that is new.
    suspects: Option<Suspects<'a>>,
}

impl<'a> Tracer<'a> {
    /// `before` are diagnostics of the version before, which was at `path`.
    pub fn new(before: impl IntoIterator<Item = &'a Diagnostic>, path: &Path) -> Tracer<'a> {
        let mut old: FxHashMap<Identity, Vec<usize>> = FxHashMap::default();
        for (index, diagnostic) in before.into_iter().enumerate() {
            old.entry(Identity::of(diagnostic, path)).or_default().push(index);
        }
        old.values_mut().for_each(|indexes| indexes.reverse());
        Tracer { old, suspects: None }
    }

    pub fn origin(&mut self, diagnostic: &'a Diagnostic, session: &'a Session) -> Origin {
        let edits = session.step.edits.len();
        match self.old.get_mut(&Identity::of(diagnostic, session.path())).and_then(Vec::pop) {
            Some(kept) => Origin::Kept(kept),
            None if edits <= 1 => Origin::New((0..edits).collect()),
            None => {
                let suspects =
                    self.suspects.get_or_insert_with(|| Suspects::new(&session.step, session.analysis()));
                Origin::New(suspects.of(diagnostic))
            }
        }
    }
}

/// What makes a diagnostic the same one in two versions, although its line and its types may differ.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Identity<'a> {
    /// From the program, since versions may lie in different places.
    file: Option<&'a Path>,
    pub module: Option<&'a str>,
    pub definition: Option<&'a str>,
    code: &'static str,
    /// The atom, if there is one; otherwise the first word that is covered.
    word: Option<&'a str>,
}

impl<'a> Identity<'a> {
    pub fn of(diagnostic: &'a Diagnostic, program: &Path) -> Identity<'a> {
        Identity {
            file: diagnostic.location.path().strip_prefix(program).ok(),
            module: diagnostic.module.as_deref(),
            definition: diagnostic.definition.as_deref(),
            code: diagnostic.code.name,
            word: diagnostic.atom.as_deref().or(diagnostic.location.text().split_whitespace().next()),
        }
    }
}
