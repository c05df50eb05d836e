//! What an editor asks about a place, answered in one way for every language.

pub mod calls;
pub mod outline;
pub mod rename;

use std::path::Path;

use crate::analysis::{
    Action, Analysis, Completion, Description, Hint, Meaning, Occurrence, Role, Signature,
};
use crate::base::files::absolute;
use crate::base::source::{Location, Source, Span};
use crate::session::Session;
use crate::session::supposed::Supposed;

/// Each action is tried before it is offered, so there is a limit to how many.
pub const TRIED_ACTIONS: usize = 24;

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

/// The name at `cursor`. Between two it is the one that starts there. On the module in `List.map` it is the whole, and
/// on `name` in the pattern `{ name }` it is the local rather than the field.
fn occurrence_at(analysis: &dyn Analysis, cursor: &Location) -> Option<Occurrence> {
    let touched = analysis.occurrences_near(cursor).into_iter().filter(|found| found.place.touches(cursor));
    touched.min_by_key(|Occurrence { place, meaning, .. }| {
        let is_part = matches!(meaning, Meaning::Module(_) | Meaning::ModuleAlias(..) | Meaning::Field(_));
        (place.span.end == cursor.span.start, is_part, place.text().len())
    })
}

pub fn hover(analysis: &dyn Analysis, cursor: &Location) -> Option<Hover> {
    let term = analysis.term_at(cursor);
    let is_the_term = |found: &Occurrence| term.as_ref().is_none_or(|term| term.location == found.place);
    let named = occurrence_at(analysis, cursor).filter(is_the_term);
    let Some((Description { signature, doc }, Occurrence { place, meaning, .. })) =
        named.and_then(|found| Some((analysis.describe(found.meaning)?, found)))
    else {
        let term = term?;
        let signature = format!("{} : {}", term.atom, term.general);
        let here = Some(term.here).filter(|here| *here != term.general);
        return Some(Hover { location: term.location, signature, here, doc: None });
    };
    let (signature, here) = match signature {
        Signature::Declaration(text) => (text, None),
        Signature::Type(general) => {
            let here =
                term.filter(|term| term.here != term.general && term.here != general).map(|term| term.here);
            match place.text() {
                sign if matches!(meaning, Meaning::Operator(_)) && !sign.starts_with('(') => {
                    (format!("({sign}) : {general}"), here)
                }
                name => (format!("{name} : {general}"), here),
            }
        }
    };
    Some(Hover { location: place, signature, here, doc })
}

/// Every place that names what `found` does. While types cannot tell fields apart, all with one label count as one.
fn namesakes(analysis: &dyn Analysis, found: &Occurrence) -> Vec<Occurrence> {
    let by_type = analysis.navigation().and_then(|navigation| navigation.namesakes(found));
    by_type.unwrap_or_else(|| analysis.occurrences_of(found.meaning))
}

/// The defining occurrence of the name at `cursor`. Of several aliases that share a field, it is in the first.
pub fn declaration(analysis: &dyn Analysis, cursor: &Location) -> Option<Location> {
    let found = occurrence_at(analysis, cursor)?;
    let is_field = matches!(found.meaning, Meaning::Field(_));
    match analysis.navigation().filter(|_| is_field).and_then(|navigation| navigation.namesakes(&found)) {
        Some(all) => {
            let written = |role| all.iter().find(|other| other.role == role);
            Some(written(Role::Declared).or_else(|| written(Role::Annotated))?.place.clone())
        }
        None => analysis.declaration(found.meaning),
    }
}

/// The occurrences of the name at `cursor`, in any order and perhaps with repeats.
pub fn references(analysis: &dyn Analysis, cursor: &Location, with_declaration: bool) -> Vec<Location> {
    let all = occurrence_at(analysis, cursor).into_iter().flat_map(|found| namesakes(analysis, &found));
    all.filter(|found| with_declaration || found.role != Role::Declared).map(|found| found.place).collect()
}

