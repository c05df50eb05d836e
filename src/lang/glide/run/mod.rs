//! A lazy evaluator with sharing. Its heap and its stack are plain vectors, so neither a deep recursion nor a long
//! list can overflow the native stack, and cyclic values are collected.

mod code;
mod compile;
mod heap;
mod machine;
mod show;

use std::io;

pub use machine::Machine;

use super::declarations::Piece;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Location;
use crate::base::symbol::Symbol;

/// Where a computation finds its definitions. It asks for each once, when it first needs the value.
pub trait Library {
    /// The item that defines `name` for a user who is in the prelude or not, if one does.
    fn need(&mut self, name: Symbol, in_prelude: bool) -> Result<Option<Needed>, Abort>;
}

pub struct Needed {
    pub piece: Piece,
    pub in_prelude: bool,
}

/// Why a computation ended without a value.
#[derive(Debug)]
pub enum Abort {
    /// Something that it needed has these mistakes.
    Errors(Vec<Diagnostic>),
    /// It called `error`, or did something that has no result.
    Failed(String, Option<Location>),
    Interrupted,
    Output(io::Error),
}

impl Abort {
    fn failed(message: impl Into<String>) -> Abort {
        Abort::Failed(message.into(), None)
    }

    /// No computation gets here unless checking was unsound, or a declaration names a type that has an error.
    fn ill_typed() -> Abort {
        Abort::failed("a value has the wrong type; :check looks for the cause")
    }
}
