//! The rules that find dead code, and the chains that keep code alive.

use super::*;
use crate::rules::lifelines::Lifelines;
use crate::rules::unused::Liveness;

const PROGRAM: ItemId = ItemId::at(0);

fn items<const COUNT: usize>() -> [ItemId; COUNT] {
    std::array::from_fn(|index| ItemId::at(index as u32 + 1))
}

/// The rules after a run in which each of `top_level` is declared in the program.
fn run<'a>(facts: &'a Written, roots: &[(ItemId, Audience)], top_level: &[ItemId]) -> Liveness<'a> {
    let mut rules = Liveness::over(facts);
    rules.root = [roots, &[(PROGRAM, Audience::Program)]].concat();
    rules.declared = top_level.iter().map(|&item| (item, PROGRAM)).collect();
    rules.run();
    rules
}

fn firsts(rows: Vec<(ItemId, ItemId)>) -> Vec<ItemId> {
    sorted(rows.into_iter().map(|row| row.0).collect())
}

#[test]
fn what_no_root_leads_to_is_dead_even_in_a_cycle() {
    let all @ [main, helper, ping, pong] = items();
    let facts = Written {
        needs: vec![(main, helper), (ping, pong), (pong, ping), (ping, helper)],
        ..Written::default()
    };
    let rules = run(&facts, &[(main, Audience::Program)], &all);
    assert_eq!(firsts(rules.dead), [ping, pong]);
    assert_eq!(sorted(rules.mentioned), [(ping, pong), (pong, ping)]);
}

#[test]
fn a_guarded_need_takes_both_and_the_lesser_audience() {
    let all @ [main, test, made, unmade, tested, after_made, after_unmade, after_tested] = items();
    let facts = Written {
        needs: vec![(main, made), (test, tested), (test, made)],
        needs_if: vec![(main, made, after_made), (main, unmade, after_unmade), (main, tested, after_tested)],
        ..Written::default()
    };
    let rules = run(&facts, &[(main, Audience::Program), (test, Audience::Tests)], &all);
    assert_eq!(firsts(rules.dead), [unmade, after_unmade]);
    assert_eq!(firsts(rules.only_tested), [test, tested, after_tested]);
}

#[test]
fn only_the_outermost_is_reported_and_it_mentions_what_its_parts_do() {
    let [outer, inner, code, by_inner, by_code] = items();
    let facts = Written { needs: vec![(inner, by_inner), (code, by_code)], ..Written::default() };
    let mut rules = Liveness::over(&facts);
    rules.root = vec![(PROGRAM, Audience::Program)];
    rules.declared = vec![(outer, PROGRAM), (inner, outer), (by_inner, PROGRAM), (by_code, PROGRAM)];
    rules.nameless = vec![(code, inner)];
    rules.run();
    assert_eq!(firsts(rules.dead), [outer, by_inner, by_code]);
    assert_eq!(sorted(rules.mentioned), [(by_inner, outer), (by_code, outer)]);
}

#[test]
fn a_definition_is_not_mentioned_by_its_own_dead_branch() {
    let [definition, parameter, constructor, branch] = items();
    let facts = Written { needs: vec![(branch, parameter)], ..Written::default() };
    let mut rules = Liveness::over(&facts);
    rules.root = vec![(PROGRAM, Audience::Program)];
    rules.declared = vec![(definition, PROGRAM), (parameter, definition), (constructor, PROGRAM)];
    rules.nameless = vec![(branch, definition), (branch, constructor)];
    rules.run();
    assert_eq!((firsts(rules.dead), rules.mentioned), (vec![definition, constructor], Vec::new()));
}

#[test]
fn a_lifeline_is_a_shortest_chain_and_goes_through_the_code_that_compares() {
    let [main, near, far, branch, constructor, field, compared] = items();
    let facts = Written {
        needs: vec![(main, near), (near, far), (main, far)],
        needs_if: vec![(near, constructor, branch), (compared, far, field)],
        ..Written::default()
    };
    let mut rules = Lifelines::over(&facts);
    rules.root = vec![(main, Audience::Program), (compared, Audience::Program)];
    rules.contents = rows([compared]);
    rules.living = rows([main, near, far, branch, constructor, compared, field]);
    rules.run();
    let kept_by = rules.kept_by.into_iter().filter_map(|(item, chain)| Some((item, chain.0.0.1?))).collect();
    assert_eq!(sorted(kept_by), [(near, main), (far, main), (branch, near), (field, far)]);
}
