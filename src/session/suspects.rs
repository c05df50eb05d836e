//! The edits of a step that reached a diagnostic. The step is indexed once, so each diagnostic costs only its own part.

use std::collections::BTreeMap;
use std::path::Path;

use rustc_hash::FxHashMap;

use crate::analysis::{Analysis, Use};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Location;
use crate::base::step::{Causes, Name, Outcome, Step};

pub struct Suspects<'a> {
    step: &'a Step,
    analysis: &'a dyn Analysis,
    /// For each definition, the edits to it and its obsolete constraints.
    by_name: FxHashMap<&'a Name, Causes>,
    /// For each file, the edits that left something in it.
    by_place: BTreeMap<&'a Path, Places<'a>>,
    /// For each bare name, the definitions of that name that were retyped.
    retyped: FxHashMap<&'a str, Vec<usize>>,
    /// The uses in each edited definition that has been asked about, in source order.
    uses: FxHashMap<Name, Vec<Use>>,
}

/// Places with their indexes, sorted. None lies within another.
type Places<'a> = Vec<(&'a Location, usize)>;

/// Those of `sorted` that overlap `wanted`.
fn overlapping<'s, T>(
    sorted: &'s [T],
    place: fn(&T) -> &Location,
    wanted: &'s Location,
) -> impl Iterator<Item = &'s T> {
    let first = sorted.partition_point(|found| place(found).span.end < wanted.span.start);
    let near = sorted[first..].iter().take_while(move |found| place(found).span.start <= wanted.span.end);
    near.filter(move |found| place(found).overlaps(wanted))
}

impl<'a> Suspects<'a> {
    pub fn new(step: &'a Step, analysis: &'a dyn Analysis) -> Suspects<'a> {
        let mut by_name: FxHashMap<&Name, Causes> = FxHashMap::default();
        let mut by_place: BTreeMap<&Path, Places<'_>> = BTreeMap::new();
        for (index, edit) in step.edits.iter().enumerate() {
            by_name.entry(&edit.definition).or_default().edits.push(index);
            if let Some(after) = &edit.after {
                by_place.entry(after.path()).or_default().push((after, index));
            }
        }
        by_place.values_mut().for_each(|places| places.sort_by_key(|(place, _)| place.span));
        for (index, obsolete) in step.obsolete.iter().enumerate() {
            by_name.entry(&obsolete.definition).or_default().obsolete.push(index);
        }
        let mut retyped: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
        for (index, found) in step.retyped.iter().enumerate() {
            retyped.entry(&found.definition.name).or_default().push(index);
        }
        Suspects { step, analysis, by_name, by_place, retyped, uses: FxHashMap::default() }
    }

    /// The edits that lie at the places of a conflict, or that led to redone work or to a new type there.
    pub fn of(&mut self, diagnostic: &Diagnostic) -> Vec<usize> {
        let step = self.step;
        let places = || {
            std::iter::once(&diagnostic.location).chain(diagnostic.labels.iter().map(|label| &label.location))
        };
        let name = Name {
            module: diagnostic.module.clone(),
            name: diagnostic.definition.clone().unwrap_or_default(),
        };

        let mut causes = self.by_name.get(&name).cloned().unwrap_or_default();
        let is_edited = !causes.edits.is_empty();
        causes.obsolete.retain(|&index| {
            let obsolete = &step.obsolete[index];
            obsolete.outcome == Outcome::Failed || places().any(|place| place.overlaps(&obsolete.location))
        });
        for place in places() {
            let edits = self.by_place.get(place.path()).map_or(&[][..], Vec::as_slice);
            causes.edits.extend(overlapping(edits, |found| found.0, place).map(|&(_, index)| index));
        }
        // An edited definition is checked anew, so no obsolete constraint records what reached it.
        if is_edited && !step.retyped.is_empty() {
            let uses = self.uses.entry(name).or_insert_with_key(|name| {
                let mut uses = self.analysis.uses(name);
                uses.sort_by_key(|found| found.location.span);
                uses
            });
            let retyped =
                |name: &str| self.retyped.get(name).into_iter().flatten().map(|&index| &step.retyped[index]);
            let involved = places().flat_map(|place| overlapping(uses, |found| &found.location, place));
            let used =
                involved.flat_map(|arc| retyped(&arc.used.name).filter(|found| found.definition == arc.used));
            let gone_and_missed = diagnostic.atom.iter().flat_map(|atom| retyped(atom));
            for found in used.chain(gone_and_missed) {
                causes.edits.extend(&found.causes.edits);
                causes.obsolete.extend(&found.causes.obsolete);
            }
        }
        step.behind(&causes).edits
    }
}
