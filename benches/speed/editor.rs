//! The language server in a real Elm application: the time from a keystroke to its diagnostics beside `elm make`
//! after the same edit, and the memory that is held after many edits.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use clap::Parser;
use serde_json::json;

use crate::client::{Client, FUNCTION, churn, end_of};
use crate::process::runnable;
use crate::table::{mebibytes, milliseconds, number, table};

/// `elm make` is run after this many of the keystrokes, evenly spaced.
const COMPILATIONS: usize = 15;

#[derive(Parser)]
struct Arguments {
    /// An application whose sources are in `src`. It is copied
    project: Option<PathBuf>,
    /// The module to edit, from the project's folder [default: the one of median size]
    #[arg(long)]
    file: Option<PathBuf>,
    /// The Elm compiler
    #[arg(long, default_value = "elm")]
    elm: PathBuf,
    /// The retyck to measure
    #[arg(long, default_value = env!("CARGO_BIN_EXE_retyck"))]
    retyck: PathBuf,
    /// How many edits to make before memory is measured again
    #[arg(long, default_value = "100000")]
    edits: usize,
    /// Compare only every so-manyth keystroke with a fresh check
    #[arg(long, default_value = "1")]
    compare_every: usize,
}

pub fn run() {
    let arguments = Arguments::parse_from(crate::arguments());
    let Some(project) = &arguments.project else {
        return println!("Skipped: name an Elm application, as in `cargo bench -- editor FOLDER`.");
    };
    let (copy, mut modules) = (tempfile::tempdir().unwrap(), Vec::new());
    let root = copy.path();
    fs::copy(project.join("elm.json"), root.join("elm.json")).unwrap();
    copy_sources(project, root, Path::new("src"), &mut modules);
    modules.sort_by_cached_key(|module| (root.join(module).metadata().unwrap().len(), module.clone()));
    let file = arguments.file.clone().unwrap_or_else(|| modules[modules.len() / 2].clone());
    let text = fs::read_to_string(root.join(&file)).unwrap() + "\n\n";
    println!("{} modules; editing {}, of {} lines.\n", modules.len(), file.display(), text.lines().count());

    let start = || {
        let mut client = Client::spawn(Command::new(runnable(arguments.retyck.clone())), root);
        client.initialize(json!({ "capabilities": { "general": { "positionEncodings": ["utf-32"] } } }));
        client.open(&file, &text);
        client.assert_agrees(&[], &text);
        client
    };
    let keystrokes = type_function(&mut start(), &file, &text, |_, _| {});
    let compilations = compile(&runnable(arguments.elm.clone()), root, &modules, &file, &text);
    let row = |name: &str, times: &[f64]| {
        let figures = [0.5, 0.99].map(|share| milliseconds(percentile(times, share)));
        [name.to_owned(), times.len().to_string()].into_iter().chain(figures).collect()
    };
    let heading = ["After a keystroke", "Samples", "Median", "99th percentile"].map(str::to_owned).to_vec();
    println!("{}", table(&[heading, row("retyck lsp", &keystrokes), row("elm make", &compilations)]));
    println!(
        "The median is 1/{} of the compiler's.",
        number(percentile(&compilations, 0.5) / percentile(&keystrokes, 0.5))
    );

    // A pass of its own, since a fresh check between two keystrokes would disturb their times.
    let mut compared = 0;
    type_function(&mut start(), &file, &text, |client, now| {
        if now.len() % arguments.compare_every == 0 {
            client
                .assert_agrees(&retyck::Options::new().text(root.join(&file), now).check(root).unwrap(), now);
            compared += 1;
        }
    });
    println!("The diagnostics equalled a fresh check after each of {compared} keystrokes.");

    let mut client = start();
    let before = client.memory();
    churn(&mut client, &file, &text, arguments.edits, |_, _| {});
    client.assert_agrees(&[], &text);
    if let Some((before, after)) = before.zip(client.memory()) {
        let [first, last] = [before, after].map(|kibibytes| mebibytes(kibibytes as f64 * 1024.0));
        let ratio = number(after as f64 / before as f64);
        println!(
            "Resident: {first} at the start, {last} after {} edits, {ratio} times as much.",
            arguments.edits
        );
    }
}

fn copy_sources(from: &Path, to: &Path, folder: &Path, modules: &mut Vec<PathBuf>) {
    fs::create_dir(to.join(folder)).unwrap();
    for entry in fs::read_dir(from.join(folder)).unwrap() {
        let path = folder.join(entry.unwrap().file_name());
        if from.join(&path).is_dir() {
            copy_sources(from, to, &path, modules);
        } else if path.extension().is_some_and(|extension| extension == "elm") {
            fs::copy(from.join(&path), to.join(&path)).unwrap();
            modules.push(path);
        }
    }
}

/// The seconds from sending each keystroke to having read all its diagnostics.
fn type_function(
    client: &mut Client,
    file: &Path,
    text: &str,
    mut after: impl FnMut(&Client, &str),
) -> Vec<f64> {
    let mut now = text.to_owned();
    let mut press = |key: char| {
        let (place, start) = (end_of(&now), Instant::now());
        client.replace(file, [place; 2], &key.to_string());
        let took = start.elapsed().as_secs_f64();
        now.push(key);
        after(client, &now);
        took
    };
    let times = FUNCTION.chars().map(&mut press).collect();
    client.assert_agrees(&[], FUNCTION);
    times
}

/// The seconds that a warm `elm make` takes after some of the same keystrokes, whether it accepts them or not.
fn compile(elm: &Path, root: &Path, modules: &[PathBuf], file: &Path, text: &str) -> Vec<f64> {
    let mut make = Command::new(elm);
    make.arg("make").args(modules).args(["--output=/dev/null", "--report=json"]).current_dir(root);
    crate::process::succeeding(&mut make);
    let timed = |sample: usize| {
        let typed = &FUNCTION[..FUNCTION.len() * sample / COMPILATIONS];
        fs::write(root.join(file), format!("{text}{typed}")).unwrap();
        crate::fastest(1, || _ = make.output().unwrap()).as_secs_f64()
    };
    let times = (1..=COMPILATIONS).map(timed).collect();
    fs::write(root.join(file), text).unwrap();
    times
}

pub fn percentile(times: &[f64], share: f64) -> f64 {
    let mut sorted = times.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted[(sorted.len() as f64 * share).ceil() as usize - 1]
}
