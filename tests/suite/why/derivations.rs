//! Every chain of reasons ends at an edit, and an outside engine derives the same from what `facts` exports.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use rayon::prelude::*;
use serde_json::Value;

use super::clingo;
use super::programs::Editor;
use crate::corpus::sequences;
use crate::facts::Facts;
use crate::support::{Scratch, is_installed, items, text};

const RULES: [&str; 8] =
    ["captured", "displaced", "read", "redefined", "refined", "regrouped", "released", "type-redefined"];

/// Each entry follows from an edit or from an earlier entry, so by induction every chain ends at an edit.
fn assert_founded(result: &Value) {
    let below = |indexes: &Value, bound: usize| {
        items(indexes).iter().all(|index| index.as_u64().unwrap() < bound as u64)
    };
    for (id, entry) in items(&result["obsolete"]).iter().enumerate() {
        assert!(
            entry["id"] == id && items(&entry["because"]).len() + items(&entry["edits"]).len() > 0,
            "{entry}"
        );
        assert!(
            below(&entry["because"], id) && below(&entry["edits"], items(&result["edits"]).len()),
            "{entry}"
        );
    }
}

/// Requires clingo to derive just the constraints of `obsolete`, each by its rule, and to take back each attempt just
/// when retyck did. Returns the rules.
fn judged(scratch: &Scratch, old: &str, new: &str) -> Vec<String> {
    let facts = Facts::export(scratch, &format!("{new} --from {old}"));
    let derived = clingo::derive(scratch, &facts);
    let rows = |name: &str| -> BTreeSet<Vec<&str>> {
        let atoms = derived.iter().filter(|atom| atom[0] == name);
        atoms.map(|atom| atom[1..].iter().map(String::as_str).collect()).collect()
    };
    let story = || scratch.run(&format!("why {old} {new} --verbose")).stdout;

    let (theirs, ours) = (rows("obsolete"), BTreeSet::from_iter(facts.select("obsolete", "constraint rule")));
    let constraints =
        |rows: &BTreeSet<Vec<&str>>| rows.iter().map(|row| row[0].to_owned()).collect::<BTreeSet<_>>();
    assert_eq!(constraints(&theirs), constraints(&ours), "{}", story());
    // Where several rules apply at once, retyck names one.
    assert!(ours.is_subset(&theirs), "{ours:?}\n{theirs:?}\n{}", story());
    let retracted =
        facts.select("tried", "constraint since until").into_iter().filter(|row| !row[2].is_empty());
    assert_eq!(rows("gone"), retracted.collect(), "{}", story());
    ours.iter().map(|row| row[1].to_owned()).collect()
}

/// Judges the step between each two neighbours among `versions` of a glide program.
fn judged_in_turn(versions: &[String]) -> Vec<String> {
    let step = |pair: &[String]| {
        judged(&Scratch::new(&[("a.glide", &pair[0]), ("b.glide", &pair[1])]), "a.glide", "b.glide")
    };
    versions.par_windows(2).flat_map(step).collect()
}

#[test]
fn every_step_of_the_corpus_is_founded_and_follows_from_the_facts() {
    let has_judge = is_installed("clingo");
    let rules = |sequence: &sequences::Sequence| {
        let (scratch, paths) = sequence.write();
        let mut rules = Vec::new();
        for pair in paths.windows(2) {
            let result = scratch.run(&format!("why {} {} --format=json", pair[0], pair[1])).json();
            assert_founded(&result);
            if matches!(text(&result["language"]), "glide" | "elm") {
                let mut told: Vec<String> =
                    items(&result["obsolete"]).iter().map(|entry| text(&entry["rule"]).to_owned()).collect();
                if has_judge {
                    let mut derived = judged(&scratch, &pair[0], &pair[1]);
                    derived.sort();
                    told.sort();
                    assert_eq!(derived, told, "{}", sequence.name);
                }
                rules.extend(told);
            }
        }
        rules
    };
    let used: BTreeSet<String> = sequences::every().par_iter().flat_map(rules).collect();
    assert_eq!(Vec::from_iter(used), RULES);
}

#[test]
fn clingo_derives_what_a_thousand_random_edits_make_obsolete() {
    if !is_installed("clingo") {
        return;
    }
    let program = |seed| {
        let mut editor = Editor::new(seed);
        let version = |_| {
            editor.edit();
            editor.text()
        };
        judged_in_turn(&(0..=25).map(version).collect::<Vec<_>>())
    };
    let mut counts: BTreeMap<String, usize> = BTreeMap::new();
    (0..40).flat_map(program).for_each(|rule| *counts.entry(rule).or_default() += 1);
    println!("{counts:?}");
    assert_eq!(Vec::from_iter(counts.keys()), RULES);
}

/// Definitions that stand still, full of `let`s over their parameters, while the helpers that they call change type.
const STANDING: &str = "\
Define first x y -> let a -> one x in let b -> two a in (a, b, three y, b = y)
Define second x -> let c -> two x; d -> three c in (one d, c + 1, d, null x)
Define third x -> (first x x, let e -> second x in (e, e))
";

const BODIES: [&str; 9] =
    ["v", "head v", "null v", "v = [1]", "error \"\"", "[v]", "v + 1", "(v, v)", "const v third"];

#[test]
fn every_step_between_random_helpers_follows_from_the_facts() {
    if !is_installed("clingo") {
        return;
    }
    let edits = std::env::var("RETYCK_EDITS").map_or(100, |edits| edits.parse::<usize>().unwrap().min(5_000));
    let mut random = Rng::with_seed(1);
    let mut bodies = [0; 3];
    let versions: Vec<String> = (0..=edits)
        .map(|_| {
            (0..2).for_each(|_| bodies[random.usize(0..3)] = random.usize(0..BODIES.len()));
            let helpers = ["one", "two", "three"]
                .iter()
                .zip(bodies)
                .map(|(name, body)| format!("Define {name} v -> {}\n", BODIES[body]));
            STANDING.to_owned() + &helpers.collect::<String>()
        })
        .collect();
    assert!(judged_in_turn(&versions).len() > edits);
}
