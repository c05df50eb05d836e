//! Groups the items of a file into declarations, each with an identity that outlives edits.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::{Item, Kind, Place, Problem, Word};
use super::lexer::{self, Token};
use super::parser;
use super::primitives;
use crate::base::diagnostic::{Class, Diagnostic};
use crate::base::source::{Location, Source, Span};
use crate::base::symbol::Symbol;

/// What a declaration defines, and how many before it claim just the same.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Key {
    pub is_type: bool,
    pub names: Vec<Symbol>,
    pub repeat: usize,
}

/// One item, at its place in its file.
#[derive(Clone)]
pub struct Piece {
    pub tokens: Arc<[Token]>,
    pub item: Arc<Item>,
    pub spans: Arc<[Span]>,
    pub source: Arc<Source>,
}

impl Piece {
    pub fn locate(&self, place: Place) -> Location {
        self.source.at(self.spans[place.first as usize].to(self.spans[place.last as usize]))
    }

    pub fn extent(&self) -> Span {
        self.spans[0].to(self.spans[self.spans.len() - 1])
    }

    pub fn text(&self) -> &str {
        &self.source.text()[self.extent().range()]
    }
}

/// A type, or a `Define` with the `Declare`s of its names. Its places count the tokens of its pieces in turn.
#[derive(Clone)]
pub struct Declaration {
    pub key: Key,
    /// The defining item comes first.
    pub pieces: Vec<Piece>,
    /// The places of the names that it defines in vain, because an earlier declaration has them or glide itself does.
    pub repeated: Vec<Place>,
}

/// The items that have been parsed already, by their tokens.
pub type Parsed = FxHashMap<Arc<[Token]>, Arc<Item>>;

impl Declaration {
    pub fn item(&self) -> &Item {
        &self.pieces[0].item
    }

    /// Each piece with the number of tokens before it.
    pub fn offset_pieces(&self) -> impl Iterator<Item = (u32, &Item)> {
        self.pieces.iter().scan(0, |before, piece| {
            let offset = std::mem::replace(before, *before + piece.tokens.len() as u32);
            Some((offset, &*piece.item))
        })
    }

    pub fn values(&self) -> Vec<Word> {
        self.item().values()
    }

    /// The name in each of its `Declare`s.
    pub fn declared_names(&self) -> impl Iterator<Item = Word> {
        self.offset_pieces().filter_map(|(offset, item)| match item.kind {
            Kind::Declare { name, .. } => Some(Word { place: name.place.after(offset), ..name }),
            _ => None,
        })
    }

    /// The names anywhere in it, whatever they name.
    pub fn mentions(&self) -> impl Iterator<Item = Symbol> {
        self.pieces.iter().flat_map(|piece| parser::mentions(&piece.tokens))
    }

    pub fn type_name(&self) -> Option<Word> {
        match self.item().kind {
            Kind::Synonym { name, .. } | Kind::Data { name, .. } => Some(name),
            _ => None,
        }
    }

    /// Whether other declarations that say `word` mean this one.
    pub fn provides(&self, word: Word) -> bool {
        !self.repeated.contains(&word.place)
    }

    pub fn diagnostic(&self, Problem { code, place, message }: &Problem) -> Diagnostic {
        let location = self.locate(*place);
        let atom = (code.class == Class::Name).then(|| location.text().to_owned());
        let definition = self.key.names.first().map(Symbol::to_string);
        Diagnostic { atom, definition, ..Diagnostic::error(*code, location, message) }
    }

    pub fn is_same_as(&self, other: &Declaration) -> bool {
        let same_piece = |(own, other): (&Piece, &Piece)| own.tokens == other.tokens;
        self.pieces.len() == other.pieces.len()
            && self.pieces.iter().zip(&other.pieces).all(same_piece)
            && self.repeated == other.repeated
    }

    pub fn locate(&self, place: Place) -> Location {
        let pieces = self.offset_pieces().map(|(offset, _)| offset).zip(&self.pieces);
        let (offset, piece) =
            pieces.take_while(|&(offset, _)| offset <= place.first).last().unwrap_or((0, &self.pieces[0]));
        piece.locate(Place { first: place.first - offset, last: place.last - offset })
    }

