//! Expectations written in comments, and how a result is held against them.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::renaming::same_type;
use crate::support::{items, text};

/// What starts a comment in some language.
const LEADERS: [&str; 5] = ["-- ", "\\ ", "// ", "|| ", "# "];

pub struct Marker {
    file: PathBuf,
    /// The line of code that it is about: its own, or the next if it stands alone.
    line: usize,
    written: String,
    claim: Claim,
}

enum Claim {
    Type { name: Option<String>, expected: String },
    Diagnostic(Expected),
    KnownGap,
    Snapshot,
}

struct Expected {
    severity: String,
    /// A code or a class.
    kind: String,
    /// The definition that it is in, or `this file`. Without it, the diagnostic starts on the marker's line.
    within: Option<String>,
    /// The text that the diagnostic covers.
    at: Option<String>,
    title: Option<String>,
    saying: Option<String>,
}

pub fn parse(file: &Path, source: &str) -> Vec<Marker> {
    let (mut markers, mut placed) = (Vec::<Marker>::new(), 0);
    for (line, written) in (1..).zip(source.lines()) {
        let found = written.char_indices().find_map(|(start, _)| {
            let comment = LEADERS.iter().find_map(|leader| written[start..].strip_prefix(leader))?;
            Some((start, comment, claim(comment.trim_end())?))
        });
        let code = &written[..found.as_ref().map_or(written.len(), |found| found.0)];
        if let Some((_, comment, claim)) = found {
            markers.push(Marker { file: file.to_owned(), line, written: comment.to_owned(), claim });
        }
        if !code.trim().is_empty() {
            markers[placed..].iter_mut().for_each(|marker| marker.line = line);
            placed = markers.len();
        }
    }
    markers
}

fn claim(comment: &str) -> Option<Claim> {
    if comment == "snapshot" {
        return Some(Claim::Snapshot);
    }
    let (head, body) = comment.split_once(": ")?;
    let diagnostic = |severity: &str, within: Option<&str>| {
        let quoted = |opening: &str, closing: char| {
            let (_, rest) = body.split_once(opening)?;
            Some(rest.split_once(closing)?.0.to_owned())
        };
        Claim::Diagnostic(Expected {
            severity: severity.to_owned(),
            kind: body.split(' ').next().unwrap_or_default().to_owned(),
            within: within.map(str::to_owned),
            at: quoted(" at `", '`'),
            title: quoted(" titled \"", '"'),
            saying: quoted(" saying \"", '"'),
        })
    };
    match head.splitn(3, ' ').collect::<Vec<_>>()[..] {
        ["type"] => Some(Claim::Type { name: None, expected: body.to_owned() }),
        ["type", "of", name] => Some(Claim::Type { name: Some(name.to_owned()), expected: body.to_owned() }),
        [severity @ ("error" | "warning")] => Some(diagnostic(severity, None)),
        [severity @ ("error" | "warning"), "in", within] => Some(diagnostic(severity, Some(within))),
        ["known-gap"] => Some(Claim::KnownGap),
        _ => None,
    }
}

/// Where `result`, a line of `retyck types --format json` for the case at `path`, differs from `markers`.
pub fn compare(markers: &[Marker], result: &Value, path: &Path) -> Vec<String> {
    let mut complaints = Vec::new();
    let mut unmarked: Vec<&Value> = items(&result["diagnostics"]).iter().collect();
    for marker in markers {
        let place = format!("{}:{}", marker.file.display(), marker.line);
        let mut complain =
            |found: &str| complaints.push(format!("{place}: expected {}; {found}", marker.written));
        match &marker.claim {
            Claim::Type { name, expected } => match marker.definition(name.as_deref(), result) {
                Some(found) if same_type(text(&result["language"]), expected, text(&found["type"])) => {}
                Some(found) => complain(&format!("found {}", text(&found["type"]))),
                None => complain("there is no such definition"),
            },
            Claim::Diagnostic(expected) => {
                match unmarked.iter().position(|found| marker.admits(expected, found)) {
                    Some(index) => _ = unmarked.remove(index),
                    None => complain("it was not reported"),
                }
            }
            Claim::KnownGap | Claim::Snapshot => {}
        }
    }
    complaints.extend(unmarked.iter().map(|found| {
        let [file, code, message, definition] =
            ["file", "code", "message", "definition"].map(|key| text(&found[key]));
        let (line, title) = (&found["line"], &found["title"]);
        format!("{file}:{line}: unmarked {code} in `{definition}` (title {title}): {message}")
    }));
    match markers.iter().any(|marker| matches!(marker.claim, Claim::KnownGap)) {
        true if complaints.is_empty() => vec![format!("{}: the known gap has closed", path.display())],
        true => Vec::new(),
        false => complaints,
    }
}

