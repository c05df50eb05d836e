//! Links one group of requirements that share unknowns, and says what came of it (sections 4 to 6).

use std::slice::from_mut;

use rustc_hash::FxHashMap;

use super::lists::{Need, Sort, Supplier};
use super::modules::{ExportRef, Module, Modules};
use super::search::{self, Domain, Goal, OutOfBudget, Search, Solution};
use super::types::{Type, View};
use crate::base::symbol::Symbol;
use crate::types::TypeId;

/// How many unifications one question about a group may take, besides [`TRIES_PER_CANDIDATE`] for each candidate.
pub const BUDGET: usize = 200_000;

/// Lets a group be as large as it likes, as long as it is easy.
const TRIES_PER_CANDIDATE: usize = 16;

/// How many candidates the needs of one group may have together. All are in the store at once.
pub const CANDIDATES: usize = 1_000_000;

/// What linking a group gave. Needs are indexes into the list that the group is part of.
#[derive(Default)]
pub struct Outcome {
    pub faults: Vec<Fault>,
    /// These three are empty unless the whole group is linked.
    pub bindings: Vec<Binding>,
    pub crossings: Vec<Crossing>,
    pub unifier: Vec<(Symbol, Type)>,
    pub tries: usize,
}

/// The export that was chosen for a need.
pub struct Binding {
    pub need: usize,
    /// The need's type under the unifier.
    pub ty: Type,
    pub export: ExportRef,
    /// The instance of a generic export.
    pub arguments: Vec<Type>,
    pub is_abstract: bool,
}

/// An abstract match that lets one representation of a type stand for another.
pub struct Crossing {
    pub need: usize,
    /// `None` if the name's type is given.
    pub export: Option<ExportRef>,
    /// The two-part type in the need, and the one in what meets it.
    pub types: [Type; 2],
}

pub enum Fault {
    /// Nothing has the name. `required` is as exact as the rest of the group makes it.
    Undefined {
        need: usize,
        required: Type,
    },
    /// These cannot hold together. The last is the one to blame.
    NoSolution {
        needs: Vec<usize>,
        is_minimal: bool,
    },
    /// Each of `candidates` is part of some solution.
    Ambiguous {
        need: usize,
        candidates: Vec<ExportRef>,
    },
    /// The instance still has an unknown in it.
    OpenInstance {
        need: usize,
        export: ExportRef,
        arguments: Vec<Type>,
    },
    GaveUp {
        needs: Vec<usize>,
    },
    TooLarge {
        need: usize,
    },
    /// The group that starts with `need` was not looked at.
    TooManyCandidates {
        need: usize,
    },
}

impl Fault {
    /// The need at which it is reported.
    pub fn blamed(&self) -> usize {
        match self {
            Fault::NoSolution { needs, .. } => needs[needs.len() - 1],
            Fault::GaveUp { needs } => needs[0],
            Fault::Undefined { need, .. }
            | Fault::Ambiguous { need, .. }
            | Fault::OpenInstance { need, .. }
            | Fault::TooLarge { need }
            | Fault::TooManyCandidates { need } => *need,
        }
    }
}

impl Outcome {
    /// The unifications that it took, and the parts of the types that it found.
    pub fn cost(&self) -> usize {
        let bound = self.bindings.iter().flat_map(|binding| binding.arguments.iter().chain([&binding.ty]));
        self.tries + bound.chain(self.unifier.iter().map(|(_, ty)| ty)).map(Type::size).sum::<usize>()
    }

    /// Makes this the outcome of a group that is the same but for the indexes of its needs and its unknowns' names.
    pub fn translate(&mut self, indexes: &FxHashMap<usize, usize>, names: &FxHashMap<Symbol, Symbol>) {
        let rename = |ty: &mut Type| *ty = ty.renamed(names);
        for Binding { need, ty, .. } in &mut self.bindings {
            *need = indexes[need];
            rename(ty);
        }
        for Crossing { need, .. } in &mut self.crossings {
            *need = indexes[need];
        }
        for (name, ty) in &mut self.unifier {
            *name = names[name];
            rename(ty);
        }
        for fault in &mut self.faults {
            let (needs, types) = match fault {
                Fault::Undefined { need, required } => (from_mut(need), from_mut(required)),
                Fault::OpenInstance { need, arguments, .. } => (from_mut(need), &mut arguments[..]),
                Fault::Ambiguous { need, .. }
                | Fault::TooLarge { need }
                | Fault::TooManyCandidates { need } => (from_mut(need), &mut [][..]),
                Fault::NoSolution { needs, .. } | Fault::GaveUp { needs } => (&mut needs[..], &mut [][..]),
            };
            for need in needs {
                *need = indexes[need];
            }
            types.iter_mut().for_each(rename);
        }
    }
}

/// The groups of `needs`: two are in one if a chain of shared unknowns joins them.
pub fn groups(needs: &[Need]) -> Vec<Vec<usize>> {
    let mut users: FxHashMap<Symbol, Vec<usize>> = FxHashMap::default();
    for (index, need) in needs.iter().enumerate() {
        for ty in need.types() {
            ty.unknowns(&mut |unknown| users.entry(unknown).or_default().push(index));
        }
    }
    search::connected(needs.len(), users.into_values())
}

