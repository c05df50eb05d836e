//! Says whether a part of a program was checked again and if not, why not, and gathers what that follows from.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use indexmap::IndexMap;

use super::verb;
use crate::analysis::{Analysis, Atom, TopLevel};
use crate::base::source::Location;
use crate::base::step::{Causes, Name, Obsolete, Step};
use crate::base::wording::{clipped, counted, listed};

/// How many of the places at which the change stopped are told.
const STOPS: usize = 5;

/// How many names one sentence lists.
const NAMES: usize = 4;

pub struct Inquiry<'a> {
    step: &'a Step,
    analysis: &'a dyn Analysis,
    verbose: bool,
    /// What to show, with all that it follows from.
    causes: Causes,
    answers: Vec<String>,
}

impl<'a> Inquiry<'a> {
    pub fn new(step: &'a Step, analysis: &'a dyn Analysis, verbose: bool) -> Self {
        Inquiry { step, analysis, verbose, causes: Causes::default(), answers: Vec::new() }
    }

    pub fn about_declaration(&mut self, TopLevel { name, is_type }: &TopLevel) {
        let subject = format!("`{name}`");
        let is_edited = self.was_edited(name);
        if self.was_redone(&subject, |obsolete| obsolete.definition == *name) || is_edited {
            return;
        }
        if *is_type {
            return self.about_type(name);
        }
        let uses = self.analysis.uses(name).into_iter().map(|arc| arc.used).collect();
        self.why_not(&subject, Vec::new(), uses);
    }

    /// About the code at `range`, which is in the declaration of `holder`.
    pub fn about_code(&mut self, subject: &str, holder: &Name, range: &Location) {
        if self.was_redone(subject, |obsolete| obsolete.location.overlaps(range)) || self.was_edited(holder) {
            return;
        }
        let atoms = self.analysis.why().map(|why| why.atoms(range)).unwrap_or_default();
        let reasons = self.reasons_of(&atoms);
        let uses = self.analysis.uses(holder).into_iter().filter(|arc| arc.location.overlaps(range));
        self.why_not(subject, reasons, uses.map(|arc| arc.used).collect());
    }

    pub fn about_module(&mut self, module: &str, members: &BTreeSet<Name>) {
        let subject = format!("The module `{module}`");
        let edits = self.step.edits.iter().enumerate().filter(|(_, edit)| members.contains(&edit.definition));
        let edits: Vec<usize> = edits.map(|(index, _)| index).collect();
        if !edits.is_empty() {
            self.answers.push(format!("{subject} has {}.", counted(edits.len(), "edit")));
        }
        if !self.was_redone(&subject, |obsolete| members.contains(&obsolete.definition)) && edits.is_empty() {
            let uses = members.iter().flat_map(|member| self.analysis.uses(member)).map(|arc| arc.used);
            self.why_not(&subject, Vec::new(), uses.filter(|used| !members.contains(used)).collect());
        }
        self.causes.edits.extend(edits);
    }

    /// A type has no constraints, so all that a step can do to it is to change a type that it names.
    fn about_type(&mut self, name: &Name) {
        let mut ways: IndexMap<Name, Option<usize>> = [(name.clone(), None)].into();
        let mut changed = Vec::new();
        let mut next = 0;
        while let Some((ty, _)) = ways.get_index(next) {
            let ty = ty.clone();
            if let Some(edit) = self.step.edits.iter().position(|edit| edit.definition == ty) {
                let way = std::iter::successors(ways[next], |&earlier| ways[earlier])
                    .filter(|&earlier| earlier > 0);
                let way: Vec<&Name> = way.filter_map(|earlier| Some(ways.get_index(earlier)?.0)).collect();
                changed.push(format!(
                    "{}on `{ty}`, which was {}",
                    through(&way),
                    verb(&self.step.edits[edit])
                ));
                self.causes.edits.push(edit);
            } else {
                for named in self.analysis.why().map(|why| why.types_named(&ty)).unwrap_or_default() {
                    ways.entry(named).or_insert(Some(next));
                }
            }
            next += 1;
        }
        self.answers.push(match listed(changed, NAMES) {
            changed if changed.is_empty() => {
                format!("`{name}` was not edited, and nor was any of the program's types that it names, directly or through others.")
            }
            changed => format!("`{name}` was not edited, but it depends {changed}."),
        });
    }

