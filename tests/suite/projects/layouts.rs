//! The ways in which one project is laid out, and what is said when part of it is missing.

use std::fs;

use serde_json::{Value, json};

use super::*;

fn project(manifest: impl ToString, modules: &[(&str, &str, &str)]) -> Scratch {
    let scratch = machine();
    scratch.write("elm.json", manifest.to_string());
    for (folder, name, body) in modules {
        write_module(&scratch, folder, name, body);
    }
    scratch
}

/// The titles that `make` gives, of the run as a whole or else of each problem.
fn titles(scratch: &Scratch, arguments: &str) -> String {
    let ran = run(scratch, ".", &format!("make --report=json {arguments}"));
    assert_eq!(ran.status, i32::from(!ran.stderr.is_empty()), "{ran:?}");
    let report: Value = serde_json::from_str(&ran.stderr).unwrap_or_default();
    let problems = items(&report["errors"]).iter().flat_map(|module| items(&module["problems"]));
    problems.chain([&report]).map(|problem| text(&problem["title"])).collect()
}

#[test]
fn a_folder_within_a_project_stands_for_its_modules_checked_together() {
    let modules = [
        ("src", "Base", "one = nope"),
        ("src", "Page.One", "import Base\nsame = Base.one"),
        ("src", "Page.Two", "import Base\nsame = Base.one"),
        ("src", "Other", "two = nope"),
        ("tests", "Try", "import Expect\nthree = nope"),
    ];
    let scratch = project(with_tests(application(&["src"], &[])), &modules);
    assert_eq!(check(&scratch, ".", "src"), [". src/Base.elm:undefined src/Other.elm:undefined"]);
    assert_eq!(check(&scratch, ".", "src/Page tests"), [". src/Base.elm:undefined tests/Try.elm:undefined"]);
    assert_eq!(check(&scratch, "src", "Page"), [".. ../src/Base.elm:undefined"]);
    // What no import could mean is still a program of its own.
    scratch.write("src/Page/notes.elm", "four = 4");
    assert_eq!(check(&scratch, ".", "src/Page"), [". src/Base.elm:undefined", "src/Page/notes.elm"]);
}

#[test]
fn a_source_folder_sees_what_tests_do_except_where_the_compiler_looks() {
    let modules = [
        ("src", "Main", MAIN),
        ("src", "MainTests", "import Expect\nimport Fixture\nall = ( Expect.pass, Fixture.one )"),
        ("tests", "Fixture", "one = 1"),
    ];
    let scratch = project(with_tests(application(&["src"], &[])), &modules);
    assert_eq!(check(&scratch, ".", "--tests"), ["."]);
    assert_says(
        &run(&scratch, ".", "check").stdout,
        &["the test dependency elm-explorations/test has it; `--tests`"],
    );
    write_module(&scratch, "src", "Main", &format!("import MainTests\n{MAIN}"));
    let refused = ". src/MainTests.elm:missing-module src/MainTests.elm:missing-module";
    assert_eq!(check(&scratch, ".", "--tests"), [refused]);

    // A package needs no `tests` folder for it, and what it exposes is what the compiler looks at.
    let modules = [("src", "Shop", "one = 1"), ("src", "Helpers", "import Expect\nok = Expect.pass")];
    let scratch = project(with_tests(package("a/shop", &["Shop"], &[])), &modules);
    assert_eq!(check(&scratch, ".", "--tests --all"), ["."]);
    write_module(&scratch, "src", "Shop", "import Helpers\none = 1");
    assert_eq!(check(&scratch, ".", "--tests"), [". src/Helpers.elm:missing-module"]);
}

#[test]
fn tests_may_be_a_source_folder() {
    let modules = [
        ("src", "Main", MAIN),
        ("tests", "H", "one = 1"),
        ("tests", "T", "import H\nimport Expect\nt = H.one"),
    ];
    let scratch = project(with_tests(application(&["src", "./tests"], &[])), &modules);
    assert_eq!(check(&scratch, ".", "--tests"), ["."]);
    assert_eq!(check(&scratch, ".", "tests/T.elm"), ["tests/T.elm"]);
}

