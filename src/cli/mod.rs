//! The command line. Each command is a file here with an `Arguments` and a `run`, and a variant of [`Command`].

mod batch;
mod check;
mod cost;
mod download;
mod facts;
mod left_out;
mod lsp;
mod make;
mod manual;
mod output;
mod query;
mod repl;
mod replay;
mod separate;
mod since;
mod test;
mod unused;
mod watch;
mod what_if;
mod why;
mod why_type;

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, ColorChoice, Parser, Subcommand};
use serde::{Deserialize, Serialize};

use crate::base::diagnostic::Severity;
use crate::base::threads;
use crate::engine::{Algorithm, Keep, Method};
use crate::lang::{Options, cpl};
use crate::report::Report;
use crate::session::Session;
use output::{Failure, Output};

const EXAMPLES: &str = "\
Examples:
  retyck check                       Check the Elm project around this folder
  retyck types src/Main.elm          Print the type of each definition
  retyck check --since main          Mark each new error with the edit that caused it
  retyck why --since HEAD            Tell what the uncommitted edits affect, and why
  retyck query --named impact        Find the definitions that the most others depend on
  retyck explain mismatch            Read about an error code

Exit status: 0 no errors, 1 errors in the program, 2 could not run.";

/// An incremental polymorphic type checker that can say why.
#[derive(Parser)]
#[command(name = "retyck", version, after_help = EXAMPLES)]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
    /// When to use colour. NO_COLOR is honoured
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    color: ColorChoice,
    /// Fold nothing away: show every error, every place of a conflict and every step of an answer
    #[arg(long, short, global = true)]
    verbose: bool,
}

#[derive(Subcommand)]
#[command(defer = true)]
enum Command {
    /// Report every error
    Check(check::Arguments),
    /// Report every error, and print the type of each top-level definition
    Types(check::Arguments),
    /// Fetch the Elm packages that a project lacks
    Download(download::Arguments),
    /// Hold programs against the markers in their comments, and against their snapshots
    Test(test::Arguments),
    /// Explain why code has its type, or what a change made obsolete and why
    Why(why::Arguments),
    /// Find dead code, down to record fields, and remove it
    Unused(unused::Arguments),
    /// Ask about a program or a corpus, in Datalog
    Query(query::Arguments),
    /// Feed successive versions of a program to one engine, and report on each
    Replay(replay::Arguments),
    /// Define and compute in glide, loading definitions as they are needed
    Repl(repl::Arguments),
    /// Serve an editor, as a language server on standard input and output
    Lsp(lsp::Arguments),
    /// Count the work that edits take
    Cost(cost::Arguments),
    /// Write the input and derived relations as tab-separated files
    Facts(facts::Arguments),
    /// Stand in for `elm make` where a tool only wants its errors
    Make(make::Arguments),
    /// Check one file with no other in sight, and write what it exports and what it needs
    Interface(separate::InterfaceArguments),
    /// Check interface files against each other, without their sources
    Link(separate::LinkArguments),
    /// Print the page for an error code
    Explain(manual::Explain),
    /// Print a script that completes retyck's arguments in a shell
    Completions(manual::Completions),
    /// Print the manual page
    Man(manual::Manual),
}

impl Command {
    fn run(self, output: &Output) -> Result<Status, Failure> {
        match self {
            Command::Check(arguments) => check::run(arguments, false, output),
            Command::Types(arguments) => check::run(arguments, true, output),
            Command::Download(arguments) => download::run(arguments, output),
            Command::Test(arguments) => test::run(arguments, output),
            Command::Why(arguments) => why::run(arguments, output),
            Command::Unused(arguments) => unused::run(arguments, output),
            Command::Query(arguments) => query::run(arguments, output),
            Command::Cost(arguments) => cost::run(arguments, output),
            Command::Repl(arguments) => repl::run(arguments, output),
            Command::Lsp(arguments) => lsp::run(arguments),
            Command::Replay(arguments) => replay::run(arguments, output),
            Command::Facts(arguments) => facts::run(arguments, output),
            Command::Make(arguments) => make::run(arguments, output),
            Command::Interface(arguments) => separate::interface(arguments, output),
            Command::Link(arguments) => separate::link(arguments, output),
            Command::Explain(arguments) => manual::explain(arguments, output),
            Command::Completions(arguments) => manual::completions(arguments, output),
            Command::Man(arguments) => manual::man(arguments, output),
        }
    }
}

/// Runs the `retyck` command on this process's arguments.
pub fn main() -> ExitCode {
    // Even the arguments are read on the pool, while its other threads start up.
    threads::run(run)
}

