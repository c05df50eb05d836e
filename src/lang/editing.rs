//! What an editor asks about a place, and the answers that any language can give from its definitions and uses alone.

use std::collections::BTreeMap;
use std::path::Path;

use super::{Checker, Definition, Hint, Use};
use crate::base::diagnostic::Fix;
use crate::base::source::{Location, Span};
use crate::base::step::Name;

/// What kind of thing a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Field,
    Local,
    Value,
    Constructor,
    Type,
    Module,
}

/// A top-level name, as an outline lists it.
pub struct Heading {
    pub name: Name,
    pub role: Role,
    pub type_text: Option<String>,
    pub location: Location,
    pub extent: Location,
}

/// A use of a top-level name, and the defining occurrence that it means.
pub struct Link {
    pub location: Location,
    pub definition: Location,
}

/// What there is to say about the name or literal at `location`.
pub struct Hover {
    pub location: Location,
    /// Its general type, or its declaration, as the language would write it.
    pub signature: String,
    /// Its type at this use, if that is more particular.
    pub here: Option<String>,
    /// Markdown.
    pub doc: Option<String>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Completion {
    pub role: Role,
    /// What replaces the word at the cursor, which starts after any dot.
    pub text: String,
    pub type_text: Option<String>,
}

/// Changes to be made together: each text replaces what is at its place.
pub struct Action {
    pub title: String,
    pub edits: Vec<(Location, String)>,
    /// The place of the error that it mends, if it is meant to mend one.
    pub mends: Option<Location>,
}

impl Action {
    pub fn of_fix(Fix { title, location, text }: &Fix, mends: &Location) -> Action {
        Action {
            title: title.clone(),
            edits: vec![(location.clone(), text.clone())],
            mends: Some(mends.clone()),
        }
    }
}

impl Hint {
    /// The type of what is defined at `name`. It goes at the end of the line, since parameters may follow the name.
    pub fn typing(name: &Location, type_text: &str) -> Hint {
        let (text, after) = (name.source.text(), name.span.end as usize);
        let end = text[after..].find('\n').map_or(text.len(), |length| after + length);
        Hint {
            location: name.source.at(Span::new(end, end)),
            text: format!("  {} : {type_text}", name.text()),
        }
    }
}

/// Whether `cursor`, which is in the same file, starts within `place` or just after it.
pub fn touches(cursor: &Location, place: &Location) -> bool {
    (place.span.start..=place.span.end).contains(&cursor.span.start)
}

/// The part of a name that stands before `cursor`.
pub fn word_before(cursor: &Location) -> Location {
    let before = &cursor.source.text()[..cursor.span.start as usize];
    let start = before.trim_end_matches(|letter: char| letter.is_alphanumeric() || letter == '_').len();
    cursor.source.at(Span::new(start, before.len()))
}

pub(super) fn outline(checker: &(impl Checker + ?Sized), path: Option<&Path>) -> Vec<Heading> {
    let definitions = checker.definitions().into_iter();
    let heading = |Definition { name, type_text, location, extent, .. }| Heading {
        name,
        role: Role::Value,
        type_text: Some(type_text),
        location,
        extent,
    };
    definitions.filter(|found| path.is_none_or(|path| found.location.path() == path)).map(heading).collect()
}

pub(super) fn hints(checker: &(impl Checker + ?Sized), path: &Path) -> Vec<Hint> {
    let definitions = checker.definitions().into_iter();
    let inferred = definitions.filter(|found| !found.annotated && found.location.path() == path);
    inferred.map(|found| Hint::typing(&found.location, &found.type_text)).collect()
}

/// Of several definitions of one name, a use is taken to mean the last before it.
pub(super) fn links(checker: &(impl Checker + ?Sized)) -> Vec<Link> {
    let (definitions, mut places) = (checker.definitions(), BTreeMap::<_, Vec<_>>::new());
    for found in &definitions {
        places.entry(&found.name).or_default().push(&found.location);
    }
    let link = |Use { used, location }| {
        let places = places.get(&used)?;
        let meant = places.iter().rfind(|place| place.span <= location.span).unwrap_or(&places[0]);
        Some(Link { definition: (*meant).clone(), location })
    };
    places.keys().flat_map(|name| checker.uses(name)).filter_map(link).collect()
}

/// The occurrence of a top-level name at `cursor`, and its definition.
fn named_at(checker: &(impl Checker + ?Sized), cursor: &Location) -> Option<(Location, Definition)> {
    let definitions = checker.definitions();
    let is_here = |place: &Location| place.path() == cursor.path() && touches(cursor, place);
    if let Some(defined) = definitions.iter().find(|found| is_here(&found.location)) {
        return Some((defined.location.clone(), defined.clone()));
    }
    let links = checker.links().into_iter().filter(|link| is_here(&link.location));
    if let Some(Link { location, definition }) = links.min_by_key(|link| link.location.text().len()) {
        return Some((location, definitions.into_iter().find(|found| found.location == definition)?));
    }
    // Code outside every definition, such as a command, has no arcs, so there the spelling has to do.
    let is_outside = !definitions.iter().any(|found| is_here(&found.extent));
    let start = word_before(cursor).span.start as usize;
    let word = cursor.source.text()[start..].split(|next: char| !next.is_alphanumeric()).next()?;
    let found = definitions.into_iter().find(|found| is_outside && found.name.name == word)?;
    Some((cursor.source.at(Span::new(start, start + word.len())), found))
}

pub(super) fn hover(checker: &(impl Checker + ?Sized), cursor: &Location) -> Option<Hover> {
    let (location, Definition { name, type_text, .. }) = named_at(checker, cursor)?;
    Some(Hover { location, signature: format!("{} : {type_text}", name.name), here: None, doc: None })
}

pub(super) fn declaration(checker: &(impl Checker + ?Sized), cursor: &Location) -> Option<Location> {
    Some(named_at(checker, cursor)?.1.location)
}

pub(super) fn references(checker: &(impl Checker + ?Sized), cursor: &Location) -> Vec<Location> {
    let Some((_, wanted)) = named_at(checker, cursor) else { return Vec::new() };
    let links = checker.links().into_iter().filter(|link| link.definition == wanted.location);
    links.map(|link| link.location).collect()
}

pub(super) fn completions(checker: &(impl Checker + ?Sized)) -> Vec<Completion> {
    let completion = |Definition { name, type_text, .. }| Completion {
        role: Role::Value,
        text: name.name,
        type_text: Some(type_text),
    };
    checker.definitions().into_iter().map(completion).collect()
}
