//! `query`: Datalog over the facts of each program. This file reads the arguments and the query.

mod programs;
mod prompt;
mod run;

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::{Args, ValueEnum};

use super::output::{Failure, Output};
use super::{Scope, Status};
use crate::base::diagnostic::{Diagnostic, Severity};
use crate::base::encoding;
use crate::base::error::Error;
use crate::base::limits;
use crate::base::source::Source;
use crate::base::spelling;
use crate::lang::LANGUAGES;
use crate::query::{self, Demand, Mistake, Script, named};
use crate::report::answer::findings::Finding;
use crate::report::page::Page;
use crate::report::text::Paths;
use crate::report::{human, relations};
use programs::Programs;

const EXAMPLES: &str = "\
Examples:
  retyck query                                       A prompt, on the project around this folder
  retyck query -e '?- depends(definition: D, on: \"Debug.log\", place: P).'
  retyck query --named dependents --set name=Page.view --explain
  retyck query --file layers.dl --deny --format github
  retyck query --since main -e '?- redone(place: P, reason: Why).'
  retyck query --relations                           What there is to ask about
  retyck query --list                                The queries that come with retyck";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Source files, Elm projects, or folders of programs [default: the project around this folder]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The query. Without one, it is read from standard input, or on a terminal from a prompt
    #[arg(short = 'e', long, value_name = "TEXT", group = "query", allow_hyphen_values = true)]
    eval: Option<String>,
    /// Read the query from a file
    #[arg(long, value_name = "FILE", group = "query")]
    file: Option<PathBuf>,
    /// Run one of the queries that come with retyck
    #[arg(long, value_name = "NAME", group = "query")]
    named: Option<String>,
    /// Give a value to the query's parameter $NAME
    #[arg(long, value_name = "NAME=VALUE", value_parser = setting)]
    set: Vec<(String, String)>,
    /// Check this version first, so that the relations include the change
    #[arg(long, value_name = "OLD")]
    from: Option<PathBuf>,
    /// The same, for each program as it was at this git revision
    #[arg(long, value_name = "REV", allow_hyphen_values = true, conflicts_with = "from")]
    since: Option<String>,
    /// Give a shortest proof of each row
    #[arg(long)]
    explain: bool,
    /// Instead of the query's question, tell why this fact does not hold
    #[arg(long, value_name = "FACT", conflicts_with_all = ["explain", "deny"])]
    explain_not: Option<String>,
    /// Report each row as an error, and exit with 1 if there is one
    #[arg(long)]
    deny: bool,
    /// Stop a query that derives more rows than this for one program
    #[arg(long, value_name = "ROWS", default_value_t = query::DEFAULT_LIMIT, value_parser = clap::value_parser!(u32).range(1..=2_000_000_000))]
    limit: u32,
    /// How to print the answer
    #[arg(long, default_value = "human")]
    format: Format,
    /// List the relations: those of each PATH, or of every language
    #[arg(long, group = "query")]
    relations: bool,
    /// List the queries that come with retyck
    #[arg(long, group = "query")]
    list: bool,
    /// Print the named query instead of running it
    #[arg(long, requires = "named")]
    print: bool,
    #[command(flatten)]
    scope: Scope,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    /// A table, or each row over its source
    Human,
    /// One line for each row
    Short,
    /// One line of JSON for each program
    Json,
    /// Annotations for GitHub Actions
    Github,
    /// One SARIF 2.1.0 log
    Sarif,
    /// The proofs as a picture
    Svg,
}

fn setting(written: &str) -> Result<(String, String), &'static str> {
    let (name, value) = written.split_once('=').ok_or("expected NAME=VALUE")?;
    Ok((name.trim_start_matches('$').to_owned(), value.to_owned()))
}

/// Why no answer was given.
enum Refusal {
    Query(Mistake),
    Other(Failure),
}

impl From<Mistake> for Refusal {
    fn from(mistake: Mistake) -> Refusal {
        Refusal::Query(mistake)
    }
}

impl From<Failure> for Refusal {
    fn from(failure: Failure) -> Refusal {
        Refusal::Other(failure)
    }
}

pub fn run(arguments: Arguments, output: &Output) -> Result<Status, Failure> {
    match arguments.run(output) {
        Ok(status) => Ok(status),
        Err(Refusal::Other(failure)) => Err(failure),
        Err(Refusal::Query(mistake)) => Ok(complain(output, &mistake)),
    }
}

fn complain(output: &Output, mistake: &Diagnostic) -> Status {
    output.remark(|page| draw(page, mistake));
    Status::CouldNotRun
}

