//! Why a term has its type: constraints that alone give it that type, and would not without any one of them.
//!
//! `rules/derivation.rs` finds those that bear on the type, and as many as can be are then dropped. If what is left
//! uses a definition whose type was inferred, that definition's constraints are searched next, for no more of its type
//! than is needed. So the whole is minimal, and not only each definition's part.

mod goal;
#[cfg(test)]
pub mod oracle;
mod search;
mod stage;
mod telling;

use rustc_hash::FxHashMap;

use self::search::Search;
use self::stage::Stage;
use super::Engine;
use super::phase_one::Parted;
use crate::base::graph;
use crate::rules::schema::{DefId, Site, Target, TermId};
use crate::types::{Arena, TooLarge, TypeId};

/// Into how many recursive groups an inferred type is followed.
const STAGES: usize = 64;

/// Which type of a term is in question.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Aspect {
    /// The one that it has where it stands.
    Whole,
    /// The one that it would have apart from its context.
    Own,
    /// The one that its context would need of any term.
    Needed,
}

pub struct Derivation {
    pub types: Arena,
    pub ty: TypeId,
    /// Each after its premises.
    pub inferences: Vec<Inference>,
    /// The constraints of the term's group that fail. They take no part.
    pub failed: Vec<Site>,
    /// The names whose inferred types are taken for granted, because too many others had been followed.
    pub unfollowed: Vec<Target>,
    /// False if the search ran out of budget, so that some of the inferences may not be needed.
    pub is_minimal: bool,
}

/// One constraint of a derivation, and what follows from it and its premises alone.
pub struct Inference {
    pub site: Site,
    /// Indexes of earlier inferences.
    pub premises: Vec<usize>,
    /// Whether one of them says what the context of the term expects.
    pub is_from_context: bool,
    pub outlet: Outlet,
    pub types: Arena,
    /// The type that the term at `site` has wherever it stands, and the one that it has here.
    pub general: TypeId,
    pub here: TypeId,
    /// The type of the outlet.
    pub concluded: TypeId,
}

/// What an inference tells the type of, for the next one to go on from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outlet {
    /// Its own term, as the context of that sees it.
    Itself,
    /// The name that its term is a use of.
    Name,
    /// A term beside its own, such as an argument of the function, or the call.
    Neighbour(TermId),
}

/// Why the term at `site` has its type. Inferred types are followed into the definitions that `is_followed` accepts.
pub fn derive(
    engine: &Engine,
    site: Site,
    aspect: Aspect,
    is_followed: impl Fn(DefId) -> bool,
) -> Result<Derivation, TooLarge> {
    let parted = if aspect == Aspect::Whole { Parted::None } else { Parted::One(site.term) };
    let mut search = Search::new(Stage::new(engine, site.def, parted), site, aspect, &engine.program)?;
    let mut groups = None;
    loop {
        let mut callees = search.unexplained();
        callees.retain(|target| is_followed(target.def));
        if callees.is_empty() || search.stages.len() == STAGES {
            return Ok(search.finish(callees));
        }
        // A group is searched once, so all that use it must have been searched before.
        let places = groups.get_or_insert_with(|| callees_first(engine, site.def));
        let next = callees.iter().map(|target| places[&target.def]).max();
        callees.retain(|target| Some(places[&target.def]) == next);
        search.follow(Stage::new(engine, callees[0].def, Parted::None), callees);
    }
}

/// One aspect of the type at `site`, with no derivation. A half-typed field makes a record and its context disagree, and
/// then it takes one of them alone to say which fields there are.
pub fn type_apart(engine: &Engine, site: Site, aspect: Aspect) -> (Arena, TypeId) {
    let mut stage = Stage::new(engine, site.def, Parted::One(site.term));
    let context = stage.context(site);
    let mut roots = [if aspect == Aspect::Needed { context.expected } else { context.own }];
    (stage.trial.export(&mut roots, &engine.program), roots[0])
}

/// Whether fewer constraints fail if the term at `site` is parted from its context. Then the two disagree, and no one
/// type is that of the term.
pub fn is_disputed(engine: &Engine, site: Site) -> bool {
    let failures = |parted| Stage::new(engine, site.def, parted).failed.len();
    engine.is_faulty(site.def) && failures(Parted::One(site.term)) < failures(Parted::None)
}

/// A number for each definition whose inferred type `def` rests on. It is the same within a group, and higher than
/// that of any group that this uses. The engine's own heights would do, but they depend on past edits.
fn callees_first(engine: &Engine, def: DefId) -> FxHashMap<DefId, usize> {
    let mut defs = indexmap::IndexSet::from([def]);
    let mut arcs: Vec<Vec<usize>> = Vec::new();
    while let Some(&user) = defs.get_index(arcs.len()) {
        arcs.push(engine.program.callees(user).map(|callee| defs.insert_full(callee).0).collect());
    }
    let mut places = FxHashMap::default();
    for (place, group) in graph::components(arcs.len(), |node| arcs[node].iter().copied()).iter().enumerate()
    {
        places.extend(group.iter().map(|&node| (defs[node], place)));
    }
    places
}
