//! The glide environment: a prompt at which to define things and compute with them.

mod commands;
mod folder;
pub mod input;

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::base::diagnostic::{Diagnostic, codes};
use crate::base::error::Error;
use crate::base::source::Source;
use crate::base::step::{Step, Work};
use crate::base::wording::{counted, listed};
use crate::lang::Options;
use crate::lang::glide::Abort;
use crate::lang::glide::environment::{self, Entry, Environment};
use crate::report::human;
use crate::report::page::{Look, Page, Style};
use crate::report::text::{Paths, printable};
use folder::Folder;
use input::Input;

/// The file name of whatever is typed.
const PROMPT: &str = "<prompt>";

/// The exit status of a process that Ctrl-C has ended.
const INTERRUPTED_STATUS: i32 = 130;

static IS_BUSY: AtomicBool = AtomicBool::new(false);
static INTERRUPT: AtomicBool = AtomicBool::new(false);

pub struct Repl {
    environment: Environment,
    folder: Folder,
    paths: Paths,
    look: Look,
    /// What answers the input in hand.
    page: Page,
    has_failed: bool,
    /// The files that could not be read, so that each is complained of once.
    unreadable: Vec<PathBuf>,
    /// The work of the last input that took any.
    last_work: Work,
}

impl Repl {
    /// A session on the glide file at `path`, or on those of the folder at `path`.
    pub fn open(path: &Path, options: &Options, look: Look) -> Result<Repl, Error> {
        Ok(Repl {
            environment: Environment::new(options),
            folder: Folder::open(path)?,
            paths: Paths::like(path),
            look,
            page: Page::new(look),
            has_failed: false,
            unreadable: Vec::new(),
            last_work: Work::default(),
        })
    }

    /// Answers standard input until it ends. Returns whether it was a script in which something failed.
    pub fn run(mut self) -> io::Result<bool> {
        let mut input = Input::open();
        let is_script = input.is_script();
        // Without a handler Ctrl-C ends the process, which is all that is left to do if none can be set.
        let _ = ctrlc::set_handler(move || {
            if is_script && !IS_BUSY.load(Ordering::Relaxed) {
                std::process::exit(INTERRUPTED_STATUS);
            }
            INTERRUPT.store(true, Ordering::Relaxed);
        });
        self.read_files();
        if !is_script {
            let count = self.environment.entries().len();
            let place = self.paths.show(self.folder.path());
            self.say(format!(
                "glide, with {} in {place} to load on need. :help lists the commands.",
                counted(count, "definition")
            ));
        }
        let mut was_warned = false;
        loop {
            self.flush()?;
            let text = input.next(|| self.environment.vocabulary())?;
            match text.filter(|text| !commands::is_quit(text)) {
                Some(text) => {
                    was_warned = false;
                    self.answer(&text)?;
                }
                None if is_script || was_warned || !self.environment.has_unsaved_changes() => {
                    return Ok(is_script && self.has_failed);
                }
                None => {
                    was_warned = true;
                    self.say("There are unsaved changes. :save keeps them; quitting again drops them.");
                }
            }
        }
    }

    fn answer(&mut self, text: &str) -> io::Result<()> {
        let before = self.environment.work;
        self.read_files();
        match text.trim_start().strip_prefix(':') {
            Some(command) => self.command(command),
            None if environment::is_blank(text) => {}
            None if environment::is_items(text) => _ = self.enter(&Source::new(PROMPT, text)),
            None => self.evaluate(&Source::new(PROMPT, text))?,
        }
        let Work { phase_one, phase_two } = self.environment.work;
        if self.environment.work != before {
            self.last_work =
                Work { phase_one: phase_one - before.phase_one, phase_two: phase_two - before.phase_two };
        }
        Ok(())
    }

    /// Takes in whatever has happened to the files, and tells of the errors that this causes in what is loaded.
    fn read_files(&mut self) {
        let (sources, errors) = self.folder.read();
        let known = std::mem::replace(
            &mut self.unreadable,
            errors.iter().map(|error| error.path().to_owned()).collect(),
        );
        for error in errors.iter().filter(|error| !known.iter().any(|path| path == error.path())) {
            self.complain_of(error);
        }
        if self.environment.read(sources) {
            self.effects();
        }
    }

