//! `check --watch`: checks again after each save, and says what that took.

use std::collections::{BTreeMap, BTreeSet};
use std::io::IsTerminal;
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use super::Status;
use super::output::{Failure, Output};
use crate::base::diagnostic::Severity;
use crate::base::files::Disk;
use crate::base::wording::counted;
use crate::lang::Options;
use crate::load::find::{self, Found};
use crate::load::language_of;
use crate::load::live::Live;
use crate::load::watch::{Change, Reach, Signal, Watcher};
use crate::report::Report;
use crate::report::page::Page;

/// A save by renaming, or a checkout, is many events. They count as one change once none has come for this long,
const QUIET: Duration = Duration::from_millis(40);
/// or once they have gone on for this long.
const PATIENCE: Duration = Duration::from_secs(2);

const CLEAR_SCREEN: &str = "\x1b[2J\x1b[H";

pub struct Watch<'a> {
    pub paths: &'a [PathBuf],
    pub options: Options,
    pub types: bool,
    /// If not, standard output holds results alone, and the line about each round goes to standard error.
    pub is_for_people: bool,
    pub text: &'a dyn Fn(&Report) -> String,
    pub output: &'a Output,
}

impl Watch<'_> {
    /// Runs until it is interrupted, or its output is closed.
    pub fn run(&self) -> Result<Status, Failure> {
        let (sender, signals) = mpsc::channel();
        let mut watcher = Watcher::new(move |signal| _ = sender.send(signal))?;
        let paths = if self.paths.is_empty() { vec![find::default_path()] } else { self.paths.to_vec() };
        for path in paths.iter().filter(|path| path.is_dir()) {
            watcher.watch(path, Reach::Deep)?;
        }
        let (mut programs, mut is_first) = (BTreeMap::new(), true);
        loop {
            let went = self.find(&paths, &mut programs, is_first)?;
            // A folder is watched before it is read, and a check can tell of more folders.
            let mut watch_all = |programs: &BTreeMap<PathBuf, Live>| {
                programs
                    .values()
                    .flat_map(Live::folders)
                    .try_for_each(|(folder, reach)| watcher.watch(&folder, reach))
            };
            watch_all(&programs)?;
            if went || programs.values().any(Live::is_stale) {
                let round = Round::check(&mut programs, is_first);
                watch_all(&programs)?;
                self.show(&programs, round)?;
            }
            is_first = false;
            let Some(changes) = next_changes(&signals, &mut watcher) else { return Ok(Status::CouldNotRun) };
            for live in programs.values_mut() {
                for change in &changes {
                    live.note(change);
                }
            }
        }
    }

    /// Makes `programs` those that are at `paths` now. Returns whether any went.
    fn find(
        &self,
        paths: &[PathBuf],
        programs: &mut BTreeMap<PathBuf, Live>,
        is_first: bool,
    ) -> Result<bool, Failure> {
        let mut old = std::mem::take(programs);
        for Found { path, error, named } in find::programs(paths) {
            let live = match (old.remove(&path), error.map_or_else(|| language_of(&Disk, &path), Err)) {
                (Some(live), _) => live,
                (None, Ok(language)) => Live::new(language, &path, &self.options),
                (None, Err(error)) if is_first && named => return Err(error.into()),
                (None, Err(_)) => continue,
            };
            programs.insert(path, live);
        }
        Ok(!old.is_empty())
    }

    fn show(&self, programs: &BTreeMap<PathBuf, Live>, mut round: Round) -> Result<(), Failure> {
        let is_screen = self.is_for_people && std::io::stdout().is_terminal();
        let mut text = String::from(if is_screen { CLEAR_SCREEN } else { "" });
        for (path, Live { program, failure, .. }) in programs {
            let report = match failure {
                Some(error) => Report::failure(path, Some(program.language), error, self.types),
                None if self.types => Report::with_types(program),
                None => Report::of(program),
            };
            round.errors += report.count(Severity::Error);
            round.definitions += report.size.definitions;
            text += &(self.text)(&report);
        }
        if self.is_for_people {
            return self.output.write(&(text + &self.output.drawn(|page| round.draw(page))));
        }
        self.output.write(&text)?;
        self.output.remark(|page| round.draw(page));
        Ok(())
    }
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
    took: Duration,
}

impl Round {
    fn check(programs: &mut BTreeMap<PathBuf, Live>, is_first: bool) -> Round {
        let mut round = Round { is_first, ..Round::default() };
        let start = Instant::now();
        for live in programs.values_mut().filter(|live| live.is_stale()) {
            live.note_save();
            if live.refresh(&Disk).is_some() {
                let step = &live.program.step;
                round.edits += step.edits.len();
                round.obsolete += step.obsolete.len();
                round.reached +=
                    step.obsolete.iter().map(|one| &one.definition).collect::<BTreeSet<_>>().len();
            }
        }
        Round { took: start.elapsed(), ..round }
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
        page.errors(self.errors).plain(".").end();
    }
}
