//! What each edit amounts to, and which other declarations have another type because of the edits.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::reach::{Reach, Spread, Wildcard};
use super::{Versions, difference};
use crate::analysis::inventory::{Exposure, Fingerprint, Form, Item, Key};
use crate::base::diagnostic::Severity;
use crate::base::source::Location;
use crate::base::step::{Edit, Name};
use crate::base::symbol::Symbol;
use crate::base::wording::listed;
use crate::session::Session;

/// In the order in which they matter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    /// The definition of a type has changed.
    Type,
    /// A value that was edited, or that is annotated, has another type.
    Signature,
    /// A value that was not edited has another inferred type.
    Inferred,
    Removed,
    Added,
    /// It has another name or module, and is otherwise as it was.
    Renamed,
    Moved,
    /// It was edited, and keeps its type.
    Body,
    /// It was edited, and an error keeps its type from being known.
    Faulty,
    /// A module's header or imports.
    Header,
    /// All that changed is names that were renamed or moved.
    Follows,
    /// It means what it did, in other words.
    Respelled,
    /// It has another place among the members of its recursive group.
    Reordered,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Kind::Type => "type",
            Kind::Signature => "signature",
            Kind::Inferred => "inferred",
            Kind::Removed => "removed",
            Kind::Added => "added",
            Kind::Renamed => "renamed",
            Kind::Moved => "moved",
            Kind::Body => "body",
            Kind::Faulty => "faulty",
            Kind::Header => "header",
            Kind::Follows => "follows",
            Kind::Respelled => "respelled",
            Kind::Reordered => "reordered",
        }
    }
}

pub struct Change {
    pub name: Name,
    /// The name that it had, if that was another.
    pub was: Option<Name>,
    pub kind: Kind,
    /// Whether it is a module's header, and so stands for the module if it came or went.
    pub is_header: bool,
    /// `None` if it was removed.
    pub location: Option<Location>,
    /// The types of a value.
    pub before: Option<String>,
    pub after: Option<String>,
    /// What changed, in clauses that have code in backticks.
    pub differences: Vec<String>,
    /// Indexes into the step's edits.
    pub edits: Vec<usize>,
    pub reach: Reach,
    pub wildcards: Vec<Wildcard>,
}

pub fn all(versions: &Versions<'_>, session: &Session, spread: &Spread<'_>) -> Vec<Change> {
    let mut edited: BTreeMap<Key, Vec<usize>> = BTreeMap::new();
    for (index, edit) in spread.step.edits.iter().enumerate().filter(|(_, edit)| !edit.is_package) {
        edited.entry(versions.renames.of(Key::own(&edit.definition))).or_default().push(index);
    }
    let errors =
        session.analysis().diagnostics().into_iter().filter(|found| found.severity == Severity::Error);
    let faulty =
        errors.filter_map(|error| Some(Key::own(&Name { name: error.definition?, module: error.module })));
    let kept = edited
        .keys()
        .filter_map(|key| versions.old.get(&versions.renames.origin(*key)).zip(versions.new.get(key)));
    let labels = kept.flat_map(|(old, new)| difference::relabelled(versions, old, new));
    let labels = labels.map(|both| both.map(|label| Fingerprint::word(label.as_str()))).collect();
    let judge = Judge { versions, spread, faulty: faulty.collect(), labels };

    let others = versions.new.keys().filter(|key| key.package == Symbol::EMPTY && !edited.contains_key(key));
    let mut changes: Vec<Change> = others.filter_map(|&key| judge.unedited(key)).collect();
    changes.extend(edited.into_iter().map(|(key, edits)| judge.edited(key, edits)));
    changes.sort_by(|left, right| rank(left).cmp(&rank(right)));
    changes
}

fn rank(change: &Change) -> impl Ord {
    let reach = if change.kind <= Kind::Signature { change.reach.declarations } else { 0 };
    let place = change.location.as_ref().map(|location| location.span);
    (change.kind, Reverse(change.reach.errors), Reverse(reach), &change.name.module, place, &change.name.name)
}

