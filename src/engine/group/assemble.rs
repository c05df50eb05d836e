//! Builds a group's solver out of members of other solvers, keeping all that they have unified.
//!
//! One operation collapses groups when a cycle forms, splits one when it breaks, swaps an edited member for its new
//! version, and collects garbage: only the nodes of the chosen members and of their standing constraints are copied.

use rustc_hash::FxHashMap;

use super::facts::{Attempt, Fact, Facts};
use super::{Member, Solver};
use crate::base::id::{Id, Run};
use crate::engine::constraint::{Constraint, Inferred, State};
use crate::engine::types::{ConstraintId, Node, Part, Store, TypeId, Variable};

/// Where the nodes and constraints of each source go. A source is known by its address.
#[derive(Default)]
struct Moves {
    nodes: FxHashMap<(*const Solver, TypeId), TypeId>,
    constraints: FxHashMap<(*const Solver, ConstraintId), ConstraintId>,
}

impl Solver {
    /// The solver of `members`, each with the solver that has it now. Whatever ties one of them to a definition that
    /// is not among them must have been retracted.
    pub fn assemble(members: &[(&Solver, &Member)]) -> Solver {
        let mut moves = Moves::default();
        let mut order = Vec::new();
        let mut place = |source, nodes: Run| {
            let start = order.len() as u32;
            for ty in nodes.range().map(TypeId::new) {
                moves.nodes.insert((source as *const Solver, ty), TypeId::new(order.len()));
                order.push((source, ty));
            }
            Run { start, ..nodes }
        };
        let early: Vec<Run> = members.iter().map(|&(source, member)| place(source, member.nodes)).collect();
        let mut late = Vec::new();
        for &(source, member) in members {
            for id in source.constraints_of(member.def) {
                moves.constraints.insert((source, id), ConstraintId::new(late.len()));
                late.push((
                    source,
                    id,
                    source.facts.as_ref().map(|facts| place(source, facts.attempt(id).nodes)),
                ));
            }
        }

        let mut store = Store::default();
        for (source, ty) in order {
            let node = moves.node(source, ty, &mut store);
            store.nodes.push(node);
        }
        let recording = members.iter().any(|(source, _)| source.facts.is_some());
        (store.notes_reads, store.keeps_anchors) = (recording, recording);
        let mut solver = Solver {
            store,
            members: Default::default(),
            places: members.iter().enumerate().map(|(place, (_, member))| (member.def, place)).collect(),
            constraints: late.iter().map(|&(source, id, _)| moves.constraint(source, id)).collect(),
            facts: recording.then(|| Facts::new(late.len())),
            pending: Default::default(),
            has_local_rigids: members.iter().any(|(source, _)| source.has_local_rigids),
            garbage: 0,
            serial: 0,
        };
        let mut first = 0;
        for (&(source, member), nodes) in members.iter().zip(early) {
            let constraints = first..first + member.constraints.len();
            first = constraints.end;
            let mut member = Member { nodes, constraints, ..member.clone() };
            let types = member.types.iter_mut().chain(member.binders.iter_mut().map(|(_, ty)| ty));
            types.for_each(|ty| *ty = moves.ty(source, *ty));
            solver.members.push(member);
        }
        for (new, &(source, id, nodes)) in solver.constraints.ids().zip(&late).filter(|_| recording) {
            match nodes {
                Some(nodes) if solver.constraints[new].state != State::Pending => {
                    let attempt = source.facts().attempt(id);
                    let facts = attempt.facts.iter().map(|&fact| moves.fact(source, fact)).collect();
                    solver.facts_mut().insert(new, Attempt { facts, nodes, ..*attempt });
                }
                _ => _ = solver.pending.insert(new),
            }
        }
        solver
    }
}

impl Moves {
    fn ty(&self, source: &Solver, ty: TypeId) -> TypeId {
        self.nodes[&(source as *const Solver, ty)]
    }

    fn owner(&self, source: &Solver, owner: ConstraintId) -> ConstraintId {
        self.constraints[&(source as *const Solver, owner)]
    }

    fn node(&self, source: &Solver, ty: TypeId, store: &mut Store) -> Node {
        match source.store.node(ty) {
            Node::Variable(variable) => Node::Variable(Variable {
                binding: variable.binding.map(|binding| self.ty(source, binding)),
                owner: variable.owner.map(|owner| self.owner(source, owner)),
                ..variable
            }),
            Node::Applied { head, parts, ground } => {
                let moved = source
                    .store
                    .parts(parts)
                    .iter()
                    .map(|part| Part { ty: self.ty(source, part.ty), ..*part });
                Node::Applied { head, parts: Run::append(&mut store.parts, moved), ground }
            }
            rigid @ Node::Rigid { .. } => rigid,
        }
    }

    fn constraint(&self, source: &Solver, id: ConstraintId) -> Constraint {
        let constraint = source.constraints[id];
        let inferred = match constraint.inferred {
            Inferred::Type(ty) => Inferred::Type(self.ty(source, ty)),
            Inferred::Field(label, ty) => Inferred::Field(label, self.ty(source, ty)),
            Inferred::Local { ty, depth } => Inferred::Local { ty: self.ty(source, ty), depth },
            outside @ (Inferred::Primitive(_) | Inferred::Free(_)) => outside,
        };
        Constraint { expected: self.ty(source, constraint.expected), inferred, ..constraint }
    }

    fn fact(&self, source: &Solver, fact: Fact) -> Fact {
        let (ty, owned) = (|ty| self.ty(source, ty), |owner| self.owner(source, owner));
        match fact {
            Fact::Binds(variable) => Fact::Binds(ty(variable)),
            Fact::Mentions { variable, holder } => {
                Fact::Mentions { variable: ty(variable), holder: ty(holder) }
            }
            Fact::Read { variable, owner } => Fact::Read { variable: ty(variable), owner: owned(owner) },
            Fact::Copied(variable) => Fact::Copied(ty(variable)),
            Fact::Shared { owner, variable } => Fact::Shared { owner: owned(owner), variable: ty(variable) },
        }
    }
}
