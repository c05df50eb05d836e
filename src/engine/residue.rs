//! Takes what phase one leaves of a definition out of the engine, and makes a body of it again.
//!
//! Levy's imports list is this residue, and linking is phase two. So definitions that were checked apart are linked by
//! the same solver as any others.

use rustc_hash::FxHashMap;

use super::constraint::{DefId, Inferred, Phase};
use super::phase_one::{Leave, phase_one};
use super::term::{Body, LocalId, Term, TermId};
use super::types::{Aliases, Arena, Depth, Kind, Node, Part, Store, TypeId, Variable};
use crate::base::id::Id;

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
    detach(body, Leave::Binders)
}

/// Every constraint of `body`, those of phase one too. It takes these to say which atom is to blame for an error.
pub fn unsolved(body: &Body) -> Detached {
    detach(body, Leave::Everything)
}

fn detach(body: &Body, leave: Leave) -> Detached {
    let residue = phase_one(DefId::new(0), body, &Aliases::default(), leave);
    let mut copier = Copier { from: residue.store, to: Arena::default(), copies: FxHashMap::default() };
    let names = residue.binders.iter().take(body.names).map(|&(term, ty)| (term, copier.copy(ty))).collect();
    let constraints = residue.constraints.iter().map(|constraint| {
        let expected = copier.copy(constraint.expected);
        let has = match constraint.inferred {
            Inferred::Free(_) => Has::Free,
            Inferred::Local { ty, depth } => Has::Instance(copier.copy(ty), depth),
            Inferred::Type(ty) if constraint.phase == Phase::Two => Has::Recursive(copier.copy(ty)),
            Inferred::Type(ty) => Has::Unsolved(copier.copy(ty)),
            Inferred::Primitive(scheme) => Has::Unsolved(scheme.instantiate(None, &mut copier.to)),
            Inferred::Field(label, ty) => {
                let (field, others) = (Part { label, ty: copier.copy(ty) }, copier.to.variable(Kind::ANY));
                Has::Unsolved(copier.to.record([field], Some(others)))
            }
        };
        (constraint.site.term, expected, has)
    });
    Detached {
        constraints: constraints.collect(),
        names,
        types: copier.to,
        has_failed: !residue.failed.is_empty(),
    }
}

struct Copier {
    from: Store,
    to: Arena,
    copies: FxHashMap<TypeId, TypeId>,
}

impl Copier {
    fn copy(&mut self, ty: TypeId) -> TypeId {
        let ty = self.from.resolve(ty);
        if let Some(&copy) = self.copies.get(&ty) {
            return copy;
        }
        let copy = match self.from.node(ty) {
            Node::Applied { head, parts, .. } => {
                let mut parts = self.from.parts(parts).to_vec();
                parts.iter_mut().for_each(|part| part.ty = self.copy(part.ty));
                self.to.apply(head, parts)
            }
            variable => self.to.nodes.push(variable),
        };
        self.copies.insert(ty, copy);
        copy
    }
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
