//! Which errors a change brought, and which of its edits each one is due to.
//!
//! The derivations name the edits that *reached* an error, but an edit can reach one without mattering to it. So
//! each suspect is tried: the edit is taken back, alone, and it matters if the error goes. The checker is
//! incremental, so a trial costs what that one edit affects.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Program;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::base::files::{Disk, Files, Overlay};
use crate::base::source::Location;
use crate::base::step::{Causes, Edit, Name, Outcome, Step};
use crate::lang::{Checker, Options, Version};

/// How many edits are tried. Past that, the derivations alone decide.
const TRIALS: usize = 32;

/// A diagnostic that the version before did not have.
#[derive(Clone)]
pub struct NewError {
    /// An index into the program's diagnostics.
    pub diagnostic: usize,
    /// Indexes into [`Step::edits`].
    pub edits: Vec<usize>,
}

/// Moves `program` to the version on disk at `path`.
pub fn advance(program: &mut Program, path: &Path) -> Result<Vec<NewError>, Error> {
    let before = program.checker.diagnostics();
    let mut old = census(&before, &program.path);
    program.update(Version { files: &Disk, path, changed: None })?;
    let diagnostics = program.checker.diagnostics();
    let mut is_new = |diagnostic| match old.get_mut(&Identity::of(diagnostic, path)) {
        Some(count @ 1..) => {
            *count -= 1;
            false
        }
        _ => true,
    };
    let mut cases: Vec<Case> = (diagnostics.iter().enumerate())
        .filter(|(_, diagnostic)| is_new(diagnostic))
        .map(|(index, diagnostic)| Case::open(index, diagnostic, program))
        .collect();
    if program.step.edits.len() > 1 && !cases.is_empty() {
        try_edits(program, &diagnostics, &mut cases)?;
    }
    Ok(cases.into_iter().map(Case::close).collect())
}

/// Checks the program at `path` as it is in `past`, and then as it is on disk.
pub fn since(past: &dyn Files, path: &Path, options: &Options) -> Result<(Program, Vec<NewError>), Error> {
    let mut program = Program::unchecked(super::language_of(&Disk, path)?, options);
    let then = program.update(Version { files: past, path, changed: None });
    let new_errors = advance(&mut program, path)?;
    if let Err(error) = then {
        let note = format!("Everything counts as new, because at that revision {error}");
        program.step.notes.push(note);
    }
    Ok((program, new_errors))
}

/// Where a diagnostic comes from.
pub enum Origin {
    /// An index into the diagnostics of the version before.
    Kept(usize),
    /// The edits that reached it, as indexes into [`Step::edits`].
    New(Vec<usize>),
}

/// The origin of each of `after`, by the derivations alone: between two keystrokes there is no time for trials.
pub fn origins(before: &[Diagnostic], after: &[Diagnostic], program: &Program) -> Vec<Origin> {
    let mut old: FxHashMap<Identity, Vec<usize>> = FxHashMap::default();
    for (index, diagnostic) in before.iter().enumerate().rev() {
        old.entry(Identity::of(diagnostic, &program.path)).or_default().push(index);
    }
    let mut take_old = |diagnostic| old.get_mut(&Identity::of(diagnostic, &program.path))?.pop();
    let origin = |(index, diagnostic)| match take_old(diagnostic) {
        Some(kept) => Origin::Kept(kept),
        None if program.step.edits.len() <= 1 => Origin::New((0..program.step.edits.len()).collect()),
        None => Origin::New(Case::open(index, diagnostic, program).close().edits),
    };
    after.iter().enumerate().map(origin).collect()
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
    fn open(index: usize, diagnostic: &Diagnostic, program: &Program) -> Case {
        let mut suspects = suspects(diagnostic, &program.step, &*program.checker);
        if program.step.edits.len() == 1 {
            suspects.insert(0);
        }
        Case { diagnostic: index, blamed: suspects.clone(), suspects }
    }

    fn close(self) -> NewError {
        // If no edit is needed alone, then several would each have been enough.
        let edits = if self.blamed.is_empty() { self.suspects } else { self.blamed };
        NewError { diagnostic: self.diagnostic, edits: edits.into_iter().collect() }
    }
}

/// The edits that lie at the places of a conflict, or that led to redone work or to a new type there.
fn suspects(diagnostic: &Diagnostic, step: &Step, checker: &dyn Checker) -> BTreeSet<usize> {
    let places =
        || std::iter::once(&diagnostic.location).chain(diagnostic.labels.iter().map(|label| &label.location));
    let is_involved = |location: &Location| places().any(|place| place.overlaps(location));
    let name =
        Name { module: diagnostic.module.clone(), name: diagnostic.definition.clone().unwrap_or_default() };
    let mut causes = Causes::default();
    for (index, edit) in step.edits.iter().enumerate() {
        if edit.definition == name || edit.after.as_ref().is_some_and(is_involved) {
            causes.edits.push(index);
        }
    }
    for (index, obsolete) in
        step.obsolete.iter().enumerate().filter(|(_, obsolete)| obsolete.definition == name)
    {
        if obsolete.outcome == Outcome::Failed || is_involved(&obsolete.location) {
            causes.obsolete.push(index);
        }
    }
    // An edited definition is checked anew, so no obsolete constraint records what reached it.
    if step.edits.iter().any(|edit| edit.definition == name) {
        let uses = checker.uses(&name);
        let is_used = |changed: &Name| {
            let is_gone_and_missed = Some(&changed.name) == diagnostic.atom.as_ref();
            is_gone_and_missed || uses.iter().any(|arc| arc.used == *changed && is_involved(&arc.location))
        };
        for retyped in step.retyped.iter().filter(|retyped| is_used(&retyped.definition)) {
            causes.edits.extend(&retyped.causes.edits);
            causes.obsolete.extend(&retyped.causes.obsolete);
        }
    }
    step.behind(&causes).edits.into_iter().collect()
}

fn try_edits(program: &mut Program, diagnostics: &[Diagnostic], cases: &mut [Case]) -> Result<(), Error> {
    let Program { checker, path, step, .. } = program;
    let mut order: Vec<usize> = (0..step.edits.len()).collect();
    order.sort_by_cached_key(|edit| !cases.iter().any(|case| case.suspects.contains(edit)));
    let now = census(diagnostics, path);
    for index in order.into_iter().take(TRIALS) {
        let Some(files) = without(&step.edits[index], path) else { continue };
        if checker.update(Version { files: &files, path, changed: None }).is_err() {
            continue;
        }
        let left = checker.diagnostics();
        let then = census(&left, path);
        for case in &mut *cases {
            let error = Identity::of(&diagnostics[case.diagnostic], path);
            // Taking an edit back can hide an error behind another, such as a name that is no longer defined.
            let is_hidden = then.keys().any(|other| {
                let is_near = other.definition.is_none() || other.definition == error.definition;
                is_near && other.module == error.module && !now.contains_key(other)
            });
            if then.get(&error) >= now.get(&error) {
                case.blamed.remove(&index);
            } else if !is_hidden {
                case.blamed.insert(index);
            }
        }
    }
    checker.update(Version { files: &Disk, path, changed: None }).map(drop)
}

/// The files on disk with `edit` taken back.
fn without(edit: &Edit, program: &Path) -> Option<Overlay> {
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
            (file, format!("{}\n{before}\n", Disk.source(file).ok()?.text()))
        }
    };
    let mut files = Overlay::new(Arc::new(Disk));
    files.set(file, Some(text));
    Some(files)
}
