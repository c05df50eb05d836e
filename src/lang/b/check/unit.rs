//! One unit's state, and the way from its tree to its faults and its external requirement (section 4.2).

use std::sync::Arc;

use super::body::{Body, Survey};
use super::conflict::{self, Fault, FaultKind};
use super::iteration::{Cause, Iteration, Member, Setback};
use super::local::{Interface, Leaf, Requirement};
use super::strategy::Parallel;
use crate::base::limits;
use crate::base::step::Work;
use crate::lang::b::syntax::{Key, Syntax, Text};
use crate::lang::b::types::Label;

/// How many conflicts are reported in one unit.
const MOST_FAULTS: usize = 100;

pub struct Unit {
    pub text: Text,
    pub syntax: Syntax,
    pub duplicate_of: Option<Key>,
    pub body: Body,
    pub survey: Survey,
    /// In the first member of a recursive group: what the last iteration started from, and how it went.
    pub recursion: Option<(Vec<Member>, Arc<Iteration>)>,
    /// The internal requirement, with an error type at each clash.
    pub internal: Label,
    /// `None` until it is first investigated.
    pub requirement: Option<Arc<Requirement>>,
    pub faults: Vec<Fault>,
    pub parallel: Parallel,
}

impl Unit {
    pub fn new(text: Text, syntax: Syntax, duplicate_of: Option<Key>) -> Unit {
        Unit {
            text,
            syntax,
            duplicate_of,
            body: Body::default(),
            survey: Survey::default(),
            recursion: None,
            internal: Label::Free,
            requirement: None,
            faults: Vec::new(),
            parallel: Parallel::default(),
        }
    }

    /// The line of the file on which the unit's line at `index` stands.
    pub fn line_number(&self, index: usize) -> usize {
        self.text.at(self.syntax.lines[index].span).start().line
    }

    /// Settles the faults and both requirements. `consistent` is the meet of all the lines that were accepted.
    pub fn conclude(&mut self, interface: Interface, consistent: Label, work: &mut Work) -> Arc<Requirement> {
        (self.internal, self.faults) = faults(&self.body, &self.survey, consistent, work);
        let mut requirement = Requirement::new(interface, &self.internal);
        if requirement.polytype.size() > limits::TYPE_NODES {
            self.faults.push(Fault { line: 0, kind: FaultKind::TooLarge });
            requirement = Requirement::new(requirement.interface, &Label::Free);
        }
        Arc::new(requirement)
    }

    pub fn fault_of(&self, key: Key, setback: &Setback, iteration: &Iteration, work: &mut Work) -> Fault {
        let &Setback { line, operation, turns, .. } = setback;
        let conflict = match &setback.cause {
            Cause::Budget => return Fault { line, kind: FaultKind::GaveUp { operation, turns } },
            Cause::Circle => None,
            Cause::Clash(lines) => {
                let others = lines.iter().filter(|(other, _)| *other != line);
                let others: Vec<_> = others.map(|(other, leaf)| (*other, leaf.label())).collect();
                let own = lines.iter().find(|(own, _)| *own == line);
                own.and_then(|(_, leaf)| conflict::explain(leaf, &self.body, &self.survey, &others, work))
            }
        };
        // A clash that no lines account for comes from taking a circle to be text: the circle was unlawful.
        let kind = conflict.map(FaultKind::Conflict).unwrap_or_else(|| {
            let own = iteration.turns[..turns].iter().filter(|turn| turn.requirement.interface.unit == key);
            let approximations = own.filter(|turn| turn.changed).map(|turn| turn.requirement.to_string());
            FaultKind::Unbounded { operation, approximations: approximations.collect() }
        });
        Fault { line, kind }
    }
}

/// Meets the failed lines into `consistent` in their order, by the unification that leaves error types. A line is a
/// fault only if it makes a new one, so a variable that is misused on many lines is reported once (section 3.3).
pub fn faults(body: &Body, survey: &Survey, consistent: Label, work: &mut Work) -> (Label, Vec<Fault>) {
    let mut internal = consistent;
    let mut faults = Vec::new();
    let mut absorb = |leaf: &Leaf, work: &mut Work| {
        work.phase_two += 1;
        let outcome;
        (internal, outcome) = leaf.refine(std::mem::take(&mut internal));
        outcome
    };
    for &line in &survey.failed {
        if absorb(&body.leaves[line], work).is_ok() {
            continue;
        } else if faults.len() == MOST_FAULTS {
            faults.push(Fault { line, kind: FaultKind::TooMany });
            break;
        }
        let conflict = conflict::explain(&body.leaves[line], body, survey, &[], work);
        faults.extend(conflict.map(|conflict| Fault { line, kind: FaultKind::Conflict(conflict) }));
    }
    if !survey.failed.is_empty() {
        // The heading hands the error types on from the names of the parameters to the interface.
        let _ = absorb(&body.leaves[0], work);
    }
    let oversized = body.leaves.iter().position(Leaf::is_oversized);
    faults.extend(oversized.map(|line| Fault { line, kind: FaultKind::TooLarge }));
    (internal, faults)
}
