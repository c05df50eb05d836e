//! `why`: checks an old version, moves to the new one, and explains the step.

use std::path::PathBuf;

use clap::Args;

use super::output::{Failure, Output};
use super::{Format, Scope, Status, replay};
use crate::base::files::Disk;
use crate::lang::Version;
use crate::load::Program;
use crate::report::Report;

#[derive(Args)]
pub struct Arguments {
    /// The program before the change
    old: PathBuf,
    /// The program after it
    new: PathBuf,
    /// How to print the answer
    #[arg(long, default_value = "human")]
    format: Format,
    #[command(flatten)]
    scope: Scope,
}

pub fn run(arguments: Arguments, output: &Output) -> Result<Status, Failure> {
    let mut program = Program::open(&Disk, &arguments.old, &arguments.scope.incremental())?;
    program.update(Version { files: &Disk, path: &arguments.new, changed: None })?;
    output.write(&replay::text(&Report::with_types(&program), &program.step, arguments.format, output))?;
    Ok(Status::Clean)
}
