//! What each piece of redone work follows from: the chains that `why` prints, each of which ends at an edit.
//!
//! The other rules say why a constraint is obsolete in terms of definitions and bindings. These turn that into links
//! between the entries of one step.

use super::schema::*;

/// What something follows from directly.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Cause {
    Edit(EditIndex),
    Entry(EntryIndex),
}

rules! {
    Provenance: given(listed, grounded, followed, retyped, rested_on, retargeted, reached, anew, grouped, moved);

    /// `because(entry, cause)`.
    relation because(EntryIndex, Cause);
    /// `type_because(target, cause)`: what changed the type of `target`, or had it withdrawn.
    relation type_because(Target, Cause);
    /// `in_question(target)`: something answers to the type of `target`.
    relation in_question(Target);
    /// `answers_to(entry, target)`: it is obsolete because of what became of the type of `target`.
    relation answers_to(EntryIndex, Target);
    /// `premise(constraint)`: something went with `constraint`, or rested on it.
    relation premise(Site);
    /// `redone(constraint, cause)`: that premise was redone, and `cause` stands for it.
    relation redone(Site, Cause);
    /// `renamed_by(constraint, edit)`: `edit` added or removed something that the name at `constraint` means or meant.
    relation renamed_by(Site, EditIndex);
    /// `rewired_by(group, edit)`: `edit` changed the uses of a member of `group`.
    relation rewired_by(GroupId, EditIndex);
    /// `candidate(entry, cause)`: a row of `because`, unless it points forwards.
    relation candidate(EntryIndex, Cause);

    // [premise]
    premise(constraint) <-- (followed(_, constraint) | rested_on(_, constraint));

    // [redone] A constraint stands for itself if it is listed...
    redone(constraint, Cause::Entry(*entry)) <-- premise(constraint), listed(entry, constraint);

    // [redone-anew] ...but those of an edited definition are not, so there the edit stands for them.
    redone(constraint, Cause::Edit(*edit)) <--
        premise(constraint), !listed(_, constraint), anew(constraint.def), reached(constraint.def, edit);

    // [followed] Within a group, a constraint follows from its premise.
    candidate(entry, cause) <-- followed(entry, constraint), redone(constraint, cause);

    // [answers-to] Between groups, it follows from whatever changed the type that it used.
    answers_to(entry, target) <-- grounded(entry, ground), if let Some(target) = ground.used_type();

    // [in-question]
    in_question(target) <-- (retyped(target) | answers_to(_, target));

    // [type-edited] That is the edit, if the definition is checked anew...
    type_because(target, Cause::Edit(*edit)) <-- in_question(target), anew(target.def), reached(target.def, edit);

    // [type-rested] ...and otherwise those of the constraints that its type was or is made of which were redone.
    type_because(target, cause) <--
        in_question(target), !anew(target.def), rested_on(target, constraint), redone(constraint, cause);

    // [through-type]
    candidate(entry, cause) <-- answers_to(entry, target), type_because(target, cause);

    // [reshaped] A definition that is lowered to other terms answers to the edits that had it lowered again.
    candidate(entry, Cause::Edit(*edit)) <--
        grounded(entry, ground), if ground.is_whole(), listed(entry, constraint), reached(constraint.def, edit);

    // [renamed-by] A name answers to fewer: those that also brought or took away what it means.
    renamed_by(constraint, edit) <--
        retargeted(constraint, before, after), for meaning in before.iter().chain(after),
        anew(meaning.def), reached(meaning.def, edit), reached(constraint.def, edit);

    // [renamed]
    candidate(entry, Cause::Edit(*edit)) <-- renamed_by(constraint, edit), listed(entry, constraint);

    // [reimported] If no meaning came or went, the edit was to what is imported or exposed.
    candidate(entry, Cause::Edit(*edit)) <--
        retargeted(constraint, _, _), !renamed_by(constraint, _), listed(entry, constraint), reached(constraint.def, edit);

    // [rewired-by] A cycle forms or breaks through an edit to one of its members...
    rewired_by(group, edit) <-- grouped(definition, group), reached(definition, edit);

    // [regrouped] ...and every use whose group that changes answers to it.
    candidate(entry, Cause::Edit(*edit)) <--
        grounded(entry, ground), if ground.rule() == Rule::Regrouped, listed(entry, constraint),
        grouped(constraint.def, group), rewired_by(group, edit);

    // [reordered]
    candidate(entry, Cause::Edit(*edit)) <-- grounded(entry, ?Ground::Reordered(group)), moved(group, edit);

    // [because] An algorithm that settles a group twice can make a constraint obsolete again, for a cause that came
    // after it. Leaving those out keeps every chain finite.
    because(entry, cause) <-- candidate(entry, cause), if !matches!(cause, Cause::Entry(other) if other >= entry);
}
