//! `why`: checks an old version, moves to the new one, and explains the step. With no versions, see `why_type`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::{Args, ColorChoice, ValueEnum};

use super::output::{Failure, Output};
use super::since::Since;
use super::{Rechecking, Scope, Status, what_if, why_type};
use crate::analysis::Supposition;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::base::files::{Disk, Overlay, absolute};
use crate::base::source::{Location, Source};
use crate::base::step::{Name, Step};
use crate::disk::find;
use crate::engine::Keep;
use crate::lang::Options;
use crate::lang::language_of;
use crate::report::review::{self, Account, markdown};
use crate::report::text::Paths;
use crate::report::why::figure::Figure;
use crate::report::why::focus::{self, Focus};
use crate::report::why::spot::Spot;
use crate::report::why::{self, dot, story, svg};
use crate::report::{Report, human, json, short};
use crate::review::{Reviewed, Stepped};
use crate::session::Session;
use crate::session::supposed::Supposed;

const USAGE: &str = "retyck why [OPTIONS] OLD NEW\n       retyck why [OPTIONS] --since REV [PATH]\n       \
    retyck why [OPTIONS] (--if DECLARATION | --without NAME)... [PATH]\n       \
    retyck why [OPTIONS] --at FILE:LINE:COLUMN [PATH]";

const EXAMPLES: &str = "\
Examples:
  retyck why --at src/Main.elm:40:9              Why that has its type
  retyck why --if 'price : Item -> Float'        What that edit would do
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
    /// Ask about one definition, type or module: NAME or Module.NAME
    #[arg(long = "for", value_name = "NAME", conflicts_with = "at")]
    name: Option<String>,
    /// Ask about one line or atom of the new version. With no versions, ask why it has its type
    #[arg(long, value_name = "FILE:LINE[:COLUMN]")]
    at: Option<Spot>,
    /// Suppose 'NAME : TYPE', or a whole declaration, in place of the present one. No file is touched
    #[arg(long = "if", value_name = "DECLARATION", conflicts_with = "since", allow_hyphen_values = true)]
    supposed: Vec<String>,
    /// Suppose that a declaration, or a variant of an Elm type, were gone
    #[arg(long, value_name = "NAME", conflicts_with = "since")]
    without: Vec<String>,
    /// How to print the answer
    #[arg(long, default_value = "human")]
    format: Format,
    #[command(flatten)]
    rechecking: Rechecking,
    #[command(flatten)]
    scope: Scope,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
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