struct Judge<'a> {
    versions: &'a Versions<'a>,
    spread: &'a Spread<'a>,
    /// The declarations that have errors now.
    faulty: BTreeSet<Key>,
    /// The old and the new label of each field that was renamed, as words of a fingerprint.
    labels: BTreeSet<[u64; 2]>,
}

impl Judge<'_> {
    fn sides(&self, key: Key) -> [Option<&Item>; 2] {
        let Versions { old, new, renames } = self.versions;
        [old.get(&renames.origin(key)).copied(), new.get(&key).copied()]
    }

    /// Whether the type of `item` is only what its errors have left of one.
    fn is_unsure(&self, item: &Item) -> bool {
        match item.form {
            Form::Value { is_annotated, .. } => !is_annotated && self.faulty.contains(&item.key),
            Form::Broken => true,
            _ => false,
        }
    }

    /// A declaration that was not touched can still change: by what it uses, or by what its names now mean.
    fn unedited(&self, key: Key) -> Option<Change> {
        let [Some(old), Some(new)] = self.sides(key) else { return None };
        let differences = difference::clauses(self.versions, old, new);
        if differences.is_empty() || self.is_unsure(new) {
            return None;
        }
        let kind = match new.form {
            Form::Value { is_annotated: false, .. } => Kind::Inferred,
            _ => retyped(new),
        };
        Some(self.change(key, kind, differences, Vec::new()))
    }

    fn edited(&self, key: Key, edits: Vec<usize>) -> Change {
        let edit = &self.spread.step.edits[edits[0]];
        let (kind, differences) = match self.sides(key) {
            [Some(old), Some(new)] => self.compare(old, new, edit),
            [None, Some(_)] => (Kind::Added, Vec::new()),
            [Some(_), None] => (Kind::Removed, Vec::new()),
            // The inventory of a small language has only its values.
            [None, None] => match (&edit.before, &edit.after) {
                (None, _) => (Kind::Added, Vec::new()),
                (_, None) => (Kind::Removed, Vec::new()),
                _ if self.spread.reach(&edits, &[]).declarations == 0 => (Kind::Body, Vec::new()),
                _ => (Kind::Type, vec!["it was redefined".to_owned()]),
            },
        };
        self.change(key, kind, differences, edits)
    }

    fn compare(&self, old: &Item, new: &Item, edit: &Edit) -> (Kind, Vec<String>) {
        if let (Form::Header { imports: had }, Form::Header { imports: has }) = (&old.form, &new.form) {
            return (Kind::Header, self.header(new.key.module, had, has));
        }
        if self.is_unsure(new) {
            return (Kind::Faulty, Vec::new());
        }
        let differences = difference::clauses(self.versions, old, new);
        if !differences.is_empty() {
            return (retyped(new), differences);
        }
        let [before, after] = [&old.fingerprint, &new.fingerprint];
        let is_same_code = before.words.len() == after.words.len()
            && before
                .words
                .iter()
                .zip(&after.words)
                .all(|(&was, &is)| was == is || self.labels.contains(&[was, is]))
            && before
                .mentions
                .iter()
                .zip(&after.mentions)
                .all(|(&was, &is)| self.versions.renames.leads(was, is));
        let is_value = matches!(new.form, Form::Value { .. } | Form::Operator { .. });
        let follows = || {
            old.uses().iter().any(|&used| self.versions.renames.of(used) != used)
                || before.mentions != after.mentions
                || before.words != after.words
        };
        let kind = if matches!(old.form, Form::Broken) || (is_value && !is_same_code) {
            Kind::Body
        } else if old.key.name != new.key.name {
            Kind::Renamed
        } else if old.key != new.key {
            Kind::Moved
        } else if edit.is_reordering() {
            Kind::Reordered
        } else if is_same_code && follows() {
            Kind::Follows
        } else {
            Kind::Respelled
        };
        let differences = match (&old.form, &new.form) {
            (Form::Value { is_annotated: false, .. }, Form::Value { is_annotated: true, .. }) => {
                vec!["it is now annotated".to_owned()]
            }
            (Form::Value { is_annotated: true, .. }, Form::Value { is_annotated: false, .. }) => {
                vec!["it is no longer annotated".to_owned()]
            }
            (Form::Value { ty: was, is_annotated: true }, Form::Value { ty: is, .. })
            | (Form::Alias { body: was, .. }, Form::Alias { body: is, .. }) => {
                match listed(difference::respellings(self.versions, was, is), 3) {
                    parts if parts.is_empty() => Vec::new(),
                    parts => vec![format!("it is now written with {parts}")],
                }
            }
            _ => Vec::new(),
        };
        (kind, differences)
    }

    /// What `module` has begun or ceased to expose and to import.
    fn header(&self, module: Symbol, had: &BTreeSet<Symbol>, has: &BTreeSet<Symbol>) -> Vec<String> {
        let first = Key { package: Symbol::EMPTY, module, name: Symbol::EMPTY };
        let [old, new] = [&self.versions.old, &self.versions.new].map(|items| {
            let own = items
                .range(first..)
                .take_while(|(key, _)| (key.package, key.module) == (first.package, module));
            BTreeMap::from_iter(own.map(|(key, item)| (*key, item.exposure)))
        });
        let mut shown = Vec::new();
        let mut hidden = Vec::new();
        for key in BTreeSet::from_iter(old.keys().chain(new.keys())) {
            match [&old, &new].map(|items| items.get(key).copied().unwrap_or(Exposure::Hidden)).into() {
                (was, is) if was == is => {}
                (_, Exposure::WithVariants) => shown.push(format!("{}(..)", key.name)),
                (Exposure::Hidden, _) => shown.push(key.name.to_string()),
                (_, Exposure::Hidden) => hidden.push(key.name.to_string()),
                _ => hidden.push(format!("{}(..)", key.name)),
            }
        }
        let [imported, dropped] =
            [has.difference(had), had.difference(has)].map(|names| names.map(Symbol::to_string).collect());
        let lists = [
            ("now exposes", shown),
            ("no longer exposes", hidden),
            ("now imports", imported),
            ("no longer imports", dropped),
        ];
        let lists = lists.into_iter().filter(|(_, names)| !names.is_empty());
        lists
            .map(|(verb, names)| {
                format!("{verb} {}", listed(names.iter().map(|name| format!("`{name}`")), 6))
            })
            .collect()
    }

    fn change(&self, key: Key, kind: Kind, differences: Vec<String>, edits: Vec<usize>) -> Change {
        let [old, new] = self.sides(key);
        let types = [old, new].map(|side| match &side?.form {
            Form::Value { ty, .. } | Form::Operator { ty, .. } => Some(ty),
            _ => None,
        });
        let [mut before, mut after] = types.map(|ty| ty.map(ToString::to_string));
        if let [Some(was), Some(is)] = types
            && before == after
            && kind <= Kind::Inferred
            && let Some(texts) = difference::told_apart(self.versions, was, is)
        {
            [before, after] = texts.map(Some);
        }
        let variants = old.zip(new).map(|(old, new)| difference::new_variants(self.versions, old, new));
        let edited = || edits.iter().find_map(|&edit| self.spread.step.edits[edit].after.clone());
        Change {
            name: key.to_name(),
            was: old.filter(|old| old.key != key).map(|old| old.key.to_name()),
            kind,
            is_header: new.or(old).is_some_and(Item::is_header),
            location: new.map(|item| item.extent.clone()).or_else(edited),
            before,
            after: after.filter(|_| kind != Kind::Faulty),
            differences,
            reach: self
                .spread
                .reach(&edits, if kind <= Kind::Inferred { std::slice::from_ref(&key) } else { &[] }),
            wildcards: self.spread.wildcards(key, &variants.unwrap_or_default()),
            edits,
        }
    }
}

fn retyped(item: &Item) -> Kind {
    if matches!(item.form, Form::Alias { .. } | Form::Custom { .. }) { Kind::Type } else { Kind::Signature }
}
