//! `retyck unused` as people meet it. What is dead in each kind of code is tested in `src/lang/elm/tests/planted.rs`.

use serde_json::{Value, json};

use crate::cli::repository;
use crate::make::project;
use crate::support::{Ran, Scratch, command, items, read, snapshot, text};

const MAIN: &str = "module Main exposing (main)

import Lib


main : Program () Int ()
main =
    Platform.worker
        { init = \\_ -> ( Lib.used, Cmd.none )
        , update = \\_ model -> ( model, Cmd.none )
        , subscriptions = \\_ -> Sub.none
        }
";

const LIB: &str = "module Lib exposing (idle, used)


used =
    1


idle =
    helper


helper =
    2
";

/// `code name` for each diagnostic of one program.
fn found(ran: &Ran) -> Vec<String> {
    let line = |one: &Value| {
        let name = text(&one["message"]).split('`').nth(1).unwrap_or_default();
        format!("{} {name}", text(&one["code"]).trim_start_matches("unused-"))
    };
    items(&ran.json()["diagnostics"]).iter().map(line).collect()
}

fn with_lib(lib: &str) -> Scratch {
    Scratch::new(&[("Main.elm", MAIN), ("Lib.elm", lib)])
}

fn found_with(lib: &str) -> Vec<String> {
    found(&with_lib(lib).run("unused Main.elm --format=json"))
}

fn contents(scratch: &Scratch, file: &str) -> String {
    read(scratch.path().join(file))
}

/// Runs the binary in a project that has its own `ELM_HOME`.
fn run_in(scratch: &Scratch, arguments: &str) -> Ran {
    Ran::from(command(scratch.path()).env("ELM_HOME", scratch.path().join("home")).args(arguments.split(' ')))
}

#[test]
fn a_fix_keeps_the_layout_and_a_second_changes_nothing() {
    for name in ["Formatted", "Dense"] {
        let source = read(format!("tests/suite/unused/{name}.elm"));
        let scratch = Scratch::new(&[("Main.elm", &source)]);
        let ran = scratch.run("unused Main.elm --entry=total --fix");
        snapshot("unused", name, &ran.stdout, &contents(&scratch, "Main.elm"));
        assert_eq!((ran.status, scratch.run("check Main.elm").status), (0, 0));
        let again = scratch.run("unused Main.elm --entry=total --diff");
        assert_eq!((again.status, again.stdout.as_str()), (0, ""));
    }
}

#[test]
fn each_fix_in_json_leaves_a_program_without_errors() {
    let source = read("tests/suite/unused/Formatted.elm");
    let scratch = Scratch::new(&[("Main.elm", &source)]);
    let result = scratch.run("unused Main.elm --entry=total --format=json").json();
    for (index, one) in items(&result["diagnostics"]).iter().enumerate() {
        let fix = &one["fixes"][0];
        let offset = |line: &str, column: &str| {
            let lines = source.split_inclusive('\n').take(fix[line].as_u64().expect("a fix") as usize - 1);
            lines.map(str::len).sum::<usize>() + fix[column].as_u64().unwrap() as usize - 1
        };
        let mut fixed = source.clone();
        fixed.replace_range(offset("line", "column")..offset("end_line", "end_column"), text(&fix["text"]));
        assert_ne!(fixed, source);
        scratch.write(&format!("fixed/{index}/Main.elm"), fixed);
    }
    let checked = scratch.run("check fixed");
    assert!(checked.status == 0 && items(&result["diagnostics"]).len() > 20, "{}", checked.stdout);
}

#[test]
fn a_diff_writes_nothing_and_git_applies_it_as_a_fix_would() {
    let lib = LIB.replace('\n', "\r\n").replacen("\r\n", "\n", 2);
    let scratch = repository(&[("Main.elm", MAIN), ("Lib.elm", &lib)]);
    let diff = scratch.run("unused Main.elm --diff");
    assert_eq!((diff.status, contents(&scratch, "Lib.elm")), (1, lib.clone()));
    scratch.write("patch", diff.stdout);
    crate::cli::git(&scratch, "apply patch");
    let patched = contents(&scratch, "Lib.elm");
    scratch.write("Lib.elm", lib);
    assert_eq!(scratch.run("unused Main.elm --fix").status, 0);
    assert_eq!(contents(&scratch, "Lib.elm"), patched);
    assert!(patched.ends_with("\r\nused =\r\n    1\r\n"), "{patched:?}");
}

#[test]
fn nothing_is_written_unless_everything_can_be() {
    let main = format!("{MAIN}\n\nspare =\n    1\n");
    let scratch = Scratch::new(&[("Main.elm", &main), ("Lib.elm", LIB)]);
    let mut permissions = scratch.path().join("Main.elm").metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(scratch.path().join("Main.elm"), permissions).unwrap();
    let ran = scratch.run("unused Main.elm --fix");
    assert!(ran.status == 2 && ran.stderr.contains("Main.elm: is read-only"), "{ran:?}");
    assert_eq!([contents(&scratch, "Main.elm"), contents(&scratch, "Lib.elm")], [&main, LIB]);
}

