//! Random edits to Elm programs. After each, all that is kept must be what a fresh check finds.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use serde_json::json;

use super::damage::Damager;
use super::judge;
use super::programs::{Editor, MODULES};
use crate::analysis::Relation;
use crate::base::files::Overlay;
use crate::base::threads;
use crate::engine::{Algorithm, Keep};
use crate::lang::Options;
use crate::lang::testing::{assert_explained, share};
use crate::report::why::tests as why;
use crate::session::Session;
use crate::session::facts::topics;

const QUICK_EDITS: usize = 1_200;
const EDITS_PER_PROGRAM: usize = 25;

/// No such folders exist: every file is held in memory.
pub const FOLDER: &str = "/nowhere/shop";
pub const HOME: &str = "/nowhere/home";

/// The relations whose rows do not depend on history. In the others, variables have other numbers.
const TIMELESS: &str = "constraint uses occurrence looked_up error conflict definition depends module import exposes \
    field type constructor takes returns type_part branch handles swallows";

/// How often each rule was used and each code reported.
type Tally = BTreeMap<&'static str, usize>;

/// The text of each of [`MODULES`], if its file exists.
type Texts = Vec<Option<String>>;

#[test]
fn after_every_edit_the_results_are_those_of_a_fresh_check() {
    let edits = share(QUICK_EDITS);
    let seeds = 0..edits.div_ceil(EDITS_PER_PROGRAM) as u64;
    let tallies: Vec<Tally> = threads::run(|| seeds.into_par_iter().map(run).collect());
    let mut total = Tally::new();
    tallies.into_iter().flatten().for_each(|(what, count)| *total.entry(what).or_default() += count);
    println!("{edits} edits: {total:?}");
    let rules = "redefined read refined released displaced regrouped type-redefined";
    let codes = "mismatch too-general undefined ambiguous-name shadowing duplicate missing-patterns";
    for reached in
        rules.split(' ').chain(codes.split(' ')).chain(["import-cycle", "missing-module", "syntax"])
    {
        assert!(total.contains_key(reached), "no edit reached `{reached}`: {total:?}");
    }
}

pub fn path_of(module: &str) -> PathBuf {
    PathBuf::from(format!("{FOLDER}/{}.elm", module.replace('.', "/")))
}

/// An application whose elm/core is the built-in one, with a definition after each annotation.
pub fn application() -> Overlay {
    let core = Path::new(HOME).join("0.19.1/packages/elm/core/1.0.5");
    let (mut files, mut exposed) = (Overlay::on_disk(), Vec::new());
    for module in include_str!("../project/core.signatures").split("\nmodule ").skip(1) {
        let defined = |line: &str| match line.split_once(" : ") {
            Some((name, _)) => format!("{line}\n{name} = {name}\n"),
            None => format!("{line}\n"),
        };
        let (name, text) =
            (module.split(' ').next().unwrap(), module.lines().map(defined).collect::<String>());
        files.set(&core.join(format!("src/{}.elm", name.replace('.', "/"))), Some(format!("module {text}")));
        exposed.push(name);
    }
    let package = json!({ "type": "package", "name": "elm/core", "elm-version": "0.19.0 <= v < 0.20.0",
        "exposed-modules": exposed, "dependencies": {} });
    let own = json!({ "type": "application", "elm-version": "0.19.1", "source-directories": ["."],
        "dependencies": { "direct": { "elm/core": "1.0.5" }, "indirect": {} } });
    files.set(&core.join("elm.json"), Some(package.to_string()));
    files.set(&Path::new(FOLDER).join("elm.json"), Some(own.to_string()));
    files
}

/// The versions of one program. Half of the programs suffer dense damage.
pub fn versions(seed: u64) -> Vec<Texts> {
    let (mut editor, mut damager) = (Editor::new(seed), Damager::new(seed));
    let version = |_| {
        if seed % 4 < 2 {
            editor.edit();
            editor.texts()
        } else {
            damager.edit();
            damager.texts()
        }
    };
    (0..=EDITS_PER_PROGRAM).map(version).collect()
}

