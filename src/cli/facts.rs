//! `facts`: the input and derived relations, one tab-separated file each.

use std::fs;
use std::path::PathBuf;

use clap::Args;

use super::output::{Failure, Output};
use super::{Scope, Status};
use crate::base::error::Error;
use crate::base::files::Disk;
use crate::base::wording::counted;
use crate::base::write;
use crate::lang::Version;
use crate::load::{Program, find};
use crate::report::tsv;

const EXAMPLES: &str = "\
Examples:
  retyck facts . --out facts
  retyck facts new.glide --from old.glide --out facts    With the derivations of that edit";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A source file or an Elm project [default: the project around this folder]
    path: Option<PathBuf>,
    /// The folder to write to. It is made if need be
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Check this version first, so that the relations include what the change made obsolete
    #[arg(long, value_name = "OLD")]
    from: Option<PathBuf>,
    #[command(flatten)]
    scope: Scope,
}

pub fn run(Arguments { path, out, from, scope }: Arguments, output: &Output) -> Result<Status, Failure> {
    let path = path.map_or_else(find::default_path, |path| find::program_at(&path));
    let mut program =
        Program::open(&Disk, &find::program_at(from.as_ref().unwrap_or(&path)), &scope.incremental())?;
    if from.is_some() {
        program.update(Version { files: &Disk, path: &path, changed: None })?;
    }
    fs::create_dir_all(&out).map_err(|error| Error::unwritable(&out, &error))?;
    let relations = program.checker.facts();
    for relation in &relations {
        write::whole(&out.join(format!("{}.tsv", relation.name)), &tsv::table(relation))?;
    }
    let rows = counted(relations.iter().map(|relation| relation.rows.len()).sum(), "row");
    let summary = format!("Wrote {} with {rows} to {}.", counted(relations.len(), "relation"), out.display());
    output.write(&output.drawn(|page| _ = page.plain(summary).end())).map(|()| Status::Clean)
}
