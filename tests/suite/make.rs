//! `retyck make` keeps to the JSON, the streams and the exit status of `elm make`.

use serde_json::{Value, json};

use crate::support::{Ran, Scratch, command, items, text};

const APPLICATION: &str = r#"{ "type": "application", "elm-version": "0.19.1", "source-directories": ["src"],
    "dependencies": { "direct": { "elm/core": "1.0.5" }, "indirect": {} } }"#;

/// An application, and an `ELM_HOME` whose elm/core has just enough for the default imports.
pub fn project(modules: &[(&str, &str)]) -> Scratch {
    let core = [
        ("Basics", "type Int = Int\ntype Float = Float\ntype Bool = True | False"),
        ("List", "infix right 5 (::) = cons\ncons : a -> List a -> List a\ncons _ list = list"),
        ("Maybe", "type Maybe a = Just a | Nothing"),
        ("Result", "type Result x a = Ok a | Err x"),
        ("String", "type String = String"),
        ("Char", "type Char = Char"),
        ("Tuple", "pair a b = ( a, b )"),
        ("Debug", "log _ a = a"),
        ("Platform", "type Program flags model msg = Program"),
        ("Platform.Cmd", "type Cmd msg = Cmd"),
        ("Platform.Sub", "type Sub msg = Sub"),
    ];
    let (scratch, folder) =
        (Scratch::new(&[("elm.json", APPLICATION)]), "home/0.19.1/packages/elm/core/1.0.5");
    let manifest = json!({ "type": "package", "name": "elm/core", "elm-version": "0.19.0 <= v < 0.20.0",
        "exposed-modules": core.map(|(name, _)| name), "dependencies": {} });
    scratch.write(&format!("{folder}/elm.json"), manifest.to_string());
    for (folder, (name, body)) in
        core.iter().map(|module| (folder, module)).chain(modules.iter().map(|module| (".", module)))
    {
        let path = format!("{folder}/src/{}.elm", name.replace('.', "/"));
        scratch.write(&path, format!("module {name} exposing (..)\n{body}\n"));
    }
    scratch
}

fn make_in(scratch: &Scratch, folder: &str, arguments: &str) -> Ran {
    let mut command = command(&scratch.path().join(folder));
    Ran::from(
        command.env("ELM_HOME", scratch.path().join("home")).arg("make").args(arguments.split_whitespace()),
    )
}

/// The report of a run that must fail.
fn report(scratch: &Scratch, arguments: &str) -> Value {
    let ran = make_in(scratch, ".", &format!("{arguments} --report=json"));
    assert_eq!((ran.status, ran.stdout.as_str()), (1, ""), "{ran:?}");
    serde_json::from_str(&ran.stderr).unwrap()
}

#[test]
fn success_is_silent_however_the_flags_are_spelt_and_only_imported_modules_count() {
    let scratch = project(&[("Main", "size = 1"), ("Broken", "size = (")]);
    let silent = Ran { status: 0, stdout: String::new(), stderr: String::new() };
    assert_eq!(make_in(&scratch, ".", "src/Main.elm --report=json --output=/dev/null"), silent);
    assert_eq!(make_in(&scratch, "src", "--report json --output /dev/null --debug Main.elm"), silent);
}

#[test]
fn errors_come_by_module_with_absolute_paths_titles_and_regions() {
    let scratch = project(&[
        ("Main", "import Data.Sizes\nsize : Int\nsize = \"large\""),
        ("Data.Sizes", "all = [ 1, 2\nfew = nothing"),
    ]);
    let report = report(&scratch, "src/Main.elm src/Data/Sizes.elm --output=/dev/null");
    assert_eq!(report["type"], "compile-errors");
    let [sizes, main] = items(&report["errors"]) else { panic!("{report}") };
    let titles = |module: &Value| -> Value {
        items(&module["problems"]).iter().map(|problem| problem["title"].clone()).collect()
    };
    assert_eq!(
        (text(&sizes["name"]), titles(sizes)),
        ("Data.Sizes", json!(["UNFINISHED LIST", "NAMING ERROR"]))
    );
    assert_eq!((text(&main["name"]), titles(main)), ("Main", json!(["TYPE MISMATCH"])));
    assert_eq!(
        text(&main["path"]),
        scratch.path().canonicalize().unwrap().join("src/Main.elm").to_str().unwrap()
    );
    let region = json!({ "start": { "line": 3, "column": 7 }, "end": { "line": 3, "column": 14 } });
    assert_eq!(sizes["problems"][1]["region"], region);
    assert!(text(&sizes["problems"][0]["message"][0]).starts_with("expected `,` or `]`"), "{report}");
}

#[test]
fn what_is_wrong_with_the_whole_run_is_one_general_error() {
    let scratch = project(&[
        ("Main", "size = 1"),
        ("Ping", "import Pong\nping = 1"),
        ("Pong", "import Ping\npong = 1"),
    ]);
    for (arguments, title) in [
        ("src/Ping.elm --output=/dev/null", "IMPORT CYCLE"),
        ("src/Gone.elm --output=/dev/null", "FILE NOT FOUND"),
        ("--output=/dev/null", "NO INPUT"),
        ("src/Main.elm --output=/dev/null --debug --optimize", "CLASHING FLAGS"),
        ("src/Main.elm --output=main.js", "CANNOT PRODUCE OUTPUT"),
    ] {
        let report = report(&scratch, arguments);
        assert_eq!(
            [&report["type"], &report["path"], &report["title"]],
            [&json!("error"), &Value::Null, &json!(title)]
        );
    }
    assert!(!scratch.path().join("main.js").exists() && !scratch.path().join("elm-stuff").exists());
    scratch.write("elm.json", APPLICATION.replace("\"src\"", "\"source\""));
    let report = report(&scratch, "src/Main.elm --output=/dev/null");
    assert_eq!((text(&report["path"]), text(&report["title"])), ("elm.json", "MISSING SOURCE DIRECTORY"));
}

#[test]
fn every_failure_has_status_one_and_speaks_on_standard_error() {
    let scratch = project(&[("Main", "size = (")]);
    for (arguments, words) in [("src/Main.elm --output=/dev/null", "error[syntax]"), ("--report=xml", "xml")]
    {
        let ran = make_in(&scratch, ".", arguments);
        assert!(ran.status == 1 && ran.stdout.is_empty() && ran.stderr.contains(words), "{ran:?}");
    }
    assert_eq!(report(&Scratch::new(&[]), "Main.elm --output=/dev/null")["title"], "NO elm.json FILE");
}
