//! Groups the items of a file into declarations, each with an identity that outlives edits.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::{Item, Kind, Place, Word};
use super::lexer::{self, Token};
use super::parser;
use super::primitives;
use crate::base::source::Span;
use crate::base::symbol::Symbol;

/// What a declaration defines, and how many before it claim just the same.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Key {
    pub is_type: bool,
    pub names: Vec<Symbol>,
    pub repeat: usize,
}

/// One item, at its place in the file.
#[derive(Clone)]
pub struct Piece {
    pub tokens: Arc<[Token]>,
    pub item: Arc<Item>,
    pub spans: Vec<Span>,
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

    /// The values that it defines: the names of a `Define`, a name that is only declared, or constructors.
    pub fn values(&self) -> Vec<Word> {
        match &self.item().kind {
            Kind::Define { names, .. } => names.clone(),
            Kind::Declare { name, .. } => vec![*name],
            Kind::Data { constructors, .. } => {
                constructors.iter().map(|constructor| constructor.name).collect()
            }
            Kind::Synonym { .. } | Kind::Stray => Vec::new(),
        }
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

    pub fn is_same_as(&self, other: &Declaration) -> bool {
        let same_piece = |(own, other): (&Piece, &Piece)| own.tokens == other.tokens;
        self.pieces.len() == other.pieces.len()
            && self.pieces.iter().zip(&other.pieces).all(same_piece)
            && self.repeated == other.repeated
    }

    pub fn span(&self, place: Place) -> Span {
        let token = |mut index: usize| {
            let mut pieces = self.pieces.iter();
            pieces.find_map(|piece| {
                piece.spans.get(index).copied().or_else(|| {
                    index -= piece.spans.len();
                    None
                })
            })
        };
        token(place.first as usize).unwrap_or_default().to(token(place.last as usize).unwrap_or_default())
    }

    /// The defining item, with the `Declare` that stands just before it if one does.
    pub fn extent(&self, text: &str) -> Span {
        let whole = |piece: &Piece| piece.spans[0].to(piece.spans[piece.spans.len() - 1]);
        let defining = whole(&self.pieces[0]);
        let is_adjacent = |declared: &Span| {
            let between = text.get(declared.end as usize..defining.start as usize);
            between.is_some_and(|between| lexer::lex(between).0.is_empty())
        };
        self.pieces[1..]
            .iter()
            .map(whole)
            .find(is_adjacent)
            .map_or(defining, |declared| declared.to(defining))
    }
}

/// The declarations of `text`, in source order. Only items that are not in `parsed` are parsed.
pub fn declarations(text: &str, parsed: &mut Parsed) -> Vec<Declaration> {
    let (tokens, spans) = lexer::lex(text);
    let (known, mut start) = (std::mem::take(parsed), 0);
    let mut pieces = Vec::new();
    for item in tokens.chunk_by(|_, next| !next.starts_item()) {
        let (tokens, item) = match known.get_key_value(item) {
            Some((tokens, item)) => (Arc::clone(tokens), Arc::clone(item)),
            None => (item.into(), Arc::new(parser::parse_item(item))),
        };
        parsed.insert(Arc::clone(&tokens), Arc::clone(&item));
        start += tokens.len();
        pieces.push(Piece { spans: spans[start - tokens.len()..start].to_vec(), tokens, item });
    }

    let (declares, others): (Vec<Piece>, Vec<Piece>) =
        pieces.into_iter().partition(|piece| matches!(piece.item.kind, Kind::Declare { .. }));
    let mut file = File::default();
    file.types.extend(primitives::BASE_TYPES.map(Symbol::new));
    file.values.extend(["True", "False"].map(|name| (Symbol::new(name), usize::MAX)));
    others.into_iter().for_each(|piece| file.add(piece));
    for piece in declares {
        let Kind::Declare { name, .. } = piece.item.kind else { continue };
        match file.values.get(&name.name) {
            Some(&index) => file.declarations[index].pieces.push(piece),
            None => file.add(piece),
        }
    }
    file.declarations.sort_by_key(|declaration| declaration.pieces[0].spans[0]);
    file.declarations
}

#[derive(Default)]
struct File {
    declarations: Vec<Declaration>,
    /// Which declaration has each value.
    values: FxHashMap<Symbol, usize>,
    types: FxHashSet<Symbol>,
    repeats: FxHashMap<(bool, Vec<Symbol>), usize>,
}

impl File {
    fn add(&mut self, piece: Piece) {
        let key = Key { is_type: false, names: Vec::new(), repeat: 0 };
        let mut declaration = Declaration { key, pieces: vec![piece], repeated: Vec::new() };
        let (type_name, values) = (declaration.type_name(), declaration.values());
        declaration
            .repeated
            .extend(type_name.filter(|word| !self.types.insert(word.name)).map(|word| word.place));
        for word in &values {
            match self.values.contains_key(&word.name) {
                true => declaration.repeated.push(word.place),
                false => _ = self.values.insert(word.name, self.declarations.len()),
            }
        }
        let is_type = type_name.is_some();
        let names: Vec<Symbol> =
            type_name.map_or(values, |word| vec![word]).iter().map(|word| word.name).collect();
        let repeats = self.repeats.entry((is_type, names.clone())).or_default();
        declaration.key = Key { is_type, names, repeat: *repeats };
        *repeats += 1;
        self.declarations.push(declaration);
    }
}
