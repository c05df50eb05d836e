//! Finds where the forms of a habit fit the tokens around an error.

use std::ops::Range;

use super::form::{Class, Condition, Declares, Element, Form, Run, is_spelt};
use super::tokens::{Tokens, closer_of};
use super::{Habit, Symptom};
use crate::base::wording::clipped;
use crate::lang::elm::syntax::lexer::{is_reserved, is_symbol};

/// How many tokens before a syntax error a form may start, and how many before an undefined name.
const REACH: usize = 300;
const REACH_OF_NAMES: usize = 12;

/// How many lengths of runs one search may try, since runs in a row multiply.
const STEPS: usize = 50_000;

/// How many ways of fitting one form are worth trying.
const SIGHTINGS: usize = 8;

/// A place where a habit shows.
#[derive(Clone, Debug)]
pub struct Sighting {
    pub habit: &'static Habit,
    /// The habit's rule, for this code.
    pub rule: String,
    /// The text that is at fault, and what Elm would have there.
    pub region: Range<usize>,
    pub rewritten: Option<String>,
    /// The name that the declaration was meant to declare.
    pub declares: Option<(Declares, Range<usize>)>,
}

pub struct Search<'a> {
    tokens: &'a Tokens<'a>,
    /// The index of the token that has the error.
    stop: usize,
    title: &'a str,
    /// Where the undefined names start, in order.
    unknown: &'a [usize],
    steps: usize,
    /// For each element that has been fitted, the index of its first token.
    starts: Vec<usize>,
}

