//! What a walk over a shared graph remembers. Nearly all types are tiny, so nothing is hashed until a walk grows long.

use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

/// Keeps a walk linear. Its first steps are not remembered at all, since repeating them costs less.
pub struct Visited<Key> {
    pub(super) steps: usize,
    seen: FxHashSet<Key>,
}

impl<Key> Default for Visited<Key> {
    fn default() -> Self {
        Visited { steps: 0, seen: FxHashSet::default() }
    }
}

impl<Key: Eq + Hash> Visited<Key> {
    #[inline]
    pub fn first_time(&mut self, key: Key) -> bool {
        self.steps += 1;
        self.steps < 64 || self.seen.insert(key)
    }
}

const FEW: usize = 24;

/// A map whose first entries are found by a scan and need no allocation.
pub struct Memo<Key, Value> {
    first: SmallVec<[(Key, Value); FEW]>,
    rest: FxHashMap<Key, Value>,
}

impl<Key, Value> Default for Memo<Key, Value> {
    fn default() -> Self {
        Memo { first: SmallVec::new(), rest: FxHashMap::default() }
    }
}

impl<Key: Eq + Hash, Value: Copy> Memo<Key, Value> {
    #[inline]
    pub fn get(&self, key: &Key) -> Option<Value> {
        let early = self.first.iter().find(|(own, _)| own == key).map(|(_, value)| value);
        early.or_else(|| self.rest.get(key)).copied()
    }

    /// `key` must be new.
    #[inline]
    pub fn insert(&mut self, key: Key, value: Value) {
        if self.first.len() < FEW { self.first.push((key, value)) } else { _ = self.rest.insert(key, value) }
    }

    pub fn count(&self) -> usize {
        self.first.len() + self.rest.len()
    }
}
