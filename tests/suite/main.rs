//! Every integration test, in one binary because linking many is slow. `docs/testing.md` is the guide.

mod api;
mod b;
mod cli;
mod corpus;
mod cost;
mod cpl;
mod elm_edits;
mod levy;
mod limits;
mod lsp;
mod make;
mod manual;
mod pages;
mod repl;
mod repository;
mod robustness;
mod speed;
mod support;
mod why;
