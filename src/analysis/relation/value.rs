//! The values in relations. Each is one word, so that rows are cheap to copy, compare and hash.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use crate::base::source::{Location, Source, Span};

/// A number, a text or a place. A number stands for itself, and the others are indexes into a [`Values`], counted
/// from beyond the largest number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Value(i64);

const FIRST_TEXT: i64 = 1 << 60;
const FIRST_PLACE: i64 = 1 << 61;

impl Value {
    pub const EMPTY: Value = Value(FIRST_TEXT);

    /// No number is greater than this, or less than its negative.
    pub const LARGEST: i64 = 999_999_999_999_999_999;

    pub fn number(number: i64) -> Option<Value> {
        (-Value::LARGEST..=Value::LARGEST).contains(&number).then_some(Value(number))
    }

    /// The number that prints as exactly `text`.
    pub fn parse(text: &str) -> Option<Value> {
        let digits = text.strip_prefix('-').unwrap_or(text);
        let is_plain = text == "0" || !digits.starts_with(['0', '+']);
        Value::number(text.parse().ok().filter(|_| is_plain)?)
    }

    pub fn as_number(self) -> Option<i64> {
        (self.0 < FIRST_TEXT).then_some(self.0)
    }

    pub fn is_text(self) -> bool {
        (FIRST_TEXT..FIRST_PLACE).contains(&self.0)
    }

    pub fn is_place(self) -> bool {
        self.0 >= FIRST_PLACE
    }

    /// Whether both are numbers, both texts or both places.
    pub fn is_like(self, other: Value) -> bool {
        self.is_text() == other.is_text() && self.is_place() == other.is_place()
    }
}

/// The texts and the places that values stand for, each once. Unlike interned names, they go when this is dropped.
#[derive(Clone)]
pub struct Values {
    texts: IndexSet<Box<str>, FxBuildHasher>,
    /// Each with the name of its file.
    places: IndexSet<(Value, Span), FxBuildHasher>,
    /// By the names of their files.
    sources: IndexMap<Value, Arc<Source>, FxBuildHasher>,
}

impl Default for Values {
    fn default() -> Values {
        let texts = [Box::from("")].into_iter().collect();
        Values { texts, places: IndexSet::default(), sources: IndexMap::default() }
    }
}

impl Values {
    pub fn of_text(&mut self, text: &str) -> Value {
        let index = self.texts.get_index_of(text).unwrap_or_else(|| self.texts.insert_full(text.into()).0);
        Value(FIRST_TEXT + index as i64)
    }

    /// The name of the file of `source`, as a text.
    pub fn of_file(&mut self, source: &Arc<Source>) -> Value {
        // Rows come file by file.
        if let Some((&file, _)) = self.sources.last().filter(|(_, last)| Arc::ptr_eq(last, source)) {
            return file;
        }
        let file = self.of_text(&source.path().to_string_lossy());
        self.sources.swap_remove(&file);
        self.sources.insert(file, Arc::clone(source));
        file
    }

    pub fn of_place(&mut self, location: &Location) -> Value {
        let file = self.of_file(&location.source);
        Value(FIRST_PLACE + self.places.insert_full((file, location.span)).0 as i64)
    }

    /// A number is written in digits, and a place as `file:line:column`.
    pub fn text(&self, value: Value) -> Cow<'_, str> {
        if value.is_text() {
            return Cow::Borrowed(&self.texts[(value.0 - FIRST_TEXT) as usize]);
        }
        Cow::Owned(match self.location(value) {
            Some(location) => {
                let start = location.start();
                format!("{}:{}:{}", location.path().display(), start.line, start.column)
            }
            None => value.0.to_string(),
        })
    }

    pub fn texts(&self) -> impl ExactSizeIterator<Item = &str> {
        self.texts.iter().map(|text| &**text)
    }

    /// `None` unless `value` is a place.
    pub fn location(&self, value: Value) -> Option<Location> {
        let (file, span) = self.place(value)?;
        Some(self.source(file)?.at(span))
    }

    /// The text of the file that is called `file`, if a row has been about it.
    pub fn source(&self, file: Value) -> Option<&Arc<Source>> {
        self.sources.get(&file)
    }

    fn place(&self, value: Value) -> Option<(Value, Span)> {
        value.is_place().then(|| self.places[(value.0 - FIRST_PLACE) as usize])
    }

    /// Numbers come first, by size. Then come texts, by their characters, and then places, by file and position.
    pub fn compare(&self, left: Value, right: Value) -> Ordering {
        if left.is_text() && right.is_text() {
            return self.text(left).cmp(&self.text(right));
        }
        match self.place(left).zip(self.place(right)) {
            Some((left, right)) => self.compare(left.0, right.0).then(left.1.cmp(&right.1)),
            None => left.0.cmp(&right.0),
        }
    }
}
