//! Cuts glide into tokens. It never fails: what is no token becomes one that the parser rejects.

use crate::base::source::Span;
use crate::base::symbol::Symbol;
use crate::base::tokens::{composed, continues_primed_name, end_of, leading_sign, name};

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

/// How many tokens may stand between a `λ` and its arrow. With no bound, a file of brackets would take quadratic time.
const LONGEST_PARAMETERS: usize = 200;

impl Token {
    pub fn starts_item(self) -> bool {
        matches!(self, Token::Fixed(word) if ITEM_KEYWORDS.contains(&word))
    }
}

pub fn lex(text: &str) -> (Vec<Token>, Vec<Span>) {
    let mut tokens = Vec::new();
    let mut spans = Vec::new();
    let mut rest = text;
    let mut is_in_type = false;
    while let Some((mut token, mut length)) = next_token(&mut rest) {
        if token.starts_item() {
            is_in_type = token != Token::Fixed("Define");
        }
        if rest.starts_with('λ') && !is_in_type && is_lambda(tokens.last().copied(), rest) {
            token = Token::Fixed("\\");
            length = 'λ'.len_utf8();
        }
        let start = text.len() - rest.len();
        tokens.push(token);
        spans.push(Span::new(start, start + length));
        rest = &rest[length..];
    }
    (tokens, spans)
}

/// Moves `rest` past blanks and comments, and gives the token that it then starts with, and its length.
fn next_token(rest: &mut &str) -> Option<(Token, usize)> {
    *rest = rest.trim_start();
    while rest.starts_with("--") {
        *rest = rest[rest.find('\n').unwrap_or(rest.len())..].trim_start();
    }
    Some(token(rest.chars().next()?, rest))
}

/// Whether the `λ` that `text` starts with means `\`. It is a letter too, so it does only where a name could not
/// stand: at the start of an expression, with parameters and an arrow after it.
fn is_lambda(before: Option<Token>, text: &str) -> bool {
    let starts_expression = match before {
        Some(Token::Fixed(sign)) => ["->", "(", "[", ",", "in", "if", "then", "else", "case"].contains(&sign),
        // What follows a `:` may be a pattern.
        Some(Token::Operator(sign)) => sign != ":",
        Some(_) => false,
        None => true,
    };
    if !starts_expression {
        return false;
    }
    let mut rest = &text['λ'.len_utf8()..];
    let mut depth = 0;
    for _ in 0..LONGEST_PARAMETERS {
        let Some((token, length)) = next_token(&mut rest) else { break };
        match token {
            Token::Fixed("->") => return depth == 0,
            Token::Fixed("(" | "[") => depth += 1,
            Token::Fixed(")" | "]") if depth > 0 => depth -= 1,
            Token::Fixed(",") | Token::Operator(":") if depth > 0 => {}
            Token::Fixed("_") => {}
            Token::Fixed(_) | Token::Operator(_) => break,
            _ => {}
        }
        rest = &rest[length..];
    }
    false
}

fn token(first: char, text: &str) -> (Token, usize) {
    let word_length = |text: &str| end_of(text, 0, continues_primed_name);
    match first {
        '0'..='9' => number(text),
        '\'' | '"' => quoted(first, text),
        '@' if text[1..].starts_with(char::is_lowercase) => {
            let length = 1 + word_length(&text[1..]);
            (Token::TypeVariable(name(&text[1..length])), length)
        }
        _ if first.is_alphabetic() => {
            let word = &text[..word_length(text)];
            let token = match ITEM_KEYWORDS.iter().chain(&KEYWORDS).find(|&&keyword| keyword == word) {
                Some(keyword) => Token::Fixed(keyword),
                None if first.is_uppercase() => Token::Constructor(name(word)),
                None => Token::Name(name(word)),
            };
            (token, word.len())
        }
        _ => match leading_sign(text, SIGNS) {
            Some((sign, length)) if PUNCTUATION.contains(&sign) => (Token::Fixed(sign), length),
            Some((sign, length)) => (Token::Operator(sign), length),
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
    let mut value = String::new();
    let mut has_bad_escape = false;
    let mut characters = line.char_indices().skip(1);
    while let Some((offset, character)) = characters.next() {
        if character == quote {
            let value = composed(&value);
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
