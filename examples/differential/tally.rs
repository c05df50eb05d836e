//! The counts of a run, and the table that shows them.

use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Finding {
    GoodCalledBad,
    BadCalledGood,
    /// The compiler reports an error in a declaration, and retyck none.
    DefinitionMissed,
    /// Checking the mutant as an edit, or taking it back, did not give what a fresh check gives.
    EditDiffers,
    NoAnswer,
    /// The compiler crashed or ran out of time. From here on, findings are measured but fail no run.
    CompilerFailed,
    OtherTitle,
    CulpritUncovered,
    WholeDefinition,
    WhyMissesEdit,
}

#[derive(Default)]
pub struct Tally {
    /// For each kind of mutation, how many mutants the compiler accepted and how many it rejected.
    pub verdicts: BTreeMap<&'static str, (usize, usize)>,
    pub findings: BTreeMap<Finding, usize>,
    /// For each ill-typed mutant with a culprit, the number of places that retyck's first error marks.
    pub places: Vec<usize>,
    /// How often the first error starts on the culprit's line.
    pub our_line: usize,
    pub their_line: usize,
}

impl Tally {
    pub fn has_disagreement(&self) -> bool {
        self.findings.keys().any(|&finding| finding < Finding::CompilerFailed)
    }

    pub fn print(mut self) {
        println!("\n{:20} {:>8} {:>8}", "mutation", "accepted", "rejected");
        for (name, (accepted, rejected)) in &self.verdicts {
            println!("{name:20} {accepted:8} {rejected:8}");
        }
        let (accepted, rejected) =
            self.verdicts.values().fold((0, 0), |sum, counts| (sum.0 + counts.0, sum.1 + counts.1));
        let (judged, blamed) = (accepted + rejected, self.places.len());
        let count = |finding| self.findings.get(&finding).copied().unwrap_or_default();
        let wrong = count(Finding::GoodCalledBad) + count(Finding::BadCalledGood) + count(Finding::NoAnswer);
        let unreported = count(Finding::BadCalledGood) + count(Finding::DefinitionMissed);
        println!("\nThe compiler crashed or timed out on {} more.\n", count(Finding::CompilerFailed));
        let rows = [
            ("same verdict", wrong, judged),
            ("an edit gives what a fresh check gives", count(Finding::EditDiffers), judged),
            ("an error wherever the compiler has one", unreported, rejected),
            ("and under the same title", unreported + count(Finding::OtherTitle), rejected),
            ("ill-typed: the culprit is marked", count(Finding::CulpritUncovered), blamed),
            ("ill-typed: no whole definition is marked", count(Finding::WholeDefinition), blamed),
            ("ill-typed: first error on its line, retyck", blamed - self.our_line, blamed),
            ("ill-typed: first error on its line, compiler", blamed - self.their_line, blamed),
            ("ill-typed: `why` names the edit", count(Finding::WhyMissesEdit), blamed),
        ];
        for (claim, failures, total) in rows.into_iter().filter(|&(.., total)| total > 0) {
            let held = total.saturating_sub(failures);
            println!("{claim:46} {held:5} of {total:5} {:6.1}%", (1000 * held / total) as f64 / 10.0);
        }
        self.places.sort_unstable();
        if let Some(median) = self.places.get(blamed / 2) {
            println!("{:46} {median:5}", "ill-typed: median number of marked places");
        }
    }
}
