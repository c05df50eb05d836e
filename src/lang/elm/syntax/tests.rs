//! The parser's trees, its recovery, and that a parse after an edit equals a fresh one. Verdicts and titles are in
//! `corpus/elm/syntax`.

use std::sync::Arc;

use fastrand::Rng;

use super::ast::*;
use super::module::parse_in_pieces;
use super::{Depth, Dialect, parse, reparse, same_tokens};
use crate::base::diagnostic::codes;
use crate::base::source::{Source, Span};
use crate::base::{limits, threads};

const SAMPLE: &str = include_str!("sample.elm");

fn parsed(text: &str) -> Module {
    parse(text, Dialect::Application, Depth::Full)
}

fn titles(text: &str) -> Vec<&'static str> {
    parsed(text).diagnostics(&Source::new("Main.elm", text)).filter_map(|error| error.title).collect()
}

/// The names of the declarations, the broken ones marked.
fn outline(text: &str) -> String {
    let name = |item: &Item| {
        let name = item.declaration.name.map_or("?", |name| name.symbol.as_str());
        format!("{name}{}", if item.declaration.error.is_some() { "!" } else { "" })
    };
    parsed(text).items.iter().map(name).collect::<Vec<_>>().join(" ")
}

fn only(text: &str) -> Arc<Declaration> {
    Arc::clone(&parsed(text).items[0].declaration)
}

/// The text of each expression of a definition that is not an atom, inner ones first.
fn groups(text: &str) -> Vec<&str> {
    let declaration = only(text);
    assert_eq!(declaration.error, None);
    let is_group = |expr: &&Expr| {
        matches!(
            expr.kind,
            ExprKind::Call { .. } | ExprKind::Chain { .. } | ExprKind::Negate(_) | ExprKind::Access { .. }
        )
    };
    let mut spans: Vec<Span> =
        declaration.tree.exprs.rows().iter().filter(is_group).map(|expr| expr.span).collect();
    spans.sort_by_key(|span| (span.end - span.start, span.start));
    spans.iter().map(|span| &text[span.range()]).collect()
}

#[test]
fn blanks_decide_whether_a_minus_negates() {
    assert_eq!(groups("a = f -x y"), ["-x", "f -x y"]);
    assert_eq!(groups("a = f - x y"), ["x y", "f - x y"]);
    assert_eq!(groups("a = f-x y"), ["x y", "f-x y"]);
    assert_eq!(groups("a = (-x.y z)"), ["x.y", "-x.y", "-x.y z"]);
    assert_eq!(groups("a = f .x r.y + (g 1).z"), ["r.y", "g 1", "(g 1).z", "f .x r.y", "f .x r.y + (g 1).z"]);
}

#[test]
fn columns_count_characters() {
    let aligned = "a = case \"éé\" of x -> 1\n                 y -> 2";
    assert_eq!(titles(aligned), [""; 0]);
    assert_eq!(titles(&aligned.replace(" y", "   y")), ["UNEXPECTED ARROW"]);
}

