//! What a run over many programs adds up to: `--summary`, `facts` and `cost`, and the workers that take a large corpus.

use serde_json::{Value, json};

use super::{BAD, GOOD};
use crate::support::{Scratch, items, read};

const LOSSY: &str = "i := x\n";

fn mixed() -> Scratch {
    Scratch::new(&[
        ("c/a.glide", GOOD),
        ("c/b/bad.glide", &format!("{BAD}Define five -> double []")),
        ("c/b/lossy.cpl", LOSSY),
        ("c/broken/elm.json", "{"),
        ("c/e/Main.elm", "module Main exposing (..)\nimport Helper\nx = Helper.y + nope\n"),
        ("c/e/Helper.elm", "module Helper exposing (..)\ny = 1\n"),
        ("c/f.b", "YIELD double n:\n    RETURN n * 2\n"),
        ("c/g.levy", "module A { var x : int }\n"),
    ])
}

#[test]
fn a_summary_has_a_row_for_each_program_and_counts_by_code() {
    let scratch = mixed();
    let lines = scratch.run("check c --summary --format=json").json_lines();
    let (last, programs) = lines.split_last().unwrap();
    let column = |field: &str| Value::from_iter(programs.iter().map(|line| line["summary"][field].clone()));
    assert_eq!(column("lines"), json!([2, 3, 1, 0, 2, 5, 2, 1]));
    assert_eq!(column("definitions"), json!([2, 3, 0, 0, 1, 2, 1, 1]));
    assert_eq!(column("errors"), json!([0, 2, 0, 1, 0, 1, 0, 0]));
    let total = &last["total"];
    assert_eq!(
        total["codes"],
        json!({"cannot-check": 1, "lossy-transfer": 1, "mismatch": 2, "undefined": 1})
    );
    assert_eq!([&total["programs"], &total["faulty"], &total["programs_by_code"]["mismatch"]], [8, 3, 1]);

    let human = scratch.run("check c --summary");
    let rows: Vec<Vec<&str>> = human.stdout.lines().map(|line| line.split_whitespace().collect()).collect();
    for row in ["c/e/Main.elm elm 5 2 1 0", "total 16 10 4 1", "mismatch 2 1"] {
        assert!(human.status == 1 && rows.contains(&row.split(' ').collect()), "{row}\n{}", human.stdout);
    }
    let sarif = scratch.run("check c --summary --format=sarif");
    assert!(
        sarif.stdout == scratch.run("check c --format=sarif").stdout && sarif.stderr.contains("\ntotal ")
    );
    assert_eq!(items(&sarif.json()["runs"][0]["results"]).len(), 5);
}

#[test]
fn the_facts_of_a_corpus_are_those_of_each_program() {
    let scratch = mixed();
    let ran = scratch.run("facts c --out all");
    assert!(
        ran.status == 1 && ran.stdout.ends_with("for 7 programs, to all. Skipped 1 program.\n"),
        "{ran:?}"
    );
    assert!(ran.stderr.starts_with("note: skipped c/broken: c/broken/elm.json: "), "{ran:?}");
    let file = |name: &str| read(scratch.path().join(name));
    let index = file("all/programs.tsv");
    let mut rows = 0;
    for line in index.lines().skip(1) {
        let [path, _, folder, relations, count] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let alone = scratch.run(&format!("facts {path} --out one/{folder}")).stdout;
        assert!(alone.starts_with(&format!("Wrote {relations} relations with {count} row")), "{alone}");
        rows += count.parse::<usize>().unwrap();
    }
    assert!(ran.stdout.contains(&format!(" with {rows} rows")) && index.lines().count() == 8);
    assert_eq!(file("all/b/bad.glide/constraint.tsv"), file("one/b/bad.glide/constraint.tsv"));

    // Programs that are named from inside another folder, or alike, still get folders of their own below `--out`.
    scratch.write("d/a.glide", GOOD);
    crate::support::retyck(&scratch.path().join("d"), ["facts", "../c/a.glide", "a.glide", "--out=two"]);
    assert!(file("d/two/c/a.glide/constraint.tsv").contains("\t../c/a.glide\t"));
    assert!(file("d/two/d/a.glide/constraint.tsv").contains("\ta.glide\t"));
}

#[test]
fn an_older_corpus_gives_each_program_its_own_change() {
    let text = |price| format!("Define price -> {price}\nDefine total -> price * 3\n");
    let scratch =
        Scratch::new(&[("old/a.glide", &text("1")), ("new/a.glide", &text("True")), ("new/b.glide", GOOD)]);
    let ran = scratch.run("facts new --from old --out out");
    assert!(ran.status == 0 && ran.stderr.starts_with("note: new/b.glide has no older version"), "{ran:?}");
    let obsolete =
        |name| read(scratch.path().join(format!("out/{name}.glide/obsolete.tsv"))).lines().count() - 1;
    assert_eq!(["a", "b"].map(obsolete), [1, 0]);
    assert_eq!(scratch.run("facts new --from old/a.glide --out out").status, 2);
}

