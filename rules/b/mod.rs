//! The rules of B, and their [`schema`].

pub mod investigation;
pub mod schema;
pub mod sharing;
#[cfg(test)]
mod tests;
pub mod variants;
