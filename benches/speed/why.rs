//! "Why does this have its type?" in a running server, at random places of real projects, beside a cold check.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use clap::Parser;
use serde_json::{Value, json};

use crate::client::Client;
use crate::editor::percentile;
use crate::process::{interleaved, runnable, running, succeeding};
use crate::table::{milliseconds, number, table};

#[derive(Parser)]
struct Arguments {
    /// Elm projects
    projects: Vec<PathBuf>,
    /// The retyck to measure
    #[arg(long, default_value = env!("CARGO_BIN_EXE_retyck"))]
    retyck: PathBuf,
    /// How many answers to time in each project
    #[arg(long, default_value = "200")]
    questions: usize,
}

pub fn run() {
    let arguments = Arguments::parse_from(crate::arguments());
    if arguments.projects.is_empty() {
        return println!("Skipped: name Elm projects, as in `cargo bench -- why FOLDER...`.");
    }
    let heading =
        ["Project", "Cold check", "Median answer", "99th percentile", "Median to cold", "Median lines"];
    let mut rows = vec![heading.map(str::to_owned).to_vec()];
    for project in &arguments.projects {
        let project = project.canonicalize().unwrap();
        let retyck = || Command::new(runnable(arguments.retyck.clone()));
        let cold = interleaved(&mut [running(retyck().arg("check").arg(&project))], |_| {})[0].as_secs_f64();
        let types = succeeding(retyck().args(["types", "--format=json"]).arg(&project)).stdout;
        let definitions = serde_json::from_slice::<Value>(&types).unwrap()["definitions"].take();

        let mut client = Client::spawn(retyck(), &project);
        client.initialize(json!({ "capabilities": { "general": { "positionEncodings": ["utf-32"] } } }));
        let (times, lines) = ask(&mut client, definitions.as_array().unwrap(), arguments.questions);
        rows.push(vec![
            project.file_name().unwrap_or_default().to_string_lossy().into_owned(),
            milliseconds(cold),
            milliseconds(percentile(&times, 0.5)),
            milliseconds(percentile(&times, 0.99)),
            number(percentile(&times, 0.5) / cold),
            percentile(&lines, 0.5).to_string(),
        ]);
    }
    println!("{}", table(&rows));
}

/// The seconds that each of `count` answers took, and its lines. A place is any character but a blank, on an indented
/// line of a file that defines something, so that a long definition is asked about more often than a short one.
fn ask(client: &mut Client, definitions: &[Value], count: usize) -> (Vec<f64>, Vec<f64>) {
    let mut files: Vec<&Path> =
        definitions.iter().map(|found| Path::new(found["file"].as_str().unwrap())).collect();
    files.dedup();
    let mut places = Vec::new();
    for file in files {
        let text = fs::read_to_string(file).unwrap();
        for (line, text) in text.lines().enumerate().filter(|(_, text)| text.starts_with(' ')) {
            let filled = text.chars().enumerate().filter(|(_, character)| *character != ' ');
            places.extend(filled.map(|(column, _)| (file, line, column)));
        }
    }
    fastrand::Rng::with_seed(0).shuffle(&mut places);

    let mut timed = |(file, line, character)| {
        let place = json!({ "textDocument": { "uri": client.uri(file) }, "position": { "line": line, "character": character } });
        let start = Instant::now();
        let answer = client.request("retyck/whyType", place);
        Some((start.elapsed().as_secs_f64(), answer["text"].as_str()?.lines().count() as f64))
    };
    // The first request waits for the server's own check.
    timed(places[0]);
    let answers: (Vec<f64>, Vec<f64>) = places.into_iter().skip(1).filter_map(timed).take(count).unzip();
    assert_eq!(answers.0.len(), count, "too few places had an answer");
    answers
}
