//! What a package's new version has removed or changed, among the things that the program uses.

use std::collections::BTreeSet;

use super::reach::{Reach, Spread, Wildcard};
use super::{Versions, difference};
use crate::analysis::inventory::{Exposure, Form, Inventory, Item, Key};
use crate::base::source::Location;
use crate::base::step::Name;
use crate::base::symbol::Symbol;

pub struct PackageChange {
    pub name: String,
    /// Its versions. One is `None` if the package came or went.
    pub before: Option<String>,
    pub after: Option<String>,
    /// Its entry in the manifest.
    pub location: Option<Location>,
    pub removed: Vec<Name>,
    /// Each with the clauses that tell how.
    pub changed: Vec<(Name, Vec<String>)>,
    pub wildcards: Vec<Wildcard>,
    pub reach: Reach,
}

pub fn changes(
    old: &Inventory,
    new: &Inventory,
    versions: &Versions<'_>,
    spread: &Spread<'_>,
) -> Vec<PackageChange> {
    let edits: Vec<_> = spread.step.edits.iter().enumerate().filter(|(_, edit)| edit.is_package).collect();
    if edits.is_empty() {
        return Vec::new();
    }
    let used = used(old, new, versions);
    let read: BTreeSet<(Symbol, Symbol)> =
        new.borrowed.iter().map(|item| (item.key.package, item.key.module)).collect();
    let mut changes = Vec::new();
    for (index, edit) in edits {
        let package = Symbol::new(&edit.definition.name);
        let [before, after] = [old, new].map(|inventory| inventory.packages.get(&package));
        let mut change = PackageChange {
            name: package.to_string(),
            before: before.map(|before| before.version.clone()),
            after: after.map(|after| after.version.clone()),
            location: edit.after.clone().filter(|entry| !entry.text().is_empty()),
            removed: Vec::new(),
            changed: Vec::new(),
            wildcards: Vec::new(),
            reach: Reach::default(),
        };
        let mut keys = Vec::new();
        for was in used.iter().filter(|key| key.package == package).filter_map(|key| versions.old.get(key)) {
            let key = was.key;
            let is_offered = was.exposure != Exposure::Hidden
                && before.is_some_and(|before| before.modules.contains(&key.module));
            let keeps_module = after.is_some_and(|after| after.modules.contains(&key.module));
            // Of a module that is no longer imported, nothing is known.
            if after.is_none() || (keeps_module && !read.contains(&(package, key.module))) {
                continue;
            }
            match versions
                .new
                .get(&key)
                .filter(|is| !is_offered || (keeps_module && is.exposure != Exposure::Hidden))
            {
                None if is_offered => change.removed.push(key.to_name()),
                None => {}
                Some(is) => {
                    let clauses = clauses(versions, was, is);
                    if !clauses.is_empty() {
                        change
                            .wildcards
                            .extend(spread.wildcards(key, &difference::new_variants(versions, was, is)));
                        change.changed.push((key.to_name(), clauses));
                        keys.push(key);
                    }
                }
            }
        }
        change.reach = spread.reach(&[index], &keys);
        changes.push(change);
    }
    changes.sort_by_key(|change| {
        (change.reach.errors == 0, change.removed.is_empty() && change.changed.is_empty())
    });
    changes
}

/// The constructors of an opaque type are the package's own affair.
fn clauses(versions: &Versions<'_>, old: &Item, new: &Item) -> Vec<String> {
    let (Form::Custom { parameters: had, .. }, Form::Custom { parameters: has, .. }) = (&old.form, &new.form)
    else {
        return difference::clauses(versions, old, new);
    };
    match [old, new].map(|item| item.exposure == Exposure::WithVariants) {
        [true, true] => difference::clauses(versions, old, new),
        [true, false] => vec!["its variants are no longer exposed".to_owned()],
        _ if had.len() != has.len() => {
            vec![format!("its type parameters were {} and are now {}", had.len(), has.len())]
        }
        _ => Vec::new(),
    }
}

/// What either version of the program names, and the types that those things show in turn.
fn used(old: &Inventory, new: &Inventory, versions: &Versions<'_>) -> BTreeSet<Key> {
    let mut pending: Vec<Key> = old.own.iter().chain(&new.own).flat_map(Item::uses).collect();
    let mut used = BTreeSet::new();
    while let Some(key) = pending.pop() {
        if key.package != Symbol::EMPTY && used.insert(key) {
            let is_open = |item: &&&Item| {
                !matches!(item.form, Form::Custom { .. }) || item.exposure == Exposure::WithVariants
            };
            pending.extend(versions.old.get(&key).filter(is_open).iter().flat_map(|item| item.uses()));
        }
    }
    used
}
