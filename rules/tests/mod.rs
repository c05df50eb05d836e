//! Each rule file on a few facts written by hand. `examples/clauses.rs` shows that every clause matters to one of these.

mod algorithms;
mod derivation;
mod errors;
mod group;
mod program;
mod provenance;
mod unused;

use super::schema::*;

pub fn sorted<Row: Ord>(mut rows: Vec<Row>) -> Vec<Row> {
    rows.sort();
    rows
}

fn constraints<const COUNT: usize>() -> [ConstraintId; COUNT] {
    std::array::from_fn(|index| ConstraintId::at(index as u32))
}

fn variables<const COUNT: usize>() -> [TypeId; COUNT] {
    std::array::from_fn(|index| TypeId::at(index as u32))
}

fn definitions<const COUNT: usize>() -> [DefId; COUNT] {
    std::array::from_fn(|index| DefId::at(index as u32))
}

fn groups<const COUNT: usize>() -> [GroupId; COUNT] {
    std::array::from_fn(|index| GroupId::at(index as u32))
}

fn sites<const COUNT: usize>(def: DefId) -> [Site; COUNT] {
    std::array::from_fn(|index| Site { def, term: TermId::at(index as u32) })
}
