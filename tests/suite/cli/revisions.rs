//! What `--since` takes for a revision, and the repositories that are not plain: shallow, partial, nested or linked.

use serde_json::{Value, json};

use super::{GOOD, git, repository};
use crate::support::{Scratch, retyck};

fn commit(scratch: &Scratch, folder: &str, message: &str) {
    git(scratch, &format!("-C {folder} add --all"));
    git(scratch, &format!("-C {folder} commit --message {message}"));
}

fn edited(scratch: &Scratch, arguments: &str) -> Value {
    scratch.run(&format!("why --format=json --since {arguments}")).json()["edited"].take()
}

/// `main` adds `one` to the first commit, `side` adds `two`, and the working tree, on `side`, adds `three`.
fn forked() -> Scratch {
    let scratch = repository(&[("a.glide", GOOD)]);
    for (branch, name) in [("main HEAD", "one"), ("side HEAD~", "two")] {
        git(&scratch, &format!("checkout -B {branch}"));
        scratch.write("a.glide", format!("{GOOD}Define {name} -> '{}'\n", &name[..1]));
        commit(&scratch, ".", &format!("add..{name}"));
    }
    scratch.write("a.glide", format!("{GOOD}Define two -> 't'\nDefine three -> not 3\n"));
    scratch
}

#[test]
fn a_range_compares_two_revisions_and_leaves_out_the_working_tree() {
    let scratch = forked();
    for (written, names) in [
        ("main..side", json!(["two", "one"])),
        ("main...side", json!(["two"])),
        ("main...", json!(["two"])),
        ("side..side", json!([])),
        (":/add..two", json!(["three"])),
    ] {
        assert_eq!(edited(&scratch, &format!("{written} a.glide")), names, "{written}");
    }
    assert_eq!(scratch.run("check --since main..side a.glide").status, 0);
    let watched = scratch.run("check --watch --since main..side a.glide");
    assert!(watched.status == 2 && watched.stderr.contains("leaves out the working tree"), "{watched:?}");
    assert!(scratch.run("why --since main..--all a.glide").stderr.contains("none starts with `-`"));
    std::fs::remove_file(scratch.path().join("a.glide")).unwrap();
    assert_eq!(edited(&scratch, "main...side a.glide"), json!(["two"]));
}

#[test]
fn a_shallow_clone_gets_the_advice_to_fetch() {
    let scratch = forked();
    git(&scratch, "clone --no-local --depth=1 --no-single-branch . shallow");
    for written in ["HEAD~1", "origin/main...HEAD", &"a".repeat(40)] {
        let ran = scratch.run(&format!("why --since {written} shallow/a.glide"));
        assert!(ran.status == 2 && ran.stderr.contains("git fetch --unshallow"), "{ran:?}");
    }
}

#[test]
fn a_clone_without_blobs_fetches_only_those_that_are_read() {
    let scratch = repository(&[("a.glide", GOOD), ("other.txt", "first")]);
    scratch.write("a.glide", GOOD.replace("n * 2", "n"));
    scratch.write("other.txt", "second");
    commit(&scratch, ".", "second");
    git(&scratch, "config uploadpack.allowFilter true");
    git(&scratch, "clone --no-local --filter=blob:none . partial");
    let missing = || git(&scratch, "-C partial rev-list --objects --missing=print HEAD").matches('?').count();
    assert_eq!(missing(), 2);
    assert_eq!(edited(&scratch, "HEAD~ partial/a.glide"), json!(["double"]));
    assert_eq!(missing(), 1);
}

const MAIN: &str = "module Main exposing (..)\nimport Lib.Price\ntotal = Lib.Price.price + 1\n";

fn price(value: &str) -> String {
    format!("module Lib.Price exposing (..)\nprice = {value}\n")
}

#[test]
fn a_submodule_is_compared_with_the_commit_that_it_was_at() {
    let scratch = Scratch::new(&[("Main.elm", MAIN), ("Lib/Price.elm", &price("1"))]);
    for folder in ["Lib", "."] {
        git(&scratch, &format!("init {folder}"));
        commit(&scratch, folder, "first");
    }
    scratch.write("Lib/Price.elm", price("'a'"));
    commit(&scratch, "Lib", "second");
    assert_eq!(edited(&scratch, "HEAD Main.elm"), json!(["price"]));
    std::fs::remove_dir_all(scratch.path().join("Lib/.git")).unwrap();
    let told = scratch.run("why --since HEAD Main.elm").stdout;
    assert!(told.contains("the submodule Lib lacks the commit") && !told.contains("from before"), "{told}");
}

#[test]
fn what_git_ignores_is_said_not_to_be_compared() {
    let scratch = repository(&[("Main.elm", MAIN), ("Lib/Price.elm", &price("1")), (".gitignore", "Lib\n")]);
    scratch.write("Lib/Price.elm", price("'a'"));
    let note = "1 file cannot be compared, so any edit there goes unseen: git ignores Lib.";
    let told = scratch.run("why --since HEAD Main.elm").stdout;
    assert!(
        told.starts_with("Of what can be compared") && told.contains(note) && !told.contains("from before"),
        "{told}"
    );
    assert!(scratch.run("check --since HEAD Main.elm").stderr.contains(note));
}

#[test]
#[cfg(unix)]
fn a_link_leads_where_it_did_at_the_revision() {
    let scratch = Scratch::new(&[("app/Main.elm", MAIN), ("app/one/Price.elm", &price("1"))]);
    scratch.write("app/two/Price.elm", price("'a'"));
    scratch.write("far/Price.elm", price("2"));
    let link = |target: &str| {
        _ = std::fs::remove_file(scratch.path().join("app/Lib"));
        std::os::unix::fs::symlink(target, scratch.path().join("app/Lib")).unwrap();
    };
    link("one");
    git(&scratch, "init app");
    commit(&scratch, "app", "first");
    link("two");
    assert_eq!(edited(&scratch, "HEAD app/Main.elm"), json!(["price"]));
    link("../far");
    commit(&scratch, "app", "second");
    let told = retyck(&scratch.path().join("app"), ["why", "--since", "HEAD", "Main.elm"]).stdout;
    assert!(told.contains("Lib/Price.elm is outside the repository"), "{told}");
}

#[test]
fn a_revision_whose_packages_are_not_installed_is_checked_with_those_of_today() {
    let scratch = crate::make::project(&[("Main", "f = ()")]);
    let manifest = crate::support::read(scratch.path().join("elm.json"));
    scratch.write("elm.json", manifest.replace("1.0.5", "1.0.2"));
    git(&scratch, "init");
    commit(&scratch, ".", "first");
    scratch.write("elm.json", manifest);
    scratch.write("src/Main.elm", "module Main exposing (..)\nf = True\n");
    let answer = scratch.run("why --since HEAD --elm-home=home --format=json").json();
    assert_eq!(answer["edited"], json!(["f"]));
    assert!(
        crate::support::text(&answer["notes"][0]).contains("with the dependencies of the newer"),
        "{answer}"
    );
}
