//! Tests of CPL that need more than the markers of the corpus can say.

mod corpus;
mod edits;
mod laws;
mod mechanisms;
mod programs;

use std::fmt::Debug;
use std::path::Path;
use std::sync::Arc;

use proptest::strategy::Strategy;
use proptest::test_runner::{Config, RngSeed, TestCaseResult, TestRunner};

use super::checker::Cpl;
use crate::base::diagnostic::Severity;
use crate::base::files::{Disk, Overlay};
use crate::base::step::Step;
use crate::base::threads;
use crate::lang::{Checker, Options, Version};

const PATH: &str = "test.cpl";

fn unchecked() -> Cpl {
    Cpl::new(&Options { incremental: true, ..Options::default() })
}

fn checked(text: &str) -> Cpl {
    let mut checker = unchecked();
    edit(&mut checker, text);
    checker
}

fn edit(checker: &mut Cpl, text: &str) -> Step {
    let mut files = Overlay::new(Arc::new(Disk));
    files.set(Path::new(PATH), Some(text.to_owned()));
    threads::run(|| checker.update(Version { files: &files, path: Path::new(PATH), changed: None })).unwrap()
}

fn types(checker: &Cpl) -> Vec<String> {
    checker.definitions().iter().map(|found| format!("{} : {}", found.name.name, found.type_text)).collect()
}

fn errors(checker: &Cpl) -> Vec<&'static str> {
    let errors = checker.diagnostics().into_iter().filter(|found| found.severity == Severity::Error);
    errors.map(|error| error.code.name).collect()
}

fn rows(checker: &Cpl, relation: &str) -> Vec<Vec<String>> {
    checker.facts().into_iter().find(|found| found.name == relation).unwrap().rows
}

/// Tries `quick` seeded cases, or as many as make up `RETYCK_EDITS` when each counts as `weight` edits.
fn for_all<S: Strategy<Value: Debug>>(
    quick: u32,
    weight: u32,
    cases: S,
    test: impl Fn(S::Value) -> TestCaseResult,
) {
    let count = std::env::var("RETYCK_EDITS").map_or(quick, |edits| edits.parse::<u32>().unwrap() / weight);
    let config = Config {
        cases: count,
        rng_seed: RngSeed::Fixed(1967),
        failure_persistence: None,
        ..Config::default()
    };
    if let Err(failure) = TestRunner::new(config).run(&cases, test) {
        panic!("{failure}");
    }
}
