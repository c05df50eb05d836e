//! Diagnostics, hover, hints, navigation, symbols, completion and "why", in Elm and in the other languages.

use serde_json::json;

use super::{Editor, MAIN, SHAPES, each};
use crate::support::{items, text};

fn hover(editor: &mut Editor, file: &str, piece: &str) -> String {
    let shown = editor.ask("textDocument/hover", file, piece);
    let lines =
        text(&shown["contents"]["value"]).lines().filter(|line| !line.is_empty() && !line.starts_with("```"));
    lines.collect::<Vec<_>>().join(" / ")
}

fn definition(editor: &mut Editor, file: &str, piece: &str) -> String {
    let found = editor.ask("textDocument/definition", file, piece);
    editor.place(&found)
}

fn references(editor: &mut Editor, file: &str, piece: &str) -> Vec<String> {
    let found = editor.ask("textDocument/references", file, piece);
    items(&found).iter().map(|location| editor.place(location)).collect()
}

fn hints(editor: &mut Editor, file: &str) -> Vec<String> {
    let whole = editor.texts[file].clone();
    let hints = editor.ask("textDocument/inlayHint", file, &whole);
    each(&hints, "label").iter().map(|label| label.trim().to_owned()).collect()
}

/// The completions where `¦` is, once `old` has become `new` in `Main.elm`.
fn completions(old: &str, new: &str) -> Vec<String> {
    let mut editor = Editor::on_shapes();
    editor.edit("Main.elm", old, &new.replace('¦', ""));
    let (before, found) = (editor.errors(), editor.ask("textDocument/completion", "Main.elm", new));
    assert_eq!(editor.errors(), before);
    each(&found, "label").into_iter().map(str::to_owned).collect()
}

#[test]
fn an_unsaved_edit_reaches_another_file_which_points_back_at_it() {
    let mut editor = Editor::on_shapes();
    editor.show("Shapes.elm", SHAPES);
    editor.edit("Shapes.elm", "label : String", "label : Char");
    // The error outlasts a later edit, which moves its cause.
    editor.edit("Shapes.elm", "import Dict", "import Dict\n\n");
    let [error] = &editor.diagnostics[&editor.uri("Main.elm")][..] else {
        panic!("{:?}", editor.diagnostics)
    };
    let related = items(&error["relatedInformation"]);
    let cause = related.last().unwrap();
    assert!(related.len() > 1, "{related:?}");
    assert_eq!(text(&cause["message"]), "caused by this edit to `Shapes.Box`");
    assert_eq!(editor.place(&cause["location"]), "Shapes.elm:13:14");
    editor.edit("Shapes.elm", "label : Char", "label : String");
    assert_eq!(editor.errors(), [""; 0]);
}

#[test]
fn a_half_typed_declaration_costs_one_error_and_its_users_none() {
    let mut editor = Editor::on_shapes();
    editor.show("Shapes.elm", SHAPES);
    editor.edit("Shapes.elm", "side * side", "side * (");
    assert_eq!(editor.errors().len(), 1);
    assert!(hover(&mut editor, "Main.elm", "area shapes").starts_with("area : Shape -> Float"));
}

#[test]
fn hover_gives_the_general_type_the_type_here_and_the_doc_comment() {
    let mut editor = Editor::on_shapes();
    let mut shown = |piece| hover(&mut editor, "Main.elm", piece);
    assert_eq!(
        shown("List.map"),
        "List.map : (a -> b) -> List a -> List b / At this use: / (Shape -> Float) -> List Shape -> List Float"
    );
    assert_eq!(shown("area shapes"), "area : Shape -> Float / How much paint it needs.");
    assert_eq!(shown("shapes ="), "shapes : List Shape");
    assert_eq!(shown("label"), "label : String");
    assert_eq!(shown("total"), "total : List Shape -> Float");
    assert!(shown("Box ->").starts_with("type alias Box ="));
    assert!(shown("+ area").starts_with("(+) : number -> number -> number / At this use:"));
    assert_eq!(shown("let"), "");
}

