//! `why`: checks an old version, moves to the new one, and explains the step.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use clap::{Args, ColorChoice, ValueEnum};

use super::output::{Failure, Output};
use super::since::Since;
use super::{Rechecking, Scope, Status};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::base::files::{Disk, Overlay, absolute};
use crate::base::step::{Name, Step};
use crate::disk::find;
use crate::lang::Options;
use crate::lang::language_of;
use crate::report::review::{self, Account, markdown};
use crate::report::why::figure::Figure;
use crate::report::why::focus::{self, Focus, Spot};
use crate::report::why::{self, dot, story, svg};
use crate::report::{Report, human, json, short};
use crate::review::Comparison;
use crate::session::Session;

const USAGE: &str = "retyck why [OPTIONS] OLD NEW\n       retyck why [OPTIONS] --since REV [PATH]";

const EXAMPLES: &str = "\
Examples:
  retyck why old.glide new.glide
  retyck why --since HEAD                        What my uncommitted edits affect
  retyck why --since main --for Page.view        Why that was checked again, or why not
  retyck why --since main...HEAD --format markdown
  retyck why --since HEAD --at src/Main.elm:40
  retyck why --since HEAD --format svg > why.svg";

#[derive(Args)]
#[command(override_usage = USAGE, after_help = EXAMPLES)]
pub struct Arguments {
    /// The program before the change and after it; with --since, one program [default: the project around this folder]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Compare this git revision with the working tree, or as A..B two revisions
    #[arg(long, value_name = "REV", allow_hyphen_values = true)]
    since: Option<String>,
    /// Ask about one definition: NAME or Module.NAME
    #[arg(long = "for", value_name = "NAME", conflicts_with = "at")]
    name: Option<String>,
    /// Ask about one line or atom of the new version
    #[arg(long, value_name = "FILE:LINE[:COLUMN]", value_parser = spot)]
    at: Option<Spot>,
    /// How to print the answer
    #[arg(long, default_value = "human")]
    format: Format,
    #[command(flatten)]
    rechecking: Rechecking,
    #[command(flatten)]
    scope: Scope,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    /// A story from the edits to their effects
    Human,
    /// One line for each edit, change of type and obsolete constraint
    Short,
    /// One line of JSON
    Json,
    /// A summary for a pull request
    Markdown,
    /// A dependency figure for Graphviz
    Dot,
    /// A dependency figure as a picture
    Svg,
}

fn spot(written: &str) -> Result<Spot, &'static str> {
    fn numbered(text: &str) -> Option<(&str, usize)> {
        let (before, number) = text.rsplit_once(':')?;
        Some((before, number.parse().ok().filter(|&number| number > 0)?))
    }
    let (before, last) =
        numbered(written).ok_or("expected FILE:LINE or FILE:LINE:COLUMN, counting from 1")?;
    Ok(match numbered(before) {
        Some((file, line)) => Spot { file: file.into(), line, column: Some(last) },
        None => Spot { file: before.into(), line: last, column: None },
    })
}

pub fn run(arguments: Arguments, output: &Output) -> Result<Status, Failure> {
    let options = Options { method: arguments.rechecking.method()?, ..arguments.scope.incremental() };
    let mut paths: Vec<PathBuf> = arguments.paths.iter().map(|path| find::program_at(path)).collect();
    if paths.is_empty() && arguments.since.is_some() {
        paths.push(find::default_path());
    }
    let compared = match (&arguments.since, &paths[..]) {
        (Some(revision), [path]) => Since::new(revision.clone()).compare(path, &options),
        (None, [old, new]) => Session::open(Overlay::on_disk(), old, &options)
            .and_then(|old| Comparison::new(old, Overlay::on_disk(), new)),
        (Some(_), _) => return Err(Failure::Usage("with --since, `why` takes one program".to_owned())),
        (None, _) => {
            return Err(Failure::Usage("`why` takes two programs, OLD and NEW, or --since REV".to_owned()));
        }
    };
    let comparison = match compared {
        Ok(compared) => compared,
        Err(error) => return refuse(&arguments, &paths[paths.len() - 1], error, output),
    };
    let focus = arguments.focus(&comparison.session, &paths[0])?;
    output.write(&answer(&comparison, focus.as_ref(), arguments.format, output))?;
    // The process is about to end, and the system frees memory faster than destructors do.
    std::mem::forget(comparison);
    Ok(Status::Clean)
}

fn refuse(arguments: &Arguments, path: &Path, error: Error, output: &Output) -> Result<Status, Failure> {
    if arguments.format != Format::Json {
        return Err(error.into());
    }
    let report = Report::failure(path, language_of(&Disk, path).ok(), &error, true);
    output.write(&json::why(&report, &Step::default(), &[], None))?;
    Ok(Status::CouldNotRun)
}

impl Arguments {
    fn focus(&self, program: &Session, old: &Path) -> Result<Option<Focus>, Failure> {
        let (focus, complaint) = match (&self.name, &self.at) {
            (Some(name), _) => (
                focus::on_name(&program.step, program.analysis(), name),
                format!("neither version defines `{name}`"),
            ),
            (_, Some(spot)) => {
                // Two files stand for the same file, whatever their names.
                let file = if absolute(&spot.file) == absolute(old) { program.path() } else { &spot.file };
                let complaint =
                    format!("no definition of the new version is at {}:{}", spot.file.display(), spot.line);
                (focus::on_spot(program, &Spot { file: file.to_owned(), ..*spot }), complaint)
            }
            (None, None) => return Ok(None),
        };
        focus.map(Some).ok_or(Failure::Usage(complaint))
    }
}

fn answer(comparison: &Comparison, focus: Option<&Focus>, format: Format, output: &Output) -> String {
    let Comparison { session: program, new_errors, review } = comparison;
    let report = Report::with_types(program);
    let step = focus.map_or(&*program.step, |focus| &focus.step);
    let nobody = BTreeSet::new();
    let asked = focus.map_or(&nobody, |focus| &focus.names);
    let is_asked = |diagnostic: &Diagnostic| {
        let is_it = |name: &Name| {
            diagnostic.definition.as_ref() == Some(&name.name) && diagnostic.module == name.module
        };
        focus.is_none() || asked.iter().any(is_it)
    };
    let causes = why::marks::causes(&report, &program.step, new_errors);
    let diagnostics = report.diagnostics.iter().zip(causes.iter().map(Option::as_deref));
    let diagnostics = diagnostics.filter(|(diagnostic, _)| is_asked(diagnostic));
    let figure = || Figure::new(step, program.analysis(), asked, output.look.verbose);
    let account = Account { report: &report, step, review, causes: &causes };
    match format {
        Format::Json => json::why(&report, step, &causes, focus.is_none().then_some(review)),
        Format::Markdown if focus.is_none() => markdown::markdown(account, output.look.verbose),
        Format::Markdown => markdown::verbatim(&answer(
            comparison,
            focus,
            Format::Human,
            &Output::new(ColorChoice::Never, output.look.verbose),
        )),
        Format::Dot => dot::dot(&figure()),
        Format::Svg => svg::svg(&figure()),
        Format::Human if focus.is_none() => output.drawn(|page| review::tell(page, account)),
        Format::Human => output.drawn(|page| {
            story::chain(page, report.paths(), step);
            human::diagnostics(page, report.paths(), diagnostics);
        }),
        Format::Short => output.drawn(|page| {
            why::short(page, &report, step);
            for (diagnostic, causes) in diagnostics {
                short::diagnostic(page, report.paths(), diagnostic, causes);
            }
        }),
    }
}
