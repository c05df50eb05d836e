//! The parts of the method one by one, and how the work of linking grows.

use proptest::prelude::RngExt;

use super::{checked, rows};
use crate::analysis::Analysis;
use crate::base::symbol::Symbol;
use crate::lang::levy::checker::Levy;
use crate::lang::levy::link::BUDGET;
use crate::lang::levy::parser::written_type;
use crate::lang::levy::prune::{Import, pruned};
use crate::lang::levy::types::{Abstraction, Generic, Type, View};
use crate::lang::testing::{edit, errors, seeded};

fn ty(text: &str) -> Generic {
    written_type(text, &[]).unwrap()
}

#[test]
fn every_form_of_type_is_printed_as_it_is_written() {
    let types = [
        "int",
        "?a",
        "int * real * (char * void)",
        "(int -> int) -> int -> int",
        "\\t. \\u. list (list t) * set u -> t",
        "var int * var list ?b -> Matrix{list int}",
    ];
    assert_eq!(types.map(|text| ty(text).to_string()), types);
    assert_eq!(ty("list list int"), ty("(list (list (int)))"));
    for wrong in ["int -> \\t. t", "var int", "list", "Matrix{?a}", "t", "int int", ""] {
        assert_eq!(written_type(wrong, &[]), None, "{wrong}");
    }
}

#[test]
fn the_order_of_a_procedure_counts_its_binders_and_an_instance_has_none() {
    let types = ["int -> int", "\\t. list t -> t", "\\t. \\u. t * (u -> int) -> int"].map(ty);
    assert_eq!(types.each_ref().map(Generic::order), [0, 1, 2]);
    let instance = types[2].body.instance(&types[2].binders, &[Type::base("int"), Type::base("char")]);
    assert_eq!(instance, ty("int * (char -> int) -> int").body);
}

#[test]
fn concretizing_replaces_only_the_pair_that_the_abstraction_names() {
    let p = [Abstraction {
        name: Symbol::new("p"),
        concrete: Type::base("Sparse"),
        abstracted: Type::base("Matrix"),
    }];
    let written = ty("Matrix{Sparse} * Matrix{Dense} -> list Set{Sparse}").body;
    assert_eq!(written.seen(View::Concrete(&p)).to_string(), "Sparse * Matrix{Dense} -> list Set{Sparse}");
    assert_eq!(written.seen(View::Abstract).to_string(), "Matrix * Matrix -> list Set");
}

#[test]
fn an_unknown_is_one_type_but_a_type_variable_is_a_new_one_for_each_entry() {
    let program = |first: &str, second: &str| {
        let exports = "module B { export id : \\t. t -> t }";
        checked(&format!(
            "module A uses B {{ import id : int -> {first}; import id : char -> {second} }} {exports}"
        ))
    };
    assert_eq!(rows(&program("?x", "?y"), "unifiers", &[1, 2]), ["?x int", "?y char"]);
    assert_eq!(errors(&program("?x", "?x")), ["no-solution"]);
}

#[test]
fn the_imports_list_is_the_same_whatever_else_is_in_sight() {
    let module = "module A uses B { var n : int; proc own(x : char) : int; n := own(f(n, v)); g(v) }";
    let list = |others: &str| rows(&checked(&format!("{module} {others}")), "needs", &[3, 4, 5]);
    assert_eq!(list(""), ["import f int * ?a -> char", "import v ?a", "import g ?a -> ?b"]);
    assert_eq!(list("module B { var v : real; var n : real; proc f(x : int, y : real) : char }"), list(""));
}

#[test]
fn an_export_has_its_declared_type_whatever_its_body_is() {
    let levy = checked("module A { proc f(x : int) : char = x; var c : char; c := f(1) }");
    assert_eq!(rows(&levy, "exports", &[1, 3]), ["f int -> char", "c char"]);
    assert_eq!(levy.diagnostics().iter().map(|found| found.location.text()).collect::<Vec<_>>(), ["x"]);
}

#[test]
fn pruning_runs_to_a_fixed_point_and_spares_a_candidate_that_leaves_an_unknown_open() {
    let import = |unknowns: &[usize], rows: &[&[Option<usize>]]| Import {
        unknowns: unknowns.to_vec(),
        fitting: rows.iter().map(|row| row.to_vec()).enumerate().collect(),
    };
    let imports = vec![
        import(&[0], &[&[Some(0)], &[Some(1)], &[None]]),
        import(&[0, 1], &[&[Some(0), Some(0)], &[Some(1), Some(1)]]),
        import(&[1], &[&[Some(1)], &[Some(2)]]),
    ];
    assert_eq!(pruned(&imports), [vec![1, 2], vec![1], vec![0]]);
}

#[test]
fn the_hints_and_uses_show_what_linking_chose() {
    let levy = checked(include_str!("../../../../corpus/levy/paper/l01-overloads.levy"));
    assert_eq!(
        levy.hints("".as_ref()).iter().map(|hint| &*hint.text).collect::<Vec<_>>(),
        [": int", ": int"]
    );
    let uses = levy.uses(&levy.program.modules.all[0].qualify(None));
    assert_eq!(uses.iter().map(|found| &*found.used.name).collect::<Vec<_>>(), ["f", "g", "g"]);
}

