//! Diagnostics as a SARIF 2.1.0 log, for code scanning services.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde_json::{Value, json};

use super::text::{Paths, uri_path};
use super::{Report, class_name, details, error_pages, severity_name};
use crate::base::diagnostic::{Code, Diagnostic, Fix};
use crate::base::source::Location;

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

/// One log for all the programs of a run.
#[derive(Default)]
pub struct Log {
    results: Vec<Value>,
    codes: BTreeMap<&'static str, Code>,
}

impl Log {
    pub fn add(&mut self, report: &Report) {
        for (diagnostic, causes) in report.marked() {
            self.codes.insert(diagnostic.code.name, diagnostic.code);
            let mut result = result(report.paths(), diagnostic, &details(diagnostic, causes).join("\n"));
            if report.causes.is_some() {
                result["baselineState"] = if causes.is_some() { "new" } else { "unchanged" }.into();
            }
            self.results.push(result);
        }
    }

    pub fn finish(self) -> String {
        let rules: Vec<Value> = self.codes.into_values().map(rule).collect();
        let driver = json!({"name": "retyck", "version": env!("CARGO_PKG_VERSION"), "rules": rules});
        let run =
            json!({"tool": {"driver": driver}, "columnKind": "unicodeCodePoints", "results": self.results});
        format!("{}\n", json!({"$schema": SCHEMA, "version": "2.1.0", "runs": [run]}))
    }
}

fn rule(code: Code) -> Value {
    let mut rule = json!({"id": code.name, "properties": {"tags": [class_name(code.class)]}});
    if let Some(page) = error_pages::page(code.name) {
        rule["shortDescription"] = message(error_pages::title(page));
        rule["help"] =
            json!({"text": format!("Run `retyck explain {}`.", code.name), "markdown": braces_doubled(page)});
    }
    rule
}

fn result(paths: Paths, diagnostic: &Diagnostic, text: &str) -> Value {
    let physical =
        |location| json!({"artifactLocation": artifact(paths, location), "region": region(location)});
    let related = diagnostic.labels.iter().enumerate().map(|(id, label)| {
        json!({"id": id, "physicalLocation": physical(&label.location), "message": message(&label.message)})
    });
    let fix = |Fix { title, location, text }: &Fix| {
        let replacement = json!({"deletedRegion": region(location), "insertedContent": {"text": text}});
        let change = json!({"artifactLocation": artifact(paths, location), "replacements": [replacement]});
        json!({"description": message(title), "artifactChanges": [change]})
    };
    json!({
        "ruleId": diagnostic.code.name,
        "level": severity_name(diagnostic.severity),
        "message": message(text),
        "locations": [{"physicalLocation": physical(&diagnostic.location)}],
        "relatedLocations": related.collect::<Vec<_>>(),
        "fixes": diagnostic.fixes.iter().map(fix).collect::<Vec<_>>(),
    })
}

/// In a message, `{0}` would be a placeholder and `[text](target)` a link.
fn message(text: &str) -> Value {
    let text = braces_doubled(text);
    json!({"text": if text.contains("](") { text.replace('[', "\\[").replace(']', "\\]") } else { text }})
}

fn braces_doubled(text: &str) -> String {
    text.replace('{', "{{").replace('}', "}}")
}

fn region(location: &Location) -> Value {
    let (start, end) = (location.start(), location.end());
    json!({"startLine": start.line, "startColumn": start.column, "endLine": end.line, "endColumn": end.column})
}

fn artifact(paths: Paths, location: &Location) -> Value {
    let path = PathBuf::from(paths.show(location.path()));
    let scheme = if path.is_absolute() { "file://" } else { "" };
    json!({"uri": format!("{scheme}{}", uri_path(&path))})
}
