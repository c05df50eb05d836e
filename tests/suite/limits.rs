//! Past a stated limit there is one `limit` error and the rest is checked, within caps on memory and time.
#![cfg(target_os = "linux")]

use std::process::Command;

use rayon::prelude::*;

use crate::support::{Ran, Scratch, items, text};

/// Far past the limit on nesting, and just past that on chains.
const DEEP: usize = 50_000;
const LONG: usize = 100_100;

fn nested(before: &str, open: &str, middle: &str, close: &str) -> String {
    format!("{before}{}{middle}{}", open.repeat(DEEP), close.repeat(DEEP))
}

fn chained(before: &str, link: &str, after: &str) -> String {
    format!("{before}{}{after}", link.repeat(LONG))
}

/// `first`, and then `next` again and again, with `#` counting from 1 and `%` one behind.
fn doubled(first: &str, next: &str, times: usize) -> String {
    let step = |step: usize| next.replace('#', &(step + 1).to_string()).replace('%', &step.to_string());
    first.to_owned() + &(0..times).map(step).collect::<String>()
}

/// Checks each of `excesses` after `fine`, which defines that name.
fn assert_refused(extension: &str, fine: &str, excesses: &[String]) {
    excesses.par_iter().for_each(|excess| {
        let file = format!("Main.{extension}");
        let scratch = Scratch::new(&[(&file, &format!("{fine}\n{excess}\n"))]);
        let script = format!("ulimit -v 2000000; ulimit -t 30; exec \"$0\" types --format=json {file}");
        let ran = Ran::from(Command::new("sh").current_dir(scratch.path()).args([
            "-c",
            &script,
            env!("CARGO_BIN_EXE_retyck"),
        ]));
        let (result, start) = (ran.json(), &excess[..40]);
        let codes: Vec<&str> =
            items(&result["diagnostics"]).iter().map(|found| text(&found["code"])).collect();
        assert_eq!((ran.status, codes), (1, vec!["limit"]), "{start}");
        assert!(
            items(&result["definitions"]).iter().any(|found| text(&found["name"]).contains("fine")),
            "{start}"
        );
    });
}

#[test]
fn in_elm() {
    // Whether random clauses over many flags cover every case is an instance of satisfiability.
    let mut random = fastrand::Rng::with_seed(1);
    let clause = |_| {
        let mut flags = ["_"; 60];
        (0..3).for_each(|_| flags[random.usize(..60)] = if random.bool() { "True" } else { "False" });
        format!("    Row {} -> 1\n", flags.join(" "))
    };
    let clauses: String = (0..260).map(clause).collect();
    let excesses = [
        nested("a = ", "(", "1", ")"),
        nested("a = ", "{ a = ", "1", " }"),
        nested("a = ", "\\_ -> ", "1", ""),
        nested("a ", "(", "x", ")") + " = 1",
        nested("type alias A = ", "List (", "Int", ")"),
        chained("a = ", "1 + ", "1"),
        chained("a = ", "if True then 1 else ", "1"),
        chained("a f = f", " 1", ""),
        chained("a r = r", ".x", ""),
        chained("type alias A = ", "Int -> ", "Int"),
        doubled("f0 x = ( x, [ x ] )\n", "f# x = f% (f% x)\n", 24),
        format!("type Row = Row{}\na row =\n  case row of\n{clauses}", " Bool".repeat(60)),
    ];
    assert_refused("elm", "module Main exposing (..)\nfine = 1", &excesses);
}

#[test]
fn in_glide() {
    let excesses = [
        nested("Define a -> ", "(", "1", ")"),
        nested("Define a -> ", "let x -> 1 in ", "1", ""),
        nested("Define a ", "[", "x", "]") + " -> 1",
        nested("Type a = ", "[", "num", "]"),
        chained("Define a -> ", "1 + ", "1"),
        chained("Define a f -> f", " 1", ""),
        doubled("Define f0 x -> (x, [x])\n", "Define f# -> f% . f%\n", 24),
        doubled("Type t0 @a = (@a, [@a])\n", "Type t# @a = t% (t% @a)\n", 30)
            + "Declare a :: t30 num -> t30 num\nDefine a x -> x",
    ];
    assert_refused("glide", "Define fine -> 1", &excesses);
}

#[test]
fn in_cpl() {
    let excesses = [
        nested("let a = ", "(", "1", ")"),
        nested("", "{ ", "x := 1", " }"),
        nested("given a : ", "[real -> ", "real", "]"),
        chained("let a = ", "1 + ", "1"),
        doubled("let a0 = 1\n", "let a# = a%, a%\n", 20),
    ];
    assert_refused("cpl", "let fine = 1", &excesses);
}

#[test]
fn in_b() {
    let excesses = [
        nested("YIELD a: RETURN ", "(", "1", ")"),
        nested("YIELD a: RETURN ", "-", "1", ""),
        doubled("YIELD f0 x: RETURN x, {x}\n\n", "YIELD f# x: RETURN f% (f% x)\n\n", 24),
    ];
    assert_refused("b", "YIELD fine: RETURN 1\n", &excesses);
}

#[test]
fn in_levy() {
    let excesses = [
        nested("module A { proc f(x : int) : int; ", "f(", "1", ")") + " }",
        nested("module A { var x : ", "list ", "int }", ""),
        format!(
            "module A uses B {{ {}1{} }}\nmodule B {{ proc d<t>(x : t) : t * t }}",
            "d(".repeat(60),
            ")".repeat(60)
        ),
    ];
    assert_refused("levy", "module Fine { proc fine() : int }", &excesses);
}
