//! CPL's rule files on a few facts written by hand.

use std::sync::Arc;

use super::obsolete::Obsolescence;
use super::schema::*;
use super::types::Round;
use crate::lang::cpl::description::CPL;
use crate::lang::cpl::order::Order;
use crate::lang::cpl::system::System;
use crate::rules::tests::sorted;

const CLAUSE: ClauseId = ClauseId::at(0);

fn system() -> Arc<System> {
    Arc::new(System { order: Order::parse(CPL).unwrap(), alternatives: Default::default() })
}

/// The least types of whole numbers, of decimals and of truth values.
fn basics() -> [Type; 3] {
    [Literal::Whole, Literal::Decimal, Literal::Truth].map(|literal| system().order.least(literal))
}

/// Node 0 has the form `made`, and its inputs are leaves of these types.
fn tree(made: Form, inputs: &[&Type]) -> Written {
    let mut facts = Written { form: vec![(NodeId::at(0), made)], ..Written::default() };
    for (index, &ty) in (0..).zip(inputs) {
        facts.leaf.push((CLAUSE, NodeId::at(index + 1), Element::new(&system(), ty.clone())));
        facts.input.push((NodeId::at(index + 1), NodeId::at(0), index));
    }
    facts
}

fn round(facts: &Written) -> Round<'_> {
    let mut rules = Round::over(facts);
    rules.due = vec![(CLAUSE,)];
    rules.run();
    rules
}

fn choice() -> Form {
    Form::Choice([1, 2].map(NodeId::at).into())
}

#[test]
fn each_form_makes_its_type_from_those_of_its_inputs() {
    let [whole, real, truth] = basics();
    let pair = Type::structure([whole.clone(), real.clone()]);
    let function = Type::function(truth.clone(), real.clone());
    let cases: [(Form, &[&Type], &Type); 11] = [
        (Form::Same, &[&real], &real),
        (Form::Spread(Type::structure([Type::Unknown, Type::Unknown])), &[&pair], &pair),
        (Form::Component(1), &[&pair], &real),
        (Form::Function(truth.clone()), &[&real], &function),
        (Form::Application, &[&function], &real),
        (Form::Negation, &[&whole], &whole),
        (choice(), &[&whole, &real], &real),
        (Form::Structure(2), &[&whole, &real], &pair),
        (Form::Operation(Operator::Add), &[&whole, &whole], &whole),
        (Form::Operation(Operator::Divide), &[&whole, &whole], &real),
        (Form::Operation(Operator::Less), &[&whole, &real], &truth),
    ];
    for (made, inputs, expected) in cases {
        let typed = round(&tree(made.clone(), inputs)).typed;
        let found = typed.iter().find(|(node, _)| *node == NodeId::at(0)).map(|(_, ty)| ty.get());
        assert_eq!(found, Some(expected), "{made:?}");
    }
}

#[test]
fn an_arm_above_the_last_approximation_raises_it_and_makes_its_clauses_stale() {
    let ([whole, real, _], recursion, other) = (basics(), RecursionId::at(0), ClauseId::at(1));
    let mut facts = tree(choice(), &[&whole, &real]);
    facts.body = vec![(recursion, NodeId::at(0))];
    facts.mentions = vec![(other, recursion)];
    facts.approximated = vec![(recursion, whole)];
    let rules = round(&facts);
    assert_eq!(rules.approximation[0].1.get(), &real);
    assert_eq!(sorted(rules.raised_by), [(recursion, NodeId::at(0)), (recursion, NodeId::at(2))]);
    assert_eq!(rules.stale, [(other,)]);

    facts.approximated = vec![(recursion, real)];
    assert_eq!(round(&facts).stale, []);
}

#[test]
fn a_doubt_makes_obsolete_only_the_users_that_assumed_another_type() {
    let ([whole, real, _], name) = (basics().map(Some), Symbol::new("a"));
    let facts = Written {
        sees: vec![(2, name, 1), (3, name, 1)],
        assumed: vec![(2, name, whole.clone()), (3, name, real.clone()), (5, name, whole)],
        declared: [2, 3, 5].map(|user| (user, name, real.clone())).into(),
        ..Written::default()
    };
    let mut rules = Obsolescence::over(&facts);
    rules.doubted = vec![(name, 1)];
    rules.run();
    assert_eq!(rules.redefined, [(2, name)]);
}
