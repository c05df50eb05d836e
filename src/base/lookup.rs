//! Hands an index to an Ascent program as the single row of a relation, so that rules look facts up on demand.
//!
//! Ascent cannot delete a fact. Loading them all for each run would cost what the program weighs.

use std::hash::{Hash, Hasher};
use std::ops::Deref;

/// All lookups are equal: there is only ever one in a relation.
pub struct Lookup<'a, Index: ?Sized>(pub &'a Index);

impl<Index: ?Sized> Deref for Lookup<'_, Index> {
    type Target = Index;

    fn deref(&self) -> &Index {
        self.0
    }
}

impl<Index: ?Sized> Clone for Lookup<'_, Index> {
    fn clone(&self) -> Self {
        Lookup(self.0)
    }
}

impl<Index: ?Sized> PartialEq for Lookup<'_, Index> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl<Index: ?Sized> Eq for Lookup<'_, Index> {}

impl<Index: ?Sized> Hash for Lookup<'_, Index> {
    fn hash<State: Hasher>(&self, _: &mut State) {}
}
