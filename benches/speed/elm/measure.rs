//! Takes the measurements on one project. Every run that is timed must find the errors that it should, which is mostly none.

use std::collections::{BTreeMap, HashSet};
use std::fs;
use std::path::PathBuf;
use std::process::Command;
use std::time::{Duration, Instant};

use retyck::Program;

use super::edits::{self, Edit};
use super::figures::{Figures, Quantity};
use super::project::Project;
use super::scan;
use crate::process::{interleaved, peak_memory, running, running_together, succeeding};

/// How many edits the running engine is timed on.
const EDITS: usize = 1_000;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Row {
    /// A check with no cache
    Cold,
    /// A check of what was checked just before
    Unchanged,
    /// A check after an edit to the body of a function
    Body,
    /// A check after an edit to a widely used type
    Type,
    /// The same two edits in a running engine
    Engine,
    /// An edit in a running engine while errors stand in other files, and while none do
    Errors,
    /// One thread, two threads, and two processes of one thread
    Threads,
    /// The peak memory of a cold check
    Memory,
    /// Only reading and scanning the files, and only starting the binary
    Floor,
}

pub struct Bench {
    pub retyck: PathBuf,
    pub compiler: Option<PathBuf>,
    /// Empty for all.
    pub rows: Vec<Row>,
}

impl Bench {
    pub fn compiler_version(&self) -> Option<String> {
        let output = succeeding(Command::new(self.compiler.as_ref()?).arg("--version"));
        Some(String::from_utf8_lossy(&output.stdout).trim().to_owned())
    }

    pub fn measure(&self, project: Project) -> Figures {
        let mut engine = Program::open(&project.target).unwrap_or_else(|error| panic!("{error}"));
        if let Some(error) = engine.diagnostics().first() {
            panic!("{} has errors, such as:\n{error}", project.name);
        }
        let body = edits::body(&project, &mut engine, &HashSet::new()).expect("a function to edit");
        let ty = edits::widely_used_type(&project, &mut engine);
        let [function, type_name] = [&body, &ty].map(|edit| format!("`{}.{}`", edit.module.name, edit.name));
        println!("{}: the edits are to {function} and {type_name}", project.name);

        let mut run = Run { bench: self, project: &project, amounts: BTreeMap::new() };
        if self.wants(Row::Engine) {
            run.in_engine(&mut engine, &body, Quantity::EngineBody);
            run.in_engine(&mut engine, &ty, Quantity::EngineType);
        }
        if self.wants(Row::Errors) {
            run.among_errors(&mut engine, &ty);
        }
        drop(engine);
        run.processes(&body, &ty);
        Figures { name: project.name.clone(), lines: project.lines(), amounts: run.amounts }
    }

    fn wants(&self, row: Row) -> bool {
        self.rows.is_empty() || self.rows.contains(&row)
    }
}

struct Run<'a> {
    bench: &'a Bench,
    project: &'a Project,
    amounts: BTreeMap<Quantity, f64>,
}

