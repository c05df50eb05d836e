//! The front ends, and the one interface through which the edges reach them.

mod b;
mod choice;
pub mod cpl;
mod elm;
pub mod glide;
mod interface;
mod levy;
mod printing;
pub mod separate;
#[cfg(test)]
mod testing;

pub use choice::{known_extensions, language_of, language_of_file, language_of_project};
pub use elm::{Layout, enclosing_project, releases, verify_project, with_dependencies_of};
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