#[test]
fn what_cannot_be_removed_safely_is_only_reported() {
    let lib = "module Lib exposing (used)
type alias User = { id : Int, age : Int }
type alias Box a = { inside : a, size : Int }
box : Box Char
box = { inside = 'a', size = 1 }
used = box.size + List.sum (List.map .id (List.map2 User [] []))
spare = 1
";
    let scratch = with_lib(lib);
    let ran = scratch.run("unused Main.elm --fix --format=json");
    assert_eq!((ran.status, found(&ran)), (1, vec!["field age".to_owned(), "field inside".to_owned()]));
    assert_eq!(contents(&scratch, "Lib.elm"), lib.replace("spare = 1\n", ""));
}

#[test]
fn a_program_with_errors_gets_only_certain_findings_and_no_fix() {
    let with_used = |body: &str| {
        found_with(&format!("module Lib exposing (used)\nused = {body}\nhelper = 1\nspare = 2\n"))
    };
    assert_eq!(with_used("helper + 'a'")[1..], ["definition spare"]);
    assert_eq!(with_used("helpr"), ["undefined helpr", "definition spare"]);
    assert_eq!(with_used("if then helper")[1..], ["definition spare"]);
    assert_eq!(found_with(&LIB.replace("\n\n\nused", "\nimport Gone\nused")), ["missing-module Gone"]);

    let lib = LIB.replace("    1", "    nothing");
    let scratch = with_lib(&lib);
    let ran = scratch.run("unused Main.elm --fix --format=json");
    assert_eq!((ran.status, contents(&scratch, "Lib.elm")), (1, lib));
    assert!(items(&ran.json()["diagnostics"]).iter().all(|one| items(&one["fixes"]).is_empty()));
}

#[test]
fn a_comment_keeps_one_finding_and_what_that_uses() {
    assert_eq!(found_with(LIB), ["definition idle", "definition helper"]);
    assert_eq!(
        found_with(&LIB.replace("idle =", "-- retyck: keep\n\n\n{-| Idle. -}\nidle : Int\nidle =")),
        [""; 0]
    );
    assert_eq!(found_with(&LIB.replace("helper =", "helper = -- retyck: keep")), ["definition idle"]);
    assert_eq!(found_with(&format!("{LIB}-- retyck: keep (helper)\n")), ["definition idle"]);
    assert_eq!(found_with(&LIB.replace("    1", "    String.length \"retyck: keep\"")).len(), 2);
}

#[test]
fn files_can_be_left_out_and_entry_points_added() {
    let main = MAIN.replace("import Lib", "import Lib\nimport Made.Api");
    let made = "module Made.Api exposing (..)\nimport Lib\ncall = Lib.idle\n";
    let scratch = Scratch::new(&[("Main.elm", &main), ("Lib.elm", LIB), ("Made/Api.elm", made)]);
    let run = |flags: &str| scratch.run(&format!("unused Main.elm --format=json {flags}"));
    for flags in ["--exclude=Made", "--entry=Made.*", "--entry=Made.Api.call", "--entry=call"] {
        assert_eq!(found(&run(flags)), ["import Made.Api"], "{flags}");
    }
    assert_eq!([run("--exclude=Maid").status, run("--entry=Maid").status], [2, 2]);
    run("--exclude=Made --fix");
    assert_eq!([contents(&scratch, "Main.elm"), contents(&scratch, "Made/Api.elm")], [MAIN, made]);
}

#[test]
fn since_fails_on_and_fixes_only_what_is_new() {
    let scratch = repository(&[("Main.elm", MAIN), ("Lib.elm", LIB)]);
    let moved = LIB.replace("used =", "-- Moved down.\nused =");
    scratch.write("Lib.elm", &moved);
    assert_eq!(scratch.run("unused Main.elm --since=HEAD").status, 0);
    scratch.write("Lib.elm", format!("{moved}\n\nfresh =\n    3\n"));
    let ran = scratch.run("unused Main.elm --since=HEAD --format=json");
    assert_eq!((ran.status, found(&ran)), (1, vec!["definition fresh".to_owned()]));
    assert_eq!(scratch.run("unused Main.elm --since=HEAD --fix").status, 0);
    assert_eq!(contents(&scratch, "Lib.elm"), moved);
    assert_eq!(scratch.run("unused Main.elm --since=nowhere").status, 2);
}

