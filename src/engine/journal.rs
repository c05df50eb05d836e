//! The facts of a group in terms that mean something outside its solver, and outlast it.

use std::fmt;

use super::constraint::State;
use super::group::{Fact, Ledger, Solver};
use super::program::CoreProgram;
use crate::base::id::Id;
use crate::base::symbol::Symbol;
use crate::rules::schema::{self, Site, all};
use crate::types::{Arena, ConstraintId, Depth, Node, TypeId, UNANCHORED, Variable};

/// A variable, with the serial number of its store.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct VariableName(pub u32, pub TypeId);

impl fmt::Display for VariableName {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "v{}.{}", self.0, self.1.index())
    }
}

/// One attempt at one constraint, with the rows that it added to the relations of the same names.
///
/// A *moment* counts the attempts that the group has made in the last step, so 0 is before the first of them.
pub struct Tried {
    pub site: Site,
    /// The moment at which it was made, and that after which it was taken back, if it was.
    pub since: u32,
    pub until: Option<u32>,
    pub has_failed: bool,
    pub is_monomorphic: bool,
    pub is_contested: bool,
    /// Each with its binding, a type of `types` in which variables have their [`VariableName`]s.
    pub binds: Vec<(VariableName, TypeId)>,
    pub types: Arena,
    pub mentions: Vec<(VariableName, VariableName)>,
    pub read: Vec<VariableName>,
    pub copied: Vec<VariableName>,
    pub shared: Vec<(VariableName, Site)>,
}

impl Tried {
    /// The present attempt at `id`, if there is one.
    pub(super) fn of(
        solver: &Solver<Ledger>,
        id: ConstraintId,
        until: Option<u32>,
        program: &CoreProgram,
    ) -> Option<Tried> {
        let attempt = solver.recorder.attempt(id);
        let time = attempt.time?;
        let name = |variable| VariableName(solver.recorder.serial, variable);
        let mut tried = Tried {
            site: solver.constraints[id].site,
            since: if time.step == program.step { time.attempt } else { 0 },
            until,
            has_failed: solver.constraints[id].state == State::Failed,
            is_monomorphic: attempt.is_monomorphic,
            is_contested: attempt.is_contested,
            binds: Vec::new(),
            types: Arena::default(),
            mentions: Vec::new(),
            read: Vec::new(),
            copied: Vec::new(),
            shared: Vec::new(),
        };
        let mut bound = Vec::new();
        let mut bindings = Vec::new();
        for &fact in &attempt.facts {
            match fact {
                Fact::Binds(variable) => {
                    if let Node::Variable(Variable { binding: Some(binding), .. }) =
                        solver.store.node(variable)
                    {
                        bound.push(name(variable));
                        bindings.push(binding);
                    }
                }
                Fact::Mentions { variable, holder } => tried.mentions.push((name(holder), name(variable))),
                Fact::Read(variable) => tried.read.push(name(variable)),
                Fact::Copied(variable) => tried.copied.push(name(variable)),
                Fact::Shared { owner, variable } => {
                    tried.shared.push((name(variable), solver.constraints[owner].site));
                }
            }
        }
        tried.types = solver.store.outline(&mut bindings, |variable| match solver.store.node(variable) {
            Node::Variable(Variable { kind, anchor, .. }) => {
                Node::Rigid { name: Symbol::new(&name(variable).to_string()), kind, anchor }
            }
            rigid => rigid,
        });
        tried.binds = bound.into_iter().zip(bindings).collect();
        Some(tried)
    }
}

/// The facts of one group as they stand.
pub struct Standing {
    pub tried: Vec<Tried>,
    /// The constraints of phase two, in canonical order.
    pub placed: Vec<Site>,
    pub anchor: Vec<(VariableName, Depth)>,
    pub uses_local: Vec<(Site, Depth)>,
    pub promised: Vec<(VariableName, Depth)>,
}

impl Standing {
    pub(super) fn of(solver: &Solver<Ledger>, program: &CoreProgram) -> Standing {
        let named = |rows: Vec<(TypeId, Depth)>| {
            let rows = rows.into_iter().filter(|&(_, depth)| depth != UNANCHORED);
            rows.map(|(variable, depth)| (VariableName(solver.recorder.serial, variable), depth)).collect()
        };
        let uses_local = all::<schema::uses_local>(solver).into_iter();
        Standing {
            tried: solver.constraints.ids().filter_map(|id| Tried::of(solver, id, None, program)).collect(),
            placed: all::<schema::placed>(solver).into_iter().map(|(_, site)| site).collect(),
            anchor: named(all::<schema::anchor>(solver)),
            uses_local: uses_local.map(|(id, depth)| (solver.constraints[id].site, depth)).collect(),
            promised: named(all::<schema::promised>(solver)),
        }
    }
}
