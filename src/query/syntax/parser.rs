//! Reads a query, and stops at its first mistake.
//!
//! ```text
//! statement  = atom [":-" goals] "."  |  "?-" goals "."  |  PARAMETER "=" literal "."
//! goals      = goal {"," goal}
//! goal       = ["not"] atom  |  expression COMPARISON expression
//! atom       = WORD ["(" [argument {"," argument}] ")"]
//! argument   = [WORD ":"] expression
//! expression = operand {OPERATOR operand}
//! operand    = VARIABLE | PARAMETER | literal | "(" expression ")" | FUNCTION "{" expression {"," expression} ":" goals "}"
//! ```
//!
//! The last full stop may be left out.

use std::sync::Arc;

use super::lexer::{Kind, Token, tokens};
use super::*;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Source;
use crate::base::wording::clipped;
use crate::query::{Mistake, mistake, past_limit};

/// The tokens of one statement. It bounds how deep expressions nest, and what planning a rule can cost.
const LONGEST_STATEMENT: usize = 500;

/// The arguments of one relation, and the terms of one aggregate. It bounds what a row can weigh.
const WIDEST_ROW: usize = 32;

pub fn parse(source: &Arc<Source>) -> Result<Script, Mistake> {
    let mut parser = Parser::new(source)?;
    while parser.peek(0).kind != Kind::End {
        parser.statement()?;
    }
    Ok(parser.script)
}

/// Reads one fact, in which `_` may stand for any value, as the question whether it holds.
pub fn parse_fact(source: &Arc<Source>) -> Result<Script, Mistake> {
    let mut parser = Parser::new(source)?;
    let atom = parser.atom()?;
    parser.take(".");
    if parser.peek(0).kind != Kind::End {
        return Err(parser.expected("the end of the fact").into());
    }
    let is_value =
        |value: &Expression| matches!(value.form, Form::Literal(_) | Form::Wildcard | Form::Parameter);
    if let Some(Argument { value, .. }) = atom.arguments.iter().find(|argument| !is_value(&argument.value)) {
        let mistake = mistake(&value.place, "a fact has only values in it");
        return Err(mistake.with_note("write a text, a number, or `_` for any value").into());
    }
    let question = Question { place: atom.place.clone(), body: vec![Goal::Holds(atom)] };
    Ok(Script { question: Some(question), ..parser.script })
}

struct Parser {
    tokens: Vec<Token>,
    next: usize,
    /// The first token of the statement at hand.
    start: usize,
    script: Script,
}

impl Parser {
    fn new(source: &Arc<Source>) -> Result<Parser, Mistake> {
        let tokens = tokens(source)?;
        let end = tokens[tokens.len() - 1].place.clone();
        let script =
            Script { rules: Vec::new(), question: None, settings: Vec::new(), parameters: Vec::new(), end };
        Ok(Parser { tokens, next: 0, start: 0, script })
    }

    fn statement(&mut self) -> Result<(), Mistake> {
        self.start = self.next;
        let first = self.peek(0).place.clone();
        if self.take("?-") {
            let body = self.separated(Parser::goal)?;
            let place = self.since(&first);
            if let Some(earlier) = self.script.question.replace(Question { body, place: place.clone() }) {
                let mistake = mistake(&place, "a query asks one question")
                    .with_label(earlier.place, "the first is here");
                return Err(mistake.with_note("join their goals with `,`, or run the query twice").into());
            }
        } else if self.peek(0).kind == Kind::Parameter {
            self.next += 1;
            self.demand("=", "`=` and the value of the parameter")?;
            let value = self.literal().ok_or_else(|| self.expected("a text or a number"))?;
            self.script.settings.push((first.text()[1..].to_owned(), value));
        } else {
            let head = self.atom()?;
            if self.is_at(0, ",") {
                let mistake = self.expected("`:-` or `.`");
                return Err(mistake
                    .with_note("to ask for the rows of some goals, write `?-` before them")
                    .into());
            }
            let body = if self.take(":-") { self.separated(Parser::goal)? } else { Vec::new() };
            self.script.rules.push(Rule { head, body, place: self.since(&first) });
        }
        if self.peek(0).kind == Kind::End { Ok(()) } else { self.demand(".", "`,` or a full stop") }
    }

