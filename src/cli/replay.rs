//! `replay`: successive versions of one program through one engine.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use super::output::{Failure, Output};
use super::{Rechecking, Scope, Status};
use crate::analysis::Inventory;
use crate::base::error::Error;
use crate::base::files::{Disk, Overlay};
use crate::base::step::Step;
use crate::disk::find;
use crate::lang::language_of;
use crate::lang::{Options, Strategy};
use crate::report::page::Style;
use crate::report::review::{self, Account};
use crate::report::{Report, human, json, short, why};
use crate::review::Review;
use crate::session::Session;

#[derive(Args)]
#[command(after_help = "Example:\n  retyck replay v1.glide v2.glide v3.glide --format json")]
pub struct Arguments {
    /// The versions, oldest first: each a source file or an Elm project
    #[arg(value_name = "VERSION", required = true)]
    versions: Vec<PathBuf>,
    /// How to print the results
    #[arg(long, default_value = "human")]
    format: Format,
    /// In B, what to check and report while one unit is being edited. The last version ends the editing
    #[arg(long, default_value = "immediate")]
    strategy: Strategy,
    /// In B, let each unit's tree of meets follow its syntax
    #[arg(long)]
    follow_syntax: bool,
    #[command(flatten)]
    rechecking: Rechecking,
    #[command(flatten)]
    scope: Scope,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    /// For reading, with excerpts of the source
    Human,
    /// One line for each edit, obsolete constraint, type and diagnostic
    Short,
    /// One line of JSON for each version
    Json,
}

pub fn run(arguments: Arguments, output: &Output) -> Result<Status, Failure> {
    let versions: Vec<PathBuf> = arguments.versions.iter().map(|path| find::program_at(path)).collect();
    let Arguments { strategy, follow_syntax, .. } = arguments;
    let method = arguments.rechecking.method()?;
    let options = Options { method, strategy, follow_syntax, ..arguments.scope.incremental() };
    let mut program = None;
    let mut status = Status::Clean;
    let no_step = Step::default();
    let mut inventory = Inventory::default();
    for (index, path) in versions.iter().enumerate() {
        let is_last = index + 1 == versions.len();
        let mut review = None;
        let (mut report, step) = match advance(&mut program, path, &options, is_last) {
            Ok(program) => {
                arguments.rechecking.refuse_unless_followed(program)?;
                if arguments.format == Format::Human {
                    let old = std::mem::replace(&mut inventory, program.analysis().inventory());
                    review = (index > 0).then(|| Review::new(&old, &inventory, program, &[]));
                }
                (Report::with_types(program), Some(&*program.step))
            }
            Err(error) => {
                let language = program.as_ref().map(|program| program.language);
                if language.is_none() && arguments.format != Format::Json {
                    return Err(error.into());
                }
                status = status.max(if error.is_limit() { Status::Clean } else { Status::CouldNotRun });
                (Report::failure(path, language, &error, true), None)
            }
        };
        output.write(&match arguments.format {
            Format::Json => json::line(&report, step.or(Some(&no_step))),
            Format::Short => output.drawn(|page| {
                why::short(page, &report, step.unwrap_or(&no_step));
                short::report(page, &report);
            }),
            Format::Human => output.drawn(|page| {
                page.styled(Style::Strong, format!("── {}", path.display())).end();
                // The first version has no story but its types, and the stories of the others tell how those change.
                if let (Some(step), Some(review)) = (step, &review) {
                    review::tell(page, Account { report: &report, step, review, causes: &[] });
                    page.end();
                    report.definitions = None;
                }
                human::report(page, &report);
            }),
        })?;
    }
    Ok(status)
}

/// Moves to the version at `path`. The first version that is a program decides the language.
fn advance<'a>(
    program: &'a mut Option<Session>,
    path: &Path,
    options: &Options,
    is_last: bool,
) -> Result<&'a Session, Error> {
    let program = match program {
        Some(program) => program,
        None => program.insert(Session::new(language_of(&Disk, path)?, Overlay::on_disk(), path, options)),
    };
    if is_last {
        program.note_save();
    }
    program.move_to(Overlay::on_disk(), path);
    program.apply()?;
    Ok(program)
}
