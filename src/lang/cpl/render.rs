//! Shows the transfers and resolved operators in their places: as a program, and as hints for an editor.

use super::matching::Inserted;
use super::program::CplProgram;
use super::types::{Kind, Type};
use crate::analysis::Hint;
use crate::base::source::Span;
use crate::base::tokens::Place;

/// A piece of text that takes the place of `span`, which is empty unless the piece is a folded constant.
struct Piece {
    span: Span,
    role: Role,
    text: String,
}

/// Pieces at one offset come in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    Closer,
    Comment,
    Operator,
    Opener,
    Constant,
}

/// The source with its layout and comments, and with nothing left implicit.
pub fn with_transfers(program: &CplProgram) -> String {
    let source = program.text.source.text();
    let mut printed = String::new();
    let mut copied = 0;
    for Piece { span, role, text } in pieces(program) {
        // A constant such as `index 1` may span lines. Folding it takes away the line end that a comment was for.
        if (span.start as usize) < copied {
            continue;
        }
        printed += &source[copied..span.start as usize];
        let touches = |last: char| match role {
            Role::Operator => !last.is_whitespace(),
            Role::Opener | Role::Constant => last.is_alphanumeric(),
            Role::Closer | Role::Comment => false,
        };
        if printed.ends_with(touches) {
            printed.push(' ');
        }
        printed += &text;
        copied = span.end as usize;
    }
    printed + &source[copied..]
}

/// The transfers alone: with every operator resolved as well, a line would be hard to read.
pub fn hints(program: &CplProgram) -> Vec<Hint> {
    let hint = |Piece { span, role, text }| {
        let text = match role {
            Role::Opener | Role::Closer => text,
            Role::Constant => format!(" as {text}"),
            Role::Operator | Role::Comment => return None,
        };
        Some(Hint { location: program.text.source.at(Span { start: span.end, end: span.end }), text })
    };
    pieces(program).into_iter().filter_map(hint).collect()
}

fn pieces(program: &CplProgram) -> Vec<Piece> {
    let source = program.text.source.text();
    let mut pieces = Vec::new();
    let insertion = |offset, role, text| Piece { span: Span { start: offset, end: offset }, role, text };
    for (position, _, outcome) in program.outcomes() {
        for (token, resolved) in &outcome.matched.operators {
            let start = program.text.locate(position, Place::of(*token)).span.start;
            pieces.push(insertion(start, Role::Operator, resolved.to_string()));
        }
        // From the outside in, which is the order of openers that start together.
        for Inserted { place, from, to, transfer, folded } in outcome.matched.transfers.iter().rev() {
            let span = program.text.locate(position, *place).span;
            if let Some(constant) = folded {
                pieces.push(Piece { span, role: Role::Constant, text: constant.clone() });
                continue;
            }
            pieces.push(insertion(span.start, Role::Opener, format!("{from}-to-{to}[")));
            pieces.push(insertion(span.end, Role::Closer, "]".to_owned()));
            let name = match &source[span.range()] {
                name if place.first == place.last => name,
                _ => "it",
            };
            if let Some(wrapper) = wrapper(name, from, to).filter(|_| transfer.further) {
                let rest = &source[span.end as usize..];
                let line_end = span.end + rest.find('\n').unwrap_or(rest.len()) as u32;
                pieces.push(insertion(line_end, Role::Comment, format!(" || {wrapper}")));
            }
        }
    }
    pieces.sort_by_key(|piece| (piece.span.start, piece.role));
    pieces
}

/// What a further transfer makes of `name`: Hext's `g[x] = t2-to-t4[f[t3-to-t1[x]]]`.
fn wrapper(name: &str, from: &Type, to: &Type) -> Option<String> {
    let through = |from: &Type, to: &Type, inner: String| {
        if from == to { inner } else { format!("{from}-to-{to}[{inner}]") }
    };
    let (kind, sources) = from.parts()?;
    let (_, targets) = to.parts()?;
    let new = if name == "g" { "h" } else { "g" };
    let parameter = match name {
        _ if targets[0] == Type::Nil => "",
        "y" => "z",
        _ => "y",
    };
    let call = format!("{name}[{}]", through(&targets[0], &sources[0], parameter.to_owned()));
    match kind {
        Kind::Structure => None,
        Kind::Routine => Some(format!("{new}[{parameter}] be {call}")),
        Kind::Function | Kind::Array => {
            Some(format!("{new}[{parameter}] = {}", through(&sources[1], &targets[1], call)))
        }
    }
}