impl Marker {
    pub fn is_snapshot(&self) -> bool {
        matches!(self.claim, Claim::Snapshot)
    }

    fn is_in_file(&self, found: &Value) -> bool {
        self.file == Path::new(text(&found["file"]))
    }

    /// The definition called `name`, or else the last one whose name stands on the marker's line or above it.
    fn definition<'a>(&self, name: Option<&str>, result: &'a Value) -> Option<&'a Value> {
        let mut here = items(&result["definitions"]).iter().filter(|found| self.is_in_file(found));
        let line = |found: &&Value| found["line"].as_u64().unwrap() as usize;
        match name {
            Some(name) => here.find(|found| found["name"] == name),
            None => here.filter(|found| line(found) <= self.line).min_by_key(|found| self.line - line(found)),
        }
    }

    fn admits(&self, expected: &Expected, found: &Value) -> bool {
        let is_placed = match expected.within.as_deref() {
            None => self.is_in_file(found) && found["line"] == self.line,
            Some("this program") => true,
            Some("this file") => self.is_in_file(found),
            Some(definition) => self.is_in_file(found) && found["definition"] == definition,
        };
        is_placed
            && found["severity"] == expected.severity
            && (found["code"] == expected.kind || found["class"] == expected.kind)
            && expected.title.as_ref().is_none_or(|title| found["title"] == *title)
            && expected.saying.as_ref().is_none_or(|words| text(&found["message"]).contains(words))
            && expected.at.as_ref().is_none_or(|at| *at == covered(found))
    }
}

/// The source that a diagnostic covers, as far as the end of its first line.
fn covered(found: &Value) -> String {
    let number = |key: &str| found[key].as_u64().unwrap() as usize - 1;
    let end = if found["end_line"] == found["line"] { number("end_column") } else { usize::MAX };
    let source = crate::support::read(text(&found["file"]));
    source.lines().nth(number("line")).unwrap_or_default().chars().take(end).skip(number("column")).collect()
}

#[test]
fn each_way_of_missing_an_expectation_is_a_complaint() {
    let result = json!({
        "language": "glide",
        "definitions": [{"name": "f", "type": "@a -> @b", "file": "f.glide", "line": 2}],
        "diagnostics": [{"severity": "error", "class": "type", "code": "mismatch", "file": "f.glide", "line": 2}],
    });
    let path = Path::new("f.glide");
    let complaints = |source: &str| compare(&parse(path, source), &result, path).len();
    assert_eq!(complaints("-- type: @x -> @y\nf -- error: mismatch"), 0);
    assert_eq!(complaints("-- type: @x -> @x\nf -- error: mismatch"), 1);
    assert_eq!(complaints("-- type of g: num\nf -- error: type"), 1);
    assert_eq!(complaints("\nf"), 1);
    assert_eq!(complaints("\nf -- error: undefined"), 2);
    assert_eq!(complaints("f -- error: mismatch"), 2);
    assert_eq!(complaints("-- known-gap: reason\nf"), 0);
    assert_eq!(complaints("-- known-gap: reason\nf -- error: mismatch"), 1);
}
