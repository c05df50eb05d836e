//! Tests of CPL that need more than the markers of the corpus can say.

mod corpus;
mod edits;
mod laws;
mod mechanisms;
mod programs;

use std::fmt::Debug;

use proptest::strategy::Strategy;
use proptest::test_runner::{Config, RngSeed, TestCaseResult, TestRunner};

use super::checker::Cpl;
use crate::analysis::Analysis;
use crate::lang::Options;
use crate::lang::testing::{edit, share};

fn unchecked() -> Cpl {
    Cpl::new(&Options::incremental())
}

fn checked(text: &str) -> Cpl {
    let mut checker = unchecked();
    edit(&mut checker, text);
    checker
}

fn rows(checker: &Cpl, relation: &str) -> Vec<Vec<String>> {
    crate::lang::testing::rows(checker, &super::facts::TOPIC, relation)
}

fn types(checker: &Cpl) -> Vec<String> {
    checker.definitions().iter().map(|found| format!("{} : {}", found.name.name, found.type_text)).collect()
}

/// Tries `quick` seeded cases, or as many as make up `RETYCK_EDITS` when each counts as `weight` edits.
fn for_all<S: Strategy<Value: Debug>>(
    quick: usize,
    weight: usize,
    cases: S,
    test: impl Fn(S::Value) -> TestCaseResult,
) {
    let config = Config {
        cases: (share(quick * weight) / weight) as u32,
        rng_seed: RngSeed::Fixed(1967),
        failure_persistence: None,
        ..Config::default()
    };
    if let Err(failure) = TestRunner::new(config).run(&cases, test) {
        panic!("{failure}");
    }
}