#[test]
fn unannotated_definitions_get_hints() {
    assert_eq!(
        hints(&mut Editor::on_shapes(), "Main.elm"),
        ["total : List Shape -> Float", "areas : List Float"]
    );
}

#[test]
fn names_lead_to_their_definitions_and_back() {
    let mut editor = Editor::on_shapes();
    let pieces = ["area shapes", "Circle 2", "Box ->", "Shapes exposing", "areas +", "box.", "area)"];
    assert_eq!(
        pieces.map(|piece| definition(&mut editor, "Main.elm", piece)),
        [
            "Shapes.elm:16:0",
            "Shapes.elm:6:6",
            "Shapes.elm:10:11",
            "Shapes.elm:0:7",
            "Main.elm:7:8",
            "Main.elm:14:8",
            "Shapes.elm:16:0"
        ]
    );
    assert_eq!(
        references(&mut editor, "Main.elm", "area shapes"),
        [
            "Main.elm:2:40",
            "Main.elm:8:21",
            "Main.elm:10:21",
            "Shapes.elm:0:40",
            "Shapes.elm:15:0",
            "Shapes.elm:16:0"
        ]
    );
    assert_eq!(
        references(&mut editor, "Main.elm", "Circle"),
        ["Main.elm:10:27", "Shapes.elm:6:6", "Shapes.elm:18:8"]
    );
    assert_eq!(references(&mut editor, "Main.elm", "shapes ="), ["Main.elm:5:6", "Main.elm:8:26"]);
    // A parameter may hide an imported name.
    editor.edit("Main.elm", "caption box =\n    box.label", "caption area =\n    area.label");
    assert_eq!(references(&mut editor, "Main.elm", "area shapes").len(), 6);
}

#[test]
fn symbols_are_listed_by_file_and_found_by_name() {
    let mut editor = Editor::on_shapes();
    editor.show("Shapes.elm", SHAPES);
    let outline = editor.ask("textDocument/documentSymbol", "Shapes.elm", "");
    assert_eq!(each(&outline, "name"), ["Shape", "Box", "area", "unit"]);
    assert_eq!(each(&outline[0]["children"], "name"), ["Circle", "Square"]);
    assert_eq!(
        each(&editor.request("workspace/symbol", json!({ "query": "are" })), "name"),
        ["area", "Square"]
    );
}

#[test]
fn completion_offers_names_in_scope_and_no_others() {
    let has = |found: &[String], names: [&str; 4]| names.map(|name| found.iter().any(|one| one == name));
    let found = completions("areas + ", "areas + a¦ + ");
    assert_eq!(has(&found, ["areas", "shapes", "Circle", "identity"]), [true; 4]);
    assert_eq!(has(&found, ["box", "unit", "Dict", "+"]), [false; 4]);
    assert_eq!(
        has(&completions("box.label", "(b¦"), ["box", "total", "Shapes", "shapes"]),
        [true, true, true, false]
    );
    assert_eq!(
        completions("box.label", "Shapes.¦"),
        ["area", "unit", "Box", "Circle", "Square", "Box", "Shape"]
    );
    assert_eq!(completions("import Shapes", "import Platform.¦\nimport Shapes"), ["Cmd", "Sub"]);
}

