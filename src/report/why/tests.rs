//! What must be true of the answers of `why`, for any program and any edit. The seeded edits of glide and Elm
//! run these checks.

use super::focus::{self, Focus};
use crate::analysis::{Analysis, Definition, Explanation};
use crate::base::source::{Location, Span};
use crate::base::step::{Edit, Obsolete, Step};
use crate::engine::Site;
use crate::engine::derivation::oracle::assert_exact;

/// Checks the derivations of `count` random terms. Returns the size of each, and the number of definitions that it is in.
pub fn assert_derivations_are_exact(analysis: &dyn Analysis, seed: u64, count: usize) -> Vec<(usize, usize)> {
    let (engine, own) = analysis.engine().unwrap();
    let terms = |&def| {
        engine
            .program
            .body(def)
            .into_iter()
            .flat_map(move |body| body.terms.ids().map(move |term| Site { def, term }))
    };
    let mut sites: Vec<Site> = own.iter().flat_map(terms).collect();
    fastrand::Rng::with_seed(seed).shuffle(&mut sites);
    let was_walked = |site: &Site| engine.findings(site.def).unwrap().context(*site).is_some();
    sites
        .into_iter()
        .filter(was_walked)
        .filter_map(|site| assert_exact(engine, &own, site))
        .take(count)
        .collect()
}

/// Each character of the program that is no blank, and the first blank after each word.
fn characters(analysis: &dyn Analysis) -> Vec<Location> {
    let mut found = Vec::new();
    for source in analysis.sources() {
        let mut was_blank = true;
        for (offset, character) in source.text().char_indices() {
            if !(was_blank && character.is_whitespace()) {
                found.push(source.at(Span::new(offset, offset + character.len_utf8())));
            }
            was_blank = character.is_whitespace();
        }
    }
    found
}

/// Why the code at every `stride`th character has its type.
pub fn explanations(analysis: &dyn Analysis, stride: usize) -> Vec<Option<Explanation>> {
    let cursor = |place: Location| place.source.at(Span { end: place.span.start, ..place.span });
    let places = characters(analysis).into_iter().step_by(stride);
    places.map(|place| analysis.why().unwrap().explanation(&cursor(place))).collect()
}

/// What `--at` says of every position, and `--for` of every definition, agrees with the list of obsolete constraints.
pub fn assert_answers_agree(step: &Step, analysis: &dyn Analysis) {
    let denies = |focus: &Focus| focus.step.notes[0].contains("was not checked again");
    let is_edited = |place: &Location| {
        let rewritten = step.edits.iter().filter(|edit| {
            edit.before.as_ref().map(Location::text) != edit.after.as_ref().map(Location::text)
        });
        rewritten.filter_map(|edit| edit.after.as_ref()).any(|after| after.overlaps(place))
    };
    let definitions = analysis.definitions();
    let is_alone = |one: &&Definition| definitions.iter().filter(|other| other.name == one.name).count() == 1;
    for definition in definitions.iter().filter(is_alone) {
        let focus = focus::on_name(step, analysis, &definition.name.to_string()).unwrap();
        let redone: Vec<_> =
            step.obsolete.iter().filter(|obsolete| definition.extent.overlaps(&obsolete.location)).collect();
        assert!(
            !denies(&focus) || redone.is_empty() && !is_edited(&definition.extent),
            "{:?}",
            focus.step.notes
        );
        assert!(
            redone.iter().all(|one| focus.step.obsolete.iter().any(|told| told.location == one.location))
        );
    }
    for place in characters(analysis) {
        let focus = focus::on_range(step, analysis, &place, "here", true);
        let Some(focus) = focus else {
            assert!(definitions.iter().all(|definition| !definition.extent.overlaps(&place)), "{place:?}");
            continue;
        };
        let answer = &focus.step.notes[0];
        let is_about_an_atom = answer.starts_with("The code at here");
        let is_meant = |obsolete: &&Obsolete| match is_about_an_atom {
            true => obsolete.location.overlaps(&place),
            false => focus.names.contains(&obsolete.definition),
        };
        let redone = step.obsolete.iter().filter(is_meant).count();
        if denies(&focus) {
            assert!(redone == 0 && !is_edited(&place), "{place:?}: {answer}");
            assert!(
                step.obsolete.iter().all(|obsolete| !obsolete.location.overlaps(&place)),
                "{place:?}: {answer}"
            );
        } else if redone > 0 {
            let count = format!(" had {redone} constraint");
            assert!(focus.step.notes.iter().any(|note| note.contains(&count)), "{place:?}: {answer}");
        } else {
            let is_named = |edit: &Edit| focus.names.contains(&edit.definition);
            assert!(
                step.edits.iter().any(is_named) || answer.contains("was not edited"),
                "{place:?}: {answer}"
            );
        }
    }
}
