//! The decorated tree of section 5.1: the leaves are local requirements, and each branch is the meet of its sons.
//!
//! It is a treap whose keys are the gaps between neighbouring leaves. A gap's priority is first the depth of the leaf
//! after it and then a serial number with its bits reversed. With equal depths that balances the whole list; with
//! the depths of the lines, the tree follows the syntax and balances each list of siblings. Edits only mark branches
//! as stale, and [`Tree::decorate`] then mends each once, which merges a deletion with an insertion.

use std::mem;
use std::ops::Range;

use super::meet;
use crate::base::step::Work;
use crate::lang::b::types::Label;

/// A sequence of labels. The first is always there.
#[derive(Default)]
pub struct Tree {
    root: Node,
    serial: u32,
}

#[derive(Default)]
struct Node {
    label: Label,
    /// If known, two labels of which `label` is the meet: what it was before, and the leaf that refined it.
    refinement: Option<(Label, Label)>,
    branch: Option<Box<Branch>>,
}

struct Branch {
    /// The lowest is nearest the root.
    priority: (u32, u32),
    sons: [Node; 2],
    leaves: usize,
    /// The labels of which this branch's label is the meet. Once it is decorated they are those of its sons.
    met: [Label; 2],
    is_stale: bool,
}

/// A branch whose label was computed again.
#[derive(Debug)]
pub struct Visit {
    pub leaves: Range<usize>,
    /// Whether its old label was met with one leaf, instead of its sons with each other.
    pub by_refinement: bool,
}

impl Tree {
    /// The meet of all leaves.
    pub fn label(&self) -> &Label {
        &self.root.label
    }

    pub fn leaf(&self, mut index: usize) -> &Label {
        let mut node = &self.root;
        while let Some(branch) = &node.branch {
            let (side, within) = branch.locate(index);
            node = &branch.sons[side];
            index = within;
        }
        &node.label
    }

    /// Makes `label` the leaf at `index`, which is not 0.
    pub fn insert(&mut self, index: usize, depth: u32, label: Label) {
        self.serial = self.serial.wrapping_add(1);
        let leaf = Node { refinement: Some((Label::Free, label.clone())), label, branch: None };
        self.root.insert_after(index - 1, (depth, self.serial.reverse_bits()), leaf);
    }

    /// Removes the leaf at `index`, which is not 0.
    pub fn remove(&mut self, index: usize) {
        self.root.remove(index);
    }

    pub fn replace(&mut self, mut index: usize, label: Label, work: &mut Work) {
        if *self.leaf(index) == label {
            return;
        }
        let mut node = &mut self.root;
        while let Some(branch) = &mut node.branch {
            let (side, within) = branch.locate(index);
            branch.is_stale = true;
            node = &mut branch.sons[side];
            index = within;
        }
        let before = mem::replace(&mut node.label, label.clone());
        node.refinement = (meet(&before, &label, work) == label).then_some((before, label));
    }

    /// Restores the rule that each branch is the meet of its sons. Returns the meets that took, lowest first.
    pub fn decorate(&mut self, work: &mut Work) -> Vec<Visit> {
        let mut visits = Vec::new();
        self.root.decorate(0, &mut visits, work);
        visits
    }

    /// Meets `label` with the leaves in `range` in order, except the sorted `skipped`, and stops before the first
    /// that would make it a clash. A subtree that fits costs one meet, so this is a walk down to that leaf.
    pub fn first_clash(
        &self,
        label: &mut Label,
        range: Range<usize>,
        skipped: &[usize],
        work: &mut Work,
    ) -> Option<usize> {
        let mut ahead = vec![(&self.root, 0)];
        while let Some((node, start)) = ahead.pop() {
            let end = start + node.leaves();
            if end <= range.start || range.end <= start {
                continue;
            }
            let skips =
                skipped.get(skipped.partition_point(|&leaf| leaf < start)).is_some_and(|&leaf| leaf < end);
            if !skips && range.start <= start && end <= range.end && !node.label.is_clash() {
                let both = meet(label, &node.label, work);
                if !both.is_clash() {
                    *label = both;
                    continue;
                }
            }
            match node.branch.as_deref() {
                Some(Branch { sons: [left, right], .. }) => {
                    ahead.extend([(right, start + left.leaves()), (left, start)]);
                }
                None if skips => {}
                None => return Some(start),
            }
        }
        None
    }

