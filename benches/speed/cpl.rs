//! CPL: how a check grows with the number of declarations, what an edit costs, and how soon an unbounded type is seen.

use retyck::{Options, Program};

use crate::fastest;

const PATH: &str = "bench.cpl";

pub fn run() {
    let [small, large] = [1_000, 10_000].map(|count| {
        let versions = ["1", "2"].map(|first| chain(count, first));
        let options = Options::new().text(PATH, &versions[0]);
        let cold = fastest(15, || assert!(options.check(PATH).unwrap().is_empty()));
        let mut program = Program::from_text(PATH, &versions[1]).unwrap();
        let mut versions = versions.iter().cycle();
        let edit = fastest(15, || program.edit(PATH, versions.next().unwrap()).unwrap());
        assert_eq!(program.type_of(&format!("f{}", count - 1)).unwrap(), "[integer -> real]");
        println!(
            "{count:>6} declarations: check {cold:.1?}, edit {edit:.1?} ({:.2} of a check)",
            edit.div_duration_f64(cold)
        );
        cold
    });
    println!("ten times the declarations take {:.1} times as long", large.div_duration_f64(small));

    let options = Options::new().text(PATH, "rec f[index n] = (f[n], 1)");
    let unbounded = fastest(15, || assert_eq!(options.check(PATH).unwrap()[0].code(), "unbounded-type"));
    println!("an unbounded type is reported in {unbounded:.1?}");
}

/// Recursive functions of which each uses the one before it, and needs transfers.
fn chain(count: usize, first: &str) -> String {
    let link = |n| format!("rec f{n}[integer n] = n = 0 -> f{}[n], n * f{n}[n - 1] + 1\n", n - 1);
    format!("let f0[integer n] = {first}.5\n{}", (1..count).map(link).collect::<String>())
}
