//! What computations give, and what they load.

use std::io;
use std::sync::atomic::AtomicBool;

use super::incremental;
use crate::base::source::Source;
use crate::lang::glide::Abort;
use crate::lang::glide::environment::Environment;

fn environment(program: &str) -> Environment {
    let mut environment = Environment::new(&incremental());
    environment.read(vec![Source::new("test.glide", program)]);
    environment
}

/// What is printed, up to a limit, and then why the computation stopped if it did.
fn computed(environment: &mut Environment, expression: &str) -> String {
    let mut text = String::new();
    let mut write = |more: &str| {
        text += more;
        if text.len() < 80 { Ok(()) } else { Err(io::Error::other("enough")) }
    };
    let end =
        match environment.evaluate(&Source::new("prompt", expression), &AtomicBool::new(false), &mut write) {
            Ok(()) => return text,
            Err(Abort::Errors(errors)) => format!("{} at {}", errors[0].code.name, errors[0].location.text()),
            Err(Abort::Failed(message, _)) => message,
            Err(Abort::Interrupted | Abort::Output(_)) => "more".to_owned(),
        };
    format!("{text}<{end}>")
}

fn assert_values(program: &str, cases: &[(&str, &str)]) {
    let mut environment = environment(program);
    for (expression, value) in cases {
        assert_eq!(computed(&mut environment, expression), *value, "{expression}");
    }
}

fn loaded(environment: &Environment) -> Vec<&'static str> {
    environment.entries().into_iter().filter(|(_, ty)| ty.is_some()).map(|(name, _)| name.as_str()).collect()
}

#[test]
fn operators_and_primitives_compute() {
    let cases = [
        ("(1 + 2 * 3, 7 / 2, 7 % 4, (0 - 1) % 4, 10 - 3 - 2, 0 * (0 - 1))", "(7, 3.5, 3, 3, 5, 0)"),
        ("(ord 'a', chr 98, (not . null) [1], (+) 1 2, (:) 1 [])", "(97, 'b', True, 3, [1])"),
        ("\"a\\n\" ++ \"\\\"b\"", "\"a\\n\\\"b\""),
        ("[1 < 2, 2 <= 2, 1 > 2, 2 >= 3, 1 = 1, 1 ~= 1]", "[True, True, False, False, True, False]"),
        ("[[1] < [1, 0], \"b\" > \"ab\", (1, [2]) = (1, [3]), False < True]", "[True, True, False, True]"),
        ("([[1], [2]] = [[1], [2]], ([1] = [1], 2) = (True, 2), ((), 1) < ((), 2))", "(True, True, True)"),
        ("transpose [[1, 2], [3, 4]]", "[[1, 3], [2, 4]]"),
    ];
    assert_values("", &cases);
}

#[test]
fn patterns_are_tried_in_order_and_constructors_print_as_they_are_written() {
    let program = "Data tree @a = Leaf | Node (tree @a) @a
        Define kind v -> case v of (0, _) -> 0 | (_, \"ab\") -> 1 | (n, ['a', c, _]) -> n + ord c | (_, _ : _) -> 3 | _ -> 4
        Define (low, high : _) -> (1, [low + 1])";
    let cases = [
        ("map kind [(0, \"ab\"), (1, \"ab\"), (1, \"abc\"), (1, \"ax\"), (1, \"\")]", "[0, 1, 99, 3, 4]"),
        ("Node (Node Leaf (0 - 1)) 2", "Node (Node Leaf (-1)) 2"),
        ("(Leaf < Node Leaf 1, Node Leaf [Leaf], Node, high)", "(True, Node Leaf [Leaf], <function>, 2)"),
        ("let even n -> n = 0 || odd (n - 1); odd n -> n ~= 0 && even (n - 1) in odd 7", "True"),
    ];
    assert_values(program, &cases);
}

#[test]
fn nothing_is_evaluated_before_it_is_needed() {
    let cases = [
        ("const 1 (error \"no\")", "1"),
        ("(False && error \"no\", True || error \"no\", length [error \"no\"])", "(False, True, 1)"),
        ("let [only] -> [] in 1", "1"),
        ("[1, error \"no\"] < [2]", "True"),
        ("let ones -> 1 : ones in take 2 (ones ++ error \"no\")", "[1, 1]"),
    ];
    assert_values("", &cases);
    let endless = computed(&mut environment(""), "iterate (\\n -> n + 1) 1");
    assert!(endless.starts_with("[1, 2, 3, ") && endless.ends_with("<more>"), "{endless}");
}

/// Without sharing, each of these takes some 2^50 steps.
#[test]
fn a_value_is_computed_once() {
    let program = "Define fibs -> 0 : 1 : map (\\(a, b) -> a + b) (zip fibs (tail fibs))
        Define power n -> if n = 0 then 1 else let half -> power (n - 1) in half + half";
    assert_values(program, &[("head (drop 70 fibs)", "190392490709135"), ("power 50", "1125899906842624")]);
}

/// The test runs on a small stack, and makes enough cells for several collections.
#[test]
fn deep_recursion_needs_no_deep_stack() {
    let program = "Define upto n -> if n = 0 then [] else n : upto (n - 1)";
    let cases = [
        ("foldr (+) 0 (upto 50000)", "1250025000"),
        ("(length (upto 50000), upto 50000 = upto 50000)", "(50000, True)"),
    ];
    assert_values(program, &cases);
}

#[test]
fn a_computation_that_has_no_result_says_why() {
    let cases = [
        ("[1, head []]", "[1, <head of an empty list>"),
        ("1 / 0", "<division by zero>"),
        ("chr 0.5", "<no character has the number 0.5>"),
        ("id = id", "<functions cannot be compared>"),
        ("let x -> x + 1 in x", "<a value is needed in order to compute itself>"),
        ("(\\[] -> 1) [2]", "<no pattern matches the value>"),
        ("error (error \"inner\")", "<inner>"),
    ];
    assert_values("", &cases);
}

#[test]
fn a_definition_hides_one_of_the_prelude_for_the_program_only() {
    assert_values("Define foldl -> 'x' Define ord -> 2", &[("(length [1], foldl, ord)", "(1, 'x', 2)")]);
}

#[test]
fn only_what_a_computation_needs_is_loaded_even_if_the_rest_is_wrong() {
    let program = "Define pick b -> if b then good else if b then bad else missing Define good -> 1 Define bad -> 1 + True";
    let mut environment = environment(program);
    assert_eq!(
        (computed(&mut environment, "pick True"), loaded(&environment)),
        ("1".to_owned(), vec!["pick", "good"])
    );
    assert_eq!(computed(&mut environment, "pick False"), "<undefined at missing>");
    assert_eq!((environment.check().len(), loaded(&environment).len()), (2, 3));
    assert_eq!(computed(&mut environment, "(pick True, bad)"), "(1, <mismatch at True>");
}

#[test]
fn an_error_that_loading_brings_to_light_in_a_definition_already_used_ends_the_computation() {
    let program =
        "Define outer -> [1, inner] Define inner -> innermost Define innermost -> 'c' Define other -> 2";
    assert_values(program, &[("outer", "[1, <mismatch at inner>"), ("inner", "'c'"), ("other", "2")]);
}
