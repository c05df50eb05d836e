//! `retyck test` on a user's own files: each way in which a marker or a snapshot can fail to hold.

use crate::support::{Scratch, items, read, retyck, text};

/// The kinds of the failures of a glide program.
fn failures(source: &str) -> String {
    let ran = Scratch::new(&[("a.glide", source)]).run("test a.glide --format=json");
    let verdict = ran.json();
    let kinds: Vec<&str> = items(&verdict["failures"]).iter().map(|failure| text(&failure["kind"])).collect();
    assert_eq!((ran.status == 0, verdict["passed"] == true), (kinds.is_empty(), kinds.is_empty()), "{ran:?}");
    kinds.join(" ")
}

#[test]
fn each_way_of_missing_an_expectation_is_a_failure() {
    for (source, expected) in [
        ("-- type: @x -> @y -> @x\nDefine f a b -> a", ""),
        ("-- type: @x -> @x -> @x\nDefine f a b -> a", "marker"),
        ("-- type of g: num\nDefine f -> 1", "marker"),
        ("Define f -> no", "unmarked"),
        ("Define f -> no -- error: undefined at `no` saying \"`no`\"", ""),
        ("-- error: name\n-- A remark.\n\nDefine f -> no", ""),
        ("Define f -> no -- error: mismatch", "marker unmarked"),
        ("Define f -> no -- warning: undefined", "marker unmarked"),
        ("Define f -> no -- error: undefined at `f`", "marker unmarked"),
        ("Define f -> no -- error: undefined saying \"maybe\"", "marker unmarked"),
        ("Define f -> no -- error: undefined titled \"NO\"", "marker unmarked"),
        ("Define f -> no -- error: undefined sayng \"maybe\"", "marker unmarked"),
        ("Define f -> -- error: undefined\n no", "marker unmarked"),
        ("Define f -> (no, ne) -- error: undefined", "unmarked"),
        ("-- error in g: undefined\nDefine f -> no", "marker unmarked"),
        // The loose marker leaves to the exact one the error that it needs.
        ("-- error in this file: name\nDefine f -> no -- error: undefined\nDefine g -> ne", ""),
        ("-- known-gap: reason\nDefine f -> no", ""),
        ("-- known-gap: reason\nDefine f -> no -- error: undefined", "marker"),
        // Neither a string nor another language's sign starts a comment.
        ("Define f -> \"-- error: mismatch\" -- type: [char]", ""),
        ("Define f -> 1 -- See # error: mismatch", ""),
    ] {
        assert_eq!(failures(source), expected, "{source}");
    }
}

#[test]
fn a_snapshot_is_written_on_request_and_differs_as_a_diff() {
    let scratch = Scratch::new(&[("cases/a.glide", "-- snapshot\nDefine f -> no\n")]);
    let kept = || read(scratch.path().join("cases/a.glide.snap"));
    let missing = scratch.run("test");
    assert!(missing.status == 1 && missing.stdout.contains("cases/a.glide.snap: this snapshot is missing"));
    assert_eq!(scratch.run("test --no-snapshots").status, 0);
    assert!(!scratch.path().join("cases/a.glide.snap").exists());

    let updated = scratch.run("test --update");
    assert!(updated.status == 0 && updated.stdout.starts_with("Wrote cases/a.glide.snap.\n"), "{updated:?}");
    let first = kept();
    assert!(first.contains("┌─ a.glide:2:13"), "{first}");
    let passed = "Tested 1 case with no markers and 1 snapshot: no failures.\n";
    assert_eq!(
        retyck(&scratch.path().join("cases"), ["test", "--update", "--color=never", "-v"]).stdout,
        passed
    );
    scratch.write("cases/a.glide.snap", first.replace('\n', "\r\n"));
    assert_eq!(scratch.run("test").stdout, passed);

    // The file alone asks for the comparison, and a diff is text like any other.
    scratch.write("cases/a.glide.snap", first.replace("-> no", "-> \u{1b}[2J"));
    scratch.write("cases/a.glide", "\nDefine f -> no\n");
    let differs = scratch.run("test");
    let diff = "\n-2 │ Define f -> \\u{1b}[2J\n+2 │ Define f -> no\n";
    assert!(differs.status == 1 && differs.stdout.contains(diff), "{differs:?}");

    // An update cannot make a marker hold.
    scratch.write("cases/a.glide", "Define f -> no -- error: mismatch\n");
    assert_eq!(scratch.run("test --update").status, 1);
}

const APPLICATION: &str = r#"{"type": "application", "source-directories": ["src"], "elm-version": "0.19.1",
  "dependencies": {"direct": {"elm/core": "1.0.5", "elm/json": "1.1.3"}, "indirect": {}},
  "test-dependencies": {"direct": {}, "indirect": {}}}"#;

#[test]
fn what_cannot_be_checked_is_never_kept_as_a_snapshot() {
    let scratch = Scratch::new(&[
        ("p/elm.json", APPLICATION),
        ("p/src/A.elm", "module A exposing (..)\n-- snapshot\na = 1\n"),
    ]);
    assert_eq!(scratch.run("test --update").status, 1);
    let named = scratch.run("test p --update");
    assert!(named.status == 2 && named.stderr.contains("elm/core"), "{named:?}");
    assert!(!scratch.path().join("p/retyck.snap").exists());
    assert_eq!(scratch.run("test nowhere.glide").status, 2);
}

#[test]
fn a_file_with_markers_that_its_program_never_reads_is_a_case_of_its_own() {
    let scratch = Scratch::new(&[
        ("Main.elm", "module Main exposing (..)\nimport Used\n-- type: Int\nx : Int\nx = Used.y\n"),
        ("Used.elm", "module Used exposing (..)\ny = 1 -- type: number\n"),
        ("Unread.elm", "module Unread exposing (..)\nz = nope\n"),
        ("Wrong.elm", "module Wrong exposing (..)\nimport Used\nw = Used.y + 1 -- error: mismatch\n"),
    ]);
    let ran = scratch.run("test --format=json");
    let verdicts: Vec<String> = ran
        .json_lines()
        .iter()
        .map(|line| format!("{} {} {}", text(&line["path"]), line["markers"], line["passed"]))
        .collect();
    assert_eq!((ran.status, verdicts.join(", ")), (1, "Main.elm 2 true, Wrong.elm 2 false".to_owned()));
    let short = scratch.run("test --format=short").stdout;
    assert_eq!(short, "Wrong.elm:3: nothing on line 3 fits: error: mismatch\n");
}

#[test]
fn a_marker_on_the_wrong_line_is_told_how_to_claim_its_error() {
    let scratch = Scratch::new(&[("a.glide", "-- error: undefined\nDefine f ->\n    no\n")]);
    let advice =
        "nothing on line 2 fits: error: undefined; one on line 3 does, and `error in f:` would claim it";
    assert!(scratch.run("test a.glide").stdout.contains(advice));
    scratch.write("a.glide", "-- error in f: undefined\nDefine f ->\n    no\n");
    assert_eq!(scratch.run("test a.glide").status, 0);
}