/// Every other program follows the default algorithm, and the rest take turns. One in three is an application, where
/// all modules count; otherwise only those count that `Main` reaches.
fn run(seed: u64) -> Tally {
    let turn = Algorithm::ALL[seed as usize / 4 % Algorithm::ALL.len()];
    let algorithm = if seed.is_multiple_of(2) { Algorithm::default() } else { turn };
    let options = Options { method: algorithm.into(), elm_home: Some(HOME.into()), ..Options::incremental() };
    let is_application = seed.is_multiple_of(3);
    let (mut files, path) =
        if is_application { (application(), FOLDER.into()) } else { (Overlay::on_disk(), path_of("Main")) };
    let versions = versions(seed);
    MODULES.iter().zip(&versions[0]).for_each(|(module, text)| files.set(&path_of(module), text.clone()));
    let mut session = Session::open(files, &path, &options).unwrap();
    let mut tally = Tally::new();
    for (step, pair) in versions.windows(2).enumerate() {
        let (before, after) = (&pair[0], &pair[1]);
        let changed = || (0..MODULES.len()).filter(|&module| before[module] != after[module]);
        let story = || {
            let old = changed().filter_map(|module| before[module].as_deref()).collect::<Vec<_>>().join("\n");
            let new = after.iter().flatten().map(String::as_str).collect::<Vec<_>>().join("\n");
            format!("seed {seed}, step {step}, {algorithm:?}\n==== changed from\n{old}\n==== all now\n{new}")
        };
        changed().for_each(|module| session.edit(&path_of(MODULES[module]), after[module].clone()));
        session.apply().unwrap();
        assert_explained(&session.step);

        let fresh = |keep| {
            Session::open(session.files().clone(), &path, &Options { keep, ..options.clone() }).unwrap()
        };
        let (once, diagnostics) = (fresh(Keep::Nothing), session.diagnostics());
        assert_same(&diagnostics, &once.diagnostics(), story);
        assert_same(&session.analysis().definitions(), &once.analysis().definitions(), story);
        if step as u64 == seed % EDITS_PER_PROGRAM as u64 {
            why::assert_answers_agree(&session.step, session.analysis());
            assert_same(
                &why::explanations(session.analysis(), 23),
                &why::explanations(once.analysis(), 23),
                story,
            );
            why::assert_derivations_are_exact(session.analysis(), seed, 40);
        }
        // Asking for the facts also has the session keep results that the later edits must drop.
        if step % 8 == 4 {
            assert_same(&timeless_facts(&session), &timeless_facts(&fresh(Keep::Facts)), story);
        }
        if let Some((is_accepted, words)) =
            Some(after).filter(|_| !is_application).and_then(|now| judge::verdict(now))
        {
            assert_eq!(diagnostics.is_empty(), is_accepted, "{diagnostics:#?}\n{words}\n{}", story());
            *tally
                .entry(if is_accepted { "accepted by the judge" } else { "refused by the judge" })
                .or_default() += 1;
        }
        let rules = session.step.obsolete.iter().map(|obsolete| obsolete.rule);
        for reached in rules.chain(diagnostics.iter().map(|diagnostic| diagnostic.code.name)) {
            *tally.entry(reached).or_default() += 1;
        }
    }
    tally
}

fn timeless_facts(session: &Session) -> Vec<(&'static str, Vec<String>)> {
    let schemas = topics(session.language).flat_map(|topic| topic.relations);
    let timeless = schemas.filter(|schema| TIMELESS.split(' ').any(|name| name == schema.name));
    let relations = timeless.map(|schema| Relation::new(schema, |rows| session.fill(rows)));
    let mut rows: Vec<_> = relations
        .flat_map(|relation| relation.rows.into_iter().map(move |row| (relation.name, row)))
        .collect();
    for hint in MODULES.iter().flat_map(|module| session.analysis().hints(&path_of(module))) {
        rows.push(("hint", vec![format!("{:?}", hint.location), hint.text]));
    }
    rows.sort();
    rows
}

fn assert_same<T: PartialEq + Debug>(edited: &[T], fresh: &[T], story: impl Fn() -> String) {
    let only = |these: &[T], those: &[T]| {
        these
            .iter()
            .filter(|item| !those.contains(item))
            .map(|item| format!("{item:?}\n"))
            .collect::<String>()
    };
    assert!(
        edited == fresh,
        "only after edits: {}only afresh: {}{}",
        only(edited, fresh),
        only(fresh, edited),
        story()
    );
}
