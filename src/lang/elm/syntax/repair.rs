//! Looks for the cause of a syntax error by trying edits. An edit that lets the parser through shows the cause, so
//! the error is worded for it. One that gets it no further is not spoken of.

use std::ops::Range;

use super::error::{Edit, SyntaxError};
use super::habits::{self, Declares, Search, Sighting, Symptom, Tokens};
use super::parser::Parser;
use super::{Depth, layout};
use crate::base::diagnostic::codes;
use crate::base::source::Span;

/// How often a declaration may be parsed again, and how many bytes that may come to.
const TRIALS: usize = 60;
const TRIAL_BYTES: usize = 2 << 20;

/// A guess at what is wrong. Its places count from the start of the declaration.
pub struct Guess {
    pub message: String,
    pub place: Range<usize>,
    pub label: Option<(Range<usize>, &'static str)>,
    pub edit: Option<(Range<usize>, String)>,
    /// Whether it is so unlike Elm that it is at fault even if the declaration has other errors too.
    pub is_foreign: bool,
    pub declares: Option<(Declares, Range<usize>)>,
}

struct Diagnosis {
    guess: Guess,
    /// What else had to be mended.
    further: Vec<String>,
    /// The declaration as it parses.
    mended: Option<String>,
}

impl From<Sighting> for Guess {
    fn from(Sighting { habit, rule, region, rewritten, declares }: Sighting) -> Guess {
        let edit = rewritten.map(|text| (region.clone(), text));
        Guess {
            message: rule,
            place: region,
            label: None,
            edit,
            is_foreign: !habit.from.is_empty(),
            declares,
        }
    }
}

impl Parser<'_> {
    /// Words the error of the broken text from `start` to `self.end` for its cause, if that can be found. Returns
    /// what the text was meant to declare, if that is not what the parser took it for.
    #[cold]
    pub fn find_cause(&mut self, start: usize) -> Option<(Declares, Range<usize>)> {
        let text = self.lexer.text.get(start..self.end).filter(|_| !self.is_trial)?;
        let base = self.span(start, start).start;
        let error = self.error.as_mut().filter(|error| error.code == codes::SYNTAX)?;
        let stop = Some(error.span.start.checked_sub(base)? as usize).filter(|&at| at <= text.len())?;
        // What parses alone is at fault for where it stands, which no edit within it mends.
        first_error(text)?;
        let mut trials = TRIALS.min(TRIAL_BYTES / text.len().max(1));
        let Diagnosis { guess, further, mended } = diagnose(text, stop, error.title, &mut trials)?;

        let span = |range: Range<usize>| Span::new(range.start, range.end).after(base);
        error.fix = mended.map(|mended| Edit::between(text, &mended).after(base));
        // The parser has already blamed this very bracket.
        if guess.label.is_some() && error.label.is_some_and(|(label, _)| label == span(guess.place.clone())) {
            error.notes.clear();
            return None;
        }
        let first_line = text[guess.place.clone()].lines().next().unwrap_or_default();
        error.span = span(guess.place.start..guess.place.start + first_line.len());
        error.label = guess.label.map(|(place, words)| (span(place), words));
        error.message = guess.message;
        error.notes = further.into_iter().map(|rule| format!("also, {rule}")).collect();
        error.is_import = matches!(guess.declares, Some((Declares::Imports, _)));
        guess.declares.map(|(what, name)| (what, start + name.start..start + name.end))
    }
}

/// The first syntax error of a declaration or a line of the header.
pub fn first_error(text: &str) -> Option<SyntaxError> {
    let text = format!("{text}\n");
    let mut parser = Parser::new(&text);
    parser.is_trial = true;
    let first_words: Vec<&str> = parser.words(0).take(2).collect();
    if matches!(first_words[..], ["import" | "module", ..] | ["port" | "effect", "module"]) {
        if let Some(error) = parser.header().errors.into_iter().next() {
            return Some(error);
        }
    } else {
        parser.space();
        if !parser.is_done() && parser.column() != 0 {
            parser.leftover();
        }
    }
    while parser.error.is_none() && !parser.is_done() {
        let item = parser.item(parser.at, Depth::Full, false);
        parser.error = item.declaration.error.clone().map(|error| error.after(item.origin));
    }
    parser.error
}

/// The guess that mends `text` alone, or else one that gets the parser further.
fn diagnose(text: &str, stop: usize, title: &str, trials: &mut usize) -> Option<Diagnosis> {
    let tokens = Tokens::new(text, stop);
    let mut search = Search::new(&tokens, stop, title, &[]);
    let mut guesses = |is_foreign: bool| -> Vec<Guess> {
        let chosen =
            habits::with_symptom(Symptom::Syntax).filter(|habit| habit.from.is_empty() != is_foreign);
        chosen.flat_map(|habit| search.sightings(habit)).map(Guess::from).collect()
    };
    let guesses = guesses(true)
        .into_iter()
        .chain(layout::guesses(&tokens, stop))
        .chain(guesses(false))
        .chain(layout::unopened(&tokens, stop));

    let mut advancing = Vec::new();
    let mut untried = None;
    for guess in guesses {
        let Some((range, new)) = &guess.edit else {
            untried = Some(guess);
            break;
        };
        let Some(left) = trials.checked_sub(1) else { continue };
        *trials = left;
        let edited = replaced(text, range.clone(), new);
        // What follows both the error and the edit is the same in the two texts.
        let passed = edited.len().saturating_sub(text.len() - stop.max(range.end));
        match first_error(&edited) {
            None => return Some(Diagnosis { guess, further: Vec::new(), mended: Some(edited) }),
            Some(next) if next.span.start as usize > passed => advancing.push((guess, edited, next)),
            Some(_) => {}
        }
    }
    let mut partial = None;
    for (guess, edited, next) in advancing {
        if let Some(rest) = diagnose(&edited, edited.len().min(next.span.start as usize), next.title, trials)
            && rest.mended.is_some()
            && (guess.is_foreign || rest.guess.message == guess.message)
        {
            let mut further = rest.further;
            further.insert(0, rest.guess.message);
            further.retain(|message| *message != guess.message);
            return Some(Diagnosis { guess, further, mended: rest.mended });
        }
        if guess.is_foreign {
            partial.get_or_insert(guess);
        }
    }
    partial.or(untried).map(|guess| Diagnosis { guess, further: Vec::new(), mended: None })
}

/// `text` with `new` at `range`. What is deleted takes a blank with it, where two would be left.
pub fn replaced(text: &str, range: Range<usize>, new: &str) -> String {
    let mut before = &text[..range.start];
    let mut after = &text[range.end..];
    if new.is_empty() && before.ends_with([' ', '\n']) && after.starts_with(' ') {
        after = after.trim_start_matches(' ');
    } else if new.is_empty() && (after.is_empty() || after.starts_with(['\r', '\n'])) {
        before = before.trim_end_matches(' ');
    }
    [before, new, after].concat()
}
