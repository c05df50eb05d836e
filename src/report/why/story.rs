//! How a change spread: numbered scenes from the edits onward, and where the change stopped.

use std::collections::BTreeSet;

use super::plot::{self, Event, Scene};
use super::{difference, verb};
use crate::base::step::{Name, Obsolete, Outcome, Retyped, Step, Stop};
use crate::base::wording::{clipped, counted, listed};
use crate::report::page::{Look, Page, Style};
use crate::report::quotation::{Underlines, window};
use crate::report::text::Paths;

/// How much is shown without `--verbose`, so that any answer fits a screen or two.
const SCENE_LINES: usize = 45;
const CHANGED_LINES: usize = 6;
const EXCERPTS: usize = 3;
const NAMES: usize = 4;
const WIDTH: usize = 100;

const INDENT: &str = "   ";

/// The notes, the scenes and the stops.
pub fn chain(page: &mut Page, paths: Paths, step: &Step) {
    for note in &step.notes {
        page.plain(note).end().end();
    }
    let scenes = plot::scenes(step);
    let mut teller = Teller { page, paths };
    let shown = teller.choose(&scenes);
    let numbers: Vec<usize> = (0..scenes.len()).collect();
    for run in numbers.chunk_by(|left, right| !shown.contains(left) && !shown.contains(right)) {
        match run {
            [number] if shown.contains(number) => teller.scene(*number, &scenes[*number]),
            _ => teller.fold(run[0], &scenes[run[0]..][..run.len()]),
        }
    }
    let edited: BTreeSet<&Name> = step.edits.iter().map(|edit| &edit.definition).collect();
    teller.stops(&step.stops.iter().filter(|stop| !edited.contains(&stop.definition)).collect::<Vec<_>>());
}

struct Teller<'a> {
    page: &'a mut Page,
    paths: Paths,
}

