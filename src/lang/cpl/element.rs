//! What lets types be an Ascent `lattice`, though their order depends on the options.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use ascent::Lattice;

use super::ast::{Literal, Operator};
use super::system::System;
use super::types::Type;

/// A type with the system that orders it. The top element is "no common type", which lies above `general`.
#[derive(Clone)]
pub struct Element {
    system: Arc<System>,
    value: Option<Type>,
}

impl Element {
    pub fn new(system: &Arc<System>, value: Type) -> Element {
        Element { system: Arc::clone(system), value: Some(value) }
    }

    pub fn system(&self) -> &System {
        &self.system
    }

    /// Another type of the same system.
    pub fn with(&self, value: Type) -> Element {
        Element::new(&self.system, value)
    }

    /// The least type of the same system that such a `literal` can have.
    pub fn least(&self, literal: Literal) -> Element {
        self.with(self.system.order.least(literal))
    }

    /// What it contributes as an operand: nothing, if `operator` does not apply to it.
    pub fn under(&self, operator: Operator) -> Element {
        if self.system.admits(operator, self.get()) { self.clone() } else { self.with(Type::Unknown) }
    }

    pub fn exists(&self) -> bool {
        self.value.is_some()
    }

    /// The type, or `unknown` for the top element: a mistake constrains nothing else.
    pub fn get(&self) -> &Type {
        self.value.as_ref().unwrap_or(&Type::Unknown)
    }

    fn joined_with(&self, other: &Element) -> Option<Type> {
        self.system.join(self.value.as_ref()?, other.value.as_ref()?)
    }
}

/// The elements of one run all have the same system.
impl PartialEq for Element {
    fn eq(&self, other: &Element) -> bool {
        self.value == other.value
    }
}

impl Eq for Element {}

impl Hash for Element {
    fn hash<State: Hasher>(&self, state: &mut State) {
        self.value.hash(state);
    }
}

impl PartialOrd for Element {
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

impl Lattice for Element {
    fn join_mut(&mut self, other: Self) -> bool {
        let join = self.joined_with(&other);
        std::mem::replace(&mut self.value, join) != self.value
    }

    fn meet_mut(&mut self, _: Self) -> bool {
        unreachable!("Ascent only joins the rows of a lattice")
    }
}