    /// Returns whether the items parsed, and so were entered.
    fn enter(&mut self, source: &Arc<Source>) -> bool {
        let entries = match self.environment.enter(source) {
            Ok(entries) => entries,
            Err(errors) => {
                self.draw(&errors);
                return false;
            }
        };
        for Entry { name, type_text, awaits } in entries {
            self.page.plain(name.as_str()).styled(Style::Faint, " :: ").plain(type_text);
            if !awaits.is_empty() {
                let names = listed(awaits.iter().map(|name| format!("`{name}`")), 3);
                self.page.styled(Style::Faint, format!("  -- so far, without loading {names}"));
            }
            self.page.end();
        }
        self.effects();
        true
    }

    /// Tells what the last step did to other definitions, and draws the errors in what it touched.
    fn effects(&mut self) {
        let Some(Step { edits, retyped, obsolete, .. }) = &self.environment.last_step else { return };
        let edited = || edits.iter().map(|edit| &edit.definition);
        for other in retyped.iter().filter(|retyped| edited().all(|name| *name != retyped.definition)) {
            if let Some(after) = other.after.as_ref().filter(|_| other.before.is_some()) {
                self.page.styled(Style::Faint, format!("{} is now :: {after}", other.definition.name)).end();
            }
        }
        let mut errors = self.environment.analysis().diagnostics();
        errors.retain(|error| {
            let mut touched = edited().chain(obsolete.iter().map(|obsolete| &obsolete.definition));
            touched.any(|name| error.definition.as_ref() == Some(&name.name))
        });
        // Using a name before defining it is how a program is written from the top down.
        let (undefined, errors): (Vec<_>, Vec<_>) =
            errors.into_iter().partition(|error| error.code == codes::UNDEFINED);
        let names: BTreeSet<String> =
            undefined.iter().map(|error| format!("`{}`", error.location.text())).collect();
        if !names.is_empty() {
            self.page.styled(Style::Faint, format!("-- not defined yet: {}", listed(names, 6))).end();
        }
        self.draw(&errors);
    }

    fn evaluate(&mut self, source: &Arc<Source>) -> io::Result<()> {
        self.flush()?;
        let mut out = io::stdout().lock();
        let mut has_written = false;
        let mut write = |text: &str| {
            has_written |= !text.is_empty();
            out.write_all(printable(text).as_bytes()).and_then(|()| out.flush())
        };
        INTERRUPT.store(false, Ordering::Relaxed);
        IS_BUSY.store(true, Ordering::Relaxed);
        let outcome = self.environment.evaluate(source, &INTERRUPT, &mut write);
        IS_BUSY.store(false, Ordering::Relaxed);
        if has_written || matches!(outcome, Err(Abort::Interrupted)) {
            self.page.end();
        }
        match outcome {
            Ok(()) => {}
            Err(Abort::Errors(errors)) => self.draw(&errors),
            Err(Abort::Failed(message, None)) => self.complain(message),
            Err(Abort::Failed(message, Some(location))) => {
                self.complain(format!("{message} at {}", self.paths.place(&location)));
            }
            Err(Abort::Interrupted) => self.complain("interrupted"),
            Err(Abort::Output(error)) => return Err(error),
        }
        Ok(())
    }

    fn say(&mut self, line: impl AsRef<str>) {
        self.page.plain(line).end();
    }

    fn complain(&mut self, message: impl AsRef<str>) {
        self.has_failed = true;
        self.page.complaint(message);
    }

    fn complain_of(&mut self, error: &Error) {
        self.complain(format!("{}: {}", self.paths.show(error.path()), error.message()));
    }

    fn draw(&mut self, errors: &[Diagnostic]) {
        self.has_failed |= !errors.is_empty();
        human::diagnostics(&mut self.page, self.paths, errors.iter().map(|error| (error, None)));
    }

    fn flush(&mut self) -> io::Result<()> {
        let page = std::mem::replace(&mut self.page, Page::new(self.look));
        let mut out = io::stdout().lock();
        out.write_all(page.into_string().as_bytes()).and_then(|()| out.flush())
    }
}
