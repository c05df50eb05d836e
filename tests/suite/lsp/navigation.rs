//! From a name to its type, its other places and its calls, and the shape of a file.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::{Editor, MAIN, SHAPES, each};
use crate::support::{items, read, text};

#[test]
fn each_request_of_the_corpus_gets_its_answer() {
    for case in items(&serde_json::from_str(&read("corpus/elm/editor.json")).unwrap()) {
        let files: Vec<_> = case["files"]
            .as_object()
            .unwrap()
            .iter()
            .map(|(name, source)| (&name[..], text(source)))
            .collect();
        let mut editor = Editor::on(&files);
        let wanted = &case["lsp"];
        let [line, character] = ["line", "column"].map(|field| wanted[field].as_u64().unwrap() - 1);
        let params = json!({
            "textDocument": { "uri": editor.uri("Main.elm") }, "position": { "line": line, "character": character },
            "context": { "includeDeclaration": true, "triggerKind": 1 },
        });
        let answer = editor.request(text(&wanted["method"]), params);
        if let Some(labels) = wanted["labels"].as_array() {
            let offered = each(&answer, "label");
            let is_offered = |label| offered.contains(&text(label));
            assert!(
                labels.iter().all(is_offered) && labels.is_empty() == offered.is_empty(),
                "{}: {offered:?}",
                case["name"]
            );
        } else {
            let places = if answer.is_array() { items(&answer) } else { std::slice::from_ref(&answer) };
            let lines: BTreeSet<u64> =
                places.iter().map(|place| place["range"]["start"]["line"].as_u64().unwrap() + 1).collect();
            assert_eq!(json!(lines), wanted["lines"], "{}", case["name"]);
        }
    }
}

const PETS: &str = "module Main exposing (..)

type alias Pet = { name : String }

type alias Town = { name : String, size : Int }

pet : Pet -> String
pet one = one.name

town : Town -> String
town { name } = name ++ .name { name = name, age = 1 }
";

#[test]
fn two_fields_of_one_label_stay_apart() {
    let mut editor = Editor::on(&[("Main.elm", PETS)]);
    let mut places = |method: &str, piece: &str| {
        let answer = editor.ask(&format!("textDocument/{method}"), "Main.elm", piece);
        let all = if answer.is_array() { items(&answer) } else { std::slice::from_ref(&answer) };
        all.iter().map(|place| editor.place(place)).collect::<Vec<_>>()
    };
    assert_eq!(places("definition", "one.¦name"), ["Main.elm:2:19"]);
    assert_eq!(places("references", "one.¦name"), ["Main.elm:2:19", "Main.elm:7:14"]);
    assert_eq!(places("references", "¦name : String, size"), ["Main.elm:4:20", "Main.elm:10:7"]);
    assert_eq!(places("typeDefinition", "¦one.name"), ["Main.elm:2:11"]);
}

#[test]
fn a_type_leads_to_all_that_it_is_made_of_and_a_name_to_its_places_in_the_file() {
    let mut editor = Editor::on_shapes();
    let types = editor.ask("textDocument/typeDefinition", "Main.elm", "total ¦shapes");
    assert_eq!(items(&types).iter().map(|place| editor.place(place)).collect::<Vec<_>>(), ["Shapes.elm:5:5"]);
    let highlights = editor.ask("textDocument/documentHighlight", "Main.elm", "¦area shapes");
    let line_and_kind =
        |one: &Value| (one["range"]["start"]["line"].as_u64().unwrap(), one["kind"].as_u64().unwrap());
    assert_eq!(items(&highlights).iter().map(line_and_kind).collect::<Vec<_>>(), [(2, 1), (8, 2), (10, 2)]);
}

#[test]
fn calls_are_followed_both_ways() {
    let mut editor = Editor::on_shapes();
    let mut others = |piece: &str, direction: &str, end: &str| {
        let item = editor.ask("textDocument/prepareCallHierarchy", "Main.elm", piece)[0].clone();
        let calls = editor.request(&format!("callHierarchy/{direction}Calls"), json!({ "item": item }));
        let describe =
            |call: &Value| format!("{} {}", text(&call[end]["name"]), items(&call["fromRanges"]).len());
        items(&calls).iter().map(describe).collect::<Vec<_>>()
    };
    assert_eq!(others("¦area shapes", "incoming", "from"), ["Main.total 2"]);
    let outgoing = others("¦total", "outgoing", "to");
    assert!(
        outgoing.contains(&"Shapes.area 2".to_owned()) && outgoing.contains(&"Shapes.Circle 1".to_owned()),
        "{outgoing:?}"
    );
}

#[test]
fn signature_help_marks_the_argument_that_is_due() {
    let mut editor = Editor::on_shapes();
    let mut due = |piece: &str| {
        let help = editor.ask("textDocument/signatureHelp", "Main.elm", piece);
        let signature = &help["signatures"][0];
        let ends = &signature["parameters"][help["activeParameter"].as_u64()? as usize]["label"];
        Some(text(&signature["label"])[ends[0].as_u64()? as usize..ends[1].as_u64()? as usize].to_owned())
    };
    assert_eq!(due("List.map ¦area").as_deref(), Some("(a -> b)"));
    assert_eq!(due("List.map area ¦").as_deref(), Some("List a"));
    assert_eq!(due("(Circle ¦2").as_deref(), Some("Float"));
    assert_eq!(due("box.¦label"), None);
}

#[test]
fn a_file_folds_a_selection_grows_and_each_name_has_its_sort() {
    let mut editor = Editor::on(&[("Shapes.elm", SHAPES), ("Main.elm", MAIN)]);
    let folds = editor.ask("textDocument/foldingRange", "Shapes.elm", "");
    let lines = |fold: &Value| format!("{}-{}", fold["startLine"], fold["endLine"]);
    assert_eq!(
        items(&folds).iter().map(lines).collect::<Vec<_>>(),
        ["0-2", "5-7", "10-11", "15-22", "16-22", "17-22", "25-26"]
    );

    let document = json!({ "uri": editor.uri("Shapes.elm") });
    let params = json!({ "textDocument": document, "positions": [{ "line": 19, "character": 18 }] });
    let selections = editor.request("textDocument/selectionRange", params);
    let grown = std::iter::successors(Some(&selections[0]), |selection| selection.get("parent"));
    let ends = |selection: &Value| {
        format!("{}:{}", selection["range"]["start"]["line"], selection["range"]["end"]["character"])
    };
    assert_eq!(grown.map(ends).collect::<Vec<_>>(), ["19:22", "19:22", "19:31", "17:23", "16:23", "15:23"]);

    let names = editor.names("Shapes.elm");
    let last: Vec<_> = names[names.len() - 4..].iter().map(|name| (&name.text[..], name.sort)).collect();
    assert_eq!(last, [("unit", 4), ("Dict", 0), ("singleton", 4), ("Square", 3)]);
}
