//! glide, the lazy functional language of Toyn, Dix and Runciman's paper.

mod ast;
mod checker;
mod declarations;
mod lexer;
mod lower;
mod parser;
mod primitives;
mod print;
mod scope;
#[cfg(test)]
mod tests;
mod types;

use super::Language;

pub const LANGUAGE: Language = Language {
    name: "glide",
    extensions: &["glide"],
    is_project: |_, _| false,
    codes: &[],
    checker: |options| Box::new(checker::Glide::new(options)),
};
