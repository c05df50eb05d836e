//! Items that replace or remove others of the same names: in a list of items, and in the text of a file.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::ast::Kind;
use super::declarations::{Parsed, Piece, pieces};
use crate::base::source::{Source, Span};
use crate::base::symbol::Symbol;

/// What an item says about a name. Two items with one claim cannot stand together.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Claim {
    Defines(Symbol),
    Declares(Symbol),
    Type(Symbol),
}

/// Takes away the items that have any of `claims`. `piece` takes the place of the first.
#[derive(Clone)]
pub struct Change {
    pub claims: Vec<Claim>,
    pub piece: Option<Piece>,
}

impl Change {
    pub fn entering(piece: Piece) -> Change {
        Change { claims: claims(&piece), piece: Some(piece) }
    }

    pub fn forgetting(name: Symbol) -> Change {
        Change { claims: vec![Claim::Defines(name), Claim::Declares(name), Claim::Type(name)], piece: None }
    }

    pub fn concerns(&self, piece: &Piece) -> bool {
        claims(piece).iter().any(|claim| self.claims.contains(claim))
    }
}

fn claims(piece: &Piece) -> Vec<Claim> {
    match &piece.item.kind {
        Kind::Define { names, .. } => names.iter().map(|word| Claim::Defines(word.name)).collect(),
        Kind::Declare { name, .. } => vec![Claim::Declares(name.name)],
        Kind::Synonym { name, .. } | Kind::Data { name, .. } => vec![Claim::Type(name.name)],
        Kind::Stray => Vec::new(),
    }
}

/// The place of an item in a program: what a file has there, and what is there now.
pub struct Slot {
    pub saved: Option<Piece>,
    pub current: Option<Piece>,
}

impl Slot {
    pub fn is_changed(&self) -> bool {
        self.saved.as_ref().map(Piece::text) != self.current.as_ref().map(Piece::text)
    }
}

/// The slots of `saved` after `changes`, followed by those of the items that replace nothing.
pub fn apply(saved: impl Iterator<Item = Piece>, changes: &[Change]) -> Vec<Slot> {
    let mut slots: Vec<Slot> =
        saved.map(|piece| Slot { saved: Some(piece.clone()), current: Some(piece) }).collect();
    // The slots that have had each claim at some time.
    let mut places: FxHashMap<Claim, BTreeSet<usize>> = FxHashMap::default();
    for (place, slot) in slots.iter().enumerate() {
        for claim in slot.saved.iter().flat_map(claims) {
            places.entry(claim).or_default().insert(place);
        }
    }
    for change in changes {
        let mut concerned: BTreeSet<usize> =
            change.claims.iter().filter_map(|claim| places.get(claim)).flatten().copied().collect();
        // An item that was forgotten and is entered again goes back to its old place.
        concerned.retain(|&place| slots[place].current.as_ref().is_none_or(|old| change.concerns(old)));
        for &place in &concerned {
            slots[place].current = None;
        }
        let Some(piece) = &change.piece else { continue };
        let place = concerned.first().copied().unwrap_or_else(|| {
            slots.push(Slot { saved: None, current: None });
            slots.len() - 1
        });
        slots[place].current = Some(piece.clone());
        for &claim in &change.claims {
            places.entry(claim).or_default().insert(place);
        }
    }
    slots
}

/// `text` with the changes of `slots`, whose saved items must be its own. Every other byte stays.
pub fn rewrite<'a>(text: &str, slots: impl Iterator<Item = &'a Slot>) -> String {
    let mut written = String::new();
    let mut copied = 0;
    let mut added = String::new();
    for slot in slots.filter(|slot| slot.is_changed()) {
        let new = slot.current.as_ref().map(Piece::text);
        let Some(Span { start, end }) = slot.saved.as_ref().map(Piece::extent) else {
            added.extend(new.map(|new| format!("{new}\n")));
            continue;
        };
        written += &text[copied..start as usize];
        copied = end as usize;
        match new {
            Some(new) => written += new,
            None if written.is_empty() || written.ends_with('\n') => {
                copied += usize::from(text[copied..].starts_with('\n'));
            }
            None => {}
        }
    }
    written += &text[copied..];
    if !(added.is_empty() || written.is_empty() || written.ends_with('\n')) {
        written.push('\n');
    }
    written + &added
}

/// The versions that `program` goes through as the items of `script` are entered one by one.
pub fn versions(program: &Source, script: &Arc<Source>) -> Vec<String> {
    let mut parsed = Parsed::default();
    let mut text = program.text().to_owned();
    let next = |piece| {
        let saved = pieces(&Source::new(program.path(), text.as_str()), &mut parsed);
        text = rewrite(&text, apply(saved.into_iter(), &[Change::entering(piece)]).iter());
        text.clone()
    };
    pieces(script, &mut Parsed::default()).into_iter().map(next).collect()
}
