//! Links every module, and then every instance that is requested, from the top down (sections 5 and 7).

use std::fmt;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::link::{self, Binding, Fault, Outcome};
use super::lists::{Need, Requirements};
use super::modules::{ExportRef, Module, Modules};
use super::types::Type;
use crate::base::symbol::Symbol;

/// How many instances of one procedure a chain of requests may hold.
pub const RECURSION: usize = 32;

/// How many instances a program may have.
pub const INSTANCES: usize = 100_000;

#[derive(Default)]
pub struct Program {
    pub modules: Modules,
    /// The modules, and then the instances, each after the unit that first asked for it.
    pub units: Vec<Unit>,
    pub refusals: Vec<Refusal>,
}

/// A list of requirements that is linked as a whole.
pub struct Unit {
    pub key: Key,
    /// In an instance, with its types for the type variables.
    pub needs: Arc<[Need]>,
    pub groups: Vec<Group>,
    pub group_of: Vec<usize>,
    pub request: Option<Request>,
    /// Whether the version before did not have it.
    pub is_new: bool,
    /// How many unifications the last version took, if it had to link any group.
    pub tries: Option<usize>,
}

pub struct Group {
    pub needs: Vec<usize>,
    /// `None` while it is obsolete.
    pub outcome: Option<Outcome>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Key {
    Module(Symbol),
    Instance(ExportRef, Vec<Type>),
}

/// The need that asked for an instance.
#[derive(Clone, Copy)]
pub struct Request {
    pub unit: usize,
    pub need: usize,
}

/// A request that was not followed.
pub enum Refusal {
    Endless(Request),
    TooMany(Request),
}

impl Program {
    /// Links `modules`. A unit that is in `kept` is linked only where it has no outcome.
    pub fn link(modules: Modules, kept: Vec<Unit>) -> Program {
        let mut kept: FxHashMap<Key, Unit> = kept.into_iter().map(|unit| (unit.key.clone(), unit)).collect();
        let mut units: Vec<Unit> = modules
            .named()
            .map(|module| Unit::kept_or_new(Key::Module(module.name()), &modules, &mut kept))
            .collect();
        units.par_iter_mut().for_each(|unit| unit.link(&modules));
        let mut requests = Requests {
            program: Program { modules, units, refusals: Vec::new() },
            kept,
            seen: FxHashSet::default(),
            on_chain: FxHashMap::default(),
            stopped: FxHashSet::default(),
        };
        (0..requests.program.units.len()).for_each(|unit| requests.follow(unit));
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
    program: Program,
    kept: FxHashMap<Key, Unit>,
    seen: FxHashSet<Key>,
    /// How many instances of each procedure the present chain holds.
    on_chain: FxHashMap<ExportRef, usize>,
    /// The procedures with an instance that failed or never ended. Recursing into one would only repeat the error.
    stopped: FxHashSet<ExportRef>,
}

impl Requests {
    fn follow(&mut self, unit: usize) {
        let requests = self.program.units[unit].bindings().filter(|binding| !binding.arguments.is_empty());
        let requests: Vec<_> =
            requests.map(|binding| (binding.need, binding.export, binding.arguments.clone())).collect();
        for (need, export, arguments) in requests {
            let (request, key) = (Request { unit, need }, Key::Instance(export, arguments));
            let depth = self.on_chain.get(&export).copied().unwrap_or(0);
            if self.seen.contains(&key)
                || self.seen.len() > INSTANCES
                || (depth > 0 && self.stopped.contains(&export))
            {
                continue;
            }
            if depth == RECURSION {
                self.stopped
                    .extend(self.on_chain.iter().filter(|&(_, &count)| count > 1).map(|(&export, _)| export));
                self.program.refusals.push(Refusal::Endless(request));
                continue;
            }
            self.seen.insert(key.clone());
            if self.seen.len() > INSTANCES {
                return self.program.refusals.push(Refusal::TooMany(request));
            }
            let mut instance = Unit {
                request: Some(request),
                ..Unit::kept_or_new(key, &self.program.modules, &mut self.kept)
            };
            instance.link(&self.program.modules);
            self.stopped.extend(instance.faults().next().map(|_| export));
            self.program.units.push(instance);
            self.on_chain.insert(export, depth + 1);
            self.follow(self.program.units.len() - 1);
            self.on_chain.insert(export, depth);
        }
    }
}

impl Unit {
    fn new(key: Key, modules: &Modules) -> Unit {
        let written =
            key.text(modules).map(|(_, requirements)| Arc::clone(&requirements.needs)).unwrap_or_default();
        let needs = match &key {
            Key::Module(_) => written,
            Key::Instance(export, arguments) => {
                let binders = binders(modules, *export);
                written.iter().map(|need| need.map(|ty| ty.instance(binders, arguments))).collect()
            }
        };
        let groups: Vec<Group> =
            link::groups(&needs).into_iter().map(|needs| Group { needs, outcome: None }).collect();
        let mut group_of = vec![0; needs.len()];
        for (index, group) in groups.iter().enumerate() {
            group.needs.iter().for_each(|&need| group_of[need] = index);
        }
        Unit { key, needs, groups, group_of, request: None, is_new: true, tries: None }
    }

