//! The JSON that scripts rely on: one line for each program or version. `docs/cli.md` describes the fields.

use serde::Serialize;

use super::summary::Counts;
use super::text::Paths;
use super::{Report, review};
use crate::base::diagnostic;
use crate::base::source::{Location, Position};
use crate::base::step::{self, Name, Step};
use crate::review::Review;

/// The line for `report`, with how it came from the version before if there is a `step`.
pub fn line(report: &Report, step: Option<&Step>) -> String {
    written(report, step, None, None, None)
}

/// The line for `check --summary`.
pub fn summarised(report: &Report, counts: &Counts) -> String {
    written(report, None, None, None, Some(counts))
}

/// The line for `why`, which also knows the edits behind each new diagnostic. That is told apart from the
/// diagnostics, so that they stay equal to those of a fresh check.
pub fn why(
    report: &Report,
    step: &Step,
    causes: &[Option<Vec<step::Edit>>],
    review: Option<&Review>,
) -> String {
    written(report, Some(step), Some(causes), review, None)
}

fn written(
    report: &Report,
    step: Option<&Step>,
    causes: Option<&[Option<Vec<step::Edit>>]>,
    review: Option<&Review>,
    summary: Option<&Counts>,
) -> String {
    let paths = report.paths();
    let diagnostics = report.marked().map(|(diagnostic, edits)| Diagnostic {
        new: report.causes.as_ref().map(|_| edits.is_some()),
        caused_by: report.causes.as_ref().map(|_| Edit::all(paths, edits.unwrap_or_default())),
        ..Diagnostic::new(paths, diagnostic)
    });
    let new_errors = causes.map(|causes| {
        let new = causes.iter().enumerate().filter_map(|(index, edits)| Some((index, edits.as_ref()?)));
        new.map(|(diagnostic, edits)| NewError { diagnostic, caused_by: Edit::all(paths, edits) }).collect()
    });
    let program = Line {
        path: report.path.display().to_string(),
        language: report.language,
        diagnostics: diagnostics.collect(),
        definitions: report.definitions.as_ref().map(|definitions| {
            let definitions = definitions.iter().map(|definition| Definition {
                name: Named::new(&definition.name),
                r#type: &definition.type_text,
                annotated: definition.annotated,
                place: Place::new(paths, &definition.location),
            });
            definitions.collect()
        }),
        transfers: report.transfers.as_deref(),
        change: step.map(|step| Change::new(paths, step)),
        new_errors,
        review: review.map(|review| review::json::Review::new(paths, review)),
        given_before: Some(report.given_before).filter(|&count| count > 0),
        summary,
    };
    serde_json::to_string(&program).expect("every key is a string") + "\n"
}

#[derive(Serialize)]
struct Line<'a> {
    path: String,
    language: Option<&'a str>,
    diagnostics: Vec<Diagnostic<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    definitions: Option<Vec<Definition<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    transfers: Option<&'a str>,
    #[serde(flatten)]
    change: Option<Change<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    new_errors: Option<Vec<NewError<'a>>>,
    #[serde(flatten)]
    review: Option<review::json::Review<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    given_before: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    summary: Option<&'a Counts>,
}

#[derive(Serialize)]
struct NewError<'a> {
    diagnostic: usize,
    caused_by: Vec<Edit<'a>>,
}

#[derive(Serialize)]
pub(super) struct Place {
    file: String,
    line: usize,
    column: usize,
    end_line: usize,
    end_column: usize,
}

impl Place {
    pub(super) fn new(paths: Paths, location: &Location) -> Place {
        let Position { line, column } = location.start();
        let end = location.end();
        Place { file: paths.show(location.path()), line, column, end_line: end.line, end_column: end.column }
    }
}

#[derive(Serialize)]
pub(super) struct Named<'a> {
    name: &'a str,
    module: Option<&'a str>,
}

impl Named<'_> {
    pub(super) fn new(name: &Name) -> Named<'_> {
        Named { name: &name.name, module: name.module.as_deref() }
    }
}

#[derive(Serialize)]
pub(super) struct Diagnostic<'a> {
    severity: &'a str,
    class: &'a str,
    code: &'a str,
    message: &'a str,
    #[serde(flatten)]
    place: Place,
    definition: Option<&'a str>,
    module: Option<&'a str>,
    atom: Option<&'a str>,
    expected: Option<&'a str>,
    inferred: Option<&'a str>,
    found: Option<&'a str>,
    needed: Option<&'a str>,
    caption: Option<&'a str>,
    labels: Vec<Label<'a>>,
    notes: &'a [String],
    fixes: Vec<Fix<'a>>,
    title: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    new: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    caused_by: Option<Vec<Edit<'a>>>,
}

#[derive(Serialize)]
struct Label<'a> {
    #[serde(flatten)]
    place: Place,
    message: &'a str,
}

#[derive(Serialize)]
struct Fix<'a> {
    title: &'a str,
    #[serde(flatten)]
    place: Place,
    text: &'a str,
}