#[test]
fn completion_offers_record_fields_even_in_a_broken_declaration() {
    for body in ["box.¦", "box.la¦", "String.trim (box.¦", "{ box | ¦", "{ box | label = f [ 1, 2 ], s¦"]
    {
        assert_eq!(completions("box.label", body), ["label", "size"], "{body}");
    }
    assert_eq!(completions("box.label", "box.size.¦"), ["height", "width"]);
    assert_eq!(completions("box.label", "let size = box.size in size.¦"), ["height", "width"]);
    assert_eq!(completions("box.label", "(\\any -> any.left + any.¦)"), ["left"]);
    assert_eq!(completions("box.label", "(identity box).¦"), ["label", "size"]);
    assert_eq!(completions("box.label", "caption { label = \"\", ¦ }"), ["size"]);
    assert_eq!(completions("box.label", "caption { box | size = { width = 1, h¦ } }"), ["height"]);
    assert_eq!(completions("box.label", "case box.size of\n        { width, ¦ } -> \"\""), ["height"]);
    assert_eq!(completions("(Box, Shape(..), area)", "(Box, ¦)"), ["area", "unit", "Box", "Shape"]);
    for quiet in ["\"box.¦\"", "'¦'", "{- box.¦ -} box.label", "box.label -- box¦", "\"\"\"\n bo¦\"\"\""]
    {
        assert_eq!(completions("box.label", quiet), [""; 0], "{quiet}");
    }
    let types = completions("Box -> String", "Box -> S¦");
    assert!(types.contains(&"Shape".to_owned()) && !types.contains(&"Square".to_owned()), "{types:?}");
}

#[test]
fn what_fits_the_place_comes_first_and_a_huge_list_is_cut() {
    let before = |names: &[String], first: &str, second: &str| {
        let place = |name: &str| names.iter().position(|other| other == name).expect(name);
        place(first) < place(second)
    };
    let shapes = completions("(Circle 2)", "(s¦)");
    assert!(before(&shapes, "Square", "identity") && before(&shapes, "identity", "shapes"), "{shapes:?}");
    let lists = completions("List.map area shapes", "List.map area a¦");
    assert!(before(&lists, "shapes", "area"), "{lists:?}");
    assert!(before(&completions("box.label", "String.¦"), "toUpper", "length"));

    let names = crate::support::stepped("module Huge exposing (..)\n", "name# = 1\n", 3_000);
    let mut editor = Editor::on(&[("Main.elm", "import Huge\n\nx = Huge.name299\n"), ("Huge.elm", &names)]);
    let list = editor.ask("textDocument/completion", "Main.elm", "name299¦");
    assert_eq!((&list["isIncomplete"], items(&list["items"]).len()), (&json!(true), 11));
}

#[test]
fn why_a_selection_has_its_type_is_a_request_a_command_and_an_action() {
    let mut editor = Editor::on_shapes();
    let answer = editor.ask("retyck/whyType", "Main.elm", "area shapes¦");
    let atoms: Vec<&str> = items(&answer["steps"]).iter().map(|step| text(&step["atom"])).collect();
    assert_eq!((text(&answer["type"]), &atoms[..]), ("List Shape", &["area", "List.map"][..]));
    assert!(editor.ask("retyck/whyType", "Main.elm", "¦module").is_null());

    let actions = editor.ask("textDocument/codeAction", "Main.elm", "List.map area shapes");
    let command = items(&actions).last().unwrap().clone();
    assert_eq!(text(&command["title"]), "Why does this have its type?");
    let story = editor.request("workspace/executeCommand", command);
    assert!(text(&story).starts_with("`List.map area shapes` is List Float."), "{story}");
}

#[test]
fn why_tells_of_all_since_the_last_save_or_the_last_version_without_errors() {
    let mut editor = Editor::on_shapes();
    editor.show("Shapes.elm", SHAPES);
    let step = |editor: &mut Editor, edits: &[(&str, &str)], saves: bool| {
        edits.iter().for_each(|(old, new)| editor.edit("Shapes.elm", old, new));
        if saves {
            let uri = editor.uri("Shapes.elm");
            editor.notify("textDocument/didSave", json!({ "textDocument": { "uri": uri } }));
        }
        text(&editor.ask("retyck/why", "Main.elm", "area shapes")).to_owned()
    };
    let typed = step(
        &mut editor,
        &[("Shape -> Float", "Shape -> "), ("Shape -> \n", "Shape -> In\n"), ("-> In", "-> Int")],
        false,
    );
    assert!(typed.contains("- area : Shape -> Float") && typed.contains("+ area : Shape -> Int"), "{typed}");
    assert_eq!(step(&mut editor, &[], true), typed);
    assert_eq!(step(&mut editor, &[("'a'", "'b'")], false), typed);

    assert!(step(&mut editor, &[("-> Int", "-> Float")], true).contains("was not checked again"));
    let undone = step(&mut editor, &[("'b'", "'c'"), ("'c'", "'b'")], false);
    assert!(undone.starts_with("No declaration has been edited"), "{undone}");

    let broken = step(
        &mut editor,
        &[("3 * radius", "4 * radius"), ("-> Float", "-> "), ("Shape -> \n", "Shape -> Int\n")],
        false,
    );
    assert!(broken.contains("+ area : Shape -> Int") && !broken.contains("4 * radius"), "{broken}");
}

