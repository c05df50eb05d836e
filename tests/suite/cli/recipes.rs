//! The CI steps, hooks and scripts of the manual, run as they are printed there.

use serde_json::Value;

use super::{BAD, GOOD, git, repository};
use crate::make::project;
use crate::manual::example;
use crate::support::{Ran, Scratch, read, shell};

fn run(scratch: &Scratch, script: &str) -> Ran {
    Ran::from(shell(scratch.path(), script).env("ELM_HOME", scratch.path().join("home")))
}

/// Runs the command that `yaml` has under `key`: it passes on a commit, and this is how it fails after an edit.
fn failure(yaml: &str, key: &str) -> (Scratch, Ran) {
    let scratch = repository(&[("a.glide", GOOD)]);
    let command = yaml.lines().find_map(|line| line.split_once(key)).unwrap().1;
    let base = git(&scratch, "rev-parse HEAD");
    let command = command.replace("${{ github.event.pull_request.base.sha }}", base.trim());
    assert_eq!(run(&scratch, &command).status, 0);
    scratch.write("a.glide", BAD);
    let ran = run(&scratch, &command);
    assert_eq!(ran.status, 1, "{ran:?}");
    (scratch, ran)
}

#[test]
fn the_github_step_annotates_the_line_and_names_the_edit() {
    let (_, ran) = failure(&example("annotations"), "run: ");
    assert!(ran.stdout.starts_with("::error file=a.glide,line=2,"), "{ran:?}");
    assert!(ran.stdout.contains("`four` was edited"), "{ran:?}");
}

#[test]
fn the_scanning_step_writes_the_log_that_the_next_uploads() {
    let steps = example("sarif");
    let (scratch, _) = failure(&steps, "run: ");
    let file = steps.split_once("sarif_file: ").unwrap().1.trim();
    let log: Value = serde_json::from_str(&read(scratch.path().join(file))).unwrap();
    assert_eq!(log["runs"][0]["results"][0]["ruleId"], "mismatch");
}

#[test]
fn the_entry_for_the_pre_commit_framework_reports_an_error() {
    let (_, ran) = failure(&example("pre-commit"), "entry: ");
    assert!(ran.stdout.starts_with("error[mismatch]"), "{ran:?}");
}

#[test]
fn the_hook_stops_a_commit_that_brings_an_error() {
    let scratch = Scratch::new(&[("a.glide", GOOD)]);
    git(&scratch, "init");
    scratch.write(".git/hooks/pre-commit", example("hook"));
    let commit = "git add --all && git -c user.name=test -c user.email=test commit --message edit";
    assert_eq!(run(&scratch, &format!("chmod +x .git/hooks/pre-commit && {commit}")).status, 0);
    scratch.write("a.glide", BAD);
    let refused = run(&scratch, commit);
    assert!(refused.status != 0 && refused.stderr.contains("caused by this edit to `four`"), "{refused:?}");
}

#[test]
fn the_stand_in_for_elm_sends_only_the_checks_to_retyck() {
    let scratch = project(&[("Main", "size = nowhere")]);
    scratch.write("elm", example("elm-script").replace("/path/to/real/elm", "echo the compiler got"));
    let check = example("make");
    let direct = run(&scratch, &check);
    assert!(direct.stderr.starts_with(r#"{"type":"compile-errors""#), "{direct:?}");
    assert_eq!(run(&scratch, &check.replace("retyck", "sh elm")), direct);
    let is_passed_on = |arguments: &str| {
        run(&scratch, &format!("sh elm {arguments}")).stdout == format!("the compiler got {arguments}\n")
    };
    // The last is how elm-watch has packages downloaded.
    for arguments in
        ["--version", "make src/Main.elm --output=main.js", "make --output=/dev/null elm.json/None.elm"]
    {
        assert!(is_passed_on(arguments), "{arguments}");
    }
    std::fs::remove_dir_all(scratch.path().join("home")).unwrap();
    assert!(is_passed_on(check.trim().trim_start_matches("retyck ")));
}
