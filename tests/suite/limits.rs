//! Past a stated limit or budget there is one error and the rest is checked, within caps on memory and time.
#![cfg(target_os = "linux")]

use std::process::Command;

use rayon::prelude::*;
use serde_json::Value;

use crate::support::{Ran, Scratch, items, stepped, text};

/// Far past the limit on nesting, and just past that on chains.
const DEEP: usize = 50_000;
const LONG: usize = 100_100;

const FINE_ELM: &str = "module Main exposing (..)\nfine = 1";
const FINE_GLIDE: &str = "Define fine -> 1";
const FINE_B: &str = "YIELD fine: RETURN 1\n";
const FINE_LEVY: &str = "module Fine { proc fine() : int }";

fn nested(before: &str, open: &str, middle: &str, close: &str) -> String {
    format!("{before}{}{middle}{}", open.repeat(DEEP), close.repeat(DEEP))
}

fn chained(before: &str, link: &str, after: &str) -> String {
    format!("{before}{}{after}", link.repeat(LONG))
}

/// Runs `types` on `file` under the caps, and returns the exit status and the result.
fn capped(scratch: &Scratch, file: &str) -> (i32, Value) {
    let script = format!("ulimit -v 2000000; ulimit -t 30; exec \"$0\" types --format=json {file}");
    let mut shell = Command::new("sh");
    let ran =
        Ran::from(shell.current_dir(scratch.path()).args(["-c", &script, env!("CARGO_BIN_EXE_retyck")]));
    (ran.status, ran.json())
}

fn codes(result: &Value) -> Vec<&str> {
    items(&result["diagnostics"]).iter().map(|found| text(&found["code"])).collect()
}

/// Checks `excess` after `fine`, which defines that name, and returns the one error, which must have `code`.
fn only_error(extension: &str, fine: &str, excess: &str, code: &str) -> Value {
    let file = format!("Main.{extension}");
    let (status, result) = capped(&Scratch::new(&[(&file, &format!("{fine}\n{excess}\n"))]), &file);
    let start = &excess[..40];
    assert_eq!((status, codes(&result)), (1, vec![code]), "{start}");
    assert!(
        items(&result["definitions"]).iter().any(|found| text(&found["name"]).contains("fine")),
        "{start}"
    );
    result["diagnostics"][0].clone()
}

fn assert_refused(extension: &str, fine: &str, excesses: &[String]) {
    excesses.par_iter().for_each(|excess| _ = only_error(extension, fine, excess, "limit"));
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
        stepped("f0 x = ( x, [ x ] )\n", "f# x = f% (f% x)\n", 24),
        stepped("a =\n  let\n    f0 x = ( x, [ x ] )\n", "    f# x = f% (f% x)\n", 16)
            + "  in [ always () f16, always () f16, always () f16 ] |> List.length",
        format!("type Row = Row{}\na row =\n  case row of\n{clauses}", " Bool".repeat(60)),
    ];
    assert_refused("elm", FINE_ELM, &excesses);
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
        stepped("Define f0 x -> (x, [x])\n", "Define f# -> f% . f%\n", 24),
        stepped("Type t0 @a = (@a, [@a])\n", "Type t# @a = t% (t% @a)\n", 30)
            + "Declare a :: t30 num -> t30 num\nDefine a x -> x",
    ];
    assert_refused("glide", FINE_GLIDE, &excesses);
}

#[test]
fn of_the_names_of_a_pattern_the_one_whose_type_is_too_large_is_blamed() {
    let program = stepped("Define f0 x -> (x, [x])\n", "Define f# -> f% . f%\n", 15);
    let error =
        only_error("glide", FINE_GLIDE, &(program + "Define (small, big) -> (1, f15 . f15)"), "limit");
    assert!(text(&error["message"]).contains("`big`"), "{error}");
}

