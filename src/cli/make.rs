//! `retyck make`: the arguments, streams and exit status of `elm make`, without its JavaScript.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use serde_json::Value;

use super::Status;
use super::output::{Failure, Output};
use crate::base::diagnostic::{Diagnostic, Severity};
use crate::base::error::Error;
use crate::base::files::Overlay;
use crate::base::files::{Disk, Entry, Files, real};
use crate::disk::find;
use crate::lang::{Options, Strictness, verify_project};
use crate::report::text::Paths;
use crate::report::{elm_make, grouped};
use crate::session::Session;

const MANIFEST: &str = "elm.json";

#[derive(Args)]
#[command(after_help = "Example:\n  retyck make src/Main.elm --report=json --output=/dev/null")]
pub struct Arguments {
    /// Elm files, to check with what they import [default: a package's exposed modules]
    files: Vec<PathBuf>,
    /// Must be /dev/null: retyck produces no JavaScript
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Report errors in the compiler's JSON, on standard error
    #[arg(long, value_name = "FORMAT")]
    report: Option<Format>,
    /// Accepted, and changes nothing
    #[arg(long)]
    debug: bool,
    /// Accepted, and changes nothing
    #[arg(long)]
    optimize: bool,
    /// Refused: retyck produces no documentation
    #[arg(long, value_name = "FILE")]
    docs: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Json,
}

/// Why nothing was checked.
struct Refusal {
    path: Option<String>,
    title: &'static str,
    message: String,
}

fn refusal(title: &'static str, message: impl Into<String>) -> Refusal {
    Refusal { path: None, title, message: message.into() }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Refusal {
        let path = Paths::RELATIVE.show(error.path());
        let is_manifest = error.path().ends_with(MANIFEST);
        Refusal {
            title: error.title().unwrap_or(if is_manifest {
                "PROBLEM IN elm.json"
            } else {
                "CANNOT READ FILE"
            }),
            message: format!("{path}: {}", error.message()),
            path: is_manifest.then(|| MANIFEST.into()),
        }
    }
}

pub fn run(arguments: Arguments, output: &Output) -> Result<Status, Failure> {
    let outcome = errors(&arguments);
    if outcome.as_ref().is_ok_and(Vec::is_empty) {
        output.write(if arguments.report.is_some() { "" } else { "Success!\n" })?;
        return Ok(Status::Clean);
    }
    match (arguments.report, &outcome) {
        (Some(Format::Json), Ok(errors)) => output.write_to_stderr(&elm_make::errors(errors))?,
        (Some(Format::Json), Err(Refusal { path, title, message })) => {
            output.write_to_stderr(&elm_make::general(path.as_deref(), title, message))?;
        }
        (None, Ok(errors)) => {
            output.remark(|page| {
                grouped::diagnostics(page, Paths::RELATIVE, errors.iter().map(|error| (error, None)))
            });
        }
        (None, Err(refusal)) => output.remark(|page| _ = page.complaint(&refusal.message)),
    }
    Ok(Status::Errors)
}

fn errors(arguments: &Arguments) -> Result<Vec<Diagnostic>, Refusal> {
    let project = find::default_path();
    if Disk.entry(&project.join(MANIFEST)) != Some(Entry::File) {
        let message = "there is no elm.json in this folder or above it; `retyck check FILE` needs none";
        return Err(refusal("NO elm.json FILE", message));
    }
    vet(arguments)?;
    let options = Options { strictness: Strictness::Compiler, ..Options::default() };
    if let Err(refusal) = vet_input(&project, &arguments.files) {
        // The compiler sees to the packages first, and some tools give it no file just to have it do that.
        verify_project(&Disk, &project, &options)?;
        return Err(refusal);
    }
    let options = Options { only: arguments.files.clone(), ..options };
    let program = Session::open(Overlay::on_disk(), &project, &options)?;
    let mut errors = program.analysis().diagnostics();
    errors.retain(|diagnostic| diagnostic.severity == Severity::Error);
    // Without `--output` the compiler writes a page or a script if one of the files has a `main`.
    let is_named = |main: &PathBuf| arguments.files.iter().any(|file| real(file) == real(main));
    let has_main = || program.analysis().starts().mains.iter().any(is_named);
    if errors.is_empty() && arguments.output.is_none() && has_main() {
        return Err(no_code());
    }
    Ok(errors)
}

fn no_code() -> Refusal {
    let message =
        "retyck cannot produce JavaScript or HTML; pass --output=/dev/null to only check, or run `elm make`";
    refusal("CANNOT PRODUCE OUTPUT", message)
}

fn vet(Arguments { output, debug, optimize, docs, .. }: &Arguments) -> Result<(), Refusal> {
    let is_nowhere =
        |output: &PathBuf| ["/dev/null", "NUL", "$null"].iter().any(|name| output == Path::new(name));
    if !output.as_ref().is_none_or(is_nowhere) {
        return Err(no_code());
    }
    if docs.is_some() {
        return Err(refusal(
            "CANNOT PRODUCE OUTPUT",
            "retyck cannot produce documentation; run `elm make --docs`",
        ));
    }
    if *debug && *optimize {
        return Err(refusal("CLASHING FLAGS", "--debug and --optimize exclude each other; leave one out"));
    }
    Ok(())
}

fn vet_input(project: &Path, files: &[PathBuf]) -> Result<(), Refusal> {
    if files.is_empty() && !exposes_modules(project) {
        let message = "name the files to check, such as src/Main.elm, or run `retyck check`";
        return Err(refusal("NO INPUT", message));
    }
    for file in files {
        if file.extension().is_none_or(|extension| extension != "elm") {
            return Err(refusal(
                "UNEXPECTED FILE EXTENSION",
                format!("{} is not an .elm file", file.display()),
            ));
        }
        if Disk.entry(file) != Some(Entry::File) {
            return Err(refusal("FILE NOT FOUND", format!("there is no file {}", file.display())));
        }
    }
    Ok(())
}

fn exposes_modules(project: &Path) -> bool {
    let json = |bytes: Vec<u8>| serde_json::from_slice::<Value>(&bytes).ok();
    let manifest = Disk.read(&project.join(MANIFEST)).ok().and_then(json).unwrap_or_default();
    let is_filled = |list: &Value| list.as_array().is_some_and(|modules| !modules.is_empty());
    let exposed = &manifest["exposed-modules"];
    manifest["type"] == "package"
        && exposed.as_object().map_or(is_filled(exposed), |groups| groups.values().any(is_filled))
}
