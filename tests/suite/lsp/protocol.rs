//! The protocol itself: positions, URIs, the life cycle, and projects that change behind the editor's back.

use std::fs;

use serde_json::{Value, json};

use super::client::{Client, frame};
use super::{Editor, each};
use crate::support::{Scratch, command, text};

fn manifest(folders: &[&str]) -> String {
    let (none, direct) =
        (json!({ "direct": {}, "indirect": {} }), json!({ "elm/core": "1.0.5", "elm/json": "1.1.4" }));
    let manifest = json!({
        "type": "application", "source-directories": folders, "elm-version": "0.19.1",
        "dependencies": { "direct": direct, "indirect": {} }, "test-dependencies": none,
    });
    manifest.to_string()
}

/// `files`, with packages that have little more than the names which every module imports.
fn with_packages(files: &[(&str, &str)]) -> Scratch {
    let scratch = Scratch::new(files);
    let core = [
        ("Basics", "type Int = Int\n\n{-| Does nothing. -}\nidentity : a -> a\nidentity x = x"),
        ("List", "infix right 5 (::) = cons\n\ncons : a -> List a -> List a\ncons _ list = list"),
        ("Maybe", "type Maybe a = Just a | Nothing"),
        ("Result", "type Result x a = Ok a | Err x"),
        ("String", "type String = String"),
        ("Char", "type Char = Char"),
        ("Tuple", "unit = ()"),
        ("Debug", "unit = ()"),
        ("Platform", "type Program a b c = Program"),
        ("Platform.Cmd", "type Cmd a = Cmd"),
        ("Platform.Sub", "type Sub a = Sub"),
    ];
    for (name, version, modules) in
        [("elm/core", "1.0.5", &core[..]), ("elm/json", "1.1.4", &[("Json", "unit = ()")])]
    {
        let folder = format!("elm-stuff/home/0.19.1/packages/{name}/{version}");
        let manifest = json!({
            "type": "package", "name": name, "summary": "", "license": "MIT", "version": version,
            "exposed-modules": modules.iter().map(|module| module.0).collect::<Vec<_>>(),
            "elm-version": "0.19.0 <= v < 0.20.0", "test-dependencies": {},
            "dependencies": if name == "elm/core" { json!({}) } else { json!({ "elm/core": "1.0.0 <= v < 2.0.0" }) },
        });
        scratch.write(&format!("{folder}/elm.json"), manifest.to_string());
        for (module, body) in modules {
            let file = format!("{folder}/src/{}.elm", module.replace('.', "/"));
            scratch.write(&file, format!("module {module} exposing (..)\n\n{body}\n"));
        }
    }
    scratch
}

const USER: &str =
    "module User exposing (..)\nimport Lib.Name\nname : String\nname = identity Lib.Name.name\n";
const NAME: &str = "module Lib.Name exposing (..)\nname = \"a\"\n";

fn project(capabilities: Value) -> Editor {
    let files = [("elm.json", &*manifest(&["src"])), ("src/User.elm", USER), ("src/Lib/Name.elm", NAME)];
    let mut editor = Editor::with(with_packages(&files), json!({ "capabilities": capabilities }));
    assert_eq!(editor.errors(), [""; 0]);
    editor
}

#[test]
fn columns_count_what_was_agreed_whatever_the_line_ends() {
    for (encoding, width) in [("utf-16", 3), ("utf-8", 6), ("utf-32", 2)] {
        for (mark, end) in [("", "\n"), ("", "\r\n"), ("", "\r"), ("\u{FEFF}", "\r\n")] {
            let capabilities = json!({ "general": { "positionEncodings": [encoding] } });
            let mut editor = Editor::with(Scratch::new(&[]), json!({ "capabilities": capabilities }));
            editor.open("a b/é#[1].glide", &format!("{mark}Define a -> 1{end}Define b -> (\"é😀\", a){end}"));
            let column = "Define b -> (\"\", ".len() + width;
            editor.replace("a b/é#[1].glide", [(1, column), (1, column + 1)], "nope");
            assert_eq!(
                editor.errors(),
                [format!("a%20b/%C3%A9%23%5B1%5D.glide:1:{column} undefined")],
                "{encoding} {end:?}"
            );
        }
    }
}

#[test]
fn a_mark_counts_in_the_first_line_and_edits_keep_crlf() {
    let mut editor = Editor::on(&[("a.glide", "\u{FEFF}Define a -> nope\r\nDefine b -> 1\r\n")]);
    assert_eq!(editor.errors(), ["a.glide:0:13 undefined"]);
    assert!(
        editor
            .ask("textDocument/codeAction", "a.glide", "b ->")
            .to_string()
            .contains(r"Declare b :: num\r\n")
    );
}

