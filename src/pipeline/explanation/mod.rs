//! Why the code at a place has its type: the engine's derivation as an [`Explanation`].

mod phrases;
mod sentences;
mod subject;
mod variables;

use self::phrases::Phrases;
pub use self::subject::extent;
use self::subject::{Subject, subject_at};
use super::{Checked, Editing, Wording};
use crate::analysis::{Explanation, Reasoning};
use crate::base::limits;
use crate::base::source::Location;
use crate::base::wording::{ELIDED, listed};
use crate::engine::derivation::{self, Aspect, Derivation};
use crate::engine::{Site, Target};
use crate::rules::schema::UnitId;
use crate::types::TooLarge;

/// How many names one note lists.
const NAMES: usize = 4;

/// The answer for `range`, which is in `unit`.
pub fn at<F: Editing>(checked: Checked<'_, F>, unit: UnitId, range: &Location) -> Option<Explanation> {
    match subject_at(checked, unit, range)? {
        Subject::Term { shown, typed } => Some(of_term(checked, shown, typed)),
        Subject::Declared(target, location) => of_declared(checked, target, location),
    }
}

/// A constructor, a port, or a name outside any expression that a library defines.
fn of_declared<F: Wording>(
    checked: Checked<'_, F>,
    target: Target,
    location: Location,
) -> Option<Explanation> {
    let type_text = F::written_type(checked, target)?;
    let atom = location.text().to_owned();
    let conclusion =
        checked.program().signature(target).is_declared.then(|| "Its declaration says so".to_owned());
    Some(Explanation {
        headline: format!("`{atom}` is {type_text}"),
        location,
        atom,
        definition: checked.name(target),
        own: Reasoning { type_text, steps: Vec::new(), conclusion },
        needed: None,
        variables: Vec::new(),
        notes: Vec::new(),
    })
}

fn of_term<F: Wording>(checked: Checked<'_, F>, shown: Site, typed: Site) -> Explanation {
    let noun = Phrases::new(checked, shown.def).noun(shown.term);
    let mut explanation = Explanation {
        location: extent(checked, shown),
        atom: checked.atom(shown),
        definition: checked.name(shown.def.into()),
        headline: format!("The type of {noun} has more than {} distinct parts", limits::TYPE_NODES),
        own: Reasoning { type_text: ELIDED.to_owned(), ..Reasoning::default() },
        needed: None,
        variables: Vec::new(),
        notes: Vec::new(),
    };
    // If the type is too large to work with, that is all that there is to say.
    _ = fill(checked, &mut explanation, &noun, shown, typed);
    explanation
}

fn fill<F: Wording>(
    checked: Checked<'_, F>,
    explanation: &mut Explanation,
    noun: &str,
    shown: Site,
    typed: Site,
) -> Result<(), TooLarge> {
    let derive = |aspect| derivation::derive(checked.engine, typed, aspect, |def| checked.is_own(def));
    let is_disputed = derivation::is_disputed(checked.engine, typed);
    let own = derive(if is_disputed { Aspect::Own } else { Aspect::Whole })?;
    let needed = if is_disputed { Some(derive(Aspect::Needed)?) } else { None };

    explanation.own = sentences::reasoning(checked, &own, typed, false);
    explanation.needed = needed.as_ref().map(|needed| sentences::reasoning(checked, needed, typed, true));
    if let Some((type_text, variables)) = variables::of_local(checked, shown).filter(|_| !is_disputed) {
        explanation.own.type_text = type_text;
        explanation.variables = variables;
    }
    let type_text = &explanation.own.type_text;
    explanation.headline = match &explanation.needed {
        Some(needed) => {
            format!("{} is {type_text}, but {} is needed here", capitalised(noun), needed.type_text)
        }
        None if own.failed.is_empty() => format!("{} is {type_text}", capitalised(noun)),
        None => format!("But for what fails, {noun} is {type_text}"),
    };
    explanation.notes.extend(left_out(checked, &own));
    let both = || std::iter::once(&own).chain(&needed);
    let unfollowed = both().flat_map(|derivation| &derivation.unfollowed);
    let names = listed(unfollowed.map(|&target| format!("`{}`", checked.name(target))), NAMES);
    if !names.is_empty() {
        explanation.notes.push(format!("This goes back no further than {names}. Ask there for the rest."));
    }
    if both().any(|derivation| !derivation.is_minimal) {
        explanation
            .notes
            .push("The search ran out of budget, so some of these steps may not be needed.".to_owned());
    }
    Ok(())
}

/// Names the constraints that fail, if any do.
fn left_out<F: Wording>(checked: Checked<'_, F>, derivation: &Derivation) -> Option<String> {
    let name = |&site: &Site| {
        format!(
            "{} on line {}",
            Phrases::new(checked, site.def).noun(site.term),
            checked.locate(site).start().line
        )
    };
    let names = listed(derivation.failed.iter().map(name), NAMES);
    let verb = if derivation.failed.len() == 1 { "is" } else { "are" };
    (!names.is_empty())
        .then(|| format!("There is a type error: {names} cannot hold with the rest, and {verb} left out."))
}

/// `sentence` with a capital, unless it starts with the user's own text.
fn capitalised(sentence: &str) -> String {
    let mut sentence = sentence.to_owned();
    if let Some(first) = sentence.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    sentence
}
