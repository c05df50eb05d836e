//! A proof as a tree of lines.

use std::fmt;

use rustc_hash::FxHashSet;

use crate::query::{Ground, Proof};
use crate::report::text::Paths;

/// Only so many levels of branches are drawn before a line. Deeper down, it starts with its depth.
const LEVELS: usize = 24;

pub struct Line<'a> {
    pub branches: String,
    pub claim: &'a str,
    pub ground: String,
}

impl fmt::Display for Line<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let gap = if self.ground.is_empty() { "" } else { "  " };
        write!(formatter, "{}{}{gap}{}", self.branches, self.claim, self.ground)
    }
}

/// What is needed twice is proved once.
pub fn lines(paths: Paths, proof: &Proof) -> Vec<Line<'_>> {
    let mut tree = Tree { paths, lines: Vec::new(), proved: FxHashSet::default(), goes_on: Vec::new() };
    tree.add(proof);
    tree.lines
}

/// Why a step holds, unless that can be seen from the step itself.
pub fn ground(paths: Paths, ground: &Ground) -> String {
    match ground {
        Ground::Rule(rule) => format!("by line {}", rule.start().line),
        Ground::Fact(Some(place)) => format!("at {}", paths.place(place)),
        Ground::Fact(None) | Ground::Absence | Ground::Test | Ground::Aggregate => String::new(),
    }
}

struct Tree<'a> {
    paths: Paths,
    lines: Vec<Line<'a>>,
    proved: FxHashSet<&'a str>,
    /// For each level down to the line at hand, whether a sibling is still to come.
    goes_on: Vec<bool>,
}

impl<'a> Tree<'a> {
    fn add(&mut self, Proof { claim, ground: own, premises }: &'a Proof) {
        let is_again = !premises.is_empty() && !self.proved.insert(claim);
        let ground = if is_again { "as above".to_owned() } else { ground(self.paths, own) };
        self.lines.push(Line { branches: self.branches(), claim, ground });
        for (index, premise) in premises.iter().enumerate().filter(|_| !is_again) {
            self.goes_on.push(index + 1 < premises.len());
            self.add(premise);
            self.goes_on.pop();
        }
    }

    fn branches(&self) -> String {
        let Some((&own, outer)) = self.goes_on.split_last() else { return String::new() };
        let hidden = outer.len().saturating_sub(LEVELS);
        let mut text = if hidden > 0 { format!("({}) ", self.goes_on.len()) } else { String::new() };
        text.extend(outer[hidden..].iter().map(|&goes_on| if goes_on { "│  " } else { "   " }));
        text + if own { "├─ " } else { "└─ " }
    }
}
