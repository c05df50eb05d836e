//! The items that count as alive whatever uses them: those that the user keeps, and those that an error leaves in doubt.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Settings;
use crate::analysis::usage::{Declared, Sort, Usage};
use crate::base::diagnostic::{Class, Diagnostic};
use crate::base::files::{Entry, Files, absolute, real};
use crate::base::source::{Source, Span};
use crate::base::spelling;
use crate::base::tokens::words;
use crate::rules::schema::Item;
use crate::session::Session;

/// What a comment says to keep something.
pub const MARKER: &str = "retyck: keep";

#[derive(Clone, Copy)]
pub enum Reason {
    Excluded,
    Comment,
    Error,
}

/// The declarations in runs that are in one file each.
fn by_file(usage: &Usage) -> impl Iterator<Item = (&Arc<Source>, &[Declared])> {
    let runs =
        usage.declared.chunk_by(|left, right| Arc::ptr_eq(&left.location.source, &right.location.source));
    runs.map(|run| (&run[0].location.source, run))
}

/// The files that were left out. So are those outside a project's own folder, since other projects may share them,
/// unless it has no others.
pub fn frozen_files(session: &Session, usage: &Usage, settings: &Settings) -> FxHashSet<PathBuf> {
    let modules = usage.declared.iter().filter(|found| found.sort == Sort::Module);
    let modules: Vec<&Path> = modules.map(|found| found.location.path()).collect();
    let project = real(session.path());
    let mut frozen: Vec<&Path> =
        modules.iter().copied().filter(|path| !real(path).starts_with(&project)).collect();
    if frozen.len() == modules.len() || session.files().entry(session.path()) != Some(Entry::Folder) {
        frozen.clear();
    }
    let is_excluded =
        |path: &&Path| settings.excluded.iter().any(|folder| absolute(path).starts_with(folder));
    frozen.extend(by_file(usage).map(|(source, _)| source.path()).filter(is_excluded));
    frozen.into_iter().map(PathBuf::from).collect()
}

pub fn roots(usage: &Usage, frozen: &FxHashSet<PathBuf>, errors: &[Diagnostic]) -> Vec<(Item, Reason)> {
    let mut kept = Vec::new();
    let mut marked = Vec::<(&Arc<Source>, Vec<Mark>)>::new();
    let mut seen = FxHashSet::default();
    for (source, declared) in by_file(usage) {
        if frozen.contains(source.path()) {
            kept.extend(declared.iter().map(|found| (found.item, Reason::Excluded)));
        }
        if seen.insert(Arc::as_ptr(source)) {
            marked.extend(Some((source, marks(source.text()))).filter(|(_, marks)| !marks.is_empty()));
        }
        for (_, marks) in marked.iter().filter(|(other, _)| Arc::ptr_eq(other, source)) {
            let silenced = declared.iter().filter(|found| marks.iter().any(|mark| mark.keeps(found)));
            kept.extend(silenced.map(|found| (found.item, Reason::Comment)));
        }
    }
    if !errors.is_empty() {
        let doubts = Doubts::of(usage, errors);
        kept.extend(
            usage
                .declared
                .iter()
                .filter(|found| doubts.cover(found))
                .map(|found| (found.item, Reason::Error)),
        );
    }
    // What is kept for its own sake may stay exposed too.
    let items: FxHashSet<Item> = kept.iter().map(|&(item, _)| item).collect();
    let exports =
        usage.declared.iter().filter(|found| found.sort == Sort::Export && items.contains(&found.outer));
    kept.extend(exports.map(|found| (found.item, Reason::Comment)));
    kept
}

/// What one comment keeps.
enum Mark<'a> {
    /// Whatever is declared on this line.
    Line(Span),
    /// Whatever has this name in the file.
    Name(&'a str),
}

impl Mark<'_> {
    fn keeps(&self, found: &Declared) -> bool {
        match *self {
            Mark::Line(line) => [found.location.span.start, found.extent.start]
                .iter()
                .any(|at| (line.start..line.end).contains(at)),
            Mark::Name(name) => {
                found.name() == name
                    || (found.of.is_some_and(|of| of.as_str() == name) && found.sort.is_part_of_import())
            }
        }
    }
}

