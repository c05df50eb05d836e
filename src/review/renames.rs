//! Finds the declarations that did not go, but were renamed or moved.
//!
//! One that went is taken for one that came if they read the same, names aside, or nearly so. The shorter they are,
//! the more else they must have in common, since `x = 0` says little about where `y = 0` came from.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::mem::discriminant;

use rustc_hash::FxHashMap;

use crate::analysis::inventory::{Form, Item, Key, Mention};
use crate::base::symbol::Symbol;

/// A declaration of fewer words than this is known again only if its type reads the same too.
const SHORT: usize = 12;

/// How many words in a hundred must stay, for an edited declaration to count as moved, or as renamed.
const MOVED: usize = 70;
const RENAMED: usize = 85;

/// Past this many pairs, only those with the same words or the same name are compared.
const PAIRS: usize = 100_000;

#[derive(Default)]
pub struct Renames {
    forward: BTreeMap<Key, Key>,
    backward: BTreeMap<Key, Key>,
    /// By the old key of their type.
    variants: BTreeMap<(Key, Symbol), Symbol>,
}

type Items<'a> = BTreeMap<Key, &'a Item>;

impl Renames {
    pub fn find(old: &Items<'_>, new: &Items<'_>) -> Renames {
        let [gone, come] = [(old, new), (new, old)].map(|(own, other)| {
            let items = own
                .values()
                .filter(|item| item.key.package == Symbol::EMPTY && !other.contains_key(&item.key));
            Vec::from_iter(
                items
                    .filter(|item| !matches!(item.form, Form::Header { .. } | Form::Broken))
                    .map(|item| Candidate::new(item, other)),
            )
        });
        let mut by_words: FxHashMap<&[u64], Vec<usize>> = FxHashMap::default();
        let mut by_name: FxHashMap<Symbol, Vec<usize>> = FxHashMap::default();
        for (index, candidate) in come.iter().enumerate() {
            by_words.entry(&candidate.item.fingerprint.words).or_default().push(index);
            by_name.entry(candidate.item.key.name).or_default().push(index);
        }
        let all: Vec<usize> = (0..come.len()).collect();
        let mut scored = Vec::new();
        for before in &gone {
            let near = [by_words.get(&before.item.fingerprint.words[..]), by_name.get(&before.item.key.name)];
            let lists = if gone.len() * come.len() <= PAIRS { [Some(&all), None] } else { near };
            for &index in lists
                .into_iter()
                .flatten()
                .filter(|list| gone.len() * list.len() <= PAIRS || list.len() == 1)
                .flatten()
            {
                let after = &come[index];
                scored.extend(
                    before.score(after).map(|score| (Reverse(score), before.item.key, after.item.key)),
                );
            }
        }
        scored.sort_unstable();
        scored.dedup();
        let mut renames = Renames::default();
        for equals in scored.chunk_by(|left, right| left.0 == right.0) {
            renames.take_unrivalled(equals.iter().map(|&(_, before, after)| (before, after)).collect());
        }
        // Where a module is gone and some of it has moved, the rest went the same way if it kept its name.
        let lasting: BTreeSet<Symbol> = new.keys().map(|key| key.module).collect();
        let moves = renames
            .forward
            .iter()
            .filter(|(before, after)| before.name == after.name && !lasting.contains(&before.module));
        let ways: BTreeSet<(Symbol, Symbol)> =
            moves.map(|(before, after)| (before.module, after.module)).collect();
        let mut along = Vec::new();
        for Candidate { item: before, .. } in &gone {
            let namesakes =
                by_name.get(&before.key.name).into_iter().flatten().map(|&index| come[index].item);
            let heirs = namesakes.filter(|after| ways.contains(&(before.key.module, after.key.module)));
            along.extend(heirs.map(|after| (before.key, after.key)));
        }
        renames.take_unrivalled(along);
        renames.variants =
            old.values().flat_map(|item| renamed_variants(item, new.get(&renames.of(item.key)))).collect();
        renames
    }

    /// Of two pairs that are equally likely and share a declaration, neither is taken.
    fn take_unrivalled(&mut self, mut pairs: Vec<(Key, Key)>) {
        pairs.retain(|(before, after)| {
            !self.forward.contains_key(before) && !self.backward.contains_key(after)
        });
        let mut seen = BTreeSet::new();
        let keys = pairs.iter().flat_map(|&(before, after)| [before, after]);
        let disputed: BTreeSet<Key> = keys.filter(|&key| !seen.insert(key)).collect();
        for (before, after) in pairs {
            if !disputed.contains(&before) && !disputed.contains(&after) {
                self.forward.insert(before, after);
                self.backward.insert(after, before);
            }
        }
    }

