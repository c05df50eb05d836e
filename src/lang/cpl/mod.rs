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
#[path = "../../../rules/cpl/obsolete.rs"]
mod obsolete_rules;
mod order;
mod parser;
mod problem;
mod program;
mod render;
mod settings;
mod statement;
mod system;
#[cfg(test)]
mod tests;
mod text;
#[path = "../../../rules/cpl/types.rs"]
mod type_rules;
mod types;

pub use settings::Settings;
pub use system::Alternatives;

use super::Language;

pub const LANGUAGE: Language = Language {
    name: "cpl",
    extensions: &["cpl"],
    is_project: |_, _| false,
    codes: problem::CODES,
    checker: |options| Box::new(checker::Cpl::new(options)),
};
