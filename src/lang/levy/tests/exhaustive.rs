//! The linker against trying every choice of overloads, with a plain unifier that shares nothing with the store.

use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::RngExt;
use proptest::test_runner::TestRng;

use super::checked;
use crate::base::symbol::Symbol;
use crate::lang::levy::link::{Fault, Outcome};
use crate::lang::levy::lists::{Lists, Need};
use crate::lang::levy::types::{Former, Type, View};
use crate::lang::testing::{seeded, share};

type Substitution = BTreeMap<Symbol, Type>;

fn applied(ty: &Type, known: &Substitution) -> Type {
    ty.map(&mut |part| {
        if let Type::Unknown(name) = part { known.get(name).map(|bound| applied(bound, known)) } else { None }
    })
}

fn unify(left: &Type, right: &Type, view: View<'_>, known: &mut Substitution) -> bool {
    match (applied(left, known), applied(right, known)) {
        (left, right) if left == right => true,
        (Type::Unknown(name), ty) | (ty, Type::Unknown(name)) => {
            !ty.any(&mut |part| *part == Type::Unknown(name)) && known.insert(name, ty).is_none()
        }
        (left, right) => {
            let seen = |ty: Type| if ty.is(Former::TwoPart) { ty.seen(view) } else { ty };
            let (Type::Applied(former, left), Type::Applied(other, right)) = (seen(left), seen(right)) else {
                return false;
            };
            former == other
                && left.len() == right.len()
                && left.iter().zip(&right).all(|(left, right)| unify(left, right, view, known))
        }
    }
}

/// Every way to choose an overload in `supplier` for each of `needs`, with its unifier.
fn solutions(needs: &[&Need], supplier: &Lists, known: &Substitution) -> Vec<(Vec<usize>, Substitution)> {
    let Some((need, rest)) = needs.split_first() else { return vec![(Vec::new(), known.clone())] };
    let mut found = Vec::new();
    for view in [View::Concrete(&supplier.abstractions), View::Abstract] {
        for (overload, export) in supplier.overloads(need.name).enumerate() {
            let (generic, mut known) = (export.ty.as_ref().unwrap(), known.clone());
            let instance = generic.body.instance(&generic.binders, &[variable_of(rest.len())]);
            if unify(&need.ty, &instance, view, &mut known) {
                let extended = solutions(rest, supplier, &known).into_iter();
                found.extend(extended.map(|(choices, known)| ([vec![overload], choices].concat(), known)));
            }
        }
        if !found.is_empty() {
            break;
        }
    }
    found
}

/// The type variable of the instance for the need that has `after` others after it.
fn variable_of(after: usize) -> Type {
    Type::Unknown(Symbol::new(&format!("#{after}")))
}

fn program(random: &mut TestRng) -> String {
    let has_two_parts = random.random_ratio(1, 4);
    let ground: &[&str] = if has_two_parts {
        &["Matrix{Sparse}", "Matrix{Dense}", "Matrix", "Sparse"]
    } else {
        &["int", "char", "real", "list int"]
    };
    let signature = |random: &mut TestRng, open: &[&str], tenths: u32| {
        let mut part = || {
            let from = if random.random_ratio(tenths, 10) { open } else { ground };
            from[random.random_range(0..from.len())].to_owned()
        };
        format!("{} -> {}", part(), part())
    };
    let imports: String = (0..random.random_range(1..=6))
        .map(|_| {
            format!(
                "import f{} : {};",
                random.random_range(0..3),
                signature(random, &["?a", "?b", "?c", "?d", "?a", "?b", "list ?c"], 8)
            )
        })
        .collect();
    let mut exports = BTreeSet::new();
    for name in 0..3 {
        for _ in 0..random.random_range(1..=5) {
            let ty = signature(random, &["t", "list t"], 1);
            let binder = if ty.split(' ').any(|word| word == "t") { "\\t. " } else { "" };
            exports.insert(format!("export f{name} : {binder}{ty};"));
        }
    }
    format!(
        "module A uses B {{ {imports} }}\nmodule B {{ abstraction p : Sparse -> Matrix; {} }}",
        Vec::from_iter(exports).concat()
    )
}

/// Returns the kind of the outcome.
fn compare(
    all: &[Need],
    group: &[usize],
    outcome: &Outcome,
    supplier: &Lists,
    has_two_parts: bool,
) -> &'static str {
    let solve = |chosen: &[usize]| {
        solutions(&chosen.iter().map(|&need| &all[need]).collect::<Vec<_>>(), supplier, &Substitution::new())
    };
    let expected = solve(group);
    let place = |need: &usize| group.binary_search(need).unwrap();
    match outcome.faults.first() {
        None => {
            let [(choices, known)] = &expected[..] else { panic!("{} solutions", expected.len()) };
            assert_eq!(
                *choices,
                outcome.bindings.iter().map(|binding| binding.export.overload).collect::<Vec<_>>()
            );
            outcome
                .unifier
                .iter()
                .for_each(|(name, ty)| assert_eq!(*ty, applied(&Type::Unknown(*name), known)));
            "linked"
        }
        Some(Fault::NoSolution { needs, is_minimal }) => {
            assert!(expected.is_empty() && solve(needs).is_empty() && *is_minimal);
            for left_out in needs {
                let rest: Vec<usize> = needs.iter().copied().filter(|need| need != left_out).collect();
                assert!(!solve(&rest).is_empty(), "{needs:?} is not minimal");
            }
            if needs.len() > 1 { "conflict" } else { "misfit" }
        }
        Some(Fault::Ambiguous { need, candidates }) => {
            let possible: BTreeSet<usize> =
                expected.iter().map(|(choices, _)| choices[place(need)]).collect();
            let listed: BTreeSet<usize> = candidates.iter().map(|export| export.overload).collect();
            // With two-part types the list may include a candidate whose solution has more abstract matches.
            assert!(
                possible.len() > 1 && (listed == possible || has_two_parts && listed.len() > 1),
                "{listed:?} {possible:?}"
            );
            "ambiguous"
        }
        Some(Fault::OpenInstance { need, .. }) => {
            let [(_, known)] = &expected[..] else { panic!("{} solutions", expected.len()) };
            assert!(!applied(&variable_of(group.len() - 1 - place(need)), known).is_ground());
            "open instance"
        }
        Some(_) => panic!("no other fault can arise here"),
    }
}

#[test]
fn the_linker_agrees_with_trying_every_choice_of_overloads() {
    let mut tally = BTreeMap::new();
    for seed in 0..share(1_500) {
        let text = program(&mut seeded(seed));
        let levy = checked(&text);
        let (unit, supplier) = (&levy.program.units[0], &levy.program.modules.all[1].lists);
        for group in &unit.groups {
            let compare = || {
                compare(
                    &unit.needs,
                    &group.needs,
                    group.outcome.as_ref().unwrap(),
                    supplier,
                    text.contains("Matrix{"),
                )
            };
            let kind = std::panic::catch_unwind(std::panic::AssertUnwindSafe(compare));
            *tally.entry(kind.unwrap_or_else(|_| panic!("seed {seed}:\n{text}"))).or_insert(0) += 1;
        }
    }
    assert_eq!(tally.len(), 5, "some verdict was never reached: {tally:?}");
}
