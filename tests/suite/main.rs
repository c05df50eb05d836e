//! Every integration test, in one binary because linking many is slow. `docs/testing.md` is the guide.

mod advice;
mod api;
mod b;
mod cli;
mod corpus;
mod cost;
mod cpl;
mod effort;
mod facts;
mod headlines;
mod levy;
mod limits;
mod lsp;
mod make;
mod manual;
mod pages;
mod projects;
mod query;
mod repl;
mod repository;
mod robustness;
mod speed;
mod support;
mod unused;
mod why;
