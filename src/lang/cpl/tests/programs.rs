//! Random programs: printing the transfers changes no type, and edits end where a fresh check does.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::{checked, for_all, rows, types, unchecked};
use crate::analysis::Analysis;
use crate::lang::testing::{assert_explained, edit, errors};

const OPTIONS: &[&str] = &["", "similar", "further-transfers", "similar, further-transfers", "no-general"];

const PRELUDE: &str =
    "let a, b = 1, 0.5; let c = (a, b), a; let f[real n] = n; let g[index n] = a; given n : index";

fn variable() -> impl Strategy<Value = &'static str> {
    select(&["a", "b", "c", "n", "x", "i"][..])
}

fn function() -> impl Strategy<Value = &'static str> {
    select(&["f", "g"][..])
}

fn written_type() -> impl Strategy<Value = &'static str> {
    let types = &[
        "index",
        "integer",
        "real",
        "double",
        "general",
        "(real, index)",
        "(real, (real, integer))",
        "[integer -> real]",
        "array[index -> real]",
    ];
    select(&types[..])
}

fn expression() -> impl Strategy<Value = String> {
    let constant = select(&["1", "2.5", "-3", "3.0", "true", "\"s\"", "index 4"][..]);
    let leaf = prop_oneof![8 => variable(), 5 => constant, 1 => function()].prop_map(str::to_owned);
    leaf.prop_recursive(3, 10, 2, |inner| {
        let two = || (inner.clone(), inner.clone());
        let operator = select(&["+", " - ", "*", " ** ", "\n/", "=", "<"][..]);
        prop_oneof![
            (two(), operator).prop_map(|((left, right), operator)| format!("({left}{operator}{right})")),
            two().prop_map(|(left, right)| format!("({left}, {right})")),
            two().prop_map(|(then, otherwise)| format!("(B -> {then}, {otherwise})")),
            (function(), inner.clone()).prop_map(|(callee, argument)| format!("{callee}[{argument}]")),
            two().prop_map(|(first, second)| format!(
                "value of {{ if B then do result is({first})\nresult is {second} }}"
            )),
            two()
                .prop_map(|(whole, result)| format!("value of {{ let a, b = {whole}; result is {result} }}")),
            two().prop_map(|(body, result)| format!(
                "value of {{ rec g[real n] = {body}; result is {result} }}"
            )),
        ]
    })
}

fn statement() -> impl Strategy<Value = String> {
    prop_oneof![
        3 => (variable(), expression()).prop_map(|(name, value)| format!("let {name} = {value}")),
        1 => expression().prop_map(|value| format!("let a, b, c = {value}")),
        1 => (variable(), written_type()).prop_map(|(name, written)| format!("given {name} : {written}")),
        2 => (variable(), expression()).prop_map(|(name, value)| format!("{name} := {value}")),
        1 => (function(), function()).prop_map(|(target, value)| format!("{target} := {value}")),
        1 => (function(), written_type(), expression())
            .prop_map(|(name, domain, body)| format!("let {name}[{domain} n] = {body}")),
        2 => (expression(), expression(), expression())
            .prop_map(|(base, step, other)| format!("rec f[real n] = B -> {base}, {step}\nand g[index n] = {other}")),
    ]
}

#[test]
fn a_program_with_its_transfers_has_the_same_types_and_needs_no_more() {
    let inserted = std::cell::Cell::new(0);
    for_all(120, 10, (select(OPTIONS), vec(statement(), 10)), |(options, statements)| {
        let mut text = format!("|| options: {options}\n{PRELUDE}");
        let mut checker = unchecked();
        for statement in statements {
            let longer = format!("{text}\n{statement}");
            edit(&mut checker, &longer);
            if errors(&checker).is_empty() {
                text = longer;
            }
        }
        edit(&mut checker, &text);
        inserted.set(inserted.get() + rows(&checker, "transfer").len());
        let printed = checker.with_transfers().unwrap();
        let again = checked(&printed);
        prop_assert_eq!(again.diagnostics(), [], "{}", printed);
        prop_assert_eq!(types(&again), types(&checker), "{}", printed);
        prop_assert_eq!(again.with_transfers(), Some(printed));
        Ok(())
    });
    assert!(inserted.get() > 100, "the programs needed only {} transfers", inserted.get());
}

#[derive(Clone, Debug)]
enum Edit {
    Insert(String),
    Replace(String),
    Remove,
    Copy(Index),
    Move(Index),
    Truncate(Index),
    Options(&'static str),
}

#[test]
fn edit_sequences_equal_a_fresh_check() {
    let one = prop_oneof![
        6 => statement().prop_map(Edit::Insert),
        6 => statement().prop_map(Edit::Replace),
        3 => Just(Edit::Remove),
        2 => any::<Index>().prop_map(Edit::Copy),
        3 => any::<Index>().prop_map(Edit::Move),
        2 => any::<Index>().prop_map(Edit::Truncate),
        1 => select(OPTIONS).prop_map(Edit::Options),
    ];
    for_all(
        30,
        20,
        (vec(statement(), 6), vec(vec((any::<Index>(), one), 1..3), 20)),
        |(mut lines, steps)| {
            let (mut checker, mut options) = (unchecked(), "");
            lines.insert(0, PRELUDE.to_owned());
            for edits in steps {
                for (at, change) in edits {
                    let at = at.index(lines.len());
                    match change {
                        Edit::Insert(statement) => lines.insert(at, statement),
                        Edit::Replace(statement) => lines[at] = statement,
                        Edit::Remove => _ = (lines.len() > 1).then(|| lines.remove(at)),
                        Edit::Copy(from) => lines.insert(at, from.get(&lines).clone()),
                        Edit::Move(from) => {
                            let line = lines.remove(from.index(lines.len()));
                            lines.insert(at, line);
                        }
                        Edit::Truncate(length) => {
                            lines[at] = lines[at][..length.index(lines[at].len() + 1)].to_owned()
                        }
                        Edit::Options(chosen) => options = chosen,
                    }
                }
                let text = format!("|| options: {options}\n{}", lines.join("\n"));
                let step = edit(&mut checker, &text);
                let fresh = checked(&text);
                prop_assert_eq!(checker.diagnostics(), fresh.diagnostics(), "{}", text);
                prop_assert_eq!(checker.definitions(), fresh.definitions(), "{}", text);
                prop_assert_eq!(checker.with_transfers(), fresh.with_transfers());
                prop_assert_eq!(rows(&checker, "approximation"), rows(&fresh, "approximation"));
                assert_explained(&step);
            }
            Ok(())
        },
    );
}