#[test]
fn a_uri_that_is_not_escaped_is_understood() {
    let mut editor = Editor::with(Scratch::new(&[]), json!({}));
    let document = json!({ "uri": editor.uri("") + "é [1].glide", "languageId": "", "version": 1, "text": "Define a -> b" });
    editor.notify("textDocument/didOpen", json!({ "textDocument": document }));
    assert_eq!(editor.errors(), ["%C3%A9%20%5B1%5D.glide:0:12 undefined"]);
}

#[test]
fn the_life_cycle_is_the_specifications() {
    let scratch = Scratch::new(&[]);
    for (shuts_down, status) in [(true, 0), (false, 1)] {
        let mut client = Client::spawn(command(scratch.path()), scratch.path());
        assert_eq!(client.call("workspace/symbol", json!({ "query": "" }))["error"]["code"], -32002);
        assert_eq!(client.initialize(json!({}))["capabilities"]["positionEncoding"], "utf-16");
        assert_eq!(client.call("no/such", json!({}))["error"]["code"], -32601);
        assert_eq!(client.call("textDocument/hover", json!({}))["error"]["code"], -32602);
        if shuts_down {
            client.request("shutdown", Value::Null);
            assert_eq!(client.call("workspace/symbol", json!({ "query": "" }))["error"]["code"], -32600);
        }
        client.notify("exit", Value::Null);
        assert_eq!(client.server.wait().unwrap().code(), Some(status));
    }
}

#[test]
fn a_burst_is_merged_and_a_waiting_request_can_be_cancelled() {
    let large: String = (0..3000).map(|number| format!("Define a{number} x -> x + {number}\n")).collect();
    let mut editor = Editor::with(Scratch::new(&[]), json!({}));
    let document = |version| json!({ "uri": editor.uri("a.glide"), "languageId": "", "version": version, "text": large });
    let change = |version| {
        let changes = json!([{ "range": super::range([(0, 0); 2]), "text": " " }]);
        json!({ "method": "textDocument/didChange", "params": { "textDocument": document(version), "contentChanges": changes } })
    };
    // The first request keeps the server busy while the rest arrives.
    let mut burst =
        vec![json!({ "method": "textDocument/didOpen", "params": { "textDocument": document(0) } })];
    burst.extend(
        ["busy", "unwanted"]
            .map(|id| json!({ "id": id, "method": "workspace/symbol", "params": { "query": "" } })),
    );
    burst.push(json!({ "method": "$/cancelRequest", "params": { "id": "unwanted" } }));
    burst.extend((1..=50).map(change).map(|mut change| {
        change["params"]["textDocument"]["text"].take();
        change
    }));
    editor.write(&burst.iter().flat_map(|message| frame(message.to_string())).collect::<Vec<u8>>());
    let (mut published, mut cancelled) = (0, Value::Null);
    editor.until(|message| {
        published += usize::from(message["method"] == "textDocument/publishDiagnostics");
        if message["id"] == "unwanted" {
            cancelled = message["error"]["code"].clone();
        }
        message["params"]["version"] == 50
    });
    assert_eq!(cancelled, -32800);
    assert!(published < 25, "{published}");
}

#[test]
fn a_file_that_is_not_open_gets_its_errors_and_closing_drops_unsaved_text() {
    let mut editor = project(json!({}));
    editor.show("src/Lib/Name.elm", &NAME.replace("\"a\"", "'a'"));
    assert_eq!(editor.errors().iter().map(|error| &error[..14]).collect::<Vec<_>>(), ["src/User.elm:3"]);
    let document = json!({ "textDocument": { "uri": editor.uri("src/Lib/Name.elm") } });
    editor.notify("textDocument/didClose", document);
    assert_eq!(editor.errors(), [""; 0]);
}

#[test]
fn definitions_and_docs_are_found_in_packages() {
    let mut editor = project(json!({}));
    editor.show("src/User.elm", USER);
    let found = editor.ask("textDocument/definition", "src/User.elm", "identity");
    assert_eq!(editor.place(&found), "elm-stuff/home/0.19.1/packages/elm/core/1.0.5/src/Basics.elm:6:0");
    assert!(
        editor.ask("textDocument/hover", "src/User.elm", "identity").to_string().contains("Does nothing.")
    );
}

