//! The expressions that reach as far to the right as they can: `if`, `case`, `let` and lambdas.

use super::ast::*;
use super::parser::{Parsed, Parser, Title};

const UNFINISHED_DEFINITION: Title = "UNFINISHED DEFINITION";
const BAD_DEFINITION: Title = "PROBLEM IN DEFINITION";

impl Parser<'_> {
    /// One of these expressions and the blanks after it, if one starts here.
    pub fn block(&mut self) -> Parsed<bool> {
        let start = self.at;
        let kind = if self.eat("\\") {
            self.lambda()?
        } else if self.eat_keyword("case") {
            self.case(start)?
        } else if self.eat_keyword("let") {
            self.let_in(start)?
        } else if self.eat_keyword("if") {
            self.conditional(start)?
        } else {
            return Ok(false);
        };
        self.push_expr(kind, start, self.end);
        Ok(true)
    }

    fn lambda(&mut self) -> Parsed<ExprKind> {
        const UNFINISHED: Title = "UNFINISHED ANONYMOUS FUNCTION";
        let mark = self.patterns.mark();
        self.step("MISSING ARGUMENT", "a parameter after `\\`")?;
        self.require(Self::pattern_term, "PROBLEM IN PATTERN", "a parameter after `\\`")?;
        self.step(UNFINISHED, "`->`")?;
        let parameters = self.parameters(mark, UNFINISHED, "`->`")?;
        self.expect("->", UNFINISHED, "another parameter or `->`")?;
        self.step(UNFINISHED, "the body of the lambda")?;
        Ok(ExprKind::Lambda { parameters, body: self.placed_expression()? })
    }

    fn parameters(&mut self, mark: usize, dedented: Title, wanted: &str) -> Parsed<List<PatternId>> {
        while self.pattern_term()? {
            self.chained(self.patterns.mark() - mark)?;
            self.step(dedented, wanted)?;
        }
        Ok(self.patterns.since(mark))
    }

    fn conditional(&mut self, mut start: usize) -> Parsed<ExprKind> {
        const UNFINISHED: Title = "UNFINISHED IF";
        let mark = self.exprs.mark();
        loop {
            self.step(UNFINISHED, "a condition after `if`")?;
            self.expression()?;
            self.continue_with("then", start, UNFINISHED, UNFINISHED)?;
            self.step(UNFINISHED, "an expression after `then`")?;
            self.expression()?;
            self.continue_with("else", start, UNFINISHED, UNFINISHED)?;
            self.step(UNFINISHED, "an expression after `else`")?;
            self.chained((self.exprs.mark() - mark) / 2)?;
            start = self.at;
            if !self.eat_keyword("if") {
                break;
            }
        }
        self.require(Self::try_expression, UNFINISHED, "an expression after `else`")?;
        let otherwise = self.exprs.pop();
        Ok(ExprKind::If { arms: self.exprs.since(mark), otherwise })
    }

    fn case(&mut self, start: usize) -> Parsed<ExprKind> {
        const UNFINISHED: Title = "UNFINISHED CASE";
        self.step(UNFINISHED, "an expression after `case`")?;
        let subject = self.placed_expression()?;
        self.continue_with("of", start, UNFINISHED, UNFINISHED)?;
        self.step(UNFINISHED, "a pattern after `of`")?;
        let patterns = self.patterns.mark();
        let branches = self.exprs.mark();
        let outer = self.indent;
        self.indent = self.column();
        self.pattern()?;
        loop {
            self.indented(UNFINISHED, "`->` after the pattern")?;
            self.expect("->", "MISSING ARROW", "`->` after the pattern")?;
            self.step(UNFINISHED, "an expression after `->`")?;
            self.expression()?;
            if self.column() != self.indent || !self.try_pattern()? {
                break;
            }
        }
        self.indent = outer;
        Ok(ExprKind::Case {
            subject,
            patterns: self.patterns.since(patterns),
            branches: self.exprs.since(branches),
        })
    }

    fn let_in(&mut self, start: usize) -> Parsed<ExprKind> {
        const UNFINISHED: Title = "UNFINISHED LET";
        let mark = self.bindings.mark();
        let outer = self.indent;
        self.indent = self.column() - "let".len();
        self.step(UNFINISHED, "a definition, indented further than `let`")?;
        self.indent = self.column();
        self.require(Self::binding, UNFINISHED, "a definition after `let`")?;
        while self.column() == self.indent && self.binding()? {}
        self.indent = outer;
        self.continue_with("in", start, UNFINISHED, "LET PROBLEM")?;
        self.step(UNFINISHED, "an expression after `in`")?;
        let body = self.placed_expression()?;
        Ok(ExprKind::Let { bindings: self.bindings.since(mark), body })
    }

    fn binding(&mut self) -> Parsed<bool> {
        let start = self.at;
        let kind = if let Some(mut name) = self.lower() {
            let annotation = self.annotation(name)?;
            if annotation.is_some() {
                if self.column() != self.indent {
                    let wanted =
                        format!("the definition of `{}` in the column of its annotation", name.symbol);
                    return Err(self.missing(BAD_DEFINITION, &wanted));
                }
                name = self.repeated_name(name)?;
            }
            let (parameters, body) = self.definition()?;
            BindingKind::Define { name: self.names.place(name), annotation, parameters, body }
        } else if self.pattern_term()? {
            let pattern = self.patterns.pop();
            self.step(UNFINISHED_DEFINITION, "`=` after the pattern")?;
            self.expect("=", BAD_DEFINITION, "`=` after the pattern")?;
            self.step(UNFINISHED_DEFINITION, "an expression after `=`")?;
            BindingKind::Destructure { pattern, body: self.placed_expression()? }
        } else {
            return Ok(false);
        };
        let span = self.span(start, self.end);
        self.bindings.pending.push(Binding { kind, span });
        Ok(true)
    }

    /// The colon and the type after `name`, if they are there.
    pub fn annotation(&mut self, name: Name) -> Parsed<Option<Annotation>> {
        self.step(UNFINISHED_DEFINITION, "`:`, a parameter or `=` after the name")?;
        if !self.eat(":") {
            return Ok(None);
        }
        self.step(UNFINISHED_DEFINITION, "a type after `:`")?;
        let body = self.placed_type(&super::types::IN_ANNOTATION)?;
        Ok(Some(Annotation { name: self.names.place(name), body }))
    }

    /// The name of the definition that follows the annotation of `annotated`.
    pub fn repeated_name(&mut self, annotated: Name) -> Parsed<Name> {
        let start = self.at;
        let expected = annotated.symbol;
        let Some(name) = self.lower() else {
            return Err(self.missing(
                "EXPECTING DEFINITION",
                &format!("the definition of `{expected}` after its annotation"),
            ));
        };
        if name.symbol != expected {
            let message =
                format!("the annotation above is for `{expected}`, but this defines `{}`", name.symbol);
            return Err(self.fail_by_rule(start, self.at, "NAME MISMATCH", message));
        }
        self.step(UNFINISHED_DEFINITION, "a parameter or `=` after the name")?;
        Ok(name)
    }

    /// The parameters and the body of a definition.
    pub fn definition(&mut self) -> Parsed<(List<PatternId>, ExprId)> {
        let parameters = self.parameters(self.patterns.mark(), UNFINISHED_DEFINITION, "`=`")?;
        self.expect("=", BAD_DEFINITION, "a parameter or `=`")?;
        self.step(UNFINISHED_DEFINITION, "an expression after `=`")?;
        Ok((parameters, self.placed_expression()?))
    }
}
