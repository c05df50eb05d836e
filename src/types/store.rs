//! A union-find in which every binding of phase two has an owner, so that it can be taken back.
//!
//! Paths are never compressed: a shortcut past a binding would outlive its retraction.

use std::ops::{Deref, DerefMut};

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::arena::{Arena, Depth, Node, Part, TypeId, Variable};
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
    /// The owned bindings followed since the last commit, unless only levels are tracked.
    reads: Vec<TypeId>,
    /// The constraint that owns the bindings made from now on.
    pub owner: Option<ConstraintId>,
    pub tracking: Tracking,
}

/// What a store keeps up to date as it binds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tracking {
    /// Anchors are passed on to all that a variable is bound to, which is the usual method of levels.
    #[default]
    Levels,
    /// That, and which bindings each unification follows.
    LevelsAndReads,
    /// Only those. Lowering an anchor cannot be taken back, so where bindings can be, rules decide genericity.
    Reads,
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

    #[inline]
    pub(super) fn notes_reads(&self) -> bool {
        self.tracking != Tracking::Levels
    }

    #[inline]
    pub(super) fn lowers_anchors(&self) -> bool {
        self.tracking != Tracking::Reads
    }

    /// Follows bindings from `ty` to a node that is not a bound variable.
    #[inline]
    pub fn resolve(&mut self, mut ty: TypeId) -> TypeId {
        while let Node::Variable(Variable { binding: Some(next), owner, .. }) = self.nodes[ty] {
            if self.notes_reads() && owner.is_some() {
                self.reads.push(ty);
            }
            ty = next;
        }
        ty
    }

    /// Notes that the outcome of a unification rests on the binding of `variable`.
    pub fn note_read(&mut self, variable: TypeId) {
        if self.notes_reads() && self.owner_of(variable).is_some() {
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
            variable.binding = None;
            variable.owner = None;
        }
    }

    /// Calls `found` on the variables that `ty` mentions, looking through the bindings that can never go.
    pub fn mentioned(&self, ty: TypeId, mut found: impl FnMut(TypeId)) {
        let mut open = SmallVec::<[TypeId; 16]>::new();
        let mut visited = Visited::default();
        open.push(ty);
        while let Some(ty) = open.pop() {
            match self.nodes[ty] {
                Node::Variable(Variable { binding: Some(next), owner: None, .. }) => open.push(next),
                Node::Variable(_) | Node::Rigid { .. } => found(ty),
                Node::Applied { ground: false, parts, .. } if visited.first_time(ty) => {
                    self.parts(parts).iter().for_each(|part| open.push(part.ty));
                }
                Node::Applied { .. } => {}
            }
        }
    }

    /// A copy of `roots` that looks through the bindings that can never go, and has `leaf` of each other variable.
    /// Each root is replaced by its copy.
    pub fn outline(&self, roots: &mut [TypeId], mut leaf: impl FnMut(TypeId) -> Node) -> Arena {
        let (mut copy, mut copies) = (Arena::default(), FxHashMap::<TypeId, TypeId>::default());
        let mut open: Vec<TypeId> = roots.iter().rev().copied().collect();
        while let Some(&ty) = open.last() {
            let parts: SmallVec<[Part; 4]> = match self.nodes[ty] {
                _ if copies.contains_key(&ty) => SmallVec::new(),
                Node::Variable(Variable { binding: Some(next), owner: None, .. }) => smallvec![next.into()],
                Node::Applied { parts, .. } => self.parts(parts).into(),
                _ => SmallVec::new(),
            };
            let known = open.len();
            open.extend(parts.iter().rev().map(|part| part.ty).filter(|part| !copies.contains_key(part)));
            if open.len() > known {
                continue;
            }
            open.pop();
            let parts: Vec<Part> = parts.iter().map(|part| Part { ty: copies[&part.ty], ..*part }).collect();
            copies.entry(ty).or_insert_with(|| match self.nodes[ty] {
                Node::Variable(Variable { binding: Some(_), owner: None, .. }) => parts[0].ty,
                Node::Applied { head, .. } => copy.apply(head, parts),
                _ => copy.nodes.push(leaf(ty)),
            });
        }
        roots.iter_mut().for_each(|root| *root = copies[root]);
        copy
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
