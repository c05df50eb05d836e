//! Random edits. After each, the checker must agree with a fresh one, and with the paper's plain algorithm.

use std::collections::BTreeMap;
use std::sync::Arc;

use proptest::prelude::Rng;
use proptest::test_runner::TestRng;

use super::super::FaultKind;
use super::super::local::{Callee, Leaf, Requirement};
use super::{BProgram, checked, checked_with};
use crate::analysis::Analysis;
use crate::lang::Strategy;
use crate::lang::b::syntax::Key;
use crate::lang::b::types::Label;
use crate::lang::testing::{assert_explained, seeded, share};

const HEADINGS: [&str; 7] = [
    "HOW'TO P x:",
    "HOW'TO Q x AND y:",
    "HOW'TO R y:",
    "YIELD f x:",
    "YIELD x g y:",
    "TEST ok y:",
    "HOW'TO P x AND y:",
];

/// `%` is a variable and `$` an expression.
const COMMANDS: [&str; 22] = [
    "PUT $ IN %",
    "PUT $ IN %",
    "PUT % IN %",
    "PUT % IN %, %",
    "INSERT % IN %",
    "WRITE $",
    "WRITE $",
    "PASS",
    "FOR % IN %: P %",
    "FOR % IN %: PASS",
    "P %",
    "P $",
    "R %",
    "R %",
    "Q % AND %",
    "Q $ AND %",
    "SHARE s",
    "RETURN $",
    "CHECK ok %",
    "IF % = $:",
    "  WRITE $",
    "PUT ( IN",
];

const EXPRESSIONS: [&str; 14] =
    ["%", "%", "1", "'a'", "{}", "{%}", "#%", "%[%]", "(%, %)", "f %", "f %", "% g %", "{%..%}", "{[%]: %}"];

const VARIABLES: [&str; 9] = ["x", "x", "y", "y", "s", "u", "v", "w", "z"];

struct Author {
    random: TestRng,
    /// Each unit's heading, or an immediate command, and its lines.
    units: Vec<(String, Vec<String>)>,
    /// Edits tend to stay in one unit.
    focus: usize,
}

impl Author {
    fn new(seed: usize) -> Author {
        let units = HEADINGS[..6].iter().map(|heading| (heading.to_string(), vec!["PASS".into()])).collect();
        Author { random: seeded(seed), units, focus: 0 }
    }

    fn below(&mut self, bound: usize) -> usize {
        self.random.next_u32() as usize % bound
    }

    fn pick(&mut self, forms: &[&str]) -> String {
        let form = forms[self.below(forms.len())];
        let fill = |character| match character {
            '%' => self.pick(&VARIABLES),
            '$' => self.pick(&EXPRESSIONS),
            plain => plain.to_string(),
        };
        form.chars().map(fill).collect()
    }

    fn edit(&mut self) {
        if self.below(3) == 0 || self.focus >= self.units.len() {
            self.focus = self.below(self.units.len());
        }
        let (unit, other, command) = (self.focus, self.below(self.units.len()), self.pick(&COMMANDS));
        let length = self.units[unit].1.len();
        let line = self.below(length + 1);
        match self.below(60) {
            0 if self.units.len() > 3 => _ = self.units.remove(unit),
            1 => {
                let heading = self.pick(&HEADINGS);
                self.units.insert(other, (heading, vec![command]));
            }
            2 => self.units.insert(other, (command, Vec::new())),
            3 => self.units.swap(unit, other),
            4..=6 => self.units[unit].1.rotate_left(line),
            7..=21 if line < length => _ = self.units[unit].1.remove(line),
            22..=36 if line < length => self.units[unit].1[line] = command,
            _ => self.units[unit].1.insert(line, command),
        }
    }

    fn text(&self) -> String {
        let unit = |(heading, lines): &(String, Vec<String>)| {
            [std::slice::from_ref(heading), lines].concat().join(" / ")
        };
        self.units.iter().map(unit).collect::<Vec<_>>().join(" // ")
    }
}

const EDITS_EACH: usize = 60;

fn sequences() -> usize {
    share(2_400) / EDITS_EACH
}

#[test]
fn random_edits_equal_a_fresh_check() {
    let strategies = [Strategy::Immediate, Strategy::HeldBack, Strategy::Weak, Strategy::Overstringent];
    let mut codes = BTreeMap::<&str, usize>::new();
    for seed in 0..sequences() {
        let (strategy, mut author) = (strategies[seed % 4], Author::new(seed));
        let mut program = checked_with(strategy, seed % 8 >= 4, &author.text());
        for _ in 0..EDITS_EACH {
            (0..1 + author.below(8) / 7).for_each(|_| author.edit());
            let text = author.text();
            assert_explained(&program.edit(&text));
            let fresh = checked(&text);
            if program.editing.is_some() && author.below(3) > 0 {
                continue;
            } else if program.editing.is_some() {
                assert_explained(&program.finish(&text));
            }
            assert_eq!(program.diagnostics(), fresh.diagnostics(), "seed {seed}: {text}");
            assert_eq!(program.definitions(), fresh.definitions(), "seed {seed}: {text}");
            for relation in ["inherits", "recursive", "internal"] {
                assert_eq!(program.rows(relation), fresh.rows(relation), "seed {seed}: {text}");
            }
            fresh.errors().into_iter().for_each(|(code, _)| *codes.entry(code).or_default() += 1);
        }
    }
    for code in ["mismatch", "infinite-type", "undefined", "duplicate", "syntax"] {
        assert!(codes.contains_key(code), "the edits never led to {code}: {codes:?}");
    }
}

