//! Parses one top-level statement. It stops at the first mistake, which therefore costs that statement alone.

use super::ast::{Command, Constant, Definition, Expression, Node, NodeId, Operator, Tree};
use super::lexer::{Bracket, Kind, Token};
use super::order::Order;
use super::problem::{Problem, brief};
use super::types::{self, Type};
use crate::base::diagnostic::codes::{LIMIT, SYNTAX, UNDEFINED};
use crate::base::id::Table;
use crate::base::symbol::Symbol;
use crate::base::tokens::Place;
use crate::base::{limits, wording};

type Parsed<T> = Result<T, Problem>;

const EQUALS: Kind = Kind::Operator(Operator::Equal);

pub fn parse(tokens: &[Token], order: &Order) -> Parsed<Tree> {
    let mut parser = Parser {
        tokens,
        order,
        transfers: transfer_starts(tokens),
        next: 0,
        depth: 0,
        operations: 0,
        nodes: Table::default(),
        generals: Vec::new(),
    };
    let root = parser.command()?;
    parser.expect(Kind::End, "`;` or a new line")?;
    Ok(Tree { nodes: parser.nodes, root, generals: parser.generals })
}

/// The names that a broken statement seems to declare, so that their users are not blamed too.
pub fn salvage(tokens: &[Token]) -> Vec<(Symbol, Place)> {
    let mut names = Vec::new();
    let mut naming = false;
    let mut blocks = 0_usize;
    for (index, token) in tokens.iter().enumerate() {
        match token.kind {
            Kind::Open(Bracket::Curly) => blocks += 1,
            Kind::Close(Bracket::Curly) => blocks = blocks.saturating_sub(1),
            Kind::Let | Kind::Rec | Kind::Given | Kind::And => naming = blocks == 0,
            Kind::Word if naming => names.push((token.text, Place::of(index))),
            Kind::Comma | Kind::Routine | Kind::Open(Bracket::Round) | Kind::Close(Bracket::Round) => {}
            _ => naming = false,
        }
    }
    names
}

/// The tokens that start the first type of a `T-to-U`, sorted. Nothing else tells it from an expression.
fn transfer_starts(tokens: &[Token]) -> Vec<usize> {
    let mut starts = Vec::new();
    let mut open = Vec::new();
    let mut start = 0;
    for (index, token) in tokens.iter().enumerate() {
        match token.kind {
            Kind::To => starts.push(start),
            Kind::Open(_) => {
                let before = tokens[..index].last().map(|before| before.text.as_str());
                open.push(index - usize::from(matches!(before, Some("array" | "routine"))));
            }
            Kind::Close(_) => start = open.pop().unwrap_or(index),
            _ => start = index,
        }
    }
    starts.sort_unstable();
    starts
}

struct Parser<'a> {
    tokens: &'a [Token],
    order: &'a Order,
    transfers: Vec<usize>,
    next: usize,
    depth: usize,
    /// The operators and applications so far. Each may deepen the tree without any bracket.
    operations: usize,
    nodes: Table<NodeId, Node>,
    generals: Vec<Place>,
}

