//! `check` and `types`: every program on its own and in parallel, with results written in the order of their paths.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use clap::Args;
use rayon::prelude::*;

use super::output::{Failure, Output};
use super::{Format, Scope, Status};
use crate::base::diagnostic::Severity;
use crate::base::error::Error;
use crate::base::files::Disk;
use crate::load::find::{self, Found};
use crate::load::{Program, language_of};
use crate::report::page::{Page, Style};
use crate::report::text::counted;
use crate::report::{Report, human, json, short};

#[derive(Args)]
pub struct Arguments {
    /// Source files, Elm projects, or folders of programs [default: the project around this folder]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// How to print the results
    #[arg(long, default_value = "human")]
    format: Format,
    #[command(flatten)]
    scope: Scope,
}

pub fn run(arguments: Arguments, types: bool, output: &Output) -> Result<Status, Failure> {
    let found = find::programs(&arguments.paths);
    let run = Run { arguments, types, output, alone: found.len() == 1 };
    let mut summary = Summary::default();
    in_order(
        &found,
        |found| run.check(found),
        |checked| {
            summary.add(&checked);
            match checked.refusal {
                Some(error) => _ = output.complain(&error.into()),
                None => output.write(&checked.text)?,
            }
            Ok(())
        },
    )?;
    if run.arguments.format == Format::Human && summary.programs > 0 {
        output.write(&output.drawn(|page| summary.draw(page)))?;
    }
    Ok(summary.status)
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
    fn check(&self, found: &Found) -> Checked {
        let bug = |_| Err(Error::new(&found.path, "retyck failed on this program; that is a bug in retyck"));
        let (report, status, refusal) =
            match catch_unwind(AssertUnwindSafe(|| self.report(found))).unwrap_or_else(bug) {
                Ok(report) if report.count(Severity::Error) == 0 => (report, Status::Clean, None),
                Ok(report) => (report, Status::Errors, None),
                Err(error) => {
                    let language = language_of(&Disk, &found.path).ok().map(|language| language.name);
                    let mut report = Report::failure(&found.path, language, &error);
                    report.definitions = self.types.then(Vec::new);
                    let for_people = matches!(self.arguments.format, Format::Human | Format::Short);
                    let status = if found.named { Status::CouldNotRun } else { Status::Errors };
                    (report, status, (found.named && for_people).then_some(error))
                }
            };
        Checked { text: self.text(&report), report, status, refusal }
    }

    fn report(&self, found: &Found) -> Result<Report, Error> {
        if let Some(error) = &found.error {
            return Err(error.clone());
        }
        let program = Program::open(&Disk, &found.path, &self.arguments.scope.once())?;
        let report = if self.types { Report::with_types(&program) } else { Report::of(&program) };
        if self.alone {
            // The process is about to end, and the system frees memory faster than destructors do.
            std::mem::forget(program);
        }
        Ok(report)
    }

    fn text(&self, report: &Report) -> String {
        match self.arguments.format {
            Format::Json => json::line(report, None),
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
}

impl Summary {
    fn add(&mut self, Checked { report, status, refusal, .. }: &Checked) {
        self.status = self.status.max(*status);
        if refusal.is_none() {
            self.programs += 1;
            self.faulty += usize::from(*status != Status::Clean);
            self.files += report.size.files;
            self.definitions += report.size.definitions;
            self.errors += report.count(Severity::Error);
            self.warnings += report.count(Severity::Warning);
        }
    }

    fn draw(&self, page: &mut Page) {
        let size = format!("{} in {}", counted(self.definitions, "definition"), counted(self.files, "file"));
        match self.programs {
            1 => page.plain(format!("Checked {size}: ")),
            programs => page.plain(format!("Checked {programs} programs, {size}: ")),
        };
        page.styled(if self.errors == 0 { Style::Good } else { Style::Bad }, counted(self.errors, "error"));
        if self.programs > 1 && self.faulty > 0 {
            page.plain(format!(" in {}", counted(self.faulty, "program")));
        }
        if self.warnings > 0 {
            page.plain(format!(", {}", counted(self.warnings, "warning")));
        }
        page.plain(".").end();
    }
}