#[test]
fn all_that_is_missing_is_named_at_once_with_what_would_make_it() {
    let folders = ["src", ".elm-spa/defaults", ".elm-spa/generated", ".elm-land/src", ".elm-pages", "gen"];
    let scratch = project(application(&folders, &["a/one", "b/two"]), &[("src", "Main", MAIN)]);
    let ran = run(&scratch, ".", "check");
    assert_eq!(ran.status, 2);
    assert_says(&ran.stderr, &folders[1..]);
    let remedies = "run `elm-spa gen`, and run `elm-land generate`, and run `elm-pages gen`, and create or generate \"gen\"";
    assert_says(&ran.stderr, &[remedies, "2 packages", "a/one 1.0.0 and b/two 1.0.0"]);

    // Of a package's needs, those of the packages that are there count too.
    scratch.write("elm.json", package("a/shop", &["Main"], &["a/one", "b/two"]).to_string());
    install(&scratch, "a/one", "One", "one = 1");
    scratch
        .write(&format!("{}/elm.json", shelf("a/one")), package("a/one", &["One"], &["c/three"]).to_string());
    assert_says(&run(&scratch, ".", "check").stderr, &["b/two >=1.0.0", "c/three >=1.0.0, <2.0.0 for a/one"]);
}

#[test]
fn lamdera_gives_each_type_its_codecs() {
    let modules = [
        ("src", "Types", "type Model = Model\nown = w3_decode_Model"),
        (
            "src",
            "Use",
            "import Types exposing (w3_decode_Model)\nboth = ( Types.w3_encode_Model Types.Model, w3_decode_Model )",
        ),
    ];
    let scratch = project(application(&["src"], &["lamdera/codecs"]), &modules);
    assert_says(&run(&scratch, ".", "check").stderr, &["Lamdera", "`lamdera make`"]);
    install(&scratch, "lamdera/codecs", "Lamdera.Wire3", "unit = ()");
    assert_eq!(check(&scratch, ".", ""), ["."]);
    write_module(&scratch, "src", "Other", "import Types\nnone = Types.w3_encode_Msg");
    assert_eq!(check(&scratch, ".", ""), [". src/Other.elm:undefined"]);
    scratch.write("elm.json", application(&["src"], &[]).to_string());
    assert_eq!(check(&scratch, ".", "src/Types.elm"), ["src/Types.elm src/Types.elm:undefined"]);
}

#[test]
fn errors_that_no_main_reaches_are_said_to_be_so_and_can_be_left_out() {
    let main = format!("import Used\n{MAIN}");
    let modules = [("src", "Main", &*main), ("lib", "Used", "one = nope"), ("lib", "Old", "two = nope")];
    let scratch = project(application(&["src", "lib"], &[]), &modules);
    let note = "note: no entry point reaches lib/Old.elm, so `elm make` would not look at it; --reached leaves it out\n";
    assert_eq!(run(&scratch, ".", "check").stderr.replace('\\', "/"), note);
    assert_eq!(check(&scratch, ".", "--reached"), [". lib/Used.elm:undefined"]);
    // Without an entry point there is no telling.
    fs::remove_file(scratch.path().join("src/Main.elm")).unwrap();
    assert_eq!(check(&scratch, ".", "--reached"), [". lib/Old.elm:undefined lib/Used.elm:undefined"]);
    write_module(&scratch, "src", "ReviewConfig", "import Old\nconfig = []");
    assert_eq!(check(&scratch, ".", "--reached"), [". lib/Old.elm:undefined"]);
}

/// Each verdict is that of Elm 0.19.3.
#[test]
fn make_gives_the_compilers_verdict_on_the_files_that_it_is_given() {
    let body = "one = 1";
    let mut modules = vec![("src", "Main", MAIN), ("tests", "U", "import T\none = 1")];
    modules.extend(
        [("src", "A"), ("src", "Twice"), ("lib", "Twice"), ("src/In", "Both")]
            .map(|(folder, name)| (folder, name, body)),
    );
    modules.extend(
        [("tests", "T"), ("o", "X"), ("p", "X"), ("o", "A")].map(|(folder, name)| (folder, name, body)),
    );
    let scratch = project(application(&["src", "lib", "src/In"], &[]), &modules);
    scratch.write("q/X.elm", "module Y exposing (..)\none = 1");
    scratch.write("src/low.elm", "module Low exposing (..)\none = 1");
    for (files, title) in [
        ("src/A.elm", ""),
        ("src/A.elm src/A.elm", "CONFUSING FILES"),
        ("src/In/Both.elm", "CONFUSING FILE"),
        ("src/low.elm", "UNEXPECTED FILE NAME"),
        ("src/Twice.elm", "MODULE NAME CLASH"),
        ("o/X.elm p/X.elm", "MODULE NAME CLASH"),
        ("o/A.elm src/A.elm", "MODULE NAME CLASH"),
        ("o/X.elm q/X.elm", ""),
        ("tests/T.elm", ""),
        ("tests/U.elm", "MODULE NOT FOUND"),
    ] {
        assert_eq!(titles(&scratch, &format!("{files} --output=/dev/null")), title, "{files}");
    }
    assert_eq!(titles(&scratch, "src/A.elm"), "");
    assert_eq!(titles(&scratch, "./src/Main.elm"), "CANNOT PRODUCE OUTPUT");

    scratch.write("elm.json", application(&["src"], &["a/gone"]).to_string());
    for files in ["", "src/Gone.elm"] {
        assert_eq!(titles(&scratch, files), "TROUBLE VERIFYING DEPENDENCIES");
    }
    scratch.write("elm.json", package("a/shop", &[], &[]).to_string());
    assert_eq!(titles(&scratch, ""), "NO INPUT");
}

