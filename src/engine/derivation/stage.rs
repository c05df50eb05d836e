//! One recursive group's part in a derivation.

use ascent::Dual;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::engine::Engine;
use crate::engine::constraint::Context;
use crate::engine::phase_one::{self, Parted};
use crate::engine::program::CoreProgram;
use crate::engine::term::{Body, LocalId, Term};
use crate::engine::trial::{Contexts, Trial};
use crate::engine::witness::Witness;
use crate::rules::derivation::{Bearing, ELSEWHERE};
use crate::rules::schema::{self, DefId, Facts, Found, Pattern, Reason, Site, Target, TermId, rows};
use crate::types::{ConstraintId, Rigids, Scheme, Tracking, TypeId, Unifier};

/// As much of each inferred type as the constraints that are kept of its definition give.
pub type Partial = FxHashMap<Target, Scheme>;

pub struct Stage {
    pub trial: Trial,
    pub contexts: FxHashMap<DefId, Contexts>,
    witness: Witness,
    constraints: FxHashMap<Site, ConstraintId>,
    pub failed: Vec<ConstraintId>,
    /// The names whose types it is there to explain. The first stage has none.
    pub targets: Vec<Target>,
    /// Its constraints that are in the derivation, sorted.
    pub kept: Vec<ConstraintId>,
}

impl Stage {
    /// The group of `def`, with all that can hold unified.
    pub fn new(engine: &Engine, def: DefId, parted: Parted) -> Stage {
        let program = &engine.program;
        let members = engine.members(def);
        let walk = |member, body: &Body| {
            let parted = if member == def { parted } else { Parted::None };
            phase_one::disjointed(member, body, &program.aliases, parted)
        };
        let (mut trial, contexts) = Trial::of(&members, program, walk);
        let (witness, failed) = Witness::of(&mut trial, program);
        Stage {
            contexts: members.iter().copied().zip(contexts).collect(),
            witness,
            constraints: trial.solver.constraints.iter().map(|(id, found)| (found.site, id)).collect(),
            failed: failed.into_iter().map(|(id, _)| id).collect(),
            targets: Vec::new(),
            kept: Vec::new(),
            trial,
        }
    }

    pub fn context(&self, site: Site) -> Context {
        self.contexts[&site.def][site.term]
            .expect("a term that is asked about, or gives a constraint, was walked")
    }

    pub fn constraint_at(&self, site: Site) -> Option<ConstraintId> {
        self.constraints.get(&site).copied()
    }

    /// The type of `target` in the store, if it is inferred in this group.
    pub fn type_of(&self, target: Target, program: &CoreProgram) -> Option<TypeId> {
        let member =
            self.trial.solver.member(target.def).filter(|_| !program.signature(target).is_declared)?;
        Some(member.types[target.part as usize])
    }

    /// The name of another group that `id` uses, if its type was inferred.
    pub fn callee(&self, id: ConstraintId, program: &CoreProgram) -> Option<Target> {
        let target = program.used_at(self.trial.site(id))?;
        let is_inferred = !program.signature(target).is_declared && program.body(target.def).is_some();
        (is_inferred && self.trial.solver.member(target.def).is_none()).then_some(target)
    }

