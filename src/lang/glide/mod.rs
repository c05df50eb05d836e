//! glide, the lazy functional language of Toyn, Dix and Runciman's paper.

mod ast;
mod changes;
mod declarations;
mod define;
mod editor;
pub mod environment;
mod front_end;
mod interface;
mod lexer;
mod link;
mod loading;
mod lower;
mod parser;
mod primitives;
mod print;
mod run;
mod scope;
mod supposing;
#[cfg(test)]
mod tests;
mod types;

pub use changes::versions;
pub use run::Abort;

use super::Language;
use super::separate::Separate;
use crate::analysis::DEFINITIONS;
use crate::pipeline::export;

pub const LANGUAGE: Language = Language {
    name: "glide",
    extensions: &["glide"],
    comments: &["--"],
    is_project: |_, _| false,
    codes: &[],
    topics: &[
        DEFINITIONS,
        export::TYPES,
        export::PATTERNS,
        export::NAMES,
        export::CONSTRAINTS,
        export::ERRORS,
        export::UNIFYING,
        export::CHANGE,
    ],
    checker: |options| Box::new(front_end::driver(options)),
};

pub const SEPARATE: Separate =
    Separate { language: LANGUAGE.name, write: interface::write, link: Some(link::link) };