#[test]
fn raw_facts_lack_only_the_guard_against_formulas() {
    let scratch = Scratch::new(&[("a.glide", "Define a x -> (x + 1, \"b\\\\\")")]);
    let [guarded, raw] = ["", " --raw"].map(|flag| {
        scratch.run(&format!("facts a.glide --out out{flag}"));
        read(scratch.path().join("out/constraint.tsv"))
    });
    assert!(guarded.contains("\t\\+\t") && raw.contains("\t+\t"), "{raw}");
    assert_eq!(raw, guarded.replace("\t\\", "\t"));
}

#[test]
fn the_cost_of_a_corpus_is_the_sum_of_what_can_be_counted() {
    let scratch = mixed();
    scratch.write("c/h.b", "YIELD half n:\n    PUT n / 2 IN h\n    RETURN h\n");
    let each = scratch.run("cost c --lines=1 --format=json");
    assert_eq!((each.status, each.stderr.matches("note: skipped c/").count()), (1, 3), "{each:?}");
    let each = each.json_lines();
    let [total, meets] = &scratch.run("cost c --summary --format=json").json_lines()[..] else { panic!() };
    let sum = |lines: &[Value], at: &str| {
        lines.iter().map(|line| line.pointer(at).unwrap().as_u64().unwrap()).sum::<u64>()
    };
    for at in ["/constraints", "/loading/rows/3/counts/0/unifications", "/modifying/rows/5/counts/1/redone"] {
        assert_eq!(total.pointer(at).unwrap(), sum(&each[..4], at), "{at}");
    }
    assert_eq!((&meets["edits"], &meets["fresh"]), (&json!(6), &json!(sum(&each[4..6], "/fresh"))));
    let human = scratch.run("cost c --lines=1").stdout;
    assert!(human.contains("total of 4 programs: ") && human.contains("  total of 2 programs\n"), "{human}");
    assert_eq!(scratch.run("cost c/a.glide c/g.levy").status, 0);
    assert_eq!(scratch.run("cost c/g.levy").status, 2);
}

/// Forty programs, with so many names that one worker on one thread cannot take them all.
fn large() -> (Scratch, Vec<String>) {
    let scratch = Scratch::new(&[]);
    let paths: Vec<String> = (10..50).map(|program| format!("c/{program}\u{1b}é.glide")).collect();
    for (program, path) in paths.iter().enumerate() {
        let texts: String = (0..1000).map(|index| format!("\"{program} {index}\", ")).collect();
        scratch.write(path, format!("Define texts -> [{}\n\"\"]\n{BAD}", texts));
    }
    (scratch, paths)
}

#[test]
fn workers_give_what_one_process_gives() {
    let (scratch, paths) = large();
    let run = |arguments: &str| {
        let mut command = crate::support::command(scratch.path());
        crate::support::Ran::from(command.env("RAYON_NUM_THREADS", "1").args(arguments.split(' ')))
    };
    for flags in ["--format=json", "--format=short --color=always"] {
        let in_tens = paths.chunks(10).map(|few| run(&format!("check {} {flags}", few.join(" "))).stdout);
        let whole = run(&format!("check c {flags}"));
        assert_eq!((whole.status, whole.stdout, whole.stderr), (1, in_tens.collect(), String::new()));
    }
    assert_eq!(items(&run("check c --format=sarif").json()["runs"][0]["results"]).len(), 40);
    let missing = run("check c nowhere.glide");
    assert!(missing.status == 2 && missing.stderr == "error: nowhere.glide: does not exist\n", "{missing:?}");
    assert!(
        missing
            .stdout
            .ends_with("Checked 40 programs, 120 definitions in 40 files: 40 errors in 40 programs.\n")
    );
}

#[test]
#[cfg(target_os = "linux")]
fn a_program_that_kills_its_worker_costs_no_other() {
    let scratch = Scratch::new(&[]);
    for program in 10..30 {
        scratch.write(&format!("c/{program}.glide"), GOOD);
    }
    scratch.write("c/20.glide", format!("Define long -> [{}1]", "1, ".repeat(2_000)));
    // The system kills a process that writes a file of over 50 blocks, as the facts of that program are.
    let ran = crate::support::Ran::from(&mut crate::support::shell(
        scratch.path(),
        "ulimit -c 0; ulimit -f 50; retyck facts c --out out",
    ));
    assert!(ran.stderr.starts_with("note: skipped c/20.glide: the process that checked it died"), "{ran:?}");
    assert!(
        ran.status == 1 && ran.stdout.ends_with("for 19 programs, to out. Skipped 1 program.\n"),
        "{ran:?}"
    );
}
