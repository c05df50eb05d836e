//! Elm projects as they lie on disk: alone, in workspaces, and while they change.

#[cfg(unix)]
mod changes;
mod download;
#[cfg(unix)]
mod following;
mod layouts;
mod registry;
mod workspaces;

use std::process::Command;

use serde_json::{Value, json};

use crate::support::{Ran, Scratch, command, items, text};

const ANY: &str = "1.0.0 <= v < 2.0.0";

/// A folder with nothing but an `ELM_HOME`, `home`, which has elm/core and a stand-in for elm-explorations/test.
fn machine() -> Scratch {
    let scratch = crate::make::project(&[]);
    std::fs::remove_file(scratch.path().join("elm.json")).unwrap();
    install(&scratch, "elm-explorations/test", "Expect", "pass = ()");
    scratch
}

fn shelf(name: &str) -> String {
    format!("home/0.19.1/packages/{name}/1.0.0")
}

fn install(scratch: &Scratch, name: &str, module: &str, body: &str) {
    scratch.write(&format!("{}/elm.json", shelf(name)), package(name, &[module], &[]).to_string());
    write_module(scratch, &format!("{}/src", shelf(name)), module, body);
}

fn write_module(scratch: &Scratch, folder: &str, name: &str, body: &str) {
    let path = format!("{folder}/{}.elm", name.replace('.', "/"));
    scratch.write(&path, format!("module {name} exposing (..)\n{body}\n"));
}

fn package(name: &str, exposed: &[&str], needs: &[&str]) -> Value {
    let needs: Value = needs.iter().chain(&["elm/core"]).map(|&need| (need, ANY)).collect();
    json!({ "type": "package", "name": name, "elm-version": "0.19.0 <= v < 0.20.0",
        "exposed-modules": exposed, "dependencies": needs, "test-dependencies": {} })
}

fn application(folders: &[&str], needs: &[&str]) -> Value {
    let needs: Value = needs.iter().map(|&need| (need, "1.0.0")).chain([("elm/core", "1.0.5")]).collect();
    json!({ "type": "application", "elm-version": "0.19.1", "source-directories": folders,
        "dependencies": { "direct": needs, "indirect": {} }, "test-dependencies": { "direct": {}, "indirect": {} } })
}

fn with_tests(mut manifest: Value) -> String {
    match text(&manifest["type"]) {
        "package" => manifest["test-dependencies"]["elm-explorations/test"] = ANY.into(),
        _ => manifest["test-dependencies"]["direct"]["elm-explorations/test"] = "1.0.0".into(),
    }
    manifest.to_string()
}

/// The smallest `main` that the stand-in for elm/core allows.
const MAIN: &str = "main : Program () () ()\nmain = Platform.Program";

fn command_in(scratch: &Scratch, folder: &str, arguments: &str) -> Command {
    let mut command = command(&scratch.path().join(folder));
    command.env("ELM_HOME", scratch.path().join("home")).args(arguments.split_whitespace());
    command
}

fn run(scratch: &Scratch, folder: &str, arguments: &str) -> Ran {
    Ran::from(&mut command_in(scratch, folder, arguments))
}

/// For each program that `check` reports on, its path, and the file and code of each diagnostic.
fn check(scratch: &Scratch, folder: &str, arguments: &str) -> Vec<String> {
    let result = |line: &Value| {
        let found = items(&line["diagnostics"]).iter();
        let found = found.map(|one| format!(" {}:{}", text(&one["file"]), text(&one["code"])));
        text(&line["path"]).to_owned() + &found.collect::<String>().replace('\\', "/")
    };
    run(scratch, folder, &format!("check --format=json {arguments}"))
        .json_lines()
        .iter()
        .map(result)
        .collect()
}

#[track_caller]
fn assert_says(said: &str, words: &[&str]) {
    for words in words {
        assert!(said.contains(words), "{said:?} lacks {words:?}");
    }
}
