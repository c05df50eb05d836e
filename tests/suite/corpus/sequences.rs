//! Edit sequences: each version's types and errors, and what each algorithm must redo to reach it.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;
use serde::Deserialize;
use serde_json::Value;

use super::renaming::same_type;
use crate::support::{Scratch, assert_none, items, read, text};

const DEFAULT_ALGORITHM: &str = "g";

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Sequence {
    pub name: String,
    /// The extension of its files, if that is not the name of its folder in `corpus/`.
    #[serde(default)]
    pub extension: String,
    pub versions: Vec<Version>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Version {
    /// The text of a program of one file.
    pub text: Option<String>,
    /// Or the files that differ from the version before. `null` removes one.
    #[serde(default)]
    files: BTreeMap<String, Option<String>>,
    #[serde(default)]
    types: BTreeMap<String, String>,
    #[serde(default)]
    faulty: BTreeSet<String>,
    blamed: Option<Vec<String>>,
    rule: Option<String>,
    #[serde(default)]
    obsolete: BTreeMap<String, Vec<String>>,
}

/// The sequences of every file in the corpus whose name ends in `edits.json`.
pub fn every() -> Vec<Sequence> {
    let mut all = Vec::new();
    for file in super::files().iter().filter(|file| file.to_string_lossy().ends_with("edits.json")) {
        let sequences: Vec<Sequence> =
            serde_json::from_str(&read(file)).unwrap_or_else(|error| panic!("{}: {error}", file.display()));
        for mut sequence in sequences {
            if sequence.extension.is_empty() {
                sequence.extension = file.iter().nth(1).unwrap().to_string_lossy().into_owned();
            }
            all.push(sequence);
        }
    }
    all
}

/// Those that `RETYCK_CASE` chooses. It may choose a case instead, but must choose something.
pub fn all() -> Vec<Sequence> {
    let chosen: Vec<Sequence> = every().into_iter().filter(Sequence::is_chosen).collect();
    assert!(!chosen.is_empty() || !super::cases().is_empty());
    chosen
}

impl Sequence {
    /// By its extension or its name.
    pub fn is_chosen(&self) -> bool {
        super::is_chosen(&format!("{}/{}", self.extension, self.name))
    }

    /// Writes every version, and returns the path of each.
    pub fn write(&self) -> (Scratch, Vec<String>) {
        let (scratch, mut files, mut paths) = (Scratch::new(&[]), BTreeMap::new(), Vec::new());
        for (number, version) in (1..).zip(&self.versions) {
            let program = match &version.text {
                Some(text) if self.extension != "elm" => {
                    paths.push(format!("v{number}.{}", self.extension));
                    scratch.write(&paths[number - 1], text);
                    continue;
                }
                Some(text) => BTreeMap::from([("Main.elm".to_owned(), Some(text.clone()))]),
                None => version.files.clone(),
            };
            files.extend(program);
            files.retain(|_, text| text.is_some());
            for (name, text) in &files {
                scratch.write(&format!("v{number}/{name}"), text.as_ref().unwrap());
            }
            paths.push(format!("v{number}{}", if files.contains_key("elm.json") { "" } else { "/Main.elm" }));
        }
        (scratch, paths)
    }

    fn complaints(&self) -> Vec<String> {
        let (scratch, paths) = self.write();
        let named = self.versions.iter().flat_map(|version| version.obsolete.keys().map(String::as_str));
        let mut complaints = Vec::new();
        for algorithm in named.chain([DEFAULT_ALGORITHM]).collect::<BTreeSet<_>>() {
            let flag = if algorithm == DEFAULT_ALGORITHM {
                String::new()
            } else {
                format!(" --algorithm={algorithm}")
            };
            let ran = scratch.run(&format!("replay --format=json{flag} {}", paths.join(" ")));
            let results = ran.json_lines();
            assert_eq!((ran.status, results.len()), (0, paths.len()), "{}: {ran:#?}", self.name);
            for ((version, path), result) in self.versions.iter().zip(&paths).zip(&results) {
                let mut found = version.complaints(algorithm, result);
                if algorithm == DEFAULT_ALGORITHM {
                    let fresh = scratch.run(&format!("types --format=json {path}")).json();
                    let differing =
                        ["diagnostics", "definitions"].into_iter().filter(|key| fresh[key] != result[key]);
                    found.extend(
                        differing.map(|key| format!("{key} are {}, but afresh {}", result[key], fresh[key])),
                    );
                }
                complaints
                    .extend(found.iter().map(|found| format!("{} {path} ({algorithm}): {found}", self.name)));
            }
        }
        complaints
    }
}

impl Version {
    fn complaints(&self, algorithm: &str, result: &Value) -> Vec<String> {
        let mut complaints = Vec::new();
        for (name, expected) in &self.types {
            let found = items(&result["definitions"]).iter().find(|found| found["name"] == *name);
            let found = found.map_or("not defined", |found| text(&found["type"]));
            if !same_type(text(&result["language"]), expected, found) {
                complaints.push(format!("{name} should be {expected}, but is {found}"));
            }
        }
        let errors: Vec<&Value> =
            items(&result["diagnostics"]).iter().filter(|found| found["severity"] == "error").collect();
        let erring: BTreeSet<&str> = errors.iter().map(|found| text(&found["definition"])).collect();
        // One error makes a whole recursive group faulty, and the users of a faulty definition may have errors too.
        let is_faulty = |name: &&str| self.faulty.contains(*name);
        let is_wrong =
            |name: &&str| !is_faulty(name) && (self.faulty.is_empty() || self.types.contains_key(*name));
        if erring.iter().any(is_wrong) || (!self.faulty.is_empty() && !erring.iter().any(is_faulty)) {
            complaints.push(format!("{:?} should be faulty, but the errors are in {erring:?}", self.faulty));
        }
        let mut same_atoms = |what: &str, expected: Option<&Vec<String>>, found: Vec<&Value>| {
            let atom = |found: &&Value| format!("{}:{}", text(&found["definition"]), text(&found["atom"]));
            let mut found: Vec<String> = found.iter().map(atom).collect();
            let mut expected = expected.unwrap_or(&found).clone();
            found.sort();
            expected.sort();
            if expected != found {
                complaints.push(format!("{what} should be {expected:?}, but is {found:?}"));
            }
        };
        let obsolete = items(&result["obsolete"]);
        same_atoms("obsolete", self.obsolete.get(algorithm), obsolete.iter().collect());
        if algorithm == DEFAULT_ALGORITHM {
            same_atoms("blamed", self.blamed.as_ref(), errors);
            let missing =
                self.rule.iter().filter(|rule| obsolete.iter().all(|found| found["rule"] != **rule));
            complaints.extend(missing.map(|rule| format!("no constraint is obsolete by the rule {rule}")));
        }
        complaints
    }
}

#[test]
fn every_edit_sequence_meets_its_expectations() {
    assert_none(all().par_iter().flat_map(Sequence::complaints).collect::<Vec<_>>());
}
