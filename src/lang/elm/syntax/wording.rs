//! How the parser words what it expected and what it found, and which of the compiler's titles fits.
//!
//! Titles follow Elm 0.19.3. In the middle of a line, that picks a title by the character *before* the mistake.

use super::error::SyntaxError;
use super::grammar;
use super::lexer::{DOC_OPENER, Initial, is_reserved, is_symbol};
use super::parser::{Brackets, Parsed, Parser, Stop, Title};
use crate::base::wording;

impl Parser<'_> {
    /// The end of the token at `at`, and words for it.
    fn found(&mut self) -> (usize, String) {
        let Some(token) = self.lexer.token(self.at).filter(|token| token.start as usize == self.at) else {
            let blank = if self.is_done() { "the end of the file" } else { "a blank" };
            return (self.at, blank.into());
        };
        let text = &self.lexer.text[token.range()];
        let words = match text.chars().next().unwrap_or_default() {
            _ if text.starts_with(DOC_OPENER) => {
                "a doc comment, which can only stand in column 1 before a declaration".into()
            }
            _ if is_reserved(text.as_bytes()) => format!("the reserved word `{text}`"),
            '"' => "a string".into(),
            '\'' => "a character literal".into(),
            '[' if text.len() > 1 => "a GLSL block".into(),
            '`' => "a backtick".into(),
            first if !first.is_ascii_graphic() && !first.is_alphanumeric() => wording::character(first),
            _ if text.len() > 40 => "a very long word".into(),
            _ => format!("`{text}`"),
        };
        (token.end as usize, words)
    }

    /// What stands here is not what must.
    #[cold]
    pub fn missing(&mut self, title: Title, wanted: &str) -> Stop {
        let (end, found) = self.found();
        let hint = self.hint();
        self.fail_by_rule(self.at, end, title, format!("expected {wanted}, but found {found}{hint}"))
    }

    /// Fails, and says how the construct at hand is written.
    pub fn fail_by_rule(&mut self, start: usize, end: usize, title: Title, message: String) -> Stop {
        let notes = Vec::from_iter(grammar::rule(title).map(str::to_owned));
        let error = SyntaxError { notes, ..SyntaxError::new(self.span(start, end), title, message) };
        self.error.get_or_insert(error);
        Stop
    }

    fn hint(&self) -> &'static str {
        let before = &self.lexer.text[self.end.min(self.at)..self.at];
        if before.contains('\r') && !before.contains('\n') {
            "; a carriage return alone does not end a line in Elm, so save the file with LF or CRLF endings"
        } else {
            ""
        }
    }

    /// Layout ends the construct before it is complete.
    #[cold]
    pub fn dedented(&mut self, title: Title, wanted: &str) -> Stop {
        let reason = if self.is_done() {
            "the file ends".into()
        } else if self.column() == 0 && self.begins_declaration(self.at) {
            "the next declaration begins".into()
        } else {
            format!("{} is not indented far enough to belong here", self.found().1)
        };
        // The compiler points at the end of what it could read, unless the token that it wants is on the next line.
        let is_next = matches!(title, "NEED MORE INDENTATION" | "WEIRD ELSE BRANCH");
        let (start, end) = if is_next { (self.at, self.found().0) } else { (self.end, self.end) };
        self.fail_by_rule(start, end, title, format!("expected {wanted}, but {reason}"))
    }

    /// Neither a comma nor the closing bracket comes next.
    #[cold]
    pub fn unclosed(&mut self, open: usize, brackets: &Brackets) -> Stop {
        let is_first = self.error.is_none();
        if !self.is_indented() {
            let brace_follows = brackets.end_dedented.contains("RECORD") && self.next_line_starts_with("}");
            let is_pattern = brackets.end_dedented.ends_with("PATTERN");
            let title =
                if brace_follows && !is_pattern { "NEED MORE INDENTATION" } else { brackets.end_dedented };
            self.dedented(title, brackets.after_item);
        } else {
            self.missing(brackets.end_missing, brackets.after_item);
        }
        self.label_opening(is_first, open, 1, brackets.opening)
    }

    /// Takes the keyword that goes on with the construct whose own keyword is at `open`.
    #[inline]
    pub fn continue_with(&mut self, word: &str, open: usize, dedented: Title, missing: Title) -> Parsed {
        if self.is_indented() && self.eat_keyword(word) {
            return Ok(());
        }
        Err(self.discontinued(word, open, dedented, missing))
    }

    #[cold]
    fn discontinued(&mut self, word: &str, open: usize, dedented: Title, missing: Title) -> Stop {
        let is_first = self.error.is_none();
        let wanted = format!("`{word}`");
        if self.is_indented() {
            self.missing(missing, &wanted);
        } else if word == "else" && self.next_line_starts_with("else") {
            self.dedented("WEIRD ELSE BRANCH", &wanted);
        } else {
            self.dedented(dedented, &wanted);
        }
        self.label_opening(is_first, open, self.lexer.word_end(open) - open, "this is left unfinished")
    }

    fn label_opening(&mut self, is_first: bool, open: usize, length: usize, words: &'static str) -> Stop {
        let span = self.span(open, open + length);
        if let Some(error) = self.error.as_mut().filter(|_| is_first) {
            error.label = Some((span, words));
        }
        Stop
    }

    fn next_line_starts_with(&self, text: &str) -> bool {
        let next = self.lexer.text.get(self.lexer.line_end(self.end) + 1..).unwrap_or_default();
        next.trim_start_matches(' ').starts_with(text)
    }

    fn previous_char_start(&self) -> usize {
        self.lexer.text[..self.at].char_indices().next_back().map_or(0, |(start, _)| start)
    }

    /// The title for a missing field name.
    pub fn field_title(&self, otherwise: Title) -> Title {
        if matches!(self.lexer.byte(self.previous_char_start()), b',' | b'}') {
            "EXTRA COMMA"
        } else {
            otherwise
        }
    }

    /// A declaration is complete, and yet more stands after it.
    #[cold]
    pub fn leftover(&mut self) -> Stop {
        let previous = self.previous_char_start();
        let title = match self.lexer.byte(previous) {
            b')' => "UNEXPECTED PARENTHESIS",
            b']' => "UNEXPECTED SQUARE BRACKET",
            b'}' => "UNEXPECTED CURLY BRACE",
            _ if matches!(self.lexer.initial(previous), Initial::Lower | Initial::Upper) => "UNEXPECTED NAME",
            _ => "SYNTAX PROBLEM",
        };
        let (end, found) = self.found();
        let word = &self.lexer.text[self.at..end];
        let reason = match self.peek() {
            b')' | b']' | b'}' => "nothing is open for it to close",
            b',' => "a comma stands only within brackets, and none is open here",
            b'\\' => "a lambda as an argument needs parentheses",
            _ if word == "then" || word == "else" => "no `if` is waiting for it",
            _ if word == "of" => "no `case` is waiting for it",
            _ if word == "in" => "no `let` is waiting for it",
            _ if ["if", "case", "let"].contains(&word) => {
                "what it starts can follow other code only after an operator, or in parentheses"
            }
            _ if self.lexer.text[self.end..self.at].contains('\n') => {
                "the declaration is complete before it; check the indentation"
            }
            _ => "the declaration is complete before it",
        };
        let hint = self.hint();
        self.fail(self.at, end, title, format!("did not expect {found}: {reason}{hint}"))
    }

    /// What stands in column 1 does not start a declaration.
    #[cold]
    pub fn not_a_declaration(&mut self) -> Stop {
        let word = &self.lexer.text[self.at..self.lexer.word_end(self.at)];
        let title = match self.peek() {
            b')' => "STRAY PARENTHESIS",
            b']' => "STRAY SQUARE BRACKET",
            b'}' => "STRAY CURLY BRACE",
            b'(' | b'{' | b'[' | b'"' | b'\'' | b'@' | b'#' | b'$' => "UNEXPECTED SYMBOL",
            byte if is_symbol(byte) => "WEIRD DECLARATION",
            _ if is_reserved(word.as_bytes()) => "RESERVED WORD",
            _ if self.lexer.initial(self.at) == Initial::Upper => "UNEXPECTED CAPITAL LETTER",
            _ => "WEIRD DECLARATION",
        };
        match word {
            "import" => {
                self.fail(self.at, self.at + word.len(), title, "imports must come before all declarations")
            }
            _ => self.missing(title, "a declaration, which starts with a lower-case name, `type` or `port`"),
        }
    }
}