#[test]
fn in_cpl() {
    let excesses = [
        nested("let a = ", "(", "1", ")"),
        nested("", "{ ", "x := 1", " }"),
        nested("given a : ", "[real -> ", "real", "]"),
        chained("let a = ", "1 + ", "1"),
        stepped("let a0 = 1\n", "let a# = a%, a%\n", 20),
    ];
    assert_refused("cpl", "let fine = 1", &excesses);
}

#[test]
fn in_b() {
    let excesses = [
        nested("YIELD a: RETURN ", "(", "1", ")"),
        nested("YIELD a: RETURN ", "-", "1", ""),
        nested("IF ", "(", "1 = 1", ")") + ": PASS",
        nested("IF ", "NOT ", "1 = 1: PASS", ""),
        format!("{}PASS", "IF 1 = 1: ".repeat(2_100)),
        stepped("YIELD f0 x: RETURN x, {x}\n\n", "YIELD f# x: RETURN f% (f% x)\n\n", 24),
    ];
    assert_refused("b", FINE_B, &excesses);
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
    assert_refused("levy", FINE_LEVY, &excesses);
}

#[test]
fn levy_instances_that_multiply_stop_long_before_memory_runs_out() {
    let (open, close) = ("pair(".repeat(10), ")".repeat(10));
    let program = stepped(
        "module A { proc l<t>(x : t) : list t; proc s<t>(x : t) : set t; proc pair<t>(x : t) : t * t;
                    proc add(x : int, y : int) : int; proc p30<t>(x : t) : int;",
        "proc p%<t>(x : t) : int = add(p#(l(x)), p#(s(x)));",
        30,
    );
    let error = only_error("levy", FINE_LEVY, &format!("{program} p0({open}1{close}) }}"), "limit");
    assert!(text(&error["message"]).contains("instances take more than"), "{error}");
}

#[test]
fn a_levy_group_with_too_many_candidates_is_not_linked() {
    let program = stepped("module A uses B {", "import f : ?a -> ?b#;", 3_000)
        + &stepped("} module B {", "proc f(x : T#) : int;", 3_000);
    let error = only_error("levy", FINE_LEVY, &format!("{program} }}"), "limit");
    assert!(text(&error["message"]).contains("candidates"), "{error}");
}

#[test]
fn levy_gives_up_on_a_hard_colouring() {
    // Twelve nodes that are all joined cannot have eleven colours, which only trying every way shows.
    let pairs = |count: usize| (0..count).flat_map(move |one| (0..count).map(move |other| (one, other)));
    let edges = pairs(12).filter(|(from, to)| from < to);
    let imports: String = edges.map(|(from, to)| format!("import ne : ?v{from} * ?v{to} -> int;")).collect();
    let colours = pairs(11).filter(|(one, other)| one != other);
    let exports: String =
        colours.map(|(one, other)| format!("export ne : C{one} * C{other} -> int;")).collect();
    only_error(
        "levy",
        FINE_LEVY,
        &format!("module A uses B {{ {imports} }} module B {{ {exports} }}"),
        "gave-up",
    );
}

#[test]
fn b_gives_up_on_a_large_approximation_and_on_many_copies_of_a_smaller_one() {
    let parameters = stepped("v1", " AND v#0", 6_000);
    let rotation = format!("HOW'TO R v0 AND {parameters}:\n  PUT 1 IN v0\n  R {parameters} AND v0");
    let wide = format!("YIELD f x:\n  RETURN {}\n", ["{}"; 2_000].join(", "));
    for program in [rotation, stepped(&wide, "  PUT f x IN y#\n", 5_000)] {
        only_error("b", FINE_B, &program, "gave-up");
    }
}

#[test]
fn the_search_for_a_conflict_says_when_its_budget_is_spent() {
    let parameters = stepped("bad x0", " x#", 1_500);
    let glide = format!("Define {parameters} -> {}x1500 && True)", stepped("(x0 + 1, ", "x% = x#, ", 1_500));
    let elm = format!("{parameters} = {}x1500 ]", stepped("[ x0 == 'c', ", "x% == x#, ", 1_500));
    for (extension, fine, program) in [("glide", FINE_GLIDE, glide), ("elm", FINE_ELM, elm)] {
        let notes = only_error(extension, fine, &program, "mismatch")["notes"].to_string();
        assert!(notes.contains("ran out of budget"), "{notes}");
    }
}

