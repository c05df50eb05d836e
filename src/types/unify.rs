//! Unification. A failure leaves the store half changed: callers go back to a [`super::Mark`].

use smallvec::{SmallVec, smallvec};

use super::arena::{Depth, Head, Kind, Node, Part, TypeId, UNANCHORED, Variable};
use super::memo::{Memo, Visited};
use super::scheme::{AliasId, Aliases, Scheme};
use super::store::Store;
use crate::base::id::{Id, Run};
use crate::base::limits;

/// Why two types cannot be made equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clash {
    Mismatch,
    /// A variable would have to contain itself.
    Infinite,
    /// A variable of a local annotation would become non-generic.
    Escape,
    TooLarge,
}

/// What each node of a scheme has become in the store.
pub(super) type Copies = SmallVec<[Option<TypeId>; 16]>;

/// Enough for the deepest type within the limit, with a few variables between each node and the next.
const HEADROOM: usize = 4 * limits::TYPE_NODES + 64;

/// What a level of `unify` counts as. It skips over variables, but its frames are large.
const UNIFYING: usize = 4;

/// One unification in progress.
pub struct Unifier<'a> {
    pub(super) store: &'a mut Store,
    pub(super) aliases: &'a Aliases,
    pairs: Visited<(TypeId, TypeId)>,
    /// How much deeper the walk at hand may go, in units of the lightest stack frame.
    headroom: usize,
    /// Set when two spellings of one type met, as an alias and its expansion do. Which spelling a variable ends up
    /// with then depends on the order of the constraints.
    pub depends_on_order: bool,
}