impl<'a> Search<'a> {
    /// The error is at `offset`, and the compiler gives it `title`.
    pub fn new(tokens: &'a Tokens<'a>, offset: usize, title: &'a str, unknown: &'a [usize]) -> Search<'a> {
        Search { tokens, stop: tokens.index_at(offset), title, unknown, steps: STEPS, starts: Vec::new() }
    }

    /// The places where `habit` reaches the error: form by form, and the nearest first.
    pub fn sightings(&mut self, habit: &'static Habit) -> Vec<Sighting> {
        let reach = if habit.symptom == Symptom::Syntax { REACH } else { REACH_OF_NAMES };
        let mut all = Vec::new();
        for form in &habit.forms {
            if !form.elements.iter().all(|element| self.may_fit(element)) {
                continue;
            }
            let mut found = Vec::new();
            for start in (self.stop.saturating_sub(reach)..=self.stop).rev() {
                self.fit(habit, form, start, &mut found);
            }
            all.append(&mut found);
        }
        all
    }

    /// Rules out most forms without trying them at each token.
    fn may_fit(&self, element: &Element) -> bool {
        let may_occur =
            |spelling: &&str| spelling.is_empty() || spelling.contains('…') || self.tokens.has(spelling);
        match element {
            Element::Spelt(spellings) => spellings.iter().any(may_occur),
            &Element::Where(titled @ Condition::Titled(_)) => self.holds(titled, 0),
            _ => true,
        }
    }

    /// Fits the elements that are left, from the token `at` on.
    fn fit(&mut self, habit: &'static Habit, form: &Form, at: usize, found: &mut Vec<Sighting>) {
        self.starts.push(at);
        let token = self.tokens.list.get(at);
        match form.elements.get(self.starts.len() - 1) {
            _ if found.len() == SIGHTINGS => {}
            // The parser often stops just after the habit, but an undefined name is always part of it.
            None if at > self.stop || (at == self.stop && habit.symptom == Symptom::Syntax) => {
                found.push(self.sighting(habit, form))
            }
            None => {}
            Some(Element::RegionStart | Element::RegionEnd) => self.fit(habit, form, at, found),
            Some(&Element::Where(condition)) if self.holds(condition, at) => self.fit(habit, form, at, found),
            Some(Element::Where(_)) => {}
            Some(Element::Spelt(spellings)) => {
                if token.is_some_and(|token| is_spelt(token.text, spellings)) {
                    self.fit(habit, form, at + 1, found);
                } else if spellings.contains(&"") {
                    self.fit(habit, form, at, found);
                }
            }
            Some(&Element::One(class)) => {
                let is_known = |start| class == Class::Unknown && self.unknown.binary_search(start).is_err();
                if token.is_some_and(|token| class.admits(token.text) && !is_known(&token.start)) {
                    self.fit(habit, form, at + 1, found);
                }
            }
            Some(&Element::Several(run)) => {
                let mut end = self.shortest(run, at);
                while let Some(next) = end.filter(|_| self.steps > 0) {
                    self.steps -= 1;
                    self.fit(habit, form, next, found);
                    end = self.longer(run, next);
                }
            }
        }
        self.starts.pop();
    }

    fn holds(&self, condition: Condition, at: usize) -> bool {
        let before = at.checked_sub(1).map(|index| &self.tokens.list[index]);
        let after = self.tokens.list.get(at);
        match condition {
            Condition::Top => after.is_some_and(|token| token.column == 0),
            Condition::Break => after.is_none_or(|token| token.starts_line),
            Condition::Glued => before.zip(after).is_some_and(|(before, after)| before.end() == after.start),
            Condition::Apart => !self.holds(Condition::Glued, at),
            Condition::Opening => before.is_some_and(|token| {
                matches!(token.text, "(" | "[" | "," | "if" | "then" | "else" | "case" | "in")
                    || token.text.bytes().all(is_symbol)
            }),
            Condition::Stop => at == self.stop,
            Condition::Titled(words) => words.split('¦').any(|word| self.title.contains(word)),
        }
    }

    /// Where the shortest `run` from `at` ends.
    fn shortest(&self, run: Run, at: usize) -> Option<usize> {
        let rest = &self.tokens.list[at..];
        match run {
            Run::Term => {
                let text = rest.first()?.text;
                let is_atom =
                    text.starts_with(|first: char| first.is_alphanumeric() || "_\"'".contains(first));
                let is_term = closer_of(text).is_some() || (is_atom && !is_reserved(text.as_bytes()));
                self.longer(Run::Balanced, at).filter(|_| is_term)
            }
            Run::Code => self.longer(run, at),
            Run::Names | Run::Balanced | Run::Text => Some(at),
            Run::Line => Some(at + rest.iter().take(REACH).take_while(|token| !token.starts_line).count()),
            Run::Rest => Some(at + rest.len()),
        }
    }

    /// Where a `run` that could end at `at` can end next.
    fn longer(&self, run: Run, at: usize) -> Option<usize> {
        let token = self.tokens.list.get(at)?;
        let is_punctuation = || matches!(token.text, "," | ";" | "=" | "->" | ":" | "?" | "|" | "\\");
        match run {
            Run::Term | Run::Line | Run::Rest => None,
            Run::Text => Some(at + 1),
            Run::Names => {
                (matches!(token.text, "," | "_") || Class::Lower.admits(token.text)).then_some(at + 1)
            }
            Run::Code if is_punctuation() || is_reserved(token.text.as_bytes()) => None,
            _ if token.is_closer() => None,
            _ if closer_of(token.text).is_some() => Some(token.closed_by? + 1),
            Run::Code | Run::Balanced => Some(at + 1),
        }
    }

    fn sighting(&self, habit: &'static Habit, form: &Form) -> Sighting {
        let mut region = self.starts[0]..self.starts[form.elements.len()];
        let mut parts = vec![String::new()];
        let mut declares = None;
        for (element, bounds) in form.elements.iter().zip(self.starts.windows(2)) {
            let extent = self.tokens.extent(&(bounds[0]..bounds[1]));
            let text = &self.tokens.text[extent.clone()];
            match *element {
                Element::RegionStart => region.start = bounds[0],
                Element::RegionEnd => region.end = bounds[0],
                Element::Spelt(_) | Element::Where(_) => {}
                Element::One(Class::Quoted) => {
                    parts.push(text[1..text.len() - 1].replace("\\\"", "\"").replace('"', "\\\""))
                }
                Element::One(Class::Grouped) => parts.push(text.replace('_', "")),
                Element::Several(Run::Names) => {
                    parts.push(text.replace(',', " ").split_whitespace().collect::<Vec<_>>().join(" "))
                }
                Element::One(_) | Element::Several(_) => parts.push(text.to_owned()),
            }
            if let Element::One(Class::Declared(what)) = *element {
                declares = Some((what, extent));
            }
        }
        let region = self.tokens.extent(&region);
        parts[0] = self.tokens.text[region.clone()].to_owned();
        let rewritten = form.rewrite.map(|template| filled(template, &parts));
        let short = |part: &String| clipped(part.lines().next().unwrap_or_default(), 24).into_owned();
        let rule = filled(habit.rule, &parts.iter().map(short).collect::<Vec<_>>());
        Sighting { habit, rule, region, rewritten, declares }
    }
}

/// `template` with `parts` for `$0`, `$1` and so on. `$+1` starts with a capital, and `$-1` without.
fn filled(template: &str, parts: &[String]) -> String {
    let template = template.replace('␣', " ");
    let mut pieces = template.split('$');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let numbered = piece.strip_prefix(['+', '-']).unwrap_or(piece);
        let Some(part) = numbered.get(..1).and_then(|digit| parts.get(digit.parse::<usize>().ok()?)) else {
            text = format!("{text}${piece}");
            continue;
        };
        let mut letters = part.chars();
        match piece.as_bytes()[0] {
            b'+' => text.extend(letters.next().into_iter().flat_map(char::to_uppercase)),
            b'-' => text.extend(letters.next().into_iter().flat_map(char::to_lowercase)),
            _ if part.is_empty() && text.ends_with(' ') => _ = text.pop(),
            _ => {}
        }
        text.extend(letters);
        text += &numbered[1..];
    }
    text
}
