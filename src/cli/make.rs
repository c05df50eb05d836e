//! `retyck make`: the arguments, streams and exit status of `elm make`, without its JavaScript.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use super::Status;
use super::output::{Failure, Output};
use crate::base::diagnostic::{Diagnostic, Severity};
use crate::base::error::Error;
use crate::base::files::Overlay;
use crate::base::files::{Disk, Entry, Files};
use crate::disk::find;
use crate::lang::Options;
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
    if arguments.files.is_empty() && is_application(&project) {
        return Err(refusal(
            "NO INPUT",
            "name the files to check, such as src/Main.elm, or run `retyck check`",
        ));
    }
    let options = Options { only: arguments.files.clone(), ..Options::default() };
    let mut errors = Session::open(Overlay::on_disk(), &project, &options)?.analysis().diagnostics();
    errors.retain(|diagnostic| diagnostic.severity == Severity::Error);
    Ok(errors)
}

fn vet(Arguments { files, output, debug, optimize, docs, .. }: &Arguments) -> Result<(), Refusal> {
    // Without `--output` the compiler writes index.html, unless it is checking a package as a whole.
    let wants_code = output.as_ref().map_or(!files.is_empty(), |output| {
        !["/dev/null", "NUL", "$null"].iter().any(|nowhere| output == Path::new(nowhere))
    });
    if wants_code {
        let message = "retyck cannot produce JavaScript or HTML; pass --output=/dev/null to only check, or run `elm make`";
        return Err(refusal("CANNOT PRODUCE OUTPUT", message));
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

fn is_application(project: &Path) -> bool {
    let json = |bytes: Vec<u8>| serde_json::from_slice::<serde_json::Value>(&bytes).ok();
    Disk.read(&project.join(MANIFEST))
        .ok()
        .and_then(json)
        .is_some_and(|manifest| manifest["type"] == "application")
}
