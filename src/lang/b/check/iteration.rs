//! Polymorphic recursion: the "almost algorithm" of section 4.3 on one recursive group, made to end by section 4.4.
//!
//! The trees hold the group's calls of its own members as withdrawn, so their roots are the first approximation.
//! From there each turn meets in the calls whose callee has changed. Inference for polymorphic recursion is
//! undecidable, so the check for circles cannot be complete, and a budget ends what it misses.

use std::collections::VecDeque;
use std::sync::Arc;

use super::local::{Callee, Interface, Leaf, Requirement, Site};
use super::rules::variants::Circularity;
use super::variants::{Ancestor, Tags, Variants};
use crate::base::step::Work;
use crate::lang::b::syntax::Key;
use crate::lang::b::types::{Atom, Cell, Label, Scratch};

/// The budget: this many turns, and as many again as these for each unit and each ancestor,
const BASIC_TURNS: usize = 100;
const TURNS_EACH: usize = 10;
/// while no approximation has more nodes than this,
const LARGEST_APPROXIMATION: usize = 5_000;
/// and the copies of approximations have no more than this many, and as many again as these for each call.
const BASIC_COPIES: usize = 1_000_000;
const COPIES_EACH: usize = 100;

/// After this many clashes in one group, its other recursive calls are not looked at.
const MOST_CLASHES: usize = 20;

/// What the iteration needs to know of a unit.
#[derive(Clone)]
pub struct Member {
    pub interface: Interface,
    /// The internal requirement without the recursive calls.
    pub accepted: Label,
    /// The accepted lines that have recursive calls, each with its index.
    pub lines: Vec<(usize, Leaf)>,
}

impl PartialEq for Member {
    /// Where the lines stand makes no difference to the requirements.
    fn eq(&self, other: &Member) -> bool {
        (&self.interface, &self.accepted) == (&other.interface, &other.accepted)
            && self.lines.iter().map(|(_, leaf)| leaf).eq(other.lines.iter().map(|(_, leaf)| leaf))
    }
}

/// How the iteration over a group went.
#[derive(Default)]
pub struct Iteration {
    /// The internal requirement of each member.
    pub internal: Vec<Label>,
    pub setbacks: Vec<Setback>,
    pub turns: Vec<Turn>,
    pub variants: Variants,
}

pub struct Turn {
    pub requirement: Arc<Requirement>,
    pub changed: bool,
    /// Whether a circle was closed by taking a type to be text (section 6.2).
    pub assumed_text: bool,
}

/// A recursive call that could not be met.
pub struct Setback {
    pub member: usize,
    pub line: usize,
    pub operation: usize,
    /// How many turns had been taken.
    pub turns: usize,
    pub cause: Cause,
}

pub enum Cause {
    /// The member's recursive lines are given with the approximations that they had met.
    Clash(Vec<(usize, Leaf)>),
    Circle,
    Budget,
}

/// `members` are in the order of their keys, so the outcome does not depend on where they stand in the text.
pub fn iterate(mut members: Vec<Member>, work: &mut Work) -> Iteration {
    let mut iteration = Iteration::default();
    loop {
        iteration.variants = Variants::default();
        let mut units: Vec<_> =
            (0..members.len()).map(|member| Approximation::new(&members, member)).collect();
        let Err(setback) = iteration.converge(&mut units, work) else {
            iteration.internal = units.into_iter().map(|unit| unit.scratch.finish().0).collect();
            return iteration;
        };
        let goes_on = matches!(setback.cause, Cause::Clash(_)) && iteration.setbacks.len() + 1 < MOST_CLASHES;
        members[setback.member].lines.retain(|(line, _)| *line != setback.line);
        iteration.setbacks.push(setback);
        if !goes_on {
            iteration.internal = members.into_iter().map(|member| member.accepted).collect();
            return iteration;
        }
    }
}

impl Iteration {
    fn converge(&mut self, units: &mut [Approximation], work: &mut Work) -> Result<(), Setback> {
        let mut callers = vec![Vec::new(); units.len()];
        for (caller, unit) in units.iter().enumerate() {
            for call in &unit.calls {
                callers[call.callee].push(caller);
            }
        }
        let size: usize = units.iter().map(|unit| 1 + unit.tags.count()).sum();
        let last_turn = self.turns.len() + BASIC_TURNS + TURNS_EACH * size;
        let mut room = BASIC_COPIES + COPIES_EACH * units.iter().map(|unit| unit.calls.len()).sum::<usize>();
        // The queue is fair: a unit waits until all that were up for investigation before it have had their turn.
        let mut queue = VecDeque::from_iter(0..units.len());
        let mut is_queued = vec![true; units.len()];
        while let Some(member) = queue.pop_front() {
            is_queued[member] = false;
            let first_call = self.meet_calls(units, member, &mut room, work)?;
            let unit = &mut units[member];
            let assumed_text = match first_call {
                Some(call) => self.look_for_circles(unit, call)?,
                None => false,
            };
            let changed = unit.publish();
            self.turns.push(Turn { requirement: Arc::clone(&unit.external), changed, assumed_text });
            if !changed {
                continue;
            }
            let is_spent =
                self.turns.len() > last_turn || unit.external.polytype.size() > LARGEST_APPROXIMATION;
            if is_spent && let Some(call) = first_call {
                return Err(unit.setback(call, self.turns.len(), Cause::Budget));
            }
            for &caller in &callers[member] {
                if !std::mem::replace(&mut is_queued[caller], true) {
                    queue.push_back(caller);
                }
            }
        }
        Ok(())
    }

