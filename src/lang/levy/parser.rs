//! Parses one module. A broken item costs one error, and a broken declaration keeps its name.

use super::lexer::{self, Token};
use super::lists::{Problem, Sort};
use super::types::{Abstraction, Former, Generic, Type};
use crate::base::diagnostic::{Code, codes};
use crate::base::symbol::Symbol;
use crate::base::tokens::{Place, Word};
use crate::base::{limits, wording};

/// The base types that never take an argument.
const SIMPLE_TYPES: [&str; 4] = ["int", "real", "char", "void"];

#[derive(Default)]
pub struct Syntax {
    pub name: Word,
    pub uses: Vec<Word>,
    pub heading: Place,
    /// Whether `uses` is known to be complete.
    pub has_heading: bool,
    pub items: Vec<(Item, Place)>,
    pub problems: Vec<Problem>,
}

pub enum Item {
    Declaration(Declaration),
    Import(Word, Type),
    Abstraction(Abstraction),
    Assignment(Word, Expr),
    Expression(Expr),
    Broken,
}

pub struct Declaration {
    pub name: Word,
    pub sort: Sort,
    /// `None` after a mistake.
    pub ty: Option<Generic>,
    pub parameters: Vec<(Symbol, Type)>,
    pub body: Option<Expr>,
}

pub enum Expr {
    Literal(Word, &'static str),
    Name(Word),
    /// `var v`, as an argument.
    Variable(Word),
    Call(Symbol, Vec<Expr>, Place),
}

/// Parses `tokens`, which are not empty and have `module` nowhere but at their start.
pub fn module(tokens: &[Token]) -> Syntax {
    let mut parser = Parser::new(tokens, &[]);
    let mut syntax = Syntax::default();
    syntax.has_heading = parser.heading(&mut syntax).is_ok();
    if !syntax.has_heading {
        parser.skip_to(|token| token == Token::Fixed("{"));
        parser.eat("{");
    }
    syntax.heading = parser.since(0);
    let mut is_sound = syntax.has_heading;
    while parser.peek().is_some() && !parser.is_at("}") {
        if !parser.eat(";") {
            let start = parser.next;
            let before = parser.problems.len();
            syntax.items.push((parser.item(), parser.since(start)));
            is_sound = parser.problems.len() == before;
        }
    }
    parser.within = None;
    if parser.eat("}") {
        parser.eat(";");
        if parser.peek().is_some() {
            parser.expected("`module`");
        }
    } else if is_sound {
        parser.expected("`}`");
    }
    Syntax { problems: parser.problems, ..syntax }
}

/// A type as an interface file has it, in which `binders` are in scope.
pub fn written_type(text: &str, binders: &[Symbol]) -> Option<Generic> {
    let tokens = lexer::lex(text).0;
    let mut parser = Parser { allows_unknowns: true, ..Parser::new(&tokens, binders) };
    // A mistake needs a token to point at.
    parser.peek()?;
    let generic = parser.generic().ok()?;
    parser.peek().is_none().then_some(generic)
}

/// The mistake has been reported.
struct Reported;

struct Parser<'a> {
    tokens: &'a [Token],
    next: usize,
    /// The last `}`, at which the module is taken to end if an item is broken.
    closer: Option<usize>,
    depth: usize,
    binders: Vec<Symbol>,
    allows_unknowns: bool,
    within: Option<Symbol>,
    problems: Vec<Problem>,
}

