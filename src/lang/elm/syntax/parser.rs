//! The parser's state and its smallest steps: blanks, layout, names, and how it fails.
//!
//! There is no list of tokens: each rule reads the bytes at `at`. A rule leaves the node that it built on a stack,
//! and its parent moves its children from there into the tree, where siblings end up side by side.

use std::marker::PhantomData;

use memchr::{memchr2, memrchr};

use super::ast::*;
use super::error::SyntaxError;
use super::lexer::{DOC_OPENER, Initial, Lexer, is_reserved};
use crate::base::diagnostic::codes;
use crate::base::id::{Id, Run, Table};
use crate::base::limits;
use crate::base::source::Span;
use crate::base::symbol::Symbol;

/// The parser has recorded an error and gives up on this declaration.
pub struct Stop;

pub type Parsed<T = ()> = Result<T, Stop>;

/// The heading that the Elm compiler gives a mistake.
pub type Title = &'static str;

/// The nodes of one sort in the declaration being read.
pub struct Nodes<I, T> {
    placed: Vec<T>,
    /// Those whose parent is not built yet.
    pub pending: Vec<T>,
    id: PhantomData<fn(I)>,
}

impl<I, T> Default for Nodes<I, T> {
    fn default() -> Self {
        Nodes { placed: Vec::new(), pending: Vec::new(), id: PhantomData }
    }
}

impl<I: Id, T: Copy> Nodes<I, T> {
    #[inline]
    pub fn place(&mut self, node: T) -> I {
        self.placed.push(node);
        I::new(self.placed.len() - 1)
    }

    /// Whether a node that has been placed in the declaration at hand passes `test`.
    pub fn any(&self, test: impl Fn(&T) -> bool) -> bool {
        self.placed.iter().any(test)
    }

    /// Places the node that the last rule built.
    #[inline]
    pub fn pop(&mut self) -> I {
        let node = self.pending.pop().expect("a rule that succeeds leaves a node");
        self.place(node)
    }

    #[inline]
    pub fn mark(&self) -> usize {
        self.pending.len()
    }

    /// Places the nodes built since `mark`.
    #[inline]
    pub fn since(&mut self, mark: usize) -> List<I> {
        Run::append(&mut self.placed, self.pending.drain(mark..)).into()
    }

    fn finish(&mut self) -> Table<I, T> {
        let table = self.placed.clone().into();
        self.placed.clear();
        self.pending.clear();
        table
    }
}

/// The punctuation of a list with commas, and the titles of what can go wrong in it.
pub struct Brackets {
    pub close: u8,
    pub item: &'static str,
    pub after_item: &'static str,
    pub opening: &'static str,
    pub item_dedented: Title,
    pub end_dedented: Title,
    pub end_missing: Title,
}