#[test]
fn literal_patterns_are_equal_when_the_compiler_finds_them_so() {
    let same =
        |left: &str, right: &str| only(&format!("f {left} = 1")).same_tree(&only(&format!("f {right} = 1")));
    assert!(
        same("16", "0x10")
            && same("'a'", r"'\u{0061}'")
            && same(r#""\n""#, r#""\u{000A}""#)
            && same(r#""a""#, r#""""a""""#)
    );
    assert!(!same("16", "17") && !same(r#""a""#, r#""\u{0061}""#));
}

#[test]
fn a_shader_keeps_the_inputs_that_elm_has_types_for() {
    let text = "s = [glsl| uniform highp mat4 m; attribute vec2 a, b; varying bool c; uniform sampler2D t; void main() {} |]";
    let input = |binding: &Binding| match binding.kind {
        BindingKind::ShaderInput { name, storage, glsl_type } => (name.as_str(), storage, glsl_type),
        other => panic!("{other:?}"),
    };
    let inputs: Vec<_> = only(text).tree.bindings.rows().iter().map(input).collect();
    assert_eq!(inputs, [("m", Storage::Uniform, GlslType::Mat4), ("t", Storage::Uniform, GlslType::Texture)]);
}

#[test]
fn a_mistake_costs_one_declaration() {
    assert_eq!(outline(SAMPLE), "Shape Named send area poem pick shader infix last");
    for (text, expected) in [
        ("a = [\nb = 1", "a! b"),
        ("a : Int ->\na = 1\nb = 1", "a! b"),
        ("{-| Doc. -}\na : .\na = 1\nb = 1", "a! b"),
        ("a : Int\n\nb = 1", "a! b"),
        ("a x =\nx + 1\n\nb = 1", "a! b"),
        ("a = [\n  1\n]\nb = 1", "a! b"),
        ("a = (\n  \"\"\"\nnot = 1\"\"\" ]\n{-\nnor = 1\n-}\nb = 1", "a! b"),
        ("a = 1\n{- open\nsome prose\n\nmore prose\nb = 1", "a! b"),
        ("a =\n\t1\nb = 1", "a! b"),
        ("a = ]\n\nB = 1\n\nc = 1", "a! B! c"),
        ("{-| One. -}\n{-| Two. -}\nb = 1", "?! b"),
    ] {
        assert_eq!(outline(text), expected, "{text:?}");
    }
}

#[test]
fn a_broken_declaration_keeps_what_is_known() {
    let is_annotated =
        |text| matches!(only(text).kind, DeclarationKind::Value { annotation: Some(_), body: None, .. });
    assert!(is_annotated("a : Int\na = (") && !is_annotated("a : Int\n  a = 1"));
    let (text, custom) = ("type T = A ( | B Int | C", only("type T = A ( | B Int | C"));
    let DeclarationKind::Custom { constructors, .. } = custom.kind else { panic!("{custom:?}") };
    assert_eq!(
        custom[constructors].iter().map(|name| &text[name.span.range()]).collect::<Vec<_>>(),
        ["A", "B", "C"]
    );
}

#[test]
fn a_broken_line_of_the_header_costs_only_itself() {
    for (from, to, name, imports) in [
        ("area, send", "area send", Some("Sample"), 2),
        ("port module", "prot module", None, 2),
        ("port module", "\u{FEFF}port module", Some("Sample"), 2),
        ("as D", "as d", Some("Sample"), 2),
        ("import Dict", "improt Dict", Some("Sample"), 1),
        ("last = {}", "import Set", Some("Sample"), 3),
    ] {
        let text = SAMPLE.replace(from, to);
        let header = parsed(&text).header;
        let found = (titles(&text).len(), header.name.map(|name| name.symbol.as_str()), header.imports.len());
        assert_eq!(found, (1, name, imports), "{to}");
    }
}

#[test]
fn an_interface_has_every_declaration_but_no_annotated_body() {
    let (full, interface) = (parsed(SAMPLE), parse(SAMPLE, Dialect::Application, Depth::Interface));
    assert!(full.items.iter().map(|item| item.origin).eq(interface.items.iter().map(|item| item.origin)));
    let with_bodies = interface.items.iter().filter(|item| !item.declaration.tree.exprs.rows().is_empty());
    assert_eq!(
        with_bodies.map(|item| item.declaration.name.unwrap().symbol.as_str()).collect::<Vec<_>>(),
        ["pick", "infix", "last"]
    );
}

#[test]
fn tokens_and_trees_ignore_what_does_not_matter() {
    let (plain, spread) = ("a = f (x) \"s\"", "{-| Doc. -}\na = -- why\n    f ({- how -} x )\n      \"s\"");
    assert!(same_tokens(plain, spread) && only(plain).same_tree(&only(spread)));
    assert!(
        !same_tokens("a = \"x y\"", "a = \"x  y\"")
            && !same_tokens("a = \"--1\"", "a = \"--2\"")
            && !same_tokens("a b", "ab")
    );
    assert!(same_tokens("a = f -x", "a = f - x") && !only("a = f -x").same_tree(&only("a = f - x")));
}

#[test]
fn what_exceeds_a_limit_is_refused_and_what_is_near_it_is_read() {
    let code = |text: String| threads::run(|| only(&text).error.as_ref().map(|error| error.code));
    let nested = |depth: usize| {
        let within = |open: &str, inner: &str, close: &str| {
            [&open.repeat(depth), inner, &close.repeat(depth)].concat()
        };
        [
            format!("a = {}", within("[", "1", "]")),
            format!("a = {}", within("(-", "1", ")")),
            format!("a = {}", within("f <| \\_ -> ", "1", "").replacen("f <| \\_ -> ", "", depth / 2)),
            format!("a {} = 1", within("(", "x", ")")),
            format!("type alias A = {}", within("{ a : ", "x", "}")),
            format!("a = [glsl| int a = {}; |]", within("(", "1", ")")),
        ]
    };
    let chained = |length: usize| [" + 1", " x", ".x"].map(|link| format!("a = f{}", link.repeat(length)));
    for text in nested(limits::NESTING - 10).into_iter().chain(chained(limits::CHAIN)) {
        assert_eq!(code(text), None);
    }
    for text in nested(limits::NESTING + 10).into_iter().chain(chained(limits::CHAIN + 10)) {
        assert_eq!(code(text), Some(codes::LIMIT));
    }
}

#[test]
fn an_edit_shares_every_other_declaration() {
    let (old, text) = (parsed(SAMPLE), SAMPLE.replace("pi *", "2 * pi *"));
    let new = reparse(&old, SAMPLE, &text);
    let changed = old
        .items
        .iter()
        .zip(&new.items)
        .filter(|(old, new)| !Arc::ptr_eq(&old.declaration, &new.declaration));
    assert_eq!(
        changed.map(|(item, _)| item.declaration.name.unwrap().symbol.as_str()).collect::<Vec<_>>(),
        ["area"]
    );
    assert!(Arc::ptr_eq(&old.header, &new.header));
}

/// Also shows that no text makes the parser panic, and that every span lies on characters of the text.
#[test]
fn a_parse_after_an_edit_or_in_pieces_equals_a_fresh_one() {
    const PIECES: &str = "¦¦¦\n¦\n\n¦\n\n\nx¦ ¦\t¦\r¦\0¦{-¦-}¦{-|¦|¦--¦\"¦\"\"\"¦'¦\\¦\\u{¦[glsl|¦|]¦(¦)¦[¦]¦{¦}¦,¦=¦:¦.¦->¦é¦→¦x¦A¦1¦0x¦\
        \nx = 1\n¦\nimport A\n¦\ninfix left 1 (+) = x\n¦\ntype ¦let ¦ in ¦case ¦ of ";
    let (pieces, mut random): (Vec<_>, _) = (PIECES.split('¦').collect(), Rng::with_seed(1));
    let edits = std::env::var("RETYCK_EDITS").map_or(4_000, |edits| edits.parse().unwrap());
    for _ in 0..edits / 8 {
        let dialect = [Dialect::Application, Dialect::Kernel][random.usize(..2)];
        let depth = [Depth::Full, Depth::Full, Depth::Full, Depth::Interface][random.usize(..4)];
        let (mut text, mut module) = (SAMPLE.to_owned(), parse(SAMPLE, dialect, depth));
        for _ in 0..8 {
            let bounds: Vec<usize> = text.char_indices().map(|(at, _)| at).chain([text.len()]).collect();
            let start = random.usize(..bounds.len());
            let end = (start + [0, 0, 1, 3, 40, 300][random.usize(..6)]).min(bounds.len() - 1);
            let edited = match random.u8(..10) {
                0 => SAMPLE.to_owned(),
                _ => [&text[..bounds[start]], pieces[random.usize(..pieces.len())], &text[bounds[end]..]]
                    .concat(),
            };
            module = reparse(&module, &text, &edited);
            assert!(module == parse(&edited, dialect, depth), "from {text:?}\nto {edited:?}");
            assert!(
                module == parse_in_pieces(&edited, dialect, depth, random.usize(2..9)),
                "in pieces: {edited:?}"
            );
            for error in module.diagnostics(&Source::new("Main.elm", &edited)) {
                assert!(edited.get(error.location.span.range()).is_some(), "{error:?} in {edited:?}");
            }
            text = edited;
        }
    }
}

#[test]
fn every_prefix_of_a_module_has_at_most_one_error() {
    // A comment or a string that is cut off lays bare what it held.
    let text = SAMPLE.replace("size : Int", "").replace("first = 1\n{- not a comment", "");
    for (end, _) in text.char_indices() {
        assert!(titles(&text[..end]).len() <= 1, "{:?} in {:?}", titles(&text[..end]), &text[..end]);
    }
}