fn run() -> ExitCode {
    let CommandLine { command, color, verbose } = match CommandLine::try_parse() {
        Ok(command_line) => command_line,
        // `elm make` has only one status for every failure.
        Err(error)
            if error.use_stderr() && std::env::args_os().nth(1).is_some_and(|command| command == "make") =>
        {
            _ = error.print();
            return ExitCode::FAILURE;
        }
        Err(error) if error.use_stderr() => error.exit(),
        // It is the help or the version, which is a result like any other.
        Err(help) => {
            let written = help.print().and_then(|()| std::io::stdout().flush());
            let complain = |error| Output::new(ColorChoice::Auto, false).complain(&Failure::Output(error));
            return ExitCode::from(written.map_or_else(complain, |()| Status::Clean) as u8);
        }
    };
    let output = Output::new(color, verbose);
    let status = command.run(&output).unwrap_or_else(|failure| output.complain(&failure));
    ExitCode::from(status as u8)
}

/// The exit status. Of several results, the greatest counts.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
enum Status {
    #[default]
    Clean = 0,
    Errors = 1,
    CouldNotRun = 2,
}

impl Status {
    fn of(report: &Report) -> Status {
        if report.count(Severity::Error) == 0 { Status::Clean } else { Status::Errors }
    }
}

// The flags that say how an edit is followed. As a doc comment, this would open the help of each command that has them.
#[derive(Args)]
struct Rechecking {
    /// In glide and Elm, how to find what an edit makes obsolete
    #[arg(long, default_value = "g")]
    algorithm: Algorithm,
    /// With algorithms c to g, use the test that the paper prints, which can miss an error
    #[arg(long)]
    papers_test: bool,
}

impl Rechecking {
    fn method(&self) -> Result<Method, Failure> {
        let method = Method::from(self.algorithm).with_papers_test(self.papers_test);
        if self.papers_test && !method.is_unsound {
            let algorithm = self.algorithm.name();
            return Err(Failure::Usage(format!(
                "--papers-test is for algorithms c to g; {algorithm} has no such test"
            )));
        }
        Ok(method)
    }

    /// B, CPL and Levy's language each have one way to follow an edit, so no other may be asked for.
    fn refuse_unless_followed(&self, program: &Session) -> Result<(), Failure> {
        let flag = if self.papers_test { "--papers-test" } else { "--algorithm" };
        if program.analysis().why().is_none() && self.method()? != Method::default() {
            let language = program.language.name;
            return Err(Failure::Usage(format!(
                "{flag} is for glide and Elm; {language} follows an edit in one way only"
            )));
        }
        Ok(())
    }
}

// The flags that say how much of a project to check, and where its packages are. No doc comment, as above.
#[derive(Args)]
struct Scope {
    /// In an Elm package, also check the modules that no exposed module reaches
    #[arg(long, help_heading = "Elm")]
    all: bool,
    /// Also check an Elm project's tests/
    #[arg(long, help_heading = "Elm")]
    tests: bool,
    /// Where Elm packages are [default: $ELM_HOME, else ~/.elm]
    #[arg(long, value_name = "FOLDER", help_heading = "Elm")]
    elm_home: Option<PathBuf>,
    /// Compare structures by their atoms alone, whatever their shapes
    #[arg(long, help_heading = "CPL")]
    similar: bool,
    /// Allow transfers of functions, routines and arrays
    #[arg(long, help_heading = "CPL")]
    further_transfers: bool,
    /// Report the dynamic type `general` instead of allowing it
    #[arg(long, help_heading = "CPL")]
    no_general: bool,
    /// The basic types: a file that orders them, `cpl` or `pl1` [default: cpl]
    #[arg(long, value_name = "FILE", help_heading = "CPL")]
    lattice: Option<PathBuf>,
}

impl Scope {
    /// For a program that is checked once, which need not record what later versions would need.
    fn once(&self) -> Options {
        Options { keep: Keep::Nothing, ..self.incremental() }
    }

    fn incremental(&self) -> Options {
        let Scope { similar, further_transfers, no_general, .. } = *self;
        let alternatives = cpl::Alternatives { similar, further_transfers, no_general };
        let cpl = cpl::Settings { alternatives, lattice: self.lattice.clone() };
        Options {
            keep: Keep::Facts,
            all: self.all,
            tests: self.tests,
            elm_home: self.elm_home.clone(),
            cpl,
            ..Options::default()
        }
    }
}
