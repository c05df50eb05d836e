//! Expressions. A rule that returns a `bool` says whether its construct was there, and reads nothing if not.

use super::ast::*;
use super::lexer::{Initial, SHADER_OPENER, is_symbol};
use super::literal::Number;
use super::parser::{Brackets, Parsed, Parser, Stop, Title};

const MISSING: Title = "MISSING EXPRESSION";

const LIST: Brackets = Brackets {
    close: b']',
    item: "another element after the comma",
    after_item: "`,` or `]`",
    opening: "the list starts here",
    item_dedented: "UNFINISHED LIST",
    end_dedented: "UNFINISHED LIST",
    end_missing: "UNFINISHED LIST",
};

const PARENTHESES: Brackets = Brackets {
    close: b')',
    item: "another part of the tuple after the comma",
    after_item: "`)`",
    opening: "the parenthesis opens here",
    item_dedented: "UNFINISHED TUPLE",
    end_dedented: "UNFINISHED PARENTHESES",
    end_missing: "UNFINISHED PARENTHESES",
};

const RECORD: Brackets = Brackets {
    close: b'}',
    item: "another field after the comma",
    after_item: "`,` or `}`",
    opening: "the record starts here",
    item_dedented: "UNFINISHED RECORD",
    end_dedented: "UNFINISHED RECORD",
    end_missing: "PROBLEM IN RECORD",
};

