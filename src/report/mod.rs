//! Results as people and tools read them. Nothing here infers a type or touches a file.

pub mod cost;
pub mod elm_make;
pub mod error_pages;
pub mod github;
pub mod human;
pub mod json;
pub mod linkage;
pub mod page;
pub mod sarif;
pub mod short;
pub mod text;
pub mod tsv;
pub mod why;

use std::path::{Path, PathBuf};

use crate::base::diagnostic::{Class, Diagnostic, Severity};
use crate::base::error::Error;
use crate::base::step::{Edit, Outcome};
use crate::lang::{Definition, Language, Size};
use crate::load::Program;
use text::Paths;

/// What there is to say about one version of one program.
pub struct Report {
    pub path: PathBuf,
    pub language: Option<&'static str>,
    pub diagnostics: Vec<Diagnostic>,
    /// Present if types were asked for.
    pub definitions: Option<Vec<Definition>>,
    /// Present if it was asked for: the program with its transfers in place.
    pub transfers: Option<String>,
    pub size: Size,
    /// Present if an older version is known: for each diagnostic that is new, the edits behind it.
    pub causes: Option<Vec<Option<Vec<Edit>>>>,
}

impl Report {
    pub fn of(program: &Program) -> Report {
        Report {
            path: program.path.clone(),
            language: Some(program.language.name),
            diagnostics: program.diagnostics(),
            definitions: None,
            transfers: None,
            size: program.checker.size(),
            causes: None,
        }
    }

    pub fn with_types(program: &Program) -> Report {
        Report { definitions: Some(program.checker.definitions()), ..Report::of(program) }
    }

    /// The report on a program that could not be checked: one diagnostic, on the file at fault. If `types` were asked
    /// for, it has an empty list of them.
    pub fn failure(path: &Path, language: Option<&Language>, error: &Error, types: bool) -> Report {
        let diagnostics = vec![error.diagnostic(&Paths::like(path).show(error.path()))];
        Report {
            path: path.to_owned(),
            language: language.map(|language| language.name),
            diagnostics,
            definitions: types.then(Vec::new),
            transfers: None,
            size: Size::default(),
            causes: None,
        }
    }

    pub fn paths(&self) -> Paths {
        Paths::like(&self.path)
    }

    /// Each diagnostic, with the edits behind it if it is known to be new.
    pub fn marked(&self) -> impl Iterator<Item = (&Diagnostic, Option<&[Edit]>)> {
        let causes = |index: usize| self.causes.as_ref()?[index].as_deref();
        self.diagnostics.iter().enumerate().map(move |(index, diagnostic)| (diagnostic, causes(index)))
    }

    pub fn count(&self, severity: Severity) -> usize {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.severity == severity).count()
    }
}

/// The lines of a diagnostic where there is no drawing: its message, its two types, its notes, and whether it is new.
fn details(diagnostic: &Diagnostic, causes: Option<&[Edit]>) -> Vec<String> {
    let mut lines = vec![diagnostic.message.clone()];
    lines.extend(diagnostic.expected.iter().map(|expected| format!("expected: {expected}")));
    lines.extend(diagnostic.inferred.iter().map(|inferred| format!("inferred: {inferred}")));
    lines.extend(diagnostic.notes.iter().cloned().chain(causes.map(why::marks::summary)));
    lines
}

fn severity_name(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
    }
}

fn class_name(class: Class) -> &'static str {
    match class {
        Class::Syntax => "syntax",
        Class::Name => "name",
        Class::Type => "type",
        Class::Pattern => "pattern",
        Class::Limit => "limit",
        Class::Project => "project",
    }
}

fn outcome_name(outcome: Outcome) -> &'static str {
    match outcome {
        Outcome::Unified => "unified",
        Outcome::Failed => "failed",
    }
}
