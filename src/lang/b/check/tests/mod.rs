//! The mechanisms of the paper, seen from inside. The cases that only need a verdict are in `corpus/b/`.

mod editing;
mod inference;
mod random;
mod tree;

use super::BProgram;
use crate::analysis::Analysis;
use crate::base::step::Step;
use crate::lang::b::syntax::Key;
use crate::lang::{Options, Strategy, testing};
use crate::pipeline::Checker;

/// In these tests ` / ` starts a line of a body, and ` // ` a line at the margin.
fn lines(text: &str) -> String {
    text.replace(" // ", "\n").replace(" / ", "\n    ")
}

fn checked(text: &str) -> BProgram {
    checked_with(Strategy::Immediate, false, text)
}

fn checked_with(strategy: Strategy, follow_syntax: bool, text: &str) -> BProgram {
    let mut program = BProgram::new(&Options {
        keep: crate::engine::Keep::Facts,
        strategy,
        follow_syntax,
        ..Options::default()
    });
    program.edit(text);
    program
}

impl BProgram {
    fn edit(&mut self, text: &str) -> Step {
        testing::edit(self, &lines(text))
    }

    fn finish(&mut self, text: &str) -> Step {
        self.end_editing();
        self.edit(text)
    }

    fn key(&self, name: &str) -> Key {
        *self.order.iter().find(|key| key.name.as_str() == name).unwrap()
    }

    fn type_of(&self, name: &str) -> String {
        self.units[&self.key(name)].requirement.as_ref().unwrap().to_string()
    }

    /// The code and the line of each diagnostic.
    fn errors(&self) -> Vec<(&'static str, usize)> {
        self.diagnostics().iter().map(|error| (error.code.name, error.location.start().line)).collect()
    }

    /// The rows of a relation, with spaces between the columns.
    fn rows(&self, name: &str) -> Vec<String> {
        testing::rows(self, &crate::lang::b::facts::TOPIC, name).iter().map(|row| row.join(" ")).collect()
    }
}

/// Each obsolete constraint as `rule definition:atom`.
fn obsolete(step: &Step) -> Vec<String> {
    step.obsolete
        .iter()
        .map(|entry| format!("{} {}:{}", entry.rule, entry.definition.name, entry.atom))
        .collect()
}

const SHOW: &str = "HOW'TO SHOW t AT k: / WRITE t[k]";
