//! From the syntax tree of an item to code.

use super::Needed;
use super::code::{Code, CodeId, Codes, Global, TAGS, Tag};
use super::heap::CellId;
use crate::base::id::Run;
use crate::base::source::Location;
use crate::base::symbol::Symbol;
use crate::lang::glide::ast::{Binding, Expr, ExprId, Item};

pub struct Compiler<'a> {
    codes: &'a mut Codes,
    needed: &'a Needed,
    item: &'a Item,
    /// The number of entries in the environment. An entry's level is the number of those older than it.
    depth: u32,
    /// The level of each name in scope, innermost last.
    names: Vec<(Symbol, u32)>,
}

/// One test of a pattern: the depth at which it runs, the level of its subject, and its model.
type Test = (u32, u32, CodeId);

impl<'a> Compiler<'a> {
    pub fn new(codes: &'a mut Codes, needed: &'a Needed) -> Compiler<'a> {
        Compiler { codes, needed, item: &needed.piece.item, depth: 0, names: Vec::new() }
    }

    /// The value that `pattern` gives to `name` when it is matched against `whole`.
    pub fn part_of(&mut self, whole: CellId, pattern: ExprId, name: Symbol) -> CodeId {
        self.depth += 1;
        let whole = self.codes.add(Code::Cell(whole));
        let part = self.part(pattern, 0, name);
        self.bind(&[whole], part)
    }

    pub fn expression(&mut self, expression: ExprId) -> CodeId {
        let outer = (self.depth, self.names.len());
        let code = match &self.item.expressions[expression].0 {
            Expr::Name(name) | Expr::Constructor(name) => match self.level_of(*name) {
                Some(level) => self.local(level),
                None => {
                    let in_prelude = self.needed.in_prelude;
                    let location = self.locate(expression);
                    self.codes.globals.push(Global { name: *name, in_prelude, location });
                    self.codes.add(Code::Global(self.codes.globals.len() - 1))
                }
            },
            Expr::Wildcard => unreachable!("only a pattern has a wildcard"),
            Expr::Number(number) => self.codes.add(Code::Number(*number)),
            Expr::Character(character) => self.codes.add(Code::Character(*character)),
            Expr::Text(text) => {
                let characters =
                    text.as_str().chars().map(|character| self.codes.add(Code::Character(character)));
                let characters = characters.collect();
                self.list(characters)
            }
            Expr::Operator(sign) => {
                self.codes.function(2, |codes, sides| codes.infix(sign, sides[0], sides[1]))
            }
            Expr::Apply(function, arguments) => {
                let function = self.expression(*function);
                let arguments = self.each(arguments);
                arguments
                    .into_iter()
                    .fold(function, |code, argument| self.codes.add(Code::Apply(code, argument)))
            }
            &Expr::Infix { left, operator, right } => {
                let Expr::Operator(sign) = self.item.expressions[operator].0 else {
                    unreachable!("it is parsed so")
                };
                let left = self.expression(left);
                let right = self.expression(right);
                self.codes.infix(sign, left, right)
            }
            Expr::Tuple(items) => {
                let items = self.each(items);
                self.codes.construct(TAGS.tuple, &items)
            }
            Expr::List(items) => {
                let items = self.each(items);
                self.list(items)
            }
            &Expr::If { condition, then, otherwise } => {
                let [condition, then, otherwise] =
                    [condition, then, otherwise].map(|part| self.expression(part));
                self.codes.choice(condition, then, otherwise)
            }
            Expr::Lambda(parameters, body) => {
                let subjects: Vec<(ExprId, u32)> = parameters.iter().copied().zip(self.depth..).collect();
                self.depth += parameters.len() as u32;
                let otherwise = self.mismatch(expression);
                let body = self.matching(&subjects, otherwise, |this| this.expression(*body));
                parameters.iter().fold(body, |body, _| self.codes.add(Code::Lambda(body)))
            }
            Expr::Case(subject, arms) => {
                let level = self.depth;
                let otherwise = self.mismatch(*subject);
                self.depth += 1;
                let subject = self.expression(*subject);
                let arms = arms.iter().rfold(otherwise, |otherwise, arm| {
                    self.matching(&[(arm.pattern, level)], otherwise, |this| this.expression(arm.value))
                });
                self.bind(&[subject], arms)
            }
            Expr::Let(bindings, body) => self.block(bindings, *body),
        };
        self.leave(outer);
        code
    }

    /// Each binding has an entry, and so has each name of one with a pattern, which is matched only if a name is needed.
    fn block(&mut self, bindings: &[Binding], body: ExprId) -> CodeId {
        let first = self.depth;
        let mut parts = Vec::new();
        self.depth += bindings.len() as u32;
        for (level, binding) in (first..).zip(bindings) {
            if let Expr::Name(name) = self.item.expressions[binding.pattern].0 {
                self.names.push((name, level));
                continue;
            }
            let mut words = Vec::new();
            self.item.bound_by(binding.pattern, &mut words);
            for word in words {
                self.names.push((word.name, self.depth));
                self.depth += 1;
                parts.push((binding.pattern, level, word.name));
            }
        }
        let mut values: Vec<CodeId> = bindings.iter().map(|binding| self.expression(binding.value)).collect();
        values.extend(parts.into_iter().map(|(pattern, level, name)| self.part(pattern, level, name)));
        let body = self.expression(body);
        self.bind(&values, body)
    }

    fn part(&mut self, pattern: ExprId, level: u32, name: Symbol) -> CodeId {
        let otherwise = self.mismatch(pattern);
        self.matching(&[(pattern, level)], otherwise, |this| {
            this.level_of(name).map_or(otherwise, |level| this.local(level))
        })
    }

    /// Matches each pattern against the entry at its level, from left to right, and goes on with `body`.
    fn matching(
        &mut self,
        subjects: &[(ExprId, u32)],
        otherwise: CodeId,
        body: impl FnOnce(&mut Self) -> CodeId,
    ) -> CodeId {
        let outer = (self.depth, self.names.len());
        let mut tests = Vec::new();
        for &(pattern, level) in subjects {
            self.pattern(pattern, level, &mut tests);
        }
        let body = body(self);
        self.leave(outer);
        tests.into_iter().rfold(body, |then, (depth, level, model)| {
            let subject = self.codes.add(Code::Local(depth - 1 - level));
            let otherwise = self.codes.add(Code::Drop(depth - outer.0, otherwise));
            self.codes.add(Code::Test { subject, model, then, otherwise })
        })
    }

    fn pattern(&mut self, pattern: ExprId, mut level: u32, tests: &mut Vec<Test>) {
        let named = |name| Tag { name, rank: 0 };
        let (tag, fields) = match &self.item.expressions[pattern].0 {
            Expr::Name(name) => return self.names.push((*name, level)),
            Expr::Wildcard => return,
            Expr::Constructor(name) => (named(*name), &[][..]),
            Expr::Apply(constructor, fields) => match self.item.expressions[*constructor].0 {
                Expr::Constructor(name) => (named(name), &fields[..]),
                _ => unreachable!("a pattern applies only constructors"),
            },
            Expr::Infix { left, right, .. } => (TAGS.cons, &[*left, *right][..]),
            Expr::Tuple(items) => (TAGS.tuple, &items[..]),
            Expr::List(items) => {
                for &item in items {
                    level = self.open(TAGS.cons, 2, level, tests) + 1;
                    self.pattern(item, level - 1, tests);
                }
                (TAGS.nil, &[][..])
            }
            Expr::Text(text) => {
                for character in text.as_str().chars() {
                    level = self.open(TAGS.cons, 2, level, tests) + 1;
                    tests.push((self.depth, level - 1, self.codes.add(Code::Character(character))));
                }
                (TAGS.nil, &[][..])
            }
            _ => return tests.push((self.depth, level, self.expression(pattern))),
        };
        let first = self.open(tag, fields.len(), level, tests);
        for (level, &field) in (first..).zip(fields) {
            self.pattern(field, level, tests);
        }
    }

    /// Tests for a constructor, and returns the level of its first field.
    fn open(&mut self, tag: Tag, fields: usize, level: u32, tests: &mut Vec<Test>) -> u32 {
        tests.push((self.depth, level, self.codes.construct(tag, &[])));
        self.depth += fields as u32;
        self.depth - fields as u32
    }

    fn each(&mut self, expressions: &[ExprId]) -> Vec<CodeId> {
        expressions.iter().map(|&expression| self.expression(expression)).collect()
    }

    fn list(&mut self, items: Vec<CodeId>) -> CodeId {
        let nil = self.codes.construct(TAGS.nil, &[]);
        items.into_iter().rfold(nil, |rest, item| self.codes.construct(TAGS.cons, &[item, rest]))
    }

    fn bind(&mut self, values: &[CodeId], body: CodeId) -> CodeId {
        let values = Run::append(&mut self.codes.lists, values.iter().copied());
        self.codes.add(Code::Let(values, body))
    }

    fn level_of(&self, name: Symbol) -> Option<u32> {
        self.names.iter().rfind(|(bound, _)| *bound == name).map(|&(_, level)| level)
    }

    fn local(&mut self, level: u32) -> CodeId {
        self.codes.add(Code::Local(self.depth - 1 - level))
    }

    fn leave(&mut self, (depth, names): (u32, usize)) {
        self.depth = depth;
        self.names.truncate(names);
    }

    fn mismatch(&mut self, expression: ExprId) -> CodeId {
        self.codes.mismatches.push(self.locate(expression));
        self.codes.add(Code::Mismatch(self.codes.mismatches.len() - 1))
    }

    fn locate(&self, expression: ExprId) -> Location {
        self.needed.piece.locate(self.item.expressions[expression].1)
    }
}
