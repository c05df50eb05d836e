//! Levy's modules: how checking and linking grow with the number of modules, and how soon a hard search gives up.

use std::process::{Command, Stdio};

use retyck::{Options, Program};

use crate::fastest;

const PATH: &str = "bench.levy";
const TYPES: [&str; 5] = ["int", "real", "char", "Text", "Flag"];

pub fn run() {
    let folder = tempfile::tempdir().unwrap();
    let retyck = |arguments: &[&str]| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_retyck"));
        assert!(
            command.current_dir(&folder).args(arguments).stdout(Stdio::null()).status().unwrap().success()
        );
    };
    let [small, large] = [100, 1_000].map(|count| {
        let versions = ["", "proc extra();"].map(|extra| modules(count, extra));
        let options = Options::new().text(PATH, &versions[0]);
        let check = fastest(5, || assert!(options.check(PATH).unwrap().is_empty()));
        std::fs::write(folder.path().join(PATH), &versions[0]).unwrap();
        retyck(&["interface", PATH, "-o", "bench.iface"]);
        let link = fastest(5, || retyck(&["link", "bench.iface"]));
        let (mut program, mut versions) =
            (Program::from_text(PATH, &versions[1]).unwrap(), versions.iter().cycle());
        let edit = fastest(5, || program.edit(PATH, versions.next().unwrap()).unwrap());
        println!("{count:>5} modules: check {check:.1?}, link {link:.1?}, edit {edit:.1?}");
        [check, link]
    });
    let [check, link] = [0, 1].map(|index| large[index].div_duration_f64(small[index]));
    println!(
        "ten times the modules take {check:.1} times as long to check and {link:.1} times as long to link"
    );

    let options = Options::new().text(PATH, colouring(400, 920));
    let hard =
        fastest(5, || assert!(options.check(PATH).unwrap().iter().any(|found| found.code() == "gave-up")));
    println!("3-colouring a graph of 400 nodes and 920 edges gives up in {hard:.1?}");
}

/// Each module exports ten names with five overloads each, and makes 100 calls, ten deep, into the one before it.
fn modules(count: usize, extra: &str) -> String {
    let module = |index: usize| {
        let overload =
            |n: usize| format!("  proc f{index}_{}(x : {}) : {};\n", n / 5, TYPES[n % 5], TYPES[(n + 1) % 5]);
        let exports: String = (0..50).map(overload).collect();
        let Some(used) = index.checked_sub(1) else { return format!("module M0 {{\n{exports}{extra}}}\n") };
        let calls: String = (0..10).map(|name| format!("f{used}_{name}(")).collect();
        format!(
            "module M{index} uses M{used} {{\n{exports}{}}}\n",
            format!("  {calls}1{};\n", ")".repeat(10)).repeat(10)
        )
    };
    (0..=count).map(module).collect()
}

/// Linking this is 3-colouring a pseudo-random graph.
fn colouring(nodes: u64, edges: usize) -> String {
    let mut state = 1u64;
    let mut below = |bound: u64| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) % bound
    };
    let edge = |_| {
        let from = below(nodes);
        format!("import ne : ?v{from} * ?v{} -> int;\n", (from + 1 + below(nodes - 1)) % nodes)
    };
    let pairs = ["red * green", "green * red", "red * blue", "blue * red", "green * blue", "blue * green"];
    let exports = pairs.map(|pair| format!("export ne : {pair} -> int;")).concat();
    format!("module A uses B {{ {} }} module B {{ {exports} }}", (0..edges).map(edge).collect::<String>())
}
