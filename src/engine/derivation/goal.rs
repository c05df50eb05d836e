//! The type that a derivation must give, however that is spelled.

use crate::base::symbol::Symbol;
use crate::types::{Aliases, Arena, Node, Rigids, Scheme, Store, TooLarge, TypeId, UNANCHORED, Unifier};

pub struct Goal {
    pub types: Arena,
    pub ty: TypeId,
    general: Scheme,
}

impl Goal {
    /// The type that `ty` now stands for.
    pub fn new(store: &mut Store, ty: TypeId, aliases: &Aliases) -> Result<Goal, TooLarge> {
        let mut roots = [ty];
        let types = store.export(&mut roots, Rigids::Kept, aliases)?;
        Ok(Goal { types, ty: roots[0], general: store.scheme(&[], ty, aliases)? })
    }

    /// Whether `ty` has come to be this type. Fewer constraints can only leave a type more general, so it has if it
    /// fits the goal while none of its own variables is free to change.
    pub fn is_met(&self, store: &mut Store, ty: TypeId, aliases: &Aliases) -> bool {
        let mut roots = [ty];
        let Ok(mut types) = store.export(&mut roots, Rigids::Kept, aliases) else { return false };
        if types == self.types {
            return true;
        }
        if rigids(&types) != rigids(&self.types) {
            return false;
        }
        for node in types.nodes.rows_mut() {
            if let Node::Variable(variable) = *node {
                *node = Node::Rigid { name: Symbol::EMPTY, kind: variable.kind, anchor: UNANCHORED };
            }
        }
        Unifier::new(&mut types.into(), aliases).unify_instance(roots[0], &self.general).is_ok()
    }
}

/// How many variables of annotations there are. A variable of which nothing is known is not yet one of those.
fn rigids(types: &Arena) -> usize {
    types.nodes().iter().filter(|node| matches!(node, Node::Rigid { .. })).count()
}
