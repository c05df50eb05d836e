//! The second pass: one unit's lines, and the suites that their indentation makes. A line that cannot be read costs
//! one problem and requires nothing of any type.

use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::heading::{self, Heading};
use super::lexer::{self, Kind, Token};
use super::scope::{Refinement, Scope};
use super::{Builtin, Key, Line, Names, Operation, Problem, Sort, Syntax, Text, Variable, builtins};
use crate::base::diagnostic::codes;
use crate::base::source::Span;
use crate::base::symbol::Symbol;
use crate::base::{limits, wording};

pub fn parse(key: Key, text: &Text, names: &Names) -> Syntax {
    let source = text.extent.text();
    let lines = text.parts.iter().flat_map(|&part| lexer::code_lines(source, part));
    let lines: Vec<_> = lines.map(|line| (line.indentation, lexer::tokens(source, line))).collect();
    let mut parser = Parser::new(key, names);
    parser.scan(&lines);
    parser.lines(&lines);
    parser.finish()
}

/// A line's indentation and its tokens.
type Lexed<'a> = (usize, Vec<Token<'a>>);

/// Why a line was abandoned. `None` if the mistake is reported elsewhere.
pub(super) type Parsed<T = ()> = Result<T, Option<Problem>>;

/// What the indented lines below a line must be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Suite {
    Commands,
    Alternatives,
    /// Anything or nothing, since the line could not be read.
    Unknown,
}

/// How the unit or refinement being read hands back its outcome.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Exit {
    Quit,
    Return(Variable),
    Report,
}

pub(super) struct Parser<'a> {
    key: Key,
    pub names: &'a Names,
    pub scope: Scope<'a>,
    pub exit: Exit,
    pub syntax: Syntax,
    /// The uses of names that nothing is known to assign, and the names that a called command may assign.
    pub doubtful: Vec<(&'a str, Span)>,
    pub handed_over: FxHashSet<&'a str>,
    /// The line being read, as far as the present construct may extend, and the position in it.
    pub tokens: &'a [Token<'a>],
    pub at: usize,
    nesting: usize,
    operations: Vec<Operation>,
    spans: Vec<Span>,
    has_broken_line: bool,
}

impl<'a> Parser<'a> {
    fn new(key: Key, names: &'a Names) -> Parser<'a> {
        let mut scope = Scope::default();
        scope.immediate = key.is_immediate();
        Parser {
            key,
            names,
            scope,
            exit: Exit::Quit,
            syntax: Syntax::default(),
            doubtful: Vec::new(),
            handed_over: FxHashSet::default(),
            tokens: &[],
            at: 0,
            nesting: 0,
            operations: Vec::new(),
            spans: Vec::new(),
            has_broken_line: false,
        }
    }

    fn scan(&mut self, lines: &[Lexed<'a>]) {
        for (index, (indentation, tokens)) in lines.iter().enumerate() {
            self.scope.scan(tokens, self.names);
            if *indentation > 0 || index == 0 || self.scope.immediate {
                continue;
            }
            let Some((name, colon)) = heading::refinement(tokens) else { continue };
            let mut words = lines_of_block(&lines[index..]).flatten().map(|token| token.text);
            let sort = match tokens[0].kind {
                Kind::Keyword => Refinement::Command,
                _ => match words.find(|word| matches!(*word, "RETURN" | "REPORT" | "SUCCEED" | "FAIL")) {
                    Some("RETURN") | None => Refinement::Expression,
                    Some(_) => Refinement::Test,
                },
            };
            if self.scope.refinements.contains_key(&name) {
                let message = format!("this unit already has a refinement `{name}`");
                let span = tokens[0].span.to(tokens[colon - 1].span);
                self.syntax.problems.push(Problem::new(codes::DUPLICATE, span, message));
            }
            self.scope.refinements.entry(name).or_insert(sort);
        }
    }

    fn lines(&mut self, lines: &'a [Lexed<'a>]) {
        if self.scope.immediate {
            self.end_line(Span::default(), 0, 0);
        }
        // The indentation and kind of each open suite, and the suite that the last line asked for.
        let mut open = vec![(0, Suite::Commands)];
        let mut wanted = None;
        for (index, (indentation, tokens)) in lines.iter().enumerate() {
            let fits = self.place(*indentation, &mut open, wanted);
            self.tokens = tokens;
            self.at = 0;
            self.nesting = 0;
            let span = tokens[0].span.to(tokens[tokens.len() - 1].span);
            if self.scope.immediate && *indentation == 0 {
                self.scope.enter_immediate_command(lines_of_block(&lines[index..]));
            }
            let outcome = match (fits, *indentation) {
                (Err(message), _) => Err(Some(Problem::syntax(span, message))),
                (_, 0) if !self.scope.immediate && index == 0 => self.unit_heading(),
                (_, 0) if !self.scope.immediate => self.refinement_heading(),
                _ => self.line(open[open.len() - 1].1),
            };
            wanted = outcome.unwrap_or_else(|problem| {
                self.abandon_line(tokens, problem);
                Some(Suite::Unknown)
            });
            let words: Vec<&str> = tokens.iter().map(|token| token.text).collect();
            self.end_line(span, open.len() - 1, FxBuildHasher.hash_one((open.len(), words)));
        }
        self.miss_suite(wanted);
    }

    /// Opens and closes suites for a line with this indentation.
    fn place(
        &mut self,
        indentation: usize,
        open: &mut Vec<(usize, Suite)>,
        wanted: Option<Suite>,
    ) -> Result<(), &'static str> {
        if indentation > open[open.len() - 1].0 {
            open.push((indentation, wanted.unwrap_or(Suite::Unknown)));
            return match wanted {
                Some(_) => Ok(()),
                None => Err("this line is indented, but the line above does not end in a colon"),
            };
        }
        self.miss_suite(wanted);
        let mut closed = None;
        while indentation < open[open.len() - 1].0 {
            closed = open.pop();
        }
        if indentation == open[open.len() - 1].0 {
            return Ok(());
        }
        open.push((indentation, Suite::Unknown));
        match closed {
            // The line that was out of step has been reported.
            Some((_, Suite::Unknown)) => Ok(()),
            _ => Err("the indentation of this line matches no line above it"),
        }
    }

