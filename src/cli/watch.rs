//! `check --watch`: checks again after each save, names the edit behind each new error, and says what that took.

use std::collections::{BTreeMap, BTreeSet};
use std::io::IsTerminal;
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use super::Status;
use super::output::{Failure, Output};
use super::since::Since;
use crate::base::diagnostic::Severity;
use crate::base::files::{Disk, Files, Overlay};
use crate::base::wording::counted;
use crate::disk::find::{self, Found};
use crate::disk::watch::{self, Change, Reach, Signal, Watcher};
use crate::lang::Options;
use crate::lang::language_of;
use crate::report::Report;
use crate::report::page::Page;
use crate::report::why::marks;
use crate::session::Session;
use crate::session::blame::{self, Before};

/// A save by renaming, or a checkout, is many events. They count as one change once none has come for this long,
const QUIET: Duration = Duration::from_millis(40);
/// or once they have gone on for this long.
const PATIENCE: Duration = Duration::from_secs(2);

const CLEAR_SCREEN: &str = "\x1b[2J\x1b[H";

pub struct Watch<'a> {
    pub paths: &'a [PathBuf],
    pub options: Options,
    pub types: bool,
    /// The git revision that says which errors are new. Without one, it is the save before.
    pub since: Option<&'a str>,
    /// If not, standard output holds results alone, and the line about each round goes to standard error.
    pub is_for_people: bool,
    pub text: &'a dyn Fn(&Report) -> String,
    pub output: &'a Output,
}

/// A program, and what was last said of it.
struct Watched {
    session: Session,
    report: Option<Report>,
    /// Whether any version of it could be checked.
    has_past: bool,
}

type Programs = BTreeMap<PathBuf, Watched>;

impl Watch<'_> {
    /// Runs until it is interrupted, or its output is closed.
    pub fn run(&self) -> Result<Status, Failure> {
        let (sender, signals) = mpsc::channel();
        let mut watcher = Watcher::new(move |signal| _ = sender.send(signal))?;
        let paths = if self.paths.is_empty() { vec![find::default_path()] } else { self.paths.to_vec() };
        for path in paths.iter().filter(|path| path.is_dir()) {
            watcher.watch(path, Reach::Deep)?;
        }
        let mut programs = BTreeMap::new();
        let mut is_first = true;
        loop {
            let went = self.find(&paths, &mut programs, is_first)?;
            // A folder is watched before it is read, and a check can tell of more folders.
            let mut watch_all = |programs: &Programs| {
                programs
                    .values()
                    .flat_map(|program| watch::folders_of(&program.session))
                    .try_for_each(|(folder, reach)| watcher.watch(&folder, reach))
            };
            watch_all(&programs)?;
            if went || programs.values().any(|program| program.session.is_stale()) {
                let round = self.check(&mut programs, is_first)?;
                watch_all(&programs)?;
                self.show(&programs, round)?;
            }
            is_first = false;
            let Some(changes) = next_changes(&signals, &mut watcher) else { return Ok(Status::CouldNotRun) };
            for program in programs.values_mut() {
                for change in &changes {
                    watch::tell(&mut program.session, change);
                }
            }
        }
    }

    /// Makes `programs` those that are at `paths` now. Returns whether any went.
    fn find(&self, paths: &[PathBuf], programs: &mut Programs, is_first: bool) -> Result<bool, Failure> {
        let mut old = std::mem::take(programs);
        for Found { path, error, named } in find::programs(paths) {
            let program = match (old.remove(&path), error.map_or_else(|| language_of(&Disk, &path), Err)) {
                (Some(program), _) => program,
                (None, Ok(language)) => {
                    let session = Session::new(language, Overlay::on_disk(), &path, &self.options);
                    Watched { session, report: None, has_past: false }
                }
                (None, Err(error)) if is_first && named => return Err(error.into()),
                (None, Err(_)) => continue,
            };
            programs.insert(path, program);
        }
        Ok(!old.is_empty())
    }

    /// Brings every program and its report up to date.
    fn check(&self, programs: &mut Programs, is_first: bool) -> Result<Round, Failure> {
        let mut round = Round { is_first, ..Round::default() };
        // The revision is looked up in each round, since a commit moves `HEAD`.
        let since = self.since.map(|revision| Since::new(revision.to_owned()));
        for (path, program) in programs {
            let mut before = None;
            if program.session.is_stale() {
                before = program.has_past.then(|| Before::of(&program.session));
                round.check(&mut program.session);
                program.has_past |= program.session.failure().is_none();
            }
            let report = match &since {
                Some(since) => match since.revision_around(path) {
                    Ok(revision) => self.report_since(&mut program.session, Overlay::new(revision)),
                    Err(error) if is_first => return Err(error.into()),
                    Err(error) => Report::failure(path, Some(program.session.language), &error, self.types),
                },
                None => self.report_on_save(program, before),
            };
            round.errors += report.count(Severity::Error);
            round.definitions += report.size.definitions;
            if since.is_some() {
                *round.new.get_or_insert(0) += report.new_errors();
            }
            program.report = Some(report);
        }
        Ok(round)
    }

    fn report_on_save(&self, program: &mut Watched, before: Option<Before>) -> Report {
        let Watched { session, report: last, .. } = program;
        let Some(before) = before.filter(|_| session.failure().is_none()) else {
            return self.report(session);
        };
        // An editor or a formatter may write a file twice, and the second time must not wipe the causes off the screen.
        if session.step.edits.is_empty()
            && let Some(last) = last.take_if(|last| last.causes.is_some() && is_current(last, session))
        {
            return last;
        }
        self.marked_report(session, &before)
    }

    fn report_since(&self, session: &mut Session, past: Overlay) -> Report {
        let report = self.report(session);
        if session.failure().is_some() {
            return report;
        }
        if report.diagnostics.is_empty() {
            return Report { causes: Some(Vec::new()), ..report };
        }
        match blame::revisit(session, past) {
            Ok(before) => self.marked_report(session, &before),
            Err(_) => self.report(session),
        }
    }

    fn marked_report(&self, session: &mut Session, before: &Before) -> Report {
        // The report comes first, since trying the edits reads files that may have been saved again by then.
        let mut report = self.report(session);
        let new_errors = blame::new_errors(session, before);
        marks::mark(&mut report, &session.step, &new_errors);
        report
    }

    fn report(&self, session: &Session) -> Report {
        match session.failure() {
            Some(error) => Report::failure(session.path(), Some(session.language), error, self.types),
            None if self.types => Report::with_types(session),
            None => Report::of(session),
        }
    }

    fn show(&self, programs: &Programs, round: Round) -> Result<(), Failure> {
        let is_screen = self.is_for_people && std::io::stdout().is_terminal();
        let mut text = String::from(if is_screen { CLEAR_SCREEN } else { "" });
        text.extend(programs.values().flat_map(|program| &program.report).map(self.text));
        if self.is_for_people {
            return self.output.write(&(text + &self.output.drawn(|page| round.draw(page))));
        }
        self.output.write(&text)?;
        self.output.remark(|page| round.draw(page));
        Ok(())
    }
}

