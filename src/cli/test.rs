//! `test`: holds programs against the markers in their comments, and against their snapshots.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use serde::{Deserialize, Serialize};

use super::batch::{self, Batch, Done};
use super::output::{Failure, Output};
use super::{Scope, Status};
use crate::base::files::{Overlay, absolute};
use crate::base::wording::counted;
use crate::cases::{self, Case, Snapshots, Verdict};
use crate::disk::find::Found;
use crate::report::page::{Page, Style};
use crate::session::Session;

const EXAMPLES: &str = "\
Markers are comments, about their own line or the next line of code:
  -- type: List a -> Int       The definition has this type
  -- error: mismatch           One such error starts here. Any other fails the test
  -- snapshot                  The drawn diagnostics are kept in FILE.snap

Examples:
  retyck test                         The project around this folder, and every file in it that has a marker
  retyck test misuse/ --update        Write the snapshots that are missing or differ";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Source files, Elm projects, or folders of programs [default: the project around this folder]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Write each snapshot that is missing or differs. Markers must still hold
    #[arg(long)]
    update: bool,
    /// Neither compare nor write snapshots. JSON still has their text, for another tool to keep
    #[arg(long, conflicts_with = "update")]
    no_snapshots: bool,
    /// How to print the results
    #[arg(long, default_value = "human")]
    format: Format,
    #[command(flatten)]
    scope: Scope,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    /// For reading, with excerpts of the source and diffs of snapshots
    Human,
    /// One line for each thing that does not hold
    Short,
    /// One line of JSON for each case
    Json,
}

#[derive(Default, Serialize, Deserialize)]
struct Counts {
    cases: usize,
    failed: usize,
    markers: usize,
    snapshots: usize,
}

pub fn run(arguments: Arguments, output: &Output) -> Result<Status, Failure> {
    let mut total = Counts::default();
    let work = |found: &Found| {
        let mut done = Done::default();
        for path in test(found, &arguments, output, &mut done) {
            test(&Found::new(path, false, None), &arguments, output, &mut done);
        }
        done
    };
    let status =
        Batch::new(|| cases::find(&arguments.paths)).run(output, work, |done| total.add(&done.counts))?;
    if arguments.format == Format::Human && total.cases > 0 {
        output.write(&output.drawn(|page| total.draw(page)))?;
    }
    Ok(status)
}

/// Adds one case to `done`. Returns the files that it leaves to be cases of their own.
fn test(found: &Found, arguments: &Arguments, output: &Output, done: &mut Done<Counts>) -> Vec<PathBuf> {
    let check = || Session::open(Overlay::on_disk(), &absolute(&found.path), &arguments.scope.once());
    let case = Case::new(found, batch::guarded(found, check));
    let snapshots = match arguments {
        Arguments { update: true, .. } => Snapshots::Update,
        Arguments { no_snapshots: true, .. } => Snapshots::Leave,
        _ => Snapshots::Compare,
    };
    let verdict = match Verdict::new(&case, snapshots) {
        Ok(verdict) => verdict,
        Err(error) => {
            done.status = Status::CouldNotRun;
            done.remark += &output.complaint(&error.into());
            done.counts.add(&Counts { cases: 1, failed: 1, ..Counts::default() });
            return case.unreached;
        }
    };
    if !verdict.has_passed() {
        let refusal = case.failure.as_ref().filter(|error| found.named && !error.is_limit());
        done.status = done.status.max(if refusal.is_some() { Status::CouldNotRun } else { Status::Errors });
        if let Some(error) = refusal.filter(|_| arguments.format != Format::Json) {
            done.remark += &output.complaint(&error.clone().into());
            return Vec::new();
        }
    }
    done.counts.add(&Counts {
        cases: 1,
        failed: usize::from(!verdict.has_passed()),
        markers: verdict.markers(),
        snapshots: usize::from(verdict.has_snapshot() && !arguments.no_snapshots),
    });
    done.text += &match arguments.format {
        Format::Human => output.drawn(|page| verdict.draw(page)),
        Format::Short => output.drawn(|page| verdict.list(page)),
        Format::Json => verdict.json_line(),
    };
    case.unreached
}

impl Counts {
    fn add(&mut self, more: &Counts) {
        self.cases += more.cases;
        self.failed += more.failed;
        self.markers += more.markers;
        self.snapshots += more.snapshots;
    }

    fn draw(&self, page: &mut Page) {
        let claims =
            format!("{} and {}", counted(self.markers, "marker"), counted(self.snapshots, "snapshot"));
        page.plain(format!("Tested {} with {claims}: ", counted(self.cases, "case")));
        match self.failed {
            0 => page.styled(Style::Good, "no failures"),
            failed => page.styled(Style::Bad, format!("{failed} failed")),
        };
        page.plain(".").end();
    }
}
