//! Where tokens and comments end. The parser asks for the token that it expects; recovery and [`same_tokens`] take
//! tokens as they come, and get some answer for any text.

use memchr::{memchr, memchr_iter, memchr2, memchr3, memchr3_iter, memmem};
use unicode_general_category::{GeneralCategory, get_general_category};

use crate::base::source::Span;

pub const SHADER_OPENER: &str = "[glsl|";
pub const TRIPLE_QUOTE: &str = "\"\"\"";
pub const DOC_OPENER: &str = "{-|";

const INNER: u8 = 1;
const SYMBOL: u8 = 2;

static CLASSES: [u8; 256] = {
    let mut classes = [0; 256];
    let mut byte = 0u8;
    while byte < 128 {
        classes[byte as usize] = match byte {
            b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_' => INNER,
            b'+' | b'-' | b'*' | b'/' | b'=' | b'.' | b'<' | b'>' => SYMBOL,
            b':' | b'&' | b'|' | b'^' | b'?' | b'%' | b'!' => SYMBOL,
            _ => 0,
        };
        byte += 1;
    }
    classes
};

#[inline]
pub fn is_symbol(byte: u8) -> bool {
    CLASSES[byte as usize] == SYMBOL
}

#[inline]
pub fn is_reserved(word: &[u8]) -> bool {
    matches!(word, b"if" | b"then" | b"else" | b"case" | b"of" | b"let" | b"in" | b"as")
        || matches!(word, b"type" | b"module" | b"where" | b"import" | b"exposing" | b"port")
}

/// What kind of name a character can start.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Initial {
    Lower,
    Upper,
    /// A letter without case, which can only continue a name.
    Caseless,
    Other,
}

/// A `{- -}` comment.
pub struct Comment {
    pub end: usize,
    /// The first tab or NUL in it, neither of which is allowed.
    pub flaw: Option<usize>,
}

