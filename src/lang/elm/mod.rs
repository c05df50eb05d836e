//! Elm 0.19.

mod codes;
mod coverage;
mod editor;
mod errors;
mod explain;
mod facts;
mod fields;
mod front_end;
mod interface;
mod inventory;
mod known;
mod lower;
mod print;
mod problem;
mod project;
mod reading;
mod shapes;
mod syntax;
#[cfg(test)]
mod tests;
mod unused;
mod world;

pub use project::{Layout, enclosing_project, releases, verify as verify_project, with_dependencies_of};
pub use reading::Parses;

use self::world::Elm;
use super::Language;
use super::separate::Separate;
use crate::analysis::DEFINITIONS;
use crate::pipeline::export;

/// A checked Elm program.
type Checked<'a> = crate::pipeline::Checked<'a, Elm>;

pub const LANGUAGE: Language = Language {
    name: "elm",
    extensions: &["elm"],
    comments: &["--"],
    is_project: project::is_project,
    codes: codes::CODES,
    topics: &[
        DEFINITIONS,
        facts::MODULES,
        export::TYPES,
        export::PATTERNS,
        export::NAMES,
        export::CONSTRAINTS,
        export::ERRORS,
        export::UNIFYING,
        export::CHANGE,
    ],
    checker: |options| Box::new(options.driver(Elm::new(options))),
};

pub const SEPARATE: Separate = Separate { language: LANGUAGE.name, write: interface::write, link: None };
