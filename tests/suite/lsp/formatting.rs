//! Formatting through the project's own elm-format, for which a shell script stands in.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use serde_json::{Value, json};

use super::{Editor, SHAPES};
use crate::support::items;

fn install(editor: &Editor, script: &str) {
    let file = "node_modules/.bin/elm-format";
    editor.scratch.write(file, format!("#!/bin/sh\n{script}\n"));
    fs::set_permissions(editor.scratch.path().join(file), fs::Permissions::from_mode(0o755)).unwrap();
}

/// The edits, and the messages that were shown before they came.
fn format(editor: &mut Editor) -> (Value, Vec<String>) {
    let params = json!({ "textDocument": { "uri": editor.uri("src/Shapes.elm") }, "options": {} });
    let request =
        json!({ "jsonrpc": "2.0", "id": "it", "method": "textDocument/formatting", "params": params });
    editor.write(&super::client::frame(request.to_string()));
    let mut shown = Vec::new();
    let mut response = editor.until(|message| {
        shown.extend(message["params"]["message"].as_str().map(str::to_owned));
        message["id"] == "it"
    });
    (response["result"].take(), shown)
}

#[test]
fn only_the_lines_that_change_are_edited_and_they_come_from_the_buffer() {
    let mut editor = Editor::on(&[("src/Shapes.elm", SHAPES)]);
    install(&editor, "sed 's/  *= Circle/    = Circle/'");
    assert_eq!(format(&mut editor), (json!([]), Vec::new()));
    editor.edit("src/Shapes.elm", "    = Circle", " = Circle");
    let (edits, _) = format(&mut editor);
    let [edit] = items(&edits) else { panic!("{edits}") };
    assert_eq!(*edit, json!({ "range": super::range([(6, 0), (7, 0)]), "newText": "    = Circle Float\n" }));
}

#[test]
fn a_formatter_that_fails_changes_nothing_and_is_told_of_once() {
    let mut editor = Editor::on(&[("src/Shapes.elm", SHAPES)]);
    install(&editor, "echo half; echo 'cannot parse' >&2; exit 1");
    let (edits, shown) = format(&mut editor);
    assert!(edits.is_null() && shown.len() == 1 && shown[0].contains("cannot parse"), "{shown:?}");
    install(&editor, "true");
    assert_eq!(format(&mut editor), (Value::Null, Vec::new()));
}
