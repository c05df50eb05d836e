//! Whole modules: a fresh parse, a parse after an edit, and the rules on what a module may contain.

use std::sync::Arc;

use memchr::memmem;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::*;
use super::error::SyntaxError;
use super::parser::Parser;
use super::{Depth, Dialect};
use crate::base::source::Span;
use crate::base::threads;

/// A whole declaration depends on this many bytes of the next one: enough to tell a comment from a doc comment.
const LOOKAHEAD: usize = 3;

/// A text is shared among the threads in pieces of at least this many bytes.
const PIECE_BYTES: usize = 16 << 10;

/// A piece that starts within a comment or a string is read in vain, perhaps to the end of the text, so they are few.
const MOST_PIECES: usize = 16;

pub fn parse(text: &str, dialect: Dialect, depth: Depth) -> Module {
    let pieces = if threads::are_several() { (text.len() / PIECE_BYTES).min(MOST_PIECES) } else { 1 };
    parse_in_pieces(text, dialect, depth, pieces)
}

/// A declaration is parsed from its own text alone. So threads can guess where some start and read on from there, and
/// the result is the same whether or not they guess right.
pub(super) fn parse_in_pieces(text: &str, dialect: Dialect, depth: Depth, pieces: usize) -> Module {
    let mut parser = Parser::new(text);
    let header = parser.header();
    if pieces < 2 {
        return assemble(parser, header, dialect, depth, |_| None);
    }
    let guesses =
        (1..pieces).map(|piece| likely_start(text, parser.at + piece * (text.len() - parser.at) / pieces));
    let bounds: Vec<usize> = [parser.at].into_iter().chain(guesses).chain([text.len()]).collect();
    let read = |piece: &[usize]| {
        let mut parser = Parser::new(text);
        let mut origin = piece[0];
        let mut items = Vec::new();
        while origin < piece[1] {
            items.push((parser.item(origin, depth, false), parser.at));
            origin = parser.at;
        }
        items
    };
    let read: Vec<Vec<(Item, usize)>> = bounds.par_windows(2).with_max_len(1).map(read).collect();
    let mut ahead = read.into_iter().flatten().peekable();
    assemble(parser, header, dialect, depth, |origin| {
        while ahead.next_if(|(item, _)| (item.origin as usize) < origin).is_some() {}
        ahead.next_if(|(item, _)| item.origin as usize == origin)
    })
}

/// The first place from `from` on where a word or a doc comment starts a line, after two empty ones.
fn likely_start(text: &str, from: usize) -> usize {
    let starts = memmem::find_iter(&text.as_bytes()[from..], "\n\n\n").map(|gap| from + gap + 3);
    let mut likely =
        starts.filter(|&at| matches!(text.as_bytes()[at..], [b'a'..=b'z', ..] | [b'{', b'-', b'|', ..]));
    likely.next().unwrap_or(text.len())
}

/// Equals [`parse`] of the `text` of `module` in `dialect`, unless just one of the two dialects is that of the kernel.
pub fn in_dialect(module: &Module, text: &str, dialect: Dialect) -> Module {
    Module { error: misfit(&module.header, &module.items, dialect, text.len()), dialect, ..module.clone() }
}

/// Equals [`parse`] of `new_text`, but shares with `old` every declaration that the edit left alone.
pub fn reparse(old: &Module, old_text: &str, new_text: &str) -> Module {
    let before = old_text.as_bytes();
    let after = new_text.as_bytes();
    let prefix = common_prefix(before, after);
    let suffix = common_suffix(&before[prefix..], &after[prefix..]);
    let old_item = |origin: usize| {
        let index = old.items.binary_search_by_key(&origin, |item| item.origin as usize).ok()?;
        let next = old.items.get(index + 1).map_or(before.len(), |next| next.origin as usize);
        Some((&old.items[index], next))
    };
    let mut parser = Parser::new(new_text);
    let header = parser.header();
    let mut module = assemble(parser, header, old.dialect, old.depth, |origin| {
        if origin >= after.len() - suffix {
            let (item, next) = old_item(origin + before.len() - after.len())?;
            Some((moved(item, origin), next + after.len() - before.len()))
        } else {
            // Recovery and the skipping of bodies may have looked at any of the text after them.
            let (item, next) = old_item(origin)?;
            let is_local = item.declaration.error.is_none() && old.depth == Depth::Full;
            (is_local && next + LOOKAHEAD <= prefix).then(|| (item.clone(), next))
        }
    });
    if module.header == old.header {
        module.header = Arc::clone(&old.header);
    }
    share_unchanged(&mut module, new_text, old, old_text);
    module
}

/// Shares the declarations that had to be read again, but whose text is the same.
fn share_unchanged(new: &mut Module, new_text: &str, old: &Module, old_text: &str) {
    let is_fresh = |item: &Item| Arc::strong_count(&item.declaration) == 1;
    let text = |item: &Item| item.origin as usize..item.extent.end as usize;
    let mut fresh: FxHashMap<&str, &mut Item> = new
        .items
        .iter_mut()
        .filter(|item| is_fresh(item))
        .map(|item| (&new_text[text(item)], item))
        .collect();
    let lengths: FxHashSet<usize> = fresh.keys().map(|text| text.len()).collect();
    for old_item in old.items.iter().filter(|item| lengths.contains(&text(item).len())) {
        if let Some(item) = fresh.remove(&old_text[text(old_item)])
            && item.declaration == old_item.declaration
        {
            item.declaration = Arc::clone(&old_item.declaration);
        }
    }
}