#[test]
fn thousands_of_undefined_names_are_all_reported_and_explained() {
    let program = stepped(&format!("{FINE_ELM}\nall = [ ()"), ", fin# ()", 20_000) + " ]";
    let (_, result) = capped(&Scratch::new(&[("Main.elm", &program)]), "Main.elm");
    assert_eq!(codes(&result), ["undefined"; 20_000]);
    let message = |index: usize| text(&result["diagnostics"][index]["message"]);
    assert_eq!(message(0), "`fin1` is not defined; its use here requires () -> ()");
    assert_eq!(message(19_999), "`fin20000` is not defined; its use here requires () -> ()");
}

#[test]
fn local_definitions_that_double_the_depth_of_a_type_meet_a_limit_however_many_there_are() {
    for count in [21, 22, 40, 200] {
        let elm = stepped("deep =\n  let\n    f0 y = ( y, y )\n", "    f# y = f% (f% y)\n", count)
            + &format!("  in f{count} 1");
        let glide = stepped("Define deep -> let f0 y -> (y, y) in ", "let f# y -> f% (f% y) in ", count)
            + &format!("f{count} 1");
        assert_refused("elm", FINE_ELM, &[elm]);
        assert_refused("glide", FINE_GLIDE, &[glide]);
    }
}

#[test]
fn many_modules_that_misspell_the_names_of_a_large_one_are_all_told_what_they_meant() {
    let imports = stepped("module Main exposing (..)\n", "import M#\n", 300) + "fine = 1";
    let large = stepped("module Large exposing (..)\n", "value#of = ()\n", 30_000);
    let scratch = Scratch::new(&[("Main.elm", &imports), ("Large.elm", &large)]);
    for module in 1..=300 {
        let start = format!("module M{module} exposing (..)\nimport Large\n");
        scratch
            .write(&format!("M{module}.elm"), stepped(&start, &format!("x# = Large.vaule{module}%of\n"), 10));
    }
    let (_, result) = capped(&scratch, "Main.elm");
    assert_eq!(codes(&result), ["undefined"; 3_000]);
    assert!(items(&result["diagnostics"]).iter().all(|found| !items(&found["fixes"]).is_empty()));
}

#[test]
fn a_cpl_lattice_is_used_up_to_its_limits_and_refused_past_them() {
    let chain = |names: usize| stepped("t0", " < t#", names - 1);
    let family = |parameters: usize| stepped("family f(p0", ", p#", parameters - 1) + ")";
    for (lattice, expected) in [
        (chain(256), None),
        (chain(257), Some("256 types")),
        (family(8), None),
        (family(9), Some("8 parameters")),
    ] {
        let scratch = Scratch::new(&[("a.cpl", "|| options: lattice own\nlet a = 1"), ("own", &lattice)]);
        let (status, result) = capped(&scratch, "a.cpl");
        let message = text(&result["diagnostics"][0]["message"]);
        assert_eq!(status, i32::from(expected.is_some()), "{message}");
        assert!(expected.is_none_or(|limit| message.contains(limit)), "{message}");
    }
}

#[test]
fn a_file_past_the_limit_is_refused_unread() {
    let scratch = Scratch::new(&[]);
    for extension in ["elm", "glide", "cpl", "b", "levy"] {
        let file = format!("Main.{extension}");
        std::fs::File::create(scratch.path().join(&file)).unwrap().set_len((64 << 20) + 1).unwrap();
        let (status, result) = capped(&scratch, &file);
        assert_eq!((status, codes(&result)), (1, vec!["limit"]), "{file}");
    }
}
