//! What every layer shares: names, sources, diagnostics and the record of a step. It knows no types and no language.

pub mod diagnostic;
pub mod difference;
pub mod encoding;
pub mod error;
pub mod files;
pub mod graph;
pub mod id;
pub mod limits;
pub mod source;
pub mod spelling;
pub mod step;
pub mod symbol;
pub mod threads;
pub mod tokens;
pub mod wording;
#[cfg(feature = "cli")]
pub mod write;
