//! What is said of a step, and what is folded away, in sentences that have code in backticks.

use std::collections::{BTreeMap, BTreeSet};

use super::Account;
use crate::base::diagnostic::{Class, Diagnostic, Severity};
use crate::base::source::Location;
use crate::base::step::{Edit, Name, Step};
use crate::base::wording::{clipped, counted, listed};
use crate::report::why::difference::first_words;
use crate::review::{Api, Change, Kind, PackageChange, Reach, Wildcard};

/// How much is shown without `--verbose`. No changed type or signature is ever left out.
const MODULES_WITH_ERRORS: usize = 8;
const ERRORS_OF_ONLY_MODULE: usize = 6;
const ERRORS_OF_EACH_MODULE: usize = 3;
const DETAILS: usize = 12;
const LINES_OF_A_KIND: usize = 8;
const LINES_OF_A_MINOR_KIND: usize = 4;
const NAMES: usize = 4;
const WIDTH: usize = 100;

/// More declarations than this, if they moved from one module to one other, share a line.
const MOVES: usize = 3;

pub struct Digest<'a> {
    pub headline: String,
    /// How many errors are new, if any is.
    pub alarm: Option<String>,
    pub errors: Vec<Errors<'a>>,
    pub sections: Vec<Section>,
    /// How many errors are not new, if any is not.
    pub standing: Option<String>,
}

/// The new diagnostics of one module, each with the edits behind it.
pub struct Errors<'a> {
    pub title: String,
    pub shown: Vec<(&'a Diagnostic, &'a [Edit])>,
    /// What stands for those that are left out.
    pub rest: Option<String>,
}

pub struct Section {
    pub title: String,
    pub entries: Vec<Entry>,
    /// Whether a reader can do without it.
    pub is_minor: bool,
}

pub struct Entry {
    pub words: String,
    pub location: Option<Location>,
    pub details: Vec<Entry>,
}

impl From<String> for Entry {
    fn from(words: String) -> Entry {
        Entry { words, location: None, details: Vec::new() }
    }
}

impl<'a> Digest<'a> {
    pub fn new(Account { report, step, review, causes }: Account<'a>, verbose: bool) -> Digest<'a> {
        let writer = Writer { step, verbose };
        let marked = || report.diagnostics.iter().zip(causes);
        let errors = |is_new: bool| {
            marked()
                .filter(|(one, edits)| one.severity == Severity::Error && edits.is_some() == is_new)
                .count()
        };
        let of_kinds = |kinds: std::ops::RangeInclusive<Kind>| {
            Vec::from_iter(review.changes.iter().filter(|change| kinds.contains(&change.kind)))
        };
        let retyped = of_kinds(Kind::Type..=Kind::Signature);
        let inferred = of_kinds(Kind::Inferred..=Kind::Inferred);
        let section = |title: &str, entries, is_minor| Section { title: title.to_owned(), entries, is_minor };
        let mut sections = vec![
            section(
                "Packages",
                review.packages.iter().map(|package| writer.package(package)).collect(),
                false,
            ),
            section("API", review.api.iter().flat_map(|api| writer.api(api)).collect(), false),
            section(
                "Types and signatures",
                retyped.iter().map(|change| writer.retyped(change)).collect(),
                false,
            ),
            section("Inferred types that follow", writer.inferred(&inferred), false),
            section("Other edits", writer.others(&of_kinds(Kind::Removed..=Kind::Reordered)), true),
        ];
        sections.retain(|section| !section.entries.is_empty());
        let origin =
            if step.is_partial { "that none of these edits brought" } else { "from before this change" };
        Digest {
            headline: headline(step, retyped.len() + inferred.len()),
            alarm: (errors(true) > 0).then(|| format!("{}.", counted(errors(true), "new error"))),
            errors: writer
                .errors(marked().filter_map(|(one, edits)| Some((one, edits.as_deref()?))).collect()),
            sections,
            standing: (errors(false) > 0)
                .then(|| format!("The program has {} {origin}.", counted(errors(false), "error"))),
        }
    }
}

pub fn headline(step: &Step, changed_types: usize) -> String {
    if step.edits.is_empty() && step.obsolete.is_empty() {
        return match (step.is_partial, step.is_afresh) {
            (true, _) => "Of what can be compared, no declaration was edited.",
            (_, true) => "No declaration was edited.",
            _ => "No declaration was edited, so nothing was checked again.",
        }
        .to_owned();
    }
    let changed = format!("{} changed {}", counted(step.edits.len(), "edit"), counted(changed_types, "type"));
    match BTreeSet::from_iter(step.obsolete.iter().map(|obsolete| &obsolete.definition)).len() {
        0 if step.is_afresh => format!("{changed} of the program's own."),
        0 => format!("{changed} and made nothing obsolete elsewhere."),
        count => format!(
            "{changed} and made {} obsolete in {}.",
            counted(step.obsolete.len(), "constraint"),
            counted(count, "other definition")
        ),
    }
}

fn quoted(name: impl std::fmt::Display) -> String {
    format!("`{name}`")
}

struct Writer<'a> {
    step: &'a Step,
    verbose: bool,
}

