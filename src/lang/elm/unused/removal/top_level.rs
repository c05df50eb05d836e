//! Cuts whole imports and declarations, and leaves the blank lines that `elm-format` would.

use rustc_hash::FxHashSet;

use super::cutter::Cutter;
use super::{header, item_of};
use crate::base::source::Span;
use crate::lang::elm::syntax::ast::{Exposing, Header};
use crate::lang::elm::world::{Module, World};
use crate::rules::schema::Item;

pub fn cut(world: World<'_>, module: &Module, gone: &FxHashSet<Item>, cutter: &mut Cutter<'_>) {
    let header = module.header();
    let imports =
        header.imports.iter().zip(0..).map(|(import, index)| (import.span, Item::Import(module.id, index)));
    let items = module.text.syntax.items.iter().zip(world.contents(module.id));
    let declarations =
        items.map(|(item, (id, unit))| (Span { start: item.origin, ..item.extent }, item_of(id, unit)));
    let header_end = end_of(header, cutter);

    let mut runs: Vec<Span> = Vec::new();
    // Where each piece of code ends. Between them are only comments.
    let mut ends = vec![header_end];
    for (span, item) in imports.chain(declarations) {
        let end = after_remarks(span.end, cutter);
        if gone.contains(&item) {
            let start = before_comments(ends[ends.len() - 1], span.start, cutter);
            match runs.last_mut() {
                Some(run) if cutter.after_blanks(run.end) == start => run.end = end,
                _ => runs.push(Span { start, end }),
            }
        }
        ends.push(end);
    }
    for Span { start, end } in runs {
        let (before, after) = (cutter.before_blanks(start), cutter.after_blanks(end));
        let next = cutter.rest(after);
        let is_comment_next = next.starts_with("--") || (next.starts_with("{-") && !next.starts_with("{-|"));
        let is_first = before == header_end;
        let follows_comment = !is_first && before > ends[ends.partition_point(|&end| end <= before) - 1];
        if before == 0 || next.starts_with("import ") {
            cutter.cut(start, after);
        } else if is_comment_next && (is_first || follows_comment) {
            cutter.replace(before, after, if is_first { "\n\n" } else { "\n" });
        } else {
            // The doc comment of the first declaration would otherwise become that of the module.
            let needs_doc = is_first && header.doc.is_none() && next.starts_with("{-|");
            cutter.replace(before, end, if needs_doc { "\n\n{-| -}" } else { "" });
        }
    }
}

/// The end of the `module` line, or of its doc comment.
fn end_of(header: &Header, cutter: &Cutter<'_>) -> u32 {
    match (header.doc, header.name, &header.exposing) {
        (Some(doc), ..) => doc.end,
        (_, None, _) => 0,
        (_, Some(name), exposing) => {
            let last = match exposing {
                Exposing::Listed(listed) => listed.last().map(|&exposed| header::span_of(exposed, cutter)),
                _ => None,
            };
            let dots = || cutter.token(cutter.token(header::keyword_after(name.span.end, cutter).end).end);
            cutter.token(last.unwrap_or_else(dots).end).end
        }
    }
}

/// The end of the comments that follow `end` on its line, or are indented below it.
fn after_remarks(end: u32, cutter: &Cutter<'_>) -> u32 {
    let mut end = cutter.after_remark(end);
    loop {
        let next = cutter.after_blanks(end);
        if cutter.line_start(next) == next || cutter.after_remark(next) == next {
            return end;
        }
        end = cutter.after_remark(next);
    }
}

/// The start of the comments that stand directly above `start`, unless they follow the code at `previous` as closely.
fn before_comments(previous: u32, start: u32, cutter: &Cutter<'_>) -> u32 {
    let gap = cutter.between(previous, start);
    let Some(paragraph) = gap.rfind("\n\n").map(|blank| &gap[blank + 2..]) else {
        return if gap.trim_start().starts_with("--") && cutter.rest(start).starts_with("import ") {
            cutter.after_blanks(previous)
        } else {
            start
        };
    };
    let is_whole = paragraph.matches("{-").count() == paragraph.matches("-}").count();
    if is_whole { start - paragraph.len() as u32 } else { start }
}
