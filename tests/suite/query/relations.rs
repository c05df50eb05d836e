//! What the relations hold, and that a query and `facts` see the same.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;
use serde_json::json;

use super::{ask, lines};
use crate::support::{Scratch, files_below, items, read, retyck, root, text};

fn rows(program: &str, question: &str) -> Vec<String> {
    let scratch = Scratch::new(&[("Main.elm", &format!("module Main exposing (..)\n{program}"))]);
    lines(&ask(&scratch, &format!("?- {question}."), "Main.elm --format json").json())
}

/// A query checks a program as `check` does if it can, where `facts` always keeps a journal.
#[test]
fn a_query_for_all_columns_of_a_relation_gives_the_rows_that_facts_writes() {
    let first_of = |language: &str, extension: &str| {
        let files = files_below(&root().join("corpus").join(language));
        files
            .into_iter()
            .filter(|file| file.extension().is_some_and(|own| own == extension))
            .max_by_key(|file| read(file).len())
    };
    let others = [("glide", "glide"), ("b", "b"), ("cpl", "cpl"), ("levy", "levy")]
        .map(|(language, extension)| first_of(language, extension).unwrap());
    for path in others.into_iter().chain([root().join("examples/elm/Main.elm")]) {
        let path = path.to_str().unwrap();
        let scratch = Scratch::new(&[]);
        retyck(scratch.path(), ["facts", path, "--out=."]);
        let relations = retyck(root(), ["query", path, "--relations", "--format=json"]).json_lines();
        assert_eq!(relations.len(), files_below(scratch.path()).len());
        relations.par_iter().for_each(|relation| {
            let name = text(&relation["name"]);
            let written = read(scratch.path().join(format!("{name}.tsv")));
            let columns: Vec<&str> =
                items(&relation["columns"]).iter().map(text).filter(|&column| column != "place").collect();
            assert_eq!(written.lines().next().unwrap(), columns.join("\t"));
            let goal: Vec<String> = columns.iter().map(|column| format!("{column}: V{column}")).collect();
            let answer = retyck(
                root(),
                ["query", path, "--format=json", "-e", &format!("?- {name}({}).", goal.join(", "))],
            )
            .json();
            // The files have escapes where the answer has none.
            let plain = |row: &str| row.replace('\t', " ").replace('\\', "");
            let asked: BTreeSet<String> = lines(&answer).iter().map(|row| plain(row)).collect();
            assert_eq!(asked, written.lines().skip(1).map(plain).collect(), "{name} of {path}");
        });
    }
}

#[test]
fn every_language_has_definitions_with_their_uses_and_diagnostics() {
    let scratch = Scratch::new(&[
        ("a.b", "YIELD one: RETURN 1\nYIELD two: RETURN one + 'x'\n"),
        ("b.cpl", "let one = 1\nlet two = one + missing\n"),
        ("c.glide", "Define one -> 1\nDefine two -> one + True\n"),
        (
            "d.levy",
            "module A { proc one() : int; }\nmodule B uses A { proc two() : int = one() } module C { none() }\n",
        ),
        ("Main.elm", "module Main exposing (..)\ntwo = one + none\none = 1\n"),
    ]);
    let query = r#"?- program(language: L), definition(definition: _D, name: "one"), definition(name: "two"), diagnostic(line: N)."#;
    let answers = ask(&scratch, query, ". --format json").json_lines();
    assert_eq!(
        answers.iter().flat_map(lines).collect::<Vec<_>>(),
        ["elm 2", "b 2", "cpl 2", "glide 2", "levy 2"]
    );
    let query =
        r#"?- program(language: L), depends(on: _D, line: N), definition(definition: _D, name: "one")."#;
    let answers = ask(&scratch, query, ". --format json").json_lines();
    assert_eq!(
        answers.iter().flat_map(lines).collect::<Vec<_>>(),
        ["elm 2", "b 2", "cpl 2", "glide 2", "levy 2"]
    );
}

