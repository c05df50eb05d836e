//! The commands that start with a colon.

use std::path::Path;

use super::{PROMPT, Repl, folder};
use crate::base::error::Error;
use crate::base::files::{Disk, Files, absolute};
use crate::base::source::Source;
use crate::base::step::Work;
use crate::base::wording::counted;
use crate::lang::glide::environment::is_blank;
use crate::report::page::Style;
use crate::report::review;
use crate::report::why::{focus, story};

pub struct Command {
    pub name: &'static str,
    arguments: &'static str,
    summary: &'static str,
    run: fn(&mut Repl, &str),
}

const fn command(
    name: &'static str,
    arguments: &'static str,
    summary: &'static str,
    run: fn(&mut Repl, &str),
) -> Command {
    Command { name, arguments, summary, run }
}

/// A command may be cut short, and then means the first that starts so.
pub const COMMANDS: [Command; 10] = [
    command("type", "EXPRESSION", "Print its type, loading all that it depends on", Repl::type_of),
    command("why", "[NAME]", "Tell what the last change made obsolete, and why", Repl::why),
    command("check", "", "Load every definition and report every error", Repl::check),
    command("list", "", "List the definitions, with the types of those that are loaded", Repl::list),
    command("edit", "[NAME|FILE]", "Open a definition or a file in $VISUAL or $EDITOR", Repl::edit),
    command("forget", "NAME...", "Remove definitions or types", Repl::forget),
    command("save", "[FILE]", "Write the changes to their files, and new definitions to FILE", Repl::save),
    command("cost", "", "Count the definitions loaded and the constraints unified", Repl::cost),
    command("help", "", "Print this list", Repl::help),
    command("quit", "", "Leave, as Ctrl-D does", |_, _| ()),
];

/// The command that `text` starts with, and its arguments.
fn parse(text: &str) -> (Option<&'static Command>, &str) {
    let (word, arguments) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
    let word = if word == "?" { "help" } else { word };
    (COMMANDS.iter().find(|command| !word.is_empty() && command.name.starts_with(word)), arguments.trim())
}

pub fn is_quit(text: &str) -> bool {
    text.trim()
        .strip_prefix(':')
        .is_some_and(|text| matches!(parse(text), (Some(Command { name: "quit", .. }), "")))
}

impl Repl {
    pub(super) fn command(&mut self, text: &str) {
        let (Some(Command { name, arguments, run, .. }), given) = parse(text) else {
            let word = text.split_whitespace().next().unwrap_or_default();
            return self.complain(format!("there is no command :{word}; :help lists them"));
        };
        match (arguments.chars().next(), is_blank(given)) {
            (None, false) => self.complain(format!(":{name} takes nothing after it")),
            (Some('A'..='Z'), true) => self.complain(format!("write :{name} {arguments}")),
            (_, is_blank) => run(self, if is_blank { "" } else { given }),
        }
    }

    fn help(&mut self, _: &str) {
        self.say("Type an expression to compute it, or a Define, Declare, Type or Data to enter it.");
        self.say("Ctrl-C stops a computation. Tab completes a name. A command may be cut short: :t");
        self.page.end();
        for Command { name, arguments, summary, .. } in &COMMANDS {
            self.page
                .styled(Style::Strong, format!("  {:19}", format!(":{name} {arguments}")))
                .plain(summary)
                .end();
        }
    }

    fn type_of(&mut self, text: &str) {
        match self.environment.type_of(&Source::new(PROMPT, text)) {
            Ok(type_text) => _ = self.page.plain(text).styled(Style::Faint, " :: ").plain(type_text).end(),
            Err(errors) => self.draw(&errors),
        }
    }

    fn why(&mut self, name: &str) {
        let Some(step) = &self.environment.last_step else {
            return self.say("Nothing has been changed yet.");
        };
        if name.is_empty() {
            review::summary(&mut self.page, step);
            return story::chain(&mut self.page, self.paths, step);
        }
        match focus::on_name(step, self.environment.analysis(), name) {
            Some(focus) => story::chain(&mut self.page, self.paths, &focus.step),
            None if self.environment.find(name).is_empty() => {
                self.complain(format!("`{name}` is not defined"))
            }
            None => self.say(format!("`{name}` is not loaded, so it has never been checked.")),
        }
    }

    fn check(&mut self, _: &str) {
        let errors = self.environment.check();
        let count = self.environment.entries().len();
        self.draw(&errors);
        self.say(format!("Checked {}: {}.", counted(count, "definition"), counted(errors.len(), "error")));
    }

    fn list(&mut self, _: &str) {
        for (name, type_text) in self.environment.entries() {
            match type_text {
                Some(type_text) => {
                    self.page.plain(name.as_str()).styled(Style::Faint, " :: ").plain(type_text)
                }
                None => self.page.styled(Style::Faint, format!("{name}  -- not loaded")),
            };
            self.page.end();
        }
    }

