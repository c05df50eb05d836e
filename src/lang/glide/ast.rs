//! The syntax tree of one item. Places are counted in tokens, so blanks and comments cannot change a tree.

use crate::base::diagnostic::Code;
use crate::base::id::{Table, id};
use crate::base::source::Span;
use crate::base::symbol::Symbol;

/// The first and last token of something, counted from the start of its item or of its declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stretch {
    pub first: u32,
    pub last: u32,
}

impl Stretch {
    pub fn to(self, other: Stretch) -> Stretch {
        Stretch { first: self.first, last: other.last }
    }

    pub fn after(self, tokens: u32) -> Stretch {
        Stretch { first: self.first + tokens, last: self.last + tokens }
    }
}

/// The pipeline keeps places as spans, in whatever a language counts.
impl From<Stretch> for Span {
    fn from(Stretch { first, last }: Stretch) -> Span {
        Span { start: first, end: last }
    }
}

impl From<Span> for Stretch {
    fn from(Span { start, end }: Span) -> Stretch {
        Stretch { first: start, last: end }
    }
}

/// A mistake, before its place is looked up in a text.
#[derive(Clone, Debug)]
pub struct Problem {
    pub code: Code,
    pub place: Stretch,
    pub message: String,
}

#[derive(Clone, Copy, Debug)]
pub struct Word {
    pub name: Symbol,
    pub place: Stretch,
}

id! {
    pub ExprId
}
id! {
    pub TypeExprId
}

#[derive(Debug, Default)]
pub struct Item {
    pub kind: Kind,
    pub expressions: Table<ExprId, (Expr, Stretch)>,
    pub types: Table<TypeExprId, (TypeExpr, Stretch)>,
    pub error: Option<Problem>,
}

/// After a syntax error an item keeps the names that it was going to define, so that their uses raise no more errors.
#[derive(Debug, Default)]
pub enum Kind {
    Define {
        names: Vec<Word>,
        binding: Option<Binding>,
    },
    Declare {
        name: Word,
        ty: Option<TypeExprId>,
    },
    Synonym {
        name: Word,
        parameters: Vec<Word>,
        body: Option<TypeExprId>,
    },
    Data {
        name: Word,
        parameters: Vec<Word>,
        constructors: Vec<Constructor>,
    },
    /// Text that names nothing.
    #[default]
    Stray,
}

#[derive(Debug)]
pub struct Constructor {
    pub name: Word,
    pub fields: Vec<TypeExprId>,
}

/// `f x y -> e` has the pattern `f` and the value `\x y -> e`.
#[derive(Clone, Copy, Debug)]
pub struct Binding {
    pub pattern: ExprId,
    pub value: ExprId,
}

/// An expression or a pattern. In a pattern a `Name` binds, only constructors are applied, and the operator is `:`.
#[derive(Debug)]
pub enum Expr {
    Name(Symbol),
    Constructor(Symbol),
    Wildcard,
    Number(f64),
    Character(char),
    Text(Symbol),
    Operator(&'static str),
    Apply(ExprId, Vec<ExprId>),
    Infix { left: ExprId, operator: ExprId, right: ExprId },
    Tuple(Vec<ExprId>),
    List(Vec<ExprId>),
    Lambda(Vec<ExprId>, ExprId),
    If { condition: ExprId, then: ExprId, otherwise: ExprId },
    Case(ExprId, Vec<Binding>),
    Let(Vec<Binding>, ExprId),
}

#[derive(Debug)]
pub enum TypeExpr {
    Variable(Symbol),
    Named(Word, Vec<TypeExprId>),
    List(TypeExprId),
    Tuple(Vec<TypeExprId>),
    Arrow(TypeExprId, TypeExprId),
}

impl Item {
    /// The values that it defines: the names of a `Define`, a name that is only declared, or constructors.
    pub fn values(&self) -> Vec<Word> {
        match &self.kind {
            Kind::Define { names, .. } => names.clone(),
            Kind::Declare { name, .. } => vec![*name],
            Kind::Data { constructors, .. } => {
                constructors.iter().map(|constructor| constructor.name).collect()
            }
            Kind::Synonym { .. } | Kind::Stray => Vec::new(),
        }
    }

    /// Adds to `names` those that `pattern` binds, from left to right.
    pub fn bound_by(&self, pattern: ExprId, names: &mut Vec<Word>) {
        match &self.expressions[pattern] {
            &(Expr::Name(name), place) => names.push(Word { name, place }),
            (Expr::Apply(_, parts) | Expr::Tuple(parts) | Expr::List(parts), _) => {
                parts.iter().for_each(|&part| self.bound_by(part, names));
            }
            &(Expr::Infix { left, right, .. }, _) => {
                self.bound_by(left, names);
                self.bound_by(right, names);
            }
            _ => {}
        }
    }
}
