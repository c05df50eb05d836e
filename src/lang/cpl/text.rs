//! One version of a file as statements of tokens, and which of them the next version keeps.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::lexer::{Lexed, Token, lex};
use crate::base::difference::middles;
use crate::base::source::{Location, Source};
use crate::base::tokens::Place;

pub struct Text {
    pub source: Arc<Source>,
    lexed: Lexed,
}

impl Text {
    pub fn new(source: Arc<Source>) -> Text {
        Text { lexed: lex(source.text()), source }
    }

    pub fn positions(&self) -> Range<usize> {
        0..self.lexed.statements.len()
    }

    pub fn tokens(&self, position: usize) -> &[Token] {
        &self.lexed.tokens[self.lexed.statements[position].clone()]
    }

    pub fn locate(&self, position: usize, place: Place) -> Location {
        self.source.at(place.span(&self.lexed.spans[self.lexed.statements[position].clone()]))
    }

    pub fn extent(&self, position: usize) -> Location {
        self.locate(position, Place::new(0, self.tokens(position).len() - 1))
    }

    /// For each statement, its position in `new` if it is unchanged. Those kept stay in order, which decides scope.
    pub fn kept_in(&self, new: &Text) -> Vec<Option<usize>> {
        let [old, new]: [Vec<&[Token]>; 2] =
            [self, new].map(|text| text.positions().map(|position| text.tokens(position)).collect());
        let [old_middle, new_middle] = middles(&old, &new, |old, new| old == new);
        let start = (0..old_middle.start).zip(0..);
        let end = (old_middle.end..old.len()).zip(new_middle.end..);

        let mut twins: FxHashMap<&[Token], VecDeque<usize>> = FxHashMap::default();
        for before in old_middle {
            twins.entry(old[before]).or_default().push_back(before);
        }
        let pairs: Vec<(usize, usize)> =
            new_middle.filter_map(|after| Some((twins.get_mut(new[after])?.pop_front()?, after))).collect();

        let mut moved = vec![None; old.len()];
        for (before, after) in start.chain(longest_rising(&pairs)).chain(end) {
            moved[before] = Some(after);
        }
        moved
    }
}

/// The most `pairs` whose first numbers rise, from the last back to the first.
fn longest_rising(pairs: &[(usize, usize)]) -> Vec<(usize, usize)> {
    // For each length, the pair that ends the lowest run of that length, and for each pair the one before it.
    let mut ends = Vec::<usize>::new();
    let mut previous = Vec::new();
    for (index, &(number, _)) in pairs.iter().enumerate() {
        let length = ends.partition_point(|&end| pairs[end].0 < number);
        previous.push(ends[..length].last().copied());
        match ends.get_mut(length) {
            Some(end) => *end = index,
            None => ends.push(index),
        }
    }
    std::iter::successors(ends.last().copied(), |&index| previous[index]).map(|index| pairs[index]).collect()
}
