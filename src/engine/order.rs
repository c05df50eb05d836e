//! The recursive groups, and an order of them that is maintained as arcs come and go.
//!
//! Each group has a height greater than that of every group it uses, so groups of one height can be settled together.
//! Heights need not be tight. A new arc that points downwards changes nothing; any other is followed only as far down
//! as its source, since nothing lower can lead back to it.

use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::group::{Ledger, Solver};
use super::program::CoreProgram;
use crate::base::graph;
use crate::base::id::Slots;
use crate::rules::schema::{DefId, GroupId, Site, Target};

pub type Height = i64;

#[derive(Default)]
pub struct Group {
    /// In source order.
    pub members: SmallVec<[DefId; 1]>,
    pub height: Height,
    /// Kept only if there will be edits. It lacks the members whose phase one is still to do.
    pub solver: Option<Box<Solver<Ledger>>>,
    /// The constraints that failed, sorted.
    pub failed: Vec<Site>,
    /// The names whose types are too large to keep.
    pub too_large: Vec<Target>,
}

pub type Groups = Slots<GroupId, Group>;

/// The groups that went and those that took their places.
#[derive(Default)]
pub struct Regrouping {
    pub dissolved: Vec<GroupId>,
    pub formed: Vec<GroupId>,
}

/// Restores groups and heights after the arcs out of `rewired` have changed. A definition with a body but no group is new.
///
/// Only the region in which a cycle can have formed or broken is searched for components again. Say that `a` uses
/// `b`, which uses `c`, at heights 2, 1 and 0, and `c` is edited to use `a`. That arc points upwards, so the region is
/// all that `c` reaches at height 0 or more. Its one component becomes a new group, and the three old ones dissolve.
/// Had `a` been edited to use `c`, the arc would have pointed downwards, and there would have been nothing to search.
pub fn regroup(program: &mut CoreProgram, groups: &mut Groups, rewired: &[DefId]) -> Regrouping {
    let region = disturbed(program, groups, rewired);
    let places: FxHashMap<DefId, usize> =
        region.iter().enumerate().map(|(place, &def)| (def, place)).collect();
    let arcs =
        |place: usize| program.callees(region[place]).filter_map(|callee| places.get(&callee).copied());
    let components = graph::components(region.len(), arcs);

    let mut regrouping = Regrouping::default();
    let mut visited = Vec::with_capacity(components.len());
    for component in components {
        let mut members: SmallVec<[DefId; 1]> = component.iter().map(|&place| region[place]).collect();
        members.sort_by_key(|&def| (program.definitions[def].rank, def));
        let old = |def: &DefId| program.definitions[*def].group;
        if let Some(group) = old(&members[0])
            && groups[group].members.len() == members.len()
            && members.iter().all(|def| old(def) == Some(group))
        {
            visited.push(group);
            continue;
        }
        // The least old height keeps every arc into the group valid. A group of new definitions has no such arcs.
        let height =
            members.iter().filter_map(old).map(|group| groups[group].height).min().unwrap_or_else(|| {
                let callees = members.iter().flat_map(|&def| program.callees(def));
                callees
                    .filter_map(|callee| old(&callee))
                    .map(|group| groups[group].height + 1)
                    .max()
                    .unwrap_or(0)
            });
        regrouping.dissolved.extend(members.iter().filter_map(old));
        let group = groups.insert(Group { members: members.clone(), height, ..Group::default() });
        members.iter().for_each(|&def| program.definitions[def].group = Some(group));
        regrouping.formed.push(group);
        visited.push(group);
    }
    regrouping.dissolved.sort_unstable();
    regrouping.dissolved.dedup();
    // Groups made only of new definitions were given their heights callees first, so they are in order already.
    if visited.len() > regrouping.formed.len() || !regrouping.dissolved.is_empty() {
        lower_callees(program, groups, &visited);
    }
    regrouping
}

/// The definitions that could be on a new cycle, or on one that has broken.
fn disturbed(program: &CoreProgram, groups: &Groups, rewired: &[DefId]) -> Vec<DefId> {
    let group_of = |def: DefId| program.definitions[def].group;
    let height_of = |def: DefId| group_of(def).map_or(Height::MAX, |group| groups[group].height);
    let mut region = Vec::new();
    let mut floor = Height::MAX;
    let mut seen = rustc_hash::FxHashSet::default();
    for &def in rewired {
        let members = group_of(def).map_or(std::slice::from_ref(&def), |group| &groups[group].members);
        let points_upwards = |callee| callee != def && height_of(callee) >= height_of(def);
        let is_disturbed =
            group_of(def).is_none() || members.len() > 1 || program.callees(def).any(points_upwards);
        if is_disturbed && !seen.contains(&def) {
            floor = floor.min(height_of(def));
            region.extend(
                members.iter().filter(|&&member| program.body(member).is_some() && seen.insert(member)),
            );
        }
    }
    let mut next = 0;
    while let Some(&def) = region.get(next) {
        region
            .extend(program.callees(def).filter(|&callee| height_of(callee) >= floor && seen.insert(callee)));
        next += 1;
    }
    region
}

/// Pushes each callee below its callers, starting from `visited`, which is in order with callees first.
fn lower_callees(program: &CoreProgram, groups: &mut Groups, visited: &[GroupId]) {
    // Callers go first: the visited groups by their order, then those below them by their old heights.
    let mut queue: BinaryHeap<(bool, Height, GroupId)> =
        visited.iter().enumerate().map(|(place, &group)| (true, place as Height, group)).collect();
    let mut queued: rustc_hash::FxHashSet<GroupId> = visited.iter().copied().collect();
    while let Some((_, _, group)) = queue.pop() {
        queued.remove(&group);
        let members = groups[group].members.clone();
        let height = groups[group].height;
        for callee in members.iter().flat_map(|&def| program.callees(def)) {
            let Some(below) = program.definitions[callee].group else { continue };
            if below != group && groups[below].height >= height {
                if queued.insert(below) {
                    queue.push((false, groups[below].height, below));
                }
                groups[below].height = height - 1;
            }
        }
    }
}
