//! A renaming leaves a program that checks and can be undone, or is refused with the reason.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{env, fs};

use serde_json::{Value, json};

use super::{Editor, Token};
use crate::support::{Scratch, files_below, items, text};

const MAIN: &str = "module Main exposing (..)

import Shop.Item as Item exposing (Item, Size(..), price)
import Shop.Ports


type alias Town =
    { name : String }


label : Item -> Town -> String
label { name } town =
    name ++ town.name ++ String.fromInt (price (Item.Item name Small))


first : List a -> b -> Maybe a
first items other =
    let
        found : Maybe a
        found =
            List.head items
    in
    found


send =
    Shop.Ports.save { count = 1 }
";

const ITEM: &str = "module Shop.Item exposing (Item, Size(..), price)

{-| The price is not the Item.

@docs Item,
    price, Size

-}


type Size
    = Small
    | Large


type alias Item =
    { name : String, size : Size }


price : Item -> Int
price item =
    if item.size == Small then 1 else 2
";

const PORTS: &str = "port module Shop.Ports exposing (save)\n\n\nport save : { count : Int } -> Cmd msg\n";

fn parameters() -> Value {
    let capabilities = json!({
        "general": { "positionEncodings": ["utf-32"] },
        "workspace": { "workspaceEdit": { "resourceOperations": ["rename"] } },
    });
    json!({ "capabilities": capabilities })
}

/// `Main.elm` is open, since nothing else makes a program of a folder without an `elm.json`.
fn shop() -> Editor {
    let mut editor = Editor::with(
        Scratch::new(&[("Main.elm", MAIN), ("Shop/Item.elm", ITEM), ("Shop/Ports.elm", PORTS)]),
        parameters(),
    );
    editor.show("Main.elm", MAIN);
    editor.texts.extend(
        [("Shop/Item.elm", ITEM), ("Shop/Ports.elm", PORTS)].map(|(file, text)| (file.into(), text.into())),
    );
    editor
}

impl Editor {
    /// The edit, or the reason for refusing it.
    fn rename(&mut self, file: &str, (line, character): (usize, usize), new: &str) -> Result<Value, String> {
        let position = json!({ "line": line, "character": character });
        let params =
            json!({ "textDocument": { "uri": self.uri(file) }, "position": position, "newName": new });
        let mut response = self.call("textDocument/rename", params);
        match response["error"]["code"].as_i64() {
            None => Ok(response["result"].take()),
            Some(-32803) => Err(text(&response["error"]["message"]).to_owned()),
            Some(_) => panic!("{response}"),
        }
    }

    fn rename_piece(&mut self, file: &str, piece: &str, new: &str) -> Result<Value, String> {
        self.rename(file, self.find(file, piece)[0], new)
    }

    fn file_of(&self, uri: &str) -> String {
        uri.replace(&self.uri(""), "")
    }

    /// The new text of each file that `edit` changes.
    fn edited(&self, edit: &Value) -> BTreeMap<String, String> {
        let plain = edit["changes"].as_object().into_iter().flatten().map(|(uri, edits)| (&uri[..], edits));
        let operations =
            items(&edit["documentChanges"]).iter().filter(|change| change.get("edits").is_some());
        let apply = |(uri, edits): (&str, &Value)| {
            let source = fs::read_to_string(self.scratch.path().join(self.file_of(uri))).unwrap();
            let mut lines: Vec<Vec<char>> =
                source.split_inclusive('\n').map(|line| line.chars().collect()).collect();
            for edit in items(edits).iter().rev() {
                let number = |end: &str, field: &str| edit["range"][end][field].as_u64().unwrap() as usize;
                let columns = number("start", "character")..number("end", "character");
                lines[number("start", "line")].splice(columns, text(&edit["newText"]).chars());
            }
            (self.file_of(uri), lines.into_iter().flatten().collect())
        };
        plain
            .chain(operations.map(|change| (text(&change["textDocument"]["uri"]), &change["edits"])))
            .map(apply)
            .collect()
    }

    /// Makes `edit` on disk. Returns the file that it moves, and where to.
    fn make(&mut self, edit: &Value) -> Option<[String; 2]> {
        for (file, source) in self.edited(edit) {
            self.scratch.write(&file, source);
        }
        let moving = items(&edit["documentChanges"]).iter().find(|change| change["kind"] == "rename");
        let moved = moving.map(|change| ["oldUri", "newUri"].map(|end| self.file_of(text(&change[end]))));
        if let Some([from, to]) = &moved {
            self.scratch.write(to, fs::read(self.scratch.path().join(from)).unwrap());
            fs::remove_file(self.scratch.path().join(from)).unwrap();
        }
        self.notify("workspace/didChangeWatchedFiles", json!({ "changes": [] }));
        moved
    }
}

