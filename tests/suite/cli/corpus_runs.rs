//! A run over many programs: what it finds, and what it survives.

use std::process::Stdio;

use super::{BAD, GOOD, repository};
use crate::support::{Ran, Scratch, command, items, root, text};

/// Each program's path, with the codes of its diagnostics.
fn results(ran: &Ran) -> Vec<String> {
    let result = |line: &serde_json::Value| {
        let codes = items(&line["diagnostics"]).iter().map(|found| format!(" {}", text(&found["code"])));
        text(&line["path"]).to_owned() + &codes.collect::<String>()
    };
    ran.json_lines().iter().map(result).collect()
}

#[test]
fn output_is_the_same_for_any_number_of_threads() {
    let run =
        |threads| Ran::from(command(root()).env("RAYON_NUM_THREADS", threads).args(["types", "corpus"]));
    let alone = run("1");
    assert!(alone.status == 1 && alone.stderr.is_empty(), "{}", alone.stderr);
    assert!(alone == run("7"));
}

#[test]
fn the_summary_counts_programs_and_errors() {
    let scratch = Scratch::new(&[("a.glide", GOOD), ("b/c.glide", BAD), ("b/d.glide", BAD)]);
    let summary = |arguments| scratch.run(arguments).stdout.lines().last().unwrap().to_owned();
    assert_eq!(summary("check"), "Checked 3 programs, 6 definitions in 3 files: 2 errors in 2 programs.");
    assert_eq!(summary("check a.glide a.glide"), "Checked 2 definitions in 1 file: no errors.");
}

#[test]
fn what_tools_made_and_what_git_ignores_is_skipped_unless_named() {
    let scratch = repository(&[
        (".gitignore", "made/\n*.tmp.glide\n"),
        ("kept/a.glide", GOOD),
        ("kept/a.tmp.glide", BAD),
        ("made/b.glide", GOOD),
        ("elm-stuff/c.glide", BAD),
        ("kept/node_modules/d.glide", BAD),
    ]);
    scratch.write("untracked.glide", GOOD);
    assert_eq!(results(&scratch.run("check --format=json")), ["kept/a.glide", "untracked.glide"]);
    assert_eq!(results(&scratch.run("check kept made --format=json")), ["kept/a.glide", "made/b.glide"]);
}

#[test]
fn a_broken_project_is_one_result_among_the_others() {
    let scratch = Scratch::new(&[("a/elm.json", "{"), ("a/src/Main.elm", ""), ("b.glide", GOOD)]);
    let ran = scratch.run("check --format=json");
    assert_eq!((ran.status, results(&ran)), (1, vec!["a cannot-check".to_owned(), "b.glide".to_owned()]));
}

#[test]
#[cfg(unix)]
fn links_loops_and_pipes_neither_hang_a_run_nor_repeat_a_program() {
    let scratch = Scratch::new(&[("one/a.glide", GOOD), ("two/b.glide", GOOD)]);
    for (link, target) in [
        ("one/up", ".."),
        ("one/across", "../two"),
        ("two/across", "../one"),
        ("self.glide", "self.glide"),
        ("dangling.glide", "nowhere"),
        (".#lock.glide", "nowhere"),
    ] {
        std::os::unix::fs::symlink(target, scratch.path().join(link)).unwrap();
    }
    assert!(
        std::process::Command::new("mkfifo")
            .arg(scratch.path().join("pipe.glide"))
            .status()
            .unwrap()
            .success()
    );
    assert_eq!(
        results(&scratch.run("check --format=json")),
        [
            "dangling.glide cannot-check",
            "one/a.glide",
            "pipe.glide cannot-check",
            "self.glide cannot-check",
            "two/b.glide"
        ]
    );
}

#[test]
fn a_closed_pipe_ends_a_run_in_silence() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let scratch = Scratch::new(&[("a.glide", BAD), ("b.glide", BAD)]);
    let ran = Ran::from(command(scratch.path()).arg("check").stdout(writer).stderr(Stdio::piped()));
    assert_eq!((ran.status, ran.stderr.as_str()), (2, ""));
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_reported() {
    let scratch = Scratch::new(&[("a.glide", GOOD)]);
    for arguments in ["check", "--help", "-h", "--version", "why --help", "help facts", "explain", "man"] {
        let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
        let ran = Ran::from(command(scratch.path()).args(arguments.split(' ')).stdout(full));
        let is_reported = ran.stderr.starts_with("error: cannot write the results: No space");
        assert!(ran.status == 2 && is_reported, "{arguments}: {ran:?}");
    }
}

#[test]
#[cfg(unix)]
fn a_write_that_fails_leaves_no_half_of_a_relation() {
    let source: String = (0..500).map(|index| format!("Define name{index} -> head []\n")).collect();
    let scratch = Scratch::new(&[("a.glide", &source)]);
    assert_eq!(scratch.run("facts a.glide --out facts").status, 0);
    let contents = || {
        crate::support::files_below(&scratch.path().join("facts"))
            .iter()
            .map(crate::support::read)
            .collect::<Vec<_>>()
    };
    let whole = contents();
    // With its signal ignored, a limit on the size of files makes writes fail as a full disk does.
    let limited = [
        "-c",
        "trap '' XFSZ; ulimit -f 1; exec \"$0\" facts a.glide --out facts",
        env!("CARGO_BIN_EXE_retyck"),
    ];
    let ran = Ran::from(std::process::Command::new("sh").current_dir(scratch.path()).args(limited));
    assert!(ran.status == 2 && ran.stderr.contains(".tsv: cannot be written"), "{ran:?}");
    assert!(contents() == whole);
}
