//! Tests of Levy's modules that look inside. The paper's own examples are in `corpus/levy/`.

mod edits;
mod exhaustive;
mod mechanisms;

use super::checker::Levy;
use crate::lang::testing::{self, edit};

fn checked(text: &str) -> Levy {
    let mut levy = Levy::default();
    edit(&mut levy, text);
    levy
}

/// The given columns of a relation, each row as one string.
fn rows(levy: &Levy, name: &str, columns: &[usize]) -> Vec<String> {
    let joined =
        |row: &Vec<String>| columns.iter().map(|&column| &*row[column]).collect::<Vec<_>>().join(" ");
    testing::rows(levy, &super::facts::TOPIC, name).iter().map(joined).collect()
}
