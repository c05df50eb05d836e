//! Projects within projects, and projects that share files.

use std::fs;

use serde_json::{Value, json};

use super::*;
use crate::lsp::client::Client;
use crate::manual::example;

const PRICE: &str = "price = ()";

/// In `shop`: a package with tests, examples that use its sources, and the configuration of a tool.
fn shop() -> Scratch {
    let scratch = machine();
    scratch.write("shop/elm.json", with_tests(package("a/shop", &["Shop"], &[])));
    write_module(&scratch, "shop/src", "Shop", PRICE);
    write_module(
        &scratch,
        "shop/tests",
        "ShopTest",
        "import Expect\nimport Shop\nsame = [ Expect.pass, Shop.price ]",
    );
    scratch.write("shop/examples/elm.json", application(&["src", "../src"], &[]).to_string());
    write_module(
        &scratch,
        "shop/examples/src",
        "Main",
        &format!("import Shop\nall = [ (), Shop.price ]\n{MAIN}"),
    );
    scratch.write("shop/review/elm.json", application(&["src"], &[]).to_string());
    write_module(&scratch, "shop/review/src", "Config", "config = []");
    scratch
}

#[test]
fn a_plain_check_keeps_its_verdict_and_says_what_it_left_out() {
    let scratch = shop();
    write_module(&scratch, "shop/review/src", "Config", "config = nope");
    let ran = run(&scratch, "shop", "check");
    assert_eq!((ran.status, ran.stdout + &ran.stderr), (0, example("left-out")));
    write_module(&scratch, "shop/src", "Draft", "one = 1");
    let words = "the check of shop left out 2 nested projects";
    assert_says(
        &run(&scratch, ".", "check shop --tests").stderr,
        &[words, "1 module that nothing exposed", "--workspace --all"],
    );
    assert_eq!(run(&scratch, "shop", "check review").stderr, "");
}

#[test]
fn a_workspace_and_a_corpus_cover_every_project_with_its_tests_and_give_a_shared_error_once() {
    let scratch = shop();
    assert_eq!(check(&scratch, "shop", "--workspace"), [".", "examples", "review"]);
    write_module(&scratch, "shop/src", "Shop", "price = 'p'\ntax = nope");
    let faults = [
        "shop shop/src/Shop.elm:undefined shop/tests/ShopTest.elm:mismatch",
        "shop/examples shop/examples/src/Main.elm:mismatch",
        "shop/review",
    ];
    assert_eq!(check(&scratch, ".", "--workspace shop"), faults);
    assert_eq!(run(&scratch, "shop", "check --workspace --format=json").json_lines()[1]["given_before"], 1);
    fs::create_dir(scratch.path().join("all")).unwrap();
    fs::rename(scratch.path().join("shop"), scratch.path().join("all/shop")).unwrap();
    assert_eq!(check(&scratch, "all", "."), faults);
    assert_eq!(run(&scratch, "all", "check --workspace").status, 1);
    assert_eq!(run(&scratch, ".", "check --workspace all/nowhere").status, 2);
}

#[test]
fn projects_that_share_a_folder_stay_together_when_workers_check_them() {
    let scratch = machine();
    write_module(&scratch, "all/shared", "Shared", "one = nope");
    for number in 10..30 {
        let folders: &[&str] = if [12, 14].contains(&number) { &["src", "../shared"] } else { &["src"] };
        scratch.write(&format!("all/p{number}/elm.json"), application(folders, &[]).to_string());
        write_module(&scratch, &format!("all/p{number}/src"), "Main", "one = 1");
    }
    let mut expected: Vec<String> = (10..30).map(|number| format!("p{number}")).collect();
    expected[2] += " shared/Shared.elm:undefined";
    assert_eq!(check(&scratch, "all", "."), expected);
}

#[test]
fn tests_with_a_manifest_are_a_project_of_their_own() {
    let scratch = shop();
    scratch.write("shop/elm.json", package("a/shop", &["Shop"], &[]).to_string());
    scratch
        .write("shop/tests/elm.json", application(&[".", "../src"], &["elm-explorations/test"]).to_string());
    assert_eq!(check(&scratch, "shop", "--workspace"), [".", "examples", "review", "tests"]);
}

#[test]
fn what_is_missing_is_one_error_and_the_rest_of_the_project_is_checked() {
    let scratch = shop();
    fs::remove_dir_all(scratch.path().join(shelf("elm-explorations/test"))).unwrap();
    write_module(&scratch, "shop/src", "Shop", &format!("import Gone\n{PRICE}"));
    scratch.write("shop/review/elm.json", application(&["src", ".elm-spa"], &[]).to_string());
    write_module(
        &scratch,
        "shop/review/src",
        "Config",
        "import Gen.Route\nconfig = ( Gen.Route.home, nope )",
    );
    let faults = [
        ". elm.json:cannot-check src/Shop.elm:missing-module",
        "examples",
        "review review/elm.json:cannot-check review/src/Config.elm:undefined",
    ];
    assert_eq!(check(&scratch, "shop", "--workspace"), faults);
}

