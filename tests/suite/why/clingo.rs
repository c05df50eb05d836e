//! Has clingo run `obsolete.lp` on exported facts, as a judge that knows nothing of the engine.

use std::collections::BTreeSet;
use std::process::Command;

use crate::facts::Facts;
use crate::support::{Scratch, items, root, text};

/// The relations that the judge is given, each with the only columns of it that it sees.
const GIVEN: [(&str, &str); 22] = [
    ("definition", "definition origin"),
    ("defines", "definition name"),
    ("member", "definition group rank"),
    ("constraint", "constraint definition"),
    ("uses", "constraint definition"),
    ("tried", "constraint since monomorphic contested"),
    ("binds", "constraint variable since"),
    ("mentions", "constraint holder variable since"),
    ("read", "constraint variable since"),
    ("copied", "constraint variable since"),
    ("shared", "constraint variable owner since"),
    ("placed", "constraint position"),
    ("anchor", "variable depth"),
    ("uses_local", "constraint depth"),
    ("promised", "variable depth"),
    ("names_type", "definition position meaning"),
    ("named_type", "definition position meaning"),
    ("anew", "definition"),
    ("reshaped", "definition"),
    ("retyped", "definition"),
    ("retargeted", "constraint"),
    ("was_member", "definition group position"),
];

/// The atoms of the one answer, each as its name and then its arguments.
pub fn derive(scratch: &Scratch, facts: &Facts) -> BTreeSet<Vec<String>> {
    let term = |cell: &&str| if cell.parse::<u32>().is_ok() { cell.to_string() } else { format!("{cell:?}") };
    let mut program = String::new();
    for (relation, columns) in GIVEN {
        for row in facts.select(relation, columns) {
            program += &format!("{relation}({}).\n", row.iter().map(term).collect::<Vec<_>>().join(","));
        }
    }
    // An id says whose constraint it is, even one of a definition that has gone.
    for row in [facts.select("tried", "constraint"), facts.select("constraint", "constraint")].concat() {
        program += &format!("of({:?},{:?}).\n", row[0], row[0].rsplit_once('#').unwrap().0);
    }
    scratch.write("facts.lp", program);
    let mut clingo = Command::new("clingo");
    clingo.args(["--outf=2", "--warn=none", "0", "facts.lp"]).arg(root().join("tests/suite/why/obsolete.lp"));
    let output = clingo.current_dir(scratch.path()).output().unwrap();
    let result: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    let [answer] = items(&result["Call"][0]["Witnesses"]) else {
        panic!("not one answer: {result}\n{}", String::from_utf8_lossy(&output.stderr));
    };
    items(&answer["Value"]).iter().map(|atom| parts(text(atom))).collect()
}

/// `["gone", "(a, b)#3", "0", "2"]` for `gone("(a, b)#3",0,2)`.
fn parts(atom: &str) -> Vec<String> {
    let (name, arguments) = atom.trim_end_matches(')').split_once('(').unwrap();
    let arguments: Vec<serde_json::Value> = serde_json::from_str(&format!("[{arguments}]")).unwrap();
    let plain = |value: &serde_json::Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    [name.to_owned()].into_iter().chain(arguments.iter().map(plain)).collect()
}
