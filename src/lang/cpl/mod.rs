//! CPL, as J. B. Hext describes it in "Compile-time type-matching" (1967): types in a lattice, and transfer functions
//! inserted between them. `docs/cpl.md` is the manual.
//!
//! A statement goes `lexer`, `parser`, `link`, `infer` (the rules), `matching`. `program` keeps the statements of a
//! file checked from version to version.

mod ast;
mod checker;
mod constants;
mod description;
mod element;
mod explain;
mod facts;
mod infer;
mod lexer;
mod link;
mod matching;
mod order;
mod parser;
mod problem;
mod program;
mod render;
#[path = "../../../rules/cpl/mod.rs"]
mod rules;
mod scene;
mod settings;
mod statement;
mod system;
#[cfg(test)]
mod tests;
mod text;
mod types;

pub use settings::Settings;
pub use system::Alternatives;

use super::Language;

pub const LANGUAGE: Language = Language {
    name: "cpl",
    extensions: &["cpl"],
    comments: &lexer::COMMENTS,
    is_project: |_, _| false,
    codes: problem::CODES,
    topics: &[crate::analysis::DEFINITIONS, facts::TOPIC],
    checker: |options| Box::new(checker::Cpl::new(options)),
};
