//! Types that stand alone, outside any store: the schemes of definitions and the bodies of aliases.

use std::ops::{Deref, Index};

use smallvec::{SmallVec, smallvec};

use super::arena::{Arena, Head, Kind, Node, Part, TypeId, Variable};
use super::memo::Memo;
use super::store::Store;
use super::unify::{Copies, Unifier};
use crate::base::id::{Id, Slots, id};
use crate::base::limits;
use crate::base::symbol::Symbol;

/// A type with every variable generic.
///
/// Its form is canonical: equal parts are one node, and nodes are numbered as a walk leaves them. So two schemes
/// are the same up to renaming exactly when they are `==`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Scheme {
    arena: Arena,
    root: TypeId,
}

/// A type has more than [`limits::TYPE_NODES`] distinct nodes.
#[derive(Clone, Copy, Debug)]
pub struct TooLarge;

/// What becomes of rigid variables when a type leaves its store.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rigids {
    Generalised,
    /// They keep their names, for printing.
    Kept,
}

impl Deref for Scheme {
    type Target = Arena;

    fn deref(&self) -> &Arena {
        &self.arena
    }
}

impl Scheme {
    /// The type that fits everywhere: that of a definition of which nothing is known.
    pub fn anything() -> Scheme {
        Scheme::built(|types| types.variable(Kind::ANY))
    }

    /// A small scheme that mentions no alias, such as a primitive's.
    pub fn built(build: impl FnOnce(&mut Arena) -> TypeId) -> Scheme {
        let mut store = Store::default();
        let root = build(&mut store);
        store.scheme(&[], root, &Aliases::default()).unwrap_or_else(|TooLarge| Scheme::anything())
    }

    #[inline]
    pub fn root(&self) -> TypeId {
        self.root
    }

    /// A copy in `arena`, with `arguments` for the parameters and fresh variables for the other variables.
    pub fn instantiate(&self, arguments: impl IntoIterator<Item = TypeId>, arena: &mut Arena) -> TypeId {
        self.copy(self.root, arena, &mut self.substitution(arguments))
    }

    /// The nodes that stand where the rest of a record does, directly or as the argument of an alias.
    pub fn extensions<'a>(&'a self, aliases: &'a Aliases) -> impl Iterator<Item = TypeId> {
        self.nodes().iter().flat_map(move |node| {
            let (rest, arguments) = match *node {
                Node::Applied { head: Head::Record, parts, .. } => (self.fields(parts).1, None),
                Node::Applied { head: Head::Alias(alias), parts, .. } => (
                    None,
                    Some(aliases[alias].extended.iter().map(move |&place| self.parts(parts)[place].ty)),
                ),
                _ => (None, None),
            };
            rest.into_iter().chain(arguments.into_iter().flatten())
        })
    }

    /// Parameters are the first nodes: see [`Store::scheme`].
    pub(super) fn substitution(&self, arguments: impl IntoIterator<Item = TypeId>) -> Copies {
        let mut copies: Copies = smallvec![None; self.nodes.len()];
        copies.iter_mut().zip(arguments).for_each(|(copy, argument)| *copy = Some(argument));
        copies
    }

    pub(super) fn copy(&self, part: TypeId, arena: &mut Arena, copies: &mut Copies) -> TypeId {
        if let Some(copy) = copies[part.index()] {
            return copy;
        }
        let copy = match self.node(part) {
            Node::Variable(Variable { kind, .. }) | Node::Rigid { kind, .. } => arena.variable(kind),
            Node::Applied { head, parts, .. } => {
                for part in self.parts(parts) {
                    self.copy(part.ty, arena, copies);
                }
                let copied = |part: &Part| Part { ty: copies[part.ty.index()].unwrap_or(part.ty), ..*part };
                arena.apply(head, self.parts(parts).iter().map(copied))
            }
        };
        copies[part.index()] = Some(copy);
        copy
    }
}

