//! Lowers the units that a step has made stale, and as much of the libraries as they turn out to need, on all cores.

use std::sync::atomic::Ordering;

use rayon::prelude::*;
use smallvec::SmallVec;

use super::context::{Context, Log};
use super::front_end::{FrontEnd, LoweredUnit};
use super::units::Units;
use crate::base::threads::{PARALLEL_FROM, longest_run};
use crate::engine::Lowered;
use crate::rules::schema::{EditIndex, Lookup, UnitId};
use crate::types::Aliases;

pub struct Task {
    pub unit: UnitId,
    /// Whether it is new or has other tokens, and so is checked anew.
    pub is_edited: bool,
    pub edits: Vec<EditIndex>,
}

pub struct Done {
    pub task: Task,
    pub definitions: SmallVec<[Lowered; 1]>,
    pub lookups: Box<[Lookup]>,
}

pub struct Lowerers<'a, F: FrontEnd> {
    pub front: &'a F,
    pub units: &'a Units<F::Declaration>,
    pub aliases: &'a Aliases,
    pub keeps_lookups: bool,
}

/// What one thread has done of a run of tasks.
struct Run<Scratch> {
    own: Vec<Done>,
    libraries: Vec<Done>,
    scratch: Scratch,
}

impl<F: FrontEnd> Lowerers<'_, F> {
    /// The units of `tasks` must have no lowering. The results are in runs: theirs in order, then the libraries'.
    pub fn lower_all(&self, tasks: Vec<Task>) -> Vec<Vec<Done>> {
        let length = longest_run(tasks.len()).max(PARALLEL_FROM);
        let lower_run = |scratch: &mut F::Scratch, tasks: Vec<Task>| {
            let mut run = Run { own: Vec::with_capacity(tasks.len()), libraries: Vec::new(), scratch };
            let log = Log::of_lowering(self.keeps_lookups);
            for task in tasks {
                self.lower_with_libraries(task, &log, &mut run);
            }
            (run.own, run.libraries)
        };
        let runs =
            tasks.into_par_iter().chunks(length).with_max_len(4).map_init(F::Scratch::default, lower_run);
        let (mut own, libraries): (Vec<Vec<Done>>, Vec<Vec<Done>>) = runs.unzip();
        // Which thread came to a library's unit first is a matter of chance.
        let mut libraries: Vec<Done> = libraries.into_iter().flatten().collect();
        libraries.sort_by_cached_key(|done| done.task.unit);
        own.push(libraries);
        own
    }

    fn lower_with_libraries(&self, task: Task, log: &Log, run: &mut Run<&mut F::Scratch>) {
        let mut open = SmallVec::new();
        let definitions = self.lower(task.unit, log, run.scratch, &mut open);
        run.own.push(Done { task, definitions, lookups: log.take() });
        while let Some(unit) = open.pop() {
            // A library is never edited, so nothing of it goes stale.
            let definitions = self.lower(unit, &Log::default(), run.scratch, &mut open);
            let task = Task { unit, is_edited: true, edits: Vec::new() };
            run.libraries.push(Done { task, definitions, lookups: Box::default() });
        }
    }

    /// Adds to `open` the units of libraries that `unit` is the first to use.
    #[inline]
    fn lower(
        &self,
        unit: UnitId,
        log: &Log,
        scratch: &mut F::Scratch,
        open: &mut SmallVec<[UnitId; 8]>,
    ) -> SmallVec<[Lowered; 1]> {
        let context = Context { front: self.front, aliases: self.aliases, units: self.units, log };
        let LoweredUnit { definitions, lowering, .. } = F::lower(context, unit, false, scratch);
        self.units[unit].lowering.get_or_init(|| lowering);
        for lowered in &definitions {
            for used in lowered.callees().map(|def| self.units.owner(def)) {
                // Looking before swapping keeps the cores from fighting over the flags of `+` and `Just`.
                let flag = &self.units[used].is_wanted;
                if !flag.load(Ordering::Relaxed) && !flag.swap(true, Ordering::Relaxed) {
                    open.push(used);
                }
            }
        }
        definitions
    }
}
