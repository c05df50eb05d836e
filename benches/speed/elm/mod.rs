//! Elm: retyck and the Elm compiler side by side, on real projects or on generated ones. `docs/performance.md` has
//! the method.

mod chart;
mod edits;
mod figures;
mod generated;
mod measure;
pub mod project;
mod scan;

use std::path::PathBuf;

use clap::Parser;

use crate::process::runnable;
use measure::{Bench, Row};
use project::Project;

/// Measures `retyck check` and `elm make` on copies of Elm projects
#[derive(Parser)]
#[command(bin_name = "cargo bench -- elm")]
struct Arguments {
    /// Folders with an elm.json, whose packages are in ELM_HOME. Without any, projects are generated
    folders: Vec<PathBuf>,
    /// The Elm compiler to compare with
    #[arg(long, value_name = "PATH")]
    compiler: Option<PathBuf>,
    /// The binary to measure. The running engine is always the library that the benchmark was built with
    #[arg(long, value_name = "PATH", default_value = env!("CARGO_BIN_EXE_retyck"))]
    retyck: PathBuf,
    /// What to measure, if not everything
    #[arg(long, value_delimiter = ',')]
    rows: Vec<Row>,
    /// The lines of each generated project
    #[arg(long, value_delimiter = ',', default_value = "10000,100000,1000000")]
    sizes: Vec<usize>,
    /// Also draw the times as an SVG chart
    #[arg(long, value_name = "FILE")]
    chart: Option<PathBuf>,
}

pub fn run() {
    let Arguments { folders, compiler, retyck, rows, sizes, chart } =
        Arguments::parse_from(crate::arguments());
    let bench = Bench { retyck: runnable(retyck), compiler: compiler.map(runnable), rows };
    let version = bench.compiler_version();
    let measured: Vec<_> = match folders.is_empty() {
        true => {
            sizes.iter().map(|&lines| bench.measure(Project::generated(lines, version.as_deref()))).collect()
        }
        false => folders.iter().map(|folder| bench.measure(Project::copied(folder))).collect(),
    };
    println!("\n{}\n{}", figures::amounts(&measured), figures::ratios(&measured));
    if folders.is_empty() && measured.len() > 1 {
        println!("{}", figures::growth(&measured));
    }
    if let Some(path) = chart {
        std::fs::write(&path, chart::chart(&measured))
            .unwrap_or_else(|error| panic!("{} cannot be written: {error}", path.display()));
    }
}