impl Store {
    /// Generalises `ty`. The variables in `parameters` become the ones that [`Scheme::instantiate`] replaces.
    pub fn scheme(
        &mut self,
        parameters: &[TypeId],
        ty: TypeId,
        aliases: &Aliases,
    ) -> Result<Scheme, TooLarge> {
        let mut roots: SmallVec<[TypeId; 4]> = parameters.iter().copied().chain([ty]).collect();
        let arena = self.export(&mut roots, Rigids::Generalised, aliases)?;
        Ok(Scheme { arena, root: roots[parameters.len()] })
    }

    /// Copies `roots` out of the store, free of bindings, and replaces each by its copy.
    pub fn export(
        &mut self,
        roots: &mut [TypeId],
        rigids: Rigids,
        aliases: &Aliases,
    ) -> Result<Arena, TooLarge> {
        let mark = self.mark();
        let mut export = Export {
            from: Unifier::new(self, aliases),
            to: Arena::with_capacity(12),
            rigids,
            visited: 0,
            copies: Memo::default(),
            shared: Memo::default(),
        };
        let copied = roots.iter_mut().try_for_each(|root| export.copy(*root).map(|copy| *root = copy));
        let arena = export.to;
        self.undo(mark);
        copied.map(|()| arena)
    }
}

struct Export<'a> {
    from: Unifier<'a>,
    to: Arena,
    rigids: Rigids,
    /// Bounds the descent, during which nothing is added to `to` yet.
    visited: usize,
    copies: Memo<TypeId, TypeId>,
    shared: Memo<(Head, SmallVec<[Part; 2]>), TypeId>,
}

impl Export<'_> {
    fn copy(&mut self, ty: TypeId) -> Result<TypeId, TooLarge> {
        let ty = self.from.store.resolve(ty);
        if let Some(copy) = self.copies.get(&ty) {
            return Ok(copy);
        }
        self.visited += 1;
        if self.visited > 4 * limits::TYPE_NODES {
            return Err(TooLarge);
        }
        let copy = match self.from.store.node(ty) {
            Node::Rigid { name, kind, .. } if self.rigids == Rigids::Kept => self.to.rigid(name, kind),
            Node::Variable(Variable { kind, .. }) | Node::Rigid { kind, .. } => self.to.variable(kind),
            Node::Applied { head, parts, .. } => {
                let mut parts: SmallVec<[Part; 2]> = if head == Head::Record {
                    let (fields, rest) = self.from.flatten(ty);
                    rest.map(Part::from).into_iter().chain(fields).collect()
                } else {
                    self.from.store.parts(parts).into()
                };
                for part in &mut parts {
                    part.ty = self.copy(part.ty)?;
                }
                let key = (head, parts);
                self.shared.get(&key).unwrap_or_else(|| {
                    let copy = self.to.apply(head, key.1.iter().copied());
                    self.shared.insert(key, copy);
                    copy
                })
            }
        };
        self.copies.insert(ty, copy);
        if self.to.nodes.len() > limits::TYPE_NODES { Err(TooLarge) } else { Ok(copy) }
    }
}

id! {
    /// One version of an alias. Redefining it gives another id, so every scheme that mentions it changes.
    pub AliasId
}

/// A name for a type. Its body uses every parameter and is not just one of them, so two uses of one alias are equal
/// exactly when their arguments are.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Alias {
    pub name: Symbol,
    pub body: Scheme,
    /// The places of the parameters that its body extends with fields, as `{ r | x : Int }` does `r`.
    pub extended: Vec<usize>,
}

#[derive(Clone, Default)]
pub struct Aliases(pub Slots<AliasId, Alias>);

impl Aliases {
    pub fn add(&mut self, alias: Alias) -> AliasId {
        self.0.insert(alias)
    }

    /// Says that nothing will mention `alias` once this step is over.
    pub fn release(&mut self, alias: AliasId) {
        self.0.release(alias);
    }
}

impl Index<AliasId> for Aliases {
    type Output = Alias;

    fn index(&self, alias: AliasId) -> &Alias {
        &self.0[alias]
    }
}
