//! The cost of an edit in B: meets for one changed line, which Meertens's tree keeps to the logarithm of a unit's
//! length. The edits go through the checker that every other command uses.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::Args;
use serde::Serialize;

use super::Format;
use crate::base::error::Error;
use crate::base::files::{Disk, Overlay};
use crate::cli::output::{Failure, Output};
use crate::lang::{Options, Version};
use crate::load::Program;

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
}

pub(super) fn run(
    programs: &[PathBuf],
    arguments: &Arguments,
    format: Format,
    output: &Output,
) -> Result<(), Failure> {
    let options = Options { incremental: true, follow_syntax: arguments.follow_syntax, ..Options::default() };
    let programs = programs.iter().map(|path| program(path, &options));
    let generated = arguments.lines.iter().map(|&lines| generated(lines as usize, &options));
    let rows = programs.chain(generated).collect::<Result<Vec<Row>, Error>>()?;
    if format == Format::Json {
        let line = |row| serde_json::to_string(row).unwrap_or_default() + "\n";
        return output.write(&rows.iter().map(line).collect::<String>());
    }
    output.write(&output.drawn(|page| {
        page.plain("Meets for an edit of one line").end().end();
        page.plain("  lines  log2 lines  fresh check  edits   mean  most  program").end();
        for Row { path, lines, fresh, edits, mean, most } in &rows {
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
    for definition in bench.program.checker.definitions() {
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
    program: Program,
    files: Overlay,
    fresh: usize,
    meets: Vec<usize>,
}

impl Bench {
    fn open(files: Overlay, path: &Path, options: &Options) -> Result<Bench, Error> {
        let program = Program::open(&files, path, options)?;
        Ok(Bench { fresh: program.step.work.phase_two, program, files, meets: Vec::new() })
    }

    fn edit(&mut self, file: &Path, text: String) -> Result<(), Error> {
        self.files.set(file, Some(text));
        let path = self.program.path.clone();
        self.program.update(Version { files: &self.files, path: &path, changed: None })?;
        self.meets.push(self.program.step.work.phase_two);
        Ok(())
    }

    fn row(self, path: Option<String>, lines: usize) -> Row {
        let edits = self.meets.len();
        let most = self.meets.iter().copied().max().unwrap_or(0);
        let mean = (10.0 * self.meets.iter().sum::<usize>() as f64 / edits.max(1) as f64).round() / 10.0;
        Row { path, lines, fresh: self.fresh, edits, mean, most }
    }
}
