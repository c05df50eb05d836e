//! Gives a name another spelling wherever it stands. The result is checked before it is offered, so a name that would
//! clash, hide another or be captured is refused.

use std::path::{Path, PathBuf};

use super::occurrence_at;
use crate::analysis::{Analysis, Meaning, Navigation, Occurrence, Role};
use crate::base::diagnostic::{Class, Diagnostic};
use crate::base::files::{Files, absolute};
use crate::base::source::{Location, Span};
use crate::session::Session;
use crate::session::supposed::Supposed;

pub struct Renaming {
    /// Each is to become the new name.
    pub places: Vec<Location>,
    /// Where the name is declared, or for a field first written. Any other program that knows the name reads this file.
    pub home: Location,
    /// For a module, its file and where that must go.
    pub moved: Option<(PathBuf, PathBuf)>,
    pub warning: Option<String>,
}

/// The word at `cursor` that would be renamed, or why none can be.
pub fn prepare(analysis: &dyn Analysis, cursor: &Location) -> Result<Location, String> {
    let found = subject(analysis, cursor)?;
    places(analysis, &found)?;
    Ok(word(&found))
}

pub fn rename(session: &mut Session, cursor: &Location, new: &str) -> Result<Renaming, String> {
    let analysis = session.analysis();
    let found = subject(analysis, cursor)?;
    let old = word(&found);
    refuse_unless_alike(old.text(), new, matches!(found.meaning, Meaning::Module(_)))?;
    let (home, mut places) = places(analysis, &found)?;
    let named = places.len();
    let navigation = navigation(analysis)?;
    places.extend(navigation.documented(found.meaning));
    let moved =
        matches!(found.meaning, Meaning::Module(_)).then(|| (absolute(home.path()), file_for(&home, new)));
    let renaming = Renaming { places, home, moved, warning: navigation.known_outside(found.meaning) };
    if new != old.text() {
        // Two fields can come to share a label and stay apart, and a module's file moves away from under its place.
        let must_stay_apart = !matches!(found.meaning, Meaning::Field(_) | Meaning::Module(_));
        try_out(session, &renaming, new, must_stay_apart.then_some(named))?;
    }
    Ok(renaming)
}

/// The name that the module in the file `from` must have if that is moved `to` another path, and where it is declared.
pub fn module_moved(analysis: &dyn Analysis, from: &Path, to: &Path) -> Option<(Location, String)> {
    let is_header =
        |found: &Occurrence| matches!(found.meaning, Meaning::Module(_)) && found.role == Role::Declared;
    let header = analysis.navigation()?.occurrences_in(from).into_iter().find(is_header)?.place;
    let folder = from.ancestors().nth(header.text().split('.').count())?;
    let within =
        to.strip_prefix(folder).ok().filter(|_| to.extension() == from.extension())?.with_extension("");
    let parts: Option<Vec<&str>> = within.iter().map(|part| part.to_str()).collect();
    Some((header, parts?.join(".")))
}

fn navigation(analysis: &dyn Analysis) -> Result<&dyn Navigation, String> {
    analysis.navigation().ok_or_else(|| "retyck renames only in Elm and glide".to_owned())
}

/// In `List.map` it is the part that the cursor is on, and in the pattern `{ name }` it is the field.
fn subject(analysis: &dyn Analysis, cursor: &Location) -> Result<Occurrence, String> {
    let whole = occurrence_at(analysis, cursor).filter(|found| !found.place.text().is_empty());
    let whole = whole.ok_or("there is no name here")?;
    let is_part = |found: &Occurrence| {
        matches!(found.meaning, Meaning::Module(_) | Meaning::ModuleAlias(..) | Meaning::Field(_))
            && whole.place.span.covers(found.place.span)
            && found.place.touches(cursor)
    };
    Ok(analysis.occurrences_near(cursor).into_iter().find(is_part).unwrap_or(whole))
}

/// The name itself, without a module before it.
fn word(found: &Occurrence) -> Location {
    let qualifier = match found.meaning {
        Meaning::Module(_) | Meaning::ModuleAlias(..) | Meaning::Operator(_) => 0,
        _ => found.place.text().rfind('.').map_or(0, |dot| dot + 1),
    };
    found.place.source.at(Span { start: found.place.span.start + qualifier as u32, ..found.place.span })
}

