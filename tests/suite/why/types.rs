//! `why --at` with no versions: why the code at a place has its type.

use serde_json::Value;

use crate::support::{Ran, Scratch, items, snapshot, stepped, text};

const ELM: &str = r#"module Main exposing (..)


type alias Model =
    { name : String, items : List { price : Float } }


type Msg
    = Rename String
    | Clear


size y =
    let
        z =
            y
    in
    String.length z


update : Msg -> Model -> Model
update msg model =
    case msg of
        Rename new ->
            { model | name = new }

        Clear ->
            { model | items = [] }


prices items =
    List.map (\item -> item.price * 2) items


width { name } =
    if name == "" then 0 else size name


pair x =
    let
        first =
            List.head x

        both v =
            ( v, first )
    in
    ( both 1, both "a" )


same : a -> List a -> List a
same one others =
    let
        twice : b -> ( b, a )
        twice other =
            ( other, one )
    in
    case others of
        (head :: _) as all ->
            all

        [] ->
            [ one ]


broken : Int -> Int
broken n =
    String.toUpper "a"


torn x =
    ( not x, x + 1 )
"#;

const GLIDE: &str = "\
Declare double :: num -> num
Define first xs -> head xs
Define double n -> n * 2
Define user x -> let item -> first x in (item + 1, x)
Define even n -> if n = 0 then True else odd (n - 1)
Define odd n -> not (even n)
Define (left, right) -> (double 1, user)
Define free v -> 1
";

/// `--at` for the place of `¦` in the first `piece` of the file, or for the stretch between two of them.
fn at(file: &str, source: &str, piece: &str) -> String {
    let start = source.find(&piece.replace('¦', "")).expect(piece);
    let places = piece.match_indices('¦').enumerate().map(|(earlier, (offset, sign))| {
        let before = &source[..start + offset - earlier * sign.len()];
        format!("{}:{}", before.split('\n').count(), before.rsplit('\n').next().unwrap().chars().count() + 1)
    });
    format!("why --at {file}:{}", places.collect::<Vec<_>>().join("-"))
}

fn ask(file: &str, source: &str, piece: &str, flags: &str) -> Ran {
    Scratch::new(&[(file, source)]).run(format!("{} {flags}", at(file, source, piece)).trim_end())
}

fn atoms(steps: &Value) -> Vec<&str> {
    items(steps).iter().map(|step| text(&step["atom"])).collect()
}

#[test]
fn the_stories_read_as_before() {
    let elm = [
        "size ¦y",
        "            ¦y",
        "Rename ¦new ->",
        "{ ¦model | name",
        "| ¦name = new",
        "¦update : Msg",
        "\\¦item",
        "map ¦(",
        "item.¦price",
        "prices ¦items",
        "{ ¦name } =",
        "if name¦ ==",
        "¦size name¦",
        "¦both v",
        "¦both 1",
        "¦twice :",
        "(¦head ::",
        "as ¦all",
        "String.toUpper¦ ",
        "torn ¦x",
        "¦x + 1",
        "= ¦Rename",
    ];
    let glide = [
        "¦double ::",
        "user ¦x",
        "let ¦item",
        "odd ¦n ->",
        "Define ¦odd",
        "¦right",
        "free ¦v",
        "¦Define free",
    ];
    for (name, file, source, pieces) in
        [("types-elm", "Main.elm", ELM, &elm[..]), ("types-glide", "a.glide", GLIDE, &glide)]
    {
        let told = |piece: &&str| {
            format!("$ {}\n{}\n", at(file, source, piece), ask(file, source, piece, "").stdout)
        };
        snapshot("why", name, source, &pieces.iter().map(told).collect::<String>());
    }
}

#[test]
fn a_derivation_has_the_constraints_that_give_the_type_and_no_others() {
    for (piece, ty, expected) in [
        ("size ¦y", "String", &["String.length", "z", "y"][..]),
        ("Rename ¦new ->", "String", &["Rename"]),
        ("msg ¦model =", "Model", &["Msg -> Model -> Model", "update msg model"]),
        ("if name¦ ==", "Bool", &[]),
        // It goes into `size`, but only as far as the result of that.
        ("¦size name¦", "Int", &["String.length", "size y", "size"]),
    ] {
        let answer = ask("Main.elm", ELM, piece, "--format=json").json();
        assert_eq!((text(&answer["type"]), &atoms(&answer["steps"])[..]), (ty, expected), "{piece}");
        for (index, step) in items(&answer["steps"]).iter().enumerate() {
            assert_eq!(step["because"], Value::from(Vec::from_iter(index.checked_sub(1))), "{piece}");
        }
    }
}

