//! Seeded random edits to Elm programs.

mod blame;
mod damage;
mod derivations;
mod habits;
mod judge;
mod programs;
mod random;
