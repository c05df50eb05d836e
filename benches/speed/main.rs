//! Opt-in benchmarks: `cargo bench` runs every topic, and `cargo bench -- TOPIC` one. Each checks the answer that it
//! timed, and reports ratios within one run.

mod cpl;
mod levy;

use std::time::{Duration, Instant};

const TOPICS: &[(&str, fn())] = &[
    // One line per topic.
    ("cpl", cpl::run),
    ("levy", levy::run),
];

fn main() {
    let chosen: Vec<String> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    if let Some(unknown) = chosen.iter().find(|name| TOPICS.iter().all(|(topic, _)| topic != name)) {
        let topics: Vec<&str> = TOPICS.iter().map(|(topic, _)| *topic).collect();
        eprintln!("there is no topic `{unknown}`; there are: {}", topics.join(", "));
        std::process::exit(2);
    }
    for (topic, run) in
        TOPICS.iter().filter(|(topic, _)| chosen.is_empty() || chosen.iter().any(|name| name == topic))
    {
        println!("# {topic}");
        run();
    }
}

/// The least time that `work` takes in `runs` tries: the one least disturbed by other processes.
fn fastest(runs: usize, mut work: impl FnMut()) -> Duration {
    let timed = |_| {
        let start = Instant::now();
        work();
        start.elapsed()
    };
    (0..runs).map(timed).min().unwrap_or_default()
}