impl Parser<'_> {
    #[inline]
    pub fn push_expr(&mut self, kind: ExprKind, start: usize, end: usize) {
        let span = self.span(start, end);
        self.exprs.pending.push(Expr { kind, span });
    }

    /// An expression and the blanks after it.
    pub fn expression(&mut self) -> Parsed {
        self.require(Self::try_expression, MISSING, "an expression")
    }

    pub fn placed_expression(&mut self) -> Parsed<ExprId> {
        self.expression()?;
        Ok(self.exprs.pop())
    }

    pub fn try_expression(&mut self) -> Parsed<bool> {
        self.nested(|parser| {
            let start = parser.at;
            if !parser.signed_term()? {
                return parser.block();
            }
            parser.chain(start)?;
            Ok(true)
        })
    }

    /// The arguments and operators after a first term, which began at `start`.
    fn chain(&mut self, start: usize) -> Parsed {
        let first = self.exprs.mark() - 1;
        let mut operand = first;
        let mut operand_start = start;
        self.space();
        while self.is_indented() {
            self.chained((operand - first) / 2 + self.exprs.mark() - operand - 1)?;
            let byte = self.peek();
            if byte == b'.' || !is_symbol(byte) {
                if !self.term()? {
                    break;
                }
                self.space();
                continue;
            }
            let operand_end = self.end;
            let operator_start = self.at;
            let operator = self.operator(reserved_operator)?;
            self.step(MISSING, "an expression after the operator")?;
            // A minus sign with a blank before it and none after it belongs to an argument.
            if byte == b'-' && operand_end < operator_start && self.at == operator_start + 1 {
                self.negated(operator_start, MISSING)?;
                self.space();
                continue;
            }
            self.finish_call(operand, operand_start, operand_end);
            self.exprs.pending.push(Expr { kind: ExprKind::Operator(operator.symbol), span: operator.span });
            (operand, operand_start) = (self.exprs.mark(), self.at);
            if !self.signed_term()? {
                self.require(
                    |parser| parser.nested(Self::block),
                    MISSING,
                    "an expression after the operator",
                )?;
                break;
            }
            self.space();
        }
        self.finish_call(operand, operand_start, self.end);
        if operand > first {
            let rest = self.exprs.since(first + 1);
            let first = self.exprs.pop();
            self.push_expr(ExprKind::Chain { first, rest }, start, self.end);
        }
        Ok(())
    }

    /// Applies the pending term number `function` to those after it, if there are any.
    #[inline]
    fn finish_call(&mut self, function: usize, start: usize, end: usize) {
        if self.exprs.mark() > function + 1 {
            let arguments = self.exprs.since(function + 1);
            let function = self.exprs.pop();
            self.push_expr(ExprKind::Call { function, arguments }, start, end);
        }
    }

    /// Reads the symbols that stand here. `title` is for those that are punctuation.
    pub fn operator(&mut self, title: fn(&str) -> Title) -> Parsed<Name> {
        let end = self.lexer.operator_end(self.at);
        let text = &self.lexer.text[self.at..end];
        let message = match text {
            "=" => {
                "did not expect `=` in an expression: it follows the name of a definition or a field, and `==` compares"
            }
            "->" => {
                "did not expect `->` here: it follows the parameters of a lambda, or the pattern of a branch after `of`"
            }
            ":" => {
                "did not expect `:` in an expression: it follows a name in an annotation, and `::` adds to a list"
            }
            "|" => "did not expect `|` here: the operators are `||`, `|>` and `<|`",
            "." => "`.` is not an operator",
            _ => return Ok(self.name_until(end)),
        };
        Err(self.fail(self.at, end, title(text), message))
    }

    fn signed_term(&mut self) -> Parsed<bool> {
        let start = self.at;
        if !self.eat("-") {
            return self.term();
        }
        self.negated(start, MISSING)?;
        Ok(true)
    }

    /// The term after the minus sign at `start`.
    fn negated(&mut self, start: usize, title: Title) -> Parsed {
        self.require(Self::term, title, "something to negate directly after `-`")?;
        let operand = self.exprs.pop();
        self.push_expr(ExprKind::Negate(operand), start, self.at);
        Ok(())
    }

    /// What can be an argument, without the blanks after it.
    fn term(&mut self) -> Parsed<bool> {
        let start = self.at;
        let (kind, has_fields) = match self.peek() {
            b'(' => (self.parenthesised()?, true),
            b'{' => (self.record()?, true),
            b'[' if self.lexer.has(start, SHADER_OPENER) => (self.shader()?, false),
            b'[' => (self.list()?, false),
            b'"' => (self.string().map(|_| ExprKind::String)?, false),
            b'\'' => (self.character().map(|_| ExprKind::Char)?, false),
            b'.' => (ExprKind::Accessor(self.dot_field()?.symbol), false),
            b'0'..=b'9' => match self.number()? {
                Number::Int(_) => (ExprKind::Int, false),
                Number::Float => (ExprKind::Float, false),
            },
            _ => match self.reference() {
                Some(kind) => (kind, true),
                None => return Ok(false),
            },
        };
        self.push_expr(kind, start, self.at);
        let mut links = 0;
        while has_fields && self.peek() == b'.' {
            links += 1;
            self.chained(links)?;
            let record = self.exprs.pop();
            let field = self.dot_field()?;
            self.push_expr(ExprKind::Access { record, field }, start, self.at);
        }
        Ok(true)
    }

    fn dot_field(&mut self) -> Parsed<Name> {
        self.at += 1;
        self.expect_lower("EXPECTING RECORD ACCESSOR", "the name of a field directly after `.`")
    }

    #[inline]
    fn reference(&mut self) -> Option<ExprKind> {
        if self.lexer.initial(self.at) != Initial::Upper {
            return Some(ExprKind::Variable(Qualified { qualifier: None, name: self.lower()?.symbol }));
        }
        let (start, end) = self.last_capitalised();
        Some(if self.lexer.byte(end) == b'.' && self.lexer.initial(end + 1) == Initial::Lower {
            ExprKind::Variable(self.qualified(end + 1, self.lexer.word_end(end + 1)))
        } else {
            ExprKind::Constructor(self.qualified(start, end))
        })
    }

    fn list(&mut self) -> Parsed<ExprKind> {
        let open = self.at;
        let mark = self.exprs.mark();
        self.at += 1;
        self.step(LIST.end_dedented, "an element or `]`")?;
        if !self.eat("]") {
            self.require(Self::try_expression, LIST.end_missing, "an element or `]`")?;
            self.more_items(open, &LIST, |parser| {
                parser.require(Self::try_expression, LIST.end_missing, LIST.item)
            })?;
        }
        Ok(ExprKind::List(self.exprs.since(mark)))
    }

    fn parenthesised(&mut self) -> Parsed<ExprKind> {
        const UNFINISHED_OPERATOR: Title = "UNFINISHED OPERATOR FUNCTION";
        let open = self.at;
        let mark = self.exprs.mark();
        self.at += 1;
        self.step(PARENTHESES.end_dedented, "an expression after `(`")?;
        let symbols = &self.lexer.text[self.at..self.lexer.operator_end(self.at)];
        if self.at > open + 1 {
            self.expression()?;
        } else if self.eat(")") {
            return Ok(ExprKind::Unit);
        } else if symbols == "-" && self.lexer.byte(self.at + 1) != b')' {
            self.at += 1;
            self.nested(|parser| {
                parser.negated(open + 1, UNFINISHED_OPERATOR)?;
                parser.chain(open + 1)
            })?;
        } else if matches!(symbols, "" | ".") {
            self.require(Self::try_expression, PARENTHESES.end_missing, "an expression after `(`")?;
        } else {
            let operator = self.operator(|_| "UNEXPECTED SYMBOL")?;
            self.expect(")", UNFINISHED_OPERATOR, "`)` directly after the operator, as Elm has no sections")?;
            return Ok(ExprKind::Operator(operator.symbol));
        }
        self.more_items(open, &PARENTHESES, Self::expression)?;
        Ok(match self.exprs.mark() - mark {
            1 => ExprKind::Parenthesised(self.exprs.pop()),
            _ => ExprKind::Tuple(self.exprs.since(mark)),
        })
    }

    fn record(&mut self) -> Parsed<ExprKind> {
        let open = self.at;
        let fields = self.names.mark();
        let values = self.exprs.mark();
        if self.lexer.has(open, "{-") {
            return Err(self.misplaced_doc(RECORD.end_missing));
        }
        self.at += 1;
        self.step(RECORD.end_dedented, "a field or `}`")?;
        if self.eat("}") {
            return Ok(ExprKind::Record { fields: List::default(), values: List::default() });
        }
        let first = self.expect_lower(RECORD.end_missing, "the name of a field")?;
        self.step(RECORD.end_dedented, "`=` or `|`")?;
        let updated = if self.eat("|") {
            let kind = ExprKind::Variable(Qualified { qualifier: None, name: first.symbol });
            self.step(RECORD.end_dedented, "a field to update")?;
            self.field()?;
            Some(self.exprs.place(Expr { kind, span: first.span }))
        } else {
            self.field_value(first)?;
            None
        };
        self.more_items(open, &RECORD, Self::field)?;
        let fields = self.names.since(fields);
        let values = self.exprs.since(values);
        Ok(match updated {
            Some(record) => ExprKind::Update { record, fields, values },
            None => ExprKind::Record { fields, values },
        })
    }

    /// A doc comment stands where the compiler takes its `{` for the start of a record.
    #[cold]
    pub fn misplaced_doc(&mut self, title: Title) -> Stop {
        let message =
            "a doc comment can only stand in column 1 before a declaration; elsewhere write `{- -}`";
        self.fail(self.at, self.lexer.char_end(self.at + 2), title, message)
    }

    fn field(&mut self) -> Parsed {
        let title = |parser: &Self| parser.field_title(RECORD.end_missing);
        let name = self.lower().ok_or_else(|| self.missing(title(self), "the name of a field"))?;
        self.step(RECORD.end_dedented, "`=` after the name of the field")?;
        self.field_value(name)
    }

    fn field_value(&mut self, name: Name) -> Parsed {
        self.names.pending.push(name);
        self.expect("=", RECORD.end_missing, "`=` after the name of the field")?;
        self.step(RECORD.end_dedented, "the value of the field")?;
        self.expression()
    }
}

fn reserved_operator(text: &str) -> Title {
    match text {
        "=" => "UNEXPECTED EQUALS",
        "->" => "UNEXPECTED ARROW",
        _ => "UNEXPECTED SYMBOL",
    }
}
