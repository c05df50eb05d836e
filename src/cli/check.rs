//! `check` and `types`: every program on its own and in parallel, with results written in the order of their paths.

use std::collections::BTreeMap;
use std::io::IsTerminal;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use clap::{Args, ValueEnum};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use rayon::prelude::*;

use super::output::{Failure, Output};
use super::since::Since;
use super::watch::Watch;
use super::{Scope, Status};
use crate::base::diagnostic::Severity;
use crate::base::error::Error;
use crate::base::files::Disk;
use crate::base::wording::counted;
use crate::load::find::{self, Found};
use crate::load::{Program, language_of};
use crate::report::page::{Page, Style};
use crate::report::why::marks;
use crate::report::{Report, github, human, json, sarif, short};

const EXAMPLES: &str = "\
Examples:
  retyck check                          The Elm project around this folder
  retyck check --watch                  The same, again after each save
  retyck check --since main             Mark each new error with the edit that caused it
  retyck check examples --format json   Every program below a folder, one line each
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
    /// Keep running, and check again whenever a file is saved
    #[arg(long, conflicts_with_all = ["since", "transfers"])]
    watch: bool,
    /// In CPL, print the program with its transfers in place, and the results after it as comments
    #[arg(long)]
    transfers: bool,
    /// How to print the results
    #[arg(long, default_value = "human")]
    format: Format,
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
    let (found, format) = (find::programs(&arguments.paths), arguments.format);
    let since = arguments.since.clone().map(Since::new);
    // A mistyped revision is one mistake, not one for each program.
    if let (Some(since), Some(first)) = (&since, found.first())
        && (found.len() > 1 || !first.named)
    {
        since.revision_around(&first.path)?;
    }
    let run = Run { arguments, types, since, output, alone: found.len() == 1 };
    if run.arguments.watch {
        return run.watch();
    }
    let mut summary = Summary::default();
    let mut log = sarif::Log::default();
    let progress = progress(found.len());
    let is_terminal = std::io::stdout().is_terminal();
    let check = |found: &Found| {
        let checked = run.check(found);
        if let Some(bar) = &progress {
            bar.inc(1);
        }
        checked
    };
    in_order(&found, check, |checked| {
        summary.add(&checked);
        if format == Format::Sarif {
            log.add(&checked.report);
        }
        let is_seen = checked.refusal.is_some() || (is_terminal && !checked.text.is_empty());
        let write = || match checked.refusal {
            Some(error) => {
                output.complain(&error.into());
                Ok(())
            }
            None => output.write(&checked.text),
        };
        match &progress {
            Some(bar) if is_seen => bar.suspend(write),
            _ => write(),
        }
    })?;
    drop(progress);
    match format {
        Format::Human if summary.programs > 0 && !summary.has_transfers => {
            output.write(&output.drawn(|page| summary.draw(page)))?
        }
        Format::Sarif => output.write(&log.finish())?,
        _ => {}
    }
    Ok(summary.status)
}

/// A bar for a run over many programs. It draws on standard error, and only if that is a terminal.
fn progress(programs: usize) -> Option<ProgressBar> {
    if programs < 2 {
        return None;
    }
    let style = ProgressStyle::with_template("Checking {bar:30} {pos} of {len}").ok()?;
    Some(ProgressBar::new(programs as u64).with_style(style).with_finish(ProgressFinish::AndClear))
}

/// Does `work` on all cores, and hands each result to `emit` as soon as those before it have been.
fn in_order<Item: Sync, Done: Send>(
    items: &[Item],
    work: impl Fn(&Item) -> Done + Sync,
    mut emit: impl FnMut(Done) -> Result<(), Failure> + Send,
) -> Result<(), Failure> {
    if let [item] = items {
        return emit(work(item));
    }
    let queue = Mutex::new((0, BTreeMap::new(), emit));
    items.iter().enumerate().par_bridge().try_for_each(|(index, item)| {
        let done = work(item);
        let (next, waiting, emit) = &mut *queue.lock().unwrap_or_else(PoisonError::into_inner);
        waiting.insert(index, done);
        while let Some(done) = waiting.remove(next) {
            emit(done)?;
            *next += 1;
        }
        Ok(())
    })
}

struct Run<'a> {
    arguments: Arguments,
    types: bool,
    since: Option<Since>,
    output: &'a Output,
    /// Whether there is only one program.
    alone: bool,
}