    /// Whether `name` was edited. If so, that is the answer about it.
    fn was_edited(&mut self, name: &Name) -> bool {
        let edits = &self.step.edits;
        let Some(edit) = edits.iter().find(|edit| edit.definition == *name) else { return false };
        self.causes.edits.extend((0..edits.len()).filter(|&index| edits[index].definition == *name));
        self.answers.push(match (&edit.before, &edit.after) {
            // Its text is as it was, but the order of its recursive group is not.
            (Some(before), Some(after)) if std::sync::Arc::ptr_eq(&before.source, &after.source) => {
                format!("`{name}` was moved within its recursive group.")
            }
            (_, Some(_)) => format!("`{name}` was {}, so it was checked anew.", verb(edit)),
            (_, None) => format!("`{name}` was {}.", verb(edit)),
        });
        true
    }

    /// Whether any obsolete constraint is `wanted`. If so, that is the answer about `subject`.
    fn was_redone(&mut self, subject: &str, wanted: impl Fn(&Obsolete) -> bool) -> bool {
        let obsolete = &self.step.obsolete;
        let redone: Vec<usize> = (0..obsolete.len()).filter(|&index| wanted(&obsolete[index])).collect();
        if !redone.is_empty() {
            self.answers
                .push(format!("{subject} had {} checked again.", counted(redone.len(), "constraint")));
        }
        self.causes.obsolete.extend(&redone);
        !redone.is_empty()
    }

    /// A sentence for each reason that any of `atoms` has to stand.
    fn reasons_of(&mut self, atoms: &[Atom]) -> Vec<String> {
        let mut alike: IndexMap<&String, Vec<String>> = IndexMap::new();
        for atom in atoms {
            for reason in &atom.reasons {
                alike.entry(reason).or_default().push(format!("`{}`", atom.text));
            }
            let others = self
                .step
                .obsolete
                .iter()
                .enumerate()
                .filter(|(_, other)| atom.others.contains(&other.location));
            self.causes.obsolete.extend(others.map(|(index, _)| index));
        }
        let sentence = |(reason, atoms): (&String, Vec<String>)| {
            let each = if atoms.len() > 1 { "Each of " } else { "" };
            format!("{each}{} {reason}.", listed(atoms, NAMES))
        };
        let sets = atoms.iter().filter_map(|atom| atom.sets.as_ref()).filter(|_| self.verbose);
        alike
            .into_iter()
            .map(sentence)
            .chain(sets.map(|sets| format!("In the paper's terms, {sets}.")))
            .collect()
    }

    /// Says that `subject` was not checked again, for `reasons` and because no change got as far as its `uses`.
    fn why_not(&mut self, subject: &str, mut reasons: Vec<String>, uses: Vec<Name>) {
        if self.step.is_afresh {
            return self
                .answers
                .push(format!("{subject} was not edited, but was checked anew with all the rest."));
        }
        let verdict = format!("{subject} was not checked again");
        reasons.extend(self.stops_behind(&uses));
        match (&reasons[..], &uses[..]) {
            ([], []) => self.answers.push(format!(
                "{verdict}: it was not edited, uses no top-level definition, and relied on no binding that was taken back."
            )),
            ([], _) => self.answers.push(format!("{verdict}: nothing that it uses changed, directly or through others.")),
            ([reason], _) => self.answers.push(format!("{verdict}. {reason}")),
            _ => self.answers.extend(std::iter::once(format!("{verdict}.")).chain(reasons)),
        }
    }

    /// Searches outward from `uses` for the nearest definitions that the change did reach, and says why it stopped there.
    fn stops_behind(&mut self, uses: &[Name]) -> Vec<String> {
        let Inquiry { step, analysis, .. } = *self;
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
        reasons
    }

    /// Why the change did not get past `name`, which is used by way of the definitions in `way`, last first.
    fn stop_at(&self, name: &Name, way: Vec<&Name>, is_edited: bool) -> String {
        let through = through(&way);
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

    /// What has been asked about and all that it follows from, with the answers before any other notes.
    pub fn answer(self) -> Step {
        Step { notes: [self.answers, self.step.notes.clone()].concat(), ..self.step.leading_to(&self.causes) }
    }
}

/// "through `a` and `b` ", for a way that is given last first.
fn through(way: &[&Name]) -> String {
    match listed(way.iter().rev().map(|name| format!("`{name}`")), NAMES) {
        names if names.is_empty() => names,
        names => format!("through {names} "),
    }
}
