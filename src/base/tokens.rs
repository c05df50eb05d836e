//! What lexers share, and places that are counted in tokens, so that a change of layout leaves them true.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::source::Span;
use super::symbol::Symbol;

/// The first and last token of something, counted from the start of the piece of text that was parsed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Place {
    pub first: u32,
    pub last: u32,
}

impl Place {
    pub fn new(first: usize, last: usize) -> Place {
        Place { first: first as u32, last: last as u32 }
    }

    pub fn of(token: usize) -> Place {
        Place::new(token, token)
    }

    pub fn covers(self, other: Place) -> bool {
        self.first <= other.first && other.last <= self.last
    }

    pub fn range(self) -> RangeInclusive<usize> {
        self.first as usize..=self.last as usize
    }

    /// Its bytes, given those of each token.
    pub fn span(self, spans: &[Span]) -> Span {
        spans[self.first as usize].to(spans[self.last as usize])
    }
}

/// A name where it is written.
#[derive(Clone, Copy, Debug, Default)]
pub struct Word {
    pub name: Symbol,
    pub place: Place,
}

/// The offset of the first character from `from` on that does not belong.
pub fn end_of(text: &str, from: usize, belongs: impl Fn(char) -> bool) -> usize {
    text[from..].find(|next| !belongs(next)).map_or(text.len(), |length| from + length)
}

/// The number that `text` starts with: digits, and then a point only if more digits follow it.
pub fn leading_number(text: &str) -> &str {
    let digits_end = |from| end_of(text, from, |next| next.is_ascii_digit());
    match text.as_bytes()[digits_end(0)..] {
        [b'.', b'0'..=b'9', ..] => &text[..digits_end(digits_end(0) + 1)],
        _ => &text[..digits_end(0)],
    }
}

/// The first of a language's `signs` that `text` starts with, as it is typed or as a paper prints it, and its length there.
pub fn leading_sign(
    text: &str,
    signs: impl IntoIterator<Item = &'static str>,
) -> Option<(&'static str, usize)> {
    let first = text.chars().next()?;
    let mut signs = signs.into_iter();
    if first.is_ascii() {
        return signs.find(|sign| text.starts_with(sign)).map(|sign| (sign, sign.len()));
    }
    let spellings: &[&str] = match first {
        '→' | '⟶' => &["->"],
        '×' | '∗' => &["*"],
        '÷' => &["/"],
        '−' => &["-"],
        '↑' => &["**"],
        '≤' | '⩽' => &["<="],
        '≥' | '⩾' => &[">="],
        '≠' => &["~=", "<>"],
        '∧' => &["&&"],
        '∨' => &["||"],
        '≔' => &[":="],
        '∷' => &["::"],
        _ => &[],
    };
    signs.find(|sign| spellings.contains(sign)).map(|sign| (sign, first.len_utf8()))
}

/// Whether `next` can follow the first letter of a name. An accent may be a character of its own.
pub fn continues_name(next: char) -> bool {
    next.is_alphanumeric() || next == '_' || (!next.is_ascii() && is_combining_mark(next))
}

/// The same in a language whose names may have primes, as `x'` has.
pub fn continues_primed_name(next: char) -> bool {
    continues_name(next) || matches!(next, '\'' | '′')
}

/// `text` with each accent joined to its letter, so that texts that look alike are alike.
pub fn composed(text: &str) -> Cow<'_, str> {
    if text.is_ascii() { Cow::Borrowed(text) } else { Cow::Owned(text.nfc().collect()) }
}

/// The name that is written as `text`, however its accents and primes were typed.
pub fn name(text: &str) -> Symbol {
    if text.is_ascii() { Symbol::new(text) } else { Symbol::new(&composed(text).replace('′', "'")) }
}

/// The runs of letters, digits and underscores in `text`, among which are all the names that it could use.
pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|next: char| !next.is_alphanumeric() && next != '_').filter(|word| !word.is_empty())
}

#[cfg(test)]
mod tests {
    use super::leading_number;

    #[test]
    fn a_point_is_part_of_a_number_only_before_a_digit() {
        assert_eq!(["12.50.1", "12.x", "12.", "12"].map(leading_number), ["12.50", "12", "12", "12"]);
    }
}
