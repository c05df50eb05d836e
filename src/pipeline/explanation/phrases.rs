//! How a sentence names a term, and says what it is to the term around it.

use super::extent;
use crate::base::wording::{clipped, ordinal};
use crate::engine::term::{Body, Term, TermId};
use crate::engine::{DefId, Site};
use crate::pipeline::{Checked, Wording};
use crate::rules::schema::Reason;

/// The most characters of the user's text that a phrase quotes.
const QUOTED: usize = 40;

/// The phrases for the terms of one definition.
pub struct Phrases<'a, F: Wording> {
    checked: Checked<'a, F>,
    def: DefId,
    pub body: &'a Body,
}

impl<'a, F: Wording> Phrases<'a, F> {
    pub fn new(checked: Checked<'a, F>, def: DefId) -> Self {
        Phrases { checked, def, body: checked.body(def).expect("a definition with terms has a body") }
    }

    pub fn site(&self, term: TermId) -> Site {
        Site { def: self.def, term }
    }

    pub fn reason(&self, term: TermId) -> Reason {
        self.checked.engine.context(self.site(term)).expect("a term that is spoken of was walked").reason
    }

    pub fn is_pattern(&self, term: TermId) -> bool {
        self.checked.engine.context(self.site(term)).is_some_and(|context| context.is_pattern)
    }

    /// "`f x`", "the field `name`".
    pub fn noun(&self, term: TermId) -> String {
        let span = |term| self.checked.locate(self.site(term)).span;
        match (self.body.terms[term], self.reason(term)) {
            (Term::Label(label), _) => format!("the field `{label}`"),
            (Term::Annotated { name, .. }, _) => self.noun(name),
            (Term::Lambda { .. }, Reason::Value { pattern }) if self.is_named_by(term, pattern) => {
                self.noun(pattern)
            }
            // The `::` of a pattern has no place of its own.
            (Term::Primitive(_), Reason::Function { call }) if span(call) == span(term) => {
                format!("the operator of {}", self.noun(call))
            }
            _ => format!("`{}`", abridged(extent(self.checked, self.site(term)).text())),
        }
    }

    /// Whether `function` is written with its name before its parameters, as in `f x = …`.
    pub fn is_named_by(&self, function: TermId, pattern: TermId) -> bool {
        let name = match self.body.terms[pattern] {
            Term::Annotated { name, .. } => name,
            _ => pattern,
        };
        let text = self.checked.locate(self.site(function));
        text.span.start == self.checked.locate(self.site(name)).span.start
    }

    /// Whether `inner` is written within `outer`.
    pub fn encloses(&self, outer: TermId, inner: Site) -> bool {
        inner.def == self.def
            && extent(self.checked, self.site(outer)).span.covers(self.checked.locate(inner).span)
    }

    /// The role of `term`. A branch has the type of its `case` with no constraint to say so, and so it goes on to the
    /// role of that, until it comes to a term that has one of `premises` in it.
    pub fn role_towards(&self, mut term: TermId, premises: &[Site]) -> String {
        let mut roles = vec![self.role(term)];
        while let Some(whole) = self.whole_of(term) {
            if premises.iter().any(|&premise| self.encloses(whole, premise)) {
                break;
            }
            term = whole;
            roles.push(self.role(term));
        }
        match &roles[..] {
            [first, _, _, .., last] => format!("{first}, within {}, which {last}", self.noun(term)),
            _ => roles.join(", which "),
        }
    }

    /// The term around `term`, if the two have one type.
    fn whole_of(&self, term: TermId) -> Option<TermId> {
        match self.reason(term) {
            Reason::Branch { of } | Reason::Updated { update: of } => Some(of),
            Reason::Body { of } if matches!(self.body.terms[of], Term::Let { .. }) => Some(of),
            Reason::Pattern { of } if matches!(self.body.terms[of], Term::Both(..)) => Some(of),
            _ => None,
        }
    }

    /// "is passed to `f`", "is a branch of `case x of …`".
    pub fn role(&self, term: TermId) -> String {
        let noun = |term| self.noun(term);
        let nth = |index: u32, count: u32, what: &str| match count {
            1 => format!("the {what}"),
            _ => format!("the {} {what}", ordinal(index as usize)),
        };
        match self.reason(term) {
            Reason::Defined { .. } => match self.body.bindings.iter().find(|binding| binding.pattern == term)
            {
                Some(binding) if !self.is_named_by(binding.value, term) => {
                    format!("is bound to {}", noun(binding.value))
                }
                _ => format!("is defined on line {}", self.checked.locate(self.site(term)).start().line),
            },
            Reason::Value { pattern } => match self.reason(pattern) {
                Reason::Defined { within: None } => format!("is the value of {}", noun(pattern)),
                _ => format!("is bound to {}", noun(pattern)),
            },
            Reason::Annotated { .. } => "has an annotation".to_owned(),
            Reason::Function { call } => format!("is called in {}", noun(call)),
            Reason::Argument { call, index } => match self.body.terms[call] {
                Term::Infix { operator, .. } => {
                    format!("is on the {} of {}", if index == 0 { "left" } else { "right" }, noun(operator))
                }
                Term::Apply { function, arguments } if arguments.len > 1 || self.is_pattern(term) => {
                    format!("is {} of {}", nth(index, arguments.len, "argument"), noun(function))
                }
                Term::Apply { function, .. } => format!("is passed to {}", noun(function)),
                _ => unreachable!("only a call has arguments"),
            },
            Reason::Parameter { function, index } => match self.body.terms[function] {
                Term::Lambda { parameters, .. } => {
                    format!("is {} of {}", nth(index, parameters.len, "parameter"), noun(function))
                }
                _ => unreachable!("only a function has parameters"),
            },
            Reason::Body { of } => format!("is the result of {}", noun(of)),
            Reason::Condition { of } => format!("is a condition of {}", noun(of)),
            Reason::Branch { of } => format!("is a branch of {}", noun(of)),
            Reason::Subject { .. } => "is matched against patterns".to_owned(),
            Reason::Pattern { of } => match self.body.terms[of] {
                Term::Case { subject, .. } => format!("is a pattern for {}", noun(subject)),
                _ => format!("stands for all of {}", noun(of)),
            },
            Reason::Item { list } => format!("is an item of {}", noun(list)),
            Reason::Component { tuple, index } => {
                format!("is the {} part of {}", ordinal(index as usize), noun(tuple))
            }
            Reason::Label { of } => format!("is in {}", noun(of)),
            Reason::Field { label } if self.is_pattern(term) => format!("stands for {}", noun(label)),
            Reason::Field { label } => format!("is the value of {}", noun(label)),
            Reason::Accessed { label } => format!("is asked for {}", noun(label)),
            Reason::Updated { update } => format!("is the record of {}", noun(update)),
        }
    }
}

/// The first line of `text`. A long one keeps its end too, or a call would read like the larger call that it starts.
fn abridged(text: &str) -> String {
    const END: usize = 10;
    match text.split_once('\n') {
        Some((first, _)) => clipped(&format!("{} …", first.trim_end()), QUOTED).into_owned(),
        None if text.chars().count() <= QUOTED => text.to_owned(),
        None => {
            let end: String = text.chars().skip(text.chars().count() - END).collect();
            format!("{}{end}", clipped(text, QUOTED - END))
        }
    }
}