impl<'a> Parser<'a> {
    fn new(tokens: &'a [Token], binders: &[Symbol]) -> Parser<'a> {
        let binders = binders.to_vec();
        Parser {
            tokens,
            next: 0,
            closer: tokens.iter().rposition(|&token| token == Token::Fixed("}")),
            depth: 0,
            binders,
            allows_unknowns: false,
            within: None,
            problems: Vec::new(),
        }
    }

    fn heading(&mut self, syntax: &mut Syntax) -> Result<(), Reported> {
        self.expect("module")?;
        syntax.name = self.word("the name of the module")?;
        if self.eat("uses") {
            syntax.uses = self.separated(",", |parser| parser.word("the name of a module"))?;
        }
        self.expect("{")
    }

    /// Takes at least one token.
    fn item(&mut self) -> Item {
        self.within = None;
        self.allows_unknowns = false;
        self.depth = 0;
        self.binders.clear();
        let start = self.next;
        let mut item = Item::Broken;
        if self.item_into(&mut item).is_ok() {
            if self.peek().is_none() || self.is_at(";") || self.is_at("}") {
                return item;
            }
            self.expected("`;`");
            if self.is_at("var") || self.peek().is_some_and(ends_item) {
                return item;
            }
            // What was read may be only the start of what was meant.
            match &mut item {
                Item::Declaration(declaration) if declaration.body.is_none() => declaration.ty = None,
                Item::Declaration(declaration) => declaration.body = None,
                _ => item = Item::Broken,
            }
        }
        self.next = self.next.max(start + 1);
        let closer = self.closer.filter(|&closer| closer >= self.next);
        self.skip_to(ends_item);
        self.next = self.next.min(closer.unwrap_or(usize::MAX));
        item
    }

    fn item_into(&mut self, item: &mut Item) -> Result<(), Reported> {
        let sorts = [("var", Sort::Variable), ("proc", Sort::Procedure), ("export", Sort::Entry)];
        if let Some((_, sort)) = sorts.into_iter().find(|(keyword, _)| self.eat(keyword)) {
            let name = self.word("a name")?;
            self.within = Some(name.name);
            let mut declaration = Declaration { name, sort, ty: None, parameters: Vec::new(), body: None };
            let outcome = self.declaration(&mut declaration);
            *item = Item::Declaration(declaration);
            return outcome;
        }
        *item = if self.eat("import") {
            self.allows_unknowns = true;
            let name = self.word("a name")?;
            self.expect(":")?;
            Item::Import(name, self.value_type()?)
        } else if self.eat("abstraction") {
            let name = self.word("a name")?.name;
            self.expect(":")?;
            let concrete = self.product()?;
            self.expect("->")?;
            let abstracted =
                Type::Applied(Former::Named(self.word("the name of an abstract type")?.name), Vec::new());
            Item::Abstraction(Abstraction { name, concrete, abstracted })
        } else if self.tokens.get(self.next + 1) == Some(&Token::Fixed(":=")) {
            let target = self.word("the name of a variable")?;
            self.next += 1;
            Item::Assignment(target, self.expression()?)
        } else {
            Item::Expression(self.expression()?)
        };
        Ok(())
    }

    fn declaration(&mut self, declaration: &mut Declaration) -> Result<(), Reported> {
        if declaration.sort != Sort::Procedure {
            self.expect(":")?;
            declaration.ty = Some(match declaration.sort {
                Sort::Entry => self.generic()?,
                _ => Generic { binders: Vec::new(), body: self.value_type()? },
            });
            return Ok(());
        }
        if self.eat("<") {
            self.separated(",", Self::binder)?;
            self.expect(">")?;
        }
        self.expect("(")?;
        let parameters = self.until_bracket(|parser| {
            let is_var = parser.eat("var");
            let Word { name, place } = parser.word("the name of a parameter")?;
            if declaration.parameters.iter().any(|(earlier, _)| *earlier == name) {
                return Err(parser.report(codes::DUPLICATE, place, format!("`{name}` is a parameter twice")));
            }
            parser.expect(":")?;
            let ty = parser.value_type()?;
            declaration.parameters.push((name, ty.clone()));
            Ok(if is_var { Type::Applied(Former::Var, vec![ty]) } else { ty })
        })?;
        let result = if self.eat(":") { self.value_type()? } else { Type::base("void") };
        declaration.ty =
            Some(Generic { binders: self.binders.clone(), body: Type::procedure(parameters, result) });
        if self.eat("=") {
            declaration.body = Some(self.expression()?);
        }
        Ok(())
    }

    fn expression(&mut self) -> Result<Expr, Reported> {
        let start = self.next;
        if let Some(Token::Literal(name, ty)) = self.peek() {
            self.next += 1;
            return Ok(Expr::Literal(Word { name, place: self.since(start) }, ty));
        }
        let word = self.word("an expression")?;
        if !self.eat("(") {
            return Ok(Expr::Name(word));
        }
        let arguments = self.until_bracket(|parser| {
            if parser.eat("var") {
                parser.word("the name of a variable").map(Expr::Variable)
            } else {
                parser.nested(Self::expression)
            }
        })?;
        Ok(Expr::Call(word.name, arguments, self.since(start)))
    }

    fn binder(&mut self) -> Result<(), Reported> {
        let Word { name, place } = self.word("the name of a type variable")?;
        if self.binders.contains(&name) || name.as_str() == "list" || SIMPLE_TYPES.contains(&name.as_str()) {
            return Err(self.report(codes::DUPLICATE, place, format!("`{name}` is a type already")));
        }
        self.binders.push(name);
        Ok(())
    }

    fn generic(&mut self) -> Result<Generic, Reported> {
        let outer = self.binders.len();
        while self.eat("\\") {
            self.binder()?;
            self.expect(".")?;
        }
        Ok(Generic { body: self.value_type()?, binders: self.binders[outer..].to_vec() })
    }

    fn value_type(&mut self) -> Result<Type, Reported> {
        let start = self.next;
        let domain = self.product()?;
        if self.eat("->") {
            return Ok(Type::Applied(Former::Arrow, vec![domain, self.nested(Self::value_type)?]));
        }
        if domain.has_var() {
            return Err(self.report(codes::SYNTAX, self.since(start), "only a parameter can be `var`"));
        }
        Ok(domain)
    }

    fn product(&mut self) -> Result<Type, Reported> {
        let mut factors = self.separated("*", |parser| {
            let is_var = parser.eat("var");
            let ty = parser.application(true)?;
            Ok(if is_var { Type::Applied(Former::Var, vec![ty]) } else { ty })
        })?;
        Ok(if factors.len() == 1 { factors.remove(0) } else { Type::Applied(Former::Product, factors) })
    }

    /// `list` always takes an argument. Any other name takes one only if it `may_apply`.
    fn application(&mut self, may_apply: bool) -> Result<Type, Reported> {
        let start = self.next;
        if self.eat("(") {
            let inner = self.nested(Self::value_type)?;
            return self.expect(")").map(|()| inner);
        }
        if let Some(Token::Unknown(name)) = self.peek() {
            self.next += 1;
            if self.allows_unknowns {
                return Ok(Type::Unknown(name));
            }
            let message =
                format!("a declared type is known in full, so `?{name}` can stand only in an import");
            return Err(self.report(codes::SYNTAX, self.since(start), message));
        }
        if self.is_at("\\") {
            let message = "a binder such as `\\t.` can stand only at the start of an export's type";
            return Err(self.report(codes::SYNTAX, Place::of(start), message));
        }
        let Word { name, place } = self.word("a type")?;
        let named = |parts| Type::Applied(Former::Named(name), parts);
        let is_before_type =
            matches!(self.peek(), Some(Token::Name(_) | Token::Unknown(_) | Token::Fixed("(")));
        match name.as_str() {
            _ if self.binders.contains(&name) => Ok(Type::Variable(name)),
            text if SIMPLE_TYPES.contains(&text) => Ok(named(Vec::new())),
            text if self.allows_unknowns && looks_like_unknown(text) => Ok(Type::Unknown(name)),
            text if looks_like_variable(text) => {
                let message = format!(
                    "nothing binds the type variable `{name}`; write `<{name}>` after the name of a procedure, or `\\{name}.` before an export's type"
                );
                Err(self.report(codes::UNBOUND_TYPE_VARIABLE, place, message))
            }
            text if text == "list" || (may_apply && is_before_type) => {
                Ok(named(vec![self.nested(|parser| parser.application(false))?]))
            }
            _ if self.eat("{") => {
                let concrete = self.nested(Self::value_type)?;
                self.expect("}")?;
                if !concrete.is_ground() {
                    let message = "a representation can hold no unknown and no type variable";
                    return Err(self.report(codes::SYNTAX, self.since(start), message));
                }
                Ok(Type::Applied(Former::TwoPart, vec![named(Vec::new()), concrete]))
            }
            _ => Ok(named(Vec::new())),
        }
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T, Reported>) -> Result<T, Reported> {
        if self.depth == limits::NESTING {
            let message = format!("this is nested more than {} deep", limits::NESTING);
            return Err(self.report(codes::LIMIT, Place::of(self.next - 1), message));
        }
        self.depth += 1;
        parse(self).inspect(|_| self.depth -= 1)
    }

    fn separated<T>(
        &mut self,
        sign: &str,
        mut parse: impl FnMut(&mut Self) -> Result<T, Reported>,
    ) -> Result<Vec<T>, Reported> {
        let mut parsed = vec![parse(self)?];
        while self.eat(sign) {
            parsed.push(parse(self)?);
        }
        Ok(parsed)
    }

    /// Any number of things between commas, and then `)`.
    fn until_bracket<T>(
        &mut self,
        parse: impl FnMut(&mut Self) -> Result<T, Reported>,
    ) -> Result<Vec<T>, Reported> {
        let parsed = if self.is_at(")") { Vec::new() } else { self.separated(",", parse)? };
        if self.eat(")") { Ok(parsed) } else { Err(self.expected("`,` or `)`")) }
    }

    fn word(&mut self, what: &str) -> Result<Word, Reported> {
        let Some(Token::Name(name)) = self.peek() else { return Err(self.expected(what)) };
        self.next += 1;
        Ok(Word { name, place: Place::of(self.next - 1) })
    }

    fn peek(&self) -> Option<Token> {
        self.tokens.get(self.next).copied()
    }

    fn is_at(&self, fixed: &str) -> bool {
        matches!(self.peek(), Some(Token::Fixed(found)) if found == fixed)
    }

    fn eat(&mut self, fixed: &str) -> bool {
        let is_there = self.is_at(fixed);
        self.next += usize::from(is_there);
        is_there
    }

    fn expect(&mut self, fixed: &str) -> Result<(), Reported> {
        if self.eat(fixed) { Ok(()) } else { Err(self.expected(&format!("`{fixed}`"))) }
    }

    fn skip_to(&mut self, stops: impl Fn(Token) -> bool) {
        self.next += self.tokens[self.next..].iter().take_while(|&&token| !stops(token)).count();
    }

    /// From the token at `start` to the last one taken.
    fn since(&self, start: usize) -> Place {
        Place::new(start, self.next.saturating_sub(1).max(start))
    }

    fn expected(&mut self, what: &str) -> Reported {
        let message = match self.peek() {
            Some(Token::Bad(reason)) => reason.to_owned(),
            Some(Token::Stray(stray)) => format!("{} has no meaning in a module", wording::character(stray)),
            Some(Token::Fixed(found)) => format!("expected {what}, but found `{found}`"),
            Some(Token::Name(found) | Token::Literal(found, _)) => {
                format!("expected {what}, but found `{found}`")
            }
            Some(Token::Unknown(found)) => format!("expected {what}, but found `?{found}`"),
            None => format!("expected {what} after this"),
        };
        self.report(codes::SYNTAX, Place::of(self.next.min(self.tokens.len() - 1)), message)
    }

    fn report(&mut self, code: Code, place: Place, message: impl Into<String>) -> Reported {
        self.problems.push(Problem { code, place, message: message.into(), within: self.within });
        Reported
    }
}

/// A single small letter, with or without digits after it.
fn looks_like_variable(name: &str) -> bool {
    matches!(name.trim_end_matches(char::is_numeric).as_bytes(), [b'a'..=b'z'])
}

/// A single small Greek letter, with or without digits after it, which is how the paper writes an unknown.
fn looks_like_unknown(name: &str) -> bool {
    matches!(name.trim_end_matches(char::is_numeric).parse(), Ok('α'..='ω'))
}

/// `var` is not among these, since it also stands within an item.
fn ends_item(token: Token) -> bool {
    matches!(token, Token::Fixed(";" | "proc" | "import" | "export" | "abstraction"))
}
