//! The shape of a file as an editor shows it: what folds, how a selection grows, and what sort of name each word is.

use std::cmp::Reverse;
use std::path::Path;

use crate::analysis::{Analysis, Occurrence};
use crate::base::source::Location;

/// What overlaps `range` of the declarations and, if the language keeps them, of their terms.
fn extents(analysis: &dyn Analysis, range: &Location) -> Vec<Location> {
    match analysis.navigation() {
        Some(navigation) => navigation.extents(range),
        None => analysis.headings(Some(range.path())).into_iter().map(|heading| heading.extent).collect(),
    }
}

/// The first and the last line of each thing in `file` that has several. Of those that start on one line, the longest.
pub fn folds(analysis: &dyn Analysis, file: &Location) -> Vec<Location> {
    let mut folds = extents(analysis, file);
    folds.retain(|extent| extent.text().contains('\n'));
    folds.sort_by_cached_key(|extent| (extent.start().line, Reverse(extent.span.end)));
    folds.dedup_by_key(|extent| extent.start().line);
    folds
}

/// All that is around `cursor`, each within the one before.
pub fn selections(analysis: &dyn Analysis, cursor: &Location) -> Vec<Location> {
    let names = analysis.occurrences_near(cursor).into_iter().map(|found| found.place);
    let mut around: Vec<Location> =
        extents(analysis, cursor).into_iter().chain(names).filter(|extent| extent.touches(cursor)).collect();
    around.sort_by_key(|extent| (Reverse(extent.text().len()), Reverse(extent.span.start)));
    around.dedup_by(|inner, outer| inner.span == outer.span || !outer.span.covers(inner.span));
    around
}

/// The names of the file at `path`, in order and with no overlap: in `List.map`, the module and then the rest.
pub fn names(analysis: &dyn Analysis, path: &Path) -> Vec<Occurrence> {
    let mut names =
        analysis.navigation().map(|navigation| navigation.occurrences_in(path)).unwrap_or_default();
    names.sort_by_key(|found| found.place.span);
    let mut taken = 0;
    names.retain_mut(|found| {
        let span = &mut found.place.span;
        if span.start < taken {
            span.start = taken + 1;
        }
        taken = taken.max(span.end);
        span.start < span.end
    });
    names
}
