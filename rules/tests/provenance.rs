//! The rules that link each obsolete constraint to what it follows from.

use super::*;
use crate::rules::provenance::Cause::{Edit, Entry};
use crate::rules::provenance::Provenance;

#[test]
fn a_chain_goes_through_bindings_and_types_back_to_the_edit() {
    let [edited, middle, top] = definitions();
    let ([in_edited], [user, reader, sharer], [in_top]) = (sites(edited), sites(middle), sites(top));
    let mut rules = Provenance::default();
    rules.anew = rows([edited]);
    rules.reached = vec![(edited, 7)];
    rules.listed = vec![(0, user), (1, reader), (2, sharer), (3, in_top)];
    rules.grounded = vec![(0, Ground::Retyped(edited.into())), (3, Ground::Withdrawn(middle.into()))];
    // The first of these points forwards.
    rules.followed = vec![(0, sharer), (1, user), (2, in_edited)];
    rules.rested_on = vec![(middle.into(), reader)];
    rules.run();
    assert_eq!(sorted(rules.because), [(0, Edit(7)), (1, Entry(0)), (2, Edit(7)), (3, Entry(1))]);
    assert_eq!(sorted(rules.type_because), [(edited.into(), Edit(7)), (middle.into(), Entry(1))]);
}

#[test]
fn a_name_answers_to_the_edit_that_brought_its_meaning_or_else_to_all_that_reached_it() {
    let [user, added, old] = definitions();
    let [renamed, reimported, respelled] = sites(user);
    let mut rules = Provenance::default();
    rules.anew = rows([added]);
    rules.reached = vec![(added, 4), (user, 4), (user, 5)];
    rules.listed = vec![(0, renamed), (1, reimported), (2, respelled)];
    rules.retargeted = vec![(renamed, None, Some(added.into())), (reimported, Some(old.into()), None)];
    rules.grounded = vec![(2, Ground::Respelled)];
    rules.run();
    assert_eq!(sorted(rules.because), [(0, Edit(4)), (1, Edit(4)), (1, Edit(5)), (2, Edit(4)), (2, Edit(5))]);
}

#[test]
fn a_change_of_group_or_of_order_answers_to_the_edit_that_made_it() {
    let ([f, g, elsewhere], [cycle, apart]) = (definitions(), groups());
    let [regrouped, displaced] = sites(f);
    let mut rules = Provenance::default();
    rules.listed = vec![(0, regrouped), (1, displaced)];
    rules.grounded = vec![(0, Ground::CycleFormed), (1, Ground::Reordered(cycle))];
    rules.grouped = vec![(f, cycle), (g, cycle), (elsewhere, apart)];
    rules.reached = vec![(g, 4), (elsewhere, 5)];
    rules.moved = vec![(cycle, 6)];
    rules.run();
    assert_eq!(sorted(rules.because), [(0, Edit(4)), (1, Edit(6))]);
}
