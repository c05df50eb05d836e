//! What sort of thing is due at a place. It is read from the tokens before the cursor, since the declaration may not parse.

use crate::base::source::{Location, Span};
use crate::base::symbol::Symbol;
use crate::lang::elm::syntax::Lexer;
use crate::lang::elm::world::{UnitId, World};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Due {
    /// It is in a comment, a string, a character or a shader.
    Nothing,
    /// A name in the `exposing` list of an import of this module, or without one in that of the module itself.
    Exposed(Option<Symbol>),
    /// The label of a field, just after a brace, or a comma or a bar within one.
    Label,
    Other,
}

pub fn due(world: World<'_>, unit: UnitId, cursor: &Location) -> Due {
    let text = cursor.source.text();
    let at = cursor.span.start as usize;
    let word = cursor.word_before().span.start as usize;
    let mut lexer = Lexer::new(text);
    let mut tokens: Vec<&str> = Vec::new();
    let mut end = world.item(unit).map_or(0, |item| item.origin as usize).min(at);
    while let Some(Span { start, end: next }) = lexer.token(end).filter(|token| (token.start as usize) < at) {
        let token = &text[start as usize..next as usize];
        let is_quoted = token.len() > 1 && token.starts_with(['{', '[']) || token.starts_with(['"', '\'']);
        let is_closed = token.len() > 1 && token.ends_with(['"', '\'', '}', ']']);
        if is_quoted && (at < next as usize || at == next as usize && !is_closed) {
            return Due::Nothing;
        }
        if token == "import" {
            tokens.clear();
        }
        tokens.extend(Some(token).filter(|_| (start as usize) < word));
        end = next as usize;
    }
    if is_in_comment(&mut lexer, end, at) {
        return Due::Nothing;
    }

    let mut depth = 0;
    let opening = tokens.iter().rposition(|&token| {
        depth += i32::from(matches!(token, ")" | "]" | "}")) - i32::from(matches!(token, "(" | "[" | "{"));
        depth < 0
    });
    match opening.map(|opening| tokens.split_at(opening)) {
        Some((["import", rest @ .., "exposing"], _)) => {
            let name = rest.split(|&token| token == "as").next().unwrap_or_default().concat();
            Due::Exposed(Some(Symbol::new(&name)))
        }
        Some(([.., "exposing"], _)) => Due::Exposed(None),
        Some((_, ["{"] | ["{", .., ","] | ["{", _, "|"])) => Due::Label,
        _ => Due::Other,
    }
}

/// Whether `at` is in one of the comments that follow the token that ends at `end`.
fn is_in_comment(lexer: &mut Lexer<'_>, mut end: usize, at: usize) -> bool {
    while end < at {
        if lexer.has(end, "--") {
            end = lexer.line_end(end);
            if at <= end {
                return true;
            }
        } else if lexer.has(end, "{-") {
            end = lexer.comment(end).map_or(usize::MAX, |comment| comment.end);
            if at < end {
                return true;
            }
        } else {
            end += 1;
        }
    }
    false
}

pub fn filler(world: World<'_>, unit: UnitId, cursor: &Location) -> &'static str {
    let is_begun = !cursor.word_before().text().is_empty();
    let rest = cursor.source.text()[cursor.span.start as usize..]
        .trim_start_matches(char::is_alphanumeric)
        .trim_start();
    let declaration = &world.unit(unit).declaration;
    // A pattern needs no value after a label. What has come as far as an `=` is past the parameters of its definition.
    let is_expression = || {
        let before =
            cursor.source.text().get(world.extent(unit).span.start as usize..cursor.span.start as usize);
        declaration.is_value() && before.is_some_and(|before| before.contains('='))
    };
    let is_pattern = || rest.split_once('}').is_some_and(|(_, after)| after.trim_start().starts_with("->"));
    match due(world, unit, cursor) {
        Due::Nothing => "",
        Due::Label
            if declaration.error.is_some()
                && is_expression()
                && !is_pattern()
                && !rest.starts_with(['=', ':', '|']) =>
        {
            if is_begun {
                " = x"
            } else {
                "x = x"
            }
        }
        _ if is_begun => "",
        _ => "x",
    }
}
