//! `unused`: reports the dead code of every program, or removes that of one.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use clap::Args;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::batch::{self, Batch, Done};
use super::check::Format;
use super::output::{Failure, Output};
use super::since::{Ends, Since};
use super::{Scope, Status};
use crate::analysis::usage::{Declared, EntryPoint};
use crate::base::diagnostic::{self, Diagnostic, Severity};
use crate::base::error::Error;
use crate::base::files::{Disk, Files, Overlay, absolute};
use crate::base::wording::counted;
use crate::disk::find::{self, Found};
use crate::disk::rewrite::{self, Rewrite};
use crate::lang::{Options, enclosing_project, language_of};
use crate::report::page::Style;
use crate::report::text::Paths;
use crate::report::{Report, github, human, sarif, short, unused as told};
use crate::session::Session;
use crate::unused::fix::{self, Fixed};
use crate::unused::{self, Key, Settings, Unused, lifeline};

const EXAMPLES: &str = "\
Examples:
  retyck unused                       The dead code of the Elm project around this folder
  retyck unused --diff                What removing it would change
  retyck unused --tests --fix         Remove it, counting what the tests use
  retyck unused --since main          Only the dead code that is new
  retyck unused --why Model.count     The chain of uses that keeps something alive

A comment `-- retyck: keep` keeps what is declared on its line, or on the next.";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Elm projects or parts of them, source files, or folders of programs [default: the project around this folder]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Remove what is dead, as far as that is safe, and report the rest
    #[arg(long)]
    fix: bool,
    /// Print what --fix would change, and write nothing
    #[arg(long, conflicts_with = "format")]
    diff: bool,
    /// Report only the dead code that this git revision did not have
    #[arg(long, value_name = "REV", allow_hyphen_values = true)]
    since: Option<String>,
    /// Show the chain of uses that keeps this alive: a name, Module.name or Type.field
    #[arg(long, value_name = "NAME", conflicts_with_all = ["fix", "diff", "since"])]
    why: Option<String>,
    /// Report and change nothing in this file or folder, but count its uses
    #[arg(long, value_name = "PATH")]
    exclude: Vec<PathBuf>,
    /// Count this as used from outside: Module.name, or Module for all that it exposes. A * stands for any text
    #[arg(long, value_name = "NAME")]
    entry: Vec<String>,
    /// How to print the results
    #[arg(long, default_value = "human")]
    format: Format,
    #[command(flatten)]
    scope: Scope,
}

pub fn run(arguments: Arguments, output: &Output) -> Result<Status, Failure> {
    if let Some(missing) = arguments.exclude.iter().find(|path| Disk.entry(path).is_none()) {
        return Err(Error::new(missing, "does not exist, so --exclude would leave nothing out").into());
    }
    let batch = Batch::new(|| programs(&arguments.paths));
    let settings = Settings {
        entries: arguments.entry.iter().cloned().map(EntryPoint).collect(),
        excluded: arguments.exclude.iter().map(|path| absolute(path)).collect(),
    };
    let run = Run {
        since: arguments.since.clone().map(Since::new),
        parts: arguments.paths.iter().map(|path| absolute(&find::program_at(path))).collect(),
        alone: batch.only().is_some(),
        arguments: &arguments,
        settings,
        output,
    };
    if arguments.fix || arguments.diff || arguments.why.is_some() {
        // Programs may share files, and what is dead in one may be alive in another.
        let Some(only) = batch.only() else {
            let count = batch.programs.len();
            return Err(Failure::Usage(format!(
                "--fix, --diff and --why take one program, and there are {count}; name one"
            )));
        };
        match (&only.error, &arguments.why) {
            (Some(error), _) => return Err(error.clone().into()),
            (None, Some(name)) => return run.why(&only.path, name),
            (None, None) if arguments.diff => return run.diff(&only.path),
            (None, None) => {}
        }
    }
    let mut total = Tally::default();
    let mut log = sarif::Log::default();
    let add = |done: &mut Done<Option<(Tally, sarif::Log)>>| {
        if let Some((tally, more)) = done.counts.take() {
            total.add(tally);
            done.text += &log.continue_with(more);
        }
    };
    let status = batch.run(output, |found| run.program(found), add)?;
    match arguments.format {
        Format::Human if total.programs > 0 => output.write(&total.sentences(output))?,
        Format::Sarif => output.write(&log.finish())?,
        _ => {}
    }
    Ok(status)
}

