//! `check --watch`: checks again after each save, names the edit behind each new error, and says what that took.

mod programs;

use std::collections::{BTreeMap, BTreeSet};
use std::io::IsTerminal;
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use super::Status;
use super::left_out::Contents;
use super::output::{Failure, Output};
use super::since::Since;
use crate::base::diagnostic::Severity;
use crate::base::files::{Files, Overlay};
use crate::base::wording::counted;
use crate::disk::watch::{Footprint, Watcher};
use crate::disk::workspace::{self, Given};
use crate::lang::Options;
use crate::report::Report;
use crate::report::page::Page;
use crate::report::why::marks;
use crate::session::Session;
use crate::session::blame::{self, Before};
use programs::{Programs, Watched};

/// A save by renaming, or a checkout, is many events. They count as one change once none has come for this long,
const QUIET: Duration = Duration::from_millis(40);
/// or once they have gone on for this long.
const PATIENCE: Duration = Duration::from_secs(2);

const CLEAR_SCREEN: &str = "\x1b[2J\x1b[H";

pub struct Watch<'a> {
    pub paths: Vec<PathBuf>,
    pub is_workspace: bool,
    pub options: Options,
    pub types: bool,
    pub wants_unreached: bool,
    pub polls: bool,
    /// The git revision that says which errors are new. Without one, it is the save before.
    pub since: Option<&'a str>,
    /// If not, standard output holds results alone, and the line about each round goes to standard error.
    pub is_for_people: bool,
    pub text: &'a dyn Fn(&Report) -> String,
    pub output: &'a Output,
}

impl Watch<'_> {
    /// Runs until it is interrupted, or its output is closed.
    pub fn run(&self) -> Result<Status, Failure> {
        let (sender, wakings) = mpsc::channel();
        let mut watcher = Watcher::new(self.polls, move || _ = sender.send(()));
        // A process stays in a folder that is deleted or moved, so it has to go back when another takes its place.
        let home = std::env::current_dir().unwrap_or_default();
        let way_home = Footprint::default();
        let mut programs = Programs::find(&self.paths, self.is_workspace, &self.options)?;
        let mut trouble = None;
        let mut is_first = true;
        loop {
            way_home.entry(&home);
            _ = std::env::set_current_dir(&home);
            let is_round = programs.catch_up() || is_first;
            if is_round {
                let round = self.check(&mut programs.watched, is_first)?;
                self.show(&programs, round)?;
            }
            if std::mem::take(&mut is_first) {
                self.tell_left_out(&programs.watched)?;
            }
            let news = watcher.follow([&way_home].into_iter().chain(programs.footprints()));
            // A round wipes it off the screen.
            let must_tell = news.is_some() || (is_round && self.is_screen());
            trouble = news.or(trouble);
            if let Some(trouble) = trouble.as_deref().filter(|_| must_tell) {
                self.output.write_to_stderr(&self.output.note(trouble))?;
            }
            await_change(&wakings);
        }
    }

    /// Brings every program and its report up to date.
    fn check(&self, programs: &mut [Watched], is_first: bool) -> Result<Round, Failure> {
        let mut round = Round { is_first, new: self.since.map(|_| 0), ..Round::default() };
        // The revision is looked up in each round, since a commit moves `HEAD`.
        let since = self.since.map(|revision| Since::new(revision.to_owned()));
        for program in programs {
            let path = &program.session.path().to_owned();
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

    fn tell_left_out(&self, programs: &[Watched]) -> Result<(), Failure> {
        for Watched { session, only, is_member, .. } in programs {
            let is_whole_project = !is_member && only.is_empty() && session.path().is_dir();
            let contents =
                (is_whole_project && session.failure().is_none()).then(|| Contents::of(session.path()));
            if let Some(left_out) = contents.and_then(|contents| contents.left_out(session)) {
                self.output.write_to_stderr(&self.output.note(&left_out))?;
            }
        }
        Ok(())
    }

    fn is_screen(&self) -> bool {
        self.is_for_people && std::io::stdout().is_terminal()
    }

    fn show(&self, programs: &Programs, mut round: Round) -> Result<(), Failure> {
        let mut text = String::from(if self.is_screen() { CLEAR_SCREEN } else { "" });
        let mut given = Given::default();
        let pruned = programs.watched.iter().filter_map(|program| {
            let mut report = program.report.clone()?;
            let given = program.is_member.then_some(&mut given);
            workspace::prune(&mut report, &program.session, self.wants_unreached, given);
            Some(report)
        });
        let absent = programs
            .absent
            .iter()
            .map(|(found, error)| Report::failure(&found.path, None, error, self.types));
        for report in pruned.chain(absent) {
            round.add(&report);
            text += &(self.text)(&report);
            if let Some(note) = report.note_on_unreached().filter(|_| self.is_screen()) {
                text += &self.output.note(&note);
            }
        }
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
fn await_change(wakings: &Receiver<()>) {
    _ = wakings.recv();
    let start = Instant::now();
    while start.elapsed() < PATIENCE && wakings.recv_timeout(QUIET).is_ok() {}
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

    fn add(&mut self, report: &Report) {
        self.errors += report.count(Severity::Error);
        self.definitions += report.size.definitions;
        if let Some(new) = &mut self.new {
            *new += report.new_errors();
        }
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