    fn miss_suite(&mut self, wanted: Option<Suite>) {
        if let (Some(Suite::Commands | Suite::Alternatives), Some(last)) = (wanted, self.syntax.lines.last())
        {
            let problem =
                Problem::syntax(last.span, "this line ends in a colon, so indented lines must follow");
            self.syntax.problems.push(problem);
        }
    }

    fn abandon_line(&mut self, tokens: &[Token<'a>], problem: Option<Problem>) {
        // A stray character or quote is the cause of whatever else is wrong with its line.
        let invalid = tokens.iter().find_map(|token| {
            let message = match token.kind {
                Kind::Stray(stray) => format!("{} has no meaning outside a text", wording::character(stray)),
                Kind::OpenText => "this text is not closed before the end of the line".to_owned(),
                _ => return None,
            };
            Some(Problem::syntax(token.span, message))
        });
        self.syntax.problems.extend(invalid.or(problem));
        self.has_broken_line = true;
        self.operations.clear();
        self.spans.clear();
    }

    fn end_line(&mut self, span: Span, depth: usize, fingerprint: u64) {
        let operations = self.operations.drain(..).collect();
        let spans = std::mem::take(&mut self.spans);
        self.syntax.lines.push(Line { operations, spans, span, depth: depth as u32, fingerprint });
    }

    fn unit_heading(&mut self) -> Parsed<Option<Suite>> {
        let heading = Heading::read(self.tokens).ok_or(None)?;
        let tags = self.tokens[..heading.end].iter().filter(|token| token.kind == Kind::Tag);
        let parameters = tags.filter(|tag| heading.problem.is_some() || tag.span != heading.name_span);
        self.scope.assigned.extend(parameters.map(|tag| tag.text));
        self.syntax.parameters = heading.parameters.len() as u32;
        self.exit = match self.key.sort {
            Sort::Function { .. } => Exit::Return(Variable::Formal(self.key, self.syntax.parameters)),
            Sort::Predicate { .. } => Exit::Report,
            Sort::Command | Sort::Immediate => Exit::Quit,
        };
        if let Some(problem) = heading.problem {
            return Err(Some(problem));
        }
        let mut seen = FxHashSet::default();
        for (index, range) in heading.parameters.into_iter().enumerate() {
            let tokens = &self.tokens[range.clone()];
            if let Some(tag) = tokens.iter().find(|token| token.kind == Kind::Tag && !seen.insert(token.text))
            {
                let message = format!("this heading already has a parameter `{}`", tag.text);
                return Err(Some(Problem::new(codes::DUPLICATE, tag.span, message)));
            }
            self.emit(Operation::Variable(Variable::Formal(self.key, index as u32)), tokens[0].span);
            let span = self.within(range, Parser::naming)?;
            self.apply(&builtins::PARAMETER, span);
        }
        self.at = heading.end;
        self.suite()
    }

    fn refinement_heading(&mut self) -> Parsed<Option<Suite>> {
        let Some((name, colon)) = heading::refinement(self.tokens) else {
            return self.fail("a refinement such as `NAME:`, or an indented command");
        };
        self.exit = match self.scope.refinements[&name] {
            Refinement::Command => Exit::Quit,
            Refinement::Expression => Exit::Return(Variable::Refinement(Symbol::new(&name))),
            Refinement::Test => Exit::Report,
        };
        self.at = colon;
        self.suite()
    }

    fn finish(mut self) -> Syntax {
        self.syntax.shares = self.scope.shared.iter().map(|name| Symbol::new(name)).collect();
        self.syntax.shares.sort();
        // The line that cannot be read may be the one that assigns a name.
        if !self.has_broken_line {
            let first_uses = self.doubtful.into_iter().filter(|(name, _)| self.handed_over.insert(name));
            self.syntax.unassigned = first_uses.map(|(name, span)| (Symbol::new(name), span)).collect();
        }
        self.syntax
    }

    pub fn peek(&self) -> Option<Token<'a>> {
        self.tokens.get(self.at).copied()
    }

