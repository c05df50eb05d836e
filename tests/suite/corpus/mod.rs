//! Runs `corpus/`: programs whose expectations stand in their comments, and edit sequences.

mod markers;
mod renaming;
pub mod sequences;

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use crate::manual::example;
use crate::support::{Scratch, assert_none, files_below, read, retyck, root, snapshot};

const EXTENSIONS: [&str; 6] = ["glide", "elm", "b", "abc", "cpl", "levy"];

/// One program of the corpus.
pub struct Case {
    /// What to check, from the top of the repository.
    pub path: PathBuf,
    /// The files in which markers are looked for.
    pub files: Vec<PathBuf>,
}

/// Whether `RETYCK_CASE` is unset or is part of `name`.
pub fn is_chosen(name: &str) -> bool {
    std::env::var("RETYCK_CASE").map_or(true, |part| name.contains(&part))
}

pub fn is_source(file: &Path) -> bool {
    EXTENSIONS.iter().any(|extension| file.extension().is_some_and(|own| own == *extension))
}

/// Every file of the corpus, from the top of the repository.
pub fn files() -> Vec<PathBuf> {
    files_below(&root().join("corpus"))
        .iter()
        .map(|file| file.strip_prefix(root()).unwrap().to_owned())
        .collect()
}

/// A source file is a case, unless a folder around it has an `elm.json` or a `Main.elm`: then the outermost is.
pub fn cases() -> Vec<Case> {
    let mut cases: Vec<Case> = Vec::new();
    for file in files().into_iter().filter(|file| is_source(file)) {
        let program_in = |folder: &Path| match ["elm.json", "Main.elm"]
            .map(|name| root().join(folder).join(name).exists())
        {
            [true, _] => Some(folder.to_owned()),
            [_, true] => Some(folder.join("Main.elm")),
            _ => None,
        };
        let path = file.ancestors().filter_map(program_in).last().unwrap_or_else(|| file.clone());
        match cases.last_mut() {
            Some(case) if case.path == path => case.files.push(file),
            _ => cases.push(Case { path, files: vec![file] }),
        }
    }
    cases.retain(|case| is_chosen(&case.path.to_string_lossy()));
    cases
}

impl Case {
    fn markers(&self) -> Vec<markers::Marker> {
        self.files.iter().flat_map(|file| markers::parse(file, &read(file))).collect()
    }

    fn complaints(&self) -> Vec<String> {
        let result = retyck(root(), ["types", "--format=json", self.path.to_str().unwrap()]).json();
        markers::compare(&self.markers(), &result, &self.path)
    }
}

#[test]
fn every_case_meets_its_expectations() {
    assert_none(cases().par_iter().flat_map(Case::complaints).collect::<Vec<_>>());
}

#[test]
fn the_case_in_the_manual_meets_its_expectations() {
    let scratch = Scratch::new(&[("Main.elm", &example("markers"))]);
    let path = scratch.path().join("Main.elm");
    assert_none(Case { files: vec![path.clone()], path }.complaints());
}

#[test]
fn cases_marked_snapshot_are_drawn_as_before() {
    for case in cases().iter().filter(|case| case.markers().iter().any(markers::Marker::is_snapshot)) {
        let drawn = retyck(root(), ["check", case.path.to_str().unwrap()]).stdout;
        let name = case.path.strip_prefix("corpus").unwrap().with_extension("");
        let name = name.to_str().unwrap().trim_end_matches("/Main").replace('/', "-");
        snapshot("corpus", &name, &case.files.iter().map(read).collect::<Vec<_>>().join("\n"), &drawn);
    }
}
