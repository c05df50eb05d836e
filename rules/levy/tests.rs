//! The rule files of Levy's modules on a few facts written by hand.

use super::obsolete::Obsolescence;
use super::pruning::Pruning;
use super::schema::*;
use crate::rules::tests::sorted;

#[test]
fn a_changed_export_takes_the_group_of_each_need_that_asks_for_it() {
    let [own, stack, gone, push, pop] = ["own", "stack", "gone", "push", "pop"].map(Symbol::new);
    let facts = Written {
        asks: vec![(0, 0, stack, push), (0, 2, stack, pop)],
        looks_into: vec![(0, 3, gone)],
        member: vec![(0, 0, 0), (0, 1, 0), (0, 2, 1), (0, 3, 2), (0, 4, 3)],
        unlinked: vec![(0, 1, own), (0, 4, own)],
    };
    let mut rules = Obsolescence::over(&facts);
    rules.reexported = vec![(stack, push)];
    rules.replaced = rows([gone]);
    rules.edited = rows([own]);
    rules.run();
    assert_eq!(sorted(rules.redefined), [(0, 0, stack), (0, 3, gone)]);
    assert_eq!(rules.read, [(0, 1)]);
    assert_eq!(rules.reanalysed, [(0, 4)]);
}

#[test]
fn a_candidate_dies_if_no_other_import_allows_the_type_that_it_gives() {
    let (unknown, int, real) = (0, Some(0), Some(1));
    let mut rules = Pruning::default();
    rules.import = rows([0, 1]);
    rules.fits = vec![(0, 10), (0, 11), (0, 12), (1, 20)];
    rules.mentions = vec![(0, unknown), (1, unknown)];
    rules.gives =
        vec![(0, unknown, 10, int), (0, unknown, 11, real), (0, unknown, 12, None), (1, unknown, 20, real)];
    rules.run();
    let alive =
        rules.alive.iter().map(|(import, candidates)| (*import, candidates.iter().copied().collect()));
    assert_eq!(sorted(alive.collect()), [(0, vec![11, 12]), (1, vec![20])]);
}
