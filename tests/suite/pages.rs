//! The pages of `docs/errors/`: their examples do what they say, and each code is drawn as before.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use crate::corpus::is_chosen;
use crate::support::{
    Scratch, assert_none, fenced_blocks, files_below, items, read, retyck, root, snapshot, text,
};

fn pages() -> Vec<PathBuf> {
    let mut pages = files_below(&root().join("docs/errors"));
    pages.retain(|page| is_chosen(&page.to_string_lossy()));
    pages
}

fn code(page: &Path) -> &str {
    page.file_stem().unwrap().to_str().unwrap()
}

/// A folder whose `home` has stand-ins for the two packages that every application depends on.
fn packages() -> Scratch {
    let scratch = crate::make::project(&[]);
    let manifest = r#"{"type": "package", "name": "elm/json", "elm-version": "0.19.0 <= v < 0.20.0",
        "exposed-modules": [], "dependencies": {"elm/core": "1.0.0 <= v < 2.0.0"}}"#;
    scratch.write("home/0.19.1/packages/elm/json/1.1.3/elm.json", manifest);
    scratch.write("home/0.19.1/packages/elm/json/1.1.3/src/.keep", "");
    scratch
}

#[derive(Default)]
struct Trial {
    complaints: Vec<String>,
    /// The first failing example, and what `check` draws for it.
    drawn: Option<(String, String)>,
}

fn try_examples(page: &Path) -> Trial {
    let (scratch, code, mut trial, mut last) = (Scratch::new(&[]), code(page), Trial::default(), "");
    let markdown = read(page);
    let verb = if markdown.contains("`retyck unused`") { "unused" } else { "check" };
    for (info, source) in fenced_blocks(&markdown) {
        let (extension, verdict, encoding) = match info.split(' ').collect::<Vec<_>>()[..] {
            [_, "file", path] => {
                scratch.write(path, &source);
                continue;
            }
            [extension, verdict] => (extension, verdict, "utf-8"),
            [extension, verdict, encoding] => (extension, verdict, encoding),
            _ => panic!("{code}: no test runs a block marked `{info}`"),
        };
        let (file, program) = match extension {
            "elm" if scratch.path().join("elm.json").exists() => ("src/Main.elm".to_owned(), Some(".")),
            "elm" => ("Main.elm".to_owned(), None),
            _ => (format!("example.{extension}"), None),
        };
        let utf16 = || format!("\u{FEFF}{source}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        scratch.write(&file, if encoding == "utf-16" { utf16() } else { source.clone().into_bytes() });
        let command = format!("{verb} {}", program.unwrap_or(&file));
        let packages = ((verdict == "ok" || verb == "unused") && program.is_some()).then(packages);
        let home =
            packages.map(|packages| (format!("--elm-home={}/home", packages.path().display()), packages));
        let arguments = || command.split(' ').chain(home.iter().map(|(flag, _)| flag.as_str()));
        let result = retyck(scratch.path(), arguments().chain(["--format=json"])).json();
        let found: Vec<_> = items(&result["diagnostics"])
            .iter()
            .map(|one| (text(&one["severity"]), text(&one["code"])))
            .collect();
        if (verdict == "ok") != found.is_empty() || found.iter().any(|&found| found != (verdict, code)) {
            trial.complaints.push(format!("{code}: a block marked `{info}` reports {found:?}:\n{source}"));
        }
        if verdict != "ok" && trial.drawn.is_none() {
            let ran = retyck(scratch.path(), arguments());
            trial.drawn = Some((source, ran.stdout + &ran.stderr));
        }
        last = verdict;
    }
    if !markdown.starts_with("# ") || trial.drawn.is_none() || last != "ok" {
        trial
            .complaints
            .push(format!("{code}: a page has a title, a failing example, and last a mended one"));
    }
    trial
}

#[test]
fn examples_report_their_code_and_mended_ones_nothing() {
    assert_none(pages().par_iter().flat_map(|page| try_examples(page).complaints).collect::<Vec<_>>());
}

#[test]
fn every_code_is_drawn_as_before() {
    let pages = pages();
    let trials: Vec<Trial> = pages.par_iter().map(|page| try_examples(page)).collect();
    for (page, trial) in pages.iter().zip(trials) {
        // A page whose examples are wrong fails the other test, and its output is not worth keeping.
        if let (Some((source, drawn)), []) = (&trial.drawn, &trial.complaints[..]) {
            snapshot("errors", code(page), source, drawn);
        }
    }
}

#[test]
fn explain_prints_a_page_lists_them_all_and_refuses_an_unknown_code() {
    let page = retyck(root(), ["explain", "infinite-type"]).stdout;
    assert!(page.starts_with("A type would contain itself\n"), "{page}");
    assert!(page.contains("\n    Define twice items -> items ++ items\n") && !page.contains("```"), "{page}");
    // A terminal would show a link as its Markdown.
    assert!(pages().iter().all(|page| !read(page).contains("](")), "an error page has a link");
    let list = retyck(root(), ["explain"]).stdout;
    assert!(pages().iter().all(|page| list.contains(&format!("\n  {} ", code(page)))), "{list}");
    for (pasted, code) in [("error[mismatch]", "mismatch"), ("warning[lossy-transfer]:", "lossy-transfer")] {
        assert_eq!(retyck(root(), ["explain", pasted]), retyck(root(), ["explain", code]));
    }
    let unknown = retyck(root(), ["explain", "E0308"]);
    assert_eq!((unknown.status, unknown.stdout.as_str()), (2, ""));
    assert!(unknown.stderr.contains("no error code `E0308`"));
}
