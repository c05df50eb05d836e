//! glide, the lazy functional language of Toyn, Dix and Runciman's paper.

mod ast;
mod changes;
mod checker;
mod declarations;
pub mod environment;
mod interface;
mod lexer;
mod lower;
mod parser;
mod primitives;
mod print;
mod run;
mod scope;
#[cfg(test)]
mod tests;
mod types;

pub use changes::versions;
pub use run::Abort;

use super::Language;
use super::separate::Separate;

pub const LANGUAGE: Language = Language {
    name: "glide",
    extensions: &["glide"],
    is_project: |_, _| false,
    codes: &[],
    checker: |options| Box::new(checker::Glide::new(options)),
};

pub const SEPARATE: Separate =
    Separate { language: LANGUAGE.name, write: interface::write, link: Some(checker::link::link) };
