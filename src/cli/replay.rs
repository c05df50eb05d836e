//! `replay`: successive versions of one program through one engine.

use std::path::PathBuf;

use clap::Args;

use super::output::{Failure, Output};
use super::{Format, Scope, Status};
use crate::base::files::Disk;
use crate::base::step::Step;
use crate::lang::Version;
use crate::load::{Program, find, language_of};
use crate::report::page::Style;
use crate::report::{Report, human, json, short, why};

#[derive(Args)]
pub struct Arguments {
    /// The versions, oldest first: each a source file or an Elm project
    #[arg(value_name = "VERSION", required = true)]
    versions: Vec<PathBuf>,
    /// How to print the results
    #[arg(long, default_value = "human")]
    format: Format,
    #[command(flatten)]
    scope: Scope,
}

pub fn run(arguments: Arguments, output: &Output) -> Result<Status, Failure> {
    let versions: Vec<PathBuf> = arguments.versions.iter().map(|path| find::program_at(path)).collect();
    let mut program = Program::unchecked(language_of(&Disk, &versions[0])?, &arguments.scope.incremental());
    let mut status = Status::Clean;
    for path in &versions {
        if arguments.format == Format::Human {
            let heading = format!("── {}", path.display());
            output.write(&output.drawn(|page| _ = page.styled(Style::Strong, heading).end()))?;
        }
        let text = match program.update(Version { files: &Disk, path, changed: None }) {
            Ok(()) => text(&Report::with_types(&program), &program.step, arguments.format, output),
            Err(error) => {
                status = Status::CouldNotRun;
                let report = Report::failure(path, Some(program.language.name), &error);
                let report = Report { definitions: Some(Vec::new()), ..report };
                text(&report, &Step::default(), arguments.format, output)
            }
        };
        output.write(&text)?;
    }
    Ok(status)
}

pub fn text(report: &Report, step: &Step, format: Format, output: &Output) -> String {
    match format {
        Format::Json => json::line(report, Some(step)),
        Format::Short => output.drawn(|page| {
            why::short(page, report, step);
            short::report(page, report);
        }),
        Format::Human => output.drawn(|page| {
            why::short(page, report, step);
            human::report(page.end(), report);
        }),
    }
}
