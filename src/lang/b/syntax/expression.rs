//! Expressions, by ABC's priorities. An operator has a range of priorities; where the ranges of two neighbours
//! overlap, ABC asks for parentheses.

use super::builtins;
use super::lexer::{Kind, Token};
use super::parser::{Parsed, Parser};
use super::scope::Refinement;
use super::{Operation, Problem, Variable};
use crate::base::diagnostic::codes;
use crate::base::source::Span;
use crate::base::symbol::Symbol;
use crate::lang::b::AMBIGUOUS_PRIORITY;

#[derive(Clone, Copy)]
pub struct Expression {
    pub span: Span,
    /// Whether a value can be put in it.
    pub is_target: bool,
}

/// The operation of a function or a predicate.
#[derive(Clone, Copy)]
pub struct Formula(pub Operation);

impl Formula {
    pub fn has_result(self) -> bool {
        match self.0 {
            Operation::Builtin(builtin) => builtin.has_result(),
            Operation::Call { unit, .. } => unit.sort.has_result(),
            Operation::Variable(_) | Operation::Compound(_) => true,
        }
    }
}

#[derive(Clone, Copy)]
struct Operator<'a> {
    name: &'a str,
    lowest: u8,
    highest: u8,
    /// The priority by which an ambiguous expression is read all the same.
    assumed: u8,
}

impl<'a> Operator<'a> {
    fn new(name: &'a str, operands: usize) -> Operator<'a> {
        let (lowest, highest, assumed) = match (name, operands) {
            ("~" | "+", 1) => (13, 13, 13),
            ("#", _) => (12, 12, 12),
            ("**", _) => (10, 11, 10),
            ("-", 1) => (9, 9, 9),
            ("*", _) => (8, 8, 8),
            ("/", _) => (7, 8, 8),
            ("+" | "-", _) => (6, 6, 6),
            ("@" | "|", _) => (5, 5, 5),
            ("^^", _) => (4, 4, 4),
            ("^", _) => (3, 3, 3),
            ("<<" | "><" | ">>", _) => (1, 1, 1),
            ("*/" | "/*", _) => (2, 13, 11),
            _ => (1, 13, 11),
        };
        Operator { name, lowest, highest, assumed }
    }
}

impl<'a> Parser<'a> {
    /// One expression, or several that commas make a compound.
    pub fn expression(&mut self) -> Parsed<Expression> {
        self.compound(Parser::single_expression)
    }

    pub fn single_expression(&mut self) -> Parsed<Expression> {
        self.operand_of(None)
    }

    /// Names, with commas and parentheses, as in a heading or after `FOR`.
    pub fn naming(&mut self) -> Parsed<Span> {
        let fields =
            self.compound(|parser| Ok(Expression { span: parser.single_naming()?, is_target: true }));
        Ok(fields?.span)
    }

    pub fn single_naming(&mut self) -> Parsed<Span> {
        let start = self.at;
        if self.eat("(") {
            self.nested(Parser::naming)?;
            self.expect(")")?;
        } else if let Some(tag) = self.peek().filter(|token| token.kind == Kind::Tag) {
            self.at += 1;
            self.emit(Operation::Variable(self.scope.variable(tag.text)), tag.span);
        } else {
            return self.fail("a name in small letters");
        }
        Ok(self.since(start))
    }

    fn compound(&mut self, field: fn(&mut Self) -> Parsed<Expression>) -> Parsed<Expression> {
        let mut whole = field(self)?;
        let mut fields = 1;
        while self.eat(",") {
            let next = field(self)?;
            whole =
                Expression { span: whole.span.to(next.span), is_target: whole.is_target && next.is_target };
            fields += 1;
        }
        if fields > 1 {
            self.emit(Operation::Compound(fields), whole.span);
        }
        Ok(whole)
    }

    /// The operand that follows `pending`, or a whole expression.
    fn operand_of(&mut self, pending: Option<Operator<'a>>) -> Parsed<Expression> {
        let start = self.at;
        let mut left = self.nested(Parser::prefixed)?;
        while let Some(token) = self.peek() {
            let Some(function) = self.formula(token.text, 2) else {
                return match token.kind {
                    Kind::Tag => Err(self.misplaced(token, 2)),
                    _ => Ok(left),
                };
            };
            let next = Operator::new(token.text, 2);
            if !function.has_result()
                || pending.is_some_and(|pending| !self.yields(pending, next, token.span))
            {
                break;
            }
            self.at += 1;
            self.nested(|parser| parser.operand_of(Some(next)))?;
            let is_trim = matches!(token.text, "@" | "|");
            left = Expression { span: self.since(start), is_target: left.is_target && is_trim };
            self.emit(function.0, left.span);
        }
        Ok(left)
    }

    /// Whether `next` takes the operand that stands between it and `pending`.
    fn yields(&mut self, pending: Operator<'_>, next: Operator<'_>, span: Span) -> bool {
        let yields = next.assumed > pending.assumed;
        let is_clear = pending.lowest >= next.highest || next.lowest > pending.highest;
        if !is_clear && self.syntax.problems.last().is_none_or(|last| last.span != span) {
            let first = if yields { next.name } else { pending.name };
            let message = format!(
                "ABC needs parentheses to choose between `{}` and `{}`; this is checked as if `{first}` came first",
                pending.name, next.name
            );
            self.syntax.problems.push(Problem::new(AMBIGUOUS_PRIORITY, span, message));
        }
        yields
    }

