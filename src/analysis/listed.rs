//! The answers that follow from a list of definitions and their uses, for the languages that keep no more than that.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use super::relation::{Rows, Topic, or_empty, relations, row};
use super::{Analysis, Completion, Definition, Heading, Hint, Meaning, Occurrence, Role, Sort, Use};
use crate::base::source::{Location, Span};

pub const DEFINITIONS: Topic = Topic {
    title: "Definitions",
    needs_journal: false,
    relations: relations! {
        /// The definition has this type, `declared` or `inferred`. In glide and Elm, `group` is the first member of its
        /// recursive group. `name` is without the module.
        definition(definition, type, origin, group, name, module, place);
        /// The definition names this top-level value or constructor, which may be a library's.
        depends(definition, on, file, line, column, place);
    },
};

/// The relations of [`DEFINITIONS`].
pub fn fill(analysis: &impl Analysis, rows: &mut Rows<'_>) {
    match rows.relation() {
        "definition" => {
            for Definition { name, type_text, annotated, location, .. } in analysis.definitions() {
                let origin = if annotated { "declared" } else { "inferred" };
                row!(
                    rows,
                    [name, type_text, origin, "", name.name, or_empty(name.module.as_ref())],
                    location
                );
            }
        }
        "depends" => {
            let names: BTreeSet<_> = analysis.definitions().into_iter().map(|found| found.name).collect();
            for name in names {
                for Use { used, location } in analysis.uses(&name) {
                    row!(rows, [name, used], location);
                }
            }
        }
        _ => {}
    }
}

/// A use of a top-level name, and the defining occurrence that it means.
pub struct Link {
    pub location: Location,
    pub definition: Location,
}

/// Of several definitions of one name, a use is taken to mean the last before it.
pub(super) fn links(analysis: &(impl Analysis + ?Sized)) -> Vec<Link> {
    let definitions = analysis.definitions();
    let mut places = BTreeMap::<_, Vec<_>>::new();
    for found in &definitions {
        places.entry(&found.name).or_default().push(&found.location);
    }
    let link = |Use { used, location }| {
        let places = places.get(&used)?;
        let meant = places.iter().rfind(|place| place.span <= location.span).unwrap_or(&places[0]);
        Some(Link { definition: (*meant).clone(), location })
    };
    places.keys().flat_map(|name| analysis.uses(name)).filter_map(link).collect()
}

pub(super) fn definition(analysis: &(impl Analysis + ?Sized), meaning: Meaning) -> Option<Definition> {
    let Meaning::Listed(index) = meaning else { return None };
    analysis.definitions().into_iter().nth(index)
}

pub(super) fn occurrences_near(analysis: &(impl Analysis + ?Sized), cursor: &Location) -> Vec<Occurrence> {
    let definitions = analysis.definitions();
    let is_here = |place: &Location| place.path() == cursor.path() && place.touches(cursor);
    let occurrence = |place, index, role| Occurrence { place, meaning: Meaning::Listed(index), role };
    if let Some(index) = definitions.iter().position(|found| is_here(&found.location)) {
        return vec![occurrence(definitions[index].location.clone(), index, Role::Declared)];
    }
    let read = |Link { location, definition }| {
        Some(occurrence(
            location,
            definitions.iter().position(|found| found.location == definition)?,
            Role::Read,
        ))
    };
    let links: Vec<Occurrence> =
        analysis.links().into_iter().filter(|link| is_here(&link.location)).filter_map(read).collect();
    if !links.is_empty() || definitions.iter().any(|found| is_here(&found.extent)) {
        return links;
    }
    // Code outside every definition, such as a command, has no arcs, so there the spelling has to do.
    let start = cursor.word_before().span.start as usize;
    let word = cursor.source.text()[start..].split(|next: char| !next.is_alphanumeric()).next().unwrap_or("");
    let place = cursor.source.at(Span::new(start, start + word.len()));
    let index = definitions.iter().position(|found| found.name.name == word);
    Vec::from_iter(index.map(|index| occurrence(place, index, Role::Read)))
}

pub(super) fn occurrences_of(analysis: &(impl Analysis + ?Sized), meaning: Meaning) -> Vec<Occurrence> {
    let Some(Definition { location: declared, .. }) = definition(analysis, meaning) else {
        return Vec::new();
    };
    let links = analysis.links().into_iter().filter(|link| link.definition == declared);
    let mut found: Vec<Occurrence> =
        links.map(|link| Occurrence { place: link.location, meaning, role: Role::Read }).collect();
    found.push(Occurrence { place: declared, meaning, role: Role::Declared });
    found
}

/// The type of each top-level definition in the file at `path` that has no annotation.
pub fn hints(analysis: &(impl Analysis + ?Sized), path: &Path) -> Vec<Hint> {
    let definitions = analysis.definitions().into_iter();
    let inferred = definitions.filter(|found| !found.annotated && found.location.path() == path);
    inferred.map(|found| Hint::typing(&found.location, &found.type_text)).collect()
}

/// Those of `definitions` that are in the file at `path`, if one is given, as an outline.
pub fn headings(definitions: Vec<Definition>, path: Option<&Path>) -> Vec<Heading> {
    let heading = |Definition { name, type_text, location, extent, .. }| Heading {
        name,
        sort: Sort::Value,
        type_text: Some(type_text),
        location,
        extent,
    };
    let chosen =
        definitions.into_iter().filter(|found| path.is_none_or(|path| found.location.path() == path));
    chosen.map(heading).collect()
}

pub(super) fn candidates(analysis: &(impl Analysis + ?Sized)) -> Vec<Completion> {
    let completion =
        |Definition { name, type_text, .. }| Completion::new(Sort::Value, name.name, Some(type_text));
    analysis.definitions().into_iter().map(completion).collect()
}