/// Whether `report` has the diagnostics that stand now, and every file that it points into is as it was then.
fn is_current(report: &Report, session: &Session) -> bool {
    let now = session.diagnostics();
    if !now.iter().map(|one| &one.message).eq(report.diagnostics.iter().map(|one| &one.message)) {
        return false;
    }
    let mut places = Vec::new();
    for diagnostic in &report.diagnostics {
        places.push(&diagnostic.location);
        places.extend(diagnostic.labels.iter().map(|label| &label.location));
    }
    places.extend(report.definitions.iter().flatten().map(|definition| &definition.location));
    let sources: BTreeMap<_, _> = places.iter().map(|place| (place.path(), place.source.text())).collect();
    sources.into_iter().all(|(path, text)| session.files().source(path).is_ok_and(|now| now.text() == text))
}

/// Waits for something that can matter to a program, and then for the disk to be quiet.
fn next_changes(signals: &Receiver<Signal>, watcher: &mut Watcher) -> Option<Vec<Change>> {
    let mut changes = Vec::new();
    while changes.is_empty() {
        changes = watcher.digest(signals.recv().ok()?);
    }
    let start = Instant::now();
    while start.elapsed() < PATIENCE
        && let Ok(signal) = signals.recv_timeout(QUIET)
    {
        changes.extend(watcher.digest(signal));
    }
    changes.dedup();
    Some(changes)
}

/// What one round of checking did.
#[derive(Default)]
struct Round {
    is_first: bool,
    edits: usize,
    /// The constraints redone outside the edited declarations, and the definitions that they are in.
    obsolete: usize,
    reached: usize,
    definitions: usize,
    errors: usize,
    /// How many of the errors the revision did not have, if there is one.
    new: Option<usize>,
    took: Duration,
}

impl Round {
    fn check(&mut self, session: &mut Session) {
        let start = Instant::now();
        session.note_save();
        if session.apply_guarded().is_ok() {
            let step = &session.step;
            self.edits += step.edits.len();
            self.obsolete += step.obsolete.len();
            self.reached += step.obsolete.iter().map(|one| &one.definition).collect::<BTreeSet<_>>().len();
        }
        self.took += start.elapsed();
    }

    fn draw(&self, page: &mut Page) {
        let edited = counted(self.edits, "edited declaration");
        page.plain(match self.obsolete {
            _ if self.is_first => format!("Checked {}", counted(self.definitions, "definition")),
            0 => format!("Rechecked {edited} and nothing else"),
            _ => format!(
                "Rechecked {edited} and {} in {}",
                counted(self.obsolete, "constraint"),
                counted(self.reached, "other definition")
            ),
        });
        page.plain(format!(" in {:.1} ms: ", self.took.as_secs_f64() * 1e3));
        page.errors(self.errors);
        if let Some(new) = self.new.filter(|_| self.errors > 0) {
            page.plain(format!(" ({new} new)"));
        }
        page.plain(".").end();
    }
}
