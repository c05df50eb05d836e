//! A group checked afresh on the side, with every constraint of both phases at hand, so that any subset can be tried.
//!
//! What is learnt from a trial depends only on the group's text and the types that it uses, never on past edits.

use super::constraint::{Constraint, Context, Use};
use super::failure::Sides;
use super::group::{Levels, Recorder, Solver};
use super::phase_one::{self, Residue};
use super::program::CoreProgram;
use super::term::Body;
use crate::base::id::{Id, Table};
use crate::rules::schema::{DefId, Inferred, Site, TermId};
use crate::types::{Arena, Clash, ConstraintId, Kind, Mark, Part, Rigids, TypeId};

pub struct Trial {
    pub solver: Solver<Levels>,
    start: Mark,
    /// How many constraints have been tried.
    pub work: usize,
}

/// The context of each term of one definition. A term that nothing reaches has none.
pub type Contexts = Table<TermId, Option<Context>>;

/// A solver with all that `walk` states of each of `members`, in the order in which a check meets it, and each
/// member's contexts.
pub fn stated<R: Recorder>(
    members: &[DefId],
    program: &CoreProgram,
    walk: impl Fn(DefId, &Body) -> Residue,
) -> (Solver<R>, Vec<Contexts>) {
    let mut contexts: Vec<Contexts> = Vec::new();
    let start = |&def: &DefId| {
        let body = program.body(def).expect("only a definition with a body is in a group");
        let mut residue = walk(def, body);
        contexts.push(std::mem::take(&mut residue.contexts));
        Solver::new(def, residue)
    };
    let mut solver: Solver<R> = Solver::joined(members.iter().map(start).collect());
    for (member, contexts) in solver.members().iter().zip(&mut contexts) {
        for context in contexts.rows_mut().iter_mut().flatten() {
            for ty in [&mut context.expected, &mut context.own] {
                *ty = TypeId::new(member.nodes.start as usize + ty.index());
            }
        }
    }
    solver.store.commit();
    solver.constraints.rows_mut().sort_by_key(|constraint| program.policy.defers(constraint));
    (solver, contexts)
}

impl Trial {
    /// A trial whose constraints are numbered in the order in which a check meets them, and each member's contexts.
    pub fn new(members: &[DefId], program: &CoreProgram) -> (Trial, Vec<Contexts>) {
        Trial::of(members, program, |def, body| phase_one::unsolved(def, body, &program.aliases))
    }

    /// The same, with `walk` to state the constraints of each member.
    pub fn of(
        members: &[DefId],
        program: &CoreProgram,
        walk: impl Fn(DefId, &Body) -> Residue,
    ) -> (Trial, Vec<Contexts>) {
        let (solver, contexts) = stated::<Levels>(members, program, walk);
        (Trial { start: solver.store.mark(), solver, work: 0 }, contexts)
    }

    pub fn site(&self, id: ConstraintId) -> Site {
        self.solver.constraints[id].site
    }

    /// Goes back to the state in which nothing is unified.
    pub fn restart(&mut self) {
        self.solver.store.undo(self.start);
    }

    pub fn attempt(&mut self, id: ConstraintId, program: &CoreProgram) -> Result<(), Clash> {
        self.work += 1;
        self.solver.attempt(id, program)
    }

    /// Tries `constraints` from the start, and returns those that fail.
    pub fn run(
        &mut self,
        constraints: impl IntoIterator<Item = ConstraintId>,
        program: &CoreProgram,
    ) -> Vec<ConstraintId> {
        self.restart();
        constraints.into_iter().filter(|&id| self.attempt(id, program).is_err()).collect()
    }

    /// The inferred side of a constraint, as a type in the store. An undefined name has none.
    pub fn inferred(&mut self, id: ConstraintId, program: &CoreProgram) -> Option<TypeId> {
        let Constraint { site, inferred, .. } = self.solver.constraints[id];
        let scheme = match inferred {
            Inferred::Type(ty) | Inferred::Local { ty, .. } => return Some(ty),
            Inferred::Field(label, ty) => {
                let others = self.solver.store.variable(Kind::ANY);
                return Some(self.solver.store.record([Part { label, ty }], Some(others)));
            }
            Inferred::Primitive(scheme) => scheme,
            Inferred::Free(used) => {
                let target = program.target(Use { def: site.def, id: used })?;
                match self.solver.member(target.def) {
                    Some(member) if !program.signature(target).is_declared => {
                        return Some(member.types[target.part as usize]);
                    }
                    _ => program.scheme(target)?,
                }
            }
        };
        Some(scheme.instantiate(None, &mut self.solver.store))
    }

    /// As [`Trial::inferred`], with a type that fits everywhere for an undefined name.
    pub fn inferred_or_any(&mut self, id: ConstraintId, program: &CoreProgram) -> TypeId {
        self.inferred(id, program).unwrap_or_else(|| self.solver.store.variable(Kind::ANY))
    }

    /// The two sides of a constraint, as they now stand.
    pub fn sides(&mut self, id: ConstraintId, program: &CoreProgram) -> Sides {
        let inferred = self.inferred_or_any(id, program);
        self.pair(self.solver.constraints[id].expected, inferred, program)
    }

    pub fn pair(&mut self, expected: TypeId, inferred: TypeId, program: &CoreProgram) -> Sides {
        let mut roots = [inferred, expected];
        Sides { types: self.export(&mut roots, program), inferred: roots[0], expected: roots[1] }
    }

    /// Copies `roots` out for printing. Types too large to copy come out as variables.
    pub fn export(&mut self, roots: &mut [TypeId], program: &CoreProgram) -> Arena {
        self.solver.store.export(roots, Rigids::Kept, &program.aliases).unwrap_or_else(|_| {
            let mut types = Arena::default();
            roots.fill_with(|| types.variable(Kind::ANY));
            types
        })
    }
}
