//! Results as people and tools read them. Nothing here infers a type or touches a file.

pub mod answer;
pub mod cost;
pub mod elm_make;
pub mod error_pages;
pub mod explanation;
pub mod github;
pub mod grouped;
pub mod human;
pub mod json;
pub mod linkage;
pub mod page;
mod quotation;
pub mod relations;
pub mod review;
pub mod sarif;
pub mod short;
pub mod summary;
pub mod text;
pub mod tsv;
pub mod unused;
pub mod uri;
pub mod why;

use std::path::{Path, PathBuf};

use crate::analysis::{Definition, Size};
use crate::base::diagnostic::{Diagnostic, Severity};
use crate::base::error::Error;
use crate::base::source::Location;
use crate::base::step::Edit;
use crate::base::wording::listed;
use crate::lang::Language;
use crate::session::Session;
use text::Paths;

/// What there is to say about one version of one program.
#[derive(Clone)]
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
    /// How many diagnostics are left out, because they are in a file that an earlier program has too.
    pub given_before: usize,
    /// The files with diagnostics that the language's compiler would never look at.
    pub unreached: Vec<PathBuf>,
}

impl Report {
    pub fn of(program: &Session) -> Report {
        Report {
            diagnostics: program.diagnostics(),
            size: program.analysis().size(),
            ..Report::empty(program.path(), Some(program.language))
        }
    }

    pub fn with_types(program: &Session) -> Report {
        Report { definitions: Some(program.analysis().definitions()), ..Report::of(program) }
    }

    /// The report on a program that could not be checked: one diagnostic, on the file at fault. If `types` were asked
    /// for, it has an empty list of them.
    pub fn failure(path: &Path, language: Option<&Language>, error: &Error, types: bool) -> Report {
        let diagnostics = vec![error.diagnostic(&Paths::like(path).show(error.path()))];
        Report { diagnostics, definitions: types.then(Vec::new), ..Report::empty(path, language) }
    }

    /// A report that says nothing yet.
    pub fn empty(path: &Path, language: Option<&Language>) -> Report {
        Report {
            path: path.to_owned(),
            language: language.map(|language| language.name),
            diagnostics: Vec::new(),
            definitions: None,
            transfers: None,
            size: Size::default(),
            causes: None,
            given_before: 0,
            unreached: Vec::new(),
        }
    }

    /// Keeps only the diagnostics that are `wanted`.
    pub fn retain(&mut self, wanted: impl FnMut(&Diagnostic) -> bool) {
        let verdicts: Vec<bool> = self.diagnostics.iter().map(wanted).collect();
        let mut is_kept = verdicts.iter();
        self.diagnostics.retain(|_| is_kept.next() == Some(&true));
        if let Some(causes) = &mut self.causes {
            let mut is_kept = verdicts.iter();
            causes.retain(|_| is_kept.next() == Some(&true));
        }
    }

    pub fn note_on_unreached(&self) -> Option<String> {
        let files = listed(self.unreached.iter().map(|file| self.paths().show(file)), 4);
        let them = if self.unreached.len() == 1 { "it" } else { "them" };
        (!self.unreached.is_empty()).then(|| {
            let project = match self.paths().show(&self.path) {
 here if here == "." => String::new(),
 project => format!(" of {project}"),
};
format!("no entry point{project} reaches {files}, so `elm make` would not look at {them}; --reached leaves {them} out")
        })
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

    /// How many of the errors are known to be new.
    pub fn new_errors(&self) -> usize {
        self.marked().filter(|(one, edits)| one.severity == Severity::Error && edits.is_some()).count()
    }
}

/// The paper's three lines: the atom, the type that its context expects, and the type that it has.
fn constraint(diagnostic: &Diagnostic) -> Vec<(&'static str, String)> {
    let [expected, inferred] = match &diagnostic.head {
        Some(head) => [Some(head.expected.clone()), Some(head.inferred.clone())],
        None => [diagnostic.expected.clone(), diagnostic.inferred.clone()],
    };
    let place = atom_elsewhere(diagnostic).map(|location| location.start());
    let place = place.map_or(String::new(), |start| format!("  (at {}:{})", start.line, start.column));
    let atom = diagnostic.atom.as_ref().filter(|_| expected.is_some() || inferred.is_some());
    let rows = [
        ("atom:", atom.map(|atom| format!("{atom}{place}"))),
        ("expected:", expected),
        ("inferred:", inferred),
    ];
    rows.into_iter().filter_map(|(heading, text)| Some((heading, text?))).collect()
}

/// The place of the atom whose constraint failed, if the diagnostic points at another.
fn atom_elsewhere(diagnostic: &Diagnostic) -> Option<&Location> {
    diagnostic.head.as_ref().map(|head| &head.location).filter(|&location| *location != diagnostic.location)
}

/// The lines of a diagnostic where there is no drawing: its message, its two types, its notes, and whether it is new.
fn details(diagnostic: &Diagnostic, causes: Option<&[Edit]>) -> Vec<String> {
    let mut lines = vec![diagnostic.message.clone()];
    let is_news = |&(heading, _): &(&str, String)| heading != "atom:" || atom_elsewhere(diagnostic).is_some();
    lines.extend(
        constraint(diagnostic).into_iter().filter(is_news).map(|(heading, text)| format!("{heading} {text}")),
    );
    lines.extend(diagnostic.notes.iter().cloned().chain(causes.map(why::marks::summary)));
    lines
}