    /// The text of the next token, which is empty at the end.
    pub fn next_text(&self) -> &'a str {
        self.peek().map_or("", |token| token.text)
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.next_text() == text;
        self.at += usize::from(found);
        found
    }

    pub fn expect(&mut self, text: &str) -> Parsed {
        if self.eat(text) { Ok(()) } else { self.fail(&format!("`{text}`")) }
    }

    pub fn expect_end(&self) -> Parsed {
        if self.at == self.tokens.len() { Ok(()) } else { self.fail("nothing more") }
    }

    pub fn fail<T>(&self, expected: &str) -> Parsed<T> {
        Err(Some(match self.peek() {
            Some(found) => {
                Problem::syntax(found.span, format!("expected {expected}, but found `{}`", found.text))
            }
            None => {
                let last = self.tokens[self.at - 1];
                Problem::syntax(last.span, format!("expected {expected} after `{}`", last.text))
            }
        }))
    }

    /// `None` if a heading that cannot be read may define `name`.
    pub fn undefined(&self, name: &str, span: Span, message: String) -> Option<Problem> {
        let may_be_defined = name.split(' ').all(|word| self.names.unreadable.contains(word));
        (!may_be_defined).then(|| Problem::new(codes::UNDEFINED, span, message))
    }

    /// Reads something inside something else, within the limit on depth.
    pub fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.nesting > limits::NESTING {
            let message = format!("this is nested more than {} levels deep", limits::NESTING);
            return Err(Some(Problem::new(codes::LIMIT, self.tokens[self.at - 1].span, message)));
        }
        self.nesting += 1;
        let result = read(self);
        self.nesting -= 1;
        result
    }

    /// From the token at `start` to the last one read.
    pub fn since(&self, start: usize) -> Span {
        self.tokens[start].span.to(self.tokens[self.at - 1].span)
    }

    /// Reads exactly the tokens in `range`.
    pub fn within<T>(&mut self, range: Range<usize>, read: fn(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let line = self.tokens;
        self.tokens = &line[..range.end];
        self.at = range.start;
        let result = read(self)?;
        self.expect_end()?;
        self.tokens = line;
        Ok(result)
    }

    pub fn emit(&mut self, operation: Operation, span: Span) {
        self.operations.push(operation);
        self.spans.push(span);
    }

    pub fn apply(&mut self, builtin: &'static Builtin, span: Span) {
        self.emit(Operation::Builtin(builtin), span);
    }
}

/// The first of `lines` and the indented lines below it.
fn lines_of_block<'t, 'a>(lines: &'t [Lexed<'a>]) -> impl Iterator<Item = &'t [Token<'a>]> {
    let below = lines[1..].iter().take_while(|(indentation, _)| *indentation > 0);
    lines[..1].iter().chain(below).map(|(_, tokens)| tokens.as_slice())
}
