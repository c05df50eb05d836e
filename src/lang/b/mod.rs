//! B and its successor ABC, checked as in Meertens, "Incremental Polymorphic Type Checking in B" (1983).
//!
//! [`syntax`] turns each line into operations, [`types`] has polytypes and their meet, [`check`] keeps the trees of
//! meets and iterates over recursion, and [`checker`] answers in the user's terms. `docs/b.md` is the guide.

mod check;
mod checker;
mod facts;
mod report;
mod syntax;
mod types;
mod workspace;

use super::Language;
use crate::base::diagnostic::{Class, Code};

const AMBIGUOUS_PRIORITY: Code = Code::new("ambiguous-priority", Class::Syntax);

pub const LANGUAGE: Language = Language {
    name: "b",
    extensions: &["b", "abc"],
    comments: &["\\"],
    is_project: workspace::is_workspace,
    codes: &[AMBIGUOUS_PRIORITY],
    topics: &[crate::analysis::DEFINITIONS, facts::TOPIC],
    checker: |options| Box::new(check::BProgram::new(options)),
};
