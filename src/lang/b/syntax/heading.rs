//! The first line of a unit or of a refinement.

use std::ops::Range;

use super::lexer::{Kind, Token, closing_bracket};
use super::{Problem, Sort, builtins};
use crate::base::source::Span;

/// The commands that are not a template with operands, and so are read by the parser itself.
pub const STRUCTURAL: [&str; 13] = [
    "IF", "WHILE", "FOR", "SELECT", "ELSE", "CHECK", "WRITE", "SHARE", "RETURN", "REPORT", "SUCCEED", "FAIL",
    "QUIT",
];

/// What a unit's heading defines.
pub struct Heading {
    pub name: String,
    pub name_span: Span,
    pub sort: Sort,
    /// For a command, its [`Shape::template`].
    pub template: String,
    /// The tokens of each parameter.
    pub parameters: Vec<Range<usize>>,
    /// The index of the colon, or of where it is missing.
    pub end: usize,
    /// Why no call can be checked against this heading.
    pub problem: Option<Problem>,
}

impl Heading {
    /// `None` if the line does not start a unit.
    pub fn read(tokens: &[Token<'_>]) -> Option<Heading> {
        const FUNCTION: fn(u8) -> Sort = |operands| Sort::Function { operands };
        const PREDICATE: fn(u8) -> Sort = |operands| Sort::Predicate { operands };
        let colon = tokens.iter().position(|token| token.text == ":");
        let word = |index: usize| tokens.get(index).map_or("", |token| token.text);
        let (start, formula) = match (word(0), word(1), word(2)) {
            ("HOW", "TO", "RETURN") if tokens.get(3).is_none_or(is_operand) => (3, Some(FUNCTION)),
            ("HOW", "TO", "REPORT") if tokens.get(3).is_none_or(is_operand) => (3, Some(PREDICATE)),
            ("HOW", "TO", _) => (2, None),
            ("HOW'TO", ..) => (1, None),
            // In ABC these two words are free to name commands.
            ("YIELD", next, _) if colon.is_some() && next != ":" => (1, Some(FUNCTION)),
            ("TEST", next, _) if colon.is_some() && next != ":" => (1, Some(PREDICATE)),
            _ => return None,
        };
        let end = colon.unwrap_or(tokens.len());
        let first = tokens.get(start).filter(|_| start < end).unwrap_or(&tokens[start - 1]);
        let mut heading = Heading {
            name: first.text.to_owned(),
            name_span: first.span,
            sort: formula.map_or(Sort::Command, |sort| sort(0)),
            template: String::new(),
            parameters: Vec::new(),
            end,
            problem: None,
        };
        let outcome = match formula {
            Some(sort) => heading.formula(&tokens[..end], start, sort),
            None => heading.command(&tokens[..end], start),
        };
        heading.problem = outcome.err().map(|message| Problem::syntax(heading.name_span, message));
        Some(heading)
    }

    fn command(&mut self, tokens: &[Token<'_>], start: usize) -> Result<(), String> {
        if tokens.get(start).is_none_or(is_operand) {
            return Err("the name of a command starts with a keyword, in capitals".into());
        }
        let shape = Shape::of(tokens, start);
        self.name = shape.name().to_owned();
        self.name_span = shape.name_span;
        if STRUCTURAL.contains(&shape.name()) {
            return Err(format!(
                "`{}` is part of the language, so a command cannot have that name",
                self.name
            ));
        }
        self.template = shape.template;
        self.parameters = shape.operands;
        Ok(())
    }

    fn formula(&mut self, tokens: &[Token<'_>], start: usize, sort: fn(u8) -> Sort) -> Result<(), String> {
        let mut items = Vec::new();
        let mut at = start;
        while at < tokens.len() && items.len() < 4 {
            let end = closing_bracket(&tokens[at..]).map_or(tokens.len(), |closing| at + closing + 1);
            items.push(at..end);
            at = end;
        }
        let name = match items.len() {
            1 | 2 => Some(&tokens[items.remove(0).start]),
            3 => Some(&tokens[items.remove(1).start]),
            _ => None,
        };
        let name = name.filter(|name| name.kind == Kind::Tag);
        let name = name.ok_or("a function or predicate is headed `f`, `f x` or `x f y`, in small letters")?;
        (self.name, self.name_span) = (name.text.to_owned(), name.span);
        self.sort = sort(items.len() as u8);
        self.parameters = items;
        Ok(())
    }
}

fn is_operand(token: &Token<'_>) -> bool {
    token.kind != Kind::Keyword
}

/// A command split at its keywords, which no operand can contain.
pub struct Shape {
    /// The keywords, with `_` for each operand: `SWAP _ AND _`.
    pub template: String,
    pub operands: Vec<Range<usize>>,
    pub name_span: Span,
}

impl Shape {
    /// The command whose first keyword is `tokens[start]`.
    pub fn of(tokens: &[Token<'_>], start: usize) -> Shape {
        let mut words = Vec::new();
        let mut operands = Vec::new();
        let mut name_span = tokens[start].span;
        let mut at = start;
        for run in tokens[start..].chunk_by(|left, right| is_operand(left) && is_operand(right)) {
            if is_operand(&run[0]) {
                words.push("_");
                operands.push(at..at + run.len());
            } else {
                words.push(run[0].text);
                name_span = if operands.is_empty() { name_span.to(run[0].span) } else { name_span };
            }
            at += run.len();
        }
        Shape { template: words.join(" "), operands, name_span }
    }

    pub fn name(&self) -> &str {
        builtins::command_name(&self.template)
    }
}

/// If the line starts a refinement, its name and the index of its colon.
pub fn refinement(tokens: &[Token<'_>]) -> Option<(String, usize)> {
    let colon = tokens.iter().position(|token| token.text == ":")?;
    let is_name = match &tokens[..colon] {
        [] => false,
        [only] => only.kind == Kind::Tag || (only.kind == Kind::Keyword && !STRUCTURAL.contains(&only.text)),
        words => !words.iter().any(is_operand),
    };
    is_name.then(|| (tokens[..colon].iter().map(|word| word.text).collect::<Vec<_>>().join(" "), colon))
}
