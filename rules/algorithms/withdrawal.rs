//! How a change travels up the program in Algorithms A to F (the paper's Figures 7 and 11), which have no cut-off: a
//! type is withdrawn from its users as soon as anything that it is made of goes, even if it will come back the same.

use crate::rules::schema::*;

rules! {
    Withdrawal: kept(infers, rests_on, uses, member) given(anew, disturbed, taken_back);

    /// `withdrawn(target)`: its type is not known for the moment.
    relation withdrawn(Target);
    /// `recursive(constraint)`: it uses a withdrawn type from within that type's own group.
    relation recursive(Site);
    /// `obsolete(constraint, ground)`.
    relation obsolete(Site, Ground);

    // [modified] Changing a definition removes its node, and every arc to it.
    withdrawn(target) <-- anew(definition), infers(definition, target);

    // [unrefined] S(n) meets V(def), for the definition or for one that is recursive with it.
    withdrawn(target) <--
        disturbed(definition), infers(definition, target), rests_on(target, constraint), taken_back(constraint);

    // [recursive] Figure 13 keeps a change from going round a cycle.
    recursive(constraint) <--
        withdrawn(target), uses(constraint, target), member(target.def, group), member(constraint.def, group);

    // [withdrawn] Deem obsolete the other uses of the definition.
    obsolete(constraint, Ground::Withdrawn(*target)) <--
        withdrawn(target), uses(constraint, target), !recursive(constraint);
}
