//! The time and the memory that other processes take. Each must succeed.

use std::path::PathBuf;
use std::process::{Child, Command, Output, Stdio};
use std::time::{Duration, Instant};

const LEAST_ROUNDS: usize = 5;
const MOST_ROUNDS: usize = 200;

/// Past the least number of rounds, no further one starts after this long.
const PATIENCE: Duration = Duration::from_secs(5);

/// `program` as it can be run from any folder. A bare name is left to be found on the search path.
pub fn runnable(program: PathBuf) -> PathBuf {
    if program.components().count() == 1 { program } else { std::path::absolute(program).unwrap() }
}

pub fn succeeding(command: &mut Command) -> Output {
    let program = command.get_program().to_string_lossy().into_owned();
    // The Elm compiler now and then trips over a lock of its own.
    let is_busy = |output: &Output| String::from_utf8_lossy(&output.stderr).contains("resource busy");
    let tries =
        std::iter::repeat_with(|| command.output().unwrap_or_else(|error| panic!("{program}: {error}")));
    let output = tries.take(5).find(|output| !is_busy(output)).expect("a run that is not locked out");
    let [stdout, stderr] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(output.status.success(), "{program} ended with {}:\n{stdout:.2000}{stderr:.2000}", output.status);
    output
}

/// The least time of each of `runs`. They take turns, so that all meet the same disturbances, and `prepare` is given
/// the number of each round before it starts.
pub fn interleaved(runs: &mut [impl FnMut()], mut prepare: impl FnMut(usize)) -> Vec<Duration> {
    let (began, mut least) = (Instant::now(), vec![Duration::MAX; runs.len()]);
    for round in (0..MOST_ROUNDS).take_while(|&round| round < LEAST_ROUNDS || began.elapsed() < PATIENCE) {
        prepare(round);
        for (run, least) in runs.iter_mut().zip(&mut least) {
            *least = crate::fastest(1, run).min(*least);
        }
    }
    least
}

/// What runs `command` each time it is called.
pub fn running(command: &mut Command) -> impl FnMut() {
    || _ = succeeding(command)
}

/// What runs all of `commands` at the same time, each time it is called.
pub fn running_together(commands: &mut [Command]) -> impl FnMut() {
    || {
        let start = |command: &mut Command| command.stdout(Stdio::null()).spawn().unwrap();
        let children: Vec<Child> = commands.iter_mut().map(start).collect();
        assert!(children.into_iter().all(|mut child| child.wait().unwrap().success()));
    }
}

/// The most memory that `command` has resident, in bytes. `None` unless GNU time is installed.
pub fn peak_memory(command: &Command) -> Option<u64> {
    let mut time = Command::new("time");
    time.arg("--format=%M");
    Command::new("time").arg("--version").output().ok().filter(|output| output.status.success())?;
    time.arg(command.get_program()).args(command.get_args()).current_dir(command.get_current_dir()?);
    let stderr = succeeding(&mut time).stderr;
    Some(String::from_utf8_lossy(&stderr).lines().last()?.parse::<u64>().ok()? * 1024)
}
