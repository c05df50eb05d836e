//! `interface` and `link`, as a user meets them.

use std::fs;

use crate::corpus;
use crate::support::{Scratch, assert_none, items, read, retyck, root, snapshot, text};

const A: &str = "-- The caller.\nmodule A uses B {\n  var c : char;\n  c := f(g(1), g(2))\n}\n";
const B: &str =
    "module B {\n  proc f(x : int, y : int) : char;\n  proc g(x : int) : real;\n  proc g(x : int) : int\n}\n";

/// A folder with the interface of each source, and without the sources.
fn interfaces(sources: &[(&str, &str)]) -> Scratch {
    let scratch = Scratch::new(sources);
    for (file, _) in sources {
        let ran = scratch.run(&format!("interface {file} -o {}.iface", file.split('.').next().unwrap()));
        assert!(ran.status < 2, "{ran:#?}");
        fs::remove_file(scratch.path().join(file)).unwrap();
    }
    scratch
}

/// `-- needs:` lines are all the requirements in a case's interface, and `-- links:` lines are printed by `link`.
#[test]
fn the_corpus_has_the_lists_and_the_unifiers_that_it_states() {
    let mut complaints = Vec::new();
    for case in corpus::cases().iter().filter(|case| case.path.starts_with("corpus/levy")) {
        let (source, path) = (read(&case.path), case.path.to_str().unwrap());
        let stated =
            |marker: &str| source.lines().filter_map(|line| line.strip_prefix(marker)).collect::<Vec<_>>();
        let interface = retyck(root(), ["interface", path]).stdout;
        let entries = interface.lines().filter_map(|line| Some(line.rsplit_once("  at ")?.0.trim()));
        let needs: Vec<&str> = entries
            .filter(|entry| ["import ", "own ", "given "].iter().any(|word| entry.starts_with(word)))
            .collect();
        if !stated("-- needs: ").is_empty() && needs != stated("-- needs: ") {
            complaints.push(format!("{path} needs {needs:#?}"));
        }
        let linked = retyck(root(), ["link", path]).stdout;
        let missing =
            stated("-- links: ").into_iter().filter(|line| linked.lines().all(|found| found.trim() != *line));
        complaints.extend(missing.map(|line| format!("{path}: no line `{line}` in\n{linked}")));
    }
    assert_none(complaints);
}

#[test]
fn linking_needs_no_sources_and_gives_the_unifier_and_each_export() {
    let scratch = interfaces(&[("a.levy", A), ("b.levy", B)]);
    let ran = scratch.run("link a.iface b.iface");
    assert_eq!(ran.status, 0);
    snapshot("levy", "linked", &fs::read_to_string(scratch.path().join("a.iface")).unwrap(), &ran.stdout);
    let unit = &scratch.run("link a.iface b.iface a.iface --format json").json()["units"][0];
    assert_eq!(
        (text(&unit["verdict"]), &unit["unifier"]),
        ("linked", &serde_json::json!({"?a": "int", "?b": "int"}))
    );
    let export = &items(&unit["imports"])[1]["export"];
    assert_eq!((text(&export["file"]), export["line"].as_u64()), ("b.levy", Some(4)));
}

#[test]
fn an_error_in_linking_points_at_the_source_lines() {
    let ran = interfaces(&[("a.levy", A), ("b.levy", &B.replace(": int\n", ": char\n"))])
        .run("link a.iface b.iface");
    assert_eq!(ran.status, 1);
    assert!(
        ran.stdout.contains("a.levy:4:8") && ran.stdout.contains("4 │   c := f(g(1), g(2))"),
        "{}",
        ran.stdout
    );
    let alone = interfaces(&[("a.levy", A)]).run("link a.iface --format short");
    assert!(
        alone.stdout.ends_with("a.levy:2:15: error[missing-module] there is no module `B`\n"),
        "{}",
        alone.stdout
    );
}

