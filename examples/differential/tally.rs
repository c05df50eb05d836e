//! The counts of a run, and the table that shows them.

use std::collections::BTreeMap;

use crate::audit;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Finding {
    GoodCalledBad,
    BadCalledGood,
    /// The compiler reports an error in a declaration, and retyck none.
    DefinitionMissed,
    /// Checking the mutant as an edit, or taking it back, did not give what a fresh check gives.
    EditDiffers,
    NoAnswer,
    /// A message says something false, or would have if retyck had not checked it.
    FalseClaim,
    LongHeadline,
    /// A suggested edit did not mend its error.
    FixFails,
    /// The compiler crashed or ran out of time. From here on, findings are measured but fail no run.
    CompilerFailed,
    OtherTitle,
    CulpritUncovered,
    /// A body was changed, and the first error starts on another line.
    OtherLine,
    WholeDefinition,
    WhyMissesEdit,
}

#[derive(Default)]
pub struct Tally {
    pub mutations: BTreeMap<&'static str, Counts>,
    pub findings: BTreeMap<Finding, usize>,
    /// For each ill-typed mutant with a culprit, the number of places that retyck's first error marks.
    pub places: Vec<usize>,
    /// The length of each of retyck's messages.
    pub headlines: Vec<usize>,
    /// How many suggested edits were applied, and how many of them did not help.
    pub fixes: usize,
    pub failed_fixes: usize,
}

/// The mutants of one kind.
#[derive(Default)]
pub struct Counts {
    /// By the compiler.
    pub accepted: usize,
    pub rejected: usize,
    /// Those that are ill typed and have a culprit, and those of them in which retyck marks it.
    pub blamed: usize,
    pub marked: usize,
    /// How often the first error starts on the culprit's line.
    pub our_line: usize,
    pub their_line: usize,
}

impl Tally {
    pub fn has_disagreement(&self) -> bool {
        self.findings.keys().any(|&finding| finding < Finding::CompilerFailed)
    }

    pub fn print(mut self) {
        println!("\n{:20} accepted rejected   blamed   marked  on line compiler", "mutation");
        for (name, Counts { accepted, rejected, blamed, marked, our_line, their_line }) in &self.mutations {
            println!("{name:20} {accepted:8} {rejected:8} {blamed:8} {marked:8} {our_line:8} {their_line:8}");
        }
        let total = |count: fn(&Counts) -> usize| self.mutations.values().map(count).sum::<usize>();
        let accepted = total(|counts| counts.accepted);
        let rejected = total(|counts| counts.rejected);
        let (judged, blamed) = (accepted + rejected, self.places.len());
        let count = |finding| self.findings.get(&finding).copied().unwrap_or_default();
        let wrong = count(Finding::GoodCalledBad) + count(Finding::BadCalledGood) + count(Finding::NoAnswer);
        let unreported = count(Finding::BadCalledGood) + count(Finding::DefinitionMissed);
        println!("\nThe compiler crashed or timed out on {} more.\n", count(Finding::CompilerFailed));
        let longer_than = |limit: usize| self.headlines.iter().filter(|&&length| length > limit).count();
        let rows = [
            ("same verdict", wrong, judged),
            ("an edit gives what a fresh check gives", count(Finding::EditDiffers), judged),
            ("an error wherever the compiler has one", unreported, rejected),
            ("and under the same title", unreported + count(Finding::OtherTitle), rejected),
            ("no false claim", count(Finding::FalseClaim), rejected),
            ("a suggested edit mends its error", self.failed_fixes, self.fixes),
            ("a headline has at most 120 characters", longer_than(audit::SHORT), self.headlines.len()),
            ("a headline has at most 200 characters", longer_than(audit::LONGEST), self.headlines.len()),
            ("ill-typed: the culprit is marked", count(Finding::CulpritUncovered), blamed),
            ("ill-typed: no whole definition is marked", count(Finding::WholeDefinition), blamed),
            ("ill-typed: first error on its line, retyck", blamed - total(|counts| counts.our_line), blamed),
            (
                "ill-typed: first error on its line, compiler",
                blamed - total(|counts| counts.their_line),
                blamed,
            ),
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