    /// What the declaration that was known as `old` is known as now.
    pub fn of(&self, old: Key) -> Key {
        self.forward.get(&old).copied().unwrap_or(old)
    }

    /// The other way round.
    pub fn origin(&self, new: Key) -> Key {
        self.backward.get(&new).copied().unwrap_or(new)
    }

    /// What the constructor `variant` of the type that was known as `old` is called now.
    pub fn of_variant(&self, old: Key, variant: Symbol) -> Symbol {
        self.variants.get(&(old, variant)).copied().unwrap_or(variant)
    }

    /// Whether `new` means what `old` did.
    pub fn leads(&self, old: Mention, new: Mention) -> bool {
        let variant = self.of_variant(old.item, old.variant.unwrap_or(old.item.name));
        self.of(old.item) == new.item
            && (old.variant.or(new.variant).is_none() || variant == new.variant.unwrap_or(new.item.name))
    }
}

/// A constructor is renamed if another, with the same arguments, has come in its very place.
fn renamed_variants(old: &Item, new: Option<&&Item>) -> Vec<((Key, Symbol), Symbol)> {
    let (Form::Custom { variants: before, .. }, Some(Form::Custom { variants: after, .. })) =
        (&old.form, new.map(|item| &item.form))
    else {
        return Vec::new();
    };
    let [had, has] =
        [before, after].map(|variants| BTreeSet::from_iter(variants.iter().map(|variant| variant.name)));
    let in_place = before.iter().zip(after).filter(|(before, after)| {
        !has.contains(&before.name) && !had.contains(&after.name) && before.arguments == after.arguments
    });
    // Where constructors have also come or gone, a place says little.
    let in_place = in_place.filter(|_| before.len() == after.len());
    in_place.map(|(before, after)| ((old.key, before.name), after.name)).collect()
}

/// A declaration that only one of the versions has.
struct Candidate<'a> {
    item: &'a Item,
    /// What it mentions. A declaration that the other version lacks may be a renamed one too, and so is left open.
    mentions: Vec<(Option<Key>, Option<Symbol>)>,
    sorted_words: Vec<u64>,
}

impl<'a> Candidate<'a> {
    fn new(item: &'a Item, other: &Items<'_>) -> Candidate<'a> {
        let lasting =
            |mention: &Mention| (Some(mention.item).filter(|key| other.contains_key(key)), mention.variant);
        let mentions: Vec<_> = item.fingerprint.mentions.iter().map(lasting).collect();
        let mut sorted_words = item.fingerprint.words.clone();
        sorted_words.sort_unstable();
        Candidate { item, mentions, sorted_words }
    }

    /// How likely it is that this became `after`, unless it is not likely.
    fn score(&self, after: &Candidate<'_>) -> Option<(usize, bool)> {
        let (old, new) = (self.item, after.item);
        if discriminant(&old.form) != discriminant(&new.form) {
            return None;
        }
        let is_short = self.sorted_words.len().min(after.sorted_words.len()) < SHORT;
        let keeps_name = old.key.name == new.key.name;
        let keeps_module = old.key.module == new.key.module;
        if old.fingerprint.words == new.fingerprint.words && self.mentions == after.mentions {
            let is_typed_alike = || {
                Vec::from_iter(old.types().iter().map(ToString::to_string))
                    == Vec::from_iter(new.types().iter().map(ToString::to_string))
            };
            let is_likely = keeps_name || !is_short || (keeps_module && is_typed_alike());
            return is_likely.then_some((101, keeps_name));
        }
        if is_short || !(keeps_name || keeps_module) {
            return None;
        }
        let [mut before, mut now] = [self, after].map(|side| side.mentions.clone());
        before.sort_unstable();
        now.sort_unstable();
        let shared = share(&self.sorted_words, &after.sorted_words).min(share(&before, &now));
        (shared >= if keeps_name { MOVED } else { RENAMED }).then_some((shared, keeps_name))
    }
}

/// How many in a hundred of the items of two sorted lists are in both.
fn share<T: Ord>(left: &[T], right: &[T]) -> usize {
    let mut others = right.iter().peekable();
    let mut common = 0;
    for item in left {
        while others.next_if(|&other| other < item).is_some() {}
        common += usize::from(others.next_if(|&other| other == item).is_some());
    }
    (200 * common).checked_div(left.len() + right.len()).unwrap_or(100)
}
