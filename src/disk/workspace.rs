//! Projects that lie together, and may have files in common: what `check` makes of its paths.

use std::path::{Component, Path, PathBuf};

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::find::{self, Found};
use crate::base::diagnostic::{Diagnostic, codes};
use crate::base::error::Error;
use crate::base::files::{Entry, Files, absolute, real};
use crate::base::source::Span;
use crate::lang::{Layout, Options, enclosing_project, language_of_project};
use crate::report::Report;
use crate::session::Session;

/// The programs at and below `paths`. Unlike [`find::programs`], it never takes a module of a project for a program of
/// its own, unless that was named. A workspace has only projects, and they are sought within a project too.
pub fn programs(files: &dyn Files, paths: &[PathBuf], is_workspace: bool) -> Vec<Found> {
    let mut all: Vec<Found> = Vec::new();
    for path in paths.iter().map(|path| find::program_at(path)) {
        let is_folder = files.entry(&path) == Some(Entry::Folder);
        let mut found =
            if is_workspace && is_folder { find::below(files, &path) } else { find::at(files, &path) };
        if is_folder && language_of_project(files, &path).is_none() {
            join_project_around(files, &path, &mut found);
        }
        if is_workspace && is_folder {
            found.retain(|found| files.entry(&found.path) == Some(Entry::Folder));
            if found.is_empty() {
                let error = Error::new(&path, "holds no project; a project is a folder with an elm.json");
                found.push(Found::new(path, true, Some(error)));
            }
        }
        all.append(&mut found);
    }
    in_families(files, each_once(all))
}

/// Makes one program of those files `found` in `folder` that are modules of the project around it.
fn join_project_around(files: &dyn Files, folder: &Path, found: &mut Vec<Found>) {
    let Some(project) = enclosing_project(files, &folder.join("Any.elm")) else { return };
    let modules: Option<FxHashSet<PathBuf>> =
        Layout::of(files, &project).map(|layout| layout.modules().map(|module| absolute(module)).collect());
    let before = found.len();
    found.retain(|found| match &modules {
        Some(modules) => !modules.contains(&absolute(&found.path)),
        // Each would fail for the same fault in `elm.json`.
        None => found.path.extension().is_none_or(|extension| extension != "elm"),
    });
    if found.len() < before {
        let project: PathBuf = project.components().filter(|part| *part != Component::CurDir).collect();
        let project = if project == Path::new("") { ".".into() } else { project };
        found.insert(0, Found { only: vec![folder.to_owned()], ..Found::new(project, true, None) });
    }
}

/// Where a project is named twice, its first mention gets all that was asked for.
fn each_once(all: Vec<Found>) -> Vec<Found> {
    let mut places: FxHashMap<PathBuf, usize> = FxHashMap::default();
    let mut once: Vec<Found> = Vec::new();
    for mut found in all {
        let place = *places.entry(absolute(&found.path)).or_insert(once.len());
        match once.get_mut(place) {
            None => once.push(found),
            Some(first) if first.only.is_empty() => {}
            Some(first) if found.only.is_empty() => *first = found,
            Some(first) => first.only.append(&mut found.only),
        }
    }
    once
}

/// Makes relatives of the projects that share a file, and of all that comes between them, so that the order stays.
fn in_families(files: &dyn Files, all: Vec<Found>) -> Vec<Found> {
    if all.len() < 2 {
        return all;
    }
    let modules_of = |found: &Found| -> Vec<PathBuf> {
        let layout = is_member(files, found).then(|| Layout::of(files, &found.path)).flatten();
        layout.iter().flat_map(Layout::modules).map(|module| real(module)).collect()
    };
    let mut last_users: FxHashMap<PathBuf, usize> = FxHashMap::default();
    // For each program, the last one with which it shares a file.
    let mut last_sharers: Vec<usize> = (0..all.len()).collect();
    for (place, modules) in all.par_iter().map(modules_of).collect::<Vec<_>>().into_iter().enumerate().rev() {
        for module in modules {
            last_sharers[place] = last_sharers[place].max(*last_users.entry(module).or_insert(place));
        }
    }
    let mut families: Vec<Found> = Vec::new();
    let mut family_end = 0;
    for (place, found) in all.into_iter().enumerate() {
        if !found.named && !last_users.is_empty() && last_users.contains_key(&real(&found.path)) {
            continue;
        }
        match families.last_mut() {
            Some(first) if place <= family_end => first.relatives.push(found),
            _ => families.push(found),
        }
        family_end = family_end.max(last_sharers[place]);
    }
    families
}

/// Whether it is a project that a search came upon.
pub fn is_member(files: &dyn Files, found: &Found) -> bool {
    !found.named && language_of_project(files, &found.path).is_some()
}

/// How to check the program that was `found`, given the flags in `base`.
pub fn options(files: &dyn Files, found: &Found, base: &Options) -> Options {
    if is_member(files, found) {
        base.in_workspace()
    } else {
        Options { only: found.only.clone(), ..base.clone() }
    }
}

/// Takes out of the `report` on `program` what has been `given` for other projects, and what is wrong in modules that
/// nothing reaches. If the user `wants_unreached`, those stay and the report says which they are.
pub fn prune(report: &mut Report, program: &Session, wants_unreached: bool, given: Option<&mut Given>) {
    if report.diagnostics.is_empty() || program.failure().is_some() {
        return;
    }
    let mut unreached: FxHashSet<PathBuf> = program.analysis().starts().unreached.into_iter().collect();
    if !wants_unreached {
        report.retain(|diagnostic| !unreached.contains(diagnostic.location.path()));
    }
    if let Some(given) = given {
        given.strike_from(report);
    }
    report.unreached =
        report.diagnostics.iter().filter_map(|one| unreached.take(one.location.path())).collect();
}

/// The diagnostics that have been given for some projects, each by its real file, its place and its code.
#[derive(Default)]
pub struct Given(FxHashSet<(PathBuf, Span, &'static str)>);

impl Given {
    /// Takes out of `report` what has been given, and notes the rest as given.
    fn strike_from(&mut self, report: &mut Report) {
        let mut reals: FxHashMap<PathBuf, PathBuf> = FxHashMap::default();
        let mut new = Vec::new();
        let before = report.diagnostics.len();
        report.retain(|Diagnostic { location, code, .. }| {
            let file = reals.entry(location.path().to_owned()).or_insert_with_key(|path| real(path));
            let key = (file.clone(), location.span, code.name);
            // Each project that could not be checked must say so.
            let is_kept = *code == codes::CANNOT_CHECK || !self.0.contains(&key);
            new.push(key);
            is_kept
        });
        report.given_before += before - report.diagnostics.len();
        self.0.extend(new);
    }
}
