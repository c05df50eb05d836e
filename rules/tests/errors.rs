//! The rules that decide what is an error, and whom it blames.

use super::*;
use crate::rules::blame::Blame;
use crate::rules::errors::Errors;

/// The terms of one definition, which have these forms.
fn terms<const COUNT: usize>(forms: [Form; COUNT]) -> (Written, [Site; COUNT]) {
    let (all, ty) = (sites::<COUNT>(DefId::at(0)), TypeId::at(0));
    let row =
        |(site, form)| (site, form, ty, Inferred::Type(ty), Phase::One, Reason::Defined { within: None });
    (Written { constraint: all.into_iter().zip(forms).map(row).collect(), ..Written::default() }, all)
}

/// Each of `parts` is given with the failures that it leaves and how much it is suspected.
fn blame<'a>(facts: &'a Written, failure: Site, parts: &[(Site, usize, Suspicion)]) -> Blame<'a> {
    let mut rules = Blame::over(facts);
    for (order, &(part, failures, suspicion)) in parts.iter().enumerate() {
        rules.conflict.push((failure, part, order));
        rules.leaves.push((failure, part, failures));
        rules.suspected.push((failure, part, suspicion));
    }
    rules
}

#[test]
fn the_culprit_is_no_bystander_mends_most_is_most_suspected_and_comes_last() {
    let (facts, [annotation, list, a, b, failure]) =
        terms([Form::Annotation, Form::List, Form::Atom, Form::Atom, Form::Atom]);
    let culprit = |parts: &[(Site, usize, Suspicion)]| {
        let mut rules = blame(&facts, failure, parts);
        rules.passes_on = vec![(failure, list)];
        rules.run();
        rules.culprit
    };
    assert_eq!(culprit(&[(a, 1, 1), (annotation, 0, 0)]), [(failure, a)]);
    assert_eq!(culprit(&[(a, 1, 1), (list, 0, 0)]), [(failure, a)]);
    assert_eq!(culprit(&[(a, 0, 1), (b, 1, 0)]), [(failure, a)]);
    assert_eq!(culprit(&[(a, 0, 0), (b, 0, 1)]), [(failure, a)]);
    assert_eq!(culprit(&[(a, 0, 0), (b, 0, 0)]), [(failure, b)]);
}

#[test]
fn an_atom_that_is_to_blame_excuses_the_later_failures_that_it_would_mend() {
    let (facts, [record, atom, earlier, failure, later]) =
        terms([Form::Record, Form::Atom, Form::Atom, Form::Atom, Form::Atom]);
    let excused = |part: Site| {
        let mut rules = blame(&facts, failure, &[(part, 0, 0)]);
        rules.failed = vec![(earlier, 0), (failure, 1), (later, 2)];
        rules.mends = vec![(failure, part, earlier), (failure, part, later)];
        rules.run();
        rules.excused
    };
    assert_eq!(excused(atom), [(later,)]);
    assert_eq!(excused(record), []);
}

#[test]
fn a_value_is_blamed_where_it_is_used_and_only_at_its_first_wrong_use() {
    let (facts, [record, name, failure, later]) = terms([Form::Record, Form::Atom, Form::Atom, Form::Atom]);
    let mut rules = blame(&facts, failure, &[(record, 0, 0), (name, 1, 0)]);
    rules.upstream = vec![(failure, record)];
    rules.failed = vec![(failure, 0), (later, 1)];
    rules.mends = vec![(failure, record, later)];
    rules.run();
    assert_eq!(rules.cause, [(failure, record)]);
    assert_eq!(rules.culprit, [(failure, name)]);
    assert_eq!(rules.excused, [(later,)]);
}

#[test]
fn each_mistake_is_one_error() {
    let [f] = definitions();
    let [failure, excused, huge, also_huge] = sites(f);
    let mut rules = Errors::default();
    rules.failed = vec![(failure, 0), (excused, 1), (huge, 2), (also_huge, 3)];
    rules.excused = rows([excused]);
    rules.overflowed = rows([also_huge, huge]);
    rules.problem = rows([0, 1, 2]);
    rules.unresolved = vec![(0, Answer::None), (1, Answer::Several)];
    rules.too_large = rows([f.into()]);
    rules.run();
    let conflicts = [Fault::Conflict(failure), Fault::Conflict(huge)];
    let others = [Fault::Undefined(0), Fault::Ambiguous(1), Fault::Flaw(2), Fault::TooLarge(f.into())];
    assert_eq!(sorted(rules.error), rows(conflicts.into_iter().chain(others)));
}