impl Run<'_> {
    /// The median time from handing over the text to having the diagnostics, making the edit and undoing it in turn.
    fn in_engine(&mut self, engine: &mut Program, edit: &Edit, quantity: Quantity) {
        let standing = engine.diagnostics().len();
        let (began, mut times) = (Instant::now(), Vec::new());
        while times.len() < EDITS && began.elapsed() < Duration::from_secs(1) {
            for text in [edit.text.clone(), edit.module.text.clone()] {
                let start = Instant::now();
                engine.edit(&edit.module.path, text).unwrap();
                let diagnostics = engine.diagnostics();
                times.push(start.elapsed());
                assert!(diagnostics.len() == standing && engine.why().edited().eq([edit.name]));
            }
        }
        times.sort();
        self.amounts.insert(quantity, times[times.len() / 2].as_secs_f64());
    }

    fn among_errors(&mut self, engine: &mut Program, varied: &Edit) {
        let (breaking, faulty_files) = edits::breaking(self.project, engine, varied);
        let Some(unrelated) = edits::body(self.project, engine, &faulty_files) else {
            println!("{}: the errors leave no module alone", self.project.name);
            return;
        };
        self.in_engine(engine, &unrelated, Quantity::EngineApart);
        engine.edit(&breaking.module.path, &breaking.text).unwrap();
        let errors = engine.diagnostics().len();
        println!(
            "{}: breaking `{}.{}` makes {errors} errors",
            self.project.name, breaking.module.name, breaking.name
        );
        self.in_engine(engine, &unrelated, Quantity::EngineAmongErrors);
    }

    fn processes(&mut self, body: &Edit, ty: &Edit) {
        let (bench, cache) = (self.bench, self.project.folder().join("elm-stuff"));
        let forget = || _ = fs::remove_dir_all(&cache);
        // The first build also builds the packages, which stay built in ELM_HOME.
        let needs_compiler = [Row::Cold, Row::Unchanged, Row::Body, Row::Type, Row::Memory];
        if let Some(mut make) = self.make().filter(|_| needs_compiler.iter().any(|&row| bench.wants(row))) {
            succeeding(&mut make);
        }
        if bench.wants(Row::Cold) {
            self.side_by_side([Quantity::Cold, Quantity::CompilerCold], |_| forget());
        }
        if bench.wants(Row::Unchanged) {
            self.side_by_side([Quantity::Unchanged, Quantity::CompilerUnchanged], |_| {});
        }
        for (row, edit, quantities) in [
            (Row::Body, body, [Quantity::Body, Quantity::CompilerBody]),
            (Row::Type, ty, [Quantity::Type, Quantity::CompilerType]),
        ] {
            if bench.wants(row) {
                let save = |round: usize| {
                    fs::write(&edit.module.path, [&edit.text, &edit.module.text][round % 2]).unwrap()
                };
                self.side_by_side(quantities, save);
            }
        }
        if bench.wants(Row::Threads) {
            let check = |threads: &str| {
                let mut check = self.check();
                check.env("RAYON_NUM_THREADS", threads);
                check
            };
            // Two processes share nothing, so they show how much of a second core the machine has to give.
            let mut sets = [vec![check("1")], vec![check("2")], vec![check("1"), check("1")]];
            let times = interleaved(&mut sets.each_mut().map(|set| running_together(set)), |_| {});
            self.note([Quantity::OneThread, Quantity::TwoThreads, Quantity::TwoProcesses], times);
        }
        if bench.wants(Row::Floor) {
            let mut start = Command::new(&bench.retyck);
            start.arg("--version");
            self.note([Quantity::Start], interleaved(&mut [running(&mut start)], |_| {}));
            self.note([Quantity::Scan], vec![crate::fastest(7, || assert!(scan::project(self.project) > 0))]);
        }
        if bench.wants(Row::Memory) {
            forget();
            let commands = [(Quantity::Memory, Some(self.check())), (Quantity::CompilerMemory, self.make())];
            for (quantity, command) in commands {
                let peak = command.as_ref().and_then(peak_memory);
                self.amounts.extend(peak.map(|bytes| (quantity, bytes as f64)));
            }
        }
    }

    fn side_by_side(&mut self, quantities: [Quantity; 2], prepare: impl FnMut(usize)) {
        let mut commands: Vec<Command> = [self.check()].into_iter().chain(self.make()).collect();
        let mut runs: Vec<_> = commands.iter_mut().map(running).collect();
        self.note(quantities, interleaved(&mut runs, prepare));
    }

    fn note(&mut self, quantities: impl IntoIterator<Item = Quantity>, times: Vec<Duration>) {
        self.amounts.extend(quantities.into_iter().zip(times.iter().map(Duration::as_secs_f64)));
    }

    fn check(&self) -> Command {
        let mut command = Command::new(&self.bench.retyck);
        command.current_dir(self.project.folder()).arg("check").arg(&self.project.target);
        command
    }

    fn make(&self) -> Option<Command> {
        let mut command = Command::new(self.bench.compiler.as_ref()?);
        command.current_dir(self.project.folder()).args(["make", "--output=/dev/null", "--report=json"]);
        if self.project.is_application {
            command.args(self.project.modules.iter().map(|module| &module.path));
        }
        Some(command)
    }
}
