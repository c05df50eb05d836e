//! `cost`: counts of the work that edits take. What is counted depends on the language.

mod algorithms;
mod meets;

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::output::{Failure, Output};
use super::{Scope, Status, batch};
use crate::base::error::Error;
use crate::base::files::Disk;
use crate::disk::find::{self, Found};
use crate::lang::language_of;
use crate::report::cost::{Reviewed, Total, chart};

const EXAMPLES: &str = "\
Examples:
  retyck cost --paper                           Figures 15 and 16 of Toyn, Dix and Runciman, beside ours
  retyck cost queens.glide --format svg > cost.svg
  retyck cost old-project --then new-project    What one change costs under each algorithm
  retyck cost corpus --summary                  The totals over every program below a folder
  retyck cost sort.b                            The meets that an edit takes in B
  retyck cost --lines 100,1000,10000";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The programs to measure, or folders of them
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Print only the totals over all the programs
    #[arg(long, requires = "paths", conflicts_with_all = ["paper", "then", "redefine"])]
    summary: bool,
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
    let Arguments { paths, summary, format, meets, algorithms, scope } = arguments;
    let found = if paths.is_empty() { Vec::new() } else { find::programs(&paths) };
    let mut skips =
        Skips { output, is_corpus: !matches!(&found[..], [only] if only.named), status: Status::Clean };
    let mut b_programs = Vec::new();
    let mut others = Vec::new();
    for found in found {
        let Some(language) = skips.attempt(&found, || language_of(&Disk, &found.path))? else { continue };
        match language.name {
            "b" if format == Format::Svg && !found.named => {
                skips.pass_over(&found, "is in b, which has no chart")
            }
            "b" => b_programs.push(found),
            name @ ("cpl" | "levy") if skips.is_corpus => {
                skips.pass_over(&found, &format!("is in {name}, for which nothing is counted"));
            }
            _ => others.push(found),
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

    // A chart is drawn whole at the end. Anything else is written as it comes.
    let mut charted = Vec::new();
    let mut show = |comparison: Reviewed| match format {
        Format::Human => output.write(&output.drawn(|page| comparison.tables(page))),
        Format::Json => output.write(&comparison.json(algorithms.times)),
        Format::Svg => {
            charted.push(comparison);
            Ok(())
        }
    };
    if algorithms.paper {
        algorithms::paper()?.into_iter().try_for_each(&mut show)?;
    }
    let mut total = Total::default();
    // One at a time, so that none disturbs the times of another.
    for found in &others {
        let measure = || algorithms::measure(&found.path, &algorithms, &scope.incremental());
        let Some(comparison) = skips.attempt(found, measure)? else { continue };
        total.add(&comparison);
        if !summary {
            show(comparison)?;
        }
    }
    if let Some(sum) = total.sum.filter(|_| summary || (format == Format::Human && total.programs > 1)) {
        show(sum)?;
    }
    if format == Format::Svg {
        output.write(&chart(&charted))?;
    }
    if counts_meets {
        meets::run(&b_programs, &meets, format, summary, &mut skips)?;
    }
    Ok(skips.status)
}

/// Lets a run over many programs go on without those that cannot be measured.
struct Skips<'a> {
    output: &'a Output,
    is_corpus: bool,
    status: Status,
}

impl Skips<'_> {
    /// What `work` gives, or in a corpus `None` if it fails.
    fn attempt<T>(
        &mut self,
        found: &Found,
        work: impl FnOnce() -> Result<T, Error>,
    ) -> Result<Option<T>, Failure> {
        match batch::guarded(found, work) {
            Ok(result) => Ok(Some(result)),
            Err(error) if self.is_corpus => {
                self.status = self.status.max(if found.named { Status::CouldNotRun } else { Status::Errors });
                _ = self.output.write_to_stderr(&self.output.skipped(&found.path, &error));
                Ok(None)
            }
            Err(error) => Err(error.into()),
        }
    }

    /// Skips a program that is not at fault.
    fn pass_over(&self, found: &Found, reason: &str) {
        _ = self.output.write_to_stderr(&self.output.skipped(&found.path, &Error::new(&found.path, reason)));
    }
}
