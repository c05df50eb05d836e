//! The type requirements of a set of units, kept up to date (sections 4 and 5).

mod body;
mod calls;
mod conflict;
mod iteration;
mod journal;
mod local;
mod program;
mod strategy;
#[cfg(test)]
mod tests;
mod tree;
mod unit;
mod variants;

#[path = "../../../../rules/b/mod.rs"]
mod rules;

pub use conflict::{Conflict, Fault, FaultKind};
pub use local::Subject;
pub use program::BProgram;
pub use unit::Unit;
pub use variants::Ancestor;

use super::types::Label;
use crate::base::step::Work;

/// A meet that counts. Local requirements are the first phase of [`Work`], and meets the second.
fn meet(left: &Label, right: &Label, work: &mut Work) -> Label {
    work.phase_two += 1;
    left.meet(right)
}
