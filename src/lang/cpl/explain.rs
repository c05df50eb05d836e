//! Puts what an update did into the user's names, for `why` and `replay`.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::problem::brief;
use super::program::{Change, Checked, CplProgram, Origin};
use super::statement::{Approximation, Outcome, Statement};
use super::text::Text;
use super::types::Type;
use crate::base::source::Location;
use crate::base::step::{self, Causes, Edit, Name, Obsolete, Retyped, Step, Stop};
use crate::base::symbol::Symbol;
use crate::base::tokens::Place;

pub fn step(program: &CplProgram, change: &Change) -> Step {
    let mut explainer = Explainer { program, step: Step::default(), causes: FxHashMap::default() };
    explainer.edits(change);
    for checked in &change.checked {
        let statement = &program.statements[checked.position];
        let Some(outcome) = &statement.outcome else { continue };
        if let Some(before) = &checked.before {
            explainer.rechecked(checked, before, outcome);
        }
        let notes =
            outcome.approximations.iter().map(|step| approximation(&program.text, checked.position, step));
        explainer.step.notes.extend(notes);
    }
    explainer.step
}

struct Explainer<'a> {
    program: &'a CplProgram,
    step: Step,
    /// For each name of an edited statement its edit, and for each that was retyped the uses that led to it.
    causes: FxHashMap<(Origin, Symbol), Causes>,
}

impl Explainer<'_> {
    /// Pairs each new definition with one of its name that went. Commands pair with each other, in order.
    fn edits(&mut self, change: &Change) {
        let mut types: Vec<[Option<&Type>; 2]> = Vec::new();
        let mut unpaired: FxHashMap<Symbol, VecDeque<usize>> = FxHashMap::default();
        let removed = change.removed.iter().map(|(old, statement)| (Origin::Removed(*old), *old, statement));
        let added =
            change.checked.iter().filter(|checked| checked.before.is_none()).map(|checked| checked.position);
        let added = added.map(|new| (Origin::Checked(new), new, &self.program.statements[new]));
        for (origin, position, statement) in removed.chain(added) {
            let is_new = matches!(origin, Origin::Checked(_));
            let text = if is_new { &self.program.text } else { &change.before };
            let names = statement.typed_names().map(|(name, _, found)| (name, Some(found)));
            for (name, found) in names.chain(statement.names.is_empty().then_some((Symbol::EMPTY, None))) {
                let definition = if found.is_some() { named(name) } else { command_name(text, position) };
                let waiting = unpaired.entry(name).or_default();
                let partner = if is_new { waiting.pop_front() } else { None };
                let index = partner.unwrap_or_else(|| {
                    types.push([None; 2]);
                    self.step.edits.push(Edit::new(definition.clone(), None, None));
                    types.len() - 1
                });
                let edit = &mut self.step.edits[index];
                if is_new {
                    edit.definition = definition;
                    edit.after = Some(text.extent(position));
                } else {
                    edit.before = Some(text.extent(position));
                    waiting.push_back(index);
                }
                types[index][usize::from(is_new)] = found;
                self.causes.insert((origin, name), Causes::of_edits(&[index]));
            }
        }
        for (index, [before, after]) in types.into_iter().enumerate() {
            let Edit { definition, after: extent, .. } = self.step.edits[index].clone();
            let annotated = extent.is_some_and(|extent| extent.text().starts_with("given"));
            self.compare(definition, [before, after], annotated, Causes::of_edits(&[index]));
        }
    }

    fn rechecked(&mut self, checked: &Checked, before: &Outcome, outcome: &Outcome) {
        let Checked { position, redefined, .. } = checked;
        let text = &self.program.text;
        let statement = &self.program.statements[*position];
        let origins: FxHashMap<Symbol, Origin> =
            redefined.iter().map(|doubt| (doubt.name, doubt.origin)).collect();
        let first = self.step.obsolete.len();
        for &(name, place) in &statement.uses {
            let Some(&origin) = origins.get(&name) else { continue };
            let [was, is] = [before, outcome]
                .map(|outcome| outcome.assumed.get(&name).map_or("undeclared".into(), brief));
            let failed = outcome.matched.problems.iter().any(|problem| {
                let mentions = problem.labels.iter().any(|(site, _)| site.is_outside(name));
                problem.is_error() && (problem.place.covers(place) || mentions)
            });
            self.step.obsolete.push(Obsolete {
                definition: owner(text, *position, statement, place),
                atom: name.to_string(),
                location: text.locate(*position, place),
                rule: "redefined",
                causes: self.causes[&(origin, name)].clone(),
                subject: Some(named(name)),
                reason: format!("`{name}` was {was} and is now {is}"),
                outcome: if failed { step::Outcome::Failed } else { step::Outcome::Unified },
            });
        }
        let causes = Causes { edits: Vec::new(), obsolete: (first..self.step.obsolete.len()).collect() };
        for ((name, _, now), then) in statement.typed_names().zip(&before.types) {
            self.compare(named(name), [Some(then), Some(now)], false, causes.clone());
            self.causes.insert((Origin::Checked(*position), name), causes.clone());
        }
    }

    fn compare(&mut self, definition: Name, types: [Option<&Type>; 2], annotated: bool, causes: Causes) {
        let [before, after] = types.map(|found| found.map(Type::to_string));
        if before != after {
            self.step.retyped.push(Retyped { definition, before, after, causes });
        } else if let Some(type_text) = after {
            self.step.stops.push(Stop { definition, type_text, annotated });
        }
    }
}

fn approximation(text: &Text, position: usize, step: &Approximation) -> String {
    let quoted = |&place: &Place| {
        let location = text.locate(position, place);
        format!("`{}` at {}", excerpt(&location), line_and_column(&location))
    };
    format!(
        "approximation {} of `{}` is {}, raised by {}",
        step.round,
        text.locate(position, step.name).text(),
        brief(&step.to),
        step.raised_by.iter().map(quoted).collect::<Vec<_>>().join(" and ")
    )
}

pub fn named(name: impl ToString) -> Name {
    Name { module: None, name: name.to_string() }
}

/// The definition that a place is in: the last name declared before it. A command goes by its text.
pub fn owner(text: &Text, position: usize, statement: &Statement, place: Place) -> Name {
    statement.owner(place).map_or_else(|| command_name(text, position), named)
}

fn command_name(text: &Text, position: usize) -> Name {
    named(excerpt(&text.extent(position)))
}

/// The text at a location, on one short line.
pub fn excerpt(location: &Location) -> String {
    brief(location.text().split_whitespace().take(64).collect::<Vec<_>>().join(" "))
}

pub fn line_and_column(location: &Location) -> String {
    let start = location.start();
    format!("{}:{}", start.line, start.column)
}
