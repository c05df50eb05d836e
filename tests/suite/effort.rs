//! An edit costs what it affects, however many errors stand. The counts cover lowering, trials and wording.

use retyck::{Options, Program};
use serde_json::{Value, json};

use crate::support::{items, stepped};

const MAIN: &str = "/nowhere/Main.elm";
const FAULTY: &str = "/nowhere/Faulty.elm";

fn main_with(number: u32) -> String {
    format!("module Main exposing (..)\nimport Faulty\nsize = {number}\ntwice = size + size\n")
}

/// A module with 100 each of mismatches, undefined names and misspelt fields, unless it `is_clean`.
fn faulty(is_clean: bool) -> String {
    let [name, used, field] = if is_clean { ["String", "known", "width"] } else { ["Int", "knwon", "widht"] };
    let start =
        format!("module Faulty exposing (..)\ntype alias Name = {name}\nknown = {{ width = 1 }}\nlast = 0\n");
    stepped(&start, &format!("a# : Name\na# = \"\"\nb# = {used}\nc# = known.{field}\n"), 100)
}

fn open(is_clean: bool) -> Program {
    let program = Options::new().text(MAIN, main_with(1)).text(FAULTY, faulty(is_clean)).open(MAIN).unwrap();
    assert_eq!(program.diagnostics().len(), if is_clean { 0 } else { 300 });
    program
}

/// Every count of the step that `text` takes.
fn counts(program: &mut Program, file: &str, text: String) -> Value {
    program.edit(file, text).unwrap();
    let step: Value = serde_json::from_str(&program.why_json()).unwrap();
    json!({ "work": step["work"], "effort": step["effort"] })
}

#[test]
fn a_keystroke_in_another_file_costs_the_same_with_errors_as_without() {
    let [clean, faulty] = [true, false].map(|is_clean| counts(&mut open(is_clean), MAIN, main_with(12)));
    assert_eq!(clean["effort"], json!({ "lowered": 1, "tried": 0, "worded": 0, "placed": 0 }));
    assert_eq!(faulty, clean);
}

#[test]
fn a_keystroke_above_errors_moves_them_and_words_none_again() {
    let counts = counts(&mut open(false), FAULTY, faulty(false).replace("last = 0", "last =\n    10"));
    assert_eq!(counts["effort"], json!({ "lowered": 1, "tried": 0, "worded": 0, "placed": 300 }));
}

#[test]
fn a_new_error_is_the_only_one_that_is_tried_and_worded() {
    let text = main_with(1).replace("size + size", "size + ()");
    let [clean, faulty] = [true, false].map(|is_clean| counts(&mut open(is_clean), MAIN, text.clone()));
    assert_eq!(clean["effort"]["worded"], 1);
    assert!(clean["effort"]["tried"].as_u64().unwrap() > 0);
    assert_eq!(faulty, clean);
}

#[test]
fn the_library_tells_which_errors_are_new_and_which_edit_brought_each() {
    let mut program = open(false);
    let text = main_with(1).replace("size = 1", "size = ()\nother = 2");
    program.edit(MAIN, text).unwrap();
    let step: Value = serde_json::from_str(&program.why_json()).unwrap();
    let [new] = items(&step["new_errors"]) else { panic!("{}", step["new_errors"]) };
    assert_eq!(step["diagnostics"][new["diagnostic"].as_u64().unwrap() as usize]["definition"], "twice");
    assert_eq!(items(&new["caused_by"]).iter().map(|edit| &edit["name"]).collect::<Vec<_>>(), ["size"]);
    assert_eq!(serde_json::from_str::<Value>(&program.why_json()).unwrap(), step);
}
