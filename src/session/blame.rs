//! Which errors a change brought, and which of its edits each one is due to.
//!
//! The derivations name the edits that *reached* an error, but an edit can reach one without mattering to it. So
//! each suspect is tried: the edit is taken back, alone, and it matters if the error goes. The checker is
//! incremental, so a trial costs what that one edit affects.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Session;
use super::suspects::Suspects;
use crate::analysis::Batch;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::base::files::{Files, Overlay};
use crate::base::source::Location;
use crate::base::step::Edit;
use crate::lang::{Options, language_of};

/// How many edits are tried. Past that, the derivations alone decide.
const TRIALS: usize = 32;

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
}

/// Moves `session` to the program at `path` in `files`.
pub fn advance(session: &mut Session, files: Overlay, path: &Path) -> Result<Vec<NewError>, Error> {
    let before = Before::of(session);
    session.move_to(files, path);
    session.apply()?;
    Ok(new_errors(session, &before))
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
    let mut cases = Vec::new();
    for (index, diagnostic) in diagnostics.iter().enumerate() {
        if let Origin::New(edits) = tracer.origin(diagnostic, session) {
            let suspects = BTreeSet::from_iter(edits);
            cases.push(Case { diagnostic: index, blamed: suspects.clone(), suspects });
        }
    }
    if session.step.edits.len() > 1 && !cases.is_empty() {
        try_edits(session, &diagnostics, &mut cases);
    }
    cases.into_iter().map(Case::close).collect()
}

/// Checks the program at `path` as it is in `past`, and then as it is in `present`.
pub fn since(
    past: Overlay,
    present: Overlay,
    path: &Path,
    options: &Options,
) -> Result<(Session, Vec<NewError>), Error> {
    let mut session = Session::new(language_of(&present, path)?, past, path, options);
    let then = session.apply();
    let new_errors = advance(&mut session, present, path)?;
    if let Err(error) = then {
        Arc::make_mut(&mut session.step)
            .notes
            .push(format!("Everything counts as new, because at that revision {error}"));
    }
    Ok((session, new_errors))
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
struct Identity<'a> {
    /// From the program, since versions may lie in different places.
    file: Option<&'a Path>,
    module: Option<&'a str>,
    definition: Option<&'a str>,
    code: &'static str,
    /// The atom, if there is one; otherwise the first word that is covered.
    word: Option<&'a str>,
}

impl<'a> Identity<'a> {
    fn of(diagnostic: &'a Diagnostic, program: &Path) -> Identity<'a> {
        Identity {
            file: diagnostic.location.path().strip_prefix(program).ok(),
            module: diagnostic.module.as_deref(),
            definition: diagnostic.definition.as_deref(),
            code: diagnostic.code.name,
            word: diagnostic.atom.as_deref().or(diagnostic.location.text().split_whitespace().next()),
        }
    }
}

fn census<'a>(diagnostics: &'a [Diagnostic], program: &Path) -> FxHashMap<Identity<'a>, usize> {
    let mut counts = FxHashMap::default();
    for diagnostic in diagnostics {
        *counts.entry(Identity::of(diagnostic, program)).or_default() += 1;
    }
    counts
}

/// The inquiry into one new error.
struct Case {
    diagnostic: usize,
    /// The edits that reached it.
    suspects: BTreeSet<usize>,
    /// The suspects that have not been cleared, and any other edit without which the error goes.
    blamed: BTreeSet<usize>,
}

impl Case {
    fn close(self) -> NewError {
        // If no edit is needed alone, then several would each have been enough.
        let edits = if self.blamed.is_empty() { self.suspects } else { self.blamed };
        NewError { diagnostic: self.diagnostic, edits: edits.into_iter().collect() }
    }
}

fn try_edits(session: &mut Session, diagnostics: &[Diagnostic], cases: &mut [Case]) {
    let path = &session.path().to_owned();
    let suspected: BTreeSet<usize> = cases.iter().flat_map(|case| &case.suspects).copied().collect();
    let others = (0..session.step.edits.len()).filter(|edit| !suspected.contains(edit));
    let now = census(diagnostics, path);
    for index in suspected.iter().copied().chain(others).take(TRIALS) {
        let Some(text) = without(&session.step.edits[index], path, session.files()) else { continue };
        let Some(left) = session.suppose(vec![text], |analysis| analysis.diagnostics()) else { continue };
        let then = census(&left, path);
        // Taking an edit back can hide an error behind another, such as a name that is no longer defined.
        let brought = then.keys().filter(|other| !now.contains_key(other));
        let hiding: BTreeSet<_> = brought.map(|other| (other.module, other.definition)).collect();
        for case in &mut *cases {
            let error = Identity::of(&diagnostics[case.diagnostic], path);
            let is_hidden =
                [None, error.definition].iter().any(|&near| hiding.contains(&(error.module, near)));
            if then.get(&error) >= now.get(&error) {
                case.blamed.remove(&index);
            } else if !is_hidden {
                case.blamed.insert(index);
            }
        }
    }
}

/// The file that `edit` is in, and its text with the edit taken back.
fn without(edit: &Edit, program: &Path, files: &dyn Files) -> Option<(PathBuf, String)> {
    let before = edit.before.as_ref().map_or("", Location::text);
    let (file, text) = match (&edit.after, &edit.before) {
        (Some(after), _) => {
            let mut text = after.source.text().to_owned();
            text.replace_range(after.span.range(), before);
            (after.path(), text)
        }
        (None, removed) => {
            // Only a program of one file says for certain which file a removed declaration would go back to.
            let file = if edit.definition.module.is_none() { program } else { removed.as_ref()?.path() };
            (file, format!("{}\n{before}\n", files.source(file).ok()?.text()))
        }
    };
    Some((file.to_owned(), text))
}
