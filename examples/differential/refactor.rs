//! The first step of a refactoring: a declaration changes, and its users have not yet followed.

use crate::mutate::{Change, Mutation, Site, mutation, nesting};
use crate::tokens::{Kind, Role, Token};

pub static REFACTORINGS: [Mutation; 8] = [
    mutation("rename-field", Role::Type, true, rename_field),
    mutation("retype-field", Role::Type, true, retype_field),
    mutation("wrap-result", Role::Annotation, true, wrap_result),
    mutation("add-parameter", Role::Annotation, true, add_parameter),
    mutation("add-field", Role::Type, false, add_field),
    mutation("add-variant", Role::Type, false, add_variant),
    mutation("drop-step", Role::Definition, false, drop_step),
    mutation("swap-steps", Role::Definition, true, swap_steps),
];

/// The index of the name of some field of a record type.
fn field(site: &mut Site<'_>) -> Option<usize> {
    site.pick(|tokens, index| tokens.get(index + 1).is_some_and(|next| next.text == ":"))
}

/// The index after the tokens that start at `start` and stay within its brackets, up to one that `ends` them.
fn end_of(tokens: &[Token<'_>], start: usize, ends: impl Fn(&Token<'_>) -> bool) -> usize {
    let mut depth = 0;
    let is_end = |token: &Token<'_>| {
        depth += nesting(token);
        depth < 0 || (depth == 0 && nesting(token) == 0 && ends(token))
    };
    tokens.iter().skip(start).position(is_end).map_or(tokens.len(), |length| start + length)
}

fn rename_field(site: &mut Site<'_>) -> Option<Change> {
    let name = site.tokens[field(site)?];
    let renamed = if site.random.bool() { format!("{}s", name.text) } else { "renamed".to_owned() };
    Some((name.range(), renamed))
}

fn retype_field(site: &mut Site<'_>) -> Option<Change> {
    let start = field(site)? + 2;
    let end = end_of(site.tokens, start, |token| token.text == ",");
    let range = site.tokens.get(start)?.start..site.tokens[end - 1].end();
    let old = &site.text[range.clone()];
    let new = match site.random.choice(["Maybe", "List", "String", "Int"])? {
        wrapper @ ("Maybe" | "List") => format!("{wrapper} ({old})"),
        other => other.to_owned(),
    };
    Some((range, new))
}

fn add_field(site: &mut Site<'_>) -> Option<Change> {
    let start = site.tokens[field(site)?].start;
    Some((start..start, "added : Bool, ".to_owned()))
}

/// Where each parameter of an annotation starts, and then its result.
fn parts_of_annotation(tokens: &[Token<'_>]) -> Vec<usize> {
    let next = |&start: &usize| Some(end_of(tokens, start, |token| token.text == "->") + 1);
    std::iter::successors(Some(2), next).take_while(|&start| start < tokens.len()).collect()
}

fn wrap_result(site: &mut Site<'_>) -> Option<Change> {
    let range = site.tokens[*parts_of_annotation(site.tokens).last()?].start..site.tokens.last()?.end();
    Some((range.clone(), format!("Maybe ({})", &site.text[range])))
}

/// The definition gets the parameter too, so only its callers are left behind. The change runs from one to the other.
fn add_parameter(site: &mut Site<'_>) -> Option<Change> {
    let name = site.tokens[0].text;
    let definition = site.module.iter().find(|other| other.role == Role::Definition && other.name == name)?;
    let parts = parts_of_annotation(site.tokens);
    let equals = definition.tokens.iter().position(|token| token.text == "=")?;
    let is_simple = definition.tokens[1..equals].iter().all(|token| nesting(token) == 0);
    let place = if is_simple { site.random.usize(..equals.min(parts.len()).max(1)) } else { 0 };
    let range = site.tokens[*parts.get(place)?].start..definition.tokens[place].end();
    let ty = site.random.choice(["Bool", "Int", "String"])?;
    Some((range.clone(), format!("{ty} -> {} added", site.text.get(range)?)))
}

fn add_variant(site: &mut Site<'_>) -> Option<Change> {
    let end = site.tokens.last().filter(|_| site.tokens[1].text != "alias")?.end();
    Some((end..end, "\n    | Added".to_owned()))
}

/// The index after the step of a pipeline whose `|>` is at `index`.
fn step_end(tokens: &[Token<'_>], index: usize) -> usize {
    let pipe = tokens[index];
    let ends = |token: &Token<'_>| {
        matches!(token.text, "|>" | ",")
            || token.kind == Kind::Keyword
            || (token.line > pipe.line && token.column <= pipe.column)
    };
    end_of(tokens, index + 1, ends)
}

fn drop_step(site: &mut Site<'_>) -> Option<Change> {
    let pipe = site.pick(|tokens, index| tokens[index].text == "|>")?;
    let tokens = site.tokens;
    Some((tokens[pipe - 1].end()..tokens[step_end(tokens, pipe) - 1].end(), String::new()))
}

fn swap_steps(site: &mut Site<'_>) -> Option<Change> {
    let is_pipe =
        |tokens: &[Token<'_>], index: usize| tokens.get(index).is_some_and(|token| token.text == "|>");
    let first =
        site.pick(|tokens, index| is_pipe(tokens, index) && is_pipe(tokens, step_end(tokens, index)))?;
    let second = step_end(site.tokens, first);
    Some(site.swapped(first, second, step_end(site.tokens, second)))
}
