//! Links every module, and then every instance that is requested, from the top down (sections 5 and 7).

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::link::Outcome;
use super::lists::Requirements;
use super::modules::{ExportRef, Module, Modules};
use super::unit::{Key, Request, Unit};

/// How many instances of one procedure a chain of requests may hold.
pub const RECURSION: usize = 32;

/// How many instances a program may have.
pub const INSTANCES: usize = 100_000;

/// How many parts of types and unifications they may take together. Their number alone bounds neither memory nor time.
pub const INSTANCE_COST: usize = 5_000_000;

#[derive(Default)]
pub struct LevyProgram {
    pub modules: Modules,
    /// The modules, and then the instances, each after the unit that first asked for it.
    pub units: Vec<Unit>,
    pub refusals: Vec<Refusal>,
}

/// A request that was not followed.
pub enum Refusal {
    Endless(Request),
    TooMany(Request),
    TooCostly(Request),
}

impl LevyProgram {
    /// Links `modules`. A unit that is in `kept` is linked only where it has no outcome.
    pub fn link(modules: Modules, kept: Vec<Unit>) -> LevyProgram {
        let mut kept: FxHashMap<Key, Unit> = kept.into_iter().map(|unit| (unit.key.clone(), unit)).collect();
        let mut units: Vec<Unit> = modules
            .named()
            .map(|module| Unit::kept_or_new(Key::Module(module.name()), &modules, &mut kept))
            .collect();
        units.par_iter_mut().for_each(|unit| unit.link(&modules));
        let mut requests = Requests {
            program: LevyProgram { modules, units, refusals: Vec::new() },
            kept,
            seen: FxHashSet::default(),
            on_chain: FxHashMap::default(),
            stopped: FxHashSet::default(),
            cost: 0,
        };
        if let Err(refusal) = (0..requests.program.units.len()).try_for_each(|unit| requests.follow(unit)) {
            requests.program.refusals.push(refusal);
        }
        requests.program
    }

    /// The requests that led to `unit`, from the nearest back to one in a module's own list.
    pub fn chain(&self, request: Option<Request>) -> Vec<Request> {
        std::iter::successors(request, |request| self.units[request.unit].request).collect()
    }

    /// The module in which the requirements of `unit` are written, and those requirements.
    pub fn text_of(&self, unit: &Unit) -> (&Module, &Requirements) {
        unit.key.text(&self.modules).expect("a unit is kept only while its text is there")
    }
}

/// The walk down the instance requests. It is repeated for each version, so a chain never depends on past edits.
struct Requests {
    program: LevyProgram,
    kept: FxHashMap<Key, Unit>,
    seen: FxHashSet<Key>,
    /// How many instances of each procedure the present chain holds.
    on_chain: FxHashMap<ExportRef, usize>,
    /// The procedures with an instance that failed or never ended. Recursing into one would only repeat the error.
    stopped: FxHashSet<ExportRef>,
    /// What the instances so far have taken of [`INSTANCE_COST`], whether they were kept or linked anew.
    cost: usize,
}

impl Requests {
    /// Fails at a limit on the whole program, after which no request is followed.
    fn follow(&mut self, unit: usize) -> Result<(), Refusal> {
        let requests = self.program.units[unit].bindings().filter(|binding| !binding.arguments.is_empty());
        let requests: Vec<_> =
            requests.map(|binding| (binding.need, binding.export, binding.arguments.clone())).collect();
        for (need, export, arguments) in requests {
            let request = Request { unit, need };
            let key = Key::Instance(export, arguments);
            let depth = self.on_chain.get(&export).copied().unwrap_or(0);
            if self.seen.contains(&key) || (depth > 0 && self.stopped.contains(&export)) {
                continue;
            }
            if depth == RECURSION {
                let recursing = self.on_chain.iter().filter(|&(_, &count)| count > 1);
                self.stopped.extend(recursing.map(|(&export, _)| export));
                self.program.refusals.push(Refusal::Endless(request));
                continue;
            }
            self.add_instance(export, key, request)?;
            self.on_chain.insert(export, depth + 1);
            self.follow(self.program.units.len() - 1)?;
            self.on_chain.insert(export, depth);
        }
        Ok(())
    }

    fn add_instance(&mut self, export: ExportRef, key: Key, request: Request) -> Result<(), Refusal> {
        let modules = &self.program.modules;
        self.cost += key.cost(modules);
        if self.seen.len() == INSTANCES {
            return Err(Refusal::TooMany(request));
        } else if self.cost > INSTANCE_COST {
            return Err(Refusal::TooCostly(request));
        }
        self.seen.insert(key.clone());
        let mut instance = Unit { request: Some(request), ..Unit::kept_or_new(key, modules, &mut self.kept) };
        instance.link(modules);
        self.cost += instance.outcomes().map(Outcome::cost).sum::<usize>();
        if instance.faults().next().is_some() {
            self.stopped.insert(export);
        }
        self.program.units.push(instance);
        Ok(())
    }
}
