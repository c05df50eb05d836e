//! Takes what phase one leaves of a definition out of the engine, and makes a body of it again.
//!
//! Levy's imports list is this residue, and linking is phase two. So definitions that were checked apart are linked by
//! the same solver as any others.

use super::phase_one::{self, Residue};
use super::term::{Body, LocalId, Term, TermId};
use crate::base::id::Id;
use crate::rules::schema::{DefId, Inferred, Phase};
use crate::types::{Aliases, Arena, Depth, Kind, Node, Part, TypeId, Variable};

/// A definition without its terms.
pub struct Detached {
    /// Free of bindings, each node after its parts. The anchors of the variables say which are generic where.
    pub types: Arena,
    /// The binder and the type of each name that it defines.
    pub names: Vec<(TermId, TypeId)>,
    /// In canonical order: a term, the type that its context expects, and the type that it has.
    pub constraints: Vec<(TermId, TypeId, Has)>,
    /// Whether a constraint of phase one failed, and so is missing.
    pub has_failed: bool,
}

#[derive(Clone, Copy)]
pub enum Has {
    /// That of a top-level definition.
    Free,
    /// An instance of the type of a local definition that is declared at this depth.
    Instance(TypeId, Depth),
    /// The type of a local definition that is still being inferred.
    Recursive(TypeId),
    /// A constraint of phase one that was left unsolved.
    Unsolved(TypeId),
}

/// The residue of `body`, which has no annotation.
pub fn solved(body: &Body) -> Detached {
    detach(body, phase_one::solved(DefId::new(0), body, &Aliases::default()))
}

/// Every constraint of `body`, those of phase one too. It takes these to say which atom is to blame for an error.
pub fn unsolved(body: &Body) -> Detached {
    detach(body, phase_one::unsolved(DefId::new(0), body, &Aliases::default()))
}

fn detach(body: &Body, Residue { mut store, binders, constraints, failed, .. }: Residue) -> Detached {
    let mut names: Vec<(TermId, TypeId)> = binders.into_iter().take(body.names).collect();
    let detached = |constraint: super::constraint::Constraint| {
        let has = match constraint.inferred {
            Inferred::Free(_) => Has::Free,
            Inferred::Local { ty, depth } => Has::Instance(ty, depth),
            Inferred::Type(ty) if constraint.phase == Phase::Two => Has::Recursive(ty),
            Inferred::Type(ty) => Has::Unsolved(ty),
            Inferred::Primitive(scheme) => Has::Unsolved(scheme.instantiate(None, &mut store)),
            Inferred::Field(label, ty) => {
                let others = store.variable(Kind::ANY);
                Has::Unsolved(store.record([Part { label, ty }], Some(others)))
            }
        };
        (constraint.site.term, constraint.expected, has)
    };
    let mut constraints: Vec<(TermId, TypeId, Has)> = constraints.into_iter().map(detached).collect();

    let mut places: Vec<&mut TypeId> = names.iter_mut().map(|(_, ty)| ty).collect();
    for (_, expected, has) in &mut constraints {
        places.push(expected);
        if let Has::Instance(ty, _) | Has::Recursive(ty) | Has::Unsolved(ty) = has {
            places.push(ty);
        }
    }
    let mut roots: Vec<TypeId> = places.iter().map(|place| **place).collect();
    let types = store.outline(&mut roots, |variable| store.node(variable));
    for (place, copy) in places.into_iter().zip(roots) {
        *place = copy;
    }
    Detached { types, names, constraints, has_failed: !failed.is_empty() }
}

/// Builds a body whose phase one leaves the constraints that it is given, in that order.
pub struct Attaching {
    pub body: Body,
    /// All that has been added so far, as one pattern.
    whole: TermId,
}

impl Attaching {
    /// `body` has no terms yet, but may have types.
    pub fn new(mut body: Body) -> Attaching {
        Attaching { whole: body.terms.push(Term::Unknown), body }
    }

    pub fn variable(&mut self, anchor: Depth) -> TypeId {
        self.body.types.nodes.push(Node::Variable(Variable {
            kind: Kind::ANY,
            anchor,
            binding: None,
            owner: None,
        }))
    }

    /// Adds the constraint that `term` has the type `expected`, and returns its site.
    pub fn constrain(&mut self, expected: TypeId, term: Term) -> TermId {
        let term = self.body.terms.push(term);
        let expecting = self.body.terms.push(Term::Expecting { term, ty: expected });
        self.whole = self.body.terms.push(Term::Both(self.whole, expecting));
        term
    }

    /// The term for one more free identifier, which must be the next one that is constrained.
    pub fn free(&mut self) -> Term {
        Term::Free(self.body.uses.push(self.body.terms.next_id()))
    }

    /// Gives the name numbered `part` its type, and returns the site of its annotation or else of its binder.
    pub fn name(&mut self, part: usize, ty: TypeId, annotation: Option<TypeId>) -> TermId {
        let binder = Term::Bind(LocalId::new(part));
        let term = annotation.map_or(binder, |ty| Term::Annotated { name: self.body.terms.push(binder), ty });
        self.constrain(ty, term)
    }

    pub fn finish(mut self) -> Body {
        let nothing = self.body.terms.push(Term::Unknown);
        self.body.define(self.whole, nothing);
        self.body
    }
}