pub struct Parser<'a> {
    pub lexer: Lexer<'a>,
    pub at: usize,
    /// Where the last token ended. [`Parser::space`] sets it.
    pub end: usize,
    /// `at` minus this is the column, counted in characters from 0.
    column_base: usize,
    /// A token continues the current construct only if it stands to the right of this column.
    pub indent: usize,
    origin: usize,
    depth: usize,
    /// The first error since the origin.
    pub error: Option<SyntaxError>,
    /// Set while an edit is tried, when it is enough to know where the next error is.
    pub is_trial: bool,
    pub exprs: Nodes<ExprId, Expr>,
    pub patterns: Nodes<PatternId, Pattern>,
    pub types: Nodes<TypeId, Type>,
    pub names: Nodes<NameId, Name>,
    pub bindings: Nodes<BindingId, Binding>,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str) -> Self {
        Parser {
            lexer: Lexer::new(text),
            at: 0,
            end: 0,
            column_base: 0,
            indent: 0,
            origin: 0,
            depth: 0,
            error: None,
            is_trial: false,
            exprs: Nodes::default(),
            patterns: Nodes::default(),
            types: Nodes::default(),
            names: Nodes::default(),
            bindings: Nodes::default(),
        }
    }

    /// Goes to `at`, taken as the start of a line. Spans will count from `origin`.
    pub fn restart(&mut self, at: usize, origin: usize) {
        self.at = at;
        self.column_base = at;
        self.origin = origin;
        self.indent = 0;
        self.depth = 0;
    }

    pub fn finish_tree(&mut self) -> Tree {
        Tree {
            exprs: self.exprs.finish(),
            patterns: self.patterns.finish(),
            types: self.types.finish(),
            names: self.names.finish(),
            bindings: self.bindings.finish(),
        }
    }

    #[inline]
    pub fn span(&self, start: usize, end: usize) -> Span {
        Span::new(start - self.origin, end - self.origin)
    }

    #[inline]
    pub fn peek(&self) -> u8 {
        self.lexer.byte(self.at)
    }

    pub fn is_done(&self) -> bool {
        self.at >= self.lexer.text.len()
    }

    #[inline]
    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.lexer.has(self.at, text);
        if found {
            self.at += text.len();
        }
        found
    }

    #[inline]
    pub fn eat_keyword(&mut self, word: &str) -> bool {
        let end = self.at + word.len();
        let found = self.lexer.has(self.at, word) && self.lexer.word_end(end) == end;
        if found {
            self.at = end;
        }
        found
    }

    #[inline]
    pub fn expect(&mut self, text: &str, title: Title, wanted: &str) -> Parsed {
        if self.eat(text) { Ok(()) } else { Err(self.missing(title, wanted)) }
    }

    #[inline]
    pub fn expect_keyword(&mut self, word: &str, title: Title, wanted: &str) -> Parsed {
        if self.eat_keyword(word) { Ok(()) } else { Err(self.missing(title, wanted)) }
    }

    /// Runs a rule that says whether its construct was there, and fails if it was not.
    #[inline]
    pub fn require(
        &mut self,
        rule: impl FnOnce(&mut Self) -> Parsed<bool>,
        title: Title,
        wanted: &str,
    ) -> Parsed {
        if rule(self)? { Ok(()) } else { Err(self.missing(title, wanted)) }
    }

    // Blanks and layout.

    #[inline]
    pub fn column(&self) -> usize {
        self.at - self.column_base
    }

    #[inline]
    pub fn is_indented(&self) -> bool {
        self.column() > self.indent
    }

    /// Moves to `end` over text that may hold line breaks and wide characters.
    pub fn pass(&mut self, end: usize) {
        let mut passed = &self.lexer.text.as_bytes()[self.at..end];
        if let Some(line_break) = memrchr(b'\n', passed) {
            self.column_base = self.at + line_break + 1;
            passed = &passed[line_break + 1..];
        }
        self.column_base += passed.iter().filter(|&&byte| byte & 0xC0 == 0x80).count();
        self.at = end;
    }

    /// Ends a token, and skips the blanks and comments after it.
    #[inline]
    pub fn space(&mut self) {
        self.end = self.at;
        if self.peek() == b' ' {
            self.at += 1;
        }
        if matches!(self.peek(), 0..=b' ' | b'-' | b'{') {
            self.more_space();
        }
    }

    fn more_space(&mut self) {
        loop {
            match self.peek() {
                b' ' => self.at += leading_spaces(self.lexer.rest(self.at)),
                b'\n' => {
                    self.at += 1;
                    self.column_base = self.at;
                }
                // A carriage return is a blank without width, and does not end a line.
                b'\r' => {
                    self.at += 1;
                    self.column_base += 1;
                }
                b'\t' => {
                    self.forbidden_character(self.at);
                    self.at += 1;
                }
                b'-' if self.lexer.byte(self.at + 1) == b'-' => self.line_comment(),
                b'{' if self.lexer.opens_comment(self.at) => self.block_comment(),
                _ => return,
            }
        }
    }

    fn line_comment(&mut self) {
        let rest = self.lexer.rest(self.at);
        self.at += memchr2(b'\n', 0, rest).unwrap_or(rest.len());
        if self.peek() == 0 && !self.is_done() {
            self.forbidden_character(self.at);
            self.at = self.lexer.line_end(self.at);
        }
    }

    fn block_comment(&mut self) {
        match self.lexer.comment(self.at) {
            Some(comment) => {
                if let Some(flaw) = comment.flaw {
                    self.forbidden_character(flaw);
                }
                self.pass(comment.end);
            }
            None => {
                let message = "this comment is never closed: each `{-`, nested ones too, needs its own `-}`";
                self.fail(self.at, self.at + 2, "ENDLESS COMMENT", message);
                self.at = self.lexer.text.len();
            }
        }
    }

    pub fn doc_comment(&mut self) -> Option<Span> {
        let start = self.at;
        self.lexer.has(start, DOC_OPENER).then(|| {
            self.block_comment();
            self.span(start, self.at)
        })
    }

    #[cold]
    pub fn forbidden_character(&mut self, at: usize) -> Stop {
        match self.lexer.byte(at) {
            b'\t' => self.fail(
                at,
                at + 1,
                "NO TABS",
                "Elm allows no tab here, since layout counts columns; use spaces",
            ),
            _ => self.fail(at, at + 1, "UNEXPECTED ENCODING", "Elm allows no NUL character here; remove it"),
        }
    }

    /// Fails unless the next token continues the current construct.
    #[inline]
    pub fn indented(&mut self, title: Title, wanted: &str) -> Parsed {
        if self.is_indented() { Ok(()) } else { Err(self.dedented(title, wanted)) }
    }

    /// Ends a token, and goes on to the next one of the same construct.
    #[inline]
    pub fn step(&mut self, title: Title, wanted: &str) -> Parsed {
        self.space();
        self.indented(title, wanted)
    }

    /// Reads what follows the first item of a bracketed list, through the closing bracket.
    #[inline]
    pub fn more_items(
        &mut self,
        open: usize,
        brackets: &Brackets,
        mut item: impl FnMut(&mut Self) -> Parsed,
    ) -> Parsed {
        while self.is_indented() && self.eat(",") {
            self.step(brackets.item_dedented, brackets.item)?;
            item(self)?;
        }
        if !self.is_indented() || self.peek() != brackets.close {
            return Err(self.unclosed(open, brackets));
        }
        self.at += 1;
        Ok(())
    }

    // Names.

    #[inline]
    fn word_end(&mut self, start: usize) -> usize {
        let end = self.lexer.ascii_word_end(start);
        if self.lexer.byte(end) < 0x80 { end } else { self.lexer.word_end(end) }
    }

    /// Moves to `end` over a name.
    #[inline]
    fn pass_name(&mut self, end: usize) {
        if self.lexer.text.as_bytes()[self.at..end].is_ascii() { self.at = end } else { self.pass(end) }
    }

    #[inline]
    pub fn symbol(&mut self, start: usize, end: usize) -> Symbol {
        Symbol::new(&self.lexer.text[start..end])
    }

    /// Takes the text up to `end` as a name.
    #[inline]
    pub fn name_until(&mut self, end: usize) -> Name {
        let name = Name { symbol: self.symbol(self.at, end), span: self.span(self.at, end) };
        self.pass_name(end);
        name
    }

    #[inline]
    pub fn lower(&mut self) -> Option<Name> {
        if self.lexer.initial(self.at) != Initial::Lower {
            return None;
        }
        let end = self.word_end(self.at);
        (!is_reserved(&self.lexer.text.as_bytes()[self.at..end])).then(|| self.name_until(end))
    }

    pub fn upper(&mut self) -> Option<Name> {
        (self.lexer.initial(self.at) == Initial::Upper).then(|| self.name_until(self.lexer.word_end(self.at)))
    }

    #[inline]
    pub fn expect_lower(&mut self, title: Title, wanted: &str) -> Parsed<Name> {
        self.lower().ok_or_else(|| self.missing(title, wanted))
    }

    pub fn expect_upper(&mut self, title: Title, wanted: &str) -> Parsed<Name> {
        self.upper().ok_or_else(|| self.missing(title, wanted))
    }

    /// Where the last word starts and ends in the capitalised words, joined by dots, that start here.
    #[inline]
    pub fn last_capitalised(&mut self) -> (usize, usize) {
        let mut start = self.at;
        loop {
            let end = self.word_end(start);
            if self.lexer.byte(end) != b'.' || self.lexer.initial(end + 1) != Initial::Upper {
                return (start, end);
            }
            start = end + 1;
        }
    }

    /// Takes the text up to `end` as a qualified name whose last word is at `start`.
    #[inline]
    pub fn qualified(&mut self, start: usize, end: usize) -> Qualified {
        let qualifier = (start > self.at).then(|| self.symbol(self.at, start - 1));
        let name = self.symbol(start, end);
        self.pass_name(end);
        Qualified { qualifier, name }
    }

    /// The name of a type or a constructor, which may be qualified.
    #[inline]
    pub fn qualified_upper(&mut self) -> Option<(Qualified, Span)> {
        if self.lexer.initial(self.at) != Initial::Upper {
            return None;
        }
        let (start, end) = self.last_capitalised();
        let span = self.span(self.at, end);
        (self.lexer.byte(end) != b'.').then(|| (self.qualified(start, end), span))
    }

    // Limits.

    /// Runs a rule one level deeper.
    #[inline]
    pub fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth >= limits::NESTING {
            return Err(self.too_large(format!("this is nested more than {} deep", limits::NESTING)));
        }
        self.depth += 1;
        let result = rule(self);
        self.depth -= 1;
        result
    }

    /// Fails if a chain has too many links.
    #[inline]
    pub fn chained(&mut self, links: usize) -> Parsed {
        if links > limits::CHAIN {
            return Err(self.too_large(format!("this chain has more than {} parts", limits::CHAIN)));
        }
        Ok(())
    }

    #[cold]
    pub fn too_large(&mut self, reason: String) -> Stop {
        let span = self.span(self.at, self.lexer.char_end(self.at));
        let message = format!("{reason}, which is retyck's limit; split it into several definitions");
        self.error.get_or_insert(SyntaxError {
            code: codes::LIMIT,
            ..SyntaxError::new(span, "TOO LARGE", message)
        });
        Stop
    }

    /// Records an error, unless there is one already.
    #[cold]
    pub fn fail(&mut self, start: usize, end: usize, title: Title, message: impl Into<String>) -> Stop {
        let span = self.span(start, end);
        self.error.get_or_insert_with(|| SyntaxError::new(span, title, message));
        Stop
    }
}

/// Counts eight at a time, since most of an Elm file is indentation.
#[inline]
fn leading_spaces(bytes: &[u8]) -> usize {
    match bytes.first_chunk() {
        Some(&chunk) => {
            (u64::from_le_bytes(chunk) ^ u64::from_le_bytes([b' '; 8])).trailing_zeros() as usize / 8
        }
        None => 1,
    }
}