#[test]
fn each_sort_of_name_is_renamed_in_just_its_own_places() {
    let mut editor = shop();
    for (file, piece, new, in_main, in_item) in [
        (
            "Main.elm",
            "(¦price (",
            "cost",
            &[(" price)", " cost)"), ("(price", "(cost")][..],
            &[(" price)", " cost)"), ("price,", "cost,"), ("\nprice", "\ncost")][..],
        ),
        ("Main.elm", "¦Small", "Tiny", &[("Small", "Tiny")], &[("Small", "Tiny")]),
        (
            "Main.elm",
            "Item.¦Item",
            "Ware",
            &[("(Item,", "(Ware,"), (": Item", ": Ware"), ("Item.Item", "Item.Ware")],
            &[("(Item,", "(Ware,"), ("s Item", "s Ware"), (": Item", ": Ware")],
        ),
        ("Main.elm", "(¦Item.Item", "I", &[("as Item", "as I"), ("Item.Item", "I.Item")], &[]),
        ("Main.elm", "town.¦name", "title", &[("{ name :", "{ title :"), ("town.name", "town.title")], &[]),
        (
            "Shop/Item.elm",
            "¦name :",
            "title",
            &[("{ name }", "{ title }"), ("name ++ town", "title ++ town"), ("name Small", "title Small")],
            &[("name :", "title :")],
        ),
        ("Main.elm", "List ¦a", "one", &[(" a -> b", " one -> b"), ("Maybe a", "Maybe one")], &[]),
        ("Main.elm", "¦found :", "head", &[("found", "head")], &[]),
    ] {
        let edit = editor.rename_piece(file, piece, new).unwrap();
        let changed = |source: &str, changes: &[(&str, &str)]| {
            changes.iter().fold(source.to_owned(), |source, (old, new)| source.replace(old, new))
        };
        let mut expected = BTreeMap::from([("Main.elm".to_owned(), changed(MAIN, in_main))]);
        if !in_item.is_empty() {
            expected.insert("Shop/Item.elm".to_owned(), changed(ITEM, in_item));
        }
        assert_eq!(editor.edited(&edit), expected, "{piece}");
    }
}

#[test]
fn a_module_takes_its_file_along_and_a_file_its_module() {
    let mut editor = shop();
    let expected = BTreeMap::from(
        [("Main.elm", MAIN), ("Shop/Ports.elm", PORTS)]
            .map(|(file, source)| (file.to_owned(), source.replace("Shop.Ports", "Gates"))),
    );
    let edit = editor.rename_piece("Main.elm", "¦Shop.Ports.save", "Gates").unwrap();
    assert_eq!(editor.edited(&edit), expected);
    assert_eq!(items(&edit["documentChanges"]).last().unwrap()["newUri"], editor.uri("Gates.elm"));

    let files = json!([{ "oldUri": editor.uri("Shop/Ports.elm"), "newUri": editor.uri("Gates.elm") }]);
    let edit = editor.request("workspace/willRenameFiles", json!({ "files": files }));
    assert_eq!(editor.edited(&edit), expected);
}

#[test]
fn a_name_that_would_clash_hide_or_be_captured_is_refused() {
    let mut editor = shop();
    for (piece, new, reason) in [
        ("¦label :", "first", "would bring an error"),
        ("¦items other", "other", "would bring an error"),
        ("¦items other", "label", "would bring an error"),
        ("¦items other", "case", "would bring an error"),
        ("¦items other", "price", ""),
        ("¦send", "price", "would bring an error"),
        ("-> ¦b ->", "a", "one would hide the other"),
        ("{ ¦name } town", "size", "would bring an error"),
        ("¦name ++ town", "title", "rename that, in the pattern"),
        ("¦label :", "Label", "must start with a small letter"),
        ("¦Small", "Very Small", "must start with a capital"),
        ("List.¦head", "top", "declared in a dependency"),
        ("¦++", "plus", "operator"),
        ("import ¦Shop.Ports", "Shop.Item", "exists already"),
        ("¦let", "x", "no name here"),
    ] {
        let refusal = editor.rename_piece("Main.elm", piece, new).err().unwrap_or_default();
        assert!(
            refusal.contains(reason) && refusal.is_empty() == reason.is_empty(),
            "{piece} to {new}: {refusal}"
        );
    }
    assert_eq!(editor.errors(), [""; 0]);

    editor.edit("Main.elm", "count = 1", "count = ()");
    assert!(
        editor
            .rename_piece("Main.elm", "town.¦name", "title")
            .unwrap_err()
            .contains("mend the program's errors")
    );
    assert!(editor.rename_piece("Main.elm", "¦label :", "title").is_ok());
    editor.edit("Main.elm", "count = ()", "count = (");
    assert!(editor.rename_piece("Main.elm", "¦label :", "title").unwrap_err().contains("syntax error"));
}

