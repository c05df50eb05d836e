//! A light reading of Elm, independent of retyck's own: enough to find things to mutate, and the declaration that a
//! line belongs to.

use std::ops::Range;

const KEYWORDS: [&str; 14] = [
    "if", "then", "else", "case", "of", "let", "in", "type", "module", "where", "import", "exposing", "as",
    "port",
];
const SYMBOLS: &str = "+-*/=.<>:&|^?%!";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// A variable, perhaps qualified.
    Lower,
    /// A type or a constructor, perhaps qualified.
    Upper,
    /// The name after the dot of `.field`.
    Field,
    Literal,
    Operator,
    Keyword,
    Punctuation,
}

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub start: usize,
    /// Counted from 1.
    pub line: usize,
    /// Counted from 0.
    pub column: usize,
}

impl Token<'_> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    pub fn range(&self) -> Range<usize> {
        self.start..self.end()
    }
}

pub fn tokens(text: &str) -> Vec<Token<'_>> {
    let (mut tokens, mut at, mut line, mut line_start) = (Vec::new(), 0, 1, 0);
    while at < text.len() {
        let (length, kind) = next(&text[at..], text[..at].ends_with('.'));
        let taken = &text[at..at + length];
        tokens.extend(kind.map(|kind| Token { kind, text: taken, start: at, line, column: at - line_start }));
        for (offset, _) in taken.match_indices('\n') {
            (line, line_start) = (line + 1, at + offset + 1);
        }
        at += length;
    }
    tokens
}

/// The length of what `rest` starts with, and its kind unless it is a blank or a comment.
fn next(rest: &str, follows_dot: bool) -> (usize, Option<Kind>) {
    let run = |from: usize, goes_on: &dyn Fn(char) -> bool| {
        rest[from..].find(|next| !goes_on(next)).map_or(rest.len(), |end| from + end)
    };
    let is_inner = |next: char| next.is_alphanumeric() || next == '_';
    match rest.chars().next().unwrap_or_default() {
        first if first.is_whitespace() => (run(0, &char::is_whitespace), None),
        '-' if rest.starts_with("--") => (run(0, &|next| next != '\n'), None),
        '{' if rest.starts_with("{-") => (comment_length(rest), None),
        '[' if rest.starts_with("[glsl|") => {
            (rest.find("|]").map_or(rest.len(), |end| end + 2), Some(Kind::Punctuation))
        }
        '"' | '\'' => (quoted_length(rest), Some(Kind::Literal)),
        '0'..='9' => {
            let end = run(0, &|next| is_inner(next) || next == '.');
            let is_signed =
                rest[..end].ends_with('e') && !rest.starts_with("0x") && rest[end..].starts_with(['-', '+']);
            (if is_signed { run(end + 1, &is_inner) } else { end }, Some(Kind::Literal))
        }
        first if first.is_alphabetic() => {
            let (mut start, mut end) = (0, run(0, &is_inner));
            while rest[start..].starts_with(char::is_uppercase) && rest[end..].starts_with('.') {
                (start, end) = (end + 1, run(end + 1, &is_inner));
            }
            let kind = match &rest[..end] {
                _ if rest[start..].starts_with(char::is_uppercase) => Kind::Upper,
                _ if follows_dot => Kind::Field,
                word if KEYWORDS.contains(&word) => Kind::Keyword,
                _ => Kind::Lower,
            };
            (end, Some(kind))
        }
        first if SYMBOLS.contains(first) => {
            let end = run(0, &|next| SYMBOLS.contains(next));
            let is_punctuation = matches!(&rest[..end], "=" | "->" | ":" | "|" | "." | "..");
            (end, Some(if is_punctuation { Kind::Punctuation } else { Kind::Operator }))
        }
        other => (other.len_utf8(), Some(Kind::Punctuation)),
    }
}

fn comment_length(rest: &str) -> usize {
    let (mut depth, mut at) = (0, 0);
    while let Some(pair) = rest.as_bytes().get(at..at + 2) {
        (depth, at) = match pair {
            b"{-" => (depth + 1, at + 2),
            b"-}" if depth == 1 => return at + 2,
            b"-}" => (depth - 1, at + 2),
            _ => (depth, at + 1),
        };
    }
    rest.len()
}

fn quoted_length(rest: &str) -> usize {
    let quote = if rest.starts_with("\"\"\"") { &rest[..3] } else { &rest[..1] };
    let mut at = quote.len();
    while at < rest.len() && !rest.as_bytes()[at..].starts_with(quote.as_bytes()) {
        at += if rest.as_bytes()[at] == b'\\' { 2 } else { 1 };
    }
    rest.len().min(at + quote.len())
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Header,
    Import,
    Annotation,
    Definition,
    Type,
    Port,
}

/// The tokens from one in column 1 up to the next such.
pub struct Declaration<'a> {
    pub role: Role,
    /// Empty for the header and the imports.
    pub name: &'a str,
    pub tokens: &'a [Token<'a>],
}

impl Declaration<'_> {
    pub fn range(&self) -> Range<usize> {
        self.tokens[0].start..self.tokens[self.tokens.len() - 1].end()
    }
}

pub fn declarations<'a>(tokens: &'a [Token<'a>]) -> Vec<Declaration<'a>> {
    let declaration = |tokens: &'a [Token<'a>]| {
        let word = |index: usize| tokens.get(index).map_or("", |token| token.text);
        let (role, name) = match (word(0), word(1)) {
            ("module", _) | ("port" | "effect", "module") | ("infix", "left" | "right" | "non") => {
                (Role::Header, "")
            }
            ("import", _) => (Role::Import, ""),
            ("type", "alias") => (Role::Type, word(2)),
            ("type", name) => (Role::Type, name),
            ("port", name) => (Role::Port, name),
            (name, ":") => (Role::Annotation, name),
            (name, _) => (Role::Definition, name),
        };
        Declaration { role, name, tokens }
    };
    tokens.chunk_by(|_, next| next.column > 0).map(declaration).collect()
}

/// The name of the declaration that `line` is in.
pub fn name_at<'a>(declarations: &[Declaration<'a>], line: usize) -> &'a str {
    declarations
        .iter()
        .rfind(|declaration| declaration.tokens[0].line <= line)
        .map_or("", |declaration| declaration.name)
}

pub fn without_annotations(text: &str) -> String {
    let mut stripped = text.to_owned();
    for annotation in
        declarations(&tokens(text)).iter().rev().filter(|declaration| declaration.role == Role::Annotation)
    {
        stripped.replace_range(annotation.range(), "");
    }
    stripped
}
