//! The first half of a step: takes in the changed definitions, regroups, and finds the first obsolete constraints.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Engine;
use super::constraint::{DefId, Site, Target, Use};
use super::group::{Log, Solver};
use super::order::{self, GroupId, Height};
use super::program::{Definition, Shown};
use super::rules::definitions::{self, Changes};
use super::rules::withdrawal::Losses;
use super::term::{Body, UseId};
use super::trace::{Ground, Reason, Trace};
use super::types::Scheme;
use crate::base::id::Table;
use crate::base::step::Causes;

/// A definition as a front end hands it over.
#[derive(Default)]
pub struct Lowered {
    /// `None` if every name that it defines has a declared type, and there is nothing to check.
    pub body: Option<Box<Body>>,
    /// What each free identifier of the body means.
    pub targets: Table<UseId, Option<Target>>,
    /// For each name that it defines, the declared type if there is one.
    pub declared: SmallVec<[Option<Scheme>; 1]>,
}

pub enum Action {
    /// It is new, or its own tokens changed: check it anew.
    Define(Lowered),
    /// Its tokens are the same, but a name in it may mean something else: redo only what differs.
    Relower(Lowered),
    /// Every definition that used it must change in the same step.
    Remove,
}

impl Action {
    /// The names that the definition uses from now on.
    pub fn targets(&self) -> impl Iterator<Item = Target> {
        let targets = match self {
            Action::Define(lowered) | Action::Relower(lowered) => lowered.targets.rows(),
            Action::Remove => &[],
        };
        targets.iter().flatten().copied()
    }
}

pub struct Change {
    pub def: DefId,
    pub action: Action,
    /// The edits that account for it, as the front end numbers them.
    pub edits: Vec<usize>,
}

/// A step in progress.
pub(super) struct Update<'a> {
    pub engine: &'a mut Engine,
    pub trace: Trace,
    /// The groups to settle, each with the constraints that are obsolete in it.
    pub queue: BTreeMap<(Height, GroupId), Vec<Site>>,
    /// Without a cut-off, what has gone since types were last withdrawn.
    pub losses: Losses,
    edit_count: usize,
    /// The edits behind each changed definition.
    edits: FxHashMap<DefId, Vec<usize>>,
    /// What each retargeted use meant before.
    retargeted: BTreeMap<Use, Option<Target>>,
    respelled: Vec<(DefId, Ground)>,
    /// The definitions whose arcs may have changed.
    pub rewired: Vec<DefId>,
    /// The groups whose solvers cannot stay as they are.
    broken: BTreeSet<GroupId>,
    /// For each definition whose group changed, the edits that rewired a definition of its old or new group.
    regrouped: FxHashMap<DefId, Vec<usize>>,
}