    fn goal(&mut self) -> Result<Goal, Mistake> {
        let first = self.peek(0).place.clone();
        if self.take("not") {
            if self.peek(0).kind != Kind::Word {
                let mistake = self.expected("the name of a relation");
                return Err(mistake
                    .with_note("`not` takes one relation; for more, give them a rule of their own")
                    .into());
            }
            return Ok(Goal::Not(self.atom()?, self.since(&first)));
        }
        if self.peek(0).kind == Kind::Word && !self.is_at(1, "{") {
            return Ok(Goal::Holds(self.atom()?));
        }
        if self.peek(0).kind == Kind::End || self.is_at(0, ".") {
            return Err(self.expected("a goal").into());
        }
        let left = self.expression(0)?;
        let comparison = Comparison::spelled(self.peek(0).place.text());
        let comparison = comparison.ok_or_else(|| self.expected("a comparison, such as `=` or `<`"))?;
        self.next += 1;
        Ok(Goal::Compare(left, comparison, self.expression(0)?))
    }

    fn atom(&mut self) -> Result<Atom, Mistake> {
        self.check_length()?;
        if self.peek(0).kind != Kind::Word {
            return Err(self
                .expected("the name of a relation")
                .with_note("it starts with a small letter")
                .into());
        }
        let name = self.peek(0).place.clone();
        self.next += 1;
        let mut arguments = Vec::new();
        if self.take("(") && !self.take(")") {
            arguments = self.row(Parser::argument)?;
            self.demand(")", "`,` or `)`")?;
        }
        Ok(Atom { place: self.since(&name), name, arguments })
    }

    fn argument(&mut self) -> Result<Argument, Mistake> {
        let mut column = None;
        if self.peek(0).kind == Kind::Word && self.is_at(1, ":") {
            column = Some(self.peek(0).place.clone());
            self.next += 2;
        }
        Ok(Argument { column, value: self.expression(0)? })
    }

    /// With the operators that bind tighter than `looser`.
    fn expression(&mut self, looser: u8) -> Result<Expression, Mistake> {
        let first = self.peek(0).place.clone();
        let mut left = self.operand()?;
        while let Some(operator) = Operator::spelled(self.peek(0).place.text())
            && operator.precedence() > looser
        {
            self.next += 1;
            let right = self.expression(operator.precedence())?;
            left = Expression {
                form: Form::Operation(left.into(), operator, right.into()),
                place: self.since(&first),
            };
        }
        Ok(left)
    }

    fn operand(&mut self) -> Result<Expression, Mistake> {
        self.check_length()?;
        let first = self.peek(0).place.clone();
        if let Some(literal) = self.literal() {
            return Ok(Expression { form: Form::Literal(literal), place: self.since(&first) });
        }
        if self.take("(") {
            let inner = self.expression(0)?;
            self.demand(")", "`)`")?;
            return Ok(inner);
        }
        let form = match (&self.peek(0).kind, Function::spelled(first.text())) {
            (Kind::Word, Some(function)) => return self.aggregate(function),
            (Kind::Variable, _) if first.text() == "_" => Form::Wildcard,
            (Kind::Variable, _) => Form::Variable,
            (Kind::Parameter, _) => {
                self.script.parameters.push(first.clone());
                Form::Parameter
            }
            (Kind::Word, _) => return Err(stray_word(&first, self.is_at(1, "{")).into()),
            _ => return Err(self.expected("a variable, a text or a number").into()),
        };
        self.next += 1;
        Ok(Expression { form, place: first })
    }

