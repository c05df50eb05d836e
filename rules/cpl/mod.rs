//! The rules of CPL, and their [`schema`].

pub mod obsolete;
pub mod schema;
#[cfg(test)]
mod tests;
pub mod types;
