//! Who calls whom, and what follows from that alone: recursive groups, their order, and inherited variables.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::rules::schema::{self, Facts, Found, Pattern, among, rows};
use super::rules::sharing::Sharing;
use crate::base::graph;
use crate::base::symbol::Symbol;
use crate::lang::b::syntax::{self, Key, Syntax};

/// The indexes in which the rules look things up.
#[derive(Default)]
pub struct Calls {
    units: FxHashMap<Key, Entry>,
    mentions: FxHashMap<Key, BTreeSet<Key>>,
    /// The unit whose calls count as absent, because it is being edited (section 5.2).
    withdrawn: Option<Key>,
}

#[derive(Default)]
struct Entry {
    callees: BTreeSet<Key>,
    shares: Vec<Symbol>,
    inherited: Vec<Symbol>,
    /// The units that it reaches and that reach it, itself among them, in order.
    group: Arc<[Key]>,
    /// More than the level of any other group that its group calls.
    level: usize,
}

impl Calls {
    pub fn callees(&self, unit: Key) -> impl Iterator<Item = Key> {
        self.units[&unit].callees.iter().copied().filter(|&callee| !self.is_withdrawn(callee))
    }

    /// The callers of `unit`, even if their calls are withdrawn.
    pub fn mentions(&self, unit: Key) -> impl Iterator<Item = Key> {
        self.mentions.get(&unit).into_iter().flatten().copied()
    }

    pub fn is_withdrawn(&self, unit: Key) -> bool {
        self.withdrawn == Some(unit)
    }

    pub fn shares(&self, unit: Key) -> impl Iterator<Item = Symbol> {
        self.units[&unit].shares.iter().copied()
    }

    /// The variables that `unit` or any unit that it reaches shares, in order.
    pub fn inherited(&self, unit: Key) -> impl Iterator<Item = Symbol> {
        self.units[&unit].inherited.iter().copied()
    }

    pub fn group(&self, unit: Key) -> &Arc<[Key]> {
        &self.units[&unit].group
    }

    pub fn are_grouped(&self, one: Key, other: Key) -> bool {
        self.group(one)[0] == self.group(other)[0]
    }

    pub fn is_recursive(&self, unit: Key) -> bool {
        self.callees(unit).any(|callee| self.are_grouped(unit, callee))
    }

    /// A key for the group of `unit` by which callees come first.
    pub fn rank(&self, unit: Key) -> (usize, Key) {
        (self.units[&unit].level, self.group(unit)[0])
    }

    /// Takes in the new syntax of some units, `None` for one that went, and which unit is now `withdrawn`. Returns
    /// the units whose group changed, and those whose calls were withdrawn or restored.
    pub fn update<'a>(
        &mut self,
        changes: impl Iterator<Item = (Key, Option<&'a Syntax>)>,
        withdrawn: Option<Key>,
    ) -> (Vec<Key>, Vec<Key>) {
        let mut rewired: Vec<Key> = changes.filter_map(|(unit, syntax)| self.set(unit, syntax)).collect();
        let before = std::mem::replace(&mut self.withdrawn, withdrawn);
        let toggled: Vec<Key> =
            [before, withdrawn].into_iter().flatten().filter(|_| before != withdrawn).collect();
        rewired.extend(toggled.iter().flat_map(|&unit| self.mentions(unit)));
        if rewired.is_empty() {
            return (Vec::new(), toggled);
        }
        let mut rules = Sharing::over(self);
        rules.rewired = rows(rewired);
        rules.run();
        let mut upstream: Vec<Key> = rules.upstream.into_iter().map(|(unit,)| unit).collect();
        let mut inherits = rules.inherits;
        upstream.sort();
        inherits.sort();
        for &unit in &upstream {
            self.entry(unit).inherited.clear();
        }
        for (unit, variable) in inherits {
            self.entry(unit).inherited.push(variable);
        }
        (self.regroup(&upstream), toggled)
    }

