//! Standard output and standard error, and the ways in which a command can fail to run.

use std::io::{self, IsTerminal, Write};

use clap::ColorChoice;

use super::Status;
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
        let look = Look { colour: colour(io::stdout().is_terminal()), verbose };
        Output { look, colour_errors: colour(io::stderr().is_terminal()) }
    }

    /// What `draw` puts on a new page.
    pub fn drawn(&self, draw: impl FnOnce(&mut Page)) -> String {
        let mut page = Page::new(self.look);
        draw(&mut page);
        page.into_string()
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
        let message = match failure {
            // Whoever was reading has seen enough.
            Failure::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => {
                return Status::CouldNotRun;
            }
            Failure::Output(error) => format!("cannot write the results: {error}"),
            Failure::Program(error) => format!("{}: {}", Paths::RELATIVE.show(error.path()), error.message()),
            Failure::Usage(message) => message.clone(),
        };
        self.remark(|page| {
            page.styled(Style::Bad, "error").plain(": ");
            for line in message.lines() {
                page.plain(line).end();
            }
        });
        Status::CouldNotRun
    }

    /// Writes what `draw` puts on a new page to standard error.
    pub fn remark(&self, draw: impl FnOnce(&mut Page)) {
        let mut page = Page::new(Look { colour: self.colour_errors, ..self.look });
        draw(&mut page);
        // There is nowhere left to report a failure of standard error.
        let _ = io::stderr().write_all(page.into_string().as_bytes());
    }
}
