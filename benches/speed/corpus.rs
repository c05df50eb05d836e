//! A corpus of ten times the programs: how the time and the memory of a run over it grow.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use crate::process::{interleaved, peak_memory, running, succeeding};
use crate::table::{mebibytes, milliseconds, number, table};

/// How many programs each language has in the smaller corpus, and how many definitions each program has.
const PROGRAMS: usize = 60;
const DEFINITIONS: usize = 100;

/// The most that the larger corpus may take, as a multiple of the smaller.
const TIME_BOUND: f64 = 11.0;
const MEMORY_BOUND: f64 = 1.5;

/// For each language its extension, the start of a program, a definition, and the end. `#` is a number that no other
/// definition of the corpus has, since real programs do not share their names either. CPL's gives a warning.
const LANGUAGES: [[&str; 4]; 5] = [
    ["elm", "module Main exposing (..)\n", "f# x# = List.map (\\n -> ( n + x#, \"text #\" )) [ 1, 2 ]\n", ""],
    ["glide", "", "Define f# x# -> map (\\n -> (n + x#, \"text #\")) [1, 2]\n", ""],
    ["b", "", "YIELD f# x#:\n    RETURN x# + 1, 'text #'\n", ""],
    ["cpl", "i := x\n", "let f#[real x#] = x# + 1, B\n", ""],
    ["levy", "module A {\n", "proc f#(x# : int) : int = f#(x#);\n", "}\n"],
];

const COMMANDS: [&str; 2] = ["check --summary", "check --format sarif"];

pub fn run() {
    let folder = tempfile::tempdir().unwrap();
    let sizes = [PROGRAMS, 10 * PROGRAMS];
    let command = |arguments: &str, size: usize| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_retyck"));
        command.current_dir(folder.path()).args(arguments.split(' ')).arg(size.to_string());
        command
    };
    let [few, many] = sizes.map(|size| size * LANGUAGES.len());
    for size in sizes {
        generate(&folder.path().join(size.to_string()), size);
        let programs = size * LANGUAGES.len();
        let definitions = programs * DEFINITIONS;
        let sentence = format!(
            "Checked {programs} programs, {definitions} definitions in {programs} files: no errors, {size} warnings.\n"
        );
        assert!(succeeding(&mut command("check", size)).stdout.ends_with(sentence.as_bytes()));
    }

    let heading =
        ["Measured", &format!("{few} programs"), &format!("{many} programs"), "Ratio", "Bound", "Met"];
    let mut rows = vec![heading.map(str::to_owned).into()];
    let mut row = |what: String, [small, large]: [f64; 2], unit: fn(f64) -> String, bound: f64| {
        let is_met = if large / small <= bound { "yes" } else { "NO" };
        rows.push(vec![
            what,
            unit(small),
            unit(large),
            number(large / small),
            number(bound),
            is_met.to_owned(),
        ]);
    };
    for arguments in COMMANDS {
        let mut commands = sizes.map(|size| command(arguments, size));
        let times = interleaved(&mut commands.each_mut().map(running), |_| {});
        row(
            format!("`{arguments}`, time"),
            [0, 1].map(|size| times[size].as_secs_f64()),
            milliseconds,
            TIME_BOUND,
        );
        match commands.each_mut().map(memory) {
            [Some(small), Some(large)] => {
                row(format!("`{arguments}`, memory"), [small, large], mebibytes, MEMORY_BOUND);
            }
            _ => println!("memory is measured only on Linux, with GNU time"),
        }
    }
    print!("{}", table(&rows));
}

fn generate(folder: &Path, size: usize) {
    for program in 0..size {
        let own = folder.join(format!("p{program}"));
        fs::create_dir_all(&own).unwrap();
        for (language, [extension, start, definition, end]) in LANGUAGES.into_iter().enumerate() {
            let first = (program * LANGUAGES.len() + language) * DEFINITIONS;
            let body: String = (first..first + DEFINITIONS)
                .map(|index| definition.replace('#', &format!("{index:06}")))
                .collect();
            fs::write(own.join(format!("Main.{extension}")), format!("{start}{body}{end}")).unwrap();
        }
    }
}

/// The peak of the command's own process and that of its largest worker together, in bytes.
fn memory(command: &mut Command) -> Option<f64> {
    let largest = peak_memory(command)?;
    let mut child = command.stdout(Stdio::null()).spawn().unwrap();
    let mut own = None;
    while child.try_wait().unwrap().is_none() {
        let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB"));
        own = own.max(peak.and_then(|kibibytes| kibibytes.parse::<u64>().ok()));
        std::thread::sleep(Duration::from_millis(1));
    }
    Some((largest + own? * 1024) as f64)
}
