//! What the machine runs. Names are gone: a local is a distance into the environment, and patterns are simple tests.

use std::cmp::Ordering;
use std::sync::LazyLock;

use super::heap::CellId;
use crate::base::id::{Run, Table, id};
use crate::base::source::Location;
use crate::base::symbol::Symbol;

id! {
    pub CodeId
}

#[derive(Clone, Copy)]
pub enum Code {
    Number(f64),
    Character(char),
    /// So many entries in from the newest of the environment.
    Local(u32),
    /// An index into [`Codes::globals`]. It turns into a `Cell` when it is first run.
    Global(usize),
    Cell(CellId),
    Apply(CodeId, CodeId),
    Lambda(CodeId),
    /// The fields are a run of [`Codes::lists`].
    Construct(Tag, Run),
    /// Adds the values, which may refer to one another, to the environment.
    Let(Run, CodeId),
    /// If the subject is like `model`, a literal or a bare `Construct`, its fields are added to the environment.
    Test {
        subject: CodeId,
        model: CodeId,
        then: CodeId,
        otherwise: CodeId,
    },
    /// Drops the newest entries of the environment.
    Drop(u32, CodeId),
    Unary(Unary, CodeId),
    Binary(Binary, CodeId, CodeId),
    /// No pattern matched at this index into [`Codes::mismatches`].
    Mismatch(usize),
}

/// A constructor. Values of one type are ordered by `rank`, its place in the declaration.
#[derive(Clone, Copy, PartialEq)]
pub struct Tag {
    pub name: Symbol,
    pub rank: u32,
}

/// The constructors that glide itself has.
pub struct Tags {
    pub tuple: Tag,
    pub nil: Tag,
    pub cons: Tag,
    pub truths: [Tag; 2],
}

pub static TAGS: LazyLock<Tags> = LazyLock::new(|| {
    let tag = |name, rank| Tag { name: Symbol::new(name), rank };
    Tags {
        tuple: tag("()", 0),
        nil: tag("[]", 0),
        cons: tag(":", 1),
        truths: [tag("False", 0), tag("True", 1)],
    }
});

#[derive(Clone, Copy)]
pub enum Unary {
    Error,
    Ord,
    Chr,
}

#[derive(Clone, Copy)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Append,
    Compare(Comparison),
}

/// What a comparison gives if its left side is less, equal or greater.
#[derive(Clone, Copy)]
pub struct Comparison([bool; 3]);

impl Comparison {
    pub fn of_sign(sign: &str) -> Comparison {
        let differs = sign == "~=";
        Comparison([
            differs || sign.contains('<'),
            !differs && sign.contains('='),
            differs || sign.contains('>'),
        ])
    }

    pub fn holds(self, ordering: Ordering) -> bool {
        self.0[(ordering as i8 + 1) as usize]
    }
}

/// One use of a top-level name.
pub struct Global {
    pub name: Symbol,
    pub in_prelude: bool,
    pub location: Location,
}

#[derive(Default)]
pub struct Codes {
    pub table: Table<CodeId, Code>,
    pub lists: Vec<CodeId>,
    pub globals: Vec<Global>,
    pub mismatches: Vec<Location>,
}

impl Codes {
    pub fn add(&mut self, code: Code) -> CodeId {
        self.table.push(code)
    }

    pub fn construct(&mut self, tag: Tag, fields: &[CodeId]) -> CodeId {
        let fields = Run::append(&mut self.lists, fields.iter().copied());
        self.add(Code::Construct(tag, fields))
    }

    /// A function of `count` parameters. `body` gets the code of each.
    pub fn function(&mut self, count: usize, body: impl FnOnce(&mut Codes, &[CodeId]) -> CodeId) -> CodeId {
        let parameters: Vec<CodeId> =
            (0..count as u32).rev().map(|index| self.add(Code::Local(index))).collect();
        let body = body(self, &parameters);
        (0..count).fold(body, |body, _| self.add(Code::Lambda(body)))
    }

    pub fn choice(&mut self, subject: CodeId, then: CodeId, otherwise: CodeId) -> CodeId {
        let model = self.construct(TAGS.truths[1], &[]);
        self.add(Code::Test { subject, model, then, otherwise })
    }

    pub fn infix(&mut self, sign: &str, left: CodeId, right: CodeId) -> CodeId {
        let binary = match sign {
            ":" => return self.construct(TAGS.cons, &[left, right]),
            "&&" | "||" => {
                let decided = self.construct(TAGS.truths[usize::from(sign == "||")], &[]);
                return if sign == "&&" {
                    self.choice(left, right, decided)
                } else {
                    self.choice(left, decided, right)
                };
            }
            "." => {
                let compose = self.function(3, |codes, parameters| {
                    let inner = codes.add(Code::Apply(parameters[1], parameters[2]));
                    codes.add(Code::Apply(parameters[0], inner))
                });
                return [left, right]
                    .into_iter()
                    .fold(compose, |code, part| self.add(Code::Apply(code, part)));
            }
            "+" => Binary::Add,
            "-" => Binary::Subtract,
            "*" => Binary::Multiply,
            "/" => Binary::Divide,
            "%" => Binary::Remainder,
            "++" => Binary::Append,
            _ => Binary::Compare(Comparison::of_sign(sign)),
        };
        self.add(Code::Binary(binary, left, right))
    }

    /// A primitive that has a name.
    pub fn primitive(&mut self, name: &str) -> Option<CodeId> {
        let unary = match name {
            "False" | "True" => return Some(self.construct(TAGS.truths[usize::from(name == "True")], &[])),
            "error" => Unary::Error,
            "ord" => Unary::Ord,
            "chr" => Unary::Chr,
            _ => return None,
        };
        Some(self.function(1, |codes, parameters| codes.add(Code::Unary(unary, parameters[0]))))
    }
}
