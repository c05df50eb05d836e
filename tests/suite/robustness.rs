//! Half-typed and damaged programs: none may panic, and a checker that is led through them must end up right.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};
use retyck::{Options, Program};

use crate::corpus::{self, Case};
use crate::support::{assert_none, read, root};

/// Pieces that open, close or end something in at least one of the languages.
const PIECES: [&str; 24] = [
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    "\"",
    "'",
    "\\",
    "{-",
    "\"\"\"",
    "\n",
    "\t",
    "\0",
    "é",
    "😀",
    ",",
    ":",
    "->",
    "=",
    ".",
    "@",
    "|",
    " 99999999999999999999999 ",
];

/// Runs `trial` on each file of each case, and names those on which it fails or panics.
fn try_each_file(trial: impl Fn(&Case, &Path, &str) + Sync) {
    let cases = corpus::cases();
    let files: Vec<_> =
        cases.iter().flat_map(|case| case.files.iter().map(move |file| (case, file))).collect();

    let is_failed = |&&(case, file): &&(&Case, &PathBuf)| {
        catch_unwind(AssertUnwindSafe(|| trial(case, &root().join(file), &read(file)))).is_err()
    };
    // Plain threads, since those of a pool would pile up other files on their stacks while they wait for a check.
    let failed: Vec<_> = std::thread::scope(|scope| {
        let (files, count) = (&files, rayon::current_num_threads());
        let share =
            |first| move || files.iter().skip(first).step_by(count).filter(is_failed).collect::<Vec<_>>();
        let threads: Vec<_> = (0..count).map(|first| scope.spawn(share(first))).collect();
        threads.into_iter().flat_map(|thread| thread.join().unwrap()).collect()
    });
    assert_none(failed.iter().map(|(_, file)| file.display().to_string()));
}

fn assert_equals_a_fresh_check(program: &Program, case: &Case, file: &Path, text: &str) {
    let fresh = Options::new().text(file, text).open(root().join(&case.path)).unwrap();
    assert_eq!(program.types_json(), fresh.types_json(), "after editing {} to:\n{text}", file.display());
}

#[test]
fn every_prefix_of_every_corpus_file_is_checked() {
    try_each_file(|case, file, text| {
        let mut program = Program::open(root().join(&case.path)).unwrap();
        for (end, _) in text.char_indices() {
            program.edit(file, &text[..end]).unwrap();
            program.diagnostics().iter().for_each(|diagnostic| assert!(!diagnostic.to_string().is_empty()));
        }
        program.edit(file, text).unwrap();
        assert_equals_a_fresh_check(&program, case, file, text);
    });
}

#[test]
fn damaged_corpus_files_are_checked_as_they_would_be_afresh() {
    let edits: Option<usize> = std::env::var("RETYCK_EDITS").ok().map(|edits| edits.parse().unwrap());
    let each = edits.map_or(6, |edits| edits.div_ceil(corpus::cases().len()));
    try_each_file(|case, file, original| {
        let mut program = Program::open(root().join(&case.path)).unwrap();
        let mut seed = [0u8; 32];
        original.bytes().enumerate().for_each(|(index, byte)| seed[index % 32] ^= byte);
        let (mut random, mut text) = (TestRng::from_seed(RngAlgorithm::ChaCha, &seed), String::new());
        for round in 0..each {
            text = damaged(if round % 3 == 0 { original } else { &text }, &mut random);
            program.edit(file, &text).unwrap();
            assert_equals_a_fresh_check(&program, case, file, &text);
        }
    });
}

/// `text` with a few words removed, or replaced by others of its own or by one of [`PIECES`].
fn damaged(text: &str, random: &mut TestRng) -> String {
    let words: Vec<&str> = text.split_inclusive(|next: char| !next.is_alphanumeric()).collect();
    let mut stretch = || {
        let start = random.random_range(0..=words.len());
        start..words.len().min(start + random.random_range(0..4))
    };
    let (target, copied) = (stretch(), stretch());
    let replacement = match random.random_range(0..3) {
        0 => String::new(),
        1 => words[copied].concat(),
        _ => PIECES[random.random_range(0..PIECES.len())].to_owned(),
    };
    words[..target.start].concat() + &replacement + &words[target.end..].concat()
}
