//! Calls as a person reads them. `x |> f a` and `f a <| x` are both `f` given `a` and `x`, and the pipe needs nothing.

use super::outline::Outline;
use crate::base::wording::ordinal;
use crate::engine::term::{Term, TermId};
use crate::rules::schema::Reason;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Notation {
    Prefix,
    Infix,
    /// The last argument comes through `|>`.
    Forwards,
    /// It comes through `<|`.
    Backwards,
}

#[derive(Clone)]
pub struct Call {
    pub whole: TermId,
    pub callee: TermId,
    pub arguments: Vec<TermId>,
    pub notation: Notation,
    /// The callee with the arguments that are written after it.
    pub step: TermId,
}

impl Outline<'_> {
    /// The call that `whole` is.
    pub fn call(&self, whole: TermId) -> Option<Call> {
        let prefix = |step: TermId| match self.body.terms[step] {
            Term::Apply { function, arguments } => (function, self.body.children(arguments).to_vec()),
            _ => (step, Vec::new()),
        };
        let (notation, step, piped) = match self.body.terms[whole] {
            Term::Apply { .. } => (Notation::Prefix, whole, None),
            Term::Infix { left, operator, right } if self.is_operator(operator, "|>") => {
                (Notation::Forwards, right, Some(left))
            }
            Term::Infix { left, operator, right } if self.is_operator(operator, "<|") => {
                (Notation::Backwards, left, Some(right))
            }
            Term::Infix { left, operator, right } => {
                let arguments = vec![left, right];
                return Some(Call {
                    whole,
                    callee: operator,
                    arguments,
                    notation: Notation::Infix,
                    step: whole,
                });
            }
            _ => return None,
        };
        let (callee, mut arguments) = prefix(step);
        arguments.extend(piped);
        Some(Call { whole, callee, arguments, notation, step })
    }

    /// The call of which `term` is the callee, an argument or the pipe.
    pub fn call_around(&self, term: TermId) -> Option<Call> {
        let (Reason::Function { call } | Reason::Argument { call, .. }) = self.reason(term)? else {
            return None;
        };
        let outer = match self.reason(call) {
            Some(Reason::Argument { call: outer, .. })
                if matches!(self.body.terms[call], Term::Apply { .. }) =>
            {
                self.call(outer).filter(|outer| outer.step == call)
            }
            _ => None,
        };
        outer.or_else(|| self.call(call))
    }

    /// Whether `term` is an operator that only hands one side to the other.
    pub fn is_plumbing(&self, term: TermId) -> bool {
        ["|>", "<|", ">>", "<<"].iter().any(|spelling| self.is_operator(term, spelling))
    }
}

impl Call {
    /// The argument that comes from the steps before, in a pipeline or a chain of operators.
    pub fn carried(&self) -> Option<TermId> {
        match self.notation {
            Notation::Forwards => self.arguments.last().copied(),
            Notation::Infix => self.arguments.first().copied(),
            Notation::Prefix | Notation::Backwards => None,
        }
    }

    pub fn is_piped(&self, index: usize) -> bool {
        self.notation == Notation::Forwards && index + 1 == self.arguments.len()
    }

    /// The arguments that stand right after the callee.
    pub fn written(&self) -> &[TermId] {
        match self.notation {
            Notation::Prefix => &self.arguments,
            Notation::Infix => &[],
            Notation::Forwards | Notation::Backwards => &self.arguments[..self.arguments.len() - 1],
        }
    }

    /// The callee in a sentence.
    pub fn name(&self, outline: &Outline<'_>) -> String {
        match outline.body.terms[self.callee] {
            callee if callee.is_atom() || matches!(callee, Term::Access { .. }) => {
                outline.quoted(self.callee)
            }
            _ if self.notation == Notation::Forwards => "this step".to_owned(),
            _ => "the function".to_owned(),
        }
    }

    /// The whole call in a sentence.
    pub fn noun(&self, outline: &Outline<'_>) -> String {
        match self.notation {
            Notation::Forwards => "this pipeline".to_owned(),
            Notation::Infix if outline.is_plumbing(self.callee) => "this composition".to_owned(),
            Notation::Infix => format!("this {}", self.name(outline)),
            Notation::Prefix | Notation::Backwards => self.name(outline),
        }
    }

    /// The argument at `index` in a sentence about the callee.
    pub fn argument(&self, index: usize) -> String {
        match self.notation {
            Notation::Infix => format!("its {} side", ["left", "right"][index]),
            _ if self.is_piped(index) => "what is piped in".to_owned(),
            _ => format!("its {} argument", ordinal(index)),
        }
    }
}
