//! Loads the Ascent programs of `rules/`.

#[path = "../../rules/closure.rs"]
pub mod closure;
#[path = "../../rules/definitions.rs"]
pub mod definitions;
#[path = "../../rules/displacement.rs"]
pub mod displacement;
#[path = "../../rules/genericity.rs"]
pub mod genericity;
#[path = "../../rules/names.rs"]
pub mod names;
#[path = "../../rules/algorithms/search.rs"]
pub mod search;
#[path = "../../rules/algorithms/wholesale.rs"]
pub mod wholesale;
#[path = "../../rules/algorithms/withdrawal.rs"]
pub mod withdrawal;
