//! The second part of a step: puts the groups in order again, and finds the first obsolete constraints.

use rustc_hash::FxHashMap;

use super::group::{Ledger, Log, Solver};
use super::update::Update;
use super::{Engine, order};
use crate::rules::definitions::Definitions;
use crate::rules::displacement::Reordering;
use crate::rules::schema::{DefId, Ground, GroupId, Site, rows};

/// The solver of a group that cannot stay as it is.
struct Vacated {
    group: GroupId,
    solver: Solver<Ledger>,
}

impl Vacated {
    fn members(&self) -> impl Iterator<Item = DefId> {
        self.solver.members().iter().map(|member| member.def)
    }
}

impl Update<'_> {
    /// Regroups, takes back what the changes themselves make obsolete, and queues the groups that have work to do.
    /// Returns the log of each old group in which something was taken back.
    pub fn restructure(&mut self) -> Vec<Log> {
        let (mut vacated, rebuilt) = self.regroup();
        let mut losses = Vec::new();
        if !self.engine.program.is_first_step() {
            self.note_vacated(&vacated);
            let mut obsolete = self.obsolete_between_definitions();
            obsolete.extend(self.obsolete_by_reordering());
            let sites = self.trace.list(obsolete);
            losses = self.hand_over(&mut vacated, &rebuilt, sites);
        }
        for group in rebuilt {
            self.queue.entry((self.engine.groups[group].height, group)).or_default();
        }
        losses
    }

    /// Returns the solvers that cannot stay as they are, and the groups that need new ones.
    ///
    /// A group is *broken* if a member was edited or has moved, or if it has dissolved. Either way its solver is
    /// taken from it. If the members still belong together, as when one of two mutually recursive functions gets
    /// another body, the group keeps its id and is rebuilt. If not, it is released, and its members are in groups that
    /// have just been formed.
    fn regroup(&mut self) -> (Vec<Vacated>, Vec<GroupId>) {
        let Engine { program, groups, moved, .. } = &mut *self.engine;
        for group in std::mem::take(moved) {
            if !groups[group].members.is_sorted_by_key(|&def| (program.rank(def), def)) {
                self.broken.insert(group);
            }
        }
        let regrouping = order::regroup(program, groups, &self.rewired);
        self.broken.extend(regrouping.dissolved);

        let mut vacated = Vec::new();
        let mut rebuilt = regrouping.formed;
        for &group in &self.broken {
            if let Some(solver) = groups[group].solver.take() {
                vacated.push(Vacated { group, solver: *solver });
            }
            let members = &mut groups[group].members;
            for &def in members.iter() {
                let definition = &mut program.definitions[def];
                definition.group = definition.group.filter(|_| definition.body.is_some());
            }
            if members.iter().all(|&def| program.definitions[def].group == Some(group)) {
                members.sort_by_key(|&def| (program.rank(def), def));
                rebuilt.push(group);
            } else {
                groups[group] = order::Group::default();
                groups.release(group);
            }
        }
        if !program.is_first_step() {
            for &group in &rebuilt {
                self.trace.events.joined.extend(groups[group].members.iter().map(|&def| (def, group)));
            }
        }
        (vacated, rebuilt)
    }

    /// States as facts what the rules need to know of the old solvers.
    fn note_vacated(&mut self, vacated: &[Vacated]) {
        let events = &mut self.trace.events;
        let anew = &self.trace.anew;
        for old in vacated {
            events.was_member.extend(old.members().map(|def| (def, old.group)));
            let staying: Vec<DefId> = old.members().filter(|def| !anew.contains(def)).collect();
            if !staying.is_empty() {
                events.preceded.extend(staying.windows(2).map(|pair| (old.group, pair[0], pair[1])));
                events.was_monomorphic.extend(old.solver.monomorphic_uses());
                let contested = old.solver.contested().filter(|site| !anew.contains(&site.def));
                events.was_contested.extend(contested.map(|site| (old.group, site)));
            }
        }
    }

    fn obsolete_between_definitions(&self) -> Vec<(Site, Ground)> {
        let events = &self.trace.events;
        let mut rules = Definitions::over(&self.engine.program);
        rules.retyped = rows(self.trace.retyped.iter().copied());
        rules.anew = rows(self.trace.anew.iter().copied());
        rules.retargeted = events.retargeted.clone();
        rules.was_member = events.was_member.clone();
        rules.was_monomorphic = rows(events.was_monomorphic.iter().copied());
        for (def, named) in &events.reshaped {
            rules.reshaped.push((*def,));
            rules
                .named_type
                .extend(named.iter().enumerate().map(|(place, named)| (*def, place, named.meaning)));
        }
        rules.run();
        rules.obsolete
    }

    /// A move is no edit to a front end, so each group in which one matters gets an edit here, after the others.
    fn obsolete_by_reordering(&mut self) -> Vec<(Site, Ground)> {
        let program = &self.engine.program;
        let events = &mut self.trace.events;
        if events.preceded.is_empty() {
            return Vec::new();
        }
        let mut rules = Reordering::over(program);
        rules.preceded = events.preceded.clone();
        rules.was_contested = events.was_contested.clone();
        rules.run();
        rules.overtook.sort_unstable_by_key(|&(group, def)| (group, program.rank(def)));
        rules.overtook.dedup_by_key(|&mut (group, _)| group);
        for (group, def) in rules.overtook {
            events.moved.push((group, self.edit_count + self.trace.moved.len()));
            self.trace.moved.push(def);
        }
        rules.obsolete
    }

    /// Cuts the ties of the old solvers, then gives each rebuilt group what its members had in them.
    fn hand_over(&mut self, vacated: &mut [Vacated], rebuilt: &[GroupId], obsolete: Vec<Site>) -> Vec<Log> {
        let mut homes: FxHashMap<DefId, usize> = FxHashMap::default();
        for (home, old) in vacated.iter().enumerate() {
            homes.extend(old.members().map(|def| (def, home)));
        }
        let mut sites = vec![Vec::new(); vacated.len()];
        for site in obsolete {
            match homes.get(&site.def) {
                Some(&home) => sites[home].push(site),
                None => self.enqueue(site),
            }
        }
        let mut losses = Vec::new();
        for (old, sites) in vacated.iter_mut().zip(sites) {
            let leaving: Vec<DefId> = old.members().filter(|def| self.trace.anew.contains(def)).collect();
            if leaving.len() < old.solver.members().len() {
                let mut log = Log::default();
                old.solver.retract_sites(&sites, &leaving, &self.engine.program, &mut log);
                self.absorb(&mut log);
                losses.push(log);
            }
        }
        for &group in rebuilt {
            let staying =
                self.engine.groups[group].members.iter().filter(|def| !self.trace.anew.contains(def));
            let with_solver = |def: &DefId| {
                let solver = &vacated[*homes.get(def)?].solver;
                Some((solver, solver.member(*def)?))
            };
            let members: Vec<_> = staying.filter_map(with_solver).collect();
            let can_move = !members.is_empty() && self.engine.program.policy.can_move_bindings();
            self.engine.groups[group].solver = can_move.then(|| Box::new(Solver::assemble(&members)));
        }
        losses
    }
}
