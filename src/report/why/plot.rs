//! A step arranged as scenes, shortest derivations first, with repeats gathered into one scene.

use std::collections::{BTreeMap, BTreeSet};

use crate::base::step::{Causes, Edit, Name, Obsolete, Outcome, Retyped, Step, Stop};

pub struct Scene<'a> {
    pub event: Event<'a>,
    /// The earlier scenes that it follows from.
    pub after: BTreeSet<usize>,
    /// Whether a later scene follows from it.
    pub has_effect: bool,
}

pub enum Event<'a> {
    Edited {
        edit: &'a Edit,
        retyped: Option<&'a Retyped>,
        stop: Option<&'a Stop>,
    },
    /// Constraints made obsolete for one and the same reason, those that failed first.
    Redone(Vec<&'a Obsolete>),
    /// A definition that was not edited has another type.
    Retyped(&'a Retyped),
}

impl Scene<'_> {
    pub fn has_failure(&self) -> bool {
        matches!(&self.event, Event::Redone(constraints) if constraints[0].outcome == Outcome::Failed)
    }
}

/// The scenes of `step`. The edits come first, in their own order.
pub fn scenes(step: &Step) -> Vec<Scene<'_>> {
    let mut retyped: BTreeMap<&Name, &Retyped> =
        step.retyped.iter().map(|one| (&one.definition, one)).collect();
    let mut stops: BTreeMap<&Name, &Stop> = step.stops.iter().map(|stop| (&stop.definition, stop)).collect();
    let mut scenes: Vec<Scene> = Vec::new();
    for edit in &step.edits {
        let retyped = retyped.remove(&edit.definition);
        let stop = stops.remove(&edit.definition);
        scenes.push(Scene {
            event: Event::Edited { edit, retyped, stop },
            after: BTreeSet::new(),
            has_effect: false,
        });
    }

    let mut depths: Vec<usize> = Vec::new();
    // A constraint is told as soon as one of its causes has been, but a new type needs all that went into it.
    let soonest = |causes: &Causes, depths: &[usize]| match causes.edits[..] {
        [] => causes.obsolete.iter().filter_map(|&cause| depths.get(cause)).min().map_or(0, |&depth| depth),
        _ => 0,
    };
    let latest = |retyped: &Retyped, depths: &[usize]| {
        retyped.causes.obsolete.iter().filter_map(|&cause| depths.get(cause)).max().map_or(0, |&depth| depth)
    };
    let mut groups: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for (index, Obsolete { causes, rule, subject, reason, .. }) in step.obsolete.iter().enumerate() {
        let news = subject
            .as_ref()
            .and_then(|subject| retyped.get(subject))
            .filter(|news| includes(causes, &news.causes));
        depths.push(1 + news.map_or_else(|| soonest(causes, &depths), |news| latest(news, &depths)));
        groups.entry((depths[index], rule, subject, reason)).or_default().push(index);
    }

    // A new type is told right after the constraints that gave it, and before those that it disturbs.
    let groups =
        groups.into_iter().map(|((depth, ..), members)| ((depth, 0, members[0]), Due::Redone(members)));
    let retyped = retyped.into_values().map(|retyped| {
        let first = retyped.causes.obsolete.first().map_or(0, |&first| first);
        ((latest(retyped, &depths), 1, first), Due::Retyped(retyped))
    });
    let mut order: Vec<_> = groups.chain(retyped).collect();
    order.sort_by_key(|(key, _)| *key);

    let mut cast = Cast { of_obsolete: vec![None; step.obsolete.len()], of_retyped: BTreeMap::new() };
    for (_, event) in order {
        let scene = match event {
            Due::Redone(members) => {
                let mut constraints: Vec<&Obsolete> =
                    members.iter().map(|&member| &step.obsolete[member]).collect();
                let after = constraints.iter().flat_map(|constraint| cast.before(constraint)).collect();
                for &member in &members {
                    cast.of_obsolete[member] = Some(scenes.len());
                }
                constraints.sort_by_key(|constraint| constraint.outcome != Outcome::Failed);
                Scene { event: Event::Redone(constraints), after, has_effect: false }
            }
            Due::Retyped(retyped) => {
                cast.of_retyped.insert(&retyped.definition, (scenes.len(), &retyped.causes));
                Scene { event: Event::Retyped(retyped), after: cast.of(&retyped.causes), has_effect: false }
            }
        };
        for &earlier in &scene.after {
            scenes[earlier].has_effect = true;
        }
        scenes.push(scene);
    }
    scenes
}

/// What a scene is still to be made of.
enum Due<'a> {
    /// Indexes into [`Step::obsolete`].
    Redone(Vec<usize>),
    Retyped(&'a Retyped),
}

fn includes(whole: &Causes, part: &Causes) -> bool {
    let has =
        |whole: &[usize], part: &[usize]| whole == part || part.iter().all(|cause| whole.contains(cause));
    has(&whole.edits, &part.edits) && has(&whole.obsolete, &part.obsolete)
}

/// The scene in which each thing has been told so far.
struct Cast<'a> {
    of_obsolete: Vec<Option<usize>>,
    of_retyped: BTreeMap<&'a Name, (usize, &'a Causes)>,
}

impl Cast<'_> {
    fn of(&self, causes: &Causes) -> BTreeSet<usize> {
        let redone = causes.obsolete.iter().filter_map(|&cause| *self.of_obsolete.get(cause)?);
        causes.edits.iter().copied().chain(redone).collect()
    }

    /// A constraint that answers to a new type follows from the scene that tells of that type.
    fn before(&self, constraint: &Obsolete) -> BTreeSet<usize> {
        match constraint.subject.as_ref().and_then(|subject| self.of_retyped.get(subject)) {
            Some(&(scene, causes)) if includes(&constraint.causes, causes) => [scene].into(),
            _ => self.of(&constraint.causes),
        }
    }
}
