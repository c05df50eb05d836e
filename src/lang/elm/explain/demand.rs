//! Finds who needs the type that a term does not have.
//!
//! In `String.length (Maybe.withDefault "" (Just 1))`, the `1` must be a String, but not because `Just` says so. Part
//! each enclosing term from its own context in turn, innermost first: the first that still demands it is the one.

use super::call::{Call, Notation};
use super::comparison::{Comparison, Direction, Step};
use super::inquiry::Inquiry;
use super::outline::Outline;
use crate::base::symbol::Symbol;
use crate::engine::Gap;
use crate::engine::term::{Term, TermId};
use crate::rules::schema::Reason;
use crate::types::{Head, Kind, Node};

/// How many enclosing terms are asked. Each costs a pass over the definition.
const FARTHEST: usize = 48;

pub struct Demand {
    pub source: Source,
    /// The term on which the source puts it: the one that was asked about, or one around it.
    pub on: TermId,
    /// Whether that has the same type, as a `case` has that of its branch.
    pub is_direct: bool,
    /// The way to the part of the needed type that it is about.
    pub path: Vec<Step>,
}

pub enum Source {
    /// The function's own type, for the argument at this index.
    Callee(Call, usize),
    /// The function's type together with its other arguments, or with just the one at the last index.
    Arguments(Call, usize, Option<usize>),
    Condition,
    OtherBranch,
    OtherItem,
    Patterns,
    /// The record that is updated, by the name that it has there.
    Updated(TermId),
    /// That of the definition of this name. With `true`, for what the definition gives once it has its parameters.
    Annotation(TermId, bool),
    /// The pattern by which a `let` takes it apart.
    Pattern,
    Unknown,
}

/// As much of the needed type as tells it from the one found.
#[derive(PartialEq)]
enum Mark {
    Head(Head),
    Rigid(Symbol),
    Kind(Kind),
    Labels(Vec<Symbol>, bool),
}

struct Search<'a, 'b> {
    inquiry: &'a mut Inquiry<'b>,
    term: TermId,
    path: Vec<Step>,
    mark: Option<Mark>,
}

pub fn on(inquiry: &mut Inquiry<'_>, term: TermId) -> Demand {
    let unknown = Demand { source: Source::Unknown, on: term, is_direct: true, path: Vec::new() };
    let outline = inquiry.outline;
    inquiry.probe.open(&[Gap::Around(term)]);
    let difference =
        inquiry.types_at(Gap::Around(term)).and_then(|mut types| types.difference(Direction::Forwards));
    let Some(path) = difference.map(|difference| difference.path) else { return unknown };
    let mark = inquiry.types_at(Gap::Around(term)).and_then(|mut types| mark(&mut types, &path));
    let mut search = Search { inquiry, term, path, mark };

    let mut on = term;
    let mut is_direct = true;
    for _ in 0..FARTHEST {
        let Some(reason) = outline.reason(on) else { break };
        if let Some(source) = annotation(&outline, on) {
            return Demand { source, on, is_direct, path: search.path };
        }
        let call = outline.call_around(on);
        let around = match reason {
            Reason::Value { pattern } if !matches!(outline.body.terms[pattern], Term::Bind(_)) => {
                return Demand { source: Source::Pattern, on, is_direct, path: search.path };
            }
            Reason::Value { .. } | Reason::Defined { .. } => None,
            Reason::Field { label } | Reason::Accessed { label } => outline.around_label(label),
            _ => call.as_ref().map(|call| call.whole).or(reason.parent()),
        };
        let Some(around) = around else { break };
        if search.is_demanded_without(&[around]) {
            let source = match (reason, call, outline.body.terms[around]) {
                (_, Some(call), _) => search.within_call(call, on),
                (Reason::Condition { .. }, ..) => Source::Condition,
                (Reason::Branch { .. }, ..) => Source::OtherBranch,
                (Reason::Item { .. }, ..) => Source::OtherItem,
                (Reason::Subject { .. }, ..) => Source::Patterns,
                (Reason::Field { .. }, _, Term::Fields { record: Some(record), .. }) => {
                    Source::Updated(record)
                }
                _ => Source::Unknown,
            };
            return Demand { source, on, is_direct, path: search.path };
        }
        is_direct &= match reason {
            Reason::Branch { .. } => true,
            Reason::Body { of } => matches!(outline.body.terms[of], Term::Let { .. }),
            _ => false,
        };
        on = around;
    }
    unknown
}

/// The annotation of the definition whose value is `term`, or whose body it is.
fn annotation(outline: &Outline<'_>, term: TermId) -> Option<Source> {
    let (value, is_result) = match outline.reason(term)? {
        Reason::Body { of } if matches!(outline.body.terms[of], Term::Lambda { .. }) => (of, true),
        _ => (term, false),
    };
    let Reason::Value { pattern } = outline.reason(value)? else { return None };
    let Term::Annotated { name, .. } = outline.body.terms[pattern] else { return None };
    Some(Source::Annotation(name, is_result))
}

