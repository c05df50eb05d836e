//! Every input relation, once. The rule files name the ones that they read, and know nothing else of retyck.
//!
//! A **kept** relation stands from one edit to the next, in an index of whoever implements [`Facts`] for it, and a
//! rule looks up only the rows that it needs. A **given** relation says what has just happened, and its rows are
//! handed over for one run. So every run starts from an edit, and costs what that affects.
//!
//! A constraint is a [`Site`] in the program at large, and a [`ConstraintId`] within its recursive group, where ids
//! follow the canonical order.

pub use super::columns::*;
use super::provider::schema;
pub use super::provider::{Facts, Found, Pattern, Relation, all, rows};

schema! { $
    kept {
        /// The term at `constraint` has the type `inferred`, and for `reason` its context expects `expected`.
        constraint(constraint: Site, form: Form, expected: TypeId, inferred: Inferred, phase: Phase, reason: Reason);

        // What unifying a constraint did. Its facts go when it is taken back.

        /// `constraint` bound `variable`: the paper's `S`.
        binds(constraint: ConstraintId, variable: TypeId);
        /// The binding of `holder` has `variable` in it.
        mentions(holder: TypeId, variable: TypeId);
        /// `constraint` followed the binding that another gave to `variable`.
        read(constraint: ConstraintId, variable: TypeId);
        /// `constraint` uses a local definition, and took a fresh copy of its generic `variable`.
        copied(constraint: ConstraintId, variable: TypeId);
        /// It took no copy of `variable`, which a binding of `owner` had helped to make non-generic.
        shared(constraint: ConstraintId, variable: TypeId, owner: ConstraintId);
        /// `constraint` was last unified, or failed, at `time`.
        tried(constraint: ConstraintId, time: Time);

        // What phase one left behind.

        /// `constraint` of this group is that of the term at `site`.
        placed(constraint: ConstraintId, site: Site);
        /// `variable` is in the expected type of `constraint`: the paper's `V`.
        expects(constraint: ConstraintId, variable: TypeId);
        /// `variable` is in the type of a parameter, or of a definition still being inferred, that is bound at
        /// `depth`. If it is in none, `depth` is greater than any other.
        anchor(variable: TypeId, depth: Depth);
        /// `constraint` uses a local definition that is declared at `depth`.
        uses_local(constraint: ConstraintId, depth: Depth);
        /// The annotation of a local definition that is declared at `depth` says that `variable` is generic.
        promised(variable: TypeId, depth: Depth);

        // Between definitions.

        /// `constraint` is that of an atom of `definition`.
        atom(constraint: Site, definition: DefId);
        /// The atom of `constraint` is a name that means `target`.
        uses(constraint: Site, target: Target);
        /// `definition` defines `target` and declares no type for it.
        infers(definition: DefId, target: Target);
        /// The type that was inferred for `target` is made of bindings of `constraint`, among others.
        rests_on(target: Target, constraint: Site);
        /// `definition` is in the recursive group `group`.
        member(definition: DefId, group: GroupId);
        /// `definition` comes after those of lower `rank` in its file.
        ranked(definition: DefId, rank: u32);
        /// The type's name that is number `position` in `definition` has `meaning`, if it has any.
        names_type(definition: DefId, position: usize, meaning: Option<MeaningId>);

        // Between units.

        /// `reader` was made from the answer to `lookup`, even if that answer was "nothing".
        looked_up(reader: Reader, lookup: Lookup);
        /// `unit` is an alias, and the answer to `lookup`.
        alias(unit: UnitId, lookup: Lookup);
        /// `unit` is declared in `scope`.
        within(unit: UnitId, scope: ScopeId);

        // Between the items that can be dead.

        /// If `user` is alive, so is `used`.
        needs(user: ItemId, used: ItemId);
        /// If both `user` and `guard` are alive, so is `used`.
        needs_if(user: ItemId, guard: ItemId, used: ItemId);
    }

    given {
        // Within a group.

        /// `constraint` is obsolete for a reason outside the run.
        deemed(constraint: ConstraintId);
        /// `constraint` has just been unified.
        unified(constraint: ConstraintId);
        /// A local definition that is declared at `depth`, and has `variable` in its type, is about to be used.
        instantiating(variable: TypeId, depth: Depth);
        /// `constraint` has failed, or two spellings of one type met in it, so that order mattered.
        contested(constraint: ConstraintId);
        /// `constraint` has failed, but holds when it is tried with its supports alone.
        unexplained(constraint: ConstraintId);
        /// How `constraint` came out rests on `support`: see `support.rs`.
        supports(support: ConstraintId, constraint: ConstraintId);

        // What a step has changed.

        /// Through `edit`, if it was one, `lookup` may have another answer.
        changed(lookup: Lookup, edit: Option<EditIndex>);
        /// The text of `unit` has changed, if only in blanks and comments.
        rewritten(unit: UnitId);
        /// `edit` had `definition` lowered again, or removed it.
        reached(definition: DefId, edit: EditIndex);
        /// `definition` is checked anew, phase one and all, or is gone.
        anew(definition: DefId);
        /// `definition` has the tokens that it had, but was lowered to other terms or types.
        reshaped(definition: DefId);
        /// A row of `names_type` for a reshaped `definition`, as it was before.
        named_type(definition: DefId, position: usize, meaning: Option<MeaningId>);
        /// The type that the users of `target` see is not what it was.
        retyped(target: Target);
        /// The name at `constraint` meant `before`, and now means `after`, which is something else.
        retargeted(constraint: Site, before: Option<Target>, after: Option<Target>);
        /// `definition` was in `group`, whose store cannot stay as it is.
        was_member(definition: DefId, group: GroupId);
        /// In such a `group`, of the members that are not anew, `later` came next after `earlier`.
        preceded(group: GroupId, earlier: DefId, later: DefId);
        /// In such a group, `constraint` shared the type of the member that it uses, and took no copy.
        was_monomorphic(constraint: Site);
        /// In such a `group`, `constraint` was contested, and its definition is not anew.
        was_contested(group: GroupId, constraint: Site);

        // What a step has derived.

        /// `constraint` is number `entry` among those that the step made obsolete.
        listed(entry: EntryIndex, constraint: Site);
        /// It is obsolete on `ground`. There can be several.
        grounded(entry: EntryIndex, ground: Ground);
        /// It went with `premise`, another constraint of its group.
        followed(entry: EntryIndex, premise: Site);
        /// A row of `rests_on`, at any time in the step.
        rested_on(target: Target, constraint: Site);
        /// `definition` is in `group`, or was until this step.
        grouped(definition: DefId, group: GroupId);
        /// The members of `group` changed places, which counts as `edit`.
        moved(group: GroupId, edit: EditIndex);

        // What is wrong with one unit.

        /// `constraint` is the one at place `order` among the unit's that fail.
        failed(constraint: Site, order: usize);
        /// `constraint` fails for the size of its types.
        overflowed(constraint: Site);
        /// `part`, at place `order` in a check, is in a minimal set that `constraint` cannot hold with.
        conflict(constraint: Site, part: Site, order: usize);
        /// If that `part` is left out, `failures` constraints of the group still fail.
        leaves(constraint: Site, part: Site, failures: usize);
        /// If it is left out, `other`, which fails, holds.
        mends(constraint: Site, part: Site, other: Site);
        /// The language suspects that `part` this much.
        suspected(constraint: Site, part: Site, suspicion: Suspicion);
        /// That `part` is a lambda, list, tuple or record of the right shape, so the conflict lies inside it.
        passes_on(constraint: Site, part: Site);
        /// That `part` helps to make a value, which comes to the rest of the conflict through a name or a pipe.
        upstream(constraint: Site, part: Site);
        /// Mending what another error blames would mend `constraint` too: see `blame.rs`.
        excused(constraint: Site);
        /// The front end found something wrong at one place, and numbered that `problem`.
        problem(problem: usize);
        /// A name stands at that place, and looking it up gave `answer` instead of one meaning.
        unresolved(problem: usize, answer: Answer);
        /// The type that was inferred for `target` is too large to keep.
        too_large(target: Target);

        // Why a term has its type, and why a constraint was not redone.

        /// The question is about `term`.
        questioned(term: Site);
        /// To read that type out, the binding of `variable` must be followed.
        shows(variable: TypeId);
        /// `inner` is a part of `outer`. The value of a definition counts as a part of its pattern.
        encloses(outer: Site, inner: Site);
        /// `term` gets its value from `source`: a name from its binder, and a binder from its pattern or what that matches.
        draws_on(term: Site, source: Site);
        /// The type in question, as it was stated, has `variable` in it.
        wanted(variable: TypeId);
        /// `constraint` is needed for that type, and has `variable` on one of its sides as it was stated.
        touches(constraint: ConstraintId, variable: TypeId);
        /// The inferred side of such a `constraint` is a scheme, and so has no variable in common with any other.
        closed(constraint: ConstraintId);
        /// The algorithm finds by `rule` what goes with a constraint that has changed.
        goes_by(rule: Rule);

        // For dead code.

        /// `item` is alive for `audience`, whatever uses it.
        root(item: ItemId, audience: Audience);
        /// `item` has a name or a place by which it can be reported, and stands within `outer`.
        declared(item: ItemId, outer: ItemId);
        /// `code` has neither, and would go with `outer`.
        nameless(code: ItemId, outer: ItemId);
        /// `item` is alive for the audience that is asked about: see `unused.rs`.
        living(item: ItemId);
        /// Such an `item` stands for all the parts of a value, and for no code.
        contents(item: ItemId);

        // For the earlier algorithms.

        /// The algorithm takes back `extent` with any constraint.
        takes_back(extent: Extent);
        /// The group has `feature`, which the algorithm predates.
        predates(feature: Feature);
        /// `definition` is in the group at hand, or in one in which something has been taken back.
        disturbed(definition: DefId);
        /// `constraint` had been unified, and has been taken back.
        taken_back(constraint: Site);
    }
}
