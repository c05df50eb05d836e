//! Editors that introduce themselves in older or plainer ways.

use serde_json::{Value, json};

use super::client::Client;
use super::{Editor, range};
use crate::support::{Scratch, command, text};

const FAULTY: &str = "Define price -> 1\nDefine total -> prize\nDefine both x -> (not x, head x)\n";

fn editor(capabilities: Value) -> Editor {
    let mut editor =
        Editor::with(Scratch::new(&[]), json!({ "capabilities": { "textDocument": capabilities } }));
    editor.show("a.glide", FAULTY);
    editor
}

#[test]
fn the_folder_is_found_in_whichever_field_has_one() {
    let scratch = Scratch::new(&[("elm.json", "{")]);
    for field in ["rootUri", "rootPath"] {
        let mut client = Client::spawn(command(scratch.path()), scratch.path());
        let root = if field == "rootUri" { json!(client.uri("")) } else { json!(scratch.path()) };
        client.request("initialize", json!({ "workspaceFolders": [], field: root }));
        client.request("workspace/symbol", json!({ "query": "" }));
        assert!(client.diagnostics.contains_key(&client.uri("elm.json")), "{field}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn the_server_ends_with_the_editor_though_its_input_stays_open() {
    use std::process::{Command, Stdio};
    let scratch = Scratch::new(&[]);
    let mut editor = Command::new("cat").stdin(Stdio::piped()).spawn().unwrap();
    let mut by_field = Client::spawn(command(scratch.path()), scratch.path());
    by_field.initialize(json!({ "processId": editor.id() }));
    // The client adds the word `lsp`, which here becomes the name of the script.
    let script = format!("exec retyck lsp --clientProcessId={}", editor.id());
    let mut by_flag = Client::spawn(crate::support::shell(scratch.path(), &script), scratch.path());
    by_flag.initialize(json!({}));
    // An id that was never to be seen is that of another machine or container.
    let mut contained = Client::spawn(command(scratch.path()), scratch.path());
    contained.initialize(json!({ "processId": i32::MAX }));
    editor.wait().unwrap();
    for mut client in [by_field, by_flag] {
        let mut tries = 0..2_400;
        while client.server.try_wait().unwrap().is_none() {
            tries.next().expect("the server has ended");
            std::thread::sleep(std::time::Duration::from_millis(50));
        }
    }
    contained.request("shutdown", Value::Null);
}

#[test]
fn a_hover_is_plain_text_if_that_is_preferred() {
    let mut editor = editor(json!({ "hover": { "contentFormat": ["plaintext", "markdown"] } }));
    let contents = &editor.ask("textDocument/hover", "a.glide", "price")["contents"];
    assert!(contents["kind"] == "plaintext" && text(&contents["value"]).starts_with("price "), "{contents}");
}

#[test]
fn related_places_go_into_the_message_if_they_would_not_be_shown() {
    for has_related in [true, false] {
        let editor = editor(json!({ "publishDiagnostics": { "relatedInformation": has_related } }));
        let conflict = &editor.diagnostics[&editor.uri("a.glide")][1];
        assert_eq!(conflict["relatedInformation"].is_array(), has_related);
        assert_eq!(text(&conflict["message"]).contains("\na.glide:3: "), !has_related, "{conflict}");
    }
}

#[test]
fn an_action_is_a_command_for_an_editor_without_literals_whatever_else_is_in_the_request() {
    let mut editor = editor(json!({ "codeAction": {} }));
    let place = range(editor.find("a.glide", "price"));
    let foreign = json!({ "range": place, "message": "", "codeDescription": { "href": "no uri %" } });
    let params = json!({ "textDocument": { "uri": editor.uri("a.glide") }, "range": place, "context": { "diagnostics": [foreign] } });
    let action = editor.request("textDocument/codeAction", params)[0].take();
    assert_eq!(
        (text(&action["title"]), text(&action["command"])),
        ("Declare the type of `price`", "retyck.apply")
    );
    editor.write(&super::client::frame(
        json!({ "id": "run", "method": "workspace/executeCommand", "params": action }).to_string(),
    ));
    let asked = editor.until(|message| message["method"] == "workspace/applyEdit");
    assert_eq!(
        asked["params"]["edit"]["changes"][editor.uri("a.glide")][0]["newText"],
        "Declare price :: num\n"
    );
}