/// Links the `group` among `needs`, which are written in `module`.
pub fn link(modules: &Modules, module: &Module, needs: &[Need], group: &[usize]) -> Outcome {
    if group.iter().flat_map(|&need| modules.offers(module, &needs[need])).nth(CANDIDATES).is_some() {
        return Outcome { faults: vec![Fault::TooManyCandidates { need: group[0] }], ..Outcome::default() };
    }
    let mut linker =
        Linker { search: Search::default(), group, origins: Vec::new(), outcome: Outcome::default() };
    // Unknowns are the oldest variables, so they are the ones that keep their names.
    for ty in group.iter().flat_map(|&need| needs[need].types()) {
        ty.unknowns(&mut |name| _ = linker.search.terms.add(&Type::Unknown(name), &[]));
    }
    let mut goals = Vec::new();
    let mut undefined = Vec::new();
    for (goal, &need) in group.iter().enumerate() {
        match linker.add_goal(modules, module, &needs[need]) {
            Supply::Declared => goals.push(goal),
            Supply::Undefined => undefined.push(goal),
            Supply::Unknowable => {}
        }
    }
    if linker.search.terms.has_two_parts {
        for Goal { candidates, .. } in &mut linker.search.goals {
            candidates.extend(candidates.clone().into_iter().map(|(ty, _)| (ty, View::Abstract)));
        }
    }
    linker.bind_what_is_certain(goals);
    for goal in undefined {
        let need = group[goal];
        let required = linker.search.terms.read(linker.search.goals[goal].wanted);
        let required = required.unwrap_or_else(|| needs[need].ty.clone());
        linker.outcome.faults.push(Fault::Undefined { need, required });
    }
    Outcome { tries: linker.search.tries, ..linker.outcome }
}

enum Supply {
    Declared,
    Undefined,
    /// A mistake that is reported elsewhere, or a module that is out of sight, may hide what was meant.
    Unknowable,
}

struct Linker<'a> {
    search: Search<'a>,
    /// The need of each goal.
    group: &'a [usize],
    /// For each goal, the export of each concrete candidate with the variables of its instance. A given type has none.
    origins: Vec<Vec<(ExportRef, Vec<TypeId>)>>,
    outcome: Outcome,
}

impl<'a> Linker<'a> {
    fn add_goal(&mut self, modules: &'a Modules, module: &'a Module, need: &Need) -> Supply {
        let terms = &mut self.search.terms;
        let mut candidates = Vec::new();
        let mut origins = Vec::new();
        let mut supply = Supply::Undefined;
        let mut is_unknowable = need.supplier == Supplier::Used && !module.sees_all;
        if let Supplier::Given(given) = &need.supplier {
            candidates.push((terms.add(given, &[]), View::Concrete(&module.lists.abstractions)));
            supply = Supply::Declared;
        }
        for (reference, supplier, export) in modules.offers(module, need) {
            supply = Supply::Declared;
            is_unknowable |= export.ty.is_none();
            if let Some(ty) =
                export.ty.as_ref().filter(|_| !need.must_be_variable || export.sort != Sort::Procedure)
            {
                // Each entry has an instance of its own, so one module can ask for several.
                let variables: Vec<(Symbol, TypeId)> =
                    ty.binders.iter().map(|&binder| (binder, terms.variable())).collect();
                candidates
                    .push((terms.add(&ty.body, &variables), View::Concrete(&supplier.lists.abstractions)));
                origins.push((reference, variables.into_iter().map(|(_, variable)| variable).collect()));
            }
        }
        self.search.goals.push(Goal { wanted: terms.add(&need.ty, &[]), candidates });
        self.origins.push(origins);
        if is_unknowable { Supply::Unknowable } else { supply }
    }

    fn renew_budget(&mut self) {
        let candidates: usize = self.search.goals.iter().map(|goal| goal.candidates.len()).sum();
        self.search.limit = self.search.tries + BUDGET + TRIES_PER_CANDIDATE * candidates;
    }

    fn domains(&self, goals: &[usize]) -> Vec<Domain> {
        goals.iter().map(|&goal| self.search.domain(goal)).collect()
    }

    fn needs(&self, goals: &[usize]) -> Vec<usize> {
        goals.iter().map(|&goal| self.group[goal]).collect()
    }

    /// The abstract candidates repeat the concrete ones, in the same order.
    fn origin(&self, goal: usize, candidate: usize) -> Option<&(ExportRef, Vec<TypeId>)> {
        self.origins[goal].get(candidate.checked_rem(self.origins[goal].len())?)
    }

