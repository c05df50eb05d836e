//! An incremental polymorphic type checker that can say why.

mod base;
mod lang;
