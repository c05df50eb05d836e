//! Exit statuses, formats, colour, paths and help.

use serde_json::json;

use super::{BAD, GOOD};
use crate::support::{Ran, Scratch, command, items, read, retyck, root, text};

fn scratch() -> Scratch {
    Scratch::new(&[
        ("good.glide", GOOD),
        ("bad.glide", BAD),
        ("notes.txt", ""),
        ("other.cpl", ""),
        ("empty/.keep", ""),
    ])
}

#[test]
fn the_exit_status_says_clean_faulty_or_could_not_run() {
    let scratch = scratch();
    for (arguments, status) in [
        ("check good.glide", 0),
        ("check bad.glide", 1),
        ("types good.glide bad.glide", 1),
        ("check bad.glide missing.glide", 2),
        ("why good.glide bad.glide", 0),
        ("replay good.glide bad.glide", 0),
        ("replay good.glide missing.glide bad.glide", 2),
        ("facts bad.glide --out facts", 0),
        ("check --no-such-flag", 2),
    ] {
        assert_eq!(scratch.run(arguments).status, status, "{arguments}");
    }
}

#[test]
fn what_cannot_be_checked_is_named_with_its_cause() {
    let scratch = scratch();
    for (arguments, message) in [
        ("check missing.glide", "error: missing.glide: does not exist"),
        ("check notes.txt", "error: notes.txt: is not a source file"),
        ("check empty", "error: empty: holds no program"),
        ("why good.glide other.cpl", "error: other.cpl: is in cpl, but the version before it is in glide"),
        ("why good.glide empty", "error: empty: is a folder but not a project"),
        ("why good.glide", "error: `why` takes two programs"),
        ("why good.glide bad.glide --for five", "error: neither version defines `five`"),
        (
            "why good.glide bad.glide --at bad.glide:9",
            "error: no definition of the new version is at bad.glide:9",
        ),
        ("facts good.glide --out notes.txt", "error: notes.txt: cannot be written"),
    ] {
        let ran = scratch.run(arguments);
        assert!(
            ran.status == 2 && ran.stdout.is_empty() && ran.stderr.starts_with(message),
            "{arguments}: {ran:#?}"
        );
    }
}

#[test]
fn in_json_what_cannot_be_checked_is_a_result() {
    for arguments in ["check missing.glide", "why good.glide missing.glide", "replay missing.glide"] {
        let ran = scratch().run(&format!("{arguments} --format=json"));
        assert_eq!((ran.status, text(&ran.json()["diagnostics"][0]["code"])), (2, "cannot-check"));
    }
}

#[test]
fn in_json_a_replay_goes_on_after_a_first_version_that_is_missing() {
    let ran = scratch().run("replay missing.glide good.glide --format=json");
    let definitions: Vec<usize> =
        ran.json_lines().iter().map(|line| items(&line["definitions"]).len()).collect();
    assert_eq!((ran.status, definitions), (2, vec![0, 2]));
}

#[test]
fn each_command_gives_its_own_json_fields() {
    let scratch = scratch();
    let has = |arguments: &str| {
        let result = scratch.run(&format!("{arguments} --format=json")).json();
        ["path", "language", "diagnostics", "definitions", "edited", "retyped", "obsolete", "work"]
            .iter()
            .filter(|field| result.get(field).is_some())
            .count()
    };
    assert_eq!(
        ["check bad.glide", "types bad.glide", "why good.glide bad.glide", "replay bad.glide"].map(has),
        [3, 4, 8, 8]
    );
}

#[test]
fn places_count_characters_from_one_in_every_format() {
    let scratch = Scratch::new(&[("a.glide", "\nDefine a -> (\"é😀\", nowhere)\n")]);
    let found = &scratch.run("check --format=json").json()["diagnostics"][0];
    let place = ["file", "line", "column", "end_line", "end_column"].map(|field| found[field].clone());
    assert_eq!(json!(place), json!(["a.glide", 2, 20, 2, 27]));
    let message = text(&found["message"]);
    assert_eq!(
        scratch.run("check --format=short").stdout,
        format!("a.glide:2:20: error[undefined] {message}\n")
    );
    assert!(scratch.run("check").stdout.contains("┌─ a.glide:2:20\n"));
    let annotation =
        format!("::error file=a.glide,line=2,endLine=2,col=20,endColumn=27,title=undefined::{message}");
    assert!(scratch.run("check --format=github").stdout.starts_with(&annotation));
    let run = &scratch.run("check --format=sarif").json()["runs"][0];
    let region = json!({"startLine": 2, "startColumn": 20, "endLine": 2, "endColumn": 27});
    assert_eq!(run["results"][0]["locations"][0]["physicalLocation"]["region"], region);
    assert_eq!(run["tool"]["driver"]["rules"][0]["id"], "undefined");
    assert_eq!(run["columnKind"], "unicodeCodePoints");
}

