//! Elm's errors of syntax, names, patterns and projects say what is true and helps, and their fixes work.

use std::path::Path;

use rayon::prelude::*;
use retyck::{Options, Program};
use serde_json::{Value, json};

use crate::corpus;
use crate::support::{Scratch, assert_none, items, read, retyck, text};

/// A program as files by their names, of which `root` is the one to check.
struct Sample {
    name: String,
    root: String,
    files: Vec<(String, String)>,
}

impl Sample {
    fn of_case(case: &Value) -> Sample {
        let files = case["files"].as_object().unwrap();
        let root = if files.contains_key("elm.json") { "." } else { "Main.elm" };
        let files = files.iter().map(|(name, contents)| (name.clone(), text(contents).to_owned())).collect();
        Sample { name: text(&case["name"]).to_owned(), root: root.to_owned(), files }
    }

    fn of_corpus(case: &corpus::Case) -> Option<Sample> {
        let folder = case.path.parent().filter(|_| case.path.extension().is_some_and(|own| own == "elm"))?;
        let inside = |file: &Path| file.strip_prefix(folder).unwrap().to_str().unwrap().to_owned();
        let files = case.files.iter().map(|file| (inside(file), read(file))).collect();
        Some(Sample { name: case.path.display().to_string(), root: inside(&case.path), files })
    }

    fn saved(&self) -> Scratch {
        let scratch = Scratch::new(&[]);
        self.files.iter().for_each(|(name, contents)| scratch.write(name, contents));
        // A project needs its elm/core, but these use little of it.
        let core = "home/0.19.1/packages/elm/core/1.0.5";
        let modules = "Basics List Maybe Result String Char Tuple Debug Platform Platform.Cmd Platform.Sub";
        for module in modules.split(' ').filter(|_| self.root == ".") {
            let own = module.rsplit('.').next().unwrap();
            let source = format!(
                "module {module} exposing (..)\ninfix left 6 (+) = add\nadd : a -> a -> a\nadd = add\ntype {own} = {own}\n"
            );
            scratch.write(&format!("{core}/src/{}.elm", module.replace('.', "/")), source);
        }
        let manifest = json!({ "type": "package", "name": "elm/core", "elm-version": "0.19.0 <= v < 0.20.0",
            "exposed-modules": modules.split(' ').collect::<Vec<_>>(), "dependencies": {} });
        scratch.write(&format!("{core}/elm.json"), manifest.to_string());
        scratch
    }

    fn errors(&self, scratch: &Scratch) -> Vec<Value> {
        let result = retyck(scratch.path(), ["check", "--format=json", "--elm-home=home", &self.root]).json();
        items(&result["diagnostics"]).to_vec()
    }
}

fn cases() -> Vec<Value> {
    serde_json::from_str(&read("corpus/elm/advice/cases.json")).unwrap()
}

fn complaint(case: &Value) -> Option<String> {
    let sample = Sample::of_case(case);
    let errors = sample.errors(&sample.saved());
    let first = errors.first().unwrap_or(&Value::Null);
    let said = format!(
        "{} {}",
        text(&first["message"]),
        items(&first["notes"]).iter().map(text).collect::<String>()
    );
    let found = json!({ "errors": errors.len(), "line": first["line"], "class": first["class"],
        "title": first["title"], "fixes": items(&first["fixes"]).len() });
    let is_right =
        found.as_object().unwrap().iter().all(|(key, value)| case.get(key).is_none_or(|own| own == value))
            && items(&case["mentions"]).iter().all(|words| said.contains(text(words)))
            && !items(&case["avoids"]).iter().any(|words| said.contains(text(words)))
            && text(&first["message"]).chars().count() <= 125;
    (!is_right).then(|| format!("{}: {found} {said}", sample.name))
}

#[test]
fn each_case_gets_the_advice_that_it_should() {
    assert_none(cases().par_iter().filter_map(complaint).collect::<Vec<_>>());
}

fn offset(source: &str, place: &Value, keys: [&str; 2]) -> usize {
    let [line, column] = keys.map(|key| place[key].as_u64().unwrap() as usize - 1);
    let start: usize = source.split_inclusive('\n').take(line).map(str::len).sum();
    start + source[start..].chars().take(column).map(char::len_utf8).sum::<usize>()
}

/// For each fix of an error that is not one of types, what is wrong with it, if anything is.
fn verdicts(sample: &Sample) -> Vec<Option<String>> {
    let scratch = sample.saved();
    let errors = sample.errors(&scratch);
    let mut verdicts = Vec::new();
    for error in errors.iter().filter(|error| error["class"] != "type") {
        for fix in items(&error["fixes"]) {
            let (name, source) =
                sample.files.iter().find(|(name, _)| text(&fix["file"]).ends_with(name)).unwrap();
            let mut fixed = source.clone();
            let [start, end] =
                [["line", "column"], ["end_line", "end_column"]].map(|keys| offset(source, fix, keys));
            fixed.replace_range(start..end, text(&fix["text"]));
            scratch.write(name, &fixed);
            let left = sample.errors(&scratch);
            scratch.write(name, source);
            // A declaration that now parses may turn out to have errors of other classes.
            let counts = |other: &&Value| error["class"] != "syntax" || other["class"] == "syntax";
            let is_mended = left.iter().filter(counts).count() < errors.iter().filter(counts).count();
            verdicts.push(
                (!is_mended).then(|| format!("{}: {} does not mend {}", sample.name, fix, error["message"])),
            );
        }
    }
    verdicts
}

#[test]
fn every_fix_in_the_corpus_mends_its_error() {
    let mut samples: Vec<Sample> = corpus::cases().iter().filter_map(Sample::of_corpus).collect();
    samples.extend(cases().iter().map(Sample::of_case));
    let verdicts: Vec<Option<String>> = samples.par_iter().flat_map(verdicts).collect();
    assert!(verdicts.len() >= 40, "only {} fixes were tried", verdicts.len());
    assert_none(verdicts.into_iter().flatten());
}

#[test]
fn a_suggestion_follows_the_inferred_type_of_what_it_names() {
    const MAIN: &str = "/nowhere/Main.elm";
    let source = |base: &str| {
        format!("module Main exposing (..)\nbase = {base}\ntotal = base\nsize : Int\nsize = totl\n")
    };
    let fixes = |program: &Program| {
        let result: Value = serde_json::from_str(&program.types_json()).unwrap();
        items(&result["diagnostics"][0]["fixes"]).len()
    };
    let mut program = Options::new().text(MAIN, source("1")).open(MAIN).unwrap();
    assert_eq!(fixes(&program), 1);
    program.edit(MAIN, source("'a'")).unwrap();
    assert_eq!(fixes(&program), 0);
}