impl Parser<'_> {
    fn command(&mut self) -> Parsed<Command> {
        self.nested(|parser| {
            let keyword = Place::of(parser.next);
            if parser.eat(Kind::Given) {
                parser.given()
            } else if parser.eat(Kind::Let) || parser.peek(0) == Kind::Rec {
                let recursive = parser.eat(Kind::Rec);
                let mut definitions = vec![parser.definition(recursive)?];
                while parser.eat(Kind::And) {
                    definitions.push(parser.definition(recursive)?);
                }
                Ok(Command::Declaration { recursive, definitions })
            } else if parser.eat(Kind::If) {
                let condition = parser.expression()?;
                parser.expect(Kind::Then, "`then do`")?;
                parser.eat(Kind::Do);
                Ok(Command::If { condition, then: Box::new(parser.command()?) })
            } else if parser.eat(Kind::Result) {
                parser.expect(Kind::Is, "`is`")?;
                Ok(Command::Result { keyword, value: parser.expression()? })
            } else if parser.peek(0) == Kind::Open(Bracket::Curly) {
                parser.block()
            } else {
                parser.assignment_or_call()
            }
        })
    }

    fn assignment_or_call(&mut self) -> Parsed<Command> {
        if !matches!(self.peek(0), Kind::Word | Kind::Open(Bracket::Round)) {
            return Err(self.unexpected("a declaration or a command"));
        }
        let target = self.structure(Self::application)?;
        if self.eat(Kind::Assign) {
            return Ok(Command::Assignment { target, value: self.expression()? });
        }
        match self.nodes[target].expression {
            Expression::Application { callee, argument } => Ok(Command::Call { callee, argument }),
            _ => Err(self.unexpected("`:=`")),
        }
    }

    fn block(&mut self) -> Parsed<Command> {
        let opener = Place::of(self.next);
        self.expect(Kind::Open(Bracket::Curly), "`{`")?;
        let mut commands = Vec::new();
        while !self.eat(Kind::Close(Bracket::Curly)) {
            if self.peek(0) == Kind::End {
                return Err(Problem::new(SYNTAX, opener, "this `{` is never closed"));
            } else if !self.eat(Kind::Semicolon) {
                commands.push(self.command()?);
                if !matches!(self.peek(0), Kind::Semicolon | Kind::Close(Bracket::Curly) | Kind::End) {
                    return Err(self.unexpected("`;` or `}`"));
                }
            }
        }
        Ok(Command::Block(commands))
    }

    fn given(&mut self) -> Parsed<Command> {
        let names = self.list(Self::name)?;
        self.expect(Kind::Colon, "`:` and a type")?;
        let declared = self.written_type()?;
        let names = names.into_iter().map(|name| (name, declared.clone())).collect();
        Ok(Command::Declaration { recursive: false, definitions: vec![Definition::Given(names)] })
    }

    fn definition(&mut self, recursive: bool) -> Parsed<Definition> {
        if self.eat(Kind::Routine) {
            let name = self.name()?;
            let parameters = self.parameters()?;
            self.expect(Kind::Be, "`be`")?;
            Ok(Definition::Routine { name, parameters, body: self.command()? })
        } else if self.peek(1) == Kind::Open(Bracket::Square) {
            let name = self.name()?;
            let parameters = self.parameters()?;
            self.expect(EQUALS, "`=`")?;
            Ok(Definition::Function { name, parameters, body: self.expression()? })
        } else {
            let names = if recursive { self.name()? } else { self.structure(Self::names)? };
            self.expect(EQUALS, "`=`")?;
            Ok(Definition::Value { names, value: self.expression()? })
        }
    }

    fn names(&mut self) -> Parsed<NodeId> {
        match self.peek(0) {
            Kind::Open(Bracket::Round) => self.bracketed(|parser| parser.structure(Self::names)),
            _ => self.name(),
        }
    }

    fn name(&mut self) -> Parsed<NodeId> {
        let first = self.next;
        self.expect(Kind::Word, "a name")?;
        Ok(self.node(first, Expression::Name(self.tokens[first].text)))
    }

    /// A name without a type of its own has that of the parameter before it, as in `[real a, b]`.
    fn parameters(&mut self) -> Parsed<Vec<(NodeId, Type)>> {
        self.expect(Kind::Open(Bracket::Square), "`[`")?;
        if self.eat(Kind::Close(Bracket::Square)) {
            return Ok(Vec::new());
        }
        let mut previous: Option<Type> = None;
        let parameters = self.list(|parser| {
            let bare = matches!(parser.peek(1), Kind::Comma | Kind::Close(Bracket::Square));
            let declared = match previous.take() {
                Some(previous) if bare => previous,
                None if bare && !parser.at_basic_type() => {
                    return Err(parser.unexpected("the parameter's type, as in `real y`"));
                }
                _ => parser.written_type()?,
            };
            previous = Some(declared.clone());
            Ok((parser.name()?, declared))
        })?;
        self.expect(Kind::Close(Bracket::Square), "`,` or `]`")?;
        Ok(parameters)
    }

    fn expression(&mut self) -> Parsed<NodeId> {
        self.structure(Self::conditional)
    }

    fn structure(&mut self, component: fn(&mut Self) -> Parsed<NodeId>) -> Parsed<NodeId> {
        let first = self.next;
        let components = self.list(component)?;
        Ok(match components[..] {
            [only] => only,
            _ => self.node(first, Expression::Structure(components)),
        })
    }

    fn conditional(&mut self) -> Parsed<NodeId> {
        let first = self.next;
        let condition = self.operation(0)?;
        if !self.eat(Kind::Arrow) {
            return Ok(condition);
        }
        let then = self.nested(Self::conditional)?;
        self.expect(Kind::Comma, "`,` and the conditional's second arm")?;
        let otherwise = self.nested(Self::conditional)?;
        Ok(self.node(first, Expression::Conditional { condition, arms: [then, otherwise] }))
    }

    /// An expression whose operators bind at least as tightly as `least`.
    fn operation(&mut self, least: u8) -> Parsed<NodeId> {
        let first = self.next;
        let mut left = if self.eat(Kind::Operator(Operator::Subtract)) {
            let operand = self.nested(|parser| parser.operation(binding(Operator::Power)))?;
            self.node(first, Expression::Negation(operand))
        } else {
            self.application()?
        };
        loop {
            let is_resolved = self.at_basic_type();
            let operator = match self.peek(usize::from(is_resolved)) {
                Kind::Operator(operator) if binding(operator) >= least => operator,
                _ => return Ok(left),
            };
            let resolved = is_resolved.then(|| self.basic_type()).transpose()?;
            let token = self.next;
            self.chain()?;
            let tighter = binding(operator) + u8::from(operator != Operator::Power);
            let operands = [left, self.nested(|parser| parser.operation(tighter))?];
            left = self.node(first, Expression::Operation { operator, resolved, token, operands });
        }
    }

    fn application(&mut self) -> Parsed<NodeId> {
        let first = self.next;
        let mut callee = self.primary()?;
        while self.peek(0) == Kind::Open(Bracket::Square) {
            self.chain()?;
            let empty = self.peek(0) == Kind::Close(Bracket::Square);
            let argument = (!empty).then(|| self.nested(Self::expression)).transpose()?;
            self.expect(Kind::Close(Bracket::Square), "`]`")?;
            callee = self.node(first, Expression::Application { callee, argument });
        }
        Ok(callee)
    }

    fn primary(&mut self) -> Parsed<NodeId> {
        let first = self.next;
        if self.transfers.binary_search(&first).is_ok() {
            let from = self.written_type()?;
            self.expect(Kind::To, "`-to-`")?;
            let to = self.written_type()?;
            self.expect(Kind::Open(Bracket::Square), "`[`")?;
            let operand = self.nested(Self::expression)?;
            self.expect(Kind::Close(Bracket::Square), "`]`")?;
            return Ok(self.node(first, Expression::Transfer { from, to, operand }));
        }
        let is_typed = matches!(self.peek(1), Kind::Literal(_)) && self.at_basic_type();
        let written = is_typed.then(|| self.basic_type()).transpose()?;
        match self.peek(0) {
            Kind::Word => self.name(),
            Kind::Literal(literal) => {
                let text = self.tokens[self.next].text;
                let bare = Place::new(first, self.next);
                self.next += 1;
                Ok(self.node(first, Expression::Constant(Constant { literal, text, written, bare })))
            }
            Kind::Open(Bracket::Round) => self.bracketed(Self::expression),
            Kind::Value => {
                self.next += 1;
                self.expect(Kind::Of, "`of`")?;
                let block = self.block()?;
                Ok(self.node(first, Expression::ValueOf(Box::new(block))))
            }
            Kind::Member => {
                Err(self.unexpected("an expression").with_note("arguments go in square brackets"))
            }
            _ => Err(self.unexpected("an expression")),
        }
    }

    fn bracketed(&mut self, inside: impl FnOnce(&mut Self) -> Parsed<NodeId>) -> Parsed<NodeId> {
        let first = self.next;
        self.next += 1;
        let node = self.nested(inside)?;
        self.expect(Kind::Close(Bracket::Round), "`)`")?;
        self.nodes[node].place = Place::new(first, self.next - 1);
        Ok(node)
    }

    fn written_type(&mut self) -> Parsed<Type> {
        self.nested(|parser| {
            let place = Place::of(parser.next);
            if parser.eat(Kind::Open(Bracket::Round)) {
                let components = parser.list(Self::written_type)?;
                parser.expect(Kind::Close(Bracket::Round), "`,` or `)`")?;
                Ok(Type::domain(components))
            } else if parser.eat(Kind::Routine) {
                parser.procedure_type(types::Kind::Routine)
            } else if parser.eat_word("array") {
                parser.procedure_type(types::Kind::Array)
            } else if parser.peek(0) == Kind::Open(Bracket::Square) {
                parser.procedure_type(types::Kind::Function)
            } else if parser.eat_word("matrix") {
                let named =
                    |name| parser.order.named(name).map_err(|why| Problem::new(UNDEFINED, place, why));
                let subscripts = Type::structure([named("index")?, named("index")?]);
                Ok(Type::compound(types::Kind::Array, vec![subscripts, named("real")?]))
            } else if parser.eat_word("nil") {
                Err(Problem::new(SYNTAX, place, "`nil` has no values, so it can only be a domain"))
            } else {
                parser.basic_type()
            }
        })
    }

    fn procedure_type(&mut self, kind: types::Kind) -> Parsed<Type> {
        self.expect(Kind::Open(Bracket::Square), "`[`")?;
        let domain = if self.eat_word("nil") { Vec::new() } else { self.list(Self::written_type)? };
        let mut parts = vec![Type::domain(domain)];
        if kind != types::Kind::Routine {
            self.expect(Kind::Arrow, "`->`")?;
            parts.push(self.written_type()?);
        }
        self.expect(Kind::Close(Bracket::Square), "`]`")?;
        Ok(Type::compound(kind, parts))
    }

    fn at_basic_type(&self) -> bool {
        matches!(self.peek(0), Kind::Word | Kind::Member)
            && self.order.named(self.tokens[self.next].text.as_str()).is_ok()
    }

    fn basic_type(&mut self) -> Parsed<Type> {
        let token = self.next;
        let place = Place::of(self.next);
        if !self.eat(Kind::Word) && !self.eat(Kind::Member) {
            return Err(self.unexpected("a type"));
        }
        let named = self.order.named(self.tokens[token].text.as_str());
        if named == Ok(Type::General) {
            self.generals.push(place);
        }
        named.map_err(|why| Problem::new(UNDEFINED, place, why))
    }

    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(Kind::Comma) {
            if items.len() == limits::NESTING {
                return Err(self.beyond(format!("a list may have {} members at most", limits::NESTING)));
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn nested<T>(&mut self, inside: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == limits::NESTING {
            return Err(self.beyond(format!("a statement may nest {} deep at most", limits::NESTING)));
        }
        self.depth += 1;
        let parsed = inside(self);
        self.depth -= 1;
        parsed
    }

    /// Passes an operator, or the `[` of an application.
    fn chain(&mut self) -> Parsed<()> {
        if self.operations == limits::CHAIN {
            let message =
                format!("a statement may have {} operators and applications at most", limits::CHAIN);
            return Err(self.beyond(message));
        }
        self.operations += 1;
        self.next += 1;
        Ok(())
    }

    fn node(&mut self, first: usize, expression: Expression) -> NodeId {
        self.nodes.push(Node { expression, place: Place::new(first, self.next - 1) })
    }

    fn peek(&self, ahead: usize) -> Kind {
        self.tokens.get(self.next + ahead).map_or(Kind::End, |token| token.kind)
    }

    fn eat(&mut self, kind: Kind) -> bool {
        let found = self.peek(0) == kind;
        self.next += usize::from(found);
        found
    }

    fn eat_word(&mut self, word: &str) -> bool {
        self.tokens.get(self.next).is_some_and(|token| token.text.as_str() == word) && self.eat(Kind::Word)
    }

    fn expect(&mut self, kind: Kind, wanted: &str) -> Parsed<()> {
        if self.eat(kind) { Ok(()) } else { Err(self.unexpected(wanted)) }
    }

    fn unexpected(&self, wanted: &str) -> Problem {
        let message = match self.tokens.get(self.next).filter(|token| token.text != Symbol::EMPTY) {
            Some(Token { kind: Kind::Invalid, text }) => match text.as_str().chars().next() {
                Some('"') | None => "this string has no closing `\"` on its line".to_owned(),
                Some(stray) => format!("expected {wanted}, but found {}", wording::character(stray)),
            },
            Some(token) => format!("expected {wanted}, but found `{}`", brief(token.text)),
            None => {
                let last = Place::of(self.next.saturating_sub(1));
                return Problem::new(SYNTAX, last, format!("expected {wanted} after this"));
            }
        };
        Problem::new(SYNTAX, Place::of(self.next), message)
    }

    fn beyond(&self, message: String) -> Problem {
        Problem::new(LIMIT, Place::of(self.next.min(self.tokens.len() - 1)), message)
    }
}

fn binding(operator: Operator) -> u8 {
    match operator {
        Operator::Equal | Operator::Less | Operator::Greater => 0,
        Operator::Add | Operator::Subtract => 1,
        Operator::Multiply | Operator::Divide => 2,
        Operator::Power => 3,
    }
}