/// Linking this is 3-colouring the graph.
fn colouring(edges: impl IntoIterator<Item = (usize, usize)>) -> String {
    let imports: String =
        edges.into_iter().map(|(from, to)| format!("import ne : ?v{from} * ?v{to} -> int;\n")).collect();
    let pairs = ["red * green", "green * red", "red * blue", "blue * red", "green * blue", "blue * green"];
    format!(
        "module A uses B {{ {imports} }} module B {{ {} }}",
        pairs.map(|pair| format!("export ne : {pair} -> int;")).concat()
    )
}

#[test]
fn a_graph_that_cannot_be_coloured_is_blamed_on_the_clique_in_it() {
    let levy =
        checked(&colouring([(4, 0), (0, 1), (0, 2), (5, 2), (0, 3), (1, 2), (1, 3), (4, 5), (2, 3), (3, 6)]));
    let [error] = &levy.diagnostics()[..] else { panic!("{:?}", errors(&levy)) };
    let lines = error
        .labels
        .iter()
        .map(|label| &label.location)
        .chain([&error.location])
        .map(|place| place.start().line);
    assert_eq!(lines.collect::<Vec<_>>(), [2, 3, 5, 6, 7, 9]);
    assert_eq!(errors(&checked(&colouring([(0, 1), (1, 2), (2, 0)]))), ["ambiguous-link"]);
}

#[test]
fn a_colouring_that_is_too_hard_gives_up_at_the_budget() {
    let mut random = seeded(1);
    // Random graphs are hardest with about 2.3 edges for each node.
    let edges = (0..920)
        .map(|_| (random.random_range(0..400), random.random_range(0..400)))
        .filter(|(from, to)| from != to);
    let (mut levy, text) = (Levy::default(), colouring(edges));
    let work = edit(&mut levy, &text).work.phase_two;
    assert_eq!(rows(&levy, "verdicts", &[0, 1])[0], "A gave up");
    assert!(errors(&levy).contains(&"gave-up") && work < 2 * BUDGET, "{work}");
}

#[test]
fn needs_that_have_no_candidate_count_towards_the_budget() {
    let levy = checked(&format!("module A {{ proc f(); proc h(); h({}) }}", ["var f"; 2_000].join(", ")));
    // Each error takes a search through all the needs, so the budget ends the listing.
    assert!((1..100).contains(&errors(&levy).len()));
}

#[test]
fn a_declaration_repeats_one_of_the_same_type_or_another_variable() {
    let module = |items: &str| errors(&checked(&format!("module A {{ {items} }}")));
    assert_eq!(module("proc f<t, u>(x : t) : u; proc f<u, t>(x : u) : t"), ["duplicate"]);
    assert_eq!(module("proc f<t, u>(x : t) : u; proc f<t, u>(x : u) : t"), [""; 0]);
    assert_eq!(module("var v : int; var v : char; export v : char"), ["duplicate"]);
}

#[test]
fn a_long_chain_of_requests_is_labelled_only_at_its_start() {
    let link = |index: usize| format!("proc p{index}<t>(x : t) : int = p{}(x);", index + 1);
    let links: String = (0..300).map(link).collect();
    let levy = checked(&format!("module A {{ p0('c'); {links} proc p300<t>(x : t) : int = x }}"));
    let [error] = &levy.diagnostics()[..] else { panic!("{:?}", errors(&levy)) };
    assert_eq!((error.labels.len(), error.labels[0].location.text()), (1 + 100, "x"));
}

#[test]
fn choices_that_only_a_fixed_unknown_joins_are_searched_apart() {
    // Searched as one, the last conflict would be met again for each of the 2^40 ways to choose the rest.
    let free: String = (0..40).map(|index| format!("import pick : ?hub -> ?p{index};")).collect();
    let text = format!(
        "module A uses B {{ import root : ?hub; {free} import pick : ?hub -> ?x;
                            import flip : ?x -> ?y; import flip : ?y -> ?z; import flip : ?z -> ?x }}
         module B {{ export root : int; export pick : int -> int; export pick : int -> char;
                     export flip : int -> char; export flip : char -> int }}"
    );
    assert_eq!(errors(&checked(&text)), ["no-solution"]);
}

#[test]
fn the_work_of_linking_grows_with_the_number_of_imports() {
    const TYPES: [&str; 5] = ["int", "real", "char", "Text", "Flag"];
    let work = |modules: usize, calls: usize| {
        let overloads: String = (0..5)
            .map(|index| format!("proc next(x : {}) : {};", TYPES[index], TYPES[(index + 1) % 5]))
            .collect();
        let chain = "next(".repeat(calls) + "1" + &")".repeat(calls);
        let users: String =
            (0..modules).map(|index| format!("module M{index} uses Base {{ {chain} }}")).collect();
        let mut levy = Levy::default();
        let step = edit(&mut levy, &format!("module Base {{ {overloads} }} {users}"));
        assert!(errors(&levy).is_empty());
        step.work.phase_two
    };
    // Each candidate is tried once for pruning, and the one that is left once more.
    assert_eq!([work(3, 100), work(30, 100), work(3, 1_000)], [1_800, 18_000, 18_000]);
}
