//! `--at` and `--for` with two versions: the real reason under each algorithm, about anything that has a name.

use crate::support::{Scratch, items, text};

fn first_note(scratch: &Scratch, arguments: &str) -> String {
    let ran = scratch.run(&format!("why {arguments} --format=json"));
    assert_eq!(ran.status, 0, "{arguments}: {ran:?}");
    text(&ran.json()["notes"][0]).to_owned()
}

const PAPER: &str = "Define def -> g (f 2) + h\nDefine f v -> v + 1\nDefine g v -> v * 2\nDefine h -> 3\n";

fn paper() -> Scratch {
    Scratch::new(&[("old.glide", PAPER), ("new.glide", &PAPER.replace("v + 1", "v = 1"))])
}

#[test]
fn each_algorithm_gives_its_own_reason() {
    let scratch = paper();
    let [g, plus, h] = [15, 23, 25];
    for (column, flags, words) in [
        (g, "nikhil", "had 1 constraint checked again"),
        (plus, "nikhil", "had 1 constraint checked again"),
        (g, "a", "had 1 constraint checked again"),
        (plus, "a", "`+` is in phase one"),
        (g, "b", "`g` was unified before `f`"),
        (h, "b", "had 1 constraint checked again"),
        (g, "c", "`g` followed no binding of `f`"),
        (h, "g", "`h` followed no binding of `f`"),
        (plus, "g", "`+` is in phase one"),
        (h, "d --papers-test", "`h` has no variable in its expected type that `f` had bound"),
    ] {
        let note = first_note(
            &scratch,
            &format!("old.glide new.glide --at new.glide:1:{column} --algorithm {flags}"),
        );
        assert!(note.contains(words), "{column} under {flags}: {note}");
    }
}

#[test]
fn verbose_gives_the_sets_of_the_paper() {
    let old = "Define def x -> (f x, g 1)\nDefine f v -> v + 1\nDefine g v -> v\n";
    let scratch = Scratch::new(&[("old.glide", old), ("new.glide", &old.replace("v + 1", "not v"))]);
    let story = scratch.run("why old.glide new.glide --at new.glide:1:23 --verbose").stdout;
    let set = |name: &str| -> Vec<&str> {
        let start = story.find(name).unwrap_or_else(|| panic!("{story}")) + name.len();
        story[start..].split('}').next().unwrap().split(", ").collect()
    };
    let (bound, expected) = (set("S(`f`) = {"), set("V(`g`) = {"));
    assert_eq!((bound.len(), expected.len()), (2, 1), "{story}");
    assert!(!bound.contains(&expected[0]) && story.contains("read(`g`) = {}"), "{story}");
}

#[test]
fn the_earlier_algorithms_name_their_own_rules() {
    let scratch = paper();
    for (algorithm, rule) in [("nikhil", "whole-group"), ("a", "whole-phase"), ("b", "unified-later")] {
        let answer =
            scratch.run(&format!("why old.glide new.glide --format=json --algorithm {algorithm}")).json();
        let rules: Vec<&str> = items(&answer["obsolete"]).iter().map(|entry| text(&entry["rule"])).collect();
        assert!(
            rules[0] == "redefined" && rules.len() > 1 && rules[1..].iter().all(|&other| other == rule),
            "{rules:?}"
        );
    }
}

#[test]
fn a_language_with_one_way_to_follow_an_edit_refuses_another() {
    let scratch = Scratch::new(&[("old.b", "PUT 1 IN x\n"), ("new.b", "PUT 2 IN x\n")]);
    for command in ["why old.b new.b --algorithm a", "replay old.b new.b --papers-test"] {
        let ran = scratch.run(command);
        assert!(ran.status == 2 && ran.stderr.contains("is for glide and Elm"), "{ran:?}");
    }
}

const MAIN: &str = "module Main exposing (..)

import Calm
import Data exposing (Page)


type alias Model =
    { screen : Screen }


type alias Screen =
    { page : Page }


type Mood
    = Happy


label : Int -> String
label n =
    let
        shown =
            Data.show n

        twice =
            n * Calm.two
    in
    shown
";

fn modules() -> Scratch {
    let data = "module Data exposing (..)\n\ntype alias Page = Int\n\nshow n = String.fromInt n\n";
    let calm = "module Calm exposing (..)\n\ntwo = 2\n";
    let edited = data.replace("= Int", "= Float").replace("String.fromInt", "Debug.toString");
    let both = [("Main.elm", MAIN), ("Calm.elm", calm)];
    let scratch = Scratch::new(&[("old/Data.elm", data), ("new/Data.elm", &edited)]);
    for (file, text) in both {
        ["old", "new"].iter().for_each(|version| scratch.write(&format!("{version}/{file}"), text));
    }
    scratch
}

#[test]
fn a_local_definition_a_type_and_a_module_each_get_an_answer() {
    let scratch = modules();
    for (name, words) in [
        ("shown", "`shown`, in `Main.label`, had 1 constraint checked again."),
        ("label.twice", "`twice`, in `Main.label`, was not checked again."),
        (
            "Model",
            "`Main.Model` was not edited, but it depends through `Main.Screen` on `Data.Page`, which was edited.",
        ),
        ("Main.Mood", "`Main.Mood` was not edited, and nor was any"),
        ("Happy", "`Main.Mood` was not edited"),
        ("Data", "The module `Data` has 2 edits."),
        ("Main", "The module `Main` had 2 constraints checked again."),
        ("Calm", "The module `Calm` was not checked again"),
    ] {
        let note = first_note(&scratch, &format!("old/Main.elm new/Main.elm --for {name}"));
        assert!(note.starts_with(words), "{name}: {note}");
    }
}

#[test]
fn the_name_head_and_annotation_of_a_definition_answer_for_all_of_it() {
    let scratch = modules();
    let whole = scratch.run("why old/Main.elm new/Main.elm --for label").stdout;
    assert!(whole.starts_with("`Main.label` had 2 constraints checked again."), "{whole}");
    for place in ["19", "19:1", "19:9", "20", "20:1", "20:7", "21:5"] {
        assert_eq!(
            scratch.run(&format!("why old/Main.elm new/Main.elm --at new/Main.elm:{place}")).stdout,
            whole
        );
    }
}
