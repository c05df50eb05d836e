//! Takes a program from one version to the next. A first version goes through the same stages, with everything new.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::checked::Checked;
use super::context::{Context, Log};
use super::front_end::{Declaration, Editing, Wording};
use super::lookups::{Lookups, Stale};
use super::lowering::{Done, Lowerers, Task};
use super::meanings::{Meanings, TypeMeaning};
use super::results::Results;
use super::revision::{Difference, Revision};
use super::units::Units;
use super::{Checker, Version, afresh, step};
use crate::analysis::Analysis;
use crate::base::error::Error;
use crate::base::step::{Effort, Step};
use crate::engine::trace::Trace;
use crate::engine::{Action, Change, DefId, Engine, Keep, Method};
use crate::rules::schema::{Lookup, Reader, UnitId};

pub struct Driver<F: Wording> {
    pub(super) front: F,
    pub(super) units: Units<F::Declaration>,
    pub(super) lookups: Lookups,
    pub(super) engine: Engine,
    pub(super) results: Results,
    /// What the engine did in the last step.
    pub(super) trace: Trace,
    keep: Keep,
    method: Method,
    is_first: bool,
}

impl<F: Wording> Driver<F> {
    pub fn new(front: F, keep: Keep, method: Method) -> Self {
        Driver {
            front,
            units: Units::default(),
            lookups: Lookups::default(),
            engine: Engine::new(keep, method),
            results: Results::default(),
            trace: Trace::default(),
            keep,
            method,
            is_first: true,
        }
    }

