//! Which of Hext's alternatives apply to a file: those that the caller chose, and those that the file asks for in a
//! comment such as `|| options: similar, lattice pl1`. An editor has no other way to choose them.

use std::path::{Path, PathBuf};

use super::lexer::comment;
use super::order::{self, Order};
use super::system::{Alternatives, System};
use crate::base::error::Error;
use crate::base::files::Files;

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

impl Settings {
    /// Adds the options in the comments that open `text`, the file at `path`. The caller's lattice wins.
    pub fn recipe(&self, files: &dyn Files, path: &Path, text: &str) -> Result<Recipe, Error> {
        let Settings { mut alternatives, mut lattice } = self.clone();
        let opening = text.lines().map(str::trim).filter(|line| !line.is_empty()).map_while(comment);
        let lists = opening.filter_map(|comment| comment.trim().strip_prefix("options:"));
        for option in lists.flat_map(|list| list.split(',')).map(str::trim) {
            match (option, option.strip_prefix("lattice ").map(|name| Path::new(name.trim()))) {
                ("", _) => {}
                ("similar", _) => alternatives.similar = true,
                ("further-transfers", _) => alternatives.further_transfers = true,
                ("no-general", _) => alternatives.no_general = true,
                (_, Some(name)) if built_in(name).is_some() => _ = lattice.get_or_insert(name.to_owned()),
                (_, Some(file)) => _ = lattice.get_or_insert(path.parent().unwrap_or(path).join(file)),
                _ => {
                    let known = "similar, further-transfers, no-general and lattice FILE";
                    return Err(Error::new(
                        path,
                        format!("asks for the option `{option}`, but there are only {known}"),
                    ));
                }
            }
        }
        let lattice = lattice.unwrap_or_else(|| "cpl".into());
        let description = match built_in(&lattice) {
            Some(description) => description.to_owned(),
            None => files.source(&lattice)?.text().to_owned(),
        };
        Ok(Recipe { alternatives, lattice, description })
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
        "cpl" => Some(order::CPL),
        "pl1" => Some(order::PL1),
        _ => None,
    }
}
