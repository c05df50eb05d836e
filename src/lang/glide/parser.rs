//! Parses one item. An item runs to the next item keyword, so a syntax error costs that item and no other.

use super::ast::{
    Binding, Constructor, Expr, ExprId, Item, Kind, Problem, Stretch, TypeExpr, TypeExprId, Word,
};
use super::lexer::Token;
use super::primitives::{self, Grouping};
use crate::base::diagnostic::codes;
use crate::base::{limits, wording};

const AT_THE_END: &str = "after this";

type Parsed<T> = Result<T, Problem>;

/// `tokens` is not empty.
pub fn parse_item(tokens: &[Token]) -> Item {
    let mut parser = Parser { tokens, next: 0, depth: 0, item: Item::default() };
    let outcome = parser.item().and_then(|()| match parser.peek() {
        None => Ok(()),
        Some(_) => parser.expected("the end of the item"),
    });
    let mut item = parser.item;
    if let Err(problem) = outcome {
        match &mut item.kind {
            Kind::Define { binding, .. } => *binding = None,
            Kind::Declare { ty, .. } | Kind::Synonym { body: ty, .. } => *ty = None,
            Kind::Data { constructors, .. } => *constructors = constructors_in(tokens),
            Kind::Stray => {}
        }
        item.error = Some(problem);
    }
    item
}

/// Whether `problem` is that an item stops too soon.
pub fn wants_more(problem: &Problem) -> bool {
    problem.message.ends_with(AT_THE_END)
}

/// The constructors that a broken `Data` item was going to define.
fn constructors_in(tokens: &[Token]) -> Vec<Constructor> {
    let constructor = |(index, token): (usize, &Token)| match *token {
        Token::Constructor(name) => {
            Some(Constructor { name: Word { name, place: at(index) }, fields: Vec::new() })
        }
        _ => None,
    };
    tokens.iter().enumerate().filter_map(constructor).collect()
}

fn at(token: usize) -> Stretch {
    Stretch { first: token as u32, last: token as u32 }
}

struct Parser<'a> {
    tokens: &'a [Token],
    next: usize,
    depth: usize,
    item: Item,
}

