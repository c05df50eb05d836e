//! From text to units, and from each line of a unit to the operations that say what it needs of types.
//!
//! Reading takes two passes, because `a f b` cannot be parsed before it is known what `f` is: [`outline`] finds
//! the units and their headings, and [`parse`] reads one unit's lines.

mod builtins;
mod command;
mod expression;
mod heading;
mod lexer;
mod outline;
mod parser;
mod scope;

use std::fmt;
use std::sync::Arc;

pub use builtins::Builtin;
pub use outline::{Names, Outline, Piece, Text, outline, starts_with_heading};
pub use parser::parse;

use crate::base::diagnostic::Code;
use crate::base::source::Span;
use crate::base::symbol::Symbol;

/// The identity of a unit, which outlives edits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Key {
    /// For a command, the keywords before its first operand.
    pub name: Symbol,
    pub sort: Sort,
    /// How many earlier units have the same name and sort.
    pub copy: u32,
}

impl Key {
    /// The immediate commands of a file are checked together, as a unit that nobody calls.
    fn immediate(file: usize) -> Key {
        Key { name: Symbol::new("immediate commands"), sort: Sort::Immediate, copy: file as u32 }
    }

    pub fn is_immediate(self) -> bool {
        self.sort == Sort::Immediate
    }
}

impl fmt::Display for Key {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.name.fmt(formatter)
    }
}

/// What a unit defines. One name may be a function of one operand and also one of two.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sort {
    Command,
    Function { operands: u8 },
    Predicate { operands: u8 },
    Immediate,
}

impl Sort {
    pub fn has_result(self) -> bool {
        matches!(self, Sort::Function { .. })
    }
}

/// A position in the tuple of types that a requirement speaks of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Variable {
    /// A parameter of a unit. A function's result is one more parameter, the last.
    Formal(Key, u32),
    /// The number tells apart the names that different immediate commands bind with `FOR` or a quantifier.
    Local(Symbol, u32),
    /// A permanent variable. It is distinct from a local of the same name, since a unit can inherit it unawares.
    Shared(Symbol),
    /// The result of an expression refinement.
    Refinement(Symbol),
}

impl fmt::Display for Variable {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Variable::Formal(unit, index) => write!(formatter, "{unit}#{}", index + 1),
            Variable::Local(name, _) | Variable::Shared(name) | Variable::Refinement(name) => {
                name.fmt(formatter)
            }
        }
    }
}

/// One step of a line in postfix order. It takes its operands' types from a stack and leaves its own there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Variable(Variable),
    Compound(u32),
    Builtin(&'static Builtin),
    Call { unit: Key, operands: u32 },
}

/// A line that holds code. Each is one leaf of its unit's tree.
#[derive(Debug)]
pub struct Line {
    /// They hold no position, so moving a line changes nothing. A line with a syntax error has none.
    pub operations: Arc<[Operation]>,
    /// For each operation, the whole expression or command that it completes.
    pub spans: Vec<Span>,
    pub span: Span,
    /// How many suites enclose it.
    pub depth: u32,
    /// A hash of its tokens and depth, which tells an edit from a change of spacing or of a comment.
    pub fingerprint: u64,
}

/// The units that `operations` call, in order, each with the index of its operation.
pub fn calls(operations: &[Operation]) -> impl Iterator<Item = (usize, Key)> {
    operations.iter().enumerate().filter_map(|(index, operation)| match operation {
        Operation::Call { unit, .. } => Some((index, *unit)),
        _ => None,
    })
}

/// A parsed unit. Its spans count from the start of its [`Text`].
#[derive(Debug, Default)]
pub struct Syntax {
    /// The first is the heading, which is empty for the immediate commands.
    pub lines: Vec<Line>,
    pub parameters: u32,
    /// Sorted.
    pub shares: Vec<Symbol>,
    pub problems: Vec<Problem>,
    /// The first use of each name that the unit gives no value.
    pub unassigned: Vec<(Symbol, Span)>,
}

/// A mistake that is found before types are.
#[derive(Debug)]
pub struct Problem {
    pub code: Code,
    pub span: Span,
    pub message: String,
}

impl Problem {
    fn new(code: Code, span: Span, message: impl Into<String>) -> Problem {
        Problem { code, span, message: message.into() }
    }

    fn syntax(span: Span, message: impl Into<String>) -> Problem {
        Problem::new(crate::base::diagnostic::codes::SYNTAX, span, message)
    }
}
