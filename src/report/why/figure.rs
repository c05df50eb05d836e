//! A step as a dependency figure, after Toyn, Dix and Runciman (1987): an arc leads from each definition to one
//! that it uses, and is broken if that use was checked again. Unbroken arcs around them show the cut-off.

use std::collections::{BTreeMap, BTreeSet};

use super::verb;
use crate::analysis::Analysis;
use crate::base::step::{Name, Outcome, Step};
use crate::base::wording::{clipped, counted};
use crate::report::text::printable;

/// How much is drawn without `--verbose`.
const REACHED: usize = 12;
const BYSTANDERS: usize = 6;
const WIDTH: usize = 48;

pub const LEGEND: &str = "An arc leads to what a definition uses. A broken arc was checked again.";

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fate {
    Untouched,
    Stopped,
    Redone,
    Edited,
    Failed,
}

impl Fate {
    /// The colours of its outline and of its inside.
    pub fn colours(self) -> (&'static str, &'static str) {
        match self {
            Fate::Untouched => ("#8c959f", "#ffffff"),
            Fate::Stopped => ("#1a7f37", "#dafbe1"),
            Fate::Redone => ("#9a6700", "#fff8c5"),
            Fate::Edited => ("#0969da", "#ddf4ff"),
            Fate::Failed => ("#cf222e", "#ffebe9"),
        }
    }
}

pub struct Node {
    /// The name, and then what happened. All are printable.
    pub lines: Vec<String>,
    pub fate: Fate,
}

#[derive(Clone)]
pub struct Arc {
    /// `Untouched`, `Redone` or `Failed`.
    pub fate: Fate,
    /// Why it was redone, leaving out the commonest reason, that what it uses was redefined.
    pub rules: BTreeSet<&'static str>,
}

impl Arc {
    pub fn label(&self) -> String {
        self.rules.iter().copied().collect::<Vec<_>>().join(", ")
    }
}

#[derive(Default)]
pub struct Figure {
    pub nodes: Vec<Node>,
    /// By the indexes of the user and of what it uses.
    pub arcs: BTreeMap<(usize, usize), Arc>,
    /// Whether its arcs run downwards however many boxes it has, as suits a few long chains.
    pub is_upright: bool,
    places: BTreeMap<Name, usize>,
}

impl Figure {
    /// `asked` names definitions that must be drawn, whether or not the step reached them.
    pub fn new(step: &Step, analysis: &dyn Analysis, asked: &BTreeSet<Name>, verbose: bool) -> Figure {
        let mut figure = Figure::default();
        let (reached, bystanders) = if verbose { (usize::MAX, usize::MAX) } else { (REACHED, BYSTANDERS) };
        let mut hidden = BTreeSet::new();
        for name in most_telling_first(step) {
            if figure.places.contains_key(name) {
                continue;
            }
            if figure.nodes.len() < reached {
                figure.add(name, describe(name, step));
            } else {
                hidden.insert(name);
            }
        }
        let drawn: Vec<Name> = figure.places.keys().cloned().collect();
        figure.fold(step, &hidden);
        figure.broken_arcs(step, analysis, &hidden);
        for name in asked {
            figure.bystander(name);
        }
        figure.unbroken_arcs(analysis, &drawn, bystanders);
        if figure.nodes.is_empty() {
            figure
                .nodes
                .push(Node { lines: vec!["No declaration was edited".to_owned()], fate: Fate::Untouched });
        }
        figure
    }

    /// Long labels and many siblings stack better from left to right.
    pub fn is_sideways(&self) -> bool {
        self.nodes.len() > 7 && !self.is_upright
    }