impl Parser<'_> {
    fn item(&mut self) -> Parsed<()> {
        if self.eat("Define") {
            self.item.kind = Kind::Define { names: self.names_ahead(), binding: None };
            let binding = self.binding()?;
            let mut names = Vec::new();
            self.item.bound_by(binding.pattern, &mut names);
            self.item.kind = Kind::Define { names, binding: Some(binding) };
        } else if self.eat("Declare") {
            let name = self.name()?;
            self.item.kind = Kind::Declare { name, ty: None };
            self.expect("::")?;
            self.item.kind = Kind::Declare { name, ty: Some(self.ty()?) };
        } else if self.eat("Type") {
            let name = self.name()?;
            self.item.kind = Kind::Synonym { name, parameters: Vec::new(), body: None };
            let parameters = self.type_parameters()?;
            self.item.kind = Kind::Synonym { name, parameters, body: Some(self.ty()?) };
        } else if self.eat("Data") {
            let name = self.name()?;
            self.item.kind = Kind::Data { name, parameters: Vec::new(), constructors: Vec::new() };
            let parameters = self.type_parameters()?;
            let constructors = self.separated("|", Self::constructor)?;
            self.item.kind = Kind::Data { name, parameters, constructors };
        } else {
            return self.expected("`Define`, `Declare`, `Type` or `Data`");
        }
        Ok(())
    }

    /// The names that the binding ahead seems to define, in case it does not parse.
    fn names_ahead(&self) -> Vec<Word> {
        let head = self
            .tokens
            .iter()
            .enumerate()
            .skip(self.next)
            .take_while(|(_, token)| **token != Token::Fixed("->"));
        let names = head.filter_map(|(index, token)| match *token {
            Token::Name(name) => Some(Word { name, place: at(index) }),
            _ => None,
        });
        names.take(if matches!(self.peek(), Some(Token::Name(_))) { 1 } else { usize::MAX }).collect()
    }

    fn type_parameters(&mut self) -> Parsed<Vec<Word>> {
        let mut parameters = Vec::new();
        while let Some(Token::TypeVariable(name)) = self.peek() {
            parameters.push(Word { name, place: self.advance() });
        }
        if self.peek() != Some(Token::Operator("=")) {
            return self.expected("a type variable or `=`");
        }
        self.advance();
        Ok(parameters)
    }

    fn constructor(&mut self) -> Parsed<Constructor> {
        let Some(Token::Constructor(name)) = self.peek() else { return self.expected("a constructor") };
        let name = Word { name, place: self.advance() };
        Ok(Constructor { name, fields: self.many(Self::simple_type)? })
    }

    fn binding(&mut self) -> Parsed<Binding> {
        let is_named = matches!(self.peek(), Some(Token::Name(_)));
        let Some(pattern) = self.simple_pattern()? else { return self.expected("a name or a pattern") };
        let parameters = if is_named { self.many(Self::simple_pattern)? } else { Vec::new() };
        let head = self.since(self.place(pattern));
        self.expect("->")?;
        let body = self.expression()?;
        let value = if parameters.is_empty() { body } else { self.add(Expr::Lambda(parameters, body), head) };
        Ok(Binding { pattern, value })
    }

    fn expression(&mut self) -> Parsed<ExprId> {
        self.nested(|parser| parser.operators(0, &mut 0))
    }

    /// Operands joined by operators of at least the precedence `loosest`. `count` is that of the whole chain.
    fn operators(&mut self, loosest: u8, count: &mut usize) -> Parsed<ExprId> {
        let mut left = self.operand()?;
        let mut ungrouped = None;
        while let Some(Token::Operator(sign)) = self.peek()
            && let (precedence, grouping) = primitives::fixity(sign)
            && precedence >= loosest
        {
            if ungrouped == Some(precedence) {
                return self.fail(format!("comparisons do not group, so this `{sign}` needs brackets"));
            }
            *count += 1;
            if *count > limits::CHAIN {
                return self.limit(format!("an expression may chain at most {} operators", limits::CHAIN));
            }
            let place = self.advance();
            let operator = self.add(Expr::Operator(sign), place);
            let right = self.operators(precedence + u8::from(grouping != Grouping::Right), count)?;
            left = self.add(Expr::Infix { left, operator, right }, self.since(self.place(left)));
            ungrouped = (grouping == Grouping::None).then_some(precedence);
        }
        Ok(left)
    }

    fn operand(&mut self) -> Parsed<ExprId> {
        let start = at(self.next);
        let expression = if self.eat("let") {
            let bindings = self.separated(";", Self::binding)?;
            self.expect("in")?;
            Expr::Let(bindings, self.expression()?)
        } else if self.eat("if") {
            let condition = self.expression()?;
            self.expect("then")?;
            let then = self.expression()?;
            self.expect("else")?;
            Expr::If { condition, then, otherwise: self.expression()? }
        } else if self.eat("case") {
            let subject = self.expression()?;
            self.expect("of")?;
            self.eat("|");
            Expr::Case(subject, self.separated("|", Self::arm)?)
        } else if self.eat("\\") {
            let parameters = self.many(Self::simple_pattern)?;
            if parameters.is_empty() {
                return self.expected("a parameter");
            }
            let head = self.since(start);
            self.expect("->")?;
            let body = self.expression()?;
            return Ok(self.add(Expr::Lambda(parameters, body), head));
        } else {
            let Some(function) = self.atom(false)? else { return self.expected("an expression") };
            match self.many(|parser| parser.atom(false))? {
                arguments if arguments.is_empty() => return Ok(function),
                arguments => Expr::Apply(function, arguments),
            }
        };
        Ok(self.add(expression, self.since(start)))
    }

    fn arm(&mut self) -> Parsed<Binding> {
        let pattern = self.pattern()?;
        self.expect("->")?;
        Ok(Binding { pattern, value: self.expression()? })
    }

    fn pattern(&mut self) -> Parsed<ExprId> {
        self.nested(|parser| {
            let start = at(parser.next);
            let is_constructor = matches!(parser.peek(), Some(Token::Constructor(_)));
            let Some(mut left) = parser.simple_pattern()? else { return parser.expected("a pattern") };
            let fields = if is_constructor { parser.many(Self::simple_pattern)? } else { Vec::new() };
            if !fields.is_empty() {
                left = parser.add(Expr::Apply(left, fields), parser.since(start));
            }
            if parser.peek() != Some(Token::Operator(":")) {
                return Ok(left);
            }
            let place = parser.advance();
            let operator = parser.add(Expr::Operator(":"), place);
            let right = parser.pattern()?;
            Ok(parser.add(Expr::Infix { left, operator, right }, parser.since(start)))
        })
    }

    fn simple_pattern(&mut self) -> Parsed<Option<ExprId>> {
        self.atom(true)
    }

    fn atom(&mut self, is_pattern: bool) -> Parsed<Option<ExprId>> {
        let start = at(self.next);
        let inner = if is_pattern { Self::pattern } else { Self::expression };
        let atom = match self.tokens[self.next..] {
            [Token::Name(name), ..] => Expr::Name(name),
            [Token::Constructor(name), ..] => Expr::Constructor(name),
            [Token::Number(bits), ..] => Expr::Number(f64::from_bits(bits)),
            [Token::Character(character), ..] => Expr::Character(character),
            [Token::Text(text), ..] => Expr::Text(text),
            [Token::Fixed("_"), ..] if is_pattern => Expr::Wildcard,
            [Token::Fixed("("), Token::Operator(sign), Token::Fixed(")"), ..] if !is_pattern => {
                self.next += 3;
                return Ok(Some(self.add(Expr::Operator(sign), at(self.next - 2))));
            }
            [Token::Fixed("("), ..] => {
                return Ok(Some(match self.bracketed(")", inner)? {
                    items if items.len() == 1 => items[0],
                    items => self.add(Expr::Tuple(items), self.since(start)),
                }));
            }
            [Token::Fixed("["), ..] => {
                let items = self.bracketed("]", inner)?;
                return Ok(Some(self.add(Expr::List(items), self.since(start))));
            }
            _ => return Ok(None),
        };
        self.advance();
        Ok(Some(self.add(atom, start)))
    }

    fn ty(&mut self) -> Parsed<TypeExprId> {
        self.nested(|parser| {
            let start = at(parser.next);
            let parameter = if let Some(Token::Name(_)) = parser.peek() {
                let named = TypeExpr::Named(parser.name()?, parser.many(Self::simple_type)?);
                parser.item.types.push((named, parser.since(start)))
            } else {
                parser.simple_type()?.map_or_else(|| parser.expected("a type"), Ok)?
            };
            if !parser.eat("->") {
                return Ok(parameter);
            }
            let arrow = TypeExpr::Arrow(parameter, parser.ty()?);
            Ok(parser.item.types.push((arrow, parser.since(start))))
        })
    }

    fn simple_type(&mut self) -> Parsed<Option<TypeExprId>> {
        let start = at(self.next);
        let ty = match self.peek() {
            Some(Token::Name(_)) => TypeExpr::Named(self.name()?, Vec::new()),
            Some(Token::TypeVariable(name)) => {
                self.advance();
                TypeExpr::Variable(name)
            }
            Some(Token::Fixed("(")) => match self.bracketed(")", Self::ty)? {
                items if items.len() == 1 => return Ok(Some(items[0])),
                items => TypeExpr::Tuple(items),
            },
            Some(Token::Fixed("[")) => {
                self.advance();
                let item = self.ty()?;
                self.expect("]")?;
                TypeExpr::List(item)
            }
            _ => return Ok(None),
        };
        Ok(Some(self.item.types.push((ty, self.since(start)))))
    }

    fn name(&mut self) -> Parsed<Word> {
        let Some(Token::Name(name)) = self.peek() else { return self.expected("a name in lower case") };
        Ok(Word { name, place: self.advance() })
    }

    /// What stands between the opening bracket ahead and `closing`.
    fn bracketed<T>(&mut self, closing: &'static str, item: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.advance();
        if self.eat(closing) {
            return Ok(Vec::new());
        }
        let items = self.separated(",", item)?;
        self.expect(closing).map(|()| items)
    }

    fn separated<T>(&mut self, separator: &'static str, item: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn many<T>(&mut self, item: fn(&mut Self) -> Parsed<Option<T>>) -> Parsed<Vec<T>> {
        let items: Vec<T> = std::iter::from_fn(|| item(self).transpose()).collect::<Parsed<_>>()?;
        if items.len() > limits::CHAIN {
            return self.limit(format!("nothing may have more than {} arguments", limits::CHAIN));
        }
        Ok(items)
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth >= limits::NESTING {
            return self.limit(format!("this is nested more than {} deep", limits::NESTING));
        }
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    fn add(&mut self, expression: Expr, place: Stretch) -> ExprId {
        self.item.expressions.push((expression, place))
    }

    fn place(&self, expression: ExprId) -> Stretch {
        self.item.expressions[expression].1
    }

    fn since(&self, start: Stretch) -> Stretch {
        start.to(at(self.next - 1))
    }

    fn peek(&self) -> Option<Token> {
        self.tokens.get(self.next).copied()
    }

    fn advance(&mut self) -> Stretch {
        self.next += 1;
        at(self.next - 1)
    }

    fn eat(&mut self, fixed: &'static str) -> bool {
        let is_there = self.peek() == Some(Token::Fixed(fixed));
        self.next += usize::from(is_there);
        is_there
    }

    fn expect(&mut self, fixed: &'static str) -> Parsed<()> {
        if self.eat(fixed) { Ok(()) } else { self.expected(&format!("`{fixed}`")) }
    }

    fn expected<T>(&self, wanted: &str) -> Parsed<T> {
        self.fail(match self.peek() {
            Some(Token::Bad(complaint)) => complaint.to_owned(),
            Some(Token::Stray(stray)) => format!("{} has no meaning in glide", wording::character(stray)),
            Some(_) => format!("expected {wanted} here"),
            None => format!("expected {wanted} {AT_THE_END}"),
        })
    }

    fn fail<T>(&self, message: String) -> Parsed<T> {
        Err(Problem { code: codes::SYNTAX, place: at(self.next.min(self.tokens.len() - 1)), message })
    }

    fn limit<T>(&self, message: String) -> Parsed<T> {
        self.fail(message).map_err(|problem| Problem { code: codes::LIMIT, ..problem })
    }
}
