//! `repl`: the glide environment.

use std::path::PathBuf;

use clap::Args;

use super::output::{Failure, Output};
use super::{Rechecking, Status};
use crate::lang::Options;
use crate::repl::Repl;

#[derive(Args)]
#[command(
    after_help = "Examples:\n  retyck repl examples/glide\n  echo 'head (queens 8)' | retyck repl queens.glide"
)]
pub struct Arguments {
    /// A glide file, or a folder of them, whose definitions are loaded as they are needed
    #[arg(value_name = "PATH", default_value = ".")]
    path: PathBuf,
    #[command(flatten)]
    rechecking: Rechecking,
}

pub fn run(arguments: Arguments, output: &Output) -> Result<Status, Failure> {
    let options = Options { method: arguments.rechecking.method()?, ..Options::default() };
    let has_failed = Repl::open(&arguments.path, &options, output.look)?.run().map_err(Failure::Output)?;
    Ok(if has_failed { Status::Errors } else { Status::Clean })
}