#[test]
fn a_field_that_crosses_a_port_comes_with_a_warning() {
    let mut editor = shop();
    let position = super::range(editor.find("Main.elm", "¦count"))["start"].clone();
    let params = json!({ "textDocument": { "uri": editor.uri("Main.elm") }, "position": position, "newName": "total" });
    editor.write(&super::client::frame(
        json!({ "jsonrpc": "2.0", "id": "it", "method": "textDocument/rename", "params": params })
            .to_string(),
    ));
    let first = editor.until(|message| message["method"] == "window/showMessage" || message["id"] == "it");
    assert!(text(&first["params"]["message"]).contains("the port `Shop.Ports.save`"), "{first}");
}

#[test]
fn glide_renames_too_and_minds_what_a_name_would_capture() {
    let program =
        "Declare twice :: num -> num\nDefine twice x -> let y -> 2 in x * y\nDefine four -> twice 2\n";
    let mut editor = Editor::with(Scratch::new(&[("a.glide", program)]), parameters());
    editor.show("a.glide", program);
    let edit = editor.rename_piece("a.glide", "¦twice 2", "double").unwrap();
    assert_eq!(editor.edited(&edit)["a.glide"], program.replace("twice", "double"));
    assert!(editor.rename_piece("a.glide", "¦y ->", "x").unwrap_err().contains("one would hide the other"));
}

/// In each application that `RETYCK_PROJECTS` lists, or else in the one above.
#[test]
fn a_random_renaming_leaves_no_error_and_renaming_back_restores_the_bytes() {
    let listed =
        env::var_os("RETYCK_PROJECTS").map(|projects| env::split_paths(&projects).collect::<Vec<_>>());
    let of_each_sort = if listed.is_some() { 25 } else { 3 };
    let copy = |project: &PathBuf| {
        let scratch = Scratch::new(&[]);
        scratch.copy(project);
        Editor::using(Path::new(&env::var_os("ELM_HOME").unwrap()), scratch, parameters())
    };
    let own = || {
        let files = [("src/Main.elm", MAIN), ("src/Shop/Item.elm", ITEM), ("src/Shop/Ports.elm", PORTS)];
        let mut editor = Editor::with(Scratch::new(&files), parameters());
        editor.show("src/Root.elm", "module Root exposing (..)\n\nimport Main\n\nroot = 1\n");
        vec![editor]
    };
    let mut tally: BTreeMap<String, usize> = BTreeMap::new();
    for mut editor in listed.map_or_else(own, |projects| projects.iter().map(copy).collect()) {
        let sources = |editor: &Editor| {
            let files = files_below(&editor.scratch.path().join("src")).into_iter();
            let name =
                |file: &Path| file.strip_prefix(editor.scratch.path()).unwrap().to_str().unwrap().to_owned();
            files.map(|file| (name(&file), fs::read(file).unwrap())).collect::<BTreeMap<_, _>>()
        };
        let original = sources(&editor);
        let mut names: Vec<(&String, Token)> = Vec::new();
        for file in original.keys().filter(|file| file.ends_with(".elm")) {
            names.extend(editor.names(file).into_iter().map(|token| (file, token)));
        }
        // The buffer of `Root.elm` would not follow what is done on disk.
        names.retain(|(_, token)| token.text != "Main");
        fastrand::Rng::with_seed(0).shuffle(&mut names);
        for sort in 0..7 {
            for (file, token) in names.iter().filter(|(_, token)| token.sort == sort).take(of_each_sort) {
                let outcome = there_and_back(&mut editor, file, token);
                assert!(sources(&editor) == original, "`{}` in {file}", token.text);
                *tally.entry(format!("{sort} {outcome}")).or_default() += 1;
            }
        }
    }
    println!("{tally:#?}");
    assert!(tally.keys().filter(|outcome| outcome.ends_with("renamed")).count() > 4, "{tally:?}");
}

fn there_and_back(editor: &mut Editor, file: &str, token: &Token) -> String {
    let new = format!("{}Qz", token.text);
    let edit = match editor.rename(file, (token.line, token.column), &new) {
        Ok(edit) => edit,
        Err(reason) => return format!("refused: {}", reason.rsplit('`').next().unwrap().trim()),
    };
    let moved = editor.make(&edit).filter(|[from, _]| from == file);
    let file = moved.as_ref().map_or(file, |[_, to]| to);
    assert_eq!(editor.errors(), [""; 0], "`{}` in {file}", token.text);
    let renamed =
        editor.names(file).into_iter().find(|other| other.line == token.line && other.text == new).unwrap();
    let back = editor.rename(file, (renamed.line, renamed.column), &token.text).unwrap();
    editor.make(&back);
    "renamed".to_owned()
}
