//! Lines and their tokens. Nothing in B continues past the end of a line, so each is read alone.

use crate::base::source::Span;
use crate::base::tokens::leading_sign;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A word in capitals.
    Keyword,
    /// A word in small letters: a variable, a function or a predicate.
    Tag,
    Number,
    Text,
    /// A text with embedded expressions is a head, then a middle between each two of them, then a tail.
    TextHead,
    TextMiddle,
    TextTail,
    Sign,
    /// A character that can stand only in a text.
    Stray(char),
    /// The rest of a line on which a text is not closed.
    OpenText,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    /// Of a sign, its spelling in ASCII.
    pub text: &'a str,
    pub span: Span,
}

/// Longer signs come first.
const SIGNS: [&str; 32] = [
    "**", "*/", "/*", "^^", "<<", "><", ">>", "<=", ">=", "<>", "..", "+", "-", "*", "/", "^", "@", "|", "#",
    "~", "<", ">", "=", "(", ")", "[", "]", "{", "}", ",", ";", ":",
];

const TAB_WIDTH: usize = 4;

/// A line that is neither blank nor only a comment.
#[derive(Clone, Copy)]
pub struct CodeLine {
    pub indentation: usize,
    /// From its first token to the end of the line.
    pub span: Span,
}

/// The lines of code in the part `within` of `text`.
pub fn code_lines(text: &str, within: Span) -> impl Iterator<Item = CodeLine> {
    let mut end = within.start as usize;
    text[within.range()].split_inclusive('\n').filter_map(move |line| {
        end += line.len();
        let code = line.trim_start_matches([' ', '\t', '\u{feff}']);
        let indentation = line[..line.len() - code.len()].chars().fold(0, |width, blank| match blank {
            '\t' => (width / TAB_WIDTH + 1) * TAB_WIDTH,
            ' ' => width + 1,
            _ => width,
        });
        let start = end - code.len();
        let code = code.trim_end();
        let is_code = !code.is_empty() && !code.starts_with('\\');
        is_code.then(|| CodeLine { indentation, span: Span::new(start, start + code.len()) })
    })
}

/// The tokens of a line of code: at least one.
pub fn tokens(text: &str, line: CodeLine) -> Vec<Token<'_>> {
    let mut at = line.span.start as usize;
    let end = line.span.end as usize;
    let mut tokens = Vec::new();
    // The quote of each text whose embedded expression is being read.
    let mut open_texts = Vec::new();
    while at < end {
        let rest = &text[at..end];
        let (kind, length) = match rest.as_bytes() {
            [b' ' | b'\t', ..] => {
                at += 1;
                continue;
            }
            [b'\\', ..] => break,
            [b'a'..=b'z', ..] => (Kind::Tag, word(rest.as_bytes(), u8::is_ascii_lowercase)),
            [b'A'..=b'Z', ..] => (Kind::Keyword, word(rest.as_bytes(), u8::is_ascii_uppercase)),
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => (Kind::Number, number(rest.as_bytes())),
            &[quote @ (b'\'' | b'"'), ..] => {
                text_part(rest.as_bytes(), quote, [Kind::Text, Kind::TextHead], &mut open_texts)
            }
            [b'`', ..] if !open_texts.is_empty() => {
                let quote = open_texts.pop().unwrap_or_default();
                text_part(rest.as_bytes(), quote, [Kind::TextTail, Kind::TextMiddle], &mut open_texts)
            }
            _ => match leading_sign(rest, SIGNS) {
                Some((sign, length)) => {
                    tokens.push(Token { kind: Kind::Sign, text: sign, span: Span::new(at, at + length) });
                    at += length;
                    continue;
                }
                None => {
                    let stray = rest.chars().next().unwrap_or_default();
                    (Kind::Stray(stray), stray.len_utf8())
                }
            },
        };
        tokens.push(Token { kind, text: &rest[..length], span: Span::new(at, at + length) });
        at += length;
    }
    tokens
}

/// The length of a name. ABC joins its parts with a point and B with a quote, and a tag may end in quotes.
fn word(bytes: &[u8], is_letter: fn(&u8) -> bool) -> usize {
    let is_part = |at: usize| bytes.get(at).is_some_and(|byte| is_letter(byte) || byte.is_ascii_digit());
    let is_tag = is_letter(&b'a');
    let continues = |&at: &usize| match bytes[at] {
        b'.' => is_part(at + 1),
        // `WRITE'a'` is a keyword and a text.
        b'\'' | b'"' => is_tag || (bytes[at] == b'\'' && is_part(at + 1)),
        _ => is_part(at),
    };
    (0..bytes.len()).take_while(continues).count()
}

fn number(bytes: &[u8]) -> usize {
    let after_digits = |at: usize| at + bytes[at..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let mut end = after_digits(0);
    if bytes.get(end) == Some(&b'.') && bytes.get(end + 1) != Some(&b'.') {
        end = after_digits(end + 1);
    }
    match bytes[end..] {
        [b'e' | b'E', b'0'..=b'9', ..] => after_digits(end + 1),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => after_digits(end + 2),
        _ => end,
    }
}

/// Reads characters up to the closing quote or an embedded expression. A doubled sign stands for itself.
fn text_part(bytes: &[u8], quote: u8, [closed, open]: [Kind; 2], open_texts: &mut Vec<u8>) -> (Kind, usize) {
    let mut at = 1;
    while let Some(&byte) = bytes.get(at) {
        at += 1;
        if byte != quote && byte != b'`' {
            continue;
        } else if bytes.get(at) == Some(&byte) {
            at += 1;
        } else if byte == quote {
            return (closed, at);
        } else {
            open_texts.push(quote);
            return (open, at);
        }
    }
    (Kind::OpenText, bytes.len())
}

/// The index of the bracket that closes the one at the start of `tokens`.
pub fn closing_bracket(tokens: &[Token<'_>]) -> Option<usize> {
    let mut depth = 0;
    tokens.iter().position(|token| {
        depth += bracket_step(token);
        depth <= 0
    })
}

/// How `token` changes the number of open brackets.
pub fn bracket_step(token: &Token<'_>) -> isize {
    match token.text {
        "(" | "[" | "{" => 1,
        ")" | "]" | "}" => -1,
        _ => 0,
    }
}
