//! What the layout of a broken declaration says was meant: which bracket is open, and which line is out of place.

use super::habits::{Token, Tokens, closer_of};
use super::repair::Guess;

/// How many columns, of earlier `case`s and `let`s, are tried for a line that is out of place.
const COLUMNS: usize = 4;

pub fn guesses(tokens: &Tokens<'_>, stop: usize) -> Vec<Guess> {
    let stop = tokens.index_at(stop);
    let mut guesses = Vec::new();
    if surplus_of_openers(tokens) > 0 {
        let (opener, end) = unclosed(tokens);
        guesses.extend(opener.and_then(|opener| closed(tokens, opener, end)));
        // Within a line the layout says nothing, but the parser may have stopped where the bracket belongs.
        guesses.extend(
            opener
                .filter(|&opener| opener < stop && stop < end)
                .and_then(|opener| closed(tokens, opener, stop)),
        );
    }
    guesses.extend(misaligned(tokens, stop));
    guesses
}

fn surplus_of_openers(tokens: &Tokens<'_>) -> isize {
    let weight =
        |token: &Token<'_>| isize::from(closer_of(token.text).is_some()) - isize::from(token.is_closer());
    tokens.list.iter().map(weight).sum()
}

fn guess(message: String, token: &Token<'_>) -> Guess {
    let place = token.start..token.end();
    Guess { message, place, label: None, edit: None, is_foreign: false, declares: None }
}

/// The parser pairs each closing bracket with the nearest open one, and so misses the outermost. People keep what
/// is in a bracket to the right of it, so the one that lacks its partner is the first that a line falls out of.
/// Returns its index, and that of the first token that is not in it.
fn unclosed(tokens: &Tokens<'_>) -> (Option<usize>, usize) {
    let list = &tokens.list;
    // Each open bracket, with the column that its contents keep to.
    let mut open: Vec<(usize, usize)> = Vec::new();
    let mut margin = 0;
    let mut end = list.len();
    for (index, token) in list.iter().enumerate() {
        if let Some(&(opener, floor)) = open.last() {
            let is_partner = closer_of(list[opener].text) == Some(token.text);
            let may_align = is_partner || matches!(token.text, "," | "|");
            let falls_out = token.column < floor || (token.column == floor && !may_align);
            if (token.starts_line && falls_out) || (token.is_closer() && !is_partner) {
                end = index;
                break;
            }
        }
        // What follows a leading comma or bracket is as good as first on its line.
        let follows_lead = || {
            let before = &list[index - 1];
            before.starts_line && matches!(before.text, "," | "[" | "(" | "{")
        };
        if token.starts_line || follows_lead() {
            margin = token.column;
        }
        if closer_of(token.text).is_some() {
            open.push((index, margin));
        } else if token.is_closer() {
            open.pop();
        }
    }
    (open.last().map(|&(opener, _)| opener), end)
}

/// Closes the bracket at the index `opener` before the token `end`.
fn closed(tokens: &Tokens<'_>, opener: usize, end: usize) -> Option<Guess> {
    let list = &tokens.list;
    let opener = &list[opener];
    let closer = closer_of(opener.text)?;
    let last = &list[end - 1];
    let is_padded = tokens.text[opener.end()..].starts_with(' ');
    let gap = if tokens.text[opener.start..last.start].contains('\n') && opener.starts_line {
        format!("\n{}", " ".repeat(opener.column))
    } else {
        " ".repeat(usize::from(is_padded))
    };
    Some(Guess {
        label: Some((last.start..last.end(), "it seems to end after this")),
        edit: Some((last.end()..last.end(), format!("{gap}{closer}"))),
        ..guess(format!("this `{}` is never closed: a `{closer}` is missing", opener.text), opener)
    })
}

