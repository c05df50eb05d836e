//! From text to results, for every language that runs on the engine.
//!
//! A [`Driver`] takes each version through the same stages: parse, match with the last version, find what is stale,
//! define types, lower, step the engine, and word the errors. A [`FrontEnd`] supplies what differs by language.

mod afresh;
mod aliases;
mod analysis;
mod checked;
pub mod conflict;
mod context;
mod driver;
mod errors;
mod explanation;
pub mod export;
mod front_end;
mod lookups;
mod lowering;
mod meanings;
mod navigation;
mod rehearsal;
mod results;
mod revision;
mod sparing;
mod step;
pub mod terms;
mod units;
pub mod usage;
pub mod why;

use std::path::{Path, PathBuf};

pub use checked::Checked;
pub use context::Context;
pub use driver::Driver;
pub use front_end::*;
pub use meanings::{AliasBody, TypeMeaning};
pub use rehearsal::{Cost, Rehearsal};
pub use revision::{Likeness, Listing, Relisting, Revision};
pub use units::{Lowering, Unit, Units};

use crate::analysis::Analysis;
use crate::base::error::Error;
use crate::base::files::Files;
use crate::base::source::Span;
use crate::base::step::Step;
use crate::rules::schema::UnitId;

/// A stretch of a unit, counted from the unit's start in whatever its language counts. It survives a move.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    pub unit: UnitId,
    pub span: Span,
}

/// One version of a program.
#[derive(Clone, Copy)]
pub struct Version<'a> {
    pub files: &'a dyn Files,
    /// The program's file or folder. It may differ from version to version and still be the same program.
    pub path: &'a Path,
    /// The only files that may have changed, appeared or gone since the last version that could be checked, if the
    /// caller knows.
    pub changed: Option<&'a [PathBuf]>,
}

/// A program that is kept checked. After any updates it answers as a new checker would for the last version.
pub trait Checker: Analysis + Send {
    /// Moves to `version`. On an error the checker stays as it was, and a later version can mend it.
    fn update(&mut self, version: Version<'_>) -> Result<Step, Error>;

    /// Says that the next version, which may be the present one again, is finished: a file was saved, or a replay
    /// is at its end. A language that holds errors back during an edit then reports them.
    fn end_editing(&mut self) {}
}
