//! A group checked afresh on the side, with every constraint of both phases at hand, so that any subset can be tried.
//!
//! What is learnt from a trial depends only on the group's text and the types that it uses, never on past edits.

use smallvec::SmallVec;

use super::constraint::{DefId, Inferred, Phase, Site, Use};
use super::group::Solver;
use super::method::Algorithm;
use super::phase_one::{Leave, phase_one};
use super::program::Program;
use super::types::{Arena, Clash, ConstraintId, Kind, Mark, Part, Rigids, TypeId};

pub struct Trial<'a> {
    pub solver: Solver,
    program: &'a Program,
    /// Every constraint, in the order in which a check meets them: phase one's, then phase two's.
    pub order: Vec<ConstraintId>,
    start: Mark,
    /// How many constraints have been tried.
    pub work: usize,
}

pub struct TypeAt {
    pub types: Arena,
    /// The type at this place.
    pub here: TypeId,
    /// The type that the atom has wherever it stands.
    pub general: TypeId,
    /// How many constraints were unified to find them.
    pub work: usize,
}

/// The type that the context of each free identifier of `def` expects, once all that can hold is unified.
pub struct Required {
    pub def: DefId,
    pub types: Arena,
    pub uses: Vec<(Use, TypeId)>,
}

impl<'a> Trial<'a> {
    pub fn new(members: &[DefId], program: &'a Program) -> Option<Trial<'a>> {
        let start = |&def| {
            Some(Solver::new(def, phase_one(def, program.body(def)?, &program.aliases, Leave::Everything)))
        };
        let mut solvers = members.iter().map(start).collect::<Option<Vec<Solver>>>()?;
        let mut solver = match solvers.len() {
            0 | 1 => solvers.pop()?,
            _ => Solver::assemble(
                &solvers.iter().map(|solver| (solver, &solver.members()[0])).collect::<Vec<_>>(),
            ),
        };
        solver.store.commit();
        let mut order: Vec<ConstraintId> = solver.constraints.ids().collect();
        // Nikhil has no phases, so a function is met before its argument, and the argument is blamed.
        if program.method.algorithm != Algorithm::Nikhil {
            order.sort_by_key(|&id| solver.constraints[id].phase == Phase::Two);
        }
        Some(Trial { start: solver.store.mark(), solver, program, order, work: 0 })
    }

    /// Goes back to the state in which nothing is unified.
    pub fn restart(&mut self) {
        self.solver.store.undo(self.start);
    }

    pub fn attempt(&mut self, id: ConstraintId) -> Result<(), Clash> {
        self.work += 1;
        self.solver.attempt(id, self.program)
    }

    /// Tries `constraints` from the start, and returns those that fail.
    pub fn run(&mut self, constraints: impl IntoIterator<Item = ConstraintId>) -> Vec<ConstraintId> {
        self.restart();
        constraints.into_iter().filter(|&id| self.attempt(id).is_err()).collect()
    }

    /// The inferred side of a constraint, as a type in the store.
    pub fn inferred(&mut self, id: ConstraintId) -> TypeId {
        let constraint = self.solver.constraints[id];
        let scheme = match constraint.inferred {
            Inferred::Type(ty) | Inferred::Local { ty, .. } => return ty,
            Inferred::Field(label, ty) => {
                let others = self.solver.store.variable(Kind::ANY);
                return self.solver.store.record([Part { label, ty }], Some(others));
            }
            Inferred::Primitive(scheme) => Some(scheme),
            Inferred::Free(used) => match self.program.target(Use { def: constraint.site.def, id: used }) {
                Some(target) => match self.solver.member(target.def) {
                    Some(member) if !self.program.shown(target).declared => {
                        return member.types[target.part as usize];
                    }
                    _ => self.program.scheme(target),
                },
                None => None,
            },
        };
        match scheme {
            Some(scheme) => scheme.instantiate(None, &mut self.solver.store),
            None => self.solver.store.variable(Kind::ANY),
        }
    }

    /// Copies `roots` out for printing. Types too large to copy come out as variables.
    pub fn export(&mut self, roots: &mut [TypeId]) -> Arena {
        self.solver.store.export(roots, Rigids::Kept, &self.program.aliases).unwrap_or_else(|_| {
            let mut types = Arena::default();
            roots.fill_with(|| types.variable(Kind::ANY));
            types
        })
    }

    pub fn required(mut self) -> Vec<Required> {
        self.run(self.order.clone());
        let free = self.solver.constraints.rows().iter().filter_map(|constraint| match constraint.inferred {
            Inferred::Free(id) => Some((Use { def: constraint.site.def, id }, constraint.expected)),
            _ => None,
        });
        let free: Vec<(Use, TypeId)> = free.collect();
        let of_one = |uses: &[(Use, TypeId)]| {
            let (users, mut roots): (Vec<Use>, Vec<TypeId>) = uses.iter().copied().unzip();
            Required {
                def: users[0].def,
                types: self.export(&mut roots),
                uses: users.into_iter().zip(roots).collect(),
            }
        };
        free.chunk_by(|left, right| left.0.def == right.0.def).map(of_one).collect()
    }

    pub fn type_at(mut self, site: Site) -> Option<TypeAt> {
        self.run(self.order.clone());
        let binders = &self.solver.member(site.def)?.binders;
        let mut roots: SmallVec<[TypeId; 2]> = match binders.iter().find(|&&(term, _)| term == site.term) {
            Some(&(_, ty)) => [ty, ty].into(),
            None => {
                let (id, constraint) =
                    self.solver.constraints.iter().find(|(_, found)| found.site == site)?;
                match constraint.inferred {
                    Inferred::Field(_, ty) => [ty, ty].into(),
                    _ => [constraint.expected, self.inferred(id)].into(),
                }
            }
        };
        Some(TypeAt { types: self.export(&mut roots), here: roots[0], general: roots[1], work: self.work })
    }
}
