//! The rules of Levy's modules, and their [`schema`].

pub mod obsolete;
pub mod pruning;
pub mod schema;
#[cfg(test)]
mod tests;
