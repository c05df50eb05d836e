//! Each code action, applied. If `RETYCK_ELM` names an Elm compiler, and `RETYCK_ELM_JSON` the `elm.json` of an
//! application that it can build, then the compiler must accept each result too.

use std::process::Command;

use serde_json::Value;

use super::{Editor, SHAPES, each};
use crate::support::{Scratch, items, read, text};

fn editor_on(body: &str) -> Editor {
    let main = format!("module Main exposing (..)\n\nimport Shapes exposing (Shape(..))\n\n\n{body}\n");
    let mut editor = Editor::on(&[("Main.elm", &main), ("Shapes.elm", SHAPES)]);
    editor.show("Shapes.elm", SHAPES);
    editor
}

/// Applies the action called `title` at `piece` of `body`, which must leave no error. Returns both files.
fn applied(body: &str, piece: &str, title: &str) -> String {
    let mut editor = editor_on(body);
    let actions = editor.ask("textDocument/codeAction", "Main.elm", piece);
    let action = items(&actions).iter().find(|action| action["title"] == title);
    let changes = &action.unwrap_or_else(|| panic!("no {title} in {actions}"))["edit"]["changes"];
    for file in ["Main.elm", "Shapes.elm"] {
        let mut whole = editor.texts[file].clone();
        for edit in items(&changes[editor.uri(file)]).iter().rev() {
            let offset = |end: &Value| {
                let lines = whole.split_inclusive('\n').take(end["line"].as_u64().unwrap() as usize);
                lines.map(str::len).sum::<usize>() + end["character"].as_u64().unwrap() as usize
            };
            let old = offset(&edit["range"]["start"])..offset(&edit["range"]["end"]);
            whole.replace_range(old, text(&edit["newText"]));
        }
        editor.show(file, &whole);
    }
    let (main, shapes) = (editor.texts["Main.elm"].clone(), editor.texts["Shapes.elm"].clone());
    assert_eq!(editor.errors(), [""; 0], "{main}");
    if let (Ok(elm), Ok(manifest)) = (std::env::var("RETYCK_ELM"), std::env::var("RETYCK_ELM_JSON")) {
        let project = Scratch::new(&[
            ("elm.json", &read(manifest)),
            ("src/Main.elm", &main),
            ("src/Shapes.elm", &shapes),
        ]);
        let mut make = Command::new(elm);
        let made = make
            .args(["make", "src/Main.elm", "--output=/dev/null"])
            .current_dir(project.path())
            .output()
            .unwrap();
        assert!(made.status.success(), "{main}\n{}", String::from_utf8_lossy(&made.stderr));
    }
    main + &shapes
}

#[track_caller]
fn assert_writes(body: &str, piece: &str, title: &str, wanted: &[&str]) {
    let result = applied(body, piece, title);
    assert!(wanted.iter().all(|wanted| result.contains(wanted)), "{result}");
}

#[test]
fn the_annotation_is_added_below_the_doc_comment() {
    let wanted = "-}\ntwice : (a -> a) -> a -> a\ntwice f x";
    assert_writes("{-| Doc. -}\ntwice f x = f (f x)", "f (f", "Add the annotation of `twice`", &[wanted]);
}

#[test]
fn the_annotation_brings_the_imports_that_it_needs() {
    let wanted = ["(Shape(..))\nimport Dict\n", "table : Dict.Dict Char Shape\n"];
    assert_writes("table = Shapes.unit", "table", "Add the annotation of `table`", &wanted);
}

#[test]
fn the_annotation_does_not_capture_a_variable_of_an_inner_one() {
    let body =
        "pair x =\n    let\n        same : a -> a\n        same y = y\n    in\n    ( same x, same 'c' )";
    assert_writes(body, "pair", "Add the annotation of `pair`", &["pair : b -> ( b, Char )"]);
}

