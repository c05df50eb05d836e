//! CPL through the command line: its options, `--transfers`, and what `why` tells.

use crate::support::{Scratch, items, snapshot, text};

const FACTORIAL: &str = "\
rec f[index n] = n = 0 -> 1, n * g[n - 1]
and g[index n] = n = 0 -> one, f[n]
x := f[3]
";

#[test]
fn what_transfers_prints_is_a_program_that_needs_none() {
    let source = format!("let one = 1.0\n{FACTORIAL}");
    let scratch = Scratch::new(&[("a.cpl", &source)]);
    let printed = scratch.run("types --transfers a.cpl");
    snapshot("cpl", "transfers", &source, &printed.stdout);
    scratch.write("b.cpl", &printed.stdout);
    let again = scratch.run("types --transfers --format=json b.cpl").json();
    assert!(items(&again["diagnostics"]).is_empty());
    assert_eq!(text(&again["transfers"]), printed.stdout);
}

#[test]
fn why_tells_the_approximations() {
    let [old, new] = ["1", "1.0"].map(|one| format!("let one = {one}\n{FACTORIAL}"));
    let scratch = Scratch::new(&[("old.cpl", &old), ("new.cpl", &new)]);
    snapshot("cpl", "why", &new, &scratch.run("why old.cpl new.cpl").stdout);
}

#[test]
fn each_alternative_is_a_flag() {
    for (flag, source, statuses) in [
        ("--similar", "let a, b, c = (1, 2), 3", [1, 0]),
        ("--further-transfers", "given f : [real -> real]; given g : [integer -> real]; g := f", [1, 0]),
        ("--no-general", "let a = B -> true, 2.3", [0, 1]),
        ("--lattice=pl1", "given a : fixed(5, 2)", [1, 0]),
        ("--lattice=own", "given a : rational; x := a", [1, 0]),
    ] {
        let scratch = Scratch::new(&[("a.cpl", source), ("own", "integer < rational < real")]);
        let found =
            ["check a.cpl".to_owned(), format!("check a.cpl {flag}")].map(|line| scratch.run(&line).status);
        assert_eq!(found, statuses, "{flag}");
    }
}

#[test]
fn an_order_that_is_no_lattice_is_refused() {
    let order = "short < long\nshort < float\nbyte < long\nbyte < float";
    let ran = Scratch::new(&[("a.cpl", "let a = 1"), ("own", order)]).run("check a.cpl --lattice own");
    assert_eq!(ran.status, 2);
    assert!(
        ran.stderr.contains("own: the order is not a lattice: short and byte have no least upper bound"),
        "{ran:?}"
    );
}

#[test]
fn editing_the_lattice_checks_everything_again() {
    let source = "|| options: lattice own\nlet a = B -> 1, 0.5";
    let mut program =
        retyck::Options::new().text("a.cpl", source).text("own", "integer < real").open("a.cpl").unwrap();
    assert_eq!(program.type_of("a").unwrap(), "real");
    program.edit("own", "integer < real < integer").unwrap();
    assert!(program.types_json().contains("integer and real are each above the other"));
    program.edit("own", "integer\nreal").unwrap();
    assert_eq!(program.type_of("a").unwrap(), "general");
}

#[test]
fn facts_writes_the_approximations() {
    let scratch = Scratch::new(&[("a.cpl", "rec f[] = B -> 1, f[]")]);
    assert_eq!(scratch.run("facts a.cpl --out facts").status, 0);
    let rows = std::fs::read_to_string(scratch.path().join("facts/approximation.tsv")).unwrap();
    assert!(rows.ends_with("f\t1\t[nil -> integer]\t1\t1:16\n"), "{rows}");
}
