//! The front ends, and the one interface through which the edges reach them.

mod b;
pub mod cpl;
mod elm;
mod interface;

pub use interface::*;

/// Every language that retyck reads.
pub const LANGUAGES: &[Language] = &[
    // One line per language.
    cpl::LANGUAGE,
    b::LANGUAGE,
];
