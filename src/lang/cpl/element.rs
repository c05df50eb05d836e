//! What lets types be an Ascent `lattice`, though their order depends on the options.

use std::cmp::Ordering;

use ascent::Lattice;

use super::system::System;
use super::types::Type;
use crate::base::lookup::Lookup;

/// A type with the system that orders it. The top element is "no common type", which lies above `general`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Element<'a> {
    system: Lookup<'a, System>,
    value: Option<Type>,
}

impl<'a> Element<'a> {
    pub fn new(system: &'a System, value: Type) -> Element<'a> {
        Element { system: Lookup(system), value: Some(value) }
    }

    pub fn exists(&self) -> bool {
        self.value.is_some()
    }

    /// The type, or `unknown` for the top element: a mistake constrains nothing else.
    pub fn get(&self) -> &Type {
        self.value.as_ref().unwrap_or(&Type::Unknown)
    }

    fn joined_with(&self, other: &Element<'_>) -> Option<Type> {
        self.system.join(self.value.as_ref()?, other.value.as_ref()?)
    }
}

impl PartialOrd for Element<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        let join = self.joined_with(other);
        match (join == self.value, join == other.value) {
            (true, true) => Some(Ordering::Equal),
            (true, false) => Some(Ordering::Greater),
            (false, true) => Some(Ordering::Less),
            (false, false) => None,
        }
    }
}

impl Lattice for Element<'_> {
    fn join_mut(&mut self, other: Self) -> bool {
        let join = self.joined_with(&other);
        std::mem::replace(&mut self.value, join) != self.value
    }

    fn meet_mut(&mut self, _: Self) -> bool {
        unreachable!("Ascent only joins the rows of a lattice")
    }
}