    /// Every node with its leaves, each before its sons.
    pub fn nodes(&self) -> impl Iterator<Item = (Range<usize>, &Label)> {
        let mut ahead = vec![(&self.root, 0)];
        std::iter::from_fn(move || {
            let (node, start) = ahead.pop()?;
            if let Some(Branch { sons: [left, right], .. }) = node.branch.as_deref() {
                ahead.extend([(right, start + left.leaves()), (left, start)]);
            }
            Some((start..start + node.leaves(), &node.label))
        })
    }
}

impl Branch {
    /// The son that has the leaf at `index`, and the index of the leaf in that son.
    fn locate(&self, index: usize) -> (usize, usize) {
        index.checked_sub(self.sons[0].leaves()).map_or((0, index), |within| (1, within))
    }

    fn set_son(&mut self, side: usize, son: impl FnOnce(Node) -> Node) {
        self.sons[side] = son(mem::take(&mut self.sons[side]));
        self.leaves = self.sons[0].leaves() + self.sons[1].leaves();
        self.is_stale = true;
    }
}

impl Node {
    fn leaves(&self) -> usize {
        self.branch.as_ref().map_or(1, |branch| branch.leaves)
    }

    /// Whether this is a branch that belongs nearer the root than `other`.
    fn outranks(&self, other: &Node) -> bool {
        let priority = |node: &Node| node.branch.as_ref().map(|branch| branch.priority);
        priority(self).is_some_and(|own| priority(other).is_none_or(|other| own < other))
    }

    fn with_son(mut self, side: usize, son: impl FnOnce(Node) -> Node) -> Node {
        if let Some(branch) = &mut self.branch {
            branch.set_son(side, son);
        }
        self
    }

    fn insert_after(&mut self, index: usize, priority: (u32, u32), leaf: Node) {
        let Some(branch) = &mut self.branch else {
            // The new branch takes over the label that its parent has seen.
            let old = mem::take(self);
            self.label = old.label.clone();
            let met = [old.label.clone(), Label::Free];
            self.branch =
                Some(Box::new(Branch { priority, sons: [old, leaf], leaves: 2, met, is_stale: true }));
            return;
        };
        let (side, within) = branch.locate(index);
        let mut son = mem::take(&mut branch.sons[side]);
        son.insert_after(within, priority, leaf);
        let parent = mem::take(self);
        *self = if son.outranks(&parent) {
            son.with_son(1 - side, |inner| parent.with_son(side, |_| inner))
        } else {
            parent.with_son(side, |_| son)
        };
    }

    fn remove(&mut self, index: usize) {
        let Some(branch) = &mut self.branch else { return };
        match branch.locate(index) {
            // The gap before the leaf goes with it.
            (1, 0) => {
                let [left, right] = mem::take(&mut branch.sons);
                *self = left.followed_by_tail_of(right);
            }
            (side, within) => branch.set_son(side, |mut son| {
                son.remove(within);
                son
            }),
        }
    }

    /// These leaves, and then those of `right` except its first.
    fn followed_by_tail_of(self, right: Node) -> Node {
        if right.branch.is_none() {
            self
        } else if self.outranks(&right) {
            self.with_son(1, |son| son.followed_by_tail_of(right))
        } else {
            right.with_son(0, |son| self.followed_by_tail_of(son))
        }
    }

    fn decorate(&mut self, start: usize, visits: &mut Vec<Visit>, work: &mut Work) {
        let Some(branch) = self.branch.as_deref_mut().filter(|branch| branch.is_stale) else { return };
        branch.is_stale = false;
        let [left, right] = &mut branch.sons;
        left.decorate(start, visits, work);
        right.decorate(start + left.leaves(), visits, work);
        let refinements = [left.refinement.take(), right.refinement.take()];
        let before = mem::replace(&mut branch.met, [left.label.clone(), right.label.clone()]);
        let refining_leaf = match ([0, 1].map(|side| before[side].is(&branch.met[side])), refinements) {
            ([true, true], _) => return,
            ([false, true], [Some((old, leaf)), _]) if old.is(&before[0]) => Some(leaf),
            ([true, false], [_, Some((old, leaf))]) if old.is(&before[1]) => Some(leaf),
            _ => None,
        };
        let label = match &refining_leaf {
            Some(leaf) => meet(&self.label, leaf, work),
            None => meet(&left.label, &right.label, work),
        };
        visits.push(Visit { leaves: start..start + branch.leaves, by_refinement: refining_leaf.is_some() });
        // An equal label is not stored, so the parent finds the very one that it has met, and the climb stops.
        if label != self.label {
            let old = mem::replace(&mut self.label, label);
            self.refinement = refining_leaf.map(|leaf| (old, leaf));
        }
    }
}
