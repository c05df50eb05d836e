//! The cost of the algorithms on a glide or Elm program: Figures 15 and 16 of Toyn, Dix and Runciman (1987).

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use clap::Args;

use crate::base::error::Error;
use crate::base::files::{Disk, Files, Overlay};
use crate::base::source::Source;
use crate::base::wording::counted;
use crate::disk::find;
use crate::engine::{Algorithm, Method};
use crate::lang::{Options, glide};
use crate::pipeline::{Cost, Rehearsal};
use crate::report::cost::{Count, Experiment, Reviewed, Row, percentage};
use crate::report::text::Paths;
use crate::session::Session;

/// A measurement is repeated, and the best time kept, until it has taken this long in all or been made this often.
const PATIENCE: Duration = Duration::from_millis(30);
const REPEATS: usize = 20;

const EAGER: &str = "nikhil, eager";

#[derive(Args)]
#[group(id = "algorithms")]
pub struct Arguments {
    /// In glide and Elm, count the change to this later version. Repeat it for a series of changes
    #[arg(long, value_name = "VERSION", requires = "paths")]
    then: Vec<PathBuf>,
    /// In glide, count the items of this file as they are entered, one by one
    #[arg(long, value_name = "FILE", requires = "paths", conflicts_with = "then")]
    redefine: Option<PathBuf>,
    /// Measure our versions of the paper's two programs, and show its figures beside ours
    #[arg(long)]
    pub paper: bool,
    /// Add times to the JSON, which then differs from run to run
    #[arg(long)]
    pub times: bool,
}

impl Arguments {
    pub fn names_changes(&self) -> bool {
        !self.then.is_empty() || self.redefine.is_some()
    }
}

/// A version of a program: where it is, and the files to read it from.
type Stage = (PathBuf, Overlay);

pub fn measure(path: &Path, arguments: &Arguments, options: &Options) -> Result<Reviewed, Error> {
    let on_disk = |path: &Path| (find::program_at(path), Overlay::new(Arc::new(Disk)));
    let mut stages = vec![on_disk(path)];
    stages.extend(arguments.then.iter().map(|path| on_disk(path)));
    if let Some(script) = &arguments.redefine {
        if crate::lang::language_of(&Disk, path)?.name != glide::LANGUAGE.name {
            return Err(Error::new(path, "is not in glide, so --redefine does not apply; use --then"));
        }
        stages = redefined(&*Disk.source(path)?, &Disk.source(script)?);
    }
    compare(&stages, options)
}

/// The two programs, each with the rows that the paper prints for it.
pub fn paper() -> Result<Vec<Reviewed>, Error> {
    let [queens, edit, undo, nothing] = [
        ("queens.glide", include_str!("../../../examples/glide/queens.glide")),
        ("edit.glide", include_str!("../../../examples/glide/edit.glide")),
        ("undo.session", include_str!("../../../examples/glide/undo.session")),
        ("", ""),
    ]
    .map(|(name, text)| Source::new(name, text));
    let options = Options::incremental();
    let mut queens = compare(&redefined(&queens, &nothing), &options)?;
    let mut edit = compare(&redefined(&edit, &undo), &options)?;

    let loading = |algorithm, unifications, redone, definitions, extra| Row {
        extra: Some(extra),
        ..Row::published(algorithm, vec![Count { unifications, redone: Some(redone), definitions }])
    };
    queens.loading.rows.extend([
        loading(EAGER, 180, 0, Some(0), 0),
        loading("nikhil", 408, 408 - 180, Some(16), 127),
        loading("f", 199, 19, None, 10),
    ]);
    edit.loading.rows.extend([
        loading(EAGER, 334, 0, Some(0), 0),
        loading("nikhil", 749, 749 - 334, Some(18), 124),
        loading("f", 384, 47, None, 14),
    ]);
    let nikhil = [(46, 1), (82, 1), (58, 0), (16, 0)].map(|(unifications, definitions)| Count {
        unifications,
        redone: None,
        definitions: Some(definitions),
    });
    let f = [(34, 8), (77, 13), (68, 23), (18, 11)].map(|(unifications, redone)| Count {
        unifications,
        redone: Some(redone),
        definitions: None,
    });
    edit.modifying.rows.extend([Row::published("nikhil", nikhil.into()), Row::published("f", f.into())]);
    Ok(vec![queens, edit])
}

/// `program`, and what it becomes with each item of `script`.
fn redefined(program: &Source, script: &Arc<Source>) -> Vec<Stage> {
    let stage = |text| {
        let mut files = Overlay::new(Arc::new(Disk));
        files.set(program.path(), Some(text));
        (program.path().to_owned(), files)
    };
    std::iter::once(program.text().to_owned()).chain(glide::versions(program, script)).map(stage).collect()
}

