//! The rules of the earlier algorithms.

use ascent::Dual;

use super::*;
use crate::rules::algorithms::search::{PapersTest, Search};
use crate::rules::algorithms::wholesale::Wholesale;
use crate::rules::algorithms::withdrawal::Withdrawal;

fn tried_in_turn(order: &[ConstraintId]) -> Vec<(ConstraintId, Time)> {
    order.iter().zip(0..).map(|(&constraint, attempt)| (constraint, Time { step: 0, attempt })).collect()
}

#[test]
fn the_papers_test_misses_the_reader_of_a_fresh_variable_that_the_search_finds() {
    let ([first, expecter, reader, sharer], [old, fresh]) = (constraints(), variables());
    let facts = Written {
        tried: tried_in_turn(&[first, expecter, reader, sharer]),
        binds: vec![(first, old), (first, fresh)],
        expects: vec![(expecter, old)],
        read: vec![(expecter, old), (reader, fresh)],
        shared: vec![(sharer, old, first)],
        ..Written::default()
    };
    let mut search = Search::over(&facts);
    search.deemed = rows([first]);
    search.run();
    assert_eq!(sorted(search.obsolete), [(first, Dual(0)), (expecter, Dual(1)), (reader, Dual(1))]);

    let mut test = PapersTest::over(&facts);
    test.deemed = rows([first]);
    test.run();
    assert_eq!(sorted(test.obsolete), [(first, Dual(0)), (expecter, Dual(1)), (sharer, Dual(1))]);
}

#[test]
fn a_wholesale_algorithm_takes_back_its_whole_extent() {
    let ([f], [later, changed, earlier]) = (definitions(), constraints());
    let [at_later, at_changed, at_earlier, literal] = sites(f);
    let facts = Written {
        atom: [at_later, at_changed, at_earlier, literal].map(|site| (site, f)).into(),
        placed: vec![(later, at_later), (changed, at_changed), (earlier, at_earlier)],
        tried: tried_in_turn(&[earlier, changed, later]),
        ..Written::default()
    };
    let obsolete = |extent: Option<Extent>, feature: Option<Feature>| {
        let mut rules = Wholesale::over(&facts);
        rules.deemed = rows([changed]);
        rules.disturbed = rows([f]);
        rules.takes_back = rows(extent);
        rules.predates = rows(feature);
        rules.run();
        sorted(rules.obsolete)
    };
    let phase_two = |rule| [at_later, at_changed, at_earlier].map(|site| (site, rule));
    assert_eq!(obsolete(Some(Extent::Definitions), None).last(), Some(&(literal, Rule::WholeGroup)));
    assert_eq!(obsolete(Some(Extent::PhaseTwo), None), phase_two(Rule::WholePhase));
    assert_eq!(obsolete(Some(Extent::UnifiedLater), None), [(at_later, Rule::UnifiedLater)]);
    assert_eq!(obsolete(None, Some(Feature::Locals)), phase_two(Rule::FellBack(Feature::Locals)));
}

#[test]
fn a_type_is_withdrawn_from_all_but_its_own_group_once_part_of_it_goes() {
    let ([edited, unrefined, steady, user], [cycle, apart]) = (definitions(), groups());
    let ([gone, recursive], [standing], [of_edited, of_unrefined, of_steady]) =
        (sites(unrefined), sites(steady), sites(user));
    let uses = [(recursive, unrefined), (of_edited, edited), (of_unrefined, unrefined), (of_steady, steady)];
    let facts = Written {
        infers: [edited, unrefined, steady].map(|def| (def, def.into())).into(),
        rests_on: vec![(unrefined.into(), gone), (steady.into(), standing)],
        uses: uses.map(|(site, used)| (site, used.into())).into(),
        member: vec![(unrefined, cycle), (steady, cycle), (user, apart)],
        ..Written::default()
    };
    let mut rules = Withdrawal::over(&facts);
    rules.anew = rows([edited]);
    rules.disturbed = rows([unrefined, steady]);
    rules.taken_back = rows([gone]);
    rules.run();
    assert_eq!(
        sorted(rules.obsolete),
        [(of_edited, Ground::Withdrawn(edited.into())), (of_unrefined, Ground::Withdrawn(unrefined.into()))]
    );
}