#[test]
fn a_local_definition_says_which_variables_are_generic_and_what_ties_the_others() {
    let answer = ask("Main.elm", ELM, "¦both v", "--format=json").json();
    let [generic, tied] = items(&answer["variables"]) else { panic!("{answer}") };
    assert_eq!(answer["type"], "a -> ( a, Maybe b )");
    assert_eq!((text(&generic["name"]), &generic["generic"]), ("a", &Value::Bool(true)));
    assert_eq!((text(&tied["name"]), &tied["generic"]), ("b", &Value::Bool(false)));
    assert_eq!(atoms(&tied["chain"]), ["x", "List.head"]);
    assert!(items(&ask("Main.elm", ELM, "both ¦v", "--format=json").json()["variables"]).is_empty());
}

#[test]
fn an_expression_that_does_not_fit_has_its_own_type_and_the_one_that_is_needed() {
    let ran = ask("Main.elm", ELM, "String.toUpper¦ ", "--format=json");
    let answer = ran.json();
    assert_eq!((ran.status, text(&answer["type"]), text(&answer["needed"]["type"])), (0, "String", "Int"));
    assert_eq!(atoms(&answer["needed"]["steps"]), ["Int -> Int", "broken n"]);
}

#[test]
fn a_long_derivation_is_folded_and_one_past_every_budget_still_ends() {
    let source = stepped("Define long v0 ->\n", "  let v# -> v% in\n", 40) + "  v40 + 1\n";
    let story = ask("a.glide", &source, "long ¦v0", "").stdout;
    assert!(story.lines().count() < 45 && story.contains("7–36. Folded"), "{story}");
    assert_eq!(ask("a.glide", &source, "long ¦v0", "--verbose").stdout.matches(" │ ").count(), 2 * 42);
    assert_eq!(ask("a.glide", &source, "long ¦v0", "--format=dot").stdout.matches("fillcolor").count(), 26);

    let source = stepped("Define f0 -> 1\n", "Define f# -> f%\n", 500);
    let answer = ask("a.glide", &source, "¦f500", "--format=json").json();
    assert_eq!((text(&answer["type"]), items(&answer["steps"]).len()), ("num", 64));
    assert!(text(&answer["notes"][0]).contains("`f436`"), "{}", answer["notes"]);
}

#[test]
fn the_text_of_the_user_stays_text_in_a_picture() {
    let source = "module Main exposing (..)\n\na = \"</text>&\\\"\u{1b}[31m\"\n";
    let svg = ask("Main.elm", source, "¦a =", "--format=svg").stdout;
    assert!(svg.contains("&lt;/text&gt;&amp;") && !svg.contains('\u{1b}'), "{svg}");
    assert!(ask("Main.elm", source, "¦a =", "--format=dot").stdout.contains(r#"</text>&amp;\\\""#));
}

#[test]
fn a_place_with_no_type_is_refused_with_the_cause() {
    let scratch = Scratch::new(&[("Main.elm", &format!("{ELM}\n\nhalf = (1 +\n")), ("a.cpl", "let x = 1")]);
    for (place, cause) in [
        ("Main.elm:1:3", "no expression, pattern or definition is at Main.elm:1:3"),
        ("Main.elm:13:99", "past the end"),
        ("Main.elm:999", "past the end"),
        ("Main.elm:74:9", "has a syntax error"),
        ("Main.elm:13:6-13:1", "must come after its start"),
        ("Other.elm:1:1 Main.elm", "no part of the program"),
        ("a.cpl:1:5", "is for glide and Elm"),
    ] {
        let ran = scratch.run(&format!("why --at {place}"));
        assert!(ran.status == 2 && ran.stderr.contains(cause), "{place}: {ran:?}");
    }
}
