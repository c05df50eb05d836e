//! Runs the fenced blocks of each page from the top down, and refuses a block that nothing runs.

use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::references::with_relations;
use super::{code_below, example, pages};
use crate::corpus::sequences::{self, Sequence};
use crate::support::{
    Ran, Scratch, assert_none, fenced_blocks, files_below, is_installed, read, root, shell,
};

const PROMPT: &str = "glide> ";

/// The programs that CI lacks, so that their settings are not run. `docs/testing.md` says so.
const ABSENT: [&str; 3] = ["Emacs", "Helix", "Zed"];

/// One who follows a page.
struct Reader<'a> {
    sequences: &'a [Sequence],
    /// The text of the tests, in which a named example must be asked for.
    tests: &'a str,
    folder: Scratch,
    /// What the reader found wrong.
    complaints: Vec<String>,
}

impl<'a> Reader<'a> {
    fn new(sequences: &'a [Sequence], tests: &'a str) -> Self {
        let folder = Scratch::new(&[]);
        symlink(root().join("examples"), folder.path().join("examples")).unwrap();
        Reader { sequences, tests, folder, complaints: Vec::new() }
    }

    /// The page with today's output in its blocks.
    fn follow(&mut self, page: &str) -> String {
        let mut current = page.to_owned();
        for (info, block) in fenced_blocks(page) {
            match self.run(info, &block) {
                Ok(rerun) => {
                    let fenced = |block: &str| format!("```{info}\n{}\n```", block.trim_end());
                    current = current.replace(&fenced(&block), &fenced(&rerun));
                }
                Err(fault) => self.complaints.push(format!("a block marked `{info}` {fault}:\n{block}")),
            }
        }
        current
    }

    /// The block as it should be, or what is wrong with it.
    fn run(&mut self, info: &str, block: &str) -> Result<String, &'static str> {
        let unless = |holds: bool, fault| if holds { Ok(block.to_owned()) } else { Err(fault) };
        match info.split(' ').collect::<Vec<_>>()[..] {
            ["console", ..] if !block.starts_with("$ ") => Err("does not start with a command"),
            ["console"] => Ok(self.transcript(block)),
            ["console", name] => {
                let sequence = self.sequences.iter().find(|sequence| sequence.name == name);
                self.folder = sequence.ok_or("names no edit sequence")?.write().0;
                Ok(self.transcript(block))
            }
            ["sql"] if !is_installed("sqlite3") => Ok(block.to_owned()),
            ["sql"] => Ok(self.query(block)),
            [extension, "ok"] => {
                self.folder.write(&format!("example.{extension}"), block);
                unless(self.folder.run(&format!("check example.{extension}")).status == 0, "has errors")
            }
            [_, "example", name] => {
                unless(self.tests.contains(&format!("example({name:?})")), "is asked for by no test")
            }
            ["sh"] => unless(block.lines().all(is_cargo), "has more than `cargo` commands"),
            [_, "needs", program] => unless(ABSENT.contains(&program), "needs a program that is not excused"),
            ["text", "diagram" | "grammar"] => Ok(block.to_owned()),
            _ => Err("is run by no test; docs/testing.md says how to mark it"),
        }
    }

    fn transcript(&mut self, block: &str) -> String {
        let (mut rerun, mut is_opening) = (String::new(), true);
        for step in format!("\n{block}").split("\n$ ").skip(1) {
            let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
            // A transcript brings its own files by showing them, before any command that could have made them.
            is_opening &= command.starts_with("cat ");
            let file = command.trim_start_matches("cat ");
            if is_opening && !self.folder.path().join(file).exists() {
                self.folder.write(file, format!("{}\n", shown.trim_end()));
            }
            let inputs: Vec<&str> = shown.lines().filter_map(|line| line.strip_prefix(PROMPT)).collect();
            rerun += &format!("$ {command}\n{}", self.dialogue(command, &inputs));
            if let Some((_, picture)) = command.split_once(" > ") {
                let drawn = read(self.folder.path().join(picture));
                self.complaints.extend(keep_current(&Path::new("docs").join(picture), &drawn));
            }
        }
        rerun
    }

    /// What a terminal would show. A pipe gets no prompts, so each answer is what one more input adds to the output.
    fn dialogue(&self, command: &str, inputs: &[&str]) -> String {
        let mut printed = self.printed(command, "");
        let mut shown = printed.clone();
        for (index, input) in inputs.iter().enumerate() {
            let longer = self.printed(command, &inputs[..=index].join("\n"));
            shown += &format!("{PROMPT}{input}\n{}", longer.strip_prefix(&printed).expect(input));
            printed = longer;
        }
        shown
    }

    fn printed(&self, command: &str, input: &str) -> String {
        let script = format!(r#"printf '%s\n' "$INPUT" | {{ {command}; }} 2>&1"#);
        let printed = Ran::from(shell(self.folder.path(), &script).env("INPUT", input)).stdout;
        assert!(!printed.contains("panicked"), "{command}: {printed}");
        printed
    }

    /// A query of the relations in `facts/`, and a comment with the rows that SQLite gives.
    fn query(&self, block: &str) -> String {
        let query = block.split("\n-- ").next().unwrap().trim_end();
        let import = |file: &PathBuf| format!(".import facts/{0} {0}\n", file.file_name().unwrap().display());
        let imports: String = files_below(&self.folder.path().join("facts")).iter().map(import).collect();
        let rows = self.printed("sqlite3 -init /dev/null", &format!(".mode tabs\n{imports}{query}"));
        format!("{query}\n-- {}", rows.trim_end().replace('\t', " ").replace('\n', ", "))
    }
}