fn moved(item: &Item, origin: usize) -> Item {
    let shift = |offset: u32| (offset - item.origin) as usize + origin;
    let extent = Span::new(shift(item.extent.start), shift(item.extent.end));
    Item { origin: origin as u32, extent, declaration: Arc::clone(&item.declaration) }
}

/// Whole blocks are compared first, which the processor does many bytes at a time.
const BLOCK: usize = 128;

fn common_prefix(left: &[u8], right: &[u8]) -> usize {
    let blocks = left.chunks_exact(BLOCK).zip(right.chunks_exact(BLOCK));
    let whole = BLOCK * blocks.take_while(|(left, right)| left == right).count();
    whole + left[whole..].iter().zip(&right[whole..]).take_while(|(left, right)| left == right).count()
}

fn common_suffix(left: &[u8], right: &[u8]) -> usize {
    let blocks = left.rchunks_exact(BLOCK).zip(right.rchunks_exact(BLOCK));
    let whole = BLOCK * blocks.take_while(|(left, right)| left == right).count();
    let [left, right] = [left, right].map(|text| text[..text.len() - whole].iter().rev());
    whole + left.zip(right).take_while(|(left, right)| left == right).count()
}

/// Parses what follows the header. `known` may give the item that starts at an offset, and the offset of the next one.
fn assemble(
    mut parser: Parser<'_>,
    mut header: Header,
    dialect: Dialect,
    depth: Depth,
    mut known: impl FnMut(usize) -> Option<(Item, usize)>,
) -> Module {
    let text = parser.lexer.text;
    let mut items = Vec::new();
    let mut origin = parser.at;
    let mut may_be_infix = dialect == Dialect::Kernel;
    while origin < text.len() {
        // What `infix` means depends on the declarations before it.
        let says_infix = parser.lexer.has(origin, "infix") && parser.lexer.word_end(origin) == origin + 5;
        let (item, next) = match known(origin).filter(|_| !says_infix) {
            Some(known) => known,
            None => (parser.item(origin, depth, may_be_infix), parser.at),
        };
        debug_assert!(next > origin);
        may_be_infix &= says_infix || item.declaration.kind == DeclarationKind::Unknown;
        if item.declaration.kind == DeclarationKind::Unknown {
            keep_misplaced_import(&mut parser, &item, &mut header);
        }
        items.push(item);
        origin = next;
    }
    let error = misfit(&header, &items, dialect, text.len());
    Module { header: Arc::new(header), items, error, dialect, depth }
}

/// Lets an import among the declarations count, so that the names it brings are not blamed too.
fn keep_misplaced_import(parser: &mut Parser<'_>, item: &Item, header: &mut Header) {
    header.lacks_import |= item.declaration.error.as_ref().is_some_and(|error| error.is_import);
    parser.restart(item.extent.start as usize, 0);
    if parser.at_import() {
        _ = parser.import(&mut header.imports);
        parser.error = None;
    }
}

/// What the module holds that it may not, or lacks.
fn misfit(header: &Header, items: &[Item], dialect: Dialect, length: usize) -> Option<SyntaxError> {
    const NOT_IN_PACKAGES: &str = "PACKAGES CANNOT HAVE PORTS";
    let kinds = || items.iter().map(|item| (item, item.declaration.kind));
    let port = kinds().rev().find_map(|(item, kind)| {
        let name = item.declaration.name.filter(|_| matches!(kind, DeclarationKind::Port { .. }))?;
        Some(name.span.after(item.origin))
    });
    let is_whole = || header.errors.is_empty() && items.iter().all(|item| item.declaration.error.is_none());
    let (span, title, message) = match (header.kind, port, dialect) {
        _ if !header.errors.is_empty() => return None,
        _ if kinds().all(|(_, kind)| matches!(kind, DeclarationKind::Infix { .. })) && is_whole() => {
            (Span::new(length, length), "WEIRD DECLARATION", "a module needs at least one declaration")
        }
        (ModuleKind::Effect { .. }, _, Dialect::Application | Dialect::Package) => (
            header.keywords,
            "INVALID EFFECT MODULE",
            "only packages by `elm` and `elm-explorations` can have effect modules",
        ),
        (ModuleKind::Effect { .. }, Some(_), _) => {
            (header.keywords, "UNEXPECTED PORTS", "an effect module cannot have ports")
        }
        (ModuleKind::Plain, Some(_), Dialect::Application) => (
            header.keywords,
            "UNEXPECTED PORTS",
            "this module has ports, so it must start with `port module`",
        ),
        (ModuleKind::Plain, Some(name), _) => (name, NOT_IN_PACKAGES, "only an application can have ports"),
        (ModuleKind::Port, _, Dialect::Package | Dialect::Kernel) => {
            (header.keywords, NOT_IN_PACKAGES, "only an application can have a `port module`")
        }
        (ModuleKind::Port, None, _) if is_whole() => {
            (header.keywords, "NO PORTS", "this `port module` has no ports; remove the word `port`")
        }
        _ => return None,
    };
    Some(SyntaxError::new(span, title, message))
}
