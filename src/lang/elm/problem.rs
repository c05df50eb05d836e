//! A mistake found while lowering. Its places count from the start of its declaration, so it survives a move.

use super::syntax::ast::Qualified;
use super::world::Namespace;
use crate::base::diagnostic::Code;
use crate::base::source::Span;
use crate::base::symbol::Symbol;
use crate::engine::term::TermId;

#[derive(Clone, Debug)]
pub struct Problem {
    pub code: Code,
    /// The heading under which the Elm compiler files it.
    pub title: &'static str,
    pub span: Span,
    pub message: String,
    pub detail: Detail,
}

/// What to add when it is reported. Anything that depends on other declarations is looked up only then.
#[derive(Clone, Debug)]
pub enum Detail {
    None,
    Label(Span, &'static str),
    /// `term` is the use, where the name is a value's. `locals` are the names in scope there.
    Undefined {
        namespace: Namespace,
        name: Qualified,
        term: Option<TermId>,
        locals: Vec<Symbol>,
    },
    ShadowsTopLevel(Symbol),
    /// The patterns that a `case` lacks, the first that it has, and the end of its last branch.
    MissingBranches {
        patterns: Vec<String>,
        first: Span,
        end: u32,
    },
}

impl Problem {
    pub fn new(code: Code, title: &'static str, span: Span, message: impl Into<String>) -> Problem {
        Problem { code, title, span, message: message.into(), detail: Detail::None }
    }

    pub fn with(self, detail: Detail) -> Problem {
        Problem { detail, ..self }
    }
}
