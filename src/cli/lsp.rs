//! `lsp`: the language server.

use clap::Args;

use super::download::Downloading;
use super::output::Failure;
use super::{Scope, Status};

#[derive(Args)]
#[command(
    after_help = "An editor starts this command and speaks the Language Server Protocol to it.\n\nExample:\n  retyck lsp --all"
)]
pub struct Arguments {
    /// Use standard input and output, as is done anyway; some editors insist on saying so
    #[arg(long, hide = true)]
    stdio: bool,
    /// The editor's process. The server ends when it does
    #[arg(long = "clientProcessId", value_name = "ID")]
    client_process_id: Option<u32>,
    /// Look for changes on disk twice a second, as is needed on some shared and network folders
    #[arg(long)]
    poll: bool,
    #[command(flatten)]
    scope: Scope,
    #[command(flatten)]
    downloading: Downloading,
}

pub fn run(arguments: Arguments) -> Result<Status, Failure> {
    let was_shut_down = crate::lsp::serve(
        arguments.scope.incremental(),
        arguments.client_process_id,
        arguments.poll,
        arguments.downloading.settings(),
    )
    .map_err(Failure::Output)?;
    Ok(if was_shut_down { Status::Clean } else { Status::Errors })
}
