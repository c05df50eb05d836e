//! The lines of one unit in a tree, and the least change that takes the tree to a new version of them.

use similar::DiffOp;
use similar::algorithms::{Capture, Replace, myers};

use super::local::{Callee, Leaf};
use super::tree::{Tree, Visit};
use crate::base::difference::middles;
use crate::base::step::Work;
use crate::lang::b::syntax::{Key, Line, Operation};
use crate::lang::b::types::Label;

/// Aligning two lists costs up to the product of their lengths. Beyond this, lines are paired as they come.
const LARGEST_ALIGNMENT: usize = 200_000_000;

#[derive(Default)]
pub struct Body {
    pub leaves: Vec<Leaf>,
    /// The depth of each leaf, as the tree knows it.
    depths: Vec<u32>,
    pub tree: Tree,
}

/// What moving to a new version took.
#[derive(Default)]
pub struct Changes {
    /// The lines whose local requirement was computed, each with the leaf that it replaces.
    pub redone: Vec<(usize, Option<Leaf>)>,
    pub climb: Vec<Visit>,
    pub root_changed: bool,
}

/// The lines of a body that can all hold, when they are taken in order.
#[derive(Default)]
pub struct Survey {
    pub accepted: Label,
    /// The lines that clash with those accepted before them, in order.
    pub failed: Vec<usize>,
}

impl Body {
    pub fn update(
        &mut self,
        lines: &[Line],
        follows_syntax: bool,
        callee: impl Fn(Key) -> Callee,
        work: &mut Work,
    ) -> Changes {
        let leaves: Vec<Leaf> = lines.iter().map(|line| Leaf::new(&line.operations, &callee)).collect();
        let depths: Vec<u32> = lines.iter().map(|line| if follows_syntax { line.depth } else { 0 }).collect();
        if self.leaves.is_empty() {
            self.leaves = vec![Leaf::new(&Default::default(), &callee)];
            self.depths = vec![0];
        }
        let mut redone = Vec::new();
        let root = self.tree.label().clone();
        for (old, new) in align(&outlines(&self.leaves, &self.depths), &outlines(&leaves, &depths)) {
            // Everything before this stretch is in its new place already.
            for (from, index) in old.clone().zip(new.clone()) {
                if self.depths[from] != depths[index] {
                    self.tree.remove(index);
                    self.tree.insert(index, depths[index], leaves[index].label());
                } else if self.leaves[from] != leaves[index] {
                    self.tree.replace(index, leaves[index].label(), work);
                } else {
                    continue;
                }
                redone.push((index, Some(self.leaves[from].clone())));
            }
            for _ in new.len()..old.len() {
                self.tree.remove(new.end);
            }
            for index in new.skip(old.len()) {
                self.tree.insert(index, depths[index], leaves[index].label());
                redone.push((index, None));
            }
        }
        work.phase_one += redone.len();
        self.leaves = leaves;
        self.depths = depths;
        Changes { redone, climb: self.tree.decorate(work), root_changed: root != *self.tree.label() }
    }

    /// The answer depends on the order of the lines alone, never on the shape of the tree.
    pub fn survey(&self, work: &mut Work) -> Survey {
        if !self.tree.label().is_clash() {
            return Survey { accepted: self.tree.label().clone(), failed: Vec::new() };
        }
        let mut survey = Survey::default();
        let mut rest = 0..self.leaves.len();
        while let Some(line) = self.tree.first_clash(&mut survey.accepted, rest.clone(), &[], work) {
            survey.failed.push(line);
            rest.start = line + 1;
        }
        survey
    }
}

fn outlines<'a>(leaves: &'a [Leaf], depths: &[u32]) -> Vec<(&'a [Operation], u32)> {
    leaves.iter().map(|leaf| &*leaf.operations).zip(depths.iter().copied()).collect()
}

type Stretch = (std::ops::Range<usize>, std::ops::Range<usize>);

/// Cuts both lists into stretches that correspond. The first items, the headings, always do.
fn align<T: PartialEq>(old: &[T], new: &[T]) -> Vec<Stretch> {
    let below_headings = middles(&old[1..], &new[1..], T::eq);
    let [old_middle, new_middle] = below_headings.map(|middle| middle.start + 1..middle.end + 1);
    let start = old_middle.start;
    let mut stretches = vec![(0..start, 0..start)];
    if old_middle.len().saturating_mul(new_middle.len()) > LARGEST_ALIGNMENT {
        stretches.push((old_middle.clone(), new_middle.clone()));
    } else {
        let mut capture = Replace::new(Capture::new());
        let Ok(()) = myers::diff(&mut capture, old, old_middle.clone(), new, new_middle.clone());
        let mut at = (start, start);
        stretches.extend(capture.into_inner().ops().iter().map(|difference: &DiffOp| {
            let from = at;
            at = (from.0 + difference.old_range().len(), from.1 + difference.new_range().len());
            (from.0..at.0, from.1..at.1)
        }));
    }
    stretches.push((old_middle.end..old.len(), new_middle.end..new.len()));
    stretches
}
