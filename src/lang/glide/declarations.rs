//! Groups the items of a file into declarations, each with an identity that outlives edits.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::ast::{Item, Kind, Problem, Stretch, Word};
use super::lexer::{self, Token};
use super::link::Residue;
use super::lower::Notes;
use super::parser;
use super::primitives;
use crate::base::diagnostic::{Class, Diagnostic, codes};
use crate::base::source::{Location, Source, Span};
use crate::base::symbol::Symbol;
use crate::pipeline::{self, Likeness, Listing, Names};
use crate::rules::schema::Answer;

/// What a declaration defines.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Key {
    pub is_type: bool,
    pub names: Vec<Symbol>,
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
    pub fn locate(&self, place: Stretch) -> Location {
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
    pub repeated: Vec<Stretch>,
    /// What stands for its body if it comes from an interface. The entries count as tokens after all the others.
    pub residue: Option<Arc<Residue>>,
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

    fn has_same_tokens(&self, other: &Declaration) -> bool {
        let same_piece = |(own, other): (&Piece, &Piece)| own.tokens == other.tokens;
        self.pieces.len() == other.pieces.len()
            && self.pieces.iter().zip(&other.pieces).all(same_piece)
            && self.repeated == other.repeated
            && self.residue.as_ref().map(Arc::as_ptr) == other.residue.as_ref().map(Arc::as_ptr)
    }

    pub fn token_count(&self) -> u32 {
        self.pieces.iter().map(|piece| piece.tokens.len() as u32).sum()
    }

    pub fn locate(&self, place: Stretch) -> Location {
        if let Some(residue) = &self.residue
            && let Some(entry) = place.first.checked_sub(self.token_count())
        {
            return self.pieces[0].source.at(residue.span_of(entry as usize));
        }
        let pieces = self.offset_pieces().map(|(offset, _)| offset).zip(&self.pieces);
        let (offset, piece) =
            pieces.take_while(|&(offset, _)| offset <= place.first).last().unwrap_or((0, &self.pieces[0]));
        piece.locate(Stretch { first: place.first - offset, last: place.last - offset })
    }

    /// The defining item, with the `Declare` that stands just before it if one does.
    pub fn extent(&self) -> Location {
        let source = &self.pieces[0].source;
        let defining = self.pieces[0].extent();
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

impl pipeline::Declaration for Arc<Declaration> {
    type Key = Key;
    type Problem = Problem;
    type Notes = Notes;
    type Constructors = ();

    const NAMELESS: &str = "_";

    fn key(&self) -> Key {
        self.key.clone()
    }

    fn name(&self) -> Option<Symbol> {
        self.key.names.first().copied()
    }

    /// One for a `Define`, however many names it has, and one for each constructor.
    fn definitions(&self) -> SmallVec<[Names; 1]> {
        let names = self.values().into_iter().map(|word| word.name);
        if self.key.is_type { names.map(|name| [name].into()).collect() } else { [names.collect()].into() }
    }

    fn is_type(&self) -> bool {
        self.key.is_type
    }

    fn is_alias(&self) -> bool {
        matches!(self.item().kind, Kind::Synonym { .. })
    }

    fn is_value(&self) -> bool {
        !self.key.is_type
    }

    fn is_listed(&self) -> bool {
        matches!(self.item().kind, Kind::Define { .. })
    }
}

impl pipeline::Problem for Problem {
    fn answer(&self) -> Option<Answer> {
        (self.code == codes::UNDEFINED).then_some(Answer::None)
    }
}

impl Listing for [Arc<Declaration>] {
    type Declaration = Arc<Declaration>;

    fn count(&self) -> usize {
        self.len()
    }

    fn declaration(&self, index: usize) -> &Arc<Declaration> {
        &self[index]
    }

    fn extent(&self, index: usize) -> Location {
        self[index].extent()
    }

    fn likeness(&self, index: usize, old: &Self, old_index: usize) -> Likeness {
        let before = &old[old_index];
        let after = &self[index];
        if !before.has_same_tokens(after) {
            let keeps_names = !after.key.is_type && before.repeated == after.repeated;
            if keeps_names { Likeness::Edited } else { Likeness::Redeclared }
        } else if before.pieces.iter().map(Piece::text).eq(after.pieces.iter().map(Piece::text)) {
            Likeness::Same
        } else {
            Likeness::Respaced
        }
    }
}

/// The items of `source`, in order. Only those that are not in `parsed` are parsed.
pub fn pieces(source: &Arc<Source>, parsed: &mut Parsed) -> Vec<Piece> {
    let (tokens, spans) = lexer::lex(source.text());
    let known = std::mem::take(parsed);
    let mut start = 0;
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
pub fn declarations(pieces: Vec<Piece>) -> Vec<Arc<Declaration>> {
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
    file.declarations.into_iter().map(|(_, declaration)| Arc::new(declaration)).collect()
}

#[derive(Default)]
struct File {
    /// Each with the place of its first piece among the items.
    declarations: Vec<(usize, Declaration)>,
    /// Which declaration has each value.
    values: FxHashMap<Symbol, usize>,
    types: FxHashSet<Symbol>,
}

impl File {
    fn add(&mut self, rank: usize, piece: Piece) {
        let key = Key { is_type: false, names: Vec::new() };
        let mut declaration = Declaration { key, pieces: vec![piece], repeated: Vec::new(), residue: None };
        let type_name = declaration.type_name();
        let values = declaration.values();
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
        declaration.key = Key { is_type, names };
        self.declarations.push((rank, declaration));
    }
}
