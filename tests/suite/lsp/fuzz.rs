//! Seeded nonsense for the server's loop. It must answer every request, never panic, and still work afterwards.

use fastrand::Rng;
use serde_json::{Value, json};

use super::client::{frame, range};
use super::typing::edits;
use super::{Editor, MAIN, SHAPES};
use crate::support::{files_below, read, root};

const REQUESTS: [&str; 22] = [
    "textDocument/typeDefinition",
    "textDocument/documentHighlight",
    "textDocument/signatureHelp",
    "textDocument/prepareCallHierarchy",
    "textDocument/foldingRange",
    "textDocument/selectionRange",
    "textDocument/semanticTokens/full",
    "textDocument/prepareRename",
    "textDocument/rename",
    "textDocument/hover",
    "textDocument/inlayHint",
    "textDocument/definition",
    "textDocument/references",
    "textDocument/documentSymbol",
    "textDocument/completion",
    "textDocument/codeAction",
    "workspace/symbol",
    "workspace/executeCommand",
    "retyck/why",
    "retyck/whyType",
    "initialize",
    "no/such",
];

const NOTIFICATIONS: [&str; 9] = [
    "textDocument/didOpen",
    "textDocument/didChange",
    "textDocument/didChange",
    "textDocument/didChange",
    "textDocument/didChange",
    "textDocument/didSave",
    "textDocument/didClose",
    "workspace/didChangeWatchedFiles",
    "$/cancelRequest",
];

const FRAGMENTS: [&str; 14] =
    ["", ".", "(", "{ x | ", "é", "😀", "\r", "\r\n", "\n", "\"", "{-", " nope ", "import ", "\u{FEFF}"];

/// Replaces one part of `value` by something of another form.
fn spoil(value: &mut Value, random: &mut Rng) {
    let parts: Vec<&mut Value> = match value {
        Value::Object(fields) => fields.values_mut().collect(),
        Value::Array(items) => items.iter_mut().collect(),
        _ => Vec::new(),
    };
    match random.choice(parts).filter(|_| random.u8(..5) > 0) {
        Some(part) => spoil(part, random),
        None => {
            let odd = [
                json!(null),
                json!(-1),
                json!(u32::MAX),
                json!(1e300),
                json!(""),
                json!("untitled:%zz"),
                json!([]),
                json!({}),
            ];
            *value = random.choice(odd).unwrap();
        }
    }
}

fn garbage(random: &mut Rng) -> Vec<u8> {
    let noise: Vec<u8> = (0..random.usize(..40)).map(|_| random.u8(..)).collect();
    match random.u8(..7) {
        0 => noise,
        1 => frame(noise),
        2 => frame("[".repeat(500)),
        3 => frame(r#"{"id": 1.5, "method": 7}"#),
        4 => b"Content-Length: 99999999999999999999\r\n\r\n".to_vec(),
        5 => b"Content-Length: 3\r\n\r\n{\"method\": \"cut short\"}".to_vec(),
        _ => b"Content-Type: text\r\n\r\n".to_vec(),
    }
}

#[test]
fn no_message_costs_more_than_itself() {
    let is_source = |extension: &str| ["elm", "glide", "b", "cpl", "levy"].contains(&extension);
    let mut corpus = files_below(&root().join("corpus"));
    corpus.retain(|file| file.extension().is_some_and(|found| is_source(&found.to_string_lossy())));
    corpus.retain(|file| file.metadata().unwrap().len() < 4000);
    let (mut editor, mut random) =
        (Editor::on(&[("Main.elm", MAIN), ("Shapes.elm", SHAPES)]), Rng::with_seed(11));
    let (mut uri, mut seed) = (String::new(), String::new());
    for round in 0..edits(1500) {
        if round % 50 == 0 {
            let file = &corpus[random.usize(..corpus.len())];
            (uri, seed) = (editor.uri(format!("Main.{}", file.extension().unwrap().display())), read(file));
            let document = json!({ "uri": uri, "languageId": "", "version": 0, "text": seed });
            editor.notify("textDocument/didOpen", json!({ "textDocument": document }));
        }
        let (line, column) = (random.usize(..=seed.lines().count()), random.usize(..30));
        let range = range([(line, column), (line + random.usize(..8) / 7, column + random.usize(..3))]);
        let at = json!({ "textDocument": { "uri": uri }, "position": range["start"] });
        let mut params = json!({
            "textDocument": { "uri": uri, "languageId": "", "version": 0, "text": seed },
            "position": range["start"], "range": range, "query": "a", "id": round,
            "context": { "includeDeclaration": true, "diagnostics": [], "triggerKind": 1 },
            "contentChanges": [{ "range": range, "text": random.choice(FRAGMENTS) }],
            "changes": [{ "uri": uri, "type": random.u8(..5) }], "command": "retyck.why", "newName": "other", "positions": [at["position"]], "arguments": [at],
        });
        if random.u8(..5) == 0 {
            spoil(&mut params, &mut random);
        }
        match random.u8(..10) {
            0 => editor.write(&garbage(&mut random)),
            1..4 => editor.notify(random.choice(NOTIFICATIONS).unwrap(), params),
            _ => {
                let (id, method) = (format!("fuzz {round}"), random.choice(REQUESTS).unwrap());
                editor.write(&frame(json!({ "id": id, "method": method, "params": params }).to_string()));
                editor.until(|message| {
                    assert!(!message.to_string().contains("a bug in retyck"), "{method} {params}: {message}");
                    message["id"] == id
                });
            }
        }
    }
    editor.show("last.glide", "Define a -> nope");
    assert!(editor.errors().contains(&"last.glide:0:12 undefined".to_owned()));
}
