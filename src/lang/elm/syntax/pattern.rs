//! Patterns.

use super::ast::*;
use super::literal::Number;
use super::parser::{Brackets, Parsed, Parser, Title};

const PROBLEM: Title = "PROBLEM IN PATTERN";
const UNFINISHED: Title = "UNFINISHED PATTERN";

const LIST: Brackets = Brackets {
    close: b']',
    item: "another pattern after the comma",
    after_item: "`,` or `]`",
    opening: "the list pattern starts here",
    item_dedented: "UNFINISHED LIST PATTERN",
    end_dedented: "UNFINISHED LIST PATTERN",
    end_missing: "UNFINISHED LIST PATTERN",
};

const PARENTHESES: Brackets = Brackets {
    close: b')',
    item: "another pattern after the comma",
    after_item: "`,` or `)`",
    opening: "the parenthesis opens here",
    item_dedented: "UNFINISHED TUPLE PATTERN",
    end_dedented: "UNFINISHED PARENTHESES",
    end_missing: "UNFINISHED PARENTHESES",
};

const RECORD: Brackets = Brackets {
    close: b'}',
    item: "the name of a field",
    after_item: "`,` or `}`",
    opening: "the record pattern starts here",
    item_dedented: "UNFINISHED RECORD PATTERN",
    end_dedented: "UNFINISHED RECORD PATTERN",
    end_missing: "UNFINISHED RECORD PATTERN",
};

impl Parser<'_> {
    #[inline]
    fn push_pattern(&mut self, kind: PatternKind, start: usize, end: usize) {
        let span = self.span(start, end);
        self.patterns.pending.push(Pattern { kind, span });
    }

    /// A pattern and the blanks after it.
    pub fn pattern(&mut self) -> Parsed {
        self.require(Self::try_pattern, PROBLEM, "a pattern")
    }

    pub fn try_pattern(&mut self) -> Parsed<bool> {
        let start = self.at;
        let mark = self.patterns.mark();
        if !self.nested(Self::applied_pattern)? {
            return Ok(false);
        }
        while self.is_indented() && self.eat("::") {
            self.chained(self.patterns.mark() - mark)?;
            self.step(UNFINISHED, "a pattern after `::`")?;
            self.require(|parser| parser.nested(Self::applied_pattern), PROBLEM, "a pattern after `::`")?;
        }
        if self.patterns.mark() > mark + 1 {
            let tail = self.patterns.pop();
            let heads = self.patterns.since(mark);
            self.push_pattern(PatternKind::Cons { heads, tail }, start, self.end);
        }
        if self.is_indented() && self.eat_keyword("as") {
            self.step(UNFINISHED, "a name after `as`")?;
            let name = self.expect_lower(UNFINISHED, "a name after `as`")?;
            self.space();
            let pattern = self.patterns.pop();
            self.push_pattern(PatternKind::Alias { pattern, name }, start, self.end);
        }
        Ok(true)
    }

    /// A constructor with its arguments, or a term, and the blanks after it.
    fn applied_pattern(&mut self) -> Parsed<bool> {
        let start = self.at;
        let mark = self.patterns.mark();
        let Some((name, name_span)) = self.qualified_upper() else {
            let found = self.pattern_term()?;
            if found {
                self.space();
            }
            return Ok(found);
        };
        self.space();
        while self.is_indented() && self.pattern_term()? {
            self.chained(self.patterns.mark() - mark)?;
            self.space();
        }
        let arguments = self.patterns.since(mark);
        self.push_pattern(PatternKind::Constructor { name, name_span, arguments }, start, self.end);
        Ok(true)
    }

    /// What can be a parameter, without the blanks after it.
    pub fn pattern_term(&mut self) -> Parsed<bool> {
        let start = self.at;
        let kind = match self.peek() {
            b'(' => match self.parenthesised_pattern()? {
                Some(kind) => kind,
                None => return Ok(true),
            },
            b'[' => self.list_pattern()?,
            b'{' => self.record_pattern()?,
            b'_' => self.wildcard()?,
            b'"' => PatternKind::Literal(Literal::String(self.string_value()?)),
            b'\'' => PatternKind::Literal(Literal::Char(self.character()?)),
            b'0'..=b'9' => match self.number()? {
                Number::Int(value) => PatternKind::Literal(Literal::Int(value)),
                Number::Float => {
                    let message = "a Float cannot be a pattern; compare it with `if` instead";
                    return Err(self.fail(start, self.at, "UNEXPECTED PATTERN", message));
                }
            },
            _ => match self.lower() {
                Some(name) => PatternKind::Variable(name.symbol),
                None => match self.qualified_upper() {
                    Some((name, name_span)) => {
                        PatternKind::Constructor { name, name_span, arguments: List::default() }
                    }
                    None => return Ok(false),
                },
            },
        };
        self.push_pattern(kind, start, self.at);
        Ok(true)
    }

    fn wildcard(&mut self) -> Parsed<PatternKind> {
        let end = self.lexer.word_end(self.at);
        if end > self.at + 1 {
            let message = "a name cannot start with an underscore; write `_` alone to ignore a value";
            return Err(self.fail(self.at, end, "UNEXPECTED NAME", message));
        }
        self.at = end;
        Ok(PatternKind::Wildcard)
    }

    /// `None` if the parentheses only group a pattern, which is then pending.
    fn parenthesised_pattern(&mut self) -> Parsed<Option<PatternKind>> {
        let open = self.at;
        let mark = self.patterns.mark();
        self.at += 1;
        self.step(PARENTHESES.end_dedented, "a pattern or `)`")?;
        if self.eat(")") {
            return Ok(Some(PatternKind::Unit));
        }
        self.require(Self::try_pattern, PARENTHESES.end_missing, "a pattern or `)`")?;
        self.more_items(open, &PARENTHESES, Self::pattern)?;
        Ok((self.patterns.mark() > mark + 1).then(|| PatternKind::Tuple(self.patterns.since(mark))))
    }

    fn list_pattern(&mut self) -> Parsed<PatternKind> {
        let open = self.at;
        let mark = self.patterns.mark();
        self.at += 1;
        self.step(LIST.end_dedented, "a pattern or `]`")?;
        if !self.eat("]") {
            self.require(Self::try_pattern, LIST.end_missing, "a pattern or `]`")?;
            self.more_items(open, &LIST, Self::pattern)?;
        }
        self.chained(self.patterns.mark() - mark)?;
        Ok(PatternKind::List(self.patterns.since(mark)))
    }

    fn record_pattern(&mut self) -> Parsed<PatternKind> {
        let open = self.at;
        let mark = self.names.mark();
        if self.lexer.has(open, "{-") {
            return Err(self.misplaced_doc(RECORD.end_missing));
        }
        self.at += 1;
        self.step(RECORD.end_dedented, "the name of a field or `}`")?;
        if !self.eat("}") {
            self.field_pattern()?;
            self.more_items(open, &RECORD, Self::field_pattern)?;
        }
        Ok(PatternKind::Record(self.names.since(mark)))
    }

    fn field_pattern(&mut self) -> Parsed {
        let name = self.expect_lower(RECORD.end_missing, RECORD.item)?;
        self.names.pending.push(name);
        self.space();
        Ok(())
    }
}
