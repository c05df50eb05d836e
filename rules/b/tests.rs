//! B's rule files on a few facts written by hand.

use super::investigation::Investigation;
use super::schema::*;
use super::sharing::Sharing;
use super::variants::Circularity;
use crate::lang::b::syntax::Sort;
use crate::rules::tests::sorted;

fn units<const COUNT: usize>() -> [Key; COUNT] {
    std::array::from_fn(|copy| Key { name: Symbol::new("DO"), sort: Sort::Command, copy: copy as u32 })
}

#[test]
fn each_event_puts_up_the_units_one_call_away_and_then_their_whole_group() {
    let [ping, pong, caller, edited] = units();
    let facts = Written {
        calls: vec![(ping, pong), (pong, ping), (caller, ping)],
        mentions: vec![(caller, edited)],
        member: vec![(ping, ping), (pong, ping), (caller, caller), (edited, edited)],
        ..Written::default()
    };
    let investigated = |give: &dyn Fn(&mut Investigation<'_>)| {
        let mut rules = Investigation::over(&facts);
        give(&mut rules);
        rules.run();
        sorted(rules.investigate)
    };
    assert_eq!(
        investigated(&|rules| rules.reworded = rows([ping])),
        [(ping, "restarted", pong), (ping, "reworded", ping), (pong, "restarted", ping)]
    );
    assert_eq!(investigated(&|rules| rules.changed = rows([ping])), [(caller, "redefined", ping)]);
    assert_eq!(investigated(&|rules| rules.regrouped = rows([caller])), [(caller, "regrouped", ping)]);
    assert_eq!(investigated(&|rules| rules.toggled = rows([edited])), [(caller, "withdrawn", edited)]);
}

#[test]
fn a_unit_inherits_from_its_callees_but_a_cycle_keeps_nothing_alive() {
    let ([edited, caller, settled], [own, below, gone]) =
        (units(), ["own", "below", "gone"].map(Symbol::new));
    let facts = Written {
        calls: vec![(caller, edited), (edited, caller), (caller, settled)],
        shares: vec![(edited, own)],
        inherited: vec![(settled, below), (caller, gone)],
        ..Written::default()
    };
    let mut rules = Sharing::over(&facts);
    rules.rewired = rows([edited]);
    rules.run();
    assert_eq!(sorted(rules.upstream), rows([edited, caller]));
    assert_eq!(
        sorted(rules.inherits),
        sorted(vec![(edited, own), (edited, below), (caller, own), (caller, below)])
    );
}

#[test]
fn a_new_arc_is_circular_if_old_ones_lead_back() {
    let [a, b, c, leaf] = [0, 1, 2, 3].map(|cell| Ancestor { member: 0, cell, is_key: false });
    let facts = Written { contains: vec![(a, b), (b, c), (c, a), (a, leaf)], ..Written::default() };
    let mut rules = Circularity::over(&facts);
    rules.added = vec![(a, b), (a, leaf)];
    rules.run();
    assert_eq!(rules.circular, [(a, b)]);
}
