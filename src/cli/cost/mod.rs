//! `cost`: counts of the work that edits take. What is counted depends on the language.

mod algorithms;
mod meets;

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::output::{Failure, Output};
use super::{Scope, Status};
use crate::base::files::Disk;
use crate::load::{find, language_of};
use crate::report::cost::chart;

const EXAMPLES: &str = "\
Examples:
  retyck cost --paper                           Figures 15 and 16 of Toyn, Dix and Runciman, beside ours
  retyck cost queens.glide --format svg > cost.svg
  retyck cost old-project --then new-project    What one change costs under each algorithm
  retyck cost sort.b                            The meets that an edit takes in B
  retyck cost --lines 100,1000,10000";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The programs to measure
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// How to print the results
    #[arg(long, default_value = "human")]
    format: Format,
    #[command(flatten)]
    algorithms: algorithms::Arguments,
    #[command(flatten)]
    meets: meets::Arguments,
    #[command(flatten)]
    scope: Scope,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    /// A table
    #[value(alias = "short")]
    Human,
    /// One line of JSON for each program
    Json,
    /// In glide and Elm, a chart
    Svg,
}

pub fn run(arguments: Arguments, output: &Output) -> Result<Status, Failure> {
    let Arguments { paths, format, meets, algorithms, scope } = arguments;
    let (mut b_programs, mut others) = (Vec::new(), Vec::new());
    for found in if paths.is_empty() { Vec::new() } else { find::programs(&paths) } {
        if let Some(error) = found.error {
            return Err(error.into());
        }
        match language_of(&Disk, &found.path)?.name {
            "b" => b_programs.push(found.path),
            _ => others.push(found.path),
        }
    }
    let counts_meets = (paths.is_empty() && !algorithms.paper) || !b_programs.is_empty();
    let complaint = if counts_meets && format == Format::Svg {
        Some("the chart compares algorithms: name a glide or Elm program, or give --paper")
    } else if algorithms.names_changes() && (others.len() != 1 || counts_meets) {
        Some("--then and --redefine take one glide or Elm program")
    } else {
        (others.is_empty() && !counts_meets && !algorithms.paper).then_some("there is no program to measure")
    };
    if let Some(complaint) = complaint {
        return Err(Failure::Usage(complaint.to_owned()));
    }

    let mut comparisons = if algorithms.paper { algorithms::paper()? } else { Vec::new() };
    for path in others {
        comparisons.push(algorithms::measure(&path, &algorithms, &scope.incremental())?);
    }
    output.write(&match format {
        Format::Human => {
            output.drawn(|page| comparisons.iter().for_each(|comparison| comparison.tables(page)))
        }
        Format::Json => comparisons.into_iter().map(|comparison| comparison.json(algorithms.times)).collect(),
        Format::Svg => chart(&comparisons),
    })?;
    if counts_meets {
        meets::run(&b_programs, &meets, format, output)?;
    }
    Ok(Status::Clean)
}