    /// Meets in the calls whose callee has changed since they last were. Returns the first of them. Their copies take
    /// from `room`.
    fn meet_calls(
        &self,
        units: &mut [Approximation],
        member: usize,
        room: &mut usize,
        work: &mut Work,
    ) -> Result<Option<usize>, Setback> {
        let mut first = None;
        for index in 0..units[member].calls.len() {
            let callee = &units[units[member].calls[index].callee];
            let external = Arc::clone(&callee.external);
            let tags = Arc::clone(&callee.external_tags);
            let version = callee.version;
            let unit = &mut units[member];
            let call = &mut unit.calls[index];
            if std::mem::replace(&mut call.version_met, version) == version {
                continue;
            }
            let Some(left) = room.checked_sub(external.polytype.size()) else {
                return Err(unit.setback(index, self.turns.len(), Cause::Budget));
            };
            *room = left;
            work.phase_two += 1;
            first.get_or_insert(index);
            let start = unit.scratch.store.size();
            unit.tags.copied(start, &tags);
            unit.copies.push((start as Cell, index));
            for (_, expected, inferred) in external.bind(&mut unit.scratch, &call.site.actuals) {
                unit.scratch.store.unify(expected, inferred);
            }
            unit.lines[call.line].1.callees[call.site.ordinal] = Callee::Polymorphic(external);
            if unit.scratch.store.close().is_err() {
                return Err(unit.setback(index, self.turns.len(), Cause::Clash(unit.lines.clone())));
            }
        }
        Ok(first)
    }

    /// The second circularity clause, as section 6.2 amends it. Returns whether it took a type to be text.
    fn look_for_circles(&mut self, unit: &mut Approximation, first_call: usize) -> Result<bool, Setback> {
        let mut added = unit.tags.containments(&mut unit.scratch.store);
        added.retain(|&(outer, inner, _)| self.variants.add(outer, inner));
        let mut assumed_text = false;
        while !added.is_empty() {
            let mut rules = Circularity::over(&self.variants);
            rules.added = added.iter().map(|&(outer, inner, _)| (outer, inner)).collect();
            rules.run();
            let Some(arc) = rules.circular.into_iter().min() else { break };
            let variant = added.iter().find(|added| (added.0, added.1) == arc).map_or(0, |added| added.2);
            let copy = unit.copies.iter().rfind(|(start, _)| *start <= variant);
            let call = copy.map_or(first_call, |(_, call)| *call);
            let store = &mut unit.scratch.store;
            let approximation = unit.external.with_polytype(store.extract(&unit.interface));
            let text = store.add(Atom::Text, []);
            if let Some(descendant) = arc.0.descendant(store) {
                store.unify(descendant, text);
            }
            if store.close().is_err() {
                self.turns.push(Turn { requirement: approximation, changed: true, assumed_text: false });
                return Err(unit.setback(call, self.turns.len(), Cause::Circle));
            }
            self.variants.forget(arc.0);
            added.retain(|added| added.0 != arc.0);
            assumed_text = true;
        }
        Ok(assumed_text)
    }
}

/// A unit during the iteration. Its store lasts throughout, so its ancestors can be followed.
struct Approximation {
    member: usize,
    scratch: Scratch,
    interface: Vec<Cell>,
    /// The recursive lines. Each call's callee is the approximation that it last met.
    lines: Vec<(usize, Leaf)>,
    calls: Vec<Call>,
    tags: Tags,
    /// The first cell of each copy of a callee's requirement, and the call that it was made for.
    copies: Vec<(Cell, usize)>,
    external: Arc<Requirement>,
    /// The ancestor of each node of `external`.
    external_tags: Arc<[Option<Ancestor>]>,
    /// How often `external` has changed since it was the most general one.
    version: usize,
}

struct Call {
    /// An index into the recursive lines.
    line: usize,
    site: Site,
    callee: usize,
    version_met: usize,
}

impl Approximation {
    fn new(members: &[Member], member: usize) -> Approximation {
        let Member { interface, accepted, lines } = members[member].clone();
        let position = |unit: Key| members.binary_search_by_key(&unit, |member| member.interface.unit).ok();
        let mut scratch = Scratch::over(accepted);
        let cells = interface.variables().map(|variable| scratch.variable(variable)).collect();
        let mut calls = Vec::new();
        for (line, (_, leaf)) in lines.iter().enumerate() {
            for site in leaf.impose(&mut scratch) {
                calls.extend(position(site.unit).map(|callee| Call { line, callee, site, version_met: 0 }));
            }
        }
        let outcome = scratch.store.close();
        debug_assert!(outcome.is_ok(), "the recursive lines are among the accepted ones");
        Approximation {
            member,
            tags: Tags::new(member, &mut scratch.store),
            scratch,
            interface: cells,
            lines,
            calls,
            copies: Vec::new(),
            external: Arc::new(Requirement::new(interface, &Label::Free)),
            external_tags: Arc::default(),
            version: 0,
        }
    }

    /// Projects the external requirement. Returns whether it changed by more than a renaming.
    fn publish(&mut self) -> bool {
        let (polytype, origins) = self.scratch.store.extract_with_origins(&self.interface);
        let changed = polytype != self.external.polytype;
        if changed {
            self.external = self.external.with_polytype(polytype);
            self.external_tags = origins.into_iter().map(|cell| self.tags.of(cell)).collect();
            self.version += 1;
        }
        changed
    }

    fn setback(&self, call: usize, turns: usize, cause: Cause) -> Setback {
        let Call { line, site, .. } = &self.calls[call];
        Setback { member: self.member, line: self.lines[*line].0, operation: site.operation, turns, cause }
    }
}
