//! Random edits. After each, the checker must agree with a fresh one and with the oracle, and be able to say why.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::AtomicBool;

use rayon::prelude::*;

use super::oracle::{Fault, Oracle, Verdict};
use super::programs::Editor;
use super::{by, checked, driver, edit, incremental};
use crate::analysis::Analysis;
use crate::analysis::Definition;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::{Source, Span};
use crate::base::step::{Causes, Step};
use crate::base::threads;
use crate::engine::{Algorithm, Keep, Method};
use crate::lang::Options;
use crate::lang::glide::declarations::Declaration;
use crate::lang::glide::environment::Environment;
use crate::report::why::tests as why;

const QUICK_EDITS: u64 = 1_000;
const EDITS_PER_PROGRAM: u64 = 25;

/// How often each rule was used and each verdict given.
type Tally = BTreeMap<&'static str, usize>;

#[test]
fn after_every_edit_the_results_are_those_of_a_fresh_check_and_of_the_oracle() {
    let edits = edits();
    let oracle = Oracle::with_prelude();
    let seeds = 0..edits.div_ceil(EDITS_PER_PROGRAM);
    let tallies: Vec<Tally> = threads::run(|| seeds.into_par_iter().map(|seed| run(seed, &oracle)).collect());
    let mut total = Tally::new();
    tallies.into_iter().flatten().for_each(|(what, count)| *total.entry(what).or_default() += count);
    println!("{edits} edits: {total:?}");
    let rules = "redefined read refined captured released displaced regrouped type-redefined";
    for reached in rules.split(' ').chain(["well typed", "faulty", "followed"]) {
        assert!(total.get(reached) > Some(&0), "no edit reached `{reached}`: {total:?}");
    }
}

#[test]
fn whatever_was_loaded_when_the_search_for_errors_finds_what_a_fresh_check_does() {
    const EDITS_PER_SESSION: u64 = 8;
    let session = |seed: u64| {
        let (mut editor, mut history, methods) =
            (Editor::new(seed), History(seed, Vec::new()), other_methods());
        let method = methods.get(seed as usize % (2 * methods.len())).filter(|method| !method.is_unsound);
        let options = by(method.copied().unwrap_or_default());
        let mut environment = Environment::new(&options);
        for _ in 0..EDITS_PER_SESSION {
            editor.edit();
            history.1.push(editor.text());
            environment.read(vec![Source::new("test.glide", editor.text())]);
            // The value of a function is known as soon as it is loaded, so this loads one definition at most.
            let name = Source::new("prompt", editor.function());
            let _ = environment.evaluate(&name, &AtomicBool::new(false), &mut |_| Ok(()));
        }
        let fresh = checked(&editor.text(), &Options { keep: Keep::Nothing, ..options });
        assert_eq!(environment.check(), fresh.diagnostics());
        assert_eq!(environment.analysis().definitions(), fresh.definitions());
    };
    threads::run(|| (0..edits().div_ceil(2 * EDITS_PER_SESSION)).into_par_iter().for_each(session));
}

fn edits() -> u64 {
    std::env::var("RETYCK_EDITS").map_or(QUICK_EDITS, |edits| edits.parse().unwrap())
}

/// Prints the versions that led to a panic, wherever it was raised.
struct History(u64, Vec<String>);

impl Drop for History {
    fn drop(&mut self) {
        if std::thread::panicking() {
            let History(seed, versions) = self;
            let last = versions[versions.len().saturating_sub(2)..].join("\n-- and then\n");
            eprintln!("-- seed {seed}, version {}\n{last}", versions.len());
        }
    }
}

/// Each program is edited under the default algorithm and under one of these.
fn other_methods() -> Vec<Method> {
    let mut methods: Vec<Method> = Algorithm::ALL.map(Method::from).into();
    methods.retain(|method| *method != Method::default());
    let f = Method::from(Algorithm::F);
    methods.extend([
        Method { cuts_off: true, ..f },
        Method { is_linear: true, ..f },
        f.with_papers_test(true),
    ]);
    methods
}

