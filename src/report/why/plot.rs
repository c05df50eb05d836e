//! A step arranged as scenes, shortest derivations first, with repeats gathered into one scene.

use std::collections::{BTreeMap, BTreeSet};

use crate::base::step::{Causes, Edit, Name, Obsolete, Outcome, Retyped, Step, Stop};

pub struct Scene<'a> {
    pub event: Event<'a>,
    /// The earlier scenes that it follows from.
    pub after: BTreeSet<usize>,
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
        let (retyped, stop) = (retyped.remove(&edit.definition), stops.remove(&edit.definition));
        scenes.push(Scene { event: Event::Edited { edit, retyped, stop }, after: BTreeSet::new() });
    }

    let mut depths: Vec<usize> = Vec::new();
    let depth = |causes: &Causes, depths: &[usize]| match causes.edits[..] {
        [] => causes.obsolete.iter().filter_map(|&cause| depths.get(cause)).min().map_or(0, |&depth| depth),
        _ => 0,
    };
    let mut groups: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for (index, Obsolete { causes, rule, subject, reason, .. }) in step.obsolete.iter().enumerate() {
        depths.push(depth(causes, &depths) + 1);
        groups.entry((depths[index], rule, subject, reason)).or_default().push(index);
    }

    // A new type is told right after the constraints that gave it, and before those that it disturbs.
    let groups = groups.into_iter().map(|((depth, ..), members)| ((depth, 0, members[0]), Ok(members)));
    let retyped = retyped.into_values().map(|retyped| {
        let first = retyped.causes.obsolete.first().map_or(0, |&first| first);
        ((depth(&retyped.causes, &depths), 1, first), Err(retyped))
    });
    let mut order: Vec<_> = groups.chain(retyped).collect();
    order.sort_by_key(|(key, _)| *key);

    let mut cast = Cast { of_obsolete: vec![None; step.obsolete.len()], of_retyped: BTreeMap::new() };
    for (_, event) in order {
        let scene = match event {
            Ok(members) => {
                let mut constraints: Vec<&Obsolete> =
                    members.iter().map(|&member| &step.obsolete[member]).collect();
                let after = constraints.iter().flat_map(|constraint| cast.before(constraint)).collect();
                members.iter().for_each(|&member| cast.of_obsolete[member] = Some(scenes.len()));
                constraints.sort_by_key(|constraint| constraint.outcome != Outcome::Failed);
                Scene { event: Event::Redone(constraints), after }
            }
            Err(retyped) => {
                cast.of_retyped.insert(&retyped.definition, (scenes.len(), &retyped.causes));
                Scene { event: Event::Retyped(retyped), after: cast.of(&retyped.causes) }
            }
        };
        scenes.push(scene);
    }
    scenes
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
            Some(&(scene, causes)) if !self.of(causes).is_disjoint(&self.of(&constraint.causes)) => {
                [scene].into()
            }
            _ => self.of(&constraint.causes),
        }
    }
}
