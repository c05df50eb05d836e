//! Tests of Levy's modules that look inside. The paper's own examples are in `corpus/levy/`.

mod edits;
mod exhaustive;
mod mechanisms;

use std::path::Path;
use std::sync::Arc;

use proptest::test_runner::{RngAlgorithm, TestRng};

use super::checker::Levy;
use crate::base::files::{Disk, Overlay};
use crate::base::step::Step;
use crate::lang::{Checker, Version};

const PATH: &str = "test.levy";

fn files(text: &str) -> Overlay {
    let mut files = Overlay::new(Arc::new(Disk));
    files.set(Path::new(PATH), Some(text.to_owned()));
    files
}

fn edit(levy: &mut Levy, text: &str) -> Step {
    levy.update(Version { files: &files(text), path: Path::new(PATH), changed: None }).unwrap()
}

fn checked(text: &str) -> Levy {
    let mut levy = Levy::default();
    edit(&mut levy, text);
    levy
}

fn codes(levy: &Levy) -> Vec<&'static str> {
    levy.diagnostics().iter().map(|diagnostic| diagnostic.code.name).collect()
}

/// The given columns of a relation, each row as one string.
fn rows(levy: &Levy, name: &str, columns: &[usize]) -> Vec<String> {
    let relation = levy.facts().into_iter().find(|relation| relation.name == name).unwrap();
    relation
        .rows
        .iter()
        .map(|row| columns.iter().map(|&column| &*row[column]).collect::<Vec<_>>().join(" "))
        .collect()
}

fn seeded(seed: u64) -> TestRng {
    TestRng::from_seed(RngAlgorithm::ChaCha, &seed.to_le_bytes().repeat(4))
}

/// How many random cases to try.
fn share(quick: u64) -> u64 {
    std::env::var("RETYCK_EDITS").map_or(quick, |edits| edits.parse().unwrap())
}
