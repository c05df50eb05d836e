//! `facts`: the input and derived relations, one tab-separated file each, and for a corpus one folder for each program.

use std::fs;
use std::path::{Path, PathBuf};

use clap::Args;
use serde::{Deserialize, Serialize};

use super::batch::{self, Batch, Done};
use super::output::{Failure, Output};
use super::{Rechecking, Scope, Status};
use crate::base::error::Error;
use crate::base::files::{Disk, Overlay, absolute};
use crate::base::wording::counted;
use crate::base::write;
use crate::disk::find::{self, Found};
use crate::engine::Keep;
use crate::lang::{Options, language_of};
use crate::report::text::Paths;
use crate::report::tsv::{self, Cells};
use crate::session::Session;

/// The file that lists the programs of a corpus, and its columns.
const INDEX: &str = "programs.tsv";
const INDEX_COLUMNS: [&str; 5] = ["path", "language", "folder", "relations", "rows"];

const EXAMPLES: &str = "\
Examples:
  retyck facts . --out facts
  retyck facts new.glide --from old.glide --out facts    With the derivations of that edit
  retyck facts corpus --out facts                        A folder for each program, listed in programs.tsv";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Source files, Elm projects, or folders of programs [default: the project around this folder]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The folder to write to. It is made if need be
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Check this version first, so that the relations include what the change made obsolete
    #[arg(long, value_name = "OLD")]
    from: Option<PathBuf>,
    /// Leave out the backslash that keeps a spreadsheet from taking a cell for a formula
    #[arg(long)]
    raw: bool,
    #[command(flatten)]
    rechecking: Rechecking,
    #[command(flatten)]
    scope: Scope,
}

/// What was written for one program.
#[derive(Serialize, Deserialize)]
struct Written {
    language: String,
    relations: usize,
    rows: usize,
}

struct Export<'a> {
    arguments: &'a Arguments,
    options: Options,
    cells: Cells,
}

pub fn run(arguments: Arguments, output: &Output) -> Result<Status, Failure> {
    let method = arguments.rechecking.method()?;
    let options = Options { keep: Keep::Journal, method, ..arguments.scope.incremental() };
    let cells = if arguments.raw { Cells::Raw } else { Cells::Guarded };
    let export = Export { arguments: &arguments, options, cells };
    let batch = Batch::new(|| find::programs(&arguments.paths));
    let Some(found) = batch.only().filter(|found| found.named) else { return export.corpus(&batch, output) };
    let old = arguments.from.as_deref().map(find::program_at);
    let session = batch::guarded(found, || export.check(&found.path, old.as_deref()))?;
    let Written { relations, rows, .. } = export.write(&session, &arguments.out)?;
    export.conclude(
        format!("{} with {}", counted(relations, "relation"), counted(rows, "row")),
        "",
        output,
    )?;
    Ok(Status::Clean)
}

impl Export<'_> {
    fn check(&self, path: &Path, old: Option<&Path>) -> Result<Session, Error> {
        let mut session = Session::open(Overlay::on_disk(), old.unwrap_or(path), &self.options)?;
        if old.is_some() {
            session.move_to(Overlay::on_disk(), path);
            session.apply()?;
        }
        Ok(session)
    }

    fn write(&self, session: &Session, folder: &Path) -> Result<Written, Error> {
        fs::create_dir_all(folder).map_err(|error| Error::unwritable(folder, &error))?;
        let relations = session.facts();
        for relation in &relations {
            write::whole(&folder.join(format!("{}.tsv", relation.name)), &tsv::table(relation, self.cells))?;
        }
        let rows = relations.iter().map(|relation| relation.rows.len()).sum();
        Ok(Written { language: session.language.name.to_owned(), relations: relations.len(), rows })
    }

    fn conclude(&self, what: String, more: &str, output: &Output) -> Result<(), Failure> {
        let sentence = format!("Wrote {what} to {}.{more}", self.arguments.out.display());
        output.write(&output.drawn(|page| _ = page.plain(sentence).end()))
    }

    fn corpus(&self, batch: &Batch, output: &Output) -> Result<Status, Failure> {
        let Arguments { paths, out, from, .. } = self.arguments;
        if from.as_ref().is_some_and(|old| !find::is_corpus(old) || paths.len() > 1) {
            let message = "--from takes an older version of one program, or of one folder of programs";
            return Err(Failure::Usage(message.to_owned()));
        }
        fs::create_dir_all(out).map_err(|error| Error::unwritable(out, &error))?;
        let top = top(paths);
        let mut index = tsv::line(INDEX_COLUMNS, self.cells);
        let mut programs = 0;
        let mut relations = 0;
        let mut rows = 0;
        let add = |done: &mut Done<Option<(String, Written)>>| {
            if let Some((line, written)) = &done.counts {
                index += line;
                programs += 1;
                relations += written.relations;
                rows += written.rows;
            }
        };
        let status = batch.run(output, |found| self.member(found, &top, output), add)?;
        write::whole(&out.join(INDEX), &index)?;
        let sizes = format!("{} with {}", counted(relations, "relation"), counted(rows, "row"));
        let skipped = match batch.programs.len() - programs {
            0 => String::new(),
            skipped => format!(" Skipped {}.", counted(skipped, "program")),
        };
        self.conclude(format!("{sizes}, for {},", counted(programs, "program")), &skipped, output)?;
        Ok(status)
    }

    /// Writes the relations of one program of a corpus. Counts them, with its line of the index.
    fn member(&self, found: &Found, top: &Path, output: &Output) -> Done<Option<(String, Written)>> {
        let mut done = Done::default();
        let path = Paths::like(&found.path).show(&found.path);
        let whole = absolute(&found.path);
        let folder = whole.strip_prefix(top).unwrap_or(Path::new(""));
        let mut old = self.arguments.from.as_ref().map(|from| from.join(folder));
        if old.take_if(|old| language_of(&Disk, old).is_err()).is_some() {
            done.remark = output.note(&format!("{path} has no older version, so nothing in it is obsolete"));
        }
        let export = || {
            let session = self.check(&found.path, old.as_deref())?;
            Ok(self.write(&session, &self.arguments.out.join(folder)))
        };
        match batch::guarded(found, export) {
            Ok(Ok(written)) => {
                let numbers = [written.relations, written.rows].map(|count| count.to_string());
                let cells = [&path, &written.language, &*folder.to_string_lossy(), &numbers[0], &numbers[1]];
                done.counts = Some((tsv::line(cells, self.cells), written));
            }
            Ok(Err(unwritable)) => {
                done.status = Status::CouldNotRun;
                done.remark += &output.complaint(&unwritable.into());
            }
            Err(error) => {
                done.status = if found.named { Status::CouldNotRun } else { Status::Errors };
                done.remark += &output.skipped(&found.path, &error);
            }
        }
        done
    }
}

/// The innermost folder that has every program at `paths` below it. The folders of their relations mirror that one.
fn top(paths: &[PathBuf]) -> PathBuf {
    let around = |path: &PathBuf| {
        let mut folder = absolute(&find::program_at(path));
        if !find::is_corpus(path) {
            folder.pop();
        }
        folder
    };
    let shared = |one: PathBuf, other: PathBuf| {
        one.components()
            .zip(other.components())
            .take_while(|(own, its)| own == its)
            .map(|(own, _)| own)
            .collect()
    };
    paths.iter().map(around).reduce(shared).unwrap_or_else(|| absolute(Path::new(".")))
}
