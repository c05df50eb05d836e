//! Numbers, characters and strings.

use std::fmt::Write;

use memchr::{memchr, memchr3};

use super::lexer::TRIPLE_QUOTE;
use super::parser::{Parsed, Parser, Stop};
use crate::base::symbol::Symbol;

pub enum Number {
    /// Wrapped to 64 bits, as the compiler compares them.
    Int(u64),
    Float,
}

impl Parser<'_> {
    pub fn number(&mut self) -> Parsed<Number> {
        let start = self.at;
        if self.eat("0x") {
            let (count, value) = self.digits(16);
            if count == 0 || self.touches_word() {
                return Err(
                    self.bad_number("WEIRD HEXIDECIMAL", "only the digits 0-9, a-f and A-F can follow `0x`")
                );
            }
            return Ok(Number::Int(value));
        }
        let is_zero = self.peek() == b'0';
        let (count, value) = self.digits(10);
        if is_zero && count > 1 {
            return Err(self.fail(
                start,
                self.at,
                "LEADING ZEROS",
                "a number cannot start with an extra zero",
            ));
        }
        let has_fraction = self.eat(".");
        if has_fraction && self.digits(10).0 == 0 {
            let message = "a digit must follow the dot of a number, as in `1.0`";
            return Err(self.fail(self.at - 1, self.at, "WEIRD NUMBER", message));
        }
        if (has_fraction || !is_zero) && (self.eat("e") || self.eat("E")) {
            self.at += usize::from(matches!(self.peek(), b'+' | b'-'));
            return match self.digits(10) {
                (0, _) => {
                    Err(self.bad_number("WEIRD NUMBER", "an exponent needs digits, as in `1e6` or `1e-6`"))
                }
                _ => Ok(Number::Float),
            };
        }
        if self.touches_word() {
            return Err(
                self.bad_number("WEIRD NUMBER", "a letter or an underscore cannot follow a number directly")
            );
        }
        Ok(if has_fraction { Number::Float } else { Number::Int(value) })
    }

    /// How many digits stand here, and their value.
    fn digits(&mut self, radix: u32) -> (usize, u64) {
        let start = self.at;
        let mut value = 0u64;
        while let Some(digit) = char::from(self.peek()).to_digit(radix) {
            value = value.wrapping_mul(radix.into()).wrapping_add(digit.into());
            self.at += 1;
        }
        (self.at - start, value)
    }

    fn touches_word(&self) -> bool {
        self.lexer.word_end(self.at) > self.at
    }

    fn bad_number(&mut self, title: &'static str, message: &str) -> Stop {
        self.fail(self.at, self.lexer.word_end(self.at), title, message)
    }

    /// Reads a character literal, and returns its code point.
    pub fn character(&mut self) -> Parsed<u32> {
        let start = self.at;
        let mut at = self.at + 1;
        let mut count = 0;
        let mut code = 0;
        loop {
            (code, at) = match self.lexer.char(at) {
                Some('\'') => break,
                Some('\\') if at + 1 < self.lexer.text.len() => self.escape(at)?,
                Some('\n' | '\\') | None => {
                    let message = "this `'` starts a character that is not closed on its line; a name cannot hold a `'`";
                    return Err(self.fail(start, start + 1, "MISSING SINGLE QUOTE", message));
                }
                Some(other) => (other.into(), at + other.len_utf8()),
            };
            count += 1;
        }
        if count != 1 {
            let message = "single quotes hold exactly one character; a string needs double quotes";
            return Err(self.fail(start, at + 1, "NEEDS DOUBLE QUOTES", message));
        }
        self.pass(at + 1);
        Ok(code)
    }

    /// Reads a string, and returns where its contents are.
    pub fn string(&mut self) -> Parsed<(usize, usize)> {
        let start = self.at;
        if self.lexer.has(start, TRIPLE_QUOTE) {
            return self.long_string();
        }
        let mut at = start + 1;
        loop {
            at = memchr3(b'"', b'\\', b'\n', self.lexer.rest(at))
                .map_or(self.lexer.text.len(), |length| at + length);
            match self.lexer.rest(at) {
                [b'"', ..] => break,
                [b'\\', _, ..] => at = self.escape(at)?.1,
                _ => {
                    let message =
                        "this string is not closed on its line; one of several lines needs `\"\"\"`";
                    return Err(self.fail(start, at, "ENDLESS STRING", message));
                }
            }
        }
        self.pass(at + 1);
        Ok((start + 1, at))
    }

    fn long_string(&mut self) -> Parsed<(usize, usize)> {
        let inside = self.at + TRIPLE_QUOTE.len();
        let Some(end) = self.lexer.long_string_end(self.at) else {
            return Err(self.fail(
                self.at,
                inside,
                "ENDLESS STRING",
                "this string is never closed by `\"\"\"`",
            ));
        };
        let mut at = inside;
        while let Some(length) = memchr(b'\\', &self.lexer.text.as_bytes()[at..end]) {
            at = self.escape(at + length)?.1;
        }
        self.pass(end);
        Ok((inside, end - TRIPLE_QUOTE.len()))
    }

    /// Reads a string, and spells it so that equal patterns are equal symbols. See [`super::ast::Literal`].
    pub fn string_value(&mut self) -> Parsed<Symbol> {
        let (mut at, end) = self.string()?;
        let mut value = String::new();
        while let Some(plain) = self.lexer.char(at).filter(|_| at < end) {
            let code;
            (code, at) = if plain == '\\' { self.escape(at)? } else { (plain.into(), at + plain.len_utf8()) };
            match plain {
                '\\' | '\'' | '"' | '\n' | '\r' => _ = write!(value, "\\u{{{code:04X}}}"),
                _ => value.push(plain),
            }
        }
        Ok(Symbol::new(&value))
    }

    /// The code point and the end of the escape whose backslash is at `start`.
    fn escape(&mut self, start: usize) -> Parsed<(u32, usize)> {
        let meant = match self.lexer.byte(start + 1) {
            b'n' => b'\n',
            b'r' => b'\r',
            b't' => b'\t',
            same @ (b'"' | b'\'' | b'\\') => same,
            b'u' => return self.unicode_escape(start),
            _ => {
                let message = r#"this is no escape; there are \n, \r, \t, \", \', \\ and \u{0041}"#;
                return Err(self.fail(start, self.lexer.char_end(start + 1), "UNKNOWN ESCAPE", message));
            }
        };
        Ok((meant.into(), start + 2))
    }

    fn unicode_escape(&mut self, start: usize) -> Parsed<(u32, usize)> {
        let is_open = self.lexer.byte(start + 2) == b'{';
        let digits = start + 2 + usize::from(is_open);
        let close = self.lexer.ascii_word_end(digits);
        let is_closed = self.lexer.byte(close) == b'}';
        let end = close + usize::from(is_closed);
        match u32::from_str_radix(&self.lexer.text[digits..close], 16) {
            Ok(code @ ..=0x10FFFF) if is_open && is_closed && (4..=6).contains(&(close - digits)) => {
                Ok((code, end))
            }
            _ => {
                let message = r"a Unicode escape has four to six hexadecimal digits in braces, from \u{0000} to \u{10FFFF}";
                Err(self.fail(start, end, "BAD UNICODE ESCAPE", message))
            }
        }
    }
}
