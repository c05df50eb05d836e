//! Elm 0.19.

mod coverage;
mod project;
mod syntax;
