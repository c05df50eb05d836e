//! `why --if` and `why --without`: makes an edit in memory, so that `why` can explain it like any other.

use std::sync::Arc;

use super::output::Failure;
use crate::analysis::Supposition;
use crate::base::diagnostic::Class;
use crate::base::source::Location;
use crate::base::wording::clipped;
use crate::report::Report;
use crate::report::text::Paths;
use crate::report::why::focus::Focus;
use crate::review::Reviewed;
use crate::session::Session;
use crate::session::supposed::Supposed;

/// The files of `program` as they would be if all of `suppositions` held.
pub fn edits(program: &Session, suppositions: &[Supposition]) -> Result<Supposed, Failure> {
    let Some(why) = program.analysis().why() else {
        let language = program.language.name;
        return Err(Failure::Usage(format!("--if and --without are for glide and Elm, not for {language}")));
    };
    let mut edits = Vec::new();
    for supposition in suppositions {
        let refusal = |reason| Failure::Usage(format!("{}: {reason}", as_written(supposition)));
        edits.extend(why.edits_for(supposition, suppositions).map_err(refusal)?);
    }
    Supposed::new(&edits).map_err(|place| {
        Failure::Usage(format!(
            "the declaration at {} is supposed twice",
            Paths::like(program.path()).place(&place)
        ))
    })
}

/// An answer about text that does not parse would say that nothing breaks, since its users then fit anything.
pub fn refuse_unless_parsed(supposed: &Supposed, program: &Session) -> Result<(), Failure> {
    let diagnostics = program.diagnostics();
    let mut errors = diagnostics.iter().filter(|error| error.code.class == Class::Syntax);
    match errors.find(|error| supposed.has_written(&error.location)) {
        Some(error) => Err(Failure::Usage(format!("what is supposed has a syntax error: {}", error.message))),
        None => Ok(()),
    }
}

fn as_written(supposition: &Supposition) -> String {
    match supposition {
        Supposition::Declared(text) => {
            format!("--if '{}'", clipped(text.trim().lines().next().unwrap_or_default(), 40))
        }
        Supposition::Without(name) => format!("--without {name}"),
    }
}

/// Says that the edit is only supposed, and gives all other code the place that it has in the user's files, where lines
/// may have other numbers.
pub fn restate(supposed: &Supposed, report: &mut Report, reviewed: &mut Reviewed, focus: Option<&mut Focus>) {
    let restored = |location: Location| supposed.real_place(&location).unwrap_or(location);
    let diagnostics = std::mem::take(&mut report.diagnostics).into_iter();
    report.diagnostics = diagnostics.map(|diagnostic| diagnostic.map_places(restored)).collect();

    let mut places: Vec<&mut Location> = Vec::new();
    places.extend(report.definitions.iter_mut().flatten().map(|definition| &mut definition.location));
    for change in &mut reviewed.review.changes {
        places.extend(&mut change.location);
        places.extend(change.wildcards.iter_mut().map(|wildcard| &mut wildcard.location));
    }
    for step in
        focus.map(|focus| &mut focus.step).into_iter().chain([Arc::make_mut(&mut reviewed.session.step)])
    {
        step.notes.push("This is only supposed. No file has been touched.".to_owned());
        places.extend(step.obsolete.iter_mut().map(|obsolete| &mut obsolete.location));
    }
    for place in places {
        *place = restored(place.clone());
    }
}
