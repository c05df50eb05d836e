//! Reads a version of a program: which modules it reaches, and the texts of those that have changed.

mod damage;
mod parses;
mod reach;
mod relink;
mod starts;
mod survey;

pub use parses::Parses;
pub use relink::modules_among;
pub use starts::starts;
pub use survey::{Reached, Survey, Whole, survey};
