//! What an edit redoes and what it leaves alone, and that neither edits nor interface files change any result.

use std::collections::BTreeSet;
use std::path::Path;

use proptest::prelude::RngExt;

use super::{checked, rows};
use crate::analysis::Analysis;
use crate::base::diagnostic::{self, Diagnostic};
use crate::base::step::Outcome;
use crate::lang::Options;
use crate::lang::levy::checker::Levy;
use crate::lang::levy::facts::TOPIC;
use crate::lang::levy::file;
use crate::lang::separate::{Company, Interface};
use crate::lang::testing::{self, PATH, assert_explained, edit, errors, files, seeded, share};

/// The checker after the last version of a sequence of the corpus.
fn after(name: &str) -> Levy {
    let sequences: Vec<serde_json::Value> =
        serde_json::from_str(include_str!("../../../../corpus/levy/edits.json")).unwrap();
    let sequence = sequences.iter().find(|sequence| sequence["name"] == name).unwrap();
    let mut levy = Levy::default();
    for version in sequence["versions"].as_array().unwrap() {
        edit(&mut levy, version["text"].as_str().unwrap());
    }
    assert!(errors(&levy).is_empty());
    levy
}

/// The modules that were analysed, and the units that were linked.
fn redone(levy: &Levy) -> [String; 2] {
    ["analysed", "linked"].map(|relation| rows(levy, relation, &[0]).join("; "))
}

#[test]
fn after_a_change_to_a_body_its_users_are_neither_analysed_nor_linked() {
    assert_eq!(redone(&after("m09-a-body-changes")), ["B", ""]);
}

#[test]
fn after_a_change_to_a_heading_its_users_are_only_linked() {
    let levy = after("m10-a-heading-changes");
    assert_eq!(redone(&levy), ["B", "A"]);
    assert_eq!(rows(&levy, "unifiers", &[1, 2]), ["?a real", "?b char"]);
}

#[test]
fn a_new_call_checks_one_new_instance_and_keeps_the_old() {
    let levy = after("m11-one-more-instance");
    assert_eq!(redone(&levy), ["H; A", "A; M.G<char, char>"]);
    assert_eq!(rows(&levy, "requests", &[1]), ["M.G<int, int>", "M.G<char, char>"]);
}

#[test]
fn only_the_imports_that_share_unknowns_with_a_changed_name_are_linked_again() {
    let text = "module A uses B { f(g()); h() } module B { proc f(x : int); proc g() : int; proc h(); proc unused() }";
    let mut levy = checked(text);
    let step = edit(
        &mut levy,
        &text.replace("proc f(x : int)", "proc f(x : int) : char").replace("unused()", "unused(x : int)"),
    );
    assert_eq!(
        step.obsolete.iter().map(|entry| (&*entry.atom, entry.rule)).collect::<Vec<_>>(),
        [("f", "redefined"), ("g", "read")]
    );
    assert_eq!((&step.obsolete[1].causes.obsolete[..], step.work.phase_two), (&[0][..], 4));
}

#[test]
fn within_an_edited_module_only_the_groups_that_differ_are_linked_again() {
    let text = "module A uses B { f(g()); proc own(x : int) : int; proc user() : int = own(g()) }
                module B { proc f(x : int); proc g() : int; proc h() }";
    let mut levy = checked(text);
    let text = text.replace("f(g());", "h(); f(g());");
    assert_eq!(edit(&mut levy, &text).work.phase_two, 2);
    assert_eq!(rows(&levy, "unifiers", &[1, 2]), ["?a void", "?b int", "?c void"]);
    let step = edit(&mut levy, &text.replace("own(x : int)", "own(x : char)"));
    let [entry] = &step.obsolete[..] else { panic!("{:#?}", step.obsolete) };
    assert_eq!((&*entry.definition.name, entry.rule, entry.outcome), ("user", "reanalysed", Outcome::Failed));
}

#[test]
fn each_overload_of_a_new_module_follows_from_its_own_declaration() {
    let step = edit(&mut Levy::default(), "module A { proc f(x : int); proc f(x : char) }");
    let causes = step.retyped.iter().flat_map(|retyped| &retyped.causes.edits);
    let texts: Vec<&str> = causes.map(|&index| step.edits[index].after.as_ref().unwrap().text()).collect();
    assert_eq!(texts, ["proc f(x : int)", "proc f(x : char)"]);
}

#[test]
fn layout_comments_and_the_order_of_modules_redo_nothing() {
    let mut levy = checked("module A uses B { f(1) } module B { proc f<t>(x : t) : t = x }");
    let step = edit(&mut levy, "module B {\n  proc f<t>(x:t):t = x -- same\n}\nmodule A uses B { f( 1 ) }");
    assert_eq!((step.edits.len(), redone(&levy)), (0, [String::new(), String::new()]));
}

