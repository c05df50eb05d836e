//! What `why` tells a reviewer: what each edit amounts to, in which order, and what a package's new version did.

use serde_json::{Value, json};

use crate::make::project;
use crate::support::{Scratch, items, snapshot, text};

/// `old/Main.elm` and `new/Main.elm`, each beside the other modules that are given.
fn versions(old: &[(&str, &str)], new: &[(&str, &str)]) -> Scratch {
    let scratch = Scratch::new(&[]);
    for (folder, modules) in [("old", old), ("new", new)] {
        for (name, body) in modules {
            scratch.write(&format!("{folder}/{name}.elm"), format!("module {name} exposing (..)\n{body}\n"));
        }
    }
    scratch
}

const WHY: &str = "why old/Main.elm new/Main.elm";

fn answer(scratch: &Scratch) -> Value {
    scratch.run(&format!("{WHY} --format=json")).json()
}

/// Each change as `kind name: differences`.
fn changes(answer: &Value) -> Vec<String> {
    let one = |change: &Value| {
        let was = change["was"]
            .as_object()
            .map(|was| format!("{}.{} to ", text(&was["module"]), text(&was["name"])));
        let differences: Vec<&str> = items(&change["differences"]).iter().map(text).collect();
        let line = format!(
            "{} {}{}: {}",
            text(&change["kind"]),
            was.unwrap_or_default(),
            text(&change["name"]),
            differences.join("; ")
        );
        line.trim_end_matches([':', ' ']).to_owned()
    };
    items(&answer["changes"]).iter().map(one).collect()
}

#[test]
fn each_edit_is_told_as_what_it_amounts_to() {
    let todo = |annotation: &str| format!("type alias Age = Int\nf : {annotation}\nf = Debug.todo \"\"");
    let signatures = [
        ("Int -> Int", "Int -> Float", "signature f: the result was `Int` and is now `Float`"),
        ("Int -> Int", "Bool -> Int -> Int", "signature f: argument 1, `Bool`, is new"),
        ("Int -> Char -> Int", "Int -> Int", "signature f: what was argument 2, `Char`, is gone"),
        (
            "Int -> Char -> ()",
            "Char -> Int -> ()",
            "signature f: the arguments now come in the order `Char` and `Int`",
        ),
        ("a -> a", "a -> b", "signature f: the result was `a` and is now `b`"),
        (
            "a -> a",
            "number -> number",
            "signature f: argument 1 was `a` and is now `number`; the result was `a` and is now `number`",
        ),
        (
            "List { x : Int } -> ()",
            "List { x : Int, y : Int } -> ()",
            "signature f: in argument 1, within `List`, the field `y : Int` is new",
        ),
        ("{ x : Int }", "{ r | x : Int }", "signature f: it may now have other fields too"),
        ("Maybe Int", "Maybe Float", "signature f: it was `Maybe Int` and is now `Maybe Float`"),
        ("a -> List a", "item -> List item", "respelled f"),
        (
            "Int -> Maybe Int",
            "Age -> Maybe.Maybe (Basics.Int)",
            "respelled f: it is now written with `Age` for `Int`",
        ),
        ("{ x : Int, y : () }", "{ y : (), x : Age }", "respelled f: it is now written with `Age` for `Int`"),
    ];
    let signatures = signatures.map(|(old, new, told)| (todo(old), todo(new), told));
    let others = [
        (
            "type alias M = { feedPage : Int, a : () }",
            "type alias M = { page : Int, a : () }",
            "type M: `feedPage` is now `page`",
        ),
        (
            "type alias M = { a : Int }",
            "type alias M = { b : Float }",
            "type M: the field `a` is gone; the field `b : Float` is new",
        ),
        (
            "type alias M = { a : { b : Int } }",
            "type alias M = { a : { b : () } }",
            "type M: in `a`, `b` was `Int` and is now `()`",
        ),
        (
            "type alias M = { a : Int, b : () }",
            "type alias M = { b : (), a : Int }",
            "type M: its fields are in another order, and so are the arguments of its constructor",
        ),
        (
            "type alias M a b = ( a, b )",
            "type alias M b a = ( a, b )",
            "type M: the variables of `( a, b )` stand for other type parameters",
        ),
        ("type alias M a = List a", "type alias M b = List b", "respelled M"),
        ("type alias M = Int", "type M = M Int", "type M: it was an alias and is now a custom type"),
        ("type T = A | B", "type T = A | B | C (List Int)", "type T: the variant `C (List Int)` is new"),
        ("type T = A | B Int", "type T = A | B Int Char", "type T: in `B`, argument 2, `Char`, is new"),
        ("type T = A | B\nf = B", "type T = A | C\nf = C", "type T: `B` is now `C`, follows f"),
        (
            "type alias M = { a : () }\nf : M -> ()\nf m = m.a",
            "type alias M = { b : () }\nf : M -> ()\nf m = m.b",
            "type M: `a` is now `b`, follows f",
        ),
        ("f = 1", "f = 2", "body f"),
        ("f = 'a'", "f : Char\nf = 'a'", "respelled f: it is now annotated"),
        ("f = Just ()", "f = Maybe.Just ()", "respelled f"),
        (
            "f = ()\ng = [ f ]",
            "f = 'a'\ng = [ f ]",
            "signature f: it was `()` and is now `Char`, inferred g: it was `List ()` and is now `List Char`",
        ),
        ("f n = f (n + 1)\ng = f 1", "h n = h (n + 1)\ng = h 1", "renamed Main.f to h, follows g"),
        ("f = 1", "g = 'a'", "removed f, added g"),
        ("a = 0\nb = 0", "c = 0", "removed a, removed b, added c"),
        (
            "type Id = Id Int\nf : Id\nf = Id 1",
            "type Key = Key Int\nf : Key\nf = Key 1",
            "renamed Main.Id to Key, follows f",
        ),
        ("f x = x + 1", "f x = x + 'a'", "faulty f"),
    ];
    let others = others.map(|(old, new, told)| (old.to_owned(), new.to_owned(), told));
    for (old, new, told) in signatures.into_iter().chain(others) {
        let scratch = versions(&[("Main", &old)], &[("Main", &new)]);
        assert_eq!(changes(&answer(&scratch)).join(", "), told, "from\n{old}\nto\n{new}");
    }
}