#[test]
fn a_mistake_that_shows_alone_is_reported_by_both_commands() {
    let scratch = Scratch::new(&[
        ("a.levy", "module A uses B { var n : int; n := 'c'; f(; g(n) }"),
        ("b.levy", "module B { proc g(x : int) }"),
    ]);
    let codes = |arguments: &str| {
        let ran = scratch.run(arguments);
        (
            ran.status,
            items(&ran.json()["diagnostics"])
                .iter()
                .map(|found| text(&found["code"]))
                .collect::<Vec<_>>()
                .join(" "),
        )
    };
    assert_eq!(codes("interface a.levy -o a.iface --format json"), (1, "mismatch syntax".to_owned()));
    assert_eq!(codes("link a.iface b.levy --format json"), (1, "mismatch syntax".to_owned()));
}

#[test]
fn a_cut_off_foreign_newer_or_damaged_file_is_refused_by_name() {
    let scratch = interfaces(&[("a.levy", A), ("b.levy", B)]);
    let whole = fs::read_to_string(scratch.path().join("a.iface")).unwrap();
    let refusal = |contents: &[u8]| {
        scratch.write("bad.iface", contents);
        let ran = scratch.run("link b.iface bad.iface");
        assert!(ran.status == 2 && ran.stdout.is_empty(), "{ran:#?}");
        ran.stderr.strip_prefix("error: bad.iface: ").unwrap().to_owned()
    };
    for end in (0..whole.len() - 1).step_by(7) {
        assert!(refusal(&whole.as_bytes()[..end]).starts_with("is cut off"), "at {end}");
    }
    let changes = [
        ("retyck interface 1", "\u{7f}ELF", "is not an interface file"),
        ("interface 1", "interface 2", "has version 2"),
        ("language levy", "language pascal", "is in pascal"),
        ("int -> ?a", "int -> ->", "is damaged at line 8"),
        ("4:8-4:21", "4:8-4:99", "is damaged at line 7"),
        ("line 4", "line 99999999999", "is damaged"),
        ("module A  at", "modul A  at", "is damaged at line 5"),
    ];
    for (old, new, reason) in changes {
        let refusal = refusal(whole.replace(old, new).as_bytes());
        assert!(refusal.starts_with(reason), "{new}: {refusal}");
    }
}

#[test]
fn an_interface_that_lacks_a_line_or_has_one_twice_is_refused_or_linked_but_never_crashes() {
    let scratch = Scratch::new(&[]);
    for sample in ["modules", "shop", "item"] {
        let whole = read(format!("corpus/interfaces/version-1/{sample}.iface"));
        let (lines, mut refused) = (whole.lines().collect::<Vec<_>>(), 0);
        for (index, copies) in (0..lines.len()).flat_map(|index| [(index, 0), (index, 2)]) {
            scratch.write(
                "bad.iface",
                [&lines[..index], &[lines[index]].repeat(copies), &lines[index + 1..]].concat().join("\n"),
            );
            let ran = scratch.run("link bad.iface");
            assert_eq!(ran.status == 2, ran.stderr.starts_with("error: bad.iface: "), "{ran:#?}");
            refused += usize::from(ran.status == 2);
        }
        assert!(refused > 0);
    }
}

#[test]
fn an_interface_replaces_its_file_whole_and_never_a_source() {
    let scratch = Scratch::new(&[("a.levy", A), ("a.iface", "old"), ("a.cpl", "let a = 1")]);
    // A second name for the old file shows whether that was written into.
    fs::hard_link(scratch.path().join("a.iface"), scratch.path().join("old")).unwrap();
    assert_eq!(scratch.run("interface a.levy -o a.iface").stdout, "Wrote a.iface: no errors.\n");
    for arguments in [
        "a.levy -o a.levy",
        "a.levy -o missing/a.iface",
        "gone.levy -o a.iface",
        "a.cpl -o a.iface",
        ". -o a.iface",
    ] {
        assert_eq!(scratch.run(&format!("interface {arguments}")).status, 2, "{arguments}");
    }
    let contents =
        ["a.levy", "old", "a.iface"].map(|name| fs::read_to_string(scratch.path().join(name)).unwrap());
    assert_eq!(contents, [A, "old", &scratch.run("interface a.levy").stdout]);
    assert_eq!(fs::read_dir(scratch.path()).unwrap().count(), 4);
}

