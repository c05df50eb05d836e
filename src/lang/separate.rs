//! Checking files apart and linking them afterwards: what a language offers for it, and the interface file.
//!
//! The file is a heading, the language's entries one to a line, the source lines that they point at, and `end`.
//! `docs/levy.md` has the format.

use std::collections::BTreeSet;
use std::fmt::{Display, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{LANGUAGES, Options};
use crate::analysis::Definition;
use crate::base::diagnostic::{Diagnostic, codes};
use crate::base::error::Error;
use crate::base::files::Files;
use crate::base::limits;
use crate::base::source::{Location, Position, Source, Span};
use crate::base::step::Name;
use crate::base::wording::is_command;

const MAGIC: &str = "retyck interface ";
const VERSION: u32 = 1;

/// What stands between an entry and its places.
const AT: &str = "  at ";

/// How the files of one language are checked apart.
pub struct Separate {
    pub language: &'static str,
    /// The text of the interface of the source file at a path.
    pub write: fn(&dyn Files, &Path, &Options) -> Result<String, Error>,
    /// `None` if its interfaces are only for reading.
    pub link: Option<Link>,
}

/// Checks interfaces against each other. The result leaves out their [`Interface::problems`].
pub type Link = fn(&[Interface], Company) -> Result<Linked, Error>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Company {
    /// The interfaces are the whole program.
    Complete,
    /// Others are still to come, so only the mistakes that none of them could mend are wanted.
    Alone,
}

#[derive(Default)]
pub struct Linked {
    pub diagnostics: Vec<Diagnostic>,
    pub definitions: Vec<Definition>,
    /// Empty in a language without overloading, where a name has only one thing to mean.
    pub units: Vec<Linkage>,
}

/// How a module, or an instance of a generic procedure, came out.
pub struct Linkage {
    pub name: String,
    pub verdict: Verdict,
    /// Each unknown with its type.
    pub unifier: Vec<(String, String)>,
    pub choices: Vec<Choice>,
}

/// Of several, the greatest counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Linked,
    Ambiguous,
    GaveUp,
    NoSolution,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        match self {
            Verdict::Linked => "linked",
            Verdict::Ambiguous => "ambiguous",
            Verdict::GaveUp => "gave up",
            Verdict::NoSolution => "no solution",
        }
    }
}

/// An import, and the export that was chosen for it.
pub struct Choice {
    pub name: String,
    pub required: String,
    pub location: Location,
    pub export: Name,
    pub declared: String,
    pub declaration: Location,
    /// The types for the variables of a generic export.
    pub instance: Vec<String>,
    /// Whether it took an abstract match, the concrete one having failed.
    pub is_abstract: bool,
}

/// A mistake that was found while the interface was made, kept so that linking reports it too.
#[derive(Serialize, Deserialize)]
struct Problem {
    code: String,
    message: String,
    module: Option<String>,
    definition: Option<String>,
    atom: Option<String>,
}

/// Builds the text of an interface.
pub struct Writer {
    source: Arc<Source>,
    text: String,
    /// The numbers of the source lines that some entry points at.
    quoted: BTreeSet<usize>,
}

impl Writer {
    pub fn new(language: &str, source: &Arc<Source>) -> Writer {
        let text = format!(
            "{MAGIC}{VERSION}\nlanguage {language}\nsource {}\n",
            json(&source.path().to_string_lossy())
        );
        Writer { source: Arc::clone(source), text, quoted: BTreeSet::new() }
    }

    /// Adds a line that starts with a keyword. `depth` is only for the eye.
    pub fn entry(&mut self, depth: usize, entry: impl Display, spans: &[Span]) {
        _ = write!(self.text, "{}{entry}", if depth == 0 { "\n".to_owned() } else { "  ".repeat(depth) });
        for (index, span) in spans.iter().enumerate() {
            let start = self.source.position(span.start);
            let end = self.source.position(span.end);
            self.quoted.extend(start.line..=end.line);
            let lead = if index == 0 { AT } else { " " };
            _ = write!(self.text, "{lead}{}:{}-{}:{}", start.line, start.column, end.line, end.column);
        }
        self.text.push('\n');
    }

    pub fn problem(&mut self, diagnostic: &Diagnostic) {
        let Diagnostic { code, message, module, definition, atom, location, .. } = diagnostic.clone();
        let problem = Problem { code: code.name.to_owned(), message, module, definition, atom };
        self.entry(0, format_args!("error {}", json(&problem)), &[location.span]);
    }

    pub fn finish(mut self) -> String {
        self.text.push('\n');
        for (number, line) in
            (1..).zip(self.source.text().split('\n')).filter(|(number, _)| self.quoted.contains(number))
        {
            _ = writeln!(self.text, "line {number} {}", json(&line));
        }
        self.text + "end\n"
    }
}

/// `value` on one line, with nothing in it that a terminal would obey.
pub fn json(value: &impl Serialize) -> String {
    let mut escaped = String::new();
    for character in serde_json::to_string(value).unwrap_or_default().chars() {
        if is_command(character) {
            _ = write!(escaped, "\\u{:04x}", u32::from(character));
        } else {
            escaped.push(character);
        }
    }
    escaped
}

