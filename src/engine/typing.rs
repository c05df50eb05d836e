//! The types of all the terms of a group at once, for an analysis of the whole program. Unlike findings, it is not kept.

use super::Engine;
use super::trial::{Contexts, Trial};
use crate::rules::schema::{DefId, Inferred, TermId};
use crate::types::{Arena, TypeId};

pub struct Typing {
    /// With every constraint unified that can be. A bound variable leads to its binding.
    pub types: Arena,
    pub members: Vec<Member>,
}

pub struct Member {
    pub def: DefId,
    /// For each use of a local definition, its general type and the type of the use.
    pub local_uses: Vec<(TypeId, TypeId)>,
    contexts: Contexts,
}

impl Member {
    /// The type of `term` where it stands. For the label of an access, an update or a pattern it is the record's.
    pub fn type_of(&self, term: TermId) -> Option<TypeId> {
        Some(self.contexts[term]?.expected)
    }
}

impl Engine {
    /// The typing of the recursive group that has these members.
    pub fn typing(&self, defs: &[DefId]) -> Typing {
        let (mut trial, contexts) = Trial::new(defs, &self.program);
        trial.run(trial.solver.constraints.ids(), &self.program);
        let member = |(&def, contexts)| Member { def, local_uses: Vec::new(), contexts };
        let mut members: Vec<Member> = defs.iter().zip(contexts).map(member).collect();
        let mut place = 0;
        for constraint in trial.solver.constraints.rows() {
            if let Inferred::Local { ty, .. } = constraint.inferred {
                // The constraints of a member come together, so the search nearly always ends where it starts.
                while members[place].def != constraint.site.def {
                    place = (place + 1) % members.len();
                }
                members[place].local_uses.push((ty, constraint.expected));
            }
        }
        Typing { types: trial.solver.store.into_arena(), members }
    }
}
