//! An incremental polymorphic type checker that can say why.
//!
//! Open a [`Program`], edit it, and ask for its [`diagnostics`](Program::diagnostics), its
//! [`definitions`](Program::definitions) with their types, and [`why`](Program::why) the edit affected what it did.
//! [`Options`] opens a program in other ways.
//!
//! ```
//! let mut program = retyck::Program::from_text("shop.glide", "Define price -> 10 Define total -> price * 3")?;
//! assert_eq!(program.type_of("total").unwrap(), "num");
//!
//! program.edit("shop.glide", "Define price -> True Define total -> price * 3")?;
//! let error = &program.diagnostics()[0];
//! assert_eq!((error.expected(), error.inferred()), (Some("num"), Some("bool")));
//!
//! let redone = program.why().obsolete().next().unwrap();
//! assert_eq!((redone.definition(), redone.atom(), redone.rule()), ("total", "price", "redefined"));
//! # Ok::<(), retyck::Error>(())
//! ```

// The command line is the only user of some of what the core offers.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod analysis;
mod api;
mod base;
mod engine;
mod ide;
mod lang;
mod pipeline;
mod query;
mod report;
mod review;
#[path = "../rules/mod.rs"]
mod rules;
mod session;
mod types;
mod unused;

#[cfg(feature = "cli")]
mod cases;
#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cli")]
mod disk;
#[cfg(feature = "cli")]
mod lsp;
#[cfg(feature = "cli")]
mod registry;
#[cfg(feature = "cli")]
mod repl;

pub use api::*;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main;