#[test]
fn an_edit_that_takes_the_kept_instances_past_the_limit_ends_where_a_fresh_check_does() {
    let text = |uses: usize| {
        let (open, close) = ("pair(".repeat(11), ")".repeat(11));
        let calls: String = ["1", "1.5", "'c'"].map(|value| format!("G({open}{value}{close});")).concat();
        let body = vec!["x"; uses].join(", ");
        format!("module A {{ proc pair<t>(x : t) : t * t; proc G<t>(x : t) : int = f({body}); {calls} }}")
    };
    let mut levy = checked(&text(1));
    edit(&mut levy, &text(2_000));
    assert_eq!(errors(&levy), ["limit"]);
    assert_eq!(levy.diagnostics(), checked(&text(2_000)).diagnostics());
}

/// Items from which modules are put together. `T` stands for any of [`TYPES`].
const ITEMS: [&str; 24] = [
    "proc f(x : T) : T",
    "proc f(x : T) : T = g(x)",
    "proc g(x : T) : T",
    "proc g(var x : T) : T",
    "proc h() : T",
    "proc h() : T = f(v)",
    "proc G<t>(x : t) : T = f(x)",
    "proc G<t>(x : t) : t = H(x, h())",
    "proc G<u>(x : u) : u = x",
    "proc H<t, u>(x : t, y : u) : t = G(x)",
    "proc H<u, t>(x : t, y : u) : t = x",
    "export g : \\t. t -> list t",
    "var v : T",
    "var w : T",
    "abstraction p : Sparse -> Matrix",
    "v := f(g(w))",
    "w := G(h())",
    "G(1)",
    "H(v, 'c')",
    "g(var v)",
    "f(h())",
    "import f : T -> ?a",
    "import g : ?a -> T",
    "proc f(x : ",
];
const TYPES: [&str; 8] = ["int", "int", "int", "char", "char", "Matrix{Sparse}", "Matrix{Dense}", "Sparse"];
const HEADINGS: [&str; 8] =
    ["A uses B, C", "B uses C", "C", "A uses B", "B", "C uses A", "D uses C", "B uses"];

/// What is shown of a diagnostic. Offsets differ between a source and the part of it that an interface quotes.
fn shown(diagnostics: &[Diagnostic]) -> String {
    format!("{diagnostics:#?}")
}

#[test]
fn after_random_edits_the_results_are_those_of_a_fresh_check_and_of_linking_interfaces() {
    let mut reached = BTreeSet::new();
    for seed in 0..share(500).div_ceil(50) {
        let (mut random, mut levy) = (seeded(seed), Levy::default());
        let mut modules: Vec<(&str, Vec<String>)> =
            HEADINGS[..3].iter().map(|&heading| (heading, Vec::new())).collect();
        for _ in 0..50 {
            for _ in 0..random.random_range(1..=2) {
                let index = random.random_range(0..3);
                let (heading, items) = &mut modules[index];
                let place = random.random_range(0..=items.len());
                match random.random_range(0..20) {
                    0 => *heading = HEADINGS[random.random_range(0..HEADINGS.len())],
                    1 => *heading = HEADINGS[index],
                    2 => items.reverse(),
                    3..9 if place < items.len() => _ = items.remove(place),
                    _ => {
                        let mut pieces = ITEMS[random.random_range(0..ITEMS.len())].split('T');
                        let first = pieces.next().unwrap().to_owned();
                        items.insert(
                            place,
                            pieces.fold(first, |item, piece| {
                                item + TYPES[random.random_range(0..TYPES.len())] + piece
                            }),
                        );
                    }
                }
            }
            let text: String = modules
                .iter()
                .map(|(heading, items)| format!("module {heading} {{\n{}\n}}\n", items.join(";\n")))
                .collect();
            let (step, fresh) = (edit(&mut levy, &text), checked(&text));
            assert_eq!(
                (levy.diagnostics(), levy.definitions()),
                (fresh.diagnostics(), fresh.definitions()),
                "seed {seed}:\n{text}"
            );
            for timeless in &TOPIC.relations[..8] {
                let [edited, fresh] = [&levy, &fresh].map(|levy| testing::rows(levy, &TOPIC, timeless.name));
                assert_eq!(edited, fresh, "seed {seed}:\n{text}");
            }
            assert_explained(&step);
            reached.extend(step.obsolete.iter().map(|entry| entry.rule));
            reached.extend(errors(&levy));

            let written = file::write(&files(&text), Path::new(PATH), &Options::default()).unwrap();
            let interfaces = [Interface::read(Path::new("test.iface"), &written).unwrap()];
            let mut linked = file::link(&interfaces, Company::Complete).unwrap().diagnostics;
            linked.extend(interfaces[0].problems.clone());
            diagnostic::sort(&mut linked);
            assert_eq!(shown(&linked), shown(&fresh.diagnostics()), "seed {seed}:\n{text}\n{written}");
        }
    }
    for expected in [
        "redefined",
        "read",
        "reanalysed",
        "mismatch",
        "no-solution",
        "ambiguous-link",
        "undefined",
        "import-cycle",
    ] {
        assert!(reached.contains(expected), "no edit reached `{expected}`: {reached:?}");
    }
}
