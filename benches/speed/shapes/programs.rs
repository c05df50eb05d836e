//! Elm programs of the shapes that make checkers slow, at any size. All are free of errors.
//!
//! Each builds on a definition `seed`, so that changing its type is an edit that reaches the bulk of the program.

pub struct Shape {
    pub name: &'static str,
    /// The size n at which other checkers suffer.
    pub size: usize,
    /// The declarations of `Main`, given the size.
    declarations: fn(usize) -> String,
}

/// The module `Seed`, before and after the edit.
pub const SEEDS: [&str; 2] =
    ["module Seed exposing (seed)\n\nseed = 'a'\n", "module Seed exposing (seed)\n\nseed = \"a\"\n"];

pub const SHAPES: [Shape; 12] = [
    Shape { name: "record-fields", size: 1_000, declarations: record_fields },
    Shape { name: "nested-aliases", size: 30, declarations: nested_aliases },
    Shape { name: "case-branches", size: 5_000, declarations: case_branches },
    Shape { name: "wide-tuple-case", size: 500, declarations: wide_tuple_case },
    Shape { name: "list-literals", size: 100_000, declarations: list_literals },
    Shape { name: "pipeline-steps", size: 5_000, declarations: pipeline_steps },
    Shape { name: "let-bindings", size: 5_000, declarations: let_bindings },
    Shape { name: "recursive-group", size: 2_000, declarations: recursive_group },
    Shape { name: "unannotated-chain", size: 10_000, declarations: unannotated_chain },
    Shape { name: MODULES, size: 5_000, declarations: modules },
    Shape { name: "uses", size: 100_000, declarations: uses },
    Shape { name: "doubling-lets", size: 100, declarations: doubling_lets },
];

const MODULES: &str = "modules";

impl Shape {
    /// The name and the text of each file. `Main.elm` reaches all the others.
    pub fn files(&self, size: usize) -> Vec<(String, String)> {
        let module = |name: &str, rest: String| {
            (
                format!("{name}.elm"),
                format!("module {name} exposing (..)\n\nimport Seed exposing (seed)\n{rest}\n"),
            )
        };
        let mut files = vec![module("Main", (self.declarations)(size)), ("Seed.elm".into(), SEEDS[0].into())];
        if self.name == MODULES {
            files.push(module("M0", "\nvalue = seed".into()));
            let link = |n: usize| format!("import M{0}\n\nvalue = identity M{0}.value", n - 1);
            files.extend((1..=size).map(|n| module(&format!("M{n}"), link(n))));
        }
        files
    }
}

/// `part(1)` to `part(size)`, with `separator` between them.
fn each(size: usize, separator: &str, part: impl Fn(usize) -> String) -> String {
    (1..=size).map(part).collect::<Vec<_>>().join(separator)
}

/// The record is written out, updated, taken apart, handed on once for each field, and inferred from its uses.
fn record_fields(size: usize) -> String {
    let fields = |part: fn(usize) -> String| each(size, "\n    , ", part);
    [
        format!("type alias Wide a =\n    {{ {} }}", fields(|n| format!("f{n} : a"))),
        format!("wide =\n    {{ {} }}", fields(|n| format!("f{n} = seed"))),
        format!("updated =\n    {{ wide | {} }}", fields(|n| format!("f{n} = seed"))),
        format!("annotated : Wide a -> List a\nannotated r =\n    [ {} ]", fields(|n| format!("r.f{n}"))),
        format!("handed : Wide a -> List (List a)\nhanded r =\n    [ {} ]", fields(|_| "annotated r".into())),
        format!("type alias Fixed =\n    {{ {} }}", fields(|n| format!("f{n} : Int"))),
        format!("accessors : List (Fixed -> Int)\naccessors =\n    [ {} ]", fields(|n| format!(".f{n}"))),
        format!("constant =\n    {{ {} }}", fields(|n| format!("f{n} = ()"))),
        format!("named =\n    [ {} ]", fields(|n| format!("constant.f{n}"))),
        format!("inferred r =\n    [ {} ]", fields(|n| format!("r.f{n}"))),
        format!("matched {{ {} }} = f1", fields(|n| format!("f{n}"))),
        "all = ( matched wide :: inferred updated, handed wide )".into(),
    ]
    .join("\n\n")
}

