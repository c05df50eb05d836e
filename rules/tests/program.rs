//! The rules that carry a change from one definition or unit to others.

use super::*;
use crate::base::symbol::Symbol;
use crate::rules::definitions::Definitions;
use crate::rules::names::Names;

#[test]
fn a_new_type_reaches_the_uses_that_copied_it_and_so_does_a_new_meaning() {
    let ([f, g, h], [cycle, apart]) = (definitions(), groups());
    let ([in_g], [in_h, renamed]) = (sites(g), sites(h));
    let facts = Written {
        uses: vec![(in_g, f.into()), (in_h, f.into())],
        infers: vec![(f, f.into())],
        member: vec![(f, cycle), (g, cycle), (h, apart)],
        ..Written::default()
    };
    let mut rules = Definitions::over(&facts);
    rules.retyped = rows([f.into()]);
    rules.retargeted = vec![(renamed, None, Some(g.into()))];
    rules.run();
    assert_eq!(sorted(rules.obsolete), [(in_h, Ground::Retyped(f.into())), (renamed, Ground::Retargeted)]);
}

#[test]
fn a_use_goes_when_it_enters_or_leaves_a_cycle_or_what_it_shares_is_replaced() {
    let ([f, edited, joined, parted, steady], [old, new, apart]) = (definitions(), groups());
    let [of_edited, of_joined, of_parted, of_steady] = sites(f);
    let uses = [(of_edited, edited), (of_joined, joined), (of_parted, parted), (of_steady, steady)];
    let facts = Written {
        atom: uses.map(|(site, _)| (site, f)).into(),
        uses: uses.map(|(site, used)| (site, used.into())).into(),
        infers: uses.map(|(_, used)| (used, used.into())).into(),
        member: vec![(f, new), (edited, new), (joined, new), (steady, new), (parted, apart)],
        ..Written::default()
    };
    let mut rules = Definitions::over(&facts);
    rules.anew = rows([edited]);
    rules.was_member = vec![(f, old)];
    rules.was_monomorphic = rows([of_edited, of_parted, of_steady]);
    rules.run();
    let replaced = Ground::Replaced(edited.into());
    assert_eq!(
        sorted(rules.obsolete),
        [(of_edited, replaced), (of_joined, Ground::CycleFormed), (of_parted, Ground::CycleBroke)]
    );
}

#[test]
fn a_reshaped_definition_goes_whole_and_for_its_types_if_those_changed() {
    let [f, g] = definitions();
    let ([in_f], [in_g]) = (sites(f), sites(g));
    let [old, new] = [0, 1].map(|index| Some(MeaningId::at(index)));
    let facts = Written {
        atom: vec![(in_f, f), (in_g, g)],
        names_type: vec![(f, 0, new), (g, 0, old)],
        ..Written::default()
    };
    let mut rules = Definitions::over(&facts);
    rules.reshaped = rows([f, g]);
    rules.named_type = vec![(f, 0, old), (g, 0, old)];
    rules.run();
    assert_eq!(sorted(rules.obsolete), [(in_f, Ground::Respelled), (in_g, Ground::Reparsed)]);
}

#[test]
fn a_changed_answer_makes_its_readers_stale_through_aliases_and_texts() {
    let [alias, user, quoter, summary, respaced, bystander] = [0, 1, 2, 3, 4, 5].map(UnitId::at);
    let [home, other] = [0, 1].map(ScopeId::at);
    let name = |text| Lookup::Name(home, Namespace::Type, Symbol::new(text));
    let facts = Written {
        looked_up: vec![
            (Reader::Lowering(alias), name("Id")),
            (Reader::Lowering(user), name("Ids")),
            (Reader::Errors(quoter), Lookup::Text(user)),
            (Reader::Errors(summary), Lookup::Contents(other)),
            (Reader::Lowering(bystander), name("Other")),
        ],
        alias: vec![(alias, name("Ids"))],
        within: vec![(alias, home), (user, home), (respaced, other)],
        ..Written::default()
    };
    let mut rules = Names::over(&facts);
    rules.changed = vec![(name("Id"), Some(7))];
    rules.rewritten = rows([respaced]);
    rules.run();
    assert_eq!(sorted(rules.relowered), rows([alias, user, respaced]));
    let lowered = [alias, user].map(|unit| (Reader::Lowering(unit), Some(7)));
    let worded = [quoter, summary].map(|unit| (Reader::Errors(unit), None));
    assert_eq!(sorted(rules.stale), [lowered, worded].concat());
}
