//! `retyck unused` on a real Elm application, beside a cold check and elm-review, and what fading costs a keystroke.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use clap::Parser;
use serde_json::json;

use crate::client::{Client, FUNCTION, end_of};
use crate::editor::percentile;
use crate::process::{interleaved, runnable};
use crate::table::{milliseconds, number, table};

/// The pauses between keystrokes, in turn. A search starts after 200 ms, so a key meets it at each of its stages.
const PAUSES: [u64; 8] = [30, 30, 220, 30, 280, 30, 340, 600];

/// How many keys are typed in one server before the other has its turn, and how many turns each has.
const KEYS: usize = 40;
const TURNS: usize = 4;

#[derive(Parser)]
struct Arguments {
    /// An application. Only elm-review writes in it, to elm-stuff
    project: Option<PathBuf>,
    /// The module to type in, from the project's folder
    #[arg(long)]
    file: Option<PathBuf>,
    /// A shell command that runs elm-review's NoUnused rules in the project
    #[arg(long)]
    elm_review: Option<String>,
    /// The retyck to measure
    #[arg(long, default_value = env!("CARGO_BIN_EXE_retyck"))]
    retyck: PathBuf,
}

pub fn run() {
    let Arguments { project, file, elm_review, retyck } = Arguments::parse_from(crate::arguments());
    let Some(project) = project.map(|project| std::path::absolute(project).unwrap()) else {
        return println!("Skipped: name an Elm application, as in `cargo bench -- unused FOLDER`.");
    };
    let retyck = runnable(retyck);
    // Each comes with a word that its output must have, since finding something is a failure to them.
    let mut commands = vec![
        ("retyck check", retyck.clone(), vec!["check"], "no errors"),
        ("retyck unused", retyck.clone(), vec!["unused"], "Unused: "),
        ("retyck unused, as JSON with fixes", retyck.clone(), vec!["unused", "--format=json"], "unused-"),
    ];
    commands.extend(
        elm_review.as_deref().map(|line| ("elm-review, cached", "sh".into(), vec!["-c", line], "NoUnused")),
    );
    let running = |(name, program, arguments, word): &(&'static str, PathBuf, Vec<&str>, &'static str)| {
        let (mut command, name, word) = (Command::new(program), *name, *word);
        command.args(arguments).current_dir(&project);
        move || assert!(String::from_utf8_lossy(&command.output().unwrap().stdout).contains(word), "{name}")
    };
    let times = interleaved(&mut commands.iter().map(running).collect::<Vec<_>>(), |_| {});
    let row = |(command, time): (&(&str, _, _, _), &Duration)| {
        vec![command.0.to_owned(), milliseconds(time.as_secs_f64()), number(time.div_duration_f64(times[1]))]
    };
    let heading = ["Command", "Least time", "Times `unused`"].map(str::to_owned).to_vec();
    println!("{}", table(&[vec![heading], commands.iter().zip(&times).map(row).collect()].concat()));
    if let Some(file) = file {
        keystrokes(&retyck, &project, &file);
    }
}

fn keystrokes(retyck: &Path, project: &Path, file: &Path) {
    let text = fs::read_to_string(project.join(file)).unwrap() + "\n\n";
    let mut servers = [false, true].map(|is_on| {
        let mut client = Client::spawn(Command::new(retyck), project);
        client.initialize(json!({ "capabilities": {}, "initializationOptions": { "unused": is_on } }));
        client.open(file, &text);
        if is_on {
            client.until(|message| message["params"]["diagnostics"][0]["tags"].is_array());
        }
        (client, text.clone(), Vec::new())
    });
    let keys: Vec<char> = FUNCTION.chars().collect();
    for keys in keys.chunks(KEYS).take(TURNS) {
        for (client, now, times) in &mut servers {
            for (key, pause) in keys.iter().zip(PAUSES.iter().cycle()) {
                let (place, start) = (end_of(now), Instant::now());
                client.replace(file, [place; 2], &key.to_string());
                times.push(start.elapsed().as_secs_f64());
                now.push(*key);
                std::thread::sleep(Duration::from_millis(*pause));
            }
        }
    }
    let mut rows = vec![["Fading", "Keystrokes", "Median", "90th percentile"].map(str::to_owned).to_vec()];
    for (name, (_, _, times)) in ["off", "on"].into_iter().zip(&servers) {
        let figures = [0.5, 0.9].map(|share| milliseconds(percentile(times, share)));
        rows.push([name.to_owned(), times.len().to_string()].into_iter().chain(figures).collect());
    }
    println!("{}", table(&rows));
}