/// What is dead depends on the whole of a project, so a module of one stands for the project.
fn programs(paths: &[PathBuf]) -> Vec<Found> {
    let mut programs = find::programs(paths);
    for found in programs.iter_mut().filter(|found| found.error.is_none() && found.path.is_file()) {
        let is_elm = found.path.extension().is_some_and(|extension| extension == "elm");
        if let Some(project) = enclosing_project(&Disk, &found.path).filter(|_| is_elm) {
            found.path = if project == Path::new("") { PathBuf::from(".") } else { project };
        }
    }
    let mut seen = FxHashSet::default();
    programs.retain(|found| seen.insert(absolute(&found.path)));
    programs
}

struct Run<'a> {
    arguments: &'a Arguments,
    settings: Settings,
    since: Option<Since>,
    /// The absolute paths that were asked for. Findings elsewhere in a project are not told.
    parts: Vec<PathBuf>,
    output: &'a Output,
    alone: bool,
}

/// Which findings of one program are told, and removed.
struct Filter<'a> {
    /// `None` for all.
    parts: Option<&'a [PathBuf]>,
    /// How many findings with each key the older revision had.
    old: FxHashMap<Key, usize>,
}

impl Filter<'_> {
    fn is_asked_for(&self, found: &Declared) -> bool {
        self.parts
            .is_none_or(|parts| parts.iter().any(|part| absolute(found.location.path()).starts_with(part)))
    }

    /// Those of `all` that are asked for and new, and how many are old.
    fn apply<'d>(&mut self, all: impl Iterator<Item = &'d Declared>) -> (Vec<&'d Declared>, usize) {
        let asked_for: Vec<&Declared> = all.filter(|found| self.is_asked_for(found)).collect();
        let mut new = asked_for.clone();
        new.retain(|found| match self.old.get_mut(&Key::of(found)) {
            Some(count @ 1..) => {
                *count -= 1;
                false
            }
            _ => true,
        });
        let old = asked_for.len() - new.len();
        (new, old)
    }
}

/// What one program adds to the end of the output. Findings are counted by their codes.
#[derive(Default, Serialize, Deserialize)]
struct Tally {
    programs: usize,
    found: BTreeMap<String, usize>,
    removed: BTreeMap<String, usize>,
    changed_files: usize,
    old: usize,
    errors: usize,
}

impl Tally {
    fn add(&mut self, more: Tally) {
        self.programs += more.programs;
        self.changed_files += more.changed_files;
        self.old += more.old;
        self.errors += more.errors;
        for (own, more) in [(&mut self.found, more.found), (&mut self.removed, more.removed)] {
            more.into_iter().for_each(|(code, count)| *own.entry(code).or_default() += count);
        }
    }

    fn sentences(&self, output: &Output) -> String {
        output.drawn(|page| {
            if !self.removed.is_empty() {
                page.plain(format!(
                    "Removed {} from {}.",
                    told::tally(&self.removed),
                    counted(self.changed_files, "file")
                ))
                .end();
            }
            let new = if self.old > 0 { "new " } else { "" };
            match (self.found.is_empty(), self.removed.is_empty()) {
                (true, true) => page.styled(Style::Good, format!("No {new}unused code was found.")),
                (true, false) => page.styled(Style::Good, format!("No {new}unused code is left.")),
                (false, true) => page.plain(format!("Unused: {}.", told::tally(&self.found))),
                (false, false) => {
                    page.plain(format!("Unused, but not safe to remove: {}.", told::tally(&self.found)))
                }
            };
            if self.old > 0 {
                page.plain(format!(
                    " Not shown: {} that the revision had too.",
                    counted(self.old, "finding")
                ));
            }
            page.end();
            if self.errors > 0 {
                page.errors(self.errors)
                    .plain(": only what is certain is reported, and nothing is removed.")
                    .end();
            }
        })
    }
}

