//! Dead code is faded after the errors have been sent, and each finding has its removal as an action.

use serde_json::{Value, json};

use super::{Editor, each};
use crate::support::{Scratch, items};

const MAIN: &str = "module Main exposing (total)

import Dict


total =
    { a = 1, b = 2 }.a
";

fn editor(options: Value) -> Editor {
    let capabilities = json!({ "textDocument": { "codeAction": { "codeActionLiteralSupport": {} }, "publishDiagnostics": { "tagSupport": { "valueSet": [1, 2] } } } });
    let params = json!({ "capabilities": capabilities, "initializationOptions": options });
    let mut editor = Editor::with(Scratch::new(&[("Main.elm", MAIN)]), params);
    editor.show("Main.elm", MAIN);
    editor
}

#[test]
fn dead_code_fades_in_a_pause_and_follows_the_typing() {
    let mut editor = editor(Value::Null);
    assert_eq!(editor.published(), [""; 0], "the answer to an edit does not wait for the search");
    editor.await_errors(&["Main.elm:2:7 unused-import", "Main.elm:6:13 unused-field"]);
    let faded = &editor.diagnostics[&editor.uri("Main.elm")][0];
    assert_eq!((&faded["tags"], &faded["severity"]), (&json!([1]), &json!(4)));

    editor.edit("Main.elm", "total =", "-- The sum.\ntotal =");
    assert_eq!(editor.published(), ["Main.elm:2:7 unused-import", "Main.elm:7:13 unused-field"]);
    editor.edit("Main.elm", "}.a", "}.b");
    editor.await_errors(&["Main.elm:2:7 unused-import", "Main.elm:7:6 unused-field"]);

    editor.edit("Main.elm", "-- The sum.", "-- The whole sum.");
    let actions = editor.ask("textDocument/codeAction", "Main.elm", "a = 1");
    let removal = items(&actions).iter().find(|action| action["title"] == "Remove the field `a`").unwrap();
    let edits = items(&removal["edit"]["changes"][editor.uri("Main.elm")]);
    assert_eq!(edits, [json!({ "range": super::range(editor.find("Main.elm", "a = 1, ")), "newText": "" })]);
}

#[test]
fn it_can_be_turned_off() {
    let mut editor = editor(json!({ "unused": false }));
    let actions = editor.ask("textDocument/codeAction", "Main.elm", "Dict");
    assert!(!each(&actions, "title").iter().any(|title| title.starts_with("Remove")));
    std::thread::sleep(std::time::Duration::from_millis(500));
    assert_eq!(editor.errors(), [""; 0]);
}
