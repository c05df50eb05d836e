//! `why --for` and `why --at`: the part of a step that led to one definition or atom, or why none did.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::{Path, PathBuf};

use super::verb;
use crate::analysis::Analysis;
use crate::base::files::absolute;
use crate::base::source::{Location, Position};
use crate::base::step::{Causes, Name, Step};
use crate::base::wording::{clipped, listed};
use crate::report::text::Paths;
use crate::session::Session;

/// How many of the places at which the change stopped are told.
const STOPS: usize = 5;

/// A line of a file, or one character of it.
#[derive(Clone)]
pub struct Spot {
    pub file: PathBuf,
    pub line: usize,
    pub column: Option<usize>,
}

impl Spot {
    fn is_in(&self, location: &Location) -> bool {
        let start = location.start();
        let end = location.end();
        let at = |column| Position { line: self.line, column };
        let is_here = match self.column {
            Some(column) => (start..end).contains(&at(column)),
            None => start.line <= self.line && at(1) < end,
        };
        is_here && self.is_in_file(location.path())
    }

    fn is_in_file(&self, file: &Path) -> bool {
        file.ends_with(&self.file) || absolute(file) == absolute(&self.file)
    }
}

/// The answer to a question about part of a program.
pub struct Focus {
    /// The definitions asked about.
    pub names: BTreeSet<Name>,
    /// What led to them. Its notes say why not, for whatever was not redone.
    pub step: Step,
}

/// The answer about every definition that `written` can mean. `None` if there is none.
pub fn on_name(step: &Step, analysis: &dyn Analysis, written: &str) -> Option<Focus> {
    let known = analysis.definitions().into_iter().map(|definition| definition.name);
    let known = known.chain(step.edits.iter().map(|edit| edit.definition.clone()));
    let known = known.chain(step.obsolete.iter().map(|obsolete| obsolete.definition.clone()));
    let names: BTreeSet<Name> = known.filter(|name| name.answers_to(written)).collect();
    let mut inquiry = Inquiry::new(step, analysis);
    for name in &names {
        let redone = (0..step.obsolete.len()).filter(|&index| step.obsolete[index].definition == *name);
        let redone: Vec<usize> = redone.collect();
        if !inquiry.was_edited(name) && redone.is_empty() {
            let uses = analysis.uses(name).into_iter().map(|arc| arc.used);
            inquiry.why_not(&format!("`{name}`"), uses.collect());
        }
        inquiry.causes.obsolete.extend(redone);
    }
    (!names.is_empty()).then(|| inquiry.answer(names))
}

/// The answer about the atoms at `spot`. `None` if it is in no definition.
pub fn on_spot(program: &Session, spot: &Spot) -> Option<Focus> {
    let step = &program.step;
    let mut inquiry = Inquiry::new(step, program.analysis());
    inquiry
        .causes
        .obsolete
        .extend((0..step.obsolete.len()).filter(|&index| spot.is_in(&step.obsolete[index].location)));
    let mut names: BTreeSet<Name> =
        inquiry.causes.obsolete.iter().map(|&index| step.obsolete[index].definition.clone()).collect();
    if names.is_empty() {
        let defined = program
            .analysis()
            .definitions()
            .into_iter()
            .map(|definition| (definition.name, definition.extent));
        let edited =
            step.edits.iter().filter_map(|edit| Some((edit.definition.clone(), edit.after.clone()?)));
        let (name, extent) = edited.chain(defined).find(|(_, extent)| spot.is_in(extent))?;
        if !inquiry.was_edited(&name) {
            let column = spot.column.map(|column| format!(":{column}")).unwrap_or_default();
            let file = Paths::like(program.path()).show(extent.path());
            let uses = program.analysis().uses(&name).into_iter().filter(|arc| spot.is_in(&arc.location));
            let subject = format!("The code at {file}:{}{column}, in `{name}`,", spot.line);
            inquiry.why_not(&subject, uses.map(|arc| arc.used).collect());
        }
        names.insert(name);
    }
    Some(inquiry.answer(names))
}

struct Inquiry<'a> {
    step: &'a Step,
    analysis: &'a dyn Analysis,
    /// What to show, with all that it follows from.
    causes: Causes,
    notes: Vec<String>,
}

