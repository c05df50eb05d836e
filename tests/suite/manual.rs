//! The transcripts in the README and in `docs/` are what the commands print today.
//!
//! A fenced block marked `console NAME` is run among the versions of the corpus's edit sequence of that name.

use std::path::{Path, PathBuf};

use crate::corpus::{self, sequences};
use crate::support::{Scratch, assert_none, fenced_blocks, files_below, read, retyck, root};

/// Brings `file` up to date if asked to, and otherwise complains if it is not.
fn keep_current(file: &Path, current: &str) -> Option<String> {
    if std::env::var("INSTA_UPDATE").is_ok_and(|mode| mode == "always") {
        std::fs::write(file, current).unwrap();
    }
    let is_stale = std::fs::read_to_string(file).ok().is_none_or(|written| written != current);
    is_stale.then(|| format!("{} is stale; INSTA_UPDATE=always rewrites it", file.display()))
}

/// What `command` prints. If it writes a file instead, that is kept in `docs/`.
fn output(scratch: &Scratch, command: &str, complaints: &mut Vec<String>) -> String {
    let (command, file) =
        command.split_once(" > ").map_or((command, None), |(command, file)| (command, Some(file)));
    let printed = match command.split_once(' ') {
        Some(("cat", file)) => read(scratch.path().join(file)),
        Some(("retyck", arguments)) => {
            let ran = scratch.run(arguments);
            ran.stdout + &ran.stderr
        }
        _ => panic!("a transcript can run only `cat` and `retyck`, not `{command}`"),
    };
    let Some(file) = file else { return printed };
    complaints.extend(keep_current(&root().join("docs").join(file), &printed));
    String::new()
}

#[test]
fn transcripts_and_pictures_are_current() {
    let (sequences, mut complaints, mut transcripts) = (sequences::every(), Vec::new(), 0);
    let pages = files_below(&root().join("docs")).into_iter().chain([root().join("README.md")]);
    for page in
        pages.filter(|page| page.exists() && page.extension().is_some_and(|extension| extension == "md"))
    {
        let written = read(&page);
        let mut current = written.clone();
        for (info, transcript) in fenced_blocks(&written) {
            let Some(name) = info.strip_prefix("console ") else { continue };
            let (scratch, _) = sequences.iter().find(|sequence| sequence.name == name).expect(name).write();
            let commands = transcript.lines().filter_map(|line| line.strip_prefix("$ "));
            let rerun: String = commands
                .map(|command| format!("$ {command}\n{}", output(&scratch, command, &mut complaints)))
                .collect();
            current = current
                .replace(&format!("{info}\n{transcript}```"), &format!("{info}\n{}\n```", rerun.trim_end()));
            transcripts += 1;
        }
        if current != written {
            complaints.extend(keep_current(&page, &current));
        }
    }
    assert!(transcripts > 0);
    assert_none(complaints);
}

#[test]
fn every_relation_is_documented_with_its_columns() {
    let manual: String = files_below(&root().join("docs")).iter().map(read).collect();
    let mut cases = corpus::cases();
    cases.sort_by_key(|case| case.path.extension().map(ToOwned::to_owned));
    cases.dedup_by_key(|case| case.path.extension().map(ToOwned::to_owned));
    let undocumented = cases.iter().flat_map(|case| {
        let scratch = Scratch::new(&[]);
        retyck(scratch.path(), ["facts", "--out=.", root().join(&case.path).to_str().unwrap()]);
        let heading = |file: &PathBuf| {
            let columns = read(file).lines().next().unwrap().replace('\t', ", ");
            format!("`{}({columns})`", file.file_stem().unwrap().display())
        };
        files_below(scratch.path())
            .iter()
            .map(heading)
            .filter(|heading| !manual.contains(heading))
            .collect::<Vec<_>>()
    });
    assert_none(undocumented.map(|heading| format!("{heading} is not in docs/facts.md")));
}
