//! Whatever a source or a path holds stays text in every format.
#![cfg(unix)]

use crate::support::{Scratch, files_below, read, retyck, text};

const NASTY: &str = "</svg> \\\"q\\\" \u{1b}[2J \u{9b}1m \u{202e} ::error::x %0A &amp;";
const PATH: &str = "::error a,b\n\u{1b}[31m\"<svg>.glide";

/// `old.glide` and [`PATH`], whose difference and whose error both quote [`NASTY`].
fn scratch() -> Scratch {
    let program =
        |helper| format!("Define helper v -> {helper} -- {NASTY}\nDefine user -> helper \"{NASTY}\" = []\n");
    Scratch::new(&[("old.glide", &program("v")), (PATH, &program(&format!("ord v + length \"{NASTY}\"")))])
}

fn run(arguments: &[&str]) -> String {
    let ran = retyck(scratch().path(), arguments);
    ran.stdout + &ran.stderr
}

#[test]
fn no_format_carries_a_terminal_escape_or_a_forged_command() {
    let check = ["human", "short"].map(|format| run(&["types", PATH, "old.glide", "--format", format]));
    let why = ["human", "short", "dot", "svg", "markdown"]
        .map(|format| run(&["why", "old.glide", PATH, "--format", format]));
    let others = [run(&["replay", "old.glide", PATH]), run(&["check", &format!("missing{PATH}")])];
    for output in check.iter().chain(&why).chain(&others) {
        assert!(!output.contains(['\u{1b}', '\u{9b}', '\u{202e}']), "{output}");
        assert!(
            !output.is_empty() && output.lines().all(|line| !line.trim_start().starts_with("::")),
            "{output}"
        );
    }
}

#[test]
fn an_annotation_is_one_line_with_its_properties_escaped() {
    let output = run(&["check", PATH, "--format=github"]);
    let start = r#"::error file=./%3A%3Aerror a%2Cb\n\u{1b}[31m"<svg>.glide,line=2,"#;
    assert!(
        output.lines().count() == 1 && output.starts_with(start) && !output.contains('\u{1b}'),
        "{output}"
    );
}

#[test]
fn json_and_sarif_name_the_very_file() {
    let scratch = scratch();
    let result = retyck(scratch.path(), ["check", PATH, "--format=json"]).json();
    assert!(scratch.path().join(text(&result["diagnostics"][0]["file"])).exists());
    let log = retyck(scratch.path(), ["check", PATH, "--format=sarif"]).json();
    let uri = &log["runs"][0]["results"][0]["locations"][0]["physicalLocation"]["artifactLocation"]["uri"];
    assert_eq!(uri, "./%3A%3Aerror%20a%2Cb%0A%1B%5B31m%22%3Csvg%3E.glide");
}

#[test]
fn pictures_escape_the_arrows_of_types() {
    let svg = run(&["why", "old.glide", PATH, "--format=svg"]);
    assert!(svg.contains("now char -&gt; num") && svg.matches("</svg>").count() == 1, "{svg}");
}

#[test]
fn a_cell_of_a_relation_is_never_a_formula_nor_two_cells() {
    let scratch = scratch();
    assert_eq!(retyck(scratch.path(), ["facts", PATH, "--from=old.glide", "--out=facts"]).status, 0);
    let tables: Vec<String> = files_below(&scratch.path().join("facts")).iter().map(read).collect();
    assert!(tables.iter().any(|table| table.contains("\t\\@a")), "no cell needed a guard");
    for table in tables {
        let columns = table.lines().next().unwrap().split('\t').count();
        assert!(
            table.lines().all(|row| row.split('\t').count() == columns) && !table.contains('\u{1b}'),
            "{table}"
        );
        assert!(
            table.split(['\t', '\n']).all(|cell| !cell.starts_with(['=', '+', '-', '@', '"'])),
            "{table}"
        );
    }
}