fn draw(page: &mut Page, mistake: &Diagnostic) {
    human::diagnostics(page, Paths::RELATIVE, [(mistake, None)]);
}

impl Arguments {
    fn run(&self, output: &Output) -> Result<Status, Refusal> {
        if let Some(text) = self.listing(output)? {
            output.write(&text)?;
            return Ok(Status::Clean);
        }
        let mut programs = Programs::find(self)?;
        let file = self.file();
        let text = match programs.batch.handout.take() {
            Some(text) => Some(text),
            None => self.text()?,
        };
        let Some(text) = text else { return Ok(prompt::run(self, &programs, output)?) };
        let source = Source::new(file.as_deref().unwrap_or(Path::new("query")), text.as_str());
        programs.batch.handout = Some(text);
        let severity = if self.deny { Severity::Error } else { Severity::Warning };
        let finding = Finding::new(&source, file.as_deref(), severity);
        run::run(self, &programs, &self.script(&source)?, &finding, output)
    }

    /// What is asked for instead of an answer, if anything is.
    fn listing(&self, output: &Output) -> Result<Option<String>, Failure> {
        if self.list {
            return Ok(Some(output.drawn(relations::named)));
        }
        if let Some(name) = self.named.as_ref().filter(|_| self.print) {
            return Ok(Some(find_named(name)?.text.to_owned()));
        }
        if !self.relations {
            return Ok(None);
        }
        let languages = if self.paths.is_empty() {
            LANGUAGES.iter().collect()
        } else {
            Programs::find(self)?.languages()?
        };
        Ok(Some(match self.format {
            Format::Human => output.drawn(|page| relations::human(page, &languages)),
            Format::Short => output.drawn(|page| relations::short(page, &languages)),
            Format::Json => relations::json(&languages),
            _ => return Err(Failure::Usage("--relations prints as human, short or json".to_owned())),
        }))
    }

    /// The name of the query's file, if it has one.
    fn file(&self) -> Option<PathBuf> {
        let named = self.named.as_ref().map(|name| PathBuf::from(format!("{name}.dl")));
        named.or(self.file.clone()).filter(|file| file != Path::new("-"))
    }

    /// The text of the query, unless it is to be typed at a prompt.
    fn text(&self) -> Result<Option<String>, Failure> {
        Ok(Some(match (&self.eval, &self.file, &self.named) {
            (Some(text), ..) => text.clone(),
            (.., Some(name)) => find_named(name)?.text.to_owned(),
            (_, Some(file), _) if file != Path::new("-") => read(file, File::open(file))?,
            (_, None, _) if self.explain_not.is_some() => String::new(),
            (_, None, _) if io::stdin().is_terminal() => return Ok(None),
            _ => {
                let text = read(Path::new("standard input"), Ok(io::stdin()))?;
                if text.trim().is_empty() {
                    let ways = "use -e TEXT, --file FILE or --named NAME, or a terminal for a prompt";
                    return Err(Failure::Usage(format!("no query was given; {ways}")));
                }
                text
            }
        }))
    }

    fn script(&self, source: &Arc<Source>) -> Result<Script, Refusal> {
        let mut script = query::parse(source)?;
        if let Some(fact) = &self.explain_not {
            script.extend(query::parse_fact(&Source::new("fact", fact.as_str()))?);
        }
        for (name, value) in &self.set {
            script.set(name, value).map_err(Failure::Usage)?;
        }
        Ok(script)
    }

    fn demand(&self) -> Demand {
        if self.explain_not.is_some() {
            Demand::Verdict
        } else if self.explain || self.format == Format::Svg {
            Demand::Proofs
        } else {
            Demand::Rows
        }
    }
}

fn find_named(name: &str) -> Result<&'static named::Named, Failure> {
    named::ALL.iter().find(|one| one.name == name).ok_or_else(|| {
        let help = match spelling::nearest(name, named::ALL.iter().map(|one| one.name)) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None => "`retyck query --list` lists those that there are".to_owned(),
        };
        Failure::Usage(format!("no query is named `{name}`; {help}"))
    })
}

/// Unlike a program, a query may come through a pipe.
fn read(name: &Path, opened: io::Result<impl Read>) -> Result<String, Error> {
    let mut bytes = Vec::new();
    let length = opened.and_then(|input| input.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes));
    match length {
        Ok(length) if length > limits::FILE_BYTES => Err(Error::too_large(name)),
        Ok(_) => Ok(encoding::decode(bytes).0),
        Err(error) => Err(Error::new(name, format!("cannot be read: {error}"))),
    }
}
