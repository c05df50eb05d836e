//! Diagnostics as a SARIF 2.1.0 log, for code scanning services.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::text::Paths;
use super::{Report, details, error_pages, uri};
use crate::base::diagnostic::{Diagnostic, Fix, codes};
use crate::base::source::Location;

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

/// How many characters of its line go into the fingerprint of a result.
const FINGERPRINT_WIDTH: usize = 200;

/// One log for all the programs of a run. It can be written as it grows, since the rules come after the results.
#[derive(Default, Serialize, Deserialize)]
pub struct Log {
    /// Those that are not yet written, as JSON.
    results: Vec<String>,
    /// The class of each code.
    codes: BTreeMap<String, String>,
    /// Whether any result has been written.
    has_begun: bool,
}

impl Log {
    pub fn add(&mut self, report: &Report) {
        let mut alike: BTreeMap<u64, usize> = BTreeMap::new();
        for (diagnostic, causes) in report.marked() {
            self.codes.insert(diagnostic.code.name.to_owned(), diagnostic.code.class.name().to_owned());
            let mut result = result(report.paths(), diagnostic, &details(diagnostic, causes).join("\n"));
            let fingerprint = fingerprint(report.paths(), diagnostic);
            let count = alike.entry(fingerprint).or_default();
            *count += 1;
            result["partialFingerprints"] = json!({"retyck/v1": format!("{fingerprint:016x}:{count}")});
            if report.causes.is_some() {
                result["baselineState"] = if causes.is_some() { "new" } else { "unchanged" }.into();
            }
            self.results.push(result.to_string());
        }
    }

    /// Adds the results of `other`, and returns the next piece of the log's text.
    pub fn continue_with(&mut self, mut other: Log) -> String {
        self.codes.append(&mut other.codes);
        self.results.append(&mut other.results);
        let mut text = String::new();
        for result in self.results.drain(..) {
            text += &if self.has_begun { ",".to_owned() } else { opening() };
            text += &result;
            self.has_begun = true;
        }
        text
    }

    /// The rest of the log's text.
    pub fn finish(mut self) -> String {
        let results = self.continue_with(Log::default());
        let before = if self.has_begun { results } else { opening() };
        let rules: Vec<Value> = self.codes.iter().map(|(code, class)| rule(code, class)).collect();
        let driver = json!({"name": "retyck", "version": env!("CARGO_PKG_VERSION"), "rules": rules});
        // Otherwise a service would take the errors that could not be looked for as mended.
        let invocations =
            json!([{"executionSuccessful": !self.codes.contains_key(codes::CANNOT_CHECK.name)}]);
        format!(
            r#"{before}],"invocations":{invocations},"tool":{{"driver":{driver}}}}}],"version":"2.1.0"}}"#
        ) + "\n"
    }
}

fn opening() -> String {
    format!(r#"{{"$schema":"{SCHEMA}","runs":[{{"columnKind":"unicodeCodePoints","results":["#)
}

fn rule(code: &str, class: &str) -> Value {
    let mut rule = json!({"id": code, "properties": {"tags": [class]}});
    if let Some(page) = error_pages::page(code) {
        rule["shortDescription"] = message(error_pages::title(page));
        rule["fullDescription"] = message(&page.split("\n\n").nth(1).unwrap_or_default().replace('\n', " "));
        rule["help"] =
            json!({"text": format!("Run `retyck explain {code}`."), "markdown": braces_doubled(page)});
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
        "level": diagnostic.severity.name(),
        "message": message(text),
        "locations": [{"physicalLocation": physical(&diagnostic.location)}],
        "relatedLocations": related.collect::<Vec<_>>(),
        "fixes": diagnostic.fixes.iter().map(fix).collect::<Vec<_>>(),
    })
}

/// What a service knows a result by from one commit to the next, so no position is part of it. It is FNV-1a, which
/// unlike Rust's own hashes is the same on every machine and in every version.
fn fingerprint(paths: Paths, Diagnostic { code, location, definition, .. }: &Diagnostic) -> u64 {
    let line = location.source.line_starts()[location.start().line - 1] as usize;
    let letters = location.source.text()[line..].chars().take(FINGERPRINT_WIDTH);
    let line: String = letters.take_while(|&letter| letter != '\n').collect();
    let file = paths.for_service(location.path());
    let words = [code.name, &file, definition.as_deref().unwrap_or_default()]
        .into_iter()
        .chain(line.split_whitespace());
    let bytes = words.flat_map(|word| word.bytes().chain([0]));
    bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3))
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
    let start = location.start();
    let end = location.end();
    json!({"startLine": start.line, "startColumn": start.column, "endLine": end.line, "endColumn": end.column})
}

fn artifact(paths: Paths, location: &Location) -> Value {
    json!({"uri": uri::of(Path::new(&paths.for_service(location.path())))})
}
