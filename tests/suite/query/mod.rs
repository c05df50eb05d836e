//! `query` as scripts and people meet it. `src/query/tests` has the tests of the evaluator.

mod mistakes;
mod named;
#[cfg(target_os = "linux")]
mod prompt;
mod relations;

use serde_json::{Value, json};

use crate::cli::repository;
use crate::support::{Ran, Scratch, command, items, retyck, text};

const SHOP: &str =
    "Define price -> 10\nDefine prices -> [price]\nDefine count -> length prices\nDefine label -> 'x'\n";

const REACH: &str = r#"arc(A, B) :- constraint(constraint: C, definition: A), uses(constraint: C, definition: B).
reach(A) :- arc(A, "price").
reach(A) :- arc(A, B), reach(B).
?- reach(A).
"#;

/// Runs `query` in `scratch`. The other `arguments` are separated by spaces.
fn ask(scratch: &Scratch, query: &str, arguments: &str) -> Ran {
    retyck(scratch.path(), ["query", "-e", query].into_iter().chain(arguments.split(' ')))
}

/// The rows of an answer in JSON, each with blanks between its values.
fn lines(answer: &Value) -> Vec<String> {
    let plain = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    items(&answer["rows"])
        .iter()
        .map(|row| items(row).iter().map(plain).collect::<Vec<_>>().join(" "))
        .collect()
}

