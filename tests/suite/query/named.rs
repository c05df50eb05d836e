//! What each named query finds.

use super::lines;
use crate::support::{Scratch, retyck, root, stepped};

/// The rows for the shop of the manual. `arguments` start with the name of the query.
fn rows(arguments: &str) -> String {
    let arguments = format!("query Main.elm --format json --named {}", arguments.replace(' ', " --set "));
    lines(&retyck(&root().join("examples/elm"), arguments.split(' ')).json()).join("; ")
}

#[test]
fn each_named_query_finds_what_the_source_says() {
    for (query, wanted) in [
        (
            "dependents name=price",
            "Data/Cart.elm:22:1 Data.Cart.total; Data/Item.elm:16:1 Data.Item.label; Main.elm:36:1 Main.view",
        ),
        (
            "dependents name=Basics.toFloat",
            "Data/Item.elm:16:1 Data.Item.label; Main.elm:36:1 Main.view; View/Money.elm:5:1 View.Money.format",
        ),
        ("dependencies name=Main.update", "Data/Cart.elm:17:1 Data.Cart.add"),
        (
            "path from=view to=price",
            "1 Main.view Data.Cart.total Main.elm:37:26; 2 Data.Cart.total Data.Item.price Data/Cart.elm:28:13",
        ),
        ("path from=price to=view", ""),
        ("impact top=1", "1 Data.Item.price 3"),
        ("recursion", "Data.Cart.total 1 Data.Cart.total"),
        ("writers field=paid", "Main.elm:20:26 Main.init; Main.elm:30:23 Main.update"),
        (
            "message name=Pay",
            "Main.Pay handled Main.elm:29:9 Main.update; Main.Pay sent Main.elm:37:59 Main.view",
        ),
        ("wildcards", "Main.elm:32:9 Main.update Main.Clear"),
        ("returns type=Model", "Main.elm:19:1 Main.init Model; Main.elm:24:1 Main.update Model"),
        ("takes type=Main.Model", "Main.elm:24:1 Main.update 2 Model"),
        ("unannotated", "Main.elm:36:1 Main.view { a | cart : Cart } -> ( String, List Msg )"),
        ("layers from=Data to=View", "Data/Item.elm:3:8 Data.Item View.Money"),
        ("layers from=Dat to=View", ""),
    ] {
        assert_eq!(rows(query), wanted, "{query}");
    }
    assert_eq!(rows("message name=Msg").split("; ").count(), 4);
}

#[test]
fn the_path_is_a_shortest_one_whatever_cycles_lie_on_the_way() {
    let program = "Define a -> (b, x) Define b -> (a, c) Define c -> (b, d) Define d -> z Define x -> y Define y -> (x, z) Define z -> 1";
    let scratch = Scratch::new(&[("a.glide", program)]);
    let path = |ends: &str| {
        let answer = scratch.run(&format!("query a.glide --named path --format json {ends}")).json();
        lines(&answer).iter().map(|row| row[..5].to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(path("--set from=a --set to=z"), ["1 a x", "2 x y", "3 y z"]);
    assert_eq!(path("--set from=a --set to=a"), ["1 a b", "2 b a"]);
}

#[test]
fn a_long_path_is_found_too() {
    let scratch = Scratch::new(&[("a.glide", &stepped("Define d0 -> d1 ", "Define d# -> d% ", 30))]);
    let ran = scratch.run("query a.glide --named path --set from=d30 --set to=d0 --format json");
    assert_eq!(lines(&ran.json()).len(), 30);
}

#[test]
fn a_name_that_nothing_has_gets_a_note() {
    let ran =
        retyck(&root().join("examples/elm"), "query Main.elm --named dependents --set name=pirce".split(' '));
    assert_eq!(ran.stderr, "note: nothing was found for name = \"pirce\"; did you mean \"price\"?\n");
}