/// An interface file that has been read.
pub struct Interface {
    pub path: PathBuf,
    pub language: String,
    /// The source file as far as the interface quotes it. Its other lines are empty.
    pub source: Arc<Source>,
    pub entries: Vec<Entry>,
    pub problems: Vec<Diagnostic>,
}

#[derive(Clone)]
pub struct Entry {
    /// Its line in the interface file.
    line: usize,
    pub keyword: String,
    pub text: String,
    pub spans: Vec<Span>,
}

impl Interface {
    /// Reads `text`, the contents of the file at `path`.
    pub fn read(path: &Path, text: &str) -> Result<Interface, Error> {
        let lines = body(text).map_err(|reason| Error::new(path, reason))?;
        let heading =
            |index: usize, keyword: &str| lines.get(index).and_then(|(_, line)| line.strip_prefix(keyword));
        let language = heading(0, "language ").ok_or_else(|| damaged(path, 2))?.to_owned();
        let origin: String = heading(1, "source ")
            .and_then(|name| serde_json::from_str(name).ok())
            .ok_or_else(|| damaged(path, 3))?;

        let (quotes, entries): (Vec<_>, Vec<_>) =
            lines[2..].iter().partition(|(_, line)| line.starts_with("line "));
        let mut quoted = String::new();
        let mut last = 0;
        for (line, quote) in quotes {
            let (number, text) =
                quotation(quote).filter(|&(number, _)| number > last).ok_or_else(|| damaged(path, line))?;
            quoted.extend(std::iter::repeat_n('\n', number - last - 1).chain(text.chars()).chain(['\n']));
            last = number;
        }
        let source = Source::new(origin, quoted);
        let mut interface =
            Interface { path: path.to_owned(), language, source, entries: Vec::new(), problems: Vec::new() };
        for (line, text) in entries {
            interface.add(line, text).ok_or_else(|| damaged(path, line))?;
        }
        Ok(interface)
    }

    /// The refusal of a file that has `entry`, which makes no sense.
    pub fn damaged(&self, entry: &Entry) -> Error {
        damaged(&self.path, entry.line)
    }

    fn add(&mut self, line: usize, text: &str) -> Option<()> {
        let (text, places) = text.rsplit_once(AT).unwrap_or((text, ""));
        let spans: Vec<Span> =
            places.split_whitespace().map(|place| self.span(place)).collect::<Option<_>>()?;
        let (keyword, text) = text.split_once(' ').unwrap_or((text, ""));
        if keyword == "error" {
            let Problem { code, message, module, definition, atom } = serde_json::from_str(text).ok()?;
            let mut known = codes::SHARED.iter().chain(LANGUAGES.iter().flat_map(|language| language.codes));
            let code = *known.find(|known| known.name == code)?;
            let location = self.source.at(*spans.first()?);
            self.problems.push(Diagnostic {
                module,
                definition,
                atom,
                ..Diagnostic::error(code, location, message)
            });
        } else {
            self.entries.push(Entry { line, keyword: keyword.to_owned(), text: text.to_owned(), spans });
        }
        Some(())
    }

    fn span(&self, place: &str) -> Option<Span> {
        let offset = |position: &str| {
            let (line, column) = position.split_once(':')?;
            self.source.offset(Position { line: line.parse().ok()?, column: column.parse().ok()? })
        };
        let (start, end) = place.split_once('-')?;
        Some(Span::new(offset(start)?, offset(end)?)).filter(|span| span.start <= span.end)
    }
}

/// The lines between the first and the last, with their numbers, or why `text` is no whole interface of this version.
fn body(text: &str) -> Result<Vec<(usize, &str)>, String> {
    let cut_off = || "is cut off; make it again with `retyck interface`".to_owned();
    let foreign = || "is not an interface file; `retyck interface` makes them".to_owned();
    if MAGIC.starts_with(text) {
        return Err(cut_off());
    }
    let version = text.lines().next().and_then(|first| first.strip_prefix(MAGIC)?.parse::<u32>().ok());
    match version.filter(|&version| version > 0).ok_or_else(foreign)? {
        VERSION => {}
        newer => {
            return Err(format!(
                "has version {newer} of the interface format, but this retyck reads only version {VERSION}; use a newer one"
            ));
        }
    }
    let mut lines: Vec<(usize, &str)> =
        (1..).zip(text.lines().map(str::trim)).skip(1).filter(|(_, line)| !line.is_empty()).collect();
    if lines.pop().is_some_and(|(_, last)| last == "end") { Ok(lines) } else { Err(cut_off()) }
}

fn quotation(line: &str) -> Option<(usize, String)> {
    let (number, text) = line.strip_prefix("line ")?.split_once(' ')?;
    let number = number.parse().ok().filter(|&number| number <= limits::FILE_BYTES)?;
    Some((number, serde_json::from_str(text).ok().filter(|text: &String| !text.contains('\n'))?))
}

fn damaged(path: &Path, line: usize) -> Error {
    Error::new(path, format!("is damaged at line {line}; make it again with `retyck interface`"))
}