    fn add(&mut self, name: &Name, mut node: Node) -> usize {
        node.lines.insert(0, name.to_string());
        for line in &mut node.lines {
            *line = printable(&clipped(line, WIDTH)).into_owned();
        }
        self.places.insert(name.clone(), self.nodes.len());
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    fn bystander(&mut self, name: &Name) -> usize {
        let known = self.places.get(name).copied();
        known.unwrap_or_else(|| self.add(name, Node { lines: Vec::new(), fate: Fate::Untouched }))
    }

    /// One node stands for all the definitions that there is no room for.
    fn fold(&mut self, step: &Step, hidden: &BTreeSet<&Name>) {
        if hidden.is_empty() {
            return;
        }
        let redone = || step.obsolete.iter().filter(|obsolete| hidden.contains(&obsolete.definition));
        let failed = redone().filter(|obsolete| obsolete.outcome == Outcome::Failed).count();
        let outcome = format!("{} redone, {failed} failed", redone().count());
        self.places.extend(hidden.iter().map(|&name| (name.clone(), self.nodes.len())));
        let fate = if failed > 0 { Fate::Failed } else { Fate::Redone };
        self.nodes.push(Node { lines: vec![counted(hidden.len(), "more definition"), outcome], fate });
    }

    fn broken_arcs(&mut self, step: &Step, analysis: &dyn Analysis, hidden: &BTreeSet<&Name>) {
        for constraints in step.obsolete.chunk_by(|left, right| left.definition == right.definition) {
            let user = self.places[&constraints[0].definition];
            let is_folded = hidden.contains(&constraints[0].definition);
            let uses = if is_folded { Vec::new() } else { analysis.uses(&constraints[0].definition) };
            for obsolete in constraints {
                let direct = uses.iter().find(|arc| arc.location == obsolete.location).map(|arc| &arc.used);
                let edited = obsolete.causes.edits.first().map(|&edit| &step.edits[edit].definition);
                let answered =
                    obsolete.subject.iter().chain(edited).find(|name| self.places.contains_key(name));
                let Some(used) = answered.or(direct).map(|name| self.bystander(name)) else { continue };
                if used != user {
                    let arc = self
                        .arcs
                        .entry((user, used))
                        .or_insert(Arc { fate: Fate::Redone, rules: BTreeSet::new() });
                    arc.rules.extend(Some(obsolete.rule).filter(|&rule| rule != "redefined"));
                    if obsolete.outcome == Outcome::Failed {
                        arc.fate = Fate::Failed;
                    }
                }
            }
        }
    }

    /// The arcs that held: among the nodes, from users that the change did not reach, and to other things used.
    fn unbroken_arcs(&mut self, analysis: &dyn Analysis, reached: &[Name], mut room: usize) {
        let own: BTreeSet<Name> =
            analysis.definitions().into_iter().map(|definition| definition.name).collect();
        let mut arcs = BTreeSet::new();
        for user in &own {
            let uses = analysis.uses(user).into_iter().filter(|arc| own.contains(&arc.used));
            arcs.extend(uses.map(|arc| (user, arc.used)));
        }
        let is_reached = |name: &Name| reached.binary_search(name).is_ok();
        let from_users = arcs.iter().filter(|(_, used)| is_reached(used));
        let to_others = arcs.iter().filter(|(user, used)| is_reached(user) && !is_reached(used));
        let mut spared = BTreeMap::<usize, BTreeSet<&Name>>::new();
        for (user, used) in from_users.chain(to_others) {
            if !(self.places.contains_key(user) && self.places.contains_key(used)) {
                if room == 0 {
                    if is_reached(used) {
                        spared.entry(self.places[used]).or_default().insert(user);
                    }
                    continue;
                }
                room -= 1;
            }
            let ends = (self.bystander(user), self.bystander(used));
            self.hold(ends);
        }
        if !spared.is_empty() {
            let count = spared.values().flatten().collect::<BTreeSet<_>>().len();
            let lines = vec![counted(count, "more user"), "not checked again".to_owned()];
            spared.keys().for_each(|&used| self.hold((self.nodes.len(), used)));
            self.nodes.push(Node { lines, fate: Fate::Untouched });
        }
    }

    fn hold(&mut self, (user, used): (usize, usize)) {
        if user != used {
            self.arcs.entry((user, used)).or_insert(Arc { fate: Fate::Untouched, rules: BTreeSet::new() });
        }
    }
}

/// The definitions that the step reached, with repeats: the way to each failure, then the rest from the edits on.
fn most_telling_first(step: &Step) -> Vec<&Name> {
    let mut names = Vec::new();
    let failures = step.obsolete.iter().filter(|obsolete| obsolete.outcome == Outcome::Failed);
    for last in failures.take(REACHED / 2).chain(step.obsolete.iter().take(REACHED)) {
        let way = std::iter::successors(Some(last), |obsolete| match obsolete.causes.edits[..] {
            [] => step.obsolete.get(*obsolete.causes.obsolete.first()?),
            _ => None,
        });
        for obsolete in way.take(step.obsolete.len()).collect::<Vec<_>>().into_iter().rev() {
            names.extend(obsolete.causes.edits.iter().map(|&edit| &step.edits[edit].definition));
            names.push(&obsolete.definition);
        }
    }
    names.extend(step.edits.iter().map(|edit| &edit.definition));
    names.extend(step.obsolete.iter().map(|obsolete| &obsolete.definition));
    names
}

fn describe(name: &Name, step: &Step) -> Node {
    let redone = || step.obsolete.iter().filter(|obsolete| obsolete.definition == *name);
    let failed = redone().filter(|obsolete| obsolete.outcome == Outcome::Failed).count();
    let is_answered = step.obsolete.iter().any(|obsolete| obsolete.subject.as_ref() == Some(name));
    let stop = step.stops.iter().find(|stop| stop.definition == *name && !is_answered);
    let (first, fate) = match step.edits.iter().find(|edit| edit.definition == *name) {
        Some(edit) => (verb(edit).to_owned(), Fate::Edited),
        None if failed > 0 => (format!("{} redone, {failed} failed", redone().count()), Fate::Failed),
        None => (
            format!("{} redone", redone().count()),
            if stop.is_some() { Fate::Stopped } else { Fate::Redone },
        ),
    };
    let mut lines = vec![first];
    if let Some(retyped) = step.retyped.iter().find(|retyped| retyped.definition == *name) {
        lines.extend(retyped.before.iter().map(|before| format!("was {before}")));
        lines.extend(retyped.after.iter().map(|after| format!("now {after}")));
    }
    lines.extend(
        stop.map(|stop| format!("cut-off: {}", if stop.annotated { "annotated" } else { "same type" })),
    );
    Node { lines, fate }
}
