//! `check` and `types`: the diagnostics of every program, in the format that was asked for.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use serde::{Deserialize, Serialize};

use super::batch::{self, Batch, Done};
use super::output::{Failure, Output};
use super::since::Since;
use super::watch::Watch;
use super::{Rechecking, Scope, Status};
use crate::base::error::Error;
use crate::base::files::{Disk, Overlay};
use crate::disk::find::{self, Found};
use crate::lang::{Options, language_of};
use crate::report::page::Style;
use crate::report::summary::{Row, Summary};
use crate::report::why::marks;
use crate::report::{Report, github, human, json, sarif, short};
use crate::session::Session;

const EXAMPLES: &str = "\
Examples:
  retyck check                          The Elm project around this folder
  retyck check --watch                  The same, again after each save
  retyck check --since main             Mark each new error with the edit that caused it
  retyck check examples --format json   Every program below a folder, one line each
  retyck check examples --summary       With a row for each program, and counts by code
  retyck types src/Main.elm             One module, with what it imports";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Source files, Elm projects, or folders of programs [default: the project around this folder]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Mark the errors that this git revision did not have, each with the edits that caused it
    #[arg(long, value_name = "REV", allow_hyphen_values = true)]
    since: Option<String>,
    /// Keep running, and check again whenever a file is saved. A new error names the edit behind it
    #[arg(long, conflicts_with = "transfers")]
    watch: bool,
    /// In CPL, print the program with its transfers in place, and the results after it as comments
    #[arg(long)]
    transfers: bool,
    /// Add a row for each program, and counts by code
    #[arg(long, conflicts_with_all = ["watch", "transfers"])]
    summary: bool,
    /// How to print the results
    #[arg(long, default_value = "human")]
    format: Format,
    #[command(flatten)]
    rechecking: Rechecking,
    #[command(flatten)]
    scope: Scope,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    /// For reading, with excerpts of the source
    Human,
    /// One line each: file:line:column: error[code] message
    Short,
    /// One line of JSON for each program
    Json,
    /// Annotations for GitHub Actions
    Github,
    /// One SARIF 2.1.0 log
    Sarif,
}

impl Format {
    fn is_for_people(self) -> bool {
        matches!(self, Format::Human | Format::Short)
    }
}

pub fn run(arguments: Arguments, types: bool, output: &Output) -> Result<Status, Failure> {
    let batch = Batch::new(|| find::programs(&arguments.paths));
    let Arguments { format, summary: is_summarised, .. } = arguments;
    let since = arguments.since.clone().map(Since::new);
    // A mistyped revision is one mistake, not one for each program.
    if let (Some(since), Some(first)) = (&since, batch.first())
        && batch.only().is_none_or(|only| !only.named)
    {
        since.revision_around(&first.path)?;
    }
    let incremental = Options { method: arguments.rechecking.method()?, ..arguments.scope.incremental() };
    let run = Run { arguments, types, since, incremental, output, alone: batch.only().is_some() };
    if run.arguments.watch {
        return run.watch();
    }
    let mut summary = Summary::new(is_summarised && format != Format::Json);
    let mut log = sarif::Log::default();
    let mut has_transfers = false;
    let add = |done: &mut Done<Option<Counted>>| {
        if let Some(counted) = done.counts.take() {
            summary.add(&counted.row);
            done.text += &log.continue_with(counted.log);
            has_transfers |= counted.has_transfers;
        }
    };
    let status = batch.run(output, |found| run.check(found), add)?;
    match format {
        // With transfers the output is a program, which a summary would spoil.
        Format::Human | Format::Short if summary.programs == 0 || has_transfers => {}
        Format::Human => output.write(&output.drawn(|page| {
            summary.tables(page);
            summary.sentence(page);
        }))?,
        Format::Short => output.write(&output.drawn(|page| summary.tables(page)))?,
        Format::Json if is_summarised => output.write(&summary.json_line())?,
        Format::Json => {}
        Format::Github => output.remark(|page| summary.tables(page)),
        Format::Sarif => {
            output.write(&log.finish())?;
            output.remark(|page| summary.tables(page));
        }
    }
    Ok(status)
}