impl Run<'_> {
    fn options(&self, path: &Path) -> Options {
        let tests = absolute(&path.join("tests"));
        let options = self.arguments.scope.once();
        let tests = options.tests || self.parts.iter().any(|part| part.starts_with(&tests));
        unused::checking(&Options { tests, ..options })
    }

    fn open(&self, path: &Path) -> Result<(Session, Filter<'_>), Error> {
        let options = self.options(path);
        let ends = self.since.as_ref().map(|since| since.ends(path)).transpose()?;
        if (self.arguments.fix || self.arguments.diff) && ends.as_ref().is_some_and(Ends::is_range) {
            return Err(Error::new(
                path,
                "can be changed only in the working tree, which a range of revisions leaves out",
            ));
        }
        let session =
            Session::open(ends.as_ref().map_or_else(Overlay::on_disk, Ends::newer), path, &options)?;
        let whole = absolute(path);
        let is_whole = self.parts.is_empty() || self.parts.iter().any(|part| whole.starts_with(part));
        let mut filter = Filter { parts: (!is_whole).then_some(&self.parts[..]), old: FxHashMap::default() };
        let old = ends.map(|ends| ends.open_older(path, &options)).transpose()?;
        // In a program that the revision did not have, everything is new.
        if let Some(old) = old.filter(|old| old.failure().is_none()) {
            let unused = Unused::of(&old, &self.settings)?;
            let tested = unused.only_tested().filter(|_| unused.usage.has_unchecked_tests);
            unused.dead().chain(tested).for_each(|found| *filter.old.entry(Key::of(found)).or_default() += 1);
        }
        Ok((session, filter))
    }

    /// The dead code of `session`. An entry point that names nothing is a mistake, which would make live code look dead.
    fn unused<'s>(&self, session: &'s Session) -> Result<Unused<'s>, Error> {
        let unused = Unused::of(session, &self.settings)?;
        match unused.unmatched(&self.settings.entries).filter(|_| self.alone && unused.errors.is_empty()) {
            Some(EntryPoint(name)) => {
                Err(Error::new(session.path(), format!("has nothing that `--entry {name}` names")))
            }
            None => Ok(unused),
        }
    }

    fn fixed(&self, session: Session, filter: &Filter<'_>) -> Result<Fixed, Error> {
        if !self.settings.entries.is_empty() {
            self.unused(&session)?;
        }
        let options = self.options(session.path());
        let is_wanted =
            |found: &Declared| filter.is_asked_for(found) && !filter.old.contains_key(&Key::of(found));
        fix::all(session, &options, &self.settings, &is_wanted)
    }

    fn program(&self, found: &Found) -> Done<Option<(Tally, sarif::Log)>> {
        let error = match batch::guarded(found, || self.report(&found.path)) {
            Ok(done) => return done,
            Err(error) => error,
        };
        let language = language_of(&Disk, &found.path).ok();
        // A program that cannot be checked is one result among others, unless the user named it.
        let status = if found.named && !error.is_limit() { Status::CouldNotRun } else { Status::Errors };
        if status == Status::CouldNotRun && matches!(self.arguments.format, Format::Human | Format::Short) {
            return Done { remark: self.output.complaint(&error.into()), status, ..Done::default() };
        }
        let report = Report::failure(&found.path, language, &error, false);
        Done { status, ..self.done(&report, &[], Tally { programs: 1, errors: 1, ..Tally::default() }) }
    }

    fn report(&self, path: &Path) -> Result<Done<Option<(Tally, sarif::Log)>>, Error> {
        let (mut session, mut filter) = self.open(path)?;
        let mut tally = Tally { programs: 1, ..Tally::default() };
        if self.arguments.fix {
            let fixed = self.fixed(session, &filter)?;
            rewrite::all(&rewrites(&fixed)?)?;
            for &sort in &fixed.removed {
                *tally.removed.entry(unused::code_of(sort).name.to_owned()).or_default() += 1;
            }
            tally.changed_files = fixed.changes.len();
            session = fixed.session;
        }
        let unused = self.unused(&session)?;
        let (dead, old) = filter.apply(unused.dead());
        let (tested, old_tested) = filter.apply(unused.only_tested());
        let mut tested: Vec<_> = tested.into_iter().map(|found| unused.tested_diagnostic(found)).collect();
        let mut diagnostics = match self.arguments.format {
            Format::Json | Format::Sarif => unused.diagnostics_with_fixes(&dead),
            _ => dead.iter().map(|found| unused.diagnostic(found)).collect(),
        };
        // Only tests that are checked keep anything alive.
        if unused.usage.has_unchecked_tests {
            diagnostics.append(&mut tested);
        }
        for found in &diagnostics {
            *tally.found.entry(found.code.name.to_owned()).or_default() += 1;
        }
        tally.old = old + old_tested;
        tally.errors = unused.errors.len();
        // A fix of an error's own is not offered either, so that a tool which applies every fix changes nothing.
        diagnostics
            .extend(unused.errors.iter().map(|error| Diagnostic { fixes: Vec::new(), ..error.clone() }));
        diagnostic::sort(&mut diagnostics);
        let is_new = |found: &Diagnostic| (found.severity == Severity::Warning).then(Vec::new);
        let causes = self.since.as_ref().map(|_| diagnostics.iter().map(is_new).collect());
        let report = Report { diagnostics, causes, ..Report::empty(path, Some(session.language)) };
        let remark =
            unused.usage.notes.iter().filter(|_| self.alone).map(|note| self.output.note(note)).collect();
        let done = Done { remark, ..self.done(&report, &tested, tally) };
        if self.alone {
            // The process is about to end, and the system frees memory faster than destructors do.
            std::mem::forget(unused);
            std::mem::forget(session);
        }
        Ok(done)
    }

    fn done(
        &self,
        report: &Report,
        tested: &[Diagnostic],
        tally: Tally,
    ) -> Done<Option<(Tally, sarif::Log)>> {
        let mut log = sarif::Log::default();
        let text = match self.arguments.format {
            Format::Json => told::json_line(report, tested),
            Format::Github => github::annotations(report),
            Format::Sarif => {
                log.add(report);
                String::new()
            }
            Format::Short => self.output.drawn(|page| short::report(page, report)),
            Format::Human => self.output.drawn(|page| {
                human::report(page, report);
                told::only_tested(page, report.paths(), tested);
            }),
        };
        let status = if report.diagnostics.is_empty() { Status::Clean } else { Status::Errors };
        Done { text, remark: String::new(), status, counts: Some((tally, log)) }
    }

    fn diff(&self, path: &Path) -> Result<Status, Failure> {
        let (session, mut filter) = self.open(path)?;
        let fixed = self.fixed(session, &filter)?;
        for Rewrite { path: file, before, after } in rewrites(&fixed)? {
            let name = Paths::RELATIVE.show(file);
            self.output.write(&told::patch(&name, &before, after.as_deref(), batch::is_for_terminal()))?;
        }
        let unused = self.unused(&fixed.session)?;
        let tested = unused.only_tested().filter(|_| unused.usage.has_unchecked_tests);
        let (left, _) = filter.apply(unused.dead().chain(tested));
        let note = match (unused.errors.len(), left.len()) {
            (0, 0) => return Ok(if fixed.changes.is_empty() { Status::Clean } else { Status::Errors }),
            (0, left) => format!("{} would stay, since removing them is not safe", counted(left, "finding")),
            (errors, _) => format!("the program has {}, so nothing can be removed", counted(errors, "error")),
        };
        self.output.write_to_stderr(&self.output.note(&note))?;
        Ok(Status::Errors)
    }

    fn why(&self, path: &Path, name: &str) -> Result<Status, Failure> {
        let (session, _) = self.open(path)?;
        let lifelines = lifeline::of(&self.unused(&session)?, name);
        if lifelines.is_empty() {
            return Err(
                Error::new(path, format!("declares nothing called `{name}` that could be dead")).into()
            );
        }
        let paths = Paths::like(path);
        self.output.write(&match self.arguments.format {
            Format::Json => told::lifelines_json(&paths.show(path), paths, &lifelines),
            Format::Human | Format::Short => {
                self.output.drawn(|page| told::lifelines(page, paths, &lifelines))
            }
            _ => return Err(Failure::Usage("--why answers in the formats human, short and json".to_owned())),
        })?;
        Ok(Status::Clean)
    }
}

fn rewrites(fixed: &Fixed) -> Result<Vec<Rewrite<'_>>, Error> {
    fixed.changes.values().map(|(before, after)| Rewrite::new(before, after.as_deref())).collect()
}
