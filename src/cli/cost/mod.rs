//! `cost`: counts of the work that edits take. What is counted depends on the language.

mod meets;

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::Status;
use super::output::{Failure, Output};
use crate::base::error::Error;
use crate::base::files::Disk;
use crate::load::{find, language_of};

#[derive(Args)]
#[command(after_help = "Examples:\n  retyck cost sort.b\n  retyck cost --lines 100,1000,10000")]
pub struct Arguments {
    /// The programs to measure
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// How to print the results
    #[arg(long, default_value = "human")]
    format: Format,
    #[command(flatten)]
    meets: meets::Arguments,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    /// A table
    #[value(alias = "short")]
    Human,
    /// One line of JSON for each row
    Json,
}

pub fn run(arguments: Arguments, output: &Output) -> Result<Status, Failure> {
    let mut b_programs = Vec::new();
    let programs = if arguments.paths.is_empty() { Vec::new() } else { find::programs(&arguments.paths) };
    for found in programs {
        if let Some(error) = found.error {
            return Err(error.into());
        }
        match language_of(&Disk, &found.path)?.name {
            "b" => b_programs.push(found.path),
            other => {
                return Err(
                    Error::new(found.path, format!("is in {other}, for which nothing is counted")).into()
                );
            }
        }
    }
    if arguments.paths.is_empty() || !b_programs.is_empty() {
        meets::run(&b_programs, &arguments.meets, arguments.format, output)?;
    }
    Ok(Status::Clean)
}
