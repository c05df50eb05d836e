//! Expectations written in comments: reading them, and holding a result against them.

use std::sync::Arc;

use super::renaming::same_type;
use crate::analysis::Definition;
use crate::base::diagnostic::Diagnostic;
use crate::base::files::absolute;
use crate::base::source::{Location, Source, Span};

pub struct Marker {
    /// The comment, without its sign.
    pub location: Location,
    /// The line of code that it is about: its own, or the next if it stands alone.
    line: usize,
    pub claim: Claim,
}

pub enum Claim {
    Type {
        name: Option<String>,
        expected: String,
    },
    Diagnostic(Expected),
    KnownGap,
    Snapshot,
    /// It starts like a marker, but this part of it means nothing.
    Malformed(String),
}

#[derive(Default)]
pub struct Expected {
    severity: String,
    /// A code or a class.
    kind: String,
    /// The definition that it is in, `this file` or `this program`. Without it, the diagnostic starts on the marker's line.
    within: Option<String>,
    /// The text that the diagnostic covers.
    at: Option<String>,
    title: Option<String>,
    saying: Option<String>,
}

/// The markers in `source`, whose comments start with one of `signs`.
pub fn parse(source: &Arc<Source>, signs: &[&str]) -> Vec<Marker> {
    let mut markers: Vec<Marker> = Vec::new();
    // Those after this many stand alone, and wait for a line of code.
    let mut placed = 0;
    for (line, (written, &offset)) in (1..).zip(source.text().split('\n').zip(source.line_starts())) {
        let written = written.trim_end();
        let mut code = written;
        if let Some((start, comment, claim)) = first_marker(written, signs) {
            let span = Span::new(written.len() - comment.len(), written.len()).after(offset);
            markers.push(Marker { location: source.at(span), line, claim });
            code = &written[..start];
        }
        let code = code.trim();
        if !code.is_empty() && !signs.iter().any(|sign| code.starts_with(sign)) {
            for marker in &mut markers[placed..] {
                marker.line = line;
            }
            placed = markers.len();
        }
    }
    markers
}

/// Where the first marker of `line` starts, its text, and what it claims.
fn first_marker<'a>(line: &'a str, signs: &[&str]) -> Option<(usize, &'a str, Claim)> {
    let is_in_string = |start| [&line[..start], &line[start..]].iter().all(|side| has_odd_quotes(side));
    line.char_indices().find_map(|(start, _)| {
        let comment = signs.iter().find_map(|sign| line[start..].strip_prefix(sign)?.strip_prefix(' '))?;
        let claim = claim(comment)?;
        (!is_in_string(start)).then_some((start, comment, claim))
    })
}

fn has_odd_quotes(text: &str) -> bool {
    let unescaped = text.replace("\\\\", "").replace("\\\"", "").replace("'\"'", "").replace("`\"", "");
    unescaped.matches('"').count() % 2 == 1
}

fn claim(comment: &str) -> Option<Claim> {
    if comment == "snapshot" {
        return Some(Claim::Snapshot);
    }
    if !["type", "error", "warning", "known-gap"].iter().any(|word| comment.starts_with(word)) {
        return None;
    }
    let (head, body) = comment.split_once(": ")?;
    match head.splitn(3, ' ').collect::<Vec<_>>()[..] {
        ["type"] => Some(Claim::Type { name: None, expected: body.to_owned() }),
        ["type", "of", name] => Some(Claim::Type { name: Some(name.to_owned()), expected: body.to_owned() }),
        [severity @ ("error" | "warning")] => Some(diagnostic(severity, None, body)),
        [severity @ ("error" | "warning"), "in", within] => Some(diagnostic(severity, Some(within), body)),
        ["known-gap"] => Some(Claim::KnownGap),
        _ => None,
    }
}

fn diagnostic(severity: &str, within: Option<&str>, body: &str) -> Claim {
    let (kind, mut rest) = body.trim_start().split_once(' ').unwrap_or((body.trim_start(), ""));
    let mut expected = Expected {
        severity: severity.to_owned(),
        kind: kind.to_owned(),
        within: within.map(str::to_owned),
        ..Expected::default()
    };
    while !rest.trim().is_empty() {
        let malformed = Claim::Malformed(rest.trim().to_owned());
        let (word, quoted) = rest.trim_start().split_once(' ').unwrap_or_default();
        let (clause, quote) = match word {
            "at" => (&mut expected.at, '`'),
            "titled" => (&mut expected.title, '"'),
            "saying" => (&mut expected.saying, '"'),
            _ => return malformed,
        };
        match quoted.strip_prefix(quote).and_then(|inside| inside.split_once(quote)) {
            Some((inside, after)) if clause.is_none() => {
                *clause = Some(inside.to_owned());
                rest = after;
            }
            _ => return malformed,
        }
    }
    Claim::Diagnostic(expected)
}

impl Marker {
    fn is_in_file(&self, place: &Location) -> bool {
        let own = self.location.path();
        own == place.path()
            || (own.file_name() == place.path().file_name() && absolute(own) == absolute(place.path()))
    }

