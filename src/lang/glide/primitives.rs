//! The base types, operators and primitives, whose constraints phase one solves.

use std::sync::LazyLock;

use crate::base::symbol::Symbol;
use crate::engine::term::Vocabulary;
use crate::types::{Arena, Head, Kind, Scheme, TypeId};

pub const BASE_TYPES: [&str; 3] = ["num", "bool", "char"];

pub fn named(name: &str) -> Head {
    Head::Named(Symbol::new(name), Kind::ANY)
}

pub static VOCABULARY: LazyLock<Vocabulary> = LazyLock::new(|| Vocabulary {
    truth: Scheme::built(|types| types.constant(named("bool"))),
    list: named("[]"),
    tuple: named("()"),
    unit: named("()"),
});

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Grouping {
    Left,
    Right,
    None,
}

/// The precedence of an operator, higher for a tighter one, and how it groups.
pub fn fixity(operator: &str) -> (u8, Grouping) {
    match operator {
        "||" => (1, Grouping::Right),
        "&&" => (2, Grouping::Right),
        ":" | "++" => (4, Grouping::Right),
        "+" | "-" => (5, Grouping::Left),
        "*" | "/" | "%" => (6, Grouping::Left),
        "." => (7, Grouping::Right),
        _ => (3, Grouping::None),
    }
}

/// The pieces that the types of primitives are made of.
struct Pieces {
    num: TypeId,
    bool: TypeId,
    char: TypeId,
    text: TypeId,
    a: TypeId,
    list_of_a: TypeId,
}

/// The scheme, built once, of a function that takes all the types listed but the last, which it returns.
macro_rules! scheme {
    ($($piece:ident)->+) => {{
        static SCHEME: LazyLock<Scheme> = LazyLock::new(|| function(|pieces| vec![$(pieces.$piece),+]));
        &*SCHEME
    }};
}

fn function(signature: fn(Pieces) -> Vec<TypeId>) -> Scheme {
    Scheme::built(|types| {
        let [num, bool, char] = BASE_TYPES.map(|name| types.constant(named(name)));
        let a = types.variable(Kind::ANY);
        let [text, list_of_a] = [char, a].map(|item| types.apply(VOCABULARY.list, [item]));
        let signature = signature(Pieces { num, bool, char, text, a, list_of_a });
        types.function(signature[..signature.len() - 1].iter().copied(), signature[signature.len() - 1])
    })
}

fn composition(types: &mut Arena) -> TypeId {
    let [a, b, c] = [(); 3].map(|()| types.variable(Kind::ANY));
    let [outer, inner, both] = [(b, c), (a, b), (a, c)].map(|(from, to)| types.arrow(from, to));
    types.function([outer, inner].into_iter(), both)
}

pub fn number() -> &'static Scheme {
    scheme!(num)
}

pub fn character() -> &'static Scheme {
    scheme!(char)
}

pub fn text() -> &'static Scheme {
    scheme!(text)
}

/// The type of an operator, or of a primitive with a name.
pub fn primitive(name: &str) -> Option<&'static Scheme> {
    static COMPOSITION: LazyLock<Scheme> = LazyLock::new(|| Scheme::built(composition));
    Some(match name {
        "||" | "&&" => scheme!(bool -> bool -> bool),
        "=" | "~=" | "<" | "<=" | ">" | ">=" => scheme!(a -> a -> bool),
        ":" => scheme!(a -> list_of_a -> list_of_a),
        "++" => scheme!(list_of_a -> list_of_a -> list_of_a),
        "+" | "-" | "*" | "/" | "%" => scheme!(num -> num -> num),
        "." => &COMPOSITION,
        "True" | "False" => scheme!(bool),
        "error" => scheme!(text -> a),
        "ord" => scheme!(char -> num),
        "chr" => scheme!(num -> char),
        _ => return None,
    })
}
