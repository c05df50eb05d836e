//! Opt-in benchmarks: `cargo bench` runs every topic, and `cargo bench -- TOPIC` one. Each checks the answer that it
//! timed, and reports ratios within one run.

#[path = "../../tests/suite/lsp/client.rs"]
mod client;
mod corpus;
mod cpl;
mod editor;
mod elm;
mod levy;
mod process;
mod query;
mod shapes;
mod table;
mod unused;
mod why;

use std::ffi::OsString;
use std::time::{Duration, Instant};

const TOPICS: &[(&str, fn())] = &[
    // One line per topic.
    ("corpus", corpus::run),
    ("cpl", cpl::run),
    ("editor", editor::run),
    ("elm", elm::run),
    ("levy", levy::run),
    ("query", query::run),
    ("shapes", shapes::run),
    ("unused", unused::run),
    ("why", why::run),
];

fn main() {
    let chosen = arguments().next();
    let topics: Vec<_> =
        TOPICS.iter().filter(|(topic, _)| chosen.as_ref().is_none_or(|name| name == topic)).collect();
    if topics.is_empty() {
        let topics: Vec<&str> = TOPICS.iter().map(|(topic, _)| *topic).collect();
        eprintln!("the first argument must be a topic: {}", topics.join(", "));
        std::process::exit(2);
    }
    for (topic, run) in topics {
        println!("# {topic}");
        run();
    }
}

/// The topic and then its options, without the flag that Cargo adds.
fn arguments() -> impl Iterator<Item = OsString> {
    std::env::args_os().skip(1).filter(|argument| argument != "--bench")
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
