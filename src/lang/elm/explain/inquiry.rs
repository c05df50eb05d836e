//! The questions that a message asks about one failure, and the form of its answer.

use super::change::Change;
use super::claim::{Claim, Sentence};
use super::comparison::{Comparison, Difference, Direction, Pair};
use super::outline::Outline;
use super::sketch::Printed;
use crate::base::diagnostic::{Fix, Label};
use crate::base::symbol::Symbol;
use crate::base::wording::SHORT_HEADLINE;
use crate::engine::term::TermId;
use crate::engine::{Failure, Gap, Probe};
use crate::pipeline::Place;
use crate::types::Kind;

/// However long the rest of a sentence is, its two types get this many characters.
const LEAST_WIDTH: usize = 56;

/// How many changes may be tried for one message. Each costs a check of the group.
const TRIES: usize = 6;

pub struct Inquiry<'a> {
    pub outline: Outline<'a>,
    pub failure: &'a Failure,
    pub probe: Probe<'a>,
    tries_left: usize,
}

/// The conflict opened at one place, with the two types that meet there.
pub struct Cut<'a> {
    pub gap: Gap,
    pub types: Comparison<'a>,
    pub difference: Difference,
    /// Whether nothing else stops fitting, so that a change here alone could mend the failure.
    pub is_clean: bool,
}

/// A message about a [`Cut`], whose claims have not been checked yet.
pub struct Draft {
    pub place: Place,
    pub headline: Sentence,
    pub caption: Option<String>,
    /// The two types that the headline sets against each other.
    pub opposed: Option<Pair>,
    /// Those that come before the conflict's own.
    pub labels: Vec<Label<Place>>,
    pub notes: Vec<Sentence>,
    pub fixes: Vec<Fix<Place>>,
    /// The fields that it speaks of, which get a label where they are declared.
    pub fields: Vec<Symbol>,
}

impl<'a> Inquiry<'a> {
    pub fn new(outline: Outline<'a>, failure: &'a Failure) -> Inquiry<'a> {
        Inquiry { outline, failure, probe: Probe::new(outline.checked.engine, failure), tries_left: TRIES }
    }

    /// `None` if the conflict does not pass through `gap`, or does not show there as two types that differ.
    pub fn cut(&mut self, gap: Gap) -> Option<Cut<'a>> {
        let is_clean = self.probe.complete(gap)?;
        let mut types = self.types_at(gap)?;
        let difference = types.difference(Direction::Forwards)?;
        Some(Cut { gap, types, difference, is_clean })
    }

    /// The two sides of `link`, as the last question left them.
    pub fn types_at(&mut self, link: Gap) -> Option<Comparison<'a>> {
        Some(Comparison::new(&self.probe.sides(link)?, self.outline.checked.context.aliases))
    }

    /// The terms of the conflict that are in the definition that failed.
    pub fn parts(&self) -> impl Iterator<Item = TermId> + use<'a> {
        let def = self.outline.def;
        self.failure.conflict.iter().filter(move |part| part.site.def == def).map(|part| part.site.term)
    }

    /// Makes `change` to a copy of the definition, and checks that.
    pub fn is_mended_by(&mut self, change: &Change) -> bool {
        let Some(tries_left) = self.tries_left.checked_sub(1) else { return false };
        self.tries_left = tries_left;
        let mut body = self.outline.body.clone();
        change.apply(&mut body);
        self.probe.is_mended_by(&body)
    }

    /// If `change` mends the failure, adds `note` to `draft`, and the change as a fix if it can be written down.
    pub fn offer(&mut self, change: Change, note: impl Into<String>, draft: &mut Draft) -> bool {
        let mends = self.is_mended_by(&change);
        if mends {
            draft.notes.push(Sentence::rule(note));
            draft.fixes.extend(change.fix(&self.outline));
        }
        mends
    }
}

impl Cut<'_> {
    /// Makes `pair`, which differ, the types that all further questions are about.
    pub fn narrow(&mut self, pair: Pair) {
        self.types.whole = pair;
        if let Some(difference) = self.types.difference(Direction::Forwards) {
            self.difference = difference;
        }
    }

    /// Whether one of the parts that differ could be any type, but for one that holds it.
    pub fn is_circular(&mut self) -> bool {
        let Pair { needed, found } = self.difference.parts();
        [needed, found].iter().any(|&ty| self.types.variable(ty) == Some(Kind::ANY))
    }

    /// A sentence that sets the two types of `pair` against each other, with as much of them as there is room for.
    pub fn opposing(
        &mut self,
        pair: Pair,
        outline: &Outline<'_>,
        word: impl Fn(&Printed) -> String,
    ) -> Sentence {
        let frame = word(&Printed::default()).chars().count();
        let printed =
            self.types.contrast(pair, SHORT_HEADLINE.saturating_sub(frame).max(LEAST_WIDTH), outline);
        Sentence::new(word(&printed), [Claim::Differ(pair), Claim::ReadApart(printed)])
    }
}

impl Draft {
    pub fn new(place: Place, headline: Sentence) -> Draft {
        Draft {
            place,
            headline,
            caption: None,
            opposed: None,
            labels: Vec::new(),
            notes: Vec::new(),
            fixes: Vec::new(),
            fields: Vec::new(),
        }
    }
}
