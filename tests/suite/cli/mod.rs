//! The command line as scripts and people meet it.

mod basics;
mod batches;
mod corpus_runs;
mod hostile_text;
mod markers;
#[cfg(unix)]
mod recipes;
mod revisions;
mod saved_files;
mod since;

use std::process::Command;

use crate::support::Scratch;

const GOOD: &str = "Define double n -> n * 2\nDefine four -> double 2\n";
const BAD: &str = "Define double n -> n * 2\nDefine four -> double True\n";

/// Git in `scratch`, untouched by the settings of whoever runs the tests.
fn git_command(scratch: &Scratch, arguments: &str) -> Command {
    let mut git = Command::new("git");
    git.current_dir(scratch.path()).env_clear().envs(std::env::var_os("PATH").map(|path| ("PATH", path)));
    git.args(["-c", "user.name=test", "-c", "user.email=test"]).args(arguments.split(' '));
    git
}

pub fn git(scratch: &Scratch, arguments: &str) -> String {
    let output = git_command(scratch, arguments).output().unwrap();
    assert!(output.status.success(), "git {arguments}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// A repository with one commit of `files`.
pub fn repository(files: &[(&str, &str)]) -> Scratch {
    let scratch = Scratch::new(files);
    for arguments in ["init", "add --all", "commit --message first"] {
        git(&scratch, arguments);
    }
    scratch
}
