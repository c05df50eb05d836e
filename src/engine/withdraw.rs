//! The paper's way through the program, which `g` replaces: types are withdrawn before anything is unified again, and
//! the next group is chosen by its own arcs (Figures 2 and 12), so that one may be settled more than once.

use std::collections::{BTreeMap, VecDeque};

use super::constraint::Site;
use super::group::{Log, Solver};
use super::order::GroupId;
use super::rules::withdrawal::{self, Losses};
use super::update::Update;

impl Update<'_> {
    /// Takes back the constraints at `sites`, then the uses of each type that rested on one, and so on upwards.
    pub fn withdraw(&mut self, mut sites: Vec<Site>) {
        loop {
            let mut groups: BTreeMap<GroupId, Vec<Site>> = BTreeMap::new();
            for site in sites {
                if let Some(group) = self.engine.program.definitions[site.def].group {
                    groups.entry(group).or_default().push(site);
                }
            }
            for (group, sites) in groups {
                let Some(solver) = &mut self.engine.groups[group].solver else { continue };
                let mut log = Log::default();
                solver.retract_sites(&sites, &[], &self.engine.program, &mut log);
                self.losses.note(solver, &log);
                self.absorb(log);
            }
            let obsolete = withdrawal::obsolete(&self.engine.program, std::mem::take(&mut self.losses));
            sites = self.take_up(obsolete);
            if sites.is_empty() {
                return;
            }
        }
    }

    /// Settles the waiting groups in the order in which they came, each after the waiting groups that it uses itself.
    pub fn settle_by_connectivity(&mut self) {
        let mut round = VecDeque::new();
        while !self.queue.is_empty() {
            if round.is_empty() {
                round.extend(self.queue.keys().map(|&(_, group)| group));
                // Heights are what the paper lacks, so they must not show through.
                let (groups, definitions) = (&self.engine.groups, &self.engine.program.definitions);
                let place =
                    |&group: &GroupId| groups[group].members.first().map(|&def| (definitions[def].rank, def));
                round.make_contiguous().sort_by_key(place);
            }
            let group = round[0];
            let key = (self.engine.groups[group].height, group);
            if self.queue.contains_key(&key)
                && let Some(callee) = self.waiting_callee(group)
            {
                round.push_front(callee);
                continue;
            }
            round.pop_front();
            if let Some(obsolete) = self.queue.remove(&key) {
                self.settle_together(vec![(group, obsolete)]);
            }
        }
        self.trace.forget_passing_types(&self.engine.program);
    }

    fn waiting_callee(&self, group: GroupId) -> Option<GroupId> {
        let (program, groups) = (&self.engine.program, &self.engine.groups);
        let callees = groups[group].members.iter().flat_map(|&def| program.callees(def));
        let mut below = callees.filter_map(|def| program.definitions[def].group);
        below.find(|&other| other != group && self.queue.contains_key(&(groups[other].height, other)))
    }
}

impl Losses {
    pub fn note(&mut self, solver: &Solver, log: &Log) {
        self.taken_back.extend(log.taken_back.iter().map(|&site| (site,)));
        self.disturbed.extend(solver.members().iter().map(|member| (member.def,)));
    }
}
