//! The experiments of Toyn, Dix and Runciman's section 7, on a program of any language that runs on the engine.
//!
//! The program's definitions are handed, already lowered, to a new engine, so only that engine's work is measured.

use std::time::{Duration, Instant};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::id::Id;
use crate::base::step::Step;
use crate::engine::{Action, Change, CoreProgram, DefId, Engine, Keep, Lowered, Method, Target};
use crate::types::Scheme;

/// At most this many definitions, evenly spaced, are modified.
const MODIFIED: usize = 100;

/// The work of some steps.
#[derive(Clone, Copy, Default)]
pub struct Cost {
    /// The constraints unified or tried, in both phases and in phase one.
    pub unifications: usize,
    pub phase_one: usize,
    /// The constraints made obsolete in definitions that were not edited, and the number of those definitions.
    pub obsolete: usize,
    pub definitions: usize,
    /// Whether the algorithm met a feature that it predates.
    pub fell_back: bool,
    pub time: Duration,
}

impl Cost {
    pub fn of(step: &Step, time: Duration) -> Cost {
        let definitions: FxHashSet<_> = step.obsolete.iter().map(|obsolete| &obsolete.definition).collect();
        Cost {
            unifications: step.work.phase_one + step.work.phase_two,
            phase_one: step.work.phase_one,
            obsolete: step.obsolete.len(),
            definitions: definitions.len(),
            fell_back: !step.notes.is_empty(),
            time,
        }
    }
}

impl std::iter::Sum for Cost {
    fn sum<Costs: Iterator<Item = Cost>>(costs: Costs) -> Cost {
        costs.fold(Cost::default(), |sum, cost| Cost {
            unifications: sum.unifications + cost.unifications,
            phase_one: sum.phase_one + cost.phase_one,
            obsolete: sum.obsolete + cost.obsolete,
            definitions: sum.definitions + cost.definitions,
            fell_back: sum.fell_back || cost.fell_back,
            time: sum.time + cost.time,
        })
    }
}

/// A second engine, to which the definitions of a checked program are given in some order.
pub struct Rehearsal<'a> {
    program: &'a CoreProgram,
    /// The program's own definitions that have a body, in source order.
    own: Vec<DefId>,
    engine: Engine,
    copies: FxHashMap<DefId, DefId>,
    unloaded: FxHashSet<DefId>,
}