fn mark(types: &mut Comparison<'_>, path: &[Step]) -> Option<Mark> {
    let part = path.iter().try_fold(types.whole.needed, |ty, &step| types.part(ty, step))?;
    if let Some(record) = types.record(part) {
        return Some(Mark::Labels(record.fields.iter().map(|field| field.label).collect(), record.is_open));
    }
    match types.top(part).1 {
        Node::Applied { head, .. } => Some(Mark::Head(head)),
        Node::Rigid { name, .. } => Some(Mark::Rigid(name)),
        Node::Variable(variable) => (variable.kind != Kind::ANY).then_some(Mark::Kind(variable.kind)),
    }
}

impl Search<'_, '_> {
    /// Whether the demand still stands when each of `terms` is parted from its context.
    fn is_demanded_without(&mut self, terms: &[TermId]) -> bool {
        let gaps: Vec<Gap> = terms.iter().chain([&self.term]).map(|&term| Gap::Around(term)).collect();
        self.inquiry.probe.open(&gaps);
        let Some(mut types) = self.inquiry.types_at(Gap::Around(self.term)) else { return false };
        // The type that is found may have come in through one of those terms, and then only the mark is left to see.
        !types.fits(types.whole) || (self.mark.is_some() && mark(&mut types, &self.path) == self.mark)
    }

    fn within_call(&mut self, call: Call, on: TermId) -> Source {
        let Some(index) = call.arguments.iter().position(|&argument| argument == on) else {
            return Source::Unknown;
        };
        let outline = self.inquiry.outline;
        let is_involved = |&other: &usize| {
            other != index
                && self
                    .inquiry
                    .parts()
                    .any(|part| outline.outwards(part).any(|term| term == call.arguments[other]))
        };
        let others: Vec<usize> = (0..call.arguments.len()).filter(is_involved).collect();
        let apart: Vec<TermId> =
            others.iter().map(|&other| call.arguments[other]).chain([call.whole]).collect();
        match others[..] {
            [] => Source::Callee(call, index),
            _ if self.is_demanded_without(&apart) => Source::Callee(call, index),
            [other] => Source::Arguments(call, index, Some(other)),
            _ => Source::Arguments(call, index, None),
        }
    }
}

impl Demand {
    /// The subject of "needs".
    pub fn who(&self, outline: &Outline<'_>) -> String {
        match &self.source {
            Source::Callee(call, _) | Source::Arguments(call, ..) if outline.is_plumbing(call.callee) => {
                "the composition".to_owned()
            }
            Source::Callee(call, _) => call.name(outline),
            Source::Arguments(call, _, other) => {
                let others =
                    other.map_or_else(|| "its other arguments".to_owned(), |other| call.argument(other));
                format!("to go with {others}, {}", call.name(outline))
            }
            Source::Condition => "the condition".to_owned(),
            Source::OtherBranch => "to agree with another branch, this one".to_owned(),
            Source::OtherItem => "to agree with its other items, the list".to_owned(),
            Source::Patterns => "to match its patterns, the `case`".to_owned(),
            Source::Updated(record) => format!("the update of {}", outline.quoted(*record)),
            Source::Annotation(name, _) => format!("the annotation of {}", outline.quoted(*name)),
            Source::Pattern => "the pattern".to_owned(),
            Source::Unknown => "this place".to_owned(),
        }
    }

    /// As [`Demand::clause`], for a sentence that has no room for the reason.
    pub fn short_clause(&self, needed: &str, outline: &Outline<'_>) -> String {
        match &self.source {
            Source::Callee(call, _) | Source::Arguments(call, ..) if !outline.is_plumbing(call.callee) => {
                format!("{} needs {needed} here", call.name(outline))
            }
            Source::Annotation(..) => format!("the annotation needs {needed} here"),
            _ => format!("{needed} is needed here"),
        }
    }

    /// A clause that says that the term must be `needed`, and why.
    pub fn clause(&self, needed: &str, outline: &Outline<'_>) -> String {
        let who = self.who(outline);
        match &self.source {
            _ if !self.is_direct => format!("{who} needs {needed} here"),
            Source::Callee(call, index) | Source::Arguments(call, index, _) => match call.notation {
                Notation::Infix => format!("{who} needs {needed} on its {}", ["left", "right"][*index]),
                _ if call.arguments.len() == 1 || call.is_piped(*index) => format!("{who} needs {needed}"),
                _ => format!("{who} needs {needed} as {}", call.argument(*index)),
            },
            Source::Condition => format!("a condition must be {needed}"),
            Source::OtherBranch => format!("another branch gives {needed}"),
            Source::OtherItem => format!("another item of this list is {needed}"),
            Source::Patterns => format!("the patterns of this `case` match {needed}"),
            Source::Annotation(name, true) => {
                format!("{} is declared to give {needed}", outline.quoted(*name))
            }
            Source::Annotation(name, false) => {
                format!("{} is declared to be {needed}", outline.quoted(*name))
            }
            Source::Pattern => format!("the pattern matches {needed}"),
            Source::Updated(_) | Source::Unknown => format!("{needed} is needed here"),
        }
    }
}
