//! A step in progress, and its first part: taking in the definitions that have changed.

use std::collections::{BTreeMap, BTreeSet};

use smallvec::SmallVec;

use super::Engine;
use super::constraint::Use;
use super::group::Log;
use super::order::Height;
use super::program::{Definition, Keep, Signature};
use super::term::{Body, UseId};
use super::trace::Trace;
use crate::base::id::Table;
use crate::base::symbol::Symbol;
use crate::rules::schema::{DefId, EditIndex, Ground, GroupId, MeaningId, Site, Target};
use crate::types::Scheme;

/// A definition as a front end hands it over.
#[derive(Default)]
pub struct Lowered {
    /// `None` if every name that it defines has a declared type, and there is nothing to check.
    pub body: Option<Box<Body>>,
    /// What each free identifier of the body means.
    pub targets: Table<UseId, Option<Target>>,
    /// What each name of a type in it means.
    pub named_types: Vec<NamedType>,
    /// For each name that it defines, the declared type if there is one.
    pub declared: SmallVec<[Option<Scheme>; 1]>,
}

impl Lowered {
    /// A name that has a type and no body, such as a constructor.
    pub fn declared(scheme: Scheme) -> Lowered {
        Lowered { declared: [Some(scheme)].into(), ..Lowered::default() }
    }

    /// The top-level definitions that it uses.
    pub fn callees(&self) -> impl Iterator<Item = DefId> {
        self.targets.rows().iter().flatten().map(|target| target.def)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct NamedType {
    pub name: Symbol,
    pub meaning: Option<MeaningId>,
}

pub enum Action {
    /// It is new, or its own tokens changed: check it anew.
    Define(Lowered),
    /// Its tokens are the same, but a name in it may mean something else: redo only what differs.
    Relower(Lowered),
    /// Every definition that used it must change in the same step.
    Remove,
}

pub struct Change<'a> {
    pub def: DefId,
    pub action: Action,
    /// The edits that account for it.
    pub edits: &'a [EditIndex],
}

pub(super) struct Update<'a> {
    pub engine: &'a mut Engine,
    pub trace: Trace,
    /// The groups to settle, each with the constraints that are obsolete in it.
    pub queue: BTreeMap<(Height, GroupId), Vec<Site>>,
    pub edit_count: usize,
    /// The definitions whose arcs may have changed.
    pub rewired: Vec<DefId>,
    /// The groups whose solvers cannot stay as they are.
    pub broken: BTreeSet<GroupId>,
    /// The definitions that need no place in the order, since nothing waits for them and no edit will follow.
    pub unordered: Vec<DefId>,
}

