//! The second half of a step: settles groups callees first, each once, and goes on only from types that changed.

use std::sync::OnceLock;

use rayon::prelude::*;

use super::constraint::{DefId, Site, Target};
use super::group::{Log, Solver};
use super::method::Algorithm;
use super::order::{Group, GroupId};
use super::phase_one::{Leave, phase_one};
use super::program::Program;
use super::rules::definitions::{self, Changes};
use super::types::{Scheme, TooLarge};
use super::update::Update;
use crate::base::step::{Causes, Work};
use crate::base::threads::longest_run;

/// Fewer groups than this are not worth waking another thread for.
const PARALLEL_FROM: usize = 16;

/// The settling of one group. It reads the rest of the program and writes only to itself.
struct Job {
    group: Group,
    obsolete: Vec<Site>,
    serial: u32,
    phase_one: usize,
    log: Log,
    /// The type of each name without a declared one, and the constraints that it rests on.
    types: Vec<(Target, Scheme, Vec<Site>)>,
}

impl Update<'_> {
    pub fn settle(&mut self) {
        if !self.engine.program.method.is_linear {
            return self.settle_by_connectivity();
        }
        while let Some((&(height, _), _)) = self.queue.first_key_value() {
            let mut level = Vec::new();
            while let Some(entry) = self.queue.first_entry().filter(|entry| entry.key().0 == height) {
                let ((_, id), obsolete) = entry.remove_entry();
                level.push((id, obsolete));
            }
            self.settle_together(level);
        }
    }

    /// Settles groups that do not use one another, each with its obsolete constraints.
    pub fn settle_together(&mut self, groups: Vec<(GroupId, Vec<Site>)>) {
        let job = |(id, obsolete)| {
            self.engine.serial = self.engine.serial.wrapping_add(1);
            let (group, serial) = (std::mem::take(&mut self.engine.groups[id]), self.engine.serial);
            (id, Job::new(group, obsolete, serial))
        };
        let mut jobs: Vec<(GroupId, Job)> = groups.into_iter().map(job).collect();
        let (program, incremental) = (&self.engine.program, self.engine.incremental);
        // In a first step the other threads are awake already.
        if jobs.len() < if self.engine.has_stepped { PARALLEL_FROM } else { 2 } {
            jobs.iter_mut().for_each(|(_, job)| job.run(program, incremental));
        } else {
            let run = longest_run(jobs.len());
            jobs.par_iter_mut().with_max_len(run).for_each(|(_, job)| job.run(program, incremental));
        }
        let known = self.trace.retyped.len();
        jobs.into_iter().for_each(|(id, job)| self.publish(id, job));
        self.pass_on(known);
    }

    /// Checks definitions that have declared types and no group, once all types are known. Those that fail get one.
    pub fn settle_declared(&mut self, defs: &[DefId]) {
        let check = |(mut work, mut faulty): (Work, Vec<Group>), &def: &DefId| {
            let mut job = Job::new(Group { members: [def].into(), ..Group::default() }, Vec::new(), 0);
            job.run(&self.engine.program, false);
            work.phase_one += job.phase_one;
            work.phase_two += job.log.work;
            faulty.extend((!job.group.failed.is_empty()).then_some(job.group));
            (work, faulty)
        };
        let runs: Vec<_> =
            defs.par_iter().with_max_len(longest_run(defs.len())).fold(Default::default, check).collect();
        for (work, faulty) in runs {
            self.trace.work.phase_one += work.phase_one;
            self.trace.work.phase_two += work.phase_two;
            for group in faulty {
                let (def, id) = (group.members[0], self.engine.groups.insert(group));
                self.engine.program.definitions[def].group = Some(id);
                self.engine.faulty.insert(id);
            }
        }
    }

    fn publish(&mut self, id: GroupId, job: Job) {
        let first_new = self.trace.obsolete.len();
        self.trace.work.phase_one += job.phase_one;
        self.absorb(job.log);
        for (target, scheme, rests_on) in job.types {
            let shown = &mut self.engine.program.definitions[target.def].shown[target.part as usize];
            let rested_on = std::mem::replace(&mut shown.rests_on, rests_on);
            let before = shown.scheme.replace(scheme);
            if !self.engine.has_stepped || before == shown.scheme {
                continue;
            }
            let trace = &mut self.trace;
            let mut causes = trace.causes(rested_on.iter().chain(&shown.rests_on).copied());
            match trace.anew.get(&target.def) {
                Some(edits) => causes = Causes::of_edits(edits),
                _ if causes == Causes::default() => {
                    causes = trace.causes(job.obsolete.iter().copied());
                    causes.obsolete.extend(first_new..trace.obsolete.len());
                }
                _ => {}
            }
            trace.retype(target, before, causes);
        }
        if job.group.failed.is_empty() && job.group.too_large.is_empty() {
            self.engine.faulty.remove(&id);
        } else {
            self.engine.faulty.insert(id);
        }
        self.engine.groups[id] = job.group;
    }

    /// Makes obsolete the uses of the names retyped since the first `known`.
    fn pass_on(&mut self, known: usize) {
        if self.trace.retyped.len() == known {
            return;
        }
        let changes = Changes { retyped: self.trace.retyped[known..].to_vec(), ..Changes::default() };
        let obsolete = definitions::obsolete(&self.engine.program, changes);
        let sites = self.take_up(obsolete);
        if !self.engine.program.method.cuts_off {
            self.withdraw(sites);
        }
    }
}