impl<'a> Inquiry<'a> {
    fn new(step: &'a Step, analysis: &'a dyn Analysis) -> Self {
        Inquiry { step, analysis, causes: Causes::default(), notes: step.notes.clone() }
    }

    /// Whether `name` was edited. If so, that is the answer about it.
    fn was_edited(&mut self, name: &Name) -> bool {
        let edits = &self.step.edits;
        let Some(edit) = edits.iter().find(|edit| edit.definition == *name) else { return false };
        self.causes.edits.extend((0..edits.len()).filter(|&index| edits[index].definition == *name));
        let fate = if edit.after.is_some() { ", so it was checked anew" } else { "" };
        self.notes.push(format!("`{name}` was {}{fate}.", verb(edit)));
        true
    }

    /// Searches outward from `uses` for the nearest definitions that the change did reach.
    fn why_not(&mut self, subject: &str, uses: Vec<Name>) {
        let Inquiry { step, analysis, .. } = *self;
        if step.is_afresh {
            return self
                .notes
                .push(format!("{subject} was not edited, but was checked anew with all the rest."));
        }
        let mut reached: BTreeMap<&Name, Causes> = BTreeMap::new();
        for (index, edit) in step.edits.iter().enumerate() {
            reached.entry(&edit.definition).or_default().edits.push(index);
        }
        for (index, obsolete) in step.obsolete.iter().enumerate() {
            reached.entry(&obsolete.definition).or_default().obsolete.push(index);
        }
        let mut user_of: BTreeMap<Name, Option<Name>> =
            uses.iter().map(|used| (used.clone(), None)).collect();
        let mut queue: VecDeque<Name> = user_of.keys().cloned().collect();
        let mut reasons = Vec::new();
        while let Some(name) = queue.pop_front().filter(|_| reasons.len() < STOPS) {
            if let Some(causes) = reached.get(&name) {
                self.causes.edits.extend(&causes.edits);
                self.causes.obsolete.extend(&causes.obsolete);
                let way = std::iter::successors(user_of[&name].as_ref(), |user| user_of[*user].as_ref());
                reasons.push(self.stop_at(&name, way.collect(), !causes.edits.is_empty()));
                continue;
            }
            for arc in analysis.uses(&name) {
                user_of.entry(arc.used.clone()).or_insert_with(|| {
                    queue.push_back(arc.used);
                    Some(name.clone())
                });
            }
        }
        let verdict = format!("{subject} was not checked again");
        match (&reasons[..], &uses[..]) {
            ([], []) => self.notes.push(format!(
                "{verdict}: it was not edited, uses no top-level definition, and relied on no binding that was taken back."
            )),
            ([], _) => self.notes.push(format!("{verdict}: nothing that it uses changed, directly or through others.")),
            ([reason], _) => self.notes.push(format!("{verdict}. {reason}")),
            _ => self.notes.extend(std::iter::once(format!("{verdict}.")).chain(reasons)),
        }
    }

    /// Why the change did not get past `name`, which is used by way of the definitions in `way`, last first.
    fn stop_at(&self, name: &Name, way: Vec<&Name>, is_edited: bool) -> String {
        let through = match listed(way.iter().rev().map(|user| format!("`{user}`")), 4) {
            names if names.is_empty() => names,
            names => format!("through {names} "),
        };
        let step = self.step;
        let outcome = match step.stops.iter().find(|stop| stop.definition == *name) {
            Some(stop) if stop.annotated => {
                format!("the change stopped at its annotation, {}", clipped(&stop.type_text, 100))
            }
            Some(stop) => {
                format!("the change stopped there: its type is unchanged, {}", clipped(&stop.type_text, 100))
            }
            None => "nothing that its users rely on changed".to_owned(),
        };
        let fate = if is_edited { "edited" } else { "partly checked again" };
        format!("It depends {through}on `{name}`, which was {fate}, but {outcome}.")
    }

    fn answer(self, names: BTreeSet<Name>) -> Focus {
        Focus { names, step: Step { notes: self.notes, ..self.step.leading_to(&self.causes) } }
    }
}