#[test]
fn types_are_taken_apart() {
    let program = "type alias Model a = { on : (a -> a) -> (List a), inner : { depth : Int } }\n\
        type Msg = Set Int (Model Int) | Stop\nfind : Maybe (Model a) -> ( Msg, a ) -> List Msg\nfind _ _ = []\n";
    assert_eq!(
        rows(program, "type(type: T, form: F, parameters: N, line: L)"),
        ["Main.Model alias 1 2", "Main.Msg custom 0 3"]
    );
    assert_eq!(
        rows(program, "constructor(constructor: C, type: T, position: P, arguments: N, column: At)"),
        ["Main.Set Main.Msg 1 2 12", "Main.Stop Main.Msg 2 0 34"]
    );
    assert_eq!(
        rows(program, "field(field: F, holds: T)"),
        ["depth Int", "inner { depth : Int }", "on (a -> a) -> (List a)"]
    );
    assert_eq!(
        rows(program, r#"takes(definition: "Main.find", position: P, type: T, head: H)"#),
        ["1 Maybe (Model a) Maybe.Maybe", "2 ( Msg, a ) (,)"]
    );
    assert_eq!(
        rows(
            program,
            "returns(definition: D, part: _R), type_part(owner: D, whole: _R, position: P, head: H)"
        ),
        ["Main.find 1 Main.Msg"]
    );
    assert_eq!(
        rows(program, r#"type_part(owner: O, sort: S, label: L, head: "Basics.Int")"#),
        ["Main.Model alias depth", "Main.Set constructor "]
    );
}

#[test]
fn a_wildcard_swallows_what_no_branch_names_at_its_position() {
    let swallowed = |branches: &str| {
        let program = format!(
            "type T = A | B | C\ntype U = X | Y\nf v = case v of\n  {}\n",
            branches.replace("; ", "\n  ")
        );
        rows(&program, "swallows(branch: _B, constructor: C), branch(branch: _B, position: P)")
            .join(", ")
            .replace("Main.", "")
    };
    assert_eq!(swallowed("A -> 1; other -> 2"), "B 2, C 2");
    assert_eq!(swallowed("A -> 1; B -> 2; C -> 3"), "");
    assert_eq!(swallowed("Just A -> 1; _ -> 2"), "B 2, C 2, Maybe.Nothing 2");
    assert_eq!(swallowed("Just A -> 1; Just _ -> 2; _ -> 3"), "B 2, C 2, Maybe.Nothing 3");
    assert_eq!(swallowed("( A, X ) -> 1; ( B, _ ) -> 2; _ -> 3"), "C 3, Y 2");
    assert_eq!(swallowed("[ _, X ] -> 1; _ :: _ :: _ -> 2; _ -> 3"), "Y 2");
    assert_eq!(swallowed("(A as a) -> 1; B -> 2; _ -> 3"), "C 3");
}

#[test]
fn a_constructor_is_handled_in_any_pattern() {
    let program = "type Box = Box Int\nf (Box a) = let (Box b) = Box a in case Just (Box b) of\n  Just (Box c) -> c\n  _ -> 0\n";
    assert_eq!(
        rows(program, r#"handles(constructor: "Main.Box", line: L, column: C)"#),
        ["3 4", "3 18", "4 9"]
    );
    assert_eq!(
        rows(program, "branch(position: P, pattern: T, wildcard: W)"),
        ["1 Just (Box c) false", "2 _ true"]
    );
}

#[test]
fn a_project_has_its_packages_modules_imports_and_exposed_names() {
    let manifest = |name: &str, module: &str, needs: &[&str]| {
        let needs: BTreeMap<&str, &str> = needs.iter().map(|&name| (name, "1.0.0 <= v < 2.0.0")).collect();
        let manifest = json!({
            "type": "package", "name": name, "summary": "", "license": "MIT", "version": "1.0.0",
            "exposed-modules": [module], "elm-version": "0.19.0 <= v < 0.20.0",
            "dependencies": needs, "test-dependencies": {},
        });
        manifest.to_string()
    };
    let scratch = Scratch::new(&[
        ("elm.json", &manifest("a/shop", "Shop", &["elm/core", "a/text"])),
        (
            "src/Shop.elm",
            "module Shop exposing (Open(..), Shut, a)\nimport Inner as I exposing (..)\ntype Open = O\ntype Shut = S\na = b\n",
        ),
        ("src/Inner.elm", "module Inner exposing (..)\nb = ()\n"),
    ]);
    for (name, module, needs) in [
        ("elm/core", "Basics", &[][..]),
        ("a/text", "Text", &["elm/core", "a/deep"]),
        ("a/deep", "Deep", &["elm/core"]),
    ] {
        let folder = format!("home/0.19.1/packages/{name}/1.0.0");
        scratch.write(&format!("{folder}/elm.json"), manifest(name, module, needs));
        scratch
            .write(&format!("{folder}/src/{module}.elm"), format!("module {module} exposing (..)\nx = ()\n"));
    }
    let rows = |question: &str| {
        lines(&ask(&scratch, &format!("?- {question}."), ". --elm-home home --format json").json())
    };
    assert_eq!(
        rows("package(package: P, version: V, role: R)"),
        ["a/deep 1.0.0 indirect", "a/shop  own", "a/text 1.0.0 direct", "elm/core 1.0.0 direct"]
    );
    assert_eq!(
        rows("module(module: M, origin: O, public: P, lines: N)"),
        ["Basics dependency true 2", "Inner own false 2", "Shop own true 5"]
    );
    assert_eq!(
        rows("import(module: M, imported: I, alias: A, exposing: E, line: L)"),
        ["Shop Inner I all 2"]
    );
    assert_eq!(
        rows(r#"exposes(module: "Shop", name: N, sort: S)"#),
        ["O constructor", "Open type", "Shut type", "a value"]
    );
}