fn marks(text: &str) -> Vec<Mark<'_>> {
    let mut marks = Vec::new();
    for at in memchr::memmem::find_iter(text.as_bytes(), MARKER) {
        let start = text[..at].rfind('\n').map_or(0, |end| end + 1);
        let end = text[at..].find('\n').map_or(text.len(), |length| at + length);
        let before = text[start..at].trim_end();
        let Some(code) = ["--", "{-"].iter().find_map(|opener| before.strip_suffix(opener)) else { continue };
        let rest = &text[at + MARKER.len()..end];
        if let Some((names, _)) = rest.trim_start().strip_prefix('(').and_then(|rest| rest.split_once(')')) {
            marks.extend(names.split(',').map(|name| Mark::Name(name.trim())));
        } else if code.chars().any(char::is_alphanumeric)
            || rest.split_once("-}").is_some_and(|(_, code)| !code.trim().is_empty())
        {
            marks.push(Mark::Line(Span::new(start, end)));
        } else {
            marks.extend(next_code(text, end).map(Mark::Line));
        }
    }
    marks
}

/// The first line after `at` that is neither blank nor a comment.
fn next_code(text: &str, at: usize) -> Option<Span> {
    let mut rest = text[at..].trim_start();
    loop {
        rest = match rest.get(..2)? {
            "--" => rest.split_once('\n')?.1,
            "{-" => rest.split_once("-}")?.1,
            _ => {
                return Some(Span::new(
                    text.len() - rest.len(),
                    text.len() - rest.len() + rest.lines().next()?.len(),
                ));
            }
        }
        .trim_start();
    }
}

/// What the errors of a program leave uncertain.
struct Doubts<'a> {
    /// The text around each error, from the declaration before it to the one after, and whether its names were all found.
    stretches: Vec<(&'a Arc<Source>, Span, bool)>,
    /// The words of the stretches whose names were not, and the text of each error in those.
    words: FxHashSet<&'a str>,
    misspelt: FxHashSet<&'a str>,
    /// Whether an error is outside all declarations, so that any name may have lost its meaning.
    is_general: bool,
}

impl<'a> Doubts<'a> {
    fn of(usage: &Usage, errors: &'a [Diagnostic]) -> Doubts<'a> {
        let mut doubts = Doubts {
            stretches: Vec::new(),
            words: FxHashSet::default(),
            misspelt: FxHashSet::default(),
            is_general: false,
        };
        let top_level: Vec<&Declared> = usage
            .declared
            .iter()
            .filter(|found| matches!(found.sort, Sort::Definition | Sort::Type))
            .collect();
        for Diagnostic { location, code, .. } in errors {
            let (source, at) = (&location.source, location.span.start);
            let extents = || {
                top_level
                    .iter()
                    .filter(|found| Arc::ptr_eq(&found.location.source, source))
                    .map(|found| found.extent)
            };
            // An error in a declaration that stops short points at the next one.
            let is_short = code.class == Class::Syntax;
            let before = extents()
                .filter(|extent| extent.start < at || (extent.start == at && !is_short))
                .map(|extent| extent.start)
                .max();
            let after = extents().map(|extent| extent.start).filter(|&start| start > at).min();
            let has_modules = top_level.first().is_none_or(|found| found.module.is_some());
            doubts.is_general |= code.class == Class::Project || (before.is_none() && has_modules);
            let stretch =
                Span { start: before.unwrap_or(0), end: after.unwrap_or(source.text().len() as u32) };
            let is_resolved = matches!(code.class, Class::Type | Class::Pattern);
            if !is_resolved {
                doubts.words.extend(words(&source.text()[stretch.range()]));
                doubts.misspelt.extend(words(location.text()).last());
            }
            doubts.stretches.push((source, stretch, is_resolved));
        }
        doubts
    }

    fn cover(&self, found: &Declared) -> bool {
        let mut in_file =
            self.stretches.iter().filter(|(source, ..)| Arc::ptr_eq(source, &found.location.source));
        let is_inside = in_file.clone().any(|(_, stretch, _)| stretch.covers(found.location.span));
        let name = found.name();
        match found.sort {
            Sort::Parameter | Sort::HandedOn | Sort::Local | Sort::Binder => is_inside,
            _ if is_inside || self.is_general => true,
            Sort::Dependency => !self.words.is_empty(),
            sort if sort.is_part_of_import() => in_file.any(|&(.., is_resolved)| !is_resolved),
            _ => {
                let is_like = |written: &&str| {
                    spelling::is_within(written, name, 2) || spelling::is_akin(written, name)
                };
                name.split('.').any(|part| self.words.contains(part)) || self.misspelt.iter().any(is_like)
            }
        }
    }
}