    fn cost(&mut self, _: &str) {
        let entries = self.environment.entries();
        let loaded = entries.iter().filter(|(_, type_text)| type_text.is_some()).count();
        self.say(format!("Definitions loaded: {loaded} of {}.", entries.len()));
        for (when, Work { phase_one, phase_two }) in
            [("most recently", self.last_work), ("in all", self.environment.work)]
        {
            self.say(format!(
                "Constraints unified {when}: {phase_one} in phase one, {phase_two} in phase two."
            ));
        }
    }

    fn forget(&mut self, names: &str) {
        match self.environment.forget(&names.split_whitespace().collect::<Vec<_>>()) {
            Ok(()) => self.effects(),
            Err(name) => self.complain(format!("the program has no `{name}`, so nothing was forgotten")),
        }
    }

    fn save(&mut self, file: &str) {
        if !self.environment.has_unsaved_changes() {
            return self.say("Nothing to save.");
        }
        let home = if file.is_empty() { Some(self.folder.home()) } else { self.folder.own(Path::new(file)) };
        let saved = match home {
            Some(home) => self.save_in_place(&home),
            None => self.save_copy(Path::new(file)),
        };
        saved.unwrap_or_else(|error| self.complain_of(&error));
    }

    fn save_in_place(&mut self, home: &Path) -> Result<(), Error> {
        for (path, text) in self.environment.unsaved(home) {
            folder::replace(&path, &text)?;
            self.say(format!("Saved {}.", self.paths.show(&path)));
        }
        self.environment.mark_saved();
        self.read_files();
        Ok(())
    }

    fn save_copy(&mut self, path: &Path) -> Result<(), Error> {
        if !folder::is_glide(path) {
            return Err(Error::new(path, "was not saved: its name must end in .glide"));
        }
        let old = if path.exists() { Disk.source(path)? } else { Source::new(path, "") };
        folder::replace(path, &self.environment.copied_into(&old))?;
        self.say(format!(
            "Saved a copy of the changes in {}, which is no part of this program.",
            self.paths.show(path)
        ));
        Ok(())
    }

    /// A saved definition is edited in its file, and any other in a file of its own, which is then entered.
    fn edit(&mut self, name: &str) {
        let items = self.environment.find(name);
        let is_typed = items.is_empty() || items.iter().any(|item| item.path() == Path::new(PROMPT));
        let edited = if folder::is_glide(Path::new(name)) {
            open_editor(Path::new(name)).map(|()| self.read_files())
        } else if name.is_empty() || !is_typed {
            let path = items.first().map_or_else(|| self.folder.home(), |item| item.path().to_owned());
            open_editor(&path).map(|()| self.read_files())
        } else if items.is_empty() {
            self.edit_text(format!("Define {name} -> error \"{name}\"\n"))
        } else {
            self.edit_text(items.iter().flat_map(|item| [item.text(), "\n"]).collect())
        };
        edited.unwrap_or_else(|error| self.complain_of(&error));
    }

    fn edit_text(&mut self, text: String) -> Result<(), Error> {
        let unwritable = |error| Error::new(std::env::temp_dir(), format!("cannot be written to: {error}"));
        let mut path =
            tempfile::Builder::new().suffix(".glide").tempfile().map_err(unwritable)?.into_temp_path();
        std::fs::write(&path, &text).map_err(unwritable)?;
        open_editor(&path)?;
        let edited = Disk.source(&path)?;
        if edited.text() == text {
            self.say("Nothing was changed.");
        } else if !self.enter(&edited.renamed(Path::new(PROMPT))) {
            path.disable_cleanup(true);
            self.say(format!("Nothing was entered. Your text is kept in {}.", path.display()));
        }
        Ok(())
    }
}

/// The editor's name may be followed by flags. No shell sees the file's name.
fn open_editor(path: &Path) -> Result<(), Error> {
    let mut chosen = ["VISUAL", "EDITOR"].into_iter().filter_map(|variable| std::env::var(variable).ok());
    let editor = chosen.find(|editor| !editor.trim().is_empty()).unwrap_or_else(|| "vi".to_owned());
    let words: Vec<&str> =
        if Path::new(&editor).is_file() { vec![&editor] } else { editor.split_whitespace().collect() };
    let complaint = match std::process::Command::new(words[0]).args(&words[1..]).arg(absolute(path)).status()
    {
        Ok(status) if status.success() => return Ok(()),
        Ok(status) => format!("ended with {status}"),
        Err(error) => format!("cannot be started: {error}; set VISUAL or EDITOR to your editor"),
    };
    Err(Error::new(words[0], complaint))
}
