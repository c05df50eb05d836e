//! Where to go on after a syntax error, so that one mistake costs one declaration and one message.

use std::ops::Range;

use memchr::memmem;

use super::ast::*;
use super::habits::Declares;
use super::lexer::{DOC_OPENER, Initial, is_reserved, is_symbol};
use super::parser::Parser;
use crate::base::source::Span;
use crate::base::symbol::Symbol;

/// How far the end of a `/* */` or a `(* *)` is looked for.
const FOREIGN_COMMENT_BYTES: usize = 4_000;

impl<'a> Parser<'a> {
    /// Whether something that never closes has taken the parser to the end of the file, or would have.
    pub fn is_stranded(&self) -> bool {
        self.error.as_ref().is_some_and(|error| error.title.starts_with("ENDLESS"))
    }

    /// Skips the broken declaration whose first token after any doc comment is at `start`.
    pub fn recover(&mut self, origin: usize, start: usize, declaration: &mut Declaration) {
        // What has no `=` before its end or an arrow is an annotation, even if it lacks its colon.
        let is_annotation = matches!(self.words(start).nth(1), Some(":" | "::"))
            || self.words(start).find(|word| matches!(*word, "=" | "->")) != Some("=");
        let own_name = declaration.name.filter(|_| is_annotation).map(|name| name.symbol.as_str());
        self.skip_broken(origin, start, own_name);
        if let Some((what, name)) = self.find_cause(start) {
            self.declare_instead(what, name, declaration);
        }
        if let DeclarationKind::Custom { constructors, .. } = &mut declaration.kind {
            *constructors = self.likely_constructors(start);
        }
    }

    /// Makes `declaration` declare what it was meant to, so that the uses of `name` are not blamed.
    fn declare_instead(&mut self, what: Declares, name: Range<usize>, declaration: &mut Declaration) {
        let none = List::default();
        let mut text = self.lexer.text[name.clone()].to_owned();
        if let Some(initial) = text.get_mut(..1).filter(|_| what != Declares::Value) {
            initial.make_ascii_uppercase();
        }
        let name = Name { symbol: Symbol::new(&text), span: self.span(name.start, name.end) };
        declaration.name = Some(name).filter(|_| what != Declares::Imports);
        declaration.kind = match what {
            Declares::Value => {
                DeclarationKind::Value { annotation: None, parameters: List::default(), body: None }
            }
            Declares::Alias => DeclarationKind::Alias { parameters: none, body: None },
            Declares::Custom => DeclarationKind::Custom { parameters: none, constructors: List::default() },
            Declares::Imports => DeclarationKind::Unknown,
        };
    }

    /// The end of the comment of another language that opens at `start`, whose lines are no declarations.
    fn foreign_comment_end(&self, start: usize) -> Option<usize> {
        let (_, closer) =
            [("/*", "*/"), ("(*", "*)")].into_iter().find(|pair| self.lexer.has(start, pair.0))?;
        let rest = self.lexer.rest(start);
        Some(start + memmem::find(&rest[..rest.len().min(FOREIGN_COMMENT_BYTES)], closer.as_bytes())? + 2)
    }

    /// Moves to the first declaration after `origin`, looking from `start`. One definition of `own_name` is passed over.
    pub fn skip_broken(&mut self, origin: usize, start: usize, mut own_name: Option<&str>) {
        let stopped_at = self.at;
        let is_stranded = self.is_stranded();
        self.end = self.foreign_comment_end(start).unwrap_or(start);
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

    pub fn words(&mut self, start: usize) -> impl Iterator<Item = &'a str> {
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

    /// The capitalised words that follow `=`, `|` or a stray comma in a broken custom type, or that start a line of it.
    fn likely_constructors(&mut self, start: usize) -> List<TypeId> {
        let mark = self.types.mark();
        let mut at = start;
        let mut previous = "";
        let mut parentheses = 0;
        while let Some(token) = self.lexer.token(at).filter(|token| token.end as usize <= self.end) {
            let word = &self.lexer.text[token.range()];
            let starts_line = self.lexer.text[at..token.start as usize].contains('\n');
            if (matches!(previous, "=" | "|")
                || starts_line
                || (parentheses == 0 && matches!(previous, "{" | ",")))
                && self.lexer.initial(token.start as usize) == Initial::Upper
            {
                let name = Qualified { qualifier: None, name: Symbol::new(word) };
                let span = self.span(token.start as usize, token.end as usize);
                let kind = TypeKind::Named { name, name_span: span, arguments: List::default() };
                self.types.pending.push(Type { kind, span });
            }
            at = token.end as usize;
            parentheses += i32::from(word == "(") - i32::from(word == ")");
            previous = word;
        }
        self.types.since(mark)
    }
}