#[test]
fn no_annotation_names_a_hidden_type_but_a_hidden_alias_is_written_out() {
    let mut editor = editor_on("key = Shapes.secret\n\n\nspot = Shapes.origin");
    editor.edit("Shapes.elm", "unit)", "secret, origin)");
    editor.edit("Shapes.elm", "unit =", "type Secret = Secret\nsecret = Secret\ntype alias Spot = ( Int, Int )\norigin : Spot\norigin = ( 0, 0 )\nunit =");
    assert_eq!(editor.errors(), [""; 0]);
    assert_eq!(
        each(&editor.ask("textDocument/codeAction", "Main.elm", "key"), "title"),
        ["Why does this have its type?"]
    );
    assert!(
        editor.ask("textDocument/codeAction", "Main.elm", "spot").to_string().contains("spot : ( Int, Int )")
    );
}

#[test]
fn missing_branches_are_added() {
    let body = "round shape =\n    case shape of\n        Circle _ ->\n            True";
    assert_writes(body, "case", "Add the missing branches", &["        Square _ ->\n"]);
}

#[test]
fn missing_imports_are_added() {
    assert_writes("none = Set.empty", "Set", "Add `import Set`", &["import Set\n"]);
    assert_writes(
        "one = area (Square 1)",
        "area",
        "Add `import Shapes exposing (area)`",
        &["exposing (area)\n"],
    );
}

#[test]
fn a_misspelt_name_is_mended_unless_that_brings_another_error() {
    assert_writes("size = List.lenght []", "lenght", "Change to `List.length`", &["List.length []"]);
    let actions = editor_on("size = List.lenght 'a'").ask("textDocument/codeAction", "Main.elm", "lenght");
    assert!(!actions.to_string().contains("Change to"), "{actions}");
}

#[test]
fn a_missing_function_gets_the_type_that_its_uses_require() {
    let wanted = "describe : Shape -> Char -> String\ndescribe arg1 arg2 =\n    Debug.todo";
    assert_writes("text = String.trim (describe (Square 1) 'm')", "describe", "Create `describe`", &[wanted]);
    let body = "one = not (isOdd [ 'a' ] 'a')\n\n\ntwo = not (isOdd [ () ] ())";
    assert_writes(body, "isOdd", "Create `isOdd`", &["isOdd : List a -> a -> Bool"]);
}

#[test]
fn a_missing_function_of_another_module_is_created_and_exposed_there() {
    let wanted = ["exposing (grow, Box", "grow : Shape -> Shape\n"];
    assert_writes("big = Shapes.area (Shapes.grow (Square 1))", "grow", "Create `Shapes.grow`", &wanted);
}

#[test]
fn a_name_can_be_exposed_and_hidden_unless_another_module_needs_it() {
    let source = super::SHAPES.replace("unit =", "type Hidden = Hidden\n\n\nunit =");
    let mut editor = Editor::on(&[("Main.elm", super::MAIN), ("Shapes.elm", &source)]);
    editor.texts.insert("Shapes.elm".to_owned(), source.clone());
    let mut edit = |piece: &str, title: &str| {
        let actions = editor.ask("textDocument/codeAction", "Shapes.elm", piece);
        let action = items(&actions).iter().find(|action| action["title"] == title)?;
        let edit = &action["edit"]["changes"][editor.uri("Shapes.elm")][0];
        let [start, end] =
            ["start", "end"].map(|end| edit["range"][end]["character"].as_u64().unwrap() as usize);
        Some(format!("{}{}{}", &source[23..start], text(&edit["newText"]), &source[end..source.find('\n')?]))
    };
    assert_eq!(edit("type ¦Hidden", "Expose `Hidden`").unwrap(), "(Hidden(..), Box, Shape(..), area, unit)");
    assert_eq!(edit("¦unit =", "Stop exposing `unit`").unwrap(), "(Box, Shape(..), area)");
    assert_eq!(edit("¦area shape", "Stop exposing `area`"), None);
}
