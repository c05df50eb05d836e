//! The change to a package's API, which must have the size that `elm diff` gives it.

use serde_json::{Value, json};

use crate::make::project;
use crate::support::Scratch;

/// A package in `folder`. Each module is given from its `exposing` list on, and all but `Inner` are exposed.
fn package(scratch: &Scratch, folder: &str, modules: &[(&str, &str)]) {
    let exposed: Vec<&str> = modules.iter().map(|(name, _)| *name).filter(|name| *name != "Inner").collect();
    let manifest = json!({ "type": "package", "name": "elm/sample", "elm-version": "0.19.0 <= v < 0.20.0",
        "exposed-modules": exposed, "dependencies": { "elm/core": "1.0.0 <= v < 2.0.0" } });
    scratch.write(&format!("{folder}/elm.json"), manifest.to_string());
    for (name, rest) in modules {
        scratch.write(&format!("{folder}/src/{name}.elm"), format!("module {name} exposing {rest}\n"));
    }
}

fn api(old: &[(&str, &str)], new: &[(&str, &str)]) -> Value {
    let scratch = project(&[]);
    package(&scratch, "old", old);
    package(&scratch, "new", new);
    scratch.run("why old new --elm-home=home --format=json").json()["api"].take()
}

#[test]
fn a_type_may_be_respelt_or_loosen_its_variables_and_no_more() {
    let module = |ty| format!("(f)\ntype alias Age = Int\nf : {ty}\nf x = f x");
    for (old, new, bump) in [
        ("a -> a", "b -> (b)", "patch"),
        ("a -> a", "a -> b", "major"),
        ("a -> b", "a -> a", "major"),
        ("Int -> Int", "Basics.Int -> Int", "patch"),
        ("Int -> Int", "Age -> Int", "major"),
        ("{ r | a : Int, b : () } -> ()", "{ s | b : (), a : Int } -> ()", "patch"),
        ("{ a : Int } -> ()", "{ r | a : Int } -> ()", "major"),
        ("number -> ()", "comparable -> ()", "patch"),
        ("appendable -> ()", "a -> ()", "patch"),
        ("a -> ()", "comparable -> ()", "major"),
        ("compappend -> ()", "comparable -> ()", "major"),
    ] {
        assert_eq!(api(&[("M", &module(old))], &[("M", &module(new))])["bump"], bump, "{old} to {new}");
    }
}

#[test]
fn each_kind_of_declaration_has_its_own_rules() {
    let operator = |fixity| format!("((%))\ninfix {fixity} (%) = f\nf : a -> a -> a\nf a _ = a");
    for (old, new, bump) in [
        ("(T)\ntype T = A", "(T)\ntype T a = A a | B", "patch"),
        ("(T(..))\ntype T = A", "(T(..))\ntype T = A | B", "major"),
        ("(T(..))\ntype T = A | B", "(T(..))\ntype T = B | A", "major"),
        ("(T)\ntype T = A", "(T(..))\ntype T = A", "major"),
        ("(T(..))\ntype T a b = A a b", "(T(..))\ntype T x y = A x y", "patch"),
        ("(T(..))\ntype T a b = A a b", "(T(..))\ntype T b a = A a b", "major"),
        ("(T)\ntype alias T = Int", "(T)\ntype T = T", "major"),
        ("(T)\ntype alias T = Int", "(T)\ntype alias T a = Int", "major"),
        ("(f)\nf = ()", "(f)\nf = ()\nhidden = ()", "patch"),
        ("(f)\nf = ()\ng = ()", "(f, g)\nf = ()\ng = ()", "minor"),
        (&operator("left 5"), &operator("left 6"), "major"),
    ] {
        assert_eq!(api(&[("M", old)], &[("M", new)])["bump"], bump, "{old}\nto\n{new}");
    }
}

#[test]
fn the_names_are_listed_and_hidden_modules_do_not_count() {
    let old =
        [("M", "(a, b)\nimport Inner\na = ()\nb = ()"), ("Gone", "(x)\nx = ()"), ("Inner", "(i)\ni = ()")];
    let new = [("M", "(b, c)\nimport Inner\nb = True\nc = ()"), ("Inner", "(j)\nj = ()")];
    let expected = json!({ "bump": "major", "added": ["M.c"], "removed": ["Gone", "Gone.x", "M.a"], "changed": ["M.b"] });
    assert_eq!(api(&old, &new), expected);
}

#[test]
fn nothing_is_said_of_an_api_that_does_not_parse() {
    assert_eq!(api(&[("M", "(a)\na = ()")], &[("M", "(a)\na = (")]), Value::Null);
}
