//! The language server, through its protocol, and `check --watch`.

mod actions;
mod capabilities;
pub mod client;
mod fading;
#[cfg(unix)]
mod formatting;
mod fuzz;
mod limits;
mod navigation;
mod neovim;
mod protocol;
mod queries;
mod rename;
mod typing;
mod watch;

use std::collections::BTreeMap;
use std::ops::{Deref, DerefMut};
use std::path::Path;

use serde_json::{Value, json};

use crate::support::{Scratch, command, items, text};
use client::{Client, end_of, range};

const SHAPES: &str = "module Shapes exposing (Box, Shape(..), area, unit)

import Dict


type Shape
    = Circle Float
    | Square Float


type alias Box =
    { label : String, size : { width : Int, height : Int } }


{-| How much paint it needs. -}
area : Shape -> Float
area shape =
    case shape of
        Circle radius ->
            3 * radius * radius

        Square side ->
            side * side


unit =
    Dict.singleton 'a' (Square 1)
";

const MAIN: &str = "module Main exposing (..)

import Shapes exposing (Box, Shape(..), area)


total shapes =
    let
        areas =
            List.map area shapes
    in
    List.sum areas + area (Circle 2)


caption : Box -> String
caption box =
    box.label
";

/// A client in a folder of its own, which knows the text of what it has opened.
struct Editor {
    client: Client,
    texts: BTreeMap<String, String>,
    scratch: Scratch,
}

struct Token {
    line: usize,
    column: usize,
    text: String,
    /// An index into the server's legend.
    sort: usize,
}

impl Deref for Editor {
    type Target = Client;

    fn deref(&self) -> &Client {
        &self.client
    }
}

impl DerefMut for Editor {
    fn deref_mut(&mut self) -> &mut Client {
        &mut self.client
    }
}

impl Editor {
    fn with(scratch: Scratch, params: Value) -> Editor {
        Editor::using(&scratch.path().join("elm-stuff/home"), scratch, params)
    }

    fn using(elm_home: &Path, scratch: Scratch, params: Value) -> Editor {
        let mut command = command(scratch.path());
        command.env("ELM_HOME", elm_home);
        let mut client = Client::spawn(command, scratch.path());
        client.initialize(params);
        Editor { client, texts: BTreeMap::new(), scratch }
    }

    /// With `files` on disk, and the first of them open.
    fn on(files: &[(&str, &str)]) -> Editor {
        let capabilities =
            json!({ "textDocument": { "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } } });
        let mut editor = Editor::with(Scratch::new(files), json!({ "capabilities": capabilities }));
        editor.show(files[0].0, files[0].1);
        editor
    }

    fn on_shapes() -> Editor {
        Editor::on(&[("Main.elm", MAIN), ("Shapes.elm", SHAPES)])
    }

    fn show(&mut self, file: &str, text: &str) {
        self.open(file, text);
        self.texts.insert(file.to_owned(), text.to_owned());
    }

    /// The ends of the first `piece` in `file`. A `¦` in it marks a place instead.
    fn find(&self, file: &str, piece: &str) -> [(usize, usize); 2] {
        let text = &self.texts[file];
        let start = text.find(&piece.replace('¦', "")).unwrap_or_else(|| panic!("no {piece} in {text}"));
        piece.find('¦').map_or([0, piece.len()], |at| [at, at]).map(|length| end_of(&text[..start + length]))
    }

    fn edit(&mut self, file: &str, old: &str, new: &str) {
        let ends = self.find(file, old);
        self.replace(file, ends, new);
        self.texts.insert(file.to_owned(), self.texts[file].replacen(old, new, 1));
    }

    fn ask(&mut self, method: &str, file: &str, piece: &str) -> Value {
        let range = range(self.find(file, piece));
        let params = json!({
            "textDocument": { "uri": self.uri(file) }, "position": range["start"], "range": range,
            "context": { "includeDeclaration": true, "diagnostics": [], "triggerKind": 1 },
        });
        self.request(method, params)
    }

    /// The semantic tokens of `file`, which is ASCII or else read in an encoding that counts characters.
    fn names(&mut self, file: &str) -> Vec<Token> {
        let params = json!({ "textDocument": { "uri": self.uri(file) } });
        let tokens = self.request("textDocument/semanticTokens/full", params);
        let numbers: Vec<usize> =
            items(&tokens["data"]).iter().map(|number| number.as_u64().unwrap() as usize).collect();
        let source = std::fs::read_to_string(self.scratch.path().join(file)).unwrap();
        let lines: Vec<&str> = source.lines().collect();
        let (mut line, mut column) = (0, 0);
        let token = |numbers: &[usize]| {
            line += numbers[0];
            column = numbers[1] + if numbers[0] == 0 { column } else { 0 };
            Token {
                line,
                column,
                text: lines[line].chars().skip(column).take(numbers[2]).collect(),
                sort: numbers[3],
            }
        };
        numbers.chunks(5).map(token).collect()
    }

    /// `file:line:column`, counting from 0.
    fn place(&self, location: &Value) -> String {
        let (file, start) = (text(&location["uri"]).replace(&self.uri(""), ""), &location["range"]["start"]);
        format!("{file}:{}:{}", start["line"], start["character"])
    }

    /// The place and code of each diagnostic, once all that was sent has been dealt with.
    fn errors(&mut self) -> Vec<String> {
        self.request("workspace/symbol", json!({ "query": "?" }));
        self.published()
    }

    fn published(&self) -> Vec<String> {
        let all = self.diagnostics.iter().flat_map(|(uri, list)| list.iter().map(move |one| (uri, one)));
        let line = |(uri, one): (_, &Value)| {
            format!("{} {}", self.place(&json!({ "uri": uri, "range": one["range"] })), text(&one["code"]))
        };
        all.map(line).collect()
    }

    /// Waits, without asking anything, until just these errors are published.
    fn await_errors(&mut self, wanted: &[&str]) {
        while self.published() != wanted {
            self.until(|_| true);
        }
    }
}

fn each<'a>(list: &'a Value, field: &str) -> Vec<&'a str> {
    items(list).iter().map(|item| text(&item[field])).collect()
}
