//! Cuts within the `module` line, its doc comment, and the imports that stay.

use rustc_hash::FxHashSet;

use super::cutter::Cutter;
use super::item_of;
use crate::base::source::Span;
use crate::lang::elm::syntax::ast::{Exposed, Exposing, Import};
use crate::lang::elm::world::{Module, ModuleId, World};
use crate::rules::schema::Item;

pub fn cut(
    world: World<'_>,
    module: &Module,
    gone: &FxHashSet<Item>,
    cutter: &mut Cutter<'_>,
    stuck: &mut Vec<Item>,
) {
    let header = module.header();
    for (import, index) in header.imports.iter().zip(0..) {
        if !gone.contains(&Item::Import(module.id, index)) {
            cut_import(module.id, index, import, gone, cutter);
        }
    }
    let (Exposing::Listed(listed), Some(name)) = (&header.exposing, header.name) else { return };
    let export = |exposed: &Exposed| {
        let (namespace, name) = exposed.name();
        let unit = world.declared(module, namespace, name.symbol)?.unit;
        [Item::Export(unit), item_of(unit, world.unit(unit))].into_iter().find(|item| gone.contains(item))
    };
    let exports: Vec<Option<Item>> = listed.iter().map(export).collect();
    let spans: Vec<Span> = listed.iter().map(|&exposed| span_of(exposed, cutter)).collect();
    let kept: Vec<Span> =
        spans.iter().zip(&exports).filter(|(_, goes)| goes.is_none()).map(|(&span, _)| span).collect();
    let (Some(first), Some(last)) = (kept.first(), kept.last()) else {
        // A module must expose something.
        return stuck.extend(exports[0]);
    };
    if kept.len() == spans.len() {
        return;
    }
    let keyword = keyword_after(name.span.end, cutter);
    let whole = Span { start: keyword.end, end: cutter.token(spans[spans.len() - 1].end).end };
    let written = cutter.between(whole.start, whole.end);
    let is_one_row = !cutter.between(first.start, last.end).contains('\n');
    if is_one_row && written.contains('\n') && !written.contains("--") && !written.contains("{-") {
        let names: Vec<&str> = kept.iter().map(|span| cutter.between(span.start, span.end)).collect();
        cutter.replace(whole.start, whole.end, format!(" ({})", names.join(", ")));
    } else {
        cutter.cut_items(cutter.token(keyword.end).end, &spans, |index| exports[index].is_some());
    }
    if let Some(doc) = header.doc {
        let names = listed.iter().zip(&exports).filter(|(_, goes)| goes.is_some());
        let names: Vec<&str> = names.map(|(exposed, _)| exposed.name().1.symbol.as_str()).collect();
        cutter.replace(doc.start, doc.end, undocumented(cutter.between(doc.start, doc.end), &names));
    }
}

/// The next `exposing`.
pub fn keyword_after(at: u32, cutter: &Cutter<'_>) -> Span {
    let mut tokens = std::iter::successors(Some(cutter.token(at)), |token| Some(cutter.token(token.end)));
    tokens.find(|token| matches!(cutter.between(token.start, token.end), "exposing" | "")).unwrap_or_default()
}

/// With its `(..)`.
pub fn span_of(exposed: Exposed, cutter: &Cutter<'_>) -> Span {
    match exposed {
        Exposed::Type { name, constructors: Some(dots) } => name.span.to(cutter.token(dots.end)),
        _ => exposed.name().1.span,
    }
}

fn cut_import(
    module: ModuleId,
    index: u32,
    import: &Import,
    gone: &FxHashSet<Item>,
    cutter: &mut Cutter<'_>,
) {
    let before_list = import.alias.unwrap_or(import.module).span.end;
    if gone.contains(&Item::ImportAlias(module, index)) {
        cutter.cut(import.module.span.end, before_list);
    }
    let listed = match &import.exposing {
        Exposing::Listed(listed) => &listed[..],
        _ => &[],
    };
    let goes = |position: usize| gone.contains(&Item::Imported(module, index, position as u32));
    if gone.contains(&Item::ImportedAll(module, index)) || (!listed.is_empty() && (0..listed.len()).all(goes))
    {
        return cutter.cut(before_list, import.span.end);
    }
    let spans: Vec<Span> = listed.iter().map(|&exposed| span_of(exposed, cutter)).collect();
    if (0..listed.len()).any(goes) {
        cutter.cut_items(cutter.token(keyword_after(before_list, cutter).end).end, &spans, goes);
    }
    for ((exposed, span), position) in listed.iter().zip(spans).zip(0..) {
        if gone.contains(&Item::ImportedConstructors(module, index, position)) {
            cutter.cut(exposed.name().1.span.end, span.end);
        }
    }
}

/// A module's doc comment, with `names` taken out of its `@docs` lines.
fn undocumented(doc: &str, names: &[&str]) -> String {
    let mut lines: Vec<String> = Vec::new();
    let mut has_dropped = false;
    let mut follows_dropped = false;
    for line in doc.lines() {
        let listed: Vec<&str> =
            line.strip_prefix("@docs ").into_iter().flat_map(|list| list.split(',')).map(str::trim).collect();
        let kept: Vec<&str> = listed.iter().copied().filter(|name| !names.contains(name)).collect();
        let is_spare_blank = follows_dropped && line.is_empty() && lines.last().is_some_and(String::is_empty);
        follows_dropped = kept.is_empty() && !listed.is_empty();
        has_dropped |= follows_dropped;
        if !follows_dropped && !is_spare_blank {
            lines.push(if kept == listed { line.to_owned() } else { format!("@docs {}", kept.join(", ")) });
        }
    }
    let doc = lines.join("\n");
    // A blank line stands before the end only of a comment that has several paragraphs.
    match doc.strip_suffix("\n\n-}").filter(|text| has_dropped && !text.contains("\n\n")) {
        Some("{-|") => "{-| -}".to_owned(),
        Some(text) => format!("{text}\n-}}"),
        None => doc,
    }
}
