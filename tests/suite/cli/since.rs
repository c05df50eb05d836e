//! `--since`: a git revision against the working tree, and which edits an error is blamed on.

use serde_json::Value;

use super::{BAD, GOOD, git, repository};
use crate::support::{Scratch, files_below, items, retyck, snapshot, text};

/// For each diagnostic, its definition and the edits that it is blamed on, or `old`.
fn blame(result: &Value) -> Vec<String> {
    let one = |found: &Value| {
        let edits: Vec<&str> = items(&found["caused_by"]).iter().map(|edit| text(&edit["name"])).collect();
        let verdict = if found["new"] == true { edits.join(" ") } else { "old".to_owned() };
        format!("{}: {verdict}", text(&found["definition"]))
    };
    items(&result["diagnostics"]).iter().map(one).collect()
}

fn edited(before: &str, replacements: &[(&str, &str)]) -> Scratch {
    let scratch = repository(&[("a.glide", before)]);
    scratch.write(
        "a.glide",
        replacements.iter().fold(before.to_owned(), |text, (old, new)| text.replace(old, new)),
    );
    scratch
}

#[test]
fn each_new_error_is_blamed_on_the_edits_that_matter_to_it() {
    let before = "\
Define price -> 10
Define count -> 3
Define label -> 'x'
Define total -> (price * 2, [count], 0)
Define shown -> ord label
Define broken -> not 1
";
    let replacements =
        [("-> 10", "-> True"), ("-> 3", "-> 'c'"), ("'x'", "\"x\""), ("Define broken", "\nDefine broken")];
    let scratch = edited(before, &replacements);
    assert_eq!(
        blame(&scratch.run("check --since HEAD --format=json").json()),
        ["total: price", "shown: label", "broken: old"]
    );
    let after = crate::support::read(scratch.path().join("a.glide"));
    snapshot("why", "check-since", &format!("{before}\n{after}"), &scratch.run("check --since HEAD").stdout);
}

#[test]
fn a_harmless_edit_to_the_faulty_definition_is_not_blamed() {
    let scratch =
        edited("Define price -> 10\nDefine total -> price * 2\n", &[("10", "True"), ("* 2", "* 3")]);
    assert_eq!(blame(&scratch.run("check --since HEAD --format=json").json()), ["total: price"]);
}

#[test]
fn two_edits_that_only_clash_together_are_both_blamed() {
    let before = "Define early v -> v\nDefine late v -> v\nDefine apart -> 1\nDefine both x -> (early x, late x, apart)\n";
    let scratch = edited(
        before,
        &[("early v -> v", "early v -> v + 1"), ("late v -> v", "late v -> not v"), ("-> 1\n", "-> 'c'\n")],
    );
    assert_eq!(blame(&scratch.run("check --since HEAD --format=json").json()), ["both: early late"]);
}

#[test]
fn a_removal_is_blamed() {
    let before = "Define gone -> 1\nDefine idle -> 1\nDefine user -> (gone, idle)\n";
    let scratch = edited(before, &[("Define gone -> 1\n", ""), ("idle -> 1", "idle -> 'c'")]);
    assert_eq!(blame(&scratch.run("check --since HEAD --format=json").json()), ["user: gone"]);
}

#[test]
fn why_since_is_why_from_the_committed_text_and_touches_nothing() {
    let scratch = repository(&[("sub/a.glide", GOOD)]);
    scratch.write("sub/a.glide", GOOD.replace("n * 2", "not n"));
    let everything = || {
        files_below(scratch.path())
            .into_iter()
            .map(|file| (std::fs::read(&file).unwrap(), file))
            .collect::<Vec<_>>()
    };
    let before = everything();
    let result =
        retyck(&scratch.path().join("sub"), ["why", "--since", "HEAD", "a.glide", "--format=json"]).json();
    assert_eq!(
        (&result["edited"][0], &result["obsolete"][0]["outcome"]),
        (&"double".into(), &"failed".into())
    );
    assert_eq!(result["new_errors"][0]["caused_by"][0]["name"], "double");
    assert!(before == everything());
}

#[test]
fn in_a_file_that_the_revision_lacks_everything_is_new() {
    let scratch = repository(&[("a.glide", BAD)]);
    scratch.write("b.glide", BAD);
    let ran = scratch.run("check --since HEAD --format=json");
    let new: Vec<Value> =
        ran.json_lines().iter().map(|result| result["diagnostics"][0]["new"].clone()).collect();
    assert_eq!((ran.status, new), (1, vec![false.into(), true.into()]));
}

#[test]
fn a_bad_revision_is_refused_and_is_never_an_option_to_git() {
    let scratch = repository(&[("a.glide", GOOD), ("b.glide", GOOD)]);
    for (revision, cause) in
        [("nowhere", "cannot find the revision `nowhere`"), ("--output=leak", "none starts with `-`")]
    {
        for command in ["check", "why a.glide"] {
            let ran = scratch.run(&format!("{command} --since {revision}"));
            assert!(ran.status == 2 && ran.stderr.matches(cause).count() == 1, "{ran:?}");
        }
    }
    assert_eq!(git(&scratch, "status --porcelain"), "");
    let outside = Scratch::new(&[("a.glide", GOOD)]).run("check --since HEAD");
    assert!(outside.status == 2 && outside.stderr.contains("not in a git repository"), "{outside:?}");
}

#[test]
fn check_and_facts_follow_a_change_by_the_algorithm_that_is_named() {
    let text =
        |price| format!("Define price -> {price}\nDefine total -> (price * 3, length [1], head [2])\n");
    let scratch = repository(&[("shop.glide", &text("10")), ("old.glide", &text("10"))]);
    scratch.write("shop.glide", text("True"));
    let obsolete = |algorithm: &str| {
        let checked = scratch.run(&format!("check shop.glide --since HEAD --algorithm {algorithm}"));
        assert!(checked.stdout.contains("new since `price` was edited"), "{checked:?}");
        assert_eq!(scratch.run(&format!("types shop.glide --algorithm {algorithm}")).status, 1);
        let ran =
            scratch.run(&format!("facts shop.glide --from old.glide --out out --algorithm {algorithm}"));
        assert_eq!(ran.status, 0, "{ran:?}");
        crate::support::read(scratch.path().join("out/obsolete.tsv")).lines().count() - 1
    };
    let counts = ["nikhil", "a", "b", "c", "d", "e", "f", "g"].map(obsolete);
    assert!(counts[1] > counts[7] && counts[7] == 1, "{counts:?}");
    assert_eq!(scratch.run("check shop.glide --algorithm a --papers-test").status, 2);
}
