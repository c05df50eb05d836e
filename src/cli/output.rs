//! Standard output and standard error, and the ways in which a command can fail to run.

use std::io::{self, IsTerminal, Write};
use std::path::Path;

use clap::ColorChoice;

use super::{Status, batch};
use crate::base::error::Error;
use crate::report::page::{Look, Page, Style};
use crate::report::text::Paths;

/// Why a command stopped early.
pub enum Failure {
    Program(Error),
    /// The arguments make no sense together, or name something that is not there.
    Usage(String),
    Output(io::Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        Failure::Program(error)
    }
}

pub struct Output {
    pub look: Look,
    colour_errors: bool,
}

impl Output {
    pub fn new(choice: ColorChoice, verbose: bool) -> Output {
        let colour = |is_terminal: bool| match choice {
            ColorChoice::Always => true,
            ColorChoice::Never => false,
            ColorChoice::Auto => {
                is_terminal
                    && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
                    && std::env::var_os("TERM").is_none_or(|terminal| terminal != "dumb")
            }
        };
        let look = Look { colour: colour(batch::is_for_terminal()), verbose };
        Output { look, colour_errors: colour(io::stderr().is_terminal()) }
    }

    /// What `draw` puts on a new page.
    pub fn drawn(&self, draw: impl FnOnce(&mut Page)) -> String {
        Page::drawn(self.look, draw)
    }

    /// Writes a whole result to standard output.
    pub fn write(&self, text: &str) -> Result<(), Failure> {
        let mut out = io::stdout().lock();
        out.write_all(text.as_bytes()).and_then(|()| out.flush()).map_err(Failure::Output)
    }

    /// Writes a whole result to standard error, for a command that imitates one that does.
    pub fn write_to_stderr(&self, text: &str) -> Result<(), Failure> {
        io::stderr().write_all(text.as_bytes()).map_err(Failure::Output)
    }

    /// Says on standard error why the command could not run.
    pub fn complain(&self, failure: &Failure) -> Status {
        // There is nowhere left to report a failure of standard error.
        _ = self.write_to_stderr(&self.complaint(failure));
        Status::CouldNotRun
    }

    /// What [`Output::complain`] says.
    pub fn complaint(&self, failure: &Failure) -> String {
        let message = match failure {
            // Whoever was reading has seen enough.
            Failure::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => return String::new(),
            Failure::Output(error) => format!("cannot write the results: {error}"),
            Failure::Program(error) => format!("{}: {}", Paths::RELATIVE.show(error.path()), error.message()),
            Failure::Usage(message) => message.clone(),
        };
        self.drawn_for_stderr(|page| {
            page.styled(Style::Bad, "error").plain(": ");
            for line in message.lines() {
                page.plain(line).end();
            }
        })
    }

    /// A line for standard error.
    pub fn note(&self, message: &str) -> String {
        self.drawn_for_stderr(|page| _ = page.styled(Style::Strong, "note").plain(": ").plain(message).end())
    }

    /// The note that a run over many programs goes on without `program`.
    pub fn skipped(&self, program: &Path, error: &Error) -> String {
        let [program, culprit] = [program, error.path()].map(|path| Paths::like(program).show(path));
        let reason = error.message().lines().collect::<Vec<_>>().join(" ");
        self.note(&if program == culprit {
            format!("skipped {program}: {reason}")
        } else {
            format!("skipped {program}: {culprit}: {reason}")
        })
    }

    /// Writes what `draw` puts on a new page to standard error.
    pub fn remark(&self, draw: impl FnOnce(&mut Page)) {
        _ = self.write_to_stderr(&self.drawn_for_stderr(draw));
    }

    /// What `draw` puts on a new page that is for standard error.
    pub fn drawn_for_stderr(&self, draw: impl FnOnce(&mut Page)) -> String {
        Page::drawn(Look { colour: self.colour_errors, ..self.look }, draw)
    }
}
