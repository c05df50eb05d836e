//! The tokens of a query.

use std::sync::Arc;

use super::Literal;
use crate::analysis::relation::Value;
use crate::base::source::{Location, Source, Span};
use crate::base::wording::character;
use crate::query::{Mistake, mistake, past_limit};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    /// It starts with a small letter.
    Word,
    /// It starts with a capital or `_`.
    Variable,
    Parameter,
    Literal(Literal),
    Sign,
    End,
}

pub struct Token {
    pub kind: Kind,
    pub place: Location,
}

/// A longer sign comes before one that it starts with.
const SIGNS: [&str; 20] = [
    ":-", "?-", "!=", "<=", ">=", "++", "(", ")", "{", "}", ",", ".", ":", "=", "<", ">", "+", "-", "*", "/",
];

/// What people bring from other dialects, and what to write instead.
const FOREIGN: [(&str, &str); 13] = [
    ("==", "equality is written `=`"),
    ("\\=", "inequality is written `!=`"),
    ("/=", "inequality is written `!=`"),
    ("<>", "inequality is written `!=`"),
    ("=<", "this is written `<=`"),
    ("<--", "a rule is written `head :- goals.`"),
    ("\\+", "negation is written `not`"),
    ("//", "a comment starts with `%`"),
    ("/*", "a comment starts with `%`"),
    ("#", "a comment starts with `%`, and an aggregate is written `N = count { X : goals }`"),
    (";", "for alternatives, write two rules with the same head"),
    ("|", "for alternatives, write two rules with the same head"),
    ("'", "text goes in double quotes"),
];

/// The last token is `End`.
pub fn tokens(source: &Arc<Source>) -> Result<Vec<Token>, Mistake> {
    let text = source.text();
    let mut tokens = Vec::new();
    let mut start = 0;
    let mut last_end = 0;
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        if first.is_whitespace() {
            start += first.len_utf8();
        } else if first == '%' {
            start += rest.find('\n').unwrap_or(rest.len());
        } else {
            let at = |length: usize| source.at(Span::new(start, start + length));
            let (kind, length) = token(first, rest, at)?;
            tokens.push(Token { kind, place: at(length) });
            start += length;
            last_end = start;
        }
    }
    tokens.push(Token { kind: Kind::End, place: source.at(Span::new(last_end, last_end)) });
    Ok(tokens)
}

/// The token that `rest` starts with, and its length.
fn token(first: char, rest: &str, at: impl Fn(usize) -> Location) -> Result<(Kind, usize), Mistake> {
    let run = |from: usize, is_in: fn(char) -> bool| {
        rest[from..].find(|next| !is_in(next)).map_or(rest.len(), |length| from + length)
    };
    if let Some((sign, advice)) = FOREIGN.iter().find(|(sign, _)| rest.starts_with(sign)) {
        return Err(mistake(&at(sign.len()), format!("a query has no `{sign}`")).with_note(*advice).into());
    }
    if let Some(sign) = SIGNS.iter().find(|sign| rest.starts_with(**sign)) {
        return Ok((Kind::Sign, sign.len()));
    }
    match first {
        '"' => text_literal(rest, at),
        '0'..='9' => {
            let length = run(0, |next| next.is_ascii_digit());
            let number = rest[..length].parse().ok().filter(|&number| number <= Value::LARGEST);
            let number = number.ok_or_else(|| past_limit(&at(length), "a number has at most 18 digits"))?;
            Ok((Kind::Literal(Literal::Number(number)), length))
        }
        '$' if run(1, is_in_name) > 1 => Ok((Kind::Parameter, run(1, is_in_name))),
        _ if first == '_' || first.is_uppercase() && is_in_name(first) => {
            Ok((Kind::Variable, run(0, is_in_name)))
        }
        _ if first.is_alphabetic() => Ok((Kind::Word, run(0, is_in_name))),
        '!' | '~' => Err(mistake(&at(1), format!("a query has no `{first}`"))
            .with_note("negation is written `not`")
            .into()),
        _ => Err(mistake(&at(first.len_utf8()), format!("{} cannot stand here", character(first))).into()),
    }
}

pub fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// A backslash that starts no escape stands for itself, so that a regular expression needs none doubled.
fn text_literal(rest: &str, at: impl Fn(usize) -> Location) -> Result<(Kind, usize), Mistake> {
    let mut text = String::new();
    let mut characters = rest.char_indices().skip(1).take_while(|&(_, next)| next != '\n');
    while let Some((offset, next)) = characters.next() {
        match next {
            '"' => return Ok((Kind::Literal(Literal::Text(text)), offset + 1)),
            '\\' => match characters.next() {
                Some((_, 'n')) => text.push('\n'),
                Some((_, 't')) => text.push('\t'),
                Some((_, escaped @ ('"' | '\\'))) => text.push(escaped),
                Some((_, other)) => text.extend(['\\', other]),
                None => break,
            },
            _ => text.push(next),
        }
    }
    let line = at(rest.find('\n').unwrap_or(rest.len()));
    Err(mistake(&line, "this text is not closed on its line").with_note("end it with `\"`").into())
}

/// Whether a prompt should wait for another line: a bracket is open, or the text ends in a sign that needs more.
pub fn is_unfinished(text: &str) -> bool {
    let Ok(tokens) = tokens(&Source::new("", text)) else { return false };
    let count = |signs: [&str; 2]| tokens.iter().filter(|token| signs.contains(&token.place.text())).count();
    let last = tokens.iter().rfind(|token| token.kind != Kind::End);
    let needs_more = |last: &Token| last.kind == Kind::Sign && ![".", ")", "}"].contains(&last.place.text());
    count(["(", "{"]) > count([")", "}"]) || last.is_some_and(needs_more)
}