fn nested_aliases(size: usize) -> String {
    let family = |name: &str| {
        let aliases =
            each(size, "\n", |n| format!("type alias {name}{n} a = ( {name}{0} a, {name}{0} a )", n - 1));
        format!("type alias {name}0 a = List a\n{aliases}\n")
    };
    let values = each(size, "\n", |n| format!("a{n} : A{n} a\na{n} = ( a{0}, a{0} )", n - 1));
    format!(
        "{}{}a0 : A0 a\na0 = []\n{values}\nconvert : a -> A{size} a -> B{size} a\nconvert _ x = x\nall = convert seed a{size}",
        family("A"),
        family("B")
    )
}

fn case_branches(size: usize) -> String {
    format!(
        "type Wide = {}\n\nbyName x =\n    case x of\n{}\n\nbyNumber x =\n    case x of\n{}\n        _ -> seed",
        each(size, "\n    | ", |n| format!("C{n} Int")),
        each(size, "\n", |n| format!("        C{n} y -> ( y, seed )")),
        each(size, "\n", |n| format!("        {n} -> seed")),
    )
}

fn wide_tuple_case(size: usize) -> String {
    format!(
        "type Wide = {}\n\nsame x y z =\n    case ( x, y, z ) of\n{}\n{}",
        each(size, "\n    | ", |n| format!("C{n}")),
        each(size, "\n", |n| format!("        ( C{n}, C{n}, C{n} ) -> seed")),
        each(size, "\n", |n| format!("        ( _, C{n}, _ ) -> seed")),
    )
}

fn list_literals(size: usize) -> String {
    format!("all =\n    ( seed, [ {} ] )", each(size, "\n    , ", |n| n.to_string()))
}

fn pipeline_steps(size: usize) -> String {
    let steps = ["List.map (\\x -> x)", "List.reverse", "(::) seed"];
    format!("all =\n    [ seed ]\n{}", each(size, "\n", |n| format!("    |> {}", steps[n % steps.len()])))
}

/// Values and polymorphic functions, each using the one before it.
fn let_bindings(size: usize) -> String {
    let binding = |n: usize| format!("        x{n} = f{0} x{0}\n        f{n} y{n} = f{0} y{n}", n - 1);
    let (pairs, first) = (size / 2, "        x0 = ( seed, given )\n        f0 y0 = y0");
    format!("all given =\n    let\n{first}\n{}\n    in\n    x{pairs}", each(pairs, "\n", binding))
}

fn recursive_group(size: usize) -> String {
    each(size, "\n\n", |n| format!("f{n} x = if x == {n} then seed else f{} (x + 1)", n % size + 1))
}

fn unannotated_chain(size: usize) -> String {
    format!("f0 x = ( x, seed )\n\n{}", each(size, "\n\n", |n| format!("f{n} x = f{} x", n - 1)))
}

fn modules(size: usize) -> String {
    format!("import M{size}\n\nall = M{size}.value")
}

/// Half of the uses are in one definition, and half are ten to a definition.
fn uses(size: usize) -> String {
    let calls = |count| each(count, "\n    , ", |n| format!("used {n}"));
    let small = each(size / 20, "\n\n", |n| format!("user{n} =\n    [ {} ]", calls(10)));
    format!("used x = ( x, seed )\n\nall =\n    [ {} ]\n\n{small}", calls(size / 2))
}

fn doubling_lets(size: usize) -> String {
    let bindings = each(size, "\n", |n| format!("        x{n} = ( x{0}, x{0} )", n - 1));
    format!("all x =\n    let\n        x0 = ( x, seed )\n{bindings}\n    in\n    x{size}")
}
