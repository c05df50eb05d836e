//! The first pass: where each unit is, and what its heading lets other units write.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::heading::{self, Heading};
use super::lexer::{self, Kind};
use super::{Key, Sort};
use crate::base::source::{Location, Source, Span};
use crate::base::symbol::Symbol;

/// A program cut into units.
pub struct Outline {
    /// In source order.
    pub pieces: Vec<Piece>,
    pub names: Names,
}

/// A unit that has not been parsed.
pub struct Piece {
    pub key: Key,
    pub text: Text,
    /// The earlier unit that has taken its name.
    pub duplicate_of: Option<Key>,
}

/// Where a unit stands.
#[derive(Clone)]
pub struct Text {
    pub extent: Location,
    name: Span,
    /// The parts of the extent that belong to it, counted from its start. Only immediate commands have several.
    pub parts: Vec<Span>,
}

impl Text {
    /// Where a span of the unit's syntax is in its file.
    pub fn at(&self, span: Span) -> Location {
        self.extent.source.at(span.after(self.extent.span.start))
    }

    /// The defining occurrence of its name.
    pub fn name(&self) -> Location {
        self.extent.source.at(self.name)
    }

    fn take(&mut self, line: Span, continues: bool) {
        let origin = self.extent.span.start;
        let part = Span { start: line.start - origin, end: line.end - origin };
        self.extent.span.end = line.end;
        match self.parts.last_mut() {
            Some(last) if continues => last.end = part.end,
            _ => self.parts.push(part),
        }
    }
}

/// All that parsing one unit needs to know of the others.
#[derive(Default, PartialEq, Eq)]
pub struct Names {
    /// Each command with its template.
    pub(super) commands: FxHashMap<String, (Key, String)>,
    /// Each function and predicate, by its number of operands.
    pub(super) formulas: FxHashMap<String, [Option<Key>; 3]>,
    /// The words of headings that cannot be read. A call that uses one is not a second mistake.
    pub(super) unreadable: FxHashSet<String>,
}

impl Names {
    /// Returns the unit that has the name already, if any.
    fn define(&mut self, key: Key, heading: Heading) -> Option<Key> {
        let owner = match key.sort {
            Sort::Function { operands } | Sort::Predicate { operands } => {
                *self.formulas.entry(heading.name).or_default()[usize::from(operands)].get_or_insert(key)
            }
            _ => self.commands.entry(heading.name).or_insert((key, heading.template)).0,
        };
        (owner != key).then_some(owner)
    }
}

/// Cuts `sources` into units. In a workspace every line belongs to the unit above it; in a file of its own, a line
/// at the margin that starts neither a unit nor a refinement is an immediate command.
pub fn outline(sources: &[Arc<Source>], is_workspace: bool) -> Outline {
    let mut pieces = Vec::<Piece>::new();
    let mut names = Names::default();
    let mut copies = FxHashMap::<(Symbol, Sort), u32>::default();
    for (file, source) in sources.iter().enumerate() {
        let mut current = None;
        let mut immediate = None;
        for line in lexer::code_lines(source.text(), Span::new(0, source.text().len())) {
            let whole = Span { start: line_start(source.text(), line.span.start), ..line.span };
            let tokens = if line.indentation == 0 { lexer::tokens(source.text(), line) } else { Vec::new() };
            let mut begin = |key, name, duplicate_of| {
                let text = Text { extent: source.at(whole), name, parts: Vec::new() };
                pieces.push(Piece { key, text, duplicate_of });
                pieces.len() - 1
            };
            let owner = if let Some(heading) = Heading::read(&tokens) {
                let name = Symbol::new(&heading.name);
                let sort = heading.sort;
                let name_span = heading.name_span;
                let copy = *copies.entry((name, sort)).and_modify(|count| *count += 1).or_default();
                let key = Key { name, sort, copy };
                if heading.problem.is_some() {
                    let words = tokens.iter().filter(|token| matches!(token.kind, Kind::Tag | Kind::Keyword));
                    names.unreadable.extend(words.map(|word| word.text.to_owned()));
                    begin(key, name_span, None)
                } else {
                    begin(key, name_span, names.define(key, heading))
                }
            } else {
                let stays = is_workspace || tokens.is_empty() || heading::refinement(&tokens).is_some();
                match current.filter(|_| stays) {
                    Some(current) => current,
                    None => *immediate.get_or_insert_with(|| begin(Key::immediate(file), line.span, None)),
                }
            };
            pieces[owner].text.take(whole, current == Some(owner));
            current = Some(owner);
        }
    }
    Outline { pieces, names }
}

fn line_start(text: &str, offset: u32) -> u32 {
    text[..offset as usize].rfind('\n').map_or(0, |end| end as u32 + 1)
}

/// Whether the first line of code in `text` starts a unit.
pub fn starts_with_heading(text: &str) -> bool {
    let first = lexer::code_lines(text, Span::new(0, text.len())).next();
    first.is_some_and(|line| line.indentation == 0 && Heading::read(&lexer::tokens(text, line)).is_some())
}
