//! Who uses a definition, and what it uses.

use indexmap::IndexMap;

use super::{declaration, references};
use crate::analysis::{Analysis, Heading, Sort};
use crate::base::source::Location;

/// A definition at the other end of some uses, and the places of those.
pub struct Calls {
    pub other: Heading,
    pub places: Vec<Location>,
}

/// The top-level value or constructor that the name at `cursor` means.
pub fn callable(analysis: &dyn Analysis, cursor: &Location) -> Option<Heading> {
    let declared = declaration(analysis, cursor)?;
    let headings = analysis.headings(Some(declared.path())).into_iter();
    headings.filter(|heading| heading.sort != Sort::Type).find(|heading| heading.location == declared)
}

/// The definitions that use the one whose name is at `name`.
pub fn incoming(analysis: &dyn Analysis, name: &Location) -> Vec<Calls> {
    let mut uses = references(analysis, name, false);
    uses.sort_by(|left, right| (left.path(), left.span).cmp(&(right.path(), right.span)));
    let mut calls = Vec::new();
    for in_file in uses.chunk_by(|left, right| left.path() == right.path()) {
        for other in analysis
            .headings(Some(in_file[0].path()))
            .into_iter()
            .filter(|heading| heading.sort == Sort::Value)
        {
            // What comes before the name of a definition is its annotation, which is no use of it.
            let is_inside =
                |place: &&Location| other.extent.span.covers(place.span) && other.location.span < place.span;
            let places: Vec<Location> = in_file.iter().filter(is_inside).cloned().collect();
            if !places.is_empty() {
                calls.push(Calls { other, places });
            }
        }
    }
    calls
}

/// What the definition whose name is at `name` uses, but for operators.
pub fn outgoing(analysis: &dyn Analysis, name: &Location) -> Vec<Calls> {
    let mut by_name: IndexMap<_, Vec<Location>> = IndexMap::new();
    for arc in callable(analysis, name).into_iter().flat_map(|heading| analysis.uses(&heading.name)) {
        if arc.location.text().starts_with(char::is_alphabetic) {
            by_name.entry(arc.used).or_default().push(arc.location);
        }
    }
    by_name
        .into_values()
        .filter_map(|places| Some(Calls { other: callable(analysis, &places[0])?, places }))
        .collect()
}
