//! One shape that a habit takes in the text. The head of `habits.table` describes the notation.

use crate::lang::elm::syntax::lexer::{is_reserved, is_symbol};

#[derive(Debug)]
pub struct Form {
    pub elements: Vec<Element>,
    pub rewrite: Option<&'static str>,
}

#[derive(Debug)]
pub enum Element {
    /// One token with any of these spellings. An empty one lets it be absent.
    Spelt(Vec<&'static str>),
    One(Class),
    Several(Run),
    Where(Condition),
    RegionStart,
    RegionEnd,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Lower,
    Upper,
    Word,
    Name,
    Path,
    Reserved,
    Operator,
    Number,
    Grouped,
    Hex,
    String,
    Quoted,
    Unknown,
    Declared(Declares),
}

/// What a broken declaration was meant to bring into scope.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Declares {
    Value,
    Alias,
    Custom,
    Imports,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Run {
    Term,
    Names,
    Code,
    Balanced,
    Text,
    Line,
    Rest,
}

#[derive(Clone, Copy, Debug)]
pub enum Condition {
    Top,
    Break,
    Glued,
    Apart,
    Opening,
    Stop,
    Titled(&'static str),
}

impl Form {
    pub fn read(line: &'static str) -> Form {
        let (shape, rewrite) = line.split_once('⟶').map_or((line, None), |(left, right)| (left, Some(right)));
        Form { elements: shape.split_whitespace().map(element).collect(), rewrite: rewrite.map(str::trim) }
    }

    /// Whether it is `name`, with no demand on what is around it.
    pub fn is_just(&self, name: &str) -> bool {
        matches!(&self.elements[..], [Element::Spelt(spellings)] if is_spelt(name, spellings))
    }
}

fn element(word: &'static str) -> Element {
    match word {
        "«" => Element::RegionStart,
        "»" => Element::RegionEnd,
        "$lower" => Element::One(Class::Lower),
        "$upper" => Element::One(Class::Upper),
        "$word" => Element::One(Class::Word),
        "$name" => Element::One(Class::Name),
        "$path" => Element::One(Class::Path),
        "$reserved" => Element::One(Class::Reserved),
        "$operator" => Element::One(Class::Operator),
        "$number" => Element::One(Class::Number),
        "$grouped" => Element::One(Class::Grouped),
        "$hex" => Element::One(Class::Hex),
        "$string" => Element::One(Class::String),
        "$quoted" => Element::One(Class::Quoted),
        "$unknown" => Element::One(Class::Unknown),
        "$value" => Element::One(Class::Declared(Declares::Value)),
        "$alias" => Element::One(Class::Declared(Declares::Alias)),
        "$custom" => Element::One(Class::Declared(Declares::Custom)),
        "$module" => Element::One(Class::Declared(Declares::Imports)),
        "$term" => Element::Several(Run::Term),
        "$names" => Element::Several(Run::Names),
        "$code" => Element::Several(Run::Code),
        "$any" => Element::Several(Run::Balanced),
        "$text" => Element::Several(Run::Text),
        "$line" => Element::Several(Run::Line),
        "$rest" => Element::Several(Run::Rest),
        "$top" => Element::Where(Condition::Top),
        "$break" => Element::Where(Condition::Break),
        "$glued" => Element::Where(Condition::Glued),
        "$apart" => Element::Where(Condition::Apart),
        "$opening" => Element::Where(Condition::Opening),
        "$stop" => Element::Where(Condition::Stop),
        _ => match word.strip_prefix("$in:") {
            Some(words) => Element::Where(Condition::Titled(words)),
            None if word.starts_with('$') && word.len() > 1 => unreachable!("habits.table has `{word}`"),
            None => Element::Spelt(word.split('¦').collect()),
        },
    }
}

/// A `…` in a spelling stands for any characters.
pub fn is_spelt(token: &str, spellings: &[&str]) -> bool {
    spellings.iter().any(|&spelling| {
        if let Some(start) = spelling.strip_suffix('…') {
            token.starts_with(start)
        } else if let Some(end) = spelling.strip_prefix('…') {
            token.ends_with(end)
        } else {
            token == spelling
        }
    })
}

impl Class {
    /// Whether `token` looks as one of this class must.
    pub fn admits(self, token: &str) -> bool {
        let is_name = || token.starts_with(char::is_alphabetic) && !is_reserved(token.as_bytes());
        let is_number = || token.starts_with(|first: char| first.is_ascii_digit());
        match self {
            Class::Lower => is_name() && token.starts_with(char::is_lowercase) && !token.contains('.'),
            Class::Upper => token.split('.').all(|part| part.starts_with(char::is_uppercase)),
            Class::Word => token.starts_with(char::is_alphabetic) && !token.contains('.'),
            Class::Name | Class::Unknown | Class::Declared(Declares::Imports) => is_name(),
            Class::Declared(_) => is_name() && !token.contains('.'),
            Class::Path => token.starts_with(char::is_lowercase) && token.contains('.'),
            Class::Reserved => is_reserved(token.as_bytes()),
            Class::Operator => token.bytes().all(is_symbol) && !matches!(token, "=" | "->" | ":" | "|" | "."),
            Class::Number => is_number(),
            Class::Grouped => is_number() && token.contains('_'),
            Class::Hex => token.bytes().all(|byte| byte.is_ascii_hexdigit()),
            Class::String => token.starts_with('"'),
            Class::Quoted => token.starts_with('\'') && token.len() > 1,
        }
    }
}
