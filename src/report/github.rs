//! Diagnostics as the workflow commands that GitHub Actions turns into annotations.

use super::text::{printable, printable_lines};
use super::{Report, details};
use crate::base::diagnostic::Label;
use crate::base::source::Position;

pub fn annotations(report: &Report) -> String {
    let paths = report.paths();
    let annotations = report.marked().map(|(diagnostic, causes)| {
        let start = diagnostic.location.start();
        let end = diagnostic.location.end();
        let file = property(&paths.for_service(diagnostic.location.path()));
        let mut place = format!("file={file},line={},endLine={}", start.line, end.line);
        // GitHub takes columns only within one line.
        if start.line == end.line {
            place += &format!(",col={},endColumn={}", start.column, end.column);
        }
        let labels = diagnostic.labels.iter().map(|Label { location, message }| {
            let Position { line, column } = location.start();
            format!("{}:{line}:{column}: {message}", paths.for_service(location.path()))
        });
        let lines: Vec<String> = details(diagnostic, causes).into_iter().chain(labels).collect();
        let message = data(&printable_lines(&lines.join("\n")));
        format!("::{} {place},title={}::{message}\n", diagnostic.severity.name(), diagnostic.code.name)
    });
    annotations.collect()
}

fn data(text: &str) -> String {
    text.replace('%', "%25").replace('\n', "%0A")
}

fn property(text: &str) -> String {
    data(&printable(text)).replace(':', "%3A").replace(',', "%2C")
}
