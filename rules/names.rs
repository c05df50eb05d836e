//! Names are facts too: which declarations must be lowered again because a name that they mention has changed.
//!
//! Lowering again is cheap, and the engine redoes only what then differs.

use std::collections::BTreeMap;

use crate::base::lookup::Lookup;
use crate::base::symbol::Symbol;

/// What a front end knows about who mentions what. It numbers its own scopes and declarations.
pub trait Mentions {
    /// The declarations that can see `scope` and have `name` anywhere in their text.
    fn mentioning(&self, scope: usize, name: Symbol) -> Vec<usize>;

    /// The scope and name of `declaration`, if it is a type synonym.
    fn synonym(&self, declaration: usize) -> Option<(usize, Symbol)>;
}

ascent::ascent! {
    struct Names<'a>;

    /// Input. The front end's indexes.
    relation index(Lookup<'a, dyn Mentions + 'a>);
    /// Input and derived. `changed(scope, name, edit)`: through `edit`, `name` may mean something else in `scope`.
    relation changed(usize, Symbol, usize);
    /// Input and derived. `stale(declaration, edit)`: `edit` may have changed what `declaration` lowers to.
    relation stale(usize, usize);

    // [mentioned] The name may now be undefined, ambiguous or shadowed, or mean another value or type.
    stale(declaration, edit) <--
        changed(scope, name, edit), index(index), for declaration in index.mentioning(*scope, *name);

    // [through-synonym] A synonym changes with whatever it names.
    changed(scope, name, edit) <--
        stale(declaration, edit), index(index), if let Some((scope, name)) = index.synonym(*declaration);
}

/// All that the rows of `changed` and `stale` make stale, each with the edits that account for it.
pub fn stale(
    index: &dyn Mentions,
    changed: Vec<(usize, Symbol, usize)>,
    stale: Vec<(usize, usize)>,
) -> BTreeMap<usize, Vec<usize>> {
    let mut rules = Names { index: vec![(Lookup(index),)], changed, stale, ..Names::default() };
    rules.run();
    rules.stale.sort_unstable();
    let mut stale: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    rules.stale.into_iter().for_each(|(declaration, edit)| stale.entry(declaration).or_default().push(edit));
    stale
}