#[test]
fn what_only_tests_use_is_told_and_never_removed() {
    let scratch = project(&[]);
    scratch.write("src/Main.elm", "module Main exposing (start)\nimport Lib\nstart = Lib.used\n");
    scratch.write("src/Lib.elm", "module Lib exposing (..)\nused = ()\ntested = ()\nspare = ()\n");
    scratch.write(
        "tests/Suite.elm",
        "module Suite exposing (suite)\nimport Lib\nsuite = Lib.tested\nold = ()\n",
    );
    let run = |flags: &str| run_in(&scratch, &format!("unused --entry=start --format=json {flags}"));
    let checked = run("--tests");
    assert_eq!(found(&checked), ["definition spare", "definition old"]);
    assert_eq!(checked.json()["only_tested"][0]["message"], "`tested` is used only by tests");
    assert_eq!(found(&run("tests")), ["definition old"]);
    let fixed = run("--fix");
    assert_eq!(fixed.json()["diagnostics"][0]["message"], "`tested` is used only by tests, if at all");
    assert_eq!(contents(&scratch, "src/Lib.elm"), "module Lib exposing (..)\nused = ()\ntested = ()\n");
}

#[test]
fn a_dead_dependency_becomes_indirect_if_another_needs_it() {
    let scratch = project(&[]);
    for (name, needs) in [("a", vec!["b"]), ("b", vec![]), ("c", vec!["d"]), ("d", vec![])] {
        let mut needs: Value = needs.iter().map(|name| (format!("x/{name}"), "1.0.0 <= v < 2.0.0")).collect();
        needs["elm/core"] = "1.0.0 <= v < 2.0.0".into();
        let module = name.to_uppercase();
        let manifest = json!({ "type": "package", "name": format!("x/{name}"), "exposed-modules": [module],
            "elm-version": "0.19.0 <= v < 0.20.0", "dependencies": needs });
        let folder = format!("home/0.19.1/packages/x/{name}/1.0.0");
        scratch.write(&format!("{folder}/elm.json"), manifest.to_string());
        scratch.write(
            &format!("{folder}/src/{module}.elm"),
            format!("module {module} exposing (..)\nit = ()\n"),
        );
    }
    let manifest = |direct: &[&str], indirect: &[&str]| {
        let versions = |names: &[&str]| -> Value {
            names.iter().map(|&name| (name, if name == "elm/core" { "1.0.5" } else { "1.0.0" })).collect()
        };
        let dependencies = json!({ "direct": versions(direct), "indirect": versions(indirect) });
        format!(
            "{:#}\n",
            json!({ "type": "application", "elm-version": "0.19.1", "source-directories": ["src"], "dependencies": dependencies })
        )
    };
    scratch.write("elm.json", manifest(&["elm/core", "x/a", "x/b", "x/c"], &["x/d"]));
    scratch.write("src/Main.elm", "module Main exposing (it)\nimport A\nimport C\nit = A.it\n");
    assert_eq!(run_in(&scratch, "unused --fix").status, 0);
    assert_eq!(contents(&scratch, "elm.json"), manifest(&["elm/core", "x/a"], &["x/b"]));
}

#[test]
fn ports_and_flags_read_every_field() {
    let main = "port module Main exposing (main)
port save : { a : Int, inner : { b : Int } } -> Cmd msg
type alias Flags = { c : Int }
main : Program Flags { d : Int } ()
main = Platform.worker
    { init = \\_ -> ( { d = (Flags 1 |> always 1) }, save { a = 1, inner = { b = 2 } } )
    , update = \\_ model -> ( model, Cmd.none ), subscriptions = \\_ -> Sub.none }
";
    let ran = Scratch::new(&[("Main.elm", main)]).run("unused Main.elm --format=json");
    assert_eq!(found(&ran), ["field d"]);
}

#[test]
fn why_gives_the_chain_or_says_that_there_is_none() {
    let lib = "module Lib exposing (used)
type Id = Id Int
type alias User = { id : Id }
same a = a == a
used = if same (User (Id 1)) then 1 else 0
spare = 1
";
    let scratch = with_lib(lib);
    let answers = ["used", "User.id", "Lib.Id", "spare"]
        .map(|name| scratch.run(&format!("unused Main.elm --why={name}")).stdout);
    snapshot("unused", "why", lib, &answers.join("\n"));
    assert_eq!(scratch.run("unused Main.elm --why=nobody").status, 2);
}

#[test]
fn glide_has_definitions_and_locals_and_other_languages_are_refused() {
    let scratch = Scratch::new(&[
        ("a.glide", "Define main -> f 1 2\nDefine f x y -> x\nDefine ping -> pong\nDefine pong -> ping\n"),
        ("a.cpl", "let x = 1\n"),
    ]);
    assert_eq!(
        found(&scratch.run("unused a.glide --format=json")),
        ["parameter y", "definition ping", "definition pong"]
    );
    let refused = scratch.run("unused a.cpl");
    assert!(refused.status == 2 && refused.stderr.contains("only in Elm and glide"), "{refused:?}");
    assert_eq!(scratch.run("unused . --fix").status, 2);
}

#[test]
fn every_format_has_the_findings_and_check_has_none() {
    let scratch = with_lib(LIB);
    for format in ["human", "short", "json", "github", "sarif"] {
        let ran = scratch.run(&format!("unused Main.elm --format={format}"));
        assert!(ran.status == 1 && ran.stdout.contains("`helper` is used only by dead code"), "{ran:?}");
    }
    assert_eq!(scratch.run("check Main.elm --format=short").stdout, "");
}