impl<'a> Update<'a> {
    pub fn new(engine: &'a mut Engine, edit_count: usize) -> Update<'a> {
        Update {
            engine,
            trace: Trace::default(),
            queue: BTreeMap::new(),
            edit_count,
            rewired: Vec::new(),
            broken: BTreeSet::new(),
            unordered: Vec::new(),
        }
    }

    #[inline]
    pub fn take(&mut self, Change { def, action, edits }: Change<'_>) {
        let program = &mut self.engine.program;
        let definition = &program.definitions[def];
        let is_new = definition.signatures.is_empty() && definition.body.is_none();
        if !program.is_first_step() {
            self.trace.events.reached.extend(edits.iter().map(|&edit| (def, edit)));
        }
        match action {
            Action::Define(lowered) | Action::Relower(lowered) if program.is_first_step() => {
                self.introduce(def, lowered);
            }
            Action::Relower(lowered) if !is_new && has_same_shape(definition, &lowered) => {
                self.retarget(def, lowered);
            }
            Action::Relower(lowered) if !is_new => {
                self.trace.events.reshaped.push((def, definition.named_types.clone()));
                self.replace(def, lowered);
            }
            Action::Define(lowered) | Action::Relower(lowered) => self.replace(def, lowered),
            Action::Remove => {
                self.replace(def, Lowered::default());
                self.engine.removed.push(def);
            }
        }
    }

    /// Takes in a definition of the first version, which has nothing to be compared with.
    #[inline]
    fn introduce(&mut self, def: DefId, Lowered { body, targets, named_types, declared }: Lowered) {
        let program = &mut self.engine.program;
        let keeps_facts = program.keep != Keep::Nothing;
        if keeps_facts {
            link(&mut program.definitions, def, &targets);
        }
        if body.is_some() {
            let is_awaited = declared.iter().any(Option::is_none);
            if keeps_facts || is_awaited { self.rewired.push(def) } else { self.unordered.push(def) }
        }
        let definition = &mut program.definitions[def];
        definition.body = body;
        definition.targets = targets;
        definition.named_types = named_types;
        for scheme in declared {
            definition.signatures.push(Signature {
                is_declared: scheme.is_some(),
                scheme,
                rests_on: Vec::new(),
            });
        }
    }

    /// `def` is as it was, but for what some of its names mean.
    fn retarget(&mut self, def: DefId, Lowered { targets, named_types, .. }: Lowered) {
        let program = &mut self.engine.program;
        program.definitions[def].named_types = named_types;
        for (id, &after) in targets.iter() {
            let user = Use { def, id };
            let before = std::mem::replace(&mut program.definitions[def].targets[id], after);
            if before == after {
                continue;
            }
            if let Some(before) = before {
                program.definitions[before.def].users.remove(&user);
            }
            if let Some(after) = after {
                program.definitions[after.def].users.insert(user);
            }
            self.trace.events.retargeted.push((program.site(user), before, after));
            self.rewired.push(def);
        }
    }

    /// Gives `def` another body, which will be checked anew.
    fn replace(&mut self, def: DefId, Lowered { body, targets, named_types, declared }: Lowered) {
        let definitions = &mut self.engine.program.definitions;
        for (id, &old) in std::mem::take(&mut definitions[def].targets).iter() {
            if let Some(old) = old {
                definitions[old.def].users.remove(&Use { def, id });
            }
        }
        link(definitions, def, &targets);
        let definition = &mut definitions[def];
        definition.body = body;
        definition.targets = targets;
        definition.named_types = named_types;
        definition.findings.take();
        self.broken.extend(definition.group);
        if definition.body.is_some() || definition.group.is_some() {
            self.rewired.push(def);
        }
        self.trace.anew.insert(def);
        self.replace_signatures(def, declared);
    }

    /// Gives each name of `def` its new declared type, or none.
    ///
    /// A declared type is known at once, so if it differs from what users saw, the name is retyped here. An inferred
    /// one is not known until its group is settled, so the old type stands in until then, and is compared there.
    /// Deleting `f : Int` from `f = 1.5` thus retypes nothing yet; adding `f : Int` to it retypes `f` right away.
    /// Either way the arcs *into* `def` have changed, since users must wait only for an inferred type.
    fn replace_signatures(&mut self, def: DefId, declared: SmallVec<[Option<Scheme>; 1]>) {
        let definition = &mut self.engine.program.definitions[def];
        let mut old = std::mem::take(&mut definition.signatures).into_iter();
        let mut new = declared.into_iter();
        for part in 0.. {
            let (before, after) = match (old.next(), new.next()) {
                (None, None) => break,
                pair => pair,
            };
            if let (Some(before), Some(after)) = (&before, &after)
                && before.is_declared != after.is_some()
            {
                self.rewired.extend(definition.users.iter().map(|user| user.def));
            }
            let before = before.unwrap_or_default();
            if let Some(None) = after {
                definition.signatures.push(Signature { is_declared: false, ..before });
                continue;
            }
            // Here the name either has a declared type or is gone.
            let scheme = after.flatten();
            if before.scheme != scheme {
                self.trace.retype(Target { def, part }, before.scheme);
            }
            if scheme.is_some() {
                definition.signatures.push(Signature { is_declared: true, scheme, rests_on: Vec::new() });
            }
        }
    }

    /// Lists and queues constraints that the rules have derived, and returns those that it queued.
    pub fn take_up(&mut self, obsolete: Vec<(Site, Ground)>) -> Vec<Site> {
        let sites = self.trace.list(obsolete);
        for &site in &sites {
            self.enqueue(site);
        }
        sites
    }

    pub fn enqueue(&mut self, site: Site) {
        if let Some(group) = self.engine.program.definitions[site.def].group {
            self.queue.entry((self.engine.groups[group].height, group)).or_default().push(site);
        }
    }

    /// Moves into the trace what belongs there of `log`.
    pub fn absorb(&mut self, log: &mut Log) {
        for consequence in log.consequences.drain(..) {
            self.trace.list_consequence(consequence);
        }
        self.trace.retracted.append(&mut log.retracted);
        self.trace.events.taken_back.extend(&log.taken_back);
        self.trace.fallbacks.extend(log.fallbacks.drain(..));
        self.trace.work.phase_two += log.work;
    }

    pub fn finish(mut self) -> Trace {
        self.trace.algorithm = self.engine.program.policy.name();
        self.trace.derive_causes();
        self.trace
    }
}

/// Enters `def` among the users of each of `targets`.
fn link(definitions: &mut Table<DefId, Definition>, def: DefId, targets: &Table<UseId, Option<Target>>) {
    for (id, target) in targets.iter() {
        if let Some(target) = target {
            definitions[target.def].users.insert(Use { def, id });
        }
    }
}

fn has_same_shape(definition: &Definition, lowered: &Lowered) -> bool {
    let declared = definition.signatures.iter().map(Signature::declared);
    definition.body == lowered.body && declared.eq(lowered.declared.iter().map(Option::as_ref))
}