#[test]
fn why_tells_of_the_last_edit_whatever_was_opened_since() {
    let mut editor = Editor::on(&[("Main.elm", MAIN), ("Shapes.elm", SHAPES)]);
    editor.show("Shapes.elm", SHAPES);
    editor.edit("Shapes.elm", "Shape -> Float", "Shape -> Int");
    editor.show("Main.elm", MAIN);
    let story = editor.ask("retyck/why", "Main.elm", "area shapes");
    assert!(text(&story).contains("Shapes.area") && text(&story).contains("Shape -> Int"), "{story}");
    assert!(text(&editor.ask("retyck/why", "Main.elm", "box.label")).contains("not"));
    let actions = editor.ask("textDocument/codeAction", "Main.elm", "area shapes");
    let command = items(&actions).last().unwrap().clone();
    assert_eq!(text(&command["title"]), "Why was this rechecked?");
    assert_eq!(editor.request("workspace/executeCommand", command), story);
}

#[test]
fn glide_is_served_down_to_its_locals() {
    let program = "-- Gives it back.\nDefine same x -> x\nDefine one -> same 1\n";
    let mut editor = Editor::on(&[("a.glide", program)]);
    assert_eq!(
        hover(&mut editor, "a.glide", "same 1"),
        "same : @a -> @a / At this use: / num -> num / Gives it back."
    );
    assert_eq!(definition(&mut editor, "a.glide", "-> ¦x"), "a.glide:1:12");
    assert_eq!(references(&mut editor, "a.glide", "same 1"), ["a.glide:1:7", "a.glide:2:14"]);
    assert_eq!(hints(&mut editor, "a.glide"), ["same : @a -> @a", "one : num"]);
    assert_eq!(each(&editor.ask("textDocument/completion", "a.glide", "-> x¦"), "label")[0], "x");
    assert_eq!(
        each(&editor.ask("textDocument/codeAction", "a.glide", "one"), "title"),
        ["Declare the type of `one`", "Why does this have its type?"]
    );
}

#[test]
fn every_other_language_is_served_at_the_top_level() {
    let programs = [
        ("a.b", "HOW'TO SHOW n:\n    WRITE n+1\n\nHOW'TO MAIN:\n    SHOW 1\n", "SHOW 1", "SHOW", "0:7"),
        ("a.cpl", "let half[real x] = x / 2\nlet y = half[1]\n", "half[1]", "half", "0:4"),
        (
            "a.levy",
            "module A uses B { show(1) }\nmodule B { proc show(n : bool); proc show(n : int) }\n",
            "show(1)",
            "show",
            "1:37",
        ),
    ];
    for (file, program, piece, name, place) in programs {
        let mut editor = Editor::on(&[(file, program)]);
        assert_eq!(editor.errors(), [""; 0]);
        assert_eq!(definition(&mut editor, file, piece), format!("{file}:{place}"));
        assert!(hover(&mut editor, file, piece).starts_with(name), "{file}");
        assert_eq!(references(&mut editor, file, piece).len(), 2, "{file}");
        assert!(each(&editor.ask("textDocument/documentSymbol", file, ""), "name").contains(&name), "{file}");
    }
    assert_eq!(hints(&mut Editor::on(&[("a.cpl", "x := i + 1\n")]), "a.cpl"), ["integer-to-real[", "]"]);
}
