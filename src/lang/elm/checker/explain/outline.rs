//! Where each term of a definition stands: what it is a part of, and what role that gives it.

use crate::base::id::{Id, Run, Table};
use crate::engine::term::{Body, Term, TermId};
use crate::engine::{DefId, Site};
use crate::lang::elm::checker::Elm;
use crate::lang::host::Host;

/// What a term is to its parent.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Elsewhere,
    /// The function of this call, or the operator of this infix expression.
    Callee(TermId),
    Argument {
        call: TermId,
        index: usize,
    },
    Condition,
    /// A branch of an `if` or a `case`.
    Branch,
    Item,
    /// The value of the field that this label names.
    Field(TermId),
    /// This label follows it.
    Accessed(TermId),
}

/// Roles in the order in which they are suspected. A mistake is most often the smallest and most particular thing.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Literal,
    Label,
    Value,
    Callee,
    Shape,
    Pattern,
    /// An operator that only passes one side to the other.
    Plumbing,
    Lambda,
    Annotation,
}

pub struct Outline<'a> {
    elm: &'a Elm,
    pub def: DefId,
    pub body: &'a Body,
    places: Table<TermId, Place>,
    is_pattern: Table<TermId, bool>,
}

impl<'a> Outline<'a> {
    pub fn new(elm: &'a Elm, def: DefId, body: &'a Body) -> Outline<'a> {
        let count = body.terms.len();
        let mut outline = Outline {
            elm,
            def,
            body,
            places: vec![Place::Elsewhere; count].into(),
            is_pattern: vec![false; count].into(),
        };
        for binding in &body.bindings {
            outline.is_pattern[binding.pattern] = true;
        }
        // Parents come after their children.
        body.terms.iter().rev().for_each(|(id, &term)| outline.visit(id, term));
        outline
    }

    fn visit(&mut self, id: TermId, term: Term) {
        let (body, inherited) = (self.body, self.is_pattern[id]);
        let mut set = |child: TermId, place, is_pattern| {
            (self.places[child], self.is_pattern[child]) = (place, is_pattern)
        };
        let pairs = |run: Run| body.children(run).chunks_exact(2).map(|pair| (pair[0], pair[1]));
        if let Some((callee, arguments)) = call(body, id) {
            set(callee, Place::Callee(id), inherited);
            for (index, child) in arguments.into_iter().enumerate() {
                set(child, Place::Argument { call: id, index }, inherited);
            }
        }
        match term {
            Term::Lambda { parameters, .. } => {
                body.children(parameters).iter().for_each(|&child| set(child, Place::Elsewhere, true))
            }
            Term::If(parts) => {
                body.children(parts).iter().for_each(|&child| set(child, Place::Branch, false));
                pairs(parts).for_each(|(condition, _)| set(condition, Place::Condition, false));
            }
            Term::Case { arms, .. } => pairs(arms).for_each(|(pattern, branch)| {
                set(pattern, Place::Elsewhere, true);
                set(branch, Place::Branch, false);
            }),
            Term::List(items) => {
                body.children(items).iter().for_each(|&child| set(child, Place::Item, inherited))
            }
            Term::Tuple(items) => {
                body.children(items).iter().for_each(|&child| set(child, Place::Elsewhere, inherited))
            }
            Term::Record(fields) | Term::Fields { fields, .. } => pairs(fields).for_each(|(label, value)| {
                set(label, Place::Elsewhere, inherited);
                set(value, Place::Field(label), inherited);
            }),
            Term::Access { record, label } => set(record, Place::Accessed(label), false),
            Term::Both(first, _) => set(first, Place::Elsewhere, true),
            _ => {}
        }
    }

    pub fn site(&self, term: TermId) -> Site {
        Site { def: self.def, term }
    }

    pub fn place(&self, term: TermId) -> Place {
        self.places[term]
    }

    /// The whole of `record.label`, given its label.
    pub fn access_of(&self, label: TermId) -> Option<TermId> {
        let next = TermId::new(label.index() + 1);
        matches!(self.body.terms.rows().get(next.index()), Some(Term::Access { .. })).then_some(next)
    }

    pub fn is_pattern(&self, term: TermId) -> bool {
        self.is_pattern[term]
    }

    pub fn text(&self, term: TermId) -> String {
        self.elm.atom(self.site(term))
    }

    pub fn role(&self, term: TermId) -> Role {
        match (self.body.terms[term], self.places[term]) {
            (Term::Annotated { .. }, _) => Role::Annotation,
            (Term::Lambda { .. }, _) => Role::Lambda,
            (Term::Primitive(_), place) if !matches!(place, Place::Callee(_)) => Role::Literal,
            (Term::Tuple(Run { len: 0, .. }) | Term::List(Run { len: 0, .. }), _) => Role::Literal,
            _ if self.is_pattern[term] => Role::Pattern,
            (Term::Label(_) | Term::Accessor(_), _) => Role::Label,
            (_, Place::Callee(_)) if ["|>", "<|", ">>", "<<"].contains(&self.text(term).as_str()) => {
                Role::Plumbing
            }
            (found, Place::Callee(_)) if found.is_atom() => Role::Callee,
            (found, _) if found.is_atom() => Role::Value,
            _ => Role::Shape,
        }
    }
}

/// The function and the arguments of a call, or the operator and the operands of an infix expression.
pub fn call(body: &Body, term: TermId) -> Option<(TermId, Vec<TermId>)> {
    match body.terms[term] {
        Term::Apply { function, arguments } => Some((function, body.children(arguments).to_vec())),
        Term::Infix { left, operator, right } => Some((operator, vec![left, right])),
        _ => None,
    }
}
