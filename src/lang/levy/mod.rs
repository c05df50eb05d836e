//! Levy's modules: each is checked with no other in sight, and linking unifies what one needs with what others
//! export. `docs/levy.md` is the manual.
//!
//! A module goes `lexer`, `parser`, `requirements`, and is then its `lists`, which `file` can write and read. `link`
//! settles one group of requirements by `prune` and `search`, and `program` does so for every `unit`: each
//! module and instance. `step` moves it to the next version, and `report` and `faults` word the results.

mod changes;
mod checker;
mod facts;
mod faults;
mod file;
mod lexer;
mod link;
mod linked;
mod lists;
mod modules;
mod parser;
mod program;
mod prune;
mod report;
mod requirements;
#[path = "../../../rules/levy/mod.rs"]
mod rules;
mod search;
mod step;
mod terms;
#[cfg(test)]
mod tests;
mod types;
mod unit;

use super::Language;
use super::separate::Separate;
use crate::base::diagnostic::{Class, Code};

const NO_SOLUTION: Code = Code::new("no-solution", Class::Type);
const AMBIGUOUS_LINK: Code = Code::new("ambiguous-link", Class::Type);
const OTHER_REPRESENTATION: Code = Code::new("other-representation", Class::Type);
const ENDLESS_INSTANCES: Code = Code::new("endless-instances", Class::Limit);

pub const LANGUAGE: Language = Language {
    name: "levy",
    extensions: &["levy"],
    comments: &["--"],
    is_project: |_, _| false,
    codes: &[NO_SOLUTION, AMBIGUOUS_LINK, OTHER_REPRESENTATION, ENDLESS_INSTANCES],
    topics: &[crate::analysis::DEFINITIONS, facts::TOPIC],
    checker: |_| Box::new(checker::Levy::default()),
};

pub const SEPARATE: Separate =
    Separate { language: LANGUAGE.name, write: file::write, link: Some(file::link) };