/// The occurrences of the name at `cursor` in its own file, in order. An editor asks at every move of the cursor, which
/// is too often to follow types through the program, so here a field is its label.
pub fn highlights(analysis: &dyn Analysis, cursor: &Location) -> Vec<Occurrence> {
    let Some(found) = occurrence_at(analysis, cursor) else { return Vec::new() };
    let mut all = match analysis
        .navigation()
        .filter(|_| matches!(found.meaning, Meaning::Field(_) | Meaning::Module(_)))
    {
        Some(navigation) => navigation
            .occurrences_in(cursor.path())
            .into_iter()
            .filter(|other| other.meaning == found.meaning)
            .collect(),
        None => namesakes(analysis, &found),
    };
    all.retain(|other| other.place.path() == found.place.path());
    all.sort_by_key(|other| other.place.span);
    all.dedup_by_key(|other| other.place.span);
    all
}

/// What to show inline in the file at `path`, in order.
pub fn hints(analysis: &dyn Analysis, path: &Path) -> Vec<Hint> {
    let mut hints = analysis.hints(path);
    hints.sort_by_key(|hint| hint.location.span);
    hints
}

/// What could replace the word before `cursor`, what fits its place first. The editor picks among them by spelling.
pub fn completions(session: &mut Session, cursor: &Location) -> Vec<Completion> {
    let mut supposed = None;
    // As after `model.`, the declaration may not parse until something more is written.
    let filler = session.analysis().navigation().map_or("", |navigation| navigation.filler(cursor));
    if !filler.is_empty() {
        let mut text = cursor.source.text().to_owned();
        let at = cursor.span.start as usize;
        text.insert_str(at, filler);
        let end = at + usize::from(cursor.word_before().text().is_empty());
        let after = Source::new(cursor.path(), &text).at(Span::new(end, end));
        supposed =
            session.suppose(vec![(cursor.path().to_owned(), text)], |analysis| analysis.candidates(&after));
    }
    let mut found = supposed.unwrap_or_else(|| session.analysis().candidates(cursor));
    found.sort();
    found.dedup_by(|left, right| (left.sort, &left.text) == (right.sort, &right.text));
    found.sort_by_key(|completion| completion.fit);
    found
}

/// Whether `place` is in or beside `range`, whose path is absolute.
pub fn is_near(place: &Location, range: &Location) -> bool {
    place.span.start <= range.span.end
        && range.span.start <= place.span.end
        && absolute(place.path()) == range.path()
}

/// What could be done at `range`, of that which is `wanted`. Nothing is offered that would do harm.
pub fn actions(session: &mut Session, range: &Location, wanted: impl Fn(&Action) -> bool) -> Vec<Action> {
    let batches = session.analysis().batches();
    let near = batches.iter().flat_map(|batch| batch.iter()).filter(|found| is_near(&found.location, range));
    let fixes = near.flat_map(|found| found.fixes.iter().map(|fix| Action::of_fix(fix, &found.location)));
    let candidates: Vec<Action> = fixes.chain(session.analysis().actions(range)).filter(wanted).collect();
    let mut offered: Vec<Action> = Vec::new();
    for action in candidates.into_iter().take(TRIED_ACTIONS) {
        if !offered.iter().any(|old| old.edits == action.edits) && is_sound(session, &action) {
            offered.push(action);
        }
    }
    offered
}

/// Whether a fix leaves fewer errors, or any other action no more.
pub fn is_sound(session: &mut Session, action: &Action) -> bool {
    if !session.analysis().forgets_history() {
        return true;
    }
    let Ok(supposed) = Supposed::new(&action.edits) else { return false };
    let count = |analysis: &dyn Analysis| analysis.batches().iter().map(|batch| batch.len()).sum::<usize>();
    let before = count(session.analysis());
    let after = session.suppose(supposed.texts(), count);
    after.is_none_or(|after| after + usize::from(action.mends.is_some()) <= before)
}