#[test]
fn paths_open_from_the_current_folder() {
    let scratch = Scratch::new(&[("a/bad.glide", BAD), ("b/.keep", "")]);
    let absolute = scratch.path().join("a/bad.glide");
    for (folder, given, shown) in [
        ("", "./a", "a/bad.glide"),
        ("a", ".", "bad.glide"),
        ("b", "../a/bad.glide", "../a/bad.glide"),
        ("a", absolute.to_str().unwrap(), absolute.to_str().unwrap()),
    ] {
        let result = retyck(&scratch.path().join(folder), ["check", "--format=json", given]).json();
        assert_eq!(items(&result["diagnostics"])[0]["file"], shown);
    }
}

#[test]
fn two_spellings_of_a_path_are_one_file() {
    let scratch = scratch();
    assert_eq!(
        scratch.run("check good.glide ./good.glide empty/../good.glide"),
        scratch.run("check good.glide")
    );
    let answer = scratch.run("why good.glide bad.glide --at ./good.glide:2");
    assert!(answer.stdout.starts_with("`four` was edited"), "{answer:?}");
}

#[test]
fn a_program_that_has_no_transfers_keeps_its_summary() {
    assert_eq!(
        scratch().run("check --transfers good.glide").stdout,
        "Checked 2 definitions in 1 file: no errors.\n"
    );
}

#[test]
#[cfg(unix)]
fn a_file_that_is_written_keeps_its_permissions_and_a_link_stays_a_link() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let scratch = scratch();
    for (arguments, link, file) in [
        ("interface good.glide -o link", "link", "good.iface"),
        ("facts good.glide --out empty", "empty/uses.tsv", "uses.tsv"),
    ] {
        let [link, file] = [link, file].map(|name| scratch.path().join(name));
        symlink(&file, &link).unwrap();
        assert_eq!(scratch.run(arguments).status, 0);
        std::fs::set_permissions(&file, PermissionsExt::from_mode(0o600)).unwrap();
        assert_eq!(scratch.run(arguments).status, 0);
        assert!(link.is_symlink() && read(&file).contains("four"), "{arguments}");
        assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o600, "{arguments}");
    }
}

#[test]
fn colour_is_only_for_terminals_unless_asked_for() {
    let scratch = scratch();
    let is_coloured = |arguments: &[&str]| {
        let ran = Ran::from(command(scratch.path()).env("NO_COLOR", "1").args(arguments));
        ran.stdout.contains('\x1b')
    };
    assert!(!scratch.run("check bad.glide").stdout.contains('\x1b'));
    assert!(!is_coloured(&["check", "bad.glide"]));
    assert!(is_coloured(&["check", "bad.glide", "--color=always"]));
    assert!(!is_coloured(&["check", "bad.glide", "--color=always", "--format=json"]));
}

#[test]
fn an_error_on_an_enormous_line_does_not_flood_the_screen() {
    let source = format!("Define a -> [{}nowhere]\n", "1, ".repeat(5_000));
    let drawn = Scratch::new(&[("a.glide", &source)]).run("check").stdout;
    assert!(drawn.contains("at a.glide:1:15014, `nowhere`") && drawn.len() < 1_000, "{drawn}");
}

#[test]
fn every_command_has_examples_completions_a_man_page_and_a_line_in_the_manual() {
    let help = retyck(root(), ["--help"]).stdout;
    let listed =
        help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names: Vec<&str> =
        listed.filter_map(|line| line.split_whitespace().next()).filter(|name| *name != "help").collect();
    assert!(names.contains(&"why"), "{help}");
    let (completions, manual) = (retyck(root(), ["completions", "bash"]).stdout, read("docs/cli.md"));
    for name in names {
        let own = retyck(root(), [name, "--help"]).stdout;
        assert!(own.contains("Example"), "`{name} --help` has no example");
        let opening = format!(" {name} {}", own.lines().next().unwrap());
        let is_listed = |line: &str| line.split_whitespace().eq(opening.split_whitespace());
        assert!(
            help.lines().any(is_listed),
            "`{name} --help` does not open with what the command does: {own}"
        );
        assert!(retyck(root(), ["man", name]).stdout.contains(&format!(".TH retyck-{name} 1  \"retyck ")));
        assert!(completions.contains(&format!("retyck,{name})")));
        assert!(manual.contains(&format!("`retyck {name}")), "`{name}` is not in docs/cli.md");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_cap_on_memory_leaves_a_stack_deep_enough_for_the_limits() {
    let source = format!(
        "Define a -> {}1{}\nDefine b -> {}[]\n",
        "(".repeat(1_990),
        ")".repeat(1_990),
        "1 : ".repeat(20_000)
    );
    let scratch = Scratch::new(&[("deep.glide", &source)]);
    let capped = ["-c", "ulimit -v 500000; exec \"$0\" check deep.glide", env!("CARGO_BIN_EXE_retyck")];
    let ran = Ran::from(std::process::Command::new("sh").current_dir(scratch.path()).args(capped));
    assert_eq!(ran.stdout, "Checked 2 definitions in 1 file: no errors.\n");
}