/// Whether the command, after any variables that are set for it, is `cargo`.
fn is_cargo(line: &str) -> bool {
    line.split(' ').find(|word| !word.contains('=')) == Some("cargo")
}

/// Brings `file` up to date if asked to, and otherwise complains if it is not.
fn keep_current(file: &Path, current: &str) -> Option<String> {
    let written = std::fs::read_to_string(root().join(file)).unwrap_or_default();
    if written == current {
        return None;
    }
    if std::env::var("INSTA_UPDATE").is_ok_and(|mode| mode == "always") {
        std::fs::write(root().join(file), current).unwrap();
        return None;
    }
    let changes = similar::TextDiff::from_lines(written.as_str(), current).unified_diff().to_string();
    Some(format!("{} is stale; INSTA_UPDATE=always rewrites it:\n{changes}", file.display()))
}

#[test]
fn every_block_is_run_and_shows_what_happens_today() {
    let (sequences, tests) = (sequences::every(), code_below("tests"));
    // `pages.rs` runs those of the error codes.
    let pages = pages().into_par_iter().filter(|page| !page.starts_with("docs/errors"));
    let complaints = pages.flat_map_iter(|page| {
        let mut reader = Reader::new(&sequences, &tests);
        let mut current = reader.follow(&read(&page));
        if page.ends_with("facts.md") {
            current = with_relations(&current);
        }
        let stale = keep_current(&page, &current);
        let complaints = reader.complaints.into_iter();
        complaints.map(move |complaint| format!("{}: {complaint}", page.display())).chain(stale)
    });
    assert_none(complaints.collect::<Vec<_>>());
}

#[test]
fn a_block_that_nothing_runs_is_refused_and_wrong_output_is_replaced() {
    let mut reader = Reader::new(&[], "");
    for info in ["", "text", "elm", "sh", "console", "glide ok", "lua example gone", "lua needs Neovim"] {
        assert!(reader.run(info, "retyck check\n").is_err(), "{info}");
    }
    let session = |answer| {
        format!("```console\n$ cat a.glide\nDefine a -> 2\n$ retyck repl a.glide\nglide> a\n{answer}\n```\n")
    };
    assert_eq!(reader.follow(&session(3)), session(2));
}

#[test]
fn the_first_command_of_the_readme_finds_no_error() {
    let start = example("start");
    let check = start.lines().find_map(|line| line.strip_prefix("cargo run --release -- ")).unwrap();
    let ran = Ran::from(&mut shell(root(), &format!("retyck {check}")));
    assert!(ran.status == 0 && ran.stdout.ends_with(" no errors.\n"), "{ran:?}");
}