struct Run<'a> {
    arguments: Arguments,
    types: bool,
    since: Option<Since>,
    /// For a program that has more than one version.
    incremental: Options,
    output: &'a Output,
    /// Whether there is only one program.
    alone: bool,
}

/// What one program adds to the end of the output.
#[derive(Serialize, Deserialize)]
struct Counted {
    row: Row,
    /// Empty in any other format.
    log: sarif::Log,
    has_transfers: bool,
}

impl Run<'_> {
    fn watch(&self) -> Result<Status, Failure> {
        let Run { arguments: Arguments { ref paths, format, .. }, types, output, .. } = *self;
        if format == Format::Sarif {
            return Err(Failure::Usage(
                "a SARIF log is about one run; with --watch, use --format json".to_owned(),
            ));
        }
        let options = self.incremental.clone();
        let is_for_people = format.is_for_people();
        let since = self.arguments.since.as_deref();
        Watch { paths, options, types, since, is_for_people, text: &|report| self.text(report), output }.run()
    }

    fn check(&self, found: &Found) -> Done<Option<Counted>> {
        let error = match batch::guarded(found, || self.report(found)) {
            Ok((report, lines)) => return self.done(&report, lines),
            Err(error) => error,
        };
        // A program that cannot be checked is one result among others, unless the user named it.
        let status = if found.named && !error.is_limit() { Status::CouldNotRun } else { Status::Errors };
        if status == Status::CouldNotRun && self.arguments.format.is_for_people() {
            return Done { remark: self.output.complaint(&error.into()), status, ..Done::default() };
        }
        let language = language_of(&Disk, &found.path).ok();
        Done { status, ..self.done(&Report::failure(&found.path, language, &error, self.types), 0) }
    }

    fn done(&self, report: &Report, lines: usize) -> Done<Option<Counted>> {
        let row = Row::new(report, lines);
        let mut log = sarif::Log::default();
        if self.arguments.format == Format::Sarif {
            log.add(report);
        }
        let text = match self.arguments.format {
            Format::Json if self.arguments.summary => json::summarised(report, &row.counts),
            _ => self.text(report),
        };
        let counts = Some(Counted { row, log, has_transfers: report.transfers.is_some() });
        Done { text, remark: String::new(), status: Status::of(report), counts }
    }

    /// It comes with the number of the program's lines, if a summary wants that.
    fn report(&self, found: &Found) -> Result<(Report, usize), Error> {
        let scope = &self.arguments.scope;
        let (program, new_errors) = match &self.since {
            Some(since) => {
                since.check(&found.path, &self.incremental).map(|(program, new)| (program, Some(new)))?
            }
            None => (Session::open(Overlay::on_disk(), &found.path, &scope.once())?, None),
        };
        let mut report = if self.types { Report::with_types(&program) } else { Report::of(&program) };
        if self.arguments.transfers {
            report.transfers = program.analysis().with_transfers();
        }
        if let Some(new_errors) = new_errors {
            marks::mark(&mut report, &program.step, &new_errors);
        }
        let sources = if self.arguments.summary { program.analysis().sources() } else { Vec::new() };
        let lines = sources.iter().map(|source| source.text().lines().count()).sum();
        if self.alone {
            // The process is about to end, and the system frees memory faster than destructors do.
            std::mem::forget(program);
        }
        Ok((report, lines))
    }

    fn text(&self, report: &Report) -> String {
        let results = self.results(report);
        match (&report.transfers, self.arguments.format) {
            (Some(program), Format::Human | Format::Short) => human::program_with_comments(program, &results),
            _ => results,
        }
    }

    fn results(&self, report: &Report) -> String {
        match self.arguments.format {
            Format::Json => json::line(report, None),
            Format::Github => github::annotations(report),
            // Its results are part of one log for all programs.
            Format::Sarif => String::new(),
            Format::Short => self.output.drawn(|page| short::report(page, report)),
            Format::Human => self.output.drawn(|page| {
                if self.types && !self.alone {
                    page.styled(Style::Strong, format!("── {}", report.paths().show(&report.path))).end();
                }
                human::report(page, report);
            }),
        }
    }
}