impl<'a> Unifier<'a> {
    #[inline]
    pub fn new(store: &'a mut Store, aliases: &'a Aliases) -> Unifier<'a> {
        Unifier { store, aliases, pairs: Visited::default(), headroom: HEADROOM, depends_on_order: false }
    }

    /// Runs `walk` one level further down. Sharing lets a few lines of source make a type millions of levels deep,
    /// so every walk that recurses over a store goes through here.
    #[inline]
    fn deeper<T>(
        &mut self,
        cost: usize,
        walk: impl FnOnce(&mut Self) -> Result<T, Clash>,
    ) -> Result<T, Clash> {
        self.headroom = self.headroom.checked_sub(cost).ok_or(Clash::TooLarge)?;
        let outcome = walk(self);
        self.headroom += cost;
        outcome
    }

    pub fn unify(&mut self, expected: TypeId, inferred: TypeId) -> Result<(), Clash> {
        let expected = self.store.resolve(expected);
        let inferred = self.store.resolve(inferred);
        if expected == inferred {
            return Ok(());
        }
        match (self.store.node(expected), self.store.node(inferred)) {
            (Node::Variable(left), Node::Variable(right)) => self.join((expected, left), (inferred, right)),
            (Node::Variable(variable), _) => self.bind(expected, variable, inferred),
            (_, Node::Variable(variable)) => self.bind(inferred, variable, expected),
            _ if !self.pairs.first_time((expected, inferred)) => Ok(()),
            _ if self.pairs.steps > 16 * limits::TYPE_NODES => Err(Clash::TooLarge),
            _ => self.deeper(UNIFYING, |this| this.unify_structures(expected, inferred)),
        }
    }

    /// Unifies two types of which neither is a variable.
    #[inline]
    fn unify_structures(&mut self, expected: TypeId, inferred: TypeId) -> Result<(), Clash> {
        match (self.store.node(expected), self.store.node(inferred)) {
            (Node::Applied { head: Head::Record, parts, .. }, other)
                if self.is_wide(other) && self.is_narrow(parts) =>
            {
                self.unify_with_wide(parts, inferred)
            }
            (other, Node::Applied { head: Head::Record, parts, .. })
                if self.is_wide(other) && self.is_narrow(parts) =>
            {
                self.unify_with_wide(parts, expected)
            }
            (Node::Applied { head: Head::Record, .. }, Node::Applied { head: Head::Record, .. }) => {
                self.unify_records(expected, inferred)
            }
            (Node::Applied { head, parts: left, .. }, Node::Applied { head: other, parts: right, .. })
                if head == other && left.len == right.len =>
            {
                (left.range().zip(right.range())).try_for_each(|(left, right)| {
                    self.unify(self.store.parts[left].ty, self.store.parts[right].ty)
                })
            }
            (Node::Applied { head: Head::Alias(alias), parts, .. }, _) => {
                let expansion = self.expand(alias, parts);
                self.unify(expansion, inferred)
            }
            (_, Node::Applied { head: Head::Alias(alias), parts, .. }) => {
                let expansion = self.expand(alias, parts);
                self.unify(expected, expansion)
            }
            _ => Err(Clash::Mismatch),
        }
    }

    /// Unifies `expected` with a fresh instance of `scheme`, copying only the parts that a variable is bound to.
    #[inline]
    pub fn unify_instance(&mut self, expected: TypeId, scheme: &Scheme) -> Result<(), Clash> {
        if self.store.nodes.len() > limits::STORE_NODES {
            return Err(Clash::TooLarge);
        }
        self.unify_part(expected, scheme, scheme.root(), &mut smallvec![None; scheme.nodes.len()])
    }

    pub(super) fn unify_part(
        &mut self,
        expected: TypeId,
        scheme: &Scheme,
        part: TypeId,
        copies: &mut Copies,
    ) -> Result<(), Clash> {
        if let Some(copy) = copies[part.index()] {
            return self.unify(expected, copy);
        }
        match scheme.node(part) {
            // The instance's own variable is the youngest, so it is the one to be bound, and it need not even exist.
            Node::Variable(Variable { kind, .. }) | Node::Rigid { kind, .. } => {
                copies[part.index()] = Some(expected);
                self.demand(expected, kind)
            }
            Node::Applied { head, parts, .. } => {
                let expected = self.store.resolve(expected);
                match self.store.node(expected) {
                    Node::Applied { head: other, parts: left, .. }
                        if head == other && head != Head::Record && left.len == parts.len =>
                    {
                        copies[part.index()] = Some(expected);
                        (left.range().zip(scheme.parts(parts))).try_for_each(|(left, right)| {
                            self.unify_part(self.store.parts[left].ty, scheme, right.ty, copies)
                        })
                    }
                    other => {
                        let copy = scheme.copy(part, self.store, copies);
                        // A setter then returns the wide record that it was given, which the next need not take apart.
                        if head == Head::Record && self.is_wide(other) {
                            copies[part.index()] = Some(expected);
                            self.depends_on_order = true;
                        }
                        self.unify(expected, copy)
                    }
                }
            }
        }
    }

    /// The body of an alias, with the arguments in `arguments` for its parameters.
    pub(super) fn expand(&mut self, alias: AliasId, arguments: Run) -> TypeId {
        self.depends_on_order = true;
        let body = &self.aliases[alias].body;
        let mut copies = body.substitution(self.store.parts(arguments).iter().map(|part| part.ty));
        body.copy(body.root(), self.store, &mut copies)
    }

    /// Makes two unbound variables one. Where their kinds allow, the younger is bound to the older, so that a
    /// constraint binds its own fresh variables first and disturbs fewer others.
    fn join(&mut self, left: (TypeId, Variable), right: (TypeId, Variable)) -> Result<(), Clash> {
        let kind = left.1.kind.meet(right.1.kind).ok_or(Clash::Mismatch)?;
        let (older, younger) = if left.0 < right.0 { (left, right) } else { (right, left) };
        if older.1.kind == kind {
            self.link(younger.0, younger.1, older.0);
        } else if younger.1.kind == kind {
            self.link(older.0, older.1, younger.0);
        } else {
            let narrower = self.store.variable(kind);
            self.link(older.0, older.1, narrower);
            self.link(younger.0, younger.1, narrower);
        }
        Ok(())
    }

    /// Binds one variable to another.
    #[inline]
    fn link(&mut self, ty: TypeId, variable: Variable, other: TypeId) {
        if let Node::Variable(target) = self.store.node(other)
            && target.anchor > variable.anchor
            && self.store.lowers_anchors()
        {
            self.store.set(other, target, Variable { anchor: variable.anchor, ..target });
        }
        self.store.set(ty, variable, Variable { binding: Some(other), owner: self.store.owner, ..variable });
    }

    /// Binds a variable to a type that is not one.
    #[inline]
    pub(super) fn bind(&mut self, ty: TypeId, variable: Variable, binding: TypeId) -> Result<(), Clash> {
        if !matches!(self.store.node(binding), Node::Applied { ground: true, .. }) {
            let anchor = if self.store.lowers_anchors() { variable.anchor } else { UNANCHORED };
            self.check_occurs(binding, Some(ty), anchor, &mut Visited::default())?;
        }
        self.demand(binding, variable.kind)?;
        self.store.set(
            ty,
            variable,
            Variable { binding: Some(binding), owner: self.store.owner, ..variable },
        );
        Ok(())
    }

    /// Anchors at `depth` every variable that `ty` leads to.
    pub fn anchor(&mut self, ty: TypeId, depth: Depth) -> Result<(), Clash> {
        self.check_occurs(ty, None, depth, &mut Visited::default())
    }

    /// The occurs check, which lowers anchors on its way. It rests on the bindings that it follows only if it fails.
    fn check_occurs(
        &mut self,
        ty: TypeId,
        forbidden: Option<TypeId>,
        depth: Depth,
        visited: &mut Visited<TypeId>,
    ) -> Result<(), Clash> {
        match self.store.node(ty) {
            Node::Variable(_) if Some(ty) == forbidden => Err(Clash::Infinite),
            // All that it leads to is anchored as low as it is, and so is not the variable being bound.
            Node::Variable(variable) if variable.anchor < depth && self.store.lowers_anchors() => Ok(()),
            Node::Variable(variable) => {
                if variable.anchor > depth {
                    self.store.set(ty, variable, Variable { anchor: depth, ..variable });
                }
                let Some(binding) = variable.binding else { return Ok(()) };
                let outcome = self.deeper(1, |this| this.check_occurs(binding, forbidden, depth, visited));
                outcome.inspect_err(|_| self.store.note_read(ty))
            }
            Node::Rigid { anchor, .. } if anchor > depth => Err(Clash::Escape),
            Node::Applied { ground: false, parts, .. } if visited.first_time(ty) => self.deeper(1, |this| {
                parts.range().try_for_each(|part| {
                    this.check_occurs(this.store.parts[part].ty, forbidden, depth, visited)
                })
            }),
            Node::Rigid { .. } | Node::Applied { .. } => Ok(()),
        }
    }

    /// Requires `ty` to be of `kind`. Narrowing a variable's kind is a binding like any other.
    #[inline]
    fn demand(&mut self, ty: TypeId, kind: Kind) -> Result<(), Clash> {
        if kind == Kind::ANY { Ok(()) } else { self.narrow(ty, kind, &mut Visited::default()) }
    }

    fn narrow(&mut self, ty: TypeId, kind: Kind, visited: &mut Visited<TypeId>) -> Result<(), Clash> {
        let ty = self.store.resolve(ty);
        match self.store.node(ty) {
            Node::Variable(Variable { kind: has, .. }) | Node::Rigid { kind: has, .. }
                if has.serves_as(kind) =>
            {
                Ok(())
            }
            Node::Variable(variable) => {
                let narrower = self.store.variable(variable.kind.meet(kind).ok_or(Clash::Mismatch)?);
                self.link(ty, variable, narrower);
                Ok(())
            }
            Node::Applied { .. } if !visited.first_time(ty) => Ok(()),
            Node::Applied { head: Head::Named(_, serves), parts, .. } if serves.serves_as(kind) => match kind
                .of_arguments()
            {
                Kind::ANY => Ok(()),
                kind => self.deeper(1, |this| {
                    parts.range().try_for_each(|part| this.narrow(this.store.parts[part].ty, kind, visited))
                }),
            },
            Node::Applied { head: Head::Alias(alias), parts, .. } => {
                // Only kinds come of this expansion, and they have no spelling.
                let depended = self.depends_on_order;
                let expansion = self.expand(alias, parts);
                self.depends_on_order = depended;
                self.deeper(1, |this| this.narrow(expansion, kind, visited))
            }
            Node::Rigid { .. } | Node::Applied { .. } => Err(Clash::Mismatch),
        }
    }

    /// A copy of `ty` with fresh variables for the generic ones, sharing every part that has none.
    ///
    /// A variable anchored at `depth` or less is shared as it stands. `is_generic` decides the other unbound ones.
    pub fn instantiate(
        &mut self,
        ty: TypeId,
        depth: Depth,
        is_generic: &mut dyn FnMut(TypeId) -> bool,
        copies: &mut Memo<TypeId, TypeId>,
    ) -> Result<TypeId, Clash> {
        let node = self.store.node(ty);
        match node {
            Node::Applied { ground: true, .. } => return Ok(ty),
            Node::Variable(Variable { anchor, .. }) | Node::Rigid { anchor, .. } if anchor <= depth => {
                return Ok(ty);
            }
            Node::Variable(variable @ Variable { binding: Some(binding), .. }) => {
                self.store.note_read(ty);
                let copy = self.deeper(1, |this| this.instantiate(binding, depth, is_generic, copies))?;
                if copy != binding || self.store.notes_reads() {
                    return Ok(copy);
                }
                // Nothing generic lies below. An anchor spares later uses the walk, but would hide what they rely on.
                self.store.set(ty, variable, Variable { anchor: depth, ..variable });
                return Ok(ty);
            }
            _ => {}
        }
        if let Some(copy) = copies.get(&ty) {
            return Ok(copy);
        }
        let copy = match node {
            Node::Variable(Variable { kind, .. }) | Node::Rigid { kind, .. } if is_generic(ty) => {
                self.store.variable(kind)
            }
            Node::Variable(_) | Node::Rigid { .. } => ty,
            Node::Applied { head, parts, .. } => {
                let mut copied: SmallVec<[Part; 4]> = self.store.parts(parts).into();
                for part in &mut copied {
                    part.ty = self.deeper(1, |this| this.instantiate(part.ty, depth, is_generic, copies))?;
                }
                if *copied == *self.store.parts(parts) { ty } else { self.store.apply(head, copied) }
            }
        };
        copies.insert(ty, copy);
        if copies.count() > limits::TYPE_NODES || self.store.nodes.len() > limits::STORE_NODES {
            return Err(Clash::TooLarge);
        }
        Ok(copy)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// This is what keeps a `let` that doubles a type linear.
    #[test]
    fn what_has_no_generic_variable_is_walked_once() {
        let mut store = Store::default();
        let aliases = Aliases::default();
        let parameter = store.variable(Kind::ANY);
        let mut ty = parameter;
        let mut unifier = Unifier::new(&mut store, &aliases);
        unifier.anchor(parameter, 0).unwrap();
        for _ in 0..100 {
            let mut copies = Memo::default();
            let instance = unifier.instantiate(ty, 0, &mut |_| true, &mut copies).unwrap();
            let doubled = unifier.store.arrow(instance, instance);
            let mut visited = Visited::default();
            unifier.check_occurs(doubled, None, 1, &mut visited).unwrap();
            assert!(copies.count() <= 1 && visited.steps == 1);
            ty = unifier.store.variable(Kind::ANY);
            unifier.unify(ty, doubled).unwrap();
        }
        assert_eq!(unifier.unify(parameter, ty), Err(Clash::Infinite));
    }
}
