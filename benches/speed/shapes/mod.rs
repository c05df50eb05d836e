//! Shapes of Elm program that make checkers slow: how time and memory grow from size n to size 10 n.

mod programs;

use std::path::PathBuf;
use std::process::Command;

use clap::Parser;
use retyck::Program;

use crate::process::{interleaved, peak_memory, runnable, running};
use crate::table::{mebibytes, milliseconds, number, table};
use programs::{SEEDS, SHAPES, Shape};

/// Checks each shape once, and then in a running engine with an edit that reaches most of it
#[derive(Parser)]
#[command(bin_name = "cargo bench -- shapes")]
struct Arguments {
    /// The shapes to measure, if not all
    #[arg(value_parser = SHAPES.map(|shape| shape.name))]
    shapes: Vec<String>,
    /// The binary that checks once
    #[arg(long, value_name = "PATH", default_value = env!("CARGO_BIN_EXE_retyck"))]
    retyck: PathBuf,
    /// Only write the programs below this folder, for a profiler
    #[arg(long, value_name = "FOLDER")]
    write: Option<PathBuf>,
    /// Be the running engine for the program in the current folder, so that its memory can be told apart
    #[arg(long, hide = true)]
    engine: bool,
}

pub fn run() {
    let Arguments { shapes, retyck, write, engine } = Arguments::parse_from(crate::arguments());
    if engine {
        return open_and_edit();
    }
    let (scratch, retyck) = (tempfile::tempdir().unwrap(), runnable(retyck));
    let heading = [
        "Shape",
        "n",
        "check at 10 n",
        "growth",
        "memory",
        "growth",
        "engine at 10 n",
        "growth",
        "memory",
        "growth",
    ];
    let mut rows = vec![heading.map(str::to_owned).to_vec()];
    for shape in
        SHAPES.iter().filter(|shape| shapes.is_empty() || shapes.iter().any(|name| name == shape.name))
    {
        let folders = [shape.size, 10 * shape.size]
            .map(|size| written(shape, size, write.as_deref().unwrap_or(scratch.path())));
        if write.is_some() {
            continue;
        }
        let mut row = vec![shape.name.to_owned(), shape.size.to_string()];
        let itself = std::env::current_exe().unwrap();
        for (program, arguments) in [(&retyck, ["check", "Main.elm"]), (&itself, ["shapes", "--engine"])] {
            row.extend(growth(folders.each_ref().map(|folder| {
                let mut command = Command::new(program);
                command.current_dir(folder).args(arguments);
                command
            })));
        }
        rows.push(row);
    }
    if write.is_none() {
        println!("{}", table(&rows));
    }
}

fn written(shape: &Shape, size: usize, below: &std::path::Path) -> PathBuf {
    let folder = below.join(format!("{}-{size}", shape.name));
    std::fs::create_dir_all(&folder).unwrap();
    shape.files(size).into_iter().for_each(|(name, text)| std::fs::write(folder.join(name), text).unwrap());
    folder
}

/// The time of the second command and its ratio to that of the first, then the same for memory.
fn growth(mut commands: [Command; 2]) -> [String; 4] {
    let times = interleaved(&mut commands.each_mut().map(running), |_| {});
    let [memory, memory_growth] = match commands.each_ref().map(peak_memory) {
        [Some(small), Some(large)] => [mebibytes(large as f64), number(large as f64 / small as f64)],
        _ => Default::default(),
    };
    [milliseconds(times[1].as_secs_f64()), number(times[1].div_duration_f64(times[0])), memory, memory_growth]
}

fn open_and_edit() {
    let mut program = Program::open("Main.elm").unwrap();
    assert_eq!(program.diagnostics(), []);
    program.edit("Seed.elm", SEEDS[1]).unwrap();
    assert_eq!(program.diagnostics(), []);
    assert!(program.why().retyped().len() > 1);
}
