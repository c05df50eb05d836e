//! What the random programs leave out: the notation's conveniences, text, parameters, and bad input.

use super::{ask, checked, diamond, elm};
use crate::base::source::Source;
use crate::query::{Demand, answer, completions, is_unfinished, named, parse};

#[test]
fn an_expression_can_stand_wherever_a_value_can() {
    assert_eq!(ask("n(1). n(N * 2) :- n(N), N < 5. ?- n(N), not n(N + 1)"), "2; 4; 8");
    assert_eq!(
        ask("?- X = 1 + 2 * 3 - -4, Y = (1 + 2) * 3, Z = 7 / -2, T = X + 1 ++ \"th\""),
        r#"11 9 -3 "12th""#
    );
    assert_eq!(ask("?- depends(definition: D), count { B : depends(definition: D, on: B) } > 1"), r#""a""#);
    assert_eq!(ask("?- X = 1 / 0"), "");
}

#[test]
fn an_aggregate_goes_over_the_distinct_values_of_its_terms() {
    let sizes = r#"size("a", 2). size("b", 2). size("c", 3)."#;
    assert_eq!(
        ask(&format!("{sizes} ?- A = sum {{ N : size(_, N) }}, B = sum {{ N, D : size(D, N) }}")),
        "5 7"
    );
    assert_eq!(ask(r#"?- N = count { D : depends(definition: D, on: "a") }"#), "0");
    assert_eq!(ask(r#"?- N = min { D : depends(definition: D, on: "a") }"#), "");
    assert_eq!(ask("?- N = count { X : depends(on: X) }, N = count { X : depends(definition: X) }"), "3");
}

#[test]
fn text_is_matched_in_four_ways() {
    let names = r#"n("Page.view"). n("Pager"). n("a\"b"). n(404)."#;
    let matching = |test: &str| ask(&format!("{names} ?- n(N), {test}"));
    assert_eq!(matching(r#"starts_with(N, "Page")"#), r#""Page.view"; "Pager""#);
    assert_eq!(matching(r#"ends_with(N, "r")"#), r#""Pager""#);
    assert_eq!(matching(r#"not contains(N, "g")"#), r#"404; "a\"b""#);
    assert_eq!(matching(r#"matches(N, "^Page\.|^\d+$")"#), r#"404; "Page.view""#);
}

#[test]
fn a_query_may_use_any_name_for_its_own_relations() {
    assert_eq!(ask("depends(A, B) :- depends(definition: B, on: A). ?- depends(\"d\", X)"), r#""c""#);
    assert_eq!(ask("contains(1, 2). count(3). ?- contains(A, B), count(C)"), "1 2 3");
}

#[test]
fn the_columns_are_the_variables_outside_aggregates_in_order_except_those_that_start_with_a_low_line() {
    let query = checked("?- depends(on: B, definition: _A), N = count { C : depends(definition: B, on: C) }")
        .unwrap();
    assert_eq!(query.columns(), ["B", "N"]);
}

#[test]
fn a_parameter_that_is_set_overrides_the_value_in_the_query() {
    let mut script = parse(&Source::new("query", "$n = 1. ?- X = $n + 1.")).unwrap();
    script.set("n", "41").unwrap();
    let query = crate::query::check(&script, elm()).unwrap();
    assert_eq!(answer(&query, &diamond, Demand::Rows, 10).unwrap().rows[0][0].as_number(), Some(42));
    assert_eq!(script.set("m", "1").unwrap_err(), "the query has no parameter `m`; it has `n`");
}

#[test]
fn a_query_that_runs_away_meets_a_limit() {
    assert_eq!(ask("n(0). n(N + 1) :- n(N). ?- n(N)."), "the query derives more than 10000 rows");
    assert_eq!(ask(r#"t("x"). t(T ++ T) :- t(T). ?- t(T)."#), "the query derives more than 10000 rows");
    assert_eq!(ask("n(2). n(N * N) :- n(N). ?- n(N)."), "this makes a number of more than 18 digits");
    let hundred = "n(0). n(N + 1) :- n(N), N < 99.";
    assert_eq!(
        ask(&format!("{hundred} ?- n(A), n(B), n(C), n(D), A + B + C + D < 0")),
        "the query tries more than 1000000 rows"
    );
    assert_eq!(
        ask(&format!("{hundred} ?- N = count {{ A, B, C : n(A), n(B), n(C) }}")),
        "the query derives more than 10000 rows"
    );
    assert_eq!(
        ask(&format!("?- X = {}1", "(".repeat(100_000))),
        "this statement has more than 500 tokens; split it"
    );
}

#[test]
fn no_prefix_of_a_named_query_and_no_slip_in_one_is_more_than_a_mistake() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut answered = 0;
    for one in named::ALL {
        let settings = "$name = \"c\". $from = \"a\". $to = \"d\". $type = 1. $field = 2.\n";
        let words: Vec<&str> = one
            .text
            .lines()
            .filter(|line| !line.starts_with('%'))
            .flat_map(|line| line.split_inclusive([' ', '(', ',']))
            .collect();
        assert!(
            checked(&format!("{settings}{}", one.text)).is_ok() && named::title(one.text).is_some(),
            "{}",
            one.name
        );
        for end in 0..words.len() {
            let mut slipped = words.clone();
            slipped[end] = random.choice(&words).unwrap();
            for text in [words[..end].concat(), slipped.concat()] {
                let query = checked(&format!("{settings}{text}"));
                answered += usize::from(
                    query.and_then(|query| answer(&query, &diamond, Demand::Proofs, 1_000)).is_ok(),
                );
            }
        }
    }
    assert!(answered > 50, "{answered}");
}

#[test]
fn every_file_of_the_folder_is_a_named_query() {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/queries")).unwrap();
    assert_eq!(files.count(), named::ALL.len());
}

#[test]
fn relations_are_completed_among_goals_and_columns_between_brackets() {
    let script = parse(&Source::new("query", "depth(1).")).unwrap();
    let complete = |before: &str| completions(before, &script, &[elm()]);
    assert_eq!(complete("?- dep"), (3, vec!["depends(".to_owned(), "depth(".to_owned()]));
    assert_eq!(complete("import(module: \"(\", m").1, [""; 0]);
    assert_eq!(complete("import(module: \"(\", i").1, ["imported: "]);
    assert_eq!(complete("import(module: M), cou").1, ["count {"]);
    assert_eq!(complete("import(module: i").1, [""; 0]);
    assert_eq!(complete("?- X = \"dep").1, [""; 0]);
}

#[test]
fn a_prompt_waits_for_a_line_only_after_an_open_bracket_or_a_sign() {
    assert!(["a(X) :-", "a(X) :- b(X), % and", "?- b(", "N = count { X :"].into_iter().all(is_unfinished));
    assert!(!["", "a(1).", "b(X)", "X = \"(", ":help"].into_iter().any(is_unfinished));
}
