//! An incremental polymorphic type checker that can say why.

mod api;
mod base;
mod cli;
mod lang;
mod load;
mod report;

pub use api::*;
#[doc(hidden)]
pub use cli::main;
