//! A type as it is seen through bindings and aliases, without copying or changing any.

use std::rc::Rc;

use smallvec::SmallVec;

use crate::base::id::Id;
use crate::base::symbol::Symbol;
use crate::rules::schema::TypeOwner;
use crate::types::{AliasId, Aliases, Arena, Head, Node, Part, Scheme, TypeId, Variable};

/// A node that is no bound variable.
#[derive(Clone)]
pub struct View<'a> {
    arena: &'a Arena,
    pub owner: TypeOwner,
    pub id: TypeId,
    /// Within the body of an alias that has been looked into, the use that gives its parameters their meanings.
    application: Option<Rc<View<'a>>>,
}

/// What identifies a node whose meaning depends on nothing else.
pub type Identity = (TypeOwner, TypeId);

/// All the fields of a record, sorted by label, and the variable that stands for any others.
pub struct Record<'a> {
    pub fields: SmallVec<[(Symbol, View<'a>); 8]>,
    pub rest: Option<Identity>,
}

impl<'a> Record<'a> {
    pub fn field(&self, label: Symbol) -> Option<&View<'a>> {
        self.fields.iter().find(|(own, _)| *own == label).map(|(_, ty)| ty)
    }
}

impl<'a> View<'a> {
    pub fn new(arena: &'a Arena, owner: TypeOwner, id: TypeId) -> View<'a> {
        View { arena, owner, id, application: None }.at(id)
    }

    pub fn of_scheme(scheme: &'a Scheme, owner: TypeOwner) -> View<'a> {
        View::new(scheme, owner, scheme.root())
    }

    /// The body of an alias, with its parameters as variables.
    pub fn of_alias(alias: AliasId, aliases: &'a Aliases) -> View<'a> {
        View::of_scheme(&aliases[alias].body, TypeOwner::Alias(alias))
    }

    /// Another node of the same type.
    pub fn at(&self, mut id: TypeId) -> View<'a> {
        loop {
            match (self.arena.node(id), &self.application) {
                (Node::Variable(Variable { binding: Some(next), .. }), _) => id = next,
                // The parameters of an alias are the first nodes of its body, and its only variables.
                (Node::Variable(_) | Node::Rigid { .. }, Some(application)) => {
                    return application.at(application.raw_parts()[id.index()].ty);
                }
                _ => return View { id, ..self.clone() },
            }
        }
    }

    pub fn identity(&self) -> Option<Identity> {
        self.application.is_none().then_some((self.owner, self.id))
    }

    /// `None` for a variable.
    pub fn head(&self) -> Option<Head> {
        match self.arena.node(self.id) {
            Node::Applied { head, .. } => Some(head),
            _ => None,
        }
    }

    /// Whether it is known to have no variable in it.
    pub fn is_ground(&self) -> bool {
        matches!(self.arena.node(self.id), Node::Applied { ground: true, .. })
    }

    fn raw_parts(&self) -> &'a [Part] {
        match self.arena.node(self.id) {
            Node::Applied { parts, .. } => self.arena.parts(parts),
            _ => &[],
        }
    }

    pub fn parts(&self) -> impl Iterator<Item = View<'a>> {
        self.raw_parts().iter().map(|part| self.at(part.ty))
    }

    /// The same type with no alias at its top.
    pub fn expanded(&self, aliases: &'a Aliases) -> View<'a> {
        let mut view = self.clone();
        while let Some(Head::Alias(alias)) = view.head() {
            let application = (!view.raw_parts().is_empty()).then(|| Rc::new(view));
            view = View { application, ..View::of_alias(alias, aliases) };
        }
        view
    }

    /// The type as a record. A variable is one that has no fields yet.
    pub fn record(&self, aliases: &'a Aliases) -> Record<'a> {
        let mut fields = SmallVec::<[(Symbol, View<'a>); 8]>::new();
        let mut next = Some(self.expanded(aliases));
        let mut segments = 0;
        while let Some(segment) = next.take_if(|view| view.head() == Some(Head::Record)) {
            for part in segment.raw_parts() {
                match part.label {
                    Symbol::EMPTY => next = Some(segment.at(part.ty).expanded(aliases)),
                    label => fields.push((label, segment.at(part.ty))),
                }
            }
            segments += 1;
        }
        if segments > 1 {
            fields.sort_by_key(|&(label, _)| label);
            fields.dedup_by_key(|&mut (label, _)| label);
        }
        Record { fields, rest: next.filter(|view| view.head().is_none()).map(|view| (view.owner, view.id)) }
    }
}