#[test]
fn an_answer_in_json_has_sorted_rows_and_a_proof_of_each() {
    let scratch = Scratch::new(&[("a.glide", SHOP)]);
    assert_eq!(
        ask(&scratch, REACH, "a.glide --format json").json(),
        json!({"path": "a.glide", "language": "glide", "columns": ["A"], "rows": [["count"], ["prices"]]})
    );
    let proof = &ask(&scratch, REACH, "a.glide --format json --explain").json()["proofs"][0];
    assert_eq!((text(&proof["fact"]), &proof["rule"]), (r#"reach("count")"#, &json!(3)));
    assert_eq!(proof["from"][1]["from"][0]["fact"], r#"arc("prices", "price")"#);
    let fact = &proof["from"][0]["from"][1];
    assert_eq!(
        [&fact["rule"], &fact["from"], &fact["line"], &fact["column"]],
        [&json!(null), &json!([]), &json!(3), &json!(24)]
    );
}

#[test]
fn a_fact_that_is_said_not_to_hold_gets_a_reason_or_a_proof() {
    let scratch = Scratch::new(&[("a.glide", SHOP)]);
    let verdict =
        |fact: &str| ask(&scratch, REACH, &format!("a.glide --format json --explain-not {fact}")).json();
    assert_eq!(
        verdict(r#"reach("label")"#)["why_not"],
        json!([{"rule": 2, "holds": [], "fails": r#"arc("label", "price")"#}, {"rule": 3, "holds": [], "fails": r#"arc("label", B)"#}])
    );
    assert_eq!(verdict(r#"reach("prices")"#)["proofs"][0]["rule"], 2);
    let given = scratch.run(r#"query a.glide --explain-not depends(on:"label")"#).stdout;
    assert_eq!(given, "depends(on: \"label\") does not hold: the program has no such fact.\n");
}

#[test]
fn a_denied_row_is_an_error_at_its_place_in_every_format() {
    let scratch = Scratch::new(&[("a.glide", SHOP)]);
    let by_place = "% No prices.\n?- depends(definition: D, on: \"price\", place: P).";
    let by_parts = "% No prices.\nat(F, L, C, D) :- depends(definition: D, on: \"price\", file: F, line: L, column: C). ?- at(F, L, C, D).";
    for query in [by_place, by_parts] {
        let denied = |format: &str| {
            let ran = ask(&scratch, query, &format!("a.glide --deny --format {format}"));
            assert_eq!(ran.status, 1);
            ran
        };
        assert_eq!(denied("short").stdout, "a.glide:2:19: error[query] No prices: D = prices\n");
        assert!(denied("human").stdout.contains("[price]\n  │                   ^^^^^\n"));
        assert!(
            denied("github").stdout.starts_with("::error file=a.glide,line=2,endLine=2,col=19,endColumn=24,")
        );
        assert_eq!(
            denied("sarif").json()["runs"][0]["results"][0]["locations"][0]["physicalLocation"]["region"]["startLine"],
            2
        );
        assert_eq!(denied("json").json()["diagnostics"][0]["end_column"], 24);
        assert_eq!(ask(&scratch, query, "a.glide").status, 0);
        assert_eq!(ask(&scratch, &query.replace("\"price\"", "\"label\""), "a.glide --deny").status, 0);
    }
    let placeless = ask(
        &scratch,
        r#"?- program(definitions: N), Message = N ++ " are too many"."#,
        "a.glide --deny --format short",
    );
    assert_eq!(placeless.stdout, "a.glide:1:1: error[query] a.glide: 4 are too many\n");
}

#[test]
fn each_program_of_a_corpus_is_answered_or_skipped_with_a_note() {
    let scratch = Scratch::new(&[
        ("a.glide", SHOP),
        ("b.cpl", "let a = 1\n"),
        ("c/elm.json", "{"),
        ("d.glide", "Define a -> 1"),
    ]);
    let ran = ask(&scratch, REACH, ". --format json");
    let summary = |line: &Value| {
        format!("{} {} {}", text(&line["path"]), lines(line).len(), line["skipped"].is_string())
    };
    let answers: Vec<String> = ran.json_lines().iter().map(summary).collect();
    assert_eq!(answers, ["a.glide 2 false", "b.cpl 0 true", "c 0 true", "d.glide 0 false"]);
    assert!(
        ran.status == 1
            && ran.stderr.contains("skipped 1 program in cpl: `constraint` is a relation of elm and glide"),
        "{ran:?}"
    );
    assert_eq!(
        ask(&scratch, REACH, ".").stdout,
        "── a.glide\nA\ncount\nprices\n\nAsked 2 programs: 2 rows in 1 program.\n"
    );
    assert_eq!(ask(&scratch, REACH, "a.glide b.cpl").status, 0);
    assert_eq!(ask(&scratch, REACH, "b.cpl").status, 2);
    assert_eq!(ask(&scratch, REACH, "c").status, 2);
    assert_eq!(ask(&scratch, REACH, "gone.glide").status, 2);
}

#[test]
fn a_change_is_the_same_from_a_file_and_since_a_revision() {
    let scratch = repository(&[("a.glide", SHOP), ("old.glide", SHOP)]);
    scratch.write("a.glide", SHOP.replace("10", "True").replace("'x'", "price + 1"));
    scratch.write("new.glide", "Define a -> 1");
    let query = "?- obsolete(constraint: _C, rule: R), constraint(constraint: _C, definition: D, atom: A), edit(definition: \"price\", change: E).";
    for older in ["--from old.glide", "--since HEAD"] {
        let answer = ask(&scratch, query, &format!("a.glide {older} --format json")).json();
        assert!(lines(&answer).contains(&"redefined count prices rewritten".to_owned()), "{answer}");
    }
    let edits =
        ask(&scratch, "?- edit(definition: D, change: C).", ". --since HEAD --format json").json_lines();
    let edits: Vec<String> = edits.iter().map(|answer| lines(answer).join(", ")).collect();
    assert_eq!(edits, ["label rewritten, price rewritten", "a added", ""]);
    assert_eq!(ask(&scratch, "?- edit(definition: D).", "a.glide").stdout, "No rows.\n");
}

#[test]
fn without_a_terminal_the_query_is_read_from_standard_input() {
    let scratch = Scratch::new(&[("a.glide", SHOP), ("reach.dl", REACH)]);
    let input = std::fs::File::open(scratch.path().join("reach.dl")).unwrap();
    let ran = Ran::from(command(scratch.path()).args(["query", "a.glide", "--format=short"]).stdin(input));
    assert_eq!(ran.stdout, "count\nprices\n");
    // So many programs are dealt out to other processes, which cannot read it again.
    (0..20).for_each(|number| scratch.write(&format!("many/{number}.glide"), SHOP));
    let input = std::fs::File::open(scratch.path().join("reach.dl")).unwrap();
    let ran = Ran::from(command(scratch.path()).args(["query", "many"]).stdin(input));
    assert!(ran.stdout.ends_with("Asked 20 programs: 40 rows in 20 programs.\n"), "{ran:?}");
    let none = scratch.run("query a.glide");
    assert!(none.status == 2 && none.stderr.contains("no query was given"), "{none:?}");
}

#[test]
fn a_programs_text_and_a_querys_stay_text_in_every_format() {
    let scratch = Scratch::new(&[("a.glide", "Define a -> \"<b>\u{1b}[31m&\"\n")]);
    let query = "% \u{1b}[1m\n?- constraint(atom: A, place: P), B = \"\\n::error::\u{7}\".";
    for arguments in
        ["human", "short", "github", "svg"].map(|format| format!("a.glide --explain --format {format}"))
    {
        for deny in ["", " --deny"] {
            let printed = ask(&scratch, query, &format!("{arguments}{deny}")).stdout;
            assert!(
                printed.contains("31m")
                    && !printed.contains(['\u{1b}', '\u{7}'])
                    && !printed.contains("\n::error::"),
                "{printed}"
            );
            assert_eq!(printed.contains("&lt;b&gt;"), arguments.ends_with("svg"));
        }
    }
    assert_eq!(ask(&scratch, query, "a.glide --format json").json()["rows"][0][0], "\"<b>\u{1b}[31m&\"");
}