    /// Leaves in the store the bindings that every solution has.
    fn bind_what_is_certain(&mut self, mut goals: Vec<usize>) {
        self.renew_budget();
        let parts = loop {
            match self.search.solve(self.domains(&goals), 2) {
                Ok(Some(parts)) => break parts,
                Ok(None) => {
                    if self.outcome.faults.is_empty() {
                        self.renew_budget();
                    }
                    // The goal to blame binds nothing, and the rest are still linked.
                    let (conflict, is_minimal) = self.conflict(&goals);
                    goals.retain(|goal| Some(goal) != conflict.last());
                    self.outcome.faults.push(Fault::NoSolution { needs: self.needs(&conflict), is_minimal });
                }
                Err(OutOfBudget) if self.outcome.faults.is_empty() => {
                    return self.outcome.faults.push(Fault::GaveUp { needs: self.needs(&goals) });
                }
                Err(OutOfBudget) => return,
            }
        };
        // With a goal left out, an ambiguity would be a consequence and not a mistake.
        let is_whole = goals.len() == self.group.len();
        if is_whole && parts.iter().any(|solutions| solutions.len() > 1) {
            self.renew_budget();
            for solutions in parts.iter().filter(|solutions| solutions.len() > 1) {
                self.ambiguity(&parts[0][0], solutions);
            }
            return;
        }
        let mut solution: Solution =
            parts.into_iter().filter(|solutions| solutions.len() == 1).flatten().flatten().collect();
        solution.sort_unstable();
        for &(goal, candidate) in &solution {
            self.search.bind(goal, candidate);
        }
        if is_whole && let Err(fault) = self.record(&solution) {
            self.outcome = Outcome { faults: vec![fault], ..Outcome::default() };
        }
    }

    /// A subset of `goals`, which have no solution, that has none either, and whether it is known to be minimal.
    fn conflict(&mut self, goals: &[usize]) -> (Vec<usize>, bool) {
        let mut conflict = goals.to_vec();
        let mut width = goals.len();
        while width > 1 {
            width = width.div_ceil(2);
            // Long runs are dropped first, and in the end each goal is tried alone.
            let mut end = conflict.len();
            while end > 0 {
                let start = end.saturating_sub(width);
                let rest = [&conflict[..start], &conflict[end..]].concat();
                match self.search.solve(self.domains(&rest), 1) {
                    Ok(None) => conflict = rest,
                    Ok(Some(_)) => {}
                    Err(OutOfBudget) => return (conflict, false),
                }
                end = start;
            }
        }
        (conflict, true)
    }

    /// Reports the first goal on which two `solutions` differ. `forced` holds the choices that had no alternative.
    fn ambiguity(&mut self, forced: &Solution, solutions: &[Solution]) {
        let differing = solutions[0].iter().zip(&solutions[1]).find(|(one, other)| one != other);
        let Some((&(goal, first), &(_, second))) = differing else { return };
        let mut domains: Vec<Domain> =
            solutions[0].iter().map(|&(goal, _)| self.search.domain(goal)).collect();
        let place = domains.partition_point(|domain| domain.goal < goal);
        let mark = self.search.terms.store.mark();
        for &(goal, candidate) in forced {
            self.search.bind(goal, candidate);
        }
        let mut candidates = Vec::new();
        for candidate in self.search.domain(goal).candidates {
            domains[place].candidates = vec![candidate];
            let is_rival = self.search.is_abstract(goal, candidate) == self.search.is_abstract(goal, first);
            if [first, second].contains(&candidate)
                || is_rival && matches!(self.search.solve(domains.clone(), 1), Ok(Some(_)))
            {
                candidates.extend(self.origin(goal, candidate).map(|&(export, _)| export));
            }
        }
        self.search.terms.store.undo(mark);
        self.outcome.faults.push(Fault::Ambiguous { need: self.group[goal], candidates });
    }

    /// Reads the only solution out of the store.
    fn record(&mut self, solution: &Solution) -> Result<(), Fault> {
        for &(goal, candidate) in solution {
            let need = self.group[goal];
            let wanted = self.search.goals[goal].wanted;
            let origin = self.origin(goal, candidate).cloned();
            let is_abstract = self.search.is_abstract(goal, candidate);
            let (offered, _) = self.search.goals[goal].candidates[candidate];
            if is_abstract && let Some(types) = self.search.terms.other_representation(wanted, offered) {
                let export = origin.as_ref().map(|&(export, _)| export);
                self.outcome.crossings.push(Crossing { need, export, types });
            }
            let Some((export, variables)) = origin else { continue };
            let mut read = |ty| self.search.terms.read(ty).ok_or(Fault::TooLarge { need });
            let arguments: Vec<Type> = variables.into_iter().map(&mut read).collect::<Result<_, _>>()?;
            if !arguments.iter().all(Type::is_ground) {
                return Err(Fault::OpenInstance { need, export, arguments });
            }
            let ty = read(wanted)?;
            self.outcome.bindings.push(Binding { need, ty, export, arguments, is_abstract });
        }
        for (name, variable) in self.search.terms.unknowns.clone() {
            let ty = self.search.terms.read(variable).ok_or(Fault::TooLarge { need: self.group[0] })?;
            self.outcome.unifier.push((name, ty));
        }
        Ok(())
    }
}
