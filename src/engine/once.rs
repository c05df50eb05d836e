//! A check that no edit will follow. It keeps no facts, and it orders only the definitions that others wait for.

use rayon::iter::Either;
use rayon::prelude::*;

use super::Engine;
use super::constraint::DefId;
use super::program::{Definition, Shown};
use super::trace::Trace;
use super::update::{Lowered, Update};
use crate::base::id::{Id, Table};

impl Engine {
    /// Checks a whole program in place of a first step. `definitions` come in the order of their ids, with their ranks.
    pub fn check_once(&mut self, definitions: impl IndexedParallelIterator<Item = (u32, Lowered)>) -> Trace {
        debug_assert!(!self.incremental && self.program.definitions.len() == 0);
        let definitions: Vec<Definition> = definitions.map(definition).collect();
        let with_bodies = definitions.par_iter().enumerate().filter(|(_, found)| found.body.is_some());
        let (declared, inferred): (Vec<DefId>, Vec<DefId>) = with_bodies.partition_map(|(index, found)| {
            let side =
                if found.shown.iter().all(|name| name.declared) { Either::Left } else { Either::Right };
            side(DefId::new(index))
        });
        *self.program.definitions = Table::from(definitions);

        let mut update = Update::new(self, 0);
        update.rewired = inferred;
        update.restructure();
        update.settle();
        update.settle_declared(&declared);
        let trace = update.trace;
        self.has_stepped = true;
        trace
    }
}

fn definition((rank, Lowered { body, targets, declared }): (u32, Lowered)) -> Definition {
    let shown = |scheme: Option<_>| Shown { declared: scheme.is_some(), scheme, rests_on: Vec::new() };
    Definition {
        body,
        targets,
        shown: declared.into_iter().map(shown).collect(),
        rank,
        ..Definition::default()
    }
}
