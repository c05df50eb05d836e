//! The settling of one group. It reads the rest of the program and writes only to itself, so many can run at once.

use super::group::{Ledger, Levels, Log, Recorder, Solver};
use super::order::Group;
use super::phase_one;
use super::program::{CoreProgram, Keep};
use crate::rules::schema::{DefId, Site, Target};
use crate::types::{Scheme, TooLarge};

pub struct Job {
    pub group: Group,
    obsolete: Vec<Site>,
    /// What to call the group's store if it is a new one.
    serial: u32,
    /// How many constraints phase one unified.
    pub phase_one: usize,
    pub log: Log,
    /// The type of each name without a declared one, and the constraints that it rests on.
    pub types: Vec<(Target, Scheme, Vec<Site>)>,
}

impl Job {
    pub fn new(group: Group, obsolete: Vec<Site>, serial: u32) -> Job {
        Job { group, obsolete, serial, phase_one: 0, log: Log::default(), types: Vec::new() }
    }

    pub fn run(&mut self, program: &CoreProgram) {
        match program.keep {
            Keep::Nothing => self.run_with_levels(program),
            Keep::Facts | Keep::Journal => self.run_with_facts(program),
        }
    }

    fn run_with_levels(&mut self, program: &CoreProgram) {
        let mut solver: Solver<Levels> = match self.group.members[..] {
            [only] => self.start(only, program),
            _ => Solver::joined(
                self.group.members.clone().iter().map(|&def| self.start(def, program)).collect(),
            ),
        };
        for id in solver.constraints.ids() {
            let _ = solver.attempt(id, program);
            solver.store.commit();
        }
        self.log.work += solver.constraints.len();
        self.conclude(&mut solver, program);
    }

    fn run_with_facts(&mut self, program: &CoreProgram) {
        let had_solver = self.group.solver.is_some();
        let mut solver = self.solver(program);
        if !self.obsolete.is_empty() {
            solver.retract_sites(&self.obsolete, &[], program, &mut self.log);
        }
        if had_solver && solver.recorder.has_pending() && !program.policy.keeps_phase_one() {
            self.phase_one = 0;
            solver = self.solver(program);
        }
        solver.unify_pending(program, &mut self.log);
        self.conclude(&mut solver, program);
        self.group.solver = Some(Box::new(solver));
    }

    /// Does phase one of `def`.
    fn start<R: Recorder>(&mut self, def: DefId, program: &CoreProgram) -> Solver<R> {
        let body = program.body(def).expect("only a definition with a body is in a group");
        let residue = phase_one::solved(def, body, &program.aliases);
        self.phase_one += residue.work;
        Solver::new(def, residue)
    }

    /// Takes the group's solver, with phase one done for the members that it lacked.
    fn solver(&mut self, program: &CoreProgram) -> Solver<Ledger> {
        let members = self.group.members.clone();
        let is_worth_moving =
            |kept: &Solver<Ledger>| kept.is_mostly_garbage() && program.policy.can_move_bindings();
        let mut solver = match self.group.solver.take() {
            None => Solver::joined(members.iter().map(|&def| self.start(def, program)).collect()),
            Some(kept) if kept.members().len() == members.len() && !is_worth_moving(&kept) => *kept,
            Some(kept) => {
                let fresh: Vec<Option<Solver<Ledger>>> = members
                    .iter()
                    .map(|&def| kept.member(def).is_none().then(|| self.start(def, program)))
                    .collect();
                let sources = members.iter().zip(&fresh).filter_map(|(&def, fresh)| {
                    let source = fresh.as_ref().unwrap_or(&kept);
                    Some((source, source.member(def)?))
                });
                Solver::assemble(&sources.collect::<Vec<_>>())
            }
        };
        if solver.recorder.serial == 0 {
            solver.recorder.serial = self.serial;
        }
        solver
    }

    /// Notes what has failed, and generalises the type of each name that has no declared one.
    fn conclude<R>(&mut self, solver: &mut Solver<R>, program: &CoreProgram) {
        self.group.failed = solver.failed();
        self.group.too_large.clear();
        let targets = self.group.members.iter().flat_map(|&def| program.parts(def));
        for target in targets.filter(|&target| !program.signature(target).is_declared) {
            let Some(member) = solver.member(target.def) else { continue };
            let ty = member.types[target.part as usize];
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