    fn prefixed(&mut self) -> Parsed<Expression> {
        let start = self.at;
        let name = self.next_text();
        let is_value = self.scope.has_variable(name)
            || self.scope.refinements.contains_key(name)
            || self.formula(name, 0).is_some();
        let function = self.formula(name, 1).filter(|function| function.has_result());
        if let Some(function) = function.filter(|_| !is_value || self.starts_operand(start + 1)) {
            self.at += 1;
            self.operand_of(Some(Operator::new(name, 1)))?;
            self.emit(function.0, self.since(start));
            return Ok(Expression { span: self.since(start), is_target: false });
        }
        let is_target = self.element()?;
        while self.eat("[") {
            self.expression()?;
            self.expect("]")?;
            self.apply(&builtins::SELECTION, self.since(start));
        }
        Ok(Expression { span: self.since(start), is_target })
    }

    /// Whether the token at `index` can only be the start of an operand.
    pub fn starts_operand(&self, index: usize) -> bool {
        self.tokens.get(index).is_some_and(|token| match token.kind {
            Kind::Number | Kind::Text | Kind::TextHead => true,
            Kind::Tag => self.formula(token.text, 2).is_none(),
            _ => matches!(token.text, "(" | "{"),
        })
    }

    /// Returns whether the element is a target.
    fn element(&mut self) -> Parsed<bool> {
        let start = self.at;
        let Some(token) = self.peek() else { return self.fail("an expression") };
        self.at += 1;
        match token.kind {
            Kind::Tag => return self.tag(token),
            Kind::Number => self.apply(&builtins::NUMBER, token.span),
            Kind::Text => self.apply(&builtins::TEXT, token.span),
            Kind::TextHead => {
                self.embedded_expressions()?;
                self.apply(&builtins::TEXT, self.since(start));
            }
            Kind::Sign if token.text == "(" => {
                let inner = self.expression()?;
                return self.expect(")").map(|()| inner.is_target);
            }
            Kind::Sign if token.text == "{" => self.display(start)?,
            _ => {
                self.at = start;
                return self.fail("an expression");
            }
        }
        Ok(false)
    }

    fn tag(&mut self, tag: Token<'a>) -> Parsed<bool> {
        let refinement = self.scope.refinements.get(tag.text).copied();
        if refinement == Some(Refinement::Expression) {
            self.emit(Operation::Variable(Variable::Refinement(Symbol::new(tag.text))), tag.span);
            return Ok(false);
        } else if !self.scope.has_variable(tag.text) {
            let formula = self.formula(tag.text, 0);
            if let Some(function) = formula.filter(|formula| formula.has_result()) {
                self.emit(function.0, tag.span);
                return Ok(false);
            } else if refinement.is_some() || formula.is_some() {
                return Err(self.misplaced(tag, 0));
            } else if self.starts_operand(self.at) {
                return Err(self.misplaced(tag, 1));
            } else if !self.names.unreadable.contains(tag.text) {
                self.doubtful.push((tag.text, tag.span));
            }
        }
        self.emit(Operation::Variable(self.scope.variable(tag.text)), tag.span);
        Ok(true)
    }

    fn embedded_expressions(&mut self) -> Parsed {
        loop {
            let embedded = self.expression()?;
            self.apply(&builtins::ANY_VALUE, embedded.span);
            match self.peek().map(|token| token.kind) {
                Some(Kind::TextMiddle) => self.at += 1,
                Some(Kind::TextTail) => break,
                _ => return self.fail("a backquote to close the embedded expression"),
            }
        }
        self.at += 1;
        Ok(())
    }

    /// The rest of a list or table display. It starts empty, and each item is an operation on it.
    fn display(&mut self, start: usize) -> Parsed {
        if self.eat("}") {
            self.apply(&builtins::EMPTY, self.since(start));
            return Ok(());
        }
        let is_table = self.next_text() == "[";
        self.apply(if is_table { &builtins::TABLE } else { &builtins::LIST }, self.since(start));
        loop {
            if is_table {
                self.expect("[")?;
                self.expression()?;
                self.expect("]")?;
                self.expect(":")?;
            }
            self.expression()?;
            let item = if is_table {
                &builtins::TABLE_ENTRY
            } else if self.eat("..") {
                self.expression()?;
                &builtins::RANGE
            } else {
                &builtins::LIST_ITEM
            };
            let is_last = !self.eat(";");
            if is_last {
                self.expect("}")?;
            }
            self.apply(item, self.since(start));
            if is_last {
                return Ok(());
            }
        }
    }

    /// The function or predicate of this name and number of operands. A unit hides a predefined one.
    pub fn formula(&self, name: &str, operands: usize) -> Option<Formula> {
        let own = self.names.formulas.get(name).and_then(|units| units[operands]);
        let own = own.map(|unit| Operation::Call { unit, operands: operands as u32 });
        own.or_else(|| builtins::formula(name, operands).map(Operation::Builtin)).map(Formula)
    }

    /// `tag` stands where only a function of `operands` operands could.
    fn misplaced(&self, tag: Token<'_>, operands: usize) -> Option<Problem> {
        const COUNTS: [&str; 3] = ["no operand", "one operand", "two operands"];
        let name = tag.text;
        if self.formula(name, operands).is_some()
            || self.scope.refinements.get(name) == Some(&Refinement::Test)
        {
            return Some(Problem::syntax(tag.span, format!("`{name}` is a test, and a test is not a value")));
        }
        match (0..COUNTS.len()).find(|&other| self.formula(name, other).is_some()) {
            Some(other) => {
                let message =
                    format!("`{name}` takes {}, but here it has {}", COUNTS[other], COUNTS[operands]);
                Some(Problem::new(codes::ARITY, tag.span, message))
            }
            None if self.scope.has_variable(name) => {
                Some(Problem::syntax(tag.span, format!("expected an operator or a comma before `{name}`")))
            }
            None => self.undefined(name, tag.span, format!("there is no function or predicate `{name}`")),
        }
    }
}