impl Job {
    fn new(group: Group, obsolete: Vec<Site>, serial: u32) -> Job {
        Job { group, obsolete, serial, phase_one: 0, log: Log::default(), types: Vec::new() }
    }

    fn run(&mut self, program: &Program, incremental: bool) {
        let is_redone_whole = self.group.solver.is_some() && program.method.algorithm == Algorithm::Nikhil;
        let mut solver = self.solver(program, incremental);
        if solver.serial == 0 {
            solver.serial = self.serial;
        }
        if !self.obsolete.is_empty() {
            solver.retract_sites(&self.obsolete, &[], program, &mut self.log);
        }
        if is_redone_whole && solver.has_pending() {
            self.phase_one = 0;
            solver = self.solver(program, incremental);
            solver.serial = self.serial;
        }
        solver.settle(program, &mut self.log);
        (self.group.failed, self.group.failures) = (solver.failed(), OnceLock::new());
        self.group.too_large.clear();
        for place in 0..self.group.members.len() {
            self.generalise(self.group.members[place], &mut solver, program);
        }
        self.group.solver = incremental.then(|| Box::new(solver));
    }

    /// The group's solver, with phase one done for the members that it lacked.
    fn solver(&mut self, program: &Program, incremental: bool) -> Solver {
        let members = &self.group.members;
        let is_worth_moving = |kept: &Solver| kept.is_mostly_garbage() && !program.method.is_unsound;
        let kept = match self.group.solver.take() {
            Some(kept) if kept.members().len() == members.len() && !is_worth_moving(&kept) => return *kept,
            kept => kept,
        };
        let mut start = |def: DefId| {
            let body = program.body(def).expect("only a definition with a body is in a group");
            let residue = phase_one(
                def,
                body,
                &program.aliases,
                if incremental { Leave::Binders } else { Leave::Little },
            );
            self.phase_one += residue.work;
            let mut solver = Solver::new(def, residue);
            if incremental {
                solver.start_recording();
            }
            solver
        };
        if let ([def], None) = (&members[..], &kept) {
            return start(*def);
        }
        let home = |def: DefId| kept.as_deref().filter(|kept| kept.member(def).is_some());
        let fresh: Vec<Option<Solver>> =
            members.iter().map(|&def| home(def).is_none().then(|| start(def))).collect();
        let sources = members.iter().zip(&fresh).filter_map(|(&def, fresh)| {
            let source = home(def).or(fresh.as_ref())?;
            Some((source, source.member(def)?))
        });
        Solver::assemble(&sources.collect::<Vec<_>>())
    }

    fn generalise(&mut self, def: DefId, solver: &mut Solver, program: &Program) {
        for target in program.parts(def).filter(|&target| !program.shown(target).declared) {
            let Some(ty) = solver.member(def).map(|member| member.types[target.part as usize]) else {
                continue;
            };
            let scheme = solver.store.scheme(&[], ty, &program.aliases).unwrap_or_else(|TooLarge| {
                self.group.too_large.push(target);
                Scheme::anything()
            });
            let mut rests_on: Vec<Site> =
                solver.store.reads().map(|(_, owner)| solver.constraints[owner].site).collect();
            rests_on.sort_unstable();
            rests_on.dedup();
            solver.store.commit();
            self.types.push((target, scheme, rests_on));
        }
    }
}
