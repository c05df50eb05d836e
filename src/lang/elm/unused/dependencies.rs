//! The direct dependencies as items, and `elm.json` without some of them.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::analysis::usage::{Declared, Rows, Sort};
use crate::base::files::Files;
use crate::base::id::Id;
use crate::base::source::{Source, Span};
use crate::base::symbol::Symbol;
use crate::lang::elm::project::{PackageId, Project};
use crate::rules::schema::Item;

const OWN: PackageId = PackageId::at(0);

pub fn add(project: &Project, files: &dyn Files, rows: &mut Rows) {
    let Some(source) = project.manifest.as_ref().and_then(|path| files.source(path).ok()) else { return };
    let Some(direct) = Object::direct(project, source.text()) else { return };
    for &id in project.packages[OWN].dependencies() {
        let package = &project.packages[id];
        let is_required =
            package.is_core() || (is_application(project) && package.name.as_str() == "elm/json");
        if let Some(entry) = direct.entries.iter().find(|entry| entry.name == package.name.as_str())
            && !is_required
        {
            let name = Span::new(entry.start + 1, entry.start + 1 + entry.name.len());
            let item = Item::Dependency(id.index() as u32);
            rows.declared.push(Declared::new(item, Item::Program, Sort::Dependency, source.at(name)));
        }
    }
}

fn is_application(project: &Project) -> bool {
    project.packages[OWN].name == Symbol::EMPTY
}

/// The edits that take the `dead` out of the manifest. In an application, one that another package needs becomes
/// indirect, and the indirect ones that only they needed go too.
pub fn removal(project: &Project, source: &Arc<Source>, dead: &[PackageId]) -> Option<Vec<(Span, String)>> {
    let text = source.text();
    let is_dead =
        |entry: &&Entry<'_>| dead.iter().any(|&id| project.packages[id].name.as_str() == entry.name);
    let direct = Object::direct(project, text)?;
    let mut edits =
        vec![direct.with(direct.entries.iter().filter(|entry| !is_dead(entry)).collect(), &direct)];
    if is_application(project) {
        let indirect = Object::at(text, &["dependencies", "indirect"])?;
        let all = project.packages[OWN].dependencies();
        let before = needed(project, all.to_vec());
        let after = needed(project, all.iter().copied().filter(|id| !dead.contains(id)).collect());
        // What the tests' packages need is not known, and a package too many does no harm.
        let has_tests =
            Object::at(text, &["test-dependencies", "direct"]).is_some_and(|tests| !tests.entries.is_empty());
        let stays = |entry: &&Entry<'_>| {
            has_tests
                || entry.name == "elm/json"
                || after.contains(entry.name)
                || !before.contains(entry.name)
        };
        let mut entries: Vec<&Entry<'_>> =
            indirect.entries.iter().chain(direct.entries.iter().filter(is_dead)).filter(stays).collect();
        entries.sort_by_key(|entry| entry.name.split_once('/'));
        edits.push(indirect.with(entries, &direct));
    }
    Some(edits)
}

/// The names of the packages in `open`, and of all that they depend on.
fn needed(project: &Project, mut open: Vec<PackageId>) -> BTreeSet<&'static str> {
    let mut names = BTreeSet::new();
    while let Some(id) = open.pop() {
        if names.insert(project.packages[id].name.as_str()) {
            open.extend(project.packages[id].dependencies());
        }
    }
    names
}

/// An object of the manifest that has only strings in it, as it is laid out.
struct Object<'a> {
    text: &'a str,
    /// What is between its braces.
    inside: Span,
    entries: Vec<Entry<'a>>,
}

struct Entry<'a> {
    start: usize,
    name: &'a str,
    /// The name with its value.
    text: &'a str,
}

impl<'a> Object<'a> {
    fn direct(project: &Project, text: &'a str) -> Option<Object<'a>> {
        Object::at(
            text,
            if is_application(project) { &["dependencies", "direct"] } else { &["dependencies"] },
        )
    }

    /// The object to which the keys of `path` lead. The manifest has been read, so it is well formed.
    fn at(text: &'a str, path: &[&str]) -> Option<Object<'a>> {
        let mut start = 0;
        for key in path {
            let quoted = format!("\"{key}\"");
            let value = text[start..].match_indices(&quoted).find_map(|(at, _)| {
                text[start + at + quoted.len()..]
                    .trim_start()
                    .strip_prefix(':')?
                    .trim_start()
                    .strip_prefix('{')
            })?;
            start = text.len() - value.len();
        }
        let end = start + text[start..].find('}')?;
        let mut entries = Vec::new();
        let mut at = start;
        for piece in text[start..end].split(',') {
            if let Some(name) = piece.split('"').nth(1) {
                entries.push(Entry {
                    start: at + piece.len() - piece.trim_start().len(),
                    name,
                    text: piece.trim(),
                });
            }
            at += piece.len() + 1;
        }
        Some(Object { text, inside: Span::new(start, end), entries })
    }

    /// The edit that makes `entries` its own, laid out like those of `model`.
    fn with(&self, entries: Vec<&Entry<'_>>, model: &Object<'_>) -> (Span, String) {
        let inside = &model.text[model.inside.range()];
        let (before, after) =
            (&inside[..inside.len() - inside.trim_start().len()], &inside[inside.trim_end().len()..]);
        let lines: Vec<String> = entries.iter().map(|entry| format!("{before}{}", entry.text)).collect();
        (self.inside, if lines.is_empty() { String::new() } else { lines.join(",") + after })
    }
}
