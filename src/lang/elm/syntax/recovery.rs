//! Where to go on after a syntax error, so that one mistake costs one declaration and one message.

use super::ast::*;
use super::lexer::{DOC_OPENER, Initial, is_reserved, is_symbol};
use super::parser::Parser;
use crate::base::source::Span;
use crate::base::symbol::Symbol;

impl<'a> Parser<'a> {
    /// Whether something that never closes has taken the parser to the end of the file, or would have.
    pub fn is_stranded(&self) -> bool {
        self.error.as_ref().is_some_and(|error| error.title.starts_with("ENDLESS"))
    }

    /// Skips the broken declaration whose first token after any doc comment is at `start`.
    pub fn recover(&mut self, origin: usize, start: usize, declaration: &mut Declaration) {
        let is_annotation = self.words(start).nth(1) == Some(":");
        let own_name = declaration.name.filter(|_| is_annotation).map(|name| name.symbol.as_str());
        self.skip_broken(origin, start, own_name);
        if let DeclarationKind::Custom { constructors, .. } = &mut declaration.kind {
            *constructors = self.likely_constructors(start);
        }
    }

    /// Moves to the first declaration after `origin`, looking from `start`. One definition of `own_name` is passed over.
    pub fn skip_broken(&mut self, origin: usize, start: usize, mut own_name: Option<&str>) {
        let (stopped_at, is_stranded) = (self.at, self.is_stranded());
        self.end = start;
        while let Some(token) = self.lexer.token(self.end) {
            let at = token.start as usize;
            let is_second_doc = at > origin && self.lexer.has(at, DOC_OPENER);
            if (at > start || is_second_doc) && self.lexer.starts_line(at) {
                let word = &self.lexer.text[token.range()];
                // After an empty line, a word in column 1 was meant as a declaration even if it is broken too.
                let is_set_apart = self.lexer.text[self.end..at].matches('\n').count() > 1
                    && matches!(self.lexer.initial(at), Initial::Lower | Initial::Upper)
                    && (word == "type" || !is_reserved(word.as_bytes()));
                if own_name == Some(word) && self.words(at).nth(1) != Some(":") {
                    own_name = None;
                } else if self.begins_declaration(at) || is_set_apart && !is_stranded && at > stopped_at {
                    self.at = at;
                    return;
                }
            }
            self.end = token.end as usize;
        }
        self.at = self.lexer.text.len();
    }

    /// The tokens from `start` up to the next one in column 1.
    fn tokens(&mut self, start: usize) -> impl Iterator<Item = Span> {
        let mut at = start;
        std::iter::from_fn(move || {
            let token = self
                .lexer
                .token(at)
                .filter(|token| at == start || !self.lexer.starts_line(token.start as usize))?;
            at = token.end as usize;
            Some(token)
        })
    }

    fn words(&mut self, start: usize) -> impl Iterator<Item = &'a str> {
        let text = self.lexer.text;
        self.tokens(start).map(move |token| &text[token.range()])
    }

    /// Whether the text at `at` begins as a declaration or an import does.
    pub fn begins_declaration(&mut self, at: usize) -> bool {
        if self.lexer.has(at, DOC_OPENER) {
            return true;
        }
        if self.lexer.initial(at) != Initial::Lower {
            return false;
        }
        let is_stranded = self.is_stranded();
        let mut words = self.words(at);
        match (words.next().unwrap_or_default(), words.next().unwrap_or_default()) {
            ("type", "alias") | ("infix", "left" | "right" | "non") => true,
            ("type" | "import", name) => name.starts_with(char::is_uppercase),
            ("port", _) => words.next() == Some(":"),
            (first, _) if is_reserved(first.as_bytes()) => false,
            (_, ":") => true,
            (_, second) => {
                let is_operator = |word: &&str| word.bytes().all(is_symbol) && !matches!(*word, "." | "::");
                // What a cut-off shader lays bare can look like a definition, but its `=` stands within braces.
                let mut braces = 0;
                let mut head = std::iter::once(second).chain(words).inspect(|&word| {
                    braces += i32::from(word == "{") - i32::from(word == "}");
                });
                head.find(is_operator) == Some("=") && (braces == 0 || !is_stranded)
            }
        }
    }

    /// The capitalised words that follow `=` or `|` in a broken custom type, or that start a line of it.
    fn likely_constructors(&mut self, start: usize) -> List<TypeId> {
        let mark = self.types.mark();
        let (mut at, mut previous) = (start, "");
        while let Some(token) = self.lexer.token(at).filter(|token| token.end as usize <= self.end) {
            let word = &self.lexer.text[token.range()];
            let starts_line = self.lexer.text[at..token.start as usize].contains('\n');
            if (matches!(previous, "=" | "|") || starts_line)
                && self.lexer.initial(token.start as usize) == Initial::Upper
            {
                let name = Qualified { qualifier: None, name: Symbol::new(word) };
                let span = self.span(token.start as usize, token.end as usize);
                let kind = TypeKind::Named { name, name_span: span, arguments: List::default() };
                self.types.pending.push(Type { kind, span });
            }
            (at, previous) = (token.end as usize, word);
        }
        self.types.since(mark)
    }
}
