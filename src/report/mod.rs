//! Results as people and tools read them. Nothing here infers a type or touches a file.

pub mod human;
pub mod json;
pub mod page;
pub mod short;
pub mod text;
pub mod why;

use std::path::{Path, PathBuf};

use crate::base::diagnostic::{Class, Diagnostic, Severity};
use crate::base::error::Error;
use crate::lang::{Definition, Size};
use crate::load::Program;
use text::Paths;

/// What there is to say about one version of one program.
pub struct Report {
    pub path: PathBuf,
    pub language: Option<&'static str>,
    pub diagnostics: Vec<Diagnostic>,
    /// Present if types were asked for.
    pub definitions: Option<Vec<Definition>>,
    pub size: Size,
}

impl Report {
    pub fn of(program: &Program) -> Report {
        Report {
            path: program.path.clone(),
            language: Some(program.language.name),
            diagnostics: program.checker.diagnostics(),
            definitions: None,
            size: program.checker.size(),
        }
    }

    pub fn with_types(program: &Program) -> Report {
        Report { definitions: Some(program.checker.definitions()), ..Report::of(program) }
    }

    /// The report on a program that could not be checked: one diagnostic, on the file at fault.
    pub fn failure(path: &Path, language: Option<&'static str>, error: &Error) -> Report {
        let diagnostics = vec![error.diagnostic(&Paths::like(path).show(error.path()))];
        Report { path: path.to_owned(), language, diagnostics, definitions: None, size: Size::default() }
    }

    pub fn paths(&self) -> Paths {
        Paths::like(&self.path)
    }

    pub fn count(&self, severity: Severity) -> usize {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.severity == severity).count()
    }
}

pub fn severity_name(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
    }
}

pub fn class_name(class: Class) -> &'static str {
    match class {
        Class::Syntax => "syntax",
        Class::Name => "name",
        Class::Type => "type",
        Class::Pattern => "pattern",
        Class::Limit => "limit",
        Class::Project => "project",
    }
}