impl Teller<'_> {
    fn at_most(&self, limit: usize) -> usize {
        if self.page.look.verbose { usize::MAX } else { limit }
    }

    /// The scenes that fit: the two ends of the way to the first failure, what had effects, and then the rest.
    fn choose(&self, scenes: &[Scene]) -> BTreeSet<usize> {
        if self.page.look.verbose {
            return (0..scenes.len()).collect();
        }
        let failures = (0..scenes.len()).filter(|&number| scenes[number].has_failure());
        let way: Vec<usize> =
            std::iter::successors(failures.clone().next(), |&number| scenes[number].after.first().copied())
                .collect();
        let causes = (0..scenes.len()).filter(|&number| scenes[number].has_effect);
        let ends = way.iter().rev().take(2).chain(way.iter().take(2)).chain(way.iter().rev()).copied();
        let mut shown = BTreeSet::new();
        let mut lines = 0;
        for number in ends.chain(failures).chain(causes).chain(0..scenes.len()) {
            if shown.insert(number) {
                let mut trial = Page::new(Look::default());
                Teller { page: &mut trial, paths: self.paths }.scene(number, &scenes[number]);
                lines += trial.into_string().lines().count();
            }
            if lines >= SCENE_LINES {
                break;
            }
        }
        shown
    }

    fn scene(&mut self, number: usize, scene: &Scene) {
        self.page.styled(Style::Strong, format!("{}. ", number + 1));
        let after = listed(scene.after.iter().map(|earlier| (earlier + 1).to_string()), self.at_most(NAMES));
        let after = if after.is_empty() { after } else { format!("After {after}, ") };
        match &scene.event {
            Event::Edited { edit, retyped, stop } => {
                self.name(&edit.definition).plain(format!(" was {}.  ", verb(edit)));
                if let Some(location) = difference::first_words(edit).as_ref().or(edit.before.as_ref()) {
                    self.page.styled(Style::Faint, self.paths.place(location));
                }
                self.page.end();
                self.changed_lines(&difference::lines(edit));
                match (retyped, stop) {
                    (Some(retyped), _) => self.types(retyped),
                    (None, Some(stop)) => {
                        let kept =
                            if stop.annotated { "Its annotation still says" } else { "Its type is still" };
                        let type_text = clipped(&stop.type_text, self.at_most(WIDTH));
                        let end = if scene.has_effect { "" } else { ", so the change stops here" };
                        self.page.plain(format!("{INDENT}{kept} {type_text}{end}.")).end();
                    }
                    (None, None) => {}
                }
            }
            Event::Retyped(retyped) => {
                self.page.plain(after);
                self.name(&retyped.definition).plain(" has another type.").end();
                self.types(retyped);
            }
            Event::Redone(constraints) => {
                self.page.plain(after);
                self.redone(constraints);
            }
        }
        self.page.end();
    }

    fn name(&mut self, name: &Name) -> &mut Page {
        self.page.styled(Style::Strong, format!("`{name}`"))
    }

    fn changed_lines(&mut self, lines: &[difference::ChangedLine]) {
        let indent =
            |line: &difference::ChangedLine| line.text.len() - line.text.trim_start_matches(' ').len();
        let margin = lines.iter().map(indent).min().unwrap_or(0);
        // Half of the room for each side, so that a long removal cannot hide what took its place.
        let mut room = [self.at_most(CHANGED_LINES / 2); 2];
        let mut hidden = 0;
        for line in lines {
            let Some(left) = room[usize::from(line.is_removed)].checked_sub(1) else {
                hidden += 1;
                continue;
            };
            room[usize::from(line.is_removed)] = left;
            let (style, sign) = if line.is_removed { (Style::Bad, '-') } else { (Style::Good, '+') };
            let text = clipped(&line.text[margin..], self.at_most(WIDTH)).replace('\t', " ");
            self.page.styled(Style::Faint, format!("{INDENT}{:4} ", line.number));
            self.page.styled(style, format!("{sign} {text}")).end();
        }
        if hidden > 0 {
            self.page
                .styled(Style::Faint, format!("{INDENT}     … {}", counted(hidden, "more changed line")))
                .end();
        }
    }

    fn types(&mut self, retyped: &Retyped) {
        let shared = match (&retyped.before, &retyped.after) {
            (Some(before), Some(after)) => {
                before.chars().zip(after.chars()).take_while(|(old, new)| old == new).count()
            }
            _ => 0,
        };
        let now = if retyped.before.is_some() { "and now is  " } else { "Its type is " };
        for (heading, type_text) in [("Its type was", &retyped.before), (now, &retyped.after)] {
            if let Some(type_text) = type_text {
                let (shown, _) = window(type_text, shared, self.at_most(WIDTH));
                self.page.plain(format!("{INDENT}{heading} {shown}")).end();
            }
        }
    }

    fn redone(&mut self, constraints: &[&Obsolete]) {
        let Obsolete { atom, definition, rule, reason, .. } = constraints[0];
        let places = definitions(constraints.iter().copied()).len();
        match (constraints.len(), places) {
            (1, _) => self.page.plain(format!("`{}` in `{definition}` was", clipped(atom, 40))),
            (count, 1) => self.page.plain(format!("{count} constraints in `{definition}` were")),
            (count, _) => self.page.plain(format!("{count} constraints in {places} definitions were")),
        };
        self.page.plain(" obsolete by the rule ").styled(Style::Strong, rule).plain(":").end();
        self.page.plain(format!("{INDENT}{}.", clipped(reason, self.at_most(2 * WIDTH)))).end();
        let (quoted, rest) = constraints.split_at(constraints.len().min(self.at_most(EXCERPTS)));
        let mut underlines = Underlines::new(self.paths);
        for constraint in quoted {
            let (style, outcome) = match constraint.outcome {
                Outcome::Unified => (Style::Good, "unified again"),
                Outcome::Failed => (Style::Bad, "failed"),
            };
            let within =
                if places > 1 { format!(" in `{}`", constraint.definition.name) } else { String::new() };
            underlines.draw(self.page, &constraint.location, style, &format!("{outcome}{within}"));
        }
        if !rest.is_empty() {
            let failed = rest.iter().filter(|constraint| constraint.outcome == Outcome::Failed).count();
            let names = listed(definitions(rest.iter().copied()), NAMES);
            let outcome =
                if failed == 0 { "all unified again".to_owned() } else { format!("{failed} failed") };
            self.page.plain(format!("{INDENT}     … {} more, in {names}: {outcome}", rest.len())).end();
        }
    }

    fn fold(&mut self, first: usize, scenes: &[Scene]) {
        let mut edits = 0;
        let mut types = 0;
        let mut constraints = 0;
        let mut failed = 0;
        for scene in scenes {
            match &scene.event {
                Event::Edited { .. } => edits += 1,
                Event::Retyped(_) => types += 1,
                Event::Redone(redone) => {
                    constraints += redone.len();
                    failed +=
                        redone.iter().filter(|constraint| constraint.outcome == Outcome::Failed).count();
                }
            }
        }
        let parts = [
            (edits, "edit"),
            (types, "changed type"),
            (constraints, "obsolete constraint"),
            (failed, "failure"),
        ];
        let parts = listed(
            parts.iter().filter(|(count, _)| *count > 0).map(|&(count, noun)| counted(count, noun)),
            4,
        );
        let numbers = match scenes.len() {
            1 => format!("{}", first + 1),
            count => format!("{}–{}", first + 1, first + count),
        };
        self.page.styled(
            Style::Faint,
            format!("{numbers}. Folded: {parts}. See --verbose, or ask with --for NAME."),
        );
        self.page.end().end();
    }

    fn stops(&mut self, stops: &[&Stop]) {
        for (annotated, reason) in
            [(true, "an annotation fixes the type"), (false, "the type came out the same")]
        {
            let names = stops.iter().filter(|stop| stop.annotated == annotated);
            let names = listed(names.map(|stop| format!("`{}`", stop.definition)), self.at_most(NAMES));
            if !names.is_empty() {
                self.page.plain(format!("The change stopped at {names}: {reason}.")).end().end();
            }
        }
    }
}

/// The names of the definitions that `constraints` are in, each once.
fn definitions<'a>(constraints: impl Iterator<Item = &'a Obsolete>) -> Vec<String> {
    let mut seen = BTreeSet::new();
    constraints
        .map(|constraint| &constraint.definition)
        .filter(|name| seen.insert(*name))
        .map(|name| format!("`{name}`"))
        .collect()
}
