//! The branches that a `case` lacks.

use super::ground;
use crate::base::diagnostic::{Diagnostic, Fix};
use crate::base::source::{Location, Span};
use crate::lang::elm::problem::Uncovered;
use crate::lang::elm::world::{UnitId, World};
use crate::pipeline::Place;

pub fn explain(world: World<'_>, unit: UnitId, uncovered: &Uncovered, diagnostic: &mut Diagnostic<Place>) {
    let Uncovered { patterns, misses_more, types, branches } = uncovered;
    // A new variant breaks every `case` on its type. Nobody adds one to `Maybe`.
    let can_grow =
        |ty: &&UnitId| world.unit(**ty).is_own || !world.home_of(**ty).as_str().starts_with("elm/core:");
    diagnostic.turns_on = types.iter().filter(can_grow).filter_map(|&ty| ground(world, ty)).collect();

    let quoted: Vec<String> = patterns.iter().map(|pattern| format!("`{pattern}`")).collect();
    if !quoted.iter().all(|pattern| diagnostic.message.contains(pattern)) {
        let others = if *misses_more { ", and others" } else { "" };
        diagnostic.notes.push(format!("not matched: {}{others}", quoted.join(", ")));
    }
    let Some((first, end)) = branches.filter(|_| !misses_more) else { return };
    let indent = " ".repeat(branch_column(&world.locate(Place { unit, span: first })) - 1);
    let branch =
        |pattern: &String| format!("\n\n{indent}{pattern} ->\n{indent}    Debug.todo \"missing branch\"");
    diagnostic.fixes.push(Fix {
        title: "Add the missing branches".to_owned(),
        location: Place { unit, span: Span { start: end, end } },
        text: patterns.iter().map(branch).collect(),
    });
}

/// The column of a branch, whose pattern is at `pattern` but may have parentheses before it.
fn branch_column(pattern: &Location) -> usize {
    let before = &pattern.source.text()[..pattern.span.start as usize];
    let start = before.trim_end_matches(['(', ' ']).len();
    pattern
        .source
        .position(before[start..].find('(').map_or(before.len(), |offset| start + offset) as u32)
        .column
}