/// Every algorithm, and between the last two each of the things that `g` adds to `f`.
fn methods() -> Vec<(&'static str, Method)> {
    let named = |&algorithm: &Algorithm| (algorithm.name(), algorithm.into());
    let mut methods: Vec<_> = Algorithm::ALL.iter().map(named).collect();
    let f = Method::from(Algorithm::F);
    let halfway = [
        ("f + cut-off", Method { cuts_off: true, ..f }),
        ("f + linear order", Method { is_linear: true, ..f }),
    ];
    methods.splice(methods.len() - 1..methods.len() - 1, halfway);
    methods
}

fn compare(stages: &[Stage], options: &Options) -> Result<Reviewed, Error> {
    let (path, files) = &stages[0];
    let program = Session::open(files.clone(), path, options)?;
    let Some((engine, own)) = program.analysis().engine() else {
        return Err(Error::new(
            path,
            format!("is in {}, for which nothing is counted", program.language.name),
        ));
    };
    let load = |method, load: fn(&mut Rehearsal<'_>) -> Cost| {
        best_of(|| Ok(vec![load(&mut Rehearsal::new(engine, own.clone(), method))])).map(|costs| costs[0])
    };
    let nikhil_eager = load(Algorithm::Nikhil.into(), |rehearsal| rehearsal.load_eagerly())?;
    let eager = load(Method::default(), |rehearsal| rehearsal.load_eagerly())?;

    let mut loading = Experiment { steps: vec!["loading".to_owned()], rows: Vec::new() };
    let mut modifying =
        Experiment { steps: ["same type", "new type"].map(str::to_owned).into(), rows: Vec::new() };
    loading.rows.push(Row { extra: Some(0), ..row(EAGER, Algorithm::Nikhil, &[nikhil_eager]) });
    for (name, method) in methods() {
        let lazy = load(method, |rehearsal| rehearsal.load_lazily())?;
        // Linking a use for the first time is not redoing it, so what counts is the excess over eager loading.
        let once = if method.algorithm == Algorithm::Nikhil { nikhil_eager } else { eager };
        let lazy = Cost { obsolete: lazy.unifications.saturating_sub(once.unifications), ..lazy };
        let extra = Some(percentage(lazy.obsolete, once.unifications));
        loading.rows.push(Row { extra, ..row(name, method.algorithm, &[lazy]) });

        let costs = best_of(|| match stages {
            [_] => {
                let mut rehearsal = Rehearsal::new(engine, own.clone(), method);
                rehearsal.load_eagerly();
                Ok(vec![rehearsal.keep_types(), rehearsal.change_types()])
            }
            _ => follow(stages, &Options { method, ..options.clone() }, &mut modifying.steps),
        })?;
        modifying.rows.push(row(name, method.algorithm, &costs));
    }
    let rehearsal = Rehearsal::new(engine, own.clone(), Method::default());
    Ok(Reviewed {
        path: Paths::like(path).show(path),
        language: program.language.name,
        definitions: rehearsal.definitions(),
        constraints: eager.unifications,
        phase_one: eager.phase_one,
        sampled: (stages.len() == 1).then(|| rehearsal.sample().len()),
        loading,
        modifying,
    })
}

/// The cost of each step through `stages`. `names` gets what each step edits.
fn follow(stages: &[Stage], options: &Options, names: &mut Vec<String>) -> Result<Vec<Cost>, Error> {
    let mut program = Session::open(stages[0].1.clone(), &stages[0].0, options)?;
    names.clear();
    let step = |(path, files): &Stage| {
        let start = Instant::now();
        program.move_to(files.clone(), path);
        program.apply()?;
        let time = start.elapsed();
        names.push(match &program.step.edits[..] {
            [] => "no edit".to_owned(),
            [only] => only.definition.to_string(),
            edits => counted(edits.len(), "edit"),
        });
        Ok(Cost::of(&program.step, time))
    };
    stages[1..].iter().map(step).collect()
}

fn best_of(mut measure: impl FnMut() -> Result<Vec<Cost>, Error>) -> Result<Vec<Cost>, Error> {
    let start = Instant::now();
    let mut best = measure()?;
    for _ in (1..REPEATS).take_while(|_| start.elapsed() < PATIENCE) {
        for (best, again) in best.iter_mut().zip(measure()?) {
            best.time = best.time.min(again.time);
        }
    }
    Ok(best)
}

fn row(name: &'static str, algorithm: Algorithm, costs: &[Cost]) -> Row {
    let count = |cost: &Cost| Count {
        unifications: cost.unifications,
        redone: Some(cost.obsolete),
        definitions: (algorithm == Algorithm::Nikhil).then_some(cost.definitions),
    };
    let Cost { fell_back, time, .. } = costs.iter().copied().sum();
    let counts = costs.iter().map(count).collect();
    let microseconds = Some(time.as_micros());
    Row { algorithm: name, published: false, counts, extra: None, fell_back, microseconds }
}
