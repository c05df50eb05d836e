//! Seeded random edits to Elm programs.

mod blame;
mod damage;
mod derivations;
mod habits;
mod judge;
mod planted;
mod programs;
mod random;
