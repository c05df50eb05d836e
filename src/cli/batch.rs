//! A command over many programs: each on its own and in parallel, with results written in the order of their paths.
//!
//! An interned name is never freed, so a process grows with every program that it has seen. A large corpus is
//! therefore dealt out to *workers*, one after another. A worker is this same command, started again. It reads its
//! programs from standard input, answers with a line of JSON for each, and ends once it holds many names.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, IsTerminal, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::{Child, Command, Stdio};
use std::sync::{Mutex, PoisonError};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use rayon::prelude::*;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::Status;
use super::output::{Failure, Output};
use crate::base::error::Error;
use crate::base::symbol::Symbol;
use crate::disk::find::Found;

/// Set for a worker. It says whether its answers end up on a `terminal`, since it writes them to a pipe.
const WORKER: &str = "RETYCK_WORKER";

/// No more programs than this are checked without workers.
const FEW: usize = 16;

/// The most programs that one worker is offered. It also bounds the results that wait for a slow program before them.
const SHARE: usize = 1_000;

/// A worker starts no further program once it holds this many names for each thread. They take about 3 MB.
const NAMES: usize = 25_000;

/// What came of one program.
#[derive(Default, Serialize, Deserialize)]
pub struct Done<Counts> {
    /// For standard output.
    pub text: String,
    /// For standard error.
    pub remark: String,
    pub status: Status,
    /// What the command adds up.
    pub counts: Counts,
}

pub struct Batch {
    pub programs: Vec<Found>,
    /// A text that the command has read, and hands to its workers because they might not be able to read it again.
    pub handout: Option<String>,
    pub is_worker: bool,
}

/// A [`Found`] on its way to a worker.
#[derive(Serialize, Deserialize)]
struct Order {
    path: OsString,
    named: bool,
    /// Why it cannot be checked.
    reason: Option<String>,
    only: Vec<OsString>,
    relatives: Vec<Order>,
}

impl Order {
    fn of(found: &Found) -> Order {
        Order {
            path: found.path.clone().into(),
            named: found.named,
            reason: found.error.as_ref().map(|error| error.message().to_owned()),
            only: found.only.iter().map(OsString::from).collect(),
            relatives: found.relatives.iter().map(Order::of).collect(),
        }
    }

    /// With `failure`, that is why it and its relatives cannot be checked.
    fn into_found(self, failure: Option<&str>) -> Found {
        Found {
            error: failure.or(self.reason.as_deref()).map(|reason| Error::new(&self.path, reason)),
            path: self.path.into(),
            named: self.named,
            only: self.only.into_iter().map(Into::into).collect(),
            relatives: self.relatives.into_iter().map(|order| order.into_found(failure)).collect(),
        }
    }
}

/// Whether the results of this process are for a terminal.
pub fn is_for_terminal() -> bool {
    std::env::var_os(WORKER).map_or_else(|| io::stdout().is_terminal(), |target| target == "terminal")
}

/// What `work` gives for a program, or why it cannot be checked. A bug costs that program alone.
pub fn guarded<T>(found: &Found, work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    match &found.error {
        Some(error) => Err(error.clone()),
        None => catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(Error::bug(&found.path))),
    }
}

impl Batch {
    /// The programs that `find` gives, or in a worker those that it was sent.
    pub fn new(find: impl FnOnce() -> Vec<Found>) -> Batch {
        if std::env::var_os(WORKER).is_none() {
            return Batch { programs: find(), handout: None, is_worker: false };
        }
        let (handout, orders): (_, Vec<Order>) =
            serde_json::from_reader(io::stdin().lock()).unwrap_or_default();
        let programs = orders.into_iter().map(|order| order.into_found(None)).collect();
        Batch { programs, handout, is_worker: true }
    }

    /// The first program of the whole command. A worker does not know it.
    pub fn first(&self) -> Option<&Found> {
        self.programs.first().filter(|_| !self.is_worker)
    }

    /// The program, if the whole command has only one.
    pub fn only(&self) -> Option<&Found> {
        self.first().filter(|first| self.programs.len() == 1 && first.relatives.is_empty())
    }

    /// Does `work` on each program, shows each result to `add` and then writes it. Returns the greatest status.
    /// In a worker it does not return, so a command must write nothing before it.
    pub fn run<Counts: Send + Serialize + DeserializeOwned>(
        &self,
        output: &Output,
        work: impl Fn(&Found) -> Done<Counts> + Sync,
        mut add: impl FnMut(&mut Done<Counts>) + Send,
    ) -> Result<Status, Failure> {
        if self.is_worker {
            serve(&self.programs, work, output);
        }
        let mut status = Status::Clean;
        let progress = progress(self.programs.len());
        let is_terminal = is_for_terminal();
        let mut emit = |mut done: Done<Counts>| {
            add(&mut done);
            status = status.max(done.status);
            let write = || {
                // There is nowhere left to report a failure of standard error.
                _ = output.write_to_stderr(&done.remark);
                output.write(&done.text)
            };
            let Some(bar) = &progress else { return write() };
            bar.inc(1);
            let is_seen = !done.remark.is_empty() || (is_terminal && !done.text.is_empty());
            if is_seen { bar.suspend(write) } else { write() }
        };
        match &self.programs[..] {
            [only] => emit(work(only))?,
            few if few.len() <= FEW => in_order(few.iter(), work, emit)?,
            many => deal(many, self.handout.as_deref(), work, emit)?,
        }
        Ok(status)
    }
}

