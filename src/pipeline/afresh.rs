//! The step to a version that was checked from nothing, because its packages are not those of the version before.
//!
//! To the new engine every declaration has just been added. What the user did is found by comparing inventories.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use crate::analysis::inventory::{Form, Inventory, Item, Key};
use crate::base::step::{Causes, Edit, Name, Retyped, Step};
use crate::base::symbol::Symbol;

/// `first` is the new engine's own account, of which only the work is kept.
pub fn step(old: &Inventory, new: &Inventory, first: Step) -> Step {
    let mut edits = Vec::new();
    let mut by_package = BTreeMap::new();
    for &package in old.packages.keys().chain(new.packages.keys()).collect::<BTreeSet<_>>() {
        let [before, after] = [old, new].map(|version| version.packages.get(&package));
        if before.map(|before| &before.version) != after.map(|after| &after.version) {
            by_package.insert(package, edits.len());
            let [before, after] = [before, after].map(|side| Some(side?.entry.clone()));
            let definition = Name { module: None, name: package.to_string() };
            edits.push(Edit { definition, before, after, is_package: true });
        }
    }
    let pairs = pairs(old, new);
    let mut by_key = BTreeMap::new();
    for &(key, before, after) in &pairs {
        if before.map(|item| item.fingerprint.written) != after.map(|item| item.fingerprint.written) {
            by_key.insert(key, edits.len());
            let [before, after] = [before, after].map(|side| Some(side?.extent.clone()));
            edits.push(Edit::new(key.to_name(), before, after));
        }
    }
    let search = Search { items: new.by_key(), by_key, by_package };
    let mut retyped = Vec::new();
    for (key, before, after) in pairs {
        let [before, after] = [before, after].map(|side| match &side?.form {
            Form::Value { ty, .. } => Some(ty.to_string()),
            _ => None,
        });
        if before != after {
            retyped.push(Retyped { definition: key.to_name(), before, after, causes: search.causes(key) });
        }
    }
    Step { edits, retyped, work: first.work, effort: first.effort, is_afresh: true, ..Step::default() }
}

/// The program's own declarations, each as it was and as it is. Repeated keys are matched in order.
fn pairs<'a>(old: &'a Inventory, new: &'a Inventory) -> Vec<(Key, Option<&'a Item>, Option<&'a Item>)> {
    let mut unmatched: BTreeMap<Key, VecDeque<&Item>> = BTreeMap::new();
    for item in &old.own {
        unmatched.entry(item.key).or_default().push_back(item);
    }
    let mut pairs = Vec::new();
    for item in &new.own {
        pairs.push((item.key, unmatched.get_mut(&item.key).and_then(VecDeque::pop_front), Some(item)));
    }
    pairs.extend(unmatched.into_values().flatten().map(|item| (item.key, Some(item), None)));
    pairs
}

struct Search<'a> {
    items: BTreeMap<Key, &'a Item>,
    /// The index of the edit to each declaration, and to each package.
    by_key: BTreeMap<Key, usize>,
    by_package: BTreeMap<Symbol, usize>,
}

impl Search<'_> {
    /// The nearest edits among what `start` uses. If there is none, only the packages can have changed its type.
    fn causes(&self, start: Key) -> Causes {
        let mut edits = Vec::new();
        let mut seen = BTreeSet::from([start]);
        let mut pending = vec![start];
        while let Some(key) = pending.pop() {
            match self.by_key.get(&key).or(self.by_package.get(&key.package)) {
                Some(&edit) => edits.push(edit),
                None => {
                    let item = self.items.get(&key);
                    let item =
                        item.filter(|item| !matches!(item.form, Form::Value { is_annotated: true, .. }));
                    pending
                        .extend(item.iter().flat_map(|item| item.uses()).filter(|&used| seen.insert(used)));
                }
            }
        }
        if edits.is_empty() {
            edits.extend(self.by_package.values());
        }
        Causes::of_edits(&edits)
    }
}
