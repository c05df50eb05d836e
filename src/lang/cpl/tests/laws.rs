//! The laws of a lattice, for the built-in orders and under both rules for structures.

use proptest::prelude::*;
use proptest::sample::select;

use super::for_all;
use crate::lang::cpl::description::{CPL, PL1};
use crate::lang::cpl::order::Order;
use crate::lang::cpl::system::{Alternatives, System};
use crate::lang::cpl::types::Type;

const CPL_TYPES: &[&str] =
    &["index", "integer", "real", "double", "complex", "Boolean", "logical", "string", "general"];
const PL1_TYPES: &[&str] = &[
    "fixed(1,0)",
    "fixed(5,0)",
    "fixed(5,5)",
    "fixed(6,2)",
    "float",
    "character(1)",
    "character(9)",
    "general",
];

fn system(description: &str, similar: bool) -> System {
    System {
        order: Order::parse(description).unwrap(),
        alternatives: Alternatives { similar, ..Default::default() },
    }
}

/// Small types, so that three of them often have one shape or one number of atoms.
fn types(system: &System, names: &[&str], with_holes: bool) -> impl Strategy<Value = Type> + use<> {
    let mut atoms: Vec<Type> = names.iter().map(|name| system.order.named(name).unwrap()).collect();
    atoms.push(Type::function(atoms[0].clone(), atoms[1].clone()));
    atoms.push(Type::function(atoms[0].clone(), atoms[2].clone()));
    atoms.extend(std::iter::repeat_n(Type::Unknown, if with_holes { 4 } else { 0 }));
    let (atom, pair) = (Type::Unknown, Type::structure([Type::Unknown, Type::Unknown]));
    let shapes = vec![
        atom.clone(),
        pair.clone(),
        Type::structure([pair.clone(), atom.clone()]),
        Type::structure([atom.clone(), pair]),
        Type::structure([atom.clone(), atom.clone(), atom]),
    ];
    let whole = (select(shapes), prop::collection::vec(select(atoms), 3));
    prop_oneof![12 => whole.prop_map(|(shape, atoms)| shape.unflatten(&mut atoms.into_iter())), 1 => Just(Type::Unknown)]
}

#[test]
fn join_is_commutative_associative_and_idempotent() {
    for (description, names) in [(CPL, CPL_TYPES), (PL1, PL1_TYPES)] {
        for similar in [false, true] {
            let system = system(description, similar);
            // A structure with `unknown` inside has no number of atoms yet, so it is in no class of similar types.
            let any = || types(&system, names, !similar);
            for_all(4_000, 1, (any(), any(), any()), |(first, second, third)| {
                let both = system.join(&first, &second);
                prop_assert_eq!(system.join(&first, &first), Some(first.clone()));
                prop_assert_eq!(&both, &system.join(&second, &first));
                prop_assert_eq!(
                    both.as_ref().and_then(|both| system.join(both, &third)),
                    system.join(&second, &third).and_then(|rest| system.join(&first, &rest))
                );
                let upwards = both.map(|both| system.transfer(&first, &both));
                prop_assert!(upwards.is_none_or(|how| how.is_some_and(|how| !how.lossy && !how.checked)));
                Ok(())
            });
        }
    }
}

#[test]
fn unflatten_undoes_flatten() {
    for_all(500, 1, types(&system(CPL, true), CPL_TYPES, false), |found| {
        let atoms = found.flatten();
        prop_assert!(atoms.iter().all(|atom| atom.components().is_none()));
        prop_assert_eq!(found.unflatten(&mut atoms.into_iter()), found);
        Ok(())
    });
}

#[test]
fn the_reconstructed_lattice_has_ten_elements_and_thirteen_edges() {
    let system = system(CPL, false);
    let named = CPL_TYPES.iter().map(|name| system.order.named(name).unwrap());
    let all: Vec<Type> = named.chain([Type::Unknown]).collect();
    let below = |lower: &Type, higher: &Type| lower != higher && system.is_at_most(lower, higher);
    let pairs = all.iter().flat_map(|lower| all.iter().map(move |higher| (lower, higher)));
    let edges = pairs.filter(|(lower, higher)| {
        below(lower, higher) && !all.iter().any(|between| below(lower, between) && below(between, higher))
    });
    assert_eq!((all.len(), edges.count()), (10, 13));
}

#[test]
fn nil_is_compatible_only_with_nil() {
    let system = system(CPL, false);
    assert!(Type::Nil.is_compatible(&Type::Nil) && !Type::Nil.is_compatible(&Type::General));
    assert_eq!(system.transfer(&Type::General, &Type::Nil), None);
}

#[test]
fn a_description_that_gives_no_lattice_is_refused_with_the_reason() {
    for (description, reason) in [
        ("a < c\na < d\nb < c\nb < d", "a and b have no least upper bound, since c and d are above both"),
        ("a < b < a", "a and b are each above the other"),
        ("general < a", "general and a are each above the other"),
        ("a < b\nb > c", "line 2: `b > c` cannot name a basic type"),
        ("family f(p, q) by q - p, q", "line 1: write a family as"),
        ("whole = general", "constants cannot have type general"),
    ] {
        let refusal = Order::parse(description).unwrap_err();
        assert!(refusal.contains(reason), "{refusal}");
    }
}
