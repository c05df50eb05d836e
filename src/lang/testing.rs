//! What the unit tests of the languages share: giving a checker a text, reading its answers, and seeded cases.

use std::path::Path;
use std::sync::Arc;

use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::analysis::relation::{Relation, Topic};
use crate::base::diagnostic::Severity;
use crate::base::files::{Disk, Overlay};
use crate::base::step::{Causes, Step};
use crate::base::threads;
use crate::pipeline::{Checker, Version};

/// The file that holds a test's text. The checker is already chosen, so it needs no extension.
pub const PATH: &str = "test";

pub fn files(text: &str) -> Overlay {
    let mut files = Overlay::new(Arc::new(Disk));
    files.set(Path::new(PATH), Some(text.to_owned()));
    files
}

/// Moves `checker` to `text`, on a stack as deep as the product's.
pub fn edit(checker: &mut impl Checker, text: &str) -> Step {
    let files = files(text);
    threads::run(|| checker.update(Version { files: &files, path: Path::new(PATH), changed: None })).unwrap()
}

/// The code of each error. Warnings are left out.
pub fn errors(checker: &impl Checker) -> Vec<&'static str> {
    let errors = checker.diagnostics().into_iter().filter(|found| found.severity == Severity::Error);
    errors.map(|error| error.code.name).collect()
}

/// The rows of one of the relations in `topic`.
pub fn rows(checker: &impl Checker, topic: &Topic, relation: &str) -> Vec<Vec<String>> {
    let schema = topic.relations.iter().find(|schema| schema.name == relation).unwrap();
    Relation::new(schema, |rows| checker.fill(rows)).rows
}

/// Everything that was redone has a cause, which comes before it.
pub fn assert_explained(step: &Step) {
    for (index, entry) in step.obsolete.iter().enumerate() {
        assert!(entry.causes != Causes::default(), "{entry:?} has no cause");
        assert!(entry.causes.obsolete.iter().all(|&cause| cause < index), "{entry:?}");
    }
}

pub fn seeded(seed: usize) -> TestRng {
    TestRng::from_seed(RngAlgorithm::ChaCha, &(seed as u64).to_le_bytes().repeat(4))
}

/// How many random edits to make: `quick`, unless `RETYCK_EDITS` asks for another number.
pub fn share(quick: usize) -> usize {
    std::env::var("RETYCK_EDITS").map_or(quick, |edits| edits.parse().unwrap())
}

/// `first`, and then `next` again and again, with `#` counting from 1 and `%` one behind.
pub fn stepped(first: &str, next: &str, times: usize) -> String {
    let step = |step: usize| next.replace('#', &(step + 1).to_string()).replace('%', &step.to_string());
    first.to_owned() + &(0..times).map(step).collect::<String>()
}