/// A closing bracket, at the error or after it, that has no opening one. Where that belongs, only the author knows.
pub fn unopened(tokens: &Tokens<'_>, stop: usize) -> Option<Guess> {
    let stopped = tokens.list.get(tokens.index_at(stop)).filter(|_| surplus_of_openers(tokens) < 0)?;
    let mut open = Vec::new();
    let closer = tokens.list.iter().find(|token| {
        open.extend(closer_of(token.text));
        token.is_closer() && open.pop() != Some(token.text)
    })?;
    let opener = ["(", "[", "{"].into_iter().find(|&opener| closer_of(opener) == Some(closer.text))?;
    if closer.start == stopped.start {
        let message = format!(
            "this `{}` closes nothing: a `{opener}` is missing before it, or it is one too many",
            closer.text
        );
        return Some(guess(message, closer));
    }
    let message =
        format!("did not expect `{}` here; a `{opener}` seems to be missing before it", stopped.text);
    let label = Some((closer.start..closer.end(), "this has no opening bracket"));
    let belongs_within = matches!(stopped.text, "," | ":" | "=" | "|" | "->");
    (stopped.start < closer.start && belongs_within).then(|| Guess { label, ..guess(message, stopped) })
}

/// Brings the line of the token `stop` and the first of some earlier branches or definitions into one column.
fn misaligned(tokens: &Tokens<'_>, stop: usize) -> Vec<Guess> {
    let list = &tokens.list;
    let Some(line) = list.get(..=stop).and_then(|read| read.iter().rposition(|token| token.starts_line))
    else {
        return Vec::new();
    };
    let head = &list[line];
    let has = |sign: &str| {
        list[line + 1..].iter().take_while(|token| !token.starts_line).any(|token| token.text == sign)
    };
    let is_sibling = |&first: &usize| match list[first - 1].text {
        "of" => has("->"),
        "let" => has("=") || has(":"),
        _ => false,
    };
    let mut firsts: Vec<usize> =
        (1..line).rev().filter(is_sibling).filter(|&first| list[first].column != head.column).collect();
    firsts.sort_by_key(|&first| (list[first].column.abs_diff(head.column), list[first].column));
    firsts.dedup_by_key(|first| list[*first].column);

    let mut guesses = Vec::new();
    for first in firsts.into_iter().take(COLUMNS) {
        let rule = match list[first - 1].text {
            "of" => "the branches of a `case` must start in the same column",
            _ => "the definitions of a `let` must start in the same column",
        };
        // Nearly all Elm is indented by fours, which tells which of the two has strayed.
        if list[first].starts_line && head.column.is_multiple_of(4) && !list[first].column.is_multiple_of(4) {
            guesses.push(moved(tokens, first, head, rule, "a later one"));
        }
        guesses.push(moved(tokens, line, &list[first], rule, "the first"));
    }
    guesses
}

/// Moves the line that starts with the token `line` to the column of `sibling`. What is under it stays if it can.
fn moved(tokens: &Tokens<'_>, line: usize, sibling: &Token<'_>, rule: &str, other: &str) -> Guess {
    let head = &tokens.list[line];
    let mut later = tokens.list[line + 1..].iter().filter(|token| token.starts_line);
    let margin = match later.clone().next() {
        Some(next)
            if next.column > head.column && next.column <= sibling.column && next.start != sibling.start =>
        {
            head.column
        }
        _ => usize::MAX,
    };
    let end = later.find(|token| token.column <= margin).map_or(tokens.text.len(), |next| next.start);
    let start = tokens.text[..head.start].trim_end_matches(' ').len();
    let block = tokens.text[start..end].trim_end();
    let shift = |line: &str| {
        let code = line.trim_start_matches(' ');
        let indent = (line.len() - code.len() + sibling.column).saturating_sub(head.column);
        if code.trim().is_empty() { line.to_owned() } else { " ".repeat(indent) + code }
    };
    let message =
        format!("{rule}: this one is in column {}, and {other} in {}", head.column + 1, sibling.column + 1);
    Guess {
        label: Some((sibling.start..sibling.end(), "it should line up with this")),
        edit: Some((start..start + block.len(), block.split_inclusive('\n').map(shift).collect())),
        ..guess(message, head)
    }
}
