//! What is kept up to date, and what is reported, while one unit is being edited (sections 5.1 to 5.3).
//!
//! The editing of a unit starts with a version that changes that unit alone and no heading. It lasts until a version
//! changes anything else, or the checker is told that it has ended. Then every strategy has the same answer.

use super::BProgram;
use super::body::Body;
use super::conflict::Fault;
use super::local::{Callee, Leaf};
use super::tree::Tree;
use super::unit::{self, Unit};
use crate::base::step::{Edit, Work};
use crate::lang::Strategy;
use crate::lang::b::syntax::{Key, Variable};
use crate::lang::b::types::Label;

/// The editing of one unit.
#[derive(Clone)]
pub struct Editing {
    pub unit: Key,
    /// The last line that the latest edit changed.
    pub line: usize,
    pub edit: Edit,
}

/// A unit's weak or overstringent requirements, which are kept beside the normal ones.
#[derive(Default)]
pub struct Parallel {
    body: Body,
    /// The faults that show without looking at any call.
    weak_faults: Vec<Fault>,
    /// The weak requirement and the lines with calls, when the normal requirement was last found to be faultless.
    settled: Option<(Label, Vec<Leaf>)>,
}

impl Parallel {
    /// Whether the normal requirement is sure to be what it was: the meet of the weak one and of the lines with
    /// calls. The paper compares only the first, and so would miss the edit of a call.
    pub fn vouches_for(&self, calls: &[Leaf]) -> bool {
        self.settled.as_ref().is_some_and(|(weak, before)| weak == self.body.tree.label() && before == calls)
    }

    pub fn vouch(&mut self, calls: Option<Vec<Leaf>>) {
        self.settled = calls.map(|calls| (self.body.tree.label().clone(), calls));
    }
}

/// The overstringent requirement of the whole program: a tree with a leaf for each unit.
#[derive(Default)]
pub struct Filter {
    units: Vec<Key>,
    tree: Tree,
}

impl BProgram {
    /// Brings the parallel requirements up to date with the `reworded` units. Returns whether they can stand in for
    /// the normal ones while the editing lasts.
    pub(super) fn update_parallel(&mut self, reworded: &[Key], work: &mut Work) -> bool {
        let callee = match self.strategy {
            Strategy::Immediate | Strategy::HeldBack => return false,
            Strategy::Weak => Callee::Withdrawn,
            Strategy::Overstringent => Callee::Monomorphic,
        };
        for key in reworded {
            let Some(Unit { parallel, syntax, .. }) = self.units.get_mut(key) else { continue };
            parallel.body.update(&syntax.lines, self.follows_syntax, |_| callee.clone(), work);
            if self.strategy == Strategy::Weak {
                let survey = parallel.body.survey(work);
                parallel.weak_faults = unit::faults(&parallel.body, &survey, survey.accepted.clone(), work).1;
            }
        }
        self.strategy == Strategy::Weak || self.is_monomorphic(reworded, work)
    }

    /// Whether the program is well typed even if no unit is used at two types. That takes no iteration.
    fn is_monomorphic(&mut self, reworded: &[Key], work: &mut Work) -> bool {
        let label = |key: &Key| {
            let is_visible = |variable| matches!(variable, Variable::Formal(..) | Variable::Shared(_));
            self.units[key].parallel.body.tree.label().restrict(is_visible)
        };
        if self.filter.units == self.order {
            for (index, key) in self.order.iter().enumerate().filter(|(_, key)| reworded.contains(key)) {
                self.filter.tree.replace(index + 1, label(key), work);
            }
        } else {
            self.filter = Filter { units: self.order.clone(), tree: Tree::default() };
            for (index, key) in (1..).zip(&self.order) {
                self.filter.tree.insert(index, 0, label(key));
            }
        }
        self.filter.tree.decorate(work);
        !self.filter.tree.label().is_clash()
    }

    /// The faults of `key` that are to be reported now.
    pub fn reported_faults(&self, key: Key) -> impl Iterator<Item = &Fault> {
        let unit = &self.units[&key];
        let editing = self.editing.as_ref().filter(|editing| editing.unit == key);
        let faults = match self.strategy {
            Strategy::Weak if self.is_postponed && editing.is_some() => &unit.parallel.weak_faults[..],
            Strategy::Overstringent if self.is_postponed => &[],
            _ => &unit.faults,
        };
        // Lines fail in order, so a fault up to the edit means that the text up to the edit is inconsistent.
        faults.iter().filter(move |fault| editing.is_none_or(|editing| fault.line <= editing.line))
    }
}