    /// The defining item, with the `Declare` that stands just before it if one does.
    pub fn extent(&self) -> Location {
        let (source, defining) = (&self.pieces[0].source, self.pieces[0].extent());
        let is_adjacent = |declared: &Span| {
            let between = source.text().get(declared.end as usize..defining.start as usize);
            between.is_some_and(|between| lexer::lex(between).0.is_empty())
        };
        let beside = self.pieces[1..].iter().filter(|piece| Arc::ptr_eq(&piece.source, source));
        source.at(beside
            .map(Piece::extent)
            .find(is_adjacent)
            .map_or(defining, |declared| declared.to(defining)))
    }
}

/// The items of `source`, in order. Only those that are not in `parsed` are parsed.
pub fn pieces(source: &Arc<Source>, parsed: &mut Parsed) -> Vec<Piece> {
    let (tokens, spans) = lexer::lex(source.text());
    let (known, mut start) = (std::mem::take(parsed), 0);
    let mut pieces = Vec::new();
    for item in tokens.chunk_by(|_, next| !next.starts_item()) {
        let (tokens, item) = match known.get_key_value(item) {
            Some((tokens, item)) => (Arc::clone(tokens), Arc::clone(item)),
            None => (item.into(), Arc::new(parser::parse_item(item))),
        };
        parsed.insert(Arc::clone(&tokens), Arc::clone(&item));
        start += tokens.len();
        let spans = spans[start - tokens.len()..start].into();
        pieces.push(Piece { spans, tokens, item, source: Arc::clone(source) });
    }
    pieces
}

/// The declarations that `pieces` make, in their order.
pub fn declarations(pieces: Vec<Piece>) -> Vec<Declaration> {
    let (declares, others): (Vec<_>, Vec<_>) = pieces
        .into_iter()
        .enumerate()
        .partition(|(_, piece)| matches!(piece.item.kind, Kind::Declare { .. }));
    let mut file = File::default();
    file.types.extend(primitives::BASE_TYPES.map(Symbol::new));
    file.values.extend(["True", "False"].map(|name| (Symbol::new(name), usize::MAX)));
    others.into_iter().for_each(|(rank, piece)| file.add(rank, piece));
    for (rank, piece) in declares {
        let Kind::Declare { name, .. } = piece.item.kind else { continue };
        match file.values.get(&name.name) {
            Some(&index) => file.declarations[index].1.pieces.push(piece),
            None => file.add(rank, piece),
        }
    }
    file.declarations.sort_by_key(|&(rank, _)| rank);
    file.declarations.into_iter().map(|(_, declaration)| declaration).collect()
}

#[derive(Default)]
struct File {
    /// Each with the place of its first piece among the items.
    declarations: Vec<(usize, Declaration)>,
    /// Which declaration has each value.
    values: FxHashMap<Symbol, usize>,
    types: FxHashSet<Symbol>,
    repeats: FxHashMap<(bool, Vec<Symbol>), usize>,
}

impl File {
    fn add(&mut self, rank: usize, piece: Piece) {
        let key = Key { is_type: false, names: Vec::new(), repeat: 0 };
        let mut declaration = Declaration { key, pieces: vec![piece], repeated: Vec::new() };
        let (type_name, values) = (declaration.type_name(), declaration.values());
        declaration
            .repeated
            .extend(type_name.filter(|word| !self.types.insert(word.name)).map(|word| word.place));
        for word in &values {
            match self.values.entry(word.name) {
                Entry::Occupied(_) => declaration.repeated.push(word.place),
                Entry::Vacant(free) => _ = free.insert(self.declarations.len()),
            }
        }
        let is_type = type_name.is_some();
        let names: Vec<Symbol> =
            type_name.map_or(values, |word| vec![word]).iter().map(|word| word.name).collect();
        let repeats = self.repeats.entry((is_type, names.clone())).or_default();
        declaration.key = Key { is_type, names, repeat: *repeats };
        *repeats += 1;
        self.declarations.push((rank, declaration));
    }
}
