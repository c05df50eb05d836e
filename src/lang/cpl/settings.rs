//! Which of Hext's alternatives apply to a file: those that the caller chose, and those that the file asks for in a
//! comment such as `|| options: similar, lattice pl1`. An editor has no other way to choose them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::description::{CPL, PL1};
use super::lexer::comment;
use super::order::Order;
use super::problem::brief;
use super::system::{Alternatives, System};
use crate::base::diagnostic::Diagnostic;
use crate::base::diagnostic::codes::SYNTAX;
use crate::base::error::Error;
use crate::base::files::Files;
use crate::base::source::{Location, Source, Span};

#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub alternatives: Alternatives,
    /// A file that describes the basic types, or `cpl` or `pl1`.
    pub lattice: Option<PathBuf>,
}

/// Everything that a [`System`] is made from. While it stays the same, so do the types of unchanged statements.
#[derive(PartialEq)]
pub struct Recipe {
    alternatives: Alternatives,
    lattice: PathBuf,
    description: String,
}

/// What a file and the caller ask for together.
pub struct Request {
    alternatives: Alternatives,
    lattice: PathBuf,
    /// Where the file names the lattice, unless the caller did.
    pub lattice_option: Option<Location>,
    /// The options that do not exist.
    pub mistakes: Vec<Diagnostic>,
}

impl Settings {
    /// Adds the options in the comments that open `source`. The caller's lattice wins.
    pub fn request(&self, source: &Arc<Source>) -> Request {
        let text = source.text();
        let folder = source.path().parent().unwrap_or(Path::new(""));
        let mut request = Request {
            alternatives: self.alternatives,
            lattice: self.lattice.clone().unwrap_or_else(|| "cpl".into()),
            lattice_option: None,
            mistakes: Vec::new(),
        };
        let opening = text.lines().map(str::trim).filter(|line| !line.is_empty()).map_while(comment);
        let lists = opening.filter_map(|comment| comment.trim().strip_prefix("options:"));
        for option in lists.flat_map(|list| list.split(',')).map(str::trim) {
            let start = option.as_ptr().addr() - text.as_ptr().addr();
            let location = source.at(Span::new(start, start + option.len()));
            match (option, option.strip_prefix("lattice ").map(|name| Path::new(name.trim()))) {
                ("", _) => {}
                ("similar", _) => request.alternatives.similar = true,
                ("further-transfers", _) => request.alternatives.further_transfers = true,
                ("no-general", _) => request.alternatives.no_general = true,
                (_, Some(_)) if self.lattice.is_some() => {}
                (_, Some(name)) => {
                    request.lattice = if built_in(name).is_some() { name.into() } else { folder.join(name) };
                    request.lattice_option = Some(location);
                }
                _ => request.mistakes.push(
                    Diagnostic::error(SYNTAX, location, format!("there is no option `{}`", brief(option)))
                        .with_note("the options are similar, further-transfers, no-general and lattice FILE"),
                ),
            }
        }
        request
    }
}

impl Request {
    pub fn recipe(&self, files: &dyn Files) -> Result<Recipe, Error> {
        let description = match built_in(&self.lattice) {
            Some(description) => description.to_owned(),
            None => files.source(&self.lattice)?.text().to_owned(),
        };
        Ok(Recipe { alternatives: self.alternatives, lattice: self.lattice.clone(), description })
    }
}

impl Recipe {
    pub fn system(&self) -> Result<System, Error> {
        let order = Order::parse(&self.description).map_err(|why| Error::new(&self.lattice, why))?;
        Ok(System { order, alternatives: self.alternatives })
    }
}

fn built_in(name: &Path) -> Option<&'static str> {
    match name.to_str()? {
        "cpl" => Some(CPL),
        "pl1" => Some(PL1),
        _ => None,
    }
}
