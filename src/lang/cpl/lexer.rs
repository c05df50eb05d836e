//! Turns text into tokens, and cuts them into top-level statements, each of which is parsed on its own.

use std::ops::Range;

use super::ast::{Literal, Operator};
use crate::base::source::Span;
use crate::base::symbol::Symbol;
use crate::base::tokens::{continues_primed_name, end_of, leading_number, leading_sign, name};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Token {
    pub kind: Kind,
    /// Empty for the end of a line that stands for a semicolon.
    pub text: Symbol,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Word,
    /// A member of a family of types, such as `fixed(5, 2)`.
    Member,
    Literal(Literal),
    Operator(Operator),
    Open(Bracket),
    Close(Bracket),
    Let,
    Rec,
    And,
    Given,
    Routine,
    Be,
    If,
    Then,
    Do,
    Result,
    Is,
    Value,
    Of,
    Assign,
    Arrow,
    To,
    Colon,
    Comma,
    Semicolon,
    Invalid,
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Bracket {
    Round,
    Square,
    Curly,
}

pub const COMMENTS: [&str; 2] = ["||", "//"];

/// CPL's own bracket for a block, and the ways of typing the stroke that makes it a closing one.
const SECTION: &str = "§";
const STROKES: [char; 4] = ['|', '\u{20D2}', '\u{20D3}', '\u{338}'];

/// Longer marks come before those that they start with.
const MARKS: &[(&str, Kind)] = &[
    (",", Kind::Comma),
    (";", Kind::Semicolon),
    ("=", Kind::Operator(Operator::Equal)),
    ("[", Kind::Open(Bracket::Square)),
    ("]", Kind::Close(Bracket::Square)),
    ("(", Kind::Open(Bracket::Round)),
    (")", Kind::Close(Bracket::Round)),
    ("{", Kind::Open(Bracket::Curly)),
    ("}", Kind::Close(Bracket::Curly)),
    ("+", Kind::Operator(Operator::Add)),
    ("-to-", Kind::To),
    ("->", Kind::Arrow),
    ("-", Kind::Operator(Operator::Subtract)),
    ("**", Kind::Operator(Operator::Power)),
    ("*", Kind::Operator(Operator::Multiply)),
    ("/", Kind::Operator(Operator::Divide)),
    ("<", Kind::Operator(Operator::Less)),
    (">", Kind::Operator(Operator::Greater)),
    (":=", Kind::Assign),
    (":", Kind::Colon),
];

/// The tokens of a file, and the span of each.
#[derive(Debug, Default)]
pub struct Lexed {
    pub tokens: Vec<Token>,
    pub spans: Vec<Span>,
    pub statements: Vec<Range<usize>>,
}

pub fn lex(text: &str) -> Lexed {
    let mut lexed = Lexed::default();
    // The brackets that are open, and for each token the one that closes it.
    let mut open: Vec<(Bracket, usize)> = Vec::new();
    let mut closers: Vec<Option<usize>> = Vec::new();
    let mut scanned: Vec<(Token, Span)> = scan(text).collect();
    close_sections(text, &mut scanned);
    let mut scanned = scanned.into_iter().peekable();
    while let Some((token, span)) = scanned.next() {
        let declares = matches!(token.kind, Kind::Let | Kind::Rec | Kind::Given);
        if declares || matches!(token.kind, Kind::Semicolon | Kind::Close(Bracket::Curly)) {
            // These stand directly in no bracket but a block, so any other was left open by mistake.
            while open.pop_if(|(bracket, _)| *bracket != Bracket::Curly).is_some() {}
        }
        if let (Some(last), Some(before)) = (lexed.tokens.last(), lexed.spans.last().copied())
            && open.last().is_none_or(|(bracket, _)| *bracket == Bracket::Curly)
            && text[before.end as usize..span.start as usize].contains('\n')
            && separates(
                last.kind,
                token.kind,
                scanned.peek().map(|(next, at)| (next.kind, at.start == span.end)),
            )
        {
            lexed.tokens.push(Token { kind: Kind::Semicolon, text: Symbol::EMPTY });
            lexed.spans.push(Span { start: before.end, end: before.end });
        }
        closers.resize(lexed.tokens.len() + 1, None);
        if let Kind::Open(bracket) = token.kind {
            open.push((bracket, lexed.tokens.len()));
        } else if let Some((_, opener)) = open.pop_if(|(bracket, _)| token.kind == Kind::Close(*bracket)) {
            closers[opener] = Some(lexed.tokens.len());
        }
        lexed.tokens.push(token);
        lexed.spans.push(span);
    }
    lexed.statements = statements(text, &lexed, &closers);
    lexed
}

/// Whether a line break between `last` and `first` ends a statement. `second` comes with whether it touches `first`.
fn separates(last: Kind, first: Kind, second: Option<(Kind, bool)>) -> bool {
    let complete =
        matches!(last, Kind::Word | Kind::Member | Kind::Literal(_) | Kind::Close(_) | Kind::Invalid);
    match first {
        Kind::Rec if last == Kind::Let => false,
        Kind::Let | Kind::Rec | Kind::Given => !matches!(last, Kind::Do | Kind::Be | Kind::Semicolon),
        Kind::If | Kind::Result | Kind::Open(Bracket::Round | Bracket::Curly) => complete,
        Kind::Word => match second {
            // The word resolves the operator, as in `real+`.
            Some((Kind::Operator(_), true)) => false,
            // An expression that was left unfinished must not swallow an assignment.
            Some((Kind::Assign, _)) => {
                complete || matches!(last, Kind::Operator(_) | Kind::Arrow | Kind::Assign)
            }
            _ => complete,
        },
        _ => false,
    }
}

/// Cuts at the semicolons outside blocks. A block that is never closed runs to the next line without indentation.
fn statements(text: &str, lexed: &Lexed, closers: &[Option<usize>]) -> Vec<Range<usize>> {
    let unindented = |span: &Span| text[..span.start as usize].ends_with('\n');
    let mut found = Vec::new();
    let mut start = 0;
    let mut index = 0;
    let mut unclosed = false;
    while let Some(token) = lexed.tokens.get(index) {
        match (token.kind, closers[index]) {
            (_, Some(closer)) => index = closer,
            (Kind::Open(Bracket::Curly), None) => unclosed = true,
            (Kind::Semicolon, _) if !unclosed || lexed.spans.get(index + 1).is_none_or(unindented) => {
                found.push(start..index);
                start = index + 1;
                unclosed = false;
            }
            _ => {}
        }
        index += 1;
    }
    found.push(start..index);
    found.retain(|statement| !statement.is_empty());
    found
}

fn scan(text: &str) -> impl Iterator<Item = (Token, Span)> {
    let mut rest = text;
    std::iter::from_fn(move || {
        rest = rest.trim_start();
        while comment(rest).is_some() {
            rest = rest[rest.find('\n').unwrap_or(rest.len())..].trim_start();
        }
        let (kind, length) = first_token(rest)?;
        let written = &rest[..length];
        let symbol = match kind {
            Kind::Member => Symbol::new(&written.replace(' ', "")),
            Kind::Word => name(written),
            _ => Symbol::new(written),
        };
        let start = text.len() - rest.len();
        rest = &rest[length..];
        Some((Token { kind, text: symbol }, Span::new(start, start + length)))
    })
}

/// The kind and the length, never zero, of the token that `text` starts with.
fn first_token(text: &str) -> Option<(Kind, usize)> {
    let first = text.chars().next()?;
    Some(if first.is_alphabetic() || first == '_' {
        let end = end_of(text, 0, continues_primed_name);
        let kind = word(&text[..end], &text[end..]);
        if kind == Kind::Word && text[end..].starts_with('(') {
            let close = end_of(text, end + 1, |next| matches!(next, '0'..='9' | ',' | ' '));
            let numbers = text[end + 1..close].split(',').all(|number| number.trim().parse::<u128>().is_ok());
            if numbers && text[close..].starts_with(')') {
                return Some((Kind::Member, close + 1));
            }
        }
        (kind, end)
    } else if first.is_ascii_digit() {
        let number = leading_number(text);
        (Kind::Literal(if number.contains('.') { Literal::Decimal } else { Literal::Whole }), number.len())
    } else if first == '"' {
        match end_of(text, 1, |next| !matches!(next, '"' | '\n' | '\r')) {
            end if text[end..].starts_with('"') => (Kind::Literal(Literal::Text), end + 1),
            end => (Kind::Invalid, end),
        }
    } else {
        mark(text).unwrap_or((Kind::Invalid, first.len_utf8()))
    })
}

fn mark(text: &str) -> Option<(Kind, usize)> {
    if let Some(rest) = text.strip_prefix(SECTION) {
        let stroke = rest.chars().next().filter(|next| STROKES.contains(next) && comment(rest).is_none());
        return Some(match stroke {
            Some(stroke) => (Kind::Close(Bracket::Curly), SECTION.len() + stroke.len_utf8()),
            None => (Kind::Open(Bracket::Curly), SECTION.len()),
        });
    }
    let (found, length) = leading_sign(text, MARKS.iter().map(|&(mark, _)| mark))?;
    MARKS.iter().find(|(mark, _)| *mark == found).map(|&(_, kind)| (kind, length))
}

/// CPL closes a block with a `§` that has a stroke through it, but copies of the paper have lost the stroke. In a
/// text without any, a `§` inside a block closes it unless a block must start there, or a command follows on its line.
fn close_sections(text: &str, scanned: &mut [(Token, Span)]) {
    let is_stroked = |(token, _): &(Token, Span)| {
        token.kind == Kind::Close(Bracket::Curly) && token.text.as_str().starts_with(SECTION)
    };
    if !text.contains(SECTION) || scanned.iter().any(is_stroked) {
        return;
    }
    let breaks_line = |from: Span, to: Span| text[from.end as usize..to.start as usize].contains('\n');
    let mut depth = 0_usize;
    for index in 0..scanned.len() {
        let (token, span) = scanned[index];
        if depth > 0 && token.text.as_str() == SECTION {
            let (last, before) = scanned[index - 1];
            let must_open = matches!(last.kind, Kind::Of | Kind::Do | Kind::Be);
            let may_open = matches!(last.kind, Kind::Semicolon | Kind::Open(Bracket::Curly))
                || breaks_line(before, span);
            let has_command = scanned
                .get(index + 1)
                .is_some_and(|&(next, after)| starts_command(next.kind) && !breaks_line(span, after));
            if !(must_open || (may_open && has_command)) {
                scanned[index].0.kind = Kind::Close(Bracket::Curly);
            }
        }
        match scanned[index].0.kind {
            Kind::Open(Bracket::Curly) => depth += 1,
            Kind::Close(Bracket::Curly) => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
}

fn starts_command(kind: Kind) -> bool {
    use Kind::{Given, If, Let, Open, Rec, Word};
    matches!(kind, Word | Let | Rec | Given | If | Kind::Result | Open(Bracket::Round))
}

/// `result` and `value` make good names, so they are keywords only before the rest of their phrase.
fn word(text: &str, rest: &str) -> Kind {
    let before = |next| {
        rest.trim_start().strip_prefix(next).is_some_and(|beyond| !beyond.starts_with(continues_primed_name))
    };
    match text {
        "let" => Kind::Let,
        "rec" => Kind::Rec,
        "and" => Kind::And,
        "given" => Kind::Given,
        "routine" => Kind::Routine,
        "be" => Kind::Be,
        "if" => Kind::If,
        "then" => Kind::Then,
        "do" => Kind::Do,
        "result" if before("is") => Kind::Result,
        "is" => Kind::Is,
        "value" if before("of") => Kind::Value,
        "of" => Kind::Of,
        "true" | "false" => Kind::Literal(Literal::Truth),
        _ => Kind::Word,
    }
}

pub fn is_name(text: &str) -> bool {
    first_token(text) == Some((Kind::Word, text.len()))
}

/// What follows the comment mark that `text` starts with.
pub fn comment(text: &str) -> Option<&str> {
    COMMENTS.iter().find_map(|mark| text.strip_prefix(mark))
}

pub fn without_comment(line: &str) -> &str {
    &line[..COMMENTS.iter().filter_map(|mark| line.find(mark)).min().unwrap_or(line.len())]
}
