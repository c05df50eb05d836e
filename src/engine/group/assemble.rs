//! Builds a group's solver out of members of other solvers, keeping all that they have unified.
//!
//! One operation collapses groups when a cycle forms, splits one when it breaks, swaps an edited member for its new
//! version, and collects garbage: only the nodes of the chosen members and of their standing constraints are copied.

use rustc_hash::FxHashMap;

use super::ledger::{Attempt, Fact};
use super::{Member, Recorder, Solver};
use crate::base::id::{Id, Run};
use crate::engine::constraint::Constraint;
use crate::rules::schema::Inferred;
use crate::types::{ConstraintId, Node, Part, Store, TypeId, Variable};

/// Where the nodes and constraints of each source go. A source is known by its address.
struct Moves<R> {
    nodes: FxHashMap<(*const Solver<R>, TypeId), TypeId>,
    constraints: FxHashMap<(*const Solver<R>, ConstraintId), ConstraintId>,
}

impl<R: Recorder> Solver<R> {
    /// The solver of `members`, each with the solver that has it now. Whatever ties one of them to a definition that
    /// is not among them must have been retracted.
    ///
    /// The new store has the nodes of each member's phase one, and then those that each standing attempt added. So
    /// if `f` leaves a cycle with `g` and `h`, what `g` and `h` have unified between them is kept, under new ids.
    pub fn assemble(members: &[(&Self, &Member)]) -> Self {
        let mut moves = Moves { nodes: FxHashMap::default(), constraints: FxHashMap::default() };
        let mut order = Vec::new();
        let mut place = |source, nodes: Run| {
            let start = order.len() as u32;
            for ty in nodes.range().map(TypeId::new) {
                moves.nodes.insert((source as *const Self, ty), TypeId::new(order.len()));
                order.push((source, ty));
            }
            Run { start, ..nodes }
        };
        let early: Vec<Run> = members.iter().map(|&(source, member)| place(source, member.nodes)).collect();
        let mut late = Vec::new();
        for &(source, member) in members {
            for id in source.constraints_of(member.def) {
                moves.constraints.insert((source, id), ConstraintId::new(late.len()));
                let attempt =
                    source.recorder.attempt_of(id).map(|attempt| (attempt, place(source, attempt.nodes)));
                late.push((source, id, attempt));
            }
        }

        let mut store = Store::default();
        store.tracking = R::TRACKING;
        for (source, ty) in order {
            let node = moves.node(source, ty, &mut store);
            store.nodes.push(node);
        }
        let mut solver = Solver {
            store,
            members: Default::default(),
            places: members.iter().enumerate().map(|(place, (_, member))| (member.def, place)).collect(),
            constraints: late.iter().map(|&(source, id, _)| moves.constraint(source, id)).collect(),
            recorder: R::new(late.len(), members.iter().any(|(_, member)| member.has_local_rigids)),
        };
        let mut first = 0;
        for (&(source, member), nodes) in members.iter().zip(early) {
            let constraints = first..first + member.constraints.len();
            first = constraints.end;
            let mut member = Member { nodes, constraints, ..member.clone() };
            for ty in member.types.iter_mut().chain(member.binders.iter_mut().map(|(_, ty)| ty)) {
                *ty = moves.ty(source, *ty);
            }
            solver.members.push(member);
        }
        for (id, (source, _, attempt)) in solver.constraints.ids().zip(late) {
            if let Some((attempt, nodes)) = attempt {
                let mut facts: Box<[Fact]> =
                    attempt.facts.iter().map(|&fact| moves.fact(source, fact)).collect();
                facts.sort_unstable();
                solver.recorder.adopt(id, Attempt { facts, nodes, ..*attempt });
            }
        }
        solver
    }
}

impl<R> Moves<R> {
    fn ty(&self, source: &Solver<R>, ty: TypeId) -> TypeId {
        self.nodes[&(source as *const Solver<R>, ty)]
    }

    fn owner(&self, source: &Solver<R>, owner: ConstraintId) -> ConstraintId {
        self.constraints[&(source as *const Solver<R>, owner)]
    }

    fn node(&self, source: &Solver<R>, ty: TypeId, store: &mut Store) -> Node {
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

    fn constraint(&self, source: &Solver<R>, id: ConstraintId) -> Constraint {
        let constraint = source.constraints[id];
        let inferred = match constraint.inferred {
            Inferred::Type(ty) => Inferred::Type(self.ty(source, ty)),
            Inferred::Field(label, ty) => Inferred::Field(label, self.ty(source, ty)),
            Inferred::Local { ty, depth } => Inferred::Local { ty: self.ty(source, ty), depth },
            outside @ (Inferred::Primitive(_) | Inferred::Free(_)) => outside,
        };
        Constraint { expected: self.ty(source, constraint.expected), inferred, ..constraint }
    }

    fn fact(&self, source: &Solver<R>, fact: Fact) -> Fact {
        let ty = |ty| self.ty(source, ty);
        let owned = |owner| self.owner(source, owner);
        match fact {
            Fact::Binds(variable) => Fact::Binds(ty(variable)),
            Fact::Mentions { variable, holder } => {
                Fact::Mentions { variable: ty(variable), holder: ty(holder) }
            }
            Fact::Read(variable) => Fact::Read(ty(variable)),
            Fact::Copied(variable) => Fact::Copied(ty(variable)),
            Fact::Shared { owner, variable } => Fact::Shared { owner: owned(owner), variable: ty(variable) },
        }
    }
}