#[test]
fn a_move_is_one_change_and_a_name_that_now_means_another_type_is_one_too() {
    let main = |from: &str| {
        format!("import A\nimport B\nimport {from} exposing (T)\nf : T -> T\nf t = t\ng = {from}.helper")
    };
    let scratch = versions(
        &[("Main", &main("A")), ("A", "type T = T\nhelper = 1"), ("B", "type T = T Int")],
        &[("Main", &main("B")), ("A", "type T = T"), ("B", "type T = T Int\nhelper = 1")],
    );
    let first = answer(&scratch)["changes"][0].take();
    assert_eq!([&first["before"], &first["after"]], ["T -> T, where T is A.T", "T -> T, where T is B.T"]);
    let signature =
        "signature f: argument 1 was `A.T` and is now `B.T`; the result was `A.T` and is now `B.T`";
    assert_eq!(
        changes(&answer(&scratch)),
        [signature, "moved A.helper to helper", "header (header)", "follows g"]
    );
}

#[test]
fn what_keeps_its_name_in_a_renamed_module_has_moved_however_it_was_edited() {
    let main = |from: &str| format!("import {from} exposing (T)\nf : T -> T\nf t = t");
    let scratch = versions(
        &[("Main", &main("A")), ("A", "type T = T\nhelper = 1")],
        &[("Main", &main("B")), ("B", "type T = T Int\nhelper = 1")],
    );
    let changes = changes(&answer(&scratch));
    assert_eq!(changes[0], "type A.T to T: in `T`, argument 1, `Int`, is new");
    assert!(changes.iter().all(|change| !change.starts_with("signature")), "{changes:?}");
}

#[test]
fn a_type_that_changed_only_within_an_alias_says_which_and_how() {
    let program = |field: &str| {
        format!(
            "type alias Inner = {{ {field} : Int, rest : () }}\ntype alias Model = {{ inner : Inner }}\nf : Model -> Int\nf _ = 1"
        )
    };
    let answer = answer(&versions(&[("Main", &program("feedPage"))], &[("Main", &program("page"))]));
    assert_eq!(answer["retyped"][0]["before"], "Model -> Int, where Main.Inner is { feedPage : Int, … }");
    assert_eq!(answer["retyped"][0]["after"], "Model -> Int, where Main.Inner is { page : Int, … }");
    assert_eq!(changes(&answer), ["type Inner: `feedPage` is now `page`"]);
}

