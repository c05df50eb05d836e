//! The rules that say why a term has its type, and why a constraint was not redone.

use ascent::Dual;

use super::*;
use crate::rules::derivation::{Bearing, ELSEWHERE, Telling};
use crate::rules::sparing::{Grace, Sparing};

#[test]
fn a_type_rests_on_where_its_value_comes_from_and_on_the_bindings_that_show_in_it() {
    let ([def], [inside, defining, owner, read, bystander], [a, b, c]) =
        (definitions(), constraints(), variables());
    let [call, name, value, elsewhere] = sites(def);
    let facts = Written {
        placed: vec![(inside, name), (defining, value), (bystander, elsewhere)],
        binds: vec![(owner, a), (read, b), (bystander, c)],
        read: vec![(owner, b), (bystander, a)],
        ..Written::default()
    };
    let mut rules = Bearing::over(&facts);
    rules.questioned = rows([call]);
    rules.shows = rows([a]);
    rules.encloses = vec![(call, name), (elsewhere, call)];
    rules.draws_on = vec![(name, value)];
    rules.run();
    let bears = sorted(rules.bears.iter().map(|&(id, Dual(distance))| (id, distance)).collect());
    assert_eq!(bears, [(inside, 0), (defining, 1), (owner, ELSEWHERE), (read, ELSEWHERE)]);
}

#[test]
fn each_constraint_is_a_premise_of_the_one_that_takes_it_nearest_to_the_question() {
    let ([last, middle, first, beside], [asked, a, b]) = (constraints(), variables());
    let mut rules = Telling::default();
    rules.wanted = rows([asked]);
    rules.touches =
        vec![(last, asked), (last, a), (middle, a), (middle, b), (first, b), (beside, b), (beside, asked)];
    rules.closed = rows([beside]);
    rules.run();
    assert_eq!(sorted(rules.premise), [(last, middle), (beside, first)]);
}

#[test]
fn a_function_that_rests_on_nothing_is_a_premise_of_all_that_learn_from_it() {
    let ([lambda, name, function], [asked, parameter, argument, result]) = (constraints(), variables());
    let mut rules = Telling::default();
    rules.wanted = rows([asked]);
    rules.closed = rows([function]);
    rules.touches =
        vec![(lambda, asked), (lambda, parameter), (lambda, result), (name, parameter), (name, argument)];
    rules.touches.extend([(function, argument), (function, result)]);
    rules.run();
    assert_eq!(sorted(rules.premise), [(lambda, name), (lambda, function), (name, function)]);
}

#[test]
fn each_algorithm_has_its_own_reason_to_let_a_constraint_stand() {
    let ([def, elsewhere], [group, other_group], [ty]) = (definitions(), groups(), variables());
    let ([plus, g, f, reader, new], [far]) = (sites(def), sites(elsewhere));
    let stated =
        |site, phase| (site, Form::Atom, ty, Inferred::Type(ty), phase, Reason::Defined { within: None });
    let facts =
        Written { constraint: vec![stated(plus, Phase::One), stated(g, Phase::Two)], ..Written::default() };
    let by = |rule| {
        let mut rules = Sparing::over(&facts);
        rules.questioned = rows([plus, g]);
        rules.goes_by = rows([rule]);
        rules.grouped = vec![(def, group), (elsewhere, other_group)];
        rules.listed = vec![(0, f), (1, reader), (2, new), (3, far)];
        rules.grounded = [0, 2, 3].map(|entry| (entry, Ground::Retargeted)).into();
        rules.taken_back = rows([f, reader, far]);
        rules.run();
        assert!(rules.spared.iter().all(|&(site, ..)| site == g));
        (
            rules.in_phase_one.len(),
            sorted(rules.spared.iter().map(|&(_, grace, other)| (grace, other)).collect()),
        )
    };
    let first = (Grace::NothingBound, new);
    assert_eq!(by(Rule::WholeGroup), (0, vec![first]));
    assert_eq!(by(Rule::UnifiedLater), (1, vec![(Grace::UnifiedEarlier, f), first]));
    for (rule, grace) in [(Rule::Read, Grace::ReadNothing), (Rule::SharedVariable, Grace::SharedNothing)] {
        assert_eq!(by(rule), (1, vec![(grace, f), (grace, reader), first]));
    }
}