    /// The constraints that hold, the best reasons for the `types` of `terms` first, and how many of them bear on those.
    /// All that can hold must still be unified.
    pub fn reasons(
        &mut self,
        terms: &[Site],
        types: &[TypeId],
        program: &CoreProgram,
    ) -> (Vec<ConstraintId>, usize) {
        let store = &mut self.trial.solver.store;
        store.tracking = Tracking::LevelsAndReads;
        // It is the walk that matters, which notes each binding that it follows.
        _ = store.export(&mut types.to_vec(), Rigids::Kept, &program.aliases);
        let shows = rows(store.reads().map(|(variable, _)| variable));
        store.forget_reads();
        store.tracking = Tracking::Levels;

        let mut rules = Bearing::over(self);
        rules.questioned = rows(terms.iter().copied());
        rules.shows = shows;
        for (&def, contexts) in &self.contexts {
            let body = program.body(def).expect("it has been walked");
            let at = |term| Site { def, term };
            let parents = contexts
                .iter()
                .filter_map(|(term, context)| Some((context.as_ref()?.reason.parent()?, term)));
            rules.encloses.extend(parents.map(|(outer, inner)| (at(outer), at(inner))));
            rules.draws_on.extend(sources(body, contexts).map(|(term, source)| (at(term), at(source))));
        }
        rules.run();

        let distances: FxHashMap<ConstraintId, u32> =
            rules.bears.iter().map(|&(id, Dual(distance))| (id, distance)).collect();
        let failed: FxHashSet<&ConstraintId> = self.failed.iter().collect();
        let mut holding: Vec<ConstraintId> =
            self.trial.solver.constraints.ids().filter(|id| !failed.contains(id)).collect();
        holding.sort_by_cached_key(|id| {
            distances.get(id).map_or((true, ELSEWHERE), |&distance| (false, distance))
        });
        let bearing = holding.partition_point(|id| distances.contains_key(id));
        (holding, bearing)
    }

    /// Unifies `constraints`, which are sorted, and no others.
    pub fn run(&mut self, constraints: &[ConstraintId], partial: &Partial, program: &CoreProgram) {
        self.trial.restart();
        for &id in constraints {
            // They held among all the others, so they hold among fewer.
            _ = match self.callee(id, program).and_then(|target| partial.get(&target)) {
                Some(scheme) => {
                    let solver = &mut self.trial.solver;
                    Unifier::new(&mut solver.store, &program.aliases)
                        .unify_instance(solver.constraints[id].expected, scheme)
                }
                None => self.trial.solver.attempt(id, program),
            };
        }
        self.trial.work += constraints.len() + 1;
    }

    /// Unifies what is kept, and notes what that makes of the types of its targets.
    pub fn conclude(&mut self, partial: &mut Partial, program: &CoreProgram) {
        let kept = std::mem::take(&mut self.kept);
        self.run(&kept, partial, program);
        self.kept = kept;
        for &target in &self.targets {
            let ty = self.type_of(target, program).expect("only an inferred type is followed");
            let scheme = self.trial.solver.store.scheme(&[], ty, &program.aliases);
            partial.insert(target, scheme.unwrap_or_else(|_| Scheme::anything()));
        }
    }
}

/// The rows of `draws_on` for one definition.
fn sources<'a>(body: &'a Body, contexts: &'a Contexts) -> impl Iterator<Item = (TermId, TermId)> + 'a {
    let binders: FxHashMap<LocalId, TermId> = body.binders().collect();
    body.terms.iter().filter_map(move |(term, &kind)| {
        let context = contexts[term]?;
        let source = match (kind, context.reason) {
            (Term::Local(local), _) => *binders.get(&local)?,
            (_, Reason::Defined { .. } | Reason::Parameter { .. }) => return None,
            (_, reason) if context.is_pattern => match body.terms[reason.parent()?] {
                Term::Case { subject, .. } => subject,
                _ => reason.parent()?,
            },
            _ => return None,
        };
        Some((term, source))
    })
}

impl Facts<schema::placed> for Stage {
    fn find(&self, (_, site): Pattern<schema::placed>, found: Found<'_, schema::placed>) {
        match site {
            Some(site) => self.constraint_at(site).into_iter().for_each(|id| found((id, site))),
            None => self.constraints.iter().for_each(|(&site, &id)| found((id, site))),
        }
    }
}

impl Facts<schema::binds> for Stage {
    fn find(&self, pattern: Pattern<schema::binds>, found: Found<'_, schema::binds>) {
        Facts::<schema::binds>::find(&self.witness, pattern, found);
    }
}

impl Facts<schema::read> for Stage {
    fn find(&self, pattern: Pattern<schema::read>, found: Found<'_, schema::read>) {
        Facts::<schema::read>::find(&self.witness, pattern, found);
    }
}
