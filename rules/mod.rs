//! The Datalog: a [`schema`] of input relations, and Ascent programs that know nothing else.
//!
//! The folders `b`, `cpl` and `levy` each have a schema of their own. Its columns are types of that language, so the
//! language's module includes the folder.

pub mod algorithms;
pub mod blame;
pub mod closure;
mod columns;
pub mod definitions;
pub mod derivation;
pub mod displacement;
pub mod errors;
pub mod genericity;
pub mod lifelines;
pub mod names;
pub mod provenance;
pub mod provider;
pub mod schema;
pub mod sparing;
pub mod support;
#[cfg(test)]
pub mod tests;
pub mod unused;