pub fn run(arguments: Arguments, output: &Output) -> Result<Status, Failure> {
    let mut paths: Vec<PathBuf> = arguments.paths.iter().map(|path| find::program_at(path)).collect();
    let declared = arguments.supposed.iter().cloned().map(Supposition::Declared);
    let suppositions: Vec<Supposition> =
        declared.chain(arguments.without.iter().cloned().map(Supposition::Without)).collect();
    let takes_one = arguments.since.is_some() || !suppositions.is_empty();
    if let Some(spot) = arguments.at.as_ref().filter(|_| !takes_one && paths.len() < 2) {
        let path = paths.pop().unwrap_or_else(|| spot.file.clone());
        return match Session::open(Overlay::on_disk(), &path, &arguments.scope.once()) {
            Ok(program) => why_type::run(program, spot, arguments.format, output),
            Err(error) => refuse(&arguments, &path, error, output),
        };
    }
    if paths.is_empty() && takes_one {
        paths.push(find::default_path());
    }
    // The paper's sets are those of constraints that have been taken back, which only a journal still has.
    let keep = if output.look.verbose && arguments.at.is_some() { Keep::Journal } else { Keep::Facts };
    let options = Options { method: arguments.rechecking.method()?, keep, ..arguments.scope.incremental() };
    let open = |path| Session::open(Overlay::on_disk(), path, &options);
    let mut supposed = Supposed::default();
    let stepped = match (&arguments.since, &paths[..]) {
        (Some(revision), [path]) => Since::new(revision.clone()).step(path, &options),
        (None, [path]) if takes_one => match open(path) {
            Ok(program) => {
                supposed = what_if::edits(&program, &suppositions)?;
                Stepped::new(program, supposed.over(Overlay::on_disk()), path)
            }
            Err(error) => Err(error),
        },
        (None, [old, new]) if !takes_one => {
            open(old).and_then(|old| Stepped::new(old, Overlay::on_disk(), new))
        }
        (Some(_), _) => return Err(Failure::Usage("with --since, `why` takes one program".to_owned())),
        _ if takes_one => {
            return Err(Failure::Usage("with --if or --without, `why` takes one program".to_owned()));
        }
        _ => {
            let choices = "two programs, OLD and NEW, or one of --since, --if, --without and --at";
            return Err(Failure::Usage(format!("`why` takes {choices}")));
        }
    };
    let stepped = match stepped {
        Ok(stepped) => stepped,
        Err(error) => return refuse(&arguments, &paths[paths.len() - 1], error, output),
    };
    arguments.rechecking.refuse_unless_followed(&stepped.session)?;
    what_if::refuse_unless_parsed(&supposed, &stepped.session)?;
    let mut focus = arguments.focus(&stepped.session, &paths[0], &supposed, output.look.verbose)?;
    let mut reviewed = stepped.review();
    let mut report = Report::with_types(&reviewed.session);
    if !suppositions.is_empty() {
        what_if::restate(&supposed, &mut report, &mut reviewed, focus.as_mut());
    }
    output.write(&answer(&reviewed, &report, focus.as_ref(), arguments.format, output))?;
    // The process is about to end, and the system frees memory faster than destructors do.
    std::mem::forget(reviewed);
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
    fn focus(
        &self,
        program: &Session,
        old: &Path,
        supposed: &Supposed,
        verbose: bool,
    ) -> Result<Option<Focus>, Failure> {
        let analysis = program.analysis();
        let (focus, complaint) = match (&self.name, &self.at) {
            (Some(name), _) => {
                (focus::on_name(&program.step, analysis, name), format!("neither version defines `{name}`"))
            }
            (_, Some(spot)) => {
                // Two files stand for the same file, whatever their names.
                let file = if absolute(&spot.file) == absolute(old) { program.path() } else { &spot.file };
                let sources = analysis.sources();
                let real: Vec<Arc<Source>> =
                    sources.iter().map(|source| supposed.real_source(source)).collect();
                let range = Spot { file: file.to_owned(), ..*spot }.locate(&real);
                let on_range = |range: Location| {
                    let place = Paths::like(program.path()).show(range.path()) + &spot.numbers();
                    focus::on_range(
                        &program.step,
                        analysis,
                        &supposed.supposed_place(&range, &sources),
                        &place,
                        verbose,
                    )
                };
                let complaint =
                    format!("no definition of the new version is at {}:{}", spot.file.display(), spot.line);
                (range.and_then(on_range), complaint)
            }
            (None, None) => return Ok(None),
        };
        focus.map(Some).ok_or(Failure::Usage(complaint))
    }
}

fn answer(
    reviewed: &Reviewed,
    report: &Report,
    focus: Option<&Focus>,
    format: Format,
    output: &Output,
) -> String {
    let Reviewed { session: program, new_errors, review } = reviewed;
    let step = focus.map_or(&*program.step, |focus| &focus.step);
    let nobody = BTreeSet::new();
    let asked = focus.map_or(&nobody, |focus| &focus.names);
    let is_asked = |diagnostic: &Diagnostic| {
        let is_it = |name: &Name| {
            diagnostic.definition.as_ref() == Some(&name.name) && diagnostic.module == name.module
        };
        focus.is_none() || asked.iter().any(is_it)
    };
    let causes = why::marks::causes(report, &program.step, new_errors);
    let diagnostics = report.diagnostics.iter().zip(causes.iter().map(Option::as_deref));
    let diagnostics = diagnostics.filter(|(diagnostic, _)| is_asked(diagnostic));
    let figure = || Figure::new(step, program.analysis(), asked, output.look.verbose);
    let account = Account { report, step, review, causes: &causes };
    match format {
        Format::Json => json::why(report, step, &causes, focus.is_none().then_some(review)),
        Format::Markdown if focus.is_none() => markdown::markdown(account, output.look.verbose),
        Format::Markdown => markdown::verbatim(&answer(
            reviewed,
            report,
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
            why::short(page, report, step);
            for (diagnostic, causes) in diagnostics {
                short::diagnostic(page, report.paths(), diagnostic, causes);
            }
        }),
    }
}
