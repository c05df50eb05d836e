//! The syntax of Elm 0.19: text in, [`ast::Module`] out, whatever the text.

pub mod ast;
mod block;
mod compare;
mod declaration;
mod error;
mod expression;
mod glsl;
mod grammar;
pub mod habits;
mod header;
mod layout;
mod lexer;
mod literal;
mod module;
mod parser;
mod pattern;
mod recovery;
mod repair;
#[cfg(test)]
mod tests;
mod types;
mod wording;

pub use error::Edit;
pub use lexer::{Lexer, is_module_name, same_tokens, token_after, tokens};
pub use module::{in_dialect, parse, reparse};
pub use repair::{first_error, replaced};

/// Whose module it is, which decides what it may contain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Dialect {
    /// May have ports.
    Application,
    Package,
    /// A package by `elm` or `elm-explorations`: may have `infix` and effect modules.
    Kernel,
}

/// How much of a module to read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Depth {
    Full,
    /// For a dependency: the bodies of annotated definitions are skipped.
    Interface,
    /// The same, unless the annotation has a type variable: such a body may compare the program's own values.
    Polymorphic,
    /// For the built-in elm/core: an annotation has no definition after it.
    Signatures,
}
