//! Elm 0.19.

mod syntax;