/// A bar for a run over many programs. It draws on standard error, and only if that is a terminal.
fn progress(programs: usize) -> Option<ProgressBar> {
    if programs < 2 {
        return None;
    }
    let style = ProgressStyle::with_template("Checking {bar:30} {pos} of {len}").ok()?;
    Some(ProgressBar::new(programs as u64).with_style(style).with_finish(ProgressFinish::AndClear))
}

/// Does `work` on all cores, and hands each result to `emit` as soon as those before it have been.
fn in_order<'a, T: Send>(
    programs: impl Iterator<Item = &'a Found> + Send,
    work: impl Fn(&Found) -> T + Sync,
    emit: impl FnMut(T) -> Result<(), Failure> + Send,
) -> Result<(), Failure> {
    let queue = Mutex::new((0, BTreeMap::new(), emit));
    programs.enumerate().par_bridge().try_for_each(|(index, found)| {
        let done = work(found);
        let (next, waiting, emit) = &mut *queue.lock().unwrap_or_else(PoisonError::into_inner);
        waiting.insert(index, done);
        while let Some(done) = waiting.remove(next) {
            emit(done)?;
            *next += 1;
        }
        Ok(())
    })
}

/// The life of a worker.
fn serve<T: Send + Serialize>(programs: &[Found], work: impl Fn(&Found) -> T + Sync, output: &Output) -> ! {
    let has_room = |_: &&Found| Symbol::count() < NAMES * rayon::current_num_threads();
    let line = |found: &Found| serde_json::to_string(&work(found)).expect("every key is a string") + "\n";
    let served = in_order(programs.iter().take_while(has_room), line, |line| output.write(&line));
    std::process::exit(served.is_err().into())
}

/// Has workers do `programs`. If one dies, as it may for lack of memory, that costs one program at most.
fn deal<T: Send + DeserializeOwned>(
    mut programs: &[Found],
    handout: Option<&str>,
    work: impl Fn(&Found) -> T + Sync,
    mut emit: impl FnMut(T) -> Result<(), Failure> + Send,
) -> Result<(), Failure> {
    let mut size = SHARE;
    while let [first, ..] = programs {
        let share = &programs[..size.min(programs.len())];
        let mut answered = match Worker::start(share, handout) {
            Ok(worker) => worker.relay(share.len(), &mut emit)?,
            Err(_) => in_order(share.iter(), &work, &mut emit).map(|()| share.len())?,
        };
        if answered == 0 && share.len() == 1 {
            let reason =
                "the process that checked it died; either memory ran out, or that is a bug in retyck";
            emit(work(&Order::of(first).into_found(Some(reason))))?;
            answered = 1;
        }
        // Any program that a dead worker had begun may be to blame, so the first is then tried alone.
        size = if answered == 0 { 1 } else { SHARE };
        programs = &programs[answered..];
    }
    Ok(())
}

struct Worker(Child);

impl Worker {
    fn start(programs: &[Found], handout: Option<&str>) -> io::Result<Worker> {
        let orders = serde_json::to_vec(&(handout, programs.iter().map(Order::of).collect::<Vec<_>>()))?;
        let mut command = Command::new(std::env::current_exe()?);
        command.args(std::env::args_os().skip(1)).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut worker =
            Worker(command.env(WORKER, if is_for_terminal() { "terminal" } else { "pipe" }).spawn()?);
        worker.0.stdin.take().expect("it was piped").write_all(&orders)?;
        Ok(worker)
    }

    /// Hands each of at most `limit` answers to `emit`, and returns how many there were.
    fn relay<T: DeserializeOwned>(
        mut self,
        limit: usize,
        emit: impl FnMut(T) -> Result<(), Failure>,
    ) -> Result<usize, Failure> {
        let lines = BufReader::new(self.0.stdout.take().expect("it was piped")).lines();
        let answers = lines.map_while(|line| serde_json::from_str(&line.ok()?).ok());
        answers.take(limit).map(emit).try_fold(0, |count, emitted| emitted.map(|()| count + 1))
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        // With its pipe closed it ends at its next answer. Killing it could leave the draft of a file behind.
        _ = self.0.wait();
    }
}
