//! Random edits to Elm programs. After each, the types and the diagnostics must be those of a fresh check.

mod programs;

use std::collections::BTreeMap;
use std::path::PathBuf;

use clap::ValueEnum;
use retyck::{Algorithm, Options};
use serde_json::json;

use programs::{Editor, MODULES};

const QUICK_EDITS: u64 = 600;
const EDITS_PER_PROGRAM: u64 = 25;

/// No such folder exists: every file is held in memory.
const FOLDER: &str = "/nowhere/shop";

/// How often each rule was used and each code reported.
type Tally = BTreeMap<&'static str, usize>;

#[test]
fn after_every_edit_the_results_are_those_of_a_fresh_check() {
    let edits = std::env::var("RETYCK_EDITS").map_or(QUICK_EDITS, |edits| edits.parse().unwrap());
    let mut tally = Tally::new();
    (0..edits.div_ceil(EDITS_PER_PROGRAM)).for_each(|seed| run(seed, &mut tally));
    println!("{edits} edits: {tally:?}");
    let rules = "redefined read refined released displaced regrouped type-redefined";
    let codes = "mismatch too-general undefined shadowing duplicate missing-patterns import-cycle missing-module syntax";
    for reached in rules.split(' ').chain(codes.split(' ')) {
        assert!(tally.contains_key(reached), "no edit reached `{reached}`: {tally:?}");
    }
}

fn path_of(module: &str) -> PathBuf {
    PathBuf::from(format!("{FOLDER}/{}.elm", module.replace('.', "/")))
}

/// An application whose elm/core is the built-in one, with a definition after each annotation.
fn application(options: Options) -> Options {
    const CORE: &str = "/nowhere/home/0.19.1/packages/elm/core/1.0.5";
    let (mut options, mut exposed) = (options.elm_home("/nowhere/home"), Vec::new());
    for module in include_str!("../../../src/lang/elm/project/core.signatures").split("\nmodule ").skip(1) {
        let defined = |line: &str| match line.split_once(" : ") {
            Some((name, _)) => format!("{line}\n{name} = {name}\n"),
            None => format!("{line}\n"),
        };
        let (name, text) =
            (module.split(' ').next().unwrap(), module.lines().map(defined).collect::<String>());
        options =
            options.text(format!("{CORE}/src/{}.elm", name.replace('.', "/")), format!("module {text}"));
        exposed.push(name);
    }
    let core = json!({ "type": "package", "name": "elm/core", "elm-version": "0.19.0 <= v < 0.20.0",
        "exposed-modules": exposed, "dependencies": {} });
    let own = json!({ "type": "application", "elm-version": "0.19.1", "source-directories": ["."],
        "dependencies": { "direct": { "elm/core": "1.0.5" }, "indirect": {} } });
    options
        .text(format!("{CORE}/elm.json"), core.to_string())
        .text(format!("{FOLDER}/elm.json"), own.to_string())
}

/// Every other program follows the default algorithm, and the rest take turns. One in three is an application, where all
/// modules count; otherwise only those count that `Main` reaches.
fn run(seed: u64, tally: &mut Tally) {
    let algorithms = Algorithm::value_variants();
    let algorithm = if seed.is_multiple_of(2) {
        Algorithm::default()
    } else {
        algorithms[seed as usize / 2 % algorithms.len()]
    };
    let options = Options::new().algorithm(algorithm);
    let (options, path) = if seed.is_multiple_of(3) {
        (application(options), FOLDER.into())
    } else {
        (options, path_of("Main"))
    };
    let with = |texts: &[Option<String>]| {
        let files =
            MODULES.iter().zip(texts).filter_map(|(module, text)| Some((path_of(module), text.as_ref()?)));
        files.fold(options.clone(), |options, (path, text)| options.text(path, text))
    };
    let mut editor = Editor::new(seed);
    let mut before = editor.texts();
    let mut program = with(&before).open(&path).unwrap();
    for step in 0..EDITS_PER_PROGRAM {
        editor.edit();
        let after = editor.texts();
        let changed = || (0..MODULES.len()).filter(|&module| before[module] != after[module]);
        let story = || {
            let old = changed().filter_map(|module| before[module].as_deref()).collect::<Vec<_>>().join("\n");
            let new = after.iter().flatten().map(String::as_str).collect::<Vec<_>>().join("\n");
            format!("seed {seed}, step {step}, {algorithm:?}\n==== changed from\n{old}\n==== all now\n{new}")
        };
        program.edit_all(changed().map(|module| (path_of(MODULES[module]), after[module].clone()))).unwrap();
        let (fresh, diagnostics) = (with(&after), program.diagnostics());
        assert_same(&diagnostics, &fresh.check(&path).unwrap(), story);
        assert_same(&program.definitions(), &fresh.open(&path).unwrap().definitions(), story);
        let rules = program.why().obsolete().map(|obsolete| obsolete.rule());
        for reached in rules.chain(diagnostics.iter().map(|diagnostic| diagnostic.code())) {
            *tally.entry(reached).or_default() += 1;
        }
        before = after;
    }
}

fn assert_same<T: PartialEq + std::fmt::Debug>(edited: &[T], fresh: &[T], story: impl Fn() -> String) {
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