#[test]
fn services_get_paths_without_dots_and_learn_of_a_run_that_could_not_check() {
    let scratch = shop();
    let sarif = |folder, path| {
        run(&scratch, folder, &format!("check --format=sarif {path}")).json()["runs"][0].take()
    };
    let uri = |log: &Value| {
        log["results"][0]["locations"][0]["physicalLocation"]["artifactLocation"]["uri"].clone()
    };
    write_module(&scratch, "shop/src", "Shop", "price = nope");
    let log = sarif("shop", "examples");
    assert_eq!(
        (uri(&log), &log["invocations"][0]["executionSuccessful"]),
        (json!("src/Shop.elm"), &json!(true))
    );
    assert!(text(&log["tool"]["driver"]["rules"][0]["fullDescription"]["text"]).ends_with('.'), "{log}");
    assert_says(
        &run(&scratch, "shop", "check examples --format=github").stdout,
        &["::error file=src/Shop.elm,"],
    );
    let outside = uri(&sarif("shop/examples", "."));
    assert!(
        text(&outside).starts_with("file:///") && text(&outside).ends_with("/shop/src/Shop.elm"),
        "{outside}"
    );

    write_module(&scratch, "shop/src", "Shop", "tax = ( nope, nope )\nprice = nope");
    let later = sarif("shop", "examples");
    let prints: Vec<&Value> =
        items(&later["results"]).iter().map(|result| &result["partialFingerprints"]).collect();
    assert_eq!(*prints[2], log["results"][0]["partialFingerprints"]);
    assert!(prints[0] != prints[1] && prints[1] != prints[2], "{prints:?}");
    scratch.write("shop/elm.json", "{");
    assert_eq!(sarif("shop", ".")["invocations"][0]["executionSuccessful"], false);
}

fn editor(scratch: &Scratch) -> Client {
    let mut client = Client::spawn(command_in(scratch, ".", ""), &scratch.path().join("shop"));
    client.initialize(json!({}));
    client
}

fn faulty_files(client: &mut Client) -> Vec<String> {
    client.request("workspace/symbol", json!({ "query": "?" }));
    let files = client.diagnostics.iter().flat_map(|(uri, list)| list.iter().map(move |_| uri));
    files.map(|uri| uri.replace(&client.uri(""), "")).collect()
}

fn users_of_price(client: &mut Client) -> Vec<String> {
    let at = json!({ "textDocument": { "uri": client.uri("src/Shop.elm") }, "position": { "line": 1, "character": 0 },
        "context": { "includeDeclaration": false } });
    let places = client.request("textDocument/references", at);
    items(&places).iter().map(|place| text(&place["uri"]).replace(&client.uri(""), "")).collect()
}

#[test]
fn the_server_covers_tests_and_nested_projects_also_through_a_link() {
    let scratch = shop();
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("../src", scratch.path().join("shop/examples/lib")).unwrap();
        scratch.write("shop/examples/elm.json", application(&["src", "lib"], &[]).to_string());
    }
    let mut client = editor(&scratch);
    client.open("src/Shop.elm", &format!("module Shop exposing (..)\n{PRICE}\n"));
    assert_eq!(users_of_price(&mut client), ["examples/src/Main.elm", "tests/ShopTest.elm"]);
    client.replace("src/Shop.elm", [(1, 8), (1, 10)], "'p'\ntax = nope");
    assert_eq!(faulty_files(&mut client), ["examples/src/Main.elm", "src/Shop.elm", "tests/ShopTest.elm"]);
}

#[test]
fn the_server_goes_on_without_a_generated_folder_and_says_so() {
    let scratch = shop();
    scratch
        .write("shop/examples/elm.json", application(&["src", "../src", ".elm-land/src"], &[]).to_string());
    write_module(
        &scratch,
        "shop/examples/src",
        "Page",
        "import Route\nimport Shop\nboth = ( Route.home, Shop.price, nope )",
    );
    let mut client = editor(&scratch);
    let message = client.until(|message| message["method"] == "window/showMessage");
    assert_says(text(&message["params"]["message"]), &["run `elm-land generate`"]);
    assert_eq!(faulty_files(&mut client), ["examples/elm.json", "examples/src/Page.elm"]);
    assert!(users_of_price(&mut client).contains(&"examples/src/Page.elm".to_owned()));
}

#[test]
fn whether_a_module_may_import_a_test_dependency_follows_each_keystroke() {
    let scratch = shop();
    scratch.write("shop/review/elm.json", with_tests(application(&["src"], &[])));
    write_module(&scratch, "shop/review/src", "Checks", "import Expect\nok = Expect.pass");
    let (mut client, file) = (editor(&scratch), "review/src/Config.elm");
    client.open(file, &format!("module Config exposing (..)\n\nx = 1\n{MAIN}\n"));
    for (ends, new, is_refused) in [
        ([(1, 0), (1, 0)], "import Checks", true),
        ([(3, 0), (5, 0)], "", false),
        ([(3, 0), (3, 0)], MAIN, true),
        ([(1, 0), (1, 13)], "", false),
    ] {
        client.replace(file, ends, new);
        assert_eq!(
            faulty_files(&mut client),
            Vec::from_iter(is_refused.then_some("review/src/Checks.elm")),
            "{new}"
        );
    }
}
