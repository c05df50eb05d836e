//! B from the command line: workspaces, `why`, the strategies of `replay`, and `cost`.

use serde_json::Value;

use crate::support::{Scratch, items, snapshot, text};

fn types(report: &Value) -> Vec<String> {
    let typed = |definition: &Value| format!("{}: {}", text(&definition["name"]), text(&definition["type"]));
    items(&report["definitions"]).iter().map(typed).collect()
}

#[test]
fn a_workspace_is_one_program() {
    let scratch = Scratch::new(&[
        ("abc/perm.abc", "{[\"1SHOUT\"]:\"shout.cmd\"}"),
        ("abc/suggest.abc", "SHOUT ?\n"),
        ("abc/shout.cmd", "HOW TO SHOUT t:\n   WRITE loud t /\n"),
        ("abc/loud.mfd", "HOW TO RETURN loud t:\n   RETURN upper t\n"),
        ("b/'TWICE", "HOW'TO TWICE n:\n\tPUT n+n IN n\n"),
        ("windows/build.cmd", "@echo off\n"),
        ("windows/alone.b", "HOW'TO ALONE: QUIT\n"),
        ("wsgroup.abc", "{[\"abc\"]:\"abc\"}"),
    ]);
    let ran = scratch.run("types . --format json");
    let found: Vec<_> = ran.json_lines().iter().map(types).collect();
    assert_eq!(
        found,
        [vec!["loud: text -> text", "SHOUT: text"], vec!["TWICE: num"], vec!["ALONE: ()"], vec![]]
    );
    assert_eq!(ran.status, 0);
}

#[test]
fn why_shows_the_path_through_the_tree_and_the_turns() {
    let old = "HOW'TO ROT a AND b AND c:\n    WRITE a\n    WRITE b /\n    ROT b AND c AND a\n\n\
               HOW'TO MAIN:\n    ROT 1 AND 2 AND 'three'\n";
    let new = old.replace("WRITE a", "PUT 1 IN a");
    let scratch = Scratch::new(&[("old.b", old), ("new.b", &new)]);
    snapshot("b", "why_a_rotation", &new, &scratch.run("why old.b new.b").stdout);
}

#[test]
fn replay_holds_errors_back_until_the_last_version() {
    let scratch = Scratch::new(&[
        ("1.b", "HOW'TO M:\n    PUT 1 IN a\n    PUT a+1 IN a\n"),
        ("2.b", "HOW'TO M:\n    PUT 'x' IN a\n    PUT a+1 IN a\n"),
        ("3.b", "HOW'TO M:\n    PUT 'x' IN a\n    PUT a^a IN a\n"),
    ]);
    let errors = |arguments: &str| {
        let versions = scratch.run(&format!("replay --format json {arguments}")).json_lines();
        versions.iter().map(|version| items(&version["diagnostics"]).len()).collect::<Vec<_>>()
    };
    assert_eq!(errors("1.b 2.b 3.b"), [0, 1, 0]);
    for strategy in ["held-back", "weak", "overstringent"] {
        assert_eq!(errors(&format!("--strategy {strategy} 1.b 2.b 3.b")), [0, 0, 0]);
        assert_eq!(errors(&format!("--strategy {strategy} --follow-syntax 1.b 2.b")), [0, 1]);
    }
}

#[test]
fn meets_for_an_edit_grow_as_the_logarithm() {
    let rows = Scratch::new(&[]).run("cost --format json").json_lines();
    let counts = |row: &Value| ["lines", "fresh", "most"].map(|field| row[field].as_u64().unwrap());
    assert_eq!(
        rows.iter().map(counts).collect::<Vec<_>>(),
        [[100, 101, 9], [1_000, 1_001, 12], [10_000, 10_001, 16]]
    );
}

#[test]
fn cost_retypes_each_line_of_a_program() {
    let scratch = Scratch::new(&[("double.b", "YIELD double x:\n    PUT x+x IN y\n    RETURN y\n")]);
    let rows = scratch.run("cost double.b --lines 1 --format json").json_lines();
    assert_eq!(
        (text(&rows[0]["path"]), &rows[0]["lines"], &rows[0]["edits"]),
        ("double.b", &2.into(), &4.into())
    );
}
