//! The evaluator and clingo derive the same rows from random programs.

use std::collections::BTreeSet;
use std::io::Write;
use std::process::{Command, Stdio};

use super::programs::{Atom, Goal, Program, Term, listed};

const PROGRAMS: u64 = 2_000;

/// So many share one run of clingo, each with names of its own.
const BATCH: u64 = 100;

/// A number and a text. No program makes a larger number than these.
const UNLIKE: &str = r#"unlike(N, T; T, N) :- N = -99..99, T = ("a"; "b"; "c"; "ab").
"#;

#[test]
fn clingo_derives_the_same_rows_from_two_thousand_random_programs() {
    if Command::new("clingo").arg("--version").output().is_err() {
        // The test harness would hide what `eprintln!` prints.
        _ = writeln!(std::io::stderr(), "skipped a test: `clingo` is not installed");
        return;
    }
    let mut rows = 0;
    for first in (0..PROGRAMS).step_by(BATCH as usize) {
        let programs: Vec<(u64, Program)> =
            (first..first + BATCH).map(|seed| (seed, Program::random(seed))).collect();
        let judged =
            solve(&programs.iter().map(|(seed, program)| translated(*seed, program)).collect::<String>());
        for (seed, program) in &programs {
            let ours: BTreeSet<String> =
                facts(*seed, &program.model()).map(|fact| fact.replace(' ', "")).collect();
            let prefix = format!("p{seed}_");
            let theirs: BTreeSet<String> =
                judged.iter().filter(|fact| fact.starts_with(&prefix)).cloned().collect();
            assert_eq!(ours, theirs, "seed {seed}:\n{}", program.text());
            rows += ours.len() - program.given.iter().map(BTreeSet::len).sum::<usize>();
        }
    }
    assert!(rows > 10 * PROGRAMS as usize, "the programs derive only {rows} rows");
}

/// The atoms of the one answer.
fn solve(program: &str) -> Vec<String> {
    let mut clingo = Command::new("clingo");
    clingo.args(["--outf=2", "--warn=none", "0"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut clingo = clingo.spawn().unwrap();
    clingo.stdin.take().unwrap().write_all([UNLIKE, program].concat().as_bytes()).unwrap();
    let result: serde_json::Value =
        serde_json::from_slice(&clingo.wait_with_output().unwrap().stdout).unwrap();
    assert_eq!(result["Models"]["Number"], 1, "{result}");
    serde_json::from_value(result["Call"][0]["Witnesses"][0]["Value"].clone()).unwrap()
}

fn facts(seed: u64, model: &super::programs::Model) -> impl Iterator<Item = String> {
    let rows =
        model.iter().enumerate().flat_map(|(relation, rows)| rows.iter().map(move |row| (relation, row)));
    rows.map(move |(relation, row)| {
        atom(seed, &Atom { relation, terms: row.iter().cloned().map(Term::Constant).collect() })
    })
}

fn translated(seed: u64, program: &Program) -> String {
    let rules = program
        .rules
        .iter()
        .map(|rule| format!("{} :- #true{}", atom(seed, &rule.head), goals(seed, &rule.body)));
    facts(seed, &program.given).chain(rules).map(|statement| statement + ".\n").collect()
}

fn atom(seed: u64, Atom { relation, terms }: &Atom) -> String {
    if terms.is_empty() {
        format!("p{seed}_{relation}")
    } else {
        format!("p{seed}_{relation}({})", listed(terms))
    }
}

/// Each with a comma before it.
fn goals(seed: u64, goals: &[Goal]) -> String {
    let goal = |goal: &Goal| match goal {
        Goal::Holds(own) => atom(seed, own),
        Goal::Not(own) => format!("not {}", atom(seed, own)),
        Goal::Compare(_, "=" | "!=", _) => goal.to_string(),
        // clingo puts numbers before texts, where retyck leaves them in no order. So the two must be of one kind.
        Goal::Compare(left, _, right) => format!("{goal}, not unlike({left}, {right})"),
        Goal::Compute(_, left, _, right) => format!("{goal}, {left} < \"\", {right} < \"\""),
        // clingo has values for the least and the greatest of nothing.
        Goal::Aggregate(result, function, terms, body) => {
            let body = self::goals(seed, body);
            format!(
                "V{result} = #{function} {{ {} : #true{body} }}, V{result} != #sup, V{result} != #inf",
                listed(terms)
            )
        }
    };
    goals.iter().map(|one| format!(", {}", goal(one))).collect()
}
