//! A mistake found while lowering. Its places count from the start of its declaration, so it survives a move.

use super::codes;
use super::syntax::Edit;
use super::syntax::ast::Qualified;
use super::syntax::habits::Habit;
use super::world::{Namespace, UnitId};
use crate::base::diagnostic::Code;
use crate::base::source::Span;
use crate::base::symbol::Symbol;
use crate::engine::term::{LocalId, TermId};
use crate::pipeline;
use crate::rules::schema::Answer;

/// How many characters a headline should have at most. What does not fit goes into notes.
pub const HEADLINE: usize = 120;

#[derive(Clone, Debug)]
pub struct Problem {
    pub code: Code,
    /// The heading under which the Elm compiler files it.
    pub title: &'static str,
    pub span: Span,
    pub message: String,
    pub detail: Detail,
    pub advice: Option<Box<Advice>>,
    /// Whether it shows that the declaration parses as something that was not meant.
    pub is_misreading: bool,
}

/// The rule that was broken, for a mistake whose cause is plain from the text.
#[derive(Clone, Debug)]
pub struct Advice {
    pub rule: String,
    pub habit: Option<&'static Habit>,
    pub edit: Option<Edit>,
}

/// What to add when it is reported. Anything that depends on other declarations is looked up only then.
#[derive(Clone, Debug)]
pub enum Detail {
    None,
    Label(Span, &'static str),
    Undefined(Undefined),
    ShadowsTopLevel(Symbol),
    Uncovered(Uncovered),
    /// The type or the constructor that has the wrong number of arguments.
    Arity(Namespace, Qualified),
    /// A type variable that is no parameter.
    Unbound(Symbol),
    Ambiguous(Namespace, Qualified),
}

/// The values that no pattern matches.
#[derive(Clone, Debug)]
pub struct Uncovered {
    pub patterns: Vec<String>,
    pub misses_more: bool,
    /// The custom types whose constructors `patterns` name.
    pub types: Vec<UnitId>,
    /// In a `case`: its first pattern, and the end of its last branch.
    pub branches: Option<(Span, u32)>,
}

#[derive(Clone, Debug)]
pub struct Undefined {
    pub namespace: Namespace,
    pub name: Qualified,
    /// The use, where the name is a value's.
    pub term: Option<TermId>,
    /// The names in scope there.
    pub locals: Vec<(Symbol, LocalId)>,
    /// How many it is given, where that must be exact: in a type or a pattern.
    pub arguments: Option<usize>,
    /// Whether it is the record of an update, which cannot be qualified.
    pub is_updated: bool,
    /// Whether what it meant is looked for. It is not in a declaration that has very many errors before it.
    pub is_searched: bool,
}

impl pipeline::Problem for Problem {
    fn answer(&self) -> Option<Answer> {
        match self.code {
            codes::UNDEFINED => Some(Answer::None),
            codes::AMBIGUOUS => Some(Answer::Several),
            _ => None,
        }
    }
}

impl Problem {
    pub fn new(code: Code, title: &'static str, span: Span, message: impl Into<String>) -> Problem {
        Problem {
            code,
            title,
            span,
            message: message.into(),
            detail: Detail::None,
            advice: None,
            is_misreading: false,
        }
    }

    pub fn with(self, detail: Detail) -> Problem {
        Problem { detail, ..self }
    }
}
