//! A union-find in which every binding of phase two has an owner, so that it can be taken back.
//!
//! Paths are never compressed: a shortcut past a binding would outlive its retraction.

use std::ops::{Deref, DerefMut};

use super::arena::{Arena, Depth, Node, TypeId, Variable};
use super::memo::Visited;
use crate::base::id::id;

id! {
    /// A constraint of one recursive group. Ids follow the canonical order.
    pub ConstraintId
}

#[derive(Clone, Debug, Default)]
pub struct Store {
    arena: Arena,
    /// The variables changed since the last [`Store::commit`], each as it was before.
    trail: Vec<(TypeId, Variable)>,
    /// The owned bindings followed since the last commit, if `notes_reads`.
    reads: Vec<TypeId>,
    /// The constraint that owns the bindings made from now on.
    pub owner: Option<ConstraintId>,
    pub notes_reads: bool,
    /// Leaves anchors alone. Lowering one cannot be taken back, so a store whose bindings may be retracted leaves
    /// genericity to the rules.
    pub keeps_anchors: bool,
}

/// A moment that the store can go back to.
#[derive(Clone, Copy)]
pub struct Mark {
    pub nodes: usize,
    parts: usize,
    trail: usize,
}

impl From<Arena> for Store {
    fn from(arena: Arena) -> Store {
        Store { arena, ..Store::default() }
    }
}

impl Deref for Store {
    type Target = Arena;

    fn deref(&self) -> &Arena {
        &self.arena
    }
}

impl DerefMut for Store {
    fn deref_mut(&mut self) -> &mut Arena {
        &mut self.arena
    }
}

impl Store {
    pub fn into_arena(self) -> Arena {
        self.arena
    }

    /// Follows bindings from `ty` to a node that is not a bound variable.
    #[inline]
    pub fn resolve(&mut self, mut ty: TypeId) -> TypeId {
        while let Node::Variable(Variable { binding: Some(next), owner, .. }) = self.nodes[ty] {
            if self.notes_reads && owner.is_some() {
                self.reads.push(ty);
            }
            ty = next;
        }
        ty
    }

    /// Notes that the outcome of a unification rests on the binding of `variable`.
    pub fn note_read(&mut self, variable: TypeId) {
        if self.notes_reads && self.owner_of(variable).is_some() {
            self.reads.push(variable);
        }
    }

    pub fn owner_of(&self, ty: TypeId) -> Option<ConstraintId> {
        match self.nodes[ty] {
            Node::Variable(variable) => variable.owner,
            _ => None,
        }
    }

    pub fn anchor_of(&self, ty: TypeId) -> Option<Depth> {
        match self.nodes[ty] {
            Node::Variable(Variable { anchor, .. }) | Node::Rigid { anchor, .. } => Some(anchor),
            Node::Applied { .. } => None,
        }
    }

    /// Replaces the state of `ty`, a variable, so that [`Store::undo`] can restore it.
    #[inline]
    pub(super) fn set(&mut self, ty: TypeId, before: Variable, after: Variable) {
        self.trail.push((ty, before));
        self.nodes[ty] = Node::Variable(after);
    }

    /// Takes back a committed binding.
    pub fn unbind(&mut self, ty: TypeId) {
        if let Node::Variable(variable) = &mut self.nodes[ty] {
            (variable.binding, variable.owner) = (None, None);
        }
    }

    /// Calls `found` on the variables that `ty` mentions, looking through the bindings that can never go.
    pub fn mentioned(&self, ty: TypeId, visited: &mut Visited<TypeId>, found: &mut impl FnMut(TypeId)) {
        match self.nodes[ty] {
            Node::Variable(Variable { binding: Some(next), owner: None, .. }) => {
                self.mentioned(next, visited, found)
            }
            Node::Variable(_) | Node::Rigid { .. } => found(ty),
            Node::Applied { ground: false, parts, .. } if visited.first_time(ty) => {
                self.parts(parts).iter().for_each(|part| self.mentioned(part.ty, visited, found));
            }
            Node::Applied { .. } => {}
        }
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        Mark { nodes: self.nodes.len(), parts: self.parts.len(), trail: self.trail.len() }
    }

    /// Goes back to `mark`, which must be no older than the last commit. What was read stays noted.
    pub fn undo(&mut self, mark: Mark) {
        for (ty, before) in self.trail.drain(mark.trail..).rev() {
            self.arena.nodes[ty] = Node::Variable(before);
        }
        self.arena.nodes.truncate(mark.nodes);
        self.arena.parts.truncate(mark.parts);
    }

    /// The variables bound since `mark`, with their bindings.
    pub fn bound_since(&self, mark: Mark) -> impl Iterator<Item = (TypeId, TypeId)> {
        self.trail[mark.trail..].iter().filter_map(|&(ty, before)| match self.nodes[ty] {
            Node::Variable(Variable { binding: Some(binding), .. }) if before.binding.is_none() => {
                Some((ty, binding))
            }
            _ => None,
        })
    }

    /// The variables whose bindings were followed since the last commit, and are still in force, with their owners.
    pub fn reads(&self) -> impl Iterator<Item = (TypeId, ConstraintId)> {
        let alive = |ty: &&TypeId| **ty < self.nodes.next_id();
        self.reads.iter().filter(alive).filter_map(|&ty| Some((ty, self.owner_of(ty)?)))
    }

    pub fn forget_reads(&mut self) {
        self.reads.clear();
    }

    /// Makes the changes so far final, and forgets what was read.
    #[inline]
    pub fn commit(&mut self) {
        self.trail.clear();
        self.reads.clear();
    }
}
