//! What `unused` says besides its warnings: counts, lifelines, and a removal as a patch.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::json;
use similar::TextDiff;

use super::Report;
use super::json::{self, Place};
use super::page::{Page, Style};
use super::text::{Paths, printable};
use crate::base::diagnostic::Diagnostic;
use crate::base::wording::{counted, is_command, listed};
use crate::unused::lifeline::Lifeline;

/// How many of the things that only tests use get a line without `--verbose`.
const TESTED: usize = 20;

/// "2 fields and 1 import", from the number of findings with each code.
pub fn tally(codes: &BTreeMap<String, usize>) -> String {
    let count = |(code, &count): (&String, &usize)| {
        counted(count, code.trim_start_matches("unused-")).replace("dependencys", "dependencies")
    };
    listed(codes.iter().map(count), usize::MAX)
}

/// The line that `check` would give for `report`, with what only the checked tests use.
pub fn json_line(report: &Report, tested: &[Diagnostic]) -> String {
    #[derive(Serialize)]
    struct Line<'a> {
        path: String,
        language: Option<&'a str>,
        diagnostics: Vec<Marked<'a>>,
        only_tested: Vec<json::Diagnostic<'a>>,
    }
    #[derive(Serialize)]
    struct Marked<'a> {
        #[serde(flatten)]
        diagnostic: json::Diagnostic<'a>,
        #[serde(skip_serializing_if = "Option::is_none")]
        new: Option<bool>,
    }
    let written = |diagnostic| json::Diagnostic::new(report.paths(), diagnostic);
    let marked =
        report.marked().map(|(one, edits)| Marked { diagnostic: written(one), new: edits.map(|_| true) });
    let line = Line {
        path: report.path.display().to_string(),
        language: report.language,
        diagnostics: marked.collect(),
        only_tested: tested.iter().map(written).collect(),
    };
    serde_json::to_string(&line).expect("every key is a string") + "\n"
}

/// What only the checked tests use, which is alive.
pub fn only_tested(page: &mut Page, paths: Paths, tested: &[Diagnostic]) {
    let shown = if page.look.verbose { tested.len() } else { tested.len().min(TESTED) };
    for found in &tested[..shown] {
        page.plain(paths.place(&found.location)).plain(": ").styled(Style::Strong, "note");
        page.plain(": ").plain(&found.message).end();
    }
    if shown < tested.len() {
        page.plain(format!("Only tests use {} more. --verbose lists them all.", tested.len() - shown)).end();
    }
}

pub fn lifelines(page: &mut Page, paths: Paths, lifelines: &[Lifeline]) {
    for Lifeline { location, verdict, steps, .. } in lifelines {
        page.plain(paths.place(location)).plain(": ").styled(Style::Strong, verdict).end();
        for (location, text) in steps {
            page.plain("  ").plain(text);
            if let Some(location) = location {
                page.styled(Style::Faint, format!("  ({})", paths.place(location)));
            }
            page.end();
        }
    }
}

pub fn lifelines_json(path: &str, paths: Paths, lifelines: &[Lifeline]) -> String {
    let lifeline = |Lifeline { location, verdict, is_alive, steps }: &Lifeline| {
        let step = |(location, text): &(Option<_>, String)| json!({"says": text, "place": location.as_ref().map(|location| Place::new(paths, location))});
        let steps: Vec<_> = steps.iter().map(step).collect();
        json!({"says": verdict, "alive": is_alive, "place": Place::new(paths, location), "steps": steps})
    };
    format!("{}\n", json!({"path": path, "why": lifelines.iter().map(lifeline).collect::<Vec<_>>()}))
}

/// A unified diff that `git apply` and `patch -p1` take. For a terminal, what that would obey is escaped.
pub fn patch(path: &str, before: &str, after: Option<&str>, is_for_terminal: bool) -> String {
    let path = printable(path);
    // A tab ends a name that has blanks in it.
    let name = |side: &str| format!("{side}/{path}{}", if path.contains(' ') { "\t" } else { "" });
    let new_name = if after.is_some() { name("b") } else { "/dev/null".to_owned() };
    let diff = TextDiff::from_lines(before, after.unwrap_or_default());
    let patch = diff.unified_diff().header(&name("a"), &new_name).to_string();
    if !is_for_terminal {
        return patch;
    }
    patch.replace("\r\n", "\n").replace(|next| is_command(next) && !matches!(next, '\n' | '\t'), "?")
}