impl<'a> Rehearsal<'a> {
    /// Nothing of the program is loaded, but whatever it uses of its libraries is there by its type.
    pub fn new(checked: &'a Engine, mut own: Vec<DefId>, method: Method) -> Rehearsal<'a> {
        let program = &checked.program;
        own.retain(|&def| program.body(def).is_some());
        let mut copies: FxHashMap<DefId, DefId> = own.iter().copied().zip((0..).map(DefId::new)).collect();
        let mut libraries = Vec::new();
        for callee in own.iter().flat_map(|&def| callees(program, def)) {
            let next = DefId::new(copies.len());
            copies.entry(callee).or_insert_with(|| {
                libraries
                    .push((next, declared(program.parts(callee).map(|part| program.scheme(part).cloned()))));
                next
            });
        }
        let mut engine = Engine::new(Keep::Facts, method);
        engine.program.aliases = program.aliases.clone();
        engine.make_room(copies.len());
        for rank in 0..own.len() {
            engine.set_rank(DefId::new(rank), rank as u32);
        }
        engine.step(0, |take| {
            for (def, lowered) in libraries {
                take(Change { def, action: Action::Define(lowered), edits: &[] });
            }
        });
        Rehearsal { program, unloaded: own.iter().copied().collect(), own, engine, copies }
    }

    pub fn definitions(&self) -> usize {
        self.own.len()
    }

    /// Loads everything at once, which lets the engine go from the leaves to the roots.
    pub fn load_eagerly(&mut self) -> Cost {
        self.unloaded.clear();
        self.step(self.own.iter().map(|&def| (def, Action::Define(self.lowered(def)))).collect())
    }

    /// Loads one definition at a time, each when a walk from the roots first comes to it.
    pub fn load_lazily(&mut self) -> Cost {
        let program = self.program;
        let used: FxHashSet<DefId> = self
            .own
            .iter()
            .flat_map(|&def| callees(program, def).filter(move |&callee| callee != def))
            .collect();
        let mut open = self.own.clone();
        let mut costs = Vec::new();
        open.sort_by_key(|def| used.contains(def));
        open.reverse();
        let mut waiting: FxHashMap<DefId, Vec<DefId>> = FxHashMap::default();
        while let Some(def) = open.pop() {
            if !self.unloaded.remove(&def) {
                continue;
            }
            let mut users = waiting.remove(&def).unwrap_or_default();
            users.dedup();
            let linked = users.into_iter().map(|user| (user, Action::Relower(self.lowered(user))));
            costs.push(self.step(linked.chain([(def, Action::Define(self.lowered(def)))]).collect()));
            let needed: Vec<DefId> =
                callees(program, def).filter(|callee| self.unloaded.contains(callee)).collect();
            needed.iter().for_each(|&callee| waiting.entry(callee).or_default().push(def));
            open.extend(needed.into_iter().rev());
        }
        costs.into_iter().sum()
    }

    /// Enters definitions again as they are, which is what any edit that keeps the type comes to.
    pub fn keep_types(&mut self) -> Cost {
        self.sample().into_iter().map(|def| self.enter(def)).sum()
    }

    /// Replaces definitions by stubs that fit everywhere, and counts what it takes to put each back.
    pub fn change_types(&mut self) -> Cost {
        let sample = self.sample();
        let change = |def| {
            self.step(vec![(def, Action::Define(declared(self.program.parts(def).map(|_| None))))]);
            self.enter(def)
        };
        sample.into_iter().map(change).sum()
    }

    /// The definitions that are modified.
    pub fn sample(&self) -> Vec<DefId> {
        self.own.iter().copied().step_by(self.own.len().div_ceil(MODIFIED).max(1)).collect()
    }

    fn enter(&mut self, def: DefId) -> Cost {
        self.step(vec![(def, Action::Define(self.lowered(def)))])
    }

    fn lowered(&self, def: DefId) -> Lowered {
        let program = self.program;
        let targets = program.uses_in(def).map(|user| {
            let target = program.target(user).filter(|target| !self.unloaded.contains(&target.def))?;
            Some(Target { def: self.copies[&target.def], ..target })
        });
        Lowered {
            body: program.body(def).cloned().map(Box::new),
            targets: targets.collect(),
            named_types: Vec::new(),
            declared: program.parts(def).map(|part| program.signature(part).declared().cloned()).collect(),
        }
    }

    fn step(&mut self, actions: Vec<(DefId, Action)>) -> Cost {
        let start = Instant::now();
        self.engine.forget_step();
        let trace = self.engine.step(1, |take| {
            for (def, action) in actions {
                take(Change { def: self.copies[&def], action, edits: &[0] });
            }
        });
        let time = start.elapsed();
        let definitions: FxHashSet<DefId> = trace.obsolete.iter().map(|obsolete| obsolete.site.def).collect();
        Cost {
            unifications: trace.work.phase_one + trace.work.phase_two,
            phase_one: trace.work.phase_one,
            obsolete: trace.obsolete.len(),
            definitions: definitions.len(),
            fell_back: !trace.fallbacks.is_empty(),
            time,
        }
    }
}

fn callees(program: &CoreProgram, def: DefId) -> impl Iterator<Item = DefId> {
    program.uses_in(def).filter_map(|user| Some(program.target(user)?.def))
}

/// A definition that has only types. One that is not given fits everywhere.
fn declared(types: impl Iterator<Item = Option<Scheme>>) -> Lowered {
    Lowered {
        declared: types.map(|ty| Some(ty.unwrap_or_else(Scheme::anything))).collect(),
        ..Lowered::default()
    }
}
