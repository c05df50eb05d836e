//! The last part of a step: settles groups callees first, each once, and goes on only from types that changed.

use rayon::prelude::*;

use super::job::Job;
use super::order::Group;
use super::update::Update;
use crate::base::step::Work;
use crate::base::threads::{PARALLEL_FROM, longest_run};
use crate::rules::definitions::Definitions;
use crate::rules::schema::{DefId, GroupId, Site, rows};

impl Update<'_> {
    pub fn settle_by_height(&mut self) {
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
            (id, Job::new(std::mem::take(&mut self.engine.groups[id]), obsolete, self.engine.serial))
        };
        let mut jobs: Vec<(GroupId, Job)> = groups.into_iter().map(job).collect();
        let program = &self.engine.program;
        // In a first step the other threads are awake already.
        if jobs.len() < if program.is_first_step() { 2 } else { PARALLEL_FROM } {
            jobs.iter_mut().for_each(|(_, job)| job.run(program));
        } else {
            let run = longest_run(jobs.len());
            jobs.par_iter_mut().with_max_len(run).for_each(|(_, job)| job.run(program));
        }
        let known = self.trace.retyped.len();
        for (id, job) in jobs {
            self.publish(id, job);
        }
        self.pass_on(known);
    }

    /// Checks the definitions that nothing waits for, all at once, now that every type is known. Only those that fail
    /// get a group.
    pub fn settle_unordered(&mut self) {
        let check = |(mut work, mut faulty): (Work, Vec<Group>), &def: &DefId| {
            let mut job = Job::new(Group { members: [def].into(), ..Group::default() }, Vec::new(), 0);
            job.run(&self.engine.program);
            work += Work { phase_one: job.phase_one, phase_two: job.log.work };
            if !job.group.failed.is_empty() {
                faulty.push(job.group);
            }
            (work, faulty)
        };
        let defs = self.unordered.par_iter().with_max_len(longest_run(self.unordered.len()));
        for (work, faulty) in defs.fold(Default::default, check).collect::<Vec<_>>() {
            self.trace.work += work;
            for group in faulty {
                let def = group.members[0];
                self.engine.program.definitions[def].group = Some(self.engine.groups.insert(group));
            }
        }
    }

    /// Shows the types of a settled group to its users, and notes those that are not what they were.
    fn publish(&mut self, id: GroupId, mut job: Job) {
        self.trace.work.phase_one += job.phase_one;
        self.absorb(&mut job.log);
        let program = &mut self.engine.program;
        let is_first_step = program.is_first_step();
        for (target, scheme, rests_on) in job.types {
            let signature = &mut program.definitions[target.def].signatures[target.part as usize];
            let rested_on = std::mem::replace(&mut signature.rests_on, rests_on);
            let before = signature.scheme.replace(scheme);
            if !is_first_step && before != signature.scheme {
                let sites = rested_on.iter().chain(&signature.rests_on);
                self.trace.events.rested_on.extend(sites.map(|&site| (target, site)));
                self.trace.retype(target, before);
            }
        }
        if !is_first_step {
            for &def in &job.group.members {
                program.definitions[def].findings.take();
            }
            self.trace.settled.extend(&job.group.members);
        }
        self.engine.groups[id] = job.group;
    }

    /// Makes obsolete the uses of the names retyped since the first `known`.
    fn pass_on(&mut self, known: usize) {
        if self.trace.retyped.len() == known {
            return;
        }
        let mut rules = Definitions::over(&self.engine.program);
        rules.retyped = rows(self.trace.retyped[known..].iter().copied());
        rules.run();
        let obsolete = rules.obsolete;
        self.engine.program.policy.clone().pass_on(self, obsolete);
    }
}