    /// Answers `question` from the program as it stands.
    pub fn ask<T>(&self, question: impl FnOnce(Checked<'_, F>) -> T) -> T {
        question(self.checked(&Log::default()))
    }

    pub(super) fn checked<'a>(&'a self, log: &'a Log) -> Checked<'a, F> {
        let context =
            Context { front: &self.front, aliases: &self.engine.program.aliases, units: &self.units, log };
        Checked { context, engine: &self.engine }
    }

    pub fn front(&self) -> &F {
        &self.front
    }

    pub fn units(&self) -> &Units<F::Declaration> {
        &self.units
    }

    /// Makes a step out of whatever `declare` changes.
    pub fn revise(&mut self, declare: impl FnOnce(&mut F, &mut Revision<'_, F::Declaration>)) -> Step {
        self.engine.forget_step();
        self.units.recycle();
        let tried_before = self.engine.tried();

        let mut difference = self.declare(declare);
        let mut stale = self.find_stale(&mut difference);
        self.define_types(&difference, &stale);
        let tasks = self.tasks(&difference, &mut stale);
        let with_stops =
            tasks.iter().filter(|task| task.is_edited && (F::STOPS_IN_FIRST_STEP || !self.is_first));
        let edited: Vec<DefId> = match self.keep {
            Keep::Nothing => Vec::new(),
            _ => with_stops.flat_map(|task| &self.units[task.unit].defs).map(|&(_, def)| def).collect(),
        };
        let mut suspect: Vec<UnitId> = tasks.iter().map(|task| task.unit).chain(stale.errors).collect();
        let lowered = self.lower(tasks);
        let lowered_count = lowered.iter().map(Vec::len).sum();
        self.trace = self.step_engine(lowered, &difference);

        suspect.extend(self.trace.settled.iter().map(|&def| self.units.owner(def)));
        suspect.extend(self.worded_from_types());
        let (worded, placed) = self.update_results(suspect, &mut difference);
        self.is_first = false;
        let step = self.ask(|checked| step::step(checked, &self.trace, difference.edits, &edited));
        let tried = self.engine.tried() - tried_before;
        Step { effort: Effort { lowered: lowered_count, tried, worded, placed }, ..step }
    }

    pub(super) fn keeps_facts(&self) -> bool {
        self.keep != Keep::Nothing
    }

    fn declare(&mut self, declare: impl FnOnce(&mut F, &mut Revision<'_, F::Declaration>)) -> Difference {
        let mut revision = Revision {
            lists_edits: self.keeps_facts(),
            units: &mut self.units,
            difference: Difference::default(),
            is_first: self.is_first,
            redeclared: Default::default(),
        };
        declare(&mut self.front, &mut revision);
        revision.difference
    }

    fn find_stale(&mut self, difference: &mut Difference) -> Stale {
        if self.is_first {
            return Stale::default();
        }
        for &(unit, _) in &difference.removed_units {
            self.lookups.replace(Reader::Lowering(unit), Box::default());
            self.lookups.replace(Reader::Errors(unit), Box::default());
        }
        let rewritten =
            difference.edited.iter().map(|&(unit, _)| unit).chain(difference.respaced.iter().copied());
        self.lookups.stale(&self.units, std::mem::take(&mut difference.changed), rewritten)
    }

    fn define_types(&mut self, difference: &Difference, stale: &Stale) {
        let units = difference.edited.iter().map(|&(unit, _)| unit).chain(stale.lowerings.keys().copied());
        let mut types: Vec<UnitId> = units.filter(|&unit| self.units[unit].declaration.is_type()).collect();
        types.sort_unstable();
        types.dedup();
        let aliases = &mut self.engine.program.aliases;
        let mut meanings = Meanings { front: &self.front, units: &mut self.units, aliases };
        for &(unit, _) in &difference.removed_units {
            meanings.set(unit, TypeMeaning::Unknown);
        }
        meanings.define(types);
    }

    /// The units to lower, those that were edited first.
    fn tasks(&self, difference: &Difference, stale: &mut Stale) -> Vec<Task> {
        for &unit in &difference.respaced {
            stale.lowerings.entry(unit).or_default();
        }
        let mut tasks = Vec::with_capacity(difference.edited.len());
        for &(unit, edit) in &difference.edited {
            stale.lowerings.remove(&unit);
            if self.units[unit].is_wanted() {
                tasks.push(Task { unit, is_edited: true, edits: edit.into_iter().collect() });
            }
        }
        let others = std::mem::take(&mut stale.lowerings)
            .into_iter()
            .filter(|&(unit, _)| self.units[unit].is_wanted());
        tasks.extend(others.map(|(unit, edits)| Task { unit, is_edited: false, edits }));
        tasks
    }

    fn lower(&mut self, tasks: Vec<Task>) -> Vec<Vec<Done>> {
        for task in tasks.iter().filter(|_| !self.is_first) {
            let unit = &mut self.units.units[task.unit];
            unit.lowering.take();
            unit.occurrences.take();
        }
        let aliases = &self.engine.program.aliases;
        Lowerers { front: &self.front, units: &self.units, aliases, keeps_lookups: self.keeps_facts() }
            .lower_all(tasks)
    }

    fn step_engine(&mut self, mut lowered: Vec<Vec<Done>>, difference: &Difference) -> Trace {
        self.engine.make_room(self.units.owners.len());
        for done in lowered.iter_mut().flatten() {
            self.lookups.replace(Reader::Lowering(done.task.unit), std::mem::take(&mut done.lookups));
        }
        for unit in
            lowered.iter().flatten().map(|done| done.task.unit).chain(difference.reranked.iter().copied())
        {
            let unit = &self.units[unit];
            for &(_, def) in &unit.defs {
                self.engine.set_rank(def, unit.rank);
            }
        }
        let units = &self.units;
        self.engine.step(difference.edits.len(), |take| {
            for &(def, edit) in &difference.removed_defs {
                take(Change { def, action: Action::Remove, edits: edit.as_slice() });
            }
            for Done { task, definitions, .. } in lowered.into_iter().flatten() {
                for (&(_, def), lowered) in units[task.unit].defs.iter().zip(definitions) {
                    let action =
                        if task.is_edited { Action::Define(lowered) } else { Action::Relower(lowered) };
                    take(Change { def, action, edits: &task.edits });
                }
            }
        })
    }

    /// The units whose errors rest on the type of a definition that they do not use, and that has just been settled.
    fn worded_from_types(&self) -> BTreeSet<UnitId> {
        if self.is_first {
            return BTreeSet::new();
        }
        let settled = self.trace.settled.iter().map(|&def| (Lookup::Inferred(self.units.owner(def)), None));
        self.lookups.stale(&self.units, settled.collect(), std::iter::empty()).errors
    }

    /// Words the errors of the `suspect` units again. Returns how many errors were worded, and how many placed.
    fn update_results(&mut self, mut suspect: Vec<UnitId>, difference: &mut Difference) -> (usize, usize) {
        let mut results = std::mem::take(&mut self.results);
        if !self.is_first {
            let mut seen = FxHashSet::default();
            suspect.retain(|&unit| self.units[unit].is_own && seen.insert(unit));
        }
        let mut worded = 0;
        for (unit, errors, lookups) in self.word_all(&suspect) {
            worded += errors.len();
            self.lookups.replace(Reader::Errors(unit), lookups);
            results.set_errors(self.units[unit].scope, unit, errors);
        }
        for &(unit, _) in &difference.removed_units {
            results.set_errors(self.units[unit].scope, unit, Vec::new());
        }
        if let Some(errors) = difference.project_errors.take() {
            results.set_project_errors(errors);
        }
        let placed = self.ask(|checked| results.place(checked.context, &difference.relisted));
        self.results = results;
        (worded, placed)
    }
}

impl<F: Editing> Checker for Driver<F> {
    fn update(&mut self, version: Version<'_>) -> Result<Step, Error> {
        let parsed = self.front.parse(version)?;
        let Some((front, reason)) = self.front.afresh(&parsed) else {
            return Ok(self.revise(|front, revision| front.declare(parsed, revision)));
        };
        let before = self.inventory();
        *self = Driver::new(front, self.keep, self.method);
        let first = self.revise(|front, revision| front.declare(parsed, revision));
        let mut step = afresh::step(&before, &self.inventory(), first);
        step.notes.push(reason.to_owned());
        Ok(step)
    }
}
