//! What only Elm can tell an editor: how a declaration reads, what could be written next, and what to write for the user.

mod actions;
mod completion;
mod description;
mod expectation;
mod exposing;
mod labels;
mod names;
mod position;
mod supposing;
mod writing;

pub use actions::{actions, import_edit};
pub use completion::candidates;
pub use description::{describe, headings};
pub use names::{documented, known_outside, same_field};
pub use position::filler;
pub use supposing::edits_for;
