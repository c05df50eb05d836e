//! Cuts glide into tokens. It never fails: what is no token becomes one that the parser rejects.

use crate::base::source::Span;
use crate::base::symbol::Symbol;

/// A token carries no position, so two items are the same exactly when their tokens are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Token {
    Name(Symbol),
    Constructor(Symbol),
    /// Without its `@`.
    TypeVariable(Symbol),
    /// The bits of its value.
    Number(u64),
    Character(char),
    Text(Symbol),
    Operator(&'static str),
    /// A keyword or a piece of punctuation.
    Fixed(&'static str),
    /// Says what is wrong.
    Bad(&'static str),
    Stray(char),
}

pub const ITEM_KEYWORDS: [&str; 4] = ["Define", "Declare", "Type", "Data"];
const KEYWORDS: [&str; 7] = ["let", "in", "if", "then", "else", "case", "of"];
/// Each comes before those that it starts with.
const SIGNS: [&str; 27] = [
    "->", "::", "||", "&&", "~=", "<=", ">=", "++", "(", ")", "[", "]", ",", ";", "|", "\\", "_", "=", "<",
    ">", ":", "+", "-", "*", "/", "%", ".",
];
const PUNCTUATION: [&str; 11] = ["->", "::", "(", ")", "[", "]", ",", ";", "|", "\\", "_"];

impl Token {
    pub fn starts_item(self) -> bool {
        matches!(self, Token::Fixed(word) if ITEM_KEYWORDS.contains(&word))
    }
}

pub fn lex(text: &str) -> (Vec<Token>, Vec<Span>) {
    let (mut tokens, mut spans, mut rest) = (Vec::new(), Vec::new(), text);
    loop {
        rest = rest.trim_start();
        if rest.starts_with("--") {
            rest = &rest[rest.find('\n').unwrap_or(rest.len())..];
            continue;
        }
        let Some(first) = rest.chars().next() else { return (tokens, spans) };
        let (token, length) = token(first, rest);
        let start = text.len() - rest.len();
        tokens.push(token);
        spans.push(Span::new(start, start + length));
        rest = &rest[length..];
    }
}

fn token(first: char, text: &str) -> (Token, usize) {
    let word_length = |text: &str| {
        text.find(|next: char| !next.is_alphanumeric() && !"_'".contains(next)).unwrap_or(text.len())
    };
    match first {
        '0'..='9' => number(text),
        '\'' | '"' => quoted(first, text),
        '@' if text[1..].starts_with(char::is_lowercase) => {
            let length = 1 + word_length(&text[1..]);
            (Token::TypeVariable(Symbol::new(&text[1..length])), length)
        }
        _ if first.is_alphabetic() => {
            let word = &text[..word_length(text)];
            let token = match ITEM_KEYWORDS.iter().chain(&KEYWORDS).find(|&&keyword| keyword == word) {
                Some(keyword) => Token::Fixed(keyword),
                None if first.is_uppercase() => Token::Constructor(Symbol::new(word)),
                None => Token::Name(Symbol::new(word)),
            };
            (token, word.len())
        }
        _ => match SIGNS.iter().find(|&sign| text.starts_with(sign)) {
            Some(sign) if PUNCTUATION.contains(sign) => (Token::Fixed(sign), sign.len()),
            Some(sign) => (Token::Operator(sign), sign.len()),
            None => (Token::Stray(first), first.len_utf8()),
        },
    }
}

fn number(text: &str) -> (Token, usize) {
    let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let whole = digits(text);
    let length = match text[whole..].strip_prefix('.').map(digits) {
        Some(fraction @ 1..) => whole + 1 + fraction,
        _ => whole,
    };
    match text[..length].parse::<f64>() {
        Ok(value) => (Token::Number(value.to_bits()), length),
        Err(_) => (Token::Bad("this is no number"), length),
    }
}

fn quoted(quote: char, text: &str) -> (Token, usize) {
    let line = &text[..text.find('\n').unwrap_or(text.len())];
    let (mut value, mut has_bad_escape) = (String::new(), false);
    let mut characters = line.char_indices().skip(1);
    while let Some((offset, character)) = characters.next() {
        if character == quote {
            let token = match (quote, value.parse::<char>()) {
                _ if has_bad_escape => Token::Bad(r#"the escapes are \n, \t, \r, \\, \' and \""#),
                ('"', _) => Token::Text(Symbol::new(&value)),
                (_, Ok(character)) => Token::Character(character),
                (_, Err(_)) => {
                    Token::Bad("single quotes hold exactly one character; text goes in double quotes")
                }
            };
            return (token, offset + 1);
        }
        match if character == '\\' { characters.next().map(|(_, escaped)| escaped) } else { None } {
            None => value.push(character),
            Some('n') => value.push('\n'),
            Some('t') => value.push('\t'),
            Some('r') => value.push('\r'),
            Some(escaped @ ('\\' | '\'' | '"')) => value.push(escaped),
            Some(_) => has_bad_escape = true,
        }
    }
    (Token::Bad("this quote is not closed on its line"), line.len())
}
