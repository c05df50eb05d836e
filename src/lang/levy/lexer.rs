//! Splits a text into tokens. Blanks and comments leave none, so they cannot make a module differ.

use unicode_normalization::char::is_combining_mark;

use crate::base::source::Span;
use crate::base::symbol::Symbol;
use crate::base::tokens::{continues_name, end_of, leading_number, leading_sign, name};

const KEYWORDS: [&str; 7] = ["module", "uses", "var", "proc", "import", "export", "abstraction"];

/// A sign comes before those that it starts with.
const SIGNS: [&str; 15] = [":=", "->", ":", ";", ",", "(", ")", "{", "}", "<", ">", "*", "=", "\\", "."];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    /// A keyword or a sign.
    Fixed(&'static str),
    Name(Symbol),
    Unknown(Symbol),
    /// Its text, and the name of its type.
    Literal(Symbol, &'static str),
    /// What is wrong with it.
    Bad(&'static str),
    Stray(char),
}

pub fn lex(text: &str) -> (Vec<Token>, Vec<Span>) {
    let mut tokens = Vec::new();
    let mut spans = Vec::new();
    let mut start = 0;
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        start += if first.is_whitespace() {
            first.len_utf8()
        } else if rest.starts_with("--") {
            rest.find('\n').unwrap_or(rest.len())
        } else {
            let (token, length) = token(first, rest);
            tokens.push(token);
            spans.push(Span::new(start, start + length));
            length
        };
    }
    (tokens, spans)
}

fn token(first: char, text: &str) -> (Token, usize) {
    let word_end = |from: usize| end_of(text, from, continues_name);
    let literal = |length: usize, ty| (Token::Literal(Symbol::new(&text[..length]), ty), length);
    match first {
        '0'..='9' => {
            let number = leading_number(text);
            literal(number.len(), if number.contains('.') { "real" } else { "int" })
        }
        '\'' => {
            let start = if text[1..].starts_with('\\') { 2 } else { 1 };
            let inside = text[start..].chars().next().filter(|inside| !inside.is_control());
            // Accents may follow it.
            match inside.map(|inside| end_of(text, start + inside.len_utf8(), is_combining_mark)) {
                Some(end) if text[end..].starts_with('\'') => literal(end + 1, "char"),
                _ => (Token::Bad("single quotes hold exactly one character"), 1),
            }
        }
        '?' => match word_end(1) {
            1 => (Token::Bad("an unknown needs a name, as in `?a`"), 1),
            end => (Token::Unknown(name(&text[1..end])), end),
        },
        'λ' if is_binder(&text[first.len_utf8()..]) => (Token::Fixed("\\"), first.len_utf8()),
        _ if first.is_alphabetic() || first == '_' => {
            let word = &text[..word_end(0)];
            let keyword = KEYWORDS.into_iter().find(|keyword| *keyword == word);
            (keyword.map_or_else(|| Token::Name(name(word)), Token::Fixed), word.len())
        }
        _ => match leading_sign(text, SIGNS) {
            Some((sign, length)) => (Token::Fixed(sign), length),
            None => (Token::Stray(first), first.len_utf8()),
        },
    }
}

/// Whether `text` starts with a name and a point, as it does after the `λ` of `λt. T`. Any other `λ` is a letter.
fn is_binder(text: &str) -> bool {
    let name = text.trim_start();
    name[end_of(name, 0, continues_name)..].trim_start().starts_with('.')
}
