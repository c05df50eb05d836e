//! Datalog that a user writes, over the relations of a checked program. `docs/queries.md` teaches the language.
//!
//! Ascent compiles its rules, so these need an interpreter. It takes them through these stages:
//!
//! | From | By | To |
//! |---|---|---|
//! | text | `syntax` | a [`Script`], in no language yet |
//! | that, and a language | `check` | a [`Query`]: names resolved, variables bound, rules in strata |
//! | that, and a program's facts | `evaluate` | a table for each relation |
//! | the tables | `answer`, `proof`, `refutation` | an [`Answer`]: the rows, why each holds, or why one does not |

mod answer;
mod check;
mod completion;
mod evaluate;
pub mod named;
mod notation;
mod proof;
mod refutation;
mod rules;
mod syntax;
#[cfg(test)]
mod tests;

pub use answer::{Answer, Demand, answer};
pub use check::{check, check_rules};
pub use completion::completions;
pub use evaluate::DEFAULT_LIMIT;
pub use proof::{Ground, Proof};
pub use refutation::{Attempt, Refutation};
pub use rules::Query;
pub use syntax::{Literal, Script, is_unfinished, parse, parse_fact};

use crate::base::diagnostic::{Class, Code, Diagnostic, codes};
use crate::base::source::Location;

/// What is wrong with a query, at its place in the query's text.
pub type Mistake = Box<Diagnostic>;

const QUERY: Code = Code::new("query", Class::Syntax);

fn mistake(place: &Location, message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(QUERY, place.clone(), message)
}

fn past_limit(place: &Location, message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(codes::LIMIT, place.clone(), message)
}