#[test]
fn the_server_watches_the_disk_if_the_editor_cannot() {
    let mut editor = project(json!({}));
    let (root, missing) = (editor.root.clone(), "src/User.elm:1:7 missing-module");
    fs::rename(root.join("src/Lib"), root.join("Away")).unwrap();
    editor.await_errors(&[missing]);
    editor.scratch.write("src/Lib/Name.elm", NAME);
    editor.await_errors(&[]);
    fs::remove_file(root.join("src/Lib/Name.elm")).unwrap();
    editor.await_errors(&[missing]);
    editor.scratch.write("elm.json", "{");
    editor.await_errors(&["elm.json:0:0 cannot-check"]);
    editor.scratch.write("more/Lib/Name.elm", NAME);
    editor.scratch.write("elm.json", manifest(&["src", "more"]));
    editor.await_errors(&[]);
}

#[test]
fn an_editor_that_can_watch_is_believed() {
    let mut editor =
        project(json!({ "workspace": { "didChangeWatchedFiles": { "dynamicRegistration": true } } }));
    fs::remove_dir_all(editor.root.join("src/Lib")).unwrap();
    let changes = json!([{ "uri": editor.uri("src/Lib"), "type": 3 }]);
    editor.notify("workspace/didChangeWatchedFiles", json!({ "changes": changes }));
    assert_eq!(editor.errors(), ["src/User.elm:1:7 missing-module"]);
}

#[test]
fn projects_that_share_a_folder_each_follow_an_edit_there() {
    let (manifest, test) = (manifest(&["src", "../shared"]), USER.replace("User", "Test"));
    let mut files =
        vec![("one/elm.json", &*manifest), ("one/src/User.elm", USER), ("one/tests/Test.elm", &test)];
    files.extend([("two/elm.json", &*manifest), ("two/src/User.elm", USER), ("shared/Lib/Name.elm", NAME)]);
    let mut editor = Editor::with(with_packages(&files), json!({}));
    editor.show("shared/Lib/Name.elm", NAME);
    editor.show("one/tests/Test.elm", &test);
    editor.edit("shared/Lib/Name.elm", "\"a\"", "'a'");
    let faulty = |editor: &mut Editor| -> Vec<String> {
        editor.errors().iter().map(|error| error.split(':').next().unwrap().to_owned()).collect()
    };
    assert_eq!(faulty(&mut editor), ["one/src/User.elm", "one/tests/Test.elm", "two/src/User.elm"]);
    assert_eq!(
        each(&editor.request("workspace/symbol", json!({ "query": "Name.name" })), "containerName"),
        ["Lib.Name"]
    );
    let [removed, added] = ["", "one"].map(|folder| json!([{ "uri": editor.uri(folder), "name": "" }]));
    editor.notify(
        "workspace/didChangeWorkspaceFolders",
        json!({ "event": { "removed": removed, "added": added } }),
    );
    assert_eq!(faulty(&mut editor), ["one/src/User.elm", "one/tests/Test.elm"]);
}

#[test]
fn b_holds_errors_back_until_a_save_if_asked_to() {
    let mut editor =
        Editor::with(Scratch::new(&[]), json!({ "initializationOptions": { "strategy": "held-back" } }));
    editor.show("a.b", "HOW'TO M:\n    PUT 1 IN a\n    PUT a+1 IN a\n");
    editor.edit("a.b", "PUT 1", "PUT 'x'");
    assert_eq!(editor.errors(), [""; 0]);
    let document = json!({ "textDocument": { "uri": editor.uri("a.b") } });
    editor.notify("textDocument/didSave", document);
    assert_eq!(editor.errors().len(), 1);

    let mut client = Client::spawn(command(&editor.root), &editor.root);
    let refused = client.call("initialize", json!({ "initializationOptions": { "strategy": "lazy" } }));
    assert!(text(&refused["error"]["message"]).contains("held-back"), "{refused}");
}

#[test]
fn hints_are_refreshed_when_a_type_changes_in_another_file() {
    let mut editor = project(json!({ "workspace": { "inlayHint": { "refreshSupport": true } } }));
    editor.show("src/User.elm", USER);
    editor.show("src/Lib/Name.elm", NAME);
    let document = json!({ "uri": editor.uri("src/Lib/Name.elm"), "version": 99 });
    let changes = json!([{ "text": NAME.replace("\"a\"", "()") }]);
    editor.notify("textDocument/didChange", json!({ "textDocument": document, "contentChanges": changes }));
    let first = editor.until(|message| message["id"].is_number() || message["params"]["version"] == 99);
    assert_eq!(first["method"], "workspace/inlayHint/refresh");
}
