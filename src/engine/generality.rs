//! Which variables in the type of a local definition are generic, and why the others are not.
//!
//! The group is unified once more with every binding on record, those of phase one too, and `rules/genericity.rs` is
//! asked the question that it answers for each use of the definition.

use ascent::Dual;
use ascent::lattice::ord_lattice::OrdLattice;
use rustc_hash::{FxHashMap, FxHashSet};

use super::group::{Ledger, Solver};
use super::trial::{self, Contexts, Trial};
use super::{Engine, phase_one};
use crate::rules::genericity::Genericity;
use crate::rules::schema::{Inferred, Reason, Site, TermId};
use crate::types::{Arena, ConstraintId, Depth, Node, Rigids, Store, TypeId, Variable};

pub struct Generality {
    pub types: Arena,
    /// The type of the local definition.
    pub ty: TypeId,
    /// Each variable of that type, with what keeps it from being generic, if anything does.
    pub variables: Vec<(TypeId, Option<Tie>)>,
}

pub struct Tie {
    /// The parameter, or the definition still being inferred, whose type leads to the variable. `None` for a variable
    /// of an annotation around the definition.
    pub binder: Option<(Site, TypeId)>,
    /// The constraints that made the bindings on that way, in order, each with the type of its term.
    pub chain: Vec<(Site, TypeId)>,
}

/// `None` unless the binder at `site` is that of a local definition, and its type is within the limit.
pub fn generality(engine: &Engine, site: Site) -> Option<Generality> {
    let program = &engine.program;
    let members = engine.members(site.def);
    let place = members.iter().position(|&def| def == site.def)?;
    let (mut trial, contexts) = Trial::new(&members, program);
    let depth = declared_at(&contexts[place], site.term)?;
    // A ledger alone does not see a variable of an annotation escape, so the trial says what fails.
    let failed: FxHashSet<ConstraintId> =
        trial.run(trial.solver.constraints.ids(), program).into_iter().collect();
    let (mut solver, _) = trial::stated::<Ledger>(&members, program, |def, body| {
        phase_one::unsolved(def, body, &program.aliases)
    });
    for id in solver.constraints.ids().filter(|id| !failed.contains(id)) {
        _ = solver.attempt(id, program);
        solver.store.commit();
    }

    let contexts = &contexts[place];
    let ty = contexts[site.term]?.expected;
    let binders = program
        .body(site.def)?
        .binders()
        .filter_map(|(_, term)| Some((contexts[term]?.expected, Site { term, ..site })));
    let variables = ties(&solver, unbound(&solver.store, ty), depth, &binders.collect());
    let mut generality = Generality { types: Arena::default(), ty, variables };
    let mut roots: Vec<TypeId> = generality.roots().map(|root| *root).collect();
    generality.types = solver.store.export(&mut roots, Rigids::Kept, &program.aliases).ok()?;
    for (root, copy) in generality.roots().zip(roots) {
        *root = copy;
    }
    generality.variables.sort_by_key(|&(variable, _)| variable);
    Some(generality)
}

impl Generality {
    /// Every type that it speaks of, that of the definition first.
    pub fn roots(&mut self) -> impl Iterator<Item = &mut TypeId> {
        let of_variables = self.variables.iter_mut().flat_map(|(variable, tie)| {
            let terms = tie.iter_mut().flat_map(|tie| tie.binder.iter_mut().chain(&mut tie.chain));
            std::iter::once(variable).chain(terms.map(|(_, ty)| ty))
        });
        std::iter::once(&mut self.ty).chain(of_variables)
    }
}

/// How many local definitions enclose the one that `binder` belongs to.
fn declared_at(contexts: &Contexts, binder: TermId) -> Option<Depth> {
    let outwards = std::iter::successors(contexts[binder], |context| contexts[context.reason.parent()?]);
    let mut reasons = outwards.map(|context| context.reason);
    let is_local = |reason: &Reason| matches!(reason, Reason::Defined { within: Some(_) });
    let whole = reasons.find(|reason| match reason {
        Reason::Pattern { of } => contexts[*of].is_some_and(|around| !around.is_pattern),
        _ => matches!(reason, Reason::Defined { .. } | Reason::Parameter { .. }),
    })?;
    is_local(&whole).then(|| reasons.filter(is_local).count() as Depth)
}

/// The variables that `ty` leads to and that nothing has bound.
fn unbound(store: &Store, ty: TypeId) -> Vec<TypeId> {
    let mut seen = FxHashSet::default();
    let mut found = Vec::new();
    let mut open = vec![ty];
    while let Some(ty) = open.pop() {
        store.mentioned(ty, |variable| match store.node(variable) {
            _ if !seen.insert(variable) => {}
            Node::Variable(Variable { binding: Some(binding), .. }) => open.push(binding),
            _ => found.push(variable),
        });
    }
    found
}

fn ties(
    solver: &Solver<Ledger>,
    variables: Vec<TypeId>,
    depth: Depth,
    binders: &FxHashMap<TypeId, Site>,
) -> Vec<(TypeId, Option<Tie>)> {
    let mut rules = Genericity::over(solver);
    rules.instantiating = variables.iter().map(|&variable| (variable, depth)).collect();
    rules.run();
    let holders: FxHashMap<TypeId, Option<TypeId>> = rules
        .non_generic
        .iter()
        .map(|&(variable, _, Dual(OrdLattice(chain)))| (variable, chain.holder))
        .collect();
    let link = |id: ConstraintId| {
        let constraint = solver.constraints[id];
        match constraint.inferred {
            Inferred::Field(_, field) => (constraint.site, field),
            _ => (constraint.site, constraint.expected),
        }
    };
    let tie = |variable: TypeId| {
        let mut way: Vec<TypeId> =
            std::iter::successors(*holders.get(&variable)?, |holder| holders[holder]).collect();
        way.reverse();
        let start = *way.first().unwrap_or(&variable);
        let mut owners: Vec<ConstraintId> =
            way.iter().filter_map(|&holder| solver.store.owner_of(holder)).collect();
        owners.dedup();
        Some(Tie {
            binder: binders.get(&start).map(|&site| (site, start)),
            chain: owners.into_iter().map(link).collect(),
        })
    };
    variables.into_iter().map(|variable| (variable, tie(variable))).collect()
}
