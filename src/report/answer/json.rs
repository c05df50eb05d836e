//! An answer as one line of JSON. `docs/queries.md` describes the fields.

use serde::{Serialize, Serializer};

use super::shown;
use crate::analysis::relation::Value;
use crate::query::{self, Answer, Ground};
use crate::report::Report;
use crate::report::json::{self, Place};
use crate::report::text::Paths;

/// The line for the program of `report`, whose diagnostics are the rows if those are `denied`.
pub fn line(report: &Report, answer: &Answer, denied: bool) -> String {
    let paths = report.paths();
    let places: Vec<_> = answer
        .rows
        .iter()
        .map(|row| answer.place(row).map(|(place, _)| Box::new(Place::new(paths, &place))))
        .collect();
    let cells = |row: &[Value]| row.iter().map(|&value| Cell { answer, paths, value }).collect();
    written(&Line {
        path: report.path.display().to_string(),
        language: report.language,
        columns: &answer.columns,
        rows: answer.rows.iter().map(|row| cells(row)).collect(),
        places: places.iter().any(Option::is_some).then_some(places),
        proofs: answer
            .proofs
            .as_ref()
            .map(|proofs| proofs.iter().map(|proof| Proof::new(paths, proof)).collect()),
        why_not: answer
            .refutation
            .as_ref()
            .map(|refutation| refutation.attempts.iter().map(Attempt::new).collect()),
        diagnostics: denied
            .then(|| report.diagnostics.iter().map(|one| json::Diagnostic::new(paths, one)).collect()),
        notes: &answer.notes,
        skipped: None,
    })
}

/// The line for a program about which the query was not answered.
pub fn skipped(report: &Report, columns: &[String], reason: &str) -> String {
    let path = report.path.display().to_string();
    written(&Line { path, language: report.language, columns, skipped: Some(reason), ..Line::default() })
}

fn written(line: &Line<'_>) -> String {
    serde_json::to_string(line).expect("every key is a string") + "\n"
}

#[derive(Default, Serialize)]
struct Line<'a> {
    path: String,
    language: Option<&'a str>,
    columns: &'a [String],
    rows: Vec<Vec<Cell<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    places: Option<Vec<Option<Box<Place>>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    proofs: Option<Vec<Proof<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    why_not: Option<Vec<Attempt<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    diagnostics: Option<Vec<json::Diagnostic<'a>>>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    notes: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    skipped: Option<&'a str>,
}

struct Cell<'a> {
    answer: &'a Answer,
    paths: Paths,
    value: Value,
}

impl Serialize for Cell<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.value.as_number() {
            Some(number) => serializer.serialize_i64(number),
            None => serializer.serialize_str(&shown(self.answer, self.paths, self.value)),
        }
    }
}

#[derive(Serialize)]
struct Proof<'a> {
    fact: &'a str,
    rule: Option<usize>,
    kind: &'static str,
    #[serde(flatten)]
    place: Option<Place>,
    from: Vec<Proof<'a>>,
}

impl<'a> Proof<'a> {
    fn new(paths: Paths, proof: &'a query::Proof) -> Proof<'a> {
        let (kind, rule, place) = match &proof.ground {
            Ground::Rule(rule) => ("rule", Some(rule.start().line), None),
            Ground::Fact(place) => ("fact", None, place.as_ref().map(|place| Place::new(paths, place))),
            Ground::Absence => ("not", None, None),
            Ground::Test => ("test", None, None),
            Ground::Aggregate => ("aggregate", None, None),
        };
        let from = proof.premises.iter().map(|premise| Proof::new(paths, premise)).collect();
        Proof { fact: &proof.claim, rule, kind, place, from }
    }
}

#[derive(Serialize)]
struct Attempt<'a> {
    rule: usize,
    holds: &'a [String],
    fails: &'a str,
}

impl<'a> Attempt<'a> {
    fn new(attempt: &'a query::Attempt) -> Attempt<'a> {
        Attempt { rule: attempt.rule.start().line, holds: &attempt.held, fails: &attempt.failed }
    }
}
