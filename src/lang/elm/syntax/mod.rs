//! The syntax of Elm 0.19: text in, [`ast::Module`] out, whatever the text.

pub mod ast;
mod error;

use ast::{Declaration, Module};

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
    /// For the built-in elm/core: an annotation has no definition after it.
    Signatures,
}

pub fn parse(_text: &str, _dialect: Dialect, _depth: Depth) -> Module {
    todo!()
}

/// Equals `parse` of `new_text`, but shares with `old` every declaration that the edit left alone.
pub fn reparse(_old: &Module, _old_text: &str, _new_text: &str) -> Module {
    todo!()
}

/// Whether two texts differ only in comments and blanks. Layout can still make them parse differently:
/// see [`Declaration::same_tree`].
pub fn same_tokens(_left: &str, _right: &str) -> bool {
    todo!()
}

impl Declaration {
    /// Whether the two have the same nodes under the same ids, wherever those stand in the text.
    pub fn same_tree(&self, _other: &Declaration) -> bool {
        todo!()
    }
}
