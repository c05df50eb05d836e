//! `why`: its stories, its pictures, its answers about one definition, and that its derivations hold.

mod api;
mod clingo;
mod derivations;
#[allow(dead_code, reason = "the library's own tests use the rest")]
#[path = "../../../src/lang/glide/tests/programs.rs"]
mod programs;
mod review;
mod types;
mod what_if;
mod why_not;

use crate::corpus::sequences;
use crate::support::{Scratch, items, snapshot, text};

/// `base` has 500 users, and `chain0` is the first of 200 that each pass its type on.
fn wide_and_deep() -> Scratch {
    let users = (0..500).map(|index| format!("Define user{index} -> base + {index}\n"));
    let chain = (0..200).map(|index| format!("Define chain{} -> chain{index}\n", index + 1));
    let rest: String = users.chain(chain).collect();
    let program =
        |base| format!("Define base -> {base}\nDefine chain0 -> base\nDefine last -> chain200 + 1\n{rest}");
    Scratch::new(&[("old.glide", &program("1")), ("new.glide", &program("True"))])
}

#[test]
fn every_step_of_the_glide_sequences_is_told_as_before() {
    for sequence in sequences::all().iter().filter(|sequence| sequence.extension == "glide") {
        let (scratch, paths) = sequence.write();
        let versions = paths.iter().zip(&sequence.versions);
        let source: String = versions
            .map(|(path, version)| format!("── {path}\n{}", version.text.as_ref().unwrap()))
            .collect();
        let told = paths.windows(2).map(|pair| format!("why {} {}", pair[0], pair[1]));
        let told: String =
            told.map(|command| format!("$ retyck {command}\n{}\n", scratch.run(&command).stdout)).collect();
        snapshot("why", &sequence.name, &source, &told);
    }
}

#[test]
fn hundreds_of_consequences_fit_two_screens_and_verbose_has_them_all() {
    let scratch = wide_and_deep();
    let story = scratch.run("why old.glide new.glide").stdout;
    assert!(story.lines().count() <= 100, "{story}");
    let summary = "1 edit changed 202 types and made 702 constraints obsolete in 702 other definitions. 501 new errors.";
    assert_eq!(story.lines().next(), Some(summary));
    assert_eq!(scratch.run("why old.glide new.glide --verbose").stdout.matches("^ failed").count(), 501);
}

#[test]
fn a_long_chain_is_folded_in_the_middle() {
    let story = wide_and_deep().run("why old.glide new.glide --for last").stdout;
    assert!(story.lines().count() <= 100 && !story.contains("user0"), "{story}");
    let places = ["`base` was edited", "Folded: ", "`chain200` in `last`"]
        .map(|words| story.find(words).expect(words));
    assert!(places.is_sorted(), "{story}");
}

#[test]
fn a_large_picture_is_folded_and_accounts_for_every_definition() {
    let scratch = wide_and_deep();
    let dot = scratch.run("why old.glide new.glide --format=dot").stdout;
    assert_eq!(dot.matches("fillcolor").count(), 13, "{dot}");
    assert!(dot.contains("691 more definitions"), "{dot}");
    assert_eq!(scratch.run("why old.glide new.glide --format=svg").stdout.matches(" rx=").count(), 13);
}

const LAYERED: &str = "\
Define helper v -> v + 1
Define user -> helper 1 + apart
Define top -> user
Define roof -> top
Declare fixed :: num -> num
Define fixed v -> v + 2
Define client -> fixed 1
Define apart -> 3
";

fn layered() -> Scratch {
    Scratch::new(&[
        ("old.glide", LAYERED),
        ("new.glide", &LAYERED.replace("v + 1", "v").replace("+ 2", "* 2")),
    ])
}

#[test]
fn questions_about_one_definition_or_atom_are_answered_as_before() {
    let questions = ["user", "roof", "client", "apart", "helper"].map(|name| format!("--for {name}"));
    let places = ["new.glide:2:16", "old.glide:2:27", "new.glide:3"].map(|place| format!("--at {place}"));
    let scratch = layered();
    let answer = |question: &String| {
        format!("$ {question}\n{}", scratch.run(&format!("why old.glide new.glide {question}")).stdout)
    };
    snapshot("why", "questions", LAYERED, &questions.iter().chain(&places).map(answer).collect::<String>());
}

#[test]
fn why_not_names_where_the_change_stopped() {
    let scratch = layered();
    for (name, words) in [
        ("roof", "through `top` on `user`, which was partly checked again, but the change stopped there"),
        ("client", "on `fixed`, which was edited, but the change stopped at its annotation, num -> num"),
        ("apart", "uses no top-level definition"),
    ] {
        let result = scratch.run(&format!("why old.glide new.glide --format=json --for {name}")).json();
        assert!(text(&result["notes"][0]).contains(words), "{result}");
        assert!(items(&result["obsolete"]).iter().all(|entry| entry["definition"] != name));
    }
}

#[test]
fn redone_arcs_are_broken_and_those_past_the_cut_off_are_not() {
    let dot = layered().run("why old.glide new.glide --format=dot").stdout;
    let node = |name: &str| {
        let is_it =
            |line: &&str| ["\\n", "\""].iter().any(|end| line.contains(&format!("[label=\"{name}{end}")));
        dot.lines().find(is_it).expect(name).split_whitespace().next().unwrap()
    };
    for (user, used, style) in [
        ("user", "helper", "dashed"),
        ("user", "apart", "solid"),
        ("top", "user", "solid"),
        ("client", "fixed", "solid"),
    ] {
        assert!(
            dot.contains(&format!("{} -> {} [style={style}", node(user), node(used))),
            "{user} to {used}:\n{dot}"
        );
    }
}