#[test]
fn random_programs_agree_with_the_almost_algorithm() {
    let (mut recursive, mut endless, mut chains) = (0, 0, 0);
    for seed in 0..sequences() {
        let mut author = Author::new(seed);
        for _ in 0..EDITS_EACH {
            let before = author.units.clone();
            author.edit();
            let text = author.text();
            let program = checked(&text);
            let faults: Vec<_> = program.order.iter().flat_map(|key| &program.units[key].faults).collect();
            let mut turns =
                program.units.values().flat_map(|unit| &unit.recursion).flat_map(|run| &run.1.turns);
            let assumed_text = turns.any(|turn| turn.assumed_text);
            match almost_algorithm(&program) {
                Some(requirements) => {
                    assert!(faults.is_empty(), "seed {seed}: {text}");
                    let same = |(key, plain)| program.units[key].requirement.as_ref() == Some(plain);
                    assert!(assumed_text || requirements.iter().all(same), "seed {seed}: {text}");
                    recursive += usize::from(!program.rows("turn").is_empty());
                }
                None => assert!(assumed_text || !faults.is_empty(), "seed {seed}: {text}"),
            }
            endless +=
                faults.iter().filter(|fault| matches!(fault.kind, FaultKind::Unbounded { .. })).count();
            chains +=
                program.order.iter().map(|&key| assert_conflicts_are_minimal(&program, key)).sum::<usize>();
            // Taking back what breaks the program lets well-typed programs grow.
            if !faults.is_empty() {
                author.units = before;
            }
        }
    }
    assert!(recursive > 100 && endless > 0 && chains > 0, "{recursive}, {endless}, {chains}");
}

/// Section 4.3 as it stands: sweep over all lines of all units until nothing changes. `None` after a clash, or when
/// that does not seem to happen.
fn almost_algorithm(program: &BProgram) -> Option<BTreeMap<Key, Arc<Requirement>>> {
    let requirement = |key: Key, internal: &Label| {
        let interface = program.units[&key].requirement.as_ref().unwrap().interface.clone();
        Arc::new(Requirement::new(interface, internal))
    };
    let mut known: BTreeMap<_, _> =
        program.order.iter().map(|&key| (key, requirement(key, &Label::Free))).collect();
    for _ in 0..30 {
        let before = known.clone();
        for &key in &program.order {
            let callee = |callee| Callee::Polymorphic(Arc::clone(&known[&callee]));
            let leaves =
                program.units[&key].syntax.lines.iter().map(|line| Leaf::new(&line.operations, callee));
            let internal = leaves.fold(Label::Free, |all, leaf| all.meet(&leaf.label()));
            let external = requirement(key, &internal);
            if internal.is_clash() || external.polytype.size() > 1_000 {
                return None;
            }
            known.insert(key, external);
        }
        if known == before {
            return Some(known);
        }
    }
    None
}

/// Returns how many of the conflicts in the tree of `key` need more than two lines.
fn assert_conflicts_are_minimal(program: &BProgram, key: Key) -> usize {
    let unit = &program.units[&key];
    let mut chains = 0;
    for fault in unit.faults.iter().filter(|fault| unit.survey.failed.contains(&fault.line)) {
        let FaultKind::Conflict(conflict) = &fault.kind else { continue };
        let lines: Vec<usize> = conflict.others.iter().map(|other| other.0).chain([fault.line]).collect();
        let clash_without = |absent: Option<usize>| {
            let present = lines.iter().filter(|&&line| Some(line) != absent);
            present.fold(Label::Free, |all, &line| all.meet(&unit.body.leaves[line].label())).is_clash()
        };
        assert!(clash_without(None) && !lines.iter().any(|&line| clash_without(Some(line))));
        chains += usize::from(lines.len() > 2);
    }
    chains
}

#[test]
fn every_prefix_of_a_program_is_ordinary_input() {
    let text = concat!(
        include_str!("../../../../../corpus/b/language/refinements.abc"),
        include_str!("../../../../../corpus/b/language/predefined.b"),
        "WRITE / \"é`{[1]: 'a'}[1]`\"\"\" /\n",
    );
    let mut program = checked("");
    for (end, _) in text.char_indices() {
        program.edit(&text[..end]);
        assert_eq!(program.diagnostics(), checked(&text[..end]).diagnostics(), "{}", &text[..end]);
    }
}
