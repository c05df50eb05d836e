//! The algorithms that never look inside a constraint: Nikhil's, A (the paper's Figure 1) and B (Figure 4). Each
//! supposes that more constraints may have read a changed one than really did.

use crate::base::lookup::Lookup;
use crate::engine::constraint::Site;
use crate::engine::group::Solver;
use crate::engine::method::{Algorithm, Feature};
use crate::engine::program::Program;
use crate::engine::trace::Rule;
use crate::engine::types::ConstraintId;

ascent::ascent! {
    struct Wholesale<'a>;

    /// Input. The program, and the group in which something has changed.
    relation group(Lookup<'a, Program>, Lookup<'a, Solver>);
    /// Input. The algorithm in use.
    relation algorithm(Algorithm);
    /// Input. Of the group's obsolete constraints, `constraint` was unified first.
    relation changed(ConstraintId);
    /// Input. The group has `feature`.
    relation has(Feature);
    /// Derived. The constraint at `site` goes with the changed one, by `rule`.
    relation obsolete(Site, Rule);

    // [nikhil] Check the definition again, and all that are recursive with it.
    obsolete(atom, Rule::WholeGroup) <--
        algorithm(Algorithm::Nikhil), group(program, group),
        for member in group.members(), for atom in program.atoms(member.def);

    // [a] Start phase two afresh. The first unification of a constraint is no change, and disturbs nothing.
    obsolete(site, Rule::WholePhase) <--
        algorithm(Algorithm::A), changed(constraint), group(_, group),
        if group.unified_at(*constraint).is_some(), for (site, _) in group.unified();

    // [b] Go back to the substitutions that were in effect before the changed constraint was unified.
    obsolete(site, Rule::UnifiedLater) <--
        algorithm(Algorithm::B), changed(constraint), group(_, group),
        if let Some(then) = group.unified_at(*constraint), for (site, time) in group.unified(), if time > then;

    // [fall-back] An algorithm has nothing finer to offer for a feature that came after it.
    obsolete(site, Rule::FellBack(*feature)) <--
        algorithm(algorithm), has(feature), if algorithm.predates(*feature), group(_, group),
        for (site, _) in group.unified();
}

/// The rows of `obsolete`, sorted.
pub fn obsolete(
    program: &Program,
    group: &Solver,
    changed: ConstraintId,
    has: &[Feature],
) -> Vec<(Site, Rule)> {
    let mut rules = Wholesale {
        group: vec![(Lookup(program), Lookup(group))],
        algorithm: vec![(program.method.algorithm,)],
        changed: vec![(changed,)],
        has: has.iter().map(|&feature| (feature,)).collect(),
        ..Wholesale::default()
    };
    rules.run();
    rules.obsolete.sort_unstable();
    rules.obsolete
}
