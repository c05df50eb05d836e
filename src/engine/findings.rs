//! All that is known of one recursive group: its constraints with their reasons, the type of each term, and its
//! failures. It takes one trial, and answers every question until the group is settled again.

use std::sync::{Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use super::constraint::{Constraint, Context, Use};
use super::failure::{self, Failure};
use super::program::CoreProgram;
use super::trial::{Contexts, Trial};
use crate::base::id::Table;
use crate::rules::schema::{self, DefId, Facts, Form, Found, Inferred, Pattern, Phase, Site, TermId};
use crate::types::{Arena, ConstraintId, TypeId};

pub struct Findings {
    members: FxHashMap<DefId, Member>,
    /// With all that can hold unified. Reading a type out may expand an alias in the store, hence the lock.
    trial: Mutex<Trial>,
}

struct Member {
    contexts: Contexts,
    /// The form of each term that counts as giving a constraint, and that constraint unless there is nothing to unify.
    forms: Table<TermId, Option<(Form, Option<ConstraintId>)>>,
    /// In the order in which a check meets them.
    failures: Vec<Failure>,
}

pub struct TermType {
    pub types: Arena,
    /// The type at this place.
    pub here: TypeId,
    /// The type that an atom has wherever it stands. For any other term it is `here`.
    pub general: TypeId,
}

impl Findings {
    /// `failed` are the constraints that the group's own solver could not unify.
    pub(super) fn new(defs: &[DefId], failed: &[Site], program: &CoreProgram) -> Findings {
        let (mut trial, contexts) = Trial::new(defs, program);
        let terms = |def: DefId| &program.body(def).expect("it has been walked").terms;
        let member = |(&def, contexts): (&DefId, Contexts)| {
            let forms =
                terms(def).rows().iter().map(|term| term.is_atom().then_some((Form::Atom, None))).collect();
            (def, Member { contexts, forms, failures: Vec::new() })
        };
        let mut members: FxHashMap<DefId, Member> = defs.iter().zip(contexts).map(member).collect();
        for (id, &Constraint { site, .. }) in trial.solver.constraints.iter() {
            let form = terms(site.def)[site.term].form().map(|form| (form, Some(id)));
            members.entry(site.def).and_modify(|member| member.forms[site.term] = form);
        }
        if !failed.is_empty() {
            for failure in failure::diagnose(&mut trial, failed, program) {
                members.entry(failure.site.def).and_modify(|member| member.failures.push(failure));
            }
        }
        trial.run(trial.solver.constraints.ids(), program);
        trial.solver.store.commit();
        Findings { members, trial: Mutex::new(trial) }
    }

    fn trial(&self) -> MutexGuard<'_, Trial> {
        self.trial.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// How many constraints it took to find all this.
    pub(super) fn work(&self) -> usize {
        self.trial().work
    }

    pub(super) fn failures(&self, def: DefId) -> &[Failure] {
        &self.members[&def].failures
    }

    pub fn context(&self, site: Site) -> Option<Context> {
        self.members[&site.def].contexts[site.term]
    }

    fn constraint_at(&self, site: Site) -> Option<ConstraintId> {
        self.members[&site.def].forms[site.term]?.1
    }

    /// Lets `read` add types to the store, and takes them out again.
    fn reading<T>(&self, read: impl FnOnce(&mut Trial) -> T) -> T {
        let mut trial = self.trial();
        let mark = trial.solver.store.mark();
        let answer = read(&mut trial);
        trial.solver.store.undo(mark);
        answer
    }

    pub(super) fn type_of(&self, site: Site, program: &CoreProgram) -> Option<TermType> {
        let expected = self.context(site)?.expected;
        self.reading(|trial| {
            let mut roots =
                match self.constraint_at(site).map(|id| (id, trial.solver.constraints[id].inferred)) {
                    // The constraint of a label is about its record, but its type is that of its field.
                    Some((_, Inferred::Field(_, field))) => [field, field],
                    Some((id, _)) => [expected, trial.inferred_or_any(id, program)],
                    None => [expected, expected],
                };
            Some(TermType { types: trial.export(&mut roots, program), here: roots[0], general: roots[1] })
        })
    }

    /// The types that the contexts of `sites` expect, once all that can hold is unified.
    pub fn expected(&self, sites: &[Site], program: &CoreProgram) -> Option<(Arena, Vec<TypeId>)> {
        let expected = |&site: &Site| Some(self.context(site)?.expected);
        let mut roots = sites.iter().map(expected).collect::<Option<Vec<TypeId>>>()?;
        Some((self.trial().export(&mut roots, program), roots))
    }

    /// The uses of free identifiers in `def`, in the order in which a check meets them.
    pub fn uses(&self, def: DefId, program: &CoreProgram) -> Vec<Use> {
        let mut uses: Vec<Use> = program.uses_in(def).collect();
        uses.sort_by_key(|&user| self.constraint_at(program.site(user)));
        uses
    }

    /// The types of the group's rows of `constraint`, and the inferred side of the one at each of `sites` among them.
    /// To see a constraint as it was stated, before any was unified, follow no binding.
    pub fn stated(&self, sites: &[Site], program: &CoreProgram) -> (Arena, Vec<Option<TypeId>>) {
        self.reading(|trial| {
            let inferred = |&site: &Site| match self.constraint_at(site) {
                Some(id) => trial.inferred(id, program),
                None => self.context(site).map(|context| context.expected),
            };
            let inferred = sites.iter().map(inferred).collect();
            (Arena::clone(&trial.solver.store), inferred)
        })
    }
}

/// The label of a field in a record's literal has nothing to be unified with, so it is stated to be what is expected.
impl Facts<schema::constraint> for Findings {
    fn find(&self, (site, ..): Pattern<schema::constraint>, found: Found<'_, schema::constraint>) {
        let mut offer = |site: Site| {
            let member = &self.members[&site.def];
            let Some(((form, id), context)) = member.forms[site.term].zip(member.contexts[site.term]) else {
                return;
            };
            let (inferred, phase) = id.map_or((Inferred::Type(context.expected), Phase::One), |id| {
                let constraint = self.trial().solver.constraints[id];
                (constraint.inferred, constraint.phase)
            });
            found((site, form, context.expected, inferred, phase, context.reason));
        };
        match site {
            Some(site) => offer(site),
            None => {
                for (&def, member) in &self.members {
                    member.forms.ids().for_each(|term| offer(Site { def, term }));
                }
            }
        }
    }
}