#[test]
fn no_changed_signature_is_folded_away_however_many_other_edits_there_are() {
    let program = |int: &str, result: &str| {
        let respelled = (0..40).map(|n| format!("type alias A{n} = {int}\n"));
        let changed = (0..30).map(|n| format!("f{n} : Int -> {result}\nf{n} _ = 1\n"));
        respelled.chain(changed).collect::<String>()
    };
    let told = versions(&[("Main", &program("Int", "Int"))], &[("Main", &program("Basics.Int", "Float"))])
        .run(WHY)
        .stdout;
    assert!(
        (0..30).all(|n| told.contains(&format!("`Main.f{n}`: the result was `Int` and is now `Float`"))),
        "{told}"
    );
    assert!(
        told.find("`Main.f29`") < told.find("respelled") && told.contains("37 more were respelled"),
        "{told}"
    );
}

#[test]
fn only_the_wildcards_that_take_a_new_variant_are_listed() {
    let program = |more: &str, branch: &str| {
        format!(
            "type T = A | B{more}\nlax t =\n  case t of\n    A -> 1\n    _ -> 2\nnested t =\n  case t of\n    Just A -> 1\n    other -> 2\n\
             careful t =\n  case t of\n    A -> 1\n{branch}    _ -> 2"
        )
    };
    let answer =
        answer(&versions(&[("Main", &program("", ""))], &[("Main", &program(" | C", "    C -> 3\n"))]));
    let found = items(&answer["changes"][0]["wildcards"])
        .iter()
        .map(|one| (text(&one["definition"]), one["line"].as_u64(), text(&one["variant"])));
    assert_eq!(Vec::from_iter(found), [("Main.lax", Some(6), "C"), ("Main.nested", Some(10), "C")]);
}

/// For each new error, the names of the edits that it is blamed on.
fn blamed(answer: &Value) -> Vec<Vec<&str>> {
    let names = |error| {
        items(Value::get(error, "caused_by").unwrap()).iter().map(|edit| text(&edit["name"])).collect()
    };
    items(&answer["new_errors"]).iter().map(names).collect()
}

#[test]
fn a_removal_in_another_folder_is_blamed_and_not_the_harmless_edit_beside_it() {
    let scratch = versions(
        &[("Lib", "price = 1\ntax = 2"), ("Main", "import Lib\ntotal = Lib.price + Lib.tax")],
        &[("Lib", "tax = 2"), ("Main", "import Lib\ntotal = Lib.price + Lib.tax + 1")],
    );
    assert_eq!(blamed(&answer(&scratch)), [["price"]]);
}

#[test]
fn a_documented_addition_can_be_taken_back_and_so_can_two_edits_that_each_suffice() {
    let scratch = versions(
        &[("Main", "a = 1\nb = 1\nall = [ 1, if True then a else b ]\n{-| Last. -}\nlast = 1")],
        &[(
            "Main",
            "a = 'a'\nb = 'b'\nall = [ 1, if True then a else b ]\n{-| New. -}\nnew = 2\n{-| Last. -}\nlast = 1",
        )],
    );
    let answer = answer(&scratch);
    assert!(
        !blamed(&answer).is_empty() && blamed(&answer).concat().iter().all(|name| ["a", "b"].contains(name)),
        "{answer}"
    );
}

#[test]
fn two_spellings_of_one_type_are_not_said_to_clash() {
    let program =
        |ty| format!("type alias Age = Int\np : {ty}\np = Debug.todo \"\"\nq : Int\nq = 1\nboth = [ p, q ]");
    let told = versions(&[("Main", &program("a"))], &[("Main", &program("Age"))]).run(WHY).stdout;
    assert!(told.contains("by the rule displaced") && !told.contains("clash"), "{told}");
}

