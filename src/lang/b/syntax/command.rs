//! Commands and tests.

use super::builtins;
use super::expression::Formula;
use super::heading::{STRUCTURAL, Shape};
use super::lexer::{Kind, closing_bracket};
use super::parser::{Exit, Parsed, Parser, Suite};
use super::scope::{self, Refinement};
use super::{Operation, Problem};
use crate::base::diagnostic::codes;
use crate::base::source::Span;

const COMPARISONS: [&str; 6] = ["<", "<=", "=", "<>", ">=", ">"];

/// The keywords that can start an alternative of `SELECT`.
const TEST_KEYWORDS: [&str; 5] = ["NOT", "SOME", "EACH", "NO", "ELSE"];

impl Parser<'_> {
    /// A line in a suite. Returns the suite that must follow it.
    pub fn line(&mut self, suite: Suite) -> Parsed<Option<Suite>> {
        let first = self.tokens[0];
        let starts_as_test = first.kind != Kind::Keyword || TEST_KEYWORDS.contains(&first.text);
        match suite {
            Suite::Alternatives if !starts_as_test => self.fail("a test or `ELSE`, as `SELECT` is above"),
            Suite::Alternatives | Suite::Unknown if starts_as_test => {
                if !self.eat("ELSE") {
                    self.test()?;
                }
                self.suite()
            }
            _ => self.command(),
        }
    }

    /// A colon, and then a command or the end of the line.
    pub fn suite(&mut self) -> Parsed<Option<Suite>> {
        self.expect(":")?;
        if self.peek().is_none() { Ok(Some(Suite::Commands)) } else { self.nested(Parser::command) }
    }

    fn command(&mut self) -> Parsed<Option<Suite>> {
        let start = self.at;
        let Some(first) = self.peek().filter(|first| first.kind == Kind::Keyword) else {
            return self.fail("a command, which starts with a keyword in capitals");
        };
        let shape = Shape::of(self.tokens, start);
        let is_own = self.scope.refinements.contains_key(&shape.template)
            || self.names.commands.contains_key(shape.name());
        if is_own || !STRUCTURAL.contains(&first.text) {
            return self.simple_command(&shape).map(|()| None);
        }
        self.at += 1;
        match (first.text, self.exit) {
            ("IF" | "WHILE", _) => return self.test().and_then(|()| self.suite()),
            ("FOR", _) => {
                self.naming()?;
                self.expect("IN")?;
                self.expression()?;
                self.apply(&builtins::FOR, self.since(start));
                return self.suite();
            }
            ("SELECT", _) => {
                self.expect(":")?;
                return self.expect_end().map(|()| Some(Suite::Alternatives));
            }
            ("CHECK", _) | ("REPORT", Exit::Report) => self.test()?,
            ("WRITE", _) => self.write()?,
            ("SHARE", _) if !self.scope.immediate => _ = self.naming()?,
            ("RETURN", Exit::Return(result)) => {
                self.emit(Operation::Variable(result), first.span);
                self.expression()?;
                self.apply(&builtins::RETURN, self.since(start));
            }
            ("SUCCEED" | "FAIL", Exit::Report) | ("QUIT", Exit::Quit) => {}
            (keyword, _) => {
                let place = match keyword {
                    "ELSE" => "as an alternative of `SELECT`",
                    "SHARE" => "in a unit",
                    "RETURN" => "in a function or an expression refinement",
                    "QUIT" => "in a command or a command refinement",
                    _ => "in a predicate or a test refinement",
                };
                return Err(Some(Problem::syntax(first.span, format!("`{keyword}` can only stand {place}"))));
            }
        }
        self.expect_end().map(|()| None)
    }

    /// What follows `WRITE`: an expression, with any number of `/` before and after it.
    fn write(&mut self) -> Parsed {
        if self.peek().is_none() {
            return self.fail("an expression or `/`");
        }
        while self.eat("/") {}
        let slashes = self.tokens[self.at..].iter().rev().take_while(|token| token.text == "/").count();
        let end = self.tokens.len() - slashes;
        if self.at < end {
            let written = self.within(self.at..end, Parser::expression)?;
            self.apply(&builtins::ANY_VALUE, written.span);
        }
        self.at = self.tokens.len();
        Ok(())
    }

    /// A refinement, a call, or a predefined command that is only a template with operands.
    fn simple_command(&mut self, shape: &Shape) -> Parsed {
        let whole = self.tokens[self.at].span.to(self.tokens[self.tokens.len() - 1].span);
        // The lines of a command refinement are lines of the unit already.
        if self.scope.refinements.contains_key(&shape.template) {
            return Ok(());
        }
        let own = self.names.commands.get(shape.name());
        if let Some(&(unit, _)) = own.filter(|(_, template)| *template == shape.template) {
            for range in &shape.operands {
                if self.within(range.clone(), Parser::expression)?.is_target {
                    self.handed_over.extend(scope::targets(&self.tokens[range.clone()]));
                }
            }
            self.emit(Operation::Call { unit, operands: shape.operands.len() as u32 }, whole);
            return Ok(());
        }
        let namesakes =
            || builtins::commands().filter(|(known, _)| builtins::command_name(known) == shape.name());
        let Some((template, builtin)) =
            namesakes().find(|(known, _)| known.replace('@', "_") == shape.template)
        else {
            let templates = own.map(|(_, template)| template.as_str()).into_iter();
            return Err(self.unknown_command(
                shape,
                templates.chain(namesakes().map(|known| known.0)),
                whole,
            ));
        };
        for (range, hole) in shape.operands.iter().zip(template.matches(['_', '@'])) {
            let operand = self.within(range.clone(), Parser::expression)?;
            if hole == "@" && !operand.is_target {
                let message = "this is no place to put a value; expected a variable, or a part of one";
                return Err(Some(Problem::syntax(operand.span, message)));
            }
        }
        self.apply(builtin, whole);
        Ok(())
    }

    fn unknown_command<'t>(
        &self,
        shape: &Shape,
        templates: impl Iterator<Item = &'t str>,
        whole: Span,
    ) -> Option<Problem> {
        let name = shape.name();
        let forms: Vec<String> =
            templates.map(|form| format!("`{}`", form.replace(['_', '@'], "…"))).collect();
        if forms.is_empty() {
            return self.undefined(name, shape.name_span, format!("there is no command `{name}`"));
        }
        Some(Problem::new(codes::ARITY, whole, format!("`{name}` is written {}", forms.join(" or "))))
    }

    fn test(&mut self) -> Parsed {
        loop {
            self.nested(Parser::simple_test)?;
            if !self.eat("AND") && !self.eat("OR") {
                return Ok(());
            }
        }
    }

    fn simple_test(&mut self) -> Parsed {
        let start = self.at;
        if self.eat("NOT") {
            return self.nested(Parser::simple_test);
        } else if self.eat("SOME") || self.eat("EACH") || self.eat("NO") {
            return self.quantifier(start);
        }
        let name = self.next_text();
        let closing = if name == "(" { closing_bracket(&self.tokens[start..]) } else { Some(0) };
        let stands_alone = closing.is_some_and(|closing| self.ends_test(start + closing + 1));
        if name == "(" && stands_alone {
            self.at += 1;
            return self.test().and_then(|()| self.expect(")"));
        } else if self.scope.refinements.get(name) == Some(&Refinement::Test) {
            self.at += 1;
            return Ok(());
        }
        let is_hidden = self.scope.has_variable(name) && !self.starts_operand(start + 1);
        let operands = usize::from(!stands_alone);
        match self.formula(name, operands).filter(|formula| !formula.has_result() && !is_hidden) {
            Some(predicate) => {
                self.at += 1;
                self.last_operand(predicate, start, operands)
            }
            None => self.relation(start),
        }
    }

    fn ends_test(&self, index: usize) -> bool {
        self.tokens.get(index).is_none_or(|token| matches!(token.text, "AND" | "OR" | ":" | ")"))
    }

    /// A chain of comparisons, or a predicate between two operands.
    fn relation(&mut self, start: usize) -> Parsed {
        self.single_expression()?;
        if let Some(predicate) = self.formula(self.next_text(), 2) {
            self.at += 1;
            return self.last_operand(predicate, start, 2);
        } else if !COMPARISONS.contains(&self.next_text()) {
            return match self.tokens[start..self.at] {
                [tag] if self.doubtful.last().is_some_and(|doubtful| doubtful.1 == tag.span) => {
                    Err(self.undefined(tag.text, tag.span, format!("there is no predicate `{}`", tag.text)))
                }
                _ if self.ends_test(self.at) => Err(Some(Problem::syntax(
                    self.since(start),
                    "this is a value, not a test; compare it with another",
                ))),
                _ => self.fail("a comparison or a predicate"),
            };
        }
        while COMPARISONS.iter().any(|comparison| self.eat(comparison)) {
            self.single_expression()?;
            self.apply(&builtins::COMPARISON, self.since(start));
        }
        self.apply(&builtins::ANY_VALUE, self.since(start));
        Ok(())
    }

    fn last_operand(&mut self, predicate: Formula, start: usize, operands: usize) -> Parsed {
        if operands > 0 {
            self.single_expression()?;
        }
        self.emit(predicate.0, self.since(start));
        Ok(())
    }

    fn quantifier(&mut self, start: usize) -> Parsed {
        let names = self.at;
        let parses = self.tokens[names..].iter().find(|token| token.kind == Kind::Keyword);
        if parses.is_some_and(|keyword| keyword.text == "PARSING") {
            loop {
                let part = self.single_naming()?;
                self.apply(&builtins::PARSING, part);
                if !self.eat(",") {
                    break;
                }
            }
            self.expect("PARSING")?;
            let parsed = self.expression()?;
            self.apply(&builtins::PARSING, parsed.span);
        } else {
            self.naming()?;
            self.expect("IN")?;
            self.expression()?;
            self.apply(&builtins::QUANTIFIER, self.since(start));
        }
        self.expect("HAS")?;
        self.test()
    }
}
