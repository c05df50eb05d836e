//! The cost of an edit in B: meets for one changed line, which Meertens's tree keeps to the logarithm of a unit's
//! length. The edits go through the checker that every other command uses.

use std::path::Path;
use std::sync::Arc;

use clap::Args;
use serde::Serialize;

use super::{Format, Skips};
use crate::base::error::Error;
use crate::base::files::{Disk, Overlay};
use crate::base::wording::counted;
use crate::cli::output::Failure;
use crate::disk::find::Found;
use crate::lang::Options;
use crate::session::Session;

/// At how many places a generated unit is edited, and a user's program.
const GENERATED_PLACES: usize = 8;
const PROGRAM_PLACES: usize = 100;

/// How many variables the lines of a generated unit use in turn.
const VARIABLES: usize = 20;

#[derive(Args)]
#[group(id = "meets")]
pub struct Arguments {
    /// In B, the lengths of the generated units that are measured too
    #[arg(long, value_name = "N,N,...", value_delimiter = ',', default_value = "100,1000,10000")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    lines: Vec<u32>,
    /// In B, let each unit's tree of meets follow its syntax
    #[arg(long)]
    follow_syntax: bool,
}

#[derive(Serialize)]
struct Row {
    /// `None` for a generated unit.
    path: Option<String>,
    lines: usize,
    /// The meets of a check from nothing.
    fresh: usize,
    edits: usize,
    mean: f64,
    most: usize,
    /// The meets of all the edits.
    #[serde(skip)]
    meets: usize,
}

impl Row {
    fn total(rows: &[Row]) -> Row {
        let sum = |count: fn(&Row) -> usize| rows.iter().map(count).sum();
        let edits = sum(|row| row.edits);
        let meets = sum(|row| row.meets);
        Row {
            path: Some(format!("total of {}", counted(rows.len(), "program"))),
            lines: sum(|row| row.lines),
            fresh: sum(|row| row.fresh),
            edits,
            mean: mean(meets, edits),
            most: rows.iter().map(|row| row.most).max().unwrap_or(0),
            meets,
        }
    }
}

/// To one decimal.
fn mean(meets: usize, edits: usize) -> f64 {
    (10.0 * meets as f64 / edits.max(1) as f64).round() / 10.0
}

pub(super) fn run(
    programs: &[Found],
    arguments: &Arguments,
    format: Format,
    is_summary: bool,
    skips: &mut Skips,
) -> Result<(), Failure> {
    let options = Options { follow_syntax: arguments.follow_syntax, ..Options::incremental() };
    let mut rows = Vec::new();
    for found in programs {
        rows.extend(skips.attempt(found, || program(&found.path, &options))?);
    }
    let total = Row::total(&rows);
    if is_summary {
        rows = vec![total];
    } else {
        if format == Format::Human && rows.len() > 1 {
            rows.push(total);
        }
        for &lines in &arguments.lines {
            rows.push(generated(lines as usize, &options)?);
        }
    }
    let output = skips.output;
    if format == Format::Json {
        let line = |row| serde_json::to_string(row).unwrap_or_default() + "\n";
        return output.write(&rows.iter().map(line).collect::<String>());
    }
    output.write(&output.drawn(|page| {
        page.plain("Meets for an edit of one line").end().end();
        page.plain("  lines  log2 lines  fresh check  edits   mean  most  program").end();
        for Row { path, lines, fresh, edits, mean, most, .. } in &rows {
            let log = ((*lines).max(1) as f64).log2();
            let name = path.as_deref().unwrap_or("one generated unit");
            page.plain(format!("{lines:7}  {log:10.1}  {fresh:11}  {edits:5}  {mean:5.1}  {most:4}  {name}"))
                .end();
        }
    }))
}

/// Lines of the units of a user's program are each deleted and typed again.
fn program(path: &Path, options: &Options) -> Result<Row, Error> {
    let mut bench = Bench::open(Overlay::new(Arc::new(Disk)), path, options)?;
    let mut places = Vec::new();
    for definition in bench.program.analysis().definitions() {
        let first = definition.extent.start().line;
        let last = definition.extent.end().line;
        places.extend((first..last).map(|line| (Arc::clone(&definition.extent.source), line)));
    }
    for (source, line) in places.iter().step_by(places.len().div_ceil(PROGRAM_PLACES).max(1)) {
        let mut lines: Vec<&str> = source.text().lines().collect();
        lines.remove(*line);
        bench.edit(source.path(), lines.join("\n"))?;
        bench.edit(source.path(), source.text().to_owned())?;
    }
    Ok(bench.row(Some(path.display().to_string()), places.len()))
}

/// At each place a line is inserted, changed and deleted. It alone mentions its variable, so each of these edits is
/// the worst case: it changes every label up to the root.
fn generated(length: usize, options: &Options) -> Result<Row, Error> {
    let line = |index: usize| format!("    PUT v{} + n IN v{}\n", index % VARIABLES, (index + 1) % VARIABLES);
    let text = |place: usize, probe: &str| {
        let [above, below] = [0..place, place..length].map(|lines| lines.map(line).collect::<String>());
        format!("HOW'TO LONG n AND v0:\n{above}{probe}{below}")
    };
    let mut files = Overlay::new(Arc::new(Disk));
    let path = Path::new("generated.b");
    files.set(path, Some(text(0, "")));
    let mut bench = Bench::open(files, path, options)?;
    for place in (0..GENERATED_PLACES).map(|place| (2 * place + 1) * length / (2 * GENERATED_PLACES)) {
        for probe in ["    PUT 1 IN probe\n", "    PUT 'a' IN probe\n", ""] {
            bench.edit(path, text(place, probe))?;
        }
    }
    Ok(bench.row(None, length))
}

/// A program under edit, and the meets that each edit has taken.
struct Bench {
    program: Session,
    fresh: usize,
    meets: Vec<usize>,
}

impl Bench {
    fn open(files: Overlay, path: &Path, options: &Options) -> Result<Bench, Error> {
        let program = Session::open(files, path, options)?;
        Ok(Bench { fresh: program.step.work.phase_two, program, meets: Vec::new() })
    }

    fn edit(&mut self, file: &Path, text: String) -> Result<(), Error> {
        self.program.edit(file, Some(text));
        self.program.apply()?;
        self.meets.push(self.program.step.work.phase_two);
        Ok(())
    }

    fn row(self, path: Option<String>, lines: usize) -> Row {
        let edits = self.meets.len();
        let most = self.meets.iter().copied().max().unwrap_or(0);
        let meets = self.meets.iter().sum();
        Row { path, lines, fresh: self.fresh, edits, mean: mean(meets, edits), most, meets }
    }
}
