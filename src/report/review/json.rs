//! The fields that a review adds to the JSON of `why`. `docs/review.md` describes them.

use serde::Serialize;

use crate::base::step::Name;
use crate::report::json::{Named, Place};
use crate::report::text::Paths;
use crate::review;

#[derive(Serialize)]
pub(in crate::report) struct Review<'a> {
    changes: Vec<Change<'a>>,
    packages: Vec<Package<'a>>,
    api: Option<Api>,
}

#[derive(Serialize)]
struct Change<'a> {
    #[serde(flatten)]
    name: Named<'a>,
    kind: &'a str,
    was: Option<Named<'a>>,
    place: Option<Place>,
    before: Option<&'a str>,
    after: Option<&'a str>,
    differences: &'a [String],
    edits: &'a [usize],
    reach: Reach,
    wildcards: Vec<Wildcard<'a>>,
}

#[derive(Serialize)]
struct Package<'a> {
    name: &'a str,
    before: Option<&'a str>,
    after: Option<&'a str>,
    removed: Vec<String>,
    changed: Vec<Changed<'a>>,
    reach: Reach,
    wildcards: Vec<Wildcard<'a>>,
}

#[derive(Serialize)]
struct Changed<'a> {
    name: String,
    differences: &'a [String],
}

#[derive(Serialize)]
struct Reach {
    declarations: usize,
    modules: usize,
    edited: usize,
    errors: usize,
}

#[derive(Serialize)]
struct Wildcard<'a> {
    variant: &'a str,
    definition: &'a str,
    #[serde(flatten)]
    place: Place,
}

#[derive(Serialize)]
struct Api {
    bump: &'static str,
    added: Vec<String>,
    removed: Vec<String>,
    changed: Vec<String>,
}

impl<'a> Review<'a> {
    pub fn new(paths: Paths, review: &'a review::Review) -> Review<'a> {
        let names = |names: &[Name]| names.iter().map(Name::to_string).collect();
        let reach = |review::Reach { declarations, modules, edited, errors }| Reach {
            declarations,
            modules,
            edited,
            errors,
        };
        let wildcard = |found: &'a review::Wildcard| Wildcard {
            variant: &found.variant,
            definition: &found.definition,
            place: Place::new(paths, &found.location),
        };
        let change = |change: &'a review::Change| Change {
            name: Named::new(&change.name),
            kind: change.kind.name(),
            was: change.was.as_ref().map(Named::new),
            place: change.location.as_ref().map(|location| Place::new(paths, location)),
            before: change.before.as_deref(),
            after: change.after.as_deref(),
            differences: &change.differences,
            edits: &change.edits,
            reach: reach(change.reach),
            wildcards: change.wildcards.iter().map(wildcard).collect(),
        };
        let package = |package: &'a review::PackageChange| Package {
            name: &package.name,
            before: package.before.as_deref(),
            after: package.after.as_deref(),
            removed: names(&package.removed),
            changed: package
                .changed
                .iter()
                .map(|(name, differences)| Changed { name: name.to_string(), differences })
                .collect(),
            reach: reach(package.reach),
            wildcards: package.wildcards.iter().map(wildcard).collect(),
        };
        Review {
            changes: review.changes.iter().map(change).collect(),
            packages: review.packages.iter().map(package).collect(),
            api: review.api.as_ref().map(|api| Api {
                bump: api.bump(),
                added: names(&api.added),
                removed: names(&api.removed),
                changed: names(&api.changed),
            }),
        }
    }
}