    /// Why this does not hold, if it is about a type or is malformed.
    pub fn objection(&self, language: &str, definitions: &[Definition]) -> Option<String> {
        match &self.claim {
            Claim::Type { name, expected } => match self.definition(name.as_deref(), definitions) {
                Some(found) if same_type(language, expected, &found.type_text) => None,
                Some(found) => Some(format!("`{}` is {}, not {expected}", found.name.name, found.type_text)),
                None => Some(format!("there is no definition for `{}`", self.location.text())),
            },
            Claim::Malformed(part) => Some(format!(
                "this marker cannot be read from `{part}` on; a code may be followed by at `TEXT`, saying \"WORDS\" and titled \"TITLE\""
            )),
            Claim::Diagnostic(_) | Claim::KnownGap | Claim::Snapshot => None,
        }
    }

    /// The definition called `name`, or else the last one whose name stands on the marker's line or above it.
    fn definition<'a>(&self, name: Option<&str>, definitions: &'a [Definition]) -> Option<&'a Definition> {
        let mut here = definitions.iter().filter(|found| self.is_in_file(&found.location));
        let line = |found: &&Definition| found.location.start().line;
        // In Elm an annotation stands between a marker and the name that it is about.
        let is_above =
            |found: &&Definition| line(found) <= self.line || found.extent.start().line == self.line;
        match name {
            Some(name) => here.find(|found| found.name.name == name),
            None => here.filter(is_above).min_by_key(|found| self.line.saturating_sub(line(found))),
        }
    }

    /// Why no diagnostic is this marker's. One of the `unclaimed` may be, but for its line.
    pub fn disappointment(&self, unclaimed: &[&Diagnostic]) -> String {
        let written = self.location.text();
        let Claim::Diagnostic(expected @ Expected { within: None, .. }) = &self.claim else {
            return format!("nothing was reported that fits: {written}");
        };
        let mut message = format!("nothing on line {} fits: {written}", self.line);
        let misplaced = unclaimed.iter().filter(|one| expected.fits(one) && self.is_in_file(&one.location));
        if let Some(nearest) = misplaced.min_by_key(|one| one.location.start().line.abs_diff(self.line)) {
            message += &format!("; one on line {} does", nearest.location.start().line);
            if let Some(definition) = &nearest.definition {
                message += &format!(", and `{} in {definition}:` would claim it", expected.severity);
            }
        }
        message
    }

    /// Whether `found` is a diagnostic that this claims.
    fn admits(&self, found: &Diagnostic) -> bool {
        let Claim::Diagnostic(expected) = &self.claim else { return false };
        let is_placed = match expected.within.as_deref() {
            None => found.location.start().line == self.line && self.is_in_file(&found.location),
            Some("this program") => true,
            Some("this file") => self.is_in_file(&found.location),
            Some(name) => found.definition.as_deref() == Some(name) && self.is_in_file(&found.location),
        };
        is_placed && expected.fits(found)
    }
}

impl Expected {
    /// Whether `found` is as expected, wherever it is.
    fn fits(&self, found: &Diagnostic) -> bool {
        // Only the first line of what it covers could be quoted in a comment.
        let covered = found.location.text().lines().next().unwrap_or_default();
        found.severity.name() == self.severity
            && (found.code.name == self.kind || found.code.class.name() == self.kind)
            && self.title.as_deref().is_none_or(|title| found.title == Some(title))
            && self.saying.as_ref().is_none_or(|words| found.message.contains(words))
            && self.at.as_ref().is_none_or(|at| at == covered)
    }
}

/// Gives as many of `markers` as can have one a diagnostic of their own. Returns the marker of each diagnostic.
///
/// A loose marker must not take the only diagnostic that an exact one admits, so each may make another choose again.
pub fn pair(markers: &[Marker], diagnostics: &[Diagnostic]) -> Vec<Option<usize>> {
    fn place(
        marker: usize,
        admitted: &[Vec<usize>],
        owners: &mut [Option<usize>],
        tried: &mut [bool],
    ) -> bool {
        let free = admitted[marker].iter().copied().find(|&one| owners[one].is_none());
        let chosen = free.or_else(|| {
            admitted[marker].iter().copied().find(|&one| {
                !std::mem::replace(&mut tried[one], true)
                    && owners[one].is_some_and(|owner| place(owner, admitted, owners, tried))
            })
        });
        if let Some(one) = chosen {
            owners[one] = Some(marker);
        }
        chosen.is_some()
    }
    let admits =
        |marker: &Marker| (0..diagnostics.len()).filter(|&one| marker.admits(&diagnostics[one])).collect();
    let admitted: Vec<Vec<usize>> = markers.iter().map(admits).collect();
    let mut owners = vec![None; diagnostics.len()];
    for marker in 0..markers.len() {
        place(marker, &admitted, &mut owners, &mut vec![false; diagnostics.len()]);
    }
    owners
}