/// Where what `found` names is declared, and all the words that must change with it.
fn places(analysis: &dyn Analysis, found: &Occurrence) -> Result<(Location, Vec<Location>), String> {
    let name = word(found).text().to_owned();
    if !name.starts_with(char::is_alphabetic) {
        return Err("an operator cannot be renamed".to_owned());
    }
    // What a broken declaration names is not all known.
    if let Some(broken) = analysis.diagnostics().iter().find(|error| error.code.class == Class::Syntax) {
        return Err(format!("mend the syntax error first: {}", told(broken)));
    }
    let all = navigation(analysis)?.namesakes(found);
    let mut all =
        all.ok_or("it takes types to tell one field from another, so mend the program's errors first")?;
    let home = all.iter().find(|other| other.role == Role::Declared);
    let is_anywhere = matches!(found.meaning, Meaning::Field(_) | Meaning::TypeVariable(..));
    let home = home.or(all.first().filter(|_| is_anywhere)).map(word);
    let is_own = |home: &Location| analysis.sources().iter().any(|source| source.path() == home.path());
    let home = home.filter(is_own).ok_or_else(|| format!("`{name}` is declared in a dependency"))?;

    // The pattern `{ name }` is a label and a binder in one word, so the two can only change together.
    let sharing = |one: &Occurrence| {
        let near = analysis.occurrences_near(&one.place).into_iter();
        near.filter(|other| other.place == one.place && other.meaning != one.meaning).collect::<Vec<_>>()
    };
    match found.meaning {
        Meaning::Field(_) => {
            let locals = all.iter().filter(|one| one.role == Role::Read).flat_map(sharing);
            all.extend(locals.flat_map(|local| analysis.occurrences_of(local.meaning)).collect::<Vec<_>>());
        }
        Meaning::Local(..)
            if all.iter().any(|one| one.role == Role::Declared && !sharing(one).is_empty()) =>
        {
            return Err(format!(
                "`{name}` has the name of the field that it stands for; rename that, in the pattern"
            ));
        }
        _ => {}
    }
    let mut places: Vec<Location> = all.iter().map(word).collect();
    places.sort_by(|left, right| (left.path(), left.span).cmp(&(right.path(), right.span)));
    places.dedup();
    Ok((home, places))
}

/// The case of its first letter says what sort of thing a name is.
fn refuse_unless_alike(old: &str, new: &str, is_module: bool) -> Result<(), String> {
    let is_upper = old.starts_with(char::is_uppercase);
    let is_word = |word: &str| {
        word.starts_with(|first: char| first.is_alphabetic() && first.is_uppercase() == is_upper)
            && word.chars().all(|letter| letter.is_alphanumeric() || letter == '_')
    };
    if if is_module { new.split('.').all(is_word) } else { is_word(new) } {
        return Ok(());
    }
    let case = if is_upper { "a capital" } else { "a small letter" };
    Err(format!("`{new}` will not do: it must start with {case}, and have only letters, digits and `_`"))
}

/// The file for a module called `new`, in the source folder of the one whose header has `name`.
fn file_for(name: &Location, new: &str) -> PathBuf {
    let old = absolute(name.path());
    let mut file = old.ancestors().nth(name.text().split('.').count()).unwrap_or(Path::new("")).to_owned();
    file.extend(new.split('.'));
    file.with_extension(old.extension().unwrap_or_default())
}

/// Refuses a renaming that brings an error, or after which the name is not in just the `named` places that it was.
fn try_out(
    session: &mut Session,
    renaming: &Renaming,
    new: &str,
    named: Option<usize>,
) -> Result<(), String> {
    let edits: Vec<(Location, String)> =
        renaming.places.iter().map(|place| (place.clone(), new.to_owned())).collect();
    let supposed = Supposed::new(&edits).map_err(|_| "the places of this name overlap".to_owned())?;
    let mut texts: Vec<(PathBuf, Option<String>)> =
        supposed.texts().into_iter().map(|(file, text)| (file, Some(text))).collect();
    if let Some((from, to)) = &renaming.moved {
        if session.files().entry(to).is_some() {
            return Err(format!("{} exists already", to.display()));
        }
        // The program is that file, and nothing in it can import itself.
        if *from == absolute(session.path()) {
            return Ok(());
        }
        let text = texts.iter_mut().find(|(file, _)| file == from).and_then(|(_, text)| text.take());
        texts.push((to.clone(), text));
    }

    let before = session.analysis().diagnostics();
    let verdict = session.suppose(texts, |analysis| {
        let after = analysis.diagnostics();
        let count = |errors: &[Diagnostic], like: &Diagnostic| {
            errors
                .iter()
                .filter(|error| {
                    (error.code.name, error.location.path()) == (like.code.name, like.location.path())
                })
                .count()
        };
        if let Some(error) = after
            .iter()
            .rfind(|&error| count(&after, error) > count(&before, error))
            .filter(|_| after.len() > before.len())
        {
            return Err(format!("that would bring an error: {}", told(error)));
        }
        let Some(named) = named else { return Ok(()) };
        let home = supposed.supposed_place(&renaming.home, &analysis.sources());
        match subject(analysis, &home).and_then(|found| places(analysis, &found)) {
            Ok((_, places)) if places.len() == named => Ok(()),
            _ => Err(format!(
                "`{new}` means something else in a place where this is in scope, so one would hide the other"
            )),
        }
    });
    verdict.unwrap_or_else(|| Err("the program could not be checked with that name".to_owned()))
}

fn told(error: &Diagnostic) -> String {
    let file = error.location.path().file_name().unwrap_or_default().to_string_lossy();
    format!("{} ({file}:{})", error.message, error.location.start().line)
}
