//! `check` and `types`: the diagnostics of every program, in the format that was asked for.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::{Args, ValueEnum};
use serde::{Deserialize, Serialize};

use super::batch::{self, Batch, Done};
use super::download::Downloading;
use super::left_out::Contents;
use super::output::{Failure, Output};
use super::since::Since;
use super::watch::Watch;
use super::{Rechecking, Scope, Status};
use crate::base::error::Error;
use crate::base::files::{Disk, Overlay};
use crate::disk::find::{self, Found};
use crate::disk::workspace::{self, Given};
use crate::lang::{Options, language_of};
use crate::report::page::Style;
use crate::report::summary::{Row, Summary};
use crate::report::why::marks;
use crate::report::{Report, github, human, json, sarif, short};
use crate::session::Session;
use crate::session::blame::NewError;

const EXAMPLES: &str = "\
Examples:
  retyck check                          The Elm project around this folder
  retyck check --watch                  The same, again after each save
  retyck check --workspace              With its tests, and every project below it
  retyck check --download               In a fresh clone, after fetching its packages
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
    /// With --watch, look for changes twice a second, as is needed on some shared and network folders
    #[arg(long, requires = "watch")]
    poll: bool,
    /// Check every project at or below each PATH, with its tests
    #[arg(long, help_heading = "Elm")]
    workspace: bool,
    /// First fetch the packages that are missing
    #[arg(long, help_heading = "Downloading")]
    download: bool,
    /// In an application, leave out the errors of modules that no `main`, ReviewConfig or test reaches
    #[arg(long, help_heading = "Elm")]
    reached: bool,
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
    #[command(flatten)]
    downloading: Downloading,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum Format {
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
    let batch =
        Batch::new(|| workspace::programs(&Disk, &find::or_default(&arguments.paths), arguments.workspace));
    let Arguments { format, summary: is_summarised, .. } = arguments;
    let has_failed = arguments.download
        && !batch.is_worker
        && !arguments.downloading.before_check(&batch.programs, &arguments.scope.once(), output);
    // Among several programs, or for a tool, what is still missing is a result like any other.
    if has_failed && batch.only().is_some() && format.is_for_people() {
        return Ok(Status::CouldNotRun);
    }
    let since = arguments.since.clone().map(Since::new);
    // A mistyped revision is one mistake, not one for each program.
    if let (Some(since), Some(first)) = (&since, batch.first())
        && batch.only().is_none_or(|only| !only.named)
    {
        since.ends(&first.path)?;
    }
    let incremental = Options { method: arguments.rechecking.method()?, ..arguments.scope.incremental() };
    let run = Run { arguments, types, since, incremental, output, alone: batch.only().is_some() };
    if run.arguments.watch {
        return run.watch();
    }
    let mut summary = Summary::new(is_summarised && format != Format::Json);
    let mut log = sarif::Log::default();
    let mut has_transfers = false;
    let mut notes = String::new();
    let add = |done: &mut Done<Vec<Counted>>| {
        for counted in done.counts.drain(..) {
            summary.add(&counted.row);
            done.text += &log.continue_with(counted.log);
            has_transfers |= counted.has_transfers;
            notes.extend(counted.notes.iter().map(|note| output.note(note)));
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
    // There is nowhere left to report a failure of standard error.
    _ = output.write_to_stderr(&notes);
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
    /// For standard error, after all the results.
    notes: Vec<String>,
}

struct Checked {
    report: Report,
    /// How many lines the program has, if a summary wants that.
    lines: usize,
    left_out: Vec<String>,
}

impl Run<'_> {
    fn watch(&self) -> Result<Status, Failure> {
        let Run { arguments: Arguments { ref paths, format, .. }, types, output, .. } = *self;
        if format == Format::Sarif {
            return Err(Failure::Usage(
                "a SARIF log is about one run; with --watch, use --format json".to_owned(),
            ));
        }
        let watch = Watch {
            paths: find::or_default(paths),
            is_workspace: self.arguments.workspace,
            options: self.incremental.clone(),
            types,
            wants_unreached: !self.arguments.reached,
            polls: self.arguments.poll,
            since: self.arguments.since.as_deref(),
            is_for_people: format.is_for_people(),
            text: &|report| self.text(report),
            output,
        };
        watch.run()
    }

    /// Checks a program and then its relatives. A file that they share is parsed once, and its errors are given once.
    fn check(&self, first: &Found) -> Done<Vec<Counted>> {
        let base = if self.since.is_some() { self.incremental.clone() } else { self.arguments.scope.once() };
        let base = Options { parses: (!first.relatives.is_empty()).then(Arc::default), ..base };
        let mut given = Given::default();
        let mut done = Done::default();
        for found in std::iter::once(first).chain(&first.relatives) {
            match batch::guarded(found, || self.checked(found, &base, &mut given)) {
                Ok(checked) => self.add(checked, &mut done),
                Err(error) => self.add_failure(found, error, &mut done),
            }
        }
        done
    }

    /// A program that cannot be checked is one result among others, unless the user named it.
    fn add_failure(&self, found: &Found, error: Error, done: &mut Done<Vec<Counted>>) {
        if found.named && !error.is_limit() {
            done.status = Status::CouldNotRun;
            if self.arguments.format.is_for_people() {
                done.remark += &self.output.complaint(&error.into());
                return;
            }
        }
        let report = Report::failure(&found.path, language_of(&Disk, &found.path).ok(), &error, self.types);
        self.add(Checked { report, lines: 0, left_out: Vec::new() }, done);
    }

    fn add(&self, Checked { report, lines, left_out }: Checked, done: &mut Done<Vec<Counted>>) {
        let row = Row::new(&report, lines);
        let mut log = sarif::Log::default();
        if self.arguments.format == Format::Sarif {
            log.add(&report);
        }
        done.text += &match self.arguments.format {
            Format::Json if self.arguments.summary => json::summarised(&report, &row.counts),
            _ => self.text(&report),
        };
        done.status = done.status.max(Status::of(&report));
        let notes = report.note_on_unreached().into_iter().chain(left_out).collect();
        done.counts.push(Counted { row, log, has_transfers: report.transfers.is_some(), notes });
    }

    fn checked(&self, found: &Found, base: &Options, given: &mut Given) -> Result<Checked, Error> {
        let options = workspace::options(&Disk, found, base);
        let is_whole_project = found.named && found.only.is_empty() && found.path.is_dir();
        let (opened, contents) = std::thread::scope(|scope| {
            // It mostly waits for the disk and for git, so it is not given a thread of the pool.
            let contents = is_whole_project.then(|| scope.spawn(|| Contents::of(&found.path)));
            (self.open(&found.path, &options), contents.and_then(|thread| thread.join().ok()))
        });
        let (program, new_errors) = opened?;
        let mut report = if self.types { Report::with_types(&program) } else { Report::of(&program) };
        if self.arguments.transfers {
            report.transfers = program.analysis().with_transfers();
        }
        if let Some(new_errors) = new_errors {
            marks::mark(&mut report, &program.step, &new_errors);
        }
        let given = (base.parses.is_some() && workspace::is_member(&Disk, found)).then_some(given);
        workspace::prune(&mut report, &program, !self.arguments.reached, given);
        let sources = if self.arguments.summary { program.analysis().sources() } else { Vec::new() };
        let lines = sources.iter().map(|source| source.text().lines().count()).sum();
        let mut left_out = Vec::from_iter(contents.and_then(|contents| contents.left_out(&program)));
        if program.step.is_partial && !report.diagnostics.is_empty() {
            left_out.extend(program.step.notes.iter().cloned());
        }
        if self.alone {
            // The process is about to end, and the system frees memory faster than destructors do.
            std::mem::forget(program);
        }
        Ok(Checked { report, lines, left_out })
    }

    /// It comes with its new errors, if there is a revision to compare with.
    fn open(&self, path: &Path, options: &Options) -> Result<(Session, Option<Vec<NewError>>), Error> {
        match &self.since {
            Some(since) => since.check(path, options).map(|(program, new)| (program, Some(new))),
            None => Ok((Session::open(Overlay::on_disk(), path, options)?, None)),
        }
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
