//! The front ends, and the one interface through which the edges reach them.

mod b;
pub mod cpl;
pub mod editing;
mod elm;
pub mod glide;
mod host;
mod interface;
mod levy;
mod rows;
pub mod separate;
#[cfg(test)]
mod testing;

pub use host::{Cost, Rehearsal};
pub use interface::*;

/// Every language that retyck reads.
pub const LANGUAGES: &[Language] = &[
    // One line per language.
    elm::LANGUAGE,
    glide::LANGUAGE,
    cpl::LANGUAGE,
    b::LANGUAGE,
    levy::LANGUAGE,
];

/// The languages whose files have interfaces.
pub const SEPARATE: &[separate::Separate] = &[levy::SEPARATE, glide::SEPARATE, elm::SEPARATE];
