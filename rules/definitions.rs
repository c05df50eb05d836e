//! From one definition to the next: the uses that a change makes obsolete in definitions that were not edited.
//!
//! Unlike the closure inside a group, these rules are not run to the end at once. A group is settled, its types are
//! compared with the old ones, and only those that differ are fed back as `retyped`. That is the early cut-off.

use crate::base::lookup::Lookup;
use crate::engine::constraint::{DefId, Site, Target, Use};
use crate::engine::program::Program;
use crate::engine::trace::Ground;

ascent::ascent! {
    struct Definitions<'a>;

    /// Input. The program as it now is.
    relation program(Lookup<'a, Program>);
    /// Input. The type that users of `target` see is not what it was.
    relation retyped(Target);
    /// Input. The identifier at `use` means another definition than it did, or none, or one for the first time.
    relation retargeted(Use);
    /// Input. `def` is checked anew, so its type is made of new variables.
    relation replaced(DefId);
    /// Input. `respelled(def, ground)`: `def` has the same tokens but another body, since a type or an operator that it names has changed.
    relation respelled(DefId, Ground);
    /// Input. `def` is in a group whose members have changed.
    relation regrouped(DefId);
    /// Input. `use`, in a group that is being rebuilt, shared the type of its definition instead of copying it.
    relation was_monomorphic(Use);
    /// Derived. The constraint at `site` is obsolete, on these grounds.
    relation obsolete(Site, Ground);

    // [redefined] It holds an instance of a type that is gone...
    obsolete(program.site(user), Ground::Retyped(*target)) <--
        retyped(target), program(program), for user in program.users(*target), if !program.is_monomorphic(user);

    // [redefined-name] ...or of another definition's type...
    obsolete(program.site(*user), Ground::Retargeted(*user)) <-- retargeted(user), program(program);

    // [redefined-member] ...or, within a group, variables that are gone.
    obsolete(program.site(*user), Ground::Replaced(target)) <--
        was_monomorphic(user), program(program), if let Some(target) = program.target(*user),
        let used = target.def, replaced(used);

    // [regrouped] A cycle has formed, so the use must share the type that it copied...
    obsolete(program.site(user), Ground::CycleFormed(user)) <--
        regrouped(def), program(program), for user in program.uses_in(*def),
        if program.is_monomorphic(user), !was_monomorphic(user);

    // [regrouped-apart] ...or one has broken, so it may copy the type that it shared.
    obsolete(program.site(*user), Ground::CycleBroke(*user)) <--
        was_monomorphic(user), program(program), if !program.is_monomorphic(*user);

    // [type-redefined] Phase one has built the old meaning into every type of the definition (the paper's section 6).
    obsolete(atom, ground) <-- respelled(def, ground), program(program), for atom in program.atoms(*def);
}

/// The rows of the input relations.
#[derive(Default)]
pub struct Changes {
    pub retyped: Vec<Target>,
    pub retargeted: Vec<Use>,
    pub replaced: Vec<DefId>,
    pub respelled: Vec<(DefId, Ground)>,
    pub regrouped: Vec<DefId>,
    pub was_monomorphic: Vec<Use>,
}

pub fn obsolete(program: &Program, changes: Changes) -> Vec<(Site, Ground)> {
    fn rows<T>(column: Vec<T>) -> Vec<(T,)> {
        column.into_iter().map(|value| (value,)).collect()
    }
    let mut rules = Definitions {
        program: vec![(Lookup(program),)],
        retyped: rows(changes.retyped),
        retargeted: rows(changes.retargeted),
        replaced: rows(changes.replaced),
        respelled: changes.respelled,
        regrouped: rows(changes.regrouped),
        was_monomorphic: rows(changes.was_monomorphic),
        ..Definitions::default()
    };
    rules.run();
    rules.obsolete
}
