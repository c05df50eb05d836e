//! Reads a version of a program: which modules it reaches, and the texts of those that have changed.

mod reach;
mod relink;
mod survey;

pub use relink::modules_among;
pub use survey::{Reached, Survey, Whole, survey};
