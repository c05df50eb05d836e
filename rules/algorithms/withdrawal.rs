//! How a change travels up the program in Algorithms A to F (the paper's Figures 7 and 11), which have no cut-off: a
//! type is withdrawn from its users as soon as anything that it is made of goes, even if it will come back the same.

use crate::base::lookup::Lookup;
use crate::engine::constraint::{DefId, Site, Target};
use crate::engine::program::Program;
use crate::engine::trace::Ground;

ascent::ascent! {
    struct Withdrawal<'a>;

    /// Input. The program as it now is.
    relation program(Lookup<'a, Program>);
    /// Input. `def` was removed and introduced again.
    relation modified(DefId);
    /// Input. The constraint at `site` has been taken back.
    relation taken_back(Site);
    /// Input. `def` is in a group in which something has been taken back.
    relation disturbed(DefId);
    /// Derived. The type of `target` is not known for the moment.
    relation withdrawn(Target);
    /// Derived. The constraint at `site` is obsolete, on these grounds.
    relation obsolete(Site, Ground);

    // [modified] Changing a definition removes its node, and every arc to it.
    withdrawn(target) <-- modified(def), program(program), for target in program.inferred_parts(*def);

    // [unrefined] S(n) meets V(def), for the definition or for one that is recursive with it.
    withdrawn(target) <--
        disturbed(def), program(program), for target in program.inferred_parts(*def),
        for site in program.rests_on(target), taken_back(site);

    // [withdrawn] Deem obsolete the uses of the definition.
    obsolete(program.site(user), Ground::Withdrawn(*target)) <--
        withdrawn(target), program(program), for user in program.users(*target), if !program.is_monomorphic(user);
}

/// The rows of the input relations.
#[derive(Default)]
pub struct Losses {
    pub modified: Vec<(DefId,)>,
    pub taken_back: Vec<(Site,)>,
    pub disturbed: Vec<(DefId,)>,
}

pub fn obsolete(
    program: &Program,
    Losses { modified, taken_back, disturbed }: Losses,
) -> Vec<(Site, Ground)> {
    let program = vec![(Lookup(program),)];
    let mut rules = Withdrawal { program, modified, taken_back, disturbed, ..Withdrawal::default() };
    rules.run();
    rules.obsolete
}