pub struct Lexer<'a> {
    pub text: &'a str,
    // What is known never to close. Without these, a file full of openers would be scanned once for each.
    unclosed_comments: Vec<usize>,
    unclosed_strings_from: usize,
    unclosed_shaders_from: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        Lexer {
            text,
            unclosed_comments: Vec::new(),
            unclosed_strings_from: usize::MAX,
            unclosed_shaders_from: usize::MAX,
        }
    }

    /// The byte at `at`, or 0 past the end.
    #[inline]
    pub fn byte(&self, at: usize) -> u8 {
        self.text.as_bytes().get(at).copied().unwrap_or(0)
    }

    #[inline]
    pub fn rest(&self, at: usize) -> &'a [u8] {
        self.text.as_bytes().get(at..).unwrap_or_default()
    }

    #[inline]
    pub fn has(&self, at: usize, text: &str) -> bool {
        self.rest(at).starts_with(text.as_bytes())
    }

    pub fn char(&self, at: usize) -> Option<char> {
        self.text.get(at..)?.chars().next()
    }

    #[inline]
    pub fn initial(&self, at: usize) -> Initial {
        match self.byte(at) {
            b'a'..=b'z' => Initial::Lower,
            b'A'..=b'Z' => Initial::Upper,
            0x80.. => self.wide_initial(at),
            _ => Initial::Other,
        }
    }

    #[cold]
    fn wide_initial(&self, at: usize) -> Initial {
        match self.char(at).map(get_general_category) {
            Some(GeneralCategory::LowercaseLetter) => Initial::Lower,
            Some(GeneralCategory::UppercaseLetter | GeneralCategory::TitlecaseLetter) => Initial::Upper,
            Some(GeneralCategory::ModifierLetter | GeneralCategory::OtherLetter) => Initial::Caseless,
            _ => Initial::Other,
        }
    }

    /// The end of the ASCII letters, digits and underscores at `at`.
    #[inline]
    pub fn ascii_word_end(&self, at: usize) -> usize {
        at + self.rest(at).iter().take_while(|&&byte| CLASSES[byte as usize] == INNER).count()
    }

    /// The end of the letters, digits and underscores at `at`.
    #[inline]
    pub fn word_end(&self, at: usize) -> usize {
        let mut end = self.ascii_word_end(at);
        while self.byte(end) >= 0x80 && self.wide_initial(end) != Initial::Other {
            end = self.ascii_word_end(self.char_end(end));
        }
        end
    }

    pub fn char_end(&self, at: usize) -> usize {
        at + self.char(at).map_or(0, char::len_utf8)
    }

    #[inline]
    pub fn operator_end(&self, at: usize) -> usize {
        at + self.rest(at).iter().take_while(|&&byte| is_symbol(byte)).count()
    }

    pub fn line_end(&self, at: usize) -> usize {
        memchr(b'\n', self.rest(at)).map_or(self.text.len(), |length| at + length)
    }

    /// Whether a comment that counts as a blank starts here. A doc comment is a token.
    #[inline]
    pub fn opens_comment(&self, at: usize) -> bool {
        matches!(self.rest(at), [b'{', b'-', third, ..] if *third != b'|')
    }

    /// The comment that opens at `start`, unless it never closes.
    pub fn comment(&mut self, start: usize) -> Option<Comment> {
        if self.unclosed_comments.binary_search(&start).is_ok() {
            return None;
        }
        let mut open = smallvec::SmallVec::<[usize; 4]>::new();
        let mut flaw = None;
        for at in memchr3_iter(b'-', b'\t', 0, self.rest(start)).map(|offset| start + offset) {
            if self.byte(at) != b'-' {
                flaw = flaw.or(Some(at));
            } else if self.byte(at - 1) == b'{' {
                open.push(at - 1);
            } else if self.byte(at + 1) == b'}' && open.pop().is_some() && open.is_empty() {
                return Some(Comment { end: at + 2, flaw });
            }
        }
        self.unclosed_comments = open.into_vec();
        None
    }

    /// The end of the `"""` string that opens at `start`, unless it never closes.
    pub fn long_string_end(&mut self, start: usize) -> Option<usize> {
        let mut at = start + TRIPLE_QUOTE.len();
        while start < self.unclosed_strings_from {
            match memchr2(b'"', b'\\', self.rest(at)).map(|offset| at + offset) {
                Some(found) if self.has(found, TRIPLE_QUOTE) => return Some(found + TRIPLE_QUOTE.len()),
                Some(found) => at = found + if self.byte(found) == b'\\' { 2 } else { 1 },
                None => self.unclosed_strings_from = start,
            }
        }
        None
    }

    /// The end of the GLSL block that opens at `start`, unless it never closes.
    pub fn shader_end(&mut self, start: usize) -> Option<usize> {
        let inside = start + SHADER_OPENER.len();
        if start < self.unclosed_shaders_from {
            match memmem::find(self.rest(inside), b"|]") {
                Some(length) => return Some(inside + length + 2),
                None => self.unclosed_shaders_from = start,
            }
        }
        None
    }

    /// The end of a character or a one-line string, or else of its line.
    fn quoted_end(&self, start: usize) -> usize {
        let mut at = start + 1;
        while let Some(offset) = memchr3(self.byte(start), b'\\', b'\n', self.rest(at)) {
            at += offset;
            match self.byte(at) {
                b'\n' => return at,
                b'\\' => at += if self.byte(at + 1) == b'\n' { 1 } else { 2 },
                _ => return at + 1,
            }
        }
        self.text.len()
    }

    /// The first token at or after `at`. What opens and never closes is a token by itself.
    pub fn token(&mut self, mut at: usize) -> Option<Span> {
        loop {
            let end = match *self.rest(at).first()? {
                b' ' | b'\n' | b'\r' | b'\t' => {
                    at += 1;
                    continue;
                }
                b'-' if self.byte(at + 1) == b'-' => {
                    at = self.line_end(at);
                    continue;
                }
                b'{' if self.byte(at + 1) == b'-' => match self.comment(at) {
                    Some(comment) if self.opens_comment(at) => {
                        at = comment.end;
                        continue;
                    }
                    Some(doc) => doc.end,
                    None => at + 2,
                },
                b'"' if self.has(at, TRIPLE_QUOTE) => self.long_string_end(at).unwrap_or(at + 3),
                b'"' | b'\'' => self.quoted_end(at),
                b'[' if self.has(at, SHADER_OPENER) => self.shader_end(at).unwrap_or(at + 1),
                byte if is_symbol(byte) => self.operator_end(at),
                _ => self.word_end(at).max(self.char_end(at)),
            };
            return Some(Span::new(at, end));
        }
    }

    pub fn starts_line(&self, at: usize) -> bool {
        self.text[..at].trim_end_matches('\r').bytes().next_back().is_none_or(|byte| byte == b'\n')
    }

    /// The end of a body that is known to be well formed, or of the line comments after it.
    pub fn body_end(&mut self, start: usize) -> usize {
        let rest = self.rest(start);
        let next_line = memchr_iter(b'\n', rest)
            .find(|&at| !matches!(rest[at + 1..], [b' ' | b'\n' | b'\r', ..] | [b'-', b'-', ..]));
        let body = &rest[..next_line.unwrap_or(rest.len())];
        // Only a comment or a token of several lines can put something in column 1 before the body is over.
        let may_go_on =
            |at: usize| ["{-", TRIPLE_QUOTE, SHADER_OPENER].iter().any(|opener| self.has(at, opener));
        let after = start + body.len() + 1;
        let is_plain = !memchr3_iter(b'{', b'"', b'[', body).any(|offset| may_go_on(start + offset));
        if is_plain && !self.opens_comment(after) {
            return start + body.trim_ascii_end().len();
        }
        let mut end = start;
        while let Some(token) = self.token(end).filter(|token| !self.starts_line(token.start as usize)) {
            end = token.end as usize;
        }
        end
    }

    /// The next token that is not a doc comment.
    fn code(&mut self, at: &mut usize) -> Option<&'a str> {
        loop {
            let token = self.token(*at)?;
            *at = token.end as usize;
            let text = &self.text[token.range()];
            if !text.starts_with(DOC_OPENER) {
                return Some(text);
            }
        }
    }
}

/// The first token of `text` at or after the offset `at`.
pub fn token_after(text: &str, at: u32) -> Option<Span> {
    Lexer::new(text).token(at as usize)
}

/// Whether `text` is capitalised words joined by dots.
pub fn is_module_name(text: &str) -> bool {
    text.split('.')
        .map(Lexer::new)
        .all(|word| word.initial(0) == Initial::Upper && word.word_end(0) == word.text.len())
}

/// Whether two texts differ only in comments and blanks. Layout can still make them parse differently:
/// see [`super::ast::Declaration::same_tree`].
pub fn same_tokens(left: &str, right: &str) -> bool {
    left == right || tokens(left).eq(tokens(right))
}

/// The tokens of `text`, without comments.
pub fn tokens(text: &str) -> impl Iterator<Item = &str> {
    let mut lexer = Lexer::new(text);
    let mut at = 0;
    std::iter::from_fn(move || lexer.code(&mut at))
}
