//! Errors in the JSON of `elm make --report=json`, for the tools that read that.

use std::path::Path;

use serde::Serialize;

use super::human;
use super::page::{Look, Page};
use super::text::Paths;
use crate::base::diagnostic::Diagnostic;
use crate::base::files::absolute;
use crate::base::source::Position;

/// The mistakes that the compiler reports for the project as a whole, and alone.
const OF_THE_PROJECT: [&str; 4] =
    ["MISSING MODULE", "AMBIGUOUS MODULE NAME", "MODULE NAME CLASH", "IMPORT CYCLE"];

#[derive(Serialize)]
#[serde(tag = "type", rename_all = "kebab-case")]
enum Report<'a> {
    CompileErrors { errors: Vec<Module> },
    Error { path: Option<&'a str>, title: &'a str, message: [&'a str; 1] },
}

#[derive(Serialize)]
struct Module {
    path: String,
    name: String,
    problems: Vec<Problem>,
}

#[derive(Serialize)]
struct Problem {
    title: String,
    region: Region,
    message: [String; 1],
}

#[derive(Serialize)]
struct Region {
    start: Point,
    end: Point,
}

#[derive(Serialize)]
struct Point {
    line: usize,
    column: usize,
}

/// A failure that has no place in a module.
pub fn general(path: Option<&str>, title: &str, message: &str) -> String {
    line(&Report::Error { path, title, message: [message] })
}

/// `errors` are in the order of their places.
pub fn errors(errors: &[Diagnostic]) -> String {
    if let Some(error) =
        errors.iter().find(|error| error.title.is_some_and(|title| OF_THE_PROJECT.contains(&title)))
    {
        let path = error.location.path().ends_with("elm.json").then_some("elm.json");
        return general(path, &title(error), &drawing(error));
    }
    let by_file = errors.chunk_by(|left, right| left.location.path() == right.location.path());
    line(&Report::CompileErrors { errors: by_file.map(module).collect() })
}

fn module(errors: &[Diagnostic]) -> Module {
    let path: &Path = errors[0].location.path();
    let stem = || path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let point = |Position { line, column }| Point { line, column };
    let problem = |error: &Diagnostic| Problem {
        title: title(error),
        region: Region { start: point(error.location.start()), end: point(error.location.end()) },
        message: [drawing(error)],
    };
    Module {
        path: absolute(path).to_string_lossy().into_owned(),
        name: errors.iter().find_map(|error| error.module.clone()).unwrap_or_else(stem),
        problems: errors.iter().map(problem).collect(),
    }
}

fn title(error: &Diagnostic) -> String {
    error.title.map_or_else(|| error.code.name.replace('-', " ").to_uppercase(), String::from)
}

/// Starts with the message itself, since an editor may show only the first line.
fn drawing(error: &Diagnostic) -> String {
    let mut page = Page::new(Look::default());
    human::diagnostics(&mut page, Paths::RELATIVE, [(error, None)]);
    let drawn = page.into_string();
    drawn.strip_prefix(&format!("error[{}]: ", error.code.name)).unwrap_or(&drawn).trim_end().to_owned()
}

fn line(report: &Report<'_>) -> String {
    serde_json::to_string(report).expect("strings and numbers can always be written")
}
