//! The facts that `rules/levy/pruning.rs` looks up, and the run of those rules.

use std::collections::BTreeSet;

use super::pruning_rules::Pruning;
use crate::base::lookup::Lookup;

/// What each import could mean if it stood alone. Imports, unknowns and types are numbers.
#[derive(Default)]
pub struct Choices {
    pub imports: Vec<Import>,
    /// The imports that mention each unknown.
    pub users: Vec<Vec<usize>>,
}

pub struct Import {
    /// Those that it shares with another import, ascending.
    pub unknowns: Vec<usize>,
    /// Each candidate that fits, with the type that it gives each of `unknowns` if it fixes all of that type.
    pub fitting: Vec<(usize, Vec<Option<usize>>)>,
}

impl Choices {
    /// The candidates of each import that survive pruning.
    pub fn pruned(&self) -> Vec<Vec<usize>> {
        let mut rules = Pruning::default();
        rules.choices.push((Lookup(self),));
        rules.run();
        rules.alive.sort_by_key(|&(import, _)| import);
        rules.alive.iter().map(|(_, candidates)| candidates.iter().copied().collect()).collect()
    }

    pub fn imports(&self) -> std::ops::Range<usize> {
        0..self.imports.len()
    }

    pub fn fitting(&self, import: usize) -> BTreeSet<usize> {
        self.imports[import].fitting.iter().map(|&(candidate, _)| candidate).collect()
    }

    pub fn unknowns_of(&self, import: usize) -> impl Iterator<Item = usize> {
        self.imports[import].unknowns.iter().copied()
    }

    pub fn users_of(&self, unknown: usize) -> impl Iterator<Item = usize> {
        self.users[unknown].iter().copied()
    }

    /// The types that `candidates` give `unknown`, unless one of them leaves it open.
    pub fn types_given(
        &self,
        import: usize,
        candidates: &BTreeSet<usize>,
        unknown: usize,
    ) -> Option<BTreeSet<usize>> {
        self.column(import, unknown)
            .filter(|(candidate, _)| candidates.contains(candidate))
            .map(|(_, ty)| ty)
            .collect()
    }

    /// The candidates that give `unknown` one of `types`, or leave it open.
    pub fn agreeing(&self, import: usize, unknown: usize, types: &BTreeSet<usize>) -> BTreeSet<usize> {
        let agreeing = self.column(import, unknown).filter(|(_, ty)| ty.is_none_or(|ty| types.contains(&ty)));
        agreeing.map(|(candidate, _)| candidate).collect()
    }

    fn column(&self, import: usize, unknown: usize) -> impl Iterator<Item = (usize, Option<usize>)> {
        let Import { unknowns, fitting } = &self.imports[import];
        let column = unknowns.partition_point(|&earlier| earlier < unknown);
        fitting.iter().map(move |(candidate, types)| (*candidate, types[column]))
    }
}
