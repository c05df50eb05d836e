//! Programs as test cases: their comments say what retyck should find, and a snapshot may pin how it is worded.

mod markers;
mod renaming;
mod snapshot;
mod verdict;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use verdict::{Snapshots, Verdict};

use crate::base::error::Error;
use crate::base::files::{Disk, Files, absolute};
use crate::base::source::Source;
use crate::disk::find::{self, Found};
use crate::lang::{language_of, language_of_file};
use crate::report::Report;
use crate::session::Session;
use markers::Marker;

/// In a corpus, the Elm files beside and below one of this name are taken for its modules.
const MAIN: &str = "Main.elm";

/// A checked program with its markers.
pub struct Case {
    /// As the user would write it. The paths in `report` are absolute.
    pub path: PathBuf,
    /// The source files that belong to it. It may import others.
    pub files: Vec<PathBuf>,
    /// Why it could not be checked.
    pub failure: Option<Error>,
    /// Those of `files` that have markers although the program never reaches them. Each is a case of its own.
    pub unreached: Vec<PathBuf>,
    report: Report,
    markers: Vec<Marker>,
}

/// The programs at and below `paths` that are cases, and not parts of one.
pub fn find(paths: &[PathBuf]) -> Vec<Found> {
    let mut found = find::programs(paths);
    // The case of a project takes in all the files below it.
    let projects: BTreeSet<PathBuf> = found
        .iter()
        .filter(|found| !found.named && found.path.is_dir())
        .map(|found| found.path.clone())
        .collect();
    found.retain(|found| {
        found.named || !found.path.ancestors().skip(1).any(|folder| projects.contains(folder))
    });
    let folders: BTreeSet<PathBuf> = found.iter().filter_map(folder_of_main).collect();
    found.retain(|found| {
        let is_elm = language_of(&Disk, &found.path).is_ok_and(|language| language.name == "elm");
        let mut around = found.path.ancestors().skip(if found.path.ends_with(MAIN) { 2 } else { 1 });
        found.named || !is_elm || !around.any(|folder| folders.contains(folder))
    });
    found
}

fn folder_of_main(found: &Found) -> Option<PathBuf> {
    found.path.parent().filter(|_| !found.named && found.path.ends_with(MAIN)).map(Path::to_owned)
}

impl Case {
    /// `checked` is what came of checking the program that was `found`, by its absolute path.
    pub fn new(found: &Found, checked: Result<Session, Error>) -> Case {
        let language = language_of(&Disk, &found.path).ok();
        let folder = if found.path.is_dir() { Some(found.path.clone()) } else { folder_of_main(found) };
        let mut files = folder.map_or_else(|| vec![found.path.clone()], |folder| find::source_files(&folder));
        files.retain(|file| language_of_file(file).map(|own| own.name) == language.map(|own| own.name));

        let (report, mut sources) = match &checked {
            Ok(program) => (Report::with_types(program), program.analysis().sources()),
            Err(error) => (Report::failure(&absolute(&found.path), language, error, true), Vec::new()),
        };
        let markers_in =
            |source: &Arc<Source>| markers::parse(source, language.map_or(&[], |language| language.comments));
        let mut read: BTreeSet<PathBuf> = sources.iter().map(|source| absolute(source.path())).collect();
        let faulty: BTreeSet<PathBuf> =
            report.diagnostics.iter().map(|one| absolute(one.location.path())).collect();
        let mut unreached = Vec::new();
        for file in &files {
            let path = absolute(file);
            if !read.insert(path.clone()) {
                continue;
            }
            let Ok(source) = Disk.source(&path) else { continue };
            if checked.is_err() || faulty.contains(&path) || *file == found.path {
                sources.push(source);
            } else if !markers_in(&source).is_empty() {
                unreached.push(file.clone());
            }
        }
        files.retain(|file| !unreached.contains(file));
        let markers = sources.iter().flat_map(markers_in).collect();
        Case { path: found.path.clone(), files, failure: checked.err(), unreached, report, markers }
    }
}
