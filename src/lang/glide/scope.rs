//! What the top-level names of a file mean.

use rustc_hash::FxHashMap;

use crate::base::symbol::Symbol;
use crate::engine::Target;
use crate::engine::types::Scheme;

#[derive(Default)]
pub struct Scope {
    pub values: FxHashMap<Symbol, Value>,
    pub types: FxHashMap<Symbol, TypeMeaning>,
}

#[derive(Clone, Copy)]
pub struct Value {
    pub target: Target,
    /// How many fields it has, if it is a constructor whose declaration parsed.
    pub fields: Option<usize>,
}

pub enum TypeMeaning {
    Data {
        parameters: usize,
    },
    Synonym {
        parameters: usize,
        body: Scheme,
    },
    /// Its declaration has an error, so it may stand for anything.
    Broken,
}
