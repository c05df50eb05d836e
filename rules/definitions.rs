//! From one definition to the next: the uses that a change makes obsolete in definitions that were not edited.
//!
//! Unlike the closure inside a group, these rules are not run to the end at once. A group is settled, its types are
//! compared with the old ones, and only those that differ are fed back as `retyped`. That is the early cut-off.

use super::schema::*;

rules! {
    Definitions: kept(atom, uses, infers, member, names_type)
        given(retyped, retargeted, anew, reshaped, named_type, was_member, was_monomorphic);

    /// `obsolete(constraint, ground)`.
    relation obsolete(Site, Ground);
    /// `user(constraint, target)`: a use of the retyped `target`.
    relation user(Site, Target);
    /// `rehoused(constraint, target)`: a use of `target` by a member that stays as it is while its group is rebuilt.
    relation rehoused(Site, Target);
    /// `monomorphic(constraint)`: one of those uses shares the type of what it uses, and takes no copy.
    relation monomorphic(Site);
    /// `respelled(definition)`: a type that it names has another meaning.
    relation respelled(DefId);

    // [user]
    user(constraint, target) <-- retyped(target), uses(constraint, target);

    // [rehoused]
    rehoused(constraint, target) <--
        was_member(definition, _), !anew(definition), atom(constraint, definition), uses(constraint, target);

    // [monomorphic] Within a recursive group, an inferred type is not general yet (the paper's section 4).
    monomorphic(constraint) <--
        (user(constraint, target) | rehoused(constraint, target)),
        infers(target.def, target), member(target.def, group), member(constraint.def, group);

    // [redefined] The use holds an instance of a type that is gone...
    obsolete(constraint, Ground::Retyped(*target)) <-- user(constraint, target), !monomorphic(constraint);

    // [redefined-name] ...or of another definition's type...
    obsolete(constraint, Ground::Retargeted) <-- retargeted(constraint, _, _);

    // [redefined-member] ...or, within a group, variables that are gone.
    obsolete(constraint, Ground::Replaced(*target)) <--
        was_monomorphic(constraint), rehoused(constraint, target), anew(target.def);

    // [regrouped] A cycle has formed, so the use must share the type that it copied...
    obsolete(constraint, Ground::CycleFormed) <--
        rehoused(constraint, _), monomorphic(constraint), !was_monomorphic(constraint);

    // [regrouped-apart] ...or one has broken, so it may copy the type that it shared.
    obsolete(constraint, Ground::CycleBroke) <--
        was_monomorphic(constraint), rehoused(constraint, _), !monomorphic(constraint);

    // [respelled] An alias has another meaning whenever a type in it has, so this sees through aliases.
    respelled(definition) <--
        named_type(definition, position, before), names_type(definition, position, after), if before != after;

    // [type-redefined] Phase one has built the old meaning into every type of the definition (section 6).
    obsolete(constraint, Ground::Respelled) <-- respelled(definition), atom(constraint, definition);

    // [redefined-operator] Otherwise a name in it has become a primitive, or groups another way, or stopped doing so.
    obsolete(constraint, Ground::Reparsed) <--
        reshaped(definition), !respelled(definition), atom(constraint, definition);
}
