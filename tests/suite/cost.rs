//! `cost` on glide and Elm: the comparison of the algorithms.

use serde_json::Value;

use crate::support::{Scratch, items, read, retyck, root, snapshot};

/// The unifications of our `algorithm` in each step of an experiment.
fn unifications(experiment: &Value, algorithm: &str) -> Vec<u64> {
    let mut rows = items(&experiment["rows"]).iter();
    let row = rows.find(|row| row["algorithm"] == algorithm && row["published"] == false).unwrap();
    items(&row["counts"]).iter().map(|count| count["unifications"].as_u64().unwrap()).collect()
}

fn total(experiment: &Value, algorithm: &str) -> u64 {
    unifications(experiment, algorithm).iter().sum()
}

#[test]
fn lazy_loading_more_than_doubles_nikhils_work_and_adds_little_to_fs() {
    let programs = retyck(root(), ["cost", "--paper", "--format=json"]).json_lines();
    assert_eq!(programs.iter().map(|program| &program["definitions"]).collect::<Vec<_>>(), [10, 15]);
    for program in &programs {
        let [eager, nikhil, f] =
            ["nikhil, eager", "nikhil", "f"].map(|name| total(&program["loading"], name));
        assert!(nikhil > 2 * eager && f > eager && 5 * f < 6 * eager, "{eager} {nikhil} {f}");
    }
}

#[test]
fn g_does_less_than_f_and_than_nikhil_on_the_undo_change() {
    let arguments = "cost examples/glide/edit.glide --redefine examples/glide/undo.session --format=json";
    let modifying = &retyck(root(), arguments.split(' ')).json()["modifying"];
    assert_eq!(items(&modifying["steps"]), ["display", "do", "decode", "edit"]);
    let [nikhil, f, g] = ["nikhil", "f", "g"].map(|name| total(modifying, name));
    assert!(g < f && g < nikhil, "{nikhil} {f} {g}");
}

#[test]
fn the_tables_read_as_before_and_the_chart_in_the_manual_is_current() {
    let tables = retyck(root(), ["cost", "--paper"]).stdout;
    let without_time = |line: &str| {
        let rest = line.strip_suffix(" ms").or(line.strip_suffix("time"));
        rest.map_or(line, |rest| rest.trim_end_matches(|last: char| last != ' ').trim_end()).to_owned() + "\n"
    };
    snapshot(
        "cost",
        "paper",
        "retyck cost --paper, without its times",
        &tables.lines().map(without_time).collect::<String>(),
    );
    assert_eq!(retyck(root(), ["cost", "--paper", "--format=svg"]).stdout, read("docs/cost.svg"));
}

#[test]
fn a_later_version_is_counted_under_every_algorithm() {
    let text = "Define def -> g (f 2) + h Define f v -> v + 1 Define g v -> v * 2 Define h -> 3";
    let scratch = Scratch::new(&[("old.glide", text), ("new.glide", &text.replace("v + 1", "v > 0"))]);
    let modifying = &scratch.run("cost old.glide --then new.glide --format=json").json()["modifying"];
    let redone = ["nikhil", "a", "b", "c", "g"].map(|name| total(modifying, name) - 3);
    assert_eq!(redone, [5, 3, 2, 1, 1]);
}

#[test]
fn json_has_times_only_on_request() {
    let scratch = Scratch::new(&[("a.glide", "Define a -> b Define b -> 1")]);
    assert!(!scratch.run("cost a.glide --format=json").stdout.contains("microseconds"));
    assert!(scratch.run("cost a.glide --format=json --times").stdout.contains("microseconds"));
}

#[test]
fn an_empty_or_broken_program_is_counted_and_a_senseless_request_is_refused() {
    let scratch =
        Scratch::new(&[("<&>.glide", ""), ("b.glide", "Define a -> b c Define b -> ( Define d -> 1 + a a")]);
    assert_eq!(scratch.run("cost . --format=json").json_lines().len(), 2);
    assert!(scratch.run("cost . --format=svg").stdout.contains("&lt;&amp;&gt;.glide"));
    for arguments in ["cost --format=svg", "cost . --then b.glide", "cost b.glide --redefine absent"] {
        assert_eq!(scratch.run(arguments).status, 2, "{arguments}");
    }
}

#[test]
fn an_elm_program_is_compared_like_a_glide_one() {
    let text = "module Main exposing (..)\ndef = g (f 2) + h\nf v = v\ng v = v * 2.5\nh = 3.5\n";
    let scratch =
        Scratch::new(&[("old/Main.elm", text), ("new/Main.elm", &text.replace("f v = v", "f v = 1.5"))]);
    let program = scratch.run("cost old/Main.elm --then new/Main.elm --format=json").json();
    assert_eq!((&program["language"], &program["definitions"]), (&"elm".into(), &4.into()));
    assert!(total(&program["loading"], "nikhil") > total(&program["loading"], "g"));
    // In Elm an operator is a free identifier too.
    assert_eq!(["nikhil", "a", "b", "g"].map(|name| total(&program["modifying"], name) - 1), [5, 4, 3, 1]);
}

#[test]
fn a_step_of_several_edits_is_headed_by_their_number() {
    let scratch = Scratch::new(&[
        ("old.glide", "Define a -> 1 Define b -> 2"),
        ("new.glide", "Define a -> 3 Define b -> 4"),
    ]);
    let program = scratch.run("cost old.glide --then new.glide --then new.glide --format=json").json();
    assert_eq!(items(&program["modifying"]["steps"]), ["2 edits", "no edit"]);
}
