//! Derivations in programs that people wrote: the example, or the projects that `RETYCK_PROJECTS` lists.

use std::env;
use std::path::PathBuf;

use crate::base::files::Overlay;
use crate::base::threads;
use crate::lang::Options;
use crate::report::why::tests::{assert_derivations_are_exact, explanations};
use crate::session::Session;

const TERMS_PER_PROGRAM: usize = 200;

#[test]
fn a_derivation_gives_the_type_and_needs_each_of_its_constraints() {
    let example = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/elm/Main.elm");
    let programs: Vec<PathBuf> =
        env::split_paths(&env::var_os("RETYCK_PROJECTS").unwrap_or(example.into())).collect();
    let mut sizes = Vec::new();
    for program in &programs {
        threads::run(|| {
            let session = Session::open(Overlay::on_disk(), program, &Options::default()).unwrap();
            sizes.extend(assert_derivations_are_exact(session.analysis(), 0, TERMS_PER_PROGRAM));
            let characters: usize =
                session.analysis().sources().iter().map(|source| source.text().len()).sum();
            let answers = explanations(session.analysis(), 1 + characters / (5 * TERMS_PER_PROGRAM));
            assert!(answers.iter().flatten().all(|answer| answer.needed.is_none()), "{}", program.display());
        });
    }
    sizes.sort_unstable();
    let [median, largest] = [sizes.len() / 2, sizes.len() - 1].map(|place| sizes[place].0);
    let followed = sizes.iter().filter(|&&(_, definitions)| definitions > 1).count();
    println!(
        "{} terms: median {median} constraints, most {largest}; {followed} in several definitions",
        sizes.len()
    );
    assert!(largest > 2);
}
