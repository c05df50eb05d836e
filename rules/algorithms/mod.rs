//! The rules of the algorithms that came before the default one. `engine::history` is their only user.

pub mod search;
pub mod wholesale;
pub mod withdrawal;
