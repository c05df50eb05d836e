//! Compares retyck with the Elm compiler on seeded mutants of real projects. `docs/differential.md` is the guide.

mod audit;
mod compiler;
mod mutate;
mod project;
mod refactor;
mod tally;
mod tokens;
mod trial;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;
use fastrand::Rng;

use compiler::{Answer, Compiler};
use mutate::{MUTATIONS, Mutant, Mutation};
use project::Project;
use refactor::REFACTORINGS;
use tally::Tally;
use trial::{Checker, Trial};

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

/// Compares retyck with the Elm compiler on seeded mutants. Exits 1 if they disagree.
#[derive(Parser)]
struct Arguments {
    /// Folders with an elm.json. Nothing is written into them
    #[arg(required = true)]
    projects: Vec<PathBuf>,
    /// The Elm compiler: an absolute path, or a command on the PATH
    #[arg(long, default_value = "elm")]
    compiler: PathBuf,
    /// Where the packages are [default: $ELM_HOME, else ~/.elm]
    #[arg(long, value_name = "FOLDER")]
    elm_home: Option<PathBuf>,
    /// How many mutants to make of each project
    #[arg(long, default_value_t = 220)]
    mutants: usize,
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Make the first steps of refactorings, instead of slips
    #[arg(long)]
    refactorings: bool,
    /// Remove every top-level annotation first
    #[arg(long)]
    unannotated: bool,
    /// Keep the compiler's answers here, and use those that are here already
    #[arg(long, value_name = "FOLDER")]
    cache: Option<PathBuf>,
    /// Only ask the compiler, to fill the cache
    #[arg(long, requires = "cache")]
    record: bool,
    /// Write an account of each finding here, with the mutated module
    #[arg(long, value_name = "FOLDER", default_value = "target/differential")]
    out: PathBuf,
    /// Also write an account of every Nth mutant that the compiler rejects, to read the two messages side by side
    #[arg(long, value_name = "N")]
    sample: Option<std::num::NonZeroUsize>,
    /// How long the compiler may take, in seconds
    #[arg(long, default_value_t = 30)]
    timeout: u64,
}

fn main() -> ExitCode {
    let (arguments, mut tally) = (Arguments::parse(), Tally::default());
    for folder in &arguments.projects {
        if let Err(error) = test(folder, &arguments, &mut tally) {
            eprintln!("error: {}: {error}", folder.display());
            return ExitCode::from(2);
        }
    }
    let status = ExitCode::from(u8::from(tally.has_disagreement()));
    if !arguments.record {
        tally.print();
    }
    status
}

fn test(folder: &Path, arguments: &Arguments, tally: &mut Tally) -> Outcome<()> {
    let mut project = Project::read(folder)?;
    if arguments.unannotated {
        project.modules.values_mut().for_each(|text| *text = tokens::without_annotations(text));
    }
    let mut compiler = Compiler::new(arguments, &project)?;
    let mut checker = Checker::new(&project, arguments.elm_home.as_deref());
    let unchanged = compiler.judge(None)?;
    if let Answer::Rejected(problems) = &unchanged
        && let Some(problem) = problems.iter().find(|problem| problem.file.is_none())
    {
        return Err(format!("the compiler cannot build it: {}", problem.message).into());
    }
    // A mutant of a project that is broken already would show nothing.
    let count = if matches!(unchanged, Answer::Accepted) { arguments.mutants } else { 0 };
    let mutations = if arguments.refactorings { &REFACTORINGS[..] } else { &MUTATIONS[..] };
    let mutants = mutants(&project, mutations, count, arguments.seed);
    let mut flagged = 0;
    for (number, mutant) in
        [None].into_iter().chain(mutants.iter().map(|(path, mutant)| Some((*path, mutant)))).enumerate()
    {
        let change = mutant.map(|(path, mutant)| (path, mutant.text.as_str()));
        let theirs = if change.is_some() { compiler.judge(change)? } else { unchanged.clone() };
        if arguments.record {
            continue;
        }
        let counts = tally
            .mutations
            .entry(mutant.map_or("(unchanged)", |(_, mutant)| mutant.mutation.name))
            .or_default();
        counts.accepted += usize::from(matches!(theirs, Answer::Accepted));
        counts.rejected += usize::from(matches!(theirs, Answer::Rejected(_)));
        let trial = Trial { project: &project, mutant, theirs: &theirs, ours: &checker.ask(change) };
        let findings = trial.assess(tally);
        flagged += findings.len();
        findings.iter().for_each(|&finding| *tally.findings.entry(finding).or_default() += 1);
        let is_sample = matches!(theirs, Answer::Rejected(_))
            && arguments.sample.is_some_and(|every| number % every == 0);
        let headings = findings.iter().map(|finding| format!("{finding:?}"));
        for heading in headings.chain(is_sample.then(|| "Sample".to_owned())) {
            let (folder, name) = (arguments.out.join(heading), format!("{}-{number}", project.name));
            fs::create_dir_all(&folder)?;
            fs::write(folder.join(format!("{name}.txt")), trial.account()?)?;
            change.map(|(_, text)| fs::write(folder.join(format!("{name}.elm")), text)).transpose()?;
        }
    }
    println!("{}: {} mutants, {flagged} findings", project.name, mutants.len());
    Ok(())
}

/// Distinct mutants, each kind in turn, spread over the modules by their size. They come file by file, which spares the
/// compiler some rebuilding.
fn mutants<'a>(
    project: &'a Project,
    mutations: &'static [Mutation],
    count: usize,
    seed: u64,
) -> Vec<(&'a Path, Mutant)> {
    const TRIES: usize = 200;
    let (mut random, mut mutants) = (Rng::with_seed(seed), Vec::<(&Path, Mutant)>::new());
    let size: usize = project.modules.values().map(String::len).sum();
    for mutation in mutations.iter().cycle().take(count * mutations.len()) {
        if mutants.len() == count || size == 0 {
            break;
        }
        let found = (0..TRIES).find_map(|_| {
            let mut offset = random.u64(..size as u64) as usize;
            let (path, text) = project
                .modules
                .iter()
                .find(|(_, text)| offset.checked_sub(text.len()).map(|rest| offset = rest).is_none())?;
            let mutant = mutate::mutate(text, mutation, &mut random)?;
            mutants.iter().all(|(_, other)| other.text != mutant.text).then_some((path.as_path(), mutant))
        });
        mutants.extend(found);
    }
    mutants.sort_by_key(|&(path, _)| path);
    mutants
}
