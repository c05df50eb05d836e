//! Every chain of reasons ends at an edit, and each link of it follows from the relations that `facts` exports.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use rayon::prelude::*;
use serde_json::Value;

use crate::corpus::sequences;
use crate::support::{Scratch, files_below, items, read, text};

/// The rows of each relation, without the row of column names.
struct Facts(BTreeMap<String, Vec<Vec<String>>>);

impl Facts {
    fn export(scratch: &Scratch, arguments: &str) -> Facts {
        assert_eq!(scratch.run(&format!("facts {arguments} --out facts")).status, 0);
        let relations = files_below(&scratch.path().join("facts")).into_iter().map(|file| {
            let rows =
                read(&file).lines().skip(1).map(|row| row.split('\t').map(str::to_owned).collect()).collect();
            (file.file_stem().unwrap().to_str().unwrap().to_owned(), rows)
        });
        Facts(relations.collect())
    }

    /// What stands at `?` in each row that matches `pattern`, in which `_` matches anything.
    fn select<'a>(&'a self, relation: &str, pattern: &[&str]) -> Vec<&'a str> {
        let is_match = |row: &&Vec<String>| {
            row.iter().zip(pattern).all(|(cell, wanted)| ["_", "?", cell].contains(wanted))
        };
        let column = pattern.iter().position(|wanted| *wanted == "?").unwrap_or(0);
        self.0[relation].iter().filter(is_match).map(|row| row[column].as_str()).collect()
    }

    fn has(&self, relation: &str, pattern: &[&str]) -> bool {
        !self.select(relation, pattern).is_empty()
    }

    fn group_of(&self, definition: &str) -> BTreeSet<&str> {
        let groups = self.select("definition", &[definition, "_", "_", "?"]);
        groups.iter().flat_map(|group| self.select("definition", &["?", "_", "_", group])).collect()
    }

    /// The owners of what `constraint` read or shared, the owners of what those did, and so on.
    fn supports<'a>(&'a self, constraint: &'a str) -> BTreeSet<&'a str> {
        let (mut found, mut pending) = (BTreeSet::new(), vec![constraint]);
        while let Some(next) = pending.pop() {
            let read = self
                .select("read", &[next, "?"])
                .into_iter()
                .flat_map(|variable| self.select("binds", &["?", variable]));
            pending.extend(
                read.chain(self.select("shared", &[next, "_", "?"])).filter(|owner| found.insert(*owner)),
            );
        }
        found
    }
}

/// Checks the step from `old` to `new`, and returns the rules that it used.
fn check_step(scratch: &Scratch, old: &str, new: &str) -> Vec<String> {
    let result = scratch.run(&format!("why {old} {new} --format=json")).json();
    let context = format!("\n{}", scratch.run(&format!("why {old} {new} --verbose")).stdout);
    let obsolete = items(&result["obsolete"]);
    let below = |indexes: &Value, bound: usize| {
        items(indexes).iter().all(|index| index.as_u64().unwrap() < bound as u64)
    };
    // Each entry follows from an edit or from an earlier entry, so by induction every chain ends at an edit.
    for (id, entry) in obsolete.iter().enumerate() {
        assert!(
            entry["id"] == id && items(&entry["because"]).len() + items(&entry["edits"]).len() > 0,
            "{entry}{context}"
        );
        assert!(
            below(&entry["because"], id) && below(&entry["edits"], items(&result["edits"]).len()),
            "{entry}{context}"
        );
    }
    if !matches!(text(&result["language"]), "glide" | "elm") {
        return Vec::new();
    }
    let (before, facts) =
        (Facts::export(scratch, old), Facts::export(scratch, &format!("{new} --from {old}")));
    assert_eq!(facts.0["obsolete"].len(), obsolete.len());
    for (row, entry) in facts.0["obsolete"].iter().zip(obsolete) {
        let place = [&entry["line"], &entry["column"]].map(Value::to_string);
        assert!(
            facts.has("constraint", &[&row[1], "_", "_", "_", &place[0], &place[1], text(&entry["outcome"])]),
            "{entry}"
        );
        assert!(
            entry["rule"] == row[2] && follows(row, &before, &facts, &result),
            "{row:?} does not follow{context}"
        );
    }
    obsolete.iter().map(|entry| text(&entry["rule"]).to_owned()).collect()
}

/// Whether the premises of its rule hold for a row of `obsolete`.
fn follows(row: &[String], before: &Facts, facts: &Facts, result: &Value) -> bool {
    let [id, constraint, rule, premise, variable] = [0, 1, 2, 3, 4].map(|column| row[column].as_str());
    let owner = |constraint: &str| constraint.rsplit_once('#').unwrap().0.to_owned();
    let causes = facts
        .select("because", &[id, "?"])
        .into_iter()
        .flat_map(|cause| facts.select("obsolete", &[cause, "?"]));
    let causes: Vec<&str> = causes.collect();
    let is_premise_redone = || causes.contains(&premise) || facts.has("anew", &[&owner(premise)]);
    let is_regrouped = |definition: &str| facts.group_of(definition) != before.group_of(definition);
    let used = facts.select("uses", &[constraint, "?"]);
    match rule {
        "redefined" => {
            let is_changed = |used: &&str| facts.has("retyped", &[used]) || facts.has("anew", &[used]);
            used.iter().any(is_changed) || used != before.select("uses", &[constraint, "?"])
        }
        "regrouped" => is_regrouped(&owner(constraint)) || used.iter().any(|used| facts.has("anew", &[used])),
        // No relation says which types a definition names. All its constraints must go, and after an edit to no definition.
        "type-redefined" => {
            let is_definition = |edit: &Value| {
                facts.0["anew"].iter().any(|row| row[0].rsplit('.').next() == edit["name"].as_str())
            };
            let all = facts.select("constraint", &["?", &owner(constraint)]);
            all.iter().all(|one| facts.has("obsolete", &["_", one]))
                && !items(&result["edits"]).iter().all(is_definition)
        }
        "read" => {
            let is_bound = facts.has("binds", &[premise, variable, "retracted"]);
            is_premise_redone() && is_bound && facts.has("read", &[constraint, variable, "retracted"])
        }
        "released" => {
            is_premise_redone() && facts.has("shared", &[constraint, variable, premise, "retracted"])
        }
        "refined" | "captured" => {
            let bound = if rule == "refined" { variable } else { "_" };
            is_premise_redone()
                && facts.has("binds", &[premise, bound])
                && facts.has("copied", &[constraint, variable, "retracted"])
        }
        "displaced" if premise.is_empty() => facts.group_of(&owner(constraint)).len() > 1,
        "displaced" => is_premise_redone() && facts.supports(premise).contains(constraint),
        _ => false,
    }
}

#[test]
fn every_step_of_the_corpus_follows_from_the_facts() {
    let rules = |sequence: &sequences::Sequence| {
        let (scratch, paths) = sequence.write();
        paths.windows(2).flat_map(|pair| check_step(&scratch, &pair[0], &pair[1])).collect::<Vec<_>>()
    };
    let used: BTreeSet<String> = sequences::every().par_iter().flat_map(rules).collect();
    let all =
        ["captured", "displaced", "read", "redefined", "refined", "regrouped", "released", "type-redefined"];
    assert_eq!(Vec::from_iter(used), all);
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
    let step = |pair: &[String]| {
        check_step(&Scratch::new(&[("a.glide", &pair[0]), ("b.glide", &pair[1])]), "a.glide", "b.glide")
    };
    assert!(versions.par_windows(2).flat_map(step).count() > edits);
}
