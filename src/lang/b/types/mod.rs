//! Polytypes and their meet (sections 2, 3 and 6).

mod label;
mod notation;
mod polytype;
mod store;
#[cfg(test)]
mod tests;

pub use label::{Label, Scratch};
pub use polytype::{Atom, Polytype};
pub use store::{Cell, Failure, Store};