fn run(seed: u64, oracle: &Oracle) -> Tally {
    let (mut editor, mut tally, mut history) = (Editor::new(seed), Tally::new(), History(seed, Vec::new()));
    let mut glide = driver(&incremental());
    let methods = other_methods();
    let method = methods[(seed / 4) as usize % methods.len()];
    let mut other = driver(&by(method));
    for version in 0..=EDITS_PER_PROGRAM {
        let text = editor.text();
        history.1.push(text.clone());
        // A one-shot check decides genericity by levels and an incremental one by the rules, so these must agree too.
        let fresh = checked(&text, &Options::default());
        let (definitions, diagnostics) = (fresh.definitions(), fresh.diagnostics());
        let verdicts = oracle.clone().check(&text);
        for verdict in &verdicts {
            *tally.entry(agree(verdict, &definitions, &diagnostics)).or_default() += 1;
        }
        let step = edit(&mut glide, &text);
        assert_eq!(glide.definitions(), definitions);
        assert_eq!(glide.diagnostics(), diagnostics);
        let others_step = edit(&mut other, &text);
        if method.is_unsound {
            // It is often wrong, but must still end and say something.
            let is_wrong = other.diagnostics() != diagnostics;
            tally.extend(is_wrong.then_some(("the paper's test is wrong", 1)));
        } else {
            assert_eq!(other.definitions(), definitions, "{method:?}");
            let retyped = |step: &Step| -> BTreeSet<_> {
                step.retyped.iter().map(|found| (found.definition.clone(), found.before.clone())).collect()
            };
            assert_eq!(retyped(&others_step), retyped(&step), "{method:?}");
            if method.algorithm == Algorithm::Nikhil {
                let nikhils = checked(&text, &Options { method, ..Options::default() }).diagnostics();
                assert_eq!(other.diagnostics(), nikhils);
                verdicts.iter().for_each(|verdict| _ = agree(verdict, &definitions, &nikhils));
            } else {
                assert_eq!(other.diagnostics(), diagnostics, "{method:?}");
            }
            every_chain_ends_at_an_edit(&others_step);
        }
        every_chain_ends_at_an_edit(&step);
        if version % 12 == seed % 12 {
            why::assert_answers_agree(&step, &glide);
            why::assert_answers_agree(&others_step, &other);
            assert_eq!(why::explanations(&glide, 23), why::explanations(&fresh, 23));
            let sizes = why::assert_derivations_are_exact(&glide, seed, 20);
            *tally.entry("followed").or_default() +=
                sizes.iter().filter(|&&(_, definitions)| definitions > 1).count();
        }
        step.obsolete.iter().for_each(|obsolete| *tally.entry(obsolete.rule).or_default() += 1);
        editor.edit();
    }
    tally
}

fn agree(verdict: &Verdict, definitions: &[Definition], diagnostics: &[Diagnostic]) -> &'static str {
    let is_in =
        |member: &Declaration, span: Span| member.pieces.iter().any(|piece| piece.extent().covers(span));
    let has_error = |member| diagnostics.iter().any(|found| is_in(member, found.location.span));
    let (is_faulty, key) = (verdict.members.iter().any(has_error), &verdict.members[0].key);
    match &verdict.types {
        Ok(types) => {
            assert!(!is_faulty, "{key:?} is well typed: {diagnostics:#?}");
            for (member, expected) in verdict.members.iter().zip(types) {
                let found = definitions.iter().filter(|found| is_in(member, found.location.span));
                // The oracle has only 26 names for variables, and prints every part however many there are.
                for (found, expected) in
                    found.zip(expected).filter(|(_, ty)| !ty.contains('{') && ty.len() < 500)
                {
                    assert_eq!(&found.type_text, expected, "the type of {}", found.name.name);
                }
            }
            "well typed"
        }
        Err(Fault::Own) => {
            assert!(is_faulty, "{key:?} is faulty");
            "faulty"
        }
        Err(Fault::Inherited) => "not judged",
    }
}

/// Nothing lacks a cause, and causes come before their effects.
fn every_chain_ends_at_an_edit(step: &Step) {
    let is_founded = |causes: &Causes, before: usize| {
        *causes != Causes::default()
            && causes.edits.iter().all(|&edit| edit < step.edits.len())
            && causes.obsolete.iter().all(|&cause| cause < before)
    };
    for (place, obsolete) in step.obsolete.iter().enumerate() {
        assert!(is_founded(&obsolete.causes, place), "{obsolete:#?}");
    }
    for retyped in &step.retyped {
        assert!(is_founded(&retyped.causes, step.obsolete.len()), "{retyped:#?}");
    }
}