impl<'a> Update<'a> {
    pub fn new(engine: &'a mut Engine, edit_count: usize) -> Update<'a> {
        Update {
            engine,
            trace: Trace::default(),
            queue: BTreeMap::new(),
            losses: Losses::default(),
            edit_count,
            edits: FxHashMap::default(),
            retargeted: BTreeMap::new(),
            respelled: Vec::new(),
            rewired: Vec::new(),
            broken: BTreeSet::new(),
            regrouped: FxHashMap::default(),
        }
    }

    pub fn take(&mut self, Change { def, action, edits }: Change) {
        let definition = &self.engine.program.definitions[def];
        let is_new = definition.shown.is_empty() && definition.body.is_none();
        if self.engine.has_stepped {
            self.edits.insert(def, edits);
        }
        match action {
            Action::Relower(lowered)
                if !is_new && definition.body == lowered.body && has_same_types(definition, &lowered) =>
            {
                self.retarget(def, lowered.targets);
            }
            Action::Relower(lowered) => {
                let has_same_types = has_same_types(definition, &lowered);
                self.respelled.extend(
                    (!is_new)
                        .then_some((def, if has_same_types { Ground::Reparsed } else { Ground::Respelled })),
                );
                self.replace(def, lowered);
            }
            Action::Define(lowered) => self.replace(def, lowered),
            Action::Remove => {
                self.replace(def, Lowered::default());
                self.engine.program.definitions.release(def);
            }
        }
    }

    fn retarget(&mut self, def: DefId, targets: Table<UseId, Option<Target>>) {
        let definitions = &mut self.engine.program.definitions;
        for (id, &new) in targets.iter() {
            let (user, old) = (Use { def, id }, std::mem::replace(&mut definitions[def].targets[id], new));
            if old != new {
                old.map(|old| definitions[old.def].users.remove(&user));
                new.map(|new| definitions[new.def].users.insert(user));
                self.retargeted.insert(user, old);
                self.rewired.push(def);
            }
        }
    }

    fn replace(&mut self, def: DefId, Lowered { body, targets, declared }: Lowered) {
        let definitions = &mut self.engine.program.definitions;
        if self.engine.incremental {
            for (id, &old) in std::mem::take(&mut definitions[def].targets).iter() {
                old.map(|old| definitions[old.def].users.remove(&Use { def, id }));
            }
            for (id, &new) in targets.iter() {
                new.map(|new| definitions[new.def].users.insert(Use { def, id }));
            }
        }
        let definition = &mut definitions[def];
        (definition.body, definition.targets) = (body, targets);
        self.broken.extend(definition.group);
        if definition.body.is_some() || definition.group.is_some() {
            self.rewired.push(def);
        }

        let edits = self.edits.get(&def);
        let mut old = std::mem::take(&mut definition.shown).into_iter();
        for part in 0..declared.len().max(old.len()) {
            let target = Target { def, part: part as u32 };
            let (before, after) = (old.next(), declared.get(part));
            if before.as_ref().zip(after).is_some_and(|(before, after)| before.declared != after.is_some()) {
                self.rewired.extend(definition.users.iter().map(|user| user.def));
                // Another of its names may keep the group together, while the uses of this one join the cycle.
                for &member in definition.group.iter().flat_map(|&group| &self.engine.groups[group].members) {
                    self.regrouped.entry(member).or_default().extend(edits.into_iter().flatten());
                }
            }
            let Shown { scheme: before, rests_on, .. } = before.unwrap_or_default();
            // An inferred type stands until its group is settled, and is compared then.
            if after.is_some_and(Option::is_none) {
                definition.shown.push(Shown { declared: false, scheme: before, rests_on });
                continue;
            }
            if let Some(edits) = edits.filter(|_| before.as_ref() != after.and_then(Option::as_ref)) {
                self.trace.retype(target, before, Causes::of_edits(edits));
            }
            definition.shown.extend(after.map(|_| Shown { declared: true, ..Shown::default() }));
        }
        for (shown, scheme) in definition.shown.iter_mut().zip(declared).filter(|(shown, _)| shown.declared) {
            shown.scheme = scheme;
        }
        self.trace.anew.extend(edits.map(|edits| (def, edits.clone())));
    }

    /// Regroups, takes back what the changes themselves make obsolete, and queues the groups that have work to do.
    pub fn restructure(&mut self) {
        let (mut old, rebuilt) = self.regroup();
        if self.engine.has_stepped {
            let obsolete = self.first_obsolete(&old);
            self.hand_over(&mut old, &rebuilt, obsolete);
        }
        for group in rebuilt {
            self.queue.entry((self.engine.groups[group].height, group)).or_default();
        }
        if !self.engine.program.method.cuts_off {
            self.losses.modified = self.trace.anew.keys().map(|&def| (def,)).collect();
            self.withdraw(self.queue.values().flatten().copied().collect());
        }
    }

    /// Returns the solvers of the groups that cannot stay as they are, and the groups to be made from them.
    fn regroup(&mut self) -> (Vec<Solver>, Vec<GroupId>) {
        let Engine { program, groups, faulty, moved, has_stepped, .. } = &mut *self.engine;
        let rank = |program: &super::Program, def: &DefId| (program.definitions[*def].rank, *def);
        let out_of_order =
            |group: &GroupId| !groups[*group].members.is_sorted_by_key(|def| rank(program, def));
        self.broken.extend(std::mem::take(moved).into_iter().filter(out_of_order));

        let regrouping = order::regroup(program, groups, &self.rewired);
        self.broken.extend(&regrouping.dissolved);
        let (mut old, mut rebuilt, mut released) = (Vec::new(), regrouping.formed, Vec::new());
        let formed = rebuilt.len();
        for &group in &self.broken {
            old.extend(groups[group].solver.take().map(|solver| *solver));
            faulty.remove(&group);
            let members = &mut groups[group].members;
            for &def in members.iter() {
                let definition = &mut program.definitions[def];
                definition.group = definition.group.filter(|_| definition.body.is_some());
            }
            if members.iter().all(|&def| program.definitions[def].group == Some(group)) {
                members.sort_by_key(|def| rank(program, def));
                rebuilt.push(group);
            } else {
                groups.release(group);
                released.push(group);
            }
        }
        if *has_stepped {
            for &group in regrouping.dissolved.iter().chain(&rebuilt[..formed]) {
                let members = &groups[group].members;
                let edits: Vec<usize> =
                    members.iter().filter_map(|def| self.edits.get(def)).flatten().copied().collect();
                members.iter().for_each(|&def| self.regrouped.entry(def).or_default().extend(&edits));
            }
        }
        released.into_iter().for_each(|group| groups[group] = order::Group::default());
        (old, rebuilt)
    }

    fn first_obsolete(&mut self, old: &[Solver]) -> Vec<Site> {
        let program = &self.engine.program;
        let stays = |def: &DefId| !self.trace.anew.contains_key(def);
        let changes = Changes {
            retyped: self.trace.retyped.clone(),
            retargeted: self.retargeted.keys().copied().collect(),
            replaced: self.trace.anew.keys().copied().collect(),
            respelled: std::mem::take(&mut self.respelled),
            regrouped: self.regrouped.keys().copied().filter(stays).collect(),
            was_monomorphic: old
                .iter()
                .flat_map(Solver::monomorphic_uses)
                .filter(|user| stays(&user.def))
                .collect(),
        };
        let mut obsolete = definitions::obsolete(program, changes);

        for solver in old {
            let staying: Vec<DefId> =
                solver.members().iter().map(|member| member.def).filter(stays).collect();
            let is_swapped =
                |pair: &&[DefId]| program.definitions[pair[0]].rank > program.definitions[pair[1]].rank;
            let contested: Vec<Site> = solver.contested().filter(|site| stays(&site.def)).collect();
            if let Some(pair) = staying.windows(2).find(is_swapped).filter(|_| !contested.is_empty()) {
                let edit = self.edit_count + self.trace.moved.len();
                self.trace.moved.push(pair[1]);
                staying.iter().for_each(|&def| self.regrouped.entry(def).or_default().push(edit));
                obsolete.extend(contested.into_iter().map(|site| (site, Ground::Reordered)));
            }
        }
        self.admit(obsolete)
    }

    /// Enters derived constraints in the trace, and returns those that are left to take back.
    fn admit(&mut self, mut obsolete: Vec<(Site, Ground)>) -> Vec<Site> {
        obsolete.retain(|(site, ground)| ground.is_whole() || !self.trace.anew.contains_key(&site.def));
        obsolete.sort_unstable();
        for &(site, ground) in &obsolete {
            let causes = self.causes(site, ground);
            self.trace.add(site, Reason::Ground(ground), causes);
        }
        obsolete.into_iter().filter(|(_, ground)| !ground.is_whole()).map(|(site, _)| site).collect()
    }

    /// Admits and queues constraints that were derived after regrouping, and returns those that it queued.
    pub fn take_up(&mut self, obsolete: Vec<(Site, Ground)>) -> Vec<Site> {
        // Out of order, even a definition that is checked anew may have been settled before what it uses.
        let is_late =
            |site: &Site| !self.engine.program.method.is_linear && self.trace.anew.contains_key(&site.def);
        let mut sites: Vec<Site> = obsolete.iter().map(|&(site, _)| site).filter(is_late).collect();
        sites.extend(self.admit(obsolete));
        sites.iter().for_each(|&site| self.enqueue(site));
        sites
    }

    fn causes(&self, site: Site, ground: Ground) -> Causes {
        let edits = match ground {
            Ground::Retyped(target) => return self.trace.retypings[&target].causes.clone(),
            Ground::Withdrawn(target) if !self.trace.anew.contains_key(&target.def) => {
                return self.trace.causes(self.engine.program.rests_on(target));
            }
            Ground::Replaced(target) | Ground::Withdrawn(target) => self.edits.get(&target.def),
            Ground::Respelled | Ground::Reparsed => self.edits.get(&site.def),
            Ground::Retargeted(user) => {
                // Of the edits that had its definition lowered again, those that added or removed what it means.
                let meanings = [self.engine.program.target(user), self.retargeted[&user]];
                let own = &self.edits[&site.def];
                let theirs =
                    meanings.iter().flatten().filter_map(|target| self.trace.anew.get(&target.def)).flatten();
                let both: Vec<usize> = theirs.copied().filter(|edit| own.contains(edit)).collect();
                return Causes::of_edits(if both.is_empty() { own } else { &both });
            }
            Ground::CycleFormed(_) | Ground::CycleBroke(_) | Ground::Reordered => {
                self.regrouped.get(&site.def)
            }
        };
        Causes::of_edits(edits.map_or(&[], Vec::as_slice))
    }

    /// Cuts the ties of the old solvers, then gives each rebuilt group what its members had in them.
    fn hand_over(&mut self, old: &mut [Solver], rebuilt: &[GroupId], obsolete: Vec<Site>) {
        let defs = |solver: &Solver| solver.members().iter().map(|member| member.def).collect::<Vec<_>>();
        let homes: FxHashMap<DefId, usize> = old
            .iter()
            .enumerate()
            .flat_map(|(home, solver)| defs(solver).into_iter().map(move |def| (def, home)))
            .collect();
        let mut sites = vec![Vec::new(); old.len()];
        for site in obsolete {
            match homes.get(&site.def) {
                Some(&home) => sites[home].push(site),
                None => self.enqueue(site),
            }
        }
        for (solver, sites) in old.iter_mut().zip(sites) {
            let mut leaving = defs(solver);
            leaving.retain(|def| self.trace.anew.contains_key(def));
            if leaving.len() < solver.members().len() {
                let mut log = Log::default();
                solver.retract_sites(&sites, &leaving, &self.engine.program, &mut log);
                self.losses.note(solver, &log);
                self.absorb(log);
            }
        }
        for &group in rebuilt {
            let staying =
                self.engine.groups[group].members.iter().filter(|def| !self.trace.anew.contains_key(def));
            let members: Vec<_> = staying
                .filter_map(|def| {
                    homes.get(def).and_then(|&home| Some((&old[home], old[home].member(*def)?)))
                })
                .collect();
            // What the paper's test leaves standing may point into what it took back, so none of it can be moved.
            let can_move = !members.is_empty() && !self.engine.program.method.is_unsound;
            self.engine.groups[group].solver = can_move.then(|| Box::new(Solver::assemble(&members)));
        }
    }

    fn enqueue(&mut self, site: Site) {
        if let Some(group) = self.engine.program.definitions[site.def].group {
            self.queue.entry((self.engine.groups[group].height, group)).or_default().push(site);
        }
    }

    pub fn absorb(&mut self, mut log: Log) {
        log.consequences.into_iter().for_each(|consequence| self.trace.add_consequence(consequence));
        self.trace.retracted.append(&mut log.retracted);
        self.trace.fallbacks.extend(log.fallbacks);
        self.trace.work.phase_two += log.work;
    }
}

fn has_same_types(definition: &Definition, lowered: &Lowered) -> bool {
    let declared = definition.shown.iter().map(|shown| shown.scheme.as_ref().filter(|_| shown.declared));
    definition.body.as_ref().map(|body| &body.types) == lowered.body.as_ref().map(|body| &body.types)
        && declared.eq(lowered.declared.iter().map(Option::as_ref))
}