struct Checked {
    report: Report,
    text: String,
    status: Status,
    /// What to say on standard error instead of `text`.
    refusal: Option<Error>,
}

impl Run<'_> {
    fn watch(&self) -> Result<Status, Failure> {
        let Run { arguments: Arguments { ref paths, format, ref scope, .. }, types, output, .. } = *self;
        if format == Format::Sarif {
            return Err(Failure::Usage(
                "a SARIF log is about one run; with --watch, use --format json".to_owned(),
            ));
        }
        let (options, is_for_people) = (scope.incremental(), format.is_for_people());
        Watch { paths, options, types, is_for_people, text: &|report| self.text(report), output }.run()
    }

    fn check(&self, found: &Found) -> Checked {
        let outcome = catch_unwind(AssertUnwindSafe(|| self.report(found)));
        match outcome.unwrap_or_else(|_| Err(Error::bug(&found.path))) {
            Ok(report) => {
                Checked { text: self.text(&report), status: Status::of(&report), report, refusal: None }
            }
            Err(error) => self.failed(found, error),
        }
    }

    /// A program that cannot be checked is one result among others, unless the user named it.
    fn failed(&self, found: &Found, error: Error) -> Checked {
        let language = language_of(&Disk, &found.path).ok();
        let report = Report::failure(&found.path, language, &error, self.types);
        let is_refused = found.named && !error.is_limit();
        Checked {
            text: self.text(&report),
            report,
            status: if is_refused { Status::CouldNotRun } else { Status::Errors },
            refusal: (is_refused && self.arguments.format.is_for_people()).then_some(error),
        }
    }

    fn report(&self, found: &Found) -> Result<Report, Error> {
        if let Some(error) = &found.error {
            return Err(error.clone());
        }
        let scope = &self.arguments.scope;
        let (program, new_errors) = match &self.since {
            Some(since) => {
                since.check(&found.path, &scope.incremental()).map(|(program, new)| (program, Some(new)))?
            }
            None => (Program::open(&Disk, &found.path, &scope.once())?, None),
        };
        let mut report = if self.types { Report::with_types(&program) } else { Report::of(&program) };
        if self.arguments.transfers {
            report.transfers = program.checker.with_transfers();
        }
        if let Some(new_errors) = new_errors {
            marks::mark(&mut report, &program.step, &new_errors);
        }
        if self.alone {
            // The process is about to end, and the system frees memory faster than destructors do.
            std::mem::forget(program);
        }
        Ok(report)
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
            // The log is written whole, at the end.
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

#[derive(Default)]
struct Summary {
    status: Status,
    programs: usize,
    faulty: usize,
    files: usize,
    definitions: usize,
    errors: usize,
    warnings: usize,
    /// How many of the errors are new, if an older version is known.
    new: Option<usize>,
    /// If so, the output is a program, which a summary would spoil.
    has_transfers: bool,
}

impl Summary {
    fn add(&mut self, Checked { report, status, refusal, .. }: &Checked) {
        self.status = self.status.max(*status);
        if refusal.is_none() {
            self.programs += 1;
            self.has_transfers |= report.transfers.is_some();
            self.faulty += usize::from(*status != Status::Clean);
            self.files += report.size.files;
            self.definitions += report.size.definitions;
            self.errors += report.count(Severity::Error);
            self.warnings += report.count(Severity::Warning);
            if report.causes.is_some() {
                let new =
                    report.marked().filter(|(one, edits)| one.severity == Severity::Error && edits.is_some());
                *self.new.get_or_insert(0) += new.count();
            }
        }
    }

    fn draw(&self, page: &mut Page) {
        let size = format!("{} in {}", counted(self.definitions, "definition"), counted(self.files, "file"));
        match self.programs {
            1 => page.plain(format!("Checked {size}: ")),
            programs => page.plain(format!("Checked {programs} programs, {size}: ")),
        };
        page.errors(self.errors);
        if self.programs > 1 && self.faulty > 0 {
            page.plain(format!(" in {}", counted(self.faulty, "program")));
        }
        if let Some(new) = self.new.filter(|_| self.errors > 0) {
            page.plain(format!(" ({new} new)"));
        }
        if self.warnings > 0 {
            page.plain(format!(", {}", counted(self.warnings, "warning")));
        }
        page.plain(".").end();
    }
}
