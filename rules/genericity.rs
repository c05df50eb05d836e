//! Which variables are generic in a local definition, and what a new binding changes about that (the paper's 5.1).
//!
//! A variable is non-generic at a depth when bindings lead to it from a parameter, or from a definition still being
//! inferred, at that depth or less. Phase one has marked those starting points as *anchors*. The search runs
//! backwards from the variables in question, so it never visits the rest of the scope.

use ascent::Dual;

use crate::base::lookup::Lookup;
use crate::engine::group::Solver;
use crate::engine::trace::Rule;
use crate::engine::types::{ConstraintId, Depth, TypeId};

/// The way from an anchor to a variable: its latest owner, and the variable one step back. An anchor has neither.
type Way = (Option<ConstraintId>, Option<TypeId>);

ascent::ascent! {
    struct Genericity<'a>;

    /// Input. The group's store and facts.
    relation group(Lookup<'a, Solver>);
    /// Input and derived. `asked(variable, depth)`: is `variable` generic in a definition declared at `depth`?
    relation asked(TypeId, Depth);
    /// Input. `constraint` has just been unified.
    relation unified(ConstraintId);

    /// Derived. `variable` leads to one that was asked about at `depth`.
    relation traced(TypeId, Depth);
    /// Derived. `holds(holder, variable, depth)`: the binding of `holder` mentions `variable`, which is traced.
    relation holds(TypeId, TypeId, Depth);
    /// Derived. `variable` is non-generic at `depth`. Of all ways to it, the one whose owners come first is kept.
    lattice non_generic(TypeId, Depth, Dual<Way>);
    /// Derived. `on_way(step, variable, depth)`: the way kept for `variable` passes through `step`.
    relation on_way(TypeId, TypeId, Depth);
    /// Derived. `shared(variable, owner)`: `variable` is non-generic thanks to a binding of `owner`.
    relation shared(TypeId, ConstraintId);
    /// Derived. The new bindings lead to `variable`.
    relation exposed(TypeId);
    /// Derived. `stale(use, rule, variable)`: `use` copied `variable`, and would not copy it now.
    relation stale(ConstraintId, Rule, TypeId);
    /// Derived. `rigid`, a variable of a local annotation, is no longer generic in what it annotates.
    relation escaped(TypeId);

    // [trace] Follow bindings backwards, as far as the first anchor.
    traced(variable, depth) <-- asked(variable, depth);
    traced(holder, depth), holds(holder, variable, depth) <--
        traced(variable, depth), group(group), if !group.is_anchored(*variable, *depth),
        for holder in group.facts().holders(*variable);

    // [anchored] A parameter's type is the same at every use of a local definition in its scope...
    non_generic(variable, depth, Dual((None, None))) <--
        traced(variable, depth), group(group), if group.is_anchored(*variable, *depth);

    // [reached] ...and so is all that it is bound to.
    non_generic(variable, depth, Dual((way.0.0.max(group.store.owner_of(*holder)), Some(*holder)))) <--
        holds(holder, variable, depth), non_generic(holder, depth, way), group(group);

    // [way] One way is reason enough, so only its owners can release the variable.
    on_way(variable, variable, depth) <-- asked(variable, depth);
    on_way(holder, variable, depth), shared(variable, owner) <--
        on_way(step, variable, depth), non_generic(step, depth, way), group(group),
        if let Some(holder) = way.0.1, if let Some(owner) = group.store.owner_of(holder);

    // [refined] The copy is more general than the definition now is.
    stale(copier, Rule::Refined, variable) <--
        unified(constraint), group(group),
        for variable in group.facts().binds(*constraint), for copier in group.facts().copiers(variable);

    // [exposed] Only what the new bindings lead to can have changed its genericity.
    exposed(variable) <--
        unified(constraint), group(group),
        for bound in group.facts().binds(*constraint), for variable in group.held_by(bound);
    exposed(variable) <-- exposed(holder), group(group), for variable in group.held_by(*holder);
    asked(variable, group.depth_of_use(copier)) <--
        exposed(variable), group(group), for copier in group.facts().copiers(*variable);
    asked(rigid, depth) <-- exposed(rigid), group(group), if let Some(depth) = group.depth_outside(*rigid);

    // [captured] The use should have shared the variable that it copied. The type is no less polymorphic to look at,
    // which is why the paper has to check for this apart.
    stale(copier, Rule::Captured, variable) <--
        exposed(variable), non_generic(variable, depth, _), group(group),
        for copier in group.facts().copiers(*variable), if group.depth_of_use(copier) == *depth;

    // [escaped] An annotation promises that its variables are generic.
    escaped(rigid) <--
        exposed(rigid), non_generic(rigid, depth, _), group(group), if group.depth_outside(*rigid) == Some(*depth);
}

/// The derived relations that the solver acts on.
pub struct Derived {
    pub non_generic: Vec<TypeId>,
    pub shared: Vec<(TypeId, ConstraintId)>,
    pub stale: Vec<(ConstraintId, Rule, TypeId)>,
    pub escaped: Vec<TypeId>,
}

pub fn derive(group: &Solver, asked: Vec<(TypeId, Depth)>, unified: Option<ConstraintId>) -> Derived {
    let (group, unified) = (vec![(Lookup(group),)], unified.map(|id| (id,)).into_iter().collect());
    let mut rules = Genericity { group, asked, unified, ..Genericity::default() };
    rules.run();
    Derived {
        non_generic: rules.non_generic.into_iter().map(|(variable, ..)| variable).collect(),
        shared: rules.shared,
        stale: rules.stale,
        escaped: rules.escaped.into_iter().map(|(rigid,)| rigid).collect(),
    }
}
