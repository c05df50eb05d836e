//! What an edit changed within its declaration: the lines, and the first words.

use std::time::Duration;

use similar::{Algorithm, ChangeTag, DiffTag, TextDiff, TextDiffConfig};

use crate::base::source::{Location, Span};
use crate::base::step::Edit;

pub struct ChangedLine<'a> {
    pub is_removed: bool,
    pub number: usize,
    pub text: &'a str,
}

/// The lines that went and came, ignoring indentation.
pub fn lines(edit: &Edit) -> Vec<ChangedLine<'_>> {
    let [before, after] = [&edit.before, &edit.after].map(|side| match side {
        Some(location) => (location.start().line..).zip(location.text().trim_end().lines()).collect(),
        None => Vec::new(),
    });
    let [old, new] =
        [&before, &after].map(|side| side.iter().map(|(_, text)| text.trim()).collect::<Vec<_>>());
    let difference = config().diff_slices(&old, &new);
    let changed = difference.iter_all_changes().filter_map(|change| {
        let is_removed = change.tag() == ChangeTag::Delete;
        let (number, text) = match change.tag() {
            ChangeTag::Equal => return None,
            ChangeTag::Delete => before[change.old_index()?],
            ChangeTag::Insert => after[change.new_index()?],
        };
        (!text.trim().is_empty()).then_some(ChangedLine { is_removed, number, text })
    });
    changed.collect()
}

/// The changed words on the first changed line of the new text, or the word that follows a removal.
pub fn first_words(edit: &Edit) -> Option<Location> {
    let after = edit.after.as_ref()?;
    let before = edit.before.as_ref().map_or("", Location::text);
    let text = after.text();
    let [old, new] = [before, text].map(|text| text.split_whitespace().collect::<Vec<_>>());
    let offset = |word: &str| word.as_ptr().addr() - text.as_ptr().addr();
    let difference = config().diff_slices(&old, &new);
    let changes = difference.ops().iter().filter(|change| change.tag() != DiffTag::Equal);
    let mut words = changes.flat_map(|change| {
        let range = change.new_range();
        range.start..range.end.max(range.start + 1)
    });
    let first = *words.next().and_then(|index| new.get(index)).or(new.last())?;
    let line_end = text[offset(first)..].find('\n').map_or(text.len(), |length| offset(first) + length);
    let last =
        words.filter_map(|index| new.get(index).copied()).take_while(|word| offset(word) < line_end).last();
    let last = last.unwrap_or(first);
    Some(after.source.at(Span::new(offset(first), offset(last) + last.len()).after(after.span.start)))
}

fn config() -> TextDiffConfig {
    let mut config = TextDiff::configure();
    // Two unrelated tables of a million entries would take quadratic time. No readable edit comes near the timeout.
    config.algorithm(Algorithm::Patience).timeout(Duration::from_secs(2));
    config
}