    fn kept_or_new(key: Key, modules: &Modules, kept: &mut FxHashMap<Key, Unit>) -> Unit {
        kept.remove(&key).unwrap_or_else(|| Unit::new(key, modules))
    }

    fn link(&mut self, modules: &Modules) {
        let Some(module) = modules.get(self.key.module()) else { return };
        for Group { needs, outcome } in self.groups.iter_mut().filter(|group| group.outcome.is_none()) {
            *self.tries.get_or_insert(0) +=
                outcome.insert(link::link(modules, module, &self.needs, needs)).tries;
        }
    }

    /// The unit as `new` has it, if it does. A group keeps its outcome if `old` had it too, up to the names of its
    /// unknowns, and it looks into the same modules. Whether those have changed is for the rules to say.
    pub fn carried_over(self, old: &Modules, new: &Modules) -> Option<Unit> {
        let (before, after) = (&self.key.text(old)?.0.lists, &self.key.text(new)?.0.lists);
        if Arc::ptr_eq(before, after) {
            return Some(Unit { is_new: false, tries: None, ..self });
        }
        if matches!(&self.key, Key::Instance(export, arguments) if binders(new, *export).len() != arguments.len())
        {
            return None;
        }
        let mut unit = Unit { is_new: false, ..Unit::new(self.key, new) };
        let [used_before, used_after] = [before, after].map(|lists| lists.uses.iter().map(|used| used.name));
        if before.has_heading != after.has_heading || !used_before.eq(used_after) {
            return Some(unit);
        }
        let mut known: FxHashMap<Vec<Need>, Vec<(Group, Vec<Symbol>)>> = FxHashMap::default();
        for group in self.groups.into_iter().rev() {
            let (form, unknowns) = group.form(&self.needs);
            known.entry(form).or_default().push((group, unknowns));
        }
        for group in &mut unit.groups {
            let (form, unknowns) = group.form(&unit.needs);
            let Some((twin, its_unknowns)) = known.get_mut(&form).and_then(Vec::pop) else { continue };
            group.outcome = twin.outcome;
            let (needs, names) = (
                twin.needs.into_iter().zip(group.needs.iter().copied()),
                its_unknowns.into_iter().zip(unknowns),
            );
            group.outcome.as_mut()?.translate(&needs.collect(), &names.collect());
        }
        Some(unit)
    }

    pub fn outcomes(&self) -> impl Iterator<Item = &Outcome> {
        self.groups.iter().filter_map(|group| group.outcome.as_ref())
    }

    pub fn bindings(&self) -> impl Iterator<Item = &Binding> {
        self.outcomes().flat_map(|outcome| &outcome.bindings)
    }

    pub fn faults(&self) -> impl Iterator<Item = &Fault> {
        self.outcomes().flat_map(|outcome| &outcome.faults)
    }
}

impl Group {
    /// Its needs among `all`, with the unknowns numbered as they come, and the names that those had.
    fn form(&self, all: &[Need]) -> (Vec<Need>, Vec<Symbol>) {
        let (mut numbers, mut names) = (FxHashMap::default(), Vec::new());
        for ty in self.needs.iter().flat_map(|&need| all[need].types()) {
            ty.unknowns(&mut |name| {
                numbers.entry(name).or_insert_with(|| {
                    names.push(name);
                    Symbol::new(&names.len().to_string())
                });
            });
        }
        (self.needs.iter().map(|&need| all[need].map(|ty| ty.renamed(&numbers))).collect(), names)
    }
}

fn binders(modules: &Modules, export: ExportRef) -> &[Symbol] {
    modules.export(export).and_then(|(_, export)| export.ty.as_ref()).map_or(&[], |ty| &ty.binders)
}

impl Key {
    pub fn module(&self) -> Symbol {
        match *self {
            Key::Module(module) | Key::Instance(ExportRef { module, .. }, _) => module,
        }
    }

    fn text<'a>(&self, modules: &'a Modules) -> Option<(&'a Module, &'a Requirements)> {
        match *self {
            Key::Module(name) => modules.get(name).map(|module| (module, &module.lists.requirements)),
            Key::Instance(export, _) => {
                modules.export(export).map(|(module, export)| (module, &export.template))
            }
        }
    }
}

/// `A`, or `M.G<int, char>`.
impl fmt::Display for Key {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Key::Module(name) => name.fmt(out),
            Key::Instance(ExportRef { module, name, .. }, arguments) => {
                write!(
                    out,
                    "{module}.{name}<{}>",
                    arguments.iter().map(Type::to_string).collect::<Vec<_>>().join(", ")
                )
            }
        }
    }
}
