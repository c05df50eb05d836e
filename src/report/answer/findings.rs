//! The rows of an answer as diagnostics, for a query that is a check.

use std::path::Path;

use super::{equations, proof, shown};
use crate::analysis::relation::Value;
use crate::base::diagnostic::{Class, Code, Diagnostic, Severity};
use crate::base::source::{Source, Span};
use crate::base::symbol::Symbol;
use crate::query::{Answer, named};
use crate::report::text::Paths;

/// How the rows of one query are reported.
pub struct Finding {
    code: Code,
    severity: Severity,
    title: Option<String>,
}

impl Finding {
    /// For the query in `source`. Its code is `query`, and then the name of its `file` if it has one.
    pub fn new(source: &Source, file: Option<&Path>, severity: Severity) -> Finding {
        let stem = file.and_then(Path::file_stem).map(|stem| stem.to_string_lossy());
        let stem = stem.map(|stem| stem.replace(|next: char| !next.is_alphanumeric() && next != '_', "-"));
        let name = stem.map_or("query", |stem| Symbol::new(&format!("query/{stem}")).as_str());
        let title = named::title(source.text()).map(|title| title.trim_end_matches('.').to_owned());
        Finding { code: Code::new(name, Class::Project), severity, title }
    }

    /// One for each row of the `answer` for the program at `path`.
    pub fn diagnostics(&self, path: &Path, answer: &Answer) -> Vec<Diagnostic> {
        let mut diagnostics: Vec<Diagnostic> =
            answer.rows.iter().map(|row| self.diagnostic(path, answer, row)).collect();
        for (diagnostic, proof) in diagnostics.iter_mut().zip(answer.proofs.iter().flatten()) {
            let lines = proof::lines(Paths::like(path), proof);
            diagnostic
                .notes
                .push(lines.iter().map(|line| format!("{line}\n")).collect::<String>().trim_end().to_owned());
        }
        diagnostics
    }

    fn diagnostic(&self, path: &Path, answer: &Answer, row: &[Value]) -> Diagnostic {
        let paths = Paths::like(path);
        let (place, told) = answer.place(row).unzip();
        let mut told = told.unwrap_or_default();
        // A column called `Message` says it all.
        let message = match answer.columns.iter().position(|name| name == "Message") {
            Some(column) => {
                told.push(column);
                shown(answer, paths, row[column])
            }
            None => match (self.title.as_deref(), equations(answer, paths, row, &told).as_str()) {
                (title, "") => title.unwrap_or("the query has this row").to_owned(),
                (Some(title), values) => format!("{title}: {values}"),
                (None, values) => values.to_owned(),
            },
        };
        let mut diagnostic = match place {
            Some(place) => Diagnostic::error(self.code, place, message),
            None => {
                let whole = Source::new(path, "").at(Span::default());
                Diagnostic::error(self.code, whole, format!("{}: {message}", paths.show(path)))
            }
        };
        diagnostic.severity = self.severity;
        for (column, &value) in row.iter().enumerate().filter(|(column, _)| !told.contains(column)) {
            if let Some(other) = answer.values.location(value) {
                diagnostic = diagnostic.with_label(other, &answer.columns[column]);
            }
        }
        diagnostic
    }
}