#[test]
fn glide_files_link_to_the_types_and_errors_of_the_whole() {
    let shop = "Define total xs -> sum (map price xs) + 1\nDefine wrong -> total True\n";
    let item = "Data item = Item num | Free\nDefine price i -> case i of Item n -> n | Free -> 0\n";
    let scratch = interfaces(&[("shop.glide", shop), ("item.glide", item), ("a.levy", A)]);
    let ran = scratch.run("link shop.iface item.iface");
    assert_eq!(ran.status, 1);
    snapshot("levy", "glide", &fs::read_to_string(scratch.path().join("shop.iface")).unwrap(), &ran.stdout);
    assert_eq!(
        scratch.run("link shop.iface a.iface").stderr,
        "error: a.iface: is in levy, but shop.iface is in glide\n"
    );
}

#[test]
fn an_elm_module_says_what_it_needs_of_modules_that_are_not_written_yet() {
    let main = "module Main exposing (receipt)\n\nimport Cart exposing (isEmpty)\nimport Money as M\n\n\n\
        receipt : List String -> String\nreceipt items =\n    if isEmpty items then\n        M.nothing\n\n    \
        else\n        M.format (Cart.total items) ++ footer\n\n\nfooter =\n    String.fromInt (M.round 2.5)\n";
    let scratch = Scratch::new(&[
        ("Main.elm", main),
        ("Money.elm", "module Money exposing (nothing)\n\nnothing = \"\"\n"),
    ]);
    let ran = scratch.run("interface Main.elm");
    assert_eq!((ran.status, &*ran.stderr), (0, ""));
    for need in [
        "Cart.isEmpty : List String -> Bool",
        "Cart.total : List String -> a",
        "Money.format : a -> String",
        "Money.round : Float -> Int",
    ] {
        assert!(ran.stdout.contains(&format!("  import {need} ;")), "{need}:\n{}", ran.stdout);
    }
    snapshot("levy", "elm", main, &ran.stdout);

    scratch.write("Main.elm", main.replace("2.5", "half"));
    let ran = scratch.run("interface Main.elm -o main.iface --format short");
    assert!(ran.status == 1 && ran.stdout.contains("error[undefined] `half`"), "{ran:#?}");
    assert_eq!(
        scratch.run("link main.iface").stderr,
        "error: main.iface: is in elm, which is not linked; use `retyck check`\n"
    );
}

#[test]
fn glide_files_of_version_one_are_still_read() {
    let linked = retyck(
        &root().join("corpus/interfaces/version-1"),
        ["link", "shop.iface", "item.iface", "--format=json"],
    )
    .json();
    let types: Vec<&str> = items(&linked["definitions"]).iter().map(|found| text(&found["type"])).collect();
    assert_eq!(
        types[..3],
        ["[item] -> num", "(@a -> @a) -> @a -> @a", "@a -> ((num, @a), (char, @a), @b -> @c)"]
    );
    let codes: Vec<&str> = items(&linked["diagnostics"]).iter().map(|found| text(&found["code"])).collect();
    assert_eq!(codes, ["syntax", "infinite-type", "mismatch"]);
}

#[test]
fn files_of_version_one_are_still_read() {
    let folder = root().join("corpus/interfaces/version-1");
    let linked = retyck(&folder, ["link", "modules.iface", "--format=json"]).json();
    let verdicts: Vec<String> = items(&linked["units"])
        .iter()
        .map(|unit| format!("{} {}", text(&unit["name"]), text(&unit["verdict"])))
        .collect();
    assert_eq!(
        verdicts,
        ["Main linked", "Matrices linked", "Generic linked", "Generic.apply<int, char> no solution"]
    );
    assert_eq!(
        items(&linked["diagnostics"]).iter().map(|found| text(&found["code"])).collect::<Vec<_>>(),
        ["mismatch", "syntax"]
    );
}