impl<'a> Diagnostic<'a> {
    pub(super) fn new(paths: Paths, diagnostic: &'a diagnostic::Diagnostic) -> Self {
        let place = |location| Place::new(paths, location);
        let label =
            |label: &'a diagnostic::Label| Label { place: place(&label.location), message: &label.message };
        let fix = |fix: &'a diagnostic::Fix| Fix {
            title: &fix.title,
            place: place(&fix.location),
            text: &fix.text,
        };
        Diagnostic {
            severity: diagnostic.severity.name(),
            class: diagnostic.code.class.name(),
            code: diagnostic.code.name,
            message: &diagnostic.message,
            place: place(&diagnostic.location),
            definition: diagnostic.definition.as_deref(),
            module: diagnostic.module.as_deref(),
            atom: diagnostic.atom.as_deref(),
            expected: diagnostic.expected.as_deref(),
            inferred: diagnostic.inferred.as_deref(),
            found: diagnostic.found.as_deref(),
            needed: diagnostic.needed.as_deref(),
            caption: diagnostic.caption.as_deref(),
            labels: diagnostic.labels.iter().map(label).collect(),
            notes: &diagnostic.notes,
            fixes: diagnostic.fixes.iter().map(fix).collect(),
            title: diagnostic.title,
            new: None,
            caused_by: None,
        }
    }
}

#[derive(Serialize)]
struct Definition<'a> {
    #[serde(flatten)]
    name: Named<'a>,
    r#type: &'a str,
    annotated: bool,
    #[serde(flatten)]
    place: Place,
}

#[derive(Serialize)]
struct Change<'a> {
    edited: Vec<&'a str>,
    edits: Vec<Edit<'a>>,
    retyped: Vec<Retyped<'a>>,
    obsolete: Vec<Obsolete<'a>>,
    stops: Vec<Stop<'a>>,
    work: Work,
    effort: Effort,
    notes: &'a [String],
}

#[derive(Serialize)]
struct Edit<'a> {
    #[serde(flatten)]
    name: Named<'a>,
    before: Option<Place>,
    after: Option<Place>,
}

impl<'a> Edit<'a> {
    fn all(paths: Paths, edits: &'a [step::Edit]) -> Vec<Self> {
        let place = |location| Place::new(paths, location);
        let edit = |edit: &'a step::Edit| Edit {
            name: Named::new(&edit.definition),
            before: edit.before.as_ref().map(place),
            after: edit.after.as_ref().map(place),
        };
        edits.iter().map(edit).collect()
    }
}

#[derive(Serialize)]
struct Retyped<'a> {
    #[serde(flatten)]
    name: Named<'a>,
    before: Option<&'a str>,
    after: Option<&'a str>,
    because: &'a [usize],
    edits: &'a [usize],
}

#[derive(Serialize)]
struct Obsolete<'a> {
    id: usize,
    definition: &'a str,
    module: Option<&'a str>,
    atom: &'a str,
    #[serde(flatten)]
    place: Place,
    rule: &'a str,
    because: &'a [usize],
    edits: &'a [usize],
    subject: Option<Named<'a>>,
    reason: &'a str,
    outcome: &'a str,
}

#[derive(Serialize)]
struct Stop<'a> {
    #[serde(flatten)]
    name: Named<'a>,
    r#type: &'a str,
    annotated: bool,
}

#[derive(Serialize)]
struct Work {
    phase_one: usize,
    phase_two: usize,
}

#[derive(Serialize)]
struct Effort {
    lowered: usize,
    tried: usize,
    worded: usize,
    placed: usize,
}

impl<'a> Change<'a> {
    fn new(paths: Paths, step: &'a Step) -> Self {
        let place = |location| Place::new(paths, location);
        let retyped = |retyped: &'a step::Retyped| Retyped {
            name: Named::new(&retyped.definition),
            before: retyped.before.as_deref(),
            after: retyped.after.as_deref(),
            because: &retyped.causes.obsolete,
            edits: &retyped.causes.edits,
        };
        let obsolete = |(id, obsolete): (usize, &'a step::Obsolete)| Obsolete {
            id,
            definition: &obsolete.definition.name,
            module: obsolete.definition.module.as_deref(),
            atom: &obsolete.atom,
            place: place(&obsolete.location),
            rule: obsolete.rule,
            because: &obsolete.causes.obsolete,
            edits: &obsolete.causes.edits,
            subject: obsolete.subject.as_ref().map(Named::new),
            reason: &obsolete.reason,
            outcome: obsolete.outcome.name(),
        };
        let stop = |stop: &'a step::Stop| Stop {
            name: Named::new(&stop.definition),
            r#type: &stop.type_text,
            annotated: stop.annotated,
        };
        let step::Effort { lowered, tried, worded, placed } = step.effort;
        Change {
            edited: step.edits.iter().map(|edit| edit.definition.name.as_str()).collect(),
            edits: Edit::all(paths, &step.edits),
            retyped: step.retyped.iter().map(retyped).collect(),
            obsolete: step.obsolete.iter().enumerate().map(obsolete).collect(),
            stops: step.stops.iter().map(stop).collect(),
            work: Work { phase_one: step.work.phase_one, phase_two: step.work.phase_two },
            effort: Effort { lowered, tried, worded, placed },
            notes: &step.notes,
        }
    }
}
