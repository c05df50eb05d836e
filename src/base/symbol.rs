//! Interned names. Each thread caches the names it has met, so that parsing in parallel rarely takes a lock.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::fmt;
use std::hash::BuildHasher;
use std::sync::{LazyLock, Mutex, PoisonError};

use rustc_hash::{FxBuildHasher, FxHashMap};

type Names = FxHashMap<&'static str, Symbol>;

static TEXTS: LazyLock<boxcar::Vec<&'static str>> = LazyLock::new(|| boxcar::vec![""]);
/// In shards, since a thread that has to wait for a lock goes to sleep, and waking it costs as much as a thousand names.
static SYMBOLS: [Mutex<Names>; 64] = [const { Mutex::new(Names::with_hasher(FxBuildHasher)) }; 64];

thread_local! {
    static CACHE: RefCell<Names> = RefCell::default();
}

/// A name. Its number depends on which thread met it first, so symbols are ordered by their text, and the
/// iteration order of a hash table keyed by them must never reach the output.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Default)]
pub struct Symbol(u32);

impl Symbol {
    pub const EMPTY: Symbol = Symbol(0);

    pub fn new(text: &str) -> Symbol {
        CACHE.with_borrow_mut(|cache| {
            if let Some(&symbol) = cache.get(text) {
                return symbol;
            }
            let (text, symbol) = intern(text);
            cache.insert(text, symbol);
            symbol
        })
    }

    /// How many names this process holds. None is ever freed.
    pub fn count() -> usize {
        TEXTS.count()
    }

    #[inline]
    pub fn as_str(self) -> &'static str {
        TEXTS[self.0 as usize]
    }
}

fn intern(text: &str) -> (&'static str, Symbol) {
    if text.is_empty() {
        return ("", Symbol::EMPTY);
    }
    // A table goes by the lowest and the highest bits of a hash.
    let shard = (FxBuildHasher.hash_one(text) >> 32) as usize % SYMBOLS.len();
    let mut symbols = SYMBOLS[shard].lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((&text, &symbol)) = symbols.get_key_value(text) {
        return (text, symbol);
    }
    let text: &'static str = Box::leak(text.into());
    let symbol = Symbol(TEXTS.push(text) as u32);
    symbols.insert(text, symbol);
    (text, symbol)
}

impl Ord for Symbol {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        if self == other { Ordering::Equal } else { self.as_str().cmp(other.as_str()) }
    }
}

impl PartialOrd for Symbol {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.as_str())
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(formatter)
    }
}
