//! Which variables of a local definition are generic, and what a new binding changes about that. Read it beside
//! section 5.1 and Figure 14 of the paper, whose example this is:
//!
//! ```text
//! Define he x y -> (let res -> (let hx -> head x in hx = y) in res)
//! ```
//!
//! Phase one gives `x` the type `@a` and `hx` the type `@d`. If the use of `hx` is unified before `head`, nothing ties
//! `@d` to a parameter, so the use takes a copy of it. Then `head` binds `@a` to `[@d]`. The type of `hx` is no less
//! polymorphic to look at, but `@d` has become non-generic, and the use must share it after all.
//!
//! | Figure 14 deems uses obsolete | Here |
//! |---|---|
//! | on unifying, if the type of a definition is refined | `[refined]` |
//! | on unifying, if a variable in it has changed genericity | `[captured]` |
//! | on deeming a constraint obsolete, for the same two reasons | `[read]` and `[released]` in `closure.rs` |
//! | if the function that introduces a non-local parameter is refined | `[redefined]` in `definitions.rs` |
//!
//! The figure compares whole types and redoes every use. These rules go by single variables, and redo only the uses
//! that copied them.

use ascent::Dual;
use ascent::lattice::ord_lattice::OrdLattice;

use super::schema::*;

/// A chain of bindings from a parameter to a variable. Both fields are `None` for the parameter's own variable.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Chain {
    /// The last in canonical order of the owners of its bindings.
    latest: Option<ConstraintId>,
    /// The variable one step nearer to the parameter.
    pub holder: Option<TypeId>,
}

impl Chain {
    /// This chain to `holder`, made longer by the binding that `owner` gave it.
    fn through(self, holder: TypeId, owner: ConstraintId) -> Chain {
        Chain { latest: self.latest.max(Some(owner)), holder: Some(holder) }
    }
}

/// Of two chains, the one whose owners come first is kept: a fresh check would have had that one too.
type Earliest = Dual<OrdLattice<Chain>>;

rules! {
    Genericity: kept(anchor, binds, mentions, copied, uses_local, promised) given(instantiating, unified);

    // Part one. "The genericity of a type variable depends on the context": it is non-generic in a definition that is
    // declared at some depth if bindings lead to it from a parameter in scope there.

    /// `asked(variable, depth)`: is `variable` generic in a definition that is declared at `depth`?
    relation asked(TypeId, Depth);
    /// `leads(variable, depth)`: bindings lead from `variable` to one that was asked about at `depth`.
    relation leads(TypeId, Depth);
    /// `step(holder, owner, variable, depth)`: on such a way, `owner` bound `holder` to a type with `variable` in it.
    relation step(TypeId, ConstraintId, TypeId, Depth);
    /// `non_generic(variable, depth, chain)`: the answer is no, because of `chain`.
    lattice non_generic(TypeId, Depth, Earliest);

    // [asked] A use needs to know which variables to copy.
    asked(variable, depth) <-- instantiating(variable, depth);

    // [leads] Search backwards from the variable in question, so as never to visit the rest of the scope...
    leads(variable, depth) <-- asked(variable, depth);

    // [step] ...as far as the first parameter in scope.
    leads(holder, depth), step(holder, owner, variable, depth) <--
        leads(variable, depth), anchor(variable, bound_at), if bound_at > depth,
        mentions(holder, variable), binds(owner, holder);

    // [parameter] The type of a parameter is the same at every use of a definition in its scope (`@a`)...
    non_generic(variable, depth, Dual(OrdLattice(Chain::default()))) <--
        leads(variable, depth), anchor(variable, bound_at), if bound_at <= depth;

    // [acquired] ...and so is all that it is bound to: "the non-genericity of `@a` is acquired by `@d`".
    non_generic(variable, depth, Dual(OrdLattice(chain.through(*holder, *owner)))) <--
        step(holder, owner, variable, depth), non_generic(holder, depth, ?Dual(OrdLattice(chain)));

    // Part two. A use that shares a variable records whose bindings made it do so, for `[released]`.

    /// `on_chain(link, variable, depth)`: the chain that is kept for `variable` passes through `link`.
    relation on_chain(TypeId, TypeId, Depth);
    /// `shares(variable, owner)`: `variable` is non-generic thanks to a binding of `owner`.
    relation shares(TypeId, ConstraintId);

    // [chain-end]
    on_chain(variable, variable, depth) <-- asked(variable, depth);

    // [chain] One chain is reason enough, so only its owners can release the variable.
    on_chain(holder, variable, depth), shares(variable, owner) <--
        on_chain(link, variable, depth), non_generic(link, depth, ?Dual(OrdLattice(chain))),
        if let Some(holder) = chain.holder, binds(owner, holder);

    // Part three. The checks that Figure 14's `idcheck` makes after it has unified a constraint.

    /// `exposed(variable)`: the new bindings lead to `variable`, so only it can have changed genericity.
    relation exposed(TypeId);
    /// `obsolete(constraint, rule, variable)`: the use copied `variable`, and would not copy it now.
    relation obsolete(ConstraintId, Rule, TypeId);
    /// `escaped(variable)`: it is promised to be generic, and no longer is. The paper's language has no annotations.
    relation escaped(TypeId);

    // [refined] "If I(d) is refined": the copy is more general than the definition now is.
    obsolete(copier, Rule::Refined, variable) <--
        unified(constraint), binds(constraint, variable), copied(copier, variable);

    // [exposed]
    exposed(variable) <-- unified(constraint), binds(constraint, holder), mentions(holder, variable);

    // [exposed-further]
    exposed(variable) <-- exposed(holder), mentions(holder, variable);

    // [asked-again] Ask part one again, for each use that copied such a variable...
    asked(variable, depth) <-- exposed(variable), copied(copier, variable), uses_local(copier, depth);

    // [captured] ..."or any type variables in I(d) have changed genericity".
    obsolete(copier, Rule::Captured, variable) <--
        exposed(variable), non_generic(variable, depth, _), copied(copier, variable), uses_local(copier, depth);

    // [asked-promised] Ask it for each annotation too...
    asked(variable, depth) <-- exposed(variable), promised(variable, depth);

    // [escaped] ...whose promise may now be broken.
    escaped(variable) <-- exposed(variable), non_generic(variable, depth, _), promised(variable, depth);
}
