//! The schema's relations about one group, as views of its store and its ledger.

use super::{Fact, Ledger, Solver};
use crate::base::id::Id;
use crate::rules::schema::{self, Facts, Found, Inferred, Pattern};
use crate::types::{ConstraintId, Node, TypeId, Variable};

/// The id that a pattern names, or else all below `count`.
fn among<I: Id>(id: Option<I>, count: usize) -> impl Iterator<Item = I> + use<I> {
    id.map_or(0..count, |id| id.index()..id.index() + 1).map(I::new)
}

impl Solver<Ledger> {
    /// The constraint that a pattern names, or else all of them.
    pub fn among(&self, constraint: Option<ConstraintId>) -> impl Iterator<Item = ConstraintId> + use<> {
        among(constraint, self.constraints.len())
    }

    fn facts_of(&self, constraint: Option<ConstraintId>) -> impl Iterator<Item = (Fact, ConstraintId)> {
        self.among(constraint)
            .flat_map(|id| self.recorder.attempt(id).facts.iter().map(move |&fact| (fact, id)))
    }

    /// The constraints that have just this fact.
    fn with_fact(&self, wanted: Fact) -> impl Iterator<Item = ConstraintId> {
        self.recorder.starting_at(wanted).map_while(move |(fact, id)| (fact == wanted).then_some(id))
    }

    fn variables(&self, variable: Option<TypeId>) -> impl Iterator<Item = TypeId> + use<> {
        among(variable, self.store.nodes.len())
    }
}

impl Facts<schema::binds> for Solver<Ledger> {
    fn find(&self, (constraint, variable): Pattern<schema::binds>, found: Found<'_, schema::binds>) {
        if let Some(variable) = variable {
            return self.store.owner_of(variable).into_iter().for_each(|owner| found((owner, variable)));
        }
        for (fact, id) in self.facts_of(constraint) {
            if let Fact::Binds(variable) = fact {
                found((id, variable));
            }
        }
    }
}

impl Facts<schema::mentions> for Solver<Ledger> {
    fn find(&self, pattern: Pattern<schema::mentions>, found: Found<'_, schema::mentions>) {
        if let (None, Some(wanted)) = pattern {
            for (fact, _) in
                self.recorder.starting_at(Fact::Mentions { variable: wanted, holder: Id::new(0) })
            {
                match fact {
                    Fact::Mentions { variable, holder } if variable == wanted => found((holder, variable)),
                    _ => return,
                }
            }
            return;
        }
        for holder in self.variables(pattern.0) {
            if let Node::Variable(Variable { binding: Some(binding), owner: Some(_), .. }) =
                self.store.node(holder)
            {
                self.store.mentioned(binding, |variable| found((holder, variable)));
            }
        }
    }
}

impl Facts<schema::read> for Solver<Ledger> {
    fn find(&self, pattern: Pattern<schema::read>, found: Found<'_, schema::read>) {
        if let (None, Some(variable)) = pattern {
            return self.with_fact(Fact::Read(variable)).for_each(|reader| found((reader, variable)));
        }
        for (fact, id) in self.facts_of(pattern.0) {
            if let Fact::Read(variable) = fact {
                found((id, variable));
            }
        }
    }
}

impl Facts<schema::copied> for Solver<Ledger> {
    fn find(&self, pattern: Pattern<schema::copied>, found: Found<'_, schema::copied>) {
        if let (None, Some(variable)) = pattern {
            return self.with_fact(Fact::Copied(variable)).for_each(|copier| found((copier, variable)));
        }
        for (fact, id) in self.facts_of(pattern.0) {
            if let Fact::Copied(variable) = fact {
                found((id, variable));
            }
        }
    }
}

impl Facts<schema::shared> for Solver<Ledger> {
    fn find(&self, pattern: Pattern<schema::shared>, found: Found<'_, schema::shared>) {
        if let (None, _, Some(wanted)) = pattern {
            for (fact, sharer) in
                self.recorder.starting_at(Fact::Shared { owner: wanted, variable: Id::new(0) })
            {
                match fact {
                    Fact::Shared { owner, variable } if owner == wanted => found((sharer, variable, owner)),
                    _ => return,
                }
            }
            return;
        }
        for (fact, id) in self.facts_of(pattern.0) {
            if let Fact::Shared { owner, variable } = fact {
                found((id, variable, owner));
            }
        }
    }
}

impl Facts<schema::tried> for Solver<Ledger> {
    fn find(&self, (constraint, _): Pattern<schema::tried>, found: Found<'_, schema::tried>) {
        self.among(constraint).filter_map(|id| Some((id, self.recorder.attempt(id).time?))).for_each(found);
    }
}

impl Facts<schema::placed> for Solver<Ledger> {
    fn find(&self, (constraint, _): Pattern<schema::placed>, found: Found<'_, schema::placed>) {
        self.among(constraint).for_each(|id| found((id, self.constraints[id].site)));
    }
}

impl Facts<schema::anchor> for Solver<Ledger> {
    fn find(&self, (variable, _): Pattern<schema::anchor>, found: Found<'_, schema::anchor>) {
        self.variables(variable).filter_map(|ty| Some((ty, self.store.anchor_of(ty)?))).for_each(found);
    }
}

impl Facts<schema::uses_local> for Solver<Ledger> {
    fn find(&self, (constraint, _): Pattern<schema::uses_local>, found: Found<'_, schema::uses_local>) {
        for id in self.among(constraint) {
            if let Inferred::Local { depth, .. } = self.constraints[id].inferred {
                found((id, depth));
            }
        }
    }
}

/// The variable of an annotation is anchored in the annotated body, which is one level inside the declaration.
impl Facts<schema::promised> for Solver<Ledger> {
    fn find(&self, (variable, _): Pattern<schema::promised>, found: Found<'_, schema::promised>) {
        for ty in self.variables(variable) {
            if let Node::Rigid { anchor: inside @ 1.., .. } = self.store.node(ty) {
                found((ty, inside - 1));
            }
        }
    }
}