/// Installs a package of one module.
fn install(scratch: &Scratch, name: &str, version: &str, module: &str, body: &str) {
    let folder = format!("home/0.19.1/packages/{name}/{version}");
    let manifest = json!({ "type": "package", "name": name, "elm-version": "0.19.0 <= v < 0.20.0",
        "exposed-modules": [module], "dependencies": { "elm/core": "1.0.0 <= v < 2.0.0" } });
    scratch.write(&format!("{folder}/elm.json"), manifest.to_string());
    scratch.write(&format!("{folder}/src/{module}.elm"), format!("module {module} exposing (..)\n{body}\n"));
}

/// An application in `folder` that has these versions of `a/net` and `a/idle`.
fn application(scratch: &Scratch, folder: &str, [net, idle]: [&str; 2], main: &str) {
    let direct = json!({ "elm/core": "1.0.5", "a/net": net, "a/idle": idle });
    let manifest = json!({ "type": "application", "elm-version": "0.19.1", "source-directories": ["."],
        "dependencies": { "direct": direct, "indirect": {} } });
    scratch.write(&format!("{folder}/elm.json"), format!("{manifest:#}"));
    scratch.write(
        &format!("{folder}/Main.elm"),
        format!("module Main exposing (..)\nimport Idle\nimport Net\n{main}\n"),
    );
}

#[test]
fn a_changed_package_is_an_edit_of_its_own_and_spoils_no_other_blame() {
    let scratch = project(&[]);
    let unused = |ty| format!("\nunused : {ty}\nunused = unused");
    install(
        &scratch,
        "a/net",
        "1.0.0",
        "Net",
        &("type Request = Request\ntype Fault = Slow | Lost".to_owned() + &unused("Int")),
    );
    install(
        &scratch,
        "a/net",
        "2.0.0",
        "Net",
        &("type Fault = Slow | Lost | Odd".to_owned() + &unused("Bool")),
    );
    for version in ["1.0.0", "1.0.1"] {
        install(&scratch, "a/idle", version, "Idle", "idle = ()");
    }
    let main = |flag| {
        format!(
            "get : Net.Request -> ()\nget _ = Idle.idle\nisSlow f =\n  case f of\n    Net.Slow -> True\n    _ -> False\n\
             flag = {flag}\nuser = if flag then () else ()"
        )
    };
    application(&scratch, "old", ["1.0.0", "1.0.0"], &main("True"));
    application(&scratch, "new", ["2.0.0", "1.0.1"], &main("()"));
    let why = |more: &str| scratch.run(&format!("why old new --elm-home=home{more}"));
    let answer = why(" --format=json").json();
    assert_eq!(answer["edited"], json!(["a/idle", "a/net", "flag"]));
    assert_eq!(blamed(&answer), [["a/net"], ["flag"]]);
    assert_eq!(answer["packages"][0]["removed"], json!(["Net.Request"]));
    assert_eq!(
        answer["packages"][0]["changed"],
        json!([{ "name": "Net.Fault", "differences": ["the variant `Odd` is new"] }])
    );
    assert!(why(" --for isSlow").stdout.contains("was checked anew with all the rest"));
    snapshot("why", "package", &main("()"), &(why("").stdout + "\n" + &why(" --format=markdown").stdout));
}

#[test]
fn a_users_text_is_no_markup() {
    let nasty = "`</details> @team #1 [x](y) *z*";
    let scratch = versions(&[("Main", "f = 1")], &[("Main", &format!("f = \"{nasty}\" + 1"))]);
    let told = scratch.run(&format!("{WHY} --format=markdown")).stdout;
    assert!(told.contains("\\`&lt;/details> @\u{200B}team #\u{200B}1 \\[x\\](y)"), "{told}");
    assert_eq!(told.matches("</details>").count(), 1, "{told}");
}

#[test]
fn the_library_reviews_an_edit_as_the_command_does() {
    let scratch = versions(&[("Main", "f n = n\ng = f 1")], &[("Main", "h n = n\ng = h 1")]);
    let file = scratch.path().join("old/Main.elm");
    let mut program = retyck::Program::open(&file).unwrap();
    program.edit(&file, crate::support::read(scratch.path().join("new/Main.elm"))).unwrap();
    assert_eq!(
        changes(&serde_json::from_str(&program.why_json()).unwrap()),
        ["renamed Main.f to h", "follows g"]
    );
}