    fn literal(&mut self) -> Option<Literal> {
        let (literal, tokens) = match (&self.peek(0).kind, &self.peek(1).kind) {
            (Kind::Literal(literal), _) => (literal.clone(), 1),
            (_, Kind::Literal(Literal::Number(number))) if self.is_at(0, "-") => {
                (Literal::Number(-number), 2)
            }
            _ => return None,
        };
        self.next += tokens;
        Some(literal)
    }

    fn aggregate(&mut self, function: Function) -> Result<Expression, Mistake> {
        let first = self.peek(0).place.clone();
        self.next += 1;
        let with_form =
            |mistake: Mistake| {
                Box::new(mistake.with_note(format!(
                    "an aggregate is written `N = {} {{ X : goals }}`",
                    function.spelling()
                )))
            };
        self.demand("{", "`{`").map_err(with_form)?;
        if self.peek(0).kind == Kind::Word && self.is_at(1, "(") {
            return Err(with_form(self.expected("a variable").into()));
        }
        let terms = self.row(|parser| parser.expression(0))?;
        self.demand(":", "`,` or `:`").map_err(with_form)?;
        let body = self.separated(Parser::goal)?;
        self.demand("}", "`,` or `}`")?;
        Ok(Expression { form: Form::Aggregate { function, terms, body }, place: self.since(&first) })
    }

    /// One `item` or more, with commas between them.
    fn separated<T>(&mut self, item: fn(&mut Parser) -> Result<T, Mistake>) -> Result<Vec<T>, Mistake> {
        let mut items = vec![item(self)?];
        while self.take(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn row<T>(&mut self, item: fn(&mut Parser) -> Result<T, Mistake>) -> Result<Vec<T>, Mistake> {
        let first = self.peek(0).place.clone();
        let items = self.separated(item)?;
        if items.len() > WIDEST_ROW {
            return Err(
                past_limit(&self.since(&first), format!("a row has at most {WIDEST_ROW} values")).into()
            );
        }
        Ok(items)
    }

    fn check_length(&self) -> Result<(), Mistake> {
        if self.next - self.start <= LONGEST_STATEMENT {
            return Ok(());
        }
        let message = format!("this statement has more than {LONGEST_STATEMENT} tokens; split it");
        Err(past_limit(&self.tokens[self.start].place, message).into())
    }

    fn peek(&self, ahead: usize) -> &Token {
        &self.tokens[(self.next + ahead).min(self.tokens.len() - 1)]
    }

    fn is_at(&self, ahead: usize, text: &str) -> bool {
        self.peek(ahead).place.text() == text
    }

    fn take(&mut self, text: &str) -> bool {
        let is_there = self.is_at(0, text);
        self.next += usize::from(is_there);
        is_there
    }

    fn demand(&mut self, text: &str, what: &str) -> Result<(), Mistake> {
        if self.take(text) { Ok(()) } else { Err(self.expected(what).into()) }
    }

    fn expected(&self, what: &str) -> Diagnostic {
        let Token { kind, place } = self.peek(0);
        match kind {
            Kind::End => mistake(place, format!("the query ends where it needs {what}")),
            _ => mistake(place, format!("this needs {what}, but has `{}`", clipped(place.text(), 40))),
        }
    }

    /// From `first` to the last token that was taken.
    fn since(&self, first: &Location) -> Location {
        stretch(first, &self.tokens[self.next - 1].place)
    }
}

/// A word where a value should be.
fn stray_word(word: &Location, is_before_brace: bool) -> Diagnostic {
    let text = word.text();
    if is_before_brace {
        return mistake(word, format!("there is no aggregate `{text}`"))
            .with_note("there are `count`, `sum`, `min` and `max`");
    }
    let note = format!("a variable starts with a capital, and text goes in double quotes: `\"{text}\"`");
    mistake(word, format!("`{text}` is no value")).with_note(note)
}