#[test]
#[cfg(unix)]
fn a_source_folder_is_known_by_where_its_links_lead() {
    let modules = [("src", "A", "one = 1"), ("src", "B", "import A\ntwo = A.one")];
    let scratch = project(application(&["link"], &[]), &modules);
    std::os::unix::fs::symlink("src", scratch.path().join("link")).unwrap();
    assert_eq!(titles(&scratch, "src/A.elm src/B.elm"), "");
    scratch.write("src/A.elm", "module Other exposing (..)\none = 1");
    assert_eq!(titles(&scratch, "src/A.elm"), "MODULE NAME MISMATCH");
    scratch.write("elm.json", application(&["link", "src"], &[]).to_string());
    assert_eq!(titles(&scratch, "src/B.elm"), "REDUNDANT SOURCE DIRECTORIES");
}

#[test]
fn a_manifest_gets_the_compilers_verdict() {
    let scratch = project("", &[("src", "Expect", "one = 1")]);
    let needs = ["elm-explorations/test"];
    scratch.write("elm.json", package("a/shop", &["Expect"], &needs).to_string());
    assert_eq!(titles(&scratch, ""), "AMBIGUOUS MODULE NAME");
    let listed_in = |lists: [[&str; 2]; 2]| {
        let mut manifest = application(&["src"], &[]);
        for [group, list] in lists {
            manifest[group][list][needs[0]] = json!("1.0.0");
        }
        manifest.to_string()
    };
    for (manifest, title) in [
        (with_tests(package("a/shop", &["Expect"], &needs)), "ERROR IN DEPENDENCIES"),
        (listed_in([["dependencies", "direct"], ["dependencies", "indirect"]]), "ERROR IN DEPENDENCIES"),
        (
            listed_in([["dependencies", "indirect"], ["test-dependencies", "indirect"]]),
            "ERROR IN DEPENDENCIES",
        ),
        (listed_in([["dependencies", "indirect"], ["test-dependencies", "direct"]]), ""),
        // Nothing imports it, so it may be named like a module of a package.
        (application(&["src"], &needs).to_string(), ""),
    ] {
        scratch.write("elm.json", &manifest);
        assert_eq!(titles(&scratch, "src/Expect.elm --output=/dev/null"), title, "{manifest}");
    }
}

#[test]
fn a_file_in_two_source_folders_has_the_name_that_it_is_imported_by() {
    let modules = [
        ("src", "Main", "import In.Long\nimport Short\nx = 1"),
        ("src", "In.Long", "x = nope"),
        ("src/In", "Short", "x = 1"),
    ];
    let scratch = project(application(&["src", "src/In"], &[]), &modules);
    assert_eq!(check(&scratch, ".", ""), [". src/In/Long.elm:undefined"]);
}

#[test]
fn a_package_that_was_cut_short_is_named_and_its_user_is_not_blamed() {
    let scratch =
        project(application(&["src"], &["a/one"]), &[("src", "Main", "import One\nsame = One.two")]);
    install(&scratch, "a/one", "One", "two = 2");
    let file = format!("{}/src/One.elm", shelf("a/one"));
    let says = |words| {
        let ran = run(&scratch, ".", "check");
        assert_eq!((ran.status, ran.stdout.as_str()), (2, ""));
        assert_says(&ran.stderr, &[words, "a/one is damaged"]);
    };
    for (left, words) in [
        ("", "does not hold the module `One`"),
        ("module One exposing (one, two)\none = 1\n", "exposes `two`, but does not define it"),
        ("module One exposing (two)\nimport Inner\ntwo = Inner.two\n", "imports `Inner`, which is not there"),
    ] {
        scratch.write(&file, left);
        says(words);
    }
    fs::remove_file(scratch.path().join(file)).unwrap();
    says("One.elm: does not exist");
}

#[test]
#[cfg(target_os = "linux")]
fn a_file_that_differs_only_in_its_capitals_is_pointed_out() {
    let scratch = project(application(&["src"], &[]), &[("src", "Main", "import Page.Home\nx = 1")]);
    scratch.write("src/page/home.elm", "module Page.Home exposing (..)\nx = 1");
    assert_says(
        &run(&scratch, ".", "check").stdout,
        &["there is src/page/home.elm, which differs only in its capitals"],
    );
}
