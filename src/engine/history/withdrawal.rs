//! The paper's way through the program, which `g` replaces: types are withdrawn before anything is unified again, and
//! the next group is chosen by its own arcs (Figures 2 and 12), so that one may be settled more than once.

use std::collections::{BTreeMap, VecDeque};

use rustc_hash::FxHashSet;

use super::Method;
use crate::engine::Engine;
use crate::engine::group::Log;
use crate::engine::update::Update;
use crate::rules::algorithms::withdrawal::Withdrawal;
use crate::rules::schema::{DefId, Ground, GroupId, Site, Target, rows};

/// Takes back the constraints at `sites`, then the uses of each type that rested on one, and so on upwards. The
/// types of the definitions in `anew` go too, and those that rested on the earlier `losses`.
pub fn withdraw(
    method: Method,
    update: &mut Update<'_>,
    mut sites: Vec<Site>,
    mut anew: Vec<DefId>,
    mut losses: Vec<Log>,
) {
    loop {
        let mut groups: BTreeMap<GroupId, Vec<Site>> = BTreeMap::new();
        for site in sites {
            if let Some(group) = update.engine.program.definitions[site.def].group {
                groups.entry(group).or_default().push(site);
            }
        }
        for (group, sites) in groups {
            let Some(solver) = &mut update.engine.groups[group].solver else { continue };
            let mut log = Log::default();
            solver.retract_sites(&sites, &[], &update.engine.program, &mut log);
            update.absorb(&mut log);
            losses.push(log);
        }

        let program = &update.engine.program;
        let mut rules = Withdrawal::over(program);
        rules.anew = rows(anew.drain(..));
        for log in losses.drain(..) {
            rules.disturbed.extend(rows(log.members));
            rules.taken_back.extend(rows(log.taken_back));
        }
        rules.run();
        for &(target,) in &rules.withdrawn {
            update
                .trace
                .events
                .rested_on
                .extend(program.signature(target).rests_on.iter().map(|&site| (target, site)));
        }
        // A type that has never been inferred has no users to withdraw it from.
        let mut obsolete = rules.obsolete;
        obsolete
            .retain(|(_, ground)| ground.used_type().is_some_and(|target| program.scheme(target).is_some()));
        sites = take_up(method, update, obsolete);
        if sites.is_empty() {
            return;
        }
    }
}

/// Lists and queues `obsolete`, and returns what it queued.
pub fn take_up(method: Method, update: &mut Update<'_>, obsolete: Vec<(Site, Ground)>) -> Vec<Site> {
    // Out of order, even a definition that is checked anew may have been settled before what it uses.
    let is_late = |site: &Site| !method.is_linear && update.trace.anew.contains(&site.def);
    let mut sites: Vec<Site> = obsolete.iter().map(|&(site, _)| site).filter(is_late).collect();
    for &site in &sites {
        update.enqueue(site);
    }
    sites.extend(update.take_up(obsolete));
    sites
}

/// Settles the waiting groups in the order of the text, each after the waiting groups that it uses itself.
pub fn settle_by_connectivity(update: &mut Update<'_>) {
    let mut round = VecDeque::new();
    while !update.queue.is_empty() {
        let Engine { groups, program, .. } = &*update.engine;
        if round.is_empty() {
            // The queue is sorted by height, and choosing by that would give the paper's algorithms the very
            // improvement that they lack.
            round.extend(update.queue.keys().map(|&(_, group)| group));
            let place = |&group: &GroupId| groups[group].members.first().map(|&def| (program.rank(def), def));
            round.make_contiguous().sort_by_key(place);
        }
        let group = round[0];
        let key = (groups[group].height, group);
        if update.queue.contains_key(&key)
            && let Some(callee) = waiting_callee(update, group)
        {
            round.push_front(callee);
            continue;
        }
        round.pop_front();
        if let Some(obsolete) = update.queue.remove(&key) {
            update.settle_together(vec![(group, obsolete)]);
        }
    }

    // A group that was settled twice may have changed its type twice, or changed it back.
    let trace = &mut update.trace;
    let program = &update.engine.program;
    let mut seen = FxHashSet::default();
    let differs = |target: &Target| trace.retypings[target].before.as_ref() != program.scheme(*target);
    trace.retyped.retain(|target| seen.insert(*target) && differs(target));
}

fn waiting_callee(update: &Update<'_>, group: GroupId) -> Option<GroupId> {
    let Engine { groups, program, .. } = &*update.engine;
    let callees = groups[group].members.iter().flat_map(|&def| program.callees(def));
    let mut below = callees.filter_map(|def| program.definitions[def].group);
    below.find(|&other| other != group && update.queue.contains_key(&(groups[other].height, other)))
}