impl Writer<'_> {
    fn at_most(&self, limit: usize) -> usize {
        if self.verbose { usize::MAX } else { limit }
    }

    fn names<'n>(&self, names: impl IntoIterator<Item = &'n Name>, limit: usize) -> String {
        listed(names.into_iter().map(quoted), self.at_most(limit))
    }

    /// At most `limit` of `entries`, the last of which then counts the rest.
    fn folded(&self, mut entries: Vec<Entry>, limit: usize) -> Vec<Entry> {
        if entries.len() > self.at_most(limit) {
            let rest = entries.drain(limit - 1..).len();
            entries.push(format!("… and {rest} more").into());
        }
        entries
    }

    fn errors<'a>(&self, new: Vec<(&'a Diagnostic, &'a [Edit])>) -> Vec<Errors<'a>> {
        let mut by_module: BTreeMap<Option<&str>, Vec<_>> = BTreeMap::new();
        for marked in new {
            by_module.entry(marked.0.module.as_deref()).or_default().push(marked);
        }
        let mut modules = Vec::from_iter(by_module);
        // A syntax error may be behind any of the others.
        let urgency = |diagnostic: &Diagnostic| (diagnostic.severity, diagnostic.code.class != Class::Syntax);
        for (_, marked) in &mut modules {
            marked.sort_by_key(|(diagnostic, _)| urgency(diagnostic));
        }
        modules.sort_by_key(|(_, marked)| urgency(marked[0].0));
        let room =
            self.at_most(if modules.len() == 1 { ERRORS_OF_ONLY_MODULE } else { ERRORS_OF_EACH_MODULE });
        let later = modules.split_off(modules.len().min(self.at_most(MODULES_WITH_ERRORS)));
        let mut groups = Vec::new();
        for (module, mut shown) in modules {
            let within = module.map(|module| format!(" in `{module}`")).unwrap_or_default();
            let title = tally(&shown) + &within;
            let rest = shown.split_off(room.min(shown.len())).len();
            groups.push(Errors { title, shown, rest: (rest > 0).then(|| format!("… and {rest} more")) });
        }
        if !later.is_empty() {
            let each = later
                .iter()
                .map(|(module, marked)| format!("{} in `{}`", marked.len(), module.unwrap_or("?")));
            let all: Vec<_> = later.iter().flat_map(|(_, marked)| marked).copied().collect();
            let title = format!("{} in {}", tally(&all), counted(later.len(), "more module"));
            groups.push(Errors { title, shown: Vec::new(), rest: Some(listed(each, 3 * DETAILS)) });
        }
        groups
    }

    fn package(&self, package: &PackageChange) -> Entry {
        let name = &package.name;
        let words = match (&package.before, &package.after) {
            (Some(before), Some(after)) => format!("`{name}` changed from {before} to {after}"),
            (None, Some(version)) => format!("`{name}` {version} was added"),
            (version, None) => format!("`{name}` {} was removed", version.as_deref().unwrap_or_default()),
        };
        let mut details = Vec::new();
        if !package.removed.is_empty() {
            details.push(format!("it no longer has {}", self.names(&package.removed, 2 * DETAILS)).into());
        }
        for (name, clauses) in &package.changed {
            details.push(self.clauses(quoted(name), clauses));
        }
        details.extend(self.wildcards(&package.wildcards));
        details.extend(reach(package.reach));
        Entry { words, location: package.location.clone(), details }
    }

    fn api(&self, api: &Api) -> Vec<Entry> {
        if self.step.edits.is_empty() && api.bump() == "patch" {
            return Vec::new();
        }
        let verdict = match api.bump() {
            "patch" => "The exposed modules offer what they did, so this is a patch change.".to_owned(),
            bump => format!("This is a {bump} change."),
        };
        let mut entries = vec![verdict.into()];
        for (verb, names) in [("Removed", &api.removed), ("Changed", &api.changed), ("Added", &api.added)] {
            // A module stands for all that is in it.
            let modules: BTreeSet<&String> =
                names.iter().filter(|name| name.module.is_none()).map(|name| &name.name).collect();
            let told = names.iter().filter_map(|name| match &name.module {
                None => Some(format!("the module `{name}`")),
                Some(module) => (!modules.contains(module)).then(|| quoted(name)),
            });
            if !names.is_empty() {
                entries.push(format!("{verb}: {}", listed(told, self.at_most(DETAILS))).into());
            }
        }
        entries
    }

    /// `subject` and a single clause share a line.
    fn clauses(&self, subject: String, clauses: &[String]) -> Entry {
        match clauses {
            [only] => format!("{subject}: {only}").into(),
            _ => {
                let details = self.folded(clauses.iter().cloned().map(Entry::from).collect(), DETAILS);
                Entry { details, ..format!("{subject}:").into() }
            }
        }
    }

    fn retyped(&self, change: &Change) -> Entry {
        let was = change.was.as_ref().map(|was| format!(", formerly `{was}`")).unwrap_or_default();
        let mut entry = self.clauses(quoted(&change.name) + &was, &change.differences);
        entry.location = self.location(change);
        let is_news =
            |ty: &&String| !change.differences.iter().any(|clause| clause.ends_with(&format!("now `{ty}`")));
        if let Some(ty) = change.after.as_ref().filter(is_news).filter(|ty| ty.len() <= self.at_most(WIDTH)) {
            entry.details.push(format!("its type is now `{ty}`").into());
        }
        entry.details.extend(self.wildcards(&change.wildcards));
        entry.details.extend(reach(change.reach));
        entry
    }

    fn inferred(&self, changes: &[&Change]) -> Vec<Entry> {
        let entry = |change: &&Change| Entry {
            location: change.location.clone(),
            ..self.clauses(quoted(&change.name), &change.differences)
        };
        self.folded(changes.iter().map(entry).collect(), LINES_OF_A_KIND)
    }

    fn wildcards(&self, wildcards: &[Wildcard]) -> Vec<Entry> {
        let mut by_place: BTreeMap<_, Vec<&Wildcard>> = BTreeMap::new();
        for wildcard in wildcards {
            by_place.entry((wildcard.location.path(), wildcard.location.span)).or_default().push(wildcard);
        }
        let entry = |same: Vec<&Wildcard>| {
            let Wildcard { definition, location, .. } = same[0];
            let variants = listed(same.iter().map(|wildcard| quoted(&wildcard.variant)), self.at_most(NAMES));
            let words =
                format!("the wildcard `{}` in `{definition}` now swallows {variants}", location.text());
            Entry { location: Some(location.clone()), ..words.into() }
        };
        self.folded(by_place.into_values().map(entry).collect(), DETAILS)
    }

    /// Where the first changed words are.
    fn location(&self, change: &Change) -> Option<Location> {
        let mut edits = change.edits.iter().map(|&edit| &self.step.edits[edit]);
        edits
            .find(|edit| edit.before.is_some() && edit.after.is_some())
            .and_then(first_words)
            .or(change.location.clone())
    }

    /// A line for each, but one for a whole module that came, went or moved.
    fn others(&self, changes: &[&Change]) -> Vec<Entry> {
        let mut entries = Vec::new();
        for of_a_kind in changes.chunk_by(|left, right| left.kind == right.kind) {
            let kind = of_a_kind[0].kind;
            let whole: BTreeSet<_> = of_a_kind
                .iter()
                .filter(|change| change.is_header)
                .map(|change| &change.name.module)
                .collect();
            let mut groups: indexmap::IndexMap<_, Vec<&Change>> = indexmap::IndexMap::new();
            for (index, &change) in of_a_kind.iter().enumerate() {
                let module = &change.name.module;
                let key = match kind {
                    Kind::Added | Kind::Removed if whole.contains(module) => Ok((None, module)),
                    Kind::Moved => Ok((change.was.as_ref().map(|was| &was.module), module)),
                    _ => Err(index),
                };
                groups.entry(key).or_default().push(change);
            }
            let mut lines = Vec::new();
            for group in groups.into_values() {
                if group.iter().any(|change| change.is_header && kind <= Kind::Added)
                    || group.len() > self.at_most(MOVES)
                {
                    lines.push((self.module_line(&group), group));
                } else {
                    lines.extend(group.into_iter().map(|change| (self.line(change), vec![change])));
                }
            }
            let limit =
                self.at_most(if kind < Kind::Header { LINES_OF_A_KIND } else { LINES_OF_A_MINOR_KIND });
            let rest = lines.split_off(if lines.len() > limit { limit - 1 } else { lines.len() });
            entries.extend(lines.into_iter().map(|(entry, _)| entry));
            if !rest.is_empty() {
                entries.push(self.rest(kind, rest.into_iter().flat_map(|(_, group)| group).collect()));
            }
        }
        entries
    }

    fn module_line(&self, group: &[&Change]) -> Entry {
        let members: Vec<&Change> = group.iter().copied().filter(|change| !change.is_header).collect();
        let names = listed(members.iter().map(|change| quoted(&change.name.name)), self.at_most(NAMES));
        let [from, to] = [group[0].was.as_ref(), Some(&group[0].name)]
            .map(|name| name.and_then(|name| name.module.as_deref()).unwrap_or_default());
        let with = if names.is_empty() { String::new() } else { format!(", with {names}") };
        let words = match group[0].kind {
            Kind::Moved => format!("{names} were moved from `{from}` to `{to}`"),
            kind => format!("The module `{to}` was {}{with}", kind.name()),
        };
        let errors = group.iter().map(|change| change.reach.errors).max().unwrap_or(0);
        Entry {
            location: group.iter().find_map(|change| change.location.clone()),
            ..(words + &blame(errors)).into()
        }
    }

    fn line(&self, change: &Change) -> Entry {
        let name = &change.name;
        let was = change.was.as_ref().unwrap_or(name);
        let shift = if was.name == name.name {
            "moved"
        } else if was.module == name.module {
            "renamed"
        } else {
            "moved and renamed"
        };
        let subject = match &change.was {
            Some(was) => format!("`{was}` was {shift} to `{name}`, and"),
            None => format!("`{name}` was"),
        };
        let typed = |words: &str| match &change.after {
            Some(ty) => format!("{words} `{}`", clipped(ty, self.at_most(WIDTH / 2 + 10))),
            None => String::new(),
        };
        let mut words = match change.kind {
            Kind::Added => format!("{subject} added{}", typed(", of type")),
            Kind::Removed => format!("{subject} removed"),
            Kind::Renamed | Kind::Moved => format!("`{was}` was {shift} to `{name}`"),
            Kind::Faulty => format!("{subject} edited, and has an error"),
            Kind::Header => {
                let module = name.module.as_deref().unwrap_or_default();
                match &change.differences[..] {
                    [] => format!("The header of `{module}` was edited"),
                    clauses => format!("`{module}` {}", clauses.join("; ")),
                }
            }
            Kind::Follows => format!("`{name}` only follows what was renamed or moved"),
            Kind::Respelled if !change.differences.is_empty() => format!("`{name}` means what it did"),
            Kind::Respelled => format!("{subject} respelled, and means what it did"),
            Kind::Reordered => format!("`{name}` changed places within its recursive group"),
            _ if change.after.is_some() => format!("{subject} edited in its body; its type stays"),
            _ => format!("{subject} edited"),
        };
        for clause in change.differences.iter().filter(|_| change.kind != Kind::Header) {
            words += &format!("; {clause}");
        }
        Entry { location: self.location(change), ..(words + &blame(change.reach.errors)).into() }
    }

    fn rest(&self, kind: Kind, changes: Vec<&Change>) -> Entry {
        let modules: indexmap::IndexSet<&str> =
            changes.iter().filter_map(|change| change.name.module.as_deref()).collect();
        let count = changes.iter().filter(|change| !change.is_header || kind == Kind::Header).count();
        let what = match kind {
            Kind::Body => "were edited in their bodies".to_owned(),
            Kind::Faulty => "were edited, and have errors".to_owned(),
            Kind::Header => "headers were edited".to_owned(),
            Kind::Follows => "only follow what was renamed or moved".to_owned(),
            _ => format!("were {}", kind.name()),
        };
        let within = if modules.is_empty() {
            String::new()
        } else {
            format!(", in {}", listed(modules.into_iter().map(quoted), NAMES))
        };
        // An annotation that reads otherwise is named, even if it means what it did.
        let reworded = changes
            .iter()
            .filter(|change| matches!(kind, Kind::Body | Kind::Respelled) && change.before != change.after);
        let details = match self.names(reworded.map(|change| &change.name), usize::MAX) {
            names if names.is_empty() => Vec::new(),
            names => vec![format!("the same type is put another way in {names}").into()],
        };
        Entry { details, ..format!("… and {count} more {what}{within}").into() }
    }
}

/// "2 new errors and 1 new warning".
fn tally(marked: &[(&Diagnostic, &[Edit])]) -> String {
    let counts = [Severity::Error, Severity::Warning]
        .map(|severity| (marked.iter().filter(|(one, _)| one.severity == severity).count(), severity.name()));
    listed(
        counts
            .iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, noun)| counted(*count, &format!("new {noun}"))),
        2,
    )
}

fn blame(errors: usize) -> String {
    if errors == 0 { String::new() } else { format!(" ({})", counted(errors, "new error")) }
}

fn reach(Reach { declarations, modules, edited, errors }: Reach) -> Option<Entry> {
    let mut parts = Vec::new();
    if declarations > 0 {
        let within = if modules > 0 { format!(" in {}", counted(modules, "module")) } else { String::new() };
        let along = if edited > 0 { format!(" ({edited} edited with it)") } else { String::new() };
        parts.push(format!("reached {}{within}{along}", counted(declarations, "declaration")));
    }
    if errors > 0 {
        parts.push(format!("brought {}", counted(errors, "new error")));
    }
    (!parts.is_empty()).then(|| format!("it {}", parts.join(" and ")).into())
}
