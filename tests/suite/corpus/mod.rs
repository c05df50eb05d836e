//! Runs `corpus/`: programs whose expectations stand in their comments, and edit sequences.

#[path = "../../../src/cases/renaming.rs"]
mod renaming;
pub mod sequences;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use serde_json::Value;

use self::sequences::Sequence;
use crate::support::{assert_none, files_below, items, read, retyck, root, snapshot, text};

const EXTENSIONS: [&str; 6] = ["glide", "elm", "b", "abc", "cpl", "levy"];

/// What `retyck test` says of each case. It leaves the snapshots to insta.
static VERDICTS: LazyLock<Vec<Value>> =
    LazyLock::new(|| retyck(root(), ["test", "corpus", "--no-snapshots", "--format=json"]).json_lines());

/// One program of the corpus.
pub struct Case {
    /// What to check, from the top of the repository.
    pub path: PathBuf,
    /// Its source files.
    pub files: Vec<PathBuf>,
    verdict: &'static Value,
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

fn every_case() -> Vec<Case> {
    let case = |verdict: &'static Value| Case {
        path: text(&verdict["path"]).into(),
        files: items(&verdict["files"]).iter().map(|file| text(file).into()).collect(),
        verdict,
    };
    VERDICTS.iter().map(case).collect()
}

/// Those that `RETYCK_CASE` chooses. It may choose a sequence instead, but must choose something.
pub fn cases() -> Vec<Case> {
    let mut cases = every_case();
    cases.retain(|case| is_chosen(&case.path.to_string_lossy()));
    assert!(
        !cases.is_empty() || sequences::every().iter().any(Sequence::is_chosen),
        "RETYCK_CASE chooses nothing"
    );
    cases
}

#[test]
fn every_case_meets_its_expectations() {
    let complaint = |failure: &Value| {
        format!(
            "{}:{}: {} {}",
            text(&failure["file"]),
            failure["line"],
            failure["kind"],
            text(&failure["message"])
        )
    };
    assert_none(cases().iter().flat_map(|case| items(&case.verdict["failures"])).map(complaint));
}

#[test]
fn every_source_file_is_part_of_a_case() {
    let tested: BTreeSet<PathBuf> = every_case().into_iter().flat_map(|case| case.files).collect();
    let untested = files().into_iter().filter(|file| is_source(file) && !tested.contains(file));
    assert_none(untested.map(|file| format!("{} is in no case", file.display())));
}

#[test]
fn a_mistyped_choice_of_case_fails() {
    for test in ["every_case_meets", "every_edit_sequence_meets"] {
        let mut tests = std::process::Command::new(std::env::current_exe().unwrap());
        assert!(!tests.arg(test).env("RETYCK_CASE", "no such case").output().unwrap().status.success());
    }
}

#[test]
fn cases_marked_snapshot_are_drawn_as_before() {
    for case in cases() {
        let Some(drawn) = case.verdict["snapshot"]["text"].as_str() else { continue };
        let name = case.path.strip_prefix("corpus").unwrap().with_extension("");
        let name = name.to_str().unwrap().trim_end_matches("/Main").replace('/', "-");
        snapshot("corpus", &name, &case.files.iter().map(read).collect::<Vec<_>>().join("\n"), drawn);
    }
}