    fn entry(&mut self, unit: Key) -> &mut Entry {
        self.units.entry(unit).or_default()
    }

    /// Returns `unit` if it is there, and is new or calls or shares other things than before.
    fn set(&mut self, unit: Key, syntax: Option<&Syntax>) -> Option<Key> {
        let lines = syntax.iter().flat_map(|syntax| &syntax.lines);
        let callees: BTreeSet<Key> =
            lines.flat_map(|line| syntax::calls(&line.operations)).map(|call| call.1).collect();
        let old = self.units.remove(&unit).unwrap_or_default();
        for callee in old.callees.difference(&callees) {
            self.mentions.entry(*callee).or_default().remove(&unit);
        }
        for callee in callees.difference(&old.callees) {
            self.mentions.entry(*callee).or_default().insert(unit);
        }
        let shares = syntax?.shares.clone();
        let is_rewired = old.group.is_empty() || old.callees != callees || old.shares != shares;
        self.units.insert(unit, Entry { callees, shares, ..old });
        is_rewired.then_some(unit)
    }

    /// No cycle leaves `upstream`, since the callers of its units are in it too.
    fn regroup(&mut self, upstream: &[Key]) -> Vec<Key> {
        let arcs = |index: usize| {
            self.callees(upstream[index]).filter_map(|callee| upstream.binary_search(&callee).ok())
        };
        let mut regrouped = Vec::new();
        for component in graph::components(upstream.len(), arcs) {
            let group: Arc<[Key]> = component.into_iter().map(|index| upstream[index]).collect();
            let callees = group.iter().flat_map(|&member| self.callees(member));
            let below = callees.filter(|callee| group.binary_search(callee).is_err());
            let level = below.map(|callee| self.units[&callee].level + 1).max().unwrap_or(0);
            let is_same = self.units[&group[0]].group == group;
            for &member in group.iter() {
                let entry = self.entry(member);
                if !is_same && !entry.group.is_empty() {
                    regrouped.push(member);
                }
                entry.group = Arc::clone(&group);
                entry.level = level;
            }
        }
        regrouped
    }
}

impl Calls {
    /// The entry of `unit`, or with `None` of every unit.
    fn entries(&self, unit: Option<Key>) -> impl Iterator<Item = (Key, &Entry)> {
        among(unit, self.units.keys().copied()).filter_map(|unit| Some((unit, self.units.get(&unit)?)))
    }
}

impl Facts<schema::mentions> for Calls {
    fn find(&self, (caller, callee): Pattern<schema::mentions>, found: Found<'_, schema::mentions>) {
        match callee {
            Some(callee) => self.mentions(callee).for_each(|caller| found((caller, callee))),
            None => {
                for (caller, entry) in self.entries(caller) {
                    entry.callees.iter().for_each(|&callee| found((caller, callee)));
                }
            }
        }
    }
}

impl Facts<schema::calls> for Calls {
    fn find(&self, pattern: Pattern<schema::calls>, found: Found<'_, schema::calls>) {
        Facts::<schema::mentions>::find(self, pattern, &mut |(caller, callee)| {
            if !self.is_withdrawn(callee) {
                found((caller, callee));
            }
        });
    }
}

impl Facts<schema::member> for Calls {
    fn find(&self, (unit, _): Pattern<schema::member>, found: Found<'_, schema::member>) {
        self.entries(unit).for_each(|(unit, entry)| found((unit, entry.group[0])));
    }
}

impl Facts<schema::shares> for Calls {
    fn find(&self, (unit, _): Pattern<schema::shares>, found: Found<'_, schema::shares>) {
        for (unit, entry) in self.entries(unit) {
            entry.shares.iter().for_each(|&variable| found((unit, variable)));
        }
    }
}

impl Facts<schema::inherited> for Calls {
    fn find(&self, (unit, _): Pattern<schema::inherited>, found: Found<'_, schema::inherited>) {
        for (unit, entry) in self.entries(unit) {
            entry.inherited.iter().for_each(|&variable| found((unit, variable)));
        }
    }
}
